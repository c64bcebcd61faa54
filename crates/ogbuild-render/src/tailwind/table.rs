//! Reads the notation of `utilities.txt`, `theme.txt` and `palette.txt`.
//!
//! A row is a line, with any indented lines after it. One that starts with `v3`, `v4`, `v3-script`
//! or `tw` is only for that dialect. `@NAME text` defines an abbreviation for the rows below it.
//! Within a value, `_` stands for a space.

use std::collections::HashMap;

use super::Dialect;

/// The rows for a dialect, with their abbreviations written out.
pub fn rows(table: &str, dialect: Dialect) -> Vec<String> {
    let mut abbreviations = HashMap::new();
    let mut rows = Vec::new();
    for line in table.replace("\n    ", " ").lines() {
        let Some(row) = for_dialect(line, dialect) else {
            continue;
        };
        match row.strip_prefix('@').and_then(|row| row.split_once(' ')) {
            Some((name, text)) => {
                let text = expand(text, &abbreviations);
                abbreviations.insert(name.to_owned(), text);
            }
            None => rows.push(expand(row, &abbreviations)),
        }
    }
    rows
}

/// A line without its condition, or `None` if it is not a row for this dialect.
fn for_dialect(line: &str, dialect: Dialect) -> Option<&str> {
    let (first_word, rest) = line.split_once(' ')?;
    let applies = match first_word {
        "#" => false,
        "v3" => dialect != Dialect::Version4,
        "v4" => dialect == Dialect::Version4,
        "v3-script" => dialect == Dialect::Version3,
        "tw" => dialect == Dialect::Satori,
        _ => return Some(line),
    };
    applies.then_some(rest)
}

fn expand(text: &str, abbreviations: &HashMap<String, String>) -> String {
    let mut parts = text.split('@');
    let mut expanded = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_uppercase() || c == '_');
        let name = &part[..part.len() - rest.len()];
        // What is not an abbreviation is an at-rule.
        expanded.push_str(abbreviations.get(name).map_or("@", String::as_str));
        expanded.push_str(rest);
    }
    expanded
}
