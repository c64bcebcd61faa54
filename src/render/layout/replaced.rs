//! Sizes images and inline SVG (CSS 2.1, sections 10.3.2, 10.4 and 10.6.2).

use taffy::{AvailableSpace, LayoutInput, SizingMode};

use super::{Content, Frame};
use crate::render::css::length::Length;
use crate::render::geometry::{BOTTOM, LEFT, RIGHT, TOP, point};
use crate::render::style::Size;

/// The width over height that a box keeps, if any.
pub fn ratio(frame: &Frame) -> Option<f32> {
    frame.style.aspect_ratio.or(match &frame.content {
        Content::Image(image) => image.as_ref().and_then(|image| image.ratio),
        Content::Svg { ratio, .. } => *ratio,
        Content::Boxes | Content::Text(_) => None,
    })
}

/// The width and height of the border box.
pub fn measure(frame: &Frame, input: &LayoutInput) -> [f32; 2] {
    let (style, ratio) = (&frame.style, ratio(frame));
    let whole = [input.parent_size.width, input.parent_size.height];
    let side =
        |side: usize| style.border[side].width + style.padding[side].of(whole[0].unwrap_or(0.0));
    let edges = [side(LEFT) + side(RIGHT), side(TOP) + side(BOTTOM)];
    let narrowest = input.available_space.width == AvailableSpace::MinContent;
    let inner = |length: &Length, axis: usize| {
        // A picture sized in percent does not keep its container from shrinking.
        let whole = whole[axis].or((axis == 0 && narrowest).then_some(0.0));
        let outer = length.px().or_else(|| Some(length.of(whole?)))?;
        Some((outer - if style.border_box { edges[axis] } else { 0.0 }).max(0.0))
    };
    // When asked for its content's width, a box still has the height that it was given.
    let styled = |axis: usize| {
        input.sizing_mode == SizingMode::InherentSize
            || axis == 1 && input.known_dimensions.width.is_none()
    };
    let clamp = |value: f32, axis: usize| {
        let limit = |limits: &[Size; 2]| {
            limits[axis]
                .length()
                .filter(|_| styled(axis))
                .and_then(|it| inner(it, axis))
        };
        value
            .min(limit(&style.max_size).unwrap_or(f32::MAX))
            .max(limit(&style.min_size).unwrap_or(0.0))
    };
    let known = [input.known_dimensions.width, input.known_dimensions.height];
    let given = [0, 1].map(|axis| match (known[axis], &style.size[axis]) {
        (Some(outer), _) => Some((outer - edges[axis]).max(0.0)),
        (None, Size::Length(length)) if styled(axis) => {
            inner(length, axis).map(|value| clamp(value, axis))
        }
        _ => None,
    });
    let natural = match (&frame.content, ratio) {
        (Content::Image(None), _) => point(0.0, 0.0),
        (Content::Image(Some(image)), _) if image.size != [None; 2] => {
            image.natural_size(point(300.0, 150.0))
        }
        (_, Some(_)) if narrowest => point(0.0, 0.0),
        (_, Some(_)) => point(
            input
                .available_space
                .width
                .into_option()
                .or(whole[0])
                .map_or(300.0, |room| (room - edges[0]).max(0.0)),
            0.0,
        ),
        (_, None) => point(300.0, 150.0),
    };
    let [width, height] = match (given, ratio) {
        ([Some(width), Some(height)], _) => [width, height],
        ([Some(width), None], Some(ratio)) => [width, clamp(width / ratio, 1)],
        ([None, Some(height)], Some(ratio)) => [clamp(height * ratio, 0), height],
        ([None, None], Some(ratio)) => {
            let height = clamp(clamp(natural.x, 0) / ratio, 1);
            [clamp(height * ratio, 0), height]
        }
        ([width, height], None) => [
            width.unwrap_or(clamp(natural.x, 0)),
            height.unwrap_or(clamp(natural.y, 1)),
        ],
    };
    [width + edges[0], height + edges[1]]
}
