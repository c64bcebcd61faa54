//! The layers that give a stacking context its filters, opacity, mask and blend mode.

use super::{DropShadow, Effect, Item, Layer, Place};
use crate::css::color::Rgba;
use crate::geometry::{Rect, Scalar};
use crate::style::{Filter, Style};

/// A layer that holds all of a stacking context's `items`.
pub fn content_layer(
    items: Vec<Item>,
    style: &Style,
    mask: Option<Vec<Item>>,
    place: &Place,
) -> Item {
    // The items have their own clips, unless a filter made those wait until after it.
    let place = if style.filters.is_empty() {
        &place.unclipped()
    } else {
        place
    };
    place.layer(Layer {
        items,
        backdrop: None,
        effects: effects(&style.filters, style),
        mask,
        blend: style.blend_mode,
    })
}

/// What `backdrop-filter` makes of the pixels behind a box.
pub fn backdrop_layer(
    style: &Style,
    border_box: Rect,
    mask: Option<Vec<Item>>,
    place: &Place,
) -> Item {
    let rect = border_box.snapped();
    place.clipped(style.border_edge(rect)).layer(Layer {
        backdrop: Some(rect),
        effects: effects(&style.backdrop_filters, style),
        mask,
        ..Layer::default()
    })
}

/// `filters`, and then the style's opacity.
fn effects(filters: &[Filter], style: &Style) -> Vec<Effect> {
    let mut effects: Vec<Effect> = filters
        .iter()
        .map(|filter| resolve(filter, style.text.color))
        .collect();
    if style.opacity < 1.0 {
        effects.push(Effect::Opacity(Scalar(style.opacity)));
    }
    effects
}

fn resolve(filter: &Filter, current_color: Rgba) -> Effect {
    match filter {
        Filter::Blur(deviation) => Effect::Blur(Scalar(*deviation)),
        Filter::Matrix(rows) => Effect::Matrix(rows.map(|row| row.map(Scalar))),
        Filter::Opacity(opacity) => Effect::Opacity(Scalar(*opacity)),
        Filter::DropShadow(shadow) => Effect::DropShadow(DropShadow {
            offset: shadow.offset,
            blur: Scalar(shadow.blur),
            color: shadow.color.unwrap_or(current_color),
        }),
    }
}
