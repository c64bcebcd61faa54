//! Draws runs of glyphs from masks that are made once per glyph, size and offset within a pixel.

use std::sync::Arc;

use zeno::{Fill, Join, Stroke};

use super::Painter;
use super::pixmap::Mask;
use super::rasterize::{MITER_LIMIT, rasterize};
use crate::display::{GlyphRun, Path};
use crate::geometry::{Affine, Area, Point, Rect, point, round_half_up};
use crate::memo::hash_of;

/// Chromium places glyphs to a quarter of a pixel. From this size up we use half pixels. At such
/// sizes the difference does not show, and more letters repeat exactly, which compresses better.
const MIN_HALF_PIXEL_SIZE: f32 = 24.0;
/// Glyphs larger than this many pixels are not cached, and only their visible part is drawn.
const MAX_CACHED_SIZE: f32 = 400.0;
/// How far from its origin a glyph is taken to reach, in multiples of its size.
const MAX_REACH: f32 = 4.0;
/// The line that synthetic bold adds around an outline is the font's size divided by this.
const SYNTHETIC_BOLD_DIVISOR: f32 = 32.0;

/// A glyph's origin on the card.
struct Origin {
    pixel: [i32; 2],
    /// Within that pixel.
    offset: Point,
}

impl Origin {
    /// `steps` is how many positions a pixel has on each axis.
    fn snapped(at: Point, steps: Point) -> Self {
        let x = round_half_up(at.x * steps.x) / steps.x;
        let y = round_half_up(at.y * steps.y) / steps.y;
        Self {
            pixel: [x.floor() as i32, y.floor() as i32],
            offset: point(x - x.floor(), y - y.floor()),
        }
    }
}

impl Painter {
    /// The coverage of all the glyphs in `run`, within `limit`.
    pub(super) fn glyph_run(&self, run: &GlyphRun, transform: Affine, limit: Area) -> Mask {
        let linear = transform.with_translation(Point::default());
        let font_key = hash_of(&(&run.instance, run.size, run.stroke, linear));
        let scale = transform.scale_factors();
        let size = (run.size.0 + run.stroke.0) * scale.x.max(scale.y);
        let steps = subpixel_steps(size, transform);
        let near_limit = limit.rect().grown(MAX_REACH * size);

        let mut masks: Vec<(Arc<Mask>, [i32; 2])> = Vec::with_capacity(run.glyphs.len());
        for glyph in &run.glyphs {
            let at = transform.apply(glyph.at);
            if !near_limit.contains(at) {
                continue;
            }
            let Origin { pixel, offset } = Origin::snapped(at, steps);
            let draw = |limit| draw_glyph(run, glyph.id, linear.with_translation(offset), limit);
            let mask = if size > MAX_CACHED_SIZE {
                Arc::new(draw(limit.moved([-pixel[0], -pixel[1]])))
            } else {
                // A cached mask serves any position, so it holds the whole glyph. This limit
                // is only for a damaged font, whose outline could be of any size.
                let whole_glyph = Area::default().grown(8 * MAX_CACHED_SIZE as i32);
                let key = hash_of(&(font_key, glyph.id, offset));
                self.glyphs.get(key, || draw(whole_glyph))
            };
            masks.push((mask, pixel));
        }
        sum_masks(&masks, limit)
    }
}

/// How many positions within a pixel a glyph may take, on each axis.
fn subpixel_steps(size: f32, transform: Affine) -> Point {
    let across = if size < MIN_HALF_PIXEL_SIZE { 4.0 } else { 2.0 };
    // As in Chromium, a horizontal baseline is on a whole row.
    let down = if transform.keeps_lines_horizontal() {
        1.0
    } else {
        across
    };
    point(across, down)
}

/// Each mask comes with how far to move it.
fn sum_masks(masks: &[(Arc<Mask>, [i32; 2])], limit: Area) -> Mask {
    let area = masks
        .iter()
        .map(|(mask, offset)| mask.area.moved(*offset))
        .fold(Area::default(), Area::union);
    let mut sum = Mask::new(area.intersect(limit));
    for (mask, offset) in masks {
        sum.merge_moved(mask, *offset, u8::saturating_add);
    }
    sum
}

fn draw_glyph(run: &GlyphRun, id: u32, transform: Affine, limit: Area) -> Mask {
    let outline = Path(run.instance.outline(id, run.size.0));
    if outline.0.is_empty() {
        return Mask::new(Area::default());
    }
    let line_width = if run.stroke.0 > 0.0 {
        run.stroke.0
    } else if run.instance.embolden {
        run.size.0 / SYNTHETIC_BOLD_DIVISOR
    } else {
        0.0
    };
    let longest_miter = MITER_LIMIT / 2.0 * line_width;
    let bounds = transform.bounds(Rect::around(outline.points()).grown(longest_miter));
    let mut mask = Mask::new(Area::covering(bounds).intersect(limit));
    if run.stroke.0 == 0.0 {
        rasterize(&outline, Fill::NonZero.into(), transform, &mut mask);
    }
    if line_width > 0.0 {
        let mut stroke = Stroke::new(line_width);
        stroke.join(Join::Miter).miter_limit(MITER_LIMIT);
        rasterize(&outline, stroke.into(), transform, &mut mask);
    }
    mask
}
