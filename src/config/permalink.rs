//! URL patterns such as `/:year/:month/:slug/`.

use crate::diagnostic::{Diagnostic, quoted};
use crate::page::{PageDate, Route};

const PLACEHOLDERS: [&str; 7] = ["year", "month", "day", "slug", "title", "section", "path"];
/// A pattern needs one of these to tell posts apart.
const UNIQUE_PLACEHOLDERS: [&str; 3] = ["slug", "title", "path"];

pub struct Permalink(String);

impl Permalink {
    pub fn parse(pattern: &str) -> Result<Self, Diagnostic> {
        let names: Vec<&str> = pattern
            .split(':')
            .skip(1)
            .map(|part| split_placeholder(part).0)
            .collect();
        if let Some(unknown) = names.iter().find(|name| !PLACEHOLDERS.contains(name)) {
            let reason = format!("has the unknown placeholder :{unknown}");
            return Err(invalid(pattern, &reason));
        }
        if !names.iter().any(|name| UNIQUE_PLACEHOLDERS.contains(name)) {
            return Err(invalid(pattern, "would give many posts one URL"));
        }
        if let Err(error) = Route::parse(&pattern.replace(':', "")) {
            return Err(invalid(pattern, &error.to_string()));
        }
        Ok(Self(pattern.to_owned()))
    }

    /// A post's path, or `None` if the pattern needs a date and there is none.
    pub fn fill(&self, folders: &[String], slug: &str, date: Option<PageDate>) -> Option<String> {
        let mut parts = self.0.split(':');
        let mut path = parts.next()?.to_owned();
        for (name, literal) in parts.map(split_placeholder) {
            let value = match name {
                "year" => format!("{:04}", date?.day.year()),
                "month" => format!("{:02}", date?.day.month()),
                "day" => format!("{:02}", date?.day.day()),
                "section" => folders.first().cloned().unwrap_or_default(),
                "path" => format!("{}/{slug}", folders.join("/")),
                _ => slug.to_owned(),
            };
            path += &value;
            path += literal;
        }
        Some(path)
    }
}

/// Splits what follows a colon into a placeholder's name and the literal text after it.
fn split_placeholder(text: &str) -> (&str, &str) {
    let end = text.find(|c: char| !c.is_ascii_alphabetic());
    text.split_at(end.unwrap_or(text.len()))
}

fn invalid(pattern: &str, reason: &str) -> Diagnostic {
    let placeholders = PLACEHOLDERS.join(", :");
    Diagnostic::error(format!(
        "the permalink pattern {} {reason}",
        quoted(pattern)
    ))
    .help(format!(
        "write it like \"/:year/:slug/\", using :{placeholders}"
    ))
}
