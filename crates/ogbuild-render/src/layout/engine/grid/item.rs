//! What a grid item asks of its tracks, and its size in the area that they give it.

use std::ops::Range;

use taffy::{AlignItems, AlignItemsKeyword, AvailableSpace, LayoutInput, MaybeMath, Size};

use super::tracks::{Demand, Track, Tracks};
use crate::geometry::Axis::{self, Horizontal, Vertical};
use crate::geometry::TOP;
use crate::layout::BoxId;
use crate::layout::engine::placing::sides;
use crate::layout::engine::sizing::Sizing;
use crate::layout::engine::{Engine, replaced, standalone_input};
use crate::layout::inline::IntrinsicSize::{MaxContent, MinContent};
use crate::style::{self, Display, Overflow};

/// Sizing a grid a second time doubles the work for each grid inside it. So that is not done for
/// an item that holds more than this.
const MAX_INNER_GRIDS: usize = 3;

/// An in-flow child of a grid. Pairs are horizontal, then vertical.
pub struct Item {
    pub id: BoxId,
    pub tracks: [Range<usize>; 2],
    /// An item with an `auto` margin on an axis is aligned by that instead.
    pub align: [Option<AlignItems>; 2],
    /// The space above it that puts its baseline on that of its row.
    pub baseline_shift: f32,
}

impl Item {
    pub fn has_alignment(&self, axis: Axis, keyword: AlignItemsKeyword) -> bool {
        self.align[axis].is_some_and(|align| align.keyword == keyword)
    }
}

