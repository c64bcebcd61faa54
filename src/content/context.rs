//! What posts are read against, and what comes of reading one.

use super::authors::Authors;
use super::visibility::{Held, Reason};
use crate::assets::Assets;
use crate::config::Config;
use crate::page::Page;
use crate::url::SiteUrl;

/// What all the posts of a site are read against.
pub struct PostReader<'a> {
    pub config: &'a Config,
    pub assets: &'a Assets,
    pub authors: &'a Authors,
    /// What a `canonical` path is relative to.
    pub url: &'a SiteUrl,
    pub admission: Admission,
}

/// Which posts become pages.
#[derive(Clone, Copy, PartialEq)]
pub enum Admission {
    Public,
    /// Drafts and future posts too.
    Drafts,
    /// Even what no build would publish, for a post that the user has named.
    Any,
}

/// A post's page, or the reason that it is held back.
pub enum Post {
    Public(Box<Page>),
    Held(Box<Held>),
}

impl Admission {
    pub(super) fn admits(self, reason: Reason) -> bool {
        match self {
            Self::Public => false,
            Self::Drafts => reason.yields_to_drafts(),
            Self::Any => true,
        }
    }
}
