//! Flex layout (CSS Flexbox 1, section 9), with Chromium's choices where browsers differ.
//!
//! `item` finds what each item asks for, `lines` wraps the items and shares out each line's
//! length, and `place` aligns them. taffy has this algorithm too, but cards are mostly nests of
//! flex boxes, and it sizes many of those unlike a browser.

mod item;
mod lines;
mod place;

use std::sync::Arc;

use taffy::{AvailableSpace, FlexDirection, FlexWrap, LayoutInput, LayoutOutput, RunMode, Size};

use self::item::Item;
use self::lines::Line;
use super::placing::stretches;
use super::{Engine, replaced};
use crate::geometry::Axis::{self, Horizontal, Vertical};
use crate::layout::BoxId;
use crate::layout::inline::IntrinsicSize;
use crate::style::Style;

/// A flex container, as its items see it.
struct Container {
    id: BoxId,
    style: Arc<Style>,
    main: Axis,
    cross: Axis,
    /// Its content box, on the sides where that is definite.
    inner: Size<Option<f32>>,
}

impl Container {
    fn wraps(&self) -> bool {
        self.style.flex_wrap != FlexWrap::NoWrap
    }

    /// Whether items or lines follow one another from the end of `axis`.
    fn is_reversed(&self, axis: Axis) -> bool {
        if axis == self.cross {
            return self.style.flex_wrap == FlexWrap::WrapReverse;
        }
        matches!(
            self.style.flex_direction,
            FlexDirection::RowReverse | FlexDirection::ColumnReverse
        )
    }

    /// The length of the gaps between `count` items or lines.
    fn gaps(&self, axis: Axis, count: usize) -> f32 {
        let gap = self.style.gap[axis].resolve(self.inner[axis].unwrap_or(0.0));
        gap * count.saturating_sub(1) as f32
    }

    /// The cross size of all the lines, with the gaps between them.
    fn thickness(&self, lines: &[Line]) -> f32 {
        let sum: f32 = lines.iter().map(|line| line.thickness).sum();
        sum + self.gaps(self.cross, lines.len())
    }
}

