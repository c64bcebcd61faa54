//! What a flex item asks for: its base size, its limits and its alignment (sections 4.5 and 9.2).

use taffy::{AlignItems, AlignItemsKeyword, AvailableSpace, LayoutInput, MaybeMath};

use super::Container;
use crate::geometry::Axis::{self, Horizontal, Vertical};
use crate::geometry::Sides;
use crate::layout::BoxId;
use crate::layout::engine::measure::keyword_space;
use crate::layout::engine::placing::sides;
use crate::layout::engine::sizing::Sizing;
use crate::layout::engine::{Engine, replaced, standalone_input};
use crate::layout::inline::IntrinsicSize;
use crate::style::{Overflow, Size};

/// An in-flow child of a flex container. Its sizes are of its border box.
pub struct Item {
    pub id: BoxId,
    /// Its minimum on the main axis is filled in, if that was `auto`.
    pub sizing: Sizing,
    pub has_auto_margin: Sides<bool>,
    /// An item with an `auto` margin across the line is aligned by that instead.
    pub align: Option<AlignItems>,
    pub is_stretched: bool,
    /// The cross size that stretching gives it, if that is known before the lines are.
    pub stretched_size: Option<f32>,
    pub grow: f32,
    pub shrink: f32,
    pub base_size: f32,
    /// At first the base size within its limits, and then the size after flexing.
    pub main_size: f32,
    /// Whether percentages inside it may refer to its main size.
    pub is_main_size_definite: bool,
    pub cross_size: f32,
    /// From its margin edge to its baseline, if it is aligned by that.
    pub ascent: f32,
}

impl Item {
    pub fn is_baseline_aligned(&self) -> bool {
        self.align
            .is_some_and(|align| align.keyword == AlignItemsKeyword::Baseline)
    }

    /// The input for laying it out at the size that it has now.
    pub(super) fn input(&self, container: &Container) -> LayoutInput {
        let mut input = standalone_input(container.inner, AvailableSpace::MaxContent);
        input.known_dimensions[container.main] = Some(self.main_size);
        input.known_dimensions[container.cross] = Some(self.cross_size);
        input.known_dimensions_are_definite.height = match container.main {
            Horizontal => self.is_stretched || self.sizing.size.height.is_some(),
            Vertical => self.is_main_size_definite,
        };
        input
    }
}

impl Container {
    /// The sides at the start and the end of an axis, whether or not the items are reversed.
    pub(super) fn sides(&self, axis: Axis) -> [usize; 2] {
        sides(axis, self.style.text.rtl)
    }

    /// An item's margins on those two sides.
    pub(super) fn margins(&self, item: &Item, axis: Axis) -> [f32; 2] {
        self.sides(axis).map(|side| item.sizing.margin[side])
    }
}

