//! Measures lines, and chooses where they end by putting as much on each as fits.
//!
//! A line is a range of units. It includes the spaces at its end, which do not count towards its
//! width, so that every unit is on exactly one line.

use std::ops::Range;

use super::unit::{Opportunity, Space};
use super::{LAYOUT_UNIT, Paragraph, ROOT_SPAN, Unit, UnitKind};
use crate::geometry::{LEFT, RIGHT};
use crate::style::TextAlign;

/// Chromium lets a line be this much too long, so that rounding never makes it wrap.
pub const TOLERANCE: f32 = LAYOUT_UNIT;

/// One of the two widths that a box may take from its content.
#[derive(Clone, Copy, PartialEq)]
pub enum IntrinsicSize {
    /// With a break at every opportunity.
    MinContent,
    /// With only the forced breaks.
    MaxContent,
}

impl Paragraph {
    pub fn intrinsic_width(&self, size: IntrinsicSize) -> f32 {
        // With no line, there is no indent either.
        if self.is_out_of_flow() {
            return 0.0;
        }
        let mut widest = 0f32;
        let mut start = 0;
        let breaks = (1..self.units.len()).filter(|&index| self.breaks_before(index, size));
        for end in breaks.chain([self.units.len()]) {
            let mut line = start..end;
            // At its narrowest, even the spaces that are kept before a forced break may hang.
            if size == IntrinsicSize::MinContent {
                let from_end = self.units[start..end].iter().rev();
                line.end -= from_end.take_while(|unit| unit.is_space()).count();
            }
            widest = widest.max(self.indent(start, 0.0) + self.line_width(line));
            start = end;
        }
        // It is rounded up, so that the text is sure to fit when it is laid out at this width.
        (widest / LAYOUT_UNIT).ceil() * LAYOUT_UNIT
    }

    /// Whether a line ends before the unit at `index`, when the paragraph is at an intrinsic size.
    fn breaks_before(&self, index: usize, size: IntrinsicSize) -> bool {
        let unit = &self.units[index];
        let is_optional_break = unit.may_wrap() || unit.opportunity == Opportunity::Anywhere;
        let is_forced_break = matches!(self.units[index - 1].kind, UnitKind::Break);
        is_forced_break || (is_optional_break && size == IntrinsicSize::MinContent)
    }

    /// The units of each line, in a paragraph of `width`. Under a clamp it stops one line after the
    /// last that is drawn, which is enough to tell that some text is hidden.
    pub(super) fn break_lines(&self, width: f32) -> Vec<Range<usize>> {
        let mut lines = Vec::new();
        let mut start = 0;
        while start < self.units.len() && lines.len() <= self.max_drawn_lines() {
            let end = self.fill_line(start, width - self.indent(start, width));
            lines.push(start..end);
            start = end;
        }
        // Text that is being cut keeps its full lines, so that as much of it shows as can.
        if self.max_lines.is_none_or(|most| lines.len() <= most) {
            self.apply_wrap_style(&mut lines, width);
        }
        lines
    }

    pub(super) fn max_drawn_lines(&self) -> usize {
        match self.max_lines {
            Some(most) if !self.draws_clamped_lines => most,
            _ => usize::MAX,
        }
    }

    /// Where the line that starts at `start` ends, when it has `available` pixels.
    pub(super) fn fill_line(&self, start: usize, available: f32) -> usize {
        let limit = available + TOLERANCE;
        let mut x = self.cloned_start_width(start);
        // The width that the line would have if it ended here, without its trailing spaces.
        let mut trimmed_width = 0.0;
        let mut overflows = false;
        // The latest opportunity of each kind. A word is split only if there is no other.
        let mut last_wrap = None;
        let mut last_split = None;

        for (index, unit) in self.units.iter().enumerate().skip(start) {
            // A line never ends before its first unit, so breaking always moves on.
            if index > start && unit.opportunity != Opportunity::None {
                // The line overflowed before it had any opportunity, so it ends at its first.
                if overflows {
                    return index;
                }
                // The text so far fits, but it may not with a hyphen after it or without kerning.
                let end_width = self.hyphen_width(index) - self.lost_kerning(&(start..index));
                let fits = trimmed_width + end_width <= limit;
                let is_first = last_wrap.is_none() && last_split.is_none();
                if fits || is_first {
                    if unit.may_wrap() {
                        last_wrap = Some(index);
                    } else {
                        last_split = Some(index);
                    }
                }
            }
            if let UnitKind::Break = unit.kind {
                return self.skip_closing_edges(index + 1);
            }

            let advance = self.advance(unit, x);
            x += advance;
            // A space never overflows, since it would be removed or would hang.
            if !unit.is_space() {
                if unit.is_content() {
                    trimmed_width = x;
                } else {
                    // The edge of a span takes room, but the spaces before it are still trailing.
                    trimmed_width += advance;
                }
                overflows |= trimmed_width > limit;
            }
            if overflows && let Some(end) = last_wrap.or(last_split) {
                return end;
            }
        }
        self.units.len()
    }

    /// The spans that close just after a forced break end on its line, or else `<b>a<br></b>`
    /// would make an empty second one.
    fn skip_closing_edges(&self, index: usize) -> usize {
        let following = self.units[index..].iter();
        let edges = following.take_while(|unit| matches!(unit.kind, UnitKind::Close));
        index + edges.count()
    }

