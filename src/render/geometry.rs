//! Points, rectangles and transforms, hashable so that paint items can be cache keys.

use std::hash::{Hash, Hasher};
use std::ops::Add;

use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Scalar(pub f32);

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

/// Radii run clockwise from the top left corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct RoundRect {
    pub rect: Rect,
    pub radii: [Point; 4],
}

/// The six numbers of CSS's `matrix()`.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Affine(pub [f32; 6]);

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

/// One value per side, in CSS's order: top, right, bottom, left.
pub type Sides<T> = [T; 4];
pub const TOP: usize = 0;
pub const RIGHT: usize = 1;
pub const BOTTOM: usize = 2;
pub const LEFT: usize = 3;

pub const fn point(x: f32, y: f32) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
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

    pub fn between(left: f32, top: f32, right: f32, bottom: f32) -> Self {
        Self::new(left, top, (right - left).max(0.0), (bottom - top).max(0.0))
    }

    /// The smallest rectangle that holds all of `points`.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let start = [f32::MAX, f32::MAX, f32::MIN, f32::MIN];
        let [left, top, right, bottom] = points.into_iter().fold(start, |[l, t, r, b], p| {
            [l.min(p.x), t.min(p.y), r.max(p.x), b.max(p.y)]
        });
        if left > right {
            Self::default()
        } else {
            Self::between(left, top, right, bottom)
        }
    }

    pub fn origin(self) -> Point {
        point(self.x, self.y)
    }

    pub fn right(self) -> f32 {
        self.x + self.width
    }

    pub fn bottom(self) -> f32 {
        self.y + self.height
    }

    pub fn is_empty(self) -> bool {
        !(self.width > 0.0 && self.height > 0.0)
    }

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

    pub fn inset(self, by: Sides<f32>) -> Self {
        Self::between(
            self.x + by[LEFT],
            self.y + by[TOP],
            self.right() - by[RIGHT],
            self.bottom() - by[BOTTOM],
        )
    }

    pub fn intersect(self, other: Self) -> Self {
        let (right, bottom) = (
            self.right().min(other.right()),
            self.bottom().min(other.bottom()),
        );
        Self::between(self.x.max(other.x), self.y.max(other.y), right, bottom)
    }

    /// Moves each edge to the nearest pixel, as browsers do before painting a box. A thin box stays visible.
    pub fn snapped(self) -> Self {
        let snap = |value: f32| (value + 0.5).floor();
        let size = |start: f32, size: f32| {
            (snap(start + size) - snap(start)).max(f32::from(size > 0.0625))
        };
        Self::new(
            snap(self.x),
            snap(self.y),
            size(self.x, self.width),
            size(self.y, self.height),
        )
    }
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
        let radii = radii.map(|r| {
            if r.x > 0.0 && r.y > 0.0 {
                r
            } else {
                Point::default()
            }
        });
        let [a, b, c, d] = radii;
        let sums = [
            (rect.width, a.x + b.x),
            (rect.width, c.x + d.x),
            (rect.height, a.y + d.y),
            (rect.height, b.y + c.y),
        ];
        let scale = sums
            .iter()
            .filter(|(room, sum)| sum > room)
            .map(|(room, sum)| room / sum)
            .fold(1.0, f32::min);
        Self {
            rect,
            radii: radii.map(|r| point(r.x * scale, r.y * scale)),
        }
    }

    pub fn is_square(&self) -> bool {
        self.radii == [Point::default(); 4]
    }

    /// Moves the edges inwards (outwards when negative). Square corners stay square.
    pub fn inset(&self, by: Sides<f32>) -> Self {
        let across = [(LEFT, TOP), (RIGHT, TOP), (RIGHT, BOTTOM), (LEFT, BOTTOM)];
        let shrink = |radius: f32, by: f32| {
            if radius > 0.0 {
                (radius - by).max(0.0)
            } else {
                0.0
            }
        };
        let radii = std::array::from_fn(|i| {
            point(
                shrink(self.radii[i].x, by[across[i].0]),
                shrink(self.radii[i].y, by[across[i].1]),
            )
        });
        Self::new(self.rect.inset(by), radii)
    }
}

