//! The page model: what every source yields and every later stage reads.

mod date;
pub mod options;
mod relations;
mod route;
mod site_url;
mod text;
mod value;

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

pub use date::PageDate;
pub use relations::{Crumb, Listing, Relations, Translation};
pub use route::{Route, bare_path, decode_path, encode_path};
pub use site_url::{SiteUrl, is_local};
pub use text::{
    EXCERPT_CHARS, MAX_TEXT_CHARS, Title, clean, direction, reading_time, script, sentence_case,
    shorten, slug, width, word_count,
};
pub use value::{Entry, Value};

use self::options::{Frequency, ImageOptions, Priority};
use crate::Diagnostic;

/// Everything known about a page except its body, which would not fit in memory on a large site.
#[derive(Clone, Debug, Default)]
pub struct Page {
    pub route: Route,
    /// `None` for a page that ogbuild makes up, such as a missing home page.
    pub source: Option<Source>,
    /// A hash of its source, which with the settings decides all else.
    pub fingerprint: u128,
    /// Whether the page lists others rather than being an article.
    pub is_listing: bool,
    pub title: Title,
    pub seo_title: Option<String>,
    pub social_title: Option<Title>,
    pub description: String,
    pub social_description: Option<String>,
    pub date: Option<PageDate>,
    pub updated: Option<PageDate>,
    pub authors: Vec<String>,
    pub twitter_creator: Option<String>,
    pub tags: Vec<String>,
    pub section: String,
    pub lang: String,
    /// An absolute URL, when the page names one.
    pub canonical: Option<String>,
    pub noindex: bool,
    /// Its robots directives, other than `noindex`.
    pub robots: Vec<String>,
    /// Its file's path, without language, extension or `index`. Listings and translations go by it.
    pub stem: String,
    /// The first part of its path, where that names its language.
    pub prefix: String,
    /// Pairs it with translations whose files have other names.
    pub translation_key: Option<String>,
    /// The paths that it used to have, each with its line.
    pub aliases: Vec<(Route, usize)>,
    pub structured: StructuredItems,
    /// The date of its latest commit.
    pub committed: Option<PageDate>,
    pub changefreq: Option<Frequency>,
    pub priority: Option<Priority>,
    pub relations: Relations,
    /// Whether it would be held back without `--drafts`.
    pub is_draft: bool,
    pub cover: Option<Cover>,
    /// Boxed, since few pages have any.
    pub pictures: Option<Box<Pictures>>,
    /// In minutes.
    pub reading_time: u32,
    pub extra: Value,
    /// The theme for its card, and tokens, where they are its own.
    pub theme: Option<String>,
    pub tokens: Value,
}

/// What a post's frontmatter says for JSON-LD.
#[derive(Clone, Debug, Default)]
pub struct StructuredItems {
    pub is_off: bool,
    /// Instead of BlogPosting or Article.
    pub article_type: Option<String>,
    pub items: Vec<serde_json::Value>,
}

/// The file a page was read from.
#[derive(Clone, Debug)]
pub struct Source {
    /// As it is opened and shown in messages.
    pub path: PathBuf,
    /// Its path inside the source folder, with `/` between the parts.
    pub name: String,
    /// For a page made from a data file.
    pub row: Option<Arc<Row>>,
}

#[derive(Debug)]
pub struct Row {
    pub line: usize,
    /// The template's body, filled in.
    pub body: String,
}

#[derive(Clone, Debug)]
pub enum Cover {
    File(Asset),
    /// Fetched for the card only if the config allows its host.
    Remote(String),
}

/// What a page says about its images, other than which is its cover.
#[derive(Clone, Debug, Default)]
pub struct Pictures {
    pub options: ImageOptions,
    pub cover_alt: Option<String>,
    pub avatar: Option<Cover>,
    /// Shared instead of a card.
    pub own: Option<Picture>,
    pub twitter: Option<Picture>,
    pub gallery: Vec<Picture>,
}

#[derive(Clone, Debug)]
pub struct Picture {
    pub source: Cover,
    pub alt: Option<String>,
}

/// A file that is published as it is.
#[derive(Clone, Debug)]
pub struct Asset {
    pub file: PathBuf,
    /// Its path inside the output folder.
    pub output: String,
}

impl Page {
    /// For a card that has no post.
    pub fn blank(lang: &str) -> Self {
        Self {
            route: Route::parse("card").unwrap_or_default(),
            lang: lang.to_owned(),
            ..Self::default()
        }
    }

    /// Overrides the title that it is shared with.
    pub fn share_as(&mut self, title: &str) {
        (self.title, self.social_title) = (Title::parse(title), None);
    }

    /// Overrides the description that it is shared with.
    pub fn describe_as(&mut self, description: &str) {
        self.social_description = Some(Title::parse(description).text().to_owned());
    }

    pub fn pictures(&self) -> &Pictures {
        static NONE: LazyLock<Pictures> = LazyLock::new(Pictures::default);
        self.pictures.as_deref().unwrap_or(&NONE)
    }

    /// Empty for a page that ogbuild makes up.
    pub fn source_name(&self) -> &str {
        self.source.as_ref().map_or("", |source| &source.name)
    }

