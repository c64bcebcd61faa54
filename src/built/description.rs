//! Judges the descriptions that a built page states for itself.

use super::Document;
use crate::text::prose::{is_markup, is_notice};
use crate::text::{letters, word_count};

/// A longer heading is a subtitle, which describes the page well.
const MAX_HEADING_WORDS: u32 = 5;

/// Whether a generator filled the tag with something else for want of a description: the site's
/// name, a heading, markup, a notice, or the page's first characters with the headings run in.
pub fn is_junk(stated: &str, document: &Document, title: &str, site_name: &str) -> bool {
    let text = letters(stated);
    let reading = &document.reading;
    let is_heading = |heading: &String| letters(heading) == text;
    is_markup(stated)
        || is_notice(stated)
        || text == letters(site_name)
        || letters(title).contains(&text)
        || is_label(stated)
        || document
            .scan
            .head
            .values("title")
            .any(|whole| text == letters(whole))
        || (word_count(stated) <= MAX_HEADING_WORDS && reading.subheadings.iter().any(is_heading))
        || has_run_in_heading(&text, document)
        || runs_on_into_heading(&text, document)
}

/// Such as "Contents:".
fn is_label(text: &str) -> bool {
    word_count(text) <= 2 && text.trim_end().ends_with([':', '：'])
}

/// Whether `text`, in letters only, is the page's opening with the next heading straight after it.
fn runs_on_into_heading(text: &str, document: &Document) -> bool {
    let reading = &document.reading;
    let (Some(opening), Some(heading)) = (reading.paragraphs.first(), reading.subheadings.first())
    else {
        return false;
    };
    text.starts_with(&(letters(opening) + &letters(heading)))
}

/// Whether `text`, in letters only, is a heading of the page with a paragraph straight after it.
fn has_run_in_heading(text: &str, document: &Document) -> bool {
    /// This much of a paragraph is no coincidence.
    const MATCHED_CHARS: usize = 12;
    let reading = &document.reading;
    let title = reading.heading.iter().map(|heading| heading.text());
    let mut rest = text;
    for heading in title.chain(reading.subheadings.iter().map(String::as_str)) {
        rest = rest.strip_prefix(&letters(heading)).unwrap_or(rest);
    }
    let starts_the_rest = |paragraph: &String| {
        let start: String = letters(paragraph).chars().take(MATCHED_CHARS).collect();
        rest.starts_with(&start)
    };
    rest.len() < text.len() && reading.paragraphs.iter().any(starts_the_rest)
}
