//! Reckons the pixels that a display list would have painted apart, to refuse it before they are allocated.

use super::{blur, coverage, layer};
use crate::render::display::{Item, Kind, Paint};
use crate::render::geometry::Area;

/// In areas of the card. A smaller card is allowed as much as one of the usual size.
pub const MOST_COATS: usize = 200;
const USUAL_AREA: usize = 1200 * 630;

fn size(area: Area) -> usize {
    area.width().saturating_mul(area.height())
}

pub fn is_excessive(items: &[Item], card: Area) -> bool {
    let mut pixels = 0;
    add(items, card, &mut pixels);
    pixels > MOST_COATS * size(card).max(USUAL_AREA)
}

/// Follows the painter's own choice of areas, and returns what the items cover.
fn add(items: &[Item], limit: Area, pixels: &mut usize) -> Area {
    let mut covered = Area::default();
    for Item { kind, place } in items {
        let (area, cost) = match kind {
            Kind::Fill { shape, paint, blur } => {
                let reach = blur::reach(blur.0 * place.transform.zoom().x);
                let area = coverage::bounds(shape, place.transform)
                    .grown(reach)
                    .intersect(coverage::clip_bounds(place, limit).grown(reach));
                // A mask has one byte to a pixel's four.
                (
                    area,
                    if matches!(paint, Paint::Color(_)) && reach == 0 {
                        size(area) / 4
                    } else {
                        size(area)
                    },
                )
            }
            Kind::Layer(inner) => {
                let reach = layer::margin(inner, place.transform);
                add(inner.mask.as_deref().unwrap_or_default(), limit, pixels);
                let source = add(&inner.items, limit.grown(reach), pixels);
                let source = inner
                    .backdrop
                    .map_or(source, |rect| Area::covering(place.transform.bounds(rect)));
                let area = if source.is_empty() {
                    source
                } else {
                    source.grown(reach).intersect(limit.grown(reach))
                };
                (area, size(area).saturating_mul(inner.effects.len().max(1)))
            }
        };
        *pixels = pixels.saturating_add(cost);
        covered = covered.union(area.intersect(limit));
    }
    covered
}
