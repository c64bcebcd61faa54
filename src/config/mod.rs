//! Settles the site's settings from the caller's overrides and `ogbuild.toml`.

mod cache_folder;
mod check;
mod file;
mod hosting;
mod image;
mod keys;
mod languages;
mod look;
mod metadata;
mod pages;
mod permalink;
mod postbuild;
mod redirects;
mod spanned;

use std::path::{Path, PathBuf};

use self::cache_folder::default_cache_folder;
pub use self::check::CheckSettings;
use self::file::ConfigFile;
pub use self::file::{RobotsRule, parse_toml};
pub use self::hosting::Host;
use self::image::BrowserSettings;
pub use self::image::RemoteSettings;
pub use self::keys::KeyMap;
pub use self::languages::Language;
pub use self::look::DEFAULT_MAX_IMAGE_BYTES;
use self::look::{FontSettings, Sections};
pub use self::metadata::PublisherKind;
use self::metadata::{FeedSettings, HeadSettings, IconSettings, SitemapSettings, StructuredData};
use self::pages::PageSettings;
pub use self::pages::{DataSource, RowPolicy};
pub use self::permalink::Permalink;
pub use self::postbuild::{FIELDS, FilePolicy, ImagePolicy, PostbuildSettings};
pub use self::redirects::{Redirect, RedirectMap};
use self::spanned::Spanned;
pub use crate::compress::{CardFormat, Encoding};
use crate::diagnostic::{Diagnostic, quoted};
use crate::html::HeadTag;
use crate::input;
use crate::memo::hash_of;
use crate::page::options::ImageOptions;
use crate::page::{Page, SiteUrl, clean, language_tag, twitter_handle};
use crate::render::Viewport;

pub const FILE_NAME: &str = "ogbuild.toml";

/// Settings from flags or the environment, which beat the config file.
#[derive(Clone, Default)]
pub struct Overrides {
    pub config: Option<PathBuf>,
    pub content: Option<PathBuf>,
    pub out: Option<PathBuf>,
    /// A site that another tool built, to add cards to in place.
    pub site: Option<PathBuf>,
    pub cache: Option<PathBuf>,
    pub url: Option<String>,
    pub theme: Option<String>,
}

