//! Lists the pictures that may be the site's logo, the likeliest first.

use std::cmp::Reverse;

use ogbuild_render::{Loader, Resource, StyledElement, StyledPage};
use serde_json::Value;

use super::files::HomeLoader;
use super::markup::{has_word, is_in_header, is_inside_tag, is_named, is_within, words};
use crate::html::Head;
use crate::theme::Logo;
use crate::url::without_query;

/// The most pictures that are tried.
const MAX_CANDIDATES: usize = 24;
const LOGO_WORDS: [&str; 5] = ["logo", "brand", "wordmark", "logotype", "logomark"];
/// The names of controls, and of other people's marks.
const INTERFACE_WORDS: [&str; 20] = [
    "menu",
    "hamburger",
    "search",
    "toggle",
    "close",
    "arrow",
    "chevron",
    "github",
    "gitlab",
    "twitter",
    "mastodon",
    "discord",
    "linkedin",
    "facebook",
    "youtube",
    "rss",
    "badge",
    "flag",
    "moon",
    "sun",
];
/// The names of the parts of a page that show other people's logos.
const FOREIGN_PARTS: [&str; 8] = [
    "footer",
    "social",
    "sponsor",
    "sponsors",
    "partners",
    "customers",
    "clients",
    "logos",
];

/// Where a candidate was found, the most telling first.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
pub enum Position {
    /// It links home, is called a logo or has the site's name.
    Header,
    /// Scripts choose between a light and a dark logo, and both are hidden until then.
    HiddenInHeader,
    /// It is called `logo`, or is a logo that is named after the site.
    Content,
    JsonLd,
    Manifest,
    TouchIcon,
    Favicon,
    Portrait,
}

impl Position {
    pub fn label(self) -> &'static str {
        match self {
            Self::Header | Self::HiddenInHeader => "header",
            Self::Content => "home page",
            Self::JsonLd => "JSON-LD",
            Self::Manifest => "web manifest",
            Self::TouchIcon => "touch icon",
            Self::Favicon => "favicon",
            Self::Portrait => Logo::PORTRAIT,
        }
    }
}

pub struct Candidate {
    pub place: Position,
    pub image: Image,
}

pub enum Image {
    Linked {
        url: String,
        /// The file that the URL is relative to, or `None` for the page.
        from: Option<Resource>,
    },
    InlineSvg(String),
}

impl Candidate {
    fn linked(place: Position, url: &str, from: Option<&Resource>) -> Self {
        let image = Image::Linked {
            url: url.to_owned(),
            from: from.cloned(),
        };
        Self { place, image }
    }
}

pub fn list(page: &StyledPage, files: &HomeLoader, name: &str) -> Vec<Candidate> {
    let finder = Finder {
        page,
        files,
        name: words(name),
    };
    let mut candidates = Vec::new();
    for element in &page.elements {
        if let Some(image) = image_of(element)
            && let Some(place) = finder.place_of(element, &image)
        {
            candidates.push(Candidate { place, image });
        }
    }
    let head = &files.document.scan.head;
    for text in head.values("ld+json") {
        let data = serde_json::from_str(text).unwrap_or_default();
        if let Some(url) = stated_logo(&data) {
            candidates.push(Candidate::linked(Position::JsonLd, url, None));
        }
    }
    candidates.extend(manifest_icons(head, files).unwrap_or_default());
    candidates.extend(linked_icons(head));
    candidates.sort_by_key(|candidate| candidate.place);
    candidates.truncate(MAX_CANDIDATES);
    candidates
}

fn image_of(element: &StyledElement) -> Option<Image> {
    if let Some(svg) = &element.svg {
        // Icon sets are drawn on these grids, and in the colour of the text.
        let grid = element.attribute("viewBox");
        let is_on_grid = matches!(grid, "0 0 24 24" | "0 0 20 20" | "0 0 16 16");
        let is_glyph = is_on_grid && svg.matches("<path").count() <= 1;
        return (!is_glyph).then(|| Image::InlineSvg(svg.clone()));
    }
    if element.name == "img" {
        let sources = ["data-src", "src"].map(|name| element.attribute(name));
        let url = sources.into_iter().find(|url| !url.is_empty())?.to_owned();
        return Some(Image::Linked { url, from: None });
    }
    let background = element.background_image.as_ref()?;
    is_named(element, &LOGO_WORDS).then(|| Image::Linked {
        url: background.url.clone(),
        from: background.from.clone(),
    })
}

struct Finder<'a> {
    page: &'a StyledPage,
    files: &'a HomeLoader<'a>,
    /// The words of the site's name.
    name: Vec<String>,
}

