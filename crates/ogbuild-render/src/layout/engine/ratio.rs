//! Heights that come from `aspect-ratio`, for boxes other than images (CSS Sizing 4, section 4).
//!
//! Such a box grows to hold its content. Chromium does not lay the content out again afterwards,
//! so percentages and stretching inside it still go by the height that the ratio gave.

use taffy::{
    AvailableSpace, BlockContext, Display, LayoutInput, LayoutOutput, MaybeMath, SizingMode,
};

use super::placing::padding_area;
use super::sizing::Sizing;
use super::{Engine, standalone_input};
use crate::geometry::Axis::Vertical;
use crate::layout::{BoxId, Content, HEIGHT_TOLERANCE, LayoutBox};
use crate::style::{Overflow, Size};

impl Engine<'_> {
    /// The height of a box's border box before it grows, if that comes from its ratio.
    pub(super) fn height_from_ratio(&self, id: BoxId, input: &LayoutInput) -> Option<f32> {
        let style = &self.tree.boxes[id].style;
        let ratio = style.aspect_ratio?;
        let sizing = self.sizing(id, input.parent_size);
        let is_imposed = input.known_dimensions.height.is_some()
            && input.known_dimensions_are_definite.height
            && !style.is_out_of_flow();
        let is_ignored = input.sizing_mode == SizingMode::ContentSize;
        if is_imposed || is_ignored || sizing.size.height.is_some() {
            return None;
        }
        let height = sizing.height_for_width(input.known_dimensions.width?, ratio);
        Some(sizing.clamp(height, Vertical))
    }

    /// The `height` that a box has from its ratio, or its content's if that is greater.
    pub(super) fn grown_height(&mut self, id: BoxId, input: LayoutInput, height: f32) -> f32 {
        let style = &self.tree.boxes[id].style;
        // Even a percentage that has nothing to refer to keeps the box from growing.
        if style.overflow[Vertical] == Overflow::Hidden
            || style.min_size[Vertical] != Size::Auto
            || style.size[Vertical]
                .length()
                .is_some_and(|it| it.px().is_none())
        {
            return height;
        }
        let is_block = !matches!(self.states[id].style.display, Display::Flex | Display::Grid);
        if !is_block || !self.has_percentage_child(id) {
            return height.max(self.measure_unconstrained(id, input).size.height);
        }
        // taffy resolves percentages only in a block whose height it is told.
        let mut trial = input;
        trial.known_dimensions.height = Some(height);
        self.compute(id, trial, None);
        let needed = self.height_of_children(id) + self.sizing(id, input.parent_size).edges.height;
        if needed > height + HEIGHT_TOLERANCE {
            needed
        } else {
            height
        }
    }

    /// The height that an item in a flex column asks for, with a `ratio` and at `width`. Here its
    /// content is measured as if it had no ratio (CSS Flexbox 1, section 4.5).
    pub(super) fn height_in_column(
        &mut self,
        id: BoxId,
        sizing: &Sizing,
        width: f32,
        ratio: f32,
    ) -> f32 {
        let from_ratio = sizing.height_for_width(width, ratio);
        let style = &self.tree.boxes[id].style;
        if style.overflow[Vertical] == Overflow::Hidden || style.min_size[Vertical] != Size::Auto {
            return from_ratio;
        }
        let key = (width, sizing.edges);
        let content = self.states[id]
            .results
            .heights_without_ratio
            .get(&key)
            .unwrap_or_else(|| {
                let mut input =
                    standalone_input(sizing.containing_block, AvailableSpace::Definite(width));
                input.known_dimensions.width = Some(width);
                input.parent_size.height = None;
                input.sizing_mode = SizingMode::ContentSize;
                let height = self.measure_unconstrained(id, input).size.height;
                self.states[id]
                    .results
                    .heights_without_ratio
                    .insert(key, height);
                height
            });
        let most = sizing
            .max
            .width
            .map(|widest| sizing.height_for_width(widest, ratio));
        from_ratio.max(content.maybe_min(most))
    }

    /// Has taffy measure or lay out a block. If percentages inside it refer to its height, that is
    /// done at the height that it had before any growing.
    pub(super) fn compute_block(
        &mut self,
        id: BoxId,
        mut input: LayoutInput,
        flow: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        let from_ratio = self.height_from_ratio(id, &input);
        let from_ratio = from_ratio.filter(|_| self.has_percentage_child(id));
        let (Some(from_ratio), Some(grown)) = (from_ratio, input.known_dimensions.height) else {
            return taffy::compute_block_layout(self, id.into(), input, flow);
        };
        input.known_dimensions.height = Some(from_ratio);
        input.known_dimensions_are_definite.height = true;
        let mut output = taffy::compute_block_layout(self, id.into(), input, flow);
        output.size.height = grown;
        output.oof_positioning_area = Some(padding_area(&self.tree.boxes[id].style, output.size));
        output
    }

    /// Whether a child's height, or the most that it may be, is a percentage of this box's.
    fn has_percentage_child(&self, id: BoxId) -> bool {
        self.tree.in_flow_children(id).any(|child| {
            let LayoutBox { style, content, .. } = &self.tree.boxes[child];
            if let Content::Text(_) = content {
                return self.has_percentage_child(child);
            }
            let sizes = [&style.size[Vertical], &style.max_size[Vertical]];
            let mut lengths = sizes.into_iter().filter_map(Size::length);
            lengths.any(|length| length.px().is_none())
        })
    }

    /// The height from the top of a box's highest child to the bottom of its lowest.
    fn height_of_children(&self, id: BoxId) -> f32 {
        let mut top = f32::MAX;
        let mut bottom = f32::MIN;
        for child in self.tree.in_flow_children(id) {
            let layout = &self.states[child].layout;
            top = top.min(layout.location.y - layout.margin.top);
            bottom = bottom.max(layout.location.y + layout.size.height + layout.margin.bottom);
        }
        (bottom - top).max(0.0)
    }
}
