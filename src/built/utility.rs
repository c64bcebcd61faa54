//! Recognises the pages that serve a site but that nobody shares: search, indexes, print versions,
//! source listings and empty shells.

use super::Document;
use crate::page::says_noindex;

/// The names that generators give to such pages. An article may have one too, but it has prose.
const UTILITY_NAMES: [&str; 9] = [
    "genindex",
    "genindex-all",
    "modindex",
    "offline",
    "py-modindex",
    "search",
    "search-results",
    "searchresults",
    "toc",
];

pub fn is_utility(document: &Document) -> bool {
    if document.route.is_home() || !document.scan.overrides.is_empty() {
        return false;
    }
    let path = document.stem();
    let name = path.rsplit('/').next().unwrap_or(path);
    is_search_or_index(document, name)
        || is_print_version(document, name)
        || is_source_listing(document, path)
        || is_rustdoc_chrome(document, path)
        || is_empty_shell(document)
}

fn is_search_or_index(document: &Document, name: &str) -> bool {
    // A search page has at most a hint on how to search, or a plea for JavaScript.
    let is_about_searching = |text: &String| {
        let text = text.to_lowercase();
        ["search", "result", "javascript"]
            .iter()
            .any(|word| text.contains(word))
    };
    let reading = &document.reading;
    UTILITY_NAMES.contains(&name)
        && reading.paragraphs.len() <= 2
        && reading.paragraphs.iter().all(is_about_searching)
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
    let is_named_after_a_file = name.contains('.') && folders.any(|folder| folder == "src");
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
