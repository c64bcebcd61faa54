//! Resolves a token with a unit into a number, an angle or a length.

use super::length::{Length, clamp_magnitude};
use super::math::{self, Quantity};
use super::token::Token;
use crate::geometry::Point;

/// The initial font size, in pixels.
const INITIAL_EM: f32 = 16.0;

/// A unit that depends on the font's own metrics.
#[derive(Clone, Copy)]
pub enum FontUnit {
    Ex,
    Ch,
    Cap,
    Lh,
}

/// Measures font units on demand, since that may mean loading a font.
pub trait FontMetrics {
    /// The size of one `unit`, in pixels.
    fn measure(&self, unit: FontUnit) -> f32;
}

/// Stands in for a font where there is no element to have one.
struct NoFont;

impl FontMetrics for NoFont {
    fn measure(&self, _: FontUnit) -> f32 {
        INITIAL_EM / 2.0
    }
}

/// What relative units are relative to.
#[derive(Clone, Copy)]
pub struct Units<'a> {
    pub em: f32,
    pub rem: f32,
    pub viewport: Point,
    pub font: &'a dyn FontMetrics,
}

impl Units<'_> {
    /// The units outside any element, as in a media query.
    pub fn initial(viewport: Point) -> Self {
        Self {
            em: INITIAL_EM,
            rem: INITIAL_EM,
            viewport,
            font: &NoFont,
        }
    }

    /// A `<length-percentage>`. Zero needs no unit.
    pub fn length(&self, token: &Token) -> Option<Length> {
        match self.quantity(token)? {
            Quantity::Length(length) => Some(length),
            _ if *token == Token::Number(0.0) => Some(Length::ZERO),
            _ => None,
        }
    }

    /// A `<length>`, in pixels.
    pub fn px(&self, token: &Token) -> Option<f32> {
        self.length(token)?.px()
    }

    pub fn number(&self, token: &Token) -> Option<f32> {
        match self.quantity(token)? {
            Quantity::Number(value) => Some(clamp_magnitude(value)),
            _ => None,
        }
    }

    /// A number, or a percentage where 100% is 1.
    pub fn fraction(&self, token: &Token) -> Option<f32> {
        match self.quantity(token)? {
            Quantity::Number(value) | Quantity::Length(Length::Percent(value)) => {
                Some(clamp_magnitude(value))
            }
            _ => None,
        }
    }

    /// An `<angle>`, in degrees. Zero needs no unit.
    pub fn degrees(&self, token: &Token) -> Option<f32> {
        match self.quantity(token)? {
            Quantity::Degrees(degrees) => Some(clamp_magnitude(degrees)),
            _ if *token == Token::Number(0.0) => Some(0.0),
            _ => None,
        }
    }

    /// Any numeric token or math function.
    pub(super) fn quantity(&self, token: &Token) -> Option<Quantity> {
        match token {
            Token::Number(value) => Some(Quantity::Number(*value)),
            Token::Percent(fraction) => {
                let percentage = Length::Percent(clamp_magnitude(*fraction));
                Some(Quantity::Length(percentage))
            }
            Token::Dimension(value, unit) => Some(self.one(unit)?.scaled(*value)),
            Token::Function(name, arguments) => math::function(name, arguments, self),
            _ => None,
        }
    }

    /// The size of one `unit`.
    fn one(&self, unit: &str) -> Option<Quantity> {
        Some(match unit {
            "deg" => Quantity::Degrees(1.0),
            "grad" => Quantity::Degrees(0.9),
            "rad" => Quantity::Degrees(1f32.to_degrees()),
            "turn" => Quantity::Degrees(360.0),
            _ => Quantity::Length(Length::Px(self.px_per(unit)?)),
        })
    }

    fn px_per(&self, unit: &str) -> Option<f32> {
        Some(match unit {
            "px" => 1.0,
            "em" | "ic" => self.em,
            "rem" => self.rem,
            "ex" => self.font.measure(FontUnit::Ex),
            "ch" => self.font.measure(FontUnit::Ch),
            "cap" => self.font.measure(FontUnit::Cap),
            "lh" => self.font.measure(FontUnit::Lh),
            // CSS fixes an inch at 96 pixels, and the other absolute units follow from that.
            "in" => 96.0,
            "cm" => 96.0 / 2.54,
            "mm" => 9.6 / 2.54,
            "q" => 2.4 / 2.54,
            "pt" => 96.0 / 72.0,
            "pc" => 16.0,
            _ => self.viewport_side(unit)? / 100.0,
        })
    }

    /// The side of the viewport that a unit such as `vw` is a hundredth of.
    fn viewport_side(&self, unit: &str) -> Option<f32> {
        let width = self.viewport.x;
        let height = self.viewport.y;
        // A card has no toolbars, so the small, large and dynamic viewports are the same.
        match unit.strip_prefix(['s', 'l', 'd']).unwrap_or(unit) {
            "vw" | "vi" => Some(width),
            "vh" | "vb" => Some(height),
            "vmin" => Some(width.min(height)),
            "vmax" => Some(width.max(height)),
            _ => None,
        }
    }
}
