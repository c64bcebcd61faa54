//! Aligns a flex container's lines and items, and lays each item out (sections 8 and 9.5 to 9.6).
//!
//! Offsets count from the start of an axis: the top, or the side where lines of text start.
//! Reversed items and lines are put in the opposite order first.

use taffy::{
    AlignItems, AlignItemsKeyword, AxisStaticAlign, AxisStaticEdge, AxisStaticPosition,
    LayoutOutput, OofCandidate, Point, Size,
};

use super::Container;
use super::item::Item;
use super::lines::Line;
use crate::geometry::Axis::{self, Horizontal, Vertical};
use crate::layout::engine::Engine;
use crate::layout::engine::placing::{ContentBox, Spacing, auto_margin_before, padding_area};
use crate::layout::engine::sizing::Sizing;

impl Engine<'_> {
    /// Lays out the sized `lines` in a content box of `size`.
    pub(super) fn place_flex_items(
        &mut self,
        container: &Container,
        sizing: &Sizing,
        lines: &mut [Line],
        size: Size<f32>,
    ) -> LayoutOutput {
        let Container { main, cross, .. } = *container;
        let content = ContentBox::new(&container.style, sizing, size);
        let mut output = LayoutOutput::from_outer_size(size + sizing.edges);

        if container.is_reversed(cross) {
            lines.reverse();
        }
        let free = size[cross] - container.thickness(lines);
        let line_spacing = container.spacing(cross, free, lines.len());
        let mut line_start = line_spacing.before;
        let mut placed = 0;
        for line in lines {
            if container.is_reversed(main) {
                line.items.reverse();
            }
            let free = size[main] - line.length(container);
            let starts = main_offsets(container, line, free);
            // The first line gives the baseline: that of its aligned items, or else of its first.
            let is_aligned = |item: &Item| main == Horizontal && item.is_baseline_aligned();
            let baseline_index = line.items.iter().position(is_aligned).unwrap_or(0);
            for (index, start) in starts.into_iter().enumerate() {
                let item = &mut line.items[index];
                let room = line.thickness - item.sizing.margins(cross);
                if item.is_stretched {
                    item.cross_size = item.sizing.clamp(room, cross);
                } else if main == Vertical && container.wraps() {
                    item.cross_size = self.width_in_column(item, room);
                }
                let item = &line.items[index];
                let mut offset = Size::ZERO;
                offset[main] = start;
                offset[cross] = line_start + cross_offset(container, line, item);
                let input = item.input(container);
                let baseline = self.place_item(item.id, input, content, offset, &mut output);
                self.tree.boxes[item.id].flex_position = Some(placed);
                placed += 1;
                if index == baseline_index {
                    output.baselines.first.get_or_insert(baseline);
                }
            }
            line_start += line.thickness + line_spacing.between;
        }

        self.add_absolute_children(container, content, &mut output);
        output
    }

    /// Hands on the absolutely positioned children. By default each goes where it would be if it
    /// were the only item.
    fn add_absolute_children(
        &self,
        container: &Container,
        content: ContentBox,
        output: &mut LayoutOutput,
    ) {
        for &child in &self.tree.boxes[container.id].children {
            if !self.tree.boxes[child].style.is_out_of_flow() {
                continue;
            }
            let align = self.item_alignment(container, child);
            output.oof_candidates.push(OofCandidate {
                node: child.into(),
                order: 0,
                position: self.states[child].style.position,
                static_position: Point {
                    x: static_position(container, content, align, Horizontal),
                    y: static_position(container, content, align, Vertical),
                },
            });
        }
        output.oof_positioning_area = Some(padding_area(&container.style, output.size));
    }
}

impl Container {
    /// Shares `free` space among `count` items on the main axis, or lines on the cross axis.
    fn spacing(&self, axis: Axis, free: f32, count: usize) -> Spacing {
        let align = if axis == self.main {
            self.style.justify_content
        } else {
            self.style.align_content
        };
        let mut spacing = Spacing::new(align, free, count, self.is_reversed(axis));
        spacing.between += self.gaps(axis, 2);
        spacing
    }

    /// The part of the free space across a line that goes before an item.
    fn share_before(&self, align: AlignItems) -> f32 {
        let flex_start = if self.is_reversed(self.cross) {
            1.0
        } else {
            0.0
        };
        match align.keyword {
            AlignItemsKeyword::Start => 0.0,
            AlignItemsKeyword::Center => 0.5,
            AlignItemsKeyword::End => 1.0,
            AlignItemsKeyword::FlexEnd => 1.0 - flex_start,
            _ => flex_start,
        }
    }
}

/// Where each item's border box starts along a line that has `free` space.
fn main_offsets(container: &Container, line: &Line, mut free: f32) -> Vec<f32> {
    let main = container.main;
    let sides = container.sides(main);
    let autos = |item: &Item| sides.map(|side| f32::from(item.has_auto_margin[side]));
    let auto_count: f32 = line.items.iter().flat_map(autos).sum();
    let mut auto_margin = 0.0;
    if auto_count > 0.0 && free > 0.0 {
        auto_margin = free / auto_count;
        free = 0.0;
    }

    let spacing = container.spacing(main, free, line.items.len());
    let mut offsets = Vec::with_capacity(line.items.len());
    let mut at = spacing.before;
    for item in line.items.iter() {
        let [start, end] = container.margins(item, main);
        let [auto_start, auto_end] = autos(item);
        at += start + auto_start * auto_margin;
        offsets.push(at);
        at += item.main_size + end + auto_end * auto_margin + spacing.between;
    }
    offsets
}

/// Where an item's border box starts across its line.
fn cross_offset(container: &Container, line: &Line, item: &Item) -> f32 {
    let cross = container.cross;
    let free = line.thickness - item.cross_size - item.sizing.margins(cross);
    let space_before = match item.align {
        Some(_) if item.is_baseline_aligned() && container.is_reversed(cross) => {
            line.thickness - line.descent - item.ascent
        }
        Some(_) if item.is_baseline_aligned() => line.ascent - item.ascent,
        Some(align) if align.is_safe() && free < 0.0 => 0.0,
        Some(align) => free * container.share_before(align),
        None => {
            let sides = container.sides(cross);
            auto_margin_before(sides.map(|side| item.has_auto_margin[side]), free)
        }
    };
    let [margin, _] = container.margins(item, cross);
    space_before + margin
}

/// The static position on one axis of an absolutely positioned child that has `align`.
fn static_position(
    container: &Container,
    content: ContentBox,
    align: AlignItems,
    axis: Axis,
) -> AxisStaticPosition {
    let mut share = if axis == container.main {
        container.spacing(axis, 1.0, 1).before
    } else if align.keyword == AlignItemsKeyword::Baseline {
        0.0
    } else {
        container.share_before(align)
    };
    if axis == Horizontal && container.style.text.rtl {
        share = 1.0 - share;
    }
    let edge = match share {
        0.0 => AxisStaticEdge::Start,
        1.0 => AxisStaticEdge::End,
        _ => AxisStaticEdge::Center,
    };
    let mut static_align = AxisStaticAlign::from_keyword(edge);
    if axis == container.cross {
        static_align.safety = align.safety;
    }
    AxisStaticPosition {
        area: content.span(axis),
        align: static_align,
    }
}
