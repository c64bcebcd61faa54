//! Paints a layer apart and applies its filters and mask.

use std::sync::Arc;

use super::blend::over;
use super::pixmap::{Mask, Pixmap, fade, premultiply, quantize, straighten};
use super::{Painter, Source, Sprite, blur, coverage, flatten};
use crate::render::display::{Effect, Layer, Place};
use crate::render::geometry::{Affine, Area, Point};

/// The widest margin around the card that a layer's filters may draw from.
const WIDEST_MARGIN: i32 = 3000;

fn extent(sprites: &[Arc<Sprite>]) -> Area {
    sprites
        .iter()
        .fold(Area::default(), |area, sprite| area.union(sprite.area))
}

impl Painter {
    /// `behind` is what has been painted before it.
    pub(super) fn layer(
        &self,
        layer: &Layer,
        place: &Place,
        limit: Area,
        behind: &[Arc<Sprite>],
    ) -> Sprite {
        let whole = limit;
        let mut limit = coverage::clip_bounds(place, limit);
        let clip_limit = limit;
        let mask = layer.mask.as_ref().map(|items| self.sprites(items, whole));
        if let Some(mask) = &mask {
            limit = limit.intersect(extent(mask));
        }
        let reach = margin(layer, place.transform);
        let sprites = self.sprites(&layer.items, whole.grown(reach));
        let notices = sprites
            .iter()
            .chain(mask.iter().flatten())
            .flat_map(|sprite| sprite.notices.clone())
            .collect();
        let source = layer.backdrop.map_or(extent(&sprites), |rect| {
            Area::covering(place.transform.bounds(rect)).intersect(whole)
        });
        let area = source.grown(reach).intersect(limit);
        if source.is_empty() || area.is_empty() {
            return Sprite {
                notices,
                blend: layer.blend,
                ..Sprite::default()
            };
        }

        let working = source.grown(reach).intersect(limit.grown(reach));
        let mut pixmap = if layer.backdrop.is_some() {
            mirrored(&flatten(behind, source), working)
        } else {
            flatten(&sprites, working)
        };
        layer
            .effects
            .iter()
            .for_each(|effect| apply(effect, place.transform, &mut pixmap));
        let mut pixmap = pixmap.reframed(area);
        if let Some(mask) = &mask {
            pixmap.combine(&flatten(mask, area), [0, 0], |pixel, mask| {
                *pixel = fade(*pixel, mask[3])
            });
        }
        let mut sprite = Sprite {
            area,
            source: Source::Pixels(pixmap),
            blend: layer.blend,
            notices,
            ..Sprite::default()
        };
        self.clip(&mut sprite, place, clip_limit);
        sprite
    }
}

/// How far around itself a layer's filters draw from.
pub(super) fn margin(layer: &Layer, transform: Affine) -> i32 {
    layer
        .effects
        .iter()
        .map(|effect| reach(effect, transform))
        .fold(0, i32::saturating_add)
        .min(WIDEST_MARGIN)
}

/// A distance in an item's coordinates, in whole device pixels.
fn device_offset(offset: Point, transform: Affine) -> [i32; 2] {
    let (moved, origin) = (transform.apply(offset), transform.apply(Point::default()));
    [moved.x - origin.x, moved.y - origin.y]
        .map(|distance| distance.round().clamp(-1e6, 1e6) as i32)
}

fn reach(effect: &Effect, transform: Affine) -> i32 {
    match effect {
        Effect::Blur(blur) => blur::reach(blur.0 * transform.zoom().x),
        Effect::Shadow { offset, blur, .. } => {
            let [x, y] = device_offset(*offset, transform);
            blur::reach(blur.0 * transform.zoom().x) + x.abs().max(y.abs())
        }
        Effect::Matrix(_) | Effect::Opacity(_) => 0,
    }
}

fn apply(effect: &Effect, transform: Affine, pixmap: &mut Pixmap) {
    match effect {
        Effect::Blur(blur) => blur::blur(pixmap, blur.0 * transform.zoom().x),
        Effect::Opacity(opacity) => {
            let alpha = (opacity.0 * 255.0 + 0.5) as u8;
            pixmap
                .pixels
                .iter_mut()
                .for_each(|pixel| *pixel = fade(*pixel, alpha));
        }
        Effect::Matrix(rows) => {
            for pixel in pixmap.pixels.iter_mut().filter(|pixel| pixel[3] > 0) {
                let ([red, green, blue], alpha) = straighten(*pixel);
                *pixel = quantize(
                    rows.map(|[r, g, b, offset]| {
                        (r.0 * red + g.0 * green + b.0 * blue + offset.0) * alpha
                    }),
                    alpha,
                );
            }
        }
        Effect::Shadow {
            offset,
            blur,
            color,
        } => {
            let (mut shadow, color) = (Mask::new(pixmap.area), premultiply(color.0));
            shadow.combine(pixmap, device_offset(*offset, transform), |cover, pixel| {
                *cover = pixel[3]
            });
            blur::blur(&mut shadow, blur.0 * transform.zoom().x);
            pixmap.combine(&shadow, [0, 0], |pixel, cover| {
                *pixel = over(*pixel, fade(color, cover))
            });
        }
    }
}

/// Fills `area` with a picture and its reflections, so that a backdrop's blur takes nothing from outside it.
fn mirrored(source: &Pixmap, area: Area) -> Pixmap {
    let reflect = |at: i32, length: usize| {
        let at = at.rem_euclid(2 * length as i32) as usize;
        at.min(2 * length - 1 - at)
    };
    let (from, mut pixmap) = (source.area, Pixmap::new(area));
    for y in area.rows() {
        let row = source.row(from.top + reflect(y - from.top, from.height()) as i32, from);
        (area.left..)
            .zip(pixmap.row_mut(y, area))
            .for_each(|(x, pixel)| *pixel = row[reflect(x - from.left, from.width())]);
    }
    pixmap
}
