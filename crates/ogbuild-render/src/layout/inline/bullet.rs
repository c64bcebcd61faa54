//! Sizes the bullet of a list item, which is a shape rather than a glyph.

use super::Span;
use crate::geometry::Rect;

/// The room before a bullet that hangs outside its list item.
const OUTSIDE_INDENT: f32 = 1.0;
/// What such a bullet's advance has beyond two thirds of the ascent.
const OUTSIDE_PADDING: f32 = 8.0;

/// The bullet of a marker. Its measurements are Chromium's, which takes them from the font's ascent
/// and rounds each step down to a whole pixel.
pub struct Bullet {
    is_outside: bool,
    font_size: f32,
    ascent: f32,
    two_thirds_ascent: f32,
}

impl Bullet {
    pub fn new(marker: &Span) -> Self {
        let ascent = marker.font.metrics.ascent;
        Self {
            is_outside: marker.is_outside_marker,
            font_size: marker.font.size,
            ascent,
            two_thirds_ascent: (ascent * 2.0 / 3.0).floor(),
        }
    }

    /// The room that it takes on its line, with the gap before the text.
    pub fn advance(&self) -> f32 {
        if self.is_outside {
            self.two_thirds_ascent + OUTSIDE_PADDING
        } else {
            self.diameter() + 1.0 + self.font_size
        }
    }

    /// Its square on a left-to-right line, relative to the left end of its advance on the baseline.
    pub fn rect(&self) -> Rect {
        let left = if self.is_outside { OUTSIDE_INDENT } else { 0.0 };
        let top = (1.5 * (self.ascent - self.two_thirds_ascent)).floor() - self.ascent;
        Rect::new(left, top, self.diameter(), self.diameter())
    }

    fn diameter(&self) -> f32 {
        ((self.two_thirds_ascent + 1.0) / 2.0).floor()
    }
}
