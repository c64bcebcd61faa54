//! Chooses the accent and the background from the colours that the home page shows.
//!
//! Each kind of use counts once for a hue, however many elements have it. So a longer list of
//! posts changes nothing.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use ogbuild_render::{StyledElement, StyledPage};

use super::markup::{has_word, is_header, is_in_header, is_inside_tag, is_named, is_within, words};
use crate::html::Head;
use crate::page::options::Color;
use crate::theme::{Accent, Logo};

/// What a browser gives a link that the site does not style.
const UNSTYLED_LINK: [u8; 4] = [0, 0, 0xee, 255];
/// Hues within this many degrees are shades of one colour.
const HUE_TOLERANCE: f32 = 16.0;
/// A colour that only decorates a detail does not reach this weight.
const MIN_WEIGHT: u32 = 2;
/// The share of a logo that a hue must cover to be its colour.
const MIN_LOGO_SHARE: f32 = 0.12;
/// The contrast that a background must have with black or white, so that muted text reads too.
const MIN_BACKGROUND_CONTRAST: f32 = 11.0;
/// Text with less contrast than this against a background cannot really be on it.
const MIN_TEXT_CONTRAST: f32 = 2.0;
/// A header with less contrast than this against the background is only a tint of it.
const MIN_HEADER_CONTRAST: f32 = 1.5;
/// What a header must have with white or black, for the site's name to read on it.
const HEADER_CONTRAST_WITH_WHITE: f32 = 4.2;
const HEADER_CONTRAST_WITH_BLACK: f32 = 8.0;
const DEFAULT_DARK: Color = Color([0x16, 0x17, 0x1b]);

/// The names of what is coloured by its meaning, or by someone other than the site.
const FOREIGN_WORDS: [&str; 17] = [
    "code",
    "pre",
    "highlight",
    "admonition",
    "callout",
    "alert",
    "warning",
    "danger",
    "error",
    "badge",
    "cookie",
    "consent",
    "skip",
    "social",
    "share",
    "announcement",
    "mark",
];
const ACCENT_WORDS: [&str; 4] = ["primary", "accent", "brand", "theme"];

/// A way that a site uses a colour. Of two with the same hue, the earlier gives the shade.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
enum Use {
    Header,
    Button,
    ThemeColor,
    /// A property with two words for it, as `--brand-primary` has, leaves no doubt.
    BrandProperty,
    Link,
    Heading,
    Property,
    Logo,
    Navigation,
    Detail,
}

impl Use {
    /// The accent is the hue whose uses weigh the most together.
    fn weight(self) -> u32 {
        match self {
            Self::Header => 7,
            Self::BrandProperty => 5,
            Self::Button | Self::Link => 4,
            Self::ThemeColor | Self::Property | Self::Logo => 3,
            Self::Heading | Self::Navigation => 2,
            Self::Detail => 1,
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::Header => "header",
            Self::Button => "buttons",
            Self::ThemeColor => "theme-color",
            Self::Link | Self::Navigation => "links",
            Self::Heading => "headings",
            Self::BrandProperty | Self::Property => "custom property",
            Self::Logo => "logo",
            Self::Detail => "details",
        }
    }
}

#[derive(Clone, Copy)]
struct Vote {
    usage: Use,
    color: Color,
}

pub fn accent(page: &StyledPage, head: &Head, logo: Option<&Logo>) -> Option<Accent> {
    let mut votes = Vec::new();
    let mut add = |usage, color: Option<Color>| {
        if let Some(color) = color.filter(|color| color.is_colorful()) {
            votes.push(Vote { usage, color });
        }
    };
    for element in &page.elements {
        if element.is_hidden || is_foreign(page, element) {
            continue;
        }
        add(background_use(page, element), solid(element.background));
        add(Use::Detail, element.border_color.and_then(solid));
        let text = element.text_color.filter(|&color| color != UNSTYLED_LINK);
        add(text_use(page, element), text.and_then(solid));
    }
    let stated = head.tags.iter().find(|tag| {
        tag.key() == "theme-color" && !tag.attribute("media").is_some_and(|it| it.contains("dark"))
    });
    let theme_color = stated.map(|tag| Color::try_from(tag.value().to_owned()));
    add(Use::ThemeColor, theme_color.and_then(Result::ok));
    if let Some(vote) = accent_property(page) {
        add(vote.usage, Some(vote.color));
    }
    add(Use::Logo, logo.and_then(logo_color));

    // Of equals, the first in the page wins.
    let best = (votes.iter()).min_by_key(|vote| (Reverse(weight(vote, &votes)), vote.usage))?;
    if weight(best, &votes) < MIN_WEIGHT {
        return None;
    }
    let shade = same_hue(best, &votes).min_by_key(|vote| vote.usage)?;
    Some(Accent {
        color: shade.color,
        source: shade.usage.label(),
    })
}

