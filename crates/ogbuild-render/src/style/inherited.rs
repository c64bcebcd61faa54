//! The inherited part of a computed style.

use super::values::text::LineHeight;
use super::{
    Decoration, LineBreak, ListMarker, OverflowWrap, Shadow, TextAlign, TextTransform,
    WhiteSpaceCollapse, WordBreak, WrapStyle,
};
use crate::css::color::Rgba;
use crate::css::length::Length;
use crate::font::{Feature, FontSpec};

/// The inherited properties, nearly all of which are about fonts and text. A property is inherited
/// simply by having its field here.
///
/// A colour of `None` is `currentColor`, and any other `None` is `auto`.
#[derive(Clone, Default)]
pub struct InheritedStyle {
    // The font.
    pub color: Rgba,
    pub font: FontSpec,
    /// The OpenType features from `font-kerning`, `font-variant-ligatures`, `font-variant-numeric`
    /// and `font-feature-settings`, in that order. Later ones win.
    pub features: [Vec<Feature>; 4],
    pub small_caps: bool,

    // Spacing and alignment.
    pub line_height: LineHeight,
    pub letter_spacing: f32,
    pub word_spacing: f32,
    pub indent: Length,
    pub transform: TextTransform,
    pub align: TextAlign,
    pub align_last: Option<TextAlign>,
    pub rtl: bool,

    // White space and wrapping.
    pub collapse: WhiteSpaceCollapse,
    pub nowrap: bool,
    pub wrap_style: WrapStyle,
    pub word_break: WordBreak,
    pub line_break: LineBreak,
    pub overflow_wrap: OverflowWrap,
    pub no_hyphens: bool,
    /// The distance between tab stops, in spaces.
    pub tab_size: f32,

    // Painting.
    pub fill: Option<Rgba>,
    pub stroke_width: f32,
    pub stroke_color: Option<Rgba>,
    /// Whether `paint-order` puts the stroke under the fill.
    pub stroke_first: bool,
    pub shadows: Vec<Shadow>,
    /// The decorations of the element and its ancestors, each with a colour and a thickness.
    pub decorations: Vec<Decoration>,
    pub underline_offset: Option<f32>,
    /// Whether `text-underline-position` is `under`.
    pub underline_under: bool,
    /// Whether `text-decoration-skip-ink` is `none`.
    pub crosses_ink: bool,

    // The few that are not about text.
    pub hidden: bool,
    pub pixelated: bool,
    pub marker: ListMarker,
    pub marker_inside: bool,
}

impl InheritedStyle {
    pub fn initial() -> Self {
        Self {
            color: Rgba::BLACK,
            tab_size: 8.0,
            ..Self::default()
        }
    }

    /// The font size, in pixels.
    pub fn font_size(&self) -> f32 {
        self.font.size.0
    }

    /// The line height in pixels, or `None` when it is left to the font.
    pub fn line_height(&self) -> Option<f32> {
        match self.line_height {
            LineHeight::Normal => None,
            LineHeight::Factor(factor) => Some(factor * self.font_size()),
            LineHeight::Px(px) => Some(px),
        }
    }

    /// How a word that is too long for its line may be broken.
    pub fn effective_overflow_wrap(&self) -> OverflowWrap {
        // `word-break: break-word` is a legacy spelling of `overflow-wrap: anywhere`.
        match self.word_break {
            WordBreak::BreakWord => OverflowWrap::Anywhere,
            _ => self.overflow_wrap,
        }
    }
}
