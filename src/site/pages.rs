//! A site's pages, and the ids by which everything else refers to them.

use std::cmp::Reverse;
use std::ops::Index;

use crate::hashed::Hashed;
use crate::page::Page;

/// Ids are in the order of the pages' files. The pages that ogbuild adds come after those.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PageId(pub(super) usize);

#[derive(Default)]
pub struct Pages(Vec<Hashed<Page>>);

impl Pages {
    pub fn new(pages: Vec<Hashed<Page>>) -> Self {
        Self(pages)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = PageId> + use<> {
        (0..self.len()).map(PageId)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Page> + Clone {
        self.0.iter().map(|page| &**page)
    }

    pub fn with_ids(&self) -> impl Iterator<Item = (PageId, &Page)> {
        self.ids().zip(self.iter())
    }

    /// The first page that `is_wanted` accepts.
    pub fn find(&self, is_wanted: impl FnMut(&Page) -> bool) -> Option<PageId> {
        self.iter().position(is_wanted).map(PageId)
    }

    /// The pages that belong in listings. Those with no date come last, in the order of their
    /// files.
    pub(super) fn newest_first(&self) -> Vec<PageId> {
        let mut ids: Vec<PageId> = self.ids().filter(|&id| self[id].is_listed()).collect();
        ids.sort_by_cached_key(|&id| Reverse(self[id].date.map(|date| date.instant())));
        ids
    }

    pub(super) fn push(&mut self, page: Page) -> PageId {
        self.0.push(Hashed::new(page));
        PageId(self.len() - 1)
    }

    /// Puts another page in the place of one. The source's own page stays as it was.
    pub(super) fn replace(&mut self, id: PageId, page: Page) {
        self.0[id.0] = Hashed::new(page);
    }
}

impl Index<PageId> for Pages {
    type Output = Hashed<Page>;

    fn index(&self, id: PageId) -> &Hashed<Page> {
        &self.0[id.0]
    }
}
