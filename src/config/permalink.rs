//! URL patterns such as `/:year/:month/:slug/`.

use crate::diagnostic::{Diagnostic, quoted};
use crate::text::{PageDate, slug};
use crate::url::Route;

/// The placeholders that messages suggest.
const PLACEHOLDERS: [&str; 8] = [
    "year",
    "month",
    "day",
    "slug",
    "title",
    "section",
    "path",
    "categories",
];
/// The rest of those that a pattern copied from Jekyll may have.
const JEKYLL_PLACEHOLDERS: [&str; 7] = [
    "slugified_categories",
    "name",
    "output_ext",
    "short_year",
    "i_month",
    "i_day",
    "y_day",
];
/// A pattern needs one of these to tell posts apart.
const UNIQUE_PLACEHOLDERS: [&str; 4] = ["slug", "title", "name", "path"];

pub struct Permalink(String);

/// What a pattern is filled in with.
pub struct PermalinkParts {
    pub folders: Vec<String>,
    pub slug: String,
    pub date: Option<PageDate>,
    pub categories: Vec<String>,
}

impl Permalink {
    pub fn parse(pattern: &str) -> Result<Self, Diagnostic> {
        let names: Vec<&str> = pattern
            .split(':')
            .skip(1)
            .map(|part| split_placeholder(part).0)
            .collect();
        let is_known =
            |name: &str| PLACEHOLDERS.contains(&name) || JEKYLL_PLACEHOLDERS.contains(&name);
        if let Some(unknown) = names.iter().find(|name| !is_known(name)) {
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
    pub fn fill(&self, parts: &PermalinkParts) -> Option<String> {
        let mut pieces = self.0.split(':');
        let mut path = pieces.next()?.to_owned();
        for (name, literal) in pieces.map(split_placeholder) {
            path += &parts.value(name)?;
            path += literal;
        }
        Some(path)
    }
}

impl PermalinkParts {
    /// The path that a post has with no pattern.
    pub fn default_path(&self) -> String {
        format!("{}/{}", self.folders.join("/"), self.slug)
    }

    fn value(&self, placeholder: &str) -> Option<String> {
        let day = self.date.map(|date| date.day);
        Some(match placeholder {
            "year" => format!("{:04}", day?.year()),
            "short_year" => format!("{:02}", day?.year() % 100),
            "month" => format!("{:02}", day?.month()),
            "i_month" => day?.month().to_string(),
            "day" => format!("{:02}", day?.day()),
            "i_day" => day?.day().to_string(),
            "y_day" => format!("{:03}", day?.day_of_year()),
            "section" => self.folders.first().cloned().unwrap_or_default(),
            "path" => self.default_path(),
            "categories" => self.categories.join("/"),
            "slugified_categories" => {
                let slugs: Vec<String> = self.categories.iter().map(|name| slug(name)).collect();
                slugs.join("/")
            }
            "output_ext" => ".html".to_owned(),
            _ => self.slug.clone(),
        })
    }
}

/// Splits what follows a colon into a placeholder's name and the literal text after it.
fn split_placeholder(text: &str) -> (&str, &str) {
    let letters = text.find(|c: char| !c.is_ascii_alphabetic());
    let letters = letters.unwrap_or(text.len());
    // An underscore may be part of a name, or the text after one as in `:year_:slug`.
    let longer = JEKYLL_PLACEHOLDERS
        .iter()
        .find(|name| text.starts_with(**name));
    text.split_at(longer.map_or(letters, |name| name.len().max(letters)))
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
