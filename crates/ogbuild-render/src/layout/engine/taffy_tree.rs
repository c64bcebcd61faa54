//! The traits through which taffy reads the box tree and records its results.

use std::sync::Arc;
use std::{iter, slice};

use taffy::{
    BlockContext, CalcHandle, DetailedGridInfo, DetailedLayoutInfo, Layout, LayoutInput,
    LayoutOutput, NodeId,
};

use super::taffy_style::TaffyStyle;
use super::{BoxState, Engine};
use crate::layout::BoxId;

impl Engine<'_> {
    fn state(&self, node: NodeId) -> &BoxState {
        &self.states[BoxId::from(node)]
    }

    fn state_mut(&mut self, node: NodeId) -> &mut BoxState {
        &mut self.states[BoxId::from(node)]
    }

    fn children(&self, node: NodeId) -> &[BoxId] {
        &self.tree.boxes[BoxId::from(node)].children
    }
}

/// Every algorithm reads the same style, through an associated type and a method of its own.
macro_rules! style_accessor {
    ($style_type:ident, $method:ident) => {
        type $style_type<'a>
            = &'a TaffyStyle
        where
            Self: 'a;

        fn $method(&self, node: NodeId) -> &TaffyStyle {
            &self.state(node).style
        }
    };
}

impl taffy::TraversePartialTree for Engine<'_> {
    type ChildIter<'a>
        = iter::Map<slice::Iter<'a, BoxId>, fn(&BoxId) -> NodeId>
    where
        Self: 'a;

    fn child_ids(&self, node: NodeId) -> Self::ChildIter<'_> {
        self.children(node).iter().map(|&id| id.into())
    }

    fn child_count(&self, node: NodeId) -> usize {
        self.children(node).len()
    }

    fn get_child_id(&self, node: NodeId, index: usize) -> NodeId {
        self.children(node)[index].into()
    }
}

impl taffy::LayoutPartialTree for Engine<'_> {
    type CustomIdent = Arc<str>;

    style_accessor!(CoreContainerStyle, get_core_container_style);

    fn resolve_calc_value(&self, handle: CalcHandle, basis: f32) -> f32 {
        self.converter.resolve_calc(handle, basis)
    }

    fn set_unrounded_layout(&mut self, node: NodeId, layout: &Layout) {
        self.state_mut(node).layout = *layout;
    }

    fn compute_child_layout(&mut self, node: NodeId, input: LayoutInput) -> LayoutOutput {
        if self.is_finding_cells {
            return LayoutOutput::HIDDEN;
        }
        self.compute(node.into(), input, None)
    }
}

impl taffy::LayoutContainingBlock for Engine<'_> {
    style_accessor!(OofItemStyle, get_oof_item_style);

    /// A box's containing block is the same in every pass, so there is nothing to clear.
    fn clear_hoisted_children(&mut self, _: NodeId) {}

    fn add_hoisted_children(&mut self, node: NodeId, hoisted: &[NodeId]) {
        for &child in hoisted {
            self.state_mut(child).containing_block = Some(node.into());
        }
    }

    fn get_detailed_layout_info(&self, node: NodeId) -> &DetailedLayoutInfo<Arc<str>> {
        &self.state(node).grid_info
    }
}

impl taffy::LayoutBlockContainer for Engine<'_> {
    style_accessor!(BlockContainerStyle, get_block_container_style);
    style_accessor!(BlockItemStyle, get_block_child_style);

    fn compute_block_child_layout(
        &mut self,
        node: NodeId,
        input: LayoutInput,
        block: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        self.compute(node.into(), input, block)
    }
}

impl taffy::LayoutGridContainer for Engine<'_> {
    style_accessor!(GridContainerStyle, get_grid_container_style);
    style_accessor!(GridItemStyle, get_grid_child_style);

    fn set_detailed_grid_info(&mut self, node: NodeId, info: DetailedGridInfo<Arc<str>>) {
        self.state_mut(node).grid_info = DetailedLayoutInfo::Grid(Box::new(info));
    }
}
