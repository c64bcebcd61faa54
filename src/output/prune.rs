//! Removes the files of earlier builds that the site no longer has.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::record::{Claim, Kind, PathHash, Record};
use super::{hash_file, hash_within};
use crate::Diagnostic;
use crate::paths::slashed;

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

/// Returns the earlier claims that still hold, and the files that were removed, or in a dry run would be.
pub fn prune(
    folder: &Path,
    [earlier, current]: [&Record; 2],
    keep: &Keep,
    is_dry: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Vec<Claim>, Vec<PathBuf>) {
    let failed: HashSet<PathHash> = keep.failed.iter().map(|name| PathHash::of(name)).collect();
    let (mut kept, stale): (Vec<Claim>, _) = earlier
        .claims()
        .iter()
        .filter(|claim| current.at(claim.path).is_empty())
        .partition(|claim| {
            keep.everything
            || (keep.all_but_cards && claim.kind != Kind::Card)
            || failed.contains(&claim.source)
            // Which files a broken post refers to cannot be known.
            || (claim.kind == Kind::Asset && !failed.is_empty())
        });
    if kept.iter().any(|claim| failed.contains(&claim.source)) {
        diagnostics.push(Diagnostic::warning(
            "posts that have errors keep their page and card from an earlier build",
        ));
    }
    if stale.is_empty() {
        return (kept, Vec::new());
    }

    // The record has no paths, so the folder is searched for files whose path has a stale hash.
    let stale = Record::new(stale);
    let files = WalkDir::new(folder)
        .into_iter()
        .flatten()
        .map(|entry| (hash_within(folder, entry.path()), entry.into_path()));
    let found: Vec<_> = files
        .filter(|(path, _)| !stale.at(*path).is_empty())
        .collect();
    let mut removed = Vec::new();
    for (path, file) in found {
        let outcome = hash_file(&file).and_then(|contents| match contents {
            Some(contents) if earlier.covers(path, contents) => {
                if is_dry {
                    Ok(true)
                } else {
                    fs::remove_file(&file).map(|()| true)
                }
            }
            _ => Ok(false),
        });
        match outcome {
            Ok(true) => {
                remove_empty_folders(folder, &file);
                removed.push(file);
            }
            Ok(false) => {
                let warning = Diagnostic::warning(
                    "this file is no longer part of the site, but was edited, so it was not removed",
                );
                diagnostics.push(
                    warning
                        .in_file(file)
                        .help("delete it if it should not be published")
                        .topic("edited"),
                );
            }
            Err(cause) => {
                kept.extend_from_slice(stale.at(path));
                let error =
                    Diagnostic::error(format!("this outdated file cannot be removed: {cause}"));
                diagnostics.push(error.in_file(file).help("check its permissions"));
            }
        }
    }
    (kept, removed)
}

/// Removes files of ours whose paths differ from `wanted` ones only in case. On a disk that ignores case, they would
/// stand in the way of the new files, and lend them their old spelling.
pub fn clear_respelled(folder: &Path, earlier: &Record, wanted: impl Iterator<Item = String>) {
    let wanted: HashMap<String, String> = wanted.map(|path| (path.to_lowercase(), path)).collect();
    let files = Vec::from_iter(
        WalkDir::new(folder)
            .into_iter()
            .flatten()
            .map(walkdir::DirEntry::into_path),
    );
    for file in files {
        let path = slashed(file.strip_prefix(folder).unwrap_or(&file));
        let is_ours = || {
            hash_file(&file)
                .ok()
                .flatten()
                .is_some_and(|contents| earlier.covers(PathHash::of(&path), contents))
        };
        if wanted
            .get(&path.to_lowercase())
            .is_some_and(|new| *new != path)
            && is_ours()
            && fs::remove_file(&file).is_ok()
        {
            remove_empty_folders(folder, &file);
        }
    }
}

fn remove_empty_folders(top: &Path, removed_file: &Path) {
    for folder in removed_file
        .ancestors()
        .skip(1)
        .take_while(|folder| *folder != top)
    {
        if fs::remove_dir(folder).is_err() {
            break;
        }
    }
}
