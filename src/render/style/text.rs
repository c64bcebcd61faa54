//! The inherited properties, nearly all of which are about fonts and text.

use std::sync::Arc;

use super::values::{Context, choose};
use super::{Shadow, keywords};
use crate::render::css::color::Rgba;
use crate::render::css::length::Length;
use crate::render::css::token::{Token, keyword, parse_list, single};
use crate::render::font::{Feature, FontSpec};
use crate::render::geometry::Scalar;

const MAX_FONT_SIZE: f32 = 10_000.0;

keywords!(Align {
    Start = "start" | "match-parent",
    End = "end",
    Left = "left",
    Right = "right",
    Center = "center",
    Justify = "justify",
});
keywords!(Case { None = "none", Upper = "uppercase", Lower = "lowercase", Capitalize = "capitalize" });
keywords!(Collapse { All = "collapse", Preserve = "preserve" | "break-spaces", PreserveBreaks = "preserve-breaks" });
keywords!(WrapStyle { Auto = "auto" | "stable", Balance = "balance", Pretty = "pretty" });
keywords!(WordBreak { Normal = "normal", BreakAll = "break-all", KeepAll = "keep-all", BreakWord = "break-word" });
keywords!(OverflowWrap { Normal = "normal", BreakWord = "break-word", Anywhere = "anywhere" });
keywords!(Bidi {
    Normal = "normal",
    Embed = "embed",
    Isolate = "isolate",
    Override = "bidi-override" | "isolate-override",
    Plaintext = "plaintext",
});
keywords!(DecorationStyle { Solid = "solid", Double = "double", Dotted = "dotted", Dashed = "dashed", Wavy = "wavy" });
keywords!(ListMarker {
    Disc = "disc",
    Circle = "circle",
    Square = "square",
    Decimal = "decimal",
    LeadingZero = "decimal-leading-zero",
    LowerAlpha = "lower-alpha" | "lower-latin",
    UpperAlpha = "upper-alpha" | "upper-latin",
    None = "none",
});

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum LineHeight {
    #[default]
    Normal,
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
    Raise(Length),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lines {
    pub under: bool,
    pub over: bool,
    pub through: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Decoration {
    pub lines: Lines,
    pub style: DecorationStyle,
    pub color: Option<Rgba>,
    pub thickness: Option<f32>,
}

/// Colours of `None` are `currentColor`.
#[derive(Clone, Default)]
pub struct Text {
    pub color: Rgba,
    pub font: FontSpec,
    /// The OpenType features that `font-kerning`, the `font-variant-*` properties and
    /// `font-feature-settings` ask for. Later ones win.
    pub features: [Vec<Feature>; 4],
    pub small_caps: bool,
    pub line_height: LineHeight,
    pub letter_spacing: f32,
    pub word_spacing: f32,
    pub indent: Length,
    pub case: Case,
    pub align: Align,
    pub align_last: Option<Align>,
    pub rtl: bool,
    pub collapse: Collapse,
    pub nowrap: bool,
    pub wrap_style: WrapStyle,
    pub word_break: WordBreak,
    pub overflow_wrap: OverflowWrap,
    pub no_hyphens: bool,
    pub tab_size: f32,
    pub fill: Option<Rgba>,
    pub stroke_width: f32,
    pub stroke_color: Option<Rgba>,
    pub stroke_first: bool,
    pub shadows: Vec<Shadow>,
    /// Those of the element and its ancestors, each with its colour and thickness settled.
    pub decorations: Vec<Decoration>,
    pub underline_offset: Option<f32>,
    pub underline_under: bool,
    pub crosses_ink: bool,
    pub hidden: bool,
    pub pixelated: bool,
    pub marker: ListMarker,
    pub marker_inside: bool,
}

impl Text {
    pub fn initial() -> Self {
        Self {
            color: Rgba::BLACK,
            tab_size: 8.0,
            ..Self::default()
        }
    }

    pub fn size(&self) -> f32 {
        self.font.size.0
    }

    /// `None` when it is left to the font.
    pub fn line_height(&self) -> Option<f32> {
        match self.line_height {
            LineHeight::Normal => None,
            LineHeight::Factor(factor) => Some(factor * self.size()),
            LineHeight::Px(px) => Some(px),
        }
    }

    /// Whether a word too long for its line may be broken, and whether its box may shrink counting on that.
    pub fn breaks_long_words(&self) -> (bool, bool) {
        let anywhere =
            self.overflow_wrap == OverflowWrap::Anywhere || self.word_break == WordBreak::BreakWord;
        (
            anywhere || self.overflow_wrap == OverflowWrap::BreakWord,
            anywhere,
        )
    }
}

impl Context<'_> {
    pub fn font_size(&self, tokens: &[Token]) -> Option<Scalar> {
        let named = [
            ("xx-small", 9.0),
            ("x-small", 10.0),
            ("small", 13.0),
            ("medium", 16.0),
            ("large", 18.0),
            ("x-large", 24.0),
            ("xx-large", 32.0),
            ("xxx-large", 48.0),
            ("smaller", self.units.em / 1.2),
            ("larger", self.units.em * 1.2),
        ];
        let size =
            choose(tokens, &named).or_else(|| Some(self.extent(tokens)?.of(self.units.em)))?;
        Some(Scalar(size.clamp(0.0, MAX_FONT_SIZE)))
    }

    pub fn font_weight(&self, tokens: &[Token]) -> Option<Scalar> {
        let step = |table: [(f32, f32); 3]| {
            table
                .iter()
                .find(|(below, _)| self.parent_weight < *below)
                .map(|it| it.1)
        };
        let weight = match keyword(tokens) {
            Some("normal") => 400.0,
            Some("bold") => 700.0,
            Some("bolder") => step([(350.0, 400.0), (550.0, 700.0), (f32::MAX, 900.0)])?,
            Some("lighter") => step([(550.0, 100.0), (750.0, 400.0), (f32::MAX, 700.0)])?,
            _ => self
                .factor(tokens)
                .filter(|weight| (1.0..=1000.0).contains(weight))?,
        };
        Some(Scalar(weight))
    }

    pub fn line_height(&self, tokens: &[Token]) -> Option<LineHeight> {
        choose(tokens, &[("normal", LineHeight::Normal)])
            .or_else(|| self.factor(tokens).map(LineHeight::Factor))
            .or_else(|| Some(LineHeight::Px(self.extent(tokens)?.of(self.units.em))))
    }

    pub fn spacing(&self, tokens: &[Token]) -> Option<f32> {
        choose(tokens, &[("normal", 0.0)]).or_else(|| self.em_relative(tokens))
    }

    pub fn vertical_align(&self, tokens: &[Token]) -> Option<VerticalAlign> {
        Some(match keyword(tokens) {
            Some("baseline") => VerticalAlign::Baseline,
            Some("sub") => VerticalAlign::Sub,
            Some("super") => VerticalAlign::Super,
            Some("middle") => VerticalAlign::Middle,
            Some("text-top") => VerticalAlign::TextTop,
            Some("text-bottom") => VerticalAlign::TextBottom,
            Some("top") => VerticalAlign::Top,
            Some("bottom") => VerticalAlign::Bottom,
            _ => VerticalAlign::Raise(self.length(tokens)?),
        })
    }

    /// The `"tag" value` pairs of `font-feature-settings` and `font-variation-settings`.
    pub fn font_settings(&self, tokens: &[Token]) -> Option<Vec<Feature>> {
        if keyword(tokens) == Some("normal") {
            return Some(Vec::new());
        }
        parse_list(tokens, |setting| {
            let [Token::Str(tag), value @ ..] = setting else {
                return None;
            };
            let switch = if value.is_empty() {
                Some(1.0)
            } else {
                choose(value, &[("on", 1.0), ("off", 0.0)])
            };
            Some((
                tag.as_bytes().try_into().ok()?,
                Scalar(switch.or_else(|| self.units.number(single(value)?))?),
            ))
        })
    }
}

pub fn families(tokens: &[Token]) -> Option<Arc<[String]>> {
    let family = |tokens: &[Token]| match tokens {
        [] => None,
        [Token::Str(name)] => Some(name.to_lowercase()),
        words => Some(
            words
                .iter()
                .map(Token::ident)
                .collect::<Option<Vec<_>>>()?
                .join(" "),
        ),
    };
    parse_list(tokens, family).map(Arc::from)
}

pub fn italic(tokens: &[Token]) -> Option<bool> {
    match tokens {
        [oblique, Token::Dimension(angle, _), ..] if oblique.is("oblique") => Some(*angle != 0.0),
        _ => choose(
            tokens,
            &[("normal", false), ("italic", true), ("oblique", true)],
        ),
    }
}

/// A font's width, in percent.
pub fn stretch(tokens: &[Token]) -> Option<Scalar> {
    let named = [
        ("ultra-condensed", 50.0),
        ("extra-condensed", 62.5),
        ("condensed", 75.0),
        ("semi-condensed", 87.5),
        ("normal", 100.0),
        ("semi-expanded", 112.5),
        ("expanded", 125.0),
        ("extra-expanded", 150.0),
        ("ultra-expanded", 200.0),
    ];
    match tokens {
        [Token::Percent(part)] => Some(Scalar(part * 100.0)),
        _ => choose(tokens, &named).map(Scalar),
    }
}

/// Keywords that switch OpenType features: each with its tags, and whether it turns them on.
type Switches = &'static [(&'static str, &'static str, bool)];

pub const KERNING: Switches = &[("auto", "", true), ("none", "kern", false)];
pub const LIGATURES: Switches = &[
    ("none", "ligacligcalt", false),
    ("common-ligatures", "ligaclig", true),
    ("no-common-ligatures", "ligaclig", false),
    ("discretionary-ligatures", "dlig", true),
    ("no-discretionary-ligatures", "dlig", false),
    ("contextual", "calt", true),
    ("no-contextual", "calt", false),
];
pub const NUMERIC: Switches = &[
    ("lining-nums", "lnum", true),
    ("oldstyle-nums", "onum", true),
    ("proportional-nums", "pnum", true),
    ("tabular-nums", "tnum", true),
    ("diagonal-fractions", "frac", true),
    ("stacked-fractions", "afrc", true),
    ("ordinal", "ordn", true),
    ("slashed-zero", "zero", true),
];

pub fn features(tokens: &[Token], switches: Switches) -> Option<Vec<Feature>> {
    let mut features = Vec::new();
    for word in tokens.iter().filter(|word| !word.is("normal")) {
        let (_, tags, on) = switches.iter().find(|(name, ..)| word.is(name))?;
        features.extend(
            tags.as_bytes()
                .as_chunks()
                .0
                .iter()
                .map(|tag| (*tag, Scalar(f32::from(*on)))),
        );
    }
    Some(features)
}

pub fn decoration_lines(tokens: &[Token]) -> Option<Lines> {
    let mut lines = Lines::default();
    for token in tokens {
        match token.ident()? {
            "underline" => lines.under = true,
            "overline" => lines.over = true,
            "line-through" => lines.through = true,
            "none" if tokens.len() == 1 => {}
            _ => return None,
        }
    }
    Some(lines)
}

/// Whether `paint-order` puts the stroke under the fill.
pub fn stroke_first(tokens: &[Token]) -> Option<bool> {
    let words: Vec<&str> = tokens.iter().map(Token::ident).collect::<Option<_>>()?;
    let known = words
        .iter()
        .all(|word| matches!(*word, "normal" | "fill" | "stroke" | "markers"));
    known.then(|| words.iter().find(|word| **word != "markers") == Some(&"stroke"))
}
