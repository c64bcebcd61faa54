//! Measures the contrast between text and the pixels behind it (WCAG 2, "contrast ratio").

use std::sync::{Arc, LazyLock};

use super::pixmap::{Pixel, over};
use super::{Source, Sprite, flatten};
use crate::geometry::Area;

/// Pixels with more coverage than this are inside a glyph rather than on its edge.
const EDGE_COVERAGE: u8 = 200;
/// One in this many of those pixels is measured.
const SAMPLE_STEP: usize = 4;

/// The linear light that each sRGB level stands for.
static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|level| match level as f32 / 255.0 {
        value @ ..=0.04045 => value / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    })
});

fn relative_luminance([red, green, blue, _]: Pixel) -> f32 {
    0.2126 * LINEAR[usize::from(red)]
        + 0.7152 * LINEAR[usize::from(green)]
        + 0.0722 * LINEAR[usize::from(blue)]
}

fn contrast_ratio(a: Pixel, b: Pixel) -> f32 {
    let a = relative_luminance(a) + 0.05;
    let b = relative_luminance(b) + 0.05;
    (a / b).max(b / a)
}

impl Sprite {
    /// The contrast that three quarters of the text reach, sampled along its middle row. `None` for
    /// a shadow or an outline, which is text under more text.
    pub fn contrast(&self, behind: &[Arc<Sprite>], above: &[Arc<Sprite>]) -> Option<f32> {
        let Source::Color(color) = self.source else {
            return None;
        };
        let mask = self.mask.as_ref()?;
        if above.iter().any(|other| self.is_under_text(other)) {
            return None;
        }
        let y = self.area.top.midpoint(self.area.bottom);
        let row = Area {
            top: y,
            bottom: y + 1,
            ..self.area
        };
        let background = flatten(behind, row);
        let mut ratios: Vec<f32> = std::iter::zip(background.pixels, mask.row(y, row))
            .filter(|(_, coverage)| **coverage > EDGE_COVERAGE)
            .step_by(SAMPLE_STEP)
            .map(|(background, _)| contrast_ratio(over(color, background), background))
            .collect();
        ratios.sort_unstable_by(f32::total_cmp);
        ratios.get(ratios.len() / 4).copied()
    }

    /// Whether `other` is text that overlaps more than half of this in each direction.
    fn is_under_text(&self, other: &Sprite) -> bool {
        let overlap = other.area.intersect(self.area);
        other.is_text
            && 2 * overlap.height() > self.area.height()
            && 2 * overlap.width() > self.area.width()
    }
}
