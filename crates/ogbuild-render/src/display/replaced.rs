//! The content of replaced elements: images and inline SVG.

use std::sync::Arc;

use super::{Item, Layer, Pattern, Picture, Place};
use crate::geometry::{Rect, RoundRect};
use crate::image::{Image, ImageError, Images};
use crate::layout::LayoutBox;
use crate::notice::{Notice, Subject};
use crate::style::{InlineSvg, ObjectFit, Overflow};

/// How far an inline `<svg>` with `overflow: visible` may draw outside its box.
const MAX_SVG_OVERFLOW: f32 = 400.0;

/// An image in its box.
pub fn image(image: Arc<Image>, layout_box: &LayoutBox, place: &Place) -> Option<Item> {
    let style = &layout_box.style;
    let tile = object_rect(&image, layout_box).snapped();
    if style.text.hidden || tile.is_empty() {
        return None;
    }
    let padding_edge = style
        .border_edge(layout_box.rect)
        .inset(style.border_widths());
    let content_edge = RoundRect {
        rect: layout_box.content_rect().snapped(),
        radii: padding_edge.inset(layout_box.padding).radii,
    };
    let visible = tile.intersect(content_edge.rect);
    let pattern = Pattern::single(Picture::styled(image, style), tile);
    if content_edge.is_square() {
        Some(place.pattern(visible, pattern))
    } else {
        Some(place.clipped(content_edge).pattern(visible, pattern))
    }
}

/// Where `object-fit` and `object-position` put the whole of an image.
fn object_rect(image: &Image, layout_box: &LayoutBox) -> Rect {
    let content = layout_box.content_rect();
    let natural = image.natural_size(content.size());
    let fits = natural.x <= content.width && natural.y <= content.height;
    let size = match layout_box.style.object_fit {
        ObjectFit::Fill => content.size(),
        ObjectFit::Cover => image.cover(content.size()),
        ObjectFit::None => natural,
        ObjectFit::ScaleDown if fits => natural,
        ObjectFit::Contain | ObjectFit::ScaleDown => image.contain(content.size()),
    };
    // Percentages are of the free space, which is negative where the image overflows.
    let corner = layout_box.style.object_position.within(Rect {
        width: content.width - size.x,
        height: content.height - size.y,
        ..content
    });
    Rect::new(corner.x, corner.y, size.x, size.y)
}

/// An `<svg>` is not isolated, so its children may blend with what is behind it.
pub fn inline_svg(
    svg: &InlineSvg,
    layout_box: &LayoutBox,
    place: &Place,
    images: &Images,
) -> Vec<Item> {
    if svg.layers.is_empty() {
        return Vec::from_iter(svg_picture(svg, layout_box, place, images));
    }
    let mut layers = Vec::new();
    for (blend, part) in &svg.layers {
        let layer = Layer {
            items: Vec::from_iter(svg_picture(part, layout_box, place, images)),
            blend: *blend,
            ..Layer::default()
        };
        layers.push(place.unclipped().layer(layer));
    }
    layers
}

/// One that cannot be used is reported and left out.
fn svg_picture(
    svg: &InlineSvg,
    layout_box: &LayoutBox,
    place: &Place,
    images: &Images,
) -> Option<Item> {
    let content = layout_box.content_rect().snapped();
    if content.is_empty() {
        return None;
    }
    let overflows = layout_box.style.overflow == [Overflow::Visible; 2];
    let source = if overflows {
        svg.with_overflow(content.size(), MAX_SVG_OVERFLOW)
    } else {
        svg.sized(content.size())
    };
    let parsed = match images.vector(source.as_bytes()) {
        Ok(parsed) => parsed,
        Err(error) => {
            images.notices.add(unusable_svg(&error));
            return None;
        }
    };
    if !overflows {
        return image(parsed, layout_box, place);
    }
    if layout_box.style.text.hidden {
        return None;
    }
    if parsed.is_cut_off() {
        images.notices.add(Notice::new(
            Subject::text("<svg"),
            format!(
                "an inline <svg> is cut at the limit of {MAX_SVG_OVERFLOW} pixels outside its box"
            ),
            "make the <svg> large enough for what it draws",
        ));
    }
    let tile = content.grown(MAX_SVG_OVERFLOW);
    Some(place.pattern(tile, Pattern::single(Picture::smooth(parsed), tile)))
}

fn unusable_svg(error: &ImageError) -> Notice {
    Notice::new(
        Subject::text("<svg"),
        format!("an inline <svg> {error}"),
        "check its markup",
    )
}
