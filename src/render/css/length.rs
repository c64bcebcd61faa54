//! Numbers, angles and lengths, with their units and the math functions.

use std::sync::Arc;

use super::token::{Token, parse_list};
use crate::render::geometry::{Point, Rect, point};

/// Lengths are clamped to this many pixels, so that sums of them stay finite.
const LARGEST: f32 = 1e6;

/// A length with every unit resolved but percentages, which wait for layout.
#[derive(Clone, Debug, PartialEq)]
pub enum Length {
    Px(f32),
    Percent(f32),
    Calc(Arc<Calc>),
}

#[derive(Debug, PartialEq)]
pub enum Calc {
    Sum(Length, Length),
    Scaled(Length, f32),
    Min(Length, Length),
    Max(Length, Length),
}

impl Default for Length {
    fn default() -> Self {
        Self::Px(0.0)
    }
}

impl Length {
    pub const HALF: Self = Self::Percent(0.5);

    /// In pixels, where 100% is `whole`.
    pub fn of(&self, whole: f32) -> f32 {
        match self {
            Self::Px(px) => *px,
            Self::Percent(part) => part * whole,
            Self::Calc(calc) => match &**calc {
                Calc::Sum(a, b) => a.of(whole) + b.of(whole),
                Calc::Scaled(a, factor) => a.of(whole) * factor,
                Calc::Min(a, b) => a.of(whole).min(b.of(whole)),
                Calc::Max(a, b) => a.of(whole).max(b.of(whole)),
            },
        }
    }

    pub fn px(&self) -> Option<f32> {
        match self {
            Self::Px(px) => Some(*px),
            _ => None,
        }
    }

    /// The same distance, measured from the far edge.
    pub fn reversed(self) -> Self {
        Self::Percent(1.0).combine(self.scaled(-1.0), Operation::Sum)
    }

    fn scaled(self, factor: f32) -> Self {
        match self {
            Self::Px(px) => Self::Px(bounded(px * factor)),
            Self::Percent(part) => Self::Percent(bounded(part * factor)),
            calc => Self::Calc(Arc::new(Calc::Scaled(calc, bounded(factor)))),
        }
    }

    fn combine(self, other: Self, operation: Operation) -> Self {
        match (self, other) {
            (Self::Px(a), Self::Px(b)) => Self::Px(operation.apply(a, b)),
            (Self::Percent(a), Self::Percent(b)) => Self::Percent(operation.apply(a, b)),
            (a, b) => Self::Calc(Arc::new(match operation {
                Operation::Sum => Calc::Sum(a, b),
                Operation::Min => Calc::Min(a, b),
                Operation::Max => Calc::Max(a, b),
            })),
        }
    }
}

fn bounded(value: f32) -> f32 {
    if value.is_nan() {
        0.0
    } else {
        value.clamp(-LARGEST, LARGEST)
    }
}

/// A point in a box, as `background-position` and `transform-origin` give it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Position(pub Length, pub Length);

impl Position {
    pub const CENTER: Self = Self(Length::HALF, Length::HALF);

    pub fn within(&self, rect: Rect) -> Point {
        point(
            rect.x + self.0.of(rect.width),
            rect.y + self.1.of(rect.height),
        )
    }
}

#[derive(Clone, Copy)]
enum Operation {
    Sum,
    Min,
    Max,
}

impl Operation {
    fn apply(self, a: f32, b: f32) -> f32 {
        match self {
            Self::Sum => a + b,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
        }
    }
}

pub enum Quantity {
    Number(f32),
    Degrees(f32),
    Length(Length),
}

impl Quantity {
    fn scaled(self, factor: f32) -> Self {
        match self {
            Self::Number(value) => Self::Number(value * factor),
            Self::Degrees(value) => Self::Degrees(value * factor),
            Self::Length(length) => Self::Length(length.scaled(factor)),
        }
    }

    fn combine(self, other: Self, operation: Operation) -> Option<Self> {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => Some(Self::Number(operation.apply(a, b))),
            (Self::Degrees(a), Self::Degrees(b)) => Some(Self::Degrees(operation.apply(a, b))),
            (Self::Length(a), Self::Length(b)) => Some(Self::Length(a.combine(b, operation))),
            _ => None,
        }
    }
}

