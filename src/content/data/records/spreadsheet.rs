//! Records from CSV and its relatives, as spreadsheets export them.

use std::cmp::Reverse;
use std::collections::HashSet;

use csv::StringRecord;

use super::record::Record;
use crate::content::data::field_name;
use crate::data::{Entry, Value};
use crate::diagnostic::{Diagnostic, nearest, quoted};
use crate::text::LineCounter;

/// The last of these wins a tie.
const SEPARATORS: [u8; 4] = [b'|', b'\t', b';', b','];
/// How many rows are searched for the header, which may be under a title and notes.
const MAX_HEADER_DEPTH: usize = 20;
const MAX_COLUMNS: usize = 1000;
/// A row that is added at the end. The parser accepts a quote that is never closed, but such a
/// quote gives itself away by swallowing this.
const SENTINEL: &str = "\0";

/// A row near the top, as one of the separators splits it.
struct Header {
    separator: u8,
    /// How many rows are above it.
    index: usize,
    names: StringRecord,
}

/// `key_field` is one that the header must name.
pub fn read(text: &str, key_field: &str) -> Result<Vec<Record>, Diagnostic> {
    let header = Header::find(text, key_field)?;
    let text = format!("{text}\n{SENTINEL}");
    let mut lines = LineCounter::new(text.as_bytes());
    let mut records = Vec::new();
    // A spreadsheet gives one number to a row, however many lines its cells have.
    let mut breaks_in_cells = 0;
    for (index, row) in rows(&text, header.separator).enumerate().skip(header.index) {
        let offset = row.position().map_or(0, csv::Position::byte);
        // A row's position is that of the blank lines above it.
        let from_row = text[offset as usize..].trim_start_matches('\n');
        let line = lines.line_at(text.len() - from_row.len());
        let is_sentinel = row.as_slice() == SENTINEL;
        if !is_sentinel && row.as_slice().ends_with(SENTINEL) {
            let error = Diagnostic::error("a quote in this row is never closed").at_line(line);
            return Err(error.help("close it, and double any quote inside a cell"));
        }
        if index == header.index {
            check_header(&row).map_err(|error| error.at_line(line))?;
        } else if !is_sentinel && filled_cells(&row) > 0 && row != header.names {
            // The first record has every column, so that all of the fields are known. After that,
            // a short row costs only what it has.
            let columns = if records.is_empty() {
                header.names.len()
            } else {
                row.len()
            };
            records.push(Record {
                number: line - breaks_in_cells,
                line,
                fields: header.fields(&row, columns, line),
            });
        }
        breaks_in_cells += row.as_slice().matches('\n').count();
    }

    if let Some(last) = records.last_mut()
        && last.fields.as_ref().is_ok_and(is_total)
    {
        let error = Diagnostic::error("it looks like the table's total, and not a page");
        last.fields = Err(error.help("delete it, or fill in all of its cells"));
    }
    Ok(records)
}

impl Header {
    /// The widest row near the top that names `key_field`, and the highest of those.
    fn find(text: &str, key_field: &str) -> Result<Self, Diagnostic> {
        let mut candidates = Vec::new();
        for separator in SEPARATORS {
            for (index, names) in rows(text, separator).take(MAX_HEADER_DEPTH).enumerate() {
                candidates.push(Self {
                    separator,
                    index,
                    names,
                });
            }
        }
        let wanted = field_name(key_field);
        let (matching, others): (Vec<Self>, Vec<Self>) = candidates
            .into_iter()
            .partition(|header| header.names.iter().any(|name| field_name(name) == wanted));
        matching
            .into_iter()
            .max_by_key(|header| (filled_cells(&header.names), Reverse(header.index)))
            .ok_or_else(|| missing_column(key_field, &others))
    }

    /// The first so many `columns` of a row as a map, less those that have no name.
    fn fields(&self, row: &StringRecord, columns: usize, line: usize) -> Result<Value, Diagnostic> {
        let mut surplus = row.iter().skip(self.names.len());
        if surplus.any(|cell| !cell.is_empty()) {
            let error = Diagnostic::error("it has more cells than the header").at_line(line);
            return Err(error.help("put quotes around a cell that holds the separator"));
        }
        let names = self.names.iter().take(columns).enumerate();
        let entries = names
            .filter(|(_, name)| !name.is_empty())
            .map(|(column, name)| Entry {
                key: name.into(),
                line,
                value: Value::Text(row.get(column).unwrap_or_default().into()),
            });
        Ok(Value::Map(entries.collect()))
    }
}

fn missing_column(key_field: &str, candidates: &[Header]) -> Diagnostic {
    let first_row = candidates
        .iter()
        .filter(|header| header.index == 0)
        .max_by_key(|header| filled_cells(&header.names));
    let help = match first_row.and_then(|header| nearest(key_field, &header.names)) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "put the columns' names in the first row".to_owned(),
    };
    let message = format!("no column is called `{key_field}`, which the URL pattern needs");
    Diagnostic::error(message).at_line(1).help(help)
}

fn check_header(names: &StringRecord) -> Result<(), Diagnostic> {
    if names.len() > MAX_COLUMNS {
        let message = format!("there are more than the limit of {MAX_COLUMNS} columns");
        return Err(Diagnostic::error(message).help("remove those that the template does not use"));
    }
    let mut seen = HashSet::new();
    for name in names {
        if !name.is_empty() && !seen.insert(field_name(name)) {
            let message = format!("two columns are called {}", quoted(name));
            return Err(Diagnostic::error(message).help("rename one of them"));
        }
    }
    Ok(())
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = StringRecord> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    // The text is UTF-8 and rows may be of any length, so nothing can fail.
    reader.into_records().flatten()
}

fn filled_cells(row: &StringRecord) -> usize {
    row.iter().filter(|cell| !cell.is_empty()).count()
}

/// Whether a row starts with a word such as "Total" and leaves some of its cells blank.
fn is_total(row: &Value) -> bool {
    let label = row
        .entries()
        .iter()
        .filter_map(|entry| entry.value.as_text())
        .find(|text| !text.is_empty())
        .map(field_name);
    let is_labelled = matches!(
        label.as_deref(),
        Some("total" | "totals" | "grand_total" | "sum")
    );
    is_labelled && row.entries().iter().any(|entry| entry.value.is_blank())
}