/// A site's checked settings.
pub struct Config {
    /// The config file's folder, or else the working directory.
    pub(crate) root: PathBuf,
    /// A hash of the config file.
    pub(crate) fingerprint: u128,
    /// The same, less the settings that change only how pages and cards look.
    pub(crate) reading: u128,
    pub(crate) cache: PathBuf,
    pub(crate) content: PathBuf,
    /// Whether `content` was named, rather than being the default.
    pub(crate) has_content: bool,
    pub(crate) out: PathBuf,
    /// The folder of `--site`.
    pub(crate) built: Option<PathBuf>,
    pub(crate) postbuild: PostbuildSettings,
    pub(crate) check: CheckSettings,
    pub(crate) host_files: bool,
    pub(crate) redirects: Vec<Redirect>,
    pub(crate) warns_of_base_path: bool,
    pub(crate) theme: String,
    /// The folder that `theme` is relative to, if it is a path.
    pub(crate) theme_base: PathBuf,
    pub(crate) permalink: Option<Permalink>,
    pub(crate) site: SiteSettings,
    pub(crate) keys: KeyMap,
    pub(crate) tokens: toml::Table,
    pub(crate) sections: Sections,
    pub(crate) fonts: FontSettings,
    pub(crate) robots: Vec<RobotsRule>,
    pub(crate) sitemap: SitemapSettings,
    pub(crate) feeds: FeedSettings,
    pub(crate) icons: IconSettings,
    pub(crate) pages: PageSettings,
    pub(crate) data: Vec<DataSource>,
    pub(crate) image: ImageOptions,
    pub(crate) encoding: Encoding,
    pub(crate) remote: RemoteSettings,
    pub(crate) browser: BrowserSettings,
    pub(crate) warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct SiteSettings {
    /// Empty until it is configured or inferred; so is `description`.
    pub name: String,
    pub description: String,
    /// localhost unless `has_url`.
    pub url: SiteUrl,
    pub has_url: bool,
    /// Where this build's images are served from, which for a preview is not `url`.
    pub image_url: SiteUrl,
    /// The addresses of this one deployment, which must not be published as the site's.
    pub passing_urls: Vec<SiteUrl>,
    pub is_preview: bool,
    pub host: Option<Host>,
    pub production_branch: Option<String>,
    pub lang: String,
    pub author: Option<String>,
    pub twitter: Option<String>,
    pub title_template: String,
    pub tagline: String,
    pub logo: Option<String>,
    pub card: Viewport,
    /// Empty unless the site is translated.
    pub languages: Vec<Language>,
    pub head: HeadSettings,
    pub structured_data: StructuredData,
    /// The links to icons and feeds. Those with a language prefix are only for pages that have it.
    pub links: Vec<(Option<String>, HeadTag)>,
}

impl Config {
    /// Reads the config file, if there is one, and applies `overrides`.
    pub fn load(overrides: Overrides) -> Result<Self, Vec<Diagnostic>> {
        let mut warnings = Vec::new();
        let path = overrides.config.as_deref().unwrap_or(Path::new(FILE_NAME));
        let text = if overrides.config.is_some() || path.symlink_metadata().is_ok() {
            input::read_text(path, &mut warnings).map_err(|error| vec![error])?
        } else {
            String::new()
        };
        let file: ConfigFile = parse_toml(&text, path).map_err(|error| vec![error])?;
        let mut others: toml::Table = text.parse().unwrap_or_default();
        others.retain(|key, _| {
            !matches!(
                key,
                "theme" | "tokens" | "fonts" | "check" | "pages" | "feeds" | "icons"
            )
        });
        let mut checker = Checker {
            path,
            text: &text,
            errors: Vec::new(),
        };
        let root = path.parent().unwrap_or(Path::new("")).to_owned();
        let in_root =
            |set: Option<PathBuf>, default: &str| root.join(set.unwrap_or_else(|| default.into()));

        let encoding = file.card.encoding();
        let site = checker.site(file.site, file.card, file.head, overrides.url);
        let config = Self {
            fingerprint: hash_of(&text),
            reading: hash_of(&format!("{others:?}")),
            cache: overrides
                .cache
                .or(file.cache.map(|folder| root.join(folder)))
                .unwrap_or_else(|| default_cache_folder(&root)),
            has_content: overrides.content.is_some() || file.content.is_some(),
            content: overrides
                .content
                .unwrap_or_else(|| in_root(file.content, "content")),
            out: overrides
                .site
                .clone()
                .or(overrides.out)
                .unwrap_or_else(|| in_root(file.out, "out")),
            built: overrides.site,
            postbuild: checker.postbuild(file.postbuild),
            check: checker.checks(file.check),
            host_files: file.hosting.files.unwrap_or(true),
            redirects: checker.redirects(file.redirects),
            warns_of_base_path: file.robots.warn_base_path.unwrap_or(true),
            theme_base: if overrides.theme.is_some() {
                PathBuf::new()
            } else {
                root.clone()
            },
            theme: overrides
                .theme
                .or(file.theme)
                .unwrap_or_else(|| "default".to_owned()),
            permalink: checker.check(file.permalink, Permalink::parse),
            site: SiteSettings {
                host: file.hosting.host,
                production_branch: file.hosting.production_branch,
                languages: checker.languages(file.languages, &site.lang),
                structured_data: file.structured_data,
                ..site
            },
            keys: checker.keys(file.frontmatter),
            tokens: file.tokens,
            sitemap: file.sitemap,
            feeds: file.feeds,
            icons: file.icons,
            pages: file.pages,
            data: file.data,
            image: file.image,
            encoding,
            remote: file.remote,
            browser: file.browser,
            sections: file.sections,
            fonts: checker.fonts(file.fonts, &root),
            robots: file
                .robots
                .rules
                .into_iter()
                .map(|rule| checker.robots_rule(rule))
                .collect(),
            root,
            warnings,
        };
        if checker.errors.is_empty() {
            Ok(config)
        } else {
            Err(checker.errors)
        }
    }

    /// A page's own, over its sections' and the site's.
    pub(crate) fn image_options(&self, page: &Page) -> ImageOptions {
        let around = self
            .sections
            .of(page)
            .rev()
            .map(|section| &section.image)
            .chain([&self.image]);
        around.fold(page.pictures().options.clone(), ImageOptions::or)
    }

    /// The JSON Schema of the config file.
    pub fn schema() -> String {
        let settings = schemars::generate::SchemaSettings::draft07()
            .with(|settings| settings.inline_subschemas = true);
        format!(
            "{:#}",
            settings
                .into_generator()
                .into_root_schema_for::<ConfigFile>()
                .as_value()
        )
    }

