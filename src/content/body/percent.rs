//! Decides whether `%%` starts one of Obsidian's comments.
//!
//! The mark is also a percent sign and an operator. A stray one would pair with the start of a real
//! comment and publish that, so one that is left over is an error.

use super::scan::Verbatim;
use super::unclear::{Unclear, rest_of_line};

const MARK: &str = "%%";
/// What may stand before the text of a line in a list or a quotation.
const LINE_PREFIXES: [char; 6] = [' ', '\t', '>', '-', '*', '+'];

#[derive(Clone, Copy, Hash, PartialEq)]
pub enum Meaning {
    /// In a vault.
    Comment,
    /// In the project of a generator that gives it no meaning.
    Text,
    Unknown,
}

/// Where the comment that the mark at `offset` opens ends, if it opens one.
pub fn comment_end(
    text: &str,
    offset: usize,
    meaning: Meaning,
    code: &Verbatim,
) -> Result<Option<usize>, Unclear> {
    let mark = Mark { text, offset };
    if meaning == Meaning::Text || code.holds(offset) || mark.is_percent_sign(code) {
        return Ok(None);
    }
    // A comment on lines of its own may hold code.
    let closes = |next: &Mark| starts_line(text, offset) || !code.holds(next.offset);
    let closer = mark.next().filter(closes);
    let is_clearly_closed =
        closer.is_some_and(|it| mark.shares_paragraph_with(it) && !it.is_between_operands());
    // A notebook's cells each start with a command such as `%%time`.
    let may_be_command = mark.precedes_word() && closer.is_some_and(Mark::precedes_word);
    let may_be_code = mark.is_between_operands() || may_be_command;
    let written = || rest_of_line(&text[offset..]);
    if meaning == Meaning::Unknown && may_be_code && !is_clearly_closed {
        return Err(Unclear::MaybeOperator(written()));
    }
    match closer {
        Some(closer) => Ok(Some(closer.end())),
        None => Err(Unclear::NeverClosed(written())),
    }
}

pub fn starts_line(text: &str, offset: usize) -> bool {
    let before = text[..offset].trim_end_matches(LINE_PREFIXES);
    before.is_empty() || before.ends_with('\n')
}

#[derive(Clone, Copy)]
struct Mark<'a> {
    text: &'a str,
    offset: usize,
}

impl Mark<'_> {
    fn shares_paragraph_with(self, later: Self) -> bool {
        !self.text[self.offset..later.offset].contains("\n\n")
    }

    fn end(self) -> usize {
        self.offset + MARK.len()
    }

    fn next(self) -> Option<Self> {
        let offset = self.end() + self.text[self.end()..].find(MARK)?;
        Some(Self { offset, ..self })
    }

    /// As in `50%% off`. After a number it opens a comment only if the next mark is one's end:
    /// neither another percent sign nor the start of a pair.
    fn is_percent_sign(self, code: &Verbatim) -> bool {
        if !self.follows_digit() || self.precedes_word() {
            return false;
        }
        let in_paragraph = |mark: Self| {
            let next = mark.next().filter(|&next| mark.shares_paragraph_with(next));
            next.filter(|next| !code.holds(next.offset))
        };
        let Some(next) = in_paragraph(self) else {
            return true;
        };
        // Without a limit, a paragraph of such marks would take quadratic time.
        let later = std::iter::successors(Some(next), |&mark| in_paragraph(mark)).take(15);
        next.follows_digit() || later.count() % 2 == 0
    }

    fn follows_digit(self) -> bool {
        self.text[..self.offset].ends_with(|c: char| c.is_ascii_digit())
    }

    /// As in `x %% 2` or `x%%2`.
    fn is_between_operands(self) -> bool {
        let (before, after) = (&self.text[..self.offset], &self.text[self.end()..]);
        let is_left = |c: char| c.is_alphanumeric() || ")]".contains(c);
        let is_right = |c: char| c.is_alphanumeric() || "(-".contains(c);
        before.ends_with(' ') == after.starts_with(' ')
            && before.trim_end_matches(' ').ends_with(is_left)
            && after.trim_start_matches(' ').starts_with(is_right)
    }

    fn precedes_word(self) -> bool {
        self.text[self.end()..].starts_with(char::is_alphabetic)
    }
}
