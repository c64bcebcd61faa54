//! Decides whether, and when, a build may write to a folder.

use std::fs::File;
use std::path::Path;

use super::ownership::Ownership;
use crate::diagnostic::Diagnostic;

/// Keeps other builds out of a folder until it is dropped, where the platform can lock one.
pub struct FolderLock {
    _file: Option<File>,
}

impl FolderLock {
    /// Waits for any other build into `folder`.
    pub fn acquire(folder: &Path) -> Self {
        Self {
            _file: File::open(folder).ok().filter(|file| file.lock().is_ok()),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    WholeSite,
    CardsOnly,
    /// Adding to a site that another tool built.
    Postbuild,
}

/// Keeps a full build out of another tool's site, and `--site` out of ogbuild's own.
pub fn check_purpose(earlier: &Ownership, purpose: Purpose) -> Result<(), Diagnostic> {
    if purpose == Purpose::Postbuild && earlier.has_pages() {
        let message = "ogbuild built this site itself, so its pages have their cards";
        let help = "leave out --site, or empty the folder before your generator writes to it";
        return Err(Diagnostic::error(message)
            .in_file(&earlier.folder)
            .help(help));
    }
    if purpose == Purpose::WholeSite
        && !earlier.has_pages()
        && let Some(page) = earlier.foreign_page()
    {
        let folder = earlier.folder.display();
        let message =
            format!("{folder} holds HTML that ogbuild did not write, so nothing was built");
        let help = format!(
            "for a site that another tool builds, use `--site {folder}` or `--cards-only`; \
             otherwise choose another folder with --out"
        );
        return Err(Diagnostic::error(message).in_file(page).help(help));
    }
    Ok(())
}
