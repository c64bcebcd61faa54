//! JSON, and the literal parts of JavaScript. No code is ever run.
//!
//! A JSON5 parser would not do: one computed value must not cost the object its other keys.

use std::str::Chars;

use super::error::{SyntaxError, SyntaxErrorKind};
use super::javascript::{Dialect, Kind, joined_tokens, script_end, tokens};
use super::{Entry, MAX_BYTES, MAX_DEPTH, Value};
use crate::text::line_at;

/// A script that has more is not searched to its end for the object that it exports.
const MAX_OBJECTS_TRIED: usize = 100;
const QUOTES: [char; 3] = ['"', '\'', '`'];

/// The object at the start of `text`, and the text after it.
pub fn parse_json(text: &str, line: usize) -> Result<(Value, &str), SyntaxError> {
    let mut reader = Reader {
        is_json: true,
        ..Reader::new(bounded(text), line, Dialect::TypeScript)
    };
    match reader.value(0) {
        Some(value) => Ok((value, &text[reader.offset..])),
        None if reader.is_too_deep => Err(SyntaxErrorKind::TooDeep.at_line(reader.line)),
        None if reader.offset >= MAX_BYTES => Err(SyntaxErrorKind::TooLarge.at_line(line)),
        None => Err(SyntaxErrorKind::Json.at_line(reader.line)),
    }
}

/// The object at the start of `text`, or else code.
pub fn parse_object(text: &str, line: usize, dialect: Dialect) -> Value {
    let text = bounded(text);
    match Reader::new(text, line, dialect).value(0) {
        Some(object @ Value::Map(_)) => object,
        _ => Value::Computed(text[..script_end(text, ";\n", dialect).unwrap_or(text.len())].into()),
    }
}

/// The variables that a script declares at its top level.
pub fn declarations(text: &str, line: usize) -> Value {
    let mut reader = Reader::new(text, line, Dialect::Tsx);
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
pub fn exported(text: &str, dialect: Dialect) -> Value {
    let code = |start: usize| joined_tokens(&text[start..], dialect);
    let find = |mark| code(0).find(|token| text[token.offset..].starts_with(mark));
    let export = find("export default").or_else(|| find("module.exports"));
    let export = export.map_or(0, |token| token.offset);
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
    let braces = code(start).filter(|token| token.text == "{");
    braces
        .take(MAX_OBJECTS_TRIED)
        .map(|token| start + token.offset)
        .map(|brace| parse_object(&text[brace..], line_at(text.as_bytes(), brace), dialect))
        .find(|object| !object.entries().is_empty())
        .unwrap_or_default()
}

/// Each place where a script gives `name` a value, at any depth: `name: a`, `name = a`, `{ name }`,
/// `["name", a]`, or the list of arguments in `name(a, b)`. It may be a member, as in `b.name(a)`,
/// and a list may grow by `name.push(a)`.
pub fn mentions(text: &str, name: &str, dialect: Dialect) -> Vec<Entry> {
    let mut reader = Reader::new(text, 1, dialect);
    let mut found = Vec::new();
    let mut previous = "";
    for token in joined_tokens(text, dialect) {
        let target = token.text.trim_matches(QUOTES).trim_end_matches(".push");
        let owner = target.strip_suffix(name);
        // What is inside a value that has been read is no further mention.
        if owner.is_some_and(|owner| owner.is_empty() || owner.ends_with('.'))
            && token.offset >= reader.offset
        {
            reader.take(token.end() - reader.offset);
            let line = reader.line;
            let key = name.into();
            let value = reader.mentioned_value(previous, token.text);
            found.extend(value.map(|value| Entry { key, line, value }));
        }
        previous = token.text;
    }
    found
}

/// The strings in a script that name a module.
pub fn imports(text: &str, dialect: Dialect) -> Vec<&str> {
    let mut modules = Vec::new();
    let mut previous = "";
    for token in joined_tokens(text, dialect).filter(|token| token.text != "(") {
        if token.kind == Kind::String && matches!(previous, "from" | "import" | "require") {
            modules.push(token.text.trim_matches(QUOTES));
        }
        previous = token.text.trim_start_matches("...");
    }
    modules
}

fn bounded(text: &str) -> &str {
    &text[..text.ceil_char_boundary(MAX_BYTES)]
}

/// Each method gives `None` if the text is not the literal that it reads.
struct Reader<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
    dialect: Dialect,
    /// If so, what is no literal is an error. Otherwise it is [`Value::Computed`].
    is_json: bool,
    is_too_deep: bool,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, line: usize, dialect: Dialect) -> Self {
        Self {
            text,
            offset: 0,
            line,
            dialect,
            is_json: false,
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
        if self.is_json {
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
            let goes_on = Self::new(self.rest(), line, self.dialect).peek() == Some('.');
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
        self.take(script_end(self.rest(), stops, self.dialect).unwrap_or(self.rest().len()))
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
        let written = tokens(self.rest(), self.dialect).next()?.text;
        let mut chars = written[1..].strip_suffix(quote)?.chars();
        // UTF-16, because an escaped emoji comes as two surrogates.
        let mut units = Vec::new();
        while let Some(c) = chars.next() {
            match c {
                '\\' => push_escape(&mut chars, &mut units)?,
                c => push_char(c, &mut units),
            }
        }
        self.take(written.len());
        String::from_utf16(&units).ok()
    }

    /// A name or a number. It may be empty.
    fn word(&mut self) -> &'a str {
        let parts = tokens(self.rest(), self.dialect).take_while(|token| token.is_part_of_word());
        self.take(parts.last().map_or(0, |token| token.end()))
    }

    /// Skips white space and comments, and gives the character after them.
    fn peek(&mut self) -> Option<char> {
        // Finding the end of a string only to look at its quote would slow a large file of data.
        while self
            .rest()
            .starts_with(|c: char| c.is_whitespace() || c == '/' || c == '#')
            && let Some(blank) = tokens(self.rest(), self.dialect)
                .next()
                .filter(|it| it.is_blank())
        {
            self.take(blank.text.len());
        }
        self.rest().chars().next()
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
