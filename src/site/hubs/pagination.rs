//! Splits listings into pages, and describes the pages that ogbuild adds.

use std::collections::HashMap;

use super::{Builder, Contents};
use crate::page::Page;
use crate::site::PageId;
use crate::text::{EXCERPT_CHARS, Title, shorten};
use crate::url::{Route, bare_path};

/// A listing that is not split shows only the newest posts, so that a browser can still open it.
const MAX_UNSPLIT_POSTS: usize = 1000;
/// More titles than this would not fit in a description.
const MAX_DESCRIBING_TITLES: usize = 20;
/// The space before the dot does not break, so that no line starts with it.
const TITLE_SEPARATOR: &str = "\u{a0}· ";

/// What one page of a listing shows.
pub struct Listing {
    pub posts: Vec<PageId>,
    /// The listings that it leads on to.
    pub hubs: Vec<PageId>,
    /// How many posts are on all of its pages.
    pub total: usize,
    /// How many posts are on the pages before this one.
    pub before: usize,
    /// This page's number, from 1.
    pub number: usize,
    pub page_count: usize,
    pub previous: Option<PageId>,
    pub next: Option<PageId>,
}

/// A page, and its share of a listing's posts.
struct Part {
    id: PageId,
    posts: Vec<PageId>,
}

impl Builder<'_> {
    pub(super) fn paginate(&mut self) -> HashMap<PageId, Listing> {
        let page_size = self.options.pages.page_size;
        let is_split = page_size > 0 && self.options.theme.shows("page.pagination");
        let mut listings = HashMap::new();
        for (id, contents) in std::mem::take(&mut self.contents) {
            let parts = if is_split {
                self.split(id, &contents.posts, page_size)
            } else {
                let newest = contents.posts.iter().copied().take(MAX_UNSPLIT_POSTS);
                vec![Part {
                    id,
                    posts: newest.collect(),
                }]
            };
            for (id, listing) in link_parts(&parts, &contents) {
                self.describe(id, &listing);
                listings.insert(id, listing);
            }
        }
        listings
    }

    fn split(&mut self, first: PageId, posts: &[PageId], page_size: usize) -> Vec<Part> {
        let mut chunks = posts.chunks(page_size);
        let mut parts = Vec::new();
        let mut current = Part {
            id: first,
            posts: chunks.next().unwrap_or_default().to_vec(),
        };
        for (number, chunk) in (2..).zip(chunks) {
            // Where a post has that route, the chunk joins the page before.
            if let Some(id) = self.add_later_page(first, number) {
                parts.push(current);
                current = Part {
                    id,
                    posts: Vec::new(),
                };
            }
            current.posts.extend_from_slice(chunk);
        }
        parts.push(current);
        parts
    }

    fn add_later_page(&mut self, first: PageId, number: usize) -> Option<PageId> {
        let first = &self.pages[first];
        let route = format!("{}/page/{number}", bare_path(first.route.as_str()));
        let label = self.options.theme.label("page", &first.lang);
        let title = format!(
            "{} · {}",
            first.title.text(),
            label.replace("{n}", &number.to_string())
        );
        let page = Page {
            is_listing: true,
            title: Title::plain(&title),
            section: first.section.clone(),
            stem: first.stem.clone(),
            prefix: first.prefix.clone(),
            noindex: first.noindex,
            is_draft: first.is_draft,
            theme: first.theme.clone(),
            tokens: first.tokens.clone(),
            ..Page::empty(Route::parse(&route).ok()?, &first.lang)
        };
        self.add_page(page)
    }

    /// An added page is described by what it lists, which is true in any language.
    fn describe(&mut self, id: PageId, listing: &Listing) {
        let page = &self.pages[id];
        if !page.is_added || !page.description.is_empty() {
            return;
        }
        let summary = self.summarize(listing.entries());
        if summary.is_empty() {
            return;
        }
        let described = Page {
            description: shorten(&format!("{}: {summary}", page.title.text()), EXCERPT_CHARS),
            social_description: Some(shorten(&summary, EXCERPT_CHARS)),
            ..Page::clone(page)
        };
        self.pages.replace(id, described);
    }

    /// The entries' titles, and the last one's description too if those are short.
    fn summarize(&self, entries: &[PageId]) -> String {
        let first_entries = entries.iter().take(MAX_DESCRIBING_TITLES);
        let titles: Vec<&str> = first_entries
            .map(|&id| self.pages[id].title.text())
            .collect();
        let mut summary = titles.join(TITLE_SEPARATOR);
        if summary.len() < EXCERPT_CHARS / 3
            && let Some(&last) = entries.last()
            && !self.pages[last].description.is_empty()
        {
            summary += TITLE_SEPARATOR;
            summary += &self.pages[last].description;
        }
        summary
    }
}

impl Listing {
    /// What it is a list of: its posts, or else its hubs.
    pub fn entries(&self) -> &[PageId] {
        if self.posts.is_empty() {
            &self.hubs
        } else {
            &self.posts
        }
    }
}

fn link_parts(parts: &[Part], contents: &Contents) -> Vec<(PageId, Listing)> {
    let mut listings = Vec::new();
    let mut before = 0;
    for (index, part) in parts.iter().enumerate() {
        let listing = Listing {
            posts: part.posts.clone(),
            hubs: if index == 0 {
                contents.hubs.clone()
            } else {
                Vec::new()
            },
            total: contents.posts.len(),
            before,
            number: index + 1,
            page_count: parts.len(),
            previous: index.checked_sub(1).map(|previous| parts[previous].id),
            next: parts.get(index + 1).map(|next| next.id),
        };
        before += part.posts.len();
        listings.push((part.id, listing));
    }
    listings
}
