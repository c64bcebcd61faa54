//! Lists the posts in the content folder.

use std::path::Path;

use rayon::prelude::*;
use walkdir::{DirEntry, WalkDir};

use crate::assets::Assets;
use crate::config::Config;
use crate::diagnostic::Diagnostic;
use crate::input;
use crate::page::SourceFile;
use crate::paths::{absolute, has_extension, is_markdown, slashed};

/// Folders of pieces that pages include. Jekyll's `_posts` and its collections are not among them.
const PARTIAL_FOLDERS: [&str; 5] = [
    "_includes",
    "_layouts",
    "_partials",
    "_snippets",
    "_templates",
];

#[derive(Default)]
pub struct ContentFiles {
    /// In the order of their names.
    pub files: Vec<SourceFile>,
    /// The files that may hold data for a post or a folder, as Eleventy has them.
    pub data_files: Vec<SourceFile>,
    /// How many files were left out for the underscore in their names.
    pub underscored: usize,
    /// What could not be listed.
    pub errors: Vec<Diagnostic>,
}

/// Every Markdown file in the content folder, other than partials and the templates of data files.
pub fn list(config: &Config, assets: &Assets) -> ContentFiles {
    if !config.content.is_dir() {
        return ContentFiles::default();
    }
    let mut listing = walk(&config.content, assets);
    for data in &config.data {
        let template = absolute(&config.root.join(&data.template));
        listing
            .files
            .retain(|source| !is_same_file(&source.path, &template));
    }
    if !config.publishes_underscored {
        let partials =
            (listing.files).extract_if(.., |source| is_underscored(&source.name, config));
        listing.underscored = partials.count();
    }
    for files in [&mut listing.files, &mut listing.data_files] {
        files.par_sort_unstable_by(|a, b| a.name.cmp(&b.name));
    }
    listing
}

fn is_underscored(name: &str, config: &Config) -> bool {
    let (folders, file_name) = name.rsplit_once('/').unwrap_or(("", name));
    let is_hidden_folder = |folder: &str| match &config.hiding.underscored_folders {
        Some(published) => folder.starts_with('_') && !published.iter().any(|it| it == folder),
        None => PARTIAL_FOLDERS.contains(&folder),
    };
    let is_hidden_file = file_name.starts_with('_') && !is_named(file_name, "_index");
    is_hidden_file || folders.split('/').any(is_hidden_folder)
}

/// Whether a file has this name, with any language and extension after it.
pub fn is_named(path: &str, name: &str) -> bool {
    let file_name = path.rsplit('/').next().unwrap_or(path);
    let first_part = file_name.split('.').next().unwrap_or(file_name);
    first_part.eq_ignore_ascii_case(name)
}

/// Whether the post with this name stands for the content folder itself.
pub fn is_home_file(name: &str) -> bool {
    name.rsplit_once('.')
        .is_some_and(|(stem, _)| stem.trim_start_matches('_').eq_ignore_ascii_case("index"))
}

pub fn is_mdx(source: &SourceFile) -> bool {
    let extension = source.path.extension();
    extension.is_some_and(|extension| extension.eq_ignore_ascii_case("mdx"))
}

/// Obsidian keeps its settings in a folder at the top of each vault.
pub fn is_in_vault(source: &SourceFile) -> bool {
    let file = absolute(&source.path);
    file.ancestors()
        .any(|folder| folder.join(".obsidian").is_dir())
}

fn walk(folder: &Path, assets: &Assets) -> ContentFiles {
    let entries = WalkDir::new(folder)
        .follow_links(true)
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || !is_ignored(entry, assets));
    let mut listing = ContentFiles::default();
    for entry in entries {
        let source = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) if is_markdown(entry.path()) => source_file(entry, folder),
            Ok(entry) => {
                if is_data_file(entry.path()) {
                    listing.data_files.extend(source_file(entry, folder));
                }
                continue;
            }
            // Editors leave dangling hidden links as locks.
            Err(error) if error.path().is_some_and(is_hidden) => continue,
            Err(error) => Err(input::walk_error(error, folder)),
        };
        match source {
            Ok(source) => listing.files.push(source),
            Err(error) => listing.errors.push(error),
        }
    }
    listing
}

fn source_file(entry: DirEntry, folder: &Path) -> Result<SourceFile, Diagnostic> {
    match entry.path().strip_prefix(folder) {
        Ok(name) if name.to_str().is_some() => Ok(SourceFile {
            name: slashed(name),
            path: entry.into_path(),
            row: None,
        }),
        _ => Err(Diagnostic::error("this file's name is not UTF-8")
            .in_file(entry.path())
            .help("rename it")),
    }
}

fn is_data_file(path: &Path) -> bool {
    has_extension(path, &["json", "yml", "yaml"])
        || path
            .parent()
            .is_some_and(|folder| folder.ends_with("_data"))
        || (path.file_stem()).is_some_and(|stem| stem.as_encoded_bytes().ends_with(b".11tydata"))
}

fn is_ignored(entry: &DirEntry, assets: &Assets) -> bool {
    let path = entry.path();
    is_hidden(path) || (entry.file_type().is_dir() && assets.holds_no_posts(path))
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| {
        (name.as_encoded_bytes().starts_with(b".") && name != ".meta.yml") || name == "node_modules"
    })
}

/// The names are compared first, since that is much cheaper than making a path absolute.
fn is_same_file(path: &Path, absolute_path: &Path) -> bool {
    path.file_name() == absolute_path.file_name() && absolute(path) == absolute_path
}
