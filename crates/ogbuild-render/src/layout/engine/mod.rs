//! Sizes and places the boxes: with taffy for block flow, the cells of a grid and absolute
//! positions, and with our own code for flex containers, grid tracks, paragraphs and images.
//!
//! A container may ask about a box several times. With [`RunMode::ComputeSize`] it only measures
//! the box, and with [`RunMode::PerformLayout`] it also has the box's content placed. A size that
//! the container leaves open is found by `measure`, and not by taffy.

mod axis;
mod cache;
mod flex;
mod grid;
mod measure;
mod paragraph;
mod placing;
mod ratio;
mod replaced;
mod revise;
mod sizing;
mod taffy_style;
mod taffy_tree;

use std::sync::Arc;

use taffy::{
    AvailableSpace, BlockContext, ContainingBlockClaims, DetailedLayoutInfo, Dimension, Display,
    Layout, LayoutContainingBlock, LayoutInput, LayoutOutput, Line, OofCandidates,
    OofPositioningArea, RequestedAxis, RunMode, Size, SizingMode,
};

use self::cache::Cache;
use self::taffy_style::{StyleConverter, TaffyStyle};
use super::inline::IntrinsicSize;
use super::{BoxId, Content, Tree};
use crate::geometry::Axis::{Horizontal, Vertical};
use crate::geometry::{Point, Rect, Sides, point};
use crate::style;

/// Gives every box its place on the card.
pub fn arrange(tree: &mut Tree, viewport: Point) {
    let viewport = Size {
        width: viewport.x,
        height: viewport.y,
    };
    let mut engine = Engine::new(tree, viewport);
    engine.lay_out_root(viewport);
    if engine.revise() {
        engine.lay_out_root(viewport);
    }
    engine.store_results();
}

/// The box tree, as taffy sees it during one layout.
struct Engine<'a> {
    tree: &'a mut Tree,
    /// One for each box, by [`BoxId`].
    states: Vec<BoxState>,
    converter: StyleConverter,
    /// Whether taffy is only putting a grid's items in their cells, and need not measure them.
    is_finding_cells: bool,
}

/// What is known of a box only while it is being laid out.
struct BoxState {
    style: TaffyStyle,
    results: Results,
    /// Its location is relative to its `containing_block`, or else to its parent.
    layout: Layout,
    /// Set only for an absolutely positioned box.
    containing_block: Option<BoxId>,
    /// A grid's tracks, which taffy needs again for its absolutely positioned children.
    grid_info: DetailedLayoutInfo<Arc<str>>,
    first_baseline: Option<f32>,
}

/// What has been worked out for a box so far.
struct Results {
    /// By the height that percentages inside the box refer to.
    inner_widths: Cache<(IntrinsicSize, Option<f32>), f32>,
    /// By the box's width and its edges.
    content_heights: Cache<(f32, Size<f32>), f32>,
    heights_without_ratio: Cache<(f32, Size<f32>), f32>,
    measured: Cache<LayoutInput, LayoutOutput>,
    baselines: Cache<LayoutInput, f32>,
    /// The layout that its content is in now. Measuring may move the content, and so clears this.
    laid_out: Option<(LayoutInput, LayoutOutput)>,
}

impl Results {
    fn new() -> Self {
        Self {
            inner_widths: Cache::new(),
            content_heights: Cache::new(),
            heights_without_ratio: Cache::new(),
            measured: Cache::new(),
            baselines: Cache::new(),
            laid_out: None,
        }
    }
}

impl BoxState {
    fn new(style: TaffyStyle) -> Self {
        Self {
            style,
            results: Results::new(),
            layout: Layout::new(),
            containing_block: None,
            grid_info: DetailedLayoutInfo::None,
            first_baseline: None,
        }
    }
}

impl<'a> Engine<'a> {
    fn new(tree: &'a mut Tree, viewport: Size<f32>) -> Self {
        let mut converter = StyleConverter::default();
        let mut states: Vec<_> = tree
            .boxes
            .iter()
            .map(|layout_box| BoxState::new(converter.convert(layout_box)))
            .collect();
        // The root box is the initial containing block, which has the viewport's size and the
        // direction of `<html>` (CSS 2.1, section 10.1).
        states[tree.root].style.size = viewport.map(Dimension::length);
        if let Some(&html) = tree.boxes[tree.root].children.first() {
            states[tree.root].style.direction = states[html].style.direction;
        }
        Self {
            tree,
            states,
            converter,
            is_finding_cells: false,
        }
    }

    /// Lays out the root box, and the positioned boxes that have no other containing block.
    fn lay_out_root(&mut self, viewport: Size<f32>) {
        let root = self.tree.root;
        let mut input = standalone_input(viewport.map(Some), AvailableSpace::MaxContent);
        input.known_dimensions = viewport.map(Some);
        let output = self.compute(root, input, None);
        self.states[root].layout.size = viewport;
        let area = OofPositioningArea {
            size: viewport,
            offset: taffy::Point::ZERO,
        };
        let claims = ContainingBlockClaims {
            absolute: true,
            fixed: true,
        };
        self.place_absolutes(root, &output.oof_candidates, area, claims);
    }

    /// Places against `area` those of the `candidates` that it `claims`, and returns the others.
    fn place_absolutes(
        &mut self,
        container: BoxId,
        candidates: &OofCandidates,
        area: OofPositioningArea,
        claims: ContainingBlockClaims,
    ) -> OofCandidates {
        let direction = self.states[container].style.direction;
        let node = container.into();
        let candidates = candidates.as_slice();
        let placed =
            taffy::compute_oof_layout_for_area(self, node, candidates, area, direction, claims);
        self.add_hoisted_children(node, &placed.hoisted);
        placed.unclaimed
    }

