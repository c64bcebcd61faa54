//! A theme's `theme.toml`: its tokens, and its strings in each language.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use minijinja::Value;
use minijinja::value::Serde;
use ogbuild_render::Resource;
use serde::Deserialize;

use super::ThemeFiles;
use super::files::text_of;
use crate::config::{Tokens, parse_toml};
use crate::diagnostic::Diagnostic;
use crate::input;

const FILE: &str = "theme.toml";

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
    pub fn load(files: &ThemeFiles) -> Result<Self, Diagnostic> {
        let mut settings = Self::default();
        for file in files.versions(Path::new(FILE)) {
            settings = settings.or(Self::parse(file)?);
        }
        Ok(settings)
    }

    /// The tokens that a theme of the user's sets itself.
    pub fn own_tokens(files: &ThemeFiles) -> Result<Tokens, Diagnostic> {
        match files.read_own(Path::new(FILE)) {
            Some(file) => Ok(Self::parse(file)?.tokens),
            None => Ok(Tokens::default()),
        }
    }

    fn parse(file: io::Result<Resource>) -> Result<Self, Diagnostic> {
        let file = file.map_err(|cause| input::unreadable(Path::new(FILE), &cause))?;
        parse_toml(&text_of(&file)?, Path::new(file.name()))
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
