//! Tells apart dated posts of one name, such as each year's `YYYY-12-31-review.md`.

use std::collections::{HashMap, HashSet};

use super::address::segment;
use super::post_path::PostPath;
use crate::config::Config;
use crate::data::Value;
use crate::page::Page;
use crate::url::Route;

/// The positions of the posts that get their date back in their URL. Of those that would share one,
/// the oldest keeps it, so that a new post never moves a published one. `failed` has the names of
/// the posts that have errors.
pub fn displaced(pages: &[Page], failed: &[String], config: &Config) -> Vec<usize> {
    let mut by_route: HashMap<&Route, Vec<&Page>> = HashMap::new();
    for page in pages {
        by_route.entry(&page.route).or_default().push(page);
    }
    // A post that has an error keeps its page, and so its claim.
    let mut oldest_failed: HashMap<String, &str> = HashMap::new();
    for name in failed {
        let place = PostPath::of(name, &config.site);
        oldest_failed
            .entry(place.stem())
            .or_insert(place.date.unwrap_or_default());
    }

    let date_of = |page: &'_ Page| {
        PostPath::of(page.source_name(), &config.site)
            .date
            .map(str::to_owned)
    };
    let mut displaced = HashSet::new();
    for pages in by_route.values() {
        if pages.len() == 1 && oldest_failed.is_empty() {
            continue;
        }
        // A draft goes last, so that the preview has the URLs of a build.
        let first = pages
            .iter()
            .map(|page| (page.is_draft, date_of(page)))
            .min();
        for page in pages {
            let Some(date) = date_of(page) else { continue };
            let follows_failed = config.permalink.is_none()
                && oldest_failed
                    .get(&page.stem)
                    .is_some_and(|older| **older < *date);
            if follows_failed || first != Some((page.is_draft, Some(date.clone()))) {
                displaced.insert((page.stem.clone(), date));
            }
        }
    }
    // A translation follows its original, even if it has no namesake in its own language.
    let is_displaced = |page: &Page| {
        !displaced.is_empty()
            && date_of(page).is_some_and(|date| displaced.contains(&(page.stem.clone(), date)))
    };
    (0..pages.len())
        .filter(|&position| is_displaced(&pages[position]))
        .collect()
}

/// The route and the stem of such a post. `None` if it chose its own URL, in which case the clash
/// is for its author to settle.
pub fn dated(route: &Route, place: &PostPath, frontmatter: &Value) -> Option<(Route, String)> {
    let has_own_url = ["slug", "permalink", "url", "path"]
        .into_iter()
        .any(|key| frontmatter.find(key).next().is_some());
    let is_named_for_file = Route::parse(&segment(place.name)).ok()?.name() == route.name();
    if has_own_url || !is_named_for_file {
        return None;
    }
    let date = place.date?;
    let (folder, last) = route
        .as_str()
        .rsplit_once('/')
        .unwrap_or(("", route.as_str()));
    let route = Route::parse(&format!("{folder}/{date}-{last}")).ok()?;
    Some((route, format!("{}-{date}", place.stem())))
}
