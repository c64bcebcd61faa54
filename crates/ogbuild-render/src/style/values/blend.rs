//! Blend modes and compositing operators.

use super::Context;
use super::keywords::Keyword;
use crate::css::token::{Token, keyword};

/// How a layer is combined with what is under it.
#[derive(Clone, Copy, Debug, Default, Hash, PartialEq)]
pub enum BlendMode {
    #[default]
    Normal,
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    ColorDodge,
    ColorBurn,
    HardLight,
    SoftLight,
    Difference,
    Exclusion,
    Hue,
    Saturation,
    Color,
    Luminosity,
    Plus,
    // Only `mask-composite` has the rest.
    Subtract,
    Intersect,
    Exclude,
}

impl Keyword for BlendMode {
    fn from_keyword(name: &str) -> Option<Self> {
        Some(match name {
            "normal" => Self::Normal,
            "multiply" => Self::Multiply,
            "screen" => Self::Screen,
            "overlay" => Self::Overlay,
            "darken" => Self::Darken,
            "lighten" => Self::Lighten,
            "color-dodge" => Self::ColorDodge,
            "color-burn" => Self::ColorBurn,
            "hard-light" => Self::HardLight,
            "soft-light" => Self::SoftLight,
            "difference" => Self::Difference,
            "exclusion" => Self::Exclusion,
            "hue" => Self::Hue,
            "saturation" => Self::Saturation,
            "color" => Self::Color,
            "luminosity" => Self::Luminosity,
            "plus-lighter" => Self::Plus,
            _ => return None,
        })
    }
}

/// An operator of `mask-composite`, or its Porter-Duff name from `-webkit-mask-composite`.
pub fn mask_composite(value: &[Token], _: &Context) -> Option<BlendMode> {
    match keyword(value)? {
        "add" | "source-over" => Some(BlendMode::Normal),
        "subtract" | "source-out" => Some(BlendMode::Subtract),
        "intersect" | "source-in" => Some(BlendMode::Intersect),
        "exclude" | "xor" => Some(BlendMode::Exclude),
        _ => None,
    }
}