impl Engine<'_> {
    /// Measures or lays out a flex container whose width is known.
    pub(super) fn compute_flex(&mut self, id: BoxId, input: LayoutInput) -> LayoutOutput {
        let sizing = self.sizing(id, input.parent_size);
        let clamp_height = |inner| sizing.clamp_inner(inner, Vertical);
        let width = sizing.inside(input.known_dimensions.width.unwrap_or(0.0), Horizontal);
        let known_height = input.known_dimensions.height;
        let known_height = known_height.map(|height| sizing.inside(height, Vertical));
        let definite_height = match self.height_from_ratio(id, &input) {
            Some(height) => Some(sizing.inside(height, Vertical)),
            None => known_height.filter(|_| input.known_dimensions_are_definite.height),
        };
        let inner = Size {
            width: Some(width),
            height: definite_height,
        };
        let container = self.flex_container(id, inner);
        let mut items = self.flex_items(&container);
        let is_measuring = input.run_mode == RunMode::ComputeSize;

        let mut lines;
        let height;
        if container.main == Horizontal {
            lines = lines::wrap(&container, &mut items, width);
            self.size_lines(&container, &mut lines, width);
            height = known_height.unwrap_or(clamp_height(container.thickness(&lines)));
        } else {
            let limit = definite_height
                .or(known_height)
                .unwrap_or(clamp_height(f32::INFINITY));
            lines = lines::wrap(&container, &mut items, limit);
            let lengths = lines.iter().map(|line| line.length(&container));
            height = known_height.unwrap_or(clamp_height(lengths.fold(0.0, f32::max)));
            if !is_measuring {
                self.size_lines(&container, &mut lines, height);
            }
        }

        let size = Size { width, height };
        if is_measuring {
            return LayoutOutput::from_outer_size(size + sizing.edges);
        }
        stretch_lines(&container, &mut lines, size[container.cross]);
        self.place_flex_items(&container, &sizing, &mut lines, size)
    }

    /// The min-content or max-content width of a flex container's content box.
    pub(super) fn flex_width(
        &mut self,
        id: BoxId,
        size: IntrinsicSize,
        inner_height: Option<f32>,
    ) -> f32 {
        let inner = Size {
            width: None,
            height: inner_height,
        };
        let container = self.flex_container(id, inner);
        let children: Vec<_> = self.tree.in_flow_children(id).collect();
        let is_widest = size == IntrinsicSize::MaxContent;
        if container.main == Vertical && container.wraps() && is_widest {
            let mut items = self.flex_items(&container);
            let sizing = self.sizing(id, Size::NONE);
            let limit = sizing.clamp_inner(f32::INFINITY, Vertical);
            let mut lines = lines::wrap(&container, &mut items, inner_height.unwrap_or(limit));
            for line in &mut lines {
                for item in line.items.iter() {
                    let width = self.width_contribution(item.id, inner_height, size, None);
                    line.thickness = line.thickness.max(width);
                }
            }
            return container.thickness(&lines);
        }

        let mut sum = container.gaps(Horizontal, children.len());
        let mut widest = 0f32;
        for child in children {
            let width = self.item_contribution(&container, child, size);
            sum += width;
            widest = widest.max(width);
        }
        // An item's basis may hold it under the width that it has on a line of its own.
        if container.wraps() && is_widest {
            sum = sum.max(self.flex_width(id, IntrinsicSize::MinContent, inner_height));
        }
        let is_one_line = container.main == Horizontal && (is_widest || !container.wraps());
        if is_one_line { sum.max(0.0) } else { widest }
    }

    fn flex_container(&self, id: BoxId, inner: Size<Option<f32>>) -> Container {
        let style = self.tree.boxes[id].style.clone();
        let (main, cross) = match style.flex_direction {
            FlexDirection::Row | FlexDirection::RowReverse => (Horizontal, Vertical),
            FlexDirection::Column | FlexDirection::ColumnReverse => (Vertical, Horizontal),
        };
        Container {
            id,
            style,
            main,
            cross,
            inner,
        }
    }

    /// Gives the items their sizes in lines of `length`, and each line the thickness it needs.
    fn size_lines(&mut self, container: &Container, lines: &mut [Line], length: f32) {
        for line in lines {
            line.flex(container, length);
            for item in line.items.iter_mut() {
                self.find_cross_size(container, item);
            }
            line.fit_items(container);
        }
    }

    /// The width of an item that has its height, and is not stretched to what is `available`.
    fn width_in_column(&mut self, item: &Item, available: f32) -> f32 {
        let has_ratio = replaced::aspect_ratio(&self.tree.boxes[item.id]).is_some();
        let height = (item.is_main_size_definite || has_ratio).then_some(item.main_size);
        let available = AvailableSpace::Definite(available);
        self.used_width(item.id, &item.sizing, available, height)
    }

    /// Gives an item the cross size that it has unless it is stretched, and its baseline.
    fn find_cross_size(&mut self, container: &Container, item: &mut Item) {
        if let Some(size) = item.stretched_size {
            item.cross_size = size;
        } else if container.main == Horizontal {
            item.cross_size = self.used_height(item.id, &item.sizing, item.main_size);
        } else {
            let available = item.sizing.stretched(Horizontal).unwrap_or(0.0);
            item.cross_size = self.width_in_column(item, available);
        }
        if item.is_baseline_aligned() {
            let [margin, _] = container.margins(item, container.cross);
            let baseline = if container.main == Horizontal {
                self.measure_baseline(item.id, item.input(container))
            } else if container.style.text.rtl {
                // Text has no baseline across a column, so the item's left edge stands in.
                item.cross_size
            } else {
                0.0
            };
            item.ascent = margin + baseline;
        }
    }
}

/// Makes the lines fill a container whose cross size is `available`, if they are to.
fn stretch_lines(container: &Container, lines: &mut [Line], available: f32) {
    let free = available - container.thickness(lines);
    let share = free / lines.len() as f32;
    for line in lines {
        if !container.wraps() {
            line.thickness = available;
        } else if stretches(container.style.align_content) && free > 0.0 {
            line.thickness += share;
        }
    }
}
