//! Reads a CSV, JSON, JSON Lines or YAML file into rows.

use std::path::Path;

use serde_json::value::RawValue;

use crate::content::frontmatter::{literal, yaml};
use crate::diagnostic::{Diagnostic, nearest, quoted};
use crate::page::{Entry, Value};

/// How far down a spreadsheet's header may be, under a title and notes.
const HEADER_WITHIN: usize = 20;
const MOST_COLUMNS: usize = 1000;
const MOST_ROWS: usize = 1_000_000;

pub struct Record {
    /// As a spreadsheet numbers it; in other formats, its place in the list.
    pub number: usize,
    pub line: usize,
    /// A map, or why the row cannot be read.
    pub fields: Result<Value, Diagnostic>,
}

/// `key` is a field that the header must name. Diagnostics have a line but no file.
pub fn read(text: &str, path: &Path, key: &str) -> Result<Vec<Record>, Diagnostic> {
    if text.lines().count() > MOST_ROWS
        && !path.extension().is_some_and(|end| {
            ["json", "yaml", "yml"]
                .iter()
                .any(|it| end.eq_ignore_ascii_case(it))
        })
    {
        return Err(Diagnostic::error(format!(
            "this has more than the limit of {MOST_ROWS} lines"
        ))
        .help("split it into several files"));
    }
    let extension = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let rows = match extension.as_str() {
        "csv" | "tsv" | "txt" => return table(text, key),
        "json" => json(text)?,
        "jsonl" | "ndjson" => {
            let lines = (1..)
                .zip(text.lines())
                .filter(|(_, text)| !text.trim().is_empty());
            lines
                .map(|(line, text)| (line, json_row(text.trim(), line)))
                .collect()
        }
        "yaml" | "yml" => {
            let all = yaml::parse(text, 1).map_err(about_data)?;
            let list = match all.entries() {
                [only] if matches!(only.value, Value::List(_)) => &only.value,
                _ => &all,
            };
            list.items()
                .iter()
                .map(|row| {
                    (
                        row.entries().first().map_or(1, |it| it.line),
                        Ok(row.clone()),
                    )
                })
                .collect()
        }
        _ => {
            return Err(
                Diagnostic::error("this is not a kind of data file that ogbuild reads")
                    .help("name it .csv, .tsv, .json, .jsonl or .yaml"),
            );
        }
    };
    let as_map = |row: Value| match row {
        Value::Map(_) => Ok(row),
        _ => Err(Diagnostic::error("it is not a set of keys and values")
            .help("make the file a list of objects")),
    };
    Ok((1..)
        .zip(rows)
        .map(|(number, (line, row))| Record {
            number,
            line,
            fields: row.and_then(as_map),
        })
        .collect())
}

type Placed = (usize, Result<Value, Diagnostic>);

fn about_data(mut error: Diagnostic) -> Diagnostic {
    error.message = error.message.replace("the frontmatter", "the data");
    error
}

fn invalid_json(fault: &serde_json::Error) -> Diagnostic {
    Diagnostic::error(format!("this is not valid JSON: {fault}"))
        .at_line(fault.line())
        .help("check the commas, quotes and brackets")
}

/// Read twice: strictly, and then as frontmatter is, so that `1.10` keeps its spelling.
fn json_row(text: &str, line: usize) -> Result<Value, Diagnostic> {
    serde_json::from_str::<&RawValue>(text).map_err(|fault| invalid_json(&fault))?;
    if text.starts_with('{') {
        Ok(literal::parse_json(text, line).map_err(about_data)?.0)
    } else {
        Ok(Value::Null)
    }
}

/// A list, or an object that holds one list.
fn json(text: &str) -> Result<Vec<Placed>, Diagnostic> {
    let mut list = text;
    if text.trim_start().starts_with('{') {
        let object: std::collections::BTreeMap<String, &RawValue> =
            serde_json::from_str(text).map_err(|fault| invalid_json(&fault))?;
        let lists: Vec<&str> = object
            .values()
            .map(|it| it.get())
            .filter(|it| it.starts_with('['))
            .collect();
        let [only] = lists[..] else {
            return Err(
                Diagnostic::error("this object does not hold exactly one list of rows")
                    .at_line(1)
                    .help("make the file a list of objects"),
            );
        };
        list = only;
    }
    let rows: Vec<&RawValue> = serde_json::from_str(list).map_err(|fault| invalid_json(&fault))?;
    let mut lines = Lines::of(text);
    let place = |row: &RawValue| {
        let line = lines.at(row.get().as_ptr().addr() - text.as_ptr().addr());
        (line, json_row(row.get(), line))
    };
    Ok(rows.into_iter().map(place).collect())
}

/// Gives the lines of offsets that only grow.
struct Lines<'a> {
    text: &'a [u8],
    done: usize,
    line: usize,
}

