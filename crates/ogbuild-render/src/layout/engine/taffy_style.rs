//! Converts a computed style into taffy's.

use std::sync::Arc;

use taffy::prelude::TaffyAuto;
use taffy::{
    AlignContent, AlignItems, AlignmentSafety, CalcHandle, Dimension, GridTemplateComponent,
    GridTemplateRepetition, LengthPercentage, LengthPercentageAuto, Line, MaxTrackSizingFunction,
    MinTrackSizingFunction, Position, TrackSizingFunction,
};

use crate::css::length::Length;
use crate::geometry::Axis::{self, Horizontal, Vertical};
use crate::geometry::{LEFT, RIGHT, Sides};
use crate::layout::LayoutBox;
use crate::style::{
    Breadth, Display, Grid, Overflow, Positioning, Size, Style, Track, TrackItem, TrackList,
};

pub type TaffyStyle = taffy::Style<Arc<str>>;

/// taffy keeps this many of the low bits of a `calc()` handle for itself.
const HANDLE_TAG_BITS: u32 = 3;

/// Converts styles, and holds the `calc()` values that taffy is given only handles to.
#[derive(Default)]
pub struct StyleConverter {
    calcs: Vec<Length>,
}

impl StyleConverter {
    pub fn convert(&mut self, layout_box: &LayoutBox) -> TaffyStyle {
        let style = &*layout_box.style;
        let mut converted = TaffyStyle {
            display: display(layout_box),
            item_is_replaced: layout_box.is_replaced(),
            item_is_compressible_replaced: layout_box.is_replaced(),
            box_sizing: style.box_sizing(),
            direction: style.direction(),
            overflow: taffy::Point {
                x: overflow(layout_box, Horizontal),
                y: overflow(layout_box, Vertical),
            },
            position: position(style),
            inset: self.inset(style),
            size: taffy_size(style.size.each_ref().map(|size| self.size(size))),
            min_size: self.limits(&style.min_size),
            max_size: self.limits(&style.max_size),
            margin: self.sides_or_auto(&style.margin),
            padding: taffy_rect(style.padding.each_ref().map(|side| self.length(side))),
            border: taffy_rect(style.border_widths().map(LengthPercentage::length)),
            align_items: style.align_items.unwrap_or(AlignItems::NORMAL),
            align_self: style.align_self,
            justify_items: style.justify_items.unwrap_or(AlignItems::NORMAL),
            justify_self: style.justify_self,
            align_content: style.align_content.unwrap_or(AlignContent::NORMAL),
            justify_content: style.justify_content.unwrap_or(AlignContent::NORMAL),
            gap: taffy_size(style.gap.each_ref().map(|gap| self.length(gap))),
            ..TaffyStyle::DEFAULT
        };
        self.convert_grid(&style.grid, &mut converted);
        // A paragraph's box is anonymous, and its block's `justify-items` does not move it.
        if layout_box.paragraph().is_some() {
            converted.justify_self = Some(AlignItems::NORMAL);
        }
        // taffy fits such a box to its whole containing block, wherever in that it starts. With
        // `auto`, which means the same here, it takes the static position into account.
        let has_auto_inset = style.inset[LEFT].is_none() || style.inset[RIGHT].is_none();
        if style.is_out_of_flow() && has_auto_inset && style.size[Horizontal] == Size::FitContent {
            converted.size.width = Dimension::AUTO;
        }
        leave_room_for_ratio(layout_box, &mut converted);
        converted
    }

    /// The value of a `calc()` in a converted style, with its percentages taken of `basis`.
    pub fn resolve_calc(&self, handle: CalcHandle, basis: f32) -> f32 {
        let number = (handle.to_bits() >> HANDLE_TAG_BITS) as usize;
        self.calcs[number - 1].resolve(basis)
    }

    fn length(&mut self, length: &Length) -> LengthPercentage {
        match length {
            Length::Px(pixels) => LengthPercentage::length(*pixels),
            Length::Percent(fraction) => LengthPercentage::percent(*fraction),
            Length::Calc(_) => {
                self.calcs.push(length.clone());
                // Handles count from one, because taffy does not allow one to be zero.
                let bits = self.calcs.len() << HANDLE_TAG_BITS;
                LengthPercentage::calc(CalcHandle::from_bits(bits as _))
            }
        }
    }

    fn length_or_auto(&mut self, length: Option<&Length>) -> LengthPercentageAuto {
        match length {
            Some(length) => self.length(length).into(),
            None => LengthPercentageAuto::AUTO,
        }
    }

    fn sides_or_auto(
        &mut self,
        sides: &Sides<Option<Length>>,
    ) -> taffy::Rect<LengthPercentageAuto> {
        let sides = sides.each_ref().map(Option::as_ref);
        taffy_rect(sides.map(|side| self.length_or_auto(side)))
    }

    fn inset(&mut self, style: &Style) -> taffy::Rect<LengthPercentageAuto> {
        match style.position {
            // taffy may be told that such a box is relative, but its insets must not move it.
            Positioning::Static | Positioning::Sticky => {
                taffy_rect([LengthPercentageAuto::AUTO; 4])
            }
            Positioning::Relative | Positioning::Absolute | Positioning::Fixed => {
                self.sides_or_auto(&style.inset)
            }
        }
    }

    /// A limit that depends on content is `auto` here. `revise` fills it in after a first layout.
    fn limits(&mut self, limits: &[Size; 2]) -> taffy::Size<LengthPercentageAuto> {
        let lengths = limits.each_ref().map(Size::length);
        taffy_size(lengths.map(|length| self.length_or_auto(length)))
    }

