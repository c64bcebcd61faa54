//! What a command did.

use super::Diagnostic;

/// What a run did. It may have done much and still hold errors.
#[derive(Default)]
pub struct Report {
    /// Warnings, then errors, each in the order of their files.
    pub diagnostics: Vec<Diagnostic>,
    /// What was inferred or kept, and what a dry run would do.
    pub notes: Vec<String>,
    pub pages: usize,
    pub cards: usize,
    /// The cards that were not in the cache.
    pub drawn: usize,
    pub drafts: usize,
    pub scheduled: usize,
    /// Files whose contents were new.
    pub written: usize,
    pub removed: usize,
}
