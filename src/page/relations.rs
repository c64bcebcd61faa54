//! How a page stands to the others: above them, below them, or as their translation.

use std::sync::Arc;

use super::Route;

/// A page that others are below.
#[derive(Debug, Hash)]
pub struct Crumb {
    pub title: String,
    pub route: Route,
    pub parent: Option<Arc<Crumb>>,
}

#[derive(Debug, Hash)]
pub struct Translation {
    pub lang: String,
    pub url: String,
    pub route: Route,
}

/// What one page of a listing shows. Pages are given by their place in the site's list.
#[derive(Clone, Debug, Default, Hash)]
pub struct Listing {
    pub posts: Vec<usize>,
    /// The listings that it leads on to.
    pub hubs: Vec<usize>,
    /// The posts on all of its pages, and on those before this one.
    pub total: usize,
    pub before: usize,
    /// From 1.
    pub number: usize,
    pub count: usize,
    pub previous: Option<Route>,
    pub next: Option<Route>,
}

/// What is settled only once every page has been read.
#[derive(Clone, Debug, Default)]
pub struct Relations {
    /// Whether only a full build has the page: a hub, a later page of a listing, or the 404 page.
    pub is_added: bool,
    pub parent: Option<Arc<Crumb>>,
    /// Every version of the page, itself included; or none.
    pub translations: Arc<[Translation]>,
    pub listing: Option<Box<Listing>>,
}

impl Relations {
    /// The pages above it, the home page first.
    pub fn trail(&self) -> Vec<&Crumb> {
        let mut trail = Vec::from_iter(std::iter::successors(self.parent.as_deref(), |it| {
            it.parent.as_deref()
        }));
        trail.reverse();
        trail
    }
}
