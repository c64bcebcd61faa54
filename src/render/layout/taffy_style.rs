//! Translates a computed style into taffy's.

use std::sync::Arc;

use taffy::prelude::TaffyAuto;
use taffy::{
    AlignContent, AlignItems, CalcHandle, Dimension, Direction, GridTemplateComponent,
    GridTemplateRepetition, LengthPercentage, LengthPercentageAuto, Line, MaxTrackSizingFunction,
    MinTrackSizingFunction, Position, TrackSizingFunction,
};

use super::{Content, Frame, replaced};
use crate::render::css::length::Length;
use crate::render::geometry::Sides;
use crate::render::style::{
    Breadth, Display, Overflow, Positioning, Size, Track, TrackItem, TrackList,
};

pub type TaffyStyle = taffy::Style<Arc<str>>;

/// The `calc()` values that taffy holds handles to.
#[derive(Default)]
pub struct Calcs(Vec<Length>);

impl Calcs {
    pub fn resolve(&self, handle: CalcHandle, whole: f32) -> f32 {
        self.0[(handle.to_bits() >> 3) as usize - 1].of(whole)
    }

    fn length(&mut self, length: &Length) -> LengthPercentage {
        match length {
            Length::Px(px) => LengthPercentage::length(*px),
            Length::Percent(part) => LengthPercentage::percent(*part),
            Length::Calc(_) => {
                self.0.push(length.clone());
                // A handle may not be zero, and taffy keeps its low three bits.
                LengthPercentage::calc(CalcHandle::from_bits((self.0.len() << 3) as _))
            }
        }
    }

    fn or_auto(&mut self, length: &Option<Length>) -> LengthPercentageAuto {
        length
            .as_ref()
            .map_or(LengthPercentageAuto::AUTO, |length| {
                self.length(length).into()
            })
    }