/// Units that need the font's own measurements.
#[derive(Clone, Copy)]
pub enum FontUnit {
    Ex,
    Ch,
    Cap,
    Lh,
}

/// What relative units are relative to.
#[derive(Clone, Copy)]
pub struct Units<'a> {
    pub em: f32,
    pub rem: f32,
    pub viewport: Point,
    pub font: &'a dyn Fn(FontUnit) -> f32,
}

impl Units<'_> {
    pub fn length(&self, token: &Token) -> Option<Length> {
        match self.quantity(token)? {
            Quantity::Length(length) => Some(length),
            _ => (*token == Token::Number(0.0)).then(Length::default),
        }
    }

    pub fn px(&self, token: &Token) -> Option<f32> {
        self.length(token)?.px()
    }

    pub fn number(&self, token: &Token) -> Option<f32> {
        match self.quantity(token)? {
            Quantity::Number(value) => Some(bounded(value)),
            _ => None,
        }
    }

    /// A number, or a percentage of one.
    pub fn fraction(&self, token: &Token) -> Option<f32> {
        match self.quantity(token)? {
            Quantity::Number(value) | Quantity::Length(Length::Percent(value)) => {
                Some(bounded(value))
            }
            _ => None,
        }
    }

    pub fn degrees(&self, token: &Token) -> Option<f32> {
        match self.quantity(token)? {
            Quantity::Degrees(value) => Some(bounded(value)),
            _ => (*token == Token::Number(0.0)).then_some(0.0),
        }
    }

    /// One axis of a position, whose keywords are `near`, `center` and `far`.
    pub fn offset(&self, tokens: &[Token], [near, far]: [&str; 2]) -> Option<Length> {
        match tokens {
            [word] if word.is(near) => Some(Length::Percent(0.0)),
            [word] if word.is("center") => Some(Length::HALF),
            [word] if word.is(far) => Some(Length::Percent(1.0)),
            [length] => self.length(length),
            [word, length] if word.is(near) => self.length(length),
            [word, length] if word.is(far) => self.length(length).map(Length::reversed),
            _ => None,
        }
    }

    pub fn position(&self, tokens: &[Token]) -> Option<Position> {
        let (x, y) = self.position_axes(tokens)?;
        Some(Position(
            self.offset(&x, HORIZONTAL)?,
            self.offset(&y, VERTICAL)?,
        ))
    }

    /// Sorts a position's tokens into the horizontal ones and the vertical ones.
    pub fn position_axes(&self, tokens: &[Token]) -> Option<(Vec<Token>, Vec<Token>)> {
        let center = [Token::keyword("center")];
        let halves: Vec<(&[Token], &[Token])> = match tokens.len() {
            1 => vec![(tokens, &center)],
            2..=4 => (1..tokens.len()).map(|at| tokens.split_at(at)).collect(),
            _ => return None,
        };
        let named = |half: &[Token]| half[0].ident().is_some();
        let swapped = halves
            .iter()
            .filter(|(a, b)| named(a) && named(b))
            .map(|&(a, b)| (b, a));
        let valid = |(x, y): &(&[Token], &[Token])| {
            self.offset(x, HORIZONTAL)
                .and(self.offset(y, VERTICAL))
                .is_some()
        };
        halves
            .iter()
            .copied()
            .chain(swapped)
            .find(valid)
            .map(|(x, y)| (x.to_vec(), y.to_vec()))
    }

    pub fn quantity(&self, token: &Token) -> Option<Quantity> {
        match token {
            Token::Number(value) => Some(Quantity::Number(*value)),
            Token::Percent(part) => Some(Quantity::Length(Length::Percent(bounded(*part)))),
            Token::Dimension(value, unit) => Some(self.unit(unit)?.scaled(*value)),
            Token::Function(name, arguments) => self.function(name, arguments),
            _ => None,
        }
    }

    fn unit(&self, unit: &str) -> Option<Quantity> {
        let Point {
            x: width,
            y: height,
        } = self.viewport;
        let px = match unit {
            "deg" => return Some(Quantity::Degrees(1.0)),
            "grad" => return Some(Quantity::Degrees(0.9)),
            "rad" => return Some(Quantity::Degrees(1f32.to_degrees())),
            "turn" => return Some(Quantity::Degrees(360.0)),
            "px" => 1.0,
            "em" | "ic" => self.em,
            "rem" => self.rem,
            "ex" => (self.font)(FontUnit::Ex),
            "ch" => (self.font)(FontUnit::Ch),
            "cap" => (self.font)(FontUnit::Cap),
            "lh" => (self.font)(FontUnit::Lh),
            "in" => 96.0,
            "cm" => 96.0 / 2.54,
            "mm" => 9.6 / 2.54,
            "q" => 2.4 / 2.54,
            "pt" => 96.0 / 72.0,
            "pc" => 16.0,
            // A card has no toolbars, so the small, large and dynamic viewports are the same.
            _ => match unit.strip_prefix(['s', 'l', 'd']).unwrap_or(unit) {
                "vw" | "vi" => width / 100.0,
                "vh" | "vb" => height / 100.0,
                "vmin" => width.min(height) / 100.0,
                "vmax" => width.max(height) / 100.0,
                _ => return None,
            },
        };
        Some(Quantity::Length(Length::Px(px)))
    }

    fn function(&self, name: &str, arguments: &[Token]) -> Option<Quantity> {
        use Quantity::{Degrees, Number};
        let mut values = parse_list(arguments, |tokens| self.sum(tokens))?.into_iter();
        let first = values.next()?;
        let radians = |angle| match angle {
            Number(value) => Some(value),
            Degrees(value) => Some(value.to_radians()),
            _ => None,
        };
        match (name, values.len(), first) {
            ("" | "calc", 0, first) => Some(first),
            ("min", _, first) => values.try_fold(first, |a, b| a.combine(b, Operation::Min)),
            ("max", _, first) => values.try_fold(first, |a, b| a.combine(b, Operation::Max)),
            ("clamp", 2, least) => least.combine(
                values.next()?.combine(values.next()?, Operation::Min)?,
                Operation::Max,
            ),
            ("sin", 0, angle) => Some(Number(radians(angle)?.sin())),
            ("cos", 0, angle) => Some(Number(radians(angle)?.cos())),
            ("tan", 0, angle) => Some(Number(radians(angle)?.tan())),
            ("sqrt", 0, Number(value)) => Some(Number(value.sqrt())),
            ("pow", 1, Number(base)) => match values.next()? {
                Number(exponent) => Some(Number(base.powf(exponent))),
                _ => None,
            },
            _ => None,
        }
    }

    fn sum(&self, tokens: &[Token]) -> Option<Quantity> {
        /// Browsers promise 32 terms; the limit keeps a `Calc` tree shallow.
        const MOST_TOKENS: usize = 256;
        if tokens.len() > MOST_TOKENS {
            return None;
        }
        let last = |marks: [char; 2]| {
            tokens
                .iter()
                .rposition(|t| matches!(t, Token::Delim(c) if marks.contains(c)))
        };
        let Some(at) = last(['+', '-']).or_else(|| last(['*', '/'])) else {
            return match super::token::single(tokens)? {
                word if word.is("pi") => Some(Quantity::Number(std::f32::consts::PI)),
                word if word.is("infinity") => Some(Quantity::Number(LARGEST)),
                token => self.quantity(token),
            };
        };
        match (
            &tokens[at],
            self.sum(&tokens[..at])?,
            self.sum(&tokens[at + 1..])?,
        ) {
            (Token::Delim('+'), a, b) => a.combine(b, Operation::Sum),
            (Token::Delim('-'), a, b) => a.combine(b.scaled(-1.0), Operation::Sum),
            (Token::Delim('*'), Quantity::Number(factor), a)
            | (Token::Delim('*'), a, Quantity::Number(factor)) => Some(a.scaled(factor)),
            (Token::Delim('/'), a, Quantity::Number(divisor)) => Some(a.scaled(1.0 / divisor)),
            (Token::Delim('/'), Quantity::Length(a), Quantity::Length(b)) => {
                Some(Quantity::Number(a.px()? / b.px()?))
            }
            _ => None,
        }
    }
}

pub const HORIZONTAL: [&str; 2] = ["left", "right"];
pub const VERTICAL: [&str; 2] = ["top", "bottom"];
