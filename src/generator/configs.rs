//! Finds and reads the files that make up a generator's config.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::table::{Kind, Row};
use crate::data::{Entry, SCRIPT_EXTENSIONS, SettingsFile, Value, literal};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::input;
use crate::paths::{absolute, has_extension, slashed};

/// Besides the project's own, the folders that a config may be in.
const CONFIG_FOLDERS: [&str; 3] = ["config/_default", ".vitepress", ".vitepress/config"];
const EXTENSIONS: [&str; 11] = [
    "toml", "yaml", "yml", "json", "js", "cjs", "mjs", "ts", "cts", "mts", "py",
];
/// MkDocs' configs could inherit from each other in a circle.
const MAX_INHERITED: usize = 8;
const MAX_IMPORTS: usize = 100;

/// The paths, from `folder`, of the files that could be a config.
pub fn file_names(folder: &Path) -> Vec<String> {
    let subfolders = [""].into_iter().chain(CONFIG_FOLDERS);
    subfolders.flat_map(|inner| list(folder, inner)).collect()
}

/// In order. A folder that cannot be listed has none.
fn list(folder: &Path, inner: &str) -> Vec<String> {
    // `folder` is empty for the working directory, which cannot be listed by that name.
    let entries = Path::new(".").join(folder).join(inner).read_dir();
    let mut names: Vec<String> = (entries.into_iter().flatten().flatten())
        .map(|entry| Path::new(inner).join(entry.file_name()))
        .filter(|path| has_extension(path, &EXTENSIONS))
        .map(|path| slashed(&path))
        .collect();
    names.sort();
    names
}

/// The config that shows `folder` to be a project of this row's generator.
pub fn find(row: &Row, folder: &Path, names: &[String]) -> Option<PathBuf> {
    let matching = |starts: &[&str]| -> Vec<PathBuf> {
        let names = starts
            .iter()
            .flat_map(|start| names.iter().filter(move |name| name.starts_with(start)));
        names.map(|name| folder.join(name)).collect()
    };
    let has_marker = |path: &PathBuf| {
        let text = input::read_text(path, &Diagnostics::default()).unwrap_or_default();
        let text = text.to_lowercase();
        row.markers.iter().any(|marker| text.contains(marker))
    };
    let shared = matching(row.shared_configs).into_iter().filter(has_marker);
    matching(row.configs).into_iter().chain(shared).next()
}

/// The config at `main` with those that go with it, and why any cannot be read.
pub fn read(kind: Kind, folder: &Path, main: &Path) -> (Vec<SettingsFile>, Vec<Diagnostic>) {
    let listed = |inner| {
        list(folder, inner)
            .into_iter()
            .map(|name| folder.join(name))
    };
    let read = |path: PathBuf| SettingsFile::read(&path);
    let mut files = Vec::new();
    if kind == Kind::Hugo {
        // Each of these overrides the next, and all override a file in the project's own folder.
        let paths = listed("config/production").chain(listed("config/_default"));
        files.extend(paths.map(|path| read(path).map(under_own_name)));
    }
    files.push(SettingsFile::read(main));
    match kind {
        Kind::VitePress => files.extend(listed(".vitepress/config").map(read)),
        Kind::Astro => {
            let paths = listed("src").chain(listed("src/content"));
            files.extend(paths.filter(|path| is_content_config(path)).map(read));
        }
        Kind::MkDocs => {
            while files.len() <= MAX_INHERITED
                && let Some(Ok(child)) = files.last()
                && let Some(parent) = child.text("INHERIT")
            {
                files.push(read(child.path.with_file_name(parent)));
            }
        }
        _ => {}
    }

    let mut configs = Vec::new();
    let mut errors = Vec::new();
    for file in files {
        match file {
            Ok(config) => configs.push(config),
            Err(error) => errors.push(error),
        }
    }
    (configs, errors)
}

/// The scripts that `configs` import by a relative path, and those that these import.
pub fn imports(kind: Kind, configs: &[SettingsFile]) -> Vec<SettingsFile> {
    // Docusaurus' keys, such as `docs`, are too common to look for in any script, and Quartz's
    // config imports the whole of Quartz.
    if !matches!(kind, Kind::Eleventy | Kind::VitePress) {
        return Vec::new();
    }
    let mut waiting: VecDeque<PathBuf> = configs.iter().flat_map(imported_paths).collect();
    let mut found: Vec<SettingsFile> = Vec::new();
    while found.len() < MAX_IMPORTS
        && let Some(path) = waiting.pop_front()
    {
        let is_known = |file: &SettingsFile| absolute(&file.path) == absolute(&path);
        if !configs.iter().chain(&found).any(is_known)
            && let Ok(file) = SettingsFile::read(&path)
        {
            waiting.extend(imported_paths(&file));
            found.push(file);
        }
    }
    found
}

/// An import may leave out the extension and `/index`, and TypeScript's may say `.js` for `.ts`.
fn imported_paths(file: &SettingsFile) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for module in literal::imports(&file.text) {
        if !module.starts_with('.') {
            continue;
        }
        let path = file.path.with_file_name(module.trim_start_matches("./"));
        for stem in [path.with_extension(""), path.join("index"), path] {
            paths.extend(SCRIPT_EXTENSIONS.map(|it| stem.with_added_extension(it)));
        }
    }
    paths.retain(|path| path.is_file());
    paths
}

/// In Hugo's config folder, a file such as `module.toml` holds the value of that one key.
fn under_own_name(mut file: SettingsFile) -> SettingsFile {
    let key = file
        .path
        .file_prefix()
        .unwrap_or_default()
        .to_string_lossy();
    let repeats_key = matches!(file.values.entries(), [only] if *only.key == key);
    if key != "hugo" && key != "config" && !repeats_key {
        file.values = Value::Map(Box::new([Entry {
            key: key.into(),
            line: 1,
            value: file.values,
        }]));
    }
    file
}

fn is_content_config(path: &Path) -> bool {
    let stem = path.with_extension("");
    stem.ends_with("content.config") || stem.ends_with("content/config")
}
