//! Edited copies of the user's files, which wait until they are on disk to take their places.
//!
//! An original may be the only copy there is, and a power cut can empty a file that has been
//! renamed but not flushed.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::sync::mpsc::{Receiver, sync_channel};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::unwritable;
use crate::diagnostic::{Diagnostic, Diagnostics};

/// These wait for the disk while the build goes on, and it serves many at once. To flush the whole
/// file system instead would also write out the originals, which are about to go.
static FLUSHERS: LazyLock<Option<ThreadPool>> =
    LazyLock::new(|| ThreadPoolBuilder::new().num_threads(32).build().ok());

pub(super) struct Edit {
    copy: PathBuf,
    target: PathBuf,
    /// Of the target, when the copy was made.
    original: Metadata,
    /// Whether it must be in place before the other edits are.
    goes_first: bool,
    flushed: Receiver<io::Result<()>>,
}

pub(super) fn commit(mut edits: Vec<Edit>, errors: &Diagnostics) {
    edits.retain(|edit| {
        let outcome = (edit.flushed.recv()).unwrap_or_else(|_| flush(&edit.copy));
        let report = |cause: &_| errors.push(unwritable(&edit.target, cause));
        outcome.inspect_err(report).is_ok()
    });
    // There, only this empties the drive's own cache, and it is too slow to do for each file.
    if cfg!(target_os = "macos")
        && let Some(last) = edits.last()
        && let Err(cause) = File::open(&last.copy).and_then(|file| file.sync_all())
    {
        errors.push(unwritable(&last.target, &cause));
        return;
    }
    let (first, rest): (Vec<_>, _) = edits.into_iter().partition(|edit| edit.goes_first);
    for group in [first, rest] {
        (group.into_par_iter()).for_each(|edit| errors.extend(edit.replace_target().err()));
    }
}

impl Edit {
    /// Starts to flush `copy`, which has been written.
    pub fn new(copy: PathBuf, target: &Path, original: Metadata, goes_first: bool) -> Self {
        let (sender, flushed) = sync_channel(1);
        if let Some(flushers) = &*FLUSHERS {
            let copy = copy.clone();
            flushers.spawn(move || drop(sender.send(flush(&copy))));
        }
        Self {
            copy,
            target: target.to_owned(),
            original,
            goes_first,
            flushed,
        }
    }

    fn replace_target(&self) -> Result<(), Diagnostic> {
        let failed = |cause| unwritable(&self.target, &cause);
        let now = self.target.metadata().map_err(failed)?;
        if now.len() != self.original.len() || now.modified().ok() != self.original.modified().ok()
        {
            return Err(Diagnostic::error(
                "this file changed while ogbuild ran, so it was left alone",
            )
            .in_file(&self.target)
            .help("run ogbuild after the generator has finished"));
        }
        fs::rename(&self.copy, &self.target).map_err(failed)
    }
}

#[cfg(unix)]
fn flush(file: &Path) -> io::Result<()> {
    Ok(rustix::fs::fsync(File::open(file)?)?)
}

#[cfg(not(unix))]
fn flush(file: &Path) -> io::Result<()> {
    File::options().write(true).open(file)?.sync_all()
}
