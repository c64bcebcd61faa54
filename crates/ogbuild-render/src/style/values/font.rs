//! The properties that choose a font and its OpenType features.

use std::sync::Arc;

use super::{Context, em_relative, list_of, non_negative_length, number};
use crate::css::token::{Token, keyword, parse_list};
use crate::font::{Feature, NORMAL_WEIGHT};
use crate::geometry::Scalar;

pub const BOLD_WEIGHT: f32 = 700.0;
const MAX_FONT_SIZE: f32 = 10_000.0;
/// The ratio by which `larger` and `smaller` change the size.
const RELATIVE_SIZE_RATIO: f32 = 1.2;

/// Family names, in lower case.
pub fn families(value: &[Token], _: &Context) -> Option<Arc<[String]>> {
    parse_list(value, family).map(Arc::from)
}

fn family(tokens: &[Token]) -> Option<String> {
    match tokens {
        [] => None,
        [Token::Str(name)] => Some(name.to_lowercase()),
        _ => {
            let words: Vec<&str> = tokens.iter().map(Token::ident).collect::<Option<_>>()?;
            Some(words.join(" "))
        }
    }
}

/// A font size in pixels. The context must be the parent's.
pub fn size(value: &[Token], context: &Context) -> Option<Scalar> {
    let parent_size = context.units.em;
    let size = match keyword(value) {
        Some("xx-small") => 9.0,
        Some("x-small") => 10.0,
        Some("small") => 13.0,
        Some("medium") => 16.0,
        Some("large") => 18.0,
        Some("x-large") => 24.0,
        Some("xx-large") => 32.0,
        Some("xxx-large") => 48.0,
        Some("smaller") => parent_size / RELATIVE_SIZE_RATIO,
        Some("larger") => parent_size * RELATIVE_SIZE_RATIO,
        _ => non_negative_length(value, context)?.resolve(parent_size),
    };
    Some(Scalar(size.clamp(0.0, MAX_FONT_SIZE)))
}

/// The size that text may shrink to, which is at least a pixel.
pub fn min_size(value: &[Token], context: &Context) -> Option<f32> {
    em_relative(value, context).filter(|size| *size >= 1.0)
}

pub fn weight(value: &[Token], context: &Context) -> Option<Scalar> {
    let weight = match keyword(value) {
        Some("normal") => NORMAL_WEIGHT,
        Some("bold") => BOLD_WEIGHT,
        // These steps follow the table of relative weights in CSS Fonts 4.
        Some("bolder") => match context.parent_weight {
            ..350.0 => NORMAL_WEIGHT,
            ..550.0 => BOLD_WEIGHT,
            _ => 900.0,
        },
        Some("lighter") => match context.parent_weight {
            ..550.0 => 100.0,
            ..750.0 => NORMAL_WEIGHT,
            _ => BOLD_WEIGHT,
        },
        _ => number(value, context).filter(|weight| (1.0..=1000.0).contains(weight))?,
    };
    Some(Scalar(weight))
}

/// Whether `font-style` asks for a slant. Oblique is not told apart from italic.
pub fn is_italic(value: &[Token], _: &Context) -> Option<bool> {
    if let [style, Token::Dimension(angle, _), ..] = value
        && style.is("oblique")
    {
        return Some(*angle != 0.0);
    }
    match keyword(value)? {
        "normal" => Some(false),
        "italic" | "oblique" => Some(true),
        _ => None,
    }
}

/// A font's width, in percent.
pub fn stretch(value: &[Token], _: &Context) -> Option<Scalar> {
    if let [Token::Percent(fraction)] = value {
        return Some(Scalar(fraction * 100.0));
    }
    let percent = match keyword(value)? {
        "ultra-condensed" => 50.0,
        "extra-condensed" => 62.5,
        "condensed" => 75.0,
        "semi-condensed" => 87.5,
        "normal" => 100.0,
        "semi-expanded" => 112.5,
        "expanded" => 125.0,
        "extra-expanded" => 150.0,
        "ultra-expanded" => 200.0,
        _ => return None,
    };
    Some(Scalar(percent))
}

/// Accepts `font-synthesis: none`, and no other value.
pub fn forbids_synthesis(value: &[Token], _: &Context) -> Option<bool> {
    match keyword(value)? {
        "none" => Some(true),
        _ => None,
    }
}

/// The `"tag" value` pairs of `font-feature-settings` and `font-variation-settings`.
pub fn settings(value: &[Token], context: &Context) -> Option<Vec<Feature>> {
    match keyword(value) {
        Some("normal") => Some(Vec::new()),
        _ => list_of(setting)(value, context),
    }
}

fn setting(tokens: &[Token], context: &Context) -> Option<Feature> {
    let [Token::Str(tag), value @ ..] = tokens else {
        return None;
    };
    let tag = tag.as_bytes().try_into().ok()?;
    Some(match value {
        [] => Feature::on(tag),
        [name] if name.is("on") => Feature::on(tag),
        [name] if name.is("off") => Feature::off(tag),
        _ => Feature::new(tag, number(value, context)?),
    })
}

pub fn kerning(value: &[Token], _: &Context) -> Option<Vec<Feature>> {
    features(value, |name| match name {
        "auto" => Some(Vec::new()),
        "none" => Some(off(&[b"kern"])),
        _ => None,
    })
}

pub fn ligatures(value: &[Token], _: &Context) -> Option<Vec<Feature>> {
    features(value, |name| match name {
        "none" => Some(off(&[b"liga", b"clig", b"calt"])),
        "common-ligatures" => Some(on(&[b"liga", b"clig"])),
        "no-common-ligatures" => Some(off(&[b"liga", b"clig"])),
        "discretionary-ligatures" => Some(on(&[b"dlig"])),
        "no-discretionary-ligatures" => Some(off(&[b"dlig"])),
        "contextual" => Some(on(&[b"calt"])),
        "no-contextual" => Some(off(&[b"calt"])),
        _ => None,
    })
}

pub fn numeric(value: &[Token], _: &Context) -> Option<Vec<Feature>> {
    features(value, |name| match name {
        "lining-nums" => Some(on(&[b"lnum"])),
        "oldstyle-nums" => Some(on(&[b"onum"])),
        "proportional-nums" => Some(on(&[b"pnum"])),
        "tabular-nums" => Some(on(&[b"tnum"])),
        "diagonal-fractions" => Some(on(&[b"frac"])),
        "stacked-fractions" => Some(on(&[b"afrc"])),
        "ordinal" => Some(on(&[b"ordn"])),
        "slashed-zero" => Some(on(&[b"zero"])),
        _ => None,
    })
}

fn on(tags: &[&[u8; 4]]) -> Vec<Feature> {
    tags.iter().copied().map(Feature::on).collect()
}

fn off(tags: &[&[u8; 4]]) -> Vec<Feature> {
    tags.iter().copied().map(Feature::off).collect()
}

/// Gathers the features that a run of keywords asks for. `normal` leaves the font's defaults.
fn features(
    value: &[Token],
    for_keyword: fn(&str) -> Option<Vec<Feature>>,
) -> Option<Vec<Feature>> {
    let mut features = Vec::new();
    for token in value.iter().filter(|token| !token.is("normal")) {
        features.extend(for_keyword(token.ident()?)?);
    }
    Some(features)
}
