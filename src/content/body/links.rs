//! Points a body's links and images at where their targets are published.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use super::unshield;
use crate::assets::Assets;
use crate::diagnostic::Diagnostics;
use crate::diagnostic::{Diagnostic, quoted};
use crate::input::line_at;
use crate::page::{Asset, Page, Route, SiteUrl, SourceFile, decode_path, encode_path};
use crate::paths::is_markdown;
use crate::paths::{normalize, slashed};

/// Marks a link that names a post without giving its path, as Hugo's `ref` and Jekyll's `post_url` do.
pub const BY_NAME: &str = "ogbuild-post:";
/// Finding a warning's line means searching the post, so only so many are located.
const MAX_LOCATED: usize = 100;

pub struct Links<'a> {
    /// By the source's name without extension; a bundle also by its folder.
    by_path: HashMap<&'a str, &'a Route>,
    /// By the last part of that. `None` if several posts share it.
    by_name: HashMap<&'a str, Option<&'a Route>>,
    assets: &'a Assets,
}

impl<'a> Links<'a> {
    pub fn new(pages: impl Iterator<Item = &'a Page>, assets: &'a Assets) -> Self {
        let mut links = Self {
            by_path: HashMap::new(),
            by_name: HashMap::new(),
            assets,
        };
        for page in pages {
            let Some(source) = &page.source else { continue };
            let stem = without_extension(&source.name);
            let short = stem
                .strip_suffix("/index")
                .or_else(|| stem.strip_suffix("/_index"))
                .unwrap_or(stem);
            links.by_path.insert(stem, &page.route);
            links.by_path.entry(short).or_insert(&page.route);
            links
                .by_name
                .entry(last_part(short))
                .and_modify(|route| *route = None)
                .or_insert(Some(&page.route));
        }
        links
    }

    pub(super) fn resolver(
        &'a self,
        site: &'a SiteUrl,
        source: &'a SourceFile,
        body: &'a str,
        body_line: usize,
        diagnostics: &'a Diagnostics,
    ) -> Resolver<'a> {
        Resolver {
            links: self,
            source,
            body,
            body_line,
            assets: Vec::new(),
            site,
            diagnostics,
            warning_count: 0,
            looks_around: false,
        }
    }
}

/// Resolves the links of one post.
pub struct Resolver<'a> {
    links: &'a Links<'a>,
    source: &'a SourceFile,
    body: &'a str,
    body_line: usize,
    pub assets: Vec<Asset>,
    site: &'a SiteUrl,
    diagnostics: &'a Diagnostics,
    warning_count: usize,
    pub looks_around: bool,
}

impl Resolver<'_> {
    /// `None` for a link to a post that is not published, whose name must not leak.
    pub fn link(&mut self, url: &str) -> Option<String> {
        let url = &*from_cell(url)?;
        let named = url.strip_prefix(BY_NAME);
        let (path, suffix) = split_suffix(named.unwrap_or(url));
        if path.is_empty() || (named.is_none() && is_external(url)) {
            return Some(format!("{path}{suffix}"));
        }
        if named.is_none() && !is_markdown(Path::new(path)) {
            let asset = Path::new(path).extension().and_then(|_| self.asset(url));
            return Some(asset.unwrap_or_else(|| self.under_base_path(url)));
        }
        self.looks_around = true;
        let route = self.post(&decode_path(path), named.is_some());
        let url = route.map(|route| self.site.rooted(&route.url_path()) + suffix);
        if url.is_none() {
            let message = format!(
                "the link to {} leads to no published post, so only its text is shown",
                quoted(path)
            );
            self.warn(path, message, "correct the path, or publish that post");
        }
        url
    }

    /// The URL of an image, a video or the like.
    pub fn embedded(&mut self, url: &str) -> String {
        let url = &*from_cell(url).unwrap_or_default();
        if url.is_empty() || is_external(url) {
            return url.to_owned();
        }
        self.asset(url).unwrap_or_else(|| {
            self.warn(
                url,
                format!("the file {} was not found", quoted(url)),
                "put it beside the post, or in static/ or public/",
            );
            self.under_base_path(url)
        })
    }

    fn post(&self, path: &str, by_name: bool) -> Option<&Route> {
        let stem = without_extension(path).trim_end_matches('/');
        let from_root = stem.trim_start_matches("@/").trim_start_matches('/');
        let beside = slashed(&normalize(
            &Path::new(&self.source.name).parent()?.join(stem),
        ));
        let found = self
            .links
            .by_path
            .get(beside.as_str())
            .or_else(|| self.links.by_path.get(from_root))
            .copied();
        found.or_else(|| {
            *self
                .links
                .by_name
                .get(last_part(stem))
                .filter(|_| by_name)?
        })
    }

    fn asset(&mut self, url: &str) -> Option<String> {
        self.looks_around = true;
        let asset = self.links.assets.find(url, &self.source.path)?;
        let url = self.site.rooted(&encode_path(&asset.output)) + split_suffix(url).1;
        self.assets.push(asset);
        Some(url)
    }

    fn under_base_path(&self, url: &str) -> String {
        let site = self.site;
        if url.starts_with('/') && !url.starts_with(&site.rooted("")) {
            site.rooted(url)
        } else {
            url.to_owned()
        }
    }

    fn warn(&mut self, written: &str, message: String, help: &str) {
        let mut warning = Diagnostic::warning(message)
            .in_file(&self.source.path)
            .help(help)
            .topic(format!("body: {help}"));
        let at = (self.warning_count < MAX_LOCATED)
            .then(|| self.body.find(written))
            .flatten();
        warning.line = at.map(|at| self.body_line + line_at(self.body.as_bytes(), at) - 1);
        warning.line = self
            .source
            .row
            .as_ref()
            .map(|row| row.line)
            .or(warning.line);
        self.diagnostics.push(warning);
        self.warning_count += 1;
    }
}

/// A URL with any text from a data file restored; `None` if that would make it run something.
fn from_cell(url: &str) -> Option<Cow<'_, str>> {
    let restored = unshield(url);
    let is_safe = |url: url::Url| matches!(url.scheme(), "http" | "https" | "mailto" | "tel");
    (restored == url || url::Url::parse(&restored).ok().is_none_or(is_safe)).then_some(restored)
}

fn is_external(url: &str) -> bool {
    url.starts_with("//")
        || url
            .split(['/', '?', '#'])
            .next()
            .is_some_and(|first| first.contains(':'))
}

/// Splits off the query and the fragment.
fn split_suffix(url: &str) -> (&str, &str) {
    url.split_at(url.find(['?', '#']).unwrap_or(url.len()))
}

fn without_extension(path: &str) -> &str {
    path.rsplit_once('.')
        .filter(|_| is_markdown(Path::new(path)))
        .map_or(path, |(stem, _)| stem)
}

fn last_part(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}
