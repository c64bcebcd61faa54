//! Parses HTML, with html5ever, into a tree whose elements remember their line.

use std::borrow::Cow;
use std::cell::{Cell, Ref, RefCell};

use html5ever::interface::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::tendril::{StrTendril, TendrilSink};
use html5ever::{Attribute, QualName, ns};

use super::RenderError;
use super::notice::Subject;

/// The deepest nesting of elements. Every later stage recurses once per level.
pub const MAX_DEPTH: usize = 100;
pub const MAX_NODES: usize = 50_000;
/// Text outside stylesheets and scripts.
pub const MAX_TEXT_BYTES: usize = 200_000;
/// The parser is fed this much at a time, so that it can be stopped at a limit.
const CHUNK_BYTES: usize = 4096;

pub struct Document {
    nodes: Vec<Data>,
    pub has_doctype: bool,
}

#[derive(Default)]
struct Data {
    content: Content,
    parent: Option<usize>,
    children: Vec<usize>,
    /// Its place among its parent's children.
    place: usize,
    line: u32,
}

#[derive(Default)]
enum Content {
    #[default]
    Other,
    Text(StrTendril),
    Element(QualName, Vec<Attribute>),
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    document: &'a Document,
    pub id: usize,
}

impl Document {
    pub fn parse(html: &str) -> Result<Self, RenderError> {
        let sink = Sink {
            nodes: RefCell::new(vec![Data::default()]),
            ..Sink::default()
        };
        let (mut parser, mut rest) = (html5ever::parse_document(sink, Default::default()), html);
        while !rest.is_empty() {
            let (chunk, after) = rest.split_at(rest.ceil_char_boundary(CHUNK_BYTES));
            parser.process(chunk.into());
            rest = after;
            let nodes = parser.tokenizer.sink.sink.nodes.borrow();
            if nodes.len() > MAX_NODES {
                return Err(RenderError::TooManyNodes);
            }
            if std::iter::successors(nodes.last(), |node| Some(&nodes[node.parent?])).count()
                > 2 * MAX_DEPTH
            {
                return Err(RenderError::NestedTooDeep);
            }
        }
        let (mut document, mut text) = (parser.finish(), 0);
        let mut pending = vec![(0, 0)];
        while let Some((id, depth)) = pending.pop() {
            let node = Node {
                document: &document,
                id,
            };
            let is_shown = node
                .parent()
                .is_some_and(|parent| !matches!(parent.name(), "style" | "script"));
            text += node
                .text()
                .filter(|_| is_shown)
                .map_or(0, |it| it.trim().len());
            if depth > MAX_DEPTH {
                return Err(RenderError::NestedTooDeep);
            } else if text > MAX_TEXT_BYTES {
                return Err(RenderError::TooMuchText);
            }
            for place in 0..document.nodes[id].children.len() {
                let child = document.nodes[id].children[place];
                document.nodes[child].place = place;
                pending.push((child, depth + 1));
            }
        }
        Ok(document)
    }

    pub fn root(&self) -> Node<'_> {
        Node {
            document: self,
            id: 0,
        }
        .elements()
        .next()
        .expect("the parser always makes an <html> element")
    }
}

impl<'a> Node<'a> {
    fn data(self) -> &'a Data {
        &self.document.nodes[self.id]
    }

    fn at(self, id: usize) -> Self {
        Self { id, ..self }
    }

    /// An address that no other node has.
    pub fn identity(self) -> &'a impl Sized {
        self.data()
    }

    pub fn qualified_name(self) -> Option<&'a QualName> {
        match &self.data().content {
            Content::Element(name, _) => Some(name),
            _ => None,
        }
    }

    pub fn is_element(self) -> bool {
        self.qualified_name().is_some()
    }

    /// The tag name; empty for text and comments.
    pub fn name(self) -> &'a str {
        self.qualified_name().map_or("", |name| &name.local)
    }

    pub fn is_svg(self) -> bool {
        self.qualified_name()
            .is_some_and(|name| name.ns == ns!(svg))
    }

    pub fn text(self) -> Option<&'a str> {
        match &self.data().content {
            Content::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let all: &[Attribute] = match &self.data().content {
            Content::Element(_, attributes) => attributes,
            _ => &[],
        };
        all.iter()
            .map(|attribute| (&*attribute.name.local, &*attribute.value))
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.attributes()
            .find(|(key, _)| *key == name)
            .map(|(_, value)| value)
    }

    /// The line on which its start tag ends.
    pub fn line(self) -> u32 {
        self.data().line
    }

    pub fn subject(self, excerpt: impl Into<String>) -> Subject {
        Subject::Source {
            file: None,
            line: self.line(),
            excerpt: excerpt.into(),
        }
    }

    pub fn parent(self) -> Option<Self> {
        self.data()
            .parent
            .map(|id| self.at(id))
            .filter(|parent| parent.is_element())
    }

    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> {
        self.data().children.iter().map(move |&id| self.at(id))
    }

    pub fn elements(self) -> impl Iterator<Item = Self> {
        self.children().filter(|child| child.is_element())
    }

    /// The nearest element before (or after) it under the same parent.
    pub fn sibling(self, after: bool) -> Option<Self> {
        let (all, place) = (
            &self.document.nodes[self.data().parent?].children,
            self.data().place,
        );
        let element = |&id: &usize| Some(self.at(id)).filter(|node| node.is_element());
        if after {
            all[place + 1..].iter().find_map(element)
        } else {
            all[..place].iter().rev().find_map(element)
        }
    }

    /// Itself and everything inside it, in document order.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending
                .pop()
                .inspect(|node| pending.extend(node.children().rev()))
        })
    }

    pub fn inner_text(self) -> String {
        self.descendants().filter_map(Node::text).collect()
    }
}

