//! Fonts from the `@fontsource` and `@fontsource-variable` packages in a `node_modules` folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::family::{Entry, Family, Location};
use crate::render::style::sheets::face_rules;

fn children(folder: &Path) -> Vec<(String, PathBuf)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut all: Vec<_> = entries
        .map(|entry| {
            (
                entry.file_name().to_string_lossy().into_owned(),
                entry.path(),
            )
        })
        .collect();
    all.sort();
    all
}

fn all(folders: &[PathBuf]) -> impl Iterator<Item = (String, PathBuf)> {
    let scopes = folders.iter().flat_map(|folder| {
        [
            folder.join("@fontsource-variable"),
            folder.join("@fontsource"),
        ]
    });
    scopes.flat_map(|scope| children(&scope))
}

/// One family per package, named after its folder: `noto-sans-jp` is "noto sans jp".
pub fn families(folders: &[PathBuf]) -> Vec<Family> {
    all(folders)
        .map(|(name, folder)| Family::new(name.replace('-', " "), move || entries(&folder)))
        .collect()
}

/// Each package's name and manifest.
pub fn versions(folders: &[PathBuf]) -> Vec<(String, Vec<u8>)> {
    all(folders)
        .map(|(name, folder)| {
            (
                name,
                fs::read(folder.join("package.json")).unwrap_or_default(),
            )
        })
        .collect()
}

/// A static package has a stylesheet per weight and slant (`700-italic.css`), each listing every subset.
/// A variable one has `index.css` and `wght-italic.css`.
fn entries(package: &Path) -> Vec<Entry> {
    let files = children(package);
    let is_weight = |name: &str| {
        name.trim_end_matches(".css")
            .trim_end_matches("-italic")
            .parse::<u16>()
            .is_ok()
    };
    let is_static = files.iter().any(|(name, _)| is_weight(name));
    let wanted = |name: &str| {
        if is_static {
            is_weight(name)
        } else {
            matches!(name, "index.css" | "wght-italic.css")
        }
    };
    let sheets = files
        .iter()
        .filter(|(name, _)| wanted(name))
        .filter_map(|(_, path)| fs::read(path).ok());
    let entry = |rule: super::FaceRule| {
        let file = package.join(&rule.urls[0]);
        Entry::declared(rule, Location::Disk(file))
    };
    sheets.flat_map(|css| face_rules(&css)).map(entry).collect()
}
