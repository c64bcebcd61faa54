//! Settles what taffy cannot express, from a first layout: limits that depend on content, and clamps over blocks.

use taffy::prelude::TaffyAuto;
use taffy::{
    AvailableSpace, Dimension, Display, LayoutInput, LengthPercentageAuto, RequestedAxis, RunMode,
    SizingMode,
};

use super::Engine;
use super::lines::request;
use crate::render::layout::Content;
use crate::render::layout::taffy_style::size;
use crate::render::style::{Overflow, Size};

impl Engine<'_> {
    /// Whether anything changed, so that the card has to be laid out again.
    pub(super) fn revise(&mut self) -> bool {
        let mut changed = false;
        for id in 0..self.boxes.len() {
            changed |= self.limit_by_content(id) | self.keep_ratio(id) | self.share_clamp(id);
        }
        if changed {
            for state in &mut self.states {
                state.cache.clear();
                state.settled = None;
            }
        }
        changed
    }

    /// The padding and borders of both sides on an axis.
    fn edges(&self, id: usize, axis: usize) -> f32 {
        let edges = self.states[id].layout.padding + self.states[id].layout.border;
        [edges.left + edges.right, edges.top + edges.bottom][axis]
    }

    /// What `box-sizing` leaves out of a box's stated size.
    fn uncounted(&self, id: usize, axis: usize) -> f32 {
        if self.boxes[id].style.border_box {
            0.0
        } else {
            self.edges(id, axis)
        }
    }

    /// The size that a box's content asks for, as its `box-sizing` counts. A height is for the width that it has.
    fn content_size(&mut self, id: usize, axis: usize, space: AvailableSpace) -> f32 {
        let state = &mut self.states[id];
        let stated = state.style.clone();
        (state.style.size, state.style.aspect_ratio) = (size([Dimension::AUTO; 2]), None);
        [state.style.min_size, state.style.max_size] = [size([LengthPercentageAuto::AUTO; 2]); 2];
        state.cache.clear();
        let input = LayoutInput {
            run_mode: RunMode::ComputeSize,
            sizing_mode: SizingMode::ContentSize,
            axis: [RequestedAxis::Horizontal, RequestedAxis::Vertical][axis],
            known_dimensions: size([(axis == 1).then_some(state.layout.size.width), None]),
            ..request(size([None; 2]), space)
        };
        let outer = self.compute(id.into(), input, None).size;
        self.states[id].style = stated;
        self.states[id].cache.clear();
        [outer.width, outer.height][axis] - self.uncounted(id, axis)
    }

    /// `min-content`, `max-content` and `fit-content` as a minimum or maximum.
    fn limit_by_content(&mut self, id: usize) -> bool {
        let (style, mut changed) = (self.boxes[id].style.clone(), false);
        for (is_minimum, limits) in [(true, &style.min_size), (false, &style.max_size)] {
            for (axis, limit) in limits.iter().enumerate() {
                let value = match (limit, self.boxes[id].parent) {
                    (Size::MinContent, _) => {
                        self.content_size(id, axis, AvailableSpace::MinContent)
                    }
                    (Size::FitContent, Some(parent)) if axis == 0 => {
                        let room = self.states[parent].layout.size.width - self.edges(parent, 0);
                        let [least, most] =
                            [AvailableSpace::MinContent, AvailableSpace::MaxContent]
                                .map(|space| self.content_size(id, 0, space));
                        (room - self.uncounted(id, 0)).max(least).min(most)
                    }
                    (Size::MaxContent | Size::FitContent, _) => {
                        self.content_size(id, axis, AvailableSpace::MaxContent)
                    }
                    _ => continue,
                };
                let style = &mut self.states[id].style;
                let limits = if is_minimum {
                    &mut style.min_size
                } else {
                    &mut style.max_size
                };
                *[&mut limits.width, &mut limits.height][axis] =
                    LengthPercentageAuto::length(value);
                changed = true;
            }
        }
        changed
    }

    /// A height that comes from `aspect-ratio` gives way to taller content, and its limits leave the width alone.
    fn keep_ratio(&mut self, id: usize) -> bool {
        let (frame, layout) = (&self.boxes[id], self.states[id].layout);
        let (Some(ratio), Size::Auto, Content::Boxes) = (
            frame.style.aspect_ratio,
            &frame.style.size[1],
            &frame.content,
        ) else {
            return false;
        };
        let in_flow = || {
            frame
                .children
                .iter()
                .filter(|&&child| !self.boxes[child].style.is_out_of_flow())
        };
        let bottoms = in_flow()
            .map(|&child| self.states[child].layout)
            .map(|it| it.location.y + it.size.height);
        let reach = bottoms.fold(0.0, f32::max) + layout.padding.bottom + layout.border.bottom;
        let grows = frame.style.overflow[1] != Overflow::Hidden
            && frame.style.min_size[1] == Size::Auto
            && reach > layout.size.height + 0.5;
        // Measuring would lose the height that percentages inside refer to.
        let is_block = matches!(
            self.states[id].style.display,
            Display::Block | Display::FlowRoot
        );
        if !grows && self.states[id].style.aspect_ratio.is_some() {
            return false;
        }
        let width = layout.size.width - self.uncounted(id, 0);
        let least = match (grows, is_block) {
            (false, _) => 0.0,
            (true, true) => reach - self.uncounted(id, 1),
            (true, false) => self.content_size(id, 1, AvailableSpace::MaxContent),
        };
        let style = &mut self.states[id].style;
        style.aspect_ratio = None;
        style.size = size([width, least.max(width / ratio)].map(Dimension::length));
        true
    }

    /// Makes the paragraphs under one `line-clamp` count their lines together, and drops what follows the last.
    fn share_clamp(&mut self, id: usize) -> bool {
        let Some(limit) = self.boxes[id].style.line_clamp else {
            return false;
        };
        let (mut pending, mut paragraphs) = (vec![id], Vec::new());
        while let Some(next) = pending.pop() {
            let frame = &self.boxes[next];
            match &frame.content {
                _ if next != id && (frame.is_atomic || frame.style.is_out_of_flow()) => {}
                Content::Text(paragraph) => paragraphs.push((next, paragraph.lines.count)),
                _ => pending.extend(frame.children.iter().rev()),
            }
        }
        let mut left = limit as usize;
        for (index, &(last, count)) in paragraphs.iter().enumerate() {
            let has_more = index + 1 < paragraphs.len();
            if count < left || count == left && !has_more {
                left -= count;
                continue;
            }
            if let Content::Text(paragraph) = &mut self.boxes[last].content {
                paragraph.cut_after(left);
            }
            let mut kept = last;
            while let Some(parent) = self.boxes[kept].parent.filter(|_| kept != id) {
                let children = &mut self.boxes[parent].children;
                children.truncate(children.iter().take_while(|&&child| child != kept).count() + 1);
                kept = parent;
            }
            return true;
        }
        false
    }
}
