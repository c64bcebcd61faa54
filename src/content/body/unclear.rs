//! The error for a mark that may or may not start a private comment.

use crate::diagnostic::Diagnostic;
use crate::text::line_at;

/// Each has the rest of its line.
#[derive(Debug)]
pub enum Unclear {
    MaybeOperator(String),
    NeverClosed(String),
}

impl Unclear {
    /// `body` is as it was written, and starts on the line `body_line`. The error has no file.
    pub fn into_error(self, body: &str, body_line: usize) -> Diagnostic {
        let (message, help, written) = match self {
            Self::MaybeOperator(written) => (
                "this %% may be an operator or the start of a private comment",
                "put an operator in backticks, and write a comment as <!-- … -->; in a folder \
                 that has .obsidian, every %% is a comment",
                written,
            ),
            Self::NeverClosed(written) => (
                "this may start a private comment, but it is never closed",
                "close it, or put it in backticks to show it",
                written,
            ),
        };
        let error = Diagnostic::error(message).help(help);
        // MDX may have taken something out of the rest of the line.
        let mark = &written[..written.floor_char_boundary(2)];
        let offset = body.find(&written).or_else(|| body.find(mark));
        error.at_line(body_line + line_at(body.as_bytes(), offset.unwrap_or(0)) - 1)
    }
}

pub fn rest_of_line(text: &str) -> String {
    text.lines().next().unwrap_or_default().to_owned()
}
