//! What making a body finds out, other than its HTML. The cache keeps this, so that a page that is
//! not made again still has its files published and its warnings shown.

use std::collections::BTreeSet;

use ogbuild_render::memo::hash_of;
use serde::{Deserialize, Serialize};

use super::targets::{Links, Lookup, Target};
use crate::diagnostic::Diagnostic;
use crate::page::{Asset, SourceFile};

#[derive(Default, Deserialize, Serialize)]
pub struct BodyNotes {
    /// Each comes with the hash of its answer.
    lookups: Vec<(Lookup, u128)>,
    /// The files that the lookups found, which must be published with the page.
    #[serde(skip)]
    pub assets: Vec<Asset>,
    pub(super) warnings: Vec<BodyWarning>,
    /// The components and shortcodes that were reduced to their content.
    pub degraded: BTreeSet<String>,
}

#[derive(Deserialize, Serialize)]
pub struct BodyWarning {
    pub line: Option<usize>,
    pub message: String,
    pub help: String,
}

impl BodyNotes {
    pub(super) fn add_lookup(&mut self, lookup: Lookup, answer: Option<Target>) {
        self.lookups.push((lookup, hash_of(&answer)));
        if let Some(Target::File(asset)) = answer {
            self.assets.push(asset);
        }
    }

    /// An earlier build's notes on the post at `source`, if its links still lead where they did.
    pub fn confirm(mut self, links: &Links, source: Option<&SourceFile>) -> Option<Self> {
        for (lookup, earlier_answer) in std::mem::take(&mut self.lookups) {
            let answer = links.find(&lookup, source?);
            if hash_of(&answer) != earlier_answer {
                return None;
            }
            self.add_lookup(lookup, answer);
        }
        Some(self)
    }

    /// They have a line but no file.
    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.warnings.iter().map(|noted| {
            let mut warning = Diagnostic::warning(&noted.message)
                .help(&noted.help)
                .topic(format!("body: {}", noted.help));
            warning.line = noted.line;
            warning
        })
    }
}
