//! The path of a URL, in its several spellings.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// Everything but the slash and RFC 3986's unreserved characters.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// The folder, with no final slash, if `path` is that of its `index.html`.
pub(super) fn folder_of_index(path: &str) -> Option<&str> {
    path.strip_suffix("index.html")
        .filter(|folder| folder.is_empty() || folder.ends_with('/'))
        .map(|folder| folder.trim_end_matches('/'))
}

/// A path without the `index.html`, `.html` or slash that it may end in.
pub fn bare_path(path: &str) -> &str {
    folder_of_index(path)
        .or(path.strip_suffix(".html"))
        .unwrap_or(path)
        .trim_end_matches('/')
}

pub fn encode_path(path: &str) -> String {
    utf8_percent_encode(path, ESCAPED).to_string()
}

pub fn decode_path(path: &str) -> String {
    percent_decode_str(path).decode_utf8_lossy().into_owned()
}
