//! The spacing, alignment, wrapping and decoration of text.

use super::keywords::keywords;
use super::{Context, em_relative, length, non_negative_length, non_negative_number};
use crate::css::color::Rgba;
use crate::css::length::Length;
use crate::css::token::{Token, keyword};

keywords! {
    /// The `text-align` property.
    pub enum TextAlign {
        Start = "start" | "match-parent",
        End = "end",
        Left = "left",
        Right = "right",
        Center = "center",
        Justify = "justify",
    }
}

keywords! {
    /// The `text-transform` property.
    pub enum TextTransform {
        None = "none",
        Upper = "uppercase",
        Lower = "lowercase",
        Capitalize = "capitalize",
    }
}

keywords! {
    /// The `white-space-collapse` property.
    pub enum WhiteSpaceCollapse {
        All = "collapse",
        Preserve = "preserve" | "break-spaces",
        PreserveBreaks = "preserve-breaks",
    }
}

keywords! {
    /// The `text-wrap-style` property.
    pub enum WrapStyle {
        Auto = "auto" | "stable",
        Balance = "balance",
        Pretty = "pretty",
    }
}

keywords! {
    pub enum WordBreak {
        Normal = "normal",
        BreakAll = "break-all",
        KeepAll = "keep-all",
        BreakWord = "break-word",
        AutoPhrase = "auto-phrase",
    }
}

keywords! {
    /// How strictly East Asian punctuation and small kana are kept from the start of a line.
    pub enum LineBreak {
        Auto = "auto",
        Loose = "loose",
        Normal = "normal",
        Strict = "strict",
        Anywhere = "anywhere",
    }
}

keywords! {
    pub enum OverflowWrap {
        Normal = "normal",
        BreakWord = "break-word",
        Anywhere = "anywhere",
    }
}

keywords! {
    /// The `unicode-bidi` property.
    pub enum UnicodeBidi {
        Normal = "normal",
        Embed = "embed",
        Isolate = "isolate",
        Override = "bidi-override" | "isolate-override",
        Plaintext = "plaintext",
    }
}

keywords! {
    pub enum DecorationStyle {
        Solid = "solid",
        Double = "double",
        Dotted = "dotted",
        Dashed = "dashed",
        Wavy = "wavy",
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum LineHeight {
    #[default]
    Normal,
    /// A multiple of the font size, which is inherited as a multiple.
    Factor(f32),
    Px(f32),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum VerticalAlign {
    #[default]
    Baseline,
    Sub,
    Super,
    Middle,
    TextTop,
    TextBottom,
    Top,
    Bottom,
    /// A distance above the baseline. A percentage is of the line height.
    Raise(Length),
}

/// The `text-decoration-*` properties of one element.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decoration {
    pub lines: DecorationLines,
    pub style: DecorationStyle,
    /// `None` is `currentColor`.
    pub color: Option<Rgba>,
    /// `None` is `auto`.
    pub thickness: Option<f32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DecorationLines {
    pub under: bool,
    pub over: bool,
    pub through: bool,
}

impl DecorationLines {
    pub fn any(self) -> bool {
        self.under || self.over || self.through
    }
}

pub fn line_height(value: &[Token], context: &Context) -> Option<LineHeight> {
    if keyword(value) == Some("normal") {
        return Some(LineHeight::Normal);
    }
    if let Some(factor) = non_negative_number(value, context) {
        return Some(LineHeight::Factor(factor));
    }
    let height = non_negative_length(value, context)?;
    Some(LineHeight::Px(height.resolve(context.units.em)))
}

/// The extra space between letters or words, in pixels.
pub fn spacing(value: &[Token], context: &Context) -> Option<f32> {
    match keyword(value) {
        Some("normal") => Some(0.0),
        _ => em_relative(value, context),
    }
}

pub fn vertical_align(value: &[Token], context: &Context) -> Option<VerticalAlign> {
    Some(match keyword(value) {
        Some("baseline") => VerticalAlign::Baseline,
        Some("sub") => VerticalAlign::Sub,
        Some("super") => VerticalAlign::Super,
        Some("middle") => VerticalAlign::Middle,
        Some("text-top") => VerticalAlign::TextTop,
        Some("text-bottom") => VerticalAlign::TextBottom,
        Some("top") => VerticalAlign::Top,
        Some("bottom") => VerticalAlign::Bottom,
        _ => VerticalAlign::Raise(length(value, context)?),
    })
}

pub fn decoration_lines(value: &[Token], _: &Context) -> Option<DecorationLines> {
    let mut lines = DecorationLines::default();
    if keyword(value) == Some("none") {
        return Some(lines);
    }
    for token in value {
        match token.ident()? {
            "underline" => lines.under = true,
            "overline" => lines.over = true,
            "line-through" => lines.through = true,
            _ => return None,
        }
    }
    Some(lines)
}

/// Whether `paint-order` puts the stroke under the fill.
pub fn is_stroke_first(value: &[Token], _: &Context) -> Option<bool> {
    let is_valid = |token: &Token| {
        matches!(
            token.ident(),
            Some("normal" | "fill" | "stroke" | "markers")
        )
    };
    if !value.iter().all(is_valid) {
        return None;
    }
    // Text has no markers, so their place in the order does not matter.
    let first = value.iter().find(|token| !token.is("markers"));
    Some(first.is_some_and(|token| token.is("stroke")))
}
