//! Rectangles of whole device pixels.

use std::ops::Range;

use super::Rect;

/// A rectangle of whole device pixels; `right` and `bottom` are outside it.
#[derive(Clone, Copy, Debug, Default, Hash, PartialEq)]
pub struct Area {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Area {
    /// With its top left corner at the origin.
    pub fn sized([width, height]: [u32; 2]) -> Self {
        Self {
            left: 0,
            top: 0,
            right: width as i32,
            bottom: height as i32,
        }
    }

    /// Every pixel that `rect` touches.
    pub fn covering(rect: Rect) -> Self {
        // The limit leaves room to add and subtract coordinates without overflow.
        let to_pixel = |value: f32| value.clamp(-1e8, 1e8) as i32;
        Self {
            left: to_pixel(rect.x.floor()),
            top: to_pixel(rect.y.floor()),
            right: to_pixel(rect.right().ceil()),
            bottom: to_pixel(rect.bottom().ceil()),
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

    pub fn size(self) -> [u32; 2] {
        [self.width() as u32, self.height() as u32]
    }

    pub fn pixel_count(self) -> usize {
        self.width().saturating_mul(self.height())
    }

    pub fn is_empty(self) -> bool {
        self.right <= self.left || self.bottom <= self.top
    }

    /// The rows that it has pixels on.
    pub fn rows(self) -> Range<i32> {
        if self.is_empty() {
            0..0
        } else {
            self.top..self.bottom
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        !self.intersect(other).is_empty()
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
        if self.is_empty() {
            return other;
        }
        if other.is_empty() {
            return self;
        }
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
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

    pub fn moved(self, [x, y]: [i32; 2]) -> Self {
        Self {
            left: self.left + x,
            top: self.top + y,
            right: self.right + x,
            bottom: self.bottom + y,
        }
    }
}
