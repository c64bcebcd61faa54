//! Where warnings go, and errors that do not stop the work.

use std::sync::Mutex;

use ogbuild_render::lock::locked;

use super::Diagnostic;

/// Collects diagnostics from any thread.
///
/// Their order depends on the threads, so whoever shows them sorts them first. Code that has to
/// amend or drop some, such as a draft's warnings, collects those in a sink of its own.
#[derive(Default)]
pub struct Diagnostics(Mutex<Vec<Diagnostic>>);

impl Diagnostics {
    pub fn push(&self, diagnostic: Diagnostic) {
        locked(&self.0).push(diagnostic);
    }

    pub fn extend(&self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        // One at a time, since the iterator may itself report something.
        for diagnostic in diagnostics {
            self.push(diagnostic);
        }
    }

    pub fn into_vec(self) -> Vec<Diagnostic> {
        std::mem::take(&mut locked(&self.0))
    }
}