impl<'a> Lines<'a> {
    fn of(text: &'a str) -> Self {
        Self {
            text: text.as_bytes(),
            done: 0,
            line: 1,
        }
    }

    /// Blank lines at `offset` are passed over.
    fn at(&mut self, offset: usize) -> usize {
        let offset = offset
            + self.text[offset..]
                .iter()
                .take_while(|&&byte| byte == b'\n')
                .count();
        self.line += self.text[self.done..offset]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        self.done = offset;
        self.line
    }
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = csv::StringRecord> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    // The text is UTF-8 and rows may be of any length, so nothing can fail.
    reader.into_records().flatten()
}

/// The separator and the header are those with which a row near the top names `key`.
fn table(text: &str, key: &str) -> Result<Vec<Record>, Diagnostic> {
    let tops = [b'|', b'\t', b';', b','].into_iter().flat_map(|separator| {
        records(text, separator)
            .take(HEADER_WITHIN)
            .enumerate()
            .map(move |(at, row)| (separator, at, row))
    });
    let tops: Vec<_> = tops.collect();
    let width = |row: &csv::StringRecord| row.iter().filter(|cell| !cell.is_empty()).count();
    let headers = tops.iter().filter(|(.., row)| {
        row.iter()
            .any(|cell| super::field_name(cell) == super::field_name(key))
    });
    let Some((separator, start, header)) =
        headers.max_by_key(|(_, at, row)| (width(row), std::cmp::Reverse(*at)))
    else {
        let cells = tops
            .iter()
            .filter(|(_, at, _)| *at == 0)
            .max_by_key(|(.., row)| width(row))
            .into_iter()
            .flat_map(|it| &it.2);
        let help = nearest(key, cells)
            .map_or("put the columns' names in the first row".into(), |near| {
                format!("did you mean `{near}`?")
            });
        return Err(Diagnostic::error(format!(
            "no column is called `{key}`, which the URL pattern needs"
        ))
        .at_line(1)
        .help(help));
    };

    // A quote that is never closed swallows this last row.
    let text = format!("{text}\n\0");
    let (mut lines, mut rows, mut folded) = (Lines::of(&text), Vec::new(), 0);
    for (at, row) in records(&text, *separator).enumerate().skip(*start) {
        let line = lines.at(row.position().map_or(0, |it| it.byte() as usize));
        let refuse =
            |message: String, help: &str| Diagnostic::error(message).at_line(line).help(help);
        if row.as_slice().ends_with('\0') && row.as_slice() != "\0" {
            return Err(refuse(
                "a quote in this row is never closed".into(),
                "close it, and double any quote inside a cell",
            ));
        } else if at == *start && row.len() > MOST_COLUMNS {
            return Err(refuse(
                format!("there are more than the limit of {MOST_COLUMNS} columns"),
                "remove those that the template does not use",
            ));
        } else if at == *start {
            let mut seen = std::collections::HashSet::new();
            if let Some(name) = row
                .iter()
                .find(|name| !name.is_empty() && !seen.insert(super::field_name(name)))
            {
                return Err(refuse(
                    format!("two columns are called {}", quoted(name)),
                    "rename one of them",
                ));
            }
        } else if width(&row) > 0 && row.as_slice() != "\0" && row != *header {
            let entry = |(at, key): (usize, &str)| Entry {
                key: key.into(),
                line,
                value: Value::Text(row.get(at).unwrap_or("").into()),
            };
            // The first row names every column; after that, a short row costs only what it has.
            let is_kept =
                |(at, key): &(usize, &str)| !key.is_empty() && (*at < row.len() || rows.is_empty());
            let fields = match row.iter().skip(header.len()).any(|cell| !cell.is_empty()) {
                true => Err(refuse(
                    "it has more cells than the header".into(),
                    "put quotes around a cell that holds the separator",
                )),
                false => Ok(Value::Map(
                    header
                        .iter()
                        .enumerate()
                        .filter(is_kept)
                        .map(entry)
                        .collect(),
                )),
            };
            rows.push(Record {
                number: line - folded,
                line,
                fields,
            });
        }
        folded += row.as_slice().matches('\n').count();
    }
    let is_sum = |row: &Value| {
        let first = row
            .entries()
            .iter()
            .find_map(|it| it.value.as_text().filter(|text| !text.is_empty()))
            .map(super::field_name);
        matches!(
            first.as_deref(),
            Some("total" | "totals" | "grand_total" | "sum")
        ) && row.entries().iter().any(|it| it.value.is_blank())
    };
    if let Some(last) = rows
        .last_mut()
        .filter(|last| last.fields.as_ref().is_ok_and(is_sum))
    {
        last.fields = Err(
            Diagnostic::error("it looks like the table's total, and not a page")
                .help("delete it, or fill in all of its cells"),
        );
    }
    Ok(rows)
}
