//! A theme's files: its own, from disk or built in, over those of the default theme.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use ogbuild_render::Resource;
use walkdir::{DirEntry, WalkDir};

use super::brand::Branding;
use crate::diagnostic::{Diagnostic, nearest, quoted};
use crate::input;
use crate::paths::{normalize, slashed};

pub const CARD_TEMPLATE: &str = "card.html";
pub const PAGE_TEMPLATE: &str = "page.html";

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/themes");

/// The built-in theme that supplies whatever another lacks.
const DEFAULT_THEME: &str = "default";
/// The folder in a site that holds its own themes.
const THEMES_FOLDER: &str = "themes";
/// What stands for a folder in the name of a built-in file.
const BUILT_IN_FOLDER: &str = "<built-in>";

pub struct ThemeFiles {
    /// The chosen theme, then what supplies the files that it lacks.
    layers: Vec<Layer>,
}

impl ThemeFiles {
    /// Looks for `name` in the site's `themes/`, among the built-ins, and as a path from `base`.
    pub fn locate(name: &str, root: &Path, base: &Path) -> Result<Self, Diagnostic> {
        let Some(chosen) = Layer::named(name, root).or_else(|| Layer::folder(base.join(name)))
        else {
            return Err(unknown_theme(name, root));
        };
        let mut layers = vec![chosen];
        layers.extend(Layer::built_in(DEFAULT_THEME));
        Ok(Self { layers })
    }

    /// The built-in themes and the site's own.
    pub fn names(root: &Path) -> BTreeSet<String> {
        let mut names: BTreeSet<String> = built_in_names().collect();
        if let Ok(entries) = root.join(THEMES_FOLDER).read_dir() {
            let folders = entries.flatten().filter(|entry| entry.path().is_dir());
            names.extend(folders.filter_map(|folder| folder.file_name().into_string().ok()));
        }
        names
    }

    /// The files that a built-in theme's cards are made from, its own and the default theme's.
    pub fn built_in(name: &str) -> Result<BTreeMap<&'static Path, &'static [u8]>, Diagnostic> {
        let Some(theme) = BUILT_IN.dirs().find(|dir| dir.path() == Path::new(name)) else {
            let names: Vec<String> = built_in_names().collect();
            let error = Diagnostic::error(format!("there is no built-in theme {}", quoted(name)));
            return Err(error.help(format!("choose one of: {}", names.join(", "))));
        };
        let defaults = BUILT_IN
            .get_dir(DEFAULT_THEME)
            .into_iter()
            .flat_map(Dir::files);
        let mut files = BTreeMap::new();
        // The theme's own files come last, so that they replace the default's.
        for file in defaults.chain(theme.files()) {
            if let Some(name) = file.path().file_name()
                && name != PAGE_TEMPLATE
            {
                files.insert(Path::new(name), file.contents());
            }
        }
        Ok(files)
    }

    pub(super) fn branding(&self) -> Branding {
        match self.layers.first() {
            Some(Layer::BuiltIn(dir)) if dir.path() == Path::new(DEFAULT_THEME) => Branding::Whole,
            Some(Layer::BuiltIn(_)) => Branding::AccentOnly,
            Some(own) if own.relies_on_default_card() => Branding::Whole,
            _ => Branding::None,
        }
    }

    /// The file at `path` in the user's own theme, if the theme is theirs and has one.
    pub(super) fn read_own(&self, path: &Path) -> Option<io::Result<Resource>> {
        let own = self
            .layers
            .first()
            .filter(|layer| matches!(layer, Layer::Folder(_)));
        own?.read(path)
    }

    /// Every version of the file at `path`, the one that counts first.
    pub fn versions(&self, path: &Path) -> impl Iterator<Item = io::Result<Resource>> {
        self.layers.iter().filter_map(move |layer| layer.read(path))
    }

    /// `None` if there is no file at `path`.
    pub fn read(&self, path: &Path) -> Option<io::Result<Resource>> {
        self.versions(path).next()
    }

    /// Where the file at `path` really is, if `..` or a link leads out of the theme's folder.
    pub fn outside_file(&self, path: &Path) -> Option<PathBuf> {
        let Some(Layer::Folder(folder)) = self.layers.first() else {
            return None;
        };
        let real_file = normalize(&folder.join(path)).canonicalize().ok()?;
        match folder.canonicalize() {
            Ok(real_folder) if real_file.starts_with(&real_folder) => None,
            _ => Some(real_file),
        }
    }

