//! JSON frontmatter, and the literal parts of a JavaScript object. No code is ever run.
//!
//! A JSON5 parser would not do: one computed value must not cost the object its other keys.

use std::str::Chars;

use super::error::{SyntaxError, SyntaxErrorKind};
use super::{MAX_BYTES, MAX_DEPTH};
use crate::content::body::script_end;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::page::{Entry, Value};

/// The object at the start of `text`, and the text after it.
pub fn parse_json(text: &str, line: usize) -> Result<(Value, &str), SyntaxError> {
    let mut reader = Reader::new(text, line, Dialect::Json);
    match reader.value(0) {
        Some(value) => Ok((value, &text[reader.offset..])),
        None if reader.is_too_deep => Err(SyntaxErrorKind::TooDeep.at_line(reader.line)),
        None if reader.offset >= MAX_BYTES => Err(SyntaxErrorKind::TooLarge.at_line(line)),
        None => Err(SyntaxErrorKind::Json.at_line(reader.line)),
    }
}

/// The literal keys of the object at the start of `text`, with a warning for the rest.
pub fn parse_script(text: &str, line: usize, warnings: &Diagnostics) -> Value {
    let mut reader = Reader::new(text, line, Dialect::JavaScript);
    let value = reader.value(0).unwrap_or_default();
    if !matches!(value, Value::Map(_)) {
        warnings.push(needs_javascript("this metadata", line));
        return Value::Null;
    }
    for SkippedKey { key, line } in reader.skipped {
        warnings.push(needs_javascript(&format!("`{key}`"), line));
    }
    value
}

fn needs_javascript(subject: &str, line: usize) -> Diagnostic {
    let message =
        format!("{subject} needs JavaScript, which ogbuild never runs, so it was left out");
    Diagnostic::warning(message)
        .at_line(line)
        .help("write it with plain strings, numbers, lists and objects")
        .topic("javascript")
}

/// Both accept the same literals.
#[derive(PartialEq)]
enum Dialect {
    /// Anything else is an error.
    Json,
    /// A property that holds anything else is skipped.
    JavaScript,
}

struct SkippedKey {
    key: String,
    line: usize,
}

