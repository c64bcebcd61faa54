//! Measures the contrast between text and the pixels behind it (WCAG 2, "contrast ratio").

use std::sync::{Arc, LazyLock};

use super::blend::over;
use super::pixmap::Pixel;
use super::{Source, Sprite, flatten};
use crate::render::geometry::Area;

static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|level| match level as f32 / 255.0 {
        value @ ..=0.04045 => value / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    })
});

fn luminance([red, green, blue, _]: Pixel) -> f32 {
    0.2126 * LINEAR[usize::from(red)]
        + 0.7152 * LINEAR[usize::from(green)]
        + 0.0722 * LINEAR[usize::from(blue)]
}

impl Sprite {
    /// The contrast that three quarters of the text reach, sampled along its middle row. `None` for a shadow
    /// or an outline, which is text under more text.
    pub fn contrast(&self, behind: &[Arc<Sprite>], above: &[Arc<Sprite>]) -> Option<f32> {
        let (Source::Color(color), Some(mask)) = (&self.source, &self.mask) else {
            return None;
        };
        let covers = |other: &Arc<Sprite>| {
            other.is_text
                && 2 * other.area.intersect(self.area).height() > self.area.height()
                && 2 * other.area.intersect(self.area).width() > self.area.width()
        };
        if above.iter().any(covers) {
            return None;
        }
        let middle = self.area.top.midpoint(self.area.bottom);
        let row = Area {
            top: middle,
            bottom: middle + 1,
            ..self.area
        };
        let ground = flatten(behind, row);
        let inked = ground
            .pixels
            .iter()
            .zip(mask.row(middle, row))
            .filter(|(_, cover)| **cover > 200)
            .step_by(4);
        let ratio = |(ground, _): (&Pixel, _)| {
            let (ink, ground) = (
                luminance(over(*color, *ground)) + 0.05,
                luminance(*ground) + 0.05,
            );
            (ink / ground).max(ground / ink)
        };
        let mut ratios: Vec<f32> = inked.map(ratio).collect();
        ratios.sort_unstable_by(f32::total_cmp);
        ratios.get(ratios.len() / 4).copied()
    }
}
