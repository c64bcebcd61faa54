//! Colours. The `color` crate parses and converts them; this adds math functions, `color-mix()`
//! and relative colours.

use std::hash::{Hash, Hasher};

use color::{AlphaColor, ColorSpaceTag, DynamicColor, HueDirection, Srgb};

use super::length::Length;
use super::math::Quantity;
use super::token::{Css, Token, split, split_once};
use super::units::Units;

/// An sRGB colour with straight alpha.
#[derive(Clone, Copy, Debug, Default, Hash, PartialEq)]
pub struct Rgba(pub [u8; 4]);

impl Rgba {
    pub const BLACK: Self = Self([0, 0, 0, 255]);
    pub const WHITE: Self = Self([255; 4]);

    pub fn is_visible(self) -> bool {
        self.alpha() > 0
    }

    pub fn is_opaque(self) -> bool {
        self.alpha() == 255
    }

    fn alpha(self) -> u8 {
        self.0[3]
    }

    fn to_dynamic(self) -> DynamicColor {
        let [red, green, blue, alpha] = self.0;
        DynamicColor::from_alpha_color(AlphaColor::<Srgb>::from_rgba8(red, green, blue, alpha))
    }
}

impl From<DynamicColor> for Rgba {
    fn from(color: DynamicColor) -> Self {
        Self(color.to_alpha_color::<Srgb>().to_rgba8().to_u8_array())
    }
}

/// Whether a colour is in a syntax older than CSS Color 4, which gradients interpolate in sRGB.
pub fn is_legacy(token: &Token) -> bool {
    let Some((name, arguments)) = token.function() else {
        return true;
    };
    let is_relative = arguments.first().is_some_and(|first| first.is("from"));
    matches!(name, "rgb" | "rgba" | "hsl" | "hsla" | "hwb") && !is_relative
}

/// Parses a `<color>`, which stays in its own colour space and at full precision.
pub fn parse(token: &Token, current_color: Rgba, units: &Units) -> Option<DynamicColor> {
    match token {
        _ if token.is("currentcolor") => Some(current_color.to_dynamic()),
        // The `color` crate lacks the spellings with an e, such as `slategrey`.
        Token::Ident(name) if name.ends_with("grey") => {
            color::parse_color(&name.replace("grey", "gray")).ok()
        }
        Token::Ident(name) => color::parse_color(name).ok(),
        Token::Hash(digits) => color::parse_color(&format!("#{digits}")).ok(),
        Token::Function(name, arguments) => match (&**name, &arguments[..]) {
            ("color-mix", _) => color_mix(arguments, current_color, units),
            // A card always has the light colour scheme.
            ("light-dark", [light, Token::Delim(','), _dark]) => parse(light, current_color, units),
            (_, [from, origin, channels @ ..]) if from.is("from") => {
                let origin = parse(origin, current_color, units)?;
                absolute_color(name, &resolve_relative(name, origin, channels)?, units)
            }
            _ => absolute_color(name, arguments, units),
        },
        _ => None,
    }
}

/// Parses a function such as `rgb()`. The `color` crate takes only text, and none with math in it.
fn absolute_color(function: &str, arguments: &[Token], units: &Units) -> Option<DynamicColor> {
    let arguments: Vec<Token> = arguments
        .iter()
        .map(|argument| evaluate_math(argument, units))
        .collect::<Option<_>>()?;
    color::parse_color(&format!("{function}({})", Css(&arguments))).ok()
}

/// Replaces a math function with its result, and leaves any other token as it is.
fn evaluate_math(token: &Token, units: &Units) -> Option<Token> {
    if token.function().is_none() {
        return Some(token.clone());
    }
    match units.quantity(token)? {
        Quantity::Number(value) | Quantity::Degrees(value) => Some(Token::Number(value)),
        Quantity::Length(Length::Percent(fraction)) => Some(Token::Percent(fraction)),
        Quantity::Length(_) => None,
    }
}

/// A channel of a relative colour's origin, such as the `l` in `oklch(from red l c h)`.
struct Channel {
    name: String,
    value: f32,
}

/// Turns the channels of a relative colour into the arguments of an absolute one.
fn resolve_relative(function: &str, origin: DynamicColor, tokens: &[Token]) -> Option<Vec<Token>> {
    // `rgba()` and `hsla()` are aliases of `rgb()` and `hsl()`.
    let function = function.trim_end_matches('a');
    let (space, scale) = match function {
        "rgb" => (ColorSpaceTag::Srgb, 255.0),
        _ => (color_space(function)?, 1.0),
    };
    let components = origin.convert(space).components;
    let [.., alpha] = components;

    // A function's name spells out its channels.
    let letters = function.trim_start_matches("ok").chars();
    let mut channels = Vec::new();
    for (letter, component) in letters.zip(components) {
        channels.push(Channel {
            name: letter.into(),
            value: component * scale,
        });
    }
    channels.push(Channel {
        name: "alpha".into(),
        value: alpha,
    });

    let mut arguments = substitute_channels(tokens, &channels);
    // An alpha that is left out is the origin's, not 1.
    if !arguments.contains(&Token::Delim('/')) {
        arguments.extend([Token::Delim('/'), Token::Number(alpha)]);
    }
    Some(arguments)
}