impl Engine<'_> {
    /// A child's `justify-self` or `align-self`, or else what its grid says for it.
    pub(super) fn alignment_in_grid(&self, grid: BoxId, id: BoxId, axis: Axis) -> AlignItems {
        let grid = &self.tree.boxes[grid].style;
        let own = &self.tree.boxes[id].style;
        let align = match axis {
            Horizontal => own.justify_self.or(grid.justify_items),
            Vertical => own.align_self.or(grid.align_items),
        };
        let align = align.unwrap_or(AlignItems::NORMAL);
        align.resolve_self_relative(own.direction(), grid.direction(), axis == Horizontal)
    }

    pub(super) fn grid_item(&self, grid: BoxId, id: BoxId, tracks: [Range<usize>; 2]) -> Item {
        let margin = &self.tree.boxes[id].style.margin;
        let align = [Horizontal, Vertical].map(|axis| {
            let has_auto_margin = sides(axis, false).iter().any(|&it| margin[it].is_none());
            (!has_auto_margin).then(|| self.alignment_in_grid(grid, id, axis))
        });
        Item {
            id,
            tracks,
            align,
            baseline_shift: 0.0,
        }
    }

    /// The size at which an item fills its area on an axis, if it is to.
    fn stretched_size(&self, item: &Item, sizing: &Sizing, axis: Axis) -> Option<f32> {
        let layout_box = &self.tree.boxes[item.id];
        let is_stretched = item.has_alignment(axis, AlignItemsKeyword::Stretch)
            || (item.has_alignment(axis, AlignItemsKeyword::Normal) && !layout_box.is_replaced());
        if !is_stretched || layout_box.style.size[axis] != style::Size::Auto {
            return None;
        }
        Some(sizing.clamp(sizing.stretched(axis)?, axis))
    }

    /// The input for laying an item out in an area, whose width must be known.
    pub(super) fn input_in_area(&mut self, item: &Item, area: Size<Option<f32>>) -> LayoutInput {
        let sizing = self.sizing(item.id, area);
        let mut width = self.stretched_size(item, &sizing, Horizontal);
        let mut height = self.stretched_size(item, &sizing, Vertical);
        let asks_to_stretch = |axis| item.has_alignment(axis, AlignItemsKeyword::Stretch);
        // A ratio beats the stretching that `normal` does, and the width is stretched first.
        let ratio = self.tree.boxes[item.id].style.aspect_ratio;
        if let Some(ratio) = ratio
            && !asks_to_stretch(Horizontal)
        {
            let has_height =
                sizing.size.height.is_some() || (height.is_some() && asks_to_stretch(Vertical));
            width = (width.filter(|_| !has_height))
                .map(|width| sizing.clamp(sizing.transfer_limits(width, ratio), Horizontal));
        }
        let available = AvailableSpace::Definite(sizing.stretched(Horizontal).unwrap_or(0.0));
        let width = width.unwrap_or_else(|| self.used_width(item.id, &sizing, available, height));
        if ratio.is_some() && !asks_to_stretch(Vertical) {
            height = None;
        }

        let mut input = standalone_input(area, available);
        input.known_dimensions_are_definite.height = height.or(sizing.size.height).is_some();
        input.known_dimensions = Size {
            width: Some(width),
            height: Some(height.unwrap_or_else(|| self.used_height(item.id, &sizing, width))),
        };
        input
    }

    /// What an item asks of its columns, when its rows have `height`.
    pub(super) fn width_demand(
        &mut self,
        item: &Item,
        columns: &Tracks,
        height: Option<f32>,
    ) -> Demand {
        let sizing = self.sizing(
            item.id,
            Size {
                width: None,
                height,
            },
        );
        let stretched = self.stretched_size(item, &sizing, Vertical);
        let min_content = self.width_contribution(item.id, height, MinContent, stretched);
        Demand {
            tracks: item.tracks[Horizontal].clone(),
            minimum: self.minimum(item, &sizing, columns, Horizontal, min_content),
            min_content,
            max_content: self.width_contribution(item.id, height, MaxContent, stretched),
        }
    }

    /// What an item asks of its rows, when its columns have `width`.
    pub(super) fn height_demand(&mut self, item: &Item, rows: &Tracks, width: f32) -> Demand {
        let area = Size {
            width: Some(width),
            height: None,
        };
        let sizing = self.sizing(item.id, area);
        let height = self.input_in_area(item, area).known_dimensions.height;
        let outer = height.unwrap_or(0.0) + sizing.margins(Vertical);
        Demand {
            tracks: item.tracks[Vertical].clone(),
            minimum: self.minimum(item, &sizing, rows, Vertical, outer) + item.baseline_shift,
            min_content: outer + item.baseline_shift,
            max_content: outer + item.baseline_shift,
        }
    }

    /// The least room that an item can do with, given its `min_content` (CSS Grid 2, section 6.6).
    fn minimum(
        &self,
        item: &Item,
        sizing: &Sizing,
        tracks: &Tracks,
        axis: Axis,
        min_content: f32,
    ) -> f32 {
        let style = &self.tree.boxes[item.id].style;
        let is_keyword = matches!(
            style.size[axis],
            style::Size::MinContent | style::Size::MaxContent
        );
        if sizing.size[axis].is_some() || is_keyword {
            return min_content;
        }
        let range = item.tracks[axis].clone();
        let spanned = &tracks.list[range.clone()];
        let floor = sizing.edges[axis].maybe_max(sizing.min[axis]) + sizing.margins(axis);
        let depends_on_content = style.min_size[axis] == style::Size::Auto
            && style.overflow[axis] != Overflow::Hidden
            && spanned.iter().any(Track::has_auto_min)
            && (spanned.len() == 1 || !tracks.has_flex(range.clone()));
        if !depends_on_content {
            return floor;
        }
        let fixed_max: Option<f32> = spanned.iter().map(Track::fixed_max).sum();
        let most = fixed_max.map(|sum| sum + tracks.gaps(&range));
        min_content.maybe_min(most).max(floor)
    }

    /// Whether an item's baseline is its bottom edge, and its height is a percentage of rows that
    /// depend on it. It is then not aligned by its baseline (CSS Grid 2, section 10.4).
    pub(super) fn has_cyclic_baseline(&self, item: &Item, rows: &Tracks) -> bool {
        let style = &self.tree.boxes[item.id].style;
        let sizes = [&style.size, &style.min_size, &style.max_size];
        let mut lengths = sizes.iter().filter_map(|size| size[Vertical].length());
        let mut inside = self.tree.descendants(item.id);
        lengths.any(|length| length.px().is_none())
            && !rows.list[item.tracks[Vertical].clone()]
                .iter()
                .all(Track::is_fixed)
            && !inside.any(|inner| inner.paragraph().is_some())
    }

    /// From the top of an item's margin box to its baseline, in columns of `width`.
    pub(super) fn ascent_in_grid(&mut self, item: &Item, width: f32) -> f32 {
        let area = Size {
            width: Some(width),
            height: None,
        };
        let input = self.input_in_area(item, area);
        self.sizing(item.id, area).margin[TOP] + self.measure_baseline(item.id, input)
    }

    /// Whether the height of an item's rows could change its width, through some box's ratio.
    pub(super) fn is_width_from_height(&self, item: &Item) -> bool {
        let inside = self.tree.descendants(item.id);
        let grids = inside
            .filter(|inner| matches!(inner.style.display, Display::Grid | Display::InlineGrid));
        if grids.count() > MAX_INNER_GRIDS {
            return false;
        }
        self.tree.descendants(item.id).any(|inner| {
            let has_pixels = |size: &style::Size| size.length().is_some_and(|it| it.px().is_some());
            replaced::aspect_ratio(inner).is_some() && !inner.style.size.iter().any(has_pixels)
        })
    }
}
