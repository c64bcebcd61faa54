//! Keeps the hashes in a built site's service workers true to the pages that ogbuild edits.

use std::collections::HashSet;

use url::Url;

use super::SiteWriter;
use crate::built::{BuiltSite, may_hold_precache, precache_entries};
use crate::diagnostic::Diagnostic;
use crate::input::{self, MAX_RESOURCE_BYTES};
use crate::output::Sink;
use crate::url::encode_path;

impl SiteWriter<'_> {
    /// Call it once every page is edited. Hashes are taken from the files as they stand, so a run
    /// also finishes the work of one that was killed.
    pub(super) fn update_workers(&self, built: &BuiltSite) {
        let untagged = built
            .skipped
            .iter()
            .filter(|document| document.scan.head.is_edited());
        let pages: HashSet<&str> = (built.pages.iter().chain(untagged))
            .map(|document| document.source.name.as_str())
            .collect();
        for file in &built.files {
            if may_hold_precache(&file.name)
                && !file.is_link
                && let Err(error) = self.update_worker(&file.name, built, &pages)
            {
                self.diagnostics.push(error.into_warning());
            }
        }
    }

    fn update_worker(
        &self,
        worker: &str,
        built: &BuiltSite,
        pages: &HashSet<&str>,
    ) -> Result<(), Diagnostic> {
        // Browsers read a worker as UTF-8, so a file that is anything else is not one.
        let Ok(text) = String::from_utf8(self.read_output(worker)?) else {
            return Ok(());
        };
        let mut updated = text.clone();
        let mut lists_edited_file = false;
        let mut has_unknown_revision = false;
        for entry in precache_entries(&text) {
            let Some(name) = self.precached_file(worker, entry.url, built) else {
                continue;
            };
            if !pages.contains(name.as_str()) {
                continue;
            }
            if built.page_hashes.contains(&text[entry.range.clone()]) {
                // A hash is as long as the one that it replaces, so the later ranges hold.
                let hash = entry.algorithm.hash(&self.read_output(&name)?);
                updated.replace_range(entry.range, &hash);
                lists_edited_file |= self.output.would_edit(&name);
            } else {
                has_unknown_revision = true;
            }
        }
        if has_unknown_revision {
            let message = "a page's revision here is not that page's hash, so it was left as it is";
            let warning = Diagnostic::warning(message)
                .help("if the revision must follow the page's bytes, make the worker after ogbuild")
                .topic("service worker");
            self.diagnostics
                .push(warning.in_file(self.output.path(worker)));
        }
        if updated != text || lists_edited_file {
            self.output.edit(worker, updated.as_bytes())?;
        }
        Ok(())
    }

    /// The name of the file that a URL in the manifest of `worker` leads to.
    fn precached_file(&self, worker: &str, written: &str, built: &BuiltSite) -> Option<String> {
        let site = &self.context.site.deployment.url;
        let base = Url::parse(&site.absolute(&encode_path(worker))).ok()?;
        built.served_file(&site.path_of(&base.join(written).ok()?)?)
    }

    fn read_output(&self, name: &str) -> Result<Vec<u8>, Diagnostic> {
        let path = self.output.path(name);
        input::read_bytes(&path, MAX_RESOURCE_BYTES)
            .map_err(|cause| input::unreadable(&path, &cause))
    }
}
