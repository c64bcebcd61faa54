//! A page's body in outline: its first headings, lines of text, dates, authors and images, less
//! what surrounds the content.

use percent_encoding::percent_decode_str;

use crate::text::{PageDate, Title, prose};
use crate::url::bare_path;

#[derive(Default)]
pub struct Outline {
    pub blocks: Vec<Block>,
    /// Where its content links to, each with whether that is in the main content.
    pub links: Vec<(String, bool)>,
    /// Whether the page goes on past what was kept of it.
    pub is_cut_short: bool,
    /// How many links its menus and sidebars have.
    pub navigation_links: usize,
}

pub struct Block {
    pub content: Content,
    pub in_main: bool,
}

pub enum Content {
    /// The start of an `<article>`.
    Article,
    Heading(Heading),
    /// Running text, which may or may not be prose.
    Paragraph(String),
    /// A paragraph under a term, as the manual of an API has for each name.
    Definition {
        term: String,
        text: String,
    },
    /// The start of a block of code.
    Code,
    /// A list's item that has a link and a date, as the items of an archive do.
    DatedLink,
    Published(PageDate),
    Author(String),
    Image {
        /// All under which the one picture is offered.
        urls: Vec<String>,
        /// The page that it leads to, which makes it a thumbnail.
        link: Option<String>,
    },
}

pub struct Heading {
    pub level: u8,
    /// Whether it is in a header or the like, as a subtitle is.
    pub is_set_apart: bool,
    pub text: Title,
    /// Where it leads, if all of it is a link to a page.
    pub link: Option<String>,
}

impl Outline {
    /// Many themes link a post's title to the post, and a picture to its larger self. Neither
    /// stands for another page.
    pub fn drop_links_to(&mut self, own_path: &str) {
        let own_name = own_path.rsplit('/').next().unwrap_or_default();
        for block in &mut self.blocks {
            if let Content::Heading(Heading { link, .. }) | Content::Image { link, .. } =
                &mut block.content
            {
                link.take_if(|href| !leads_to_another_page(href, own_name));
            }
        }
    }
}

impl Block {
    pub fn heading(&self) -> Option<&Heading> {
        match &self.content {
            Content::Heading(heading) => Some(heading),
            _ => None,
        }
    }

    pub fn is_plain_h1(&self) -> bool {
        self.heading()
            .is_some_and(|heading| heading.level == 1 && heading.link.is_none())
    }

    /// A subtitle may be an `<h2>` as well, but rarely one in the main content.
    pub fn starts_section(&self) -> bool {
        self.in_main && self.heading().is_some_and(|heading| heading.level == 2)
    }

    pub fn is_prose(&self) -> bool {
        matches!(&self.content, Content::Paragraph(text) if prose::is_prose(text))
    }

    /// Whether it stands for another page, as the titles in a list of posts do.
    pub fn links_elsewhere(&self) -> bool {
        matches!(self.content, Content::DatedLink)
            || self.heading().is_some_and(|heading| heading.link.is_some())
    }
}

fn leads_to_another_page(href: &str, own_name: &str) -> bool {
    const PICTURE_EXTENSIONS: [&str; 4] = [".jpeg", ".jpg", ".png", ".webp"];
    let href = percent_decode_str(href).decode_utf8_lossy();
    let is_own = !own_name.is_empty() && bare_path(&href).rsplit('/').next() == Some(own_name);
    !is_own
        && !PICTURE_EXTENSIONS
            .iter()
            .any(|extension| href.ends_with(extension))
}
