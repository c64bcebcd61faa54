//! Our block in `_headers` and `_redirects`, which Cloudflare Pages and Netlify read.

use std::collections::HashSet;

use crate::config::Redirect;
use crate::page::SiteUrl;

pub const HEADERS: &str = "_headers";
pub const REDIRECTS: &str = "_redirects";
/// Without it, GitHub Pages runs Jekyll over a branch, and drops folders such as `_next`.
pub const NO_JEKYLL: &str = ".nojekyll";

const BLOCK_START: &str = "# ogbuild:start\n";
const BLOCK_END: &str = "# ogbuild:end\n";
/// A card's name is stable, so it is cached for a day rather than for ever.
const CARD_CACHE_CONTROL: &str = "public, max-age=86400, stale-while-revalidate=604800";

/// The path of each rule in either file.
pub fn rule_paths(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(rule_path)
}

fn rule_path(line: &str) -> Option<&str> {
    let first_word = line.split_whitespace().next();
    first_word.filter(|word| word.starts_with('/') || word.starts_with("https://"))
}

/// The user's part of a file.
pub fn without_block(text: &str) -> String {
    if let Some((before, rest)) = text.split_once(BLOCK_START)
        && let Some((_, after)) = rest.split_once(BLOCK_END)
    {
        return format!("{before}{after}");
    }
    text.to_owned()
}

/// Our block goes first, since the first redirect that matches wins and the user's may end in a
/// catch-all.
fn with_block(block: &str, theirs: &str) -> String {
    if block.is_empty() {
        return theirs.to_owned();
    }
    let rest = theirs.trim_start_matches('\u{feff}');
    let bom = &theirs[..theirs.len() - rest.len()];
    format!("{bom}{BLOCK_START}{block}{BLOCK_END}{rest}")
}

pub fn headers(theirs: &str, site: &SiteUrl) -> String {
    let cards = site.rooted("og/*");
    // Cloudflare would join a second Cache-Control to the user's.
    if sets_cache_control(theirs, &cards) {
        return theirs.to_owned();
    }
    with_block(
        &format!("{cards}\n  Cache-Control: {CARD_CACHE_CONTROL}\n"),
        theirs,
    )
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

/// The user's own rule for a path is left to win.
pub fn redirects<'a>(
    theirs: &str,
    rules: impl Iterator<Item = &'a Redirect>,
    site: &SiteUrl,
) -> String {
    let taken: HashSet<&str> = rule_paths(theirs).collect();
    let mut block = String::new();
    for rule in rules {
        let from = under_base_path(&rule.from, site);
        if !taken.contains(from.as_str()) {
            block += &format!("{from} {} 301\n", under_base_path(&rule.to, site));
        }
    }
    with_block(&block, theirs)
}

fn under_base_path(path_or_url: &str, site: &SiteUrl) -> String {
    if path_or_url.starts_with('/') {
        site.rooted(path_or_url)
    } else {
        path_or_url.to_owned()
    }
}
