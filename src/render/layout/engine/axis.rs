//! Names the two axes, so that one function can serve for both widths and heights.

use std::ops::{Index, IndexMut};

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

impl<T> Index<Axis> for taffy::Size<T> {
    type Output = T;

    fn index(&self, axis: Axis) -> &T {
        match axis {
            Axis::Horizontal => &self.width,
            Axis::Vertical => &self.height,
        }
    }
}

impl<T> IndexMut<Axis> for taffy::Size<T> {
    fn index_mut(&mut self, axis: Axis) -> &mut T {
        match axis {
            Axis::Horizontal => &mut self.width,
            Axis::Vertical => &mut self.height,
        }
    }
}
