//! Works out which pixels a shape covers, and applies clips.

use zeno::{Command, Fill, Join, Stroke, Style, Transform};

use super::pixmap::{Mask, multiply};
use super::{Painter, Sprite, blur};
use crate::render::display::{Clip, Path, Place, Shape};
use crate::render::geometry::{Affine, Area, Point, Rect};
use crate::render::memo::key;

/// Antialiasing uses multiples of this: 16 levels, which the eye cannot tell from 256. Sums of levels are
/// levels too, so a card of flat colours has few enough for a palette.
const LEVEL: u16 = 17;

/// zeno's fixed-point arithmetic overflows on much longer lines, so a path that goes further is cropped first.
const FARTHEST: f32 = 10_000.0;

/// Adds the coverage of a path to `mask`.
pub fn rasterize(path: &[Command], style: Style, transform: Affine, mask: &mut Mask) {
    if mask.pixels.is_empty() {
        return;
    }
    let [a, b, c, d, x, y] = Affine::translate(-mask.area.left as f32, -mask.area.top as f32)
        .after(transform)
        .0;
    let mut cover = vec![0; mask.pixels.len()];
    let (transform, mut outline) = (Some(Transform::new(a, b, c, d, x, y)), Path::default());
    let width = if let Style::Stroke(stroke) = style {
        stroke.width
    } else {
        0.0
    };
    let reach = Affine([a, b, c, d, x, y])
        .bounds(Rect::around(Path::points_of(path)).inset([-4.0 * width; 4]));
    let mut rasterizer;
    if reach
        .corners()
        .iter()
        .all(|at| at.x.abs() < FARTHEST && at.y.abs() < FARTHEST)
    {
        rasterizer = zeno::Mask::new(path);
        rasterizer.style(style).transform(transform);
    } else {
        let fill = zeno::apply(path, style, transform, &mut outline.0);
        outline = outline.cropped(Rect::new(
            0.0,
            0.0,
            mask.area.width() as f32,
            mask.area.height() as f32,
        ));
        rasterizer = zeno::Mask::new(&outline.0[..]);
        rasterizer.style(fill);
    }
    rasterizer
        .size(mask.area.width() as u32, mask.area.height() as u32)
        .render_into(&mut cover, None);
    for (total, cover) in mask.pixels.iter_mut().zip(cover) {
        *total = total.saturating_add(((u16::from(cover) + LEVEL / 2) / LEVEL * LEVEL) as u8);
    }
}

/// The pixels that a shape may touch. Glyphs are measured as they are drawn.
pub(super) fn bounds(shape: &Shape, transform: Affine) -> Area {
    let rect = match shape {
        Shape::Box(rounded) if rounded.rect.is_empty() => return Area::default(),
        Shape::Box(rounded) => rounded.rect,
        Shape::Path { path, .. } => Rect::around(path.points()),
        Shape::Stroke { path, width, .. } => Rect::around(path.points()).inset([-width.0; 4]),
        Shape::Glyphs(_) => return Area::default(),
    };
    Area::covering(transform.bounds(rect))
}

/// Whether a shape covers the whole of every pixel in `area`.
fn fills(shape: &Shape, transform: Affine, area: Area) -> bool {
    let Shape::Box(rounded) = shape else {
        return false;
    };
    let Point { x, y } = Rect::around(rounded.radii).corners()[2];
    let holds = |rect: Rect| transform.bounds(rect).intersect(area.rect()) == area.rect();
    transform.is_upright()
        && (holds(rounded.rect.inset([0.0, x, 0.0, x]))
            || holds(rounded.rect.inset([y, 0.0, y, 0.0])))
}

fn draw(shape: &Shape, transform: Affine, area: Area) -> Mask {
    let mut mask = Mask::new(area);
    match shape {
        Shape::Box(rounded) => {
            let mut path = Path::default();
            path.add_box(rounded);
            rasterize(&path.0, Fill::NonZero.into(), transform, &mut mask);
        }
        Shape::Path { path, even_odd } => {
            rasterize(
                &path.0,
                if *even_odd {
                    Fill::EvenOdd
                } else {
                    Fill::NonZero
                }
                .into(),
                transform,
                &mut mask,
            );
        }
        Shape::Stroke {
            path,
            width,
            dashes,
        } => {
            let dashes: Vec<f32> = dashes.iter().flatten().map(|length| length.0).collect();
            rasterize(
                &path.0,
                Stroke::new(width.0)
                    .join(Join::Round)
                    .dash(&dashes, 0.0)
                    .into(),
                transform,
                &mut mask,
            );
        }
        Shape::Glyphs(_) => {}
    }
    mask
}

fn clips(place: &Place) -> impl Iterator<Item = &Clip> {
    std::iter::successors(place.clip.as_deref(), |clip| clip.place.clip.as_deref())
}

/// The part of `limit` that an item's clips leave open.
pub fn clip_bounds(place: &Place, limit: Area) -> Area {
    clips(place).fold(limit, |area, clip| {
        area.intersect(bounds(&clip.shape, clip.place.transform))
    })
}

impl Painter {
    /// The area that a shape touches within `limit`, and a mask unless it covers all of it.
    pub(super) fn coverage(
        &self,
        shape: &Shape,
        transform: Affine,
        blur: f32,
        limit: Area,
    ) -> (Area, Option<Mask>) {
        let blur = blur * transform.zoom().x;
        let reach = blur::reach(blur);
        let mask = match shape {
            _ if limit.is_empty() => return (limit, None),
            Shape::Glyphs(run) => self.glyph_run(run, transform, limit.grown(reach)),
            _ => {
                let area = bounds(shape, transform).intersect(limit.grown(reach));
                if area.is_empty() || reach == 0 && fills(shape, transform, area) {
                    return (area, None);
                }
                draw(shape, transform, area)
            }
        };
        if reach == 0 || mask.area.is_empty() {
            return (mask.area, Some(mask));
        }
        let spread = mask.area.grown(reach).intersect(limit.grown(reach));
        let mut mask = mask.reframed(spread);
        blur::blur(&mut mask, blur);
        let area = spread.intersect(limit);
        (area, Some(mask.reframed(area)))
    }

    /// Cuts a sprite, which is already within `limit`, to the curves and slopes of its clips.
    pub(super) fn clip(&self, sprite: &mut Sprite, place: &Place, limit: Area) {
        let area = sprite.area;
        for Clip { shape, place } in
            clips(place).filter(|clip| !fills(&clip.shape, clip.place.transform, area))
        {
            let clip = self.clips.get(key(&(shape, place.transform, limit)), || {
                draw(shape, place.transform, limit)
            });
            let mask = sprite.mask.get_or_insert_with(|| Mask::filled(area, 255));
            mask.combine(&clip, [0, 0], |cover, open| *cover = multiply(*cover, open));
        }
    }
}
