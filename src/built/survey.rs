//! What can be learnt only by looking at all of a site's pages: its name, its URL, and its defaults.

use std::collections::{BTreeMap, HashMap, HashSet};

use url::Url;

use super::Built;
use crate::html::Structured;
use crate::page::{MAX_TEXT_CHARS, SiteUrl, clean, is_local};

const SEPARATORS: [&str; 9] = [
    " | ", " - ", " – ", " — ", " · ", " • ", " :: ", " » ", " / ",
];

/// The keys under which a page gives each thing that generators fill with a site-wide default.
pub const IMAGES: [&str; 5] = [
    "og:image",
    "og:image:url",
    "og:image:secure_url",
    "twitter:image",
    "twitter:image:src",
];
pub const TITLES: [&str; 3] = ["og:title", "twitter:title", "title"];
pub const DESCRIPTIONS: [&str; 3] = ["og:description", "description", "twitter:description"];

pub struct Survey {
    pub name: Option<String>,
    /// What titles end or start with, which may differ from the name.
    affix: Option<String>,
    pub url: Option<SiteUrl>,
    /// Values that so many pages share that they say nothing about any one.
    defaults: HashSet<String>,
    /// Whether the site's own links to `a.html` say so, rather than `a`.
    pub links_name_files: bool,
}

/// The most frequent value, with its count. Ties go to the first in order.
fn commonest<T: Ord>(values: impl Iterator<Item = T>) -> Option<(T, usize)> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts.into_iter().rev().max_by_key(|(_, count)| *count)
}

/// Each way to cut a title in two at a separator. One far past the limit is not searched.
pub fn halves(title: &str) -> impl Iterator<Item = (&str, &str)> {
    SEPARATORS
        .iter()
        .filter(|_| title.len() <= 4 * MAX_TEXT_CHARS)
        .flat_map(|mark| {
            title
                .match_indices(mark)
                .map(|(at, _)| (&title[..at], &title[at + mark.len()..]))
        })
}

impl Survey {
    pub fn of(pages: &[Built]) -> Self {
        let titles = || {
            pages
                .iter()
                .filter_map(|built| built.scan.head.first(&["title"]))
                .map(clean)
        };
        let home = pages.iter().find(|built| built.route.is_home());
        let home_title = home
            .and_then(|home| home.scan.head.first(&["title", "og:title"]))
            .map(clean);
        let distinct: HashSet<String> = titles().collect();
        let parts = distinct
            .iter()
            .flat_map(|title| halves(title).flat_map(|(start, end)| [(0, end), (1, start)]));
        let home_parts = home_title.iter().map(|title| (0, title.as_str())).chain(
            home_title
                .iter()
                .flat_map(|it| halves(it).map(|(start, _)| (0, start))),
        );
        let affix = commonest(parts.chain(home_parts))
            .filter(|(_, count)| *count >= 2 && 3 * count >= distinct.len());
        let affix = affix.map(|((_, affix), _)| affix.to_owned());
        let stated = commonest(
            pages
                .iter()
                .filter_map(|built| built.scan.head.first(&["og:site_name", "application-name"])),
        );
        let structured = home.and_then(|home| {
            Structured::parse(home.scan.head.values("ld+json"))
                .site_name()
                .map(clean)
        });
        let [with_extension, without] = [0, 1].map(|style| {
            pages
                .iter()
                .map(|built| built.link_styles[style])
                .sum::<usize>()
        });
        Self {
            name: stated
                .map(|(name, _)| clean(name))
                .or(structured)
                .or(affix.clone()),
            affix,
            url: commonest(pages.iter().filter_map(base_url))
                .and_then(|(url, _)| SiteUrl::parse(&url).ok()),
            defaults: defaults(pages),
            links_name_files: with_extension > without,
        }
    }

    pub fn is_default(&self, value: &str) -> bool {
        self.defaults.contains(value)
    }

    /// A title without the site's name at either end.
    pub fn own_part<'a>(&self, title: &'a str, site_name: &str) -> &'a str {
        let is_name = |part: &str| {
            part == site_name
                || [&self.affix, &self.name]
                    .iter()
                    .any(|name| name.as_deref() == Some(part))
        };
        let by_end = halves(title)
            .find(|(_, end)| is_name(end))
            .map(|(start, _)| start);
        by_end
            .or_else(|| {
                halves(title)
                    .find(|(start, _)| is_name(start))
                    .map(|(_, end)| end)
            })
            .unwrap_or(title)
    }
}

/// A page's canonical URL, less its own path.
fn base_url(built: &Built) -> Option<String> {
    let mut url = Url::parse(built.scan.head.first(&["canonical", "og:url"])?)
        .ok()
        .filter(|url| !is_local(url))?;
    let path = percent_encoding::percent_decode_str(url.path())
        .decode_utf8()
        .ok()?
        .into_owned();
    let base =
        crate::page::bare_path(&path).strip_suffix(crate::page::bare_path(built.route.as_str()))?;
    url.set_query(None);
    url.set_fragment(None);
    url.set_path(base.trim_end_matches('/'));
    (base.is_empty() || base.ends_with('/') || built.route.is_home()).then(|| url.into())
}

fn defaults(pages: &[Built]) -> HashSet<String> {
    // Counted within a language, because translations of one post share its image.
    let mut counts: HashMap<(&str, Option<&str>), (usize, bool)> = HashMap::new();
    for built in pages {
        let keys = IMAGES.iter().chain(&TITLES).chain(&DESCRIPTIONS);
        for value in keys
            .flat_map(|key| built.scan.head.values(key))
            .collect::<HashSet<_>>()
        {
            let (count, on_home) = counts
                .entry((value, built.scan.lang.as_deref()))
                .or_default();
            (*count, *on_home) = (*count + 1, *on_home || built.route.is_home());
        }
    }
    let is_many = |count: usize, on_home: bool| {
        count >= 10
            || count >= 3 && 4 * count >= pages.len()
            || count >= 2 && (on_home || count == pages.len())
    };
    counts
        .into_iter()
        .filter(|(_, (count, on_home))| is_many(*count, *on_home))
        .map(|((value, _), _)| value.to_owned())
        .collect()
}
