//! Recognises the pages that serve a site but that nobody shares: search, indexes, print versions,
//! source listings, empty shells and the demos of a library that it uses.

use super::Document;
use crate::text::{Title, letters, says_noindex};

/// The names of the indexes that Sphinx makes.
const INDEX_NAMES: [&str; 4] = ["genindex", "genindex-all", "modindex", "py-modindex"];
/// What a search page is called, in its path or its heading. Only the letters are compared.
const SEARCH_NAMES: [&str; 16] = [
    "search",
    "searchresults",
    "suche",
    "recherche",
    "buscar",
    "búsqueda",
    "cerca",
    "pesquisa",
    "zoeken",
    "поиск",
    "搜索",
    "搜尋",
    "検索",
    "검색",
    "جستجو",
    "بحث",
];
const NOT_FOUND_HEADINGS: [&str; 3] = ["nothingfound", "pagenotfound", "404pagenotfound"];
/// Where a JavaScript library keeps pages of its own.
const LIBRARY_FOLDERS: [&str; 6] = ["demo", "demos", "examples", "plugin", "test", "tests"];

/// `has_file` tells whether the site has a file of some name.
pub fn is_utility(document: &Document, has_file: impl Fn(&str) -> bool) -> bool {
    if document.route.is_home() || !document.scan.overrides.is_empty() {
        return false;
    }
    let path = document.stem();
    let name = path.rsplit('/').next().unwrap_or(path);
    let heading = document.reading.heading.as_ref();
    let heading = letters(heading.map_or("", Title::text));
    let is_called_search =
        SEARCH_NAMES.contains(&&*letters(name)) || SEARCH_NAMES.contains(&&*heading);
    INDEX_NAMES.contains(&name)
        || (is_called_search && is_search_form(document, path))
        || (NOT_FOUND_HEADINGS.contains(&&*heading) && document.reading.paragraphs.len() <= 1)
        || is_part_of_a_library(document, has_file)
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

/// A library that was copied into the site brings its demos and tests along.
fn is_part_of_a_library(document: &Document, has_file: impl Fn(&str) -> bool) -> bool {
    // The site's own generator leaves such tags, or a menu.
    let has_own_tags = document
        .scan
        .head
        .first(&["canonical", "generator", "og:title"])
        .is_some();
    if has_own_tags || document.reading.has_large_menu {
        return false;
    }
    let path = document.stem();
    path.match_indices('/').any(|(at, _)| {
        let library = &path[..at];
        let folder = path[at + 1..].split('/').next().unwrap_or_default();
        let is_package = || {
            has_file(&format!("{library}/package.json"))
                || (library.starts_with("js/") && library.ends_with(".js"))
        };
        library.ends_with("bower_components") || (LIBRARY_FOLDERS.contains(&folder) && is_package())
    })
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
    !has_content && (scan.has_script_redirect || (!has_title && !scan.has_text))
}
