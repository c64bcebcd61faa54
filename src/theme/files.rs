//! A theme's files: its own, from disk or built in, over those of the default theme.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use walkdir::WalkDir;

use crate::diagnostic::{Diagnostic, nearest, quoted};
use crate::input::{self, MAX_RESOURCE_BYTES};
use crate::paths;
use crate::render::Resource;

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/themes");

enum Layer {
    Folder(PathBuf),
    BuiltIn(&'static Dir<'static>),
}

pub struct ThemeFiles {
    /// The chosen theme, then the default.
    layers: Vec<Layer>,
}

impl ThemeFiles {
    /// Looks for `name` in the site's `themes/`, among the built-ins, and as a path from `base`.
    pub fn locate(name: &str, root: &Path, base: &Path) -> Result<Self, Diagnostic> {
        let is_path = name.contains(['/', '\\']) || name.starts_with('.') || name.is_empty();
        let folder = |path: PathBuf| path.is_dir().then_some(Layer::Folder(path));
        let by_name = || {
            folder(root.join("themes").join(name))
                .or_else(|| BUILT_IN.get_dir(name).map(Layer::BuiltIn))
        };
        let Some(own) = (!is_path)
            .then(by_name)
            .flatten()
            .or_else(|| folder(base.join(name)))
        else {
            let names = Self::names(root);
            let help = match nearest(name, names.iter().map(String::as_str)) {
                Some(near) => format!("did you mean \"{near}\"?"),
                None => format!(
                    "name a folder, or one of: {}",
                    Vec::from_iter(names).join(", ")
                ),
            };
            return Err(
                Diagnostic::error(format!("there is no theme {}", quoted(name))).help(help),
            );
        };
        Ok(Self {
            layers: [own]
                .into_iter()
                .chain(BUILT_IN.get_dir("default").map(Layer::BuiltIn))
                .collect(),
        })
    }

    /// The built-in themes and the site's own.
    pub fn names(root: &Path) -> BTreeSet<String> {
        let in_site = root
            .join("themes")
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| entry.path().is_dir());
        BUILT_IN
            .dirs()
            .map(|dir| paths::slashed(dir.path()))
            .chain(in_site.filter_map(|entry| entry.file_name().into_string().ok()))
            .collect()
    }

    /// The files that a built-in theme's cards are made from, its own and the default theme's.
    pub fn built_in(name: &str) -> Result<BTreeMap<&'static Path, &'static [u8]>, Diagnostic> {
        let Some(own) = BUILT_IN.dirs().find(|dir| dir.path() == Path::new(name)) else {
            let names: Vec<String> = BUILT_IN
                .dirs()
                .map(|dir| paths::slashed(dir.path()))
                .collect();
            let error = Diagnostic::error(format!("there is no built-in theme {}", quoted(name)));
            return Err(error.help(format!("choose one of: {}", names.join(", "))));
        };
        let files = BUILT_IN
            .get_dir("default")
            .into_iter()
            .chain([own])
            .flat_map(Dir::files);
        let named =
            files.filter_map(|file| Some((Path::new(file.path().file_name()?), file.contents())));
        Ok(named
            .filter(|(name, _)| *name != Path::new(super::PAGE_TEMPLATE))
            .collect())
    }

    /// Every version of the file at `path`, the one that counts first.
    pub fn versions(&self, path: &Path) -> impl Iterator<Item = io::Result<Resource>> {
        self.layers.iter().filter_map(move |layer| match layer {
            Layer::Folder(folder) => {
                let file = paths::normalize(&folder.join(path));
                let bytes = file
                    .exists()
                    .then(|| input::read_bytes(&file, MAX_RESOURCE_BYTES))?;
                Some(bytes.map(|bytes| Resource::new(paths::slashed(&file), bytes)))
            }
            Layer::BuiltIn(dir) => {
                let file = BUILT_IN.get_file(paths::normalize(&dir.path().join(path)))?;
                Some(Ok(Resource::new(
                    format!("<built-in>/{}", paths::slashed(file.path())),
                    file.contents(),
                )))
            }
        })
    }

    pub fn read(&self, path: &Path) -> Option<io::Result<Resource>> {
        self.versions(path).next()
    }

    /// Where the file at `path` really is, if `..` or a link leads out of the theme's folder.
    pub fn outside_file(&self, path: &Path) -> Option<PathBuf> {
        let Some(Layer::Folder(folder)) = self.layers.first() else {
            return None;
        };
        paths::normalize(&folder.join(path))
            .canonicalize()
            .ok()
            .filter(|real| !folder.canonicalize().is_ok_and(|top| real.starts_with(top)))
    }

    /// The folder, inside the theme, of a file that [`Self::read`] returned.
    pub fn folder_of(&self, file: &Resource) -> Option<PathBuf> {
        let inside = self.layers.iter().find_map(|layer| {
            let base = match layer {
                Layer::Folder(folder) => paths::normalize(folder),
                Layer::BuiltIn(dir) => Path::new("<built-in>").join(dir.path()),
            };
            Path::new(file.name()).strip_prefix(base).ok()
        });
        inside?.parent().map(Path::to_owned)
    }

    /// The paths inside the theme of all the files under `folder`, less hidden ones.
    pub fn list(&self, folder: &str) -> BTreeSet<PathBuf> {
        let mut paths = BTreeSet::new();
        for layer in &self.layers {
            match layer {
                Layer::Folder(base) => {
                    let files = WalkDir::new(base.join(folder))
                        .follow_links(true)
                        .into_iter()
                        .flatten()
                        .filter(|entry| entry.file_type().is_file());
                    paths.extend(files.filter_map(|entry| {
                        Some(entry.path().strip_prefix(base).ok()?.to_owned())
                    }));
                }
                Layer::BuiltIn(base) => {
                    let mut pending = Vec::from_iter(BUILT_IN.get_dir(base.path().join(folder)));
                    while let Some(dir) = pending.pop() {
                        pending.extend(dir.dirs());
                        paths.extend(dir.files().filter_map(|file| {
                            Some(file.path().strip_prefix(base.path()).ok()?.to_owned())
                        }));
                    }
                }
            }
        }
        paths.retain(|path| {
            !path
                .file_name()
                .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
        });
        paths
    }
}
