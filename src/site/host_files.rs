//! The files that hosts read, and our rule in `_headers`.

use super::block::with_block;
use crate::url::SiteUrl;

pub const HEADERS: &str = "_headers";
pub const REDIRECTS: &str = "_redirects";
/// Without it, GitHub Pages runs Jekyll over a branch, and drops folders such as `_next`.
pub const NO_JEKYLL: &str = ".nojekyll";

/// A card's name is stable, so it is cached for a day rather than for ever.
const CARD_CACHE_CONTROL: &str = "public, max-age=86400, stale-while-revalidate=604800";

/// The path of each rule in either file.
pub fn rule_paths(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(rule_path)
}

pub(super) fn rule_path(line: &str) -> Option<&str> {
    let first_word = line.split_whitespace().next();
    first_word.filter(|word| word.starts_with('/') || word.starts_with("https://"))
}

pub fn headers(theirs: &str, site: &SiteUrl) -> String {
    let cards = site.rooted("og/*");
    // Cloudflare would join a second Cache-Control to the user's.
    if sets_cache_control(theirs, &cards) {
        return theirs.to_owned();
    }
    let rule = format!("{cards}\n  Cache-Control: {CARD_CACHE_CONTROL}\n");
    with_block(&rule, theirs, 0)
}

fn sets_cache_control(headers: &str, cards: &str) -> bool {
    let mut rule_covers_cards = false;
    for line in headers.lines() {
        if let Some(path) = rule_path(line) {
            rule_covers_cards = path
                .split_once('*')
                .is_some_and(|(start, end)| cards.starts_with(start) && ".png".ends_with(end));
        } else if rule_covers_cards
            && line
                .trim_start()
                .to_ascii_lowercase()
                .starts_with("cache-control")
        {
            return true;
        }
    }
    false
}
