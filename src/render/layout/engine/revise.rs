//! Works out, from a first layout, what cannot be put to taffy in a style: limits that depend on
//! content, some uses of `aspect-ratio`, and a `line-clamp` over several paragraphs.

use taffy::prelude::TaffyAuto;
use taffy::{
    AvailableSpace, Dimension, Display, LayoutInput, LengthPercentageAuto, RequestedAxis, RunMode,
    SizingMode,
};

use super::taffy_style::taffy_size;
use super::{Engine, standalone_input};
use crate::render::geometry::Axis::{self, Horizontal, Vertical};
use crate::render::layout::{BoxId, Content, HEIGHT_TOLERANCE};
use crate::render::style::{Overflow, Size};

impl Engine<'_> {
    /// Returns whether anything changed, so that the card has to be laid out again.
    pub(super) fn revise(&mut self) -> bool {
        let mut changed = false;
        for id in 0..self.tree.boxes.len() {
            changed |= self.resolve_intrinsic_limits(id);
            changed |= self.resolve_aspect_ratio(id);
            changed |= self.share_line_clamp(id);
        }
        if changed {
            for state in &mut self.states {
                state.cache.clear();
                state.lines_input = None;
            }
        }
        changed
    }

    /// Turns each minimum or maximum of `min-content`, `max-content` or `fit-content` into a
    /// length. Returns whether there was one.
    fn resolve_intrinsic_limits(&mut self, id: BoxId) -> bool {
        let style = self.tree.boxes[id].style.clone();
        let mut changed = false;
        for axis in [Horizontal, Vertical] {
            if let Some(min) = self.intrinsic_limit(id, &style.min_size[axis], axis) {
                self.states[id].style.min_size[axis] = LengthPercentageAuto::length(min);
                changed = true;
            }
        }
        for axis in [Horizontal, Vertical] {
            if let Some(max) = self.intrinsic_limit(id, &style.max_size[axis], axis) {
                self.states[id].style.max_size[axis] = LengthPercentageAuto::length(max);
                changed = true;
            }
        }
        changed
    }

    /// A limit in pixels, if it is one that depends on the box's content.
    fn intrinsic_limit(&mut self, id: BoxId, limit: &Size, axis: Axis) -> Option<f32> {
        match (limit, self.tree.boxes[id].parent) {
            (Size::MinContent, _) => Some(self.content_size(id, axis, AvailableSpace::MinContent)),
            (Size::FitContent, Some(parent)) if axis == Horizontal => {
                let available = self.states[parent].layout.size.width - self.edges(parent, axis);
                let min_content = self.content_size(id, axis, AvailableSpace::MinContent);
                let max_content = self.content_size(id, axis, AvailableSpace::MaxContent);
                let stretched = available - self.excluded_edges(id, axis);
                Some(stretched.max(min_content).min(max_content))
            }
            (Size::MaxContent | Size::FitContent, _) => {
                Some(self.content_size(id, axis, AvailableSpace::MaxContent))
            }
            _ => None,
        }
    }

    /// Gives a fixed size to a container whose height comes from `aspect-ratio`, where taffy would
    /// get it wrong. Returns whether it did.
    ///
    /// Such a height must give way to taller content, and its limits must leave the width alone.
    fn resolve_aspect_ratio(&mut self, id: BoxId) -> bool {
        let layout_box = &self.tree.boxes[id];
        let style = &layout_box.style;
        let Some(ratio) = style.aspect_ratio else {
            return false;
        };
        if style.size[Vertical] != Size::Auto || !matches!(layout_box.content, Content::Boxes) {
            return false;
        }
        let state = &self.states[id];
        let needed_height = self.height_around_children(id);
        let may_grow =
            style.overflow[Vertical] != Overflow::Hidden && style.min_size[Vertical] == Size::Auto;
        let grows = may_grow && needed_height > state.layout.size.height + HEIGHT_TOLERANCE;
        let taffy_has_ratio = state.style.aspect_ratio.is_some();
        if taffy_has_ratio && !grows {
            return false;
        }

        let width = state.layout.size.width - self.excluded_edges(id, Horizontal);
        let min_height = match state.style.display {
            _ if !grows => 0.0,
            // Measuring a block anew would lose the height that percentages inside it refer to.
            Display::Block | Display::FlowRoot => needed_height - self.excluded_edges(id, Vertical),
            _ => self.content_size(id, Vertical, AvailableSpace::MaxContent),
        };
        let height = min_height.max(width / ratio);
        let style = &mut self.states[id].style;
        style.aspect_ratio = None;
        style.size = taffy::Size { width, height }.map(Dimension::length);
        true
    }

    /// The height of the border box that would hold a box's children where they are.
    fn height_around_children(&self, id: BoxId) -> f32 {
        let lowest = self
            .tree
            .in_flow_children(id)
            .map(|child| &self.states[child].layout)
            .map(|child| child.location.y + child.size.height)
            .fold(0.0, f32::max);
        let layout = &self.states[id].layout;
        lowest + layout.padding.bottom + layout.border.bottom
    }

    /// Makes the paragraphs under one `line-clamp` count their lines together, since so far each
    /// has had the whole allowance. Returns whether any text was cut.
    fn share_line_clamp(&mut self, id: BoxId) -> bool {
        let Some(max_lines) = self.tree.boxes[id].style.line_clamp else {
            return false;
        };
        let paragraphs = self.clamped_paragraphs(id);
        let mut remaining = max_lines as usize;
        for (index, paragraph) in paragraphs.iter().enumerate() {
            let is_last = index + 1 == paragraphs.len();
            if paragraph.line_count > remaining || (paragraph.line_count == remaining && !is_last) {
                if let Content::Text(text) = &mut self.tree.boxes[paragraph.id].content {
                    text.cut_after(remaining);
                }
                self.remove_boxes_after(paragraph.id, id);
                return true;
            }
            remaining -= paragraph.line_count;
        }
        false
    }

    /// The paragraphs in a box's own block flow, in document order.
    fn clamped_paragraphs(&self, container: BoxId) -> Vec<ClampedParagraph> {
        let mut paragraphs = Vec::new();
        let mut pending = vec![container];
        while let Some(id) = pending.pop() {
            let layout_box = &self.tree.boxes[id];
            let has_own_flow = layout_box.is_atomic || layout_box.style.is_out_of_flow();
            if has_own_flow && id != container {
                continue;
            }
            match layout_box.paragraph() {
                Some(paragraph) => paragraphs.push(ClampedParagraph {
                    id,
                    line_count: paragraph.lines.count,
                }),
                None => pending.extend(layout_box.children.iter().rev()),
            }
        }
        paragraphs
    }

    /// Takes out of the tree everything in `container` that follows its descendant `last`.
    fn remove_boxes_after(&mut self, mut last: BoxId, container: BoxId) {
        while last != container
            && let Some(parent) = self.tree.boxes[last].parent
        {
            let siblings = &mut self.tree.boxes[parent].children;
            if let Some(position) = siblings.iter().position(|&sibling| sibling == last) {
                siblings.truncate(position + 1);
            }
            last = parent;
        }
    }

    /// The size that a box's content asks for, as its `box-sizing` counts it. A height is for the
    /// width that the box has.
    fn content_size(&mut self, id: BoxId, axis: Axis, available: AvailableSpace) -> f32 {
        // The box is measured without its own sizes, and taffy's cache must hold no result from one
        // style while the other is in place.
        let state = &mut self.states[id];
        let original_style = state.style.clone();
        state.style.size = taffy_size([Dimension::AUTO; 2]);
        state.style.min_size = taffy_size([LengthPercentageAuto::AUTO; 2]);
        state.style.max_size = taffy_size([LengthPercentageAuto::AUTO; 2]);
        state.style.aspect_ratio = None;
        state.cache.clear();

        let mut input = LayoutInput {
            run_mode: RunMode::ComputeSize,
            sizing_mode: SizingMode::ContentSize,
            axis: RequestedAxis::Horizontal,
            ..standalone_input(taffy::Size::NONE, available)
        };
        if axis == Vertical {
            input.axis = RequestedAxis::Vertical;
            input.known_dimensions.width = Some(state.layout.size.width);
        }
        let border_box = self.compute(id, input, None).size;

        self.states[id].style = original_style;
        self.states[id].cache.clear();
        border_box[axis] - self.excluded_edges(id, axis)
    }

    /// The padding and borders of both sides on an axis.
    fn edges(&self, id: BoxId, axis: Axis) -> f32 {
        let layout = &self.states[id].layout;
        let edges = layout.padding + layout.border;
        match axis {
            Horizontal => edges.left + edges.right,
            Vertical => edges.top + edges.bottom,
        }
    }

    /// The part of a box's border box that `box-sizing` leaves out of the sizes in its style.
    fn excluded_edges(&self, id: BoxId, axis: Axis) -> f32 {
        if self.tree.boxes[id].style.border_box {
            0.0
        } else {
            self.edges(id, axis)
        }
    }
}

struct ClampedParagraph {
    id: BoxId,
    line_count: usize,
}
