//! JSON frontmatter, and the literal parts of a JavaScript object. No code is ever run.
//!
//! A JSON5 parser would not do: one computed value must not cost the object its other keys.

use super::{MAX_BYTES, MAX_DEPTH, too_deep, too_large};
use crate::Diagnostic;
use crate::content::body::script_end;
use crate::diagnostic::Diagnostics;
use crate::page::{Entry, Value};

/// The object at the start of `text`, and the text after it.
pub fn parse_json(text: &str, line: usize) -> Result<(Value, &str), Diagnostic> {
    let mut reader = Reader::new(text, line, false);
    match reader.value(0) {
        Some(value) => Ok((value, &text[reader.at..])),
        None if reader.too_deep => Err(too_deep(reader.line)),
        None if reader.at >= MAX_BYTES => Err(too_large(line)),
        None => Err(Diagnostic::error("the frontmatter is not valid JSON")
            .at_line(reader.line)
            .help("check the quotes, commas and brackets on this line and the one before")),
    }
}

/// The literal keys of the object at the start of `text`, with a warning for the rest.
pub fn parse_script(text: &str, line: usize, warnings: &Diagnostics) -> Value {
    let mut reader = Reader::new(text, line, true);
    let value = reader
        .value(0)
        .filter(|value| matches!(value, Value::Map(_)));
    if value.is_none() {
        reader.computed = vec![("this metadata".to_owned(), line)];
    }
    warnings.extend(reader.computed.into_iter().map(|(what, line)| {
        Diagnostic::warning(format!(
            "{what} needs JavaScript, which ogbuild never runs, so it was left out"
        ))
        .at_line(line)
        .help("write it with plain strings, numbers, lists and objects")
        .topic("javascript")
    }));
    value.unwrap_or_default()
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    line: usize,
    skips_code: bool,
    too_deep: bool,
    /// What was skipped, and its line.
    computed: Vec<(String, usize)>,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, line: usize, skips_code: bool) -> Self {
        let text = &text[..text.ceil_char_boundary(MAX_BYTES)];
        Self {
            text,
            at: 0,
            line,
            skips_code,
            too_deep: false,
            computed: Vec::new(),
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken = &self.rest()[..length];
        self.at += length;
        self.line += taken.matches('\n').count();
        taken
    }

    /// The next character that is neither white space nor part of a comment.
    fn peek(&mut self) -> Option<char> {
        loop {
            self.take(self.rest().len() - self.rest().trim_start().len());
            let length = match self.rest().get(..2) {
                Some("//") => self.rest().find('\n')?,
                Some("/*") => self.rest().find("*/")? + 2,
                _ => return self.rest().chars().next(),
            };
            self.take(length);
        }
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && !self.take(1).is_empty()
    }

    fn word(&mut self) -> &'a str {
        let is_end = |c: char| !c.is_alphanumeric() && !"_$.+-".contains(c);
        self.take(self.rest().find(is_end).unwrap_or(self.rest().len()))
    }

    fn value(&mut self, depth: usize) -> Option<Value> {
        self.too_deep |= depth > MAX_DEPTH;
        match self.peek().filter(|_| !self.too_deep)? {
            '{' => self.object(depth),
            '[' => {
                self.take(1);
                let mut items = Vec::new();
                while !self.eat(']') {
                    items.push(self.value(depth + 1)?);
                    (self.eat(',') || self.peek() == Some(']')).then_some(())?;
                }
                Some(Value::List(items.into()))
            }
            '"' | '\'' | '`' => self.string().map(|text| Value::Text(text.into())),
            _ => match self.word() {
                "null" | "undefined" => Some(Value::Null),
                // `new Date("2025-03-09")` says no more than its string.
                "new" if self.peek().is_some() && self.word() == "Date" && self.eat('(') => {
                    let date = self.string()?;
                    self.eat(')').then(|| Value::Text(date.into()))
                }
                word if matches!(word, "true" | "false") || word.parse::<f64>().is_ok() => {
                    Some(Value::Bare(word.into()))
                }
                _ => None,
            },
        }
    }

    fn object(&mut self, depth: usize) -> Option<Value> {
        self.take(1);
        let mut entries = Vec::new();
        while !self.eat('}') {
            let (start, line, warned) = (self.at, self.line, self.computed.len());
            let key = if matches!(self.peek()?, '"' | '\'') {
                self.string()?
            } else {
                self.word().to_owned()
            };
            let value = self.eat(':').then(|| self.value(depth + 1)).flatten();
            match value.filter(|_| matches!(self.peek(), Some(',' | '}'))) {
                Some(value) => entries.push(Entry {
                    key: key.into(),
                    line,
                    value,
                }),
                None if self.skips_code && !self.too_deep => {
                    (self.at, self.line) = (start, line);
                    self.take(script_end(self.rest(), b",}")?);
                    self.computed.truncate(warned);
                    self.computed.push((format!("`{key}`"), line));
                }
                None => return None,
            }
            self.eat(',');
        }
        Some(Value::Map(entries.into()))
    }

    fn string(&mut self) -> Option<String> {
        let quote = self.peek().filter(|c| matches!(c, '"' | '\'' | '`'))?;
        let mut chars = self.rest()[1..].chars();
        // UTF-16, because an escaped emoji comes as two halves.
        let mut units = Vec::new();
        loop {
            let c = match chars.next()? {
                c if c == quote => break,
                '\n' if quote != '`' => return None,
                '$' if quote == '`' && chars.as_str().starts_with('{') => return None,
                '\\' => match chars.next()? {
                    '\n' => continue,
                    'n' | 'r' => '\n',
                    't' | 'b' | 'f' | 'v' => '\t',
                    kind @ ('u' | 'x') => {
                        let rest = chars.as_str();
                        let (digits, after) = match rest.strip_prefix('{') {
                            Some(braced) => braced.split_once('}')?,
                            None => rest.split_at_checked(if kind == 'u' { 4 } else { 2 })?,
                        };
                        chars = after.chars();
                        let code = u32::from_str_radix(digits, 16).ok()?;
                        let Some(c) = char::from_u32(code) else {
                            units.push(u16::try_from(code).ok()?);
                            continue;
                        };
                        c
                    }
                    other => other,
                },
                c => c,
            };
            units.extend_from_slice(c.encode_utf16(&mut [0; 2]));
        }
        self.take(self.rest().len() - chars.as_str().len());
        String::from_utf16(&units).ok()
    }
}
