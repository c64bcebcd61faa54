//! Saves fonts into a site: the families that are named, or else those that its cards need.

use std::collections::BTreeSet;

use ogbuild_render::WantedFont;

use super::build::wanted_fonts;
use crate::config::Config;
use crate::diagnostic::{Diagnostic, Diagnostics, Report, quoted};
use crate::fontsource::{self, Outcome, Registry, SaveError};

/// Saves `families` from the npm registry. With none, it saves those that the site's cards lack or
/// take from the system. The report's `written` counts families.
pub fn add_fonts(config: &Config, families: &[String]) -> Result<Report, Diagnostic> {
    super::run(config, None, |report, diagnostics| {
        let mut saver = Saver {
            config,
            registry: Registry::for_site(&config.root),
            report,
            diagnostics,
        };
        if families.is_empty() {
            return saver.save_wanted();
        }
        for family in families {
            if let Err(error) = saver.save(family) {
                diagnostics.push(error.diagnostic(family));
            }
        }
        Ok(())
    })
}

struct Saver<'a> {
    config: &'a Config,
    registry: Registry,
    report: &'a mut Report,
    diagnostics: &'a Diagnostics,
}

impl Saver<'_> {
    fn save_wanted(&mut self) -> Result<(), Diagnostic> {
        let is_named = |font: &WantedFont| matches!(font, WantedFont::Named(_));
        let mut wanted = wanted_fonts(self.config, self.diagnostics)?;
        self.save_all(wanted.extract_if(.., is_named).collect());
        // A family that a theme names may have the characters that were missing.
        if self.report.written > 0 && !wanted.is_empty() {
            wanted = wanted_fonts(self.config, self.diagnostics)?;
            wanted.retain(|font| !is_named(font));
        }
        self.save_all(wanted);
        Ok(())
    }

    fn save_all(&mut self, fonts: BTreeSet<WantedFont>) {
        for family in fonts.iter().map(WantedFont::name) {
            match self.save(&family) {
                Ok(()) => {}
                // Nobody asked for it by name, and many installed fonts are not free.
                Err(error @ SaveError::NoSuchFamily) => {
                    self.diagnostics
                        .push(error.diagnostic(&family).into_warning());
                }
                Err(error) => self.diagnostics.push(error.diagnostic(&family)),
            }
        }
    }

    fn save(&mut self, family: &str) -> Result<(), SaveError> {
        let note = match fontsource::save(family, &self.config.fonts.saved, &self.registry)? {
            Outcome::AlreadyThere(folder) => {
                format!("Kept {}, which was there already", folder.display())
            }
            Outcome::Saved {
                folder,
                package,
                bytes,
                has_licence,
            } => {
                self.report.written += 1;
                if !has_licence {
                    let message = format!("the package of {} has no licence", quoted(family));
                    let help = "find its licence before you publish the font";
                    self.diagnostics
                        .push(Diagnostic::warning(message).help(help));
                }
                let kilobytes = bytes.div_ceil(1000);
                format!("Saved {package} in {} ({kilobytes} KB)", folder.display())
            }
        };
        self.report.notes.push(note);
        Ok(())
    }
}
