//! Estimates the pixels that a display list's sprites would take, so that too many can be refused
//! before they are allocated. The estimate follows the painter's own choice of areas.

use super::blur::Blur;
use super::{coverage, layer};
use crate::display::{Fill, Item, Kind, Layer, Paint, Place};
use crate::geometry::Area;

/// How many times its own area a card may paint.
pub const MAX_OVERDRAW: usize = 200;
/// A smaller card is allowed as much as one of the default size.
const DEFAULT_CARD_PIXELS: usize = 1200 * 630;

pub fn exceeds_max_overdraw(items: &[Item], card: Area) -> bool {
    let mut estimate = Estimate { pixels: 0 };
    estimate.add_items(items, card);
    estimate.pixels > MAX_OVERDRAW * card.pixel_count().max(DEFAULT_CARD_PIXELS)
}

/// A running total. Each method also returns the area of what it added.
struct Estimate {
    pixels: usize,
}

impl Estimate {
    fn add_items(&mut self, items: &[Item], limit: Area) -> Area {
        let mut covered = Area::default();
        for item in items {
            let area = match &item.kind {
                Kind::Fill(fill) => self.add_fill(fill, &item.place, limit),
                Kind::Layer(layer) => self.add_layer(layer, &item.place, limit),
            };
            covered = covered.union(area.intersect(limit));
        }
        covered
    }

    fn add_fill(&mut self, fill: &Fill, place: &Place, limit: Area) -> Area {
        let margin = Blur::new(fill.blur, place.transform).radius();
        let area = coverage::bounds(&fill.shape, place.transform)
            .grown(margin)
            .intersect(coverage::clip_bounds(place, limit).grown(margin));
        // A plain colour needs only a mask, which has one byte to a pixel's four.
        let is_plain = matches!(fill.paint, Paint::Color(_)) && margin == 0;
        let pixels = area.pixel_count() / if is_plain { 4 } else { 1 };
        self.pixels = self.pixels.saturating_add(pixels);
        area
    }

    fn add_layer(&mut self, layer: &Layer, place: &Place, limit: Area) -> Area {
        let margin = layer::margin(layer, place.transform);
        if let Some(mask) = &layer.mask {
            self.add_items(mask, limit);
        }
        let mut source = self.add_items(&layer.items, limit.grown(margin));
        if let Some(backdrop) = layer.backdrop {
            source = Area::covering(place.transform.bounds(backdrop));
        }
        if source.is_empty() {
            return source;
        }
        let area = source.grown(margin).intersect(limit.grown(margin));
        let passes = layer.effects.len().max(1);
        let pixels = area.pixel_count().saturating_mul(passes);
        self.pixels = self.pixels.saturating_add(pixels);
        area
    }
}
