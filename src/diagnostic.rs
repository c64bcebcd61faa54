//! The one type for everything ogbuild has to tell the user.

use std::collections::HashMap;
use std::fmt;
use std::num::NonZeroU64;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use serde::Serialize;
use xxhash_rust::xxh3::xxh3_64;

/// How many warnings on one topic are shown in full before the rest are only counted.
const SHOWN_PER_TOPIC: usize = 2;

/// Warnings sort first, so that errors end up next to the summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Warning,
    Error,
}

/// A problem, where it is and what to do about it. The field order is the reporting order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Diagnostic {
    pub severity: Severity,
    #[serde(serialize_with = "lossy")]
    pub file: Option<PathBuf>,
    pub line: Option<usize>,
    pub message: String,
    pub help: Option<String>,
    /// The name of the rule that found it, whose level the config can change.
    pub rule: Option<&'static str>,
    /// A hash, to keep the type small. Those that share a topic can be folded together by [`Diagnostic::grouped`].
    #[serde(skip)]
    topic: Option<NonZeroU64>,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        let mut message = message.into();
        // It may quote any amount of the user's text. Its cause is usually at the end.
        if message.len() > 1000 {
            message.replace_range(
                message.floor_char_boundary(600)..message.floor_char_boundary(message.len() - 300),
                "…",
            );
        }
        Self {
            severity: Severity::Error,
            file: None,
            line: None,
            message,
            help: None,
            rule: None,
            topic: None,
        }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(message)
        }
    }

    pub(crate) fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        self.file = Some(file.as_ref().to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn topic(mut self, topic: impl AsRef<str>) -> Self {
        self.topic = NonZeroU64::new(xxh3_64(topic.as_ref().as_bytes()));
        self
    }

    pub(crate) fn as_warning(&self) -> Self {
        Self {
            severity: Severity::Warning,
            ..self.clone()
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Keeps the first few of each topic and counts the rest.
    pub fn grouped(all: &[Self]) -> Vec<Self> {
        let mut totals = HashMap::<NonZeroU64, usize>::new();
        for topic in all.iter().filter_map(|each| each.topic) {
            *totals.entry(topic).or_default() += 1;
        }
        let mut seen = HashMap::<NonZeroU64, usize>::new();
        let mut shown = Vec::new();
        for each in all {
            let topic = each
                .topic
                .filter(|topic| totals[topic] > SHOWN_PER_TOPIC + 1);
            let Some(topic) = topic else {
                shown.push(each.clone());
                continue;
            };
            let count = seen.entry(topic).or_default();
            *count += 1;
            if *count <= SHOWN_PER_TOPIC {
                shown.push(each.clone());
            }
            if *count == SHOWN_PER_TOPIC {
                let rest = totals[&topic] - SHOWN_PER_TOPIC;
                let more = Self::warning(format!(
                    "{rest} more like the one above; --verbose lists them"
                ));
                shown.push(Self {
                    severity: each.severity,
                    rule: each.rule,
                    ..more
                });
            }
        }
        shown
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let label = if self.is_error() { "error" } else { "warning" };
        let rule = self
            .rule
            .map(|rule| format!("[{rule}]"))
            .unwrap_or_default();
        write!(out, "{label}{rule}: {}", printable(&self.message))?;
        if let Some(file) = &self.file {
            write!(out, "\n --> {}", printable(&file.to_string_lossy()))?;
            if let Some(line) = self.line {
                write!(out, ":{line}")?;
            }
        }
        match &self.help {
            Some(help) => write!(out, "\nhelp: {}", printable(help)),
            None => Ok(()),
        }
    }
}

/// Turns a panic in `work` into an error about `file`, so that a bug costs one post rather than the build.
pub(crate) fn contain_panic<T>(
    file: Option<&Path>,
    work: impl FnOnce() -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
        let cause = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
        let error = Diagnostic::error(format!("ogbuild crashed on this page: {}", cause.unwrap_or("no reason given")))
            .help("this is a bug; please report it with the file, the theme and what RUST_BACKTRACE=1 prints");
        Err(Diagnostic { file: file.map(Path::to_owned), ..error })
    })
}

fn lossy<S: serde::Serializer>(file: &Option<PathBuf>, out: S) -> Result<S::Ok, S::Error> {
    file.as_deref().map(crate::input::slashed).serialize(out)
}

/// Messages quote the user's text, which must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// The user's text in quotes, shortened to what a message can carry.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(100) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// The known word that `word` is most likely a misspelling of.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    known
        .into_iter()
        .map(|candidate| (strsim::damerau_levenshtein(&word, candidate), candidate))
        .filter(|(distance, candidate)| {
            *distance <= 2.max(candidate.len() / 3) || word.contains(candidate)
        })
        .min()
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_about_its_page() {
        let error = contain_panic::<()>(Some(Path::new("a.md")), || {
            panic!("index {} is out of range", 3 + 4)
        })
        .unwrap_err();
        assert!(error.to_string().starts_with(
            "error: ogbuild crashed on this page: index 7 is out of range\n --> a.md"
        ));
    }
}
