//! Places each line's units: cut, reordered and aligned across the line, and set on their baselines.

use std::ops::Range;

use unicode_bidi::{BidiInfo, Level};

use super::breaking::TOLERANCE;
use super::shaping::EMOJI_ADVANCE;
use super::{Anchor, Kind, Lines, Opportunity, Paragraph, Part, Piece, Space, Unit, leaded};
use crate::render::display::PlacedGlyph;
use crate::render::geometry::{BOTTOM, LEFT, Point, RIGHT, Rect, TOP, point};
use crate::render::style::{Align, Positioning, VerticalAlign};

/// A unit on a line.
struct Slot<'a> {
    unit: &'a Unit,
    x: f32,
    width: f32,
}

/// The top and bottom of a line, and where on it each span's baseline starts.
struct Band {
    top: f32,
    bottom: f32,
    origins: Vec<Point>,
}

impl Paragraph {
    /// Lays the paragraph out at a width. Without `paint`, only its measurements are filled in.
    pub fn arrange(&self, room: f32, paint: bool) -> Lines {
        let broken = self.break_lines(room);
        let count = broken.len().min(self.line_clamp.unwrap_or(usize::MAX));
        let is_cut = count < broken.len() || self.is_followed;
        let mut lines = Lines {
            count,
            is_cramped: is_cut,
            ..Lines::default()
        };
        for (number, line) in broken[..count].iter().enumerate() {
            let band = self.band(line, lines.height, room);
            if paint {
                let slots = self.slots(line, room, number + 1 == count && is_cut, &mut lines);
                self.paint_line(&slots, &band, room, &mut lines);
            }
            (lines.height, lines.last_baseline) = (band.bottom, band.origins[0].y);
            if number == 0 {
                lines.first_baseline = lines.last_baseline;
            }
        }
        if self.is_marker_only() {
            lines.height = 0.0;
        }
        self.join_boxes(&mut lines);
        lines
    }

    /// Aligns the spans on a line (CSS 2.1, section 10.8).
    fn band(&self, line: &Range<usize>, top: f32, room: f32) -> Band {
        // Each span hangs from the line's baseline, or from a span that is aligned to its top or bottom.
        let mut hung: Vec<(usize, f32)> = vec![(0, 0.0)];
        for (index, span) in self.spans.iter().enumerate().skip(1) {
            let ((root, base), parent, [above, below]) = (
                hung[span.parent],
                &self.spans[span.parent].font,
                span.extent,
            );
            hung.push(match &span.style.vertical_align {
                VerticalAlign::Top | VerticalAlign::Bottom => (index, 0.0),
                VerticalAlign::Baseline => (root, base),
                VerticalAlign::Sub => (root, base + parent.size / 5.0 + 1.0),
                VerticalAlign::Super => (root, base - parent.size / 3.0 - 1.0),
                VerticalAlign::Middle => {
                    (root, base + (above - below - parent.metrics.x_height) / 2.0)
                }
                VerticalAlign::TextTop => (root, base + above - parent.metrics.ascent),
                VerticalAlign::TextBottom => (root, base + parent.metrics.descent - below),
                VerticalAlign::Raise(by) => (
                    root,
                    base - by.of(leaded(&span.font, span.style.text.line_height())
                        .iter()
                        .sum()),
                ),
            });
        }
        let mut reach = vec![[f32::MIN; 2]; self.spans.len()];
        let mut include = |span: usize, [above, below]: [f32; 2]| {
            let (root, drop) = hung[span];
            reach[root] = [
                reach[root][0].max(above - drop),
                reach[root][1].max(below + drop),
            ];
        };
        let units = &self.units[line.start..self.trimmed_end(line)];
        let counts = |span: usize| {
            self.has_struts
                || units.is_empty()
                || units
                    .iter()
                    .any(|unit| unit.span == span && unit.is_content())
        };
        include(
            0,
            if counts(0) {
                self.spans[0].extent
            } else {
                [0.0; 2]
            },
        );
        let font = |unit: &Unit| {
            if let Kind::Cluster { font, .. } = unit.kind {
                Some(font)
            } else {
                None
            }
        };
        for run in self.units[line.clone()].chunk_by(|a, b| a.span == b.span && font(a) == font(b))
        {
            let span = run[0].span;
            self.lineage(span)
                .filter(|&span| counts(span))
                .for_each(|span| include(span, self.spans[span].extent));
            if let Some(font) = font(&run[0])
                .filter(|_| self.spans[span].style.text.line_height().is_none() && counts(span))
            {
                include(span, leaded(&self.fonts[font], None));
            }
        }
        let [mut above, mut below] = reach[0];
        for (span, [up, down]) in self
            .spans
            .iter()
            .zip(&reach)
            .skip(1)
            .filter(|(_, reach)| reach[0] > f32::MIN)
        {
            match span.style.vertical_align {
                VerticalAlign::Top => below = below.max(up + down - above),
                _ => above = above.max(up + down - below),
            }
        }
        let bottom = top + above + below;
        let origin = |(index, &(root, drop)): (usize, &(usize, f32))| {
            let baseline = match self.spans[root].style.vertical_align {
                _ if root == 0 => top + above,
                VerticalAlign::Top => top + reach[root][0],
                _ => bottom - reach[root][1],
            };
            self.lineage(index)
                .fold(point(0.0, baseline + drop), |origin, span| {
                    origin + self.relative_offset(span, room)
                })
        };
        Band {
            top,
            bottom,
            origins: hung.iter().enumerate().map(origin).collect(),
        }
    }

