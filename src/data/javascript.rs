//! The one lexer of JavaScript, TypeScript and JSX: for literals, MDX, configs and highlighting.
//!
//! The crates that know JSX are whole parsers. oxc_parser alone adds a minute of CPU to a build,
//! and a lexer that knows whether a value may come next is enough.

const KEYWORDS: &str = "await break case catch class const continue debugger default delete do \
    else enum export extends finally for function if import in instanceof let new return switch \
    throw try typeof var void while yield";
/// These are names unless a word, a string or a brace follows, as in `type Props` and `from "a"`.
const SOFT_KEYWORDS: &str = "abstract as async declare from get implements interface keyof \
    namespace of private protected public readonly satisfies set static type";
pub const VOID_ELEMENTS: &str = "br col embed hr img input source wbr";
/// As in `<string>a`.
const CASTS: &str = "any boolean const number string unknown";

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Jsx,
    TypeScript,
    Tsx,
    /// Sphinx's config. Its literals read like JavaScript's, and its comments start with `#`.
    Python,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Space,
    Comment,
    /// With its quotes. A template is cut at each `${`.
    String,
    Regex,
    Number,
    Keyword,
    Word,
    /// A word after a dot, or an object's key.
    Property,
    Sign,
    /// The name of an element or of an attribute.
    MarkupName,
    MarkupText,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub offset: usize,
    /// Whether it starts outside every brace, template and element.
    is_top_level: bool,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.offset + self.text.len()
    }

    pub fn is_blank(&self) -> bool {
        matches!(self.kind, Kind::Space | Kind::Comment)
    }

    /// Whether it can be a part of `a.b`, `...a` or `-1e+3`.
    pub fn is_part_of_word(&self) -> bool {
        matches!(
            self.kind,
            Kind::Number | Kind::Keyword | Kind::Word | Kind::Property
        ) || matches!(self.text, "." | "..." | "+" | "-")
    }
}

/// Every byte of `code` is in exactly one of them.
pub fn tokens(code: &str, dialect: Dialect) -> impl Iterator<Item = Token<'_>> {
    let mut lexer = Lexer {
        rest: code,
        dialect,
        contexts: Vec::new(),
        previous: "",
        expects_value: true,
        unclosed: Vec::new(),
    };
    std::iter::from_fn(move || {
        let first = lexer.rest.chars().next()?;
        let offset = code.len() - lexer.rest.len();
        let is_top_level = lexer.contexts.is_empty();
        let (kind, length) = match lexer.contexts.last() {
            None | Some(Context::Braces) => lexer.code(first),
            Some(Context::Template) => lexer.template(0),
            Some(&Context::StartTag(name)) => lexer.start_tag(first, name),
            Some(Context::Children(_)) => lexer.children(first),
            Some(Context::EndTag) => lexer.end_tag(first),
        };
        let text;
        (text, lexer.rest) = lexer.rest.split_at(length);
        Some(Token {
            kind,
            text,
            offset,
            is_top_level,
        })
    })
}

/// The tokens other than space and comments, with the parts of each word joined.
pub fn joined_tokens(code: &str, dialect: Dialect) -> impl Iterator<Item = Token<'_>> {
    let mut all = tokens(code, dialect).peekable();
    std::iter::from_fn(move || {
        let mut token = all.find(|token| !token.is_blank())?;
        if token.is_part_of_word() {
            token.kind = Kind::Word;
            while let Some(part) = all.next_if(Token::is_part_of_word) {
                token.text = &code[token.offset..part.end()];
            }
        }
        Some(token)
    })
}

/// The offset of the first of `stops` that is outside brackets, strings and comments.
pub fn script_end(code: &str, stops: &str, dialect: Dialect) -> Option<usize> {
    let mut open_brackets = 0usize;
    for token in tokens(code, dialect).filter(|it| matches!(it.kind, Kind::Sign | Kind::Space)) {
        if open_brackets == 0
            && token.is_top_level
            && let Some(distance) = token.text.find(|c| stops.contains(c))
        {
            return Some(token.offset + distance);
        }
        match token.text {
            "(" | "[" => open_brackets += 1,
            ")" | "]" => open_brackets = open_brackets.saturating_sub(1),
            _ => {}
        }
    }
    None
}

/// What the lexer is inside.
#[derive(Clone, Copy)]
enum Context<'a> {
    Braces,
    Template,
    /// These two have the element's name.
    StartTag(&'a str),
    Children(&'a str),
    EndTag,
}

/// The kind and the length of the next token.
type Next = (Kind, usize);

struct Lexer<'a> {
    rest: &'a str,
    dialect: Dialect,
    /// The innermost is last. With none, the lexer is at the top level of the code.
    contexts: Vec<Context<'a>>,
    /// The last token of code, other than space and comments.
    previous: &'a str,
    /// If so, `/` starts a regular expression and `<` an element. Otherwise they are operators.
    expects_value: bool,
    /// The quotes that this line does not close. Looking again would take quadratic time.
    unclosed: Vec<char>,
}

