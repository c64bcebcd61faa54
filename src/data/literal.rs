//! JSON, and the literal parts of JavaScript. No code is ever run.
//!
//! A JSON5 parser would not do: one computed value must not cost the object its other keys.

use std::str::Chars;

use super::error::{SyntaxError, SyntaxErrorKind};
use super::script::{script_end, string_length};
use super::{Entry, MAX_BYTES, MAX_DEPTH, Value};
use crate::text::line_at;

/// A script that has more is not searched to its end for the object that it exports.
const MAX_OBJECTS_TRIED: usize = 100;
const QUOTES: [char; 3] = ['"', '\'', '`'];

/// The object at the start of `text`, and the text after it.
pub fn parse_json(text: &str, line: usize) -> Result<(Value, &str), SyntaxError> {
    let mut reader = Reader::new(bounded(text), line, Dialect::Json);
    match reader.value(0) {
        Some(value) => Ok((value, &text[reader.offset..])),
        None if reader.is_too_deep => Err(SyntaxErrorKind::TooDeep.at_line(reader.line)),
        None if reader.offset >= MAX_BYTES => Err(SyntaxErrorKind::TooLarge.at_line(line)),
        None => Err(SyntaxErrorKind::Json.at_line(reader.line)),
    }
}

/// The object at the start of `text`, or else code.
pub fn parse_object(text: &str, line: usize) -> Value {
    let text = bounded(text);
    match Reader::new(text, line, Dialect::JavaScript).value(0) {
        Some(object @ Value::Map(_)) => object,
        _ => Value::Computed(text[..script_end(text, b";\n").unwrap_or(text.len())].into()),
    }
}

/// The variables that a script declares at its top level.
pub fn declarations(text: &str, line: usize) -> Value {
    let mut reader = Reader::new(text, line, Dialect::JavaScript);
    let mut entries = Vec::new();
    while reader.peek().is_some() {
        if matches!(reader.word(), "const" | "let" | "var") {
            let key = reader.key().unwrap_or_default().into();
            let line = reader.line;
            if reader.eat('=') {
                let value = reader.expression(0, ";\n");
                entries.push(Entry { key, line, value });
            }
        }
        reader.skip_to(";\n");
        reader.eat(';');
    }
    Value::Map(entries.into())
}

/// The first object in what a module exports, which may be a function that returns it or a
/// variable that holds it.
pub fn exported(text: &str) -> Value {
    let mut marks = ["export default", "module.exports"].into_iter();
    let export = marks.find_map(|mark| text.find(mark)).unwrap_or(0);
    let mut start = export;
    if !text[export..].contains('{') {
        let names = text[export..].split(|c: char| !c.is_alphanumeric() && c != '_');
        let names = names
            .filter(|name| !name.is_empty())
            .take(MAX_OBJECTS_TRIED);
        // In `withPlugin(config)`, the last name is the one.
        let declared = names.filter_map(|name| text.find(&format!("const {name}")));
        start = declared.last().unwrap_or(0);
    }
    let braces = text[start..].match_indices('{').take(MAX_OBJECTS_TRIED);
    braces
        .map(|(offset, _)| start + offset)
        .map(|brace| parse_object(&text[brace..], line_at(text.as_bytes(), brace)))
        .find(|object| !object.entries().is_empty())
        .unwrap_or_default()
}

/// Each place where a script gives `name` a value, at any depth: `name: a`, `name = a`, `{ name }`,
/// `["name", a]`, or the list of arguments in `name(a, b)`. It may be a member, as in `b.name(a)`,
/// and a list may grow by `name.push(a)`.
pub fn mentions(text: &str, name: &str) -> Vec<Entry> {
    let mut reader = Reader::new(text, 1, Dialect::JavaScript);
    let mut found = Vec::new();
    let mut previous = "";
    while let Some(token) = reader.token() {
        let line = reader.line;
        let target = token.trim_matches(QUOTES).trim_end_matches(".push");
        let owner = target.strip_suffix(name);
        if owner.is_some_and(|owner| owner.is_empty() || owner.ends_with('.'))
            && let Some(value) = reader.mentioned_value(previous, token)
        {
            let key = name.into();
            found.push(Entry { key, line, value });
        }
        previous = token;
    }
    found
}

/// The strings in a script that name a module.
pub fn imports(text: &str) -> Vec<&str> {
    let mut reader = Reader::new(text, 1, Dialect::JavaScript);
    let mut modules = Vec::new();
    while let Some(token) = reader.token() {
        if matches!(token, "from" | "import" | "require") {
            reader.eat('(');
            let module = reader.token().filter(|next| next.starts_with(QUOTES));
            modules.extend(module.map(|module| module.trim_matches(QUOTES)));
        }
    }
    modules
}

