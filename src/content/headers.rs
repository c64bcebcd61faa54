//! Lines such as `Status: draft` at the top of a post, outside any frontmatter.
//!
//! Pelican and MultiMarkdown keep a post's metadata so. Elsewhere they are frontmatter that has
//! lost a fence or slipped below a heading, and what they hide must stay hidden all the same.

use crate::data::{Entry, Value, is_same_key};

/// Frontmatter that is further down than this is no slip.
const MAX_LINES: usize = 60;

/// The headers that `text` starts with and the text after them, if they give a title.
pub fn split(text: &str, first_line: usize) -> Option<(Value, &str)> {
    let mut entries = Vec::new();
    let mut length = 0;
    for (number, line) in (first_line..).zip(text.split_inclusive('\n')) {
        if line.trim().is_empty() {
            break;
        }
        // An indented line goes on with the header above it.
        if !line.starts_with([' ', '\t']) {
            entries.push(header(line, number)?);
        }
        length += line.len();
    }
    let headers = Value::Map(entries.into());
    headers.text_at(&["title"])?;
    Some((headers, &text[length..]))
}

/// Every such line before the first that is prose.
pub fn strays(body: &str, first_line: usize) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut is_in_fences = false;
    let mut is_below_heading = false;
    for (number, line) in (first_line..).zip(body.lines().take(MAX_LINES)) {
        let starts_with = |marks: &[&str]| marks.iter().any(|it| line.trim_start().starts_with(it));
        is_below_heading |= line.starts_with('#');
        if starts_with(&["---", "+++", ";;;", "—"]) {
            is_in_fences = true;
        } else if let Some(entry) = header(line, number) {
            // There it is code, or the day of the event that the post announces.
            let is_content = line.starts_with("    ") || is_same_key(&entry.key, "date");
            if is_in_fences || !is_below_heading || !is_content {
                entries.push(entry);
            }
        } else if starts_with(&["```", "~~~"])
            || (is_prose(line) && (is_in_fences || number > first_line))
        {
            // The first line may be a title above the frontmatter.
            break;
        }
    }
    entries
}

fn is_prose(line: &str) -> bool {
    line.starts_with(char::is_alphanumeric) && !line.starts_with("import ")
}

/// Also `key = value`, Logseq's `key:: value` and MDX's `export const key = value;`.
fn header(line: &str, number: usize) -> Option<Entry> {
    let (key, value) = line
        .trim()
        .trim_start_matches("export const ")
        .split_once([':', '='])?;
    let key = key.trim_end().trim_matches('"');
    let is_name_char = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
    if key.is_empty() || !key.chars().all(is_name_char) {
        return None;
    }
    let value = value
        .trim_start_matches(':')
        .trim()
        .trim_end_matches([';', ',']);
    let mut unquoted = ['"', '\'']
        .into_iter()
        .filter_map(|quote| value.strip_prefix(quote)?.strip_suffix(quote));
    Some(Entry {
        key: key.into(),
        line: number,
        value: Value::Bare(unquoted.next().unwrap_or(value).into()),
    })
}
