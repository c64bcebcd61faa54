//! Finds the widths and heights that depend on a box's content (CSS Sizing 3).
//!
//! As in a browser, a width is always found first, and a height is that of the content at a width.
//! All sizes here are of the border box.

use std::mem;

use taffy::prelude::TaffyAuto;
use taffy::{AvailableSpace, Display, FlexWrap, LayoutInput, LayoutOutput, RunMode, Size};

use super::sizing::Sizing;
use super::{Engine, replaced, standalone_input};
use crate::geometry::Axis::{Horizontal, Vertical};
use crate::layout::inline::IntrinsicSize;
use crate::layout::{BoxId, Content};
use crate::style::{self, Overflow};

impl Engine<'_> {
    /// The width of a box that its container does not stretch. `height` is one that the container
    /// has given it.
    pub(super) fn used_width(
        &mut self,
        id: BoxId,
        sizing: &Sizing,
        available: AvailableSpace,
        height: Option<f32>,
    ) -> f32 {
        let layout_box = &self.tree.boxes[id];
        if layout_box.is_replaced() {
            let mut input = standalone_input(sizing.containing_block, available);
            input.known_dimensions.height = height;
            return replaced::measure(layout_box, &input).width;
        }
        if let Some(width) = sizing.definite(Horizontal) {
            return width;
        }
        let available = keyword_space(&layout_box.style.size[Horizontal]).unwrap_or(available);
        let width = self.content_width(id, sizing, available, height);
        sizing.clamp(width, Horizontal)
    }

    /// The width of a box's margin box, when its container is as narrow or as wide as it goes.
    pub(super) fn width_contribution(
        &mut self,
        id: BoxId,
        container_height: Option<f32>,
        size: IntrinsicSize,
        height: Option<f32>,
    ) -> f32 {
        // The width that percentages refer to is the one that is being found.
        let containing_block = Size {
            width: None,
            height: container_height,
        };
        let sizing = self.sizing(id, containing_block);
        self.used_width(id, &sizing, space_for(size), height) + sizing.margins(Horizontal)
    }

    /// The width that a box's content or its ratio asks for, whatever its own width and its limits.
    pub(super) fn content_width(
        &mut self,
        id: BoxId,
        sizing: &Sizing,
        available: AvailableSpace,
        height: Option<f32>,
    ) -> f32 {
        let layout_box = &self.tree.boxes[id];
        if layout_box.is_replaced() {
            let mut input = standalone_input(sizing.containing_block, available);
            input.known_dimensions.height = height;
            return replaced::measure_without(Horizontal, layout_box, &input).width;
        }
        let height = height.or(sizing.definite(Vertical));
        let style = &layout_box.style;
        let ratio = style.aspect_ratio;
        if let (Some(ratio), Some(height)) = (ratio, height) {
            let width = sizing.width_for_height(height, ratio);
            if sizing.min.width.is_some() || style.overflow[Horizontal] == Overflow::Hidden {
                return width;
            }
            let narrowest = self.intrinsic_width(id, sizing, IntrinsicSize::MinContent, None);
            return match sizing.size.height {
                Some(_) => width.max(narrowest),
                None => width.max(sizing.transfer_limits(narrowest, ratio)),
            };
        }
        let width = shrink_to_fit(available, |size| {
            self.intrinsic_width(id, sizing, size, height)
        });
        ratio.map_or(width, |ratio| sizing.transfer_limits(width, ratio))
    }

    /// The min-content or max-content width of a container or a paragraph.
    fn intrinsic_width(
        &mut self,
        id: BoxId,
        sizing: &Sizing,
        size: IntrinsicSize,
        height: Option<f32>,
    ) -> f32 {
        let inner_height = match self.tree.boxes[id].content {
            // A paragraph's box is anonymous, so percentages inside it refer to its parent.
            Content::Text(_) => sizing.containing_block.height,
            _ => height.map(|height| (height - sizing.edges.height).max(0.0)),
        };
        let key = (size, inner_height);
        if let Some(width) = self.states[id].results.inner_widths.get(&key) {
            return width + sizing.edges.width;
        }
        let width = self.inner_width(id, size, inner_height);
        let results = &mut self.states[id].results;
        results.inner_widths.insert(key, width);
        results.laid_out = None;
        width + sizing.edges.width
    }

    /// The same for its content box, in which percentages refer to `inner_height`.
    fn inner_width(&mut self, id: BoxId, size: IntrinsicSize, inner_height: Option<f32>) -> f32 {
        if let Content::Text(_) = self.tree.boxes[id].content {
            return self.paragraph_width(id, size, inner_height);
        }
        match self.states[id].style.display {
            Display::Flex => self.flex_width(id, size, inner_height),
            Display::Grid => self.grid_width(id, size, inner_height),
            _ => {
                let children: Vec<_> = self.tree.in_flow_children(id).collect();
                let mut widest = 0f32;
                for child in children {
                    widest = widest.max(self.width_contribution(child, inner_height, size, None));
                }
                widest
            }
        }
    }

    /// The height of a box of `width` that its container does not stretch.
    pub(super) fn used_height(&mut self, id: BoxId, sizing: &Sizing, width: f32) -> f32 {
        match sizing.definite(Vertical) {
            Some(height) => height,
            None => sizing.clamp(self.content_height(id, sizing, width), Vertical),
        }
    }

    /// The height that a box's content or its ratio asks for at `width`, whatever its own height
    /// and its limits.
    pub(super) fn content_height(&mut self, id: BoxId, sizing: &Sizing, width: f32) -> f32 {
        let key = (width, sizing.edges);
        if let Some(height) = self.states[id].results.content_heights.get(&key) {
            return height;
        }
        let mut input = standalone_input(sizing.containing_block, AvailableSpace::Definite(width));
        input.known_dimensions.width = Some(width);
        input.parent_size.height = None;
        let layout_box = &self.tree.boxes[id];
        let height = if layout_box.is_replaced() {
            replaced::measure_without(Vertical, layout_box, &input).height
        } else if let Some(ratio) = layout_box.style.aspect_ratio {
            self.grown_height(id, input, sizing.height_for_width(width, ratio))
        } else {
            self.measure_unconstrained(id, input).size.height
        };
        self.states[id].results.content_heights.insert(key, height);
        height
    }

    /// Measures a container or a paragraph as if its style gave it no size and no limit.
    pub(super) fn measure_unconstrained(
        &mut self,
        id: BoxId,
        mut input: LayoutInput,
    ) -> LayoutOutput {
        let style = &mut self.states[id].style;
        let size = mem::replace(&mut style.size, Size::AUTO);
        let min_size = mem::replace(&mut style.min_size, Size::AUTO);
        let max_size = style.max_size;
        // The lines of a flex container wrap at its maximum, so that is part of its content's size.
        if self.tree.boxes[id].style.flex_wrap == FlexWrap::NoWrap {
            style.max_size = Size::AUTO;
        }

        input.run_mode = RunMode::ComputeSize;
        let output = self.arrange_content(id, input, None);

        let style = &mut self.states[id].style;
        style.size = size;
        style.min_size = min_size;
        style.max_size = max_size;
        output
    }
}

fn space_for(size: IntrinsicSize) -> AvailableSpace {
    match size {
        IntrinsicSize::MinContent => AvailableSpace::MinContent,
        IntrinsicSize::MaxContent => AvailableSpace::MaxContent,
    }
}

/// The space that a size of `min-content` or `max-content` is measured in.
pub fn keyword_space(size: &style::Size) -> Option<AvailableSpace> {
    match size {
        style::Size::MinContent => Some(AvailableSpace::MinContent),
        style::Size::MaxContent => Some(AvailableSpace::MaxContent),
        _ => None,
    }
}

/// The shrink-to-fit width (CSS 2.1, section 10.3.5). It is measured at min-content only if it does
/// not fit at max-content.
fn shrink_to_fit(available: AvailableSpace, mut measure: impl FnMut(IntrinsicSize) -> f32) -> f32 {
    match available {
        AvailableSpace::MinContent => measure(IntrinsicSize::MinContent),
        AvailableSpace::MaxContent => measure(IntrinsicSize::MaxContent),
        AvailableSpace::Definite(available) => {
            let max_content = measure(IntrinsicSize::MaxContent);
            if max_content <= available {
                max_content
            } else {
                measure(IntrinsicSize::MinContent).max(available)
            }
        }
    }
}
