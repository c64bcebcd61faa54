//! Layout: from styled elements to boxes and lines of glyphs with their places on the card.

mod boxes;
mod engine;
mod fit;
pub mod inline;
mod replaced;
mod taffy_style;

use std::sync::Arc;

pub use fit::lay_out;

use super::font::Fonts;
use super::geometry::{Point, Rect, Sides};
use super::image::{Image, Images};
use super::notice::Notices;
use super::style::cascade::Cascade;
use super::style::{InlineSvg, Style};

/// What layout may ask of the stages before it.
pub struct Inputs<'a> {
    pub cascade: &'a Cascade<'a>,
    pub fonts: &'a Fonts<'a>,
    pub images: &'a Images<'a>,
    pub notices: &'a Notices,
    pub viewport: Point,
}

pub struct Tree {
    pub boxes: Vec<Frame>,
    /// The box of the viewport, which holds that of `<html>`.
    pub root: usize,
    /// The box whose background covers the whole card.
    pub canvas: Option<usize>,
}

/// A box.
pub struct Frame {
    pub style: Arc<Style>,
    pub content: Content,
    pub children: Vec<usize>,
    /// Whether it is a flex or grid item, or sits on a line. Such a box is painted in one go.
    pub is_atomic: bool,
    /// False on `<html>` and `<body>`, whose `overflow` belongs to the viewport.
    pub may_clip: bool,
    /// Its border box on the card, before transforms.
    pub rect: Rect,
    pub padding: Sides<f32>,
    margin: Sides<f32>,
    parent: Option<usize>,
    /// The element that made it, or whose text it holds.
    node: usize,
}

pub enum Content {
    Boxes,
    /// An anonymous box of lines. Its children are the boxes that stand among the words.
    Text(Box<inline::Paragraph>),
    Image(Option<Arc<Image>>),
    Svg {
        picture: InlineSvg,
        ratio: Option<f32>,
    },
}

impl Frame {
    pub fn content_rect(&self) -> Rect {
        self.rect
            .inset(self.style.border_widths())
            .inset(self.padding)
    }
}

impl Tree {
    /// A box and everything inside it.
    pub fn descendants(&self, id: usize) -> impl Iterator<Item = &Frame> {
        let mut pending = vec![id];
        std::iter::from_fn(move || {
            pending
                .pop()
                .map(|id| &self.boxes[id])
                .inspect(|it| pending.extend(&it.children))
        })
    }

    /// A box and everything that it is inside.
    pub fn ancestors(&self, id: usize) -> impl Iterator<Item = &Frame> {
        std::iter::successors(Some(&self.boxes[id]), |frame| {
            frame.parent.map(|id| &self.boxes[id])
        })
    }
}
