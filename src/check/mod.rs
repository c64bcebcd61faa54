//! Audits a built site as crawlers will see it, offline.

mod crawl;
mod image;
mod links;
mod page;
mod similar;

use std::path::Path;

use rayon::prelude::*;
use url::Url;

pub use self::image::image_findings;
pub use self::page::page_findings;
use crate::built::{BuiltSite, Depth, Document, Survey};
use crate::config::PostbuildSettings;
use crate::diagnostic::Diagnostics;
use crate::diagnostic::Rule;
use crate::page::{SiteUrl, says_noindex};
use crate::{Config, Diagnostic};

/// A built site, and how its URLs map to its files.
struct Site<'a> {
    folder: &'a Path,
    built: &'a BuiltSite,
    url: SiteUrl,
    /// Every HTML document, by name.
    documents: Vec<&'a Document>,
}

impl<'a> Site<'a> {
    /// A URL as written in `from`, made absolute.
    fn resolve(&self, from: &Document, written: &str) -> Option<Url> {
        from.resolve(written, &self.url)
    }

    /// The file that a host would serve for a path of the site.
    fn file(&self, path: &str) -> Option<String> {
        let folder = path.trim_end_matches('/');
        let index = format!("{folder}/index.html")
            .trim_start_matches('/')
            .to_owned();
        [path.to_owned(), index, format!("{folder}.html")]
            .into_iter()
            .find(|name| self.built.has_file(name))
    }

    fn document(&self, name: &str) -> Option<&'a Document> {
        self.documents
            .binary_search_by(|built| built.source.name.as_str().cmp(name))
            .ok()
            .map(|at| self.documents[at])
    }

    /// `None` for a URL outside the site; else the document there, if there is one.
    fn target(&self, url: &Url) -> Option<Option<&'a Document>> {
        Some(
            self.file(&self.url.path_of(url)?)
                .and_then(|name| self.document(&name)),
        )
    }

    fn is_indexable(&self, built: &Document) -> bool {
        let canonical = built
            .scan
            .head
            .first(&["canonical"])
            .and_then(|url| self.resolve(built, url));
        let is_own = canonical.is_none_or(|url| {
            self.target(&url)
                .flatten()
                .is_some_and(|it| std::ptr::eq(it, built))
        });
        is_own && built.is_page() && !built.scan.head.values("robots").any(says_noindex)
    }
}

/// Returns the number of pages. An `Err` is a mistake in the request.
/// The findings are at the levels that the rules usually have.
pub fn check(
    config: &Config,
    folder: &Path,
    diagnostics: &Diagnostics,
) -> Result<usize, Diagnostic> {
    if !folder.is_dir() {
        let error = Diagnostic::error(format!("there is no built site at {}", folder.display()));
        return Err(error.help("build it first, and name its folder: ogbuild check dist"));
    }
    let unreadable = Diagnostics::default();
    let built = BuiltSite::read(
        folder,
        &PostbuildSettings::default(),
        Depth::Everything,
        &unreadable,
    );
    let mut findings = unreadable.into_vec();
    if built.pages.is_empty() {
        findings.push(
            Diagnostic::error("there are no pages here")
                .in_file(folder)
                .help("name the folder of built HTML"),
        );
        diagnostics.extend(findings);
        return Ok(0);
    }
    let url = Survey::of(&built.pages)
        .url
        .or(config.url.clone())
        .unwrap_or_else(SiteUrl::localhost);
    let mut documents: Vec<&Document> = built.pages.iter().chain(&built.skipped).collect();
    documents.sort_by_key(|built| &built.source.name);
    let site = Site {
        folder,
        built: &built,
        url,
        documents,
    };

    let each = |built: &Document| {
        let all = page_findings(&built.scan, &config.check)
            .into_iter()
            .chain(image::of_page(&site, built));
        all.map(|finding| finding.in_file(&built.source.path))
            .collect::<Vec<_>>()
    };
    findings.par_extend(built.pages.par_iter().flat_map_iter(each));
    findings.extend(links::findings(&site));
    findings.extend(crawl::findings(&site));
    findings.extend(similar::findings(&site, &config.check));
    let is_ignored = |file: &Path| {
        file.strip_prefix(folder)
            .is_ok_and(|name| config.check.ignores(&crate::paths::slashed(name)))
    };
    findings.retain(|finding| !finding.file.as_deref().is_some_and(is_ignored));
    diagnostics.extend(findings);
    Ok(built.pages.len())
}
