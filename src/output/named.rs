//! Writes a file whose path the user gave, outside the output folder's record.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::unwritable;
use crate::Diagnostic;

/// An existing file is replaced only if it is empty or starts with `signature`, so that a slip
/// on the command line cannot cost a post or a config file. `what` names that kind of file.
pub fn write_named(
    path: &Path,
    bytes: &[u8],
    signature: &[u8],
    what: &str,
) -> Result<(), Diagnostic> {
    if let Ok(metadata) = fs::symlink_metadata(path) {
        let mut start = Vec::new();
        let is_read = metadata.is_file()
            && File::open(path)
                .and_then(|file| file.take(signature.len() as u64).read_to_end(&mut start))
                .is_ok();
        if !is_read || !(start.is_empty() || start == signature) {
            let error = Diagnostic::error(format!(
                "this exists and is not {what}, so it was not replaced"
            ));
            return Err(error
                .in_file(path)
                .help("choose another name, or delete it"));
        }
        if metadata.len() == bytes.len() as u64 && fs::read(path).is_ok_and(|old| old == bytes) {
            return Ok(());
        }
    }
    replace(path, bytes).map_err(|cause| unwritable(path, &cause))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(Path::new("")))?;
    let temporary = path.with_file_name(format!(".ogbuild-{}.tmp", std::process::id()));
    fs::write(&temporary, bytes)
        .and_then(|()| fs::rename(&temporary, path))
        .inspect_err(|_| {
            // The first failure is the one worth reporting.
            let _ = fs::remove_file(&temporary);
        })
}
