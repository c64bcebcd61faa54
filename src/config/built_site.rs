//! Finds the site that another tool built, for a command that was not told what to work on.

use std::path::PathBuf;

use super::Config;
use crate::diagnostic::Diagnostic;
use crate::generator::lone_built_site;
use crate::paths::slashed;

impl Config {
    /// The folder to use as [`Overrides::site`](super::Overrides::site), if the settings name no
    /// source or output and there is no content folder. An `Err` means that the folder is in doubt.
    pub fn find_built_site(&self) -> Result<Option<PathBuf>, Diagnostic> {
        let has_source = self.has_content || self.content.exists() || !self.data.is_empty();
        if has_source || self.has_out {
            return Ok(None);
        }
        match &self.generator {
            // Its other folders are not tried: `public/` may be what it copies from.
            Some(generator) => generator.built_site().map(Some),
            None => lone_built_site(&self.root),
        }
    }

    /// A line for a user whose `content/` is about to be read, but who may have meant the site that
    /// its generator builds.
    pub fn built_site_hint(&self) -> Option<String> {
        if self.has_content || self.has_out || !self.content.exists() {
            return None;
        }
        let generator = self.generator.as_ref()?;
        let name = generator.name();
        let folder = slashed(&generator.output_folder());
        Some(format!(
            "Reading content/ without {name}; to add cards to the site that {name} builds, run it \
             and use --site {folder}"
        ))
    }
}
