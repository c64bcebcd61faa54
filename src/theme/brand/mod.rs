//! A site's look as it was inferred, and the tokens that this gives a built-in theme.

mod contrast;
mod logo;

use std::collections::BTreeMap;

use minijinja::Value;
use ogbuild_render::{WantedFont, WebFont};

pub use self::logo::{Bitmap, Logo};
use crate::diagnostic::quoted;
use crate::fonts::add_command;
use crate::page::options::Color;
use crate::text::sentence_case;

/// Where a card gets the inferred font of its title.
pub const TITLE_FONT_URL: &str = "ogbuild-title-font";

const DARK_TEXT: Color = Color([0x16, 0x16, 0x1d]);
const LIGHT_TEXT: Color = Color([0xf7, 0xf7, 0xf8]);
/// The accents of a site that has no colour.
const DARK_NEUTRAL: Color = Color([0x2e, 0x2e, 0x33]);
const LIGHT_NEUTRAL: Color = Color([0xb4, 0xb4, 0xba]);
/// Enough for a large shape to be seen.
const SHAPE_CONTRAST: f32 = 1.6;
/// WCAG's 4.5 for text, with room for the tint behind a tag.
pub(super) const TEXT_CONTRAST: f32 = 5.2;

#[derive(Default, Hash)]
pub struct Brand {
    /// What it was read from, such as the name of a page.
    pub origin: String,
    /// `None` if the config states it, or if nothing gives it.
    pub name: Option<SiteName>,
    /// `None` for a site that has no colour.
    pub accent: Option<Accent>,
    /// `None` if nothing is known of its colours, so that the theme keeps its own.
    pub background: Option<Color>,
    /// The colour of the bar at the top of its pages, if that stands out from the background.
    pub header: Option<Color>,
    pub logo: Option<Logo>,
    pub title_font: Option<TitleFont>,
    /// A heading font that it links from Google Fonts, and has not saved.
    pub wanted_font: Option<WantedFont>,
}

#[derive(Hash)]
pub enum TitleFont {
    /// A file in the site.
    Shipped(WebFont),
    /// A family that the renderer knows.
    Named(String),
}

#[derive(Clone, Hash)]
pub struct SiteName {
    pub text: String,
    /// Where the pages have it, such as "titles".
    pub source: &'static str,
}

#[derive(Clone, Copy, Hash)]
pub struct Accent {
    pub color: Color,
    /// What has this colour, such as "links".
    pub source: &'static str,
}

/// How much of a brand's colours a theme takes.
#[derive(Clone, Copy, Hash, PartialEq)]
pub enum Branding {
    /// The default theme takes them all, and so does one that has its card.
    Whole,
    /// Any other built-in was chosen for its look, of which the background is part.
    AccentOnly,
    /// A card of the user's own keeps its tokens.
    None,
}

impl Brand {
    /// Tokens that go with the `stated` ones, which are left out. `defaults` are the theme's.
    pub(super) fn tokens(
        &self,
        branding: Branding,
        stated: &Value,
        defaults: &Value,
        title: &str,
    ) -> BTreeMap<&'static str, String> {
        let mut colors = match branding {
            Branding::Whole => self.whole_palette(stated),
            Branding::AccentOnly => {
                let background = token(stated, "background").or(token(defaults, "background"));
                // These themes set text in the accent.
                let accent = self.accent.zip(background).map(|(accent, background)| {
                    let color = accent.color.with_contrast(TEXT_CONTRAST, background);
                    ("accent", color)
                });
                accent.into_iter().collect()
            }
            Branding::None => Vec::new(),
        };
        colors.retain(|(name, _)| !is_stated(stated, name));
        let tokens = colors
            .iter()
            .map(|(name, color)| (*name, color.to_string()));
        let mut tokens: BTreeMap<_, _> = tokens.collect();