    fn relative_offset(&self, span: usize, room: f32) -> Point {
        let style = &self.spans[span].style;
        let inset =
            |side: usize, whole: f32| style.inset[side].as_ref().map(|inset| inset.of(whole));
        let along = |near, far, whole| {
            inset(near, whole)
                .or(inset(far, whole).map(|by| -by))
                .unwrap_or(0.0)
        };
        if style.position == Positioning::Relative {
            point(along(LEFT, RIGHT, room), along(TOP, BOTTOM, 0.0))
        } else {
            Point::default()
        }
    }

    /// A line's units from left to right, with their places.
    fn slots(
        &self,
        line: &Range<usize>,
        room: f32,
        clamped: bool,
        lines: &mut Lines,
    ) -> Vec<Slot<'_>> {
        let style = &self.style().text;
        let (end, next) = (self.trimmed_end(line), self.units.get(line.end));
        let opening = self.indent(line.start, room)
            + self.cloned_edges(self.span_before(&self.units[line.start]), true);
        let closing = next.map_or(0.0, |next| self.cloned_edges(self.span_before(next), false));
        let hyphen = self
            .hyphen
            .as_ref()
            .filter(|_| next.is_some_and(|next| next.opportunity == Opportunity::Hyphen));
        let trailing = self.units[end..line.end]
            .iter()
            .filter(|unit| !unit.is_content());
        let mut slots: Vec<Slot> = Vec::with_capacity(line.len() + 1);
        let mut width = opening;
        for unit in self.units[line.start..end]
            .iter()
            .chain(hyphen)
            .chain(trailing)
        {
            slots.push(Slot {
                unit,
                x: 0.0,
                width: self.advance(unit, width),
            });
            width += slots[slots.len() - 1].width;
        }
        let overflows = width > room + 2.0 * TOLERANCE;
        width += closing;
        lines.is_cramped |= overflows
            || next.is_some_and(|next| matches!(next.opportunity, Opportunity::Emergency { .. }));

        let mut slack = (room - width).max(0.0);
        let is_gap = |slot: &&mut Slot| slot.unit.space != Space::No;
        let gaps = slots.iter_mut().filter(is_gap).count();
        let last = style
            .align_last
            .unwrap_or(if style.align == Align::Justify {
                Align::Start
            } else {
                style.align
            });
        let lead = match (
            if self.is_last(line) {
                last
            } else {
                style.align
            },
            style.rtl,
        ) {
            (Align::Justify, _) if gaps > 0 => {
                slots
                    .iter_mut()
                    .filter(is_gap)
                    .for_each(|slot| slot.width += slack / gaps as f32);
                (width, slack) = (width + slack, 0.0);
                0.0
            }
            (Align::Center, _) => 0.5,
            (Align::End, _) | (Align::Right, false) | (Align::Left, true) => 1.0,
            _ => 0.0,
        } * slack;

