//! One row of a data file, as it was read.

use crate::data::Value;
use crate::diagnostic::Diagnostic;

pub struct Record {
    /// As a spreadsheet numbers it; in other formats, its place in the list.
    pub number: usize,
    pub line: usize,
    /// A map, or why the row cannot be read.
    pub fields: Result<Value, Diagnostic>,
}

impl Record {
    /// The item at `index` in a list of rows, which must be a map.
    pub(super) fn listed(index: usize, line: usize, item: Result<Value, Diagnostic>) -> Self {
        let fields = match item {
            Ok(Value::Map(_)) | Err(_) => item,
            Ok(_) => Err(Diagnostic::error("it is not a set of keys and values")
                .help("make the file a list of objects")),
        };
        Self {
            number: index + 1,
            line,
            fields,
        }
    }
}
