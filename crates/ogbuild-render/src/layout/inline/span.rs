//! Spans: the inline boxes of a paragraph, and the room that they take around their text.

use std::sync::Arc;

use super::LAYOUT_UNIT;
use crate::font::Font;
use crate::geometry::{LEFT, RIGHT};
use crate::layout::{border_and_padding, margin_or_zero};
use crate::style::Style;

/// An index into a paragraph's spans.
pub type SpanId = usize;

/// The span that stands for the block itself: CSS's "root inline box". It is its own parent.
pub const ROOT_SPAN: SpanId = 0;

/// An inline box: an element such as `<b>`, whose content may be broken across lines.
pub struct Span {
    pub style: Arc<Style>,
    /// Its primary font, which sizes its box whichever fonts its text is drawn in.
    pub font: Arc<Font>,
    /// Whether it only carries the style of an inline block or image, which paints itself.
    pub is_atomic: bool,
    pub(super) parent: SpanId,
    /// Whether it is a list marker that hangs before the start of its line.
    pub(super) is_outside_marker: bool,
    /// What it adds to a line's height: its `line-height`, or an atomic inline's margin box.
    pub(super) extent: Extent,
}

impl Span {
    /// The margin on one side. Percentages count as zero, because a span's edges are sized before
    /// the paragraph's width is known.
    pub(super) fn margin(&self, side: usize) -> f32 {
        margin_or_zero(&self.style, side, 0.0)
    }

    pub(super) fn border_and_padding(&self, side: usize) -> f32 {
        border_and_padding(&self.style, side, 0.0)
    }

    /// All the room that it takes on one side of its content.
    pub(super) fn edge_width(&self, side: usize) -> f32 {
        self.margin(side) + self.border_and_padding(side)
    }

    /// Whether it has a margin, border or padding on its left or right.
    pub(super) fn has_edges(&self) -> bool {
        [LEFT, RIGHT]
            .into_iter()
            .any(|side| self.margin(side) != 0.0 || self.border_and_padding(side) != 0.0)
    }
}

/// How far something reaches above and below its baseline.
#[derive(Clone, Copy)]
pub struct Extent {
    pub above: f32,
    pub below: f32,
}

impl Extent {
    pub const ZERO: Self = Self {
        above: 0.0,
        below: 0.0,
    };

    /// The extent of text in `font`, with half of the leading on each side (CSS 2.1, section
    /// 10.8.1). A `line_height` of `None` is `normal`.
    pub(super) fn of_text(font: &Font, line_height: Option<f32>) -> Self {
        let metrics = font.metrics;
        let height = line_height.map_or(metrics.line_spacing(), floor_to_layout_unit);
        let leading = height - metrics.ascent - metrics.descent;
        // Chromium rounds the upper half down, which keeps the baseline on a whole pixel.
        let above = metrics.ascent + (leading / 2.0).floor();
        Self {
            above,
            below: height - above,
        }
    }

    pub(super) fn height(self) -> f32 {
        self.above + self.below
    }
}

fn floor_to_layout_unit(length: f32) -> f32 {
    // A product such as 1.2 × 40 may fall just short of the whole number that it stands for.
    const ROUNDING_ERROR: f32 = 0.01;
    (length / LAYOUT_UNIT + ROUNDING_ERROR).floor() * LAYOUT_UNIT
}
