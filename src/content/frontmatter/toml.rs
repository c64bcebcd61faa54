//! TOML frontmatter.

use toml::de::{DeTable, DeValue};

use super::{MAX_DEPTH, too_deep};
use crate::Diagnostic;
use crate::page::{Entry, Value};

pub fn parse(text: &str, first_line: usize) -> Result<Value, Diagnostic> {
    let block = Block {
        text,
        first_line,
        line_ends: text.match_indices('\n').map(|(at, _)| at).collect(),
    };
    let table = DeTable::parse(text).map_err(|fault| {
        Diagnostic::error(format!(
            "the frontmatter is not valid TOML: {}",
            fault.message().trim()
        ))
        .at_line(block.line(fault.span().map_or(0, |span| span.start)))
        .help("between +++ lines write title = \"My post\"; for `title: My post`, use --- lines")
    })?;
    block.table(table.get_ref(), 0)
}

struct Block<'a> {
    text: &'a str,
    first_line: usize,
    line_ends: Vec<usize>,
}

impl Block<'_> {
    fn line(&self, offset: usize) -> usize {
        self.first_line + self.line_ends.partition_point(|&end| end < offset)
    }

    fn table(&self, table: &DeTable, depth: usize) -> Result<Value, Diagnostic> {
        let entries = table.iter().map(|(key, value)| {
            Ok(Entry {
                key: key.get_ref().as_ref().into(),
                line: self.line(key.span().start),
                value: self.value(value, depth + 1)?,
            })
        });
        entries.collect::<Result<_, _>>().map(Value::Map)
    }

    fn value(&self, value: &toml::Spanned<DeValue>, depth: usize) -> Result<Value, Diagnostic> {
        match value.get_ref() {
            _ if depth > MAX_DEPTH => Err(too_deep(self.line(value.span().start))),
            DeValue::String(text) => Ok(Value::Text(text.as_ref().into())),
            DeValue::Array(items) => items
                .iter()
                .map(|item| self.value(item, depth + 1))
                .collect::<Result<_, _>>()
                .map(Value::List),
            DeValue::Table(table) => self.table(table, depth),
            _ => Ok(Value::Bare(self.text[value.span()].into())),
        }
    }
}
