//! Reports what is wrong in a TOML file, at its line.

use std::path::Path;

use serde::de::DeserializeOwned;

use super::spanned::Spanned;
use crate::diagnostic::{Diagnostic, nearest, quoted};
use crate::input::blame_hidden_space;
use crate::text::line_at;

/// The keys of `[site]` that people often write at the top of the file.
const SITE_KEYS: [&str; 5] = ["name", "url", "description", "lang", "author"];

/// Collects every bad value in the file, so that one run reports them all.
pub struct Checker<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    pub errors: Vec<Diagnostic>,
}

impl Checker<'_> {
    /// Reports `error` at the line of `value`.
    pub fn refuse<T>(&mut self, value: &Spanned<T>, error: Diagnostic) {
        let line = line_at(self.text.as_bytes(), value.span().start);
        self.errors.push(error.in_file(self.path).at_line(line));
    }

    /// Parses a value if it is there, and reports it if it is wrong.
    pub fn check<T>(
        &mut self,
        value: Option<Spanned<String>>,
        parse: impl Fn(&str) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        let value = value?;
        match parse(value.get_ref()) {
            Ok(parsed) => Some(parsed),
            Err(error) => {
                self.refuse(&value, error);
                None
            }
        }
    }
}

/// `path` is the file that `text` came from, for the error to name.
pub fn parse_toml<T: DeserializeOwned>(text: &str, path: &Path) -> Result<T, Diagnostic> {
    toml::from_str(text).map_err(|cause| {
        let mut error = toml_error(cause.message());
        if let Some(span) = cause.span() {
            error = error.at_line(line_at(text.as_bytes(), span.start));
        }
        blame_hidden_space(error, text).in_file(path)
    })
}

fn toml_error(message: &str) -> Diagnostic {
    // serde gives an unknown key and the allowed ones only inside its message, each in backticks.
    if let Some(rest) = message.strip_prefix("unknown field ") {
        let mut names = rest.split('`').skip(1).step_by(2);
        let key = names.next().unwrap_or_default();
        let known: Vec<&str> = names.collect();
        return unknown_key(key, &known);
    }
    Diagnostic::error(message.trim().replace('\n', "; "))
        .help("this file is TOML: write key = \"text\", with straight quotes, under a [table] line")
}

/// The error for a key that is not among `known`, with the likeliest fix.
pub fn unknown_key(key: &str, known: &[&str]) -> Diagnostic {
    let is_top_level = known.contains(&"site");
    let help = if let Some(near) = nearest(key, known.iter().copied()) {
        format!("did you mean `{near}`?")
    } else if is_top_level && SITE_KEYS.contains(&key) {
        format!("put `{key}` under a [site] line")
    } else {
        format!("the keys here are {}", known.join(", "))
    };
    Diagnostic::error(format!("unknown key `{key}`")).help(help)
}

pub fn invalid(text: &str, what: &str, example: &str) -> Diagnostic {
    Diagnostic::error(format!("{} is not {what}", quoted(text)))
        .help(format!("write it like \"{example}\""))
}
