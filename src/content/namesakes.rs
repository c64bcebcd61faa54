//! Tells apart dated posts of one name, such as each year's `YYYY-12-31-review.md`.

use std::collections::{HashMap, HashSet};

use super::Content;
use super::address::segment;
use super::post_path::PostPath;
use crate::config::Config;
use crate::page::Page;
use crate::url::Route;

impl Content {
    /// Of the posts that would share a URL, the oldest keeps it, so that a new post never moves a
    /// published one. The others get their date back.
    pub(super) fn part_namesakes(&mut self, config: &Config) {
        let displaced = self.displaced(config);
        if displaced.is_empty() {
            return;
        }
        for page in &mut self.pages {
            let place = PostPath::of(page.source_name(), &config.site);
            // A translation follows its original, even if it has no namesake in its own language.
            if let Some(date) = place.date
                && displaced.contains(&(page.stem.clone(), date.to_owned()))
                && let Some(route) = dated_route(page, &place, date)
            {
                let stem = format!("{}-{date}", page.stem);
                page.route = route;
                page.stem = stem;
            }
        }
    }

    /// The stem and the date of each post that must give way.
    fn displaced(&self, config: &Config) -> HashSet<(String, String)> {
        let mut by_route: HashMap<&Route, Vec<&Page>> = HashMap::new();
        for page in &self.pages {
            by_route.entry(&page.route).or_default().push(page);
        }
        // A post that has an error keeps its page, and so its claim.
        let mut oldest_failed: HashMap<String, &str> = HashMap::new();
        for name in &self.failed {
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
        displaced
    }
}

/// `None` if the post chose its own URL, in which case the clash is for its author to settle.
fn dated_route(page: &Page, place: &PostPath, date: &str) -> Option<Route> {
    let has_own_url = ["slug", "permalink", "url", "path"]
        .into_iter()
        .any(|key| page.extra.find(key).next().is_some());
    let is_named_for_file = Route::parse(&segment(place.name)).ok()?.name() == page.route.name();
    if has_own_url || !is_named_for_file {
        return None;
    }
    let path = page.route.as_str();
    let (folder, last) = path.rsplit_once('/').unwrap_or(("", path));
    Route::parse(&format!("{folder}/{date}-{last}")).ok()
}
