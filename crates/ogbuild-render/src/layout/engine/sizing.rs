//! What a box's style says about its size, in pixels, once its containing block is known.

use std::array;

use taffy::{MaybeMath, MaybeResolve, Size};

use super::Engine;
use crate::geometry::Axis::{self, Horizontal, Vertical};
use crate::geometry::{BOTTOM, LEFT, RIGHT, Sides, TOP};
use crate::layout::{BoxId, LAYOUT_UNIT, border_and_padding, margin_or_zero};
use crate::style;

/// A box's sizes and limits, all of its border box.
#[derive(Clone, Copy)]
pub struct Sizing {
    /// What percentages refer to. A side is `None` if it is not definite.
    pub containing_block: Size<Option<f32>>,
    /// The `width` and `height`, where they are definite, before any limit.
    pub size: Size<Option<f32>>,
    pub min: Size<Option<f32>>,
    pub max: Size<Option<f32>>,
    /// The borders and padding of both sides.
    pub edges: Size<f32>,
    /// The part of the edges that `box-sizing` leaves out of the sizes in the style.
    pub excluded_edges: Size<f32>,
    /// Where `auto` is zero.
    pub margin: Sides<f32>,
}

impl Sizing {
    /// Applies the limits on an axis. Where they conflict, the minimum wins.
    pub fn clamp(&self, size: f32, axis: Axis) -> f32 {
        let limited = size.maybe_min(self.max[axis]).maybe_max(self.min[axis]);
        limited.max(self.edges[axis])
    }

    /// The size of the content box, in a border box of size `outer`.
    pub fn inside(&self, outer: f32, axis: Axis) -> f32 {
        (outer - self.edges[axis]).max(0.0)
    }

    /// Applies the limits to a size of the content box.
    pub fn clamp_inner(&self, inner: f32, axis: Axis) -> f32 {
        self.inside(self.clamp(inner + self.edges[axis], axis), axis)
    }

    /// The size that the style sets on an axis, within its limits.
    pub fn definite(&self, axis: Axis) -> Option<f32> {
        Some(self.clamp(self.size[axis]?, axis))
    }

    /// The margins of both sides.
    pub fn margins(&self, axis: Axis) -> f32 {
        match axis {
            Horizontal => self.margin[LEFT] + self.margin[RIGHT],
            Vertical => self.margin[TOP] + self.margin[BOTTOM],
        }
    }

    /// The size at which the margin box fills the containing block, before any limit.
    pub fn stretched(&self, axis: Axis) -> Option<f32> {
        Some((self.containing_block[axis]? - self.margins(axis)).max(0.0))
    }

    /// A size from the style, if it is definite and does not depend on content.
    pub fn resolve(&self, size: &style::Size, axis: Axis) -> Option<f32> {
        let outer = match size {
            style::Size::Stretch => self.stretched(axis)?,
            style::Size::Length(length) => {
                let of_container = self.containing_block[axis].map(|basis| length.resolve(basis));
                length.px().or(of_container)? + self.excluded_edges[axis]
            }
            _ => return None,
        };
        Some(outer.max(self.edges[axis]))
    }

    pub fn width_for_height(&self, height: f32, ratio: f32) -> f32 {
        round_down((height - self.excluded_edges.height) * ratio) + self.excluded_edges.width
    }

    pub fn height_for_width(&self, width: f32, ratio: f32) -> f32 {
        round_down((width - self.excluded_edges.width) / ratio) + self.excluded_edges.height
    }

    /// Applies the limits on the height to a width that is `auto`, through a box's `ratio`.
    pub fn transfer_limits(&self, width: f32, ratio: f32) -> f32 {
        let transfer = |height| self.width_for_height(height, ratio);
        width
            .maybe_min(self.max.height.map(transfer))
            .maybe_max(self.min.height.map(transfer))
    }
}

/// Chromium rounds what comes through a ratio down, which can be enough to make text wrap.
fn round_down(size: f32) -> f32 {
    (size / LAYOUT_UNIT).floor() * LAYOUT_UNIT
}

impl Engine<'_> {
    pub(super) fn sizing(&self, id: BoxId, containing_block: Size<Option<f32>>) -> Sizing {
        let style = &self.tree.boxes[id].style;
        let basis = containing_block.width.unwrap_or(0.0);
        let edge = |side| border_and_padding(style, side, basis);
        let edges = Size {
            width: edge(LEFT) + edge(RIGHT),
            height: edge(TOP) + edge(BOTTOM),
        };
        let excluded_edges = if style.border_box { Size::ZERO } else { edges };

        // The limits are read from taffy's style, where `revise` puts those that depend on content.
        let limits = &self.states[id].style;
        let calc = |handle, basis| self.converter.resolve_calc(handle, basis);
        let min = limits.min_size.maybe_resolve(containing_block, calc);
        let max = limits.max_size.maybe_resolve(containing_block, calc);
        let mut sizing = Sizing {
            containing_block,
            size: Size::NONE,
            min: min.maybe_add(excluded_edges),
            max: max.maybe_add(excluded_edges),
            edges,
            excluded_edges,
            margin: array::from_fn(|side| margin_or_zero(style, side, basis)),
        };
        for axis in [Horizontal, Vertical] {
            sizing.size[axis] = sizing.resolve(&style.size[axis], axis);
        }
        sizing
    }
}
