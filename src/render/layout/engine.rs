//! Runs taffy's block, flex and grid algorithms over our boxes, and our own for lines and images.

mod lines;
mod revise;

use std::sync::Arc;

use taffy::{
    AvailableSpace, BlockContext, Cache, CalcHandle, DetailedGridInfo, DetailedLayoutInfo,
    Dimension, Layout, LayoutInput, LayoutOutput, NodeId, RequestedAxis, RunMode,
};

use super::taffy_style::{Calcs, TaffyStyle, size};
use super::{Content, Frame, Tree, replaced};
use crate::render::geometry::{BOTTOM, Point, Rect, TOP, point};

/// Gives every box its place on the card.
pub fn arrange(tree: &mut Tree, viewport: Point) {
    let mut calcs = Calcs::default();
    let mut states: Vec<State> = tree
        .boxes
        .iter()
        .map(|frame| State::new(calcs.translate(frame)))
        .collect();
    states[tree.root].style.size = size([viewport.x, viewport.y].map(Dimension::length));
    states[tree.root].style.direction = states
        [tree.boxes[tree.root].children.first().copied().unwrap_or(0)]
    .style
    .direction;
    let mut engine = Engine {
        boxes: &mut tree.boxes,
        states,
        calcs,
    };
    let room = size([viewport.x, viewport.y].map(AvailableSpace::Definite));
    taffy::compute_root_layout(&mut engine, tree.root.into(), room);
    if engine.revise() {
        taffy::compute_root_layout(&mut engine, tree.root.into(), room);
    }

    // A box comes after everything inside it, so this goes from the outside in.
    for (id, state) in engine.states.iter().enumerate().rev() {
        let base = state
            .containing_block
            .or(engine.boxes[id].parent)
            .filter(|_| id != tree.root);
        let origin = base.map_or(Point::default(), |base| engine.boxes[base].rect.origin());
        let Layout {
            location,
            size,
            padding,
            margin,
            ..
        } = state.layout;
        let frame = &mut engine.boxes[id];
        frame.rect = Rect::new(0.0, 0.0, size.width, size.height)
            .moved(origin + point(location.x, location.y));
        [frame.padding, frame.margin] =
            [padding, margin].map(|it| [it.top, it.right, it.bottom, it.left]);
    }
}

struct Engine<'a> {
    boxes: &'a mut [Frame],
    states: Vec<State>,
    calcs: Calcs,
}

struct State {
    style: TaffyStyle,
    cache: Cache,
    layout: Layout,
    /// What an absolutely positioned box's location is relative to.
    containing_block: Option<usize>,
    grid: DetailedLayoutInfo<Arc<str>>,
    /// The request behind a paragraph's current lines.
    settled: Option<LayoutInput>,
    first_baseline: Option<f32>,
    /// The definite height, if any, in the latest request.
    given_height: Option<f32>,
}

impl State {
    fn new(style: TaffyStyle) -> Self {
        let grid = DetailedLayoutInfo::None;
        Self {
            style,
            cache: Cache::new(),
            layout: Layout::new(),
            containing_block: None,
            grid,
            settled: None,
            first_baseline: None,
            given_height: None,
        }
    }
}

impl Engine<'_> {
    fn state(&self, node: NodeId) -> &State {
        &self.states[usize::from(node)]
    }

    fn state_mut(&mut self, node: NodeId) -> &mut State {
        &mut self.states[usize::from(node)]
    }

    /// taffy keeps a block's height from its children while it finds their widths, which a picture's may follow.
    fn with_parent_height(&self, id: usize, mut input: LayoutInput) -> LayoutInput {
        let is_block = |&id: &usize| self.states[id].style.display == taffy::Display::FlowRoot;
        if let (RequestedAxis::Horizontal, None, Some(parent)) = (
            input.axis,
            input.parent_size.height,
            self.boxes[id].parent.filter(is_block),
        ) {
            let style = &self.boxes[parent].style;
            let edges =
                [TOP, BOTTOM].map(|side| style.border[side].width + style.padding[side].of(0.0));
            input.parent_size.height = self.states[parent]
                .given_height
                .map(|outer| (outer - edges[0] - edges[1]).max(0.0));
        }
        input
    }

    fn compute(
        &mut self,
        node: NodeId,
        input: LayoutInput,
        block: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        let input = self.with_parent_height(node.into(), input);
        taffy::compute_cached_layout(self, node, input, |engine, node, input| {
            let is_definite = input.known_dimensions_are_definite.height;
            engine.state_mut(node).given_height =
                input.known_dimensions.height.filter(|_| is_definite);
            let frame = &engine.boxes[usize::from(node)];
            let mut output = match (&frame.content, engine.state(node).style.display) {
                (Content::Text(_), _) => return engine.paragraph(node.into(), input),
                (Content::Image(_) | Content::Svg { .. }, _) => {
                    return LayoutOutput::from_outer_size(size(replaced::measure(frame, &input)));
                }
                (_, taffy::Display::Flex) => taffy::compute_flexbox_layout(engine, node, input),
                (_, taffy::Display::Grid) => taffy::compute_grid_layout(engine, node, input),
                (_, taffy::Display::Block) => {
                    taffy::compute_block_layout(engine, node, input, block)
                }
                _ => taffy::compute_block_layout(engine, node, input, None),
            };
            if input.run_mode == RunMode::PerformLayout {
                taffy::compute_oof_layout(engine, node, &mut output);
                engine.state_mut(node).first_baseline = output.baselines.first;
            }
            output
        })
    }
}

