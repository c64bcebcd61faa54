//! Tells a hand-written site's pages from the other HTML in its project: tools' reports, packages
//! and private notes.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

use crate::config::FILE_NAME;
use crate::paths::absolute;

/// Whether ogbuild is run in `folder`, or it is the top of a repository or has the config.
pub fn is_project(folder: &Path) -> bool {
    absolute(folder) == absolute(Path::new(""))
        || [".git", FILE_NAME]
            .iter()
            .any(|name| folder.join(name).exists())
}

/// The files and folders that are not hidden, and that git does not ignore.
pub struct Tracked {
    paths: HashSet<PathBuf>,
    /// Whether git ignores the home page, and so the pages must be generated.
    ignores_pages: bool,
}

impl Tracked {
    pub fn list(folder: &Path) -> Self {
        // The rules above the folder, and the user's own, would differ from machine to machine.
        let mut walk = WalkBuilder::new(folder);
        walk.parents(false)
            .git_global(false)
            .ignore(false)
            .require_git(false);
        walk.filter_entry(|entry| entry.file_name() != "node_modules");
        let paths: HashSet<PathBuf> = walk.build().flatten().map(|it| it.into_path()).collect();
        let home = folder.join("index.html");
        Self {
            ignores_pages: home.exists() && !paths.contains(&home),
            paths,
        }
    }

    pub fn has(&self, page: &Path) -> bool {
        let is_in_tracked_folder = || page.parent().is_some_and(|it| self.paths.contains(it));
        self.paths.contains(page) || (self.ignores_pages && is_in_tracked_folder())
    }
}