impl<'a> Lexer<'a> {
    fn code(&mut self, first: char) -> Next {
        let rest = self.rest;
        match first {
            _ if first.is_whitespace() => self.space(),
            '/' if rest.starts_with("//") || rest.starts_with("/*") => self.comment(),
            '#' if rest.starts_with("#!") => self.comment(),
            '#' if self.dialect == Dialect::Python => self.comment(),
            '/' if self.expects_value => self.quoted(first, Kind::Regex),
            '"' | '\'' => self.quoted(first, Kind::String),
            '`' if rest[1..].contains('`') => {
                self.contexts.push(Context::Template);
                self.template(1)
            }
            '{' => self.enter(Context::Braces, 1),
            '}' => self.leave(1),
            '<' if rest.starts_with("<<") => self.operator(Kind::Sign, 2),
            // After a value, these leave a value.
            '+' | '-' | '!' if !self.expects_value && self.is_at_postfix() => {
                self.value(Kind::Sign, if first == '!' { 1 } else { 2 })
            }
            '<' if self.expects_value && self.is_at_element() => self.enter_tag(),
            ')' | ']' => self.value(Kind::Sign, 1),
            '0'..='9' => self.value(
                Kind::Number,
                self.length_of(|c| is_word_char(c) || c == '.'),
            ),
            '=' if rest.starts_with("=>") => self.operator(Kind::Sign, 2),
            '.' if rest.starts_with("...") => self.operator(Kind::Sign, 3),
            _ if is_word_char(first) => self.word(),
            _ => self.operator(Kind::Sign, first.len_utf8()),
        }
    }

    fn space(&mut self) -> Next {
        let length = self.length_of(char::is_whitespace);
        if self.rest[..length].contains('\n') {
            self.unclosed.clear();
        }
        (Kind::Space, length)
    }

    fn comment(&self) -> Next {
        if self.rest.starts_with("/*") {
            return (Kind::Comment, self.length_through("*/", 2));
        }
        (Kind::Comment, self.length_of(|c| c != '\n'))
    }

    fn is_at_postfix(&self) -> bool {
        matches!(
            self.rest.as_bytes(),
            [b'+', b'+', ..] | [b'-', b'-', ..] | [b'!', ..]
        ) && !self.rest.starts_with("!=")
    }

    fn word(&mut self) -> Next {
        let (word, after) = self.rest.split_at(self.length_of(is_word_char));
        let after = after.trim_start_matches(' ');
        let is_key = after.starts_with(':') && matches!(self.previous, "{" | ",");
        if is_key || matches!(self.previous, "." | "#") {
            return self.value(Kind::Property, word.len());
        }
        let leads_on = after.starts_with(|c| is_word_char(c) || "{[\"'".contains(c))
            || (word == "async" && after.starts_with('('));
        if is_among(word, KEYWORDS) || (leads_on && is_among(word, SOFT_KEYWORDS)) {
            return self.operator(Kind::Keyword, word.len());
        }
        self.value(Kind::Word, word.len())
    }

    /// A string or a regular expression. One that its line does not close is neither.
    fn quoted(&mut self, quote: char, kind: Kind) -> Next {
        if !self.unclosed.contains(&quote) {
            let mut is_in_class = false;
            let mut chars = self.rest.char_indices().skip(1);
            while let Some((offset, c)) = chars.next() {
                match c {
                    '\n' => break,
                    '\\' => _ = chars.next(),
                    '[' | ']' if kind == Kind::Regex => is_in_class = c == '[',
                    _ if c == quote && !is_in_class => return self.value(kind, offset + 1),
                    _ => {}
                }
            }
            self.unclosed.push(quote);
        }
        self.operator(Kind::Sign, 1)
    }

    /// The text of a template from the offset `start` to its end or its next `${`, or else that.
    fn template(&mut self, start: usize) -> Next {
        let mut chars = self.rest.char_indices().skip(start);
        while let Some((offset, c)) = chars.next() {
            match c {
                '\\' => _ = chars.next(),
                '`' => {
                    self.contexts.pop();
                    return self.value(Kind::String, offset + 1);
                }
                '$' if self.rest[offset..].starts_with("${") => {
                    return match offset {
                        0 => self.enter(Context::Braces, 2),
                        _ => (Kind::String, offset),
                    };
                }
                _ => {}
            }
        }
        (Kind::String, self.rest.len())
    }

    /// In `<T,>(a)`, `<T extends U>(a)` and `<T>(a: T)`, the bracket opens a type's parameters.
    fn is_at_element(&self) -> bool {
        let inner = &self.rest[1..];
        let after_name = inner.trim_start_matches(is_word_char);
        let is_one_letter = inner.len() - after_name.len() == 1;
        let opens_types = !matches!(self.contexts.last(), Some(Context::Children(_)))
            && inner.starts_with(char::is_uppercase)
            && ([",", " extends ", " ="]
                .iter()
                .any(|it| after_name.starts_with(it))
                || (is_one_letter && after_name.starts_with(">(")));
        matches!(self.dialect, Dialect::Jsx | Dialect::Tsx)
            && inner.starts_with(|c: char| c.is_alphabetic() || c == '>')
            && !opens_types
    }

