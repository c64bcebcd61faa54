//! Finds what a built page calls itself, less the site's name.

use super::survey::TITLE_KEYS;
use super::{Document, Survey};
use crate::html::Structured;
use crate::page::{MAX_TEXT_CHARS, Title, clean};

const SEPARATORS: [&str; 9] = [
    " | ", " - ", " – ", " — ", " · ", " • ", " :: ", " » ", " / ",
];
/// A title far past the limit is not searched.
const MAX_SPLIT_BYTES: usize = 4 * MAX_TEXT_CHARS;

/// Each way to cut a title in two at a separator.
pub fn splits(title: &str) -> impl Iterator<Item = (&str, &str)> {
    let separators = if title.len() <= MAX_SPLIT_BYTES {
        &SEPARATORS[..]
    } else {
        &[]
    };
    separators
        .iter()
        .flat_map(|separator| title.match_indices(separator))
        .map(|(at, separator)| (&title[..at], &title[at + separator.len()..]))
}

/// The order of trust is: `og:title`, the JSON-LD headline, the other title tags, and the heading.
/// A site-wide default comes last of all.
pub fn own_title(
    document: &Document,
    structured: &Structured,
    survey: &Survey,
    site_name: &str,
) -> Option<Title> {
    let head = &document.scan.head;
    let heading = document.scan.heading.as_ref();
    let is_home = document.route.is_home();
    let [open_graph_key, other_keys @ ..] = TITLE_KEYS;
    let mut stated: Vec<&str> = head.values(open_graph_key).collect();
    stated.extend(structured.about_page("headline"));
    stated.extend(other_keys.into_iter().flat_map(|key| head.values(key)));

    let Some(whole) = stated
        .iter()
        .find(|title| is_home || !survey.is_default(title))
    else {
        return heading
            .cloned()
            .or_else(|| stated.first().map(|title| Title::plain(title)));
    };
    let whole = clean(whole);
    let own = match without_site_name(&whole, survey, site_name) {
        // What follows the name on a home page is a slogan, which is no title on its own.
        _ if is_home && whole.starts_with(site_name) => &whole,
        "Home" if is_home => site_name,
        own => own,
    };

    // The heading is used where it agrees, because it knows which words are code. It also shows
    // where the title ends when what follows is not known as the site's name.
    if let Some(heading) = heading {
        let text = heading.text();
        let starts_the_title =
            own == whole && text != site_name && splits(own).any(|(start, _)| start == text);
        if text == own || starts_the_title {
            return Some(heading.clone());
        }
    }
    Some(Title::plain(own))
}

fn without_site_name<'a>(title: &'a str, survey: &Survey, site_name: &str) -> &'a str {
    let names = [
        Some(site_name),
        survey.title_affix.as_deref(),
        survey.name.as_deref(),
    ];
    let is_name = |part: &str| names.contains(&Some(part));
    if let Some((start, _)) = splits(title).find(|(_, end)| is_name(end)) {
        start
    } else if let Some((_, end)) = splits(title).find(|(start, _)| is_name(start)) {
        end
    } else {
        title
    }
}
