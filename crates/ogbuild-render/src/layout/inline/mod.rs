//! Inline layout: sets a paragraph's text, spans and inline boxes on lines.
//!
//! A paragraph is a flat list of [`Unit`]s in logical order: grapheme clusters, the edges of spans,
//! and inline boxes. A line is a range of that list. The nesting of the content is kept beside it,
//! in [`Span`]s that point to their parents.
//!
//! taffy tries a paragraph at several widths, so the work is in two halves. [`Paragraph::new`] does
//! all that is the same at any width:
//!
//! 1. `collect` joins the content into one string, and collapses its white space.
//! 2. `itemize` cuts that into units, and gives each cluster a direction, a script and a font.
//! 3. `shaping` gives the clusters glyphs and widths.
//! 4. `opportunities` marks the units that a line may start with, and `phrases` helps with that.
//!
//! [`Paragraph::arrange`] does the rest, for one width:
//!
//! 5. `breaking` fills each line in turn, and `balance` evens the lines out for `text-wrap`.
//! 6. `vertical` finds each line's height, and the baseline of each span on it.
//! 7. `horizontal` aligns each line, puts it in visual order and cuts it short for an ellipsis.
//! 8. `pieces` and `fragments` turn the placed units into the [`Lines`] that are painted.
//!
//! Nothing is shaped again once the lines are known. Instead a unit notes the kerning that it would
//! lose at the end of a line. Where CSS leaves a choice, this code makes Chromium's, so that a card
//! looks as it does in its author's browser.

mod balance;
mod breaking;
mod bullet;
mod collect;
mod fragments;
mod horizontal;
mod itemize;
mod lines;
mod opportunities;
mod phrases;
mod pieces;
mod punctuation;
mod shaping;
mod span;
mod text_transform;
mod unit;
mod vertical;

use std::borrow::Cow;
use std::iter;
use std::sync::Arc;

pub use self::breaking::IntrinsicSize;
pub use self::lines::{Anchor, Detail, Lines, LoneWord, Part, Piece};
use self::span::Span;
pub use self::span::{Extent, ROOT_SPAN, SpanId};
use self::unit::{Unit, UnitKind};
use super::{BoxId, Inputs, LAYOUT_UNIT, is_flex_or_grid};
use crate::display::PlacedGlyph;
use crate::font::Font;
use crate::geometry::Axis;
use crate::style::{Overflow, Style};

/// Shows as a hyphen only if a line ends at it.
const SOFT_HYPHEN: char = '\u{ad}';
/// Lets a line break, and shows nothing.
pub(super) const ZERO_WIDTH_SPACE: &str = "\u{200b}";

/// A part of the content that a paragraph is made from.
pub enum Inline<'a> {
    Text(Cow<'a, str>),
    /// The start of an inline element, which lasts until the matching `Close`.
    Open(Arc<Style>),
    Close,
    /// A `<br>`.
    Break,
    /// An atomic inline: an image or an inline block, which a line treats as one rectangle.
    Atomic {
        id: BoxId,
        style: Arc<Style>,
    },
    /// An absolutely positioned box. It takes no room, but by default it goes where it would have
    /// been in flow, which depends on whether it would have been inline-level.
    OutOfFlow {
        id: BoxId,
        is_inline_level: bool,
    },
    /// A list item's marker. With no text it is a bullet.
    Marker {
        style: Arc<Style>,
        text: Option<String>,
    },
}

impl Inline<'_> {
    /// The box that it stands for, if it is one.
    pub fn box_id(&self) -> Option<BoxId> {
        match self {
            Self::Atomic { id, .. } | Self::OutOfFlow { id, .. } => Some(*id),
            _ => None,
        }
    }
}

/// The inline content of a block, or the part of it between two child blocks.
#[derive(Default)]
pub struct Paragraph {
    /// The first stands for the block itself. Each comes after its parent.
    pub spans: Vec<Span>,
    /// All of its text, with white space collapsed and `text-transform` applied.
    pub text: String,
    /// The lines at the width that layout settled on.
    pub lines: Lines,
    /// Whether nothing comes before it in its block, so that `text-indent` applies.
    pub is_first_in_block: bool,

    units: Vec<Unit>,
    /// The fonts that its clusters use, by [`unit::FontId`].
    fonts: Vec<Arc<Font>>,
    /// The glyphs of all its clusters, each relative to its cluster's left end on the baseline.
    glyphs: Vec<PlacedGlyph>,
    /// The marks that may be added at the end of a line. Each is shaped only if it may be needed.
    ellipsis: Option<Unit>,
    hyphen: Option<Unit>,

