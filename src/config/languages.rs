//! The languages that a site is translated into.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};

use super::checker::{Checker, invalid};
use super::spanned::Spanned;
use crate::diagnostic::Diagnostic;
use crate::text::{clean, language_tag};

/// A list of language tags, or a table for each.
#[derive(Default)]
pub struct LanguagesTable(BTreeMap<Spanned<String>, Names>);

impl LanguagesTable {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// What the site is called in one language.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema, Hash)]
#[serde(default, deny_unknown_fields, expecting = "a [languages.TAG] table")]
pub struct Names {
    pub name: Option<String>,
    pub tagline: Option<String>,
    pub description: Option<String>,
}

impl Names {
    fn cleaned(&self) -> Self {
        Self {
            name: self.name.as_deref().map(clean),
            tagline: self.tagline.as_deref().map(clean),
            description: self.description.as_deref().map(clean),
        }
    }
}

impl JsonSchema for LanguagesTable {
    fn schema_name() -> Cow<'static, str> {
        "Languages".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let forms = [
            generator.subschema_for::<Vec<String>>(),
            generator.subschema_for::<BTreeMap<String, Names>>(),
        ];
        json_schema!({
            "description": "The languages that the site is translated into.",
            "anyOf": forms,
        })
    }
}

// This is written by hand, because an untagged enum would lose the lines of errors and the
// names of unknown keys.
impl<'de> Deserialize<'de> for LanguagesTable {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for LanguagesTable {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a list of languages, or [languages.TAG] tables")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Self, A::Error> {
        let tags = Vec::deserialize(SeqAccessDeserializer::new(list))?;
        let unnamed = tags.into_iter().map(|tag| (tag, Names::default()));
        Ok(Self(unnamed.collect()))
    }

    fn visit_map<A: MapAccess<'de>>(self, tables: A) -> Result<Self, A::Error> {
        Deserialize::deserialize(MapAccessDeserializer::new(tables)).map(Self)
    }
}

/// A language that the config lists.
#[derive(Clone, Debug, Hash)]
pub struct Language {
    /// Such as `pt-BR`.
    pub tag: String,
    /// The first part of its pages' paths, such as `pt-br`.
    pub prefix: String,
    pub(super) names: Names,
}

impl Checker<'_> {
    /// If any language is listed, the result includes the site's own, `site_lang`.
    pub(super) fn languages(&mut self, table: LanguagesTable, site_lang: &str) -> Vec<Language> {
        let mut languages = Vec::new();
        for (key, names) in table.0 {
            let written = key.get_ref();
            let Some(tag) = self.check(Some(key.clone()), parse_lang) else {
                continue;
            };
            languages.push(Language {
                tag,
                prefix: written.trim().to_lowercase(),
                names: names.cleaned(),
            });
        }
        let lists_site_lang = languages.iter().any(|language| language.tag == site_lang);
        if !languages.is_empty() && !lists_site_lang {
            languages.push(Language {
                tag: site_lang.to_owned(),
                prefix: site_lang.to_lowercase(),
                names: Names::default(),
            });
        }
        languages
    }
}

pub fn parse_lang(text: &str) -> Result<String, Diagnostic> {
    language_tag(text).ok_or_else(|| invalid(text, "a language tag", "en-GB"))
}
