//! Reads one Markdown file as a post.

use xxhash_rust::xxh3::xxh3_128;

use super::authors::Authors;
use super::frontmatter;
use super::inherited::Inherited;
use super::post::{self, PostInput};
use super::sources::{self, is_mdx};
use super::visibility::{Held, Reason};
use crate::assets::Assets;
use crate::config::Config;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::input;
use crate::page::{Page, SourceFile};
use crate::text::PageDate;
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

impl PostReader<'_> {
    /// Reads one post by itself. `None` if it is held back.
    pub fn read_page(
        &self,
        source: &SourceFile,
        diagnostics: &Diagnostics,
    ) -> Result<Option<Page>, Diagnostic> {
        // The other files' problems are no concern of this post.
        let listing = sources::list(self.config, self.assets, &Diagnostics::default());
        let inherited = Inherited::read(&listing, self.config);
        match self.read(source, &inherited, None, diagnostics)? {
            Post::Public(page) => Ok(Some(*page)),
            Post::Held(_) => Ok(None),
        }
    }

    /// `committed` is the date of the file's latest commit.
    pub(super) fn read(
        &self,
        source: &SourceFile,
        inherited: &Inherited,
        committed: Option<PageDate>,
        diagnostics: &Diagnostics,
    ) -> Result<Post, Diagnostic> {
        let warnings = Diagnostics::default();
        let post = self
            .read_file(source, inherited, committed, &warnings)
            .map_err(|error| error.in_file(&source.path))?;
        // A draft is unfinished by definition, and should not fail a --strict build.
        if matches!(post, Post::Public(_)) {
            for warning in warnings.into_vec() {
                diagnostics.push(warning.in_file(&source.path));
            }
        }
        Ok(post)
    }

    fn read_file(
        &self,
        source: &SourceFile,
        inherited: &Inherited,
        committed: Option<PageDate>,
        warnings: &Diagnostics,
    ) -> Result<Post, Diagnostic> {
        let held = inherited.held(&source.name, self.config);
        let reason = held.as_ref().map(|held| held.reason);
        if let Some(held) = held.filter(|held| !self.admission.admits(held.reason)) {
            return Ok(Post::Held(held.into()));
        }
        let text = input::read_text(&source.path)?;
        let mut document = frontmatter::split(&text, is_mdx(source))
            .map_err(|error| input::blame_hidden_space(error, &text))?;
        frontmatter::warn_of_code(&document.data, warnings);
        let strays = document.strays();
        document.data = inherited.complete(document.data, &source.name, self.config);
        let input = PostInput {
            source,
            document,
            strays,
            source_hash: xxh3_128(text.as_bytes()),
            committed,
            is_noindex: false,
            is_withheld: reason.is_some(),
        };
        post::describe(self, input, warnings)
    }
}
