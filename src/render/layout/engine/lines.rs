//! Presents a paragraph to taffy as a leaf, and lays out the boxes that stand among its words.

use taffy::{
    AvailableSpace, AxisStaticEdge, AxisStaticPosition, ContainingBlockClaims, Layout, LayoutInput,
    LayoutOutput, Line, OofCandidate, OofCandidates, OofPositioningArea, RequestedAxis, RunMode,
    Size, SizingMode,
};

use super::Engine;
use crate::render::geometry::{BOTTOM, LEFT, Point, RIGHT, Sides, TOP};
use crate::render::layout::Content;
use crate::render::layout::inline::{AtomicInline, Detail, Extent, IntrinsicSize, Paragraph};
use crate::render::layout::taffy_style::{rect, size};
use crate::render::style::{Display, Overflow};

impl Engine<'_> {
    pub(super) fn paragraph(&mut self, id: usize, input: LayoutInput) -> LayoutOutput {
        let Content::Text(mut paragraph) =
            std::mem::replace(&mut self.boxes[id].content, Content::Boxes)
        else {
            unreachable!("only text boxes are sent here")
        };
        let output = self.lines(id, &mut paragraph, input);
        match (input.run_mode, self.states[id].settled) {
            (RunMode::PerformLayout, _) => self.states[id].settled = Some(input),
            // Measuring moved the boxes inside, and taffy may never ask for the real layout again.
            (_, Some(settled)) if !self.boxes[id].children.is_empty() => {
                drop(self.lines(id, &mut paragraph, settled))
            }
            _ => {}
        }
        self.boxes[id].content = Content::Text(paragraph);
        output
    }

    fn lines(&mut self, id: usize, paragraph: &mut Paragraph, input: LayoutInput) -> LayoutOutput {
        let atomics = paragraph.atomics();
        let width = input.known_dimensions.width.unwrap_or_else(|| {
            let mut intrinsic = |space: AvailableSpace| {
                for &unit in &atomics {
                    let child = unit.id;
                    let margin = self.margins(child, 0.0);
                    let width = self.width(
                        child,
                        Size {
                            width: None,
                            ..input.parent_size
                        },
                        space,
                    );
                    paragraph.size_atomic(unit, width + margin[LEFT] + margin[RIGHT], Extent::ZERO);
                }
                paragraph.intrinsic_width(match space {
                    AvailableSpace::MinContent => IntrinsicSize::MinContent,
                    _ => IntrinsicSize::MaxContent,
                })
            };
            shrink_to_fit(input.available_space.width, &mut intrinsic)
        });
        let known_height = input.known_dimensions.height;
        if input.run_mode == RunMode::ComputeSize
            && (input.axis == RequestedAxis::Horizontal || known_height.is_some())
        {
            return LayoutOutput::from_outer_size(Size {
                width,
                height: known_height.unwrap_or(0.0),
            });
        }

        let room = Size {
            width: Some(width),
            height: input.parent_size.height,
        };
        let mut inner: Vec<OofCandidates> = atomics
            .iter()
            .map(|&unit| self.atomic(paragraph, unit, unit.id, room))
            .collect();
        let detail = match input.run_mode {
            RunMode::PerformLayout => Detail::Pieces,
            _ => Detail::Metrics,
        };
        let lines = paragraph.arrange(width, detail);
        let mut output = LayoutOutput::from_outer_size(Size {
            width,
            height: known_height.unwrap_or(lines.height),
        });
        output.baselines.first = Some(lines.first_baseline);
        output.margins_can_collapse_through = paragraph.is_marker_only();
        if input.run_mode != RunMode::PerformLayout {
            return output;
        }

        for anchor in &lines.anchors {
            let (child, Point { x, y }) = (anchor.id, anchor.at);
            let mut candidates = OofCandidates::new();
            if let Some(index) = atomics.iter().position(|atomic| atomic.id == child) {
                let layout = &mut self.states[child].layout;
                layout.location = taffy::Point {
                    x: x + layout.margin.left,
                    y: y + layout.margin.top,
                };
                candidates = inner[index].take();
                candidates.translate(layout.location);
            } else {
                let side = if self.boxes[id].style.text.rtl {
                    AxisStaticEdge::End
                } else {
                    AxisStaticEdge::Start
                };
                let (x, y) = (
                    AxisStaticPosition::from_edge(x, side),
                    AxisStaticPosition::from_edge(y, AxisStaticEdge::Start),
                );
                let position = self.states[child].style.position;
                candidates.push(OofCandidate {
                    node: child.into(),
                    order: 0,
                    position,
                    static_position: taffy::Point { x, y },
                });
            }
            if let Some(span) = anchor.containing_block {
                let area = OofPositioningArea {
                    size: size([span.width, span.height]),
                    offset: taffy::Point {
                        x: span.x,
                        y: span.y,
                    },
                };
                let (direction, claims) = (
                    self.states[id].style.direction,
                    ContainingBlockClaims {
                        absolute: true,
                        fixed: false,
                    },
                );
                let placed = taffy::compute_oof_layout_for_area(
                    self,
                    id.into(),
                    candidates.as_slice(),
                    area,
                    direction,
                    claims,
                );
                taffy::LayoutContainingBlock::add_hoisted_children(
                    self,
                    id.into(),
                    &placed.hoisted,
                );
                candidates = placed.unclaimed;
            }
            output.oof_candidates.append(&mut candidates);
        }
        paragraph.lines = lines;
        output
    }

    fn margins(&self, id: usize, whole: f32) -> Sides<f32> {
        self.boxes[id]
            .style
            .margin
            .each_ref()
            .map(|side| side.as_ref().map_or(0.0, |side| side.of(whole)))
    }

    fn width(&mut self, id: usize, room: Size<Option<f32>>, space: AvailableSpace) -> f32 {
        let input = LayoutInput {
            run_mode: RunMode::ComputeSize,
            axis: RequestedAxis::Horizontal,
            ..request(room, space)
        };
        self.compute(id.into(), input, None).size.width
    }

    /// Lays out an inline block or image, and gives the absolutely positioned boxes that escape it.
    fn atomic(
        &mut self,
        paragraph: &mut Paragraph,
        unit: AtomicInline,
        id: usize,
        room: Size<Option<f32>>,
    ) -> OofCandidates {
        let whole = room.width.unwrap_or(0.0);
        let margin = self.margins(id, whole);
        let space = AvailableSpace::Definite(whole - margin[LEFT] - margin[RIGHT]);
        let width = shrink_to_fit(space, &mut |space| self.width(id, room, space));
        let input = LayoutInput {
            known_dimensions: Size {
                width: Some(width),
                height: None,
            },
            ..request(room, space)
        };
        let output = self.compute(id.into(), input, None);
        let style = &self.boxes[id].style;
        let baseline = match style.display {
            Display::InlineBlock if style.overflow[1] == Overflow::Hidden => None,
            _ => self.last_baseline(id),
        };
        let height = margin[TOP] + output.size.height + margin[BOTTOM];
        let above = baseline.map_or(height, |baseline| margin[TOP] + baseline);
        paragraph.size_atomic(
            unit,
            margin[LEFT] + output.size.width + margin[RIGHT],
            Extent {
                above,
                below: height - above,
            },
        );
        let padding = rect(style.padding.each_ref().map(|side| side.of(whole)));
        self.states[id].layout = Layout {
            size: output.size,
            margin: rect(margin),
            padding,
            border: rect(style.border_widths()),
            ..Layout::new()
        };
        output.oof_candidates
    }

    fn last_baseline(&self, id: usize) -> Option<f32> {
        if let Content::Text(paragraph) = &self.boxes[id].content {
            return Some(paragraph.lines.last_baseline);
        }
        if matches!(
            self.states[id].style.display,
            taffy::Display::Flex | taffy::Display::Grid
        ) {
            return self.states[id].first_baseline;
        }
        let mut in_flow = self.boxes[id]
            .children
            .iter()
            .rev()
            .filter(|&&child| !self.boxes[child].style.is_out_of_flow());
        in_flow.find_map(|&child| {
            Some(self.states[child].layout.location.y + self.last_baseline(child)?)
        })
    }
}

pub(super) fn request(room: Size<Option<f32>>, space: AvailableSpace) -> LayoutInput {
    LayoutInput {
        run_mode: RunMode::PerformLayout,
        sizing_mode: SizingMode::InherentSize,
        axis: RequestedAxis::Both,
        known_dimensions: Size::NONE,
        known_dimensions_are_definite: Size {
            width: true,
            height: true,
        },
        parent_size: room,
        available_space: Size {
            width: space,
            height: AvailableSpace::MaxContent,
        },
        vertical_margins_are_collapsible: Line::FALSE,
    }
}

fn shrink_to_fit(space: AvailableSpace, intrinsic: &mut dyn FnMut(AvailableSpace) -> f32) -> f32 {
    let AvailableSpace::Definite(room) = space else {
        return intrinsic(space);
    };
    let widest = intrinsic(AvailableSpace::MaxContent);
    if widest <= room {
        widest
    } else {
        intrinsic(AvailableSpace::MinContent).max(room)
    }
}