impl Engine<'_> {
    pub(super) fn flex_items(&mut self, container: &Container) -> Vec<Item> {
        let children: Vec<_> = self.tree.in_flow_children(container.id).collect();
        let mut items = Vec::with_capacity(children.len());
        for child in children {
            let mut item = self.unsized_item(container, child);
            self.find_base_size(container, &mut item);
            items.push(item);
        }
        items
    }

    /// What an item adds to its container's min-content or max-content width, with its margins.
    pub(super) fn item_contribution(
        &mut self,
        container: &Container,
        id: BoxId,
        size: IntrinsicSize,
    ) -> f32 {
        let mut item = self.unsized_item(container, id);
        let height = item.stretched_size.filter(|_| container.main == Horizontal);
        let width = self.width_contribution(id, container.inner.height, size, height);
        let is_on_own_line = container.wraps() && size == IntrinsicSize::MinContent;
        let basis = &self.tree.boxes[id].style.flex_basis;
        let basis = item.sizing.resolve(basis, Horizontal);
        let Some(basis) = basis.filter(|_| container.main == Horizontal && !is_on_own_line) else {
            return width;
        };
        // An item that cannot flex from its basis towards that width stays at its basis.
        let margins = item.sizing.margins(Horizontal);
        let factor = if basis + margins < width {
            item.grow
        } else {
            item.shrink
        };
        if factor > 0.0 {
            return width;
        }
        self.find_base_size(container, &mut item);
        item.main_size + margins
    }

    /// A child's `align-self`, or else its container's `align-items`.
    pub(super) fn item_alignment(&self, container: &Container, id: BoxId) -> AlignItems {
        let own = &self.tree.boxes[id].style;
        let align = own.align_self.or(container.style.align_items);
        align.unwrap_or(AlignItems::NORMAL).resolve_self_relative(
            own.direction(),
            container.style.direction(),
            container.cross == Horizontal,
        )
    }

    fn unsized_item(&self, container: &Container, id: BoxId) -> Item {
        let cross = container.cross;
        let style = &self.tree.boxes[id].style;
        let sizing = self.sizing(id, container.inner);
        let has_auto_margin = style.margin.each_ref().map(Option::is_none);
        let cross_sides = container.sides(cross);
        let align = Some(self.item_alignment(container, id))
            .filter(|_| !cross_sides.iter().any(|&side| has_auto_margin[side]));
        let is_stretched = match style.size[cross] {
            Size::Auto => align.is_some_and(AlignItems::is_stretch_or_normal),
            Size::Stretch => true,
            _ => false,
        };
        let stretched_size = sizing
            .stretched(cross)
            .filter(|_| is_stretched && !container.wraps())
            .map(|size| sizing.clamp(size, cross));
        Item {
            id,
            sizing,
            has_auto_margin,
            align,
            is_stretched,
            stretched_size,
            grow: style.flex_grow,
            shrink: style.flex_shrink,
            base_size: 0.0,
            main_size: 0.0,
            is_main_size_definite: false,
            cross_size: 0.0,
            ascent: 0.0,
        }
    }

    fn find_base_size(&mut self, container: &Container, item: &mut Item) {
        let main = container.main;
        let style = self.tree.boxes[item.id].style.clone();
        let basis = match &style.flex_basis {
            Size::Auto => &style.size[main],
            basis => basis,
        };
        let definite_basis = item.sizing.resolve(basis, main);
        item.base_size = definite_basis.unwrap_or_else(|| {
            let space = match (basis, item.sizing.stretched(main)) {
                (Size::FitContent, Some(room)) => AvailableSpace::Definite(room),
                _ => keyword_space(basis).unwrap_or(AvailableSpace::MaxContent),
            };
            self.content_main_size(container, item, space)
        });
        item.is_main_size_definite = definite_basis.is_some()
            || container.inner[main].is_some()
            || style.aspect_ratio.is_some();

        if style.min_size[main] == Size::Auto && style.overflow[main] != Overflow::Hidden {
            let content = self.content_main_size(container, item, AvailableSpace::MinContent);
            let sizing = &mut item.sizing;
            let min = content.maybe_min(sizing.size[main]);
            sizing.min[main] = Some(min.maybe_min(sizing.max[main]));
        }
        item.main_size = item.sizing.clamp(item.base_size, main);
    }

    /// The main size that an item's content asks for. In a row, that depends on the `space`.
    fn content_main_size(
        &mut self,
        container: &Container,
        item: &Item,
        space: AvailableSpace,
    ) -> f32 {
        if container.main == Horizontal {
            return self.content_width(item.id, &item.sizing, space, item.stretched_size);
        }
        let room = item.sizing.stretched(Horizontal);
        let available = room.map_or(AvailableSpace::MaxContent, AvailableSpace::Definite);
        let layout_box = &self.tree.boxes[item.id];
        // The item's own height is not its content's, so it must not set the width either.
        let width = match item.stretched_size {
            Some(width) => width,
            None if layout_box.is_replaced() => {
                let input = standalone_input(container.inner, available);
                replaced::measure_without(Vertical, layout_box, &input).width
            }
            None => {
                let mut sizing = item.sizing;
                sizing.size.height = None;
                self.used_width(item.id, &sizing, available, None)
            }
        };
        let layout_box = &self.tree.boxes[item.id];
        match layout_box.style.aspect_ratio {
            Some(ratio) if !layout_box.is_replaced() => {
                self.height_in_column(item.id, &item.sizing, width, ratio)
            }
            _ => self.content_height(item.id, &item.sizing, width),
        }
    }
}
