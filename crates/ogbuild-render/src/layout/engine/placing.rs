//! What flex containers and grids share when they put their items in place.

use taffy::{
    AlignContent, AlignContentKeyword, Layout, LayoutInput, LayoutOutput, OofPositioningArea,
    Point, Size,
};

use super::Engine;
use super::sizing::Sizing;
use super::taffy_style::taffy_rect;
use crate::geometry::Axis::{self, Horizontal, Vertical};
use crate::geometry::{BOTTOM, LEFT, RIGHT, TOP};
use crate::layout::{BoxId, border_and_padding};
use crate::style::{Overflow, Positioning, Style};

/// A container's content box, relative to its border box.
#[derive(Clone, Copy)]
pub struct ContentBox {
    pub corner: Size<f32>,
    pub size: Size<f32>,
    pub is_rtl: bool,
}

impl ContentBox {
    pub fn new(style: &Style, sizing: &Sizing, size: Size<f32>) -> Self {
        let basis = sizing.containing_block.width.unwrap_or(0.0);
        Self {
            corner: Size {
                width: border_and_padding(style, LEFT, basis),
                height: border_and_padding(style, TOP, basis),
            },
            size,
            is_rtl: style.text.rtl,
        }
    }

    /// The left or top edge of something of `size` that is `offset` from the start of an axis.
    pub fn place(&self, axis: Axis, offset: f32, size: f32) -> f32 {
        if axis == Horizontal && self.is_rtl {
            self.corner.width + self.size.width - offset - size
        } else {
            self.corner[axis] + offset
        }
    }

    /// Its two edges on an axis.
    pub fn span(&self, axis: Axis) -> taffy::Line<f32> {
        taffy::Line {
            start: self.corner[axis],
            end: self.corner[axis] + self.size[axis],
        }
    }
}

/// Where free space goes among items, lines or tracks.
pub struct Spacing {
    pub before: f32,
    pub between: f32,
}

impl Spacing {
    /// Shares `free` space among `count` things, which a flex container may have reversed.
    pub fn new(align: Option<AlignContent>, free: f32, count: usize, is_reversed: bool) -> Self {
        let align = align.unwrap_or(AlignContent::NORMAL);
        let flex_start = if is_reversed { free } else { 0.0 };
        let spare = free.max(0.0);
        let count = count.max(1) as f32;
        let (before, between) = match align.keyword {
            _ if align.is_safe() && free < 0.0 => (0.0, 0.0),
            AlignContentKeyword::Start => (0.0, 0.0),
            AlignContentKeyword::End => (free, 0.0),
            AlignContentKeyword::Center => (free / 2.0, 0.0),
            AlignContentKeyword::FlexEnd => (free - flex_start, 0.0),
            AlignContentKeyword::SpaceBetween if count > 1.0 && free > 0.0 => {
                (0.0, free / (count - 1.0))
            }
            AlignContentKeyword::SpaceAround => (spare / count / 2.0, spare / count),
            AlignContentKeyword::SpaceEvenly => (spare / (count + 1.0), spare / (count + 1.0)),
            _ => (flex_start, 0.0),
        };
        Self { before, between }
    }
}

/// Whether lines or tracks with this alignment grow to fill their container.
pub fn stretches(align: Option<AlignContent>) -> bool {
    align.is_none_or(|align| {
        matches!(
            align.keyword,
            AlignContentKeyword::Normal | AlignContentKeyword::Stretch
        )
    })
}

/// The sides at the start and the end of an axis.
pub fn sides(axis: Axis, is_rtl: bool) -> [usize; 2] {
    match axis {
        Horizontal if is_rtl => [RIGHT, LEFT],
        Horizontal => [LEFT, RIGHT],
        Vertical => [TOP, BOTTOM],
    }
}

/// The part of `free` space that goes before a box, by which of its two margins are `auto`.
pub fn auto_margin_before(has_auto_margin: [bool; 2], free: f32) -> f32 {
    match has_auto_margin {
        [true, true] => free.max(0.0) / 2.0,
        [true, false] => free.max(0.0),
        [false, _] => 0.0,
    }
}

