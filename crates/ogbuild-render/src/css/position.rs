//! The `<position>` syntax of backgrounds, gradients, shapes and origins.

use super::length::{Length, Position};
use super::token::{Token, split_once};
use super::units::Units;
use crate::geometry::Axis;

/// A position's tokens, sorted by the axis that they are about.
pub struct AxisTokens {
    pub x: Vec<Token>,
    pub y: Vec<Token>,
}

pub fn parse(tokens: &[Token], units: &Units) -> Option<Position> {
    let axes = split_axes(tokens, units)?;
    let x = parse_offset(&axes.x, Axis::Horizontal, units)?;
    let y = parse_offset(&axes.y, Axis::Vertical, units)?;
    Some(Position { x, y })
}

/// Splits off a trailing `at <position>`, whose default is the centre.
pub fn split_center<'a>(tokens: &'a [Token], units: &Units) -> Option<(&'a [Token], Position)> {
    match split_once(tokens, "at") {
        Some((before, center)) => Some((before, parse(center, units)?)),
        None => Some((tokens, Position::CENTER)),
    }
}

/// One axis of a position, such as `right 10px`, as an offset from the left or the top.
pub fn parse_offset(tokens: &[Token], axis: Axis, units: &Units) -> Option<Length> {
    let (start, end) = match axis {
        Axis::Horizontal => ("left", "right"),
        Axis::Vertical => ("top", "bottom"),
    };
    match tokens {
        [edge] if edge.is(start) => Some(Length::Percent(0.0)),
        [edge] if edge.is("center") => Some(Length::HALF),
        [edge] if edge.is(end) => Some(Length::Percent(1.0)),
        [offset] => units.length(offset),
        [edge, offset] if edge.is(start) => units.length(offset),
        [edge, offset] if edge.is(end) => units.length(offset).map(Length::reversed),
        _ => None,
    }
}

/// Finds the first way to cut a position in two that leaves a valid offset for each axis.
pub fn split_axes(tokens: &[Token], units: &Units) -> Option<AxisTokens> {
    let center = [Token::keyword("center")];
    let cuts: Vec<(&[Token], &[Token])> = match tokens.len() {
        1 => vec![(tokens, &center)],
        2..=4 => (1..tokens.len()).map(|cut| tokens.split_at(cut)).collect(),
        _ => return None,
    };
    // The vertical half may come first only if both halves start with a keyword, as in `top left`.
    let swapped = cuts
        .iter()
        .filter(|(first, second)| first[0].ident().is_some() && second[0].ident().is_some())
        .map(|&(y, x)| (x, y));
    for (x, y) in cuts.iter().copied().chain(swapped) {
        let horizontal = parse_offset(x, Axis::Horizontal, units);
        let vertical = parse_offset(y, Axis::Vertical, units);
        if horizontal.is_some() && vertical.is_some() {
            return Some(AxisTokens {
                x: x.to_vec(),
                y: y.to_vec(),
            });
        }
    }
    None
}
