//! Edited copies of the user's files, which wait until they are on disk to take their places.
//!
//! An original may be the only copy there is, and a power cut can empty a file that has been
//! renamed but not flushed. Flushing many at once costs little more than flushing one.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::PathBuf;

use rayon::prelude::*;

use super::unwritable;
use crate::diagnostic::{Diagnostic, Diagnostics};

pub(super) struct Edit {
    pub copy: PathBuf,
    pub target: PathBuf,
    /// Of the target, when the copy was made.
    pub original: Metadata,
    /// Whether it must be in place before the other edits are.
    pub goes_first: bool,
}

pub(super) fn commit(edits: Vec<Edit>, errors: &Diagnostics) {
    if let Err(cause) = flush(&edits) {
        errors.push(unwritable(&edits[0].target, &cause));
        return;
    }
    for goes_first in [true, false] {
        let group = edits
            .par_iter()
            .filter(|edit| edit.goes_first == goes_first);
        group.for_each(|edit| errors.extend(edit.replace_target().err()));
    }
}

impl Edit {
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
fn flush(edits: &[Edit]) -> io::Result<()> {
    let Some((last, others)) = edits.split_last() else {
        return Ok(());
    };
    // That flushes other programs' files too, which is not worth it for a few of ours.
    #[cfg(target_os = "linux")]
    if others.len() > 16 {
        return Ok(rustix::fs::syncfs(File::open(&last.copy)?)?);
    }
    for edit in others {
        rustix::fs::fsync(File::open(&edit.copy)?)?;
    }
    // On macOS only this one empties the drive's own cache, and it is slow.
    File::open(&last.copy)?.sync_all()
}

#[cfg(not(unix))]
fn flush(edits: &[Edit]) -> io::Result<()> {
    let open = |edit: &Edit| File::options().write(true).open(&edit.copy);
    edits.par_iter().try_for_each(|edit| open(edit)?.sync_all())
}