fn same_hue<'a>(vote: &Vote, votes: &'a [Vote]) -> impl Iterator<Item = &'a Vote> {
    let hue = vote.color.hue();
    votes.iter().filter(move |other| {
        let distance = (other.color.hue() - hue).abs();
        distance.min(360.0 - distance) <= HUE_TOLERANCE
    })
}

/// The sum of the uses of a vote's hue.
fn weight(vote: &Vote, votes: &[Vote]) -> u32 {
    let uses: BTreeSet<Use> = same_hue(vote, votes).map(|other| other.usage).collect();
    uses.into_iter().map(Use::weight).sum()
}

fn solid([red, green, blue, alpha]: [u8; 4]) -> Option<Color> {
    (alpha >= 200).then_some(Color([red, green, blue]))
}

fn is_foreign(page: &StyledPage, element: &StyledElement) -> bool {
    // An author colours a word of a post by hand.
    let is_styled_in_post =
        element.attribute("style").contains("color") && is_inside_tag(page, element, &["article"]);
    is_styled_in_post || is_within(page, element, &FOREIGN_WORDS)
}

fn background_use(page: &StyledPage, element: &StyledElement) -> Use {
    let is_control = matches!(&*element.name, "a" | "button");
    if is_control || is_named(element, &["btn", "button"]) {
        Use::Button
    } else if element.name == "body" || (is_header(element) && is_in_header(page, element)) {
        Use::Header
    } else if is_in_header(page, element) {
        Use::Navigation
    } else {
        Use::Detail
    }
}

fn text_use(page: &StyledPage, element: &StyledElement) -> Use {
    let is_link = is_inside_tag(page, element, &["a"]);
    if is_link && is_inside_tag(page, element, &["nav", "aside", "footer"]) {
        Use::Navigation
    } else if is_link {
        Use::Link
    } else if is_inside_tag(page, element, &["h1", "h2", "h3"]) {
        Use::Heading
    } else {
        Use::Detail
    }
}

/// The colour of a property such as `--primary`. Its variants have further words in their names.
fn accent_property(page: &StyledPage) -> Option<Vote> {
    let mut named = Vec::new();
    for (name, &color) in &page.color_properties {
        let is_in_name = |word: &&str| has_word(name, &[word]);
        if let Some(rank) = ACCENT_WORDS.iter().position(is_in_name)
            && let Some(color) = solid(color).filter(|color| color.is_colorful())
            && !has_word(name, &FOREIGN_WORDS)
        {
            let usage = if is_in_name(&"brand") && is_in_name(&"primary") {
                Use::BrandProperty
            } else {
                Use::Property
            };
            named.push(((words(name).len(), rank), Vote { usage, color }));
        }
    }
    let (_, vote) = named.into_iter().min_by_key(|&(order, _)| order)?;
    Some(vote)
}

/// The commonest shade of the hue that covers most of a logo.
fn logo_color(logo: &Logo) -> Option<Color> {
    /// A sample is enough, and a prime step does not fall into columns.
    const STEP: usize = 13;
    const DEGREES_PER_BIN: f32 = 30.0;
    let sample: Vec<Color> = logo.bitmap.colors().step_by(STEP).collect();
    let mut by_hue: BTreeMap<u32, Vec<[u8; 3]>> = BTreeMap::new();
    for color in sample.iter().filter(|color| color.is_colorful()) {
        let bin = (color.hue() / DEGREES_PER_BIN) as u32;
        by_hue.entry(bin).or_default().push(color.0);
    }
    let mut shades = by_hue.into_values().max_by_key(Vec::len)?;
    shades.sort_unstable();
    let commonest = shades.chunk_by(|a, b| a == b).max_by_key(|run| run.len())?;
    let is_large = shades.len() as f32 >= sample.len() as f32 * MIN_LOGO_SHARE;
    // A photograph has no shade that repeats, and its hues are those of skin or sky.
    let is_flat = commonest.len() * 50 >= shades.len() && commonest.len() > 2;
    (is_large && is_flat).then_some(Color(commonest[0]))
}

