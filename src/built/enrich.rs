//! Pairs posts with the built pages that were made from them.

use std::collections::HashMap;

use super::describe::own_title;
use super::{Built, Survey};
use crate::Diagnostic;
use crate::html::Structured;
use crate::page::{Page, bare_path};

/// The post for each page, if it has one. A pair is made only where neither side has another candidate.
pub fn enrich(
    pages: &[Built],
    posts: Vec<Page>,
    survey: &Survey,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<Option<Page>> {
    if posts.is_empty() {
        return vec![None; pages.len()];
    }
    let title = |built: &Built| {
        let title = own_title(
            built,
            &Structured::parse(built.scan.head.values("ld+json")),
            survey,
            "",
        );
        title
            .map(|title| title.text().to_owned())
            .unwrap_or_default()
    };
    // Generators differ in the punctuation that they keep in a slug, and in the quotes that they set in a title.
    let letters = |text: &str| {
        text.chars()
            .filter(|c| c.is_alphanumeric())
            .flat_map(char::to_lowercase)
            .collect::<String>()
    };
    let keys = |route: &crate::page::Route, title: &str| {
        let (slug, title) = (letters(route.name()), letters(title));
        [
            format!("/{}", bare_path(route.as_str()).to_lowercase()),
            format!("{slug} {title}"),
            slug,
            title,
        ]
    };
    let page_keys: Vec<_> = pages
        .iter()
        .map(|built| keys(&built.route, &title(built)))
        .collect();
    let post_keys: Vec<_> = posts
        .iter()
        .map(|post| keys(&post.route, post.title.text()))
        .collect();

    let mut posts: Vec<Option<Page>> = posts.into_iter().map(Some).collect();
    let mut paired: Vec<Option<Page>> = vec![None; pages.len()];
    for rule in 0..4 {
        let mut candidates: HashMap<&str, [Vec<usize>; 2]> = HashMap::new();
        for page in (0..pages.len()).filter(|&page| paired[page].is_none()) {
            candidates.entry(&page_keys[page][rule]).or_default()[0].push(page);
        }
        for post in (0..posts.len()).filter(|&post| posts[post].is_some()) {
            candidates.entry(&post_keys[post][rule]).or_default()[1].push(post);
        }
        for (key, [page, post]) in candidates {
            if let ([page], [post], false) = (&page[..], &post[..], key.is_empty()) {
                paired[*page] = posts[*post].take();
            }
        }
    }
    for post in posts.into_iter().flatten() {
        let warning = Diagnostic::warning(
            "no one built page has this post's URL, slug or title, so its frontmatter is not used",
        );
        warnings.push(
            post.blame(
                warning
                    .help("set `permalink` in the config to the generator's URL pattern")
                    .topic("unmatched"),
            ),
        );
    }
    paired
}
