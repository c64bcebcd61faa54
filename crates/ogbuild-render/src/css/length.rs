//! Computed lengths and positions, whose percentages are resolved at layout.

use std::sync::Arc;

use crate::geometry::{Point, Rect, point};

/// Numbers and lengths are clamped to this magnitude, so that sums of them stay finite.
pub(super) const MAX_MAGNITUDE: f32 = 1e6;

/// Clamps a value to [`MAX_MAGNITUDE`]. NaN becomes zero, as it does at the top of a `calc()`.
pub(super) fn clamp_magnitude(value: f32) -> f32 {
    if value.is_nan() {
        0.0
    } else {
        value.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE)
    }
}

/// A `<length-percentage>`, with every unit resolved except percentages.
#[derive(Clone, Debug, PartialEq)]
pub enum Length {
    Px(f32),
    /// A percentage as a fraction: 50% is 0.5.
    Percent(f32),
    Calc(Arc<Calc>),
}

/// An expression that mixes pixels and percentages, and so cannot be simplified before layout.
#[derive(Debug, PartialEq)]
pub enum Calc {
    Combined(Operation, Length, Length),
    Scaled(Length, f32),
}

/// A way to combine two values of the same type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Sum,
    Min,
    Max,
}

impl Operation {
    pub(super) fn apply(self, a: f32, b: f32) -> f32 {
        match self {
            Self::Sum => a + b,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
        }
    }
}

impl Default for Length {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Length {
    pub const ZERO: Self = Self::Px(0.0);
    pub const HALF: Self = Self::Percent(0.5);

    /// The length in pixels, where 100% is `basis`.
    pub fn resolve(&self, basis: f32) -> f32 {
        match self {
            Self::Px(px) => *px,
            Self::Percent(fraction) => fraction * basis,
            Self::Calc(calc) => match &**calc {
                Calc::Combined(operation, a, b) => {
                    operation.apply(a.resolve(basis), b.resolve(basis))
                }
                Calc::Scaled(length, factor) => length.resolve(basis) * factor,
            },
        }
    }

    /// The length in pixels, if it has no percentage in it.
    pub fn px(&self) -> Option<f32> {
        match self {
            Self::Px(px) => Some(*px),
            _ => None,
        }
    }

    /// The same distance measured from the far edge, which is `calc(100% - self)`.
    pub(super) fn reversed(self) -> Self {
        Self::Percent(1.0).combine(self.scaled(-1.0), Operation::Sum)
    }

    pub(super) fn scaled(self, factor: f32) -> Self {
        match self {
            Self::Px(px) => Self::Px(clamp_magnitude(px * factor)),
            Self::Percent(fraction) => Self::Percent(clamp_magnitude(fraction * factor)),
            Self::Calc(_) => Self::Calc(Arc::new(Calc::Scaled(self, clamp_magnitude(factor)))),
        }
    }

    pub(super) fn combine(self, other: Self, operation: Operation) -> Self {
        match (self, other) {
            (Self::Px(a), Self::Px(b)) => Self::Px(operation.apply(a, b)),
            (Self::Percent(a), Self::Percent(b)) => Self::Percent(operation.apply(a, b)),
            (a, b) => Self::Calc(Arc::new(Calc::Combined(operation, a, b))),
        }
    }
}

/// A horizontal and a vertical length: a point in a box, a translation, or the radii of a corner.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Position {
    pub x: Length,
    pub y: Length,
}

impl Position {
    pub const CENTER: Self = Self {
        x: Length::HALF,
        y: Length::HALF,
    };

    /// The point that this is in `rect`.
    pub fn within(&self, rect: Rect) -> Point {
        rect.origin() + self.resolve(rect.size())
    }

    /// Both lengths in pixels, where percentages are of `size`.
    pub fn resolve(&self, size: Point) -> Point {
        point(self.x.resolve(size.x), self.y.resolve(size.y))
    }
}
