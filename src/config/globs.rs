//! The globs with which the config picks out a built site's pages.

use globset::{Glob, GlobBuilder, GlobSet};

use super::checker::Checker;
use super::spanned::Spanned;
use crate::diagnostic::Diagnostic;
use crate::page::options::Words;
use crate::url::bare_path;

/// Whether a glob matches the page in the file `name`, by that name or by its URL path.
pub fn matches_page(globs: &GlobSet, name: &str) -> bool {
    globs.is_match(name) || globs.is_match(bare_path(name))
}

impl Checker<'_> {
    pub(super) fn globs(&mut self, patterns: Option<Spanned<Words>>) -> Option<GlobSet> {
        let patterns = patterns?;
        match glob_set(patterns.get_ref().as_slice()) {
            Ok(globs) => Some(globs),
            Err(cause) => {
                let error = Diagnostic::error(cause.to_string());
                self.refuse(&patterns, error.help("write a glob such as \"tags/**\""));
                None
            }
        }
    }
}

/// The patterns that are more than wildcards such as `**/*.html`, or `None` if one is invalid.
pub fn named_globs(patterns: &Words) -> Option<GlobSet> {
    let mut named = patterns.as_slice().to_vec();
    named.retain(|pattern| {
        pattern
            .trim_end_matches(".html")
            .contains(char::is_alphanumeric)
    });
    glob_set(&named).ok()
}

fn glob_set(patterns: &[String]) -> Result<GlobSet, globset::Error> {
    let globs: Result<Vec<Glob>, _> = patterns.iter().map(|pattern| glob(pattern)).collect();
    GlobSet::new(globs?)
}

/// `*` stays inside one folder, and only `**` reaches into those below.
fn glob(pattern: &str) -> Result<Glob, globset::Error> {
    GlobBuilder::new(pattern.trim_matches('/'))
        .literal_separator(true)
        .build()
}