/// What is behind the page's main content, or plain light or dark if text would not read on that.
pub fn background(page: &StyledPage) -> Color {
    let Some(content) = main_content(page) else {
        return Color::WHITE;
    };
    let layers: Vec<_> = page.inclusive_ancestors(content).collect();
    let from_back = layers.iter().rev();
    let color = from_back.fold(Color::WHITE, |below, layer| below.under(layer.background));

    // Where the two disagree, the text is on a picture or in a box, and shows what that is like.
    let text = paragraph_colors(page);
    let is_unreadable = |text: &Color| text.contrast(color) < MIN_TEXT_CONTRAST;
    let is_contradicted = !text.is_empty() && text.iter().all(is_unreadable);
    let is_dark = color.is_dark() != is_contradicted;
    let opposite = if is_dark { Color::WHITE } else { Color::BLACK };
    if color.contrast(opposite) >= MIN_BACKGROUND_CONTRAST && (is_dark || !color.is_colorful()) {
        color
    } else if is_dark {
        DEFAULT_DARK
    } else {
        Color::WHITE
    }
}

/// The colour of the bar at the top of the page, if that stands out from `background`.
pub fn header(page: &StyledPage, background: Color) -> Option<Color> {
    let is_content =
        |element: &StyledElement| matches!(&*element.name, "article" | "footer" | "h2" | "h3");
    let top = page
        .elements
        .iter()
        .take_while(|element| !is_content(element));
    let mut bars = top.filter(|element| {
        is_header(element)
            && background_use(page, element) == Use::Header
            && !element.is_hidden
            && !is_foreign(page, element)
    });
    let (bar, color) = bars.find_map(|bar| Some((bar, solid(bar.background)?)))?;
    // A mid grey under a picture is only there for while that loads.
    let is_stand_in = bar.background_image.is_some()
        && !color.is_colorful()
        && color.contrast(Color::WHITE) < MIN_BACKGROUND_CONTRAST;
    if is_stand_in || color.contrast(background) < MIN_HEADER_CONTRAST {
        return None;
    }
    // Sites put white text on fairly light colours, so those are darkened to keep it white.
    if color.contrast(Color::BLACK) < HEADER_CONTRAST_WITH_BLACK {
        return Some(color.with_contrast(HEADER_CONTRAST_WITH_WHITE, Color::WHITE));
    }
    Some(color)
}

/// The `<main>`, or else the innermost wrapper that has all of the page's text in it.
fn main_content(page: &StyledPage) -> Option<&StyledElement> {
    let shown = || page.elements.iter().filter(|element| !element.is_hidden);
    let is_main =
        |element: &&StyledElement| element.name == "main" || element.attribute("role") == "main";
    if let Some(main) = shown().find(is_main) {
        return Some(main);
    }
    let mut texts =
        shown().filter(|element| element.text_color.is_some() && !is_foreign(page, element));
    let (Some(first), Some(last)) = (texts.next(), texts.next_back()) else {
        return shown().find(|element| element.name == "body");
    };
    let holds_last =
        |outer| (page.inclusive_ancestors(last)).any(|other| std::ptr::eq(outer, other));
    page.inclusive_ancestors(first)
        .find(|&outer| holds_last(outer))
}

fn paragraph_colors(page: &StyledPage) -> Vec<Color> {
    let paragraphs = page.elements.iter().filter(|element| element.name == "p");
    paragraphs
        .filter(|paragraph| !is_in_header(page, paragraph) && !is_foreign(page, paragraph))
        .filter(|paragraph| !paragraph.is_hidden && !is_within(page, paragraph, &["footer"]))
        .filter_map(|paragraph| solid(paragraph.text_color?))
        .collect()
}
