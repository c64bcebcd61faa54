//! The fonts on disk that the renderer may ask for: packages, and those that are installed.

mod installed;
mod packages;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};
use std::{fs, io};

use ogbuild_render::lock::locked;
use ogbuild_render::memo::{Key, hash_of};
use ogbuild_render::{Family, FontStore, Resource};

use self::installed::InstalledFonts;
pub use self::packages::{FONTSOURCE_SCOPES, PackageFolders, SAVED_SHEET};

/// No loader sees these fonts, so this notes what is used, for the build's cache.
#[derive(Default)]
pub struct DiskFonts {
    pub packages: PackageFolders,
    pub may_use_installed: bool,
    installed: OnceLock<InstalledFonts>,
    was_searched: AtomicBool,
    files_read: Mutex<Vec<(PathBuf, Key)>>,
}

impl DiskFonts {
    pub fn new(packages: PackageFolders, may_use_installed: bool) -> Self {
        Self {
            packages,
            may_use_installed,
            ..Self::default()
        }
    }

    /// Whether any card so far has looked among them.
    pub fn was_searched(&self) -> bool {
        self.was_searched.load(Ordering::SeqCst)
    }

    /// Each with the hash of its content.
    pub fn files_read(&self) -> Vec<(PathBuf, Key)> {
        locked(&self.files_read).clone()
    }

    /// A hash that changes when a font or a font package is added, removed or upgraded.
    pub fn catalogue(&self) -> Key {
        let families = self.installed();
        let names: Vec<&String> = families.iter().map(|family| &family.name).collect();
        hash_of(&(self.packages.manifests(), names, self.scan().face_count()))
    }

    fn scan(&self) -> &InstalledFonts {
        if self.may_use_installed {
            self.installed.get_or_init(InstalledFonts::scan)
        } else {
            self.installed.get_or_init(InstalledFonts::default)
        }
    }
}

impl FontStore for DiskFonts {
    fn packages(&self) -> Vec<Family> {
        // Packages are always searched before the installed fonts, so this covers both.
        self.was_searched.store(true, Ordering::SeqCst);
        self.packages.families()
    }

    fn installed(&self) -> Vec<Family> {
        self.scan().families()
    }

    fn has(&self, path: &Path, index: u32, character: char) -> bool {
        self.scan().has(path, index, character)
    }

    fn read(&self, path: &Path) -> io::Result<Resource> {
        let file = Resource::new("", fs::read(path)?);
        locked(&self.files_read).push((path.into(), file.hash()));
        Ok(file)
    }
}

/// The command that saves a family into the site.
pub fn add_command(family: &str) -> String {
    format!("`ogbuild fonts add \"{family}\"`")
}
