//! YAML frontmatter, built from parser events so that scalars keep their spelling.

use std::collections::{HashMap, HashSet};

use saphyr_parser::{Event, Parser, ScalarStyle, StrInput};

use super::{MAX_DEPTH, too_deep};
use crate::Diagnostic;
use crate::page::{Entry, Value};

/// Roughly how many bytes anchors and aliases may copy; a few nested ones can ask for terabytes.
const MAX_COPIED: usize = 4 * 1024 * 1024;

pub fn parse(text: &str, first_line: usize) -> Result<Value, Diagnostic> {
    let mut reader = Reader {
        events: Parser::new_from_str(text),
        first_line,
        line: first_line,
        anchors: HashMap::new(),
        copied: 0,
    };
    loop {
        match reader.next()? {
            Event::StreamStart | Event::DocumentStart(_) => {}
            Event::StreamEnd => return Ok(Value::Null),
            event => {
                let value = reader.value(event, 0)?;
                // Whatever follows the first value is a fault that only the parser can name.
                while !matches!(reader.next()?, Event::StreamEnd) {}
                return Ok(value);
            }
        }
    }
}

struct Reader<'a> {
    events: Parser<'a, StrInput<'a>>,
    first_line: usize,
    line: usize,
    anchors: HashMap<usize, Value>,
    copied: usize,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Result<Event<'a>, Diagnostic> {
        match self.events.next() {
            Some(Ok((event, span))) => {
                self.line = self.first_line + span.start.line().saturating_sub(1);
                Ok(event)
            }
            Some(Err(fault)) => Err(Diagnostic::error(format!("the frontmatter is not valid YAML: {}", fault.info()))
                .at_line(self.first_line + fault.marker().line().saturating_sub(1))
                .help("close every bracket and quote, indent with spaces, and quote text that holds \": \" or starts with a symbol")),
            None => Ok(Event::StreamEnd),
        }
    }

    fn value(&mut self, event: Event<'a>, depth: usize) -> Result<Value, Diagnostic> {
        if depth > MAX_DEPTH {
            return Err(too_deep(self.line));
        }
        let (value, anchor) = match event {
            Event::Scalar(text, ScalarStyle::Plain, anchor, None) => match &*text {
                "" | "~" | "null" | "Null" | "NULL" => (Value::Null, anchor),
                _ => (Value::Bare(text.into()), anchor),
            },
            Event::Scalar(text, _, anchor, _) => (Value::Text(text.into()), anchor),
            Event::SequenceStart(anchor, _) => {
                let mut items = Vec::new();
                loop {
                    match self.next()? {
                        Event::SequenceEnd | Event::StreamEnd => {
                            break (Value::List(items.into()), anchor);
                        }
                        event => items.push(self.value(event, depth + 1)?),
                    }
                }
            }
            Event::MappingStart(anchor, _) => (self.map(depth)?, anchor),
            Event::Alias(anchor) => {
                let value = self.anchors.get(&anchor).cloned().unwrap_or_default();
                self.charge(&value, depth)?;
                (value, 0)
            }
            _ => (Value::Null, 0),
        };
        if anchor != 0 {
            self.charge(&value, depth)?;
            self.anchors.insert(anchor, value.clone());
        }
        Ok(value)
    }

    fn map(&mut self, depth: usize) -> Result<Value, Diagnostic> {
        let (mut entries, mut merged, mut keys) = (Vec::new(), Vec::new(), HashSet::new());
        loop {
            let event = self.next()?;
            if matches!(event, Event::MappingEnd | Event::StreamEnd) {
                break;
            }
            let line = self.line;
            let key: Box<str> = self
                .value(event, depth + 1)?
                .as_text()
                .unwrap_or_default()
                .into();
            let event = self.next()?;
            let value = self.value(event, depth + 1)?;
            if &*key == "<<" {
                merged.extend(value.items().iter().flat_map(Value::entries).cloned());
            } else if keys.insert(key.clone()) {
                entries.push(Entry { key, line, value });
            } else {
                return Err(Diagnostic::error(format!("the key `{key}` is set twice"))
                    .at_line(line)
                    .help("remove one of them"));
            }
        }
        entries.extend(
            merged
                .into_iter()
                .filter(|entry| keys.insert(entry.key.clone())),
        );
        Ok(Value::Map(entries.into()))
    }

    /// Counts a copy of `value` against the limits on size and depth.
    fn charge(&mut self, value: &Value, depth: usize) -> Result<(), Diagnostic> {
        self.copied += size_of::<Entry>();
        if depth > MAX_DEPTH {
            return Err(too_deep(self.line));
        } else if self.copied > MAX_COPIED {
            let error =
                Diagnostic::error("the frontmatter's aliases expand past the limit of 4 MB");
            return Err(error.at_line(self.line).help("use fewer aliases"));
        }
        match value {
            Value::Null => {}
            Value::Text(text) | Value::Bare(text) => self.copied += text.len(),
            Value::List(items) => items
                .iter()
                .try_for_each(|item| self.charge(item, depth + 1))?,
            Value::Map(entries) => {
                for entry in entries {
                    self.copied += entry.key.len();
                    self.charge(&entry.value, depth + 1)?;
                }
            }
        }
        Ok(())
    }
}
