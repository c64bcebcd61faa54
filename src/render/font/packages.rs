//! Fonts from the `@fontsource` and `@fontsource-variable` packages in a `node_modules` folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::family::{FaceDescriptor, Family, Location};
use crate::render::style::sheets::face_rules;

/// The npm scopes, in order of preference.
const SCOPES: [&str; 2] = ["@fontsource-variable", "@fontsource"];
/// The stylesheets that declare the faces of a variable package.
const VARIABLE_SHEETS: [&str; 2] = ["index.css", "wght-italic.css"];

/// One family for each package, named after its folder: `noto-sans-jp` is "noto sans jp".
pub fn families(folders: &[PathBuf]) -> Vec<Family> {
    installed(folders)
        .map(|package| Family::new(package.name.replace('-', " "), move || faces(&package.path)))
        .collect()
}

/// The one of [`families`] that a name in `font-family` stands for.
pub fn find<'a>(families: &'a [Family], name: &str) -> Option<&'a Family> {
    // Fontsource tells its users to write "Inter Variable" for the variable package of Inter.
    let name = name.trim_end_matches(" variable").replace('-', " ");
    Family::named(families, &name)
}

/// Each package's name and its `package.json`, which holds its version.
pub fn manifests(folders: &[PathBuf]) -> Vec<(String, Vec<u8>)> {
    installed(folders)
        .map(|package| {
            let manifest = fs::read(package.path.join("package.json")).unwrap_or_default();
            (package.name, manifest)
        })
        .collect()
}

/// The folder of each package.
fn installed(folders: &[PathBuf]) -> impl Iterator<Item = FolderEntry> {
    folders
        .iter()
        .flat_map(|folder| SCOPES.map(|scope| folder.join(scope)))
        .flat_map(|scope| list_folder(&scope))
}

/// The faces that a package's stylesheets declare.
fn faces(package: &Path) -> Vec<FaceDescriptor> {
    let files = list_folder(package);
    let is_static = files.iter().any(|file| is_static_sheet(&file.name));
    let mut faces = Vec::new();
    for file in files {
        let declares_faces = if is_static {
            is_static_sheet(&file.name)
        } else {
            VARIABLE_SHEETS.contains(&file.name.as_str())
        };
        if declares_faces && let Ok(css) = fs::read(&file.path) {
            for rule in face_rules(&css) {
                let location = Location::Disk(package.join(&rule.urls[0]));
                faces.push(FaceDescriptor::from_rule(rule, location));
            }
        }
    }
    faces
}

/// A static package has a stylesheet for each weight and slant, such as `700-italic.css`, which
/// lists every subset.
fn is_static_sheet(name: &str) -> bool {
    let weight = name.trim_end_matches(".css").trim_end_matches("-italic");
    weight.parse::<u16>().is_ok()
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FolderEntry {
    name: String,
    path: PathBuf,
}

/// What is in a folder, sorted by name. A folder that cannot be read counts as empty.
fn list_folder(folder: &Path) -> Vec<FolderEntry> {
    let Ok(listing) = fs::read_dir(folder) else {
        return Vec::new();
    };
    let mut entries: Vec<_> = listing
        .flatten()
        .map(|entry| FolderEntry {
            name: entry.file_name().to_string_lossy().into_owned(),
            path: entry.path(),
        })
        .collect();
    entries.sort();
    entries
}