    /// The most lines that `line-clamp` lets it show.
    max_lines: Option<usize>,
    /// Whether the clamp is `-webkit-line-clamp`, which may cut inside a word.
    is_legacy_clamp: bool,
    /// Whether the lines past the clamp overflow its box, for `overflow` to clip. Chromium draws
    /// `-webkit-line-clamp` so, and they show if the box has padding or room to spare.
    draws_clamped_lines: bool,
    /// Whether the clamp hides later paragraphs, so that even a whole last line gets an ellipsis.
    hides_later_paragraphs: bool,
    /// Whether `text-overflow: ellipsis` applies.
    truncates_long_lines: bool,
    /// Whether the document has no doctype, which changes the height of lines.
    is_quirks_mode: bool,
}

/// An image or inline block in a paragraph.
#[derive(Clone, Copy)]
pub struct AtomicInline {
    pub id: BoxId,
    unit: usize,
}

impl Paragraph {
    /// Shapes `content` for a block with `style`. `clamp` is the style of the box whose
    /// `line-clamp` applies.
    ///
    /// Returns `None` if the content makes no line, as the white space between two blocks does not.
    pub fn new(
        content: Vec<Inline>,
        style: &Arc<Style>,
        clamp: Option<&Style>,
        inputs: &Inputs,
    ) -> Option<Self> {
        let collected = collect::collect(content, style, inputs.fonts)?;
        let [overflow_x, _] = style.overflow;
        let mut paragraph = Self {
            spans: collected.spans,
            truncates_long_lines: style.ellipsis
                && overflow_x != Overflow::Visible
                && !is_flex_or_grid(style.display),
            is_quirks_mode: !inputs.cascade.has_doctype(),
            ..Self::default()
        };
        if let Some(clamp) = clamp {
            paragraph.max_lines = clamp.line_clamp.map(|count| count as usize);
            paragraph.is_legacy_clamp = clamp.clamps_anywhere;
            paragraph.draws_clamped_lines = clamp.clamps_anywhere
                && clamp.overflow[Axis::Vertical] != Overflow::Visible
                && clamp.min_font_size.is_none();
        }
        paragraph.make_units(&collected.text, &collected.segments, inputs);
        paragraph.text = collected.text;
        paragraph.mark_opportunities();
        Some(paragraph)
    }

    /// Makes this the last paragraph to show under a clamp that it shares with others.
    pub fn cut_after(&mut self, line_count: usize) {
        self.max_lines = Some(line_count);
        self.hides_later_paragraphs = true;
    }

    /// Its images and inline blocks, which must be sized before it is measured or arranged.
    pub fn atomics(&self) -> Vec<AtomicInline> {
        // Each has a span of its own, so plain text need not be searched.
        if self.spans.len() == 1 {
            return Vec::new();
        }
        let units = self.units.iter().enumerate();
        units
            .filter_map(|(index, unit)| match unit.kind {
                UnitKind::Atomic(id) => Some(AtomicInline { id, unit: index }),
                _ => None,
            })
            .collect()
    }

    /// Records the size of an atomic inline's margin box.
    pub fn size_atomic(&mut self, atomic: AtomicInline, width: f32, extent: Extent) {
        let unit = &mut self.units[atomic.unit];
        unit.width = width;
        self.spans[unit.span].extent = extent;
    }

    /// Whether it holds only absolutely positioned boxes.
    pub fn is_out_of_flow(&self) -> bool {
        let mut units = self.units.iter();
        units.all(|unit| matches!(unit.kind, UnitKind::OutOfFlow { .. }))
    }

    /// Whether it has no height. That is also so if it holds only the marker of a list item whose
    /// content is a block, so that the marker stands beside that block's first line.
    pub fn takes_no_room(&self) -> bool {
        let mut units = self.units.iter();
        self.is_out_of_flow() || units.all(|unit| self.spans[unit.span].is_outside_marker)
    }

    /// A span and those around it, from the inside out, without the root span.
    pub fn span_ancestors(&self, span: SpanId) -> impl Iterator<Item = SpanId> {
        iter::successors(Some(span), |&span| Some(self.spans[span].parent))
            .take_while(|&span| span != ROOT_SPAN)
    }

    /// Whether `span` is `outer` or is inside it. `outer` must not be the root span.
    pub fn is_within(&self, span: SpanId, outer: SpanId) -> bool {
        self.span_ancestors(span).any(|ancestor| ancestor == outer)
    }

    /// The innermost span that a line break just before `unit` would split.
    fn span_before(&self, unit: &Unit) -> SpanId {
        match unit.kind {
            UnitKind::Open | UnitKind::Atomic(_) => self.spans[unit.span].parent,
            _ => unit.span,
        }
    }

    /// The style of the block.
    fn style(&self) -> &Style {
        &self.spans[ROOT_SPAN].style
    }

    /// Whether lines run from right to left.
    fn is_rtl(&self) -> bool {
        self.style().text.rtl
    }
}
