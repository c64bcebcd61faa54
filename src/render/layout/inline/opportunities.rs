//! Marks where a line may end: by Unicode's rules, except between ASCII characters, where Chromium has its own.

use icu_segmenter::LineSegmenter;
use icu_segmenter::options::{LineBreakOptions, LineBreakStrictness, LineBreakWordOption};

use super::{Kind, Opportunity, Paragraph, Space};
use crate::render::style::WordBreak;

impl Paragraph {
    pub(super) fn find_opportunities(&mut self, text: &str) {
        let mut unicode: Vec<(WordBreak, Vec<usize>)> = Vec::new();
        let is_fitted = self.style().min_font_size.is_some();
        let mut previous: Option<usize> = None;
        for index in 0..self.units.len() {
            let unit = &self.units[index];
            if !unit.is_content() {
                continue;
            }
            let Some(previous) = previous.replace(index) else {
                continue;
            };
            let is_ligated =
                matches!(&unit.kind, Kind::Cluster { glyphs, .. } if glyphs.is_empty());
            if unit.space != Space::No || is_ligated || self.spans[self.units[previous].span].hangs
            {
                continue;
            }
            // The break goes before the spans that start here.
            let opening = self.units[..index]
                .iter()
                .rev()
                .take_while(|unit| matches!(unit.kind, Kind::Open))
                .count();
            let (before, first) = (&self.units[previous], index - opening);
            let after_space = before.space != Space::No;
            let style = &self.spans[if after_space {
                before.span
            } else {
                self.span_before(&self.units[first])
            }]
            .style
            .text;
            if style.nowrap {
                continue;
            }
            let mode = self.spans[unit.span].style.text.word_break;
            let allowed = match (&text.as_bytes()[..unit.at], text.as_bytes()[unit.at]) {
                _ if after_space
                    || matches!(unit.kind, Kind::Atomic(_))
                    || matches!(before.kind, Kind::Atomic(_)) =>
                {
                    true
                }
                ([earlier @ .., last], next)
                    if last.is_ascii() && next.is_ascii() && mode != WordBreak::BreakAll =>
                {
                    between_ascii(earlier.last().copied(), *last, next)
                }
                _ => {
                    let known = unicode
                        .iter()
                        .position(|(known, _)| *known == mode)
                        .unwrap_or_else(|| {
                            unicode.push((mode, unicode_breaks(text, mode)));
                            unicode.len() - 1
                        });
                    // Bidi controls may stand between the two.
                    let breaks = &unicode[known].1;
                    breaks
                        .get(breaks.partition_point(|at| *at <= before.at))
                        .is_some_and(|at| *at <= unit.at)
                }
            };
            let after_soft_hyphen = text[before.at..].starts_with('\u{ad}');
            self.units[first].opportunity = match style.breaks_long_words() {
                _ if allowed && !after_soft_hyphen => Opportunity::Soft,
                _ if allowed && !style.no_hyphens => Opportunity::Hyphen,
                // Fitted text is ours to set, and a line that starts with a comma is never wanted.
                _ if is_fitted
                    && text[unit.at..].starts_with([',', '.', ':', ';', '!', '?', ')']) =>
                {
                    Opportunity::None
                }
                (true, shrinks) => Opportunity::Emergency { shrinks },
                _ => Opportunity::None,
            };
        }
    }
}

fn unicode_breaks(text: &str, mode: WordBreak) -> Vec<usize> {
    let mut options = LineBreakOptions::default();
    options.strictness = Some(LineBreakStrictness::Normal);
    options.word_option = Some(match mode {
        WordBreak::BreakAll => LineBreakWordOption::BreakAll,
        WordBreak::KeepAll => LineBreakWordOption::KeepAll,
        WordBreak::Normal | WordBreak::BreakWord => LineBreakWordOption::Normal,
    });
    LineSegmenter::new_dictionary(options)
        .segment_str(text)
        .collect()
}

/// A slash is no break, and neither is the minus sign of a number.
fn between_ascii(earlier: Option<u8>, last: u8, next: u8) -> bool {
    match last {
        b'-' if next.is_ascii_digit() => {
            earlier.is_some_and(|earlier| earlier.is_ascii_alphanumeric())
        }
        b'-' => !b"!$),./:;?]}".contains(&next),
        b'?' => !b"!\"'),./:;?]}".contains(&next),
        _ => b"(<[{".contains(&next) && b"!\"#%&)*+,.:;=>\\]|}~".contains(&last),
    }
}
