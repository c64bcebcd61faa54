//! The syntax of linear, radial and conic gradients.

use ::color::Srgb;

use super::color::{self, Interpolation, Rgba};
use super::length::{Length, Position};
use super::position::split_center;
use super::token::{Token, keyword, split};
use super::units::Units;

/// A gradient as written, before it is fitted to a box.
#[derive(Debug)]
pub struct Gradient {
    pub kind: GradientKind,
    pub repeats: bool,
    pub method: Interpolation,
    /// There is at least one, and neither the first nor the last is a hint.
    pub stops: Vec<Stop>,
}

/// The kind of a gradient, with its geometry.
#[derive(Debug)]
pub enum GradientKind {
    /// A linear gradient at an angle, in degrees clockwise from up.
    Linear(f32),
    /// A linear gradient towards a corner, which is given as the signs of x and y.
    ToCorner(f32, f32),
    Radial {
        size: RadialSize,
        center: Position,
    },
    Conic {
        /// The starting angle, in degrees.
        from: f32,
        center: Position,
    },
}

#[derive(Debug)]
pub enum RadialSize {
    /// A circle or an ellipse that reaches the closest or farthest side or corner of the box.
    Extent {
        circle: bool,
        farthest: bool,
        corner: bool,
    },
    /// The horizontal radius and the vertical one.
    Radii(Length, Length),
}

/// A colour stop, or a hint, which only moves the midpoint between its neighbours.
#[derive(Debug)]
pub struct Stop {
    /// Unclipped sRGB and alpha. A hint has no colour.
    pub color: Option<[f32; 4]>,
    /// Its position, if one is given. A conic gradient's angles are percentages of a turn.
    pub position: Option<Length>,
}

/// Parses any of the gradient functions.
pub fn parse(token: &Token, current_color: Rgba, units: &Units) -> Option<Gradient> {
    let (name, arguments) = token.function()?;
    let mut parts = split(arguments, ',').peekable();

    // The geometry and the method are optional, and come in a first argument that has no colour.
    let is_color = |token| color::parse(token, current_color, units).is_some();
    let header = parts.next_if(|part| !part.iter().any(is_color));
    let (method, geometry) = Interpolation::extract(header.unwrap_or_default())?;
    let kind = parse_kind(name, &geometry, units)?;

    let mut list = StopList {
        kind: &kind,
        stops: Vec::new(),
        default_method: Interpolation::SRGB,
    };
    for part in parts {
        list.add(part, current_color, units)?;
    }
    // A hint needs a colour on each side of it.
    if list.stops.first()?.color.is_none() || list.stops.last()?.color.is_none() {
        return None;
    }
    Some(Gradient {
        repeats: name
            .trim_start_matches("-webkit-")
            .starts_with("repeating-"),
        method: method.unwrap_or(list.default_method),
        stops: list.stops,
        kind,
    })
}

/// The stops that have been parsed so far.
struct StopList<'a> {
    kind: &'a GradientKind,
    stops: Vec<Stop>,
    /// This is sRGB while every colour is in a legacy syntax, and Oklab after that.
    default_method: Interpolation,
}

