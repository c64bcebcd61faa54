//! The languages that a site is translated into.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};

use super::spanned::Spanned;
use super::{Checker, SiteSettings};
use crate::diagnostic::{Diagnostic, quoted};
use crate::page::{clean, language_tag};

/// A list of language tags, or a table for each.
#[derive(Default)]
pub struct LanguagesTable(BTreeMap<Spanned<String>, Names>);

/// What the site is called in one language.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema, Hash)]
#[serde(default, deny_unknown_fields, expecting = "a [languages.TAG] table")]
pub struct Names {
    name: Option<String>,
    tagline: Option<String>,
    description: Option<String>,
}

impl JsonSchema for LanguagesTable {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Languages".into()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        let forms = [
            generator.subschema_for::<Vec<String>>(),
            generator.subschema_for::<BTreeMap<String, Names>>(),
        ];
        schemars::json_schema!({ "description": "The languages that the site is translated into.", "anyOf": forms })
    }
}

// By hand, because an untagged enum would lose the lines and the names of unknown keys.
impl<'de> Deserialize<'de> for LanguagesTable {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for LanguagesTable {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a list of languages, or [languages.TAG] tables")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Self, A::Error> {
        let tags = Vec::deserialize(SeqAccessDeserializer::new(list))?;
        Ok(Self(
            tags.into_iter()
                .map(|tag| (tag, Names::default()))
                .collect(),
        ))
    }

    fn visit_map<A: MapAccess<'de>>(self, tables: A) -> Result<Self, A::Error> {
        Deserialize::deserialize(MapAccessDeserializer::new(tables)).map(Self)
    }
}

#[derive(Clone, Debug, Hash)]
pub struct Language {
    /// Such as `pt-BR`.
    pub tag: String,
    /// The first part of its pages' paths, such as `pt-br`.
    pub prefix: String,
    names: Names,
}

impl SiteSettings {
    /// The listed language that a folder, a suffix or a tag names.
    pub fn language(&self, text: &str) -> Option<&Language> {
        self.languages
            .iter()
            .find(|it| it.tag.eq_ignore_ascii_case(text) || it.prefix.eq_ignore_ascii_case(text))
    }

    /// The language of the pages that have this prefix.
    pub fn lang_of_prefix(&self, prefix: &str) -> &str {
        self.language(prefix)
            .map_or(&self.lang, |language| &language.tag)
    }

    /// What the site is called on a page in `lang`.
    pub fn names(&self, lang: &str) -> SiteNames<'_> {
        let own = self.language(lang).map(|language| &language.names);
        SiteNames {
            name: own.and_then(|own| own.name.as_ref()).unwrap_or(&self.name),
            tagline: own
                .and_then(|own| own.tagline.as_ref())
                .unwrap_or(&self.tagline),
            description: own
                .and_then(|own| own.description.as_ref())
                .unwrap_or(&self.description),
        }
    }
}

pub struct SiteNames<'a> {
    pub name: &'a str,
    pub tagline: &'a str,
    pub description: &'a str,
}

impl Checker<'_> {
    /// If any is listed, the site's own language is among them.
    pub(super) fn languages(&mut self, table: LanguagesTable, own: &str) -> Vec<Language> {
        let mut languages = Vec::new();
        for (written, mut names) in table.0 {
            for text in [&mut names.name, &mut names.tagline, &mut names.description]
                .into_iter()
                .flatten()
            {
                *text = clean(text);
            }
            match language_tag(written.get_ref()) {
                Some(tag) => languages.push(Language {
                    tag,
                    prefix: written.get_ref().trim().to_lowercase(),
                    names,
                }),
                None => {
                    let error = Diagnostic::error(format!(
                        "{} is not a language tag",
                        quoted(written.get_ref())
                    ));
                    self.refuse(&written, error.help("write it like \"fr\" or \"pt-br\""));
                }
            }
        }
        if !languages.is_empty() && languages.iter().all(|language| language.tag != own) {
            languages.push(Language {
                tag: own.into(),
                prefix: own.to_lowercase(),
                names: Names::default(),
            });
        }
        languages
    }
}
