//! Reads the `robots` key of a post's frontmatter.

use super::fields::FieldReader;
use crate::data::Entry;
use crate::text::{directives, says_noindex};

#[derive(Default)]
pub struct Robots {
    /// The directives other than those about indexing.
    pub directives: Vec<String>,
    pub is_noindex: bool,
}

impl Robots {
    /// The directives may be a string, a list of strings, or a map as Next.js has them.
    pub fn read(fields: &FieldReader) -> Self {
        let Some(entry) = fields.entry("robots") else {
            return Self::default();
        };
        let texts = entry.value.texts();
        let in_map = entry.value.entries().iter().filter_map(directive_of_entry);
        let mut all: Vec<String> = texts.flat_map(directives).chain(in_map).collect();

        let is_noindex = all.iter().any(|directive| says_noindex(directive));
        all.retain(|word| !matches!(word.as_str(), "index" | "noindex" | "true" | "false"));
        Self {
            directives: all,
            is_noindex,
        }
    }
}

/// `follow: false` is `nofollow`, and `max-snippet: 50` is `max-snippet:50`.
fn directive_of_entry(entry: &Entry) -> Option<String> {
    let key = entry.key.to_lowercase();
    // The 0 or 1 of a limit is a number, though it would also pass for a boolean.
    let switch = if key.starts_with("max") {
        None
    } else {
        entry.value.as_bool()
    };
    match switch {
        Some(true) => Some(key),
        Some(false) if key.starts_with("no") => None,
        Some(false) => Some(format!("no{key}")),
        None => Some(format!("{key}:{}", entry.value.as_text()?)),
    }
}
