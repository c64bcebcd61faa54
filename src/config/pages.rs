//! The settings for the pages that ogbuild builds itself: hubs, the links between pages, and
//! pages made from data.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a [pages] table")]
pub struct PageSettings {
    /// Whether each top folder gets a page that lists it.
    pub sections: bool,
    /// Whether each tag gets a page.
    pub tags: bool,
    /// How many posts a listing shows on a page; 0 for one page, of the newest 1,000.
    pub page_size: usize,
    pub breadcrumbs: bool,
    /// Whether posts link to the previous and the next.
    pub neighbours: bool,
    /// Whether posts link to others that share their tags.
    pub related: bool,
    /// Whether to write 404.html.
    pub not_found: bool,
    /// Whether `aliases` become redirects.
    pub aliases: bool,
    /// Whether code blocks are highlighted.
    pub highlight: bool,
}

impl Default for PageSettings {
    fn default() -> Self {
        Self {
            sections: true,
            tags: true,
            page_size: 50,
            breadcrumbs: true,
            neighbours: true,
            related: true,
            not_found: true,
            aliases: true,
            highlight: true,
        }
    }
}

/// A data file that gives a page for each row.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a [[data]] table")]
pub struct DataSource {
    /// A CSV, TSV, JSON, JSON Lines or YAML file.
    pub file: PathBuf,
    /// A Markdown file that names the fields as `{{ name }}`.
    pub template: PathBuf,
    /// Such as `/cities/{name}/`.
    pub url: String,
    /// The fields that a row must fill in.
    #[serde(default)]
    pub required: Vec<String>,
    /// What becomes of a row that lacks one. An error, by default.
    pub incomplete: Option<RowPolicy>,
    /// A page with fewer words is thin.
    #[serde(default)]
    pub min_words: u32,
    /// What becomes of a thin page. It is noindex, by default.
    pub thin: Option<RowPolicy>,
}

#[derive(Clone, Copy, Deserialize, JsonSchema, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum RowPolicy {
    Error,
    Skip,
    Noindex,
}