    /// The width of a line, without its indent.
    ///
    /// As in Chromium, an edge that `box-decoration-break: clone` repeats counts at the start of
    /// the line but not at its end, where it may hang out of the paragraph.
    pub(super) fn line_width(&self, line: Range<usize>) -> f32 {
        let content_end = self.trimmed_end(&line);
        let mut x = self.cloned_start_width(line.start);
        for unit in &self.units[line.start..content_end] {
            x += self.advance(unit, x);
        }
        // In `<b>word </b>` the space goes, but the closing edge after it still takes room.
        let trailing = self.units[content_end..line.end].iter();
        let edges = trailing.filter(|unit| !unit.is_content());
        let edges_width: f32 = edges.map(|unit| unit.width).sum();
        x + edges_width + self.hyphen_width(line.end) - self.lost_kerning(&line)
    }

    /// The kerning between a line's last letter and what follows, which goes when the line wraps.
    ///
    /// Before a space Chromium saves itself the work, unless the place of the line's end shows.
    pub(super) fn lost_kerning(&self, line: &Range<usize>) -> f32 {
        let end = self.trimmed_end(line);
        let Some(last) = self.units[line.start..end].last() else {
            return 0.0;
        };
        let starts_at_left = match self.style().text.align {
            TextAlign::Start => !self.is_rtl(),
            TextAlign::End => self.is_rtl(),
            TextAlign::Left => true,
            TextAlign::Right | TextAlign::Center | TextAlign::Justify => false,
        };
        let is_before_space = self.units.get(end).is_some_and(Unit::is_space);
        if is_before_space && starts_at_left {
            0.0
        } else {
            last.kerning
        }
    }

    /// Where a line's content ends, without the spaces that are removed or hang. What follows may
    /// also hold the edges of spans.
    pub(super) fn trimmed_end(&self, line: &Range<usize>) -> usize {
        let last_kept = self.units[line.clone()]
            .iter()
            .rposition(|unit| match unit.space {
                None => unit.is_content(),
                Some(Space::Collapsible) => false,
                // Preserved spaces hang where a line wraps, but count before a forced break.
                Some(Space::Preserved) => self.has_forced_end(line),
            });
        match last_kept {
            Some(position) => line.start + position + 1,
            None => line.start,
        }
    }

    /// Whether a line ends at a forced break or ends the paragraph, rather than wraps.
    pub(super) fn has_forced_end(&self, line: &Range<usize>) -> bool {
        if line.end == self.units.len() {
            return true;
        }
        self.units[line.clone()]
            .iter()
            .rfind(|unit| !matches!(unit.kind, UnitKind::Close))
            .is_some_and(|unit| matches!(unit.kind, UnitKind::Break))
    }

    /// The `text-indent` of the line that starts at `start`, in a paragraph of `width`.
    pub(super) fn indent(&self, start: usize, width: f32) -> f32 {
        if start == 0 && self.is_first_in_block {
            self.style().text.indent.resolve(width)
        } else {
            0.0
        }
    }

    /// A unit's width when it starts `x` along its line. Only a tab's depends on that.
    pub(super) fn advance(&self, unit: &Unit, x: f32) -> f32 {
        let UnitKind::Tab = unit.kind else {
            return unit.width;
        };
        // Tab stops count the block's spaces, so that they line up whatever font a tab is in.
        let space_width = self.spans[ROOT_SPAN].font.metrics.space_width;
        let interval = space_width * self.spans[unit.span].style.text.tab_size;
        if interval > 0.0 {
            // A tab that starts on a stop, give or take rounding, goes on to the next.
            let next_stop = ((x + TOLERANCE) / interval + 1.0).floor() * interval;
            next_stop - x
        } else {
            0.0
        }
    }

    /// The hyphen that shows if a line ends just before the unit at `index`.
    pub(super) fn hyphen_before(&self, index: usize) -> Option<&Unit> {
        match self.units.get(index)?.opportunity {
            Opportunity::Hyphen => self.hyphen.as_ref(),
            _ => None,
        }
    }

    fn hyphen_width(&self, index: usize) -> f32 {
        self.hyphen_before(index).map_or(0.0, |hyphen| hyphen.width)
    }

    /// The room for repeated edges at the start of a line that starts at `index`.
    pub(super) fn cloned_start_width(&self, index: usize) -> f32 {
        self.cloned_edges_width(index, if self.is_rtl() { RIGHT } else { LEFT })
    }

    /// The room for repeated edges at the end of a line that ends just before `index`.
    pub(super) fn cloned_end_width(&self, index: usize) -> f32 {
        self.cloned_edges_width(index, if self.is_rtl() { LEFT } else { RIGHT })
    }

    /// With `box-decoration-break: clone`, a span has its margin, border and padding wherever a
    /// line break cuts it. No unit stands for those, since they depend on where the lines end.
    fn cloned_edges_width(&self, index: usize, side: usize) -> f32 {
        let Some(unit) = self.units.get(index) else {
            return 0.0;
        };
        self.span_ancestors(self.span_before(unit))
            .map(|span| &self.spans[span])
            .filter(|span| span.style.clones_decorations && !span.is_atomic)
            .flat_map(|span| [span.margin(side), span.border_and_padding(side)])
            .sum()
    }
}
