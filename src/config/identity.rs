//! Takes what the config leaves out from that of the generator which the Markdown was written for.

use jiff::tz::{TimeZone, offset};

use super::languages::LanguagesTable;
use super::site::SiteTable;
use crate::diagnostic::quoted;
use crate::generator::Identity;
use crate::text::{MAX_TEXT_CHARS, clean, language_tag};

/// Fills in the site's name, author and language where `site` lacks them, and says what it took.
pub fn complete(
    site: &mut SiteTable,
    languages: &LanguagesTable,
    identity: &Identity,
) -> Option<String> {
    let mut taken = Vec::new();
    for (label, stated, found) in [
        ("name", &mut site.name, &identity.name),
        ("author", &mut site.author, &identity.author),
    ] {
        if stated.is_none()
            && let Some(text) = found.as_deref().map(clean)
            && text.contains(char::is_alphanumeric)
            && text.len() <= MAX_TEXT_CHARS
        {
            taken.push(format!("{label} {}", quoted(&text)));
            *stated = Some(text);
        }
    }
    // Among listed languages, the site's own decides which pages have a prefix.
    if site.lang.is_none()
        && languages.is_empty()
        && let Some(tag) = identity.language.as_deref().and_then(language_tag)
    {
        taken.push(format!("language {tag}"));
        site.inferred_lang = Some(tag);
    }
    if taken.is_empty() {
        return None;
    }
    let file_name = &identity.file_name;
    Some(format!("Inferred from {file_name}: {}", taken.join(", ")))
}

/// A zone that is not known is taken to be the last on Earth, so that no post appears early.
pub fn time_zone(identity: Option<&Identity>) -> TimeZone {
    match identity.and_then(|identity| identity.time_zone.as_deref()) {
        Some(name) => TimeZone::get(name).unwrap_or(TimeZone::fixed(offset(-12))),
        None => TimeZone::UTC,
    }
}