impl StopList<'_> {
    /// Adds one argument of the gradient: a hint, or a colour with up to two positions.
    fn add(&mut self, tokens: &[Token], current_color: Rgba, units: &Units) -> Option<()> {
        let (first, positions) = tokens.split_first()?;
        let Some(color) = color::parse(first, current_color, units) else {
            let [hint] = tokens else {
                return None;
            };
            let position = Some(self.position(hint, units)?);
            self.stops.push(Stop {
                color: None,
                position,
            });
            return Some(());
        };
        if !color::is_legacy(first) {
            self.default_method = Interpolation::OKLAB;
        }
        let color = Some(color.to_alpha_color::<Srgb>().components);
        match positions.len() {
            0 => self.stops.push(Stop {
                color,
                position: None,
            }),
            1 | 2 => {
                for token in positions {
                    let position = Some(self.position(token, units)?);
                    self.stops.push(Stop { color, position });
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn position(&self, token: &Token, units: &Units) -> Option<Length> {
        if let GradientKind::Conic { .. } = self.kind
            && let Some(degrees) = units.degrees(token)
        {
            return Some(Length::Percent(degrees / 360.0));
        }
        units.length(token)
    }
}

fn parse_kind(function: &str, geometry: &[Token], units: &Units) -> Option<GradientKind> {
    if let Some(unprefixed) = function.strip_prefix("-webkit-") {
        return match unprefixed.trim_start_matches("repeating-") {
            "linear-gradient" => prefixed_linear(geometry, units),
            _ => None,
        };
    }
    match function.trim_start_matches("repeating-") {
        "linear-gradient" => linear(geometry, units),
        "radial-gradient" => radial(geometry, units),
        "conic-gradient" => conic(geometry, units),
        _ => None,
    }
}

fn linear(geometry: &[Token], units: &Units) -> Option<GradientKind> {
    match geometry {
        [] => Some(GradientKind::Linear(180.0)),
        [angle] => units.degrees(angle).map(GradientKind::Linear),
        [to, sides @ ..] if to.is("to") => towards(sides),
        _ => None,
    }
}

/// `-webkit-linear-gradient()` names the side that it starts from, and its angles run anticlockwise
/// from the right.
fn prefixed_linear(geometry: &[Token], units: &Units) -> Option<GradientKind> {
    match geometry {
        [] => linear(geometry, units),
        [angle] if angle.ident().is_none() => {
            Some(GradientKind::Linear(90.0 - units.degrees(angle)?))
        }
        sides => match towards(sides)? {
            GradientKind::Linear(angle) => Some(GradientKind::Linear(angle + 180.0)),
            _ => None,
        },
    }
}

/// A linear gradient towards one side, or towards the corner between two.
fn towards(sides: &[Token]) -> Option<GradientKind> {
    let mut x = 0f32;
    let mut y = 0f32;
    for side in sides {
        match side.ident()? {
            "left" => x -= 1.0,
            "right" => x += 1.0,
            "top" => y -= 1.0,
            "bottom" => y += 1.0,
            _ => return None,
        }
    }
    match sides.len() {
        1 => Some(GradientKind::Linear(x.atan2(-y).to_degrees().round())),
        2 if x != 0.0 && y != 0.0 => Some(GradientKind::ToCorner(x, y)),
        _ => None,
    }
}

fn radial(geometry: &[Token], units: &Units) -> Option<GradientKind> {
    let (shape, center) = split_center(geometry, units)?;
    let size = radial_size(shape, units)?;
    Some(GradientKind::Radial { size, center })
}

fn radial_size(shape: &[Token], units: &Units) -> Option<RadialSize> {
    let circle = shape.iter().any(|token| token.is("circle"));
    let size: Vec<Token> = shape
        .iter()
        .filter(|token| !token.is("circle") && !token.is("ellipse"))
        .cloned()
        .collect();
    let extent = |name: &str| RadialSize::Extent {
        circle,
        farthest: name.starts_with("farthest"),
        corner: name.ends_with("corner"),
    };
    if let Some(name @ ("closest-side" | "closest-corner" | "farthest-side" | "farthest-corner")) =
        keyword(&size)
    {
        return Some(extent(name));
    }
    match &size[..] {
        [] => Some(extent("farthest-corner")),
        [radius] => {
            let radius = units.px(radius)?;
            Some(RadialSize::Radii(Length::Px(radius), Length::Px(radius)))
        }
        [x, y] if !circle => Some(RadialSize::Radii(units.length(x)?, units.length(y)?)),
        _ => None,
    }
}

fn conic(geometry: &[Token], units: &Units) -> Option<GradientKind> {
    let (start, center) = split_center(geometry, units)?;
    let from = match start {
        [] => 0.0,
        [from, angle] if from.is("from") => units.degrees(angle)?,
        _ => return None,
    };
    Some(GradientKind::Conic { from, center })
}
