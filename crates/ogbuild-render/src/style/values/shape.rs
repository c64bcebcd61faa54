//! The commands of `shape()`, which are those of an SVG path with CSS's lengths (CSS Shapes 2).

use super::Context;
use crate::css::length::{Length, Position};
use crate::css::position;
use crate::css::token::{Token, split, split_once};

#[derive(Clone, Debug)]
pub struct ShapeCommand {
    pub segment: Segment,
    /// An axis that is `None` stays where it is.
    pub end: [Option<Length>; 2],
    /// Whether `end` is measured from where the command starts, rather than in the reference box.
    pub is_relative: bool,
}

#[derive(Clone, Debug)]
pub enum Segment {
    Move,
    Line,
    /// With one control point or two.
    Curve(Vec<ControlPoint>),
    /// A curve whose first control point mirrors the last one before it. It may have a second.
    Smooth(Vec<ControlPoint>),
    Arc(EllipticalArc),
    Close,
}

#[derive(Clone, Debug)]
pub struct ControlPoint {
    pub offset: Position,
    pub anchor: Anchor,
}

#[derive(Clone, Copy, Debug)]
pub enum Anchor {
    Start,
    End,
    /// The reference box's top left corner.
    Origin,
}

#[derive(Clone, Debug, Default)]
pub struct EllipticalArc {
    /// One for a circle, and otherwise two.
    pub radii: Vec<Length>,
    pub is_clockwise: bool,
    pub is_large: bool,
    pub degrees: f32,
}

/// The arguments of `shape()`, from the word `from` on.
pub fn commands(arguments: &[Token], context: &Context) -> Option<Vec<ShapeCommand>> {
    let mut parts = split(arguments, ',');
    let (from, start) = parts.next()?.split_first()?;
    if !from.is("from") {
        return None;
    }
    let mut commands = vec![ShapeCommand {
        segment: Segment::Move,
        end: point(start, context)?,
        is_relative: false,
    }];
    for part in parts {
        commands.push(command(part, context)?);
    }
    Some(commands)
}

fn command(tokens: &[Token], context: &Context) -> Option<ShapeCommand> {
    let (name, rest) = tokens.split_first()?;
    if name.is("close") && rest.is_empty() {
        return Some(ShapeCommand {
            segment: Segment::Close,
            end: [None, None],
            is_relative: false,
        });
    }
    let (mode, rest) = rest.split_first()?;
    let is_relative = mode.is("by");
    if !is_relative && !mode.is("to") {
        return None;
    }
    let (end, options) =
        (split_once(rest, "with").or_else(|| split_once(rest, "of"))).unwrap_or((rest, &[]));
    let end = match (name.ident()?, end) {
        ("hline", [x]) => [Some(context.units.length(x)?), None],
        ("vline", [y]) => [None, Some(context.units.length(y)?)],
        _ => point(end, context)?,
    };
    let controls = || control_points(options, is_relative, context);
    let segment = match name.ident()? {
        "move" if options.is_empty() => Segment::Move,
        "line" | "hline" | "vline" if options.is_empty() => Segment::Line,
        "curve" => Segment::Curve(controls().filter(|points| matches!(points.len(), 1 | 2))?),
        "smooth" => Segment::Smooth(controls().filter(|points| points.len() <= 1)?),
        "arc" => Segment::Arc(arc(options, context)?),
        _ => return None,
    };
    Some(ShapeCommand {
        segment,
        end,
        is_relative,
    })
}

fn point(tokens: &[Token], context: &Context) -> Option<[Option<Length>; 2]> {
    let Position { x, y } = position::parse(tokens, &context.units)?;
    Some([Some(x), Some(y)])
}

fn control_points(
    tokens: &[Token],
    is_relative: bool,
    context: &Context,
) -> Option<Vec<ControlPoint>> {
    let mut points = Vec::new();
    for part in split(tokens, '/').filter(|part| !part.is_empty()) {
        let (offset, anchor) = match split_once(part, "from") {
            Some((offset, [name])) if name.is("start") => (offset, Anchor::Start),
            Some((offset, [name])) if name.is("end") => (offset, Anchor::End),
            Some((offset, [name])) if name.is("origin") => (offset, Anchor::Origin),
            Some(_) => return None,
            None if is_relative => (part, Anchor::Start),
            None => (part, Anchor::Origin),
        };
        let offset = position::parse(offset, &context.units)?;
        points.push(ControlPoint { offset, anchor });
    }
    Some(points)
}

/// What follows `of`.
fn arc(tokens: &[Token], context: &Context) -> Option<EllipticalArc> {
    let mut arc = EllipticalArc::default();
    let mut tokens = tokens.iter();
    while let Some(token) = tokens.next() {
        match token.ident() {
            Some(word @ ("cw" | "ccw")) => arc.is_clockwise = word == "cw",
            Some(word @ ("large" | "small")) => arc.is_large = word == "large",
            Some("rotate") => arc.degrees = context.units.degrees(tokens.next()?)?,
            _ => arc.radii.push(context.units.length(token)?),
        }
    }
    matches!(arc.radii.len(), 1 | 2).then_some(arc)
}
