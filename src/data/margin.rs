//! YAML wants the later lines of a `[list]`, a `{map}` or a quoted string to be indented. The
//! parsers of Hugo and Jekyll do not, so people close a list at the margin.

/// Deeper than any key that people write.
const MAX_INDENT: usize = 64;

/// `text` with such lines indented, if it has any. White space there has no meaning.
pub fn indent_continuations(text: &str) -> Option<String> {
    let mut indented = String::new();
    let mut open = Open::default();
    let mut value_column = 0;
    // The column of the key whose `|` or `>` text is being passed over.
    let mut block_column = None;
    for line in text.split_inclusive('\n') {
        let column = line.len() - line.trim_start().len();
        let is_block_text = block_column.is_some_and(|key| column > key || line.trim().is_empty());
        if open.is_open() {
            if column < value_column && !line.trim().is_empty() {
                indented += &" ".repeat(value_column);
            }
            open.read(line);
        } else if !is_block_text {
            let value = value_of(line);
            value_column = (line.len() - value.len()).min(MAX_INDENT);
            block_column = value.starts_with(['|', '>']).then_some(column);
            if value.starts_with(['[', '{', '"', '\'']) {
                open.read(value);
            }
        }
        indented += line;
    }
    (indented.len() > text.len()).then_some(indented)
}

/// What follows a line's dashes, its key and any anchor or tag.
fn value_of(line: &str) -> &str {
    let item = line.trim_start_matches([' ', '-']);
    let value = after_key(item).unwrap_or(item).trim_start();
    match value.split_once(' ') {
        Some((_, rest)) if value.starts_with(['&', '!']) => rest.trim_start(),
        _ => value,
    }
}

fn after_key(item: &str) -> Option<&str> {
    match item.chars().next()? {
        '[' | '{' | '#' => None,
        quote @ ('"' | '\'') => item[1..].split_once(quote)?.1.strip_prefix(':'),
        _ => Some(item.split_once(": ").or(item.split_once(":\t"))?.1),
    }
}

/// The brackets and the quote that have not been closed.
#[derive(Default)]
struct Open {
    brackets: usize,
    quote: Option<char>,
}

impl Open {
    fn is_open(&self) -> bool {
        self.brackets > 0 || self.quote.is_some()
    }

    fn read(&mut self, text: &str) {
        let mut previous = ' ';
        let mut chars = text.chars();
        while let Some(c) = chars.next() {
            match (self.quote, c) {
                (Some('"'), '\\') => {
                    chars.next();
                }
                (Some(quote), _) if c == quote => self.quote = None,
                (Some(_), _) => {}
                (None, '#') if previous == ' ' => return,
                // After a letter, it is an apostrophe.
                (None, '"' | '\'') if !previous.is_alphanumeric() => self.quote = Some(c),
                (None, '[' | '{') => self.brackets += 1,
                (None, ']' | '}') => self.brackets = self.brackets.saturating_sub(1),
                _ => {}
            }
            previous = c;
        }
    }
}