fn substitute_channels(tokens: &[Token], channels: &[Channel]) -> Vec<Token> {
    let mut result = Vec::with_capacity(tokens.len());
    for token in tokens {
        if let Token::Function(name, arguments) = token {
            let arguments = substitute_channels(arguments, channels);
            result.push(Token::Function(name.clone(), arguments));
        } else if let Some(channel) = channels.iter().find(|channel| token.is(&channel.name)) {
            result.push(Token::Number(channel.value));
        } else {
            result.push(token.clone());
        }
    }
    result
}

/// One of the two colours in `color-mix()`.
struct MixOperand {
    color: DynamicColor,
    /// Its percentage, from 0 to 1, if one is given.
    weight: Option<f32>,
}

impl MixOperand {
    fn parse(tokens: &[Token], current_color: Rgba, units: &Units) -> Option<Self> {
        let weighted = |color, weight| {
            Some(Self {
                color: parse(color, current_color, units)?,
                weight: Some(units.fraction(weight)?.clamp(0.0, 1.0)),
            })
        };
        match tokens {
            [color] => Some(Self {
                color: parse(color, current_color, units)?,
                weight: None,
            }),
            [first, second] => weighted(first, second).or_else(|| weighted(second, first)),
            _ => None,
        }
    }
}

fn color_mix(arguments: &[Token], current_color: Rgba, units: &Units) -> Option<DynamicColor> {
    let parts: Vec<&[Token]> = split(arguments, ',').collect();
    let (method, first, second) = match parts[..] {
        [method, first, second] => (Interpolation::parse(method)?, first, second),
        [first, second] => (Interpolation::OKLAB, first, second),
        _ => return None,
    };
    let first = MixOperand::parse(first, current_color, units)?;
    let second = MixOperand::parse(second, current_color, units)?;

    // A percentage that is left out is whatever the other one leaves.
    let first_weight = first.weight.unwrap_or(1.0 - second.weight.unwrap_or(0.5));
    let second_weight = second.weight.unwrap_or(1.0 - first_weight);
    let total = first_weight + second_weight;
    if total <= 0.0 {
        return None;
    }
    let mixed = first
        .color
        .interpolate(second.color, method.space, method.hue)
        .eval(second_weight / total);
    // Percentages that add up to less than 100% make the result translucent.
    Some(mixed.multiply_alpha(total.min(1.0)))
}

/// A `<color-interpolation-method>`, such as `in oklch longer hue`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interpolation {
    pub space: ColorSpaceTag,
    pub hue: HueDirection,
}

impl Hash for Interpolation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(&[self.space as u8, self.hue as u8]);
    }
}

impl Interpolation {
    pub const SRGB: Self = Self {
        space: ColorSpaceTag::Srgb,
        hue: HueDirection::Shorter,
    };
    pub const OKLAB: Self = Self {
        space: ColorSpaceTag::Oklab,
        hue: HueDirection::Shorter,
    };

    /// Parses tokens that are a method and nothing else.
    fn parse(tokens: &[Token]) -> Option<Self> {
        let (method, others) = Self::extract(tokens)?;
        if others.is_empty() { method } else { None }
    }

    /// Separates the method, if there is one, from the tokens around it. It fails only when there
    /// is a method and it is invalid.
    pub fn extract(tokens: &[Token]) -> Option<(Option<Self>, Vec<Token>)> {
        let Some((before, after)) = split_once(tokens, "in") else {
            return Some((None, tokens.to_vec()));
        };
        let (space, after) = after.split_first()?;
        let space = color_space(space.ident()?)?;
        let (hue, after) = match after {
            [direction, hue, rest @ ..] if hue.is("hue") => (hue_direction(direction)?, rest),
            _ => (HueDirection::Shorter, after),
        };
        Some((Some(Self { space, hue }), [before, after].concat()))
    }
}

fn hue_direction(token: &Token) -> Option<HueDirection> {
    Some(match token.ident()? {
        "shorter" => HueDirection::Shorter,
        "longer" => HueDirection::Longer,
        "increasing" => HueDirection::Increasing,
        "decreasing" => HueDirection::Decreasing,
        _ => return None,
    })
}

fn color_space(name: &str) -> Option<ColorSpaceTag> {
    Some(match name {
        "srgb" => ColorSpaceTag::Srgb,
        "srgb-linear" => ColorSpaceTag::LinearSrgb,
        "display-p3" => ColorSpaceTag::DisplayP3,
        "lab" => ColorSpaceTag::Lab,
        "lch" => ColorSpaceTag::Lch,
        "oklab" => ColorSpaceTag::Oklab,
        "oklch" => ColorSpaceTag::Oklch,
        "hsl" => ColorSpaceTag::Hsl,
        "hwb" => ColorSpaceTag::Hwb,
        "xyz" | "xyz-d65" => ColorSpaceTag::XyzD65,
        "xyz-d50" => ColorSpaceTag::XyzD50,
        _ => return None,
    })
}
