//! Writes the files that belong to no one page.

mod crawlers;
mod hosts;
mod markdown;
mod postbuild;
mod workers;

use super::assemble::BuildContext;
use super::load::Source;
use super::pages::MadePage;
use crate::diagnostic::Diagnostics;
use crate::output::Output;

pub struct SiteWriter<'a> {
    pub context: &'a BuildContext<'a>,
    pub made: &'a [MadePage],
    pub output: &'a Output,
    pub diagnostics: &'a Diagnostics,
}

impl SiteWriter<'_> {
    /// Returns whether some static files could not be listed, so that no old file may be removed.
    pub fn write(&self, notes: &mut Vec<String>) -> bool {
        let is_partial = match self.context.source {
            Source::Markdown => self.write_for_markdown(notes),
            Source::Built(built) => {
                notes.extend(built.image_notes());
                self.write_for_built(&built.site, notes);
                false
            }
        };
        // These come last, since the host's limits are checked against every other file.
        self.write_for_hosts();
        is_partial
    }
}
