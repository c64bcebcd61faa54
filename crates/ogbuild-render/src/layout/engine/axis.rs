//! Indexes taffy's sizes by axis, so that one function can serve for both widths and heights.

use std::ops::{Index, IndexMut};

use crate::geometry::Axis;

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