impl Finder<'_> {
    fn place_of(&self, element: &StyledElement, image: &Image) -> Option<Position> {
        let page = self.page;
        let file = match image {
            Image::Linked { url, .. } if !url.starts_with("data:") => file_name(url),
            _ => "",
        };
        let labels = ["alt", "aria-label", "class", "id"].map(|name| element.attribute(name));
        let label = format!("{file} {}", labels.join(" "));
        if self.is_interface(&label) || is_within(page, element, &FOREIGN_PARTS) {
            return None;
        }
        let link = (page.inclusive_ancestors(element)).find(|outer| outer.name == "a");
        let href = link.map_or("", |link| link.attribute("href"));
        let leads_home = self.files.is_home_link(href);
        let is_in_post = is_inside_tag(page, element, &["article"]);
        let is_in_header = is_in_header(page, element);
        let is_called_logo = has_word(&label, &LOGO_WORDS);
        let mut nearest = page.inclusive_ancestors(element).take(3);
        let is_in_logo = nearest.any(|outer| is_named(outer, &LOGO_WORDS));
        let has_name = !self.name.is_empty() && words(element.attribute("alt")) == self.name;

        // Such a picture comes and goes with a post, and the brand must not.
        let is_of_another_page = !leads_home && !href.is_empty() && !href.contains("//");
        let is_marked = is_called_logo || is_in_logo;
        let is_site_logo = if is_inside_tag(page, element, &["button", "label"]) || is_in_post {
            false
        } else if leads_home {
            // A link home is often a house, in a breadcrumb or a menu.
            let is_glyph = has_word(&label, &["home", "house", "icon"]) && element.name == "svg";
            is_marked || has_name || (is_in_header && !is_glyph && element.name == "img")
        } else {
            is_in_header && (has_name || (is_marked && !href.contains("//")))
        };
        if is_site_logo && element.is_hidden {
            Some(Position::HiddenInHeader)
        } else if is_site_logo {
            Some(Position::Header)
        } else if element.is_hidden {
            None
        } else if is_called_logo && self.is_own_logo_file(file) && !is_of_another_page {
            Some(Position::Content)
        } else if has_word(&label, &["avatar"]) && !is_in_post && element.name == "img" {
            Some(Position::Portrait)
        } else {
            None
        }
    }

    /// A word of the site's own name says nothing, as in "Sun Valley".
    fn is_interface(&self, label: &str) -> bool {
        let is_telling = |word: &String| !self.name.contains(word);
        (words(label).iter()).any(|word| INTERFACE_WORDS.contains(&&**word) && is_telling(word))
    }

    /// Whether a file is called just "logo", or starts with the site's name.
    fn is_own_logo_file(&self, file: &str) -> bool {
        let stem = file.split('.').next().unwrap_or_default();
        stem == "logo" || (!self.name.is_empty() && words(stem).first() == self.name.first())
    }
}

fn file_name(url: &str) -> &str {
    without_query(url).rsplit('/').next().unwrap_or_default()
}

/// The logo of the site's organisation or publisher.
fn stated_logo(data: &Value) -> Option<&str> {
    if let Some(items) = data.as_array() {
        return items.iter().find_map(stated_logo);
    }
    if let Some(logo) = data.get("logo") {
        return logo.as_str().or(logo["url"].as_str());
    }
    let holders = ["@graph", "publisher"].iter();
    holders
        .filter_map(|key| data.get(key))
        .find_map(stated_logo)
}

fn manifest_icons(head: &Head, files: &HomeLoader) -> Option<Vec<Candidate>> {
    let file = files.load(head.first(&["manifest"])?, None).ok()?;
    let manifest: Value = serde_json::from_slice(file.bytes()).ok()?;
    let mut icons: Vec<&Value> = manifest["icons"].as_array()?.iter().collect();
    // These are meant to be cropped or recoloured.
    icons.retain(|icon| !matches!(icon["purpose"].as_str(), Some("maskable" | "monochrome")));
    icons.sort_by_key(|icon| Reverse(stated_side(icon["sizes"].as_str().unwrap_or_default())));
    let urls = icons.iter().filter_map(|icon| icon["src"].as_str());
    let candidates = urls.map(|url| Candidate::linked(Position::Manifest, url, Some(&file)));
    Some(candidates.take(2).collect())
}

fn linked_icons(head: &Head) -> Vec<Candidate> {
    let mut links: Vec<_> = head.tags.iter().collect();
    links.sort_by_key(|link| {
        let is_vector = file_name(link.value()).ends_with(".svg");
        Reverse((
            is_vector,
            stated_side(link.attribute("sizes").unwrap_or_default()),
        ))
    });
    let mut icons = Vec::new();
    for link in links {
        if link.key().contains("apple-touch-icon") {
            icons.push(Candidate::linked(Position::TouchIcon, link.value(), None));
        } else if link.key().split_whitespace().any(|word| word == "icon") {
            icons.push(Candidate::linked(Position::Favicon, link.value(), None));
        }
    }
    icons
}

/// The width in a `sizes` such as `180x180`, or zero.
fn stated_side(sizes: &str) -> u32 {
    let width = sizes.split(['x', 'X']).next().unwrap_or_default();
    width.parse().unwrap_or(0)
}
