//! `clip-path` and its basic shapes.

use std::slice;
use std::sync::Arc;

use super::background::{BoxEdge, box_edge};
use super::shape::{self, ShapeCommand};
use super::{Context, border, length, list_of, non_negative_length, sequence_of};
use crate::css::length::{Length, Position};
use crate::css::position::split_center;
use crate::css::token::{Token, expand_sides, split_once};
use crate::geometry::{FillRule, Sides};

#[derive(Clone, Debug)]
pub struct ClipPath {
    pub shape: BasicShape,
    /// The reference box, which the shape's lengths are measured in.
    pub edge: BoxEdge,
}

#[derive(Clone, Debug)]
pub enum BasicShape {
    /// The reference box itself.
    Edge,
    Inset {
        /// The distance from each side of the reference box.
        offsets: Box<Sides<Length>>,
        /// Clockwise from the top left corner.
        radii: Box<[Position; 4]>,
    },
    Circle {
        radius: ShapeRadius,
        center: Position,
    },
    Ellipse {
        radius_x: ShapeRadius,
        radius_y: ShapeRadius,
        center: Position,
    },
    Polygon {
        points: Vec<Position>,
        fill_rule: FillRule,
    },
    Path {
        /// SVG path data, which is known to be valid.
        data: Arc<str>,
        fill_rule: FillRule,
    },
    /// `shape()`.
    Commands {
        commands: Arc<[ShapeCommand]>,
        fill_rule: FillRule,
    },
}

#[derive(Clone, Debug)]
pub enum ShapeRadius {
    Length(Length),
    ClosestSide,
    FarthestSide,
}

/// A shape, a reference box, or both in either order.
pub fn shape_and_box(value: &[Token], context: &Context) -> Option<ClipPath> {
    let mut shape = BasicShape::Edge;
    let mut edge = BoxEdge::Border;
    for token in value {
        match token.function() {
            Some((name, arguments)) => shape = basic_shape(name, arguments, context)?,
            None => edge = box_edge(slice::from_ref(token), context)?,
        }
    }
    Some(ClipPath { shape, edge })
}

fn basic_shape(name: &str, arguments: &[Token], context: &Context) -> Option<BasicShape> {
    match name {
        "inset" => inset(arguments, context),
        "circle" => {
            let (radii, center) = split_center(arguments, &context.units)?;
            let radius = shape_radius(radii.first(), context)?;
            Some(BasicShape::Circle { radius, center })
        }
        "ellipse" => {
            let (radii, center) = split_center(arguments, &context.units)?;
            let radius_x = shape_radius(radii.first(), context)?;
            let radius_y = shape_radius(radii.get(1), context)?;
            Some(BasicShape::Ellipse {
                radius_x,
                radius_y,
                center,
            })
        }
        "polygon" => {
            let (fill_rule, vertices) = split_fill_rule(arguments);
            let points = list_of(vertex)(vertices, context)?;
            Some(BasicShape::Polygon { points, fill_rule })
        }
        "path" => path(arguments),
        "shape" => {
            // Here no comma follows the fill rule.
            let (fill_rule, rest) = match arguments {
                [rule, rest @ ..] if rule.is("evenodd") => (FillRule::EvenOdd, rest),
                [rule, rest @ ..] if rule.is("nonzero") => (FillRule::NonZero, rest),
                _ => (FillRule::NonZero, arguments),
            };
            let commands = shape::commands(rest, context)?.into();
            Some(BasicShape::Commands {
                commands,
                fill_rule,
            })
        }
        _ => None,
    }
}

fn inset(arguments: &[Token], context: &Context) -> Option<BasicShape> {
    let square = [Token::Number(0.0)];
    let (offsets, rounding) = split_once(arguments, "round").unwrap_or((arguments, &square));
    let offsets = expand_sides(&sequence_of(length)(offsets, context)?)?;
    let radii: Vec<Position> = border::split_corners(rounding)?
        .iter()
        .map(|corner| border::radius(corner, context))
        .collect::<Option<_>>()?;
    Some(BasicShape::Inset {
        offsets: Box::new(offsets),
        radii: radii.try_into().ok()?,
    })
}

/// A radius that is left out reaches the closest side.
fn shape_radius(token: Option<&Token>, context: &Context) -> Option<ShapeRadius> {
    let Some(token) = token else {
        return Some(ShapeRadius::ClosestSide);
    };
    match token.ident() {
        Some("closest-side") => Some(ShapeRadius::ClosestSide),
        Some("farthest-side") => Some(ShapeRadius::FarthestSide),
        _ => non_negative_length(slice::from_ref(token), context).map(ShapeRadius::Length),
    }
}

fn vertex(value: &[Token], context: &Context) -> Option<Position> {
    let [x, y] = value else {
        return None;
    };
    Some(Position {
        x: context.units.length(x)?,
        y: context.units.length(y)?,
    })
}

fn path(arguments: &[Token]) -> Option<BasicShape> {
    let (fill_rule, [Token::Str(data)]) = split_fill_rule(arguments) else {
        return None;
    };
    zeno::validate_svg(data).ok()?;
    Some(BasicShape::Path {
        data: Arc::from(&**data),
        fill_rule,
    })
}

/// Splits off the fill rule that the arguments may start with.
fn split_fill_rule(arguments: &[Token]) -> (FillRule, &[Token]) {
    match arguments {
        [rule, Token::Delim(','), rest @ ..] if rule.is("evenodd") => (FillRule::EvenOdd, rest),
        [rule, Token::Delim(','), rest @ ..] if rule.is("nonzero") => (FillRule::NonZero, rest),
        _ => (FillRule::NonZero, arguments),
    }
}
