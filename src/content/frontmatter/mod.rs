//! Splits a post into its frontmatter, whatever the format, and its body.

pub mod literal;
mod toml;
pub mod yaml;

use crate::Diagnostic;
use crate::diagnostic::Diagnostics;
use crate::input::line_at;
use crate::page::Value;

const MAX_BYTES: usize = 256 * 1024;
const MAX_DEPTH: usize = 32;

pub struct Document<'a> {
    pub data: Value,
    pub body: &'a str,
    /// The line of the file on which `body` starts.
    pub body_line: usize,
}

/// Diagnostics have a line but no file.
pub fn split<'a>(
    text: &'a str,
    is_mdx: bool,
    warnings: &Diagnostics,
) -> Result<Document<'a>, Diagnostic> {
    let line_of = |rest: &str| line_at(text.as_bytes(), text.len() - rest.len());
    let start = text.trim_start();
    let (mut data, body) = if let Some((fence, format, rest)) = opening_fence(start) {
        let (block, body) = close_fence(rest, fence).ok_or_else(|| {
            Diagnostic::error("the frontmatter that starts here is never closed")
                .at_line(line_of(start))
                .help(format!(
                    "put {fence} on a line of its own after the last key"
                ))
        })?;
        if block.len() > MAX_BYTES {
            return Err(too_large(line_of(start)));
        }
        let line = line_of(rest);
        let data = match format {
            Format::Yaml => yaml::parse(block, line)?,
            Format::Toml => toml::parse(block, line)?,
            Format::JavaScript => literal::parse_script(block, line, warnings),
        };
        if !matches!(data, Value::Map(_) | Value::Null) {
            return Err(Diagnostic::error("the frontmatter is not a set of keys and values").at_line(line).help(
                "write `title: My post`, with a space after the colon; for a rule at the top of a post, use ***",
            ));
        }
        (data, body)
    } else if start.strip_prefix('{').is_some_and(opens_json) {
        literal::parse_json(start, line_of(start))?
    } else {
        (Value::Null, text)
    };
    if let Some(export) = is_mdx.then(|| exported_object(body)).flatten() {
        let exported = literal::parse_script(export, line_of(export), warnings);
        let unset = exported
            .entries()
            .iter()
            .filter(|entry| data.find(&entry.key).next().is_none());
        data = Value::Map(data.entries().iter().chain(unset).cloned().collect());
    }
    Ok(Document {
        data,
        body,
        body_line: line_of(body),
    })
}

enum Format {
    Yaml,
    Toml,
    JavaScript,
}

/// The fence that closes the block, the block's format, and all that follows the opening line.
fn opening_fence(text: &str) -> Option<(&'static str, Format, &str)> {
    let (first, rest) = text.split_once('\n')?;
    if first.trim_end() == "+++" {
        return Some(("+++", Format::Toml, rest));
    }
    let format = match first.strip_prefix("---")?.trim() {
        // JSON is YAML.
        "" | "yaml" | "yml" | "json" => Format::Yaml,
        "toml" => Format::Toml,
        "js" | "javascript" | "node" => Format::JavaScript,
        comment if comment.starts_with('#') => Format::Yaml,
        _ => return None,
    };
    Some(("---", format, rest))
}

fn close_fence<'a>(text: &'a str, fence: &str) -> Option<(&'a str, &'a str)> {
    let mut at = 0;
    for line in text.split_inclusive('\n') {
        if line.trim_end() == fence || (fence == "---" && line.trim_end() == "...") {
            return Some((&text[..at], &text[at + line.len()..]));
        }
        at += line.len();
    }
    None
}

/// Tells a JSON object from a shortcode or an MDX expression by its quoted first key.
fn opens_json(after_brace: &str) -> bool {
    let key = after_brace
        .trim_start()
        .strip_prefix('"')
        .and_then(|rest| rest.split_once('"'));
    key.is_some_and(|(_, rest)| rest.trim_start().starts_with(':'))
}

/// What follows the `=` of `export const metadata`, unless that is an example in a code block.
fn exported_object(body: &str) -> Option<&str> {
    let mut fences = super::body::Fences::default();
    let mut at = 0;
    for line in body.split_inclusive('\n') {
        let rest = &body[at..];
        at += line.len();
        if fences.is_code(line) {
            continue;
        }
        let Some((name, _)) = line
            .strip_prefix("export const ")
            .and_then(|rest| rest.split_once('='))
        else {
            continue;
        };
        if matches!(
            name.split(':').next().map(str::trim),
            Some("metadata" | "meta" | "frontmatter" | "frontMatter")
        ) {
            return rest.split_once('=').map(|(_, value)| value);
        }
    }
    None
}

fn too_large(line: usize) -> Diagnostic {
    Diagnostic::error("the frontmatter is larger than the limit of 256 KB")
        .at_line(line)
        .help("move the data to a file of its own")
}

fn too_deep(line: usize) -> Diagnostic {
    Diagnostic::error(format!(
        "the frontmatter is nested deeper than the limit of {MAX_DEPTH} levels"
    ))
    .at_line(line)
    .help("flatten it")
}
