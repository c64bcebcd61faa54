//! Decides whether `%%` starts one of Obsidian's comments.
//!
//! The mark is also a percent sign, an operator and Mermaid's comment. A stray one must not pair
//! with the start of a real comment, which would publish that.

use super::comments::{Unclear, rest_of_line};
use super::scan::Verbatim;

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
    let closer = mark.next().filter(|&next| mark.is_closed_by(next, code));
    let may_be_operator =
        mark.is_between_operands() && closer.is_none_or(Mark::is_between_operands);
    if meaning == Meaning::Unknown && may_be_operator {
        return Err(Unclear::MaybeOperator(rest_of_line(&text[offset..])));
    }
    let rest = &text[mark.end()..];
    match closer {
        Some(closer) => Ok(Some(closer.end())),
        // A notebook's `%%time` is a command, and `%%d` part of a format.
        None if rest.starts_with(char::is_alphabetic) => Ok(None),
        None if mark.starts_line() && !mark.ends_line() => {
            Ok(Some(mark.end() + rest.find("\n\n").unwrap_or(rest.len())))
        }
        // Obsidian shows nothing after it.
        None if mark.starts_line() && meaning == Meaning::Comment => Ok(Some(text.len())),
        None => Err(Unclear::NeverClosed(rest_of_line(&text[offset..]))),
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
    fn is_closed_by(self, next: Self, code: &Verbatim) -> bool {
        if self.starts_line() && self.ends_line() {
            return true;
        }
        if self.shares_paragraph_with(next) {
            return self.starts_line() || !code.holds(next.offset);
        }
        // In a later paragraph, it must not look like the start of another comment.
        if self.starts_line() {
            next.ends_line() || !(next.starts_line() || next.has_partner_in_line())
        } else {
            next.ends_line() && !next.starts_line()
        }
    }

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
        if !self.follows_digit() {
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

    fn starts_line(self) -> bool {
        starts_line(self.text, self.offset)
    }

    fn ends_line(self) -> bool {
        let after = self.text[self.end()..].trim_start_matches([' ', '\t']);
        after.is_empty() || after.starts_with('\n')
    }

    fn has_partner_in_line(self) -> bool {
        self.next()
            .is_some_and(|next| !self.text[self.offset..next.offset].contains('\n'))
    }
}