    fn size(&mut self, size: &Size) -> Dimension {
        match size {
            Size::Auto => Dimension::AUTO,
            Size::Length(length) => self.length(length).into(),
            Size::MinContent => Dimension::min_content(),
            Size::MaxContent => Dimension::max_content(),
            Size::FitContent => Dimension::fit_content(),
            Size::Stretch => Dimension::stretch(),
            Size::Content => Dimension::content(),
        }
    }

    fn convert_grid(&mut self, grid: &Grid, converted: &mut TaffyStyle) {
        let [rows, columns] = &grid.templates;
        converted.grid_template_rows = self.template(rows);
        converted.grid_template_columns = self.template(columns);
        converted.grid_template_row_names = rows.names.clone();
        converted.grid_template_column_names = columns.names.clone();
        converted.grid_template_areas = grid.areas.clone();

        let [auto_rows, auto_columns] = &grid.auto_tracks;
        converted.grid_auto_rows = self.tracks(auto_rows);
        converted.grid_auto_columns = self.tracks(auto_columns);
        converted.grid_auto_flow = grid.flow;

        let [row_start, column_start] = grid.starts.clone();
        let [row_end, column_end] = grid.ends.clone();
        converted.grid_row = Line {
            start: row_start,
            end: row_end,
        };
        converted.grid_column = Line {
            start: column_start,
            end: column_end,
        };
    }

    fn template(&mut self, list: &TrackList) -> Vec<GridTemplateComponent<Arc<str>>> {
        list.items.iter().map(|item| self.component(item)).collect()
    }

    fn component(&mut self, item: &TrackItem) -> GridTemplateComponent<Arc<str>> {
        match item {
            TrackItem::One(track) => GridTemplateComponent::Single(self.track(track)),
            TrackItem::Repeat(count, repeated) => {
                let tracks = repeated.items.iter().filter_map(|item| match item {
                    TrackItem::One(track) => Some(track),
                    // CSS does not allow one `repeat()` inside another.
                    TrackItem::Repeat(..) => None,
                });
                GridTemplateComponent::Repeat(GridTemplateRepetition {
                    count: *count,
                    tracks: self.tracks(tracks),
                    line_names: repeated.names.clone(),
                })
            }
        }
    }

    fn tracks<'a>(
        &mut self,
        tracks: impl IntoIterator<Item = &'a Track>,
    ) -> Vec<TrackSizingFunction> {
        tracks.into_iter().map(|track| self.track(track)).collect()
    }

    fn track(&mut self, track: &Track) -> TrackSizingFunction {
        let min = match &track.min {
            Breadth::MinContent => MinTrackSizingFunction::min_content(),
            Breadth::MaxContent => MinTrackSizingFunction::max_content(),
            Breadth::Length(length) => self.length(length).into(),
            Breadth::Auto | Breadth::Fraction(_) | Breadth::FitContent(_) => {
                MinTrackSizingFunction::AUTO
            }
        };
        let max = match &track.max {
            Breadth::Auto => MaxTrackSizingFunction::AUTO,
            Breadth::MinContent => MaxTrackSizingFunction::min_content(),
            Breadth::MaxContent => MaxTrackSizingFunction::max_content(),
            Breadth::Length(length) => self.length(length).into(),
            Breadth::Fraction(share) => MaxTrackSizingFunction::fr(*share),
            Breadth::FitContent(Length::Percent(fraction)) => {
                MaxTrackSizingFunction::fit_content_percent(*fraction)
            }
            Breadth::FitContent(limit) => {
                MaxTrackSizingFunction::fit_content_px(limit.resolve(0.0))
            }
        };
        TrackSizingFunction { min, max }
    }
}

fn display(layout_box: &LayoutBox) -> taffy::Display {
    match layout_box.style.display {
        Display::Flex | Display::InlineFlex => taffy::Display::Flex,
        Display::Grid | Display::InlineGrid => taffy::Display::Grid,
        Display::FlowRoot => taffy::Display::FlowRoot,
        // No margin collapses through such a box, or out of it.
        _ if layout_box.is_atomic || layout_box.is_replaced() => taffy::Display::FlowRoot,
        _ => taffy::Display::Block,
    }
}

/// Only a scroll container is laid out differently, and `overflow: clip` does not make one.
fn overflow(layout_box: &LayoutBox, axis: Axis) -> taffy::Overflow {
    match layout_box.style.overflow[axis] {
        Overflow::Hidden if layout_box.may_clip => taffy::Overflow::Hidden,
        _ => taffy::Overflow::Visible,
    }
}

fn position(style: &Style) -> Position {
    match style.position {
        Positioning::Absolute => Position::Absolute,
        Positioning::Fixed => Position::Fixed,
        // A transform or a filter makes a containing block too, and taffy knows of neither.
        _ if style.contains_absolutes() => Position::Relative,
        _ => Position::Static,
    }
}

/// taffy is not told of a box's `aspect-ratio`, which `measure` applies. So a pair of insets must
/// be kept from stretching the side that comes from the ratio.
fn leave_room_for_ratio(layout_box: &LayoutBox, converted: &mut TaffyStyle) {
    let style = &layout_box.style;
    if style.aspect_ratio.is_none() || layout_box.is_replaced() || !style.is_out_of_flow() {
        return;
    }
    if let [Size::Auto, Size::Length(_)] = style.size {
        converted.size.width = Dimension::fit_content();
    }
    if style
        .align_self
        .is_none_or(|align| align == AlignItems::NORMAL)
    {
        converted.align_self = Some(AlignItems::START.with_safety(AlignmentSafety::Unsafe));
    }
}

pub fn taffy_rect<T>([top, right, bottom, left]: Sides<T>) -> taffy::Rect<T> {
    taffy::Rect {
        top,
        right,
        bottom,
        left,
    }
}

pub fn taffy_size<T>([width, height]: [T; 2]) -> taffy::Size<T> {
    taffy::Size { width, height }
}
