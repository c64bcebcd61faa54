//! Aligns a grid's items in their areas, and lays each out (CSS Grid 2, sections 10 and 11).

use taffy::{
    AlignItemsKeyword, AxisStaticPosition, DetailedLayoutInfo, LayoutOutput, Line, OofCandidate,
    Point, Rect, Size,
};

use super::Grid;
use super::cells::{self, TracksInfo};
use super::item::Item;
use super::tracks::Tracks;
use crate::geometry::Axis::{self, Horizontal, Vertical};
use crate::layout::engine::Engine;
use crate::layout::engine::placing::{ContentBox, auto_margin_before, padding_area, sides};

impl Engine<'_> {
    pub(super) fn place_grid_items(
        &mut self,
        mut grid: Grid,
        tracks: &[Tracks; 2],
        content: ContentBox,
        output: &mut LayoutOutput,
    ) {
        // The first row gives the baseline: that of its aligned items, or else of its first.
        let baseline_item = grid.items.iter().min_by_key(|item| {
            let is_aligned = item.has_alignment(Vertical, AlignItemsKeyword::Baseline);
            let [columns, rows] = &item.tracks;
            (rows.start, !is_aligned, columns.start)
        });
        let offsets = tracks.each_ref().map(Tracks::offsets);
        for item in &grid.items {
            let mut area = Size::NONE;
            for axis in [Horizontal, Vertical] {
                area[axis] = Some(tracks[axis].length(item.tracks[axis].clone()));
            }
            let input = self.input_in_area(item, area);
            let mut offset = Size::ZERO;
            for axis in [Horizontal, Vertical] {
                let size = input.known_dimensions[axis].unwrap_or(0.0);
                let in_area = self.offset_in_area(item, area, axis, size, content.is_rtl);
                offset[axis] = offsets[axis][item.tracks[axis].start] + in_area;
            }
            let baseline = self.place_item(item.id, input, content, offset, output);
            if baseline_item.is_some_and(|first| first.id == item.id) {
                output.baselines.first = Some(baseline);
            }
        }

        record_positions(&mut grid.info.columns, tracks, Horizontal, content);
        record_positions(&mut grid.info.rows, tracks, Vertical, content);
        self.add_absolute_grid_children(&grid, content, output);
        self.states[grid.id].grid_info = DetailedLayoutInfo::Grid(grid.info);
    }

    /// Where the border box of an item of `size` starts in its area.
    fn offset_in_area(
        &self,
        item: &Item,
        area: Size<Option<f32>>,
        axis: Axis,
        size: f32,
        is_rtl: bool,
    ) -> f32 {
        let sizing = self.sizing(item.id, area);
        let free = area[axis].unwrap_or(0.0) - size - sizing.margins(axis);
        let sides = sides(axis, is_rtl);
        let margin = &self.tree.boxes[item.id].style.margin;
        let before = match item.align[axis] {
            None => auto_margin_before(sides.map(|side| margin[side].is_none()), free),
            Some(align) if align.is_safe() && free < 0.0 => 0.0,
            Some(align) => match align.keyword {
                AlignItemsKeyword::Center => free / 2.0,
                AlignItemsKeyword::End | AlignItemsKeyword::FlexEnd => free,
                AlignItemsKeyword::Baseline if axis == Vertical => item.baseline_shift,
                _ => 0.0,
            },
        };
        before + sizing.margin[sides[0]]
    }

    /// Hands on the absolutely positioned children. By default each is aligned in its area if the
    /// grid is its containing block, and otherwise in the content box.
    fn add_absolute_grid_children(
        &self,
        grid: &Grid,
        content: ContentBox,
        output: &mut LayoutOutput,
    ) {
        let padding = padding_area(&grid.style, output.size);
        output.oof_positioning_area = Some(padding);
        let padding_box = Rect {
            left: padding.offset.x,
            right: padding.offset.x + padding.size.width,
            top: padding.offset.y,
            bottom: padding.offset.y + padding.size.height,
        };
        for &child in &self.tree.boxes[grid.id].children {
            let style = &self.states[child].style;
            if !self.tree.boxes[child].style.is_out_of_flow() {
                continue;
            }
            let mut area = [content.span(Horizontal), content.span(Vertical)];
            if grid.style.contains_absolutes() && style.position == taffy::Position::Absolute {
                let rect = grid.info.resolve_absolute_grid_area(
                    style.grid_row.clone(),
                    style.grid_column.clone(),
                    grid.style.direction(),
                    padding_box,
                );
                area = [rect.horizontal_components(), rect.vertical_components()];
            }
            let [x, y] = [Horizontal, Vertical].map(|axis| {
                let align = self.alignment_in_grid(grid.id, child, axis);
                let is_rtl = content.is_rtl && axis == Horizontal;
                AxisStaticPosition::from_alignment(align, area[axis], is_rtl)
            });
            output.oof_candidates.push(OofCandidate {
                node: child.into(),
                order: 0,
                position: style.position,
                static_position: Point { x, y },
            });
        }
    }
}

/// Tells taffy where the tracks are, since it places absolutely positioned boxes against them.
fn record_positions(info: &mut TracksInfo, tracks: &[Tracks; 2], axis: Axis, content: ContentBox) {
    let tracks = &tracks[axis];
    let mut shown = tracks.offsets().into_iter().zip(&tracks.list);
    let mut previous_end = tracks.start;
    for index in 0..info.positions.len() {
        let mut offset = previous_end;
        let mut size = 0.0;
        if !cells::is_collapsed(info, index)
            && let Some((track_offset, track)) = shown.next()
        {
            offset = track_offset;
            size = track.size;
        }
        let start = content.place(axis, offset, size);
        info.positions[index] = Line {
            start,
            end: start + size,
        };
        previous_end = offset + size;
    }
}