impl std::fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "<{}>", self.name())
    }
}

#[derive(Default)]
struct Sink {
    nodes: RefCell<Vec<Data>>,
    line: Cell<u32>,
    has_doctype: Cell<bool>,
}

impl Sink {
    fn create(&self, content: Content) -> usize {
        let mut nodes = self.nodes.borrow_mut();
        nodes.push(Data {
            content,
            line: self.line.get().max(1),
            ..Data::default()
        });
        nodes.len() - 1
    }

    fn insert(&self, parent: usize, before: Option<usize>, child: NodeOrText<usize>) {
        if let NodeOrText::AppendNode(node) = &child {
            self.remove_from_parent(node);
        }
        let (place, previous) = {
            let children = &self.nodes.borrow()[parent].children;
            let place = before
                .and_then(|next| children.iter().rposition(|&id| id == next))
                .unwrap_or(children.len());
            (place, children[..place].last().copied())
        };
        let child = match child {
            NodeOrText::AppendNode(node) => node,
            NodeOrText::AppendText(text) => {
                if let Some(previous) = previous
                    && let Content::Text(existing) = &mut self.nodes.borrow_mut()[previous].content
                {
                    return existing.push_tendril(&text);
                }
                self.create(Content::Text(text))
            }
        };
        let mut nodes = self.nodes.borrow_mut();
        nodes[parent].children.insert(place, child);
        nodes[child].parent = Some(parent);
    }
}

impl TreeSink for Sink {
    type Handle = usize;
    type Output = Document;
    type ElemName<'a> = Ref<'a, QualName>;

    fn finish(self) -> Document {
        Document {
            nodes: self.nodes.into_inner(),
            has_doctype: self.has_doctype.get(),
        }
    }

    fn parse_error(&self, _: Cow<'static, str>) {}

    fn set_quirks_mode(&self, _: QuirksMode) {}

    fn set_current_line(&self, line: u64) {
        self.line.set(line as u32);
    }

    fn get_document(&self) -> usize {
        0
    }

    fn elem_name<'a>(&'a self, target: &'a usize) -> Ref<'a, QualName> {
        Ref::map(self.nodes.borrow(), |nodes| match &nodes[*target].content {
            Content::Element(name, _) => name,
            _ => unreachable!("the parser asks only for the names of elements"),
        })
    }

    fn create_element(&self, name: QualName, attributes: Vec<Attribute>, _: ElementFlags) -> usize {
        self.create(Content::Element(name, attributes))
    }

    fn create_comment(&self, _: StrTendril) -> usize {
        self.create(Content::Other)
    }

    fn create_pi(&self, _: StrTendril, _: StrTendril) -> usize {
        self.create(Content::Other)
    }

    fn append(&self, parent: &usize, child: NodeOrText<usize>) {
        self.insert(*parent, None, child);
    }

    fn append_before_sibling(&self, sibling: &usize, child: NodeOrText<usize>) {
        let parent = self.nodes.borrow()[*sibling].parent;
        if let Some(parent) = parent {
            self.insert(parent, Some(*sibling), child);
        }
    }

    fn append_based_on_parent_node(
        &self,
        element: &usize,
        previous: &usize,
        child: NodeOrText<usize>,
    ) {
        let attached = self.nodes.borrow()[*element].parent.is_some();
        if attached {
            self.append_before_sibling(element, child)
        } else {
            self.append(previous, child)
        }
    }

    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {
        self.has_doctype.set(true);
    }

    /// A `<template>`'s content is never drawn, so it goes under a node outside the tree.
    fn get_template_contents(&self, _: &usize) -> usize {
        self.create(Content::Other)
    }

    fn same_node(&self, a: &usize, b: &usize) -> bool {
        a == b
    }

    fn add_attrs_if_missing(&self, target: &usize, more: Vec<Attribute>) {
        if let Content::Element(_, attributes) = &mut self.nodes.borrow_mut()[*target].content {
            for attribute in more {
                if attributes.iter().all(|known| known.name != attribute.name) {
                    attributes.push(attribute);
                }
            }
        }
    }

    fn remove_from_parent(&self, target: &usize) {
        let mut nodes = self.nodes.borrow_mut();
        if let Some(parent) = nodes[*target].parent.take() {
            nodes[parent].children.retain(|child| child != target);
        }
    }

    fn reparent_children(&self, from: &usize, to: &usize) {
        let mut nodes = self.nodes.borrow_mut();
        for child in std::mem::take(&mut nodes[*from].children) {
            nodes[child].parent = Some(*to);
            nodes[*to].children.push(child);
        }
    }
}
