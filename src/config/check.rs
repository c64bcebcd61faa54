//! The settings for `ogbuild check`, and for the findings that builds and previews share with it.

use std::collections::BTreeMap;

use globset::GlobSet;
use schemars::JsonSchema;
use serde::Deserialize;

use super::Checker;
use super::file::unknown_key;
use super::spanned::Spanned;
use crate::diagnostic::{Level, Rule};
use crate::page::options::Words;
use crate::{Diagnostic, Severity};

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a [check] table")]
pub struct CheckTable {
    title_length: Option<[usize; 2]>,
    description_length: Option<[usize; 2]>,
    min_words: Option<u32>,
    exclude: Option<Spanned<Words>>,
    rules: BTreeMap<Spanned<String>, Level>,
}

pub struct CheckSettings {
    pub title_length: [usize; 2],
    pub description_length: [usize; 2],
    pub min_words: u32,
    exclude: Option<GlobSet>,
    levels: BTreeMap<String, Level>,
}

impl CheckSettings {
    pub fn ignores(&self, name: &str) -> bool {
        self.exclude
            .as_ref()
            .is_some_and(|globs| super::globs::matches_page(globs, name))
    }

    /// Gives findings the levels that the config sets, and drops those that it turns off.
    pub fn apply_levels(&self, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let mut kept = Vec::with_capacity(diagnostics.len());
        for mut diagnostic in diagnostics {
            match diagnostic.rule.and_then(|rule| self.levels.get(rule)) {
                Some(Level::Off) => continue,
                Some(Level::Warning) => diagnostic.severity = Severity::Warning,
                Some(Level::Error) => diagnostic.severity = Severity::Error,
                None => {}
            }
            kept.push(diagnostic);
        }
        kept
    }
}

impl Checker<'_> {
    pub(super) fn checks(&mut self, table: CheckTable) -> CheckSettings {
        let names = Rule::names();
        for name in table
            .rules
            .keys()
            .filter(|name| !names.contains(&name.get_ref().as_str()))
        {
            self.refuse(name, unknown_key(name.get_ref(), &names));
        }
        CheckSettings {
            title_length: table.title_length.unwrap_or([10, 70]),
            description_length: table.description_length.unwrap_or([40, 160]),
            min_words: table.min_words.unwrap_or(50),
            exclude: self.globs(table.exclude),
            levels: table
                .rules
                .into_iter()
                .map(|(name, level)| (name.into_inner(), level))
                .collect(),
        }
    }
}
