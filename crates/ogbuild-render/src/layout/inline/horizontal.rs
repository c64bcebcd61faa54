//! Places a line's units across it: aligned, in visual order, and cut short for an ellipsis.
//!
//! The units pass through three orders. They are measured in logical order, since a tab's width
//! depends on what is written before it. They are cut and placed in visual order from the side
//! where lines start, so that one piece of code serves both directions. They end up in order from
//! left to right.

use std::ops::Range;

use unicode_bidi::{BidiInfo, Level};

use super::breaking::TOLERANCE;
use super::unit::Space;
use super::{Paragraph, ROOT_SPAN, Unit, UnitKind};
use crate::style::TextAlign;

/// A unit on a line.
#[derive(Clone, Copy)]
pub struct PlacedUnit<'a> {
    pub unit: &'a Unit,
    /// Its left end, from the paragraph's.
    pub x: f32,
    /// Its width here, which for a tab or a justified space is not the unit's own.
    pub width: f32,
}

impl<'a> PlacedUnit<'a> {
    fn new(unit: &'a Unit, width: f32) -> Self {
        Self {
            unit,
            x: 0.0,
            width,
        }
    }

    pub fn right(&self) -> f32 {
        self.x + self.width
    }
}

/// The horizontal layout of one line.
#[derive(Clone)]
pub struct PlacedLine<'a> {
    /// From left to right, once the line is finished.
    pub units: Vec<PlacedUnit<'a>>,
    /// All its units from before any were cut, if the boxes of its spans are to go by those.
    pub uncut: Option<Vec<PlacedUnit<'a>>>,
    /// The paragraph's width.
    pub available: f32,
    /// Whether its text was too long for that, before any was cut.
    pub overflows: bool,
    /// Whether it ends in an ellipsis.
    pub is_cut: bool,
    /// The room before the first unit for `text-indent` and for repeated edges.
    indent: f32,
    /// The width of the units, the indent and the repeated edges at the end.
    width: f32,
    /// How far `text-align` moves it from the side where lines start.
    alignment_offset: f32,
}

/// Where a line may be cut to make room for an ellipsis.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    Anywhere,
    /// Between words, unless only one is left.
    BetweenWords,
}

