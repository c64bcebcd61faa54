//! The shape of `ogbuild.toml`, and TOML errors as diagnostics.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::Tokens;
use super::check::CheckTable;
use super::hosting::HostingSettings;
use super::image::{BrowserSettings, RemoteSettings};
use super::languages::LanguagesTable;
use super::look::{BrandSettings, CardTable, FontsTable, Sections};
use super::metadata::{FeedsTable, HeadTable, IconSettings, SitemapSettings, StructuredData};
use super::pages::{DataSource, PageSettings};
use super::postbuild::PostbuildTable;
use super::robots::RobotsTable;
use super::site::SiteTable;
use super::spanned::Spanned;
use crate::diagnostic::{Diagnostic, nearest};
use crate::input::blame_hidden_space;
use crate::page::options::{ImageOptions, Words};
use crate::text::line_at;

/// The keys of `[site]` that people often write at the top of the file.
const SITE_KEYS: [&str; 5] = ["name", "url", "description", "lang", "author"];

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(title = "ogbuild.toml")]
pub struct ConfigFile {
    /// The folder of posts.
    pub content: Option<PathBuf>,
    /// Whether files such as `_partial.mdx` are posts too.
    pub publish_underscored: bool,
    /// Whether posts that the site's generator hides are held back.
    pub follow_generator: Option<bool>,
    /// The folder to write to.
    pub out: Option<PathBuf>,
    /// Where cards are kept between builds.
    pub cache: Option<PathBuf>,
    /// A theme in themes/, a built-in one, or a folder.
    pub theme: Option<String>,
    /// A URL pattern, such as "/:year/:slug/".
    pub permalink: Option<Spanned<String>>,
    pub site: SiteTable,
    /// Further frontmatter keys for each field.
    pub frontmatter: BTreeMap<Spanned<String>, Words>,
    /// Values for the theme's tokens, such as `accent`.
    #[schemars(with = "serde_json::Map<String, serde_json::Value>")]
    pub tokens: Tokens,
    pub brand: BrandSettings,
    pub robots: RobotsTable,
    pub card: CardTable,
    pub fonts: FontsTable,
    pub sections: Sections,
    pub check: CheckTable,
    pub postbuild: PostbuildTable,
    pub hosting: HostingSettings,
    /// From a path to where it has moved.
    pub redirects: BTreeMap<Spanned<String>, String>,
    pub languages: LanguagesTable,
    pub head: HeadTable,
    pub structured_data: StructuredData,
    pub sitemap: SitemapSettings,
    pub feeds: FeedsTable,
    pub icons: IconSettings,
    pub pages: PageSettings,
    pub data: Vec<DataSource>,
    pub image: ImageOptions,
    pub remote: RemoteSettings,
    pub browser: BrowserSettings,
}

/// `path` is the file that `text` came from, for the error to name.
pub fn parse_toml<T: DeserializeOwned>(text: &str, path: &Path) -> Result<T, Diagnostic> {
    toml::from_str(text).map_err(|cause| {
        let mut error = toml_error(cause.message());
        if let Some(span) = cause.span() {
            error = error.at_line(line_at(text.as_bytes(), span.start));
        }
        blame_hidden_space(error, text).in_file(path)
    })
}

fn toml_error(message: &str) -> Diagnostic {
    // serde gives an unknown key and the allowed ones only inside its message, each in backticks.
    if let Some(rest) = message.strip_prefix("unknown field ") {
        let mut names = rest.split('`').skip(1).step_by(2);
        let key = names.next().unwrap_or_default();
        let known: Vec<&str> = names.collect();
        return unknown_key(key, &known);
    }
    Diagnostic::error(message.trim().replace('\n', "; "))
        .help("this file is TOML: write key = \"text\", with straight quotes, under a [table] line")
}

/// The error for a key that is not among `known`, with the likeliest fix.
pub fn unknown_key(key: &str, known: &[&str]) -> Diagnostic {
    let is_top_level = known.contains(&"site");
    let help = if let Some(near) = nearest(key, known.iter().copied()) {
        format!("did you mean `{near}`?")
    } else if is_top_level && SITE_KEYS.contains(&key) {
        format!("put `{key}` under a [site] line")
    } else {
        format!("the keys here are {}", known.join(", "))
    };
    Diagnostic::error(format!("unknown key `{key}`")).help(help)
}
