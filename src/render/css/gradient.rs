//! The syntax of linear, radial and conic gradients.

use color::Srgb;

use super::color::{self as colors, Interpolation, Rgba};
use super::length::{Length, Position, Units};
use super::token::{Token, keyword, split};

#[derive(Debug)]
pub struct Gradient {
    pub form: Form,
    pub repeats: bool,
    pub method: Interpolation,
    pub stops: Vec<Stop>,
}

#[derive(Debug)]
pub enum Form {
    /// Degrees clockwise from up.
    Linear(f32),
    /// Towards a corner, given as the signs of x and y.
    ToCorner(f32, f32),
    Radial {
        size: RadialSize,
        center: Position,
    },
    Conic {
        from: f32,
        center: Position,
    },
}

#[derive(Debug)]
pub enum RadialSize {
    Extent {
        circle: bool,
        farthest: bool,
        corner: bool,
    },
    Radii(Length, Length),
}

#[derive(Debug)]
pub struct Stop {
    /// Unclipped sRGB; `None` for a hint, which only moves the midpoint between its neighbours.
    pub color: Option<[f32; 4]>,
    /// A conic gradient's angles are stored as percentages of a turn.
    pub at: Option<Length>,
}

pub fn parse(token: &Token, current: Rgba, units: &Units) -> Option<Gradient> {
    let (name, arguments) = token.function()?;
    let (name, is_prefixed) = name
        .strip_prefix("-webkit-")
        .map_or((name, false), |name| (name, true));
    let kind = name
        .trim_start_matches("repeating-")
        .strip_suffix("-gradient")?;
    let mut parts = split(arguments, ',').peekable();
    let has_head = parts
        .peek()?
        .iter()
        .all(|token| colors::parse(token, current, units).is_none());
    let (method, head) = Interpolation::take(if has_head { parts.next()? } else { &[] })?;
    let (shape, center) = match head.iter().position(|token| token.is("at")) {
        Some(at) => (&head[..at], units.position(&head[at + 1..])?),
        None => (&head[..], Position::CENTER),
    };
    let form = match (kind, shape) {
        ("linear", _) if is_prefixed => prefixed_linear(&head, units)?,
        _ if is_prefixed => return None,
        ("linear", _) => linear(&head, units)?,
        ("radial", _) => Form::Radial {
            size: radial_size(shape, units)?,
            center,
        },
        ("conic", []) => Form::Conic { from: 0.0, center },
        ("conic", [from, angle]) if from.is("from") => Form::Conic {
            from: units.degrees(angle)?,
            center,
        },
        _ => return None,
    };
    let place = |token: &Token| match units.degrees(token) {
        Some(angle) if kind == "conic" => Some(Length::Percent(angle / 360.0)),
        _ => units.length(token),
    };
    let (mut stops, mut legacy) = (Vec::new(), true);
    for part in parts {
        let (first, places) = part.split_first()?;
        let color = colors::parse(first, current, units)
            .map(|color| color.to_alpha_color::<Srgb>().components);
        legacy &= color.is_none() || colors::is_legacy(first);
        match (color, places.len()) {
            (None, 0) => stops.push(Stop {
                color,
                at: Some(place(first)?),
            }),
            (Some(_), 0) => stops.push(Stop { color, at: None }),
            (Some(_), 1 | 2) => {
                for at in places {
                    stops.push(Stop {
                        color,
                        at: Some(place(at)?),
                    });
                }
            }
            _ => return None,
        }
    }
    stops.first()?.color.and(stops.last()?.color)?;
    let method = method.unwrap_or(if legacy {
        Interpolation::SRGB
    } else {
        Interpolation::OKLAB
    });
    Some(Gradient {
        form,
        repeats: name.starts_with("repeating-"),
        method,
        stops,
    })
}

fn linear(head: &[Token], units: &Units) -> Option<Form> {
    let sides = match head {
        [] => return Some(Form::Linear(180.0)),
        [angle] => return units.degrees(angle).map(Form::Linear),
        [to, sides @ ..] if to.is("to") => sides,
        _ => return None,
    };
    let sign = |less, more| {
        sides
            .iter()
            .map(|side| f32::from(side.is(more)) - f32::from(side.is(less)))
            .sum::<f32>()
    };
    let (x, y) = (sign("left", "right"), sign("top", "bottom"));
    match sides.len() {
        1 if x != 0.0 || y != 0.0 => Some(Form::Linear(x.atan2(-y).to_degrees().round())),
        2 if x != 0.0 && y != 0.0 => Some(Form::ToCorner(x, y)),
        _ => None,
    }
}

/// The prefixed form names the side that it starts from, and its angles run anticlockwise from the right.
fn prefixed_linear(head: &[Token], units: &Units) -> Option<Form> {
    match head {
        [] => linear(head, units),
        [angle] if angle.ident().is_none() => Some(Form::Linear(90.0 - units.degrees(angle)?)),
        sides => match linear(&[&[Token::keyword("to")], sides].concat(), units)? {
            Form::Linear(angle) => Some(Form::Linear(angle + 180.0)),
            _ => None,
        },
    }
}

fn radial_size(tokens: &[Token], units: &Units) -> Option<RadialSize> {
    let circle = tokens.iter().any(|token| token.is("circle"));
    let size: Vec<Token> = tokens
        .iter()
        .filter(|token| !token.is("circle") && !token.is("ellipse"))
        .cloned()
        .collect();
    let extent = |farthest, corner| {
        Some(RadialSize::Extent {
            circle,
            farthest,
            corner,
        })
    };
    match (keyword(&size), &size[..]) {
        (Some("closest-side"), _) => extent(false, false),
        (Some("closest-corner"), _) => extent(false, true),
        (Some("farthest-side"), _) => extent(true, false),
        (Some("farthest-corner"), _) | (_, []) => extent(true, true),
        (_, [radius]) => units
            .px(radius)
            .map(|px| RadialSize::Radii(Length::Px(px), Length::Px(px))),
        (_, [x, y]) if !circle => Some(RadialSize::Radii(units.length(x)?, units.length(y)?)),
        _ => None,
    }
}
