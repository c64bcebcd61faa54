//! A theme's `theme.toml`: its tokens, and its strings in each language.

use std::collections::BTreeMap;
use std::path::Path;

use minijinja::Value;
use minijinja::value::Serde;
use serde::Deserialize;

use super::{ThemeFiles, text_of};
use crate::config::{Tokens, parse_toml};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::input;

#[derive(Default, Deserialize, Hash)]
#[serde(default, deny_unknown_fields)]
pub struct ThemeSettings {
    pub renderer: Option<Engine>,
    pub tokens: Tokens,
    /// By language tag, then by name.
    strings: BTreeMap<String, BTreeMap<String, String>>,
}

/// What draws a theme's cards.
#[derive(Clone, Copy, Deserialize, Hash, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Engine {
    Ogbuild,
    Browser,
}

impl ThemeSettings {
    /// The theme's own settings over those of the default theme.
    pub fn load(files: &ThemeFiles, diagnostics: &Diagnostics) -> Result<Self, Diagnostic> {
        let path = Path::new("theme.toml");
        let mut settings = Self::default();
        for file in files.versions(path) {
            let file = file.map_err(|cause| input::unreadable(path, &cause))?;
            let text = text_of(&file, diagnostics)?;
            settings = settings.or(parse_toml(&text, Path::new(file.name()))?);
        }
        Ok(settings)
    }

    /// These settings, with what they leave out taken from `defaults`.
    fn or(self, defaults: Self) -> Self {
        let mut strings = self.strings;
        for (lang, more) in defaults.strings {
            let known = strings
                .entry(lang.to_lowercase().replace('_', "-"))
                .or_default();
            for (name, text) in more {
                known.entry(name).or_insert(text);
            }
        }
        Self {
            renderer: self.renderer.or(defaults.renderer),
            tokens: self.tokens.or(defaults.tokens),
            strings,
        }
    }

    /// The strings for `pt-BR`: its own, over those of `pt`, over English.
    pub fn strings(&self, lang: &str) -> Value {
        let lang = lang.to_lowercase();
        let mut tags = vec!["en"];
        tags.extend(lang.match_indices('-').map(|(end, _)| &lang[..end]));
        tags.push(&lang);
        let strings: BTreeMap<&String, &String> = tags
            .into_iter()
            .filter_map(|tag| self.strings.get(tag))
            .flatten()
            .collect();
        Serde(strings).into()
    }
}
