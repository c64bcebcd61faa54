//! Reads a CSV, JSON, JSON Lines or YAML file into records.

mod json;
mod record;
mod spreadsheet;

use std::path::Path;

pub use self::record::Record;
use crate::data::SyntaxError;
use crate::data::Value;
use crate::data::yaml::{self, Duplicates};
use crate::diagnostic::Diagnostic;

/// The limit for the formats that have a row to a line.
const MAX_LINES: usize = 1_000_000;

/// `key_field` is one that a spreadsheet's header must name. Diagnostics have no file.
pub fn read(text: &str, path: &Path, key_field: &str) -> Result<Vec<Record>, Diagnostic> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    match extension.to_lowercase().as_str() {
        "json" => json::read(text),
        "yaml" | "yml" => read_yaml(text),
        _ if text.lines().count() > MAX_LINES => {
            let message = format!("this has more than the limit of {MAX_LINES} lines");
            Err(Diagnostic::error(message).help("split it into several files"))
        }
        "csv" | "tsv" | "txt" => spreadsheet::read(text, key_field),
        "jsonl" | "ndjson" => Ok(json::read_lines(text)),
        _ => {
            let error = Diagnostic::error("this is not a kind of data file that ogbuild reads");
            Err(error.help("name it .csv, .tsv, .json, .jsonl or .yaml"))
        }
    }
}

/// A list, a map that holds only a list, or a single row.
fn read_yaml(text: &str) -> Result<Vec<Record>, Diagnostic> {
    let document = yaml::parse(text, 1, Duplicates::Refused).map_err(SyntaxError::in_data)?;
    let list = match document.entries() {
        [only] if matches!(only.value, Value::List(_)) => &only.value,
        _ => &document,
    };
    let records = list.items().iter().enumerate().map(|(index, row)| {
        let line = row.entries().first().map_or(1, |entry| entry.line);
        Record::listed(index, line, Ok(row.clone()))
    });
    Ok(records.collect())
}
