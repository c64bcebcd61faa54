//! `clip-path` and its basic shapes.

use std::slice;
use std::sync::Arc;

use super::background::{BoxEdge, box_edge};
use super::{Context, border, length, list_of, non_negative_length, sequence_of};
use crate::render::css::length::{Length, Position};
use crate::render::css::position::split_center;
use crate::render::css::token::{Token, expand_sides, split_once};
use crate::render::geometry::Sides;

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
    /// The distance from each side, and the radii of the corners.
    Inset(Box<(Sides<Length>, [Position; 4])>),
    /// The radius and the centre.
    Circle(ShapeRadius, Position),
    /// The horizontal radius, the vertical radius and the centre.
    Ellipse(ShapeRadius, ShapeRadius, Position),
    Polygon {
        points: Vec<Position>,
        even_odd: bool,
    },
    Path {
        /// SVG path data, which is known to be valid.
        data: Arc<str>,
        even_odd: bool,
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
            Some(BasicShape::Circle(radius, center))
        }
        "ellipse" => {
            let (radii, center) = split_center(arguments, &context.units)?;
            let x = shape_radius(radii.first(), context)?;
            let y = shape_radius(radii.get(1), context)?;
            Some(BasicShape::Ellipse(x, y, center))
        }
        "polygon" => {
            let (even_odd, vertices) = split_fill_rule(arguments);
            let points = list_of(vertex)(vertices, context)?;
            Some(BasicShape::Polygon { points, even_odd })
        }
        "path" => path(arguments),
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
    let radii = radii.try_into().ok()?;
    Some(BasicShape::Inset(Box::new((offsets, radii))))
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
    Some(Position(context.units.length(x)?, context.units.length(y)?))
}

fn path(arguments: &[Token]) -> Option<BasicShape> {
    let (even_odd, [Token::Str(data)]) = split_fill_rule(arguments) else {
        return None;
    };
    zeno::validate_svg(data).ok()?;
    Some(BasicShape::Path {
        data: Arc::from(&**data),
        even_odd,
    })
}

/// Whether the optional fill rule at the start is `evenodd`, and the arguments after it.
fn split_fill_rule(arguments: &[Token]) -> (bool, &[Token]) {
    match arguments {
        [rule, Token::Delim(','), rest @ ..] if rule.is("evenodd") => (true, rest),
        [rule, Token::Delim(','), rest @ ..] if rule.is("nonzero") => (false, rest),
        _ => (false, arguments),
    }
}