impl taffy::TraversePartialTree for Engine<'_> {
    type ChildIter<'a>
        = std::iter::Map<std::slice::Iter<'a, usize>, fn(&usize) -> NodeId>
    where
        Self: 'a;

    fn child_ids(&self, node: NodeId) -> Self::ChildIter<'_> {
        self.boxes[usize::from(node)]
            .children
            .iter()
            .map(|&id| id.into())
    }

    fn child_count(&self, node: NodeId) -> usize {
        self.boxes[usize::from(node)].children.len()
    }

    fn get_child_id(&self, node: NodeId, index: usize) -> NodeId {
        self.boxes[usize::from(node)].children[index].into()
    }
}

/// Every algorithm reads the same style, through an accessor of its own.
macro_rules! style_accessors {
    ($($kind:ident: $get:ident),*) => {$(
        type $kind<'a> = &'a TaffyStyle where Self: 'a;

        fn $get(&self, node: NodeId) -> &TaffyStyle {
            &self.state(node).style
        }
    )*};
}

impl taffy::LayoutPartialTree for Engine<'_> {
    type CustomIdent = Arc<str>;
    style_accessors!(CoreContainerStyle: get_core_container_style);

    fn resolve_calc_value(&self, handle: CalcHandle, whole: f32) -> f32 {
        self.calcs.resolve(handle, whole)
    }

    fn set_unrounded_layout(&mut self, node: NodeId, layout: &Layout) {
        self.state_mut(node).layout = *layout;
    }

    fn compute_child_layout(&mut self, node: NodeId, input: LayoutInput) -> LayoutOutput {
        self.compute(node, input, None)
    }
}

impl taffy::LayoutContainingBlock for Engine<'_> {
    style_accessors!(OofItemStyle: get_oof_item_style);

    /// A box's containing block is the same in every pass, so there is nothing to forget.
    fn clear_hoisted_children(&mut self, _: NodeId) {}

    fn add_hoisted_children(&mut self, node: NodeId, hoisted: &[NodeId]) {
        hoisted
            .iter()
            .for_each(|&child| self.state_mut(child).containing_block = Some(node.into()));
    }

    fn get_detailed_layout_info(&self, node: NodeId) -> &DetailedLayoutInfo<Arc<str>> {
        &self.state(node).grid
    }
}

impl taffy::CacheTree for Engine<'_> {
    fn cache_get(&self, node: NodeId, input: &LayoutInput) -> Option<LayoutOutput> {
        self.state(node).cache.get(input)
    }

    fn cache_store(&mut self, node: NodeId, input: &LayoutInput, output: LayoutOutput) {
        self.state_mut(node).cache.store(input, output);
    }

    fn cache_clear(&mut self, node: NodeId) {
        self.state_mut(node).cache.clear();
    }
}

impl taffy::LayoutBlockContainer for Engine<'_> {
    style_accessors!(BlockContainerStyle: get_block_container_style, BlockItemStyle: get_block_child_style);

    fn compute_block_child_layout(
        &mut self,
        node: NodeId,
        input: LayoutInput,
        block: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        self.compute(node, input, block)
    }
}

impl taffy::LayoutFlexboxContainer for Engine<'_> {
    style_accessors!(FlexboxContainerStyle: get_flexbox_container_style, FlexboxItemStyle: get_flexbox_child_style);
}

impl taffy::LayoutGridContainer for Engine<'_> {
    style_accessors!(GridContainerStyle: get_grid_container_style, GridItemStyle: get_grid_child_style);

    fn set_detailed_grid_info(&mut self, node: NodeId, info: DetailedGridInfo<Arc<str>>) {
        self.state_mut(node).grid = DetailedLayoutInfo::Grid(Box::new(info));
    }
}
