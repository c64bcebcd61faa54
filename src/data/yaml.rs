//! YAML, built from parser events so that scalars keep their spelling.

use std::collections::{HashMap, HashSet};

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, ScanError, StrInput};

use super::error::{SyntaxError, SyntaxErrorKind};
use super::{Entry, Value};
use super::{MAX_DEPTH, margin};

/// Roughly how much anchors and aliases may copy. A few nested ones can ask for terabytes.
const MAX_COPIED_BYTES: usize = 4 * 1024 * 1024;
/// The anchor id that the parser gives a node which has none.
const NO_ANCHOR: usize = 0;
/// The key whose maps are merged into the map that has it.
const MERGE_KEY: &str = "<<";
/// MkDocs takes a value with this tag from an environment variable.
const ENVIRONMENT_TAG: &str = "ENV";

/// What becomes of a key that a map has twice.
#[derive(Clone, Copy, PartialEq)]
pub enum Duplicates {
    Refused,
    /// As Jekyll and MkDocs read their configs.
    LastWins,
}

/// The first document in `text`.
pub fn parse(text: &str, first_line: usize, duplicates: Duplicates) -> Result<Value, SyntaxError> {
    let parse = |text: &str| parse_strictly(text, first_line, duplicates);
    parse(text).or_else(|error| match margin::indent_continuations(text) {
        // The first error is about the text as it was written.
        Some(indented) => parse(&indented).map_err(|_| error),
        None => Err(error),
    })
}

fn parse_strictly(
    text: &str,
    first_line: usize,
    duplicates: Duplicates,
) -> Result<Value, SyntaxError> {
    let mut reader = Reader {
        events: Parser::new_from_str(text),
        duplicates,
        first_line,
        line: first_line,
        anchors: HashMap::new(),
        copied_bytes: 0,
    };
    loop {
        match reader.next()? {
            Event::StreamStart | Event::DocumentStart(_) => {}
            Event::StreamEnd => return Ok(Value::Null),
            event => {
                let value = reader.value(event, 0)?;
                // The rest is read too, since it may hold a syntax error.
                while !matches!(reader.next()?, Event::StreamEnd) {}
                return Ok(value);
            }
        }
    }
}

struct Reader<'a> {
    events: Parser<'a, StrInput<'a>>,
    duplicates: Duplicates,
    first_line: usize,
    /// The line of the latest event.
    line: usize,
    anchors: HashMap<usize, Value>,
    copied_bytes: usize,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Result<Event<'a>, SyntaxError> {
        match self.events.next() {
            Some(Ok((event, span))) => {
                self.line = self.line_of(&span.start);
                Ok(event)
            }
            Some(Err(error)) => Err(self.syntax_error(&error)),
            None => Ok(Event::StreamEnd),
        }
    }

    /// The value that `event` starts.
    fn value(&mut self, event: Event<'a>, depth: usize) -> Result<Value, SyntaxError> {
        if depth > MAX_DEPTH {
            return Err(SyntaxErrorKind::TooDeep.at_line(self.line));
        }
        let (value, anchor) = match event {
            Event::Scalar(text, ScalarStyle::Plain, anchor, None) => match &*text {
                "" | "~" | "null" | "Null" | "NULL" => (Value::Null, anchor),
                _ => (Value::Bare(text.into()), anchor),
            },
            Event::Scalar(text, _, anchor, Some(tag)) if tag.suffix == ENVIRONMENT_TAG => {
                (Value::Computed(text.into()), anchor)
            }
            Event::SequenceStart(anchor, Some(tag)) if tag.suffix == ENVIRONMENT_TAG => {
                self.list(depth)?;
                (Value::Computed(ENVIRONMENT_TAG.into()), anchor)
            }
            Event::Scalar(text, _, anchor, _) => (Value::Text(text.into()), anchor),
            Event::SequenceStart(anchor, _) => (self.list(depth)?, anchor),
            Event::MappingStart(anchor, _) => (self.map(depth)?, anchor),
            Event::Alias(anchor) => {
                let value = self.anchors.get(&anchor).cloned().unwrap_or_default();
                self.count_copy(&value, depth)?;
                (value, NO_ANCHOR)
            }
            _ => (Value::Null, NO_ANCHOR),
        };
        if anchor != NO_ANCHOR {
            self.count_copy(&value, depth)?;
            self.anchors.insert(anchor, value.clone());
        }
        Ok(value)
    }

    fn list(&mut self, depth: usize) -> Result<Value, SyntaxError> {
        let mut items = Vec::new();
        loop {
            match self.next()? {
                Event::SequenceEnd | Event::StreamEnd => return Ok(Value::List(items.into())),
                event => items.push(self.value(event, depth + 1)?),
            }
        }
    }

    fn map(&mut self, depth: usize) -> Result<Value, SyntaxError> {
        let mut entries = Vec::new();
        let mut merged = Vec::new();
        let mut repeated = Vec::new();
        let mut keys = HashSet::new();
        while let Some(entry) = self.entry(depth + 1)? {
            if &*entry.key == MERGE_KEY {
                let maps = entry.value.items().iter();
                merged.extend(maps.flat_map(Value::entries).cloned());
            } else if keys.insert(entry.key.clone()) {
                entries.push(entry);
            } else if self.duplicates == Duplicates::LastWins {
                repeated.push(entry);
            } else {
                return Err(SyntaxErrorKind::DuplicateKey(entry.key).at_line(entry.line));
            }
        }
        // A lookup takes the first entry that has its key.
        entries.splice(..0, repeated.into_iter().rev());
        // The map's own keys win over merged ones, wherever they stand.
        for entry in merged {
            if keys.insert(entry.key.clone()) {
                entries.push(entry);
            }
        }
        Ok(Value::Map(entries.into()))
    }

    /// The next entry of the map that is being read, or `None` at its end.
    fn entry(&mut self, depth: usize) -> Result<Option<Entry>, SyntaxError> {
        let key_start = self.next()?;
        if matches!(key_start, Event::MappingEnd | Event::StreamEnd) {
            return Ok(None);
        }
        let line = self.line;
        let key = self.value(key_start, depth)?;
        let value_start = self.next()?;
        Ok(Some(Entry {
            key: key.as_text().unwrap_or_default().into(),
            line,
            value: self.value(value_start, depth)?,
        }))
    }

    /// Counts a copy of `value` against the limits on size and depth.
    fn count_copy(&mut self, value: &Value, depth: usize) -> Result<(), SyntaxError> {
        self.copied_bytes += size_of::<Entry>();
        if depth > MAX_DEPTH {
            return Err(SyntaxErrorKind::TooDeep.at_line(self.line));
        }
        if self.copied_bytes > MAX_COPIED_BYTES {
            return Err(SyntaxErrorKind::AliasesTooLarge.at_line(self.line));
        }
        match value {
            Value::Null => {}
            Value::Text(text) | Value::Bare(text) | Value::Computed(text) => {
                self.copied_bytes += text.len()
            }
            Value::List(items) => {
                for item in items {
                    self.count_copy(item, depth + 1)?;
                }
            }
            Value::Map(entries) => {
                for entry in entries {
                    self.copied_bytes += entry.key.len();
                    self.count_copy(&entry.value, depth + 1)?;
                }
            }
        }
        Ok(())
    }

    fn line_of(&self, marker: &Marker) -> usize {
        self.first_line + marker.line().saturating_sub(1)
    }

    fn syntax_error(&self, error: &ScanError) -> SyntaxError {
        SyntaxErrorKind::Yaml(error.info().to_owned()).at_line(self.line_of(error.marker()))
    }
}