impl Affine {
    pub const IDENTITY: Self = Self([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);

    pub fn translate(x: f32, y: f32) -> Self {
        Self([1.0, 0.0, 0.0, 1.0, x, y])
    }

    pub fn scale(x: f32, y: f32) -> Self {
        Self([x, 0.0, 0.0, y, 0.0, 0.0])
    }

    pub fn rotate(degrees: f32) -> Self {
        // Exact zeros keep quarter turns on the pixel grid.
        let tidy = |value: f32| if value.abs() < 1e-6 { 0.0 } else { value };
        let (sin, cos) = degrees.to_radians().sin_cos();
        Self([tidy(cos), tidy(sin), tidy(-sin), tidy(cos), 0.0, 0.0])
    }

    /// The transform that applies `inner` first.
    pub fn after(self, inner: Self) -> Self {
        let ([a, b, c, d, ..], [g, h, i, j, k, l]) = (self.0, inner.0);
        let moved = self.apply(point(k, l));
        Self([
            a * g + c * h,
            b * g + d * h,
            a * i + c * j,
            b * i + d * j,
            moved.x,
            moved.y,
        ])
    }

    pub fn apply(self, p: Point) -> Point {
        let [a, b, c, d, e, f] = self.0;
        point(a * p.x + c * p.y + e, b * p.x + d * p.y + f)
    }

    pub fn bounds(self, rect: Rect) -> Rect {
        Rect::around(rect.corners().map(|corner| self.apply(corner)))
    }

    pub fn inverse(self) -> Option<Self> {
        let [a, b, c, d, e, f] = self.0;
        let det = a * d - b * c;
        det.is_normal()
            .then(|| Self([d, -b, -c, a, c * f - d * e, b * e - a * f].map(|value| value / det)))
    }

    /// Whether it only moves and stretches, without turning or mirroring.
    pub fn is_upright(self) -> bool {
        let [a, b, c, d, ..] = self.0;
        b == 0.0 && c == 0.0 && a > 0.0 && d > 0.0
    }

    /// How much it stretches each axis.
    pub fn zoom(self) -> Point {
        let [a, b, c, d, ..] = self.0;
        point(a.hypot(b), c.hypot(d))
    }
}

/// A rectangle of whole device pixels; `right` and `bottom` are outside it.
#[derive(Clone, Copy, Debug, Default, Hash, PartialEq)]
pub struct Area {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Area {
    pub fn sized(left: i32, top: i32, width: u32, height: u32) -> Self {
        Self {
            left,
            top,
            right: left + width as i32,
            bottom: top + height as i32,
        }
    }

    /// Every pixel that `rect` touches.
    pub fn covering(rect: Rect) -> Self {
        let whole = |value: f32| value.clamp(-1e8, 1e8) as i32;
        Self {
            left: whole(rect.x.floor()),
            top: whole(rect.y.floor()),
            right: whole(rect.right().ceil()),
            bottom: whole(rect.bottom().ceil()),
        }
    }

    pub fn rect(self) -> Rect {
        Rect::between(
            self.left as f32,
            self.top as f32,
            self.right as f32,
            self.bottom as f32,
        )
    }

    pub fn width(self) -> usize {
        (self.right - self.left).max(0) as usize
    }

    pub fn height(self) -> usize {
        (self.bottom - self.top).max(0) as usize
    }

    pub fn is_empty(self) -> bool {
        self.right <= self.left || self.bottom <= self.top
    }

    /// The rows that it has pixels on.
    pub fn rows(self) -> std::ops::Range<i32> {
        if self.is_empty() {
            0..0
        } else {
            self.top..self.bottom
        }
    }

    pub fn intersect(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        }
    }

    pub fn union(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self {
                left: self.left.min(other.left),
                top: self.top.min(other.top),
                right: self.right.max(other.right),
                bottom: self.bottom.max(other.bottom),
            },
        }
    }

    pub fn grown(self, by: i32) -> Self {
        Self {
            left: self.left - by,
            top: self.top - by,
            right: self.right + by,
            bottom: self.bottom + by,
        }
    }

    pub fn moved(self, x: i32, y: i32) -> Self {
        Self {
            left: self.left + x,
            top: self.top + y,
            right: self.right + x,
            bottom: self.bottom + y,
        }
    }
}