/// Each method gives `None` if the text is not the literal that it reads.
struct Reader<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
    dialect: Dialect,
    is_too_deep: bool,
    skipped: Vec<SkippedKey>,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, line: usize, dialect: Dialect) -> Self {
        Self {
            text: &text[..text.ceil_char_boundary(MAX_BYTES)],
            offset: 0,
            line,
            dialect,
            is_too_deep: false,
            skipped: Vec::new(),
        }
    }

    fn value(&mut self, depth: usize) -> Option<Value> {
        self.is_too_deep |= depth > MAX_DEPTH;
        let first = self.peek()?;
        if self.is_too_deep {
            return None;
        }
        match first {
            '{' => self.object(depth),
            '[' => self.array(depth),
            '"' | '\'' | '`' => Some(Value::Text(self.string()?.into())),
            _ => match self.word() {
                "null" | "undefined" => Some(Value::Null),
                "new" => self.date(),
                word if matches!(word, "true" | "false") || word.parse::<f64>().is_ok() => {
                    Some(Value::Bare(word.into()))
                }
                _ => None,
            },
        }
    }

    fn array(&mut self, depth: usize) -> Option<Value> {
        self.expect('[')?;
        let mut items = Vec::new();
        while !self.eat(']') {
            items.push(self.value(depth + 1)?);
            if !self.eat(',') && self.peek() != Some(']') {
                return None;
            }
        }
        Some(Value::List(items.into()))
    }

    fn object(&mut self, depth: usize) -> Option<Value> {
        self.expect('{')?;
        let mut entries = Vec::new();
        while !self.eat('}') {
            let start = self.offset;
            let line = self.line;
            let skipped_before = self.skipped.len();
            let key = self.key()?;
            if let Some(value) = self.property_value(depth + 1) {
                let key = key.into();
                entries.push(Entry { key, line, value });
            } else if self.dialect == Dialect::JavaScript && !self.is_too_deep {
                // Go back and skip all of the property. It gets one warning, in place of any
                // for the keys inside it.
                self.offset = start;
                self.line = line;
                self.take(script_end(self.rest(), b",}")?);
                self.skipped.truncate(skipped_before);
                self.skipped.push(SkippedKey { key, line });
            } else {
                return None;
            }
            self.eat(',');
        }
        Some(Value::Map(entries.into()))
    }

    fn key(&mut self) -> Option<String> {
        match self.peek()? {
            '"' | '\'' => self.string(),
            _ => Some(self.word().to_owned()),
        }
    }

    /// The colon and the value, which must be all that the property has: `"a" + b` is no literal.
    fn property_value(&mut self, depth: usize) -> Option<Value> {
        self.expect(':')?;
        let value = self.value(depth)?;
        matches!(self.peek()?, ',' | '}').then_some(value)
    }

    /// What follows the `new` of `new Date("2025-03-09")`, which says no more than its string.
    fn date(&mut self) -> Option<Value> {
        self.peek()?;
        if self.word() != "Date" {
            return None;
        }
        self.expect('(')?;
        let date = self.string()?;
        self.expect(')')?;
        Some(Value::Text(date.into()))
    }

    fn string(&mut self) -> Option<String> {
        let quote = self.peek().filter(|c| matches!(c, '"' | '\'' | '`'))?;
        let is_template = quote == '`';
        let mut chars = self.rest()[1..].chars();
        // UTF-16, because an escaped emoji comes as two surrogates.
        let mut units = Vec::new();
        loop {
            match chars.next()? {
                c if c == quote => break,
                '\n' if !is_template => return None,
                '$' if is_template && chars.as_str().starts_with('{') => return None,
                '\\' => push_escape(&mut chars, &mut units)?,
                c => push_char(c, &mut units),
            }
        }
        self.take(self.rest().len() - chars.as_str().len());
        String::from_utf16(&units).ok()
    }

    /// A name or a number. It may be empty.
    fn word(&mut self) -> &'a str {
        let is_end = |c: char| !c.is_alphanumeric() && !"_$.+-".contains(c);
        self.take(self.rest().find(is_end).unwrap_or(self.rest().len()))
    }

    /// Skips white space and comments, and gives the character after them.
    fn peek(&mut self) -> Option<char> {
        loop {
            self.take(self.rest().len() - self.rest().trim_start().len());
            let comment_length = match self.rest().get(..2) {
                Some("//") => self.rest().find('\n')?,
                Some("/*") => self.rest().find("*/")? + 2,
                _ => return self.rest().chars().next(),
            };
            self.take(comment_length);
        }
    }

    /// Takes the next character if it is `wanted`.
    fn eat(&mut self, wanted: char) -> bool {
        let is_next = self.peek() == Some(wanted);
        if is_next {
            self.take(wanted.len_utf8());
        }
        is_next
    }

    fn expect(&mut self, wanted: char) -> Option<()> {
        self.eat(wanted).then_some(())
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken = &self.rest()[..length];
        self.offset += length;
        self.line += taken.matches('\n').count();
        taken
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }
}

/// Reads what follows a backslash. Control characters all become white space.
fn push_escape(chars: &mut Chars, units: &mut Vec<u16>) -> Option<()> {
    match chars.next()? {
        // The string continues on the next line.
        '\n' => {}
        'n' | 'r' => push_char('\n', units),
        't' | 'b' | 'f' | 'v' => push_char('\t', units),
        'u' => push_code(hex_code(chars, 4)?, units)?,
        'x' => push_code(hex_code(chars, 2)?, units)?,
        other => push_char(other, units),
    }
    Some(())
}

/// So many hexadecimal digits, or any number of them in braces.
fn hex_code(chars: &mut Chars, digit_count: usize) -> Option<u32> {
    let rest = chars.as_str();
    let (digits, after) = match rest.strip_prefix('{') {
        Some(braced) => braced.split_once('}')?,
        None => rest.split_at_checked(digit_count)?,
    };
    *chars = after.chars();
    u32::from_str_radix(digits, 16).ok()
}

/// Pushes a code point, or else a surrogate.
fn push_code(code: u32, units: &mut Vec<u16>) -> Option<()> {
    match char::from_u32(code) {
        Some(c) => push_char(c, units),
        None => units.push(u16::try_from(code).ok()?),
    }
    Some(())
}

fn push_char(c: char, units: &mut Vec<u16>) {
    units.extend_from_slice(c.encode_utf16(&mut [0; 2]));
}
