//! Takes what the config leaves out from that of the generator which the Markdown was written for.

use jiff::tz::{TimeZone, offset};

use super::languages::LanguagesTable;
use super::site::{Inferred, SiteTable};
use crate::diagnostic::quoted;
use crate::generator::Identity;
use crate::text::{MAX_TEXT_CHARS, clean, language_tag};

impl Inferred {
    pub fn of(identity: &Identity, site: &SiteTable, languages: &LanguagesTable) -> Self {
        let usable = |found: &Option<String>| {
            let text = clean(found.as_deref()?);
            (text.contains(char::is_alphanumeric) && text.len() <= MAX_TEXT_CHARS).then_some(text)
        };
        let lang = identity.language.as_deref().and_then(language_tag);
        Self {
            name: usable(&identity.name).filter(|_| site.name.is_none()),
            author: usable(&identity.author).filter(|_| site.author.is_none()),
            // Among listed languages, the site's own decides which pages have a prefix.
            lang: lang.filter(|_| site.lang.is_none() && languages.is_empty()),
        }
    }

    /// Says what was taken from the file with this name.
    pub fn note(&self, file_name: &str) -> Option<String> {
        let taken = [
            self.name
                .as_deref()
                .map(|it| format!("name {}", quoted(it))),
            (self.author.as_deref()).map(|it| format!("author {}", quoted(it))),
            self.lang.as_ref().map(|tag| format!("language {tag}")),
        ];
        let taken: Vec<String> = taken.into_iter().flatten().collect();
        (!taken.is_empty()).then(|| format!("Inferred from {file_name}: {}", taken.join(", ")))
    }
}

/// A zone that is not known is taken to be the last on Earth, so that no post appears early.
pub fn time_zone(identity: Option<&Identity>) -> TimeZone {
    match identity.and_then(|identity| identity.time_zone.as_deref()) {
        Some(name) => TimeZone::get(name).unwrap_or(TimeZone::fixed(offset(-12))),
        None => TimeZone::UTC,
    }
}
