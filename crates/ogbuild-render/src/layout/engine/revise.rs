//! Works out, from a first layout, what cannot be put to taffy in a style: limits that depend on
//! content, and a `line-clamp` over several paragraphs.

use taffy::{AvailableSpace, LengthPercentageAuto};

use super::measure::keyword_space;
use super::{Engine, Results};
use crate::geometry::Axis::{self, Horizontal, Vertical};
use crate::layout::{BoxId, Content};
use crate::style::Size;

impl Engine<'_> {
    /// Returns whether anything changed, so that the card has to be laid out again.
    pub(super) fn revise(&mut self) -> bool {
        let mut changed = false;
        for id in 0..self.tree.boxes.len() {
            changed |= self.resolve_intrinsic_limits(id);
            changed |= self.share_line_clamp(id);
        }
        if changed {
            for state in &mut self.states {
                state.results = Results::new();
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
        if !matches!(
            limit,
            Size::MinContent | Size::MaxContent | Size::FitContent
        ) {
            return None;
        }
        let parent = &self.states[self.tree.boxes[id].parent?].layout;
        let containing_block = taffy::Size {
            width: Some(parent.content_box_width()),
            height: None,
        };
        let sizing = self.sizing(id, containing_block);
        let size = match axis {
            Horizontal => {
                let room = AvailableSpace::Definite(sizing.stretched(axis)?);
                self.content_width(id, &sizing, keyword_space(limit).unwrap_or(room), None)
            }
            Vertical => self.content_height(id, &sizing, self.states[id].layout.size.width),
        };
        Some(size - sizing.excluded_edges[axis])
    }

    /// Makes the paragraphs under one `line-clamp` count their lines together, since so far each
    /// has had the whole allowance. Returns whether any text was cut.
    fn share_line_clamp(&mut self, id: BoxId) -> bool {
        let Some(max_lines) = self.tree.boxes[id].style.line_clamp else {
            return false;
        };
        let paragraphs = self.clamped_paragraphs(id);
        let mut remaining = max_lines as usize;
        for paragraph in paragraphs {
            let is_last = !self.has_box_after(paragraph.id, id);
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

    /// Whether anything in the flow of `container` follows its descendant `last`.
    fn has_box_after(&self, mut last: BoxId, container: BoxId) -> bool {
        while last != container
            && let Some(parent) = self.tree.boxes[last].parent
        {
            if self.tree.in_flow_children(parent).next_back() != Some(last) {
                return true;
            }
            last = parent;
        }
        false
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
}

struct ClampedParagraph {
    id: BoxId,
    line_count: usize,
}
