//! Gives a new file the owner and permissions of the one that it is about to replace.

use std::fs::{self, Metadata};
use std::io;
use std::path::Path;

#[derive(PartialEq)]
pub(super) enum Owner {
    Kept,
    /// Only root may give a file to another user.
    Changed,
}

pub(super) fn copy_access(original: &Metadata, file: &Path) -> io::Result<Owner> {
    // A change of owner clears some permission bits, so it comes first.
    let owner = copy_owner(original, file)?;
    fs::set_permissions(file, original.permissions())?;
    Ok(owner)
}

#[cfg(unix)]
fn copy_owner(original: &Metadata, file: &Path) -> io::Result<Owner> {
    use std::os::unix::fs::{MetadataExt, chown};

    let new = file.metadata()?;
    let has_group = new.gid() == original.gid() || chown(file, None, Some(original.gid())).is_ok();
    let has_user = new.uid() == original.uid() || chown(file, Some(original.uid()), None).is_ok();
    Ok(if has_group && has_user {
        Owner::Kept
    } else {
        Owner::Changed
    })
}

/// Elsewhere, a file takes its access rules from its folder.
#[cfg(not(unix))]
fn copy_owner(_: &Metadata, _: &Path) -> io::Result<Owner> {
    Ok(Owner::Kept)
}
