//! What a built page links to, and which parts of it can be linked to.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::url::without_query;

/// What a URL's fragment can name in a page, as sorted hashes.
#[derive(Default, Deserialize, Serialize)]
pub struct Ids(Box<[u64]>);

impl Ids {
    pub(super) fn new(ids: &[String]) -> Self {
        let mut hashes: Box<[u64]> = ids.iter().map(|id| xxh3_64(id.as_bytes())).collect();
        hashes.sort_unstable();
        Self(hashes)
    }

    pub fn contains(&self, id: &str) -> bool {
        self.0.binary_search(&xxh3_64(id.as_bytes())).is_ok()
    }
}

/// How many of a page's links to others say `.html`, and how many have no extension.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub struct LinkStyles {
    pub with_extension: usize,
    pub without_extension: usize,
}

impl LinkStyles {
    pub(super) fn count(&mut self, href: &str) {
        let name = without_query(href).rsplit('/').next().unwrap_or_default();
        // Links to other sites and to folders say nothing of how this one names its files.
        if name.is_empty() || name == "index.html" || href.contains(':') {
            return;
        }
        if name.ends_with(".html") {
            self.with_extension += 1;
        } else if !name.contains('.') {
            self.without_extension += 1;
        }
    }
}
