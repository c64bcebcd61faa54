//! Builds a [`Document`] from the tree operations that html5ever asks for.

use std::borrow::Cow;
use std::cell::{Cell, Ref, RefCell};
use std::{iter, mem};

use html5ever::interface::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::tendril::StrTendril;
use html5ever::{Attribute, QualName};

use super::{DOCUMENT_ID, Document, MAX_DEPTH, MAX_NODES, NodeData, NodeId, NodeKind};
use crate::RenderError;

/// The depth at which parsing stops early. It is lenient because the parser may yet move nodes up
/// the tree; the exact limit is checked on the finished document.
const MAX_UNFINISHED_DEPTH: usize = 2 * MAX_DEPTH;

/// A document under construction. html5ever calls it through shared references, hence the cells.
pub struct Sink {
    nodes: RefCell<Vec<NodeData>>,
    current_line: Cell<u32>,
    has_doctype: Cell<bool>,
}

impl Sink {
    pub fn new() -> Self {
        let document_node = NodeData::default();
        Self {
            nodes: RefCell::new(vec![document_node]),
            current_line: Cell::new(1),
            has_doctype: Cell::new(false),
        }
    }

    /// Checks the part that has been parsed so far.
    pub fn check_limits(&self) -> Result<(), RenderError> {
        let nodes = self.nodes.borrow();
        if nodes.len() > MAX_NODES {
            return Err(RenderError::TooManyNodes);
        }
        let newest_and_ancestors =
            iter::successors(nodes.last(), |node| Some(&nodes[node.parent?]));
        if newest_and_ancestors.count() > MAX_UNFINISHED_DEPTH {
            return Err(RenderError::NestedTooDeep);
        }
        Ok(())
    }

    fn create(&self, kind: NodeKind) -> NodeId {
        let mut nodes = self.nodes.borrow_mut();
        nodes.push(NodeData {
            kind,
            line: self.current_line.get().max(1),
            ..NodeData::default()
        });
        nodes.len() - 1
    }

    fn parent_of(&self, node: NodeId) -> Option<NodeId> {
        self.nodes.borrow()[node].parent
    }

    /// Puts `child` under `parent`, in front of the sibling `before` or else at the end.
    fn insert(&self, parent: NodeId, before: Option<NodeId>, child: NodeOrText<NodeId>) {
        if let NodeOrText::AppendNode(node) = &child {
            self.remove_from_parent(node);
        }
        let index = self.insertion_index(parent, before);
        let child = match child {
            NodeOrText::AppendNode(node) => node,
            NodeOrText::AppendText(text) => {
                // Text arrives in pieces, and adjacent pieces must end up as one node.
                let previous = self.nodes.borrow()[parent].children[..index]
                    .last()
                    .copied();
                if let Some(previous) = previous
                    && let NodeKind::Text(existing) = &mut self.nodes.borrow_mut()[previous].kind
                {
                    existing.push_tendril(&text);
                    return;
                }
                self.create(NodeKind::Text(text))
            }
        };
        let mut nodes = self.nodes.borrow_mut();
        nodes[parent].children.insert(index, child);
        nodes[child].parent = Some(parent);
    }

    fn insertion_index(&self, parent: NodeId, before: Option<NodeId>) -> usize {
        let children = &self.nodes.borrow()[parent].children;
        before
            .and_then(|sibling| children.iter().rposition(|&child| child == sibling))
            .unwrap_or(children.len())
    }
}

impl TreeSink for Sink {
    type Handle = NodeId;
    type Output = Document;
    type ElemName<'a> = Ref<'a, QualName>;

    fn finish(self) -> Document {
        let mut nodes = self.nodes.into_inner();
        for parent in 0..nodes.len() {
            for index in 0..nodes[parent].children.len() {
                let child = nodes[parent].children[index];
                nodes[child].sibling_index = index;
            }
        }
        Document {
            nodes,
            has_doctype: self.has_doctype.get(),
        }
    }

    fn parse_error(&self, _message: Cow<'static, str>) {}

    fn set_quirks_mode(&self, _mode: QuirksMode) {}

    fn set_current_line(&self, line: u64) {
        self.current_line.set(line as u32);
    }

    fn get_document(&self) -> NodeId {
        DOCUMENT_ID
    }

    fn elem_name<'a>(&'a self, target: &'a NodeId) -> Ref<'a, QualName> {
        Ref::map(self.nodes.borrow(), |nodes| match &nodes[*target].kind {
            NodeKind::Element { name, .. } => name,
            _ => unreachable!("the parser asks only for the names of elements"),
        })
    }

    fn create_element(
        &self,
        name: QualName,
        attributes: Vec<Attribute>,
        _flags: ElementFlags,
    ) -> NodeId {
        self.create(NodeKind::Element { name, attributes })
    }

    fn create_comment(&self, _text: StrTendril) -> NodeId {
        self.create(NodeKind::Other)
    }

    fn create_pi(&self, _target: StrTendril, _data: StrTendril) -> NodeId {
        self.create(NodeKind::Other)
    }

    fn append(&self, parent: &NodeId, child: NodeOrText<NodeId>) {
        self.insert(*parent, None, child);
    }

    fn append_before_sibling(&self, sibling: &NodeId, child: NodeOrText<NodeId>) {
        if let Some(parent) = self.parent_of(*sibling) {
            self.insert(parent, Some(*sibling), child);
        }
    }

    fn append_based_on_parent_node(
        &self,
        element: &NodeId,
        previous: &NodeId,
        child: NodeOrText<NodeId>,
    ) {
        if self.parent_of(*element).is_some() {
            self.append_before_sibling(element, child);
        } else {
            self.append(previous, child);
        }
    }

    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {
        self.has_doctype.set(true);
    }

    /// A `<template>`'s contents are never drawn, so they go under a node outside the tree.
    fn get_template_contents(&self, _template: &NodeId) -> NodeId {
        self.create(NodeKind::Other)
    }

    fn same_node(&self, a: &NodeId, b: &NodeId) -> bool {
        a == b
    }

    fn add_attrs_if_missing(&self, target: &NodeId, additions: Vec<Attribute>) {
        let mut nodes = self.nodes.borrow_mut();
        let NodeKind::Element { attributes, .. } = &mut nodes[*target].kind else {
            return;
        };
        for addition in additions {
            if !attributes.iter().any(|known| known.name == addition.name) {
                attributes.push(addition);
            }
        }
    }

    fn remove_from_parent(&self, target: &NodeId) {
        let mut nodes = self.nodes.borrow_mut();
        if let Some(parent) = nodes[*target].parent.take() {
            nodes[parent].children.retain(|child| child != target);
        }
    }

    fn reparent_children(&self, from: &NodeId, to: &NodeId) {
        let mut nodes = self.nodes.borrow_mut();
        for child in mem::take(&mut nodes[*from].children) {
            nodes[child].parent = Some(*to);
            nodes[*to].children.push(child);
        }
    }
}
