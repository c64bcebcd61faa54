//! The settings for `--site`.

use std::collections::BTreeMap;

use globset::{GlobBuilder, GlobSet};
use lol_html::Selector;
use schemars::JsonSchema;
use serde::Deserialize;

use super::Checker;
use super::file::unknown_key;
use super::spanned::Spanned;
use crate::diagnostic::{Diagnostic, quoted};
use crate::page::bare_path;
use crate::page::options::Words;

/// What `data-og-*` attributes and the config's selectors can set.
pub const FIELDS: [&str; 11] = [
    "title",
    "description",
    "date",
    "updated",
    "author",
    "tags",
    "section",
    "cover",
    "theme",
    "mode",
    "focus",
];

/// What to do with an image that a built page names itself.
#[derive(Clone, Copy, Default, Deserialize, JsonSchema, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum ImagePolicy {
    /// Keep it, unless it is a site-wide default or does not exist.
    #[default]
    Auto,
    Keep,
    Replace,
}

/// What to do with a sitemap or robots.txt that the generator made.
#[derive(Clone, Copy, Default, Deserialize, JsonSchema, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum FilePolicy {
    #[default]
    Keep,
    Replace,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a [postbuild] table")]
pub struct PostbuildTable {
    /// Globs for the pages that get cards.
    include: Option<Spanned<Words>>,
    /// Globs for the pages to leave alone.
    exclude: Option<Spanned<Words>>,
    images: ImagePolicy,
    sitemap: FilePolicy,
    robots: FilePolicy,
    /// Whether a.html is served at /a.
    clean_urls: Option<bool>,
    /// A CSS selector for each field.
    selectors: BTreeMap<Spanned<String>, String>,
}

#[derive(Default)]
pub struct PostbuildSettings {
    include: Option<GlobSet>,
    exclude: Option<GlobSet>,
    pub images: ImagePolicy,
    pub sitemap: FilePolicy,
    pub robots: FilePolicy,
    pub clean_urls: Option<bool>,
    pub selectors: Vec<(&'static str, Selector)>,
}

/// A glob may match the file or its URL.
pub fn matches(globs: &GlobSet, name: &str) -> bool {
    globs.is_match(name) || globs.is_match(bare_path(name))
}

impl PostbuildSettings {
    /// Whether the globs let the file with this name have a card.
    pub fn selects(&self, name: &str) -> bool {
        let matches = |globs| matches(globs, name);
        self.include.as_ref().is_none_or(matches) && !self.exclude.as_ref().is_some_and(matches)
    }
}

impl Checker<'_> {
    pub(super) fn postbuild(&mut self, table: PostbuildTable) -> PostbuildSettings {
        let mut selectors = Vec::new();
        for (field, text) in table.selectors {
            match (
                FIELDS.into_iter().find(|known| known == field.get_ref()),
                text.parse::<Selector>(),
            ) {
                (Some(known), Ok(selector)) => selectors.push((known, selector)),
                (None, _) => self.refuse(&field, unknown_key(field.get_ref(), &FIELDS)),
                (_, Err(fault)) => {
                    let error = Diagnostic::error(format!(
                        "the selector {} cannot be used: {fault}",
                        quoted(&text)
                    ));
                    self.refuse(
                        &field,
                        error.help("use tags, classes, ids, attributes, :not(), :nth-child(), spaces and >"),
                    );
                }
            }
        }
        let PostbuildTable {
            images,
            sitemap,
            robots,
            clean_urls,
            ..
        } = table;
        let (include, exclude) = (self.globs(table.include), self.globs(table.exclude));
        PostbuildSettings {
            include,
            exclude,
            images,
            sitemap,
            robots,
            clean_urls,
            selectors,
        }
    }

    pub(super) fn globs(&mut self, patterns: Option<Spanned<Words>>) -> Option<GlobSet> {
        let patterns = patterns?;
        let glob = |pattern: &String| {
            GlobBuilder::new(pattern.trim_matches('/'))
                .literal_separator(true)
                .build()
        };
        let built = patterns
            .get_ref()
            .as_slice()
            .iter()
            .map(glob)
            .collect::<Result<Vec<_>, _>>()
            .and_then(GlobSet::new);
        built
            .map_err(|fault| {
                self.refuse(
                    &patterns,
                    Diagnostic::error(fault.to_string()).help("write a glob such as \"tags/**\""),
                )
            })
            .ok()
    }
}
