//! Asks git for the date of each post's latest commit.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::text::PageDate;

/// Starts a commit's date in the log, to tell it from the names of the files that follow.
const DATE_MARK: char = '\u{1}';

#[derive(Default)]
pub struct History {
    /// By the file's path inside the content folder.
    latest: HashMap<String, Option<PageDate>>,
}

#[derive(Debug, thiserror::Error)]
enum HistoryError {
    #[error("git gives no history here")]
    Unavailable,
    #[error("a shallow clone gives every old file the same date")]
    Shallow,
}

impl HistoryError {
    fn help(&self) -> &'static str {
        match self {
            Self::Unavailable => {
                "install git and commit the posts, or remove `git` under [sitemap]"
            }
            Self::Shallow => {
                "fetch the whole history, with `git fetch --unshallow` or `fetch-depth: 0`"
            }
        }
    }
}

impl History {
    /// Empty, with a warning, if git cannot give all of the folder's history.
    pub fn read(folder: &Path, diagnostics: &Diagnostics) -> Self {
        match log(folder) {
            Ok(log) => Self::parse(&log),
            Err(error) => {
                let message = format!("`lastmod` is not taken from git, because {error}");
                let warning = Diagnostic::warning(message).help(error.help());
                diagnostics.push(warning.in_file(folder));
                Self::default()
            }
        }
    }

    pub fn latest_commit(&self, source_name: &str) -> Option<PageDate> {
        *self.latest.get(source_name)?
    }

    fn parse(log: &str) -> Self {
        let mut latest = HashMap::new();
        let mut date = None;
        for field in log.split('\0') {
            let field = field.trim_start_matches('\n');
            if let Some(text) = field.strip_prefix(DATE_MARK) {
                date = PageDate::parse(text).ok();
            } else if !latest.contains_key(field) {
                // The log has the newest commit first.
                latest.insert(field.to_owned(), date);
            }
        }
        Self { latest }
    }
}

/// Each commit's date and then the names of its files, with a NUL after each.
fn log(folder: &Path) -> Result<String, HistoryError> {
    if git(folder, &["rev-parse", "--is-shallow-repository"])?.trim() != "false" {
        return Err(HistoryError::Shallow);
    }
    let arguments = [
        "log",
        "--no-show-signature",
        "--format=%x01%cI",
        "--name-only",
        "--no-renames",
        "--relative",
        "-z",
        "--",
        ".",
    ];
    git(folder, &arguments)
}

fn git(folder: &Path, arguments: &[&str]) -> Result<String, HistoryError> {
    let mut command = Command::new("git");
    match command.args(arguments).current_dir(folder).output() {
        Ok(output) if output.status.success() => {
            Ok(String::from_utf8_lossy(&output.stdout).into_owned())
        }
        _ => Err(HistoryError::Unavailable),
    }
}
