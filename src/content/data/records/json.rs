//! Records from JSON and JSON Lines.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::record::Record;
use crate::data::{SyntaxError, Value, literal};
use crate::diagnostic::Diagnostic;
use crate::text::LineCounter;

/// A list, or an object that holds one list.
pub fn read(text: &str) -> Result<Vec<Record>, Diagnostic> {
    let list = if text.trim_start().starts_with('{') {
        only_list(text)?
    } else {
        text
    };
    let rows: Vec<&RawValue> = parse_strictly(list)?;
    let mut lines = LineCounter::new(text.as_bytes());
    let mut records = Vec::with_capacity(rows.len());
    for (index, row) in rows.into_iter().enumerate() {
        // A raw value is a slice of `text`, so its address gives its offset.
        let line = lines.line_at(row.get().as_ptr().addr() - text.as_ptr().addr());
        records.push(Record::listed(index, line, parse_row(row.get(), line)));
    }
    Ok(records)
}

/// A row on each line that is not blank.
pub fn read_lines(text: &str) -> Vec<Record> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, row)| !row.is_empty())
        .enumerate()
        .map(|(index, (line, row))| Record::listed(index, line, parse_row(row, line)))
        .collect()
}

fn only_list(object: &str) -> Result<&str, Diagnostic> {
    let members: BTreeMap<String, &RawValue> = parse_strictly(object)?;
    let lists: Vec<&str> = members
        .into_values()
        .map(RawValue::get)
        .filter(|value| value.starts_with('['))
        .collect();
    let [only] = lists[..] else {
        let error = Diagnostic::error("this object does not hold exactly one list of rows");
        return Err(error.at_line(1).help("make the file a list of objects"));
    };
    Ok(only)
}

/// A row is read twice: strictly, and then as frontmatter is, so that `1.10` keeps its spelling.
fn parse_row(text: &str, line: usize) -> Result<Value, Diagnostic> {
    parse_strictly::<&RawValue>(text)?;
    if !text.starts_with('{') {
        return Ok(Value::Null);
    }
    let (row, _) = literal::parse_json(text, line).map_err(SyntaxError::in_data)?;
    Ok(row)
}

fn parse_strictly<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Diagnostic> {
    serde_json::from_str(text).map_err(|error| {
        Diagnostic::error(format!("this is not valid JSON: {error}"))
            .at_line(error.line())
            .help("check the commas, quotes and brackets")
    })
}
