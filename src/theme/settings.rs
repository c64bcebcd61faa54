//! A theme's `theme.toml`: its tokens, and its strings in each language.

use std::collections::BTreeMap;
use std::path::Path;

use minijinja::Value;
use serde::Deserialize;

use super::{ThemeFiles, text_of};
use crate::config::parse_toml;
use crate::{Diagnostic, input};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ThemeSettings {
    pub renderer: Option<Engine>,
    pub tokens: toml::Table,
    /// By language tag, then by name.
    strings: BTreeMap<String, BTreeMap<String, String>>,
}

/// What draws a theme's cards.
#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Engine {
    Ogbuild,
    Browser,
}

impl ThemeSettings {
    /// The theme's own settings over those of the default theme.
    pub fn load(files: &ThemeFiles, warnings: &mut Vec<Diagnostic>) -> Result<Self, Diagnostic> {
        let (mut all, path) = (Self::default(), Path::new("theme.toml"));
        for file in files.versions(path) {
            let file = file.map_err(|cause| input::unreadable(path, &cause))?;
            let lower: Self = parse_toml(&text_of(&file, warnings)?, Path::new(file.name()))?;
            all.renderer = all.renderer.or(lower.renderer);
            all.tokens = lower.tokens.into_iter().chain(all.tokens).collect();
            for (lang, mut strings) in lower.strings {
                let known = all
                    .strings
                    .entry(lang.to_lowercase().replace('_', "-"))
                    .or_default();
                strings.append(known);
                *known = strings;
            }
        }
        Ok(all)
    }

    /// The strings for `pt-BR`: its own, then those of `pt`, then English.
    pub fn strings(&self, lang: &str) -> Value {
        let lang = lang.to_lowercase();
        let tags = ["en"]
            .into_iter()
            .chain(lang.match_indices('-').map(|(at, _)| &lang[..at]))
            .chain([&*lang]);
        let strings: BTreeMap<&String, &String> = tags
            .filter_map(|tag| self.strings.get(tag))
            .flatten()
            .collect();
        Value::from(minijinja::value::Serde(strings))
    }
}