fn bounded(text: &str) -> &str {
    &text[..text.ceil_char_boundary(MAX_BYTES)]
}

/// Both accept the same literals.
#[derive(PartialEq)]
enum Dialect {
    /// Anything else is an error.
    Json,
    /// Anything else is [`Value::Computed`].
    JavaScript,
}

/// Each method gives `None` if the text is not the literal that it reads.
struct Reader<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
    dialect: Dialect,
    is_too_deep: bool,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, line: usize, dialect: Dialect) -> Self {
        Self {
            text,
            offset: 0,
            line,
            dialect,
            is_too_deep: false,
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
            let line = self.line;
            let key = self.key()?;
            let value = self.property_value(&key, depth + 1)?;
            if !self.eat(',') && self.peek()? != '}' {
                return None;
            }
            let key = key.into();
            entries.push(Entry { key, line, value });
        }
        Some(Value::Map(entries.into()))
    }

    fn key(&mut self) -> Option<String> {
        match self.peek()? {
            '"' | '\'' => self.string(),
            _ => Some(self.word().to_owned()),
        }
    }

    /// What follows a key. The body of a function is no object, and fails here.
    fn property_value(&mut self, key: &str, depth: usize) -> Option<Value> {
        if self.dialect == Dialect::Json {
            self.expect(':')?;
            return self.value(depth);
        }
        if self.eat(':') {
            return Some(self.expression(depth, ",}"));
        }
        // A shorthand, a method, a spread or a computed key.
        let is_keyword = matches!(key, "if" | "for" | "while" | "switch" | "return");
        let is_property = matches!(key, "" | "async" | "get") || ",}(".contains(self.peek()?);
        let is_call = key.contains('.') && !key.starts_with("...");
        if is_keyword || is_call || !is_property {
            return None;
        }
        Some(Value::Computed(
            format!("{key}{}", self.skip_to(",}")).into(),
        ))
    }

    /// All up to one of `stops`. A literal must be the whole of it: `"a" + b` is computed.
    fn expression(&mut self, depth: usize, stops: &str) -> Value {
        self.peek();
        let (start, line) = (self.offset, self.line);
        if let Some(value) = self.value(depth) {
            let goes_on = Self::new(self.rest(), line, Dialect::JavaScript).peek() == Some('.');
            let rest = self.skip_to(stops).trim();
            let mut harmless = ["as ", "satisfies ", "//", "/*", "#"].into_iter();
            if !goes_on && (rest.is_empty() || harmless.any(|start| rest.starts_with(start))) {
                return value;
            }
        }
        (self.offset, self.line) = (start, line);
        Value::Computed(self.skip_to(stops).trim().into())
    }

    fn skip_to(&mut self, stops: &str) -> &'a str {
        self.take(script_end(self.rest(), stops.as_bytes()).unwrap_or(self.rest().len()))
    }

    /// A string with its quotes, a word, or else one character.
    fn token(&mut self) -> Option<&'a str> {
        let first = self.peek()?;
        let rest = self.rest();
        if QUOTES.contains(&first) {
            let length = string_length(&rest.as_bytes()[1..], first as u8);
            return Some(self.take(1 + length.unwrap_or(0)));
        }
        // Sphinx's config is Python.
        if rest.starts_with("# ") || (first == '#' && self.text[..self.offset].ends_with('\n')) {
            return Some(self.take(rest.find('\n').unwrap_or(rest.len())));
        }
        match self.word() {
            "" => Some(self.take(first.len_utf8())),
            word => Some(word),
        }
    }

    /// What `name`, which has just been read after the token `previous`, is given.
    fn mentioned_value(&mut self, previous: &str, name: &str) -> Option<Value> {
        let next = self.peek()?;
        let is_quoted = name.starts_with(QUOTES);
        if self.eat(':') || (is_quoted && previous == "[" && self.eat(',')) {
            Some(self.expression(0, ",}]"))
        } else if next == '=' && !self.rest()[1..].starts_with(['=', '>']) {
            self.take(1);
            Some(self.expression(0, ";\n"))
        } else if self.rest().starts_with("??=") || self.rest().starts_with("||=") {
            self.take(3);
            Some(self.expression(0, ";\n"))
        } else if self.eat('(') {
            let mut arguments = Vec::new();
            while self.peek().is_some_and(|next| next != ')') {
                arguments.push(self.expression(0, ",)"));
                self.eat(',');
            }
            Some(Value::List(arguments.into()))
        } else if !is_quoted && matches!(previous, "{" | ",") && matches!(next, ',' | '}') {
            Some(Value::Computed(name.into()))
        } else {
            None
        }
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
        let quote = self.peek().filter(|c| QUOTES.contains(c))?;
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