        let states_font = is_stated(stated, "font") || is_stated(stated, "title_font");
        // A theme that is set in a serif or in monospace was chosen for that.
        let has_plain_font = defaults
            .get_attr("font")
            .is_ok_and(|font| font.as_str() == Some("Inter"));
        if states_font || !has_plain_font || branding == Branding::None {
            return tokens;
        }
        match &self.title_font {
            Some(TitleFont::Shipped(font)) if font.covers(title) => {
                tokens.insert("title_font", display_name(&font.family));
                tokens.insert("title_font_url", TITLE_FONT_URL.to_owned());
            }
            Some(TitleFont::Named(family)) => {
                tokens.insert("title_font", display_name(family));
            }
            _ => {}
        }
        tokens
    }

    fn whole_palette(&self, stated: &Value) -> Vec<(&'static str, Color)> {
        let Some(seen) = self.background else {
            return Vec::new();
        };
        let background = match (token(stated, "background"), token(stated, "text")) {
            (Some(background), _) => background,
            // Nothing can be matched to a gradient, so the theme's own text and accent stay.
            (None, _) if is_stated(stated, "background") => return Vec::new(),
            (None, Some(text)) if text.contrast(seen) < TEXT_CONTRAST => text_on(text),
            (None, _) => seen,
        };
        let inferred = match self.accent {
            Some(accent) => accent.color.with_contrast(SHAPE_CONTRAST, background),
            None if background.is_dark() => LIGHT_NEUTRAL,
            None => DARK_NEUTRAL,
        };
        let accent = token(stated, "accent").unwrap_or(inferred);
        let accent_text = accent.with_contrast(TEXT_CONTRAST, background);
        let mut palette = vec![
            ("background", background),
            ("text", text_on(background)),
            ("accent", accent),
            ("accent_text", accent_text),
        ];
        // The header was chosen to go with the site's own colours, and may clash with others.
        if !is_stated(stated, "accent") && !is_stated(stated, "background") {
            palette.extend(self.header.map(|color| ("header", color)));
        }
        palette
    }

    /// One line on what cards take from it, if anything. `inferred` are the tokens that it gave.
    pub(super) fn summary(
        &self,
        inferred: &BTreeMap<&str, String>,
        logo: Option<&Logo>,
    ) -> Option<String> {
        let mut parts = Vec::new();
        if let Some(color) = inferred.get("accent") {
            parts.push(match self.accent {
                Some(accent) => format!("accent {color} ({})", accent.source),
                None => "a neutral accent".to_owned(),
            });
        }
        if let Some(color) = inferred.get("background") {
            parts.push(format!("background {color}"));
        }
        if let Some(color) = inferred.get("header") {
            parts.push(format!("header {color}"));
        }
        if let Some(logo) = logo {
            parts.push(format!("logo {} ({})", logo.location, logo.source));
        }
        if let Some(family) = inferred.get("title_font") {
            parts.push(format!("title font {family}"));
        }
        if let Some(name) = &self.name {
            parts.push(format!("name {} ({})", quoted(&name.text), name.source));
        }
        if parts.is_empty() {
            return None;
        }
        let mut summary = format!("Inferred from {}: {}", self.origin, parts.join(", "));
        if let Some(font) = &self.wanted_font {
            summary += &format!(". For its heading font, run {}", add_command(&font.name()));
        }
        Some(summary)
    }
}

/// A family's name with its capitals back, and with nothing that could end a CSS declaration.
fn display_name(family: &str) -> String {
    let words = family.split(|character: char| !character.is_alphanumeric());
    let words: Vec<String> = words
        .filter(|word| !word.is_empty())
        .map(sentence_case)
        .collect();
    words.join(" ")
}

pub(super) fn text_on(background: Color) -> Color {
    if background.is_dark() {
        LIGHT_TEXT
    } else {
        DARK_TEXT
    }
}

pub(super) fn is_stated(tokens: &Value, name: &str) -> bool {
    tokens
        .get_attr(name)
        .is_ok_and(|value| !value.is_undefined())
}

pub(super) fn token(tokens: &Value, name: &str) -> Option<Color> {
    Color::try_from(tokens.get_attr(name).ok()?.to_string()).ok()
}
