//! Fonts that come as a folder for each family: those that `ogbuild fonts add` saved, and the
//! `@fontsource` and `@fontsource-variable` packages in `node_modules`.

use std::fs;
use std::path::{Path, PathBuf};

use ogbuild_render::{FaceDescriptor, Family};

/// The npm scopes, in order of preference.
pub const FONTSOURCE_SCOPES: [&str; 2] = ["@fontsource-variable", "@fontsource"];
/// The stylesheet that declares the faces of a saved family, and marks its folder as one.
pub const SAVED_SHEET: &str = "ogbuild-faces.css";
/// The stylesheets that declare the faces of a variable package.
const VARIABLE_SHEETS: [&str; 2] = ["index.css", "wght-italic.css"];

/// The folders that hold such families.
#[derive(Clone, Default)]
pub struct PackageFolders {
    pub saved: Option<PathBuf>,
    pub node_modules: Vec<PathBuf>,
}

impl PackageFolders {
    /// The folder of each saved family.
    pub fn saved_families(&self) -> Vec<PathBuf> {
        let entries = self.saved.iter().flat_map(|folder| list_folder(folder));
        entries
            .filter(|path| path.join(SAVED_SHEET).is_file())
            .collect()
    }

    /// Whether a lower-case name in `font-family` stands for one of them.
    pub fn has(&self, name: &str) -> bool {
        Family::among_packages(&self.families(), name).is_some()
    }

    fn installed_packages(&self) -> impl Iterator<Item = PathBuf> {
        self.node_modules
            .iter()
            .flat_map(|folder| FONTSOURCE_SCOPES.map(|scope| folder.join(scope)))
            .flat_map(|scope| list_folder(&scope))
    }

    /// Each family is named after its folder: `noto-sans-jp` is "noto sans jp".
    pub(super) fn families(&self) -> Vec<Family> {
        let folders = self
            .saved_families()
            .into_iter()
            .chain(self.installed_packages());
        folders
            .map(|folder| Family::new(file_name(&folder).replace('-', " "), move || faces(&folder)))
            .collect()
    }

    /// Each family's name, and the file that holds its version.
    pub fn manifests(&self) -> Vec<(String, Vec<u8>)> {
        let saved = self
            .saved_families()
            .into_iter()
            .map(|folder| (folder, SAVED_SHEET));
        let installed = self
            .installed_packages()
            .map(|folder| (folder, "package.json"));
        saved
            .chain(installed)
            .map(|(folder, manifest)| {
                let bytes = fs::read(folder.join(manifest)).unwrap_or_default();
                (file_name(&folder).to_owned(), bytes)
            })
            .collect()
    }
}

/// The faces that a package's stylesheets declare.
fn faces(package: &Path) -> Vec<FaceDescriptor> {
    let files = list_folder(package);
    let is_static = files.iter().any(|file| is_static_sheet(file_name(file)));
    let mut faces = Vec::new();
    for file in files {
        let name = file_name(&file);
        let declares_faces = if is_static {
            is_static_sheet(name)
        } else {
            name == SAVED_SHEET || VARIABLE_SHEETS.contains(&name)
        };
        if declares_faces && let Ok(css) = fs::read(&file) {
            faces.extend(FaceDescriptor::declared_in(&css, package));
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

fn file_name(path: &Path) -> &str {
    path.file_name()
        .and_then(|name| name.to_str())
        .unwrap_or_default()
}

/// What is in a folder, sorted by name. A folder that cannot be read counts as empty.
fn list_folder(folder: &Path) -> Vec<PathBuf> {
    let listing = fs::read_dir(folder).into_iter().flatten();
    let mut paths: Vec<_> = listing.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
