//! Colours. The `color` crate reads and converts them; this adds math, `color-mix()` and relative colours.

use color::{AlphaColor, ColorSpaceTag, DynamicColor, HueDirection, Srgb};

use super::length::{Length, Quantity, Units};
use super::token::{Css, Token, split};

/// sRGB with straight alpha.
#[derive(Clone, Copy, Debug, Default, Hash, PartialEq)]
pub struct Rgba(pub [u8; 4]);

impl Rgba {
    pub const BLACK: Self = Self([0, 0, 0, 255]);
    pub const WHITE: Self = Self([255; 4]);

    pub fn is_visible(self) -> bool {
        self.0[3] > 0
    }

    pub fn is_opaque(self) -> bool {
        self.0[3] == 255
    }

    fn dynamic(self) -> DynamicColor {
        let [r, g, b, a] = self.0;
        DynamicColor::from_alpha_color(AlphaColor::<Srgb>::from_rgba8(r, g, b, a))
    }
}

impl From<DynamicColor> for Rgba {
    fn from(color: DynamicColor) -> Self {
        Self(color.to_alpha_color::<Srgb>().to_rgba8().to_u8_array())
    }
}

/// Whether gradients blend this colour in sRGB, as they do the syntaxes older than CSS Color 4.
pub fn is_legacy(token: &Token) -> bool {
    token.function().is_none_or(|(name, arguments)| {
        matches!(name, "rgb" | "rgba" | "hsl" | "hsla" | "hwb")
            && !arguments.first().is_some_and(|t| t.is("from"))
    })
}

pub fn parse(token: &Token, current: Rgba, units: &Units) -> Option<DynamicColor> {
    match token {
        Token::Ident(name) if &**name == "currentcolor" => Some(current.dynamic()),
        Token::Ident(name) => color::parse_color(name).ok(),
        Token::Hash(digits) => color::parse_color(&format!("#{digits}")).ok(),
        Token::Function(name, arguments) => match (&**name, &arguments[..]) {
            ("color-mix", _) => mix(arguments, current, units),
            ("light-dark", [light, Token::Delim(','), _]) => parse(light, current, units),
            (_, [from, origin, channels @ ..]) if from.is("from") => absolute(
                name,
                &relative(name, parse(origin, current, units)?, channels)?,
                units,
            ),
            _ => absolute(name, arguments, units),
        },
        _ => None,
    }
}

fn absolute(name: &str, arguments: &[Token], units: &Units) -> Option<DynamicColor> {
    let plain = |token: &Token| match token {
        Token::Function(..) => match units.quantity(token)? {
            Quantity::Number(value) | Quantity::Degrees(value) => Some(Token::Number(value)),
            Quantity::Length(Length::Percent(part)) => Some(Token::Percent(part)),
            Quantity::Length(_) => None,
        },
        other => Some(other.clone()),
    };
    let arguments: Vec<Token> = arguments.iter().map(plain).collect::<Option<_>>()?;
    color::parse_color(&format!("{name}({})", Css(&arguments))).ok()
}

/// Replaces the channel names in `oklch(from red l c h)` with the origin's numbers.
fn relative(name: &str, origin: DynamicColor, channels: &[Token]) -> Option<Vec<Token>> {
    fn replace(tokens: &[Token], values: &[(String, f32)]) -> Vec<Token> {
        let each = |token: &Token| match token {
            Token::Function(name, inner) => Token::Function(name.clone(), replace(inner, values)),
            _ => values
                .iter()
                .find(|(name, _)| token.is(name))
                .map_or(token.clone(), |(_, v)| Token::Number(*v)),
        };
        tokens.iter().map(each).collect()
    }
    let name = name.trim_end_matches('a');
    let (space, scale) = if name == "rgb" {
        (ColorSpaceTag::Srgb, 255.0)
    } else {
        (space(name)?, 1.0)
    };
    let components = origin.convert(space).components;
    let letters = name.trim_start_matches("ok").chars().map(String::from);
    let mut values: Vec<_> = letters.zip(components.map(|value| value * scale)).collect();
    values.push(("alpha".into(), components[3]));
    let mut tokens = replace(channels, &values);
    if !tokens.contains(&Token::Delim('/')) {
        tokens.extend([Token::Delim('/'), Token::Number(components[3])]);
    }
    Some(tokens)
}

fn mix(arguments: &[Token], current: Rgba, units: &Units) -> Option<DynamicColor> {
    let parts: Vec<&[Token]> = split(arguments, ',').collect();
    let (method, a, b) = match parts[..] {
        [method, a, b] => (
            Interpolation::take(method)
                .filter(|(_, rest)| rest.is_empty())?
                .0?,
            a,
            b,
        ),
        [a, b] => (Interpolation::OKLAB, a, b),
        _ => return None,
    };
    let part = |tokens: &[Token]| match tokens {
        [color] => Some((parse(color, current, units)?, None)),
        [a, b] => [(a, b), (b, a)].into_iter().find_map(|(color, share)| {
            Some((
                parse(color, current, units)?,
                Some(units.fraction(share)?.clamp(0.0, 1.0)),
            ))
        }),
        _ => None,
    };
    let ((a, share_a), (b, share_b)) = (part(a)?, part(b)?);
    let share_a = share_a.unwrap_or_else(|| 1.0 - share_b.unwrap_or(0.5));
    let share_b = share_b.unwrap_or(1.0 - share_a);
    let total = share_a + share_b;
    (total > 0.0).then(|| {
        a.interpolate(b, method.space, method.hue)
            .eval(share_b / total)
            .multiply_alpha(total.min(1.0))
    })
}

/// How two colours are blended: `in oklch longer hue`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interpolation {
    pub space: ColorSpaceTag,
    pub hue: HueDirection,
}

impl std::hash::Hash for Interpolation {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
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

    /// Takes the method, if there is one, out of `tokens`, and gives the other tokens.
    pub fn take(tokens: &[Token]) -> Option<(Option<Self>, Vec<Token>)> {
        let Some(at) = tokens.iter().position(|token| token.is("in")) else {
            return Some((None, tokens.to_vec()));
        };
        let space = space(tokens.get(at + 1)?.ident()?)?;
        let (hue, rest) = match &tokens[at + 2..] {
            [way, hue, rest @ ..] if hue.is("hue") => match way.ident()? {
                "shorter" => (HueDirection::Shorter, rest),
                "longer" => (HueDirection::Longer, rest),
                "increasing" => (HueDirection::Increasing, rest),
                "decreasing" => (HueDirection::Decreasing, rest),
                _ => return None,
            },
            rest => (HueDirection::Shorter, rest),
        };
        Some((Some(Self { space, hue }), [&tokens[..at], rest].concat()))
    }
}

fn space(name: &str) -> Option<ColorSpaceTag> {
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
