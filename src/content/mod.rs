//! Reads a folder of Markdown and MDX into pages.

mod address;
pub mod body;
mod data;
mod fields;
pub mod frontmatter;
mod history;
mod pictures;
mod post;
mod schema;

use std::collections::HashMap;
use std::path::Path;

use rayon::prelude::*;
use walkdir::WalkDir;

use self::post::Post;
pub use self::post::PostReader;
use crate::assets::Assets;
use crate::diagnostic::Diagnostics;
use crate::diagnostic::Rule;
use crate::diagnostic::{contain_panic, quoted};
use crate::page::{Page, SourceFile};
use crate::paths;
use crate::paths::is_markdown;
use crate::{Diagnostic, input};

#[derive(Default)]
pub struct Content {
    /// In the order of their files' names.
    pub pages: Vec<Page>,
    /// The names of the posts that have errors.
    pub failed: Vec<String>,
    /// Whether some of the folder could not be listed, so that posts may be missing unseen.
    pub is_partial: bool,
    pub drafts: usize,
    pub scheduled: usize,
}

impl Content {
    pub fn read(reader: &PostReader, diagnostics: &Diagnostics) -> Self {
        let mut content = Self::default();
        let config = reader.config;
        let unlisted = Diagnostics::default();
        let mut sources = if config.content.is_dir() {
            list(&config.content, reader.assets, &unlisted)
        } else {
            Vec::new()
        };
        for template in config
            .data
            .iter()
            .map(|data| paths::absolute(&config.root.join(&data.template)))
        {
            sources.retain(|source| {
                source.path.file_name() != template.file_name()
                    || paths::absolute(&source.path) != template
            });
        }
        let unlisted = unlisted.into_vec();
        content.is_partial = !unlisted.is_empty();
        diagnostics.extend(unlisted);
        content.pages.reserve(sources.len() + 1);
        let read = |source: SourceFile| {
            let post = contain_panic(Some(&source.path), || reader.read(&source, diagnostics));
            (post, source.name)
        };
        for (post, name) in sources.into_par_iter().map(read).collect::<Vec<_>>() {
            content.add(post.map_err(|error| (error, name)), diagnostics);
        }
        for settings in &config.data {
            content.read_data(settings, reader, diagnostics);
        }
        if config.sitemap.git
            && let Err(warning) = history::date_pages(&config.content, &mut content.pages)
        {
            diagnostics.push(warning);
        }
        content
    }

    /// An error comes with the name of its post.
    fn add(&mut self, post: Result<Post, (Diagnostic, String)>, diagnostics: &Diagnostics) {
        match post {
            Ok(Post::Public(page)) => self.pages.push(*page),
            Ok(Post::Draft) => self.drafts += 1,
            Ok(Post::Scheduled) => self.scheduled += 1,
            Err((error, name)) => {
                diagnostics.push(error);
                self.failed.push(name);
            }
        }
    }

    /// Whether the folder held no post at all, not even a draft or a broken one.
    pub fn is_empty(&self) -> bool {
        self.pages.len() + self.failed.len() + self.drafts + self.scheduled == 0
    }

    /// Warns of paths that this disk can hold, but another could not.
    pub fn check_portability(&self, diagnostics: &Diagnostics) {
        let mut folders = HashMap::new();
        for page in &self.pages {
            let path = page.route.as_str();
            let mut above = path.match_indices('/').map(|(at, _)| &path[..at]);
            let fault = page
                .route
                .unportable_part()
                .map(|part| format!("Windows does not allow {} as a file's name", quoted(part)))
                .or_else(|| {
                    above.find_map(|folder| {
                        let first = *folders.entry(folder.to_lowercase()).or_insert(folder);
                        (first != folder).then(|| {
                            format!("/{folder}/ and /{first}/ are one folder on macOS and Windows")
                        })
                    })
                });
            diagnostics.extend(fault.map(|fault| page.locate(Rule::PortablePath.finding(fault))));
        }
    }

    /// Drops every page whose address another also claims: picking one could replace a published post.
    pub fn refuse_clashes(&mut self, diagnostics: &Diagnostics) {
        let mut claims = HashMap::with_capacity(self.pages.len());
        let mut clashes = vec![false; self.pages.len()];
        for (index, page) in self.pages.iter().enumerate() {
            // The card's name also catches /a/ beside /a.html; lower case, what macOS and Windows confuse.
            let first = *claims
                .entry(page.route.card_file().to_lowercase())
                .or_insert(index);
            if first == index {
                continue;
            }
            (clashes[first], clashes[index]) = (true, true);
            let other = &self.pages[first];
            let name = other.origin();
            let message = if other.route == page.route {
                format!(
                    "this post and {name} have the same URL, /{}",
                    page.route.url_path()
                )
            } else {
                format!(
                    "this post and {name} would share the card {}",
                    page.route.card_file()
                )
            };
            diagnostics.push(page.locate(
                Diagnostic::error(message).help("give one of them another `slug` or file name"),
            ));
        }
        let mut clashes = clashes.into_iter();
        let dropped = self.pages.extract_if(.., |_| clashes.next() == Some(true));
        self.failed
            .extend(dropped.filter_map(|page| Some(page.source?.name)));
    }
}

/// Whether the post with this name stands for the content folder itself.
pub fn is_home_file(name: &str) -> bool {
    name.rsplit_once('.')
        .is_some_and(|(stem, _)| stem.trim_start_matches('_').eq_ignore_ascii_case("index"))
}

fn list(folder: &Path, assets: &Assets, errors: &Diagnostics) -> Vec<SourceFile> {
    let is_hidden = |path: &Path| {
        path.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b".") || name == "node_modules")
    };
    let walk = WalkDir::new(folder)
        .follow_links(true)
        .into_iter()
        .filter_entry(|entry| {
            entry.depth() == 0
                || !(is_hidden(entry.path())
                    || entry.file_type().is_dir() && assets.holds_no_posts(entry.path()))
        });
    let mut sources = Vec::new();
    for entry in walk {
        match entry {
            Ok(entry) if entry.file_type().is_dir() || !is_markdown(entry.path()) => {}
            Ok(entry) => match entry
                .path()
                .strip_prefix(folder)
                .ok()
                .filter(|name| name.to_str().is_some())
            {
                Some(name) => sources.push(SourceFile {
                    name: paths::slashed(name),
                    path: entry.into_path(),
                    row: None,
                }),
                None => errors.push(
                    Diagnostic::error("this file's name is not UTF-8")
                        .in_file(entry.path())
                        .help("rename it"),
                ),
            },
            // Editors leave dangling hidden links as locks.
            Err(fault) if fault.path().is_some_and(is_hidden) => {}
            Err(fault) => errors.push(input::walk_error(fault, folder)),
        }
    }
    sources.par_sort_unstable_by(|a, b| a.name.cmp(&b.name));
    sources
}

fn is_mdx(source: &SourceFile) -> bool {
    source
        .path
        .extension()
        .is_some_and(|found| found.eq_ignore_ascii_case("mdx"))
}
