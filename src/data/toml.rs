//! TOML, built from the spanned tree so that keys keep their lines.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::MAX_DEPTH;
use super::error::{SyntaxError, SyntaxErrorKind};
use super::{Entry, Value};

pub fn parse(text: &str, first_line: usize) -> Result<Value, SyntaxError> {
    let block = Block {
        text,
        first_line,
        line_ends: text.match_indices('\n').map(|(offset, _)| offset).collect(),
    };
    let table = DeTable::parse(text).map_err(|error| block.syntax_error(&error))?;
    block.table(table.get_ref(), 0)
}

struct Block<'a> {
    text: &'a str,
    first_line: usize,
    line_ends: Vec<usize>,
}

impl Block<'_> {
    fn line_at(&self, offset: usize) -> usize {
        self.first_line + self.line_ends.partition_point(|&end| end < offset)
    }

    fn table(&self, table: &DeTable, depth: usize) -> Result<Value, SyntaxError> {
        let mut entries = Vec::with_capacity(table.len());
        for (key, value) in table {
            entries.push(Entry {
                key: key.get_ref().as_ref().into(),
                line: self.line_at(key.span().start),
                value: self.value(value, depth + 1)?,
            });
        }
        Ok(Value::Map(entries.into()))
    }

    fn value(&self, value: &Spanned<DeValue>, depth: usize) -> Result<Value, SyntaxError> {
        if depth > MAX_DEPTH {
            return Err(SyntaxErrorKind::TooDeep.at_line(self.line_at(value.span().start)));
        }
        match value.get_ref() {
            DeValue::String(text) => Ok(Value::Text(text.as_ref().into())),
            DeValue::Array(items) => {
                let items = items.iter().map(|item| self.value(item, depth + 1));
                Ok(Value::List(items.collect::<Result<_, _>>()?))
            }
            DeValue::Table(table) => self.table(table, depth),
            // Numbers, booleans and dates keep their spelling.
            _ => Ok(Value::Bare(self.text[value.span()].into())),
        }
    }

    fn syntax_error(&self, error: &toml::de::Error) -> SyntaxError {
        let cause = error.message().trim();
        let offset = error.span().map_or(0, |span| span.start);
        SyntaxErrorKind::Toml(cause.to_owned()).at_line(self.line_at(offset))
    }
}
