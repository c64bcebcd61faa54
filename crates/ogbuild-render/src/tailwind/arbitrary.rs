//! Reads what a class has in brackets, such as `[calc(100%-2rem)]` and `(--brand)`.

const MATH_FUNCTIONS: &[&str] = &["calc", "min", "max", "clamp", "--spacing"];
const COLOR_FUNCTIONS: &[&str] = &[
    "rgb",
    "rgba",
    "hsl",
    "hsla",
    "hwb",
    "lab",
    "lch",
    "oklab",
    "oklch",
    "color",
    "color-mix",
];
const POSITIONS: &[&str] = &["center", "top", "right", "bottom", "left"];

pub struct Arbitrary<'a> {
    /// The type that the class states, as in `[length:var(--size)]`.
    pub hint: Option<&'a str>,
    pub css: String,
}

impl<'a> Arbitrary<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        if let Some(inside) = enclosed(text, '(', ')') {
            let (hint, name) = split_hint(inside);
            let css = format!("var({})", decode(name)?);
            return name.starts_with("--").then_some(Self { hint, css });
        }
        let (hint, value) = split_hint(enclosed(text, '[', ']')?);
        let mut css = decode(value)?;
        // This is version 3's way to name a variable.
        if css.starts_with("--") && !css.contains('(') {
            css = format!("var({css})");
        }
        Some(Self { hint, css })
    }

    /// Whether it is of a type. That decides whether `text-[…]` is a size or a colour.
    pub fn is(&self, kind: &str) -> bool {
        let own = match self.hint {
            Some("url") => "image",
            Some("percentage" | "line-width" | "absolute-size") => "length",
            Some("weight") => "number",
            Some(hint) => hint,
            None => infer_type(&self.css),
        };
        kind == "any" || kind == own || (kind == "length" && own == "number")
    }
}

/// The text between a first and a last character.
pub fn enclosed(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

fn split_hint(text: &str) -> (Option<&str>, &str) {
    match text.split_once(':') {
        Some((hint, value)) if hint.chars().all(|c| c.is_ascii_lowercase() || c == '-') => {
            (Some(hint), value)
        }
        _ => (None, text),
    }
}

pub fn infer_type(css: &str) -> &'static str {
    let first_word = css.split([' ', '(']).next().unwrap_or_default();
    let is_numeric = css
        .trim_start_matches(['-', '+', '.'])
        .starts_with(|c: char| c.is_ascii_digit());
    if css.starts_with('#')
        || COLOR_FUNCTIONS.contains(&first_word)
        || color::parse_color(css).is_ok()
        || css.eq_ignore_ascii_case("currentcolor")
    {
        "color"
    } else if first_word == "url" || first_word.ends_with("-gradient") {
        "image"
    } else if first_word == "var" || first_word == "theme" {
        "variable"
    } else if is_numeric && css.parse::<f32>().is_ok() {
        "number"
    } else if is_numeric || MATH_FUNCTIONS.contains(&first_word) {
        "length"
    } else if POSITIONS.contains(&first_word) {
        "position"
    } else {
        "other"
    }
}

/// Puts back the spaces that a class cannot hold. It is `None` for text that would end its rule.
pub fn decode(text: &str) -> Option<String> {
    let mut css = String::new();
    // The names of the open functions. Plain parentheses take the name of the one around them.
    let mut functions: Vec<&str> = Vec::new();
    let mut quote = None;
    let mut word_start = 0;
    let mut characters = text.char_indices().peekable();
    while let Some((offset, character)) = characters.next() {
        let function = functions.last().copied().unwrap_or_default();
        let word = &text[word_start..offset];
        let is_literal = quote.is_some() || function == "url";
        match character {
            '\\' => {
                let (_, escaped) = characters.next()?;
                if escaped != '_' {
                    css.push('\\');
                }
                css.push(escaped);
                continue;
            }
            '_' if function == "url" || (function == "var" && word.starts_with("--")) => {
                css.push('_');
                continue;
            }
            '_' => css.push(' '),
            '+' | '-' if MATH_FUNCTIONS.contains(&function) && ends_operand(word, &css) => {
                css.extend([' ', character, ' ']);
                word_start = offset + 1;
            }
            ';' | '{' | '}' if !is_literal => return None,
            '*' if !is_literal && css.ends_with('/') => return None,
            _ => css.push(character),
        }
        match character {
            '\'' | '"' if quote == Some(character) => quote = None,
            '\'' | '"' if quote.is_none() => quote = Some(character),
            '(' if quote.is_none() => functions.push(if word.is_empty() { function } else { word }),
            ')' if quote.is_none() => _ = functions.pop()?,
            _ => {}
        }
        if "_,()*/:".contains(character) {
            word_start = offset + 1;
        }
    }
    let has_paired_brackets = css.matches('[').count() == css.matches(']').count();
    let is_complete =
        has_paired_brackets && functions.is_empty() && quote.is_none() && !css.trim().is_empty();
    is_complete.then_some(css)
}

/// Whether a sign that follows is an operator, rather than part of a number or of a name.
fn ends_operand(word: &str, css: &str) -> bool {
    let is_number = word
        .trim_start_matches(['-', '.'])
        .starts_with(|c: char| c.is_ascii_digit());
    is_number || css.ends_with(')')
}

/// Splits at each `separator` that is outside all brackets.
pub fn split_outside_brackets(text: &str, separator: char) -> Vec<&str> {
    let mut parts = Vec::new();
    let mut depth = 0usize;
    let mut start = 0;
    for (offset, character) in text.char_indices() {
        match character {
            '[' | '(' => depth += 1,
            ']' | ')' => depth = depth.saturating_sub(1),
            _ if character == separator && depth == 0 => {
                parts.push(&text[start..offset]);
                start = offset + separator.len_utf8();
            }
            _ => {}
        }
    }
    parts.push(&text[start..]);
    parts
}
