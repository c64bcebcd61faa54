//! Turns a path into coverage, with zeno.

use zeno::{Style, Transform};

use super::pixmap::Mask;
use crate::display::Path;
use crate::geometry::{Affine, Area, Rect};

/// The longest mitre that a stroke may have, in widths of the stroke.
pub const MITER_LIMIT: f32 = 4.0;

/// Antialiasing uses multiples of this: 16 levels, which the eye cannot tell from 256. Sums of
/// levels are levels too, so a card of flat colours has few enough for a palette.
const COVERAGE_STEP: u16 = 17;

/// zeno's fixed-point arithmetic overflows on much longer lines, so a path that goes further is
/// cropped first.
const MAX_COORDINATE: f32 = 10_000.0;

/// Adds the coverage of a path to `mask`.
pub fn rasterize(path: &Path, style: Style, transform: Affine, mask: &mut Mask) {
    if mask.pixels.is_empty() {
        return;
    }
    let to_mask = Affine::translate(-mask.area.left as f32, -mask.area.top as f32).after(transform);
    let [a, b, c, d, e, f] = to_mask.0;
    let zeno_transform = Some(Transform::new(a, b, c, d, e, f));
    let [width, height] = mask.area.size();

    let mut exact = vec![0; mask.pixels.len()];
    if is_in_range(path, style, to_mask) {
        zeno::Mask::new(&path.0[..])
            .style(style)
            .transform(zeno_transform)
            .size(width, height)
            .render_into(&mut exact, None);
    } else {
        // Only a fill can be cropped, so a stroke becomes the outline of itself first.
        let mut outline = Path::default();
        let fill = zeno::apply(&path.0[..], style, zeno_transform, &mut outline.0);
        let cropped = outline.cropped(Area::sized([width, height]).rect());
        zeno::Mask::new(&cropped.0[..])
            .style(fill)
            .size(width, height)
            .render_into(&mut exact, None);
    }
    for (total, coverage) in mask.pixels.iter_mut().zip(exact) {
        *total = total.saturating_add(nearest_level(coverage));
    }
}

fn is_in_range(path: &Path, style: Style, transform: Affine) -> bool {
    let stroke_width = match style {
        Style::Stroke(stroke) => stroke.width,
        Style::Fill(_) => 0.0,
    };
    let bounds = transform.bounds(Rect::around(path.points()).grown(MITER_LIMIT * stroke_width));
    bounds
        .corners()
        .iter()
        .all(|corner| corner.x.abs() < MAX_COORDINATE && corner.y.abs() < MAX_COORDINATE)
}

#[inline(always)]
fn nearest_level(coverage: u8) -> u8 {
    ((u16::from(coverage) + COVERAGE_STEP / 2) / COVERAGE_STEP * COVERAGE_STEP) as u8
}
