//! Tells a list of other pages from a page with content of its own, and finds its entries.

use super::outline::{Block, Content};

const TAXONOMY_FOLDERS: [&str; 6] = ["author", "authors", "categories", "category", "tag", "tags"];
/// An `<article>` with more prose than this is no teaser for another page.
const MAX_TEASER_PARAGRAPHS: usize = 2;

/// What a page's path says that it is.
#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    Home,
    Listing,
    Content,
}

impl Expected {
    pub fn of(path: &str, blocks: &[Block]) -> Self {
        if path.is_empty() {
            Self::Home
        } else if is_listing_path(path) && !is_one_post(blocks) {
            Self::Listing
        } else {
            Self::Content
        }
    }
}

/// Whether the page is one dated article, which holds the page's only `<h1>`.
fn is_one_post(blocks: &[Block]) -> bool {
    let mut parts = blocks.split(|block| matches!(block.content, Content::Article));
    let (Some(before), Some(article), None) = (parts.next(), parts.next(), parts.next()) else {
        return false;
    };
    !before.iter().any(Block::is_plain_h1)
        && article.iter().any(Block::is_plain_h1)
        && distinct_dates(article) == 1
}

/// Whether a path such as `tags/rust`, `page/2` or `archives/2021/05` is that of a listing.
fn is_listing_path(path: &str) -> bool {
    let segments: Vec<&str> = path.split('/').collect();
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    let is_year = |text: &str| {
        text.parse()
            .is_ok_and(|year: u32| (1990..2100).contains(&year))
    };
    match segments[..] {
        [.., "archive" | "archives"] => true,
        [.., "page", number] if is_number(number) => true,
        [.., "archive" | "archives", year] => is_year(year),
        [.., year, month] if is_year(year) && month.len() == 2 && is_number(month) => true,
        [.., "categories", _, _] => true,
        [.., folder, _] if TAXONOMY_FOLDERS.contains(&folder) => true,
        [.., name] => {
            TAXONOMY_FOLDERS.contains(&name) || name.strip_prefix("index").is_some_and(is_number)
        }
        [] => false,
    }
}

/// The blocks in which the page's title can be. In a listing, a heading after a date is a post's.
pub fn possible_titles(blocks: &[Block], expected: Expected) -> &[Block] {
    let is_date = |block: &Block| matches!(block.content, Content::Published(_));
    match blocks.iter().position(is_date) {
        Some(first_date) if expected != Expected::Content => &blocks[..first_date],
        _ => blocks,
    }
}

/// The positions, among the blocks under a page's title, at which entries for other pages start.
pub fn entries(blocks: &[Block], expected: Expected) -> Vec<usize> {
    // Where the path says listing, articles are entries even if they are there in full. But a home
    // page's may be its own text, unless they are dated.
    let are_articles_entries = match expected {
        Expected::Home => distinct_dates(blocks) > 0,
        Expected::Listing => true,
        Expected::Content => false,
    };
    let is_entry = |&position: &usize| match blocks[position].content {
        Content::Article => are_articles_entries || is_teaser(&blocks[position + 1..]),
        _ => blocks[position].links_elsewhere(),
    };
    (0..blocks.len()).filter(is_entry).collect()
}

/// Whether the article that `blocks` start with is short, and has another after it.
fn is_teaser(blocks: &[Block]) -> bool {
    let is_article = |block: &Block| matches!(block.content, Content::Article);
    let Some(end) = blocks.iter().position(is_article) else {
        return false;
    };
    let article = &blocks[..end];
    let paragraphs = article.iter().filter(|block| block.is_prose()).count();
    paragraphs <= MAX_TEASER_PARAGRAPHS && distinct_dates(article) > 0
}

pub fn distinct_dates(blocks: &[Block]) -> usize {
    let mut days = Vec::new();
    for block in blocks {
        if let Content::Published(date) = &block.content
            && !days.contains(&date.day)
        {
            days.push(date.day);
        }
    }
    days.len()
}
