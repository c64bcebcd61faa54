//! Presents a paragraph to taffy as a leaf, and lays out the boxes that stand among its words.
//!
//! Inline layout knows such a box only by its size. So each is laid out here first, the paragraph
//! is told how large it is, and the finished lines say where it goes.

use std::mem;

use taffy::{
    AvailableSpace, AxisStaticEdge, AxisStaticPosition, ContainingBlockClaims, LayoutInput,
    LayoutOutput, OofCandidate, OofCandidates, OofPositioningArea, RunMode, Size,
};

use super::{Engine, standalone_input};
use crate::geometry::{Axis, BOTTOM, LEFT, Point, RIGHT, Rect, TOP};
use crate::layout::inline::{Anchor, AtomicInline, Detail, Extent, IntrinsicSize, Paragraph};
use crate::layout::{BoxId, Content};
use crate::style::{Display, Overflow};

/// An atomic inline that has its size, but not yet its place on a line.
struct SizedAtomic {
    id: BoxId,
    /// The absolutely positioned boxes inside it whose containing block is further out.
    escaped: OofCandidates,
}

impl Engine<'_> {
    /// Measures or lays out a paragraph whose width is known.
    pub(super) fn compute_paragraph(&mut self, id: BoxId, input: LayoutInput) -> LayoutOutput {
        self.with_paragraph(id, |engine, paragraph| {
            engine.compute_lines(id, paragraph, input)
        })
    }

    /// A paragraph's min-content or max-content width, with its atomic inlines at theirs.
    pub(super) fn paragraph_width(
        &mut self,
        id: BoxId,
        size: IntrinsicSize,
        parent_height: Option<f32>,
    ) -> f32 {
        self.with_paragraph(id, |engine, paragraph| {
            for atomic in paragraph.atomics() {
                let width = engine.width_contribution(atomic.id, parent_height, size, None);
                paragraph.size_atomic(atomic, width, Extent::ZERO);
            }
            paragraph.intrinsic_width(size)
        })
    }

    /// Takes a paragraph out of the tree for `work`, since laying out its boxes borrows the tree.
    fn with_paragraph<T>(
        &mut self,
        id: BoxId,
        work: impl FnOnce(&mut Self, &mut Paragraph) -> T,
    ) -> T {
        let content = mem::replace(&mut self.tree.boxes[id].content, Content::Boxes);
        let Content::Text(mut paragraph) = content else {
            unreachable!("only text boxes are sent here")
        };
        let result = work(self, &mut paragraph);
        self.tree.boxes[id].content = Content::Text(paragraph);
        result
    }

    fn compute_lines(
        &mut self,
        id: BoxId,
        paragraph: &mut Paragraph,
        input: LayoutInput,
    ) -> LayoutOutput {
        let atomics = paragraph.atomics();
        let width = input.known_dimensions.width.unwrap_or(0.0);
        let mut sized_atomics = Vec::with_capacity(atomics.len());
        for &atomic in &atomics {
            let parent_height = input.parent_size.height;
            sized_atomics.push(self.lay_out_atomic(paragraph, atomic, width, parent_height));
        }
        let detail = match input.run_mode {
            RunMode::PerformLayout => Detail::Pieces,
            _ => Detail::Metrics,
        };
        let lines = paragraph.arrange(width, detail);
        let height = input.known_dimensions.height.unwrap_or(lines.height);
        let mut output = LayoutOutput::from_outer_size(Size { width, height });
        output.baselines.first = Some(lines.first_baseline).filter(|_| !paragraph.is_out_of_flow());
        output.margins_can_collapse_through = paragraph.takes_no_room();

        if detail == Detail::Pieces {
            for anchor in &lines.anchors {
                let mut escaped = self.place_at_anchor(id, anchor, &mut sized_atomics);
                output.oof_candidates.append(&mut escaped);
            }
            paragraph.lines = lines;
        }
        output
    }

    /// Lays out an inline block or image, and tells the paragraph how large it is.
    fn lay_out_atomic(
        &mut self,
        paragraph: &mut Paragraph,
        atomic: AtomicInline,
        line_width: f32,
        parent_height: Option<f32>,
    ) -> SizedAtomic {
        let id = atomic.id;
        let parent_size = Size {
            width: Some(line_width),
            height: parent_height,
        };
        let margin = self.sizing(id, parent_size).margin;
        let available = AvailableSpace::Definite(line_width - margin[LEFT] - margin[RIGHT]);
        let output = self.compute(id, standalone_input(parent_size, available), None);

        let outer_width = margin[LEFT] + output.size.width + margin[RIGHT];
        let outer_height = margin[TOP] + output.size.height + margin[BOTTOM];
        // A box with no baseline stands on its bottom margin edge (CSS 2.1, section 10.8.1).
        let above = match self.atomic_baseline(id) {
            Some(baseline) => margin[TOP] + baseline,
            None => outer_height,
        };
        let below = outer_height - above;
        paragraph.size_atomic(atomic, outer_width, Extent { above, below });

        self.record_layout(id, parent_size, output.size);
        SizedAtomic {
            id,
            escaped: output.oof_candidates,
        }
    }

    /// Puts a box where its line wants it, and returns the absolutely positioned boxes that are
    /// left for a containing block outside the paragraph to place.
    fn place_at_anchor(
        &mut self,
        paragraph: BoxId,
        anchor: &Anchor,
        atomics: &mut [SizedAtomic],
    ) -> OofCandidates {
        let mut candidates = OofCandidates::new();
        if let Some(atomic) = atomics.iter_mut().find(|atomic| atomic.id == anchor.id) {
            let layout = &mut self.states[anchor.id].layout;
            layout.location = taffy::Point {
                x: anchor.at.x + layout.margin.left,
                y: anchor.at.y + layout.margin.top,
            };
            // Their static positions were relative to the atomic inline, which had no place yet.
            candidates = atomic.escaped.take();
            candidates.translate(layout.location);
        } else {
            candidates.push(OofCandidate {
                node: anchor.id.into(),
                order: 0,
                position: self.states[anchor.id].style.position,
                static_position: self.static_position(paragraph, anchor.at),
            });
        }
        match anchor.containing_block {
            Some(area) => self.place_in_span(paragraph, &candidates, area),
            None => candidates,
        }
    }

    /// The static position of a box whose top corner, on the side where lines start, is `at`.
    fn static_position(&self, paragraph: BoxId, at: Point) -> taffy::Point<AxisStaticPosition> {
        let side = if self.tree.boxes[paragraph].style.text.rtl {
            AxisStaticEdge::End
        } else {
            AxisStaticEdge::Start
        };
        taffy::Point {
            x: AxisStaticPosition::from_edge(at.x, side),
            y: AxisStaticPosition::from_edge(at.y, AxisStaticEdge::Start),
        }
    }

    /// Places absolutely positioned boxes against the `area` of a positioned span, and returns the
    /// fixed ones. taffy has no node for a span, so the paragraph stands in as their container.
    fn place_in_span(
        &mut self,
        paragraph: BoxId,
        candidates: &OofCandidates,
        area: Rect,
    ) -> OofCandidates {
        let area = OofPositioningArea {
            size: Size {
                width: area.width,
                height: area.height,
            },
            offset: taffy::Point {
                x: area.x,
                y: area.y,
            },
        };
        let claims = ContainingBlockClaims {
            absolute: true,
            fixed: false,
        };
        self.place_absolutes(paragraph, candidates, area, claims)
    }

    /// The baseline that an atomic inline is aligned by, from the top of its border box.
    fn atomic_baseline(&self, id: BoxId) -> Option<f32> {
        let style = &self.tree.boxes[id].style;
        let is_scrollable = style.overflow[Axis::Vertical] == Overflow::Hidden;
        if style.display == Display::InlineBlock && is_scrollable {
            return None;
        }
        self.baseline(id)
    }

    /// The last baseline in a block, or the first in a flex or grid container.
    fn baseline(&self, id: BoxId) -> Option<f32> {
        if let Some(paragraph) = self.tree.boxes[id].paragraph() {
            return Some(paragraph.lines.last_baseline).filter(|_| !paragraph.is_out_of_flow());
        }
        let state = &self.states[id];
        if let taffy::Display::Flex | taffy::Display::Grid = state.style.display {
            return state.first_baseline;
        }
        self.tree.in_flow_children(id).rev().find_map(|child| {
            let baseline = self.baseline(child)?;
            Some(self.states[child].layout.location.y + baseline)
        })
    }
}