    /// Its file, and its line if that is a data file, for a message.
    pub fn origin(&self) -> String {
        let Some(Source { path, row, .. }) = &self.source else {
            return String::new();
        };
        format!(
            "{}{}",
            path.display(),
            row.as_ref()
                .map(|row| format!(":{}", row.line))
                .unwrap_or_default()
        )
    }

    /// The title for cards and social tags.
    pub fn shared_title(&self) -> &Title {
        self.social_title.as_ref().unwrap_or(&self.title)
    }

    pub fn shared_description(&self) -> &str {
        self.social_description
            .as_deref()
            .unwrap_or(&self.description)
    }

    /// Whether search engines should list the page under its own URL.
    pub fn is_indexable(&self, site: &SiteUrl) -> bool {
        !self.noindex
            && self
                .canonical
                .as_deref()
                .is_none_or(|url| self.route.is_same_as(url, site))
    }

    /// The URL that it names as canonical, or else its own.
    pub fn url(&self, site: &SiteUrl) -> String {
        self.canonical
            .clone()
            .unwrap_or_else(|| site.page(&self.route))
    }

    /// `rtl` or `ltr`, from the language or else the title's first letter.
    pub fn direction(&self) -> &'static str {
        const RIGHT_TO_LEFT: [&str; 10] =
            ["ar", "ckb", "dv", "fa", "he", "ps", "sd", "ug", "ur", "yi"];
        let language = self.lang.split('-').next().unwrap_or_default();
        if RIGHT_TO_LEFT.contains(&language) {
            "rtl"
        } else {
            direction(self.title.text(), false)
        }
    }

    /// Whether its file or its URL is in `folder`, such as `blog/releases`.
    pub fn is_under(&self, folder: &str) -> bool {
        let folder = folder.trim_matches('/');
        let holds = |path: &str| {
            let parts = path.split_at_checked(folder.len());
            parts.is_some_and(|(start, rest)| {
                start.eq_ignore_ascii_case(folder) && (rest.is_empty() || rest.starts_with('/'))
            })
        };
        holds(self.route.as_str())
            || holds(&self.stem)
            || self
                .source
                .as_ref()
                .is_some_and(|source| holds(&source.name))
    }

    /// Whether it belongs in listings and feeds.
    pub fn is_listed(&self) -> bool {
        !self.is_listing && !self.noindex
    }

    /// Whether it is the home page of the site, or of one of its languages.
    pub fn is_front(&self) -> bool {
        self.route.as_str() == self.prefix || self.route.is_home()
    }

    /// Points a diagnostic at this page's file, if it has one.
    pub fn blame(&self, diagnostic: Diagnostic) -> Diagnostic {
        match &self.source {
            Some(Source {
                path,
                row: Some(row),
                ..
            }) => diagnostic.in_file(path).at_line(row.line),
            Some(source) => diagnostic.in_file(&source.path),
            None => diagnostic,
        }
    }
}

/// A language tag in its usual spelling (`pt_br` is `pt-BR`), if `text` has the form of one.
pub fn language_tag(text: &str) -> Option<String> {
    let mut parts = text.trim().split(['-', '_']);
    let mut tag = parts.next()?.to_ascii_lowercase();
    if !(2..=3).contains(&tag.len()) || !tag.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return None;
    }
    for part in parts {
        if !(1..=8).contains(&part.len()) || !part.bytes().all(|byte| byte.is_ascii_alphanumeric())
        {
            return None;
        }
        let capitals = match part.len() {
            2 => 2,
            4 => 1,
            _ => 0,
        };
        tag = format!(
            "{tag}-{}{}",
            part[..capitals].to_ascii_uppercase(),
            part[capitals..].to_ascii_lowercase()
        );
    }
    Some(tag)
}

/// `@name`, from a name, a handle or a profile's URL.
pub fn twitter_handle(text: &str) -> Option<String> {
    let name = text
        .trim()
        .trim_end_matches('/')
        .rsplit('/')
        .next()?
        .trim_start_matches('@');
    let is_valid = !name.is_empty()
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    is_valid.then(|| format!("@{name}"))
}

/// Each of a list of robots directives, in lower case.
pub fn directives(text: &str) -> impl Iterator<Item = String> {
    text.split(',')
        .map(|word| clean(word).to_lowercase())
        .filter(|word| !word.is_empty())
}

/// The places of the pages that belong in listings, newest first.
pub fn newest_first(pages: &[Page]) -> Vec<usize> {
    let mut order = Vec::from_iter((0..pages.len()).filter(|&index| pages[index].is_listed()));
    order.sort_by_cached_key(|&index| {
        std::cmp::Reverse(pages[index].date.map(|date| date.instant()))
    });
    order
}

/// Whether a list of robots directives keeps a page out of search results.
pub fn says_noindex(directives: &str) -> bool {
    directives
        .split([',', ' '])
        .any(|word| word.eq_ignore_ascii_case("noindex") || word.eq_ignore_ascii_case("none"))
}

/// A page may name a theme, but not a path to one.
pub fn is_theme_name(name: &str) -> bool {
    !name.contains(['/', '\\', ':']) && !name.starts_with('.')
}
