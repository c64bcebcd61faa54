//! Finds the post or the file that a link means.

use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::assets::Assets;
use crate::page::{Asset, Page, SourceFile};
use crate::paths::{is_markdown, normalize, slashed};
use crate::url::Route;

/// What a body asks about the rest of the site. It need not be made again while all get the same
/// answers.
#[derive(Deserialize, Serialize)]
pub enum Lookup {
    PostAt(String),
    /// By its path, or else by its name.
    Post(String),
    FileAt(String),
    /// The same for a file.
    File(String),
}

#[derive(Hash)]
pub enum Target<'a> {
    Post(&'a Route),
    File(Asset),
}

/// All that a site's posts can link to.
pub struct Links<'a> {
    /// By the source's name without extension; a bundle also by its folder.
    by_path: HashMap<&'a str, &'a Route>,
    /// By the last part of that, in lower case. Each post comes with all of its path.
    by_name: HashMap<String, Vec<(&'a str, &'a Route)>>,
    assets: &'a Assets,
}

impl<'a> Links<'a> {
    pub fn new(pages: impl Iterator<Item = &'a Page>, assets: &'a Assets) -> Self {
        let mut by_path = HashMap::new();
        let mut by_name: HashMap<String, Vec<_>> = HashMap::new();
        for page in pages {
            let Some(source) = &page.source else {
                continue;
            };
            let stem = without_extension(&source.name);
            let without_index = stem
                .strip_suffix("/index")
                .or_else(|| stem.strip_suffix("/_index"))
                .unwrap_or(stem);
            // A file wins over a bundle of the same name.
            by_path.insert(stem, &page.route);
            by_path.entry(without_index).or_insert(&page.route);
            by_name
                .entry(folded(last_segment(without_index)))
                .or_default()
                .push((without_index, &page.route));
        }
        Self {
            by_path,
            by_name,
            assets,
        }
    }

    /// `from` is the post that asks.
    pub fn find(&self, lookup: &Lookup, from: &SourceFile) -> Option<Target<'a>> {
        match lookup {
            Lookup::PostAt(path) => self.post_at(path, from).map(Target::Post),
            Lookup::Post(name) => {
                let route = self.post_at(name, from).or_else(|| self.post_named(name));
                route.map(Target::Post)
            }
            Lookup::FileAt(url) => self.assets.find(url, &from.path).map(Target::File),
            Lookup::File(name) => self.assets.find_by_name(name, &from.path).map(Target::File),
        }
    }

    /// The post at `path` from the linking post's folder, or else from the content folder, which
    /// Zola writes as `@/`.
    fn post_at(&self, path: &str, linking: &SourceFile) -> Option<&'a Route> {
        let stem = post_stem(path);
        let folder = Path::new(&linking.name).parent()?;
        let beside = slashed(&normalize(&folder.join(stem)));
        let from_root = stem.trim_start_matches("@/").trim_start_matches('/');
        let route = self.by_path.get(beside.as_str());
        route.or_else(|| self.by_path.get(from_root)).copied()
    }

    /// The only post that has the file name in `path`, in whatever folder. Of several, it is the
    /// only one whose path ends with all of `path`.
    fn post_named(&self, path: &str) -> Option<&'a Route> {
        let wanted = folded(post_stem(path));
        let mut posts = self.by_name.get(last_segment(&wanted))?.clone();
        if posts.len() > 1 {
            posts.retain(|(path, _)| Path::new(&folded(path)).ends_with(&wanted));
        }
        match posts[..] {
            [(_, route)] => Some(route),
            _ => None,
        }
    }
}

/// A name as links are matched by it. macOS may store an accent apart from its letter.
fn folded(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}

fn post_stem(path: &str) -> &str {
    without_extension(path).trim_end_matches('/')
}

/// Only a Markdown file's extension goes, since a name such as `v1.2` has none.
fn without_extension(path: &str) -> &str {
    match path.rsplit_once('.') {
        Some((stem, _)) if is_markdown(Path::new(path)) => stem,
        _ => path,
    }
}

fn last_segment(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, last)| last)
}
