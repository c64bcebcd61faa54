//! Gives SVG's `<text>` the same fonts as the rest of the card.

use std::sync::{Arc, Mutex};

use usvg::{FontData, FontKey, FontResolver};

use crate::font::{Font, FontSpec, Fonts, HanRegion};
use crate::geometry::Scalar;
use crate::lock::locked;

/// Answers usvg, which first asks for a font's key and later for the data that has that key.
pub struct SvgFonts<'a> {
    fonts: &'a Fonts<'a>,
    selected: Mutex<Vec<Arc<Font>>>,
}

impl<'a> SvgFonts<'a> {
    pub fn new(fonts: &'a Fonts<'a>) -> Self {
        Self {
            fonts,
            selected: Mutex::default(),
        }
    }

    fn select(&self, font: Arc<Font>) -> FontKey {
        let key = key_of(&font);
        locked(&self.selected).push(font);
        key
    }
}

impl FontResolver for SvgFonts<'_> {
    fn select_font(&self, font: &usvg::Font) -> Option<FontKey> {
        Some(self.select(self.fonts.primary(&spec_of(font))))
    }

    fn select_fallback(
        &self,
        character: char,
        font: &usvg::Font,
        used: &[FontKey],
    ) -> Option<FontKey> {
        let cluster = character.to_string();
        let stack = self.fonts.stack(&spec_of(font));
        let fallback = match self.fonts.listed(&stack, &cluster) {
            Some(listed) => listed.clone(),
            None => self
                .fonts
                .fallback(&stack, &cluster, HanRegion::of("", &cluster))?,
        };
        let key = self.select(fallback);
        (!used.contains(&key)).then_some(key)
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        let selected = locked(&self.selected);
        let font = selected.iter().find(|font| key_of(font) == key)?;
        let face = &font.instance.face;
        Some(FontData {
            data: face.bytes.clone(),
            index: face.index,
        })
    }
}

fn key_of(font: &Font) -> FontKey {
    FontKey(font.instance.face.key as u64)
}

fn spec_of(font: &usvg::Font) -> FontSpec {
    // usvg writes a family's name in quotes, unless it is a generic one.
    let name = |family: &usvg::FontFamily| family.to_string().trim_matches('"').to_lowercase();
    FontSpec {
        families: font.families().iter().map(name).collect(),
        weight: Scalar(font.weight().into()),
        italic: font.style() != usvg::FontStyle::Normal,
        ..FontSpec::default()
    }
}