    /// Measures or lays out a box. `block` carries margins between the blocks of one flow.
    fn compute(
        &mut self,
        id: BoxId,
        input: LayoutInput,
        block: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        let layout_box = &self.tree.boxes[id];
        if layout_box.is_replaced() {
            return LayoutOutput::from_outer_size(replaced::measure(layout_box, &input));
        }
        let input = self.complete_input(id, input);
        let Size { width, height } = input.known_dimensions;
        let results = &self.states[id].results;
        if input.run_mode == RunMode::PerformLayout {
            if let Some((latest, output)) = &results.laid_out
                && *latest == input
            {
                return output.clone();
            }
            let output = self.arrange_content(id, input, block);
            self.states[id].results.laid_out = Some((input, output.clone()));
            return output;
        }

        // A block in a flow is asked for its margins too, which its children's may join.
        let has_margins = input.vertical_margins_are_collapsible != Line::FALSE;
        if input.axis == RequestedAxis::Horizontal || (height.is_some() && !has_margins) {
            return LayoutOutput::from_outer_size(Size { width, height }.unwrap_or(Size::ZERO));
        }
        if let Some(output) = results.measured.get(&input) {
            return output;
        }
        let output = self.arrange_content(id, input, block);
        let measured = &mut self.states[id].results.measured;
        measured.insert(input, output.clone());
        output
    }

    /// Fills in a box's width, and its height if that comes from its style.
    fn complete_input(&mut self, id: BoxId, mut input: LayoutInput) -> LayoutInput {
        let sizing = self.sizing(id, input.parent_size);
        let ratio = self.tree.boxes[id].style.aspect_ratio;
        let is_definite = input.known_dimensions_are_definite.height;
        let mut height = input.known_dimensions.height;
        let width = match (input.known_dimensions.width, ratio) {
            (Some(width), Some(ratio)) if self.fills_block_parent(id) => match height {
                Some(_) => self.used_width(id, &sizing, AvailableSpace::Definite(width), height),
                None => sizing.clamp(sizing.transfer_limits(width, ratio), Horizontal),
            },
            (Some(width), _) => width,
            (None, _) => {
                let height = height.filter(|_| is_definite);
                self.used_width(id, &sizing, input.available_space.width, height)
            }
        };
        if height.is_none() && input.axis != RequestedAxis::Horizontal {
            height = match ratio {
                Some(_) => Some(self.used_height(id, &sizing, width)),
                None => sizing.definite(Vertical),
            };
            input.known_dimensions_are_definite.height =
                ratio.is_none() || sizing.size.height.is_some();
        }
        input.known_dimensions = Size {
            width: Some(width),
            height,
        };
        // What no longer matters is made the same each time, so that more results are reused.
        input.sizing_mode = SizingMode::InherentSize;
        input.available_space = Size {
            width: AvailableSpace::Definite(width),
            height: AvailableSpace::MaxContent,
        };
        input
    }

    /// Whether a box is in a block flow, with `auto` for its width.
    fn fills_block_parent(&self, id: BoxId) -> bool {
        let layout_box = &self.tree.boxes[id];
        !layout_box.is_atomic
            && !layout_box.style.is_out_of_flow()
            && layout_box.style.size[Horizontal] == style::Size::Auto
    }

    /// Runs the algorithm for a container's or a paragraph's content.
    fn arrange_content(
        &mut self,
        id: BoxId,
        input: LayoutInput,
        block: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        self.states[id].results.laid_out = None;
        if let Content::Text(_) = self.tree.boxes[id].content {
            return self.compute_paragraph(id, input);
        }
        let mut output = match self.states[id].style.display {
            Display::Flex => self.compute_flex(id, input),
            Display::Grid => self.compute_grid(id, input),
            Display::Block => self.compute_block(id, input, block),
            // A flow root starts a block formatting context of its own.
            _ => self.compute_block(id, input, None),
        };
        if input.run_mode == RunMode::PerformLayout {
            taffy::compute_oof_layout(self, id.into(), &mut output);
            self.states[id].first_baseline = output.baselines.first;
        }
        output
    }

    /// Copies taffy's results into the boxes, with their places made relative to the card.
    fn store_results(self) {
        let boxes = &mut self.tree.boxes;
        // A box comes after everything inside it, so this goes from the outside in.
        for (id, state) in self.states.iter().enumerate().rev() {
            let origin = match state.containing_block.or(boxes[id].parent) {
                Some(outer) if id != self.tree.root => boxes[outer].rect.origin(),
                _ => Point::default(),
            };
            let Layout { location, size, .. } = state.layout;
            let corner = origin + point(location.x, location.y);
            let layout_box = &mut boxes[id];
            layout_box.rect = Rect::new(0.0, 0.0, size.width, size.height).moved(corner);
            layout_box.padding = sides(state.layout.padding);
            layout_box.margin = sides(state.layout.margin);
        }
    }
}

/// The input for laying a box out by itself, outside any of taffy's algorithms.
fn standalone_input(parent_size: Size<Option<f32>>, available: AvailableSpace) -> LayoutInput {
    LayoutInput {
        run_mode: RunMode::PerformLayout,
        sizing_mode: SizingMode::InherentSize,
        axis: RequestedAxis::Both,
        known_dimensions: Size::NONE,
        known_dimensions_are_definite: Size {
            width: true,
            height: true,
        },
        parent_size,
        available_space: Size {
            width: available,
            height: AvailableSpace::MaxContent,
        },
        vertical_margins_are_collapsible: Line::FALSE,
    }
}

fn sides(rect: taffy::Rect<f32>) -> Sides<f32> {
    [rect.top, rect.right, rect.bottom, rect.left]
}