/// The padding box of a container of `size`, which absolutely positioned boxes are placed against.
pub fn padding_area(style: &Style, size: Size<f32>) -> OofPositioningArea {
    let border = taffy_rect(style.border_widths());
    OofPositioningArea {
        size: size - border.sum_axes(),
        offset: Point {
            x: border.left,
            y: border.top,
        },
    }
}

impl Engine<'_> {
    /// Lays an item out at `offset` from the start of its container's `content` box, and returns
    /// where its baseline is in the container. `output` is the container's.
    pub(super) fn place_item(
        &mut self,
        id: BoxId,
        input: LayoutInput,
        content: ContentBox,
        offset: Size<f32>,
        output: &mut LayoutOutput,
    ) -> f32 {
        let mut laid_out = self.compute(id, input, None);
        let left = content.place(Horizontal, offset.width, laid_out.size.width);
        let top = content.place(Vertical, offset.height, laid_out.size.height);
        let style = &self.tree.boxes[id].style;
        let containing_block = input.parent_size;
        let location = Point {
            x: left + relative_offset(style, Horizontal, containing_block.width, content.is_rtl),
            y: top + relative_offset(style, Vertical, containing_block.height, content.is_rtl),
        };
        self.record_layout(id, containing_block, laid_out.size);
        self.states[id].layout.location = location;
        laid_out.oof_candidates.translate(location);
        output.oof_candidates.append(&mut laid_out.oof_candidates);
        top + self.baseline_or_bottom(id, &laid_out)
    }

    /// Records the size and the edges of a box that is yet to be given its place.
    pub(super) fn record_layout(
        &mut self,
        id: BoxId,
        containing_block: Size<Option<f32>>,
        size: Size<f32>,
    ) {
        let style = &self.tree.boxes[id].style;
        let basis = containing_block.width.unwrap_or(0.0);
        self.states[id].layout = Layout {
            size,
            margin: taffy_rect(self.sizing(id, containing_block).margin),
            padding: taffy_rect(style.padding.each_ref().map(|side| side.resolve(basis))),
            border: taffy_rect(style.border_widths()),
            ..Layout::new()
        };
    }

    /// The first baseline that an item would have, from the top of its border box.
    pub(super) fn measure_baseline(&mut self, id: BoxId, input: LayoutInput) -> f32 {
        if let Some(baseline) = self.states[id].results.baselines.get(&input) {
            return baseline;
        }
        let laid_out = self.compute(id, input, None);
        let baseline = self.baseline_or_bottom(id, &laid_out);
        self.states[id].results.baselines.insert(input, baseline);
        baseline
    }

    /// The first baseline of an item that has been laid out.
    fn baseline_or_bottom(&self, id: BoxId, laid_out: &LayoutOutput) -> f32 {
        let bottom = laid_out.size.height;
        let baseline = laid_out.baselines.first.unwrap_or(bottom);
        match self.tree.boxes[id].style.overflow[Vertical] {
            Overflow::Hidden => baseline.min(bottom).max(0.0),
            _ => baseline,
        }
    }
}

/// How far `position: relative` moves a box to the right, or down. Percentages are of `basis`.
fn relative_offset(style: &Style, axis: Axis, basis: Option<f32>, is_rtl: bool) -> f32 {
    if style.position != Positioning::Relative {
        return 0.0;
    }
    let offset = |side: usize| {
        let inset = style.inset[side].as_ref()?;
        let pixels = inset.px().or(basis.map(|basis| inset.resolve(basis)))?;
        let sign = if matches!(side, LEFT | TOP) {
            1.0
        } else {
            -1.0
        };
        Some(sign * pixels)
    };
    let [start, end] = sides(axis, is_rtl);
    offset(start).or(offset(end)).unwrap_or(0.0)
}
