//! What kind of page something is, and where it stands in its site.

/// What a card is composed for.
#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub enum PageKind {
    /// The site's, or that of one of its languages.
    Home,
    Listing,
    /// A page with a date.
    Article,
    /// Any other, such as a page of a manual.
    Docs,
}

impl PageKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Home => "home",
            Self::Listing => "listing",
            Self::Article => "article",
            Self::Docs => "docs",
        }
    }
}

/// Where a page stands in its site. It depends on other pages, and so is no part of the page.
#[derive(Clone, Hash)]
pub struct Placement {
    /// What the folders above it are called, outermost first.
    pub breadcrumbs: Vec<String>,
    /// How many it lists on all of its pages, or zero if that is not known.
    pub post_count: usize,
    /// Whether those are dated posts, rather than the pages of a manual.
    pub has_dates: bool,
}
