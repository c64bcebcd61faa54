//! Draws runs of glyphs from masks that are made once per glyph, size and offset within a pixel.

use std::sync::Arc;

use zeno::{Fill, Join, Stroke};

use super::Painter;
use super::coverage::rasterize;
use super::pixmap::Mask;
use crate::render::display::{GlyphRun, Path};
use crate::render::geometry::{Affine, Area, Rect};
use crate::render::memo::key;

/// Chromium places glyphs to a quarter of a pixel, and upright ones on a whole row. From this size up we use
/// half pixels, which is as fine for its size, and lets letters repeat exactly often enough to compress.
const LARGE: f32 = 24.0;
/// Glyphs larger than this many pixels are not kept, and only their visible part is drawn.
const LARGEST_KEPT: f32 = 400.0;

impl Painter {
    pub(super) fn glyph_run(&self, run: &GlyphRun, transform: Affine, limit: Area) -> Mask {
        let [a, b, c, d, ..] = transform.0;
        let face = key(&(
            &run.instance,
            run.size,
            run.stroke,
            Affine([a, b, c, d, 0.0, 0.0]),
        ));
        let zoom = transform.zoom();
        let extent = (run.size.0 + run.stroke.0) * zoom.x.max(zoom.y);
        let positions = if extent < LARGE { 4.0 } else { 2.0 };
        let within = limit.rect().inset([-4.0 * extent; 4]);
        let mut placed: Vec<(Arc<Mask>, [i32; 2])> = Vec::with_capacity(run.glyphs.len());
        for glyph in &run.glyphs {
            let at = transform.apply(glyph.at);
            if !(within.x..within.right()).contains(&at.x)
                || !(within.y..within.bottom()).contains(&at.y)
            {
                continue;
            }
            let snap = |value: f32, steps: f32| (value * steps + 0.5).floor() / steps;
            let (x, y) = (
                snap(at.x, positions),
                snap(at.y, if b == 0.0 { 1.0 } else { positions }),
            );
            let (whole, part) = (
                [x, y].map(|value| value.floor() as i32),
                [x, y].map(|value| value - value.floor()),
            );
            let draw = |limit| draw(run, glyph.id, Affine([a, b, c, d, part[0], part[1]]), limit);
            let mask = if extent > LARGEST_KEPT {
                Arc::new(draw(limit.moved([-whole[0], -whole[1]])))
            } else {
                let key = key(&(face, glyph.id, part.map(f32::to_bits)));
                self.glyphs
                    .get(key, || draw(Area::default().grown(8 * LARGEST_KEPT as i32)))
            };
            placed.push((mask, whole));
        }
        let area = placed.iter().fold(Area::default(), |area, (mask, [x, y])| {
            area.union(mask.area.moved([*x, *y]))
        });
        let mut all = Mask::new(area.intersect(limit));
        for (mask, at) in &placed {
            all.combine(mask, *at, |total, cover| {
                *total = total.saturating_add(cover)
            });
        }
        all
    }
}

fn draw(run: &GlyphRun, id: u32, transform: Affine, limit: Area) -> Mask {
    let outline = Path(run.instance.outline(id, run.size.0));
    let thickening = if run.instance.embolden {
        run.size.0 / 32.0
    } else {
        0.0
    };
    let line = if run.stroke.0 > 0.0 {
        run.stroke.0
    } else {
        thickening
    };
    let bounds = transform.bounds(Rect::around(outline.points()).inset([-2.0 * line; 4]));
    let mut mask = Mask::new(if outline.0.is_empty() {
        Area::default()
    } else {
        Area::covering(bounds).intersect(limit)
    });
    if run.stroke.0 == 0.0 {
        rasterize(&outline.0, Fill::NonZero.into(), transform, &mut mask);
    }
    if line > 0.0 {
        rasterize(
            &outline.0,
            Stroke::new(line).join(Join::Miter).miter_limit(4.0).into(),
            transform,
            &mut mask,
        );
    }
    mask
}
