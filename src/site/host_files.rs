//! `_headers` and `_redirects`, which Cloudflare Pages and Netlify read: our rules, merged with the user's.

use crate::page::SiteUrl;

pub const HEADERS: &str = "_headers";
pub const REDIRECTS: &str = "_redirects";
/// Without it, GitHub Pages runs Jekyll over a branch, and drops folders such as `_next`.
pub const NO_JEKYLL: &str = ".nojekyll";

const START: &str = "# ogbuild:start\n";
const END: &str = "# ogbuild:end\n";

/// The path of each rule in either file.
pub fn rule_paths(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .filter_map(|line| line.split_whitespace().next())
        .filter(|word| word.starts_with('/') || word.starts_with("https://"))
}

/// The user's part of a file.
pub fn without_ours(text: &str) -> String {
    let parts = text
        .split_once(START)
        .and_then(|(before, rest)| Some([before, rest.split_once(END)?.1]));
    parts.map_or_else(|| text.to_owned(), |parts| parts.concat())
}

/// Ours go first, since the first redirect that matches wins and the user's may end in a catch-all.
fn merged(ours: &str, theirs: &str) -> String {
    let rest = theirs.trim_start_matches('\u{feff}');
    let mark = &theirs[..theirs.len() - rest.len()];
    if ours.is_empty() {
        theirs.to_owned()
    } else {
        format!("{mark}{START}{ours}{END}{rest}")
    }
}

/// A card's name is stable, so it is cached for a day rather than for ever.
pub fn headers(theirs: &str, site: &SiteUrl) -> String {
    let cards = site.rooted("og/*");
    let (mut path, mut is_covered) = ("", false);
    for line in theirs.lines() {
        path = rule_paths(line).next().unwrap_or(path);
        let reaches = path
            .split_once('*')
            .is_some_and(|(start, end)| cards.starts_with(start) && ".png".ends_with(end));
        // Cloudflare would join a second Cache-Control to the user's.
        is_covered |= reaches
            && line
                .trim_start()
                .to_ascii_lowercase()
                .starts_with("cache-control");
    }
    let rule =
        format!("{cards}\n  Cache-Control: public, max-age=86400, stale-while-revalidate=604800\n");
    merged(if is_covered { "" } else { &rule }, theirs)
}

/// `rules` go from a path to a path or URL. The user's own rule for a path is left to win.
pub fn redirects(theirs: &str, rules: &[(String, String)]) -> String {
    let taken: std::collections::HashSet<&str> = rule_paths(theirs).collect();
    let lines = rules
        .iter()
        .filter(|(from, _)| !taken.contains(from.as_str()))
        .map(|(from, to)| format!("{from} {to} 301\n"));
    merged(&lines.collect::<String>(), theirs)
}
