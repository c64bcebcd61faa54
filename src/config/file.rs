//! The shape of `ogbuild.toml`, and TOML errors as diagnostics.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::Tokens;
use super::hosting::HostingSettings;
use super::image::{BrowserSettings, RemoteSettings};
use super::languages::LanguagesTable;
use super::look::{CardTable, FontsTable, Sections};
use super::metadata::{FeedSettings, HeadTable, IconSettings, SitemapSettings, StructuredData};
use super::pages::{DataSource, PageSettings};
use super::postbuild::PostbuildTable;
use super::robots::RobotsTable;
use super::site::SiteTable;
use super::spanned::Spanned;
use crate::diagnostic::{Diagnostic, nearest};
use crate::input::{blame_hidden_space, line_at};
use crate::page::options::ImageOptions;
use crate::page::options::Words;

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(title = "ogbuild.toml")]
pub struct ConfigFile {
    /// The folder of posts.
    pub content: Option<PathBuf>,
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
    pub robots: RobotsTable,
    pub card: CardTable,
    pub fonts: FontsTable,
    pub sections: Sections,
    pub check: super::check::CheckTable,
    pub postbuild: PostbuildTable,
    pub hosting: HostingSettings,
    /// From a path to where it has moved.
    pub redirects: BTreeMap<Spanned<String>, String>,
    pub languages: LanguagesTable,
    pub head: HeadTable,
    pub structured_data: StructuredData,
    pub sitemap: SitemapSettings,
    pub feeds: FeedSettings,
    pub icons: IconSettings,
    pub pages: PageSettings,
    pub data: Vec<DataSource>,
    pub image: ImageOptions,
    pub remote: RemoteSettings,
    pub browser: BrowserSettings,
}

pub fn parse_toml<T: DeserializeOwned>(text: &str, path: &Path) -> Result<T, Diagnostic> {
    toml::from_str(text).map_err(|fault| {
        // serde offers the allowed keys only inside its message, each in backticks.
        let mut diagnostic = match fault.message().strip_prefix("unknown field ") {
            Some(rest) => {
                let mut names = rest.split('`').skip(1).step_by(2);
                unknown_key(names.next().unwrap_or_default(), &names.collect::<Vec<_>>())
            }
            None => Diagnostic::error(fault.message().trim().replace('\n', "; "))
                .help("this file is TOML: write key = \"text\", with straight quotes, under a [table] line"),
        };
        diagnostic.line = fault.span().map(|span| line_at(text.as_bytes(), span.start));
        blame_hidden_space(diagnostic, text).in_file(path)
    })
}

pub fn unknown_key(key: &str, known: &[&str]) -> Diagnostic {
    let help = match nearest(key, known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None if known.contains(&"site")
            && matches!(key, "name" | "url" | "description" | "lang" | "author") =>
        {
            format!("put `{key}` under a [site] line")
        }
        None => format!("the keys here are {}", known.join(", ")),
    };
    Diagnostic::error(format!("unknown key `{key}`")).help(help)
}
