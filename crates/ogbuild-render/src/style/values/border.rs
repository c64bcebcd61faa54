//! Borders, outlines and rounded corners.

use std::array;

use super::background::{self, ImageValue};
use super::keywords::keywords;
use super::{Context, non_negative_length};
use crate::css::color::Rgba;
use crate::css::length::Position;
use crate::css::token::{Token, expand_sides, keyword, split};
use crate::geometry::{Point, Rect};

/// The width of a `medium` line, which is the initial one.
const MEDIUM_WIDTH: f32 = 3.0;

keywords! {
    pub enum LineStyle {
        None = "none" | "hidden",
        Solid = "solid",
        Dashed = "dashed",
        Dotted = "dotted",
        Double = "double",
        Inset = "inset",
        Outset = "outset",
    }
}

/// One side of a border, or an outline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub width: f32,
    pub style: LineStyle,
    /// `None` is `currentColor`.
    pub color: Option<Rgba>,
}

impl Default for Stroke {
    fn default() -> Self {
        Self {
            width: MEDIUM_WIDTH,
            style: LineStyle::None,
            color: None,
        }
    }
}

/// A `<line-width>`, in pixels.
pub fn line_width(value: &[Token], context: &Context) -> Option<f32> {
    match keyword(value) {
        Some("thin") => Some(1.0),
        Some("medium") => Some(MEDIUM_WIDTH),
        Some("thick") => Some(5.0),
        _ => non_negative_length(value, context)?.px(),
    }
}

/// A border's width, which is a whole number of pixels and is never rounded down to nothing.
pub fn width(value: &[Token], context: &Context) -> Option<f32> {
    let width = line_width(value, context)?;
    if width > 0.0 {
        Some(width.floor().max(1.0))
    } else {
        Some(0.0)
    }
}

/// A gradient. The only border image that is drawn is `border-image: <gradient> 1`.
pub fn image_source(value: &[Token], context: &Context) -> Option<ImageValue> {
    background::image(value, context).filter(|image| matches!(image, ImageValue::Gradient(_)))
}

/// Accepts a slice of 1, and no other.
pub fn image_slice(value: &[Token], _: &Context) -> Option<bool> {
    match value {
        [Token::Number(1.0)] => Some(true),
        _ => None,
    }
}

/// The horizontal and vertical radii of one corner. A single length is both.
pub fn radius(value: &[Token], context: &Context) -> Option<Position> {
    let (first, rest) = value.split_at_checked(1)?;
    let second = if rest.is_empty() { first } else { rest };
    let x = non_negative_length(first, context)?;
    let y = non_negative_length(second, context)?;
    Some(Position { x, y })
}

/// Splits a `border-radius` such as `a b / c d` into a value for each corner.
pub fn split_corners(value: &[Token]) -> Option<[Vec<Token>; 4]> {
    let mut axes = split(value, '/');
    let horizontal = axes.next()?;
    let vertical = axes.next().unwrap_or(horizontal);
    let xs = expand_sides(horizontal)?;
    let ys = expand_sides(vertical)?;
    Some(array::from_fn(|corner| {
        vec![xs[corner].clone(), ys[corner].clone()]
    }))
}

/// The radii of the corners in pixels, for a box at `rect`.
pub fn resolve_radii(radii: &[Position; 4], rect: Rect) -> [Point; 4] {
    radii.each_ref().map(|radius| radius.resolve(rect.size()))
}
