//! Inline layout. A paragraph is a row of units (clusters, span edges, inline boxes) that is shaped once
//! and can then be broken into lines at any width.

mod breaking;
mod collect;
mod opportunities;
mod placement;
mod punctuation;
mod shaping;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::Inputs;
use crate::render::display::PlacedGlyph;
use crate::render::font::Font;
use crate::render::geometry::{LEFT, Point, RIGHT, Rect};
use crate::render::image::Image;
use crate::render::style::{Display, Overflow, Style};

/// Inline content, in document order.
pub enum Inline<'a> {
    Text(Cow<'a, str>),
    Open(Arc<Style>),
    Close,
    Break,
    /// An image or inline block.
    Atomic(usize, Arc<Style>),
    OutOfFlow {
        id: usize,
        on_a_line: bool,
    },
    /// A list item's number, or with no text its bullet.
    Marker(Arc<Style>, Option<String>),
}

impl Inline<'_> {
    pub fn frame(&self) -> Option<usize> {
        match self {
            Self::Atomic(id, _) | Self::OutOfFlow { id, .. } => Some(*id),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Paragraph {
    /// The first stands for the block itself. Each comes after its parent.
    pub spans: Vec<Span>,
    pub text: String,
    pub lines: Lines,
    /// Whether `text-indent` applies: only a block's first line is indented.
    pub indents: bool,
    units: Vec<Unit>,
    fonts: Vec<Arc<Font>>,
    /// Each relative to its unit's left end on the baseline.
    glyphs: Vec<PlacedGlyph>,
    line_clamp: Option<usize>,
    /// Whether the clamp is `-webkit-line-clamp`.
    clamps_anywhere: bool,
    /// Whether the clamp hides later paragraphs, so that the last line has an ellipsis even if it ends this one.
    is_followed: bool,
    cuts_long_lines: bool,
    /// Whether spans with no text of their own on a line add to its height, as they do only under a doctype.
    has_struts: bool,
    ellipsis: Option<Unit>,
    hyphen: Option<Unit>,
}

pub struct Span {
    pub style: Arc<Style>,
    pub parent: usize,
    pub font: Arc<Font>,
    /// Whether it only carries the style of an inline block or image, which paints itself.
    pub is_atomic: bool,
    /// Whether it is a marker outside its list item.
    hangs: bool,
    /// How far it reaches above and below its baseline, leading included.
    extent: [f32; 2],
}

impl Span {
    /// The margin, and then the border and padding, on the `LEFT` or `RIGHT`.
    fn edge(&self, side: usize) -> [f32; 2] {
        let style = &self.style;
        let margin = style.margin[side]
            .as_ref()
            .map_or(0.0, |margin| margin.of(0.0));
        [
            margin,
            style.border[side].width + style.padding[side].of(0.0),
        ]
    }
}

#[derive(Clone)]
struct Unit {
    kind: Kind,
    span: usize,
    /// Its offset in the paragraph's text.
    at: usize,
    width: f32,
    /// Its bidi embedding level: odd is right to left.
    level: u8,
    space: Space,
    /// Whether a line may end just before it.
    opportunity: Opportunity,
}

#[derive(Clone)]
enum Kind {
    /// A grapheme cluster. It has no glyphs when it is part of the ligature before it.
    Cluster {
        font: usize,
        glyphs: Range<usize>,
    },
    Emoji(Vec<Arc<Image>>),
    Bullet,
    Tab,
    Break,
    Open,
    Close,
    Atomic(usize),
    OutOfFlow {
        id: usize,
        on_a_line: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Space {
    No,
    /// Removed at the end of a line.
    Collapsible,
    /// Kept, but allowed to hang past the end of a wrapped line.
    Preserved,
}

#[derive(Clone, Copy, PartialEq)]
enum Opportunity {
    None,
    Soft,
    /// After a soft hyphen, which then shows.
    Hyphen,
    /// Inside a word: only if the word fits no line. `shrinks` says whether min-content width counts on it.
    Emergency {
        shrinks: bool,
    },
}

impl Unit {
    fn new(kind: Kind, span: usize, at: usize) -> Self {
        Self {
            kind,
            span,
            at,
            width: 0.0,
            level: 0,
            space: Space::No,
            opportunity: Opportunity::None,
        }
    }

    /// Whether it is something on the line, rather than a mark between things.
    fn is_content(&self) -> bool {
        !matches!(
            self.kind,
            Kind::Open | Kind::Close | Kind::OutOfFlow { .. } | Kind::Break
        )
    }

    fn may_wrap(&self) -> bool {
        matches!(self.opportunity, Opportunity::Soft | Opportunity::Hyphen)
    }
}

/// A paragraph at one width. Places are relative to its top left corner.
#[derive(Default)]
pub struct Lines {
    /// In painting order.
    pub pieces: Vec<Piece>,
    pub anchors: Vec<Anchor>,
    pub count: usize,
    pub height: f32,
    pub first_baseline: f32,
    pub last_baseline: f32,
    /// Whether text was cut off, a word was split or a line overflows.
    pub is_cramped: bool,
    /// Whether an ellipsis stands for some of the text.
    pub is_cut: bool,
    /// Each line that is a single word: its length in clusters, and its two ends.
    pub lone_words: Vec<(usize, [f32; 2])>,
}

pub struct Piece {
    pub span: usize,
    pub part: Part,
}

pub enum Part {
    /// A span's border box on one line. `whole` is the box that it would have if it were never broken.
    Box {
        rect: Rect,
        whole: Rect,
    },
    Text {
        font: Arc<Font>,
        glyphs: Vec<PlacedGlyph>,
        start: Point,
        /// How far below its own baseline is that of the span that underlines it.
        underline_drop: f32,
        width: f32,
    },
    Emoji(Arc<Image>, Rect),
    Bullet(Rect),
    Frame(usize),
}

/// Where a box among the words goes: the corner of its margin box, or where it would be if it were in flow.
pub struct Anchor {
    pub id: usize,
    pub at: Point,
    /// The padding box of the nearest positioned span around it.
    pub positioned_span: Option<Rect>,
}

impl Paragraph {
    /// `clamp` is the style of the box whose `line-clamp` applies.
    /// `None` when the content makes no line, as white space between blocks does not.
    pub fn new(
        content: Vec<Inline>,
        style: &Arc<Style>,
        clamp: Option<&Style>,
        inputs: &Inputs,
    ) -> Option<Self> {
        let collected = collect::collect(content, style, inputs.fonts)?;
        let is_block = !matches!(
            style.display,
            Display::Flex | Display::InlineFlex | Display::Grid | Display::InlineGrid
        );
        let mut paragraph = Self {
            spans: collected.spans,
            line_clamp: clamp
                .and_then(|it| it.line_clamp)
                .map(|lines| lines as usize),
            clamps_anywhere: clamp.is_some_and(|it| it.clamps_anywhere),
            cuts_long_lines: is_block && style.ellipsis && style.overflow[0] != Overflow::Visible,
            has_struts: inputs.cascade.has_doctype(),
            ..Self::default()
        };
        paragraph.shape(&collected.text, &collected.segments, inputs);
        paragraph.find_opportunities(&collected.text);
        Some(Self {
            text: collected.text,
            ..paragraph
        })
    }

    /// Makes this the last paragraph to show under a clamp that it shares with others.
    pub fn cut_after(&mut self, lines: usize) {
        (self.line_clamp, self.is_followed) = (Some(lines), true);
    }

    /// The unit and the box of each inline block or image.
    pub fn atomics(&self) -> Vec<(usize, usize)> {
        let atomic = |(index, unit): (usize, &Unit)| {
            if let Kind::Atomic(id) = unit.kind {
                Some((index, id))
            } else {
                None
            }
        };
        if self.spans.len() == 1 {
            Vec::new()
        } else {
            self.units.iter().enumerate().filter_map(atomic).collect()
        }
    }

    /// Records the margin box of an inline block or image: its width, and its reach above and below its baseline.
    pub fn size_atomic(&mut self, unit: usize, width: f32, extent: [f32; 2]) {
        self.units[unit].width = width;
        self.spans[self.units[unit].span].extent = extent;
    }

    /// Whether it holds only the marker of a list item whose content is a block. It then takes no room.
    pub fn is_marker_only(&self) -> bool {
        self.units.iter().all(|unit| self.spans[unit.span].hangs)
    }

    /// A span and those around it, innermost first, without the block's own.
    pub fn lineage(&self, span: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(span), |&span| Some(self.spans[span].parent))
            .take_while(|&span| span != 0)
    }

    fn style(&self) -> &Style {
        &self.spans[0].style
    }

    /// The innermost span that goes on across the point just before `unit`.
    fn span_before(&self, unit: &Unit) -> usize {
        if matches!(unit.kind, Kind::Open | Kind::Atomic(_)) {
            self.spans[unit.span].parent
        } else {
            unit.span
        }
    }

    /// The room that `box-decoration-break: clone` takes where `span` is broken: at a line's start, or its end.
    fn cloned_edges(&self, span: usize, at_start: bool) -> f32 {
        let side = if at_start == self.style().text.rtl {
            RIGHT
        } else {
            LEFT
        };
        let cloned = self
            .lineage(span)
            .map(|span| &self.spans[span])
            .filter(|it| it.style.clones_decorations && !it.is_atomic);
        cloned.flat_map(|span| span.edge(side)).sum()
    }
}

/// How far a line of `height` reaches above and below the baseline of `font`. Chromium rounds the top down.
fn leaded(font: &Font, height: Option<f32>) -> [f32; 2] {
    let metrics = font.metrics;
    let height = height.map_or(metrics.line_spacing(), |height| {
        (height * 64.0 + 0.01).floor() / 64.0
    });
    let above = metrics.ascent + ((height - metrics.ascent - metrics.descent) / 2.0).floor();
    [above, height - above]
}
