//! How pages stand to one another: above, below, beside, or as translations.

use std::collections::HashMap;
use std::sync::Arc;

use super::hubs::Listing;
use super::neighbours::Neighbours;
use super::{PageId, Pages, languages};
use crate::config::SiteSettings;
use crate::diagnostic::Diagnostics;
use crate::page::Page;
use crate::url::{SiteUrl, bare_path};

/// All that can be settled only once every page is known.
#[derive(Default)]
pub struct Relations {
    listings: HashMap<PageId, Listing>,
    /// The pages that list others, by route.
    listings_by_route: HashMap<String, PageId>,
    parents: HashMap<PageId, PageId>,
    /// Every version of a page that has translations, itself included.
    translations: HashMap<PageId, Arc<[PageId]>>,
    pub(super) neighbours: Neighbours,
}

impl Relations {
    pub fn new(
        pages: &Pages,
        listings: HashMap<PageId, Listing>,
        settings: &SiteSettings,
        url: &SiteUrl,
        diagnostics: &Diagnostics,
    ) -> Self {
        let is_later_page = |id| {
            listings
                .get(&id)
                .is_some_and(|listing: &Listing| listing.number > 1)
        };
        let translations = if settings.languages.is_empty() {
            HashMap::new()
        } else {
            let candidates = pages
                .ids()
                .filter(|&id| pages[id].is_indexable(url) && !is_later_page(id));
            languages::pair(pages, candidates.collect(), diagnostics)
        };
        let listings_by_route = pages
            .with_ids()
            .filter(|(_, page)| page.is_listing)
            .map(|(id, page)| (page.route.as_str().to_owned(), id));
        Self {
            listings_by_route: listings_by_route.collect(),
            listings,
            parents: parents(pages),
            translations,
            neighbours: Neighbours::of(pages),
        }
    }

    pub(super) fn listing(&self, id: PageId) -> Option<&Listing> {
        self.listings.get(&id)
    }

    pub(super) fn listing_at(&self, route: &str) -> Option<PageId> {
        self.listings_by_route.get(route).copied()
    }

    /// How many posts a page lists, on all of its pages.
    pub fn post_count(&self, id: PageId) -> usize {
        self.listing(id).map_or(0, |listing| listing.total)
    }

    /// The pages above a page, the home page first.
    pub(super) fn ancestors(&self, id: PageId) -> Vec<PageId> {
        let above = std::iter::successors(self.parents.get(&id), |id| self.parents.get(id));
        let mut ancestors: Vec<PageId> = above.copied().collect();
        ancestors.reverse();
        ancestors
    }

    /// Every version of a page, in the order of their languages, or none if it is not translated.
    pub(super) fn translations(&self, id: PageId) -> &[PageId] {
        self.translations.get(&id).map_or(&[], |group| group)
    }
}

/// The page above each page, for breadcrumbs. Only pages that exist count.
fn parents(pages: &Pages) -> HashMap<PageId, PageId> {
    let by_path: HashMap<&str, PageId> = pages
        .with_ids()
        .map(|(id, page)| (bare_path(page.route.as_str()), id))
        .collect();
    pages
        .with_ids()
        .filter_map(|(id, page)| Some((id, parent(page, pages, &by_path)?)))
        .collect()
}

fn parent(page: &Page, pages: &Pages, by_path: &HashMap<&str, PageId>) -> Option<PageId> {
    let path = bare_path(page.route.as_str());
    if page.is_language_home() || path.is_empty() {
        return None;
    }
    let mut paths_above = path
        .rmatch_indices('/')
        .map(|(end, _)| &path[..end])
        .chain([""]);
    let nearest = *paths_above.find_map(|above| by_path.get(above))?;

    // A permalink pattern may put a post outside its section's path. A section below the post does
    // not count, or the post would be its own ancestor.
    if !page.is_listing && pages[nearest].is_language_home() {
        let section_path = format!("{}/{}", page.prefix, page.section.to_lowercase());
        if let Some(&section) = by_path.get(section_path.trim_start_matches('/'))
            && pages[section].is_listing
            && !bare_path(pages[section].route.as_str()).starts_with(&format!("{path}/"))
        {
            return Some(section);
        }
    }
    Some(nearest)
}
