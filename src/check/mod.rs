//! Audits a built site as crawlers will see it, offline.
//!
//! Each rule has a row in the table in `diagnostic/rules.rs`, which gives its name, default level
//! and remedy. The function that applies it is in the module for what it needs to look at:
//!
//! - one page's HTML: `page` and `json_ld`, which the preview applies too;
//! - a page and the files of its images: `image`;
//! - the pages that a page points at: `links` and `redirects`;
//! - the sitemaps and robots.txt: `crawl`;
//! - the text of all the pages: `similar`.

mod checked_site;
mod crawl;
mod image;
mod json_ld;
mod links;
mod page;
mod redirects;
mod similar;
mod site_url;
mod sitemap_xml;

use std::collections::HashSet;
use std::path::Path;

use rayon::prelude::*;

use self::checked_site::CheckedSite;
pub use self::image::image_findings;
use self::links::LinkCheck;
pub use self::page::page_findings;
use self::redirects::Redirects;
use self::site_url::site_url;
use crate::built::{BuiltSite, Document, DocumentReader};
use crate::cache::Cache;
use crate::config::{CheckSettings, Config, PostbuildSettings};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::generator::Generator;
use crate::html::{Head, View};
use crate::paths::slashed;

/// The tags that rules about the whole site look at. Only these are kept of every page at once,
/// so a rule in `links`, `crawl` or `similar` that needs another must add it here.
const COMPARED_KEYS: [&str; 9] = [
    "alternate",
    "canonical",
    "description",
    "og:image",
    "og:title",
    "og:type",
    "og:url",
    "robots",
    "title",
];

/// Reports each finding at its rule's default level, and returns the number of pages.
///
/// An `Err` means that there is no such folder.
pub fn check(
    config: &Config,
    folder: &Path,
    diagnostics: &Diagnostics,
) -> Result<usize, Diagnostic> {
    if !folder.is_dir() {
        let error = Diagnostic::error(format!("there is no built site at {}", folder.display()));
        let usual = config
            .generator
            .as_ref()
            .map_or("FOLDER".into(), Generator::output_folder);
        let usual = usual.display();
        let help = format!("build the site first, or name its folder: ogbuild check {usual}");
        return Err(error.help(help));
    }

    // These are held apart, since those in excluded files have to be dropped.
    let findings = Diagnostics::default();
    let every_page = PostbuildSettings::default();
    let reader = DocumentReader {
        view: View::Crawler,
        selectors: &[],
        cache: &Cache::default(),
    };
    let built = BuiltSite::read(folder, &every_page, reader, Some(&COMPARED_KEYS), &findings);
    if built.pages.is_empty() {
        diagnostics.extend(findings.into_vec());
        let error = Diagnostic::error("there are no pages here").in_file(folder);
        diagnostics.push(error.help("name the folder of built HTML"));
        return Ok(0);
    }

    let url = site_url(folder, &built, config.url.as_ref());
    let site = CheckedSite::new(folder, &built, url);
    apply_rules(&site, &config.check, &findings);

    for finding in findings.into_vec() {
        if !is_excluded(&finding, folder, &config.check) {
            diagnostics.push(finding);
        }
    }
    Ok(built.pages.len())
}

fn apply_rules(site: &CheckedSite, settings: &CheckSettings, findings: &Diagnostics) {
    let redirects = Redirects::of(site);
    redirects.check_loops(findings);
    let links = LinkCheck {
        site,
        redirects: &redirects,
        findings,
    };
    let checker = DocumentCheck { links, settings };
    // A document that is no page, such as the 404 page, still has links that readers follow.
    let of_pages = site.pages().par_iter().map(|page| checker.page(page));
    let of_others = site.skipped().par_iter().map(|other| checker.other(other));
    let linked = of_pages
        .chain(of_others)
        .reduce(HashSet::new, |mut linked, more| {
            linked.extend(more);
            linked
        });
    checker.links.check_pages(&linked);
    crawl::check(site, findings);
    similar::check(site, settings, findings);
}

/// Applies the rules that need all of a document, and so read its file again.
struct DocumentCheck<'a> {
    links: LinkCheck<'a>,
    settings: &'a CheckSettings,
}

impl<'a> DocumentCheck<'a> {
    /// Returns the names of the other documents that it links to.
    fn page(&self, page: &Document) -> HashSet<&'a str> {
        let LinkCheck { site, findings, .. } = self.links;
        let Some((head, links)) = self.read(page) else {
            return HashSet::new();
        };
        for finding in page_findings(&head, page.scan.headings, self.settings) {
            findings.push(finding.in_file(&page.source.path));
        }
        image::check(site, page, &head, findings);
        self.links.check_links(page, &links)
    }

    /// The same for a document that is no page, of which only the links matter.
    fn other(&self, document: &Document) -> HashSet<&'a str> {
        let (_, links) = self.read(document).unwrap_or_default();
        self.links.check_links(document, &links)
    }

    fn read(&self, document: &Document) -> Option<(Head, Vec<(String, usize)>)> {
        let read = document.head_and_links();
        read.map_err(|error| self.links.findings.push(error)).ok()
    }
}

fn is_excluded(finding: &Diagnostic, folder: &Path, settings: &CheckSettings) -> bool {
    let Some(file) = &finding.file else {
        return false;
    };
    file.strip_prefix(folder)
        .is_ok_and(|name| settings.excludes(&slashed(name)))
}
