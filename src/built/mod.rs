//! Reads a site that another tool built into pages, and writes tags back into it.

mod describe;
mod enrich;
mod scan;
mod survey;
mod tags;

use std::path::Path;

use rayon::prelude::*;
use walkdir::WalkDir;
use xxhash_rust::xxh3::xxh3_128;

pub use self::describe::describe;
pub use self::enrich::enrich;
pub use self::scan::Scan;
pub use self::survey::Survey;
pub use self::tags::Tagger;
use crate::config::PostbuildSettings;
use crate::diagnostic::contain_panic;
use crate::html::{HtmlFile, View};
use crate::page::{Route, Source, reading_time, word_count};
use crate::paths;
use crate::{Diagnostic, input};

/// The number of values in a page's sketch.
pub const SKETCH_SIZE: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// What cards and tags need, with our own tags told apart from the author's.
    Metadata,
    /// Also links, ids, lines and a sketch of the text, with every tag taken as a crawler takes it.
    Everything,
}

/// One HTML file of the site.
pub struct Built {
    pub source: Source,
    pub route: Route,
    pub scan: Scan,
    /// Of its bytes when they were scanned.
    pub hash: u128,
    pub reading_time: u32,
    /// Counted only for an audit, as is `sketch`.
    pub words: u32,
    /// A MinHash of its text: two pages agree in about as many values as they share runs of words.
    pub sketch: Vec<u32>,
    /// How many of its links name a file with `.html`, and how many leave that out.
    pub link_styles: [usize; 2],
}

#[derive(Default)]
pub struct BuiltSite {
    pub pages: Vec<Built>,
    /// Documents that get no card: error pages, redirects, and those that settings or attributes exclude.
    pub skipped: Vec<Built>,
    /// The names of the files that could not be read.
    pub failed: Vec<String>,
    /// Every file's path inside the folder, and its size.
    pub files: Vec<(String, u64)>,
    pub diagnostics: Vec<Diagnostic>,
}

impl BuiltSite {
    pub fn read(folder: &Path, settings: &PostbuildSettings, depth: Depth) -> Self {
        let mut site = Self::default();
        let sources = site.list(folder);
        let read = |source: Source| {
            (
                contain_panic(Some(&source.path), || read(&source, settings, depth)),
                source.name,
            )
        };
        let mut all = Vec::new();
        for outcome in sources.into_par_iter().map(read).collect::<Vec<_>>() {
            match outcome {
                (Ok(built), _) => all.push(built),
                (Err(_), name) if !settings.selects(&name) => {}
                (Err(error), name) => {
                    site.diagnostics.push(error);
                    site.failed.push(name);
                }
            }
        }
        let needs_mark = all.iter().any(|built| built.scan.is_included);
        let is_chosen = |built: &Built| {
            settings.selects(&built.source.name) && (built.scan.is_included || !needs_mark)
        };
        (site.pages, site.skipped) = all
            .into_iter()
            .partition(|built| built.is_page() && !built.scan.is_ignored && is_chosen(built));
        site
    }

    /// Links are not followed, since pages are edited in place.
    fn list(&mut self, folder: &Path) -> Vec<Source> {
        let is_private =
            |name: &str| name.starts_with(".ogbuild") || matches!(name, ".git" | "node_modules");
        let walk = WalkDir::new(folder).sort_by_file_name().into_iter();
        let mut sources = Vec::new();
        for entry in walk.filter_entry(|entry| {
            entry.depth() == 0 || !is_private(&entry.file_name().to_string_lossy())
        }) {
            match entry {
                Ok(entry) if !entry.file_type().is_dir() => {
                    let name =
                        paths::slashed(entry.path().strip_prefix(folder).unwrap_or(entry.path()));
                    self.files.push((
                        name.clone(),
                        entry.metadata().map_or(0, |metadata| metadata.len()),
                    ));
                    if entry.file_type().is_file()
                        && (name.ends_with(".html") || name.ends_with(".htm"))
                    {
                        sources.push(Source {
                            name,
                            path: entry.into_path(),
                            row: None,
                        });
                    }
                }
                Ok(_) => {}
                Err(fault) => self.diagnostics.push(input::walk_error(fault, folder)),
            }
        }
        self.files.sort();
        sources
    }

    pub fn has_file(&self, name: &str) -> bool {
        self.files
            .binary_search_by(|(known, _)| known.as_str().cmp(name))
            .is_ok()
    }
}