    /// The folder that a build writes to.
    pub fn out(&self) -> &Path {
        &self.out
    }
}

pub fn bad_url(text: &str, fault: &str) -> Diagnostic {
    let help = "write it like https://example.org or https://example.org/blog";
    Diagnostic::error(format!("the site URL {} {fault}", quoted(text))).help(help)
}

/// Collects every bad value in the file, so that one run reports them all.
struct Checker<'a> {
    path: &'a Path,
    text: &'a str,
    errors: Vec<Diagnostic>,
}

impl Checker<'_> {
    fn refuse<T>(&mut self, value: &Spanned<T>, error: Diagnostic) {
        let line = input::line_at(self.text.as_bytes(), value.span().start);
        self.errors.push(error.in_file(self.path).at_line(line));
    }

    fn check<T>(
        &mut self,
        value: Option<Spanned<String>>,
        parse: impl Fn(&str) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        let value = value?;
        parse(value.get_ref())
            .map_err(|error| self.refuse(&value, error))
            .ok()
    }

    fn site(
        &mut self,
        table: file::SiteTable,
        card: look::CardTable,
        head: metadata::HeadTable,
        url_override: Option<String>,
    ) -> SiteSettings {
        let parse_url = |text: &str| SiteUrl::parse(text).map_err(|fault| bad_url(text, fault));
        let url = match url_override {
            Some(text) => parse_url(&text)
                .map_err(|error| self.errors.push(error))
                .ok(),
            None => self.check(table.url, parse_url),
        };
        let invalid = |text: &str, what: &str, example: &str| {
            Diagnostic::error(format!("{} is not {what}", quoted(text)))
                .help(format!("write it like \"{example}\""))
        };
        let lang = self.check(table.lang, |text| {
            language_tag(text).ok_or_else(|| invalid(text, "a language tag", "en-GB"))
        });
        let twitter = self.check(table.twitter, |text| {
            twitter_handle(text).ok_or_else(|| invalid(text, "an X handle", "@name"))
        });
        let title_template = self.check(table.title_template, |text| {
            let is_valid = text.contains("{title}")
                && !text
                    .replace("{title}", "")
                    .replace("{site}", "")
                    .contains(['{', '}']);
            is_valid
                .then(|| clean(text))
                .ok_or_else(|| invalid(text, "a title template", "{title} | {site}"))
        });
        SiteSettings {
            name: clean(&table.name.unwrap_or_default()),
            description: clean(&table.description.unwrap_or_default()),
            tagline: clean(&table.tagline.unwrap_or_default()),
            logo: table.logo.filter(|path| !path.is_empty()),
            card: self.card(card),
            languages: Vec::new(),
            head: self.head(head),
            structured_data: StructuredData::default(),
            links: Vec::new(),
            has_url: url.is_some(),
            image_url: url.clone().unwrap_or_else(SiteUrl::localhost),
            passing_urls: Vec::new(),
            is_preview: false,
            host: None,
            production_branch: None,
            url: url.unwrap_or_else(SiteUrl::localhost),
            lang: lang.unwrap_or_else(|| "en".to_owned()),
            author: table
                .author
                .map(|name| clean(&name))
                .filter(|name| !name.is_empty()),
            twitter,
            title_template: title_template.unwrap_or_else(|| "{title} | {site}".to_owned()),
        }
    }

    fn robots_rule(&mut self, spanned: Spanned<RobotsRule>) -> RobotsRule {
        let rule = spanned.get_ref();
        let agents = rule.agent.as_slice();
        let breaks_line = |text: &str| text.contains(|c: char| c.is_control() || c == '#');
        if agents.is_empty()
            || agents
                .iter()
                .any(|agent| agent.trim().is_empty() || breaks_line(agent))
        {
            let error = Diagnostic::error("this robots rule has no usable agent");
            self.refuse(&spanned, error.help("name a crawler, or \"*\" for all"));
        }
        for path in rule.allow.as_slice().iter().chain(rule.disallow.as_slice()) {
            if !(path.is_empty() || path.starts_with(['/', '*'])) || breaks_line(path) {
                let error = Diagnostic::error(format!("{} is not a robots.txt path", quoted(path)));
                self.refuse(
                    &spanned,
                    error.help("start it with /, and leave out # and line breaks"),
                );
            }
        }
        spanned.into_inner()
    }
}