    fn enter_tag(&mut self) -> Next {
        self.enter(Context::StartTag(markup_name(&self.rest[1..])), 1)
    }

    fn start_tag(&mut self, first: char, name: &'a str) -> Next {
        match first {
            '/' if self.rest.starts_with("/>") => self.leave(2),
            '/' if self.rest.starts_with("//") || self.rest.starts_with("/*") => self.comment(),
            // A component may be given types, as in `<List<Item> />`.
            '<' => (Kind::MarkupText, self.length_through(">", 1)),
            // JSX wants these closed, but a slip must not make text of the code after it.
            '>' if is_among(name, VOID_ELEMENTS) || is_among(name, CASTS) => {
                let end_tag = format!("></{name}>");
                self.leave(if self.rest.starts_with(&end_tag) {
                    end_tag.len()
                } else {
                    1
                })
            }
            '>' => {
                self.contexts.pop();
                self.enter(Context::Children(name), 1)
            }
            '{' => self.enter(Context::Braces, 1),
            // An attribute's value may have several lines, and has no escapes.
            '"' | '\'' => (Kind::String, self.length_through(&self.rest[..1], 1)),
            _ if is_markup_name_char(first) => {
                (Kind::MarkupName, self.length_of(is_markup_name_char))
            }
            _ => (Kind::MarkupText, first.len_utf8()),
        }
    }

    fn children(&mut self, first: char) -> Next {
        match first {
            '<' if self.rest.starts_with("</") => {
                self.close_elements(Some(markup_name(&self.rest[2..])));
                self.enter(Context::EndTag, 2)
            }
            '<' if self.is_at_element() => self.enter_tag(),
            '{' => self.enter(Context::Braces, 1),
            // JSX has none in its text, so this is code again.
            '}' => {
                self.close_elements(None);
                (Kind::MarkupText, 0)
            }
            _ => (
                Kind::MarkupText,
                self.length_of(|c| !"<{}".contains(c)).max(1),
            ),
        }
    }

    /// Closes the open elements up to the one with this name, or else all in this expression.
    fn close_elements(&mut self, name: Option<&str>) {
        while let Some(&Context::Children(open)) = self.contexts.last() {
            self.contexts.pop();
            if name == Some(open) {
                break;
            }
        }
    }

    fn end_tag(&mut self, first: char) -> Next {
        if is_markup_name_char(first) {
            return (Kind::MarkupName, self.length_of(is_markup_name_char));
        }
        self.leave(self.length_through(">", 0))
    }

    fn enter(&mut self, context: Context<'a>, length: usize) -> Next {
        self.contexts.push(context);
        self.operator(Kind::Sign, length)
    }

    /// A statement may follow, and so may start with an element.
    fn leave(&mut self, length: usize) -> Next {
        self.contexts.pop();
        self.operator(Kind::Sign, length)
    }

    fn operator(&mut self, kind: Kind, length: usize) -> Next {
        let next = self.value(kind, length);
        self.expects_value = true;
        next
    }

    fn value(&mut self, kind: Kind, length: usize) -> Next {
        self.previous = &self.rest[..length];
        self.expects_value = false;
        (kind, length)
    }

    fn length_of(&self, belongs: impl Fn(char) -> bool) -> usize {
        self.rest.len() - self.rest.trim_start_matches(belongs).len()
    }

    /// Up to the end of the first `end` from the offset `start` on, or else of the code.
    fn length_through(&self, end: &str, start: usize) -> usize {
        let distance = self.rest[start..].find(end);
        distance.map_or(self.rest.len(), |distance| start + distance + end.len())
    }
}

/// `words` has a space between each two.
pub fn is_among(word: &str, words: &str) -> bool {
    // Each list is short, and most words are in none.
    words.contains(word) && words.split(' ').any(|known| known == word)
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

fn is_markup_name_char(c: char) -> bool {
    is_word_char(c) || "-.:".contains(c)
}

fn markup_name(text: &str) -> &str {
    text.split(|c| !is_markup_name_char(c))
        .next()
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stop_inside_anything_does_not_end_the_code() {
        for code in [
            "f(a, [b, c], { d, e })",
            "'a, b' + \"c\\\", d\" /* , */",
            "`a, ${[b, `}, `]}`",
            "a.split(/[,'/]/) / 2",
            "<p a=',' b={[1, 2]}>It's, at last, here</p>",
            "[<Badge>(beta)</Badge>, '/'].at(0)",
            "<p>a<br>b, <li>c<br></br></p>",
            "<img src='a'>",
            "<string>'a'",
            "{ a: <div>b, c }",
            "<T = string>(a: T) => a! / 2",
        ] {
            let text = format!("{code}, 'next'");
            assert_eq!(
                script_end(&text, ",", Dialect::Tsx),
                Some(code.len()),
                "{code}"
            );
        }
    }
}