    /// The folder, inside the theme, of a file that [`Self::read`] returned.
    pub fn folder_of(&self, file: &Resource) -> Option<PathBuf> {
        let name = Path::new(file.name());
        let inside = self
            .layers
            .iter()
            .find_map(|layer| name.strip_prefix(layer.base()).ok())?;
        inside.parent().map(Path::to_owned)
    }

    /// The paths inside the theme of all the files under `folder`, less hidden ones.
    pub fn list(&self, folder: &str) -> BTreeSet<PathBuf> {
        self.layers
            .iter()
            .flat_map(|layer| layer.list(folder))
            .filter(|path| !is_hidden(path))
            .collect()
    }
}

/// One theme's own files.
enum Layer {
    Folder(PathBuf),
    BuiltIn(&'static Dir<'static>),
}

impl Layer {
    /// The site's theme of this name, or else the built-in one.
    fn named(name: &str, root: &Path) -> Option<Self> {
        let is_path = name.contains(['/', '\\']) || name.starts_with('.') || name.is_empty();
        if is_path {
            return None;
        }
        Self::folder(root.join(THEMES_FOLDER).join(name)).or_else(|| Self::built_in(name))
    }

    fn folder(path: PathBuf) -> Option<Self> {
        path.is_dir().then_some(Self::Folder(path))
    }

    fn built_in(name: &str) -> Option<Self> {
        BUILT_IN.get_dir(name).map(Self::BuiltIn)
    }

    /// Whether its cards have the default theme's markup, or else its rules.
    fn relies_on_default_card(&self) -> bool {
        let Some(Ok(template)) = self.read(Path::new(CARD_TEMPLATE)) else {
            return true;
        };
        let extends_base = text_of(&template).is_ok_and(|text| text.contains("base.html"));
        extends_base && self.read(Path::new("card.css")).is_none()
    }

    /// What the names of the resources that it reads start with.
    fn base(&self) -> PathBuf {
        match self {
            Self::Folder(folder) => normalize(folder),
            Self::BuiltIn(dir) => Path::new(BUILT_IN_FOLDER).join(dir.path()),
        }
    }

    fn read(&self, path: &Path) -> Option<io::Result<Resource>> {
        match self {
            Self::Folder(folder) => {
                let file = normalize(&folder.join(path));
                (file.exists()).then(|| input::read_resource(&file, &slashed(&file)))
            }
            Self::BuiltIn(dir) => {
                let file = BUILT_IN.get_file(normalize(&dir.path().join(path)))?;
                let name = format!("{BUILT_IN_FOLDER}/{}", slashed(file.path()));
                Some(Ok(Resource::new(name, file.contents())))
            }
        }
    }

    /// The paths inside the theme of its files under `folder`.
    fn list(&self, folder: &str) -> Vec<PathBuf> {
        let (theme, files) = match self {
            Self::Folder(theme) => (theme.as_path(), files_on_disk(&theme.join(folder))),
            Self::BuiltIn(theme) => (theme.path(), built_in_files(&theme.path().join(folder))),
        };
        let inside = files
            .iter()
            .filter_map(|file| file.strip_prefix(theme).ok());
        inside.map(Path::to_owned).collect()
    }
}

fn files_on_disk(folder: &Path) -> Vec<PathBuf> {
    WalkDir::new(folder)
        .follow_links(true)
        .into_iter()
        .flatten()
        .filter(|entry| entry.file_type().is_file())
        .map(DirEntry::into_path)
        .collect()
}

fn built_in_files(folder: &Path) -> Vec<PathBuf> {
    let Some(dir) = BUILT_IN.get_dir(folder) else {
        return Vec::new();
    };
    let own = dir.files().map(|file| file.path().to_owned());
    let nested = dir.dirs().flat_map(|dir| built_in_files(dir.path()));
    own.chain(nested).collect()
}

fn built_in_names() -> impl Iterator<Item = String> {
    BUILT_IN.dirs().map(|dir| slashed(dir.path()))
}

fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn unknown_theme(name: &str, root: &Path) -> Diagnostic {
    let names: Vec<String> = ThemeFiles::names(root).into_iter().collect();
    let help = match nearest(name, names.iter().map(String::as_str)) {
        Some(near) => format!("did you mean \"{near}\"?"),
        None => format!("name a folder, or one of: {}", names.join(", ")),
    };
    Diagnostic::error(format!("there is no theme {}", quoted(name))).help(help)
}

pub fn text_of(file: &Resource) -> Result<String, Diagnostic> {
    input::decode(file.bytes(), Path::new(file.name()))
}
