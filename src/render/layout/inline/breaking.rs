//! Chooses where lines end: first fit, then evened out for `text-wrap: balance` and `pretty`.

use std::ops::Range;

use super::{Kind, Opportunity, Paragraph, Space, Unit};
use crate::render::style::WrapStyle;

/// Chromium measures in 64ths of a pixel, and lets a line be one of them too long.
pub const TOLERANCE: f32 = 1.0 / 64.0;
/// Chromium's limits on the lines that each style rearranges.
const MOST_BALANCED: usize = 6;
const MOST_PRETTY: usize = 4;
/// What `pretty` will pay, in squared pixels of raggedness, to avoid a last line of one word.
const ORPHAN_COST: f32 = 50_000.0;

impl Paragraph {
    pub fn intrinsic_width(&self, narrowest: bool) -> f32 {
        let ends_line = |index: &usize| match self.units[*index].opportunity {
            Opportunity::Soft | Opportunity::Hyphen | Opportunity::Emergency { shrinks: true }
                if narrowest =>
            {
                true
            }
            _ => matches!(self.units[*index - 1].kind, Kind::Break),
        };
        let (mut start, mut widest) = (0, 0f32);
        for end in (1..self.units.len())
            .filter(ends_line)
            .chain([self.units.len()])
        {
            widest = widest.max(self.indent(start, 0.0) + self.width(start..end));
            start = end;
        }
        (widest * 64.0).ceil() / 64.0
    }

    /// The units of each line. Under a clamp, it stops one line after the last that shows.
    pub(super) fn break_lines(&self, room: f32) -> Vec<Range<usize>> {
        let limit = self.line_clamp.unwrap_or(usize::MAX);
        let mut lines: Vec<Range<usize>> = Vec::new();
        let mut start = 0;
        while start < self.units.len() && lines.len() <= limit {
            let end = self.first_fit(start, room - self.indent(start, room));
            lines.push(start..end);
            start = end;
        }
        if self.style().text.wrap_style != WrapStyle::Auto && lines.len() <= limit {
            // Chromium balances only as far as the first forced break.
            let sections = if self.style().text.wrap_style == WrapStyle::Balance {
                1
            } else {
                usize::MAX
            };
            lines
                .split_inclusive_mut(|line| self.is_last(line))
                .take(sections)
                .for_each(|section| self.even_out(section, room));
        }
        lines
    }

    /// Whether a line ends the paragraph or ends at a forced break.
    pub(super) fn is_last(&self, line: &Range<usize>) -> bool {
        let last = self.units[line.clone()]
            .iter()
            .rfind(|unit| !matches!(unit.kind, Kind::Close));
        line.end == self.units.len() || last.is_some_and(|unit| matches!(unit.kind, Kind::Break))
    }

    pub(super) fn indent(&self, start: usize, room: f32) -> f32 {
        if start == 0 && self.indents {
            self.style().text.indent.of(room)
        } else {
            0.0
        }
    }

    /// A unit's width when it starts `x` along the line.
    pub(super) fn advance(&self, unit: &Unit, x: f32) -> f32 {
        let Kind::Tab = unit.kind else {
            return unit.width;
        };
        let stop =
            self.spans[0].font.metrics.space_width * self.spans[unit.span].style.text.tab_size;
        if stop > 0.0 {
            ((x + TOLERANCE) / stop + 1.0).floor() * stop - x
        } else {
            0.0
        }
    }

    /// Where a line's trailing spaces start, if they are removed or hang.
    pub(super) fn trimmed_end(&self, line: &Range<usize>) -> usize {
        let keeps = |unit: &Unit| match unit.space {
            Space::No => unit.is_content(),
            Space::Collapsible => false,
            Space::Preserved => self.is_last(line),
        };
        self.units[line.clone()]
            .iter()
            .rposition(keeps)
            .map_or(line.start, |last| line.start + last + 1)
    }