    /// A limit that depends on content is filled in after a first layout.
    fn limit(&mut self, limit: &Size) -> LengthPercentageAuto {
        limit.length().map_or(LengthPercentageAuto::AUTO, |length| {
            self.length(length).into()
        })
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

    fn track(&mut self, track: &Track) -> TrackSizingFunction {
        let min = match &track.min {
            Breadth::MinContent => MinTrackSizingFunction::min_content(),
            Breadth::MaxContent => MinTrackSizingFunction::max_content(),
            Breadth::Length(length) => self.length(length).into(),
            _ => MinTrackSizingFunction::AUTO,
        };
        let max = match &track.max {
            Breadth::Auto => MaxTrackSizingFunction::AUTO,
            Breadth::MinContent => MaxTrackSizingFunction::min_content(),
            Breadth::MaxContent => MaxTrackSizingFunction::max_content(),
            Breadth::Length(length) => self.length(length).into(),
            Breadth::Fraction(share) => MaxTrackSizingFunction::fr(*share),
            Breadth::FitContent(Length::Percent(part)) => {
                MaxTrackSizingFunction::fit_content_percent(*part)
            }
            Breadth::FitContent(limit) => MaxTrackSizingFunction::fit_content_px(limit.of(0.0)),
        };
        TrackSizingFunction { min, max }
    }

    fn template(&mut self, list: &TrackList) -> Vec<GridTemplateComponent<Arc<str>>> {
        let component = |item: &TrackItem| match item {
            TrackItem::One(track) => GridTemplateComponent::Single(self.track(track)),
            TrackItem::Repeat(count, inner) => {
                let single = |component| match component {
                    GridTemplateComponent::Single(track) => Some(track),
                    GridTemplateComponent::Repeat(_) => None,
                };
                let tracks = self
                    .template(inner)
                    .into_iter()
                    .filter_map(single)
                    .collect();
                GridTemplateComponent::Repeat(GridTemplateRepetition {
                    count: *count,
                    tracks,
                    line_names: inner.names.clone(),
                })
            }
        };
        list.items.iter().map(component).collect()
    }

    pub fn translate(&mut self, frame: &Frame) -> TaffyStyle {
        let style = &*frame.style;
        let is_replaced = matches!(frame.content, Content::Image(_) | Content::Svg { .. });
        let moves = matches!(
            style.position,
            Positioning::Relative | Positioning::Absolute | Positioning::Fixed
        );
        let [overflow_x, overflow_y] = style.overflow.map(|overflow| match overflow {
            Overflow::Hidden if frame.may_clip => taffy::Overflow::Hidden,
            _ => taffy::Overflow::Visible,
        });
        // taffy carries limits through a ratio even to a side that has a size, so those cases are settled elsewhere.
        let shares_ratio = match style.size.each_ref().map(|side| *side == Size::Auto) {
            [true, true] => true,
            [false, false] => false,
            _ if is_replaced => false,
            [true, false] => true,
            [false, true] => style.min_size[1] == Size::Auto && style.max_size[1] == Size::Auto,
        };
        let grid = &style.grid;
        taffy::Style {
            display: match style.display {
                Display::Flex | Display::InlineFlex => taffy::Display::Flex,
                Display::Grid | Display::InlineGrid => taffy::Display::Grid,
                Display::FlowRoot => taffy::Display::FlowRoot,
                _ if frame.is_atomic || is_replaced => taffy::Display::FlowRoot,
                _ => taffy::Display::Block,
            },
            item_is_replaced: is_replaced,
            item_is_compressible_replaced: is_replaced,
            box_sizing: style.box_sizing(),
            direction: if style.text.rtl {
                Direction::Rtl
            } else {
                Direction::Ltr
            },
            overflow: taffy::Point {
                x: overflow_x,
                y: overflow_y,
            },
            position: match style.position {
                Positioning::Absolute => Position::Absolute,
                Positioning::Fixed => Position::Fixed,
                _ if style.contains_absolutes() => Position::Relative,
                _ => Position::Static,
            },
            inset: rect(
                style
                    .inset
                    .each_ref()
                    .map(|side| self.or_auto(if moves { side } else { &None })),
            ),
            size: size(style.size.each_ref().map(|side| self.size(side))),
            min_size: size(style.min_size.each_ref().map(|side| self.limit(side))),
            max_size: size(style.max_size.each_ref().map(|side| self.limit(side))),
            aspect_ratio: replaced::ratio(frame).filter(|_| shares_ratio),
            margin: rect(style.margin.each_ref().map(|side| self.or_auto(side))),
            padding: rect(style.padding.each_ref().map(|side| self.length(side))),
            border: rect(style.border_widths().map(LengthPercentage::length)),
            align_items: style.align_items.unwrap_or(AlignItems::NORMAL),
            align_self: style.align_self,
            justify_items: style.justify_items.unwrap_or(AlignItems::NORMAL),
            justify_self: style.justify_self,
            align_content: style.align_content.unwrap_or(AlignContent::NORMAL),
            justify_content: style.justify_content.unwrap_or(AlignContent::NORMAL),
            gap: size(style.gap.each_ref().map(|gap| self.length(gap))),
            flex_direction: style.flex_direction,
            flex_wrap: style.flex_wrap,
            flex_basis: self.size(&style.flex_basis),
            flex_grow: style.flex_grow,
            flex_shrink: style.flex_shrink,
            grid_template_rows: self.template(&grid.templates[0]),
            grid_template_columns: self.template(&grid.templates[1]),
            grid_template_row_names: grid.templates[0].names.clone(),
            grid_template_column_names: grid.templates[1].names.clone(),
            grid_auto_rows: grid.auto_tracks[0]
                .iter()
                .map(|track| self.track(track))
                .collect(),
            grid_auto_columns: grid.auto_tracks[1]
                .iter()
                .map(|track| self.track(track))
                .collect(),
            grid_auto_flow: grid.flow,
            grid_template_areas: grid.areas.clone(),
            grid_row: Line {
                start: grid.starts[0].clone(),
                end: grid.ends[0].clone(),
            },
            grid_column: Line {
                start: grid.starts[1].clone(),
                end: grid.ends[1].clone(),
            },
            ..TaffyStyle::DEFAULT
        }
    }
}

pub fn rect<T>([top, right, bottom, left]: Sides<T>) -> taffy::Rect<T> {
    taffy::Rect {
        top,
        right,
        bottom,
        left,
    }
}

pub fn size<T>([width, height]: [T; 2]) -> taffy::Size<T> {
    taffy::Size { width, height }
}
