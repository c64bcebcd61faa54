//! Recognises the pages that serve a site but that nobody shares: search, indexes, print versions,
//! source listings and empty shells.

use super::Document;
use crate::page::says_noindex;

/// The names of the indexes that Sphinx makes.
const INDEX_NAMES: [&str; 4] = ["genindex", "genindex-all", "modindex", "py-modindex"];
const SEARCH_NAMES: [&str; 3] = ["search", "search-results", "searchresults"];

pub fn is_utility(document: &Document) -> bool {
    if document.route.is_home() || !document.scan.overrides.is_empty() {
        return false;
    }
    let path = document.stem();
    let name = path.rsplit('/').next().unwrap_or(path);
    INDEX_NAMES.contains(&name)
        || (SEARCH_NAMES.contains(&name) && is_search_form(document, path))
        || (matches!(path, "offline" | "toc") && document.reading.paragraphs.is_empty())
        || is_print_version(document, name)
        || is_source_listing(document, path)
        || is_rustdoc_chrome(document, path)
        || is_empty_shell(document)
}

/// A page about searching has prose. A form has at most a hint, or a plea for JavaScript.
fn is_search_form(document: &Document, path: &str) -> bool {
    let paragraphs = &document.reading.paragraphs;
    let mentions = |text: &str, word: &str| text.to_lowercase().contains(word);
    let is_hint = |text: &String| mentions(text, "search") || mentions(text, "result");
    match paragraphs.first() {
        None => true,
        Some(first) if mentions(first, "javascript") => paragraphs.len() <= 2,
        // Deeper in a site, the name is more likely that of a feature.
        Some(_) => !path.contains('/') && paragraphs.len() <= 2 && paragraphs.iter().all(is_hint),
    }
}

/// A whole book on one page. An article about `print` is open to search engines.
fn is_print_version(document: &Document, name: &str) -> bool {
    let head = &document.scan.head;
    let is_hidden = head.values("robots").any(says_noindex);
    (name == "print" && is_hidden) || matches!(name, "_print" | "print_page")
}

/// Sphinx keeps these in `_modules`. Others name them after the file, as in `src/lib.rs.html`.
fn is_source_listing(document: &Document, path: &str) -> bool {
    let mut folders = path.split('/');
    let name = folders.next_back().unwrap_or(path);
    let has_extension = name
        .rsplit_once('.')
        .is_some_and(|(_, end)| end.starts_with(char::is_alphabetic));
    let is_named_after_a_file = has_extension && folders.any(|folder| folder == "src");
    path.split('/').any(|folder| folder == "_modules")
        || (is_named_after_a_file && document.reading.paragraphs.is_empty())
}

fn is_rustdoc_chrome(document: &Document, path: &str) -> bool {
    let generator = document.scan.head.first(&["generator"]);
    generator == Some("rustdoc") && matches!(path, "help" | "settings")
}

/// A page with no words: a script either fills it or sends the reader on.
fn is_empty_shell(document: &Document) -> bool {
    let scan = &document.scan;
    let has_title = scan.head.first(&["title", "og:title"]).is_some();
    let has_content = scan.headings > 0 || !document.reading.paragraphs.is_empty();
    !has_content && (scan.has_script_redirect || (!has_title && !document.has_text))
}
