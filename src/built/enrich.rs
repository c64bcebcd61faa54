//! Pairs posts with the built pages that were made from them.

use std::collections::HashMap;

use super::title::own_title;
use super::{Document, Survey};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::page::Page;
use crate::text::letters;
use crate::url::{Route, bare_path};

const SIGNS: usize = 5;

/// A post or a page that has no partner yet.
struct Unpaired<T> {
    item: T,
    /// What it is compared by, from the surest sign to the weakest.
    keys: [String; SIGNS],
}

impl<T> Unpaired<T> {
    fn new(item: T, route: &Route, title: &str) -> Self {
        let path = bare_path(route.as_str());
        let (slug, title) = (letters(route.name()), letters(title));
        let rooted = format!("/{}", path.to_lowercase());
        let both = format!("{slug} {title}");
        let keys = [rooted, unnumbered(path), both, slug, title];
        Self { item, keys }
    }
}

/// The post for each document that has one, by the document's name. A pair is made only where
/// neither side has another candidate.
pub fn pair_posts<'d, 'p>(
    documents: &'d [Document],
    posts: &'p [Page],
    survey: &Survey,
    diagnostics: &Diagnostics,
) -> HashMap<&'d str, &'p Page> {
    let mut pairs = HashMap::new();
    if posts.is_empty() {
        return pairs;
    }
    let mut pages: Vec<Unpaired<&str>> = documents
        .iter()
        .map(|page| unpaired_page(page, survey))
        .collect();
    let mut posts: Vec<Unpaired<&Page>> = posts
        .iter()
        .map(|post| Unpaired::new(post, &post.route, post.title.text()))
        .collect();

    for sign in 0..SIGNS {
        let lone_pages = lone_items(&pages, sign);
        let lone_posts = lone_items(&posts, sign);
        for (key, &name) in &lone_pages {
            if let Some(&post) = lone_posts.get(key) {
                pairs.insert(name, post);
            }
        }
        let is_paired = |key: &String| lone_pages.contains_key(key) && lone_posts.contains_key(key);
        pages.retain(|page| !is_paired(&page.keys[sign]));
        posts.retain(|post| !is_paired(&post.keys[sign]));
    }

    for post in posts {
        let message =
            "no one built page has this post's URL, slug or title, so its frontmatter is not used";
        let warning = Diagnostic::warning(message)
            .help("set `permalink` in the config to the generator's URL pattern")
            .topic("unmatched");
        diagnostics.push(post.item.locate(warning));
    }
    pairs
}

fn unpaired_page<'a>(document: &'a Document, survey: &Survey) -> Unpaired<&'a str> {
    let title =
        own_title(document, &document.scan.head.structured(), survey, "").unwrap_or_default();
    Unpaired::new(&document.source.name, &document.route, title.text())
}

/// The items whose key no other has.
fn lone_items<T: Copy>(candidates: &[Unpaired<T>], sign: usize) -> HashMap<String, T> {
    let mut by_key: HashMap<String, Vec<T>> = HashMap::new();
    for candidate in candidates {
        by_key
            .entry(candidate.keys[sign].clone())
            .or_default()
            .push(candidate.item);
    }
    by_key
        .into_iter()
        .filter(|(key, items)| !key.is_empty() && items.len() == 1)
        .map(|(key, items)| (key, items[0]))
        .collect()
}

/// A path without the numbers that only set an order, as in `01-kilns/02-setup`.
fn unnumbered(path: &str) -> String {
    let segments = path.split('/').map(|segment| {
        let rest = segment.trim_start_matches(|c: char| c.is_ascii_digit());
        letters(rest.strip_prefix(['-', '_', '.']).unwrap_or(segment))
    });
    segments.collect::<Vec<_>>().join("/")
}
