//! Moves the breaks between filled lines, for `text-wrap: balance` and `text-wrap: pretty`.
//!
//! Both keep the number of lines, and choose the breaks that leave the least squared slack, which
//! favours lines of equal length. `balance` does so for all the lines of a short text. `pretty`
//! does so for the last few, and only to avoid an orphan: a last line of one short word.

use std::ops::Range;

use super::Paragraph;
use super::breaking::TOLERANCE;
use crate::style::WrapStyle;

/// Chromium leaves text of more lines than this unbalanced.
const MAX_BALANCED_LINES: usize = 6;
/// Chromium's `pretty` rearranges no more than this many lines at the end.
const MAX_PRETTY_LINES: usize = 4;
/// How much squared slack `pretty` will accept in other lines to avoid an orphan.
const ORPHAN_COST: f32 = 50_000.0;
/// The same for `balance`, to which any last line of one word is an orphan.
const BALANCED_ORPHAN_COST: f32 = 10_000.0;
/// Chromium scores the breaks only in text that has this many places to wrap.
const MIN_OPPORTUNITIES: usize = 3;

/// How the last line is scored.
#[derive(Clone, Copy, PartialEq)]
enum LastLine {
    /// By its slack, like the others.
    Balanced,
    /// It may be as short as it likes, but should not be an orphan.
    Ragged,
}

/// The cheapest known way to end some number of lines at a candidate break.
#[derive(Clone, Copy)]
struct Route {
    cost: f32,
    /// The candidate at which the last of those lines starts.
    from: usize,
}

impl Route {
    const UNREACHED: Self = Self {
        cost: f32::INFINITY,
        from: 0,
    };
}

impl Paragraph {
    /// Rearranges the filled `lines` of a paragraph of `width`, as its `text-wrap` asks.
    pub(super) fn apply_wrap_style(&self, lines: &mut [Range<usize>], width: f32) {
        // No word can move across a forced break, so each section between two is handled alone.
        let mut sections = lines.split_inclusive_mut(|line| self.has_forced_end(line));
        match self.style().text.wrap_style {
            WrapStyle::Auto => {}
            WrapStyle::Balance => {
                // Chromium balances only as far as the first forced break.
                if let Some(first) = sections.next()
                    && first.len() <= MAX_BALANCED_LINES
                    && !self.rebreak(first, width, LastLine::Balanced)
                {
                    self.narrow(first, width);
                }
            }
            WrapStyle::Pretty => {
                for section in sections {
                    if self.ends_in_orphan(section, width) {
                        let start = section.len().saturating_sub(MAX_PRETTY_LINES);
                        self.rebreak(&mut section[start..], width, LastLine::Ragged);
                    }
                }
            }
        }
    }

    /// Whether the last of several lines is one word, and fills less than a third of the `width`.
    fn ends_in_orphan(&self, lines: &[Range<usize>], width: f32) -> bool {
        let [_, .., last] = lines else {
            return false;
        };
        // The end of a word that had to be split is not a word.
        let starts_with_word = self.units[last.start].may_wrap();
        starts_with_word && self.is_one_word(last) && self.line_width(last.clone()) < width / 3.0
    }

    /// Whether a line has no place inside it where it could wrap.
    pub(super) fn is_one_word(&self, line: &Range<usize>) -> bool {
        let mut after_first = self.units[line.clone()].iter().skip(1);
        !after_first.any(|unit| unit.may_wrap())
    }

    /// Fills `lines` anew, at the least width at which there are no more of them.
    fn narrow(&self, lines: &mut [Range<usize>], width: f32) {
        let [first, .., last] = &*lines else {
            return;
        };
        let units = first.start..last.end;
        // Evening the lines out is no reason to split a word, or to split it elsewhere.
        let splits_word = |line: &Range<usize>| self.units[line.start].may_split_word();
        let mut too_narrow = 0.0;
        let mut wide_enough = width.min(f32::from(u16::MAX));
        while wide_enough - too_narrow > 1.0 {
            let tried = too_narrow.midpoint(wide_enough);
            let mut filled = Vec::with_capacity(lines.len());
            let mut start = units.start;
            while start < units.end && filled.len() < lines.len() {
                let end = self.fill_line(start, tried - self.indent(start, width));
                filled.push(start..end);
                start = end;
            }
            if start == units.end && filled.len() == lines.len() && !filled.iter().any(splits_word)
            {
                lines.clone_from_slice(&filled);
                wide_enough = tried;
            } else {
                too_narrow = tried;
            }
        }
    }

    /// Gives `lines` the cheapest breaks at which they all fit, and returns whether it did. It does
    /// not if a word is longer than a line, or if there are too few words.
    fn rebreak(&self, lines: &mut [Range<usize>], width: f32, last_line: LastLine) -> bool {
        let [first, .., last] = &*lines else {
            return false;
        };
        // Splitting a word is never a candidate, however much it would even the lines out.
        let mut candidates = vec![first.start];
        candidates.extend((first.start + 1..last.end).filter(|&unit| self.units[unit].may_wrap()));
        if candidates.len() <= MIN_OPPORTUNITIES {
            return false;
        }
        candidates.push(last.end);

        let routes = self.cheapest_routes(&candidates, lines.len(), width, last_line);
        let mut to = candidates.len() - 1;
        if !routes[lines.len()][to].cost.is_finite() {
            return false;
        }
        // Each route knows only its last line, so the lines are read off from the end.
        for (index, line) in lines.iter_mut().enumerate().rev() {
            let from = routes[index + 1][to].from;
            *line = candidates[from]..candidates[to];
            to = from;
        }
        true
    }

    /// A table whose `[count][to]` is the cheapest way to end `count` lines at `candidates[to]`.
    ///
    /// The cheapest way to end a line somewhere extends the cheapest way to reach that line's
    /// start. So with the starts taken in order, each possible line is measured only once.
    fn cheapest_routes(
        &self,
        candidates: &[usize],
        line_count: usize,
        width: f32,
        last_line: LastLine,
    ) -> Vec<Vec<Route>> {
        let end = candidates.len() - 1;
        let mut routes = vec![vec![Route::UNREACHED; candidates.len()]; line_count + 1];
        routes[0][0].cost = 0.0;
        for from in 0..end {
            let available = width - self.indent(candidates[from], width);
            for to in from + 1..=end {
                let slack = available - self.line_width(candidates[from]..candidates[to]);
                // A line that ended any later would only be longer still.
                if slack < -TOLERANCE {
                    break;
                }
                // Chromium scores a line without the edges of the spans that close at its end.
                let line = candidates[from]..candidates[to];
                let trailing = self.units[self.trimmed_end(&line)..line.end].iter();
                let edges = trailing.filter(|unit| to < end && !unit.is_content());
                let slack = slack + edges.map(|unit| unit.width).sum::<f32>();
                let is_orphan = from + 1 == end;
                let line_cost = match last_line {
                    LastLine::Balanced if is_orphan => slack * slack + BALANCED_ORPHAN_COST,
                    LastLine::Ragged if is_orphan => ORPHAN_COST,
                    LastLine::Ragged if to == end => 0.0,
                    _ => slack * slack,
                };
                // This may be the first line, the second, and so on, and each is a separate route.
                for count in 0..line_count {
                    let cost = routes[count][from].cost + line_cost;
                    // A tie goes to the later start, which makes the earlier lines the longer.
                    if cost <= routes[count + 1][to].cost {
                        routes[count + 1][to] = Route { cost, from };
                    }
                }
            }
        }
        routes
    }
}