        if slots.iter().any(|slot| slot.unit.level > 0) {
            let levels: Vec<Level> = slots
                .iter()
                .map(|slot| Level::new(slot.unit.level).unwrap_or(Level::ltr()))
                .collect();
            slots = BidiInfo::reorder_visual(&levels)
                .into_iter()
                .map(|index| Slot { ..slots[index] })
                .collect();
        }
        // From here on, work from the line's start towards its end, whichever way that is.
        if style.rtl {
            slots.reverse();
        }
        if let Some(ellipsis) = self
            .ellipsis
            .as_ref()
            .filter(|_| clamped || self.cuts_long_lines && overflows)
        {
            let mut content = slots.iter().filter(|slot| slot.unit.is_content()).count();
            // `line-clamp` drops whole words where it can; the older properties cut anywhere.
            let mut splits_word = false;
            let by_word = |slots: &[Slot]| {
                clamped
                    && !self.clamps_anywhere
                    && slots.iter().skip(1).any(|slot| slot.unit.may_wrap())
            };
            // Chromium cuts as if the line were not aligned, so there the ellipsis may hang past the end.
            let lead = if self.clamps_anywhere { 0.0 } else { lead };
            while content > 1 && (lead + width + ellipsis.width > room + TOLERANCE || splits_word) {
                let keeps_words = by_word(&slots);
                let Some(cut) = slots.pop() else { break };
                let ends_in_space = slots
                    .last()
                    .is_some_and(|slot| slot.unit.space != Space::No);
                splits_word = keeps_words && !cut.unit.may_wrap() && cut.unit.space == Space::No
                    || ends_in_space && clamped && !self.clamps_anywhere;
                (width, content) = (
                    width - cut.width,
                    content - usize::from(cut.unit.is_content()),
                );
            }
            lines.is_cut = true;
            slots.push(Slot {
                unit: ellipsis,
                x: 0.0,
                width: ellipsis.width,
            });
        }
        let mut along = lead + opening;
        for slot in &mut slots {
            slot.x = if style.rtl {
                room - along - slot.width
            } else {
                along
            };
            along += slot.width;
        }
        if style.rtl {
            slots.reverse();
        }
        if let ([first, .., last], false) = (
            &slots[..],
            self.units[line.clone()].iter().skip(1).any(Unit::may_wrap),
        ) {
            lines
                .lone_words
                .push((slots.len(), [first.x, last.x + last.width]));
        }
        slots
    }

    fn paint_line(&self, slots: &[Slot], band: &Band, room: f32, lines: &mut Lines) {
        let mut open: Vec<usize> = Vec::new();
        let mut text: Option<(usize, usize)> = None;
        for (index, Slot { unit, x, width }) in slots.iter().enumerate() {
            let (span, start) = (
                &self.spans[unit.span],
                band.origins[unit.span] + point(*x, 0.0),
            );
            if open.last().copied().unwrap_or(0) != unit.span {
                let mut lineage: Vec<usize> = self.lineage(unit.span).collect();
                lineage.reverse();
                for &span in lineage
                    .iter()
                    .filter(|span| !open.contains(span) && !self.spans[**span].is_atomic)
                {
                    lines.pieces.push(Piece {
                        span,
                        part: self.span_box(span, &slots[index..], band.origins[span]),
                    });
                }
                open = lineage;
            }
            let mut push = |part| {
                lines.pieces.push(Piece {
                    span: unit.span,
                    part,
                })
            };
            let continued = text.take();
            match &unit.kind {
                Kind::Cluster { font, glyphs } => {
                    if continued != Some((unit.span, *font)) {
                        let is_decorated =
                            |&span: &usize| !self.spans[span].style.text.decorations.is_empty();
                        let decorator = self
                            .lineage(unit.span)
                            .chain([0])
                            .take_while(is_decorated)
                            .last();
                        let underline_drop =
                            decorator.map_or(0.0, |span| band.origins[span].y - start.y);
                        push(Part::Text {
                            font: self.fonts[*font].clone(),
                            glyphs: Vec::new(),
                            start,
                            underline_drop,
                            width: 0.0,
                        });
                    }
                    if let Some(Piece {
                        part:
                            Part::Text {
                                glyphs: run,
                                width: total,
                                ..
                            },
                        ..
                    }) = lines.pieces.last_mut()
                    {
                        run.extend(self.glyphs[glyphs.clone()].iter().map(|glyph| PlacedGlyph {
                            at: glyph.at + start,
                            ..*glyph
                        }));
                        *total += width;
                    }
                    text = Some((unit.span, *font));
                }
                Kind::Emoji(pictures) => {
                    let (side, step) = (span.font.size, span.font.size * EMOJI_ADVANCE);
                    let first = Rect::new(
                        (step - side) / 2.0,
                        -(span.font.metrics.cap_height + side) / 2.0,
                        side,
                        side,
                    )
                    .moved(start);
                    for (place, picture) in pictures.iter().enumerate() {
                        push(Part::Emoji(
                            picture.clone(),
                            first.moved(point(place as f32 * step, 0.0)),
                        ));
                    }
                }
                Kind::Bullet => {
                    let ascent = span.font.metrics.ascent;
                    let two_thirds = (ascent * 2.0 / 3.0).floor();
                    let (side, gap) = (((two_thirds + 1.0) / 2.0).floor(), f32::from(span.hangs));
                    let left = if self.style().text.rtl {
                        width - gap - side
                    } else {
                        gap
                    };
                    push(Part::Bullet(
                        Rect::new(
                            left,
                            (1.5 * (ascent - two_thirds)).floor() - ascent,
                            side,
                            side,
                        )
                        .moved(start),
                    ));
                }
                &Kind::Atomic(id) => {
                    push(Part::Frame(id));
                    lines.anchors.push(Anchor {
                        id,
                        at: start + point(0.0, -span.extent[0]),
                        positioned_span: None,
                    });
                }
                &Kind::OutOfFlow { id, on_a_line } => {
                    push(Part::Frame(id));
                    // A block would have started a line of its own.
                    let after_content = slots
                        .iter()
                        .any(|slot| slot.unit.is_content() && slot.unit.at < unit.at);
                    let line_start = if self.style().text.rtl { room } else { 0.0 };
                    let at = if on_a_line {
                        point(*x, band.top)
                    } else {
                        point(
                            line_start,
                            if after_content { band.bottom } else { band.top },
                        )
                    };
                    lines.anchors.push(Anchor {
                        id,
                        at,
                        positioned_span: None,
                    });
                }
                Kind::Tab | Kind::Break | Kind::Open | Kind::Close => {}
            }
        }
    }

    /// The border box of `span`, which starts with the first of `slots`.
    fn span_box(&self, id: usize, slots: &[Slot], origin: Point) -> Part {
        let span = &self.spans[id];
        let inside = slots
            .iter()
            .take_while(|slot| self.lineage(slot.unit.span).any(|it| it == id))
            .count();
        let (first, last) = (&slots[0], &slots[inside - 1]);
        let outset = |slot: &Slot, side: usize, is_left: bool| match slot.unit.kind {
            Kind::Open | Kind::Close
                if slot.unit.span == id
                    && (matches!(slot.unit.kind, Kind::Open)
                        == slot.unit.level.is_multiple_of(2))
                        == is_left =>
            {
                -span.edge(side)[0]
            }
            _ => span.edge(side)[1] * f32::from(span.style.clones_decorations),
        };
        let padded = |side: usize| span.style.border[side].width + span.style.padding[side].of(0.0);
        let (left, right) = (
            first.x - outset(first, LEFT, true),
            last.x + last.width + outset(last, RIGHT, false),
        );
        let metrics = span.font.metrics;
        let rect = Rect::between(
            left,
            -metrics.ascent - padded(TOP),
            right,
            metrics.descent + padded(BOTTOM),
        )
        .moved(origin);
        Part::Box { rect, whole: rect }
    }

    /// Works out what needs all of a span's boxes: the unbroken box that each is a slice of, and containing blocks.
    fn join_boxes(&self, lines: &mut Lines) {
        for (id, span) in self
            .spans
            .iter()
            .enumerate()
            .skip(1)
            .filter(|(_, span)| !span.is_atomic)
        {
            let own = lines.pieces.iter_mut().filter(|piece| piece.span == id);
            let mut boxes: Vec<(Rect, &mut Rect)> = own
                .filter_map(|piece| {
                    if let Part::Box { rect, whole } = &mut piece.part {
                        Some((*rect, whole))
                    } else {
                        None
                    }
                })
                .collect();
            if span.style.text.rtl {
                boxes.reverse();
            }
            let (total, mut before) = (boxes.iter().map(|(rect, _)| rect.width).sum(), 0.0);
            for (rect, whole) in boxes.iter_mut().filter(|_| !span.style.clones_decorations) {
                **whole = Rect {
                    x: rect.x - before,
                    width: total,
                    ..*rect
                };
                before += rect.width;
            }
            let (Some(&(first, _)), Some(&(last, _)), true) =
                (boxes.first(), boxes.last(), span.style.contains_absolutes())
            else {
                continue;
            };
            let area = Rect::between(
                first.x,
                first.y.min(last.y),
                last.right(),
                first.bottom().max(last.bottom()),
            );
            // Inner spans come later, so the nearest one is the last to claim a box.
            for piece in lines
                .pieces
                .iter()
                .filter(|piece| self.lineage(piece.span).any(|it| it == id))
            {
                let claimed = lines
                    .anchors
                    .iter_mut()
                    .find(|anchor| matches!(piece.part, Part::Frame(frame) if frame == anchor.id));
                claimed.into_iter().for_each(|anchor| {
                    anchor.positioned_span = Some(area.inset(span.style.border_widths()))
                });
            }
        }
    }
}