impl Paragraph {
    /// Places a line in a paragraph that has `available` pixels of width.
    pub(super) fn place_line(&self, range: &Range<usize>, available: f32) -> PlacedLine<'_> {
        let mut line = self.ordered_line(range, available);
        if line.overflows && self.truncates_long_lines {
            self.add_ellipsis(&mut line, Cut::Anywhere);
        }
        self.assign_positions(&mut line);
        line
    }

    /// Places the last line that a clamp lets show, which gets an ellipsis even if it fits.
    pub(super) fn place_clamped_line(
        &self,
        range: &Range<usize>,
        available: f32,
    ) -> PlacedLine<'_> {
        let mut line = self.ordered_line(range, available);
        let cut = if self.is_legacy_clamp {
            Cut::Anywhere
        } else {
            Cut::BetweenWords
        };
        self.add_ellipsis(&mut line, cut);
        self.assign_positions(&mut line);
        line
    }

    /// A line that is measured and aligned, with its units in visual order from its start.
    fn ordered_line(&self, range: &Range<usize>, available: f32) -> PlacedLine<'_> {
        let mut line = self.measured_line(range, available);
        self.align(&mut line, self.text_align(range));
        line.reorder_visually();
        if self.is_rtl() {
            line.units.reverse();
        }
        line
    }

    /// A line with the units that show on it, in logical order.
    fn measured_line(&self, range: &Range<usize>, available: f32) -> PlacedLine<'_> {
        let content_end = self.trimmed_end(range);
        let content = &self.units[range.start..content_end];
        let hyphen = self.hyphen_before(range.end);
        // Of what follows the content, the edges of spans stay. So do preserved spaces in a span,
        // since its background shows behind them, though they hang and do not count.
        let is_hanging =
            |unit: &Unit| unit.space == Some(Space::Preserved) && unit.span != ROOT_SPAN;
        let trailing = self.units[content_end..range.end]
            .iter()
            .filter(|unit| !unit.is_content() || is_hanging(unit));

        let indent = self.indent(range.start, available) + self.cloned_start_width(range.start);
        let mut units = Vec::with_capacity(range.len() + 1);
        let mut x = indent;
        for unit in content.iter().chain(hyphen) {
            let width = self.advance(unit, x);
            units.push(PlacedUnit::new(unit, width));
            x += width;
        }
        for unit in trailing {
            units.push(PlacedUnit::new(unit, unit.width));
            if !unit.is_content() {
                x += unit.width;
            }
        }
        let kerning = self.lost_kerning(range);
        if let Some(last) = units[..content.len()].last_mut() {
            last.width -= kerning;
            x -= kerning;
        }
        PlacedLine {
            units,
            uncut: None,
            available,
            // Line breaking summed the widths in another order, so what it let fit may be slightly
            // over its tolerance here.
            overflows: x > available + 2.0 * TOLERANCE,
            is_cut: false,
            indent,
            width: x + self.cloned_end_width(range.end),
            alignment_offset: 0.0,
        }
    }

    fn text_align(&self, range: &Range<usize>) -> TextAlign {
        let style = &self.style().text;
        if !self.has_forced_end(range) {
            return style.align;
        }
        match style.align_last {
            Some(align) => align,
            None if style.align == TextAlign::Justify => TextAlign::Start,
            None => style.align,
        }
    }

    fn align(&self, line: &mut PlacedLine, align: TextAlign) {
        // A line that is too long starts where any other would, and overflows at its end.
        let slack = (line.available - line.width).max(0.0);
        match align {
            TextAlign::Justify => line.justify(slack),
            TextAlign::Center => line.alignment_offset = slack / 2.0,
            TextAlign::End => line.alignment_offset = slack,
            TextAlign::Left if self.is_rtl() => line.alignment_offset = slack,
            TextAlign::Right if !self.is_rtl() => line.alignment_offset = slack,
            TextAlign::Start | TextAlign::Left | TextAlign::Right => {}
        }
    }

    /// Ends a line with an ellipsis, after taking off as much as that needs. The line is not
    /// aligned again, so what is left of it stays where it was.
    fn add_ellipsis<'a>(&'a self, line: &mut PlacedLine<'a>, cut: Cut) {
        let Some(ellipsis) = &self.ellipsis else {
            return;
        };
        // Chromium hides the text that is cut, and leaves the backgrounds behind it.
        if cut == Cut::Anywhere {
            let mut whole = line.clone();
            self.assign_positions(&mut whole);
            line.uncut = Some(whole.units);
        }
        // For the legacy clamp Chromium cuts as if the line were not aligned, so there the ellipsis
        // may hang past the end.
        let offset = if self.is_legacy_clamp {
            0.0
        } else {
            line.alignment_offset
        };
        let units = line.units.iter();
        let mut content_left = units.filter(|placed| placed.unit.is_content()).count();
        // Once cutting has begun it goes on past where the line fits, back to the end of a word.
        let mut ends_badly = false;
        // The first character always stays, as CSS asks of `text-overflow`.
        while content_left > 1 {
            let is_too_long = offset + line.width + ellipsis.width > line.available + TOLERANCE;
            if !is_too_long && !ends_badly {
                break;
            }
            let Some(removed) = line.units.pop() else {
                break;
            };
            line.width -= removed.width;
            if removed.unit.is_content() {
                content_left -= 1;
            }
            ends_badly = cut == Cut::BetweenWords && !line.ends_with_whole_word(removed.unit);
        }
        line.units.push(PlacedUnit::new(ellipsis, ellipsis.width));
        line.is_cut = true;
    }

    /// Gives each unit its `x`, and leaves them in order from left to right.
    fn assign_positions(&self, line: &mut PlacedLine) {
        let is_rtl = self.is_rtl();
        let mut from_start = line.alignment_offset + line.indent;
        for placed in &mut line.units {
            placed.x = if is_rtl {
                line.available - from_start - placed.width
            } else {
                from_start
            };
            from_start += placed.width;
        }
        if is_rtl {
            line.units.reverse();
        }
        // Absolutely positioned boxes alone are all at one point, and keep their document order.
        if self.is_out_of_flow() {
            line.units.sort_by_key(|placed| match placed.unit.kind {
                UnitKind::OutOfFlow { id, .. } => Some(id),
                _ => None,
            });
        }
    }
}

impl PlacedLine<'_> {
    /// Shares `slack` out among the spaces. A line that has none stays as it is.
    fn justify(&mut self, slack: f32) {
        let is_space = |placed: &&mut PlacedUnit| placed.unit.is_space();
        let is_word = |placed: &PlacedUnit| placed.unit.is_content() && !placed.unit.is_space();
        let hanging_start = self.units.iter().rposition(is_word).unwrap_or(0);
        let units = &mut self.units[..hanging_start];
        let space_count = units.iter_mut().filter(is_space).count();
        if space_count == 0 {
            return;
        }
        for space in units.iter_mut().filter(is_space) {
            space.width += slack / space_count as f32;
        }
        self.width += slack;
    }

    /// Puts the units in order from left to right (UAX 9, rule L2).
    fn reorder_visually(&mut self) {
        if self.units.iter().all(|placed| placed.unit.level == 0) {
            return;
        }
        let levels: Vec<Level> = self
            .units
            .iter()
            .map(|placed| Level::new(placed.unit.level).unwrap_or(Level::ltr()))
            .collect();
        self.units = BidiInfo::reorder_visual(&levels)
            .into_iter()
            .map(|index| self.units[index])
            .collect();
    }

    /// Whether an ellipsis may follow what is left, now that `removed` is off the end. It may not
    /// follow a space, nor part of a word while there is an earlier word to go back to.
    fn ends_with_whole_word(&self, removed: &Unit) -> bool {
        if self.units.last().is_some_and(|last| last.unit.is_space()) {
            return false;
        }
        let is_at_word_boundary = removed.may_wrap() || removed.is_space();
        let mut after_first = self.units.iter().skip(1);
        is_at_word_boundary || !after_first.any(|placed| placed.unit.may_wrap())
    }
}