fn read(source: &Source, settings: &PostbuildSettings, depth: Depth) -> Result<Built, Diagnostic> {
    let refuse = |message: String| {
        Diagnostic::error(message)
            .in_file(&source.path)
            .help("exclude it under [postbuild]")
    };
    let file = HtmlFile::read(&source.path)?;
    let view = match depth {
        Depth::Metadata => View::Author,
        Depth::Everything => View::Crawler,
    };
    let mut scan = Scan::of(&file, view, &settings.selectors)
        .map_err(|fault| refuse(format!("this HTML cannot be read: {fault}")))?;
    let route = Route::of_file(&source.name)
        .map_err(|fault| refuse(format!("this page's path {fault}")))?;
    let text = std::mem::take(&mut scan.text);
    let local = scan
        .links
        .iter()
        .filter(|(href, _)| !href.contains(':'))
        .filter_map(|(href, _)| href.split(['#', '?']).next());
    let names = local
        .filter_map(|path| path.rsplit('/').next())
        .filter(|name| !name.is_empty() && *name != "index.html");
    let link_styles = [
        names.clone().filter(|name| name.ends_with(".html")).count(),
        names.filter(|name| !name.contains('.')).count(),
    ];
    let (words, sketch) = if depth == Depth::Everything {
        (word_count(&text), sketch(&text))
    } else {
        (0, Vec::new())
    };
    if depth == Depth::Metadata {
        (scan.links, scan.ids) = Default::default();
    }
    Ok(Built {
        words,
        sketch,
        source: source.clone(),
        route,
        scan,
        hash: xxh3_128(&file.bytes),
        reading_time: reading_time(&text),
        link_styles,
    })
}

/// For each of several hash functions, its least value over every run of three words.
fn sketch(text: &str) -> Vec<u32> {
    let words: Vec<u64> = text
        .split(|c: char| !c.is_alphanumeric())
        .filter(|it| !it.is_empty())
        .map(|it| xxh3_128(it.as_bytes()) as u64)
        .collect();
    let mut least = vec![u32::MAX; SKETCH_SIZE];
    for run in words.windows(3) {
        let hash = xxh3_128(bytemuck::cast_slice(run));
        for (step, least) in (0u32..).zip(&mut least) {
            *least = (hash as u32)
                .wrapping_add(step.wrapping_mul((hash >> 32) as u32 | 1))
                .min(*least);
        }
    }
    least
}

impl Built {
    /// Whether someone might share it: not a fragment, a redirect, an error page or a proof of ownership.
    pub fn is_page(&self) -> bool {
        let (name, scan) = (self.source.name.as_str(), &self.scan);
        let stem = name
            .trim_end_matches("/index.html")
            .trim_end_matches(".html");
        let is_error = matches!(stem.rsplit('/').next(), Some("404" | "_not-found"))
            && stem.matches('/').count() <= 1
            || stem == "500";
        let token = ["google", "yandex_", "baidu_verify_", "pinterest-", "naver"]
            .iter()
            .find_map(|start| stem.strip_prefix(start));
        let is_proof = token.is_some_and(|token| {
            token.contains(|c: char| c.is_ascii_digit()) && scan.heading.is_none()
        });
        let has_title = scan.head.first(&["title", "og:title"]).is_some()
            || scan.heading.is_some()
            || !scan.overrides.is_empty();
        scan.head.is_document
            && scan.redirect.is_none()
            && !is_error
            && !is_proof
            && (has_title || name.ends_with("index.html"))
    }

    /// Its file again, to be edited.
    pub fn reopen(&self) -> Result<HtmlFile, Diagnostic> {
        let file = HtmlFile::read(&self.source.path)?;
        if xxh3_128(&file.bytes) != self.hash {
            let error =
                Diagnostic::error("this page changed while ogbuild ran, so it was left alone");
            return Err(error
                .in_file(&self.source.path)
                .help("run ogbuild after the generator has finished"));
        }
        Ok(file)
    }
}

/// The generator that built a site, if it left a sign.
pub fn generator(site: &BuiltSite) -> Option<String> {
    let named = site.pages.iter().find_map(|built| {
        built
            .scan
            .head
            .first(&["generator"])?
            .split([' ', '/'])
            .next()
            .map(str::to_owned)
    });
    let folders = [
        ("_next/", "Next.js"),
        ("_astro/", "Astro"),
        ("_nuxt/", "Nuxt"),
        ("_app/", "SvelteKit"),
    ];
    named.or_else(|| {
        folders
            .iter()
            .find(|(start, _)| site.files.iter().any(|(name, _)| name.starts_with(start)))
            .map(|it| it.1.into())
    })
}
