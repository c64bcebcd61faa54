//! Styles a whole web page without laying it out, to tell which colours and pictures it shows.

mod web_font;

use std::collections::{BTreeMap, HashMap};

pub use self::web_font::WebFont;
use super::css::color::{self, Rgba};
use super::css::token::single;
use super::css::units::Units;
use super::dom::{Document, Node};
use super::font::Fonts;
use super::geometry::{Point, point};
use super::notice::Notices;
use super::style::cascade::{Adjustment, Cascade};
use super::style::sheets::Sheets;
use super::style::{Display, ImageValue, Style};
use super::{Loader, Renderer, Resource};

/// A laptop's window.
const WINDOW: Point = point(1280.0, 800.0);
/// Every rule is tried on every element, so only the top of a long page is styled.
const MAX_ELEMENTS: usize = 700;
/// Of siblings with the same tag and classes, those after this many show nothing new.
const MAX_LIKE_SIBLINGS: usize = 4;

/// The top of a page, as it is styled.
#[derive(Default)]
pub struct StyledPage {
    /// In document order. What is inside a hidden element or an `<svg>` is left out.
    pub elements: Vec<StyledElement>,
    /// The custom properties of `<body>` that hold a colour.
    pub color_properties: BTreeMap<String, [u8; 4]>,
    /// The `font-family` of its first heading, in lower case.
    pub heading_families: Vec<String>,
    /// The families that it links from Google Fonts, in lower case.
    pub linked_families: Vec<String>,
    /// The font of its first heading, if it ships that.
    pub heading_font: Option<WebFont>,
}

/// An element and how it looks. Colours are RGBA with straight alpha.
pub struct StyledElement {
    /// An index into the page's elements.
    pub parent: Option<usize>,
    pub name: String,
    attributes: Vec<(String, String)>,
    pub is_hidden: bool,
    /// The colour of its text, if it has any of its own.
    pub text_color: Option<[u8; 4]>,
    /// Its background's colour, or the first of its gradient.
    pub background: [u8; 4],
    pub background_image: Option<BackgroundImage>,
    pub border_color: Option<[u8; 4]>,
    /// An `<svg>` as a document of its own, with the page's styles in it.
    pub svg: Option<String>,
}

pub struct BackgroundImage {
    pub url: String,
    /// The stylesheet that the URL is relative to, or `None` for the page.
    pub from: Option<Resource>,
}

impl StyledElement {
    /// The value of an attribute, which is empty if it is missing.
    pub fn attribute(&self, name: &str) -> &str {
        let found = self.attributes.iter().find(|(key, _)| key == name);
        found.map_or("", |(_, value)| value)
    }
}

impl StyledPage {
    /// An element and those around it, from the inside out.
    pub fn inclusive_ancestors<'a>(
        &'a self,
        element: &'a StyledElement,
    ) -> impl Iterator<Item = &'a StyledElement> {
        std::iter::successors(Some(element), |inner| self.elements.get(inner.parent?))
    }
}

impl Renderer {
    /// Styles as much of a page as is within the limits. Its mistakes are not reported.
    pub fn inspect(&self, html: &str, loader: &dyn Loader) -> StyledPage {
        let document = parse_start(html);
        let notices = Notices::default();
        let sheets = Sheets::collect(&document, WINDOW, &self.sheets, loader, &notices);
        let fonts = Fonts::new(&self.fonts, Vec::new(), &notices);
        let cascade = Cascade::new(&sheets, &fonts, &self.styles, &notices);
        let mut inspector = Inspector {
            cascade: &cascade,
            page: StyledPage::default(),
        };
        inspector.visit(document.root(), None, &cascade.initial());
        let family = inspector.page.heading_families.first();
        StyledPage {
            heading_font: family.and_then(|family| WebFont::find(family, &sheets, loader)),
            linked_families: sheets.linked_families.clone(),
            ..inspector.page
        }
    }
}

fn parse_start(mut html: &str) -> Document {
    loop {
        match Document::parse(html) {
            Ok(document) => return document,
            Err(_) => html = &html[..html.floor_char_boundary(html.len() / 2)],
        }
    }
}

struct Inspector<'a> {
    cascade: &'a Cascade<'a>,
    page: StyledPage,
}

impl Inspector<'_> {
    fn visit(&mut self, node: Node, parent: Option<usize>, inherited: &Style) {
        let style = self.cascade.element(node, inherited, Adjustment::default());
        if node.name() == "body" {
            self.page.color_properties = color_properties(&style);
        }
        let mut element = describe(node, parent, &style);
        if node.name() == "svg" && !element.is_hidden {
            element.svg = Some(self.svg_document(node, &style));
        }
        let is_heading = matches!(node.name(), "h1" | "h2") && !element.is_hidden;
        if is_heading && self.page.heading_families.is_empty() {
            self.page.heading_families = style.text.font.families.to_vec();
        }
        let index = self.page.elements.len();
        self.page.elements.push(element);
        if style.display == Display::None || node.name() == "svg" {
            return;
        }

        let mut counts = HashMap::new();
        for child in node.elements() {
            let kind = (child.name(), child.attribute("class"));
            let count = counts.entry(kind).or_insert(0);
            *count += 1;
            if *count <= MAX_LIKE_SIBLINGS && self.page.elements.len() < MAX_ELEMENTS {
                self.visit(child, Some(index), &style);
            }
        }
    }

    fn svg_document(&self, node: Node, style: &Style) -> String {
        let svg = self.cascade.inline_svg(node, style);
        let length = |name| node.attribute(name)?.trim_end_matches("px").parse().ok();
        match (node.attribute("viewBox"), length("width"), length("height")) {
            (None, Some(width), Some(height)) => svg.sized(point(width, height)),
            _ => svg.unsized_document(),
        }
    }
}

fn describe(node: Node, parent: Option<usize>, style: &Style) -> StyledElement {
    let mut texts = node.children().filter_map(Node::text);
    let has_text = texts.any(|text| !text.trim().is_empty());
    let border = style.border.iter().find(|side| side.width > 0.0);
    let mut element = StyledElement {
        parent,
        name: node.name().to_owned(),
        attributes: (node.attributes())
            .map(|(name, value)| (name.to_owned(), value.to_owned()))
            .collect(),
        is_hidden: style.display == Display::None || style.text.hidden,
        text_color: has_text.then_some(style.text.color.0),
        background: style.background_color.0,
        background_image: None,
        border_color: border.and_then(|side| side.color).map(|color| color.0),
        svg: None,
    };
    match style.background.images.iter().flatten().next() {
        Some(ImageValue::File { url, from, .. }) => {
            element.background_image = Some(BackgroundImage {
                url: url.to_string(),
                from: from.clone(),
            });
        }
        Some(ImageValue::Gradient(gradient)) if !style.background_color.is_opaque() => {
            if let Some(first) = gradient.stops[0].color {
                element.background = first.map(|channel| (channel * 255.0).round() as u8);
            }
        }
        _ => {}
    }
    element
}

fn color_properties(style: &Style) -> BTreeMap<String, [u8; 4]> {
    let units = Units::initial(WINDOW);
    let colors = style.custom_properties().filter_map(|(name, value)| {
        let color = color::parse(single(value)?, style.text.color, &units)?;
        Some((name.to_owned(), Rgba::from(color).0))
    });
    colors.collect()
}
