//! Removes the files of earlier builds that the site no longer has.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use walkdir::WalkDir;

use super::entry::Purpose;
use super::ownership::{Found, Ownership};
use super::record::{Claim, Kind, PathHash, Record};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::paths::name_within;

/// Which files to leave in place although this build did not write them.
#[derive(Default)]
pub struct Keep<'a> {
    /// Some of the input could not be listed.
    pub everything: bool,
    /// Only cards were built.
    pub all_but_cards: bool,
    /// The names of the posts that have errors.
    pub failed: &'a [String],
}

/// The earlier claims that this build has not renewed.
pub(super) struct Leftovers {
    pub kept: Vec<Claim>,
    pub stale: Record,
}

impl Ownership {
    pub(super) fn leftovers(
        &self,
        current: &Record,
        given_up: &HashSet<PathHash>,
        keep: &Keep,
        diagnostics: &Diagnostics,
    ) -> Leftovers {
        let failed: HashSet<PathHash> = keep.failed.iter().map(|name| PathHash::of(name)).collect();
        let is_kept = |claim: &Claim| {
            keep.everything
                || (keep.all_but_cards && claim.kind != Kind::Card)
                || claim.kind == Kind::Replacement
                || failed.contains(&claim.source)
        };
        let claims = self.record.claims().iter().copied();
        // Several posts may claim one picture, and any of them keeps it.
        let kept_paths: HashSet<PathHash> = (claims.clone().filter(is_kept))
            .map(|claim| claim.path)
            .collect();
        let (kept, stale): (Vec<Claim>, _) = claims
            .filter(|claim| current.at(claim.path).is_empty() && !given_up.contains(&claim.path))
            .partition(|claim| kept_paths.contains(&claim.path));
        if kept.iter().any(|claim| failed.contains(&claim.source)) {
            let message = "posts that have errors keep their page and card from an earlier build";
            diagnostics.push(Diagnostic::warning(message));
        }
        Leftovers {
            kept,
            stale: Record::new(stale),
        }
    }

    /// The stale files that are still as ogbuild wrote them. Those that were edited get a warning.
    pub(super) fn removable(
        &self,
        leftovers: &mut Leftovers,
        purpose: Purpose,
        diagnostics: &Diagnostics,
    ) -> Vec<PathBuf> {
        let mut removable = Vec::new();
        if leftovers.stale.claims().is_empty() {
            return removable;
        }
        // The record has no paths, so the folder is searched for files whose path has a stale hash.
        for file in files_below(&self.folder) {
            let path = self.path_hash(&file);
            let Some(claim) = leftovers.stale.at(path).first() else {
                continue;
            };
            // A generator that starts to make its own sitemap or icons writes over ours.
            let may_be_generators = purpose == Purpose::Postbuild && claim.kind == Kind::Site;
            match self.inspect(&file, path) {
                Ok(Found::Ours { .. }) => removable.push(file),
                Ok(_) if may_be_generators => {}
                Ok(_) => diagnostics.push(edited_leftover(&file)),
                Err(cause) => {
                    leftovers.kept.extend_from_slice(leftovers.stale.at(path));
                    diagnostics.push(unremovable(&file, &cause));
                }
            }
        }
        removable
    }

    /// Returns how many of `files` it removed. The others stay claimed, to be tried again.
    pub(super) fn remove_stale(
        &self,
        files: &[PathBuf],
        leftovers: &mut Leftovers,
        diagnostics: &Diagnostics,
    ) -> usize {
        let mut removed = 0;
        for file in files {
            match self.remove(file) {
                Ok(()) => removed += 1,
                Err(cause) => {
                    let claims = leftovers.stale.at(self.path_hash(file));
                    leftovers.kept.extend_from_slice(claims);
                    diagnostics.push(unremovable(file, &cause));
                }
            }
        }
        removed
    }

    /// Removes our files whose paths differ from `wanted` ones only in case. On a disk that ignores
    /// case, they would stand in the way of the new files, and lend them their old spelling.
    pub(super) fn remove_respelled(&self, wanted: impl Iterator<Item = String>) {
        let wanted: HashMap<String, String> =
            wanted.map(|path| (path.to_lowercase(), path)).collect();
        for file in files_below(&self.folder) {
            let path = name_within(&self.folder, &file);
            let is_respelled = wanted
                .get(&path.to_lowercase())
                .is_some_and(|new| *new != path);
            if is_respelled && self.owns(&path) {
                // If it stays, writing the new file reports that.
                let _ = self.remove(&file);
            }
        }
    }

    /// What keeps a file from being written at `path`: a file where it needs a folder, or the files
    /// in a folder of that name.
    pub(super) fn obstacles(&self, path: &str) -> Vec<PathBuf> {
        let target = self.folder.join(path);
        if fs::symlink_metadata(&target).is_ok_and(|metadata| metadata.is_dir()) {
            return files_below(&target);
        }
        path.match_indices('/')
            .map(|(end, _)| self.folder.join(&path[..end]))
            .filter(|above| above.is_file())
            .collect()
    }

    pub(super) fn path_hash(&self, file: &Path) -> PathHash {
        PathHash::of(&name_within(&self.folder, file))
    }

    fn remove(&self, file: &Path) -> io::Result<()> {
        remove_with_folders(file, |folder| folder != self.folder)
    }
}

/// Removes a file, and the folders that this leaves empty, for as long as `may_remove` allows.
pub(super) fn remove_with_folders(
    file: &Path,
    may_remove: impl Fn(&Path) -> bool,
) -> io::Result<()> {
    fs::remove_file(file)?;
    for folder in file.ancestors().skip(1) {
        if !may_remove(folder) || fs::remove_dir(folder).is_err() {
            break;
        }
    }
    Ok(())
}

/// Everything below `folder` but folders. Links are listed, and not followed.
fn files_below(folder: &Path) -> Vec<PathBuf> {
    let entries = WalkDir::new(folder).min_depth(1).into_iter().flatten();
    entries
        .filter(|entry| !entry.file_type().is_dir())
        .map(walkdir::DirEntry::into_path)
        .collect()
}

fn edited_leftover(file: &Path) -> Diagnostic {
    let message = "this file is no longer part of the site, but was edited, so it was not removed";
    Diagnostic::warning(message)
        .in_file(file)
        .help("delete it if it should not be published")
        .topic("edited")
}

fn unremovable(file: &Path, cause: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("this outdated file cannot be removed: {cause}"))
        .in_file(file)
        .help("check its permissions")
}
