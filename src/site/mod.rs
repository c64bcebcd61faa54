//! Makes all of a site but its cards: pages and their tags, hubs, the sitemap, feeds, icons and the rest.

pub mod aliases;
pub mod feeds;
mod head;
pub mod host_files;
mod hosting;
mod html;
pub mod hubs;
pub mod icons;
mod json_ld;
pub mod languages;
pub mod limits;
pub mod manifest;
mod neighbours;
pub mod robots;
pub mod sitemap;
pub mod trail;

pub use self::head::tags as head_tags;
pub use self::hosting::locate;
pub use self::html::Pages;
use crate::compress::Format;
use crate::config::SiteSettings;
use crate::page::{Page, Title, encode_path};

/// A path in the output folder, and what goes there.
pub type File = (String, Vec<u8>);

/// The image that a page is shared with.
#[derive(Default, Hash)]
pub struct ShareImage {
    pub url: String,
    /// Its path in the output folder, if ogbuild made it.
    pub file: Option<String>,
    pub size: Option<[u32; 2]>,
    pub media_type: Option<&'static str>,
    /// Empty where what it shows is not known.
    pub alt: String,
    /// For X, if that gets another.
    pub twitter: Option<Box<ShareImage>>,
    pub gallery: Vec<ShareImage>,
}

impl ShareImage {
    /// Its URL changes with its bytes, so that platforms fetch it again.
    pub fn made(
        site: &SiteSettings,
        file: String,
        hash: u128,
        format: Format,
        size: [u32; 2],
        alt: &str,
    ) -> Self {
        let url = format!(
            "{}?v={:08x}",
            site.image_url.absolute(&encode_path(&file)),
            hash as u32
        );
        Self {
            url,
            file: Some(file),
            size: Some(size),
            media_type: Some(format.media_type()),
            alt: alt.into(),
            ..Self::default()
        }
    }

    /// One that the page's author chose.
    pub fn foreign(url: String) -> Self {
        Self {
            url,
            ..Self::default()
        }
    }
}

/// The name in a home page's title, which often goes on with a slogan after a dash, a colon or an emoji.
fn name_in(title: &str) -> &str {
    let is_mark =
        |word: &str| !word.contains(|c: char| c.is_alphanumeric() || matches!(c, '&' | '+'));
    let starts = title.match_indices(' ').map(|(at, _)| at);
    let mut ends = starts.filter(|&at| {
        title[..at].ends_with(':') || title[at + 1..].split(' ').next().is_some_and(is_mark)
    });
    ends.next()
        .map_or(title, |end| title[..end].trim_end_matches(':'))
}

/// Fills in what the config leaves out from the home page, and the other way round.
pub fn infer_settings(configured: &SiteSettings, home: Option<&mut Page>) -> SiteSettings {
    let mut site = configured.clone();
    if site.name.is_empty() {
        let title = home
            .as_ref()
            .map(|home| name_in(home.title.text()))
            .filter(|title| !title.is_empty());
        site.name = title
            .unwrap_or(if site.has_url { site.url.host() } else { "" })
            .to_owned();
    }
    let Some(home) = home else { return site };
    if home.title.text().is_empty() {
        home.title = Title::plain(if site.name.is_empty() {
            "Home"
        } else {
            &site.name
        });
    }
    if site.description.is_empty() {
        site.description.clone_from(&home.description);
    } else if home.description.is_empty() {
        home.description.clone_from(&site.description);
    }
    site
}
