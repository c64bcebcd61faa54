//! Points, rectangles and transforms, hashable so that paint items can be cache keys.

mod affine;
mod area;

use std::hash::{Hash, Hasher};
use std::ops::{Add, Index};

use bytemuck::{Pod, Zeroable};

pub use self::affine::Affine;
pub use self::area::Area;

/// An `f32` that can be hashed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Scalar(pub f32);

/// A position, or a size or an offset on each axis. `y` grows downwards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Point {
    pub x: f32,
    pub y: f32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Rect {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
}

/// A rectangle with elliptical corners.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct RoundRect {
    pub rect: Rect,
    /// Clockwise from the top left corner.
    pub radii: [Point; 4],
}

macro_rules! hash_by_bits {
    ($($name:ty),*) => {$(
        impl Hash for $name {
            fn hash<H: Hasher>(&self, state: &mut H) {
                state.write(bytemuck::bytes_of(self));
            }
        }
    )*};
}
hash_by_bits!(Scalar, Point, Rect, RoundRect, Affine);

/// Decides which parts of a path that crosses itself are inside it.
#[derive(Clone, Copy, Debug, Hash)]
pub enum FillRule {
    NonZero,
    EvenOdd,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    Horizontal,
    Vertical,
}

/// A style holds its sizes and its `overflow` as pairs, the horizontal one first.
impl<T> Index<Axis> for [T; 2] {
    type Output = T;

    fn index(&self, axis: Axis) -> &T {
        let [horizontal, vertical] = self;
        match axis {
            Axis::Horizontal => horizontal,
            Axis::Vertical => vertical,
        }
    }
}

/// One value per side, in CSS's order: top, right, bottom, left.
pub type Sides<T> = [T; 4];
pub const TOP: usize = 0;
pub const RIGHT: usize = 1;
pub const BOTTOM: usize = 2;
pub const LEFT: usize = 3;

/// The vertical and the horizontal side that meet at each corner, clockwise from the top left.
pub const CORNER_SIDES: [(usize, usize); 4] =
    [(LEFT, TOP), (RIGHT, TOP), (RIGHT, BOTTOM), (LEFT, BOTTOM)];

pub const fn point(x: f32, y: f32) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

/// Rounds a half up whatever its sign, so that the result does not depend on where the origin is.
pub fn round_half_up(value: f32) -> f32 {
    (value + 0.5).floor()
}

impl Rect {
    pub const fn new(x: f32, y: f32, width: f32, height: f32) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    /// Where two edges have crossed, the size between them is zero.
    pub fn between(left: f32, top: f32, right: f32, bottom: f32) -> Self {
        Self::new(left, top, (right - left).max(0.0), (bottom - top).max(0.0))
    }

    /// The smallest rectangle that holds all of `points`.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let mut min = point(f32::MAX, f32::MAX);
        let mut max = point(f32::MIN, f32::MIN);
        for at in points {
            min = point(min.x.min(at.x), min.y.min(at.y));
            max = point(max.x.max(at.x), max.y.max(at.y));
        }
        if min.x > max.x {
            return Self::default();
        }
        Self::between(min.x, min.y, max.x, max.y)
    }

    pub fn origin(self) -> Point {
        point(self.x, self.y)
    }

    pub fn size(self) -> Point {
        point(self.width, self.height)
    }

    pub fn right(self) -> f32 {
        self.x + self.width
    }

    pub fn bottom(self) -> f32 {
        self.y + self.height
    }

    /// A size of NaN counts as empty too.
    pub fn is_empty(self) -> bool {
        !(self.width > 0.0 && self.height > 0.0)
    }

    /// The right and bottom edges are outside.
    pub fn contains(self, at: Point) -> bool {
        (self.x..self.right()).contains(&at.x) && (self.y..self.bottom()).contains(&at.y)
    }

    /// Clockwise from the top left.
    pub fn corners(self) -> [Point; 4] {
        [
            self.origin(),
            point(self.right(), self.y),
            point(self.right(), self.bottom()),
            point(self.x, self.bottom()),
        ]
    }

    pub fn moved(self, by: Point) -> Self {
        Self {
            x: self.x + by.x,
            y: self.y + by.y,
            ..self
        }
    }

    /// Moves the edges inwards (outwards when negative).
    pub fn inset(self, by: Sides<f32>) -> Self {
        Self::between(
            self.x + by[LEFT],
            self.y + by[TOP],
            self.right() - by[RIGHT],
            self.bottom() - by[BOTTOM],
        )
    }

    /// Moves every edge outwards.
    pub fn grown(self, by: f32) -> Self {
        self.inset([-by; 4])
    }

    pub fn intersect(self, other: Self) -> Self {
        Self::between(
            self.x.max(other.x),
            self.y.max(other.y),
            self.right().min(other.right()),
            self.bottom().min(other.bottom()),
        )
    }

    /// Moves each edge to the nearest pixel, as browsers do before painting a box.
    pub fn snapped(self) -> Self {
        Self::new(
            round_half_up(self.x),
            round_half_up(self.y),
            snapped_length(self.x, self.width),
            snapped_length(self.y, self.height),
        )
    }
}

fn snapped_length(start: f32, length: f32) -> f32 {
    // A box over a sixteenth of a pixel thick stays visible, even if both edges round the same way.
    let min_length = if length > 0.0625 { 1.0 } else { 0.0 };
    (round_half_up(start + length) - round_half_up(start)).max(min_length)
}

impl From<Rect> for RoundRect {
    fn from(rect: Rect) -> Self {
        Self {
            rect,
            radii: Default::default(),
        }
    }
}

impl RoundRect {
    /// Scales overlapping radii down together (CSS Backgrounds 3, "Overlapping Curves").
    pub fn new(rect: Rect, radii: [Point; 4]) -> Self {
        let radii = radii.map(|radius| {
            let is_round = radius.x > 0.0 && radius.y > 0.0;
            if is_round { radius } else { Point::default() }
        });
        let [top_left, top_right, bottom_right, bottom_left] = radii;
        let sides = [
            (rect.width, top_left.x + top_right.x),
            (rect.width, bottom_right.x + bottom_left.x),
            (rect.height, top_left.y + bottom_left.y),
            (rect.height, top_right.y + bottom_right.y),
        ];
        let scale = sides
            .iter()
            .filter(|(length, curved)| curved > length)
            .map(|(length, curved)| length / curved)
            .fold(1.0, f32::min);
        Self {
            rect,
            radii: radii.map(|radius| point(radius.x * scale, radius.y * scale)),
        }
    }

    /// Whether none of its corners is rounded.
    pub fn is_square(&self) -> bool {
        self.radii == [Point::default(); 4]
    }

    /// Moves the edges inwards (outwards when negative). Square corners stay square.
    pub fn inset(&self, by: Sides<f32>) -> Self {
        let radii = std::array::from_fn(|corner| {
            let (vertical, horizontal) = CORNER_SIDES[corner];
            let radius = self.radii[corner];
            point(
                inset_radius(radius.x, by[vertical]),
                inset_radius(radius.y, by[horizontal]),
            )
        });
        Self::new(self.rect.inset(by), radii)
    }
}

fn inset_radius(radius: f32, by: f32) -> f32 {
    if radius > 0.0 {
        (radius - by).max(0.0)
    } else {
        0.0
    }
}