    /// What a break just before `index` adds to the line that it ends. As in Chromium, the cloned edge of
    /// a span does not count, and may hang past the end.
    fn closing_width(&self, index: usize) -> f32 {
        let shows = self
            .units
            .get(index)
            .is_some_and(|next| next.opportunity == Opportunity::Hyphen);
        self.hyphen
            .as_ref()
            .filter(|_| shows)
            .map_or(0.0, |hyphen| hyphen.width)
    }

    fn opening_width(&self, index: usize) -> f32 {
        self.units.get(index).map_or(0.0, |first| {
            self.cloned_edges(self.span_before(first), true)
        })
    }

    fn width(&self, line: Range<usize>) -> f32 {
        let end = self.trimmed_end(&line);
        let content = self.units[line.start..end]
            .iter()
            .fold(self.opening_width(line.start), |x, unit| {
                x + self.advance(unit, x)
            });
        let edges: f32 = self.units[end..line.end]
            .iter()
            .filter(|unit| !unit.is_content())
            .map(|unit| unit.width)
            .sum();
        content + edges + self.closing_width(line.end)
    }

    fn first_fit(&self, start: usize, room: f32) -> usize {
        let (mut x, mut inked) = (self.opening_width(start), 0.0);
        let (mut soft, mut emergency, mut overflows) = (None, None, false);
        for (index, unit) in self.units.iter().enumerate().skip(start) {
            if index > start && unit.opportunity != Opportunity::None {
                if overflows {
                    return index;
                }
                if inked + self.closing_width(index) <= room + TOLERANCE
                    || soft.or(emergency).is_none()
                {
                    *(if unit.may_wrap() {
                        &mut soft
                    } else {
                        &mut emergency
                    }) = Some(index);
                }
            }
            if let Kind::Break = unit.kind {
                return index
                    + 1
                    + self.units[index + 1..]
                        .iter()
                        .take_while(|it| matches!(it.kind, Kind::Close))
                        .count();
            }
            let advance = self.advance(unit, x);
            x += advance;
            if unit.space == Space::No {
                inked = if unit.is_content() {
                    x
                } else {
                    inked + advance
                };
                overflows |= inked > room + TOLERANCE;
            }
            if let Some(end) = soft.or(emergency).filter(|_| overflows) {
                return end;
            }
        }
        self.units.len()
    }

    /// Moves the breaks between `lines` so that the sum of their squared slack is least.
    fn even_out(&self, lines: &mut [Range<usize>], room: f32) {
        let balance = self.style().text.wrap_style == WrapStyle::Balance;
        let skipped = if balance {
            0
        } else {
            lines.len().saturating_sub(MOST_PRETTY)
        };
        let lines = &mut lines[skipped..];
        let [first, .., last] = &*lines else { return };
        let stops: Vec<usize> = (first.start..=last.end)
            .filter(|&at| at == first.start || at == last.end || self.units[at].may_wrap())
            .collect();
        let orphan = stops[stops.len() - 2];
        let wanted = if balance {
            lines.len() <= MOST_BALANCED
        } else {
            orphan == last.start && self.width(last.clone()) < room / 3.0
        };
        if !wanted {
            return;
        }
        // For each number of lines, and each stop: the least cost of getting there, and the stop before.
        let mut best = vec![vec![(f32::INFINITY, 0); stops.len()]; lines.len() + 1];
        best[0][0].0 = 0.0;
        for from in 0..stops.len() {
            for to in from + 1..stops.len() {
                let slack =
                    room - self.indent(stops[from], room) - self.width(stops[from]..stops[to]);
                if slack < -TOLERANCE {
                    break;
                }
                let is_free = !balance && to == stops.len() - 1;
                let cost = if is_free {
                    ORPHAN_COST * f32::from(stops[from] == orphan)
                } else {
                    slack * slack
                };
                for count in 0..lines.len() {
                    if best[count][from].0 + cost <= best[count + 1][to].0 {
                        best[count + 1][to] = (best[count][from].0 + cost, from);
                    }
                }
            }
        }
        let mut to = stops.len() - 1;
        if best[lines.len()][to].0.is_finite() {
            for (index, line) in lines.iter_mut().enumerate().rev() {
                let from = best[index + 1][to].1;
                (*line, to) = (stops[from]..stops[to], from);
            }
        }
    }
}
