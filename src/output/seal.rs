//! Lets ogbuild know its own files when the record is lost, as it is by a copy that drops hidden
//! files.
//!
//! A text file ends in a comment with a checksum of the rest. A card is known by the hash in the
//! URL that a page gives it. The files that were copied, which cannot be changed, are in a list.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use memchr::memmem;
use walkdir::WalkDir;
use xxhash_rust::xxh3::xxh3_128;

use super::ownership::RECORD;
use super::record::{Claim, Kind, PathHash};
use crate::hashed::checksum;
use crate::input::{self, MAX_RESOURCE_BYTES};
use crate::paths::{has_extension, name_within};

/// In a comment, the checksum follows this.
pub const SEAL: &str = "ogbuild:sum ";
/// A sealed file that repeats the record's lines for the files that were copied.
pub const COPIES: &str = "ogbuild-copies.txt";
const CARD_FOLDER: &str = "og";

/// Adds a seal to HTML or XML.
pub fn seal_markup(text: impl Into<Vec<u8>>) -> Vec<u8> {
    sealed(text.into(), "<!-- ", " -->")
}

/// Adds a seal to a file whose comments start with `#`.
pub fn seal_lines(text: String) -> Vec<u8> {
    sealed(text.into(), "# ", "")
}

/// The contents of [`COPIES`] for files with these paths and hashes.
pub fn list_of_copies(copies: &[(&str, u128)]) -> Vec<u8> {
    let claims = copies
        .iter()
        .map(|&(path, hash)| claim(path, hash, Kind::Site));
    seal_lines(claims.map(|claim| format!("{claim}\n")).collect())
}

fn sealed(mut bytes: Vec<u8>, open: &str, close: &str) -> Vec<u8> {
    let line_end = if bytes.ends_with(b"\n") { "" } else { "\n" };
    let comment = format!("{line_end}{open}{SEAL}{}{close}\n", checksum(&bytes));
    bytes.extend_from_slice(comment.as_bytes());
    bytes
}

fn is_sealed(bytes: &[u8]) -> bool {
    let bytes = bytes.trim_ascii_end();
    let (rest, last_line) = bytes.split_at(memchr::memrchr(b'\n', bytes).unwrap_or(0));
    let Some(at) = memmem::find(last_line, SEAL.as_bytes()) else {
        return false;
    };
    last_line[at + SEAL.len()..].starts_with(checksum(rest).as_bytes())
}

/// Claims for the files in `folder` that show themselves to be ogbuild's.
pub(super) fn recover(folder: &Path) -> Vec<Claim> {
    let has_cards = folder.join(CARD_FOLDER).is_dir();
    let is_own_site = is_own_site(folder);
    let mut claims = Vec::new();
    let mut versions = HashSet::new();
    for file in files(folder, if has_cards { usize::MAX } else { 1 }) {
        let is_page = has_cards && has_extension(&file, &["html", "htm"]);
        if !is_page && !has_extension(&file, &["xml", "txt"]) {
            continue;
        }
        let bytes = read(&file);
        let is_ours =
            (is_own_site || (!is_page && file.parent() == Some(folder))) && is_sealed(&bytes);
        if is_ours {
            let kind = if is_page { Kind::Page } else { Kind::Site };
            claims.push(claim(&name_within(folder, &file), xxh3_128(&bytes), kind));
        }
        if is_ours && file == folder.join(COPIES) {
            claims.extend(
                String::from_utf8_lossy(&bytes)
                    .lines()
                    .filter_map(Claim::parse),
            );
        }
        if is_page {
            versions.extend(card_versions(&bytes, is_ours));
        }
    }
    if !versions.is_empty() {
        for file in files(&folder.join(CARD_FOLDER), usize::MAX) {
            let claim = claim(
                &name_within(folder, &file),
                xxh3_128(&read(&file)),
                Kind::Card,
            );
            if versions.contains(&(claim.contents as u32)) {
                claims.push(claim);
            }
        }
    }
    claims
}

/// The number after each `?v=` in a tag that ogbuild wrote.
fn card_versions(page: &[u8], is_ours: bool) -> impl Iterator<Item = u32> {
    memmem::find_iter(page, b"?v=").filter_map(move |at| {
        let (digits, rest) = page[at + "?v=".len()..].split_at_checked(8)?;
        let version = u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?;
        (is_ours || rest.starts_with(b"\" data-ogbuild")).then_some(version)
    })
}

/// A folder that has a record of its own is another build's.
fn files(folder: &Path, max_depth: usize) -> impl Iterator<Item = PathBuf> {
    let entries = WalkDir::new(folder).max_depth(max_depth).into_iter();
    entries
        .filter_entry(|entry| {
            entry.depth() == 0 || !entry.file_type().is_dir() || !entry.path().join(RECORD).exists()
        })
        .flatten()
        .filter(|entry| entry.file_type().is_file())
        .map(walkdir::DirEntry::into_path)
}

/// What cannot be read is not claimed.
fn read(file: &Path) -> Vec<u8> {
    input::read_bytes(file, MAX_RESOURCE_BYTES).unwrap_or_default()
}

fn claim(path: &str, contents: u128, kind: Kind) -> Claim {
    Claim {
        path: PathHash::of(path),
        contents,
        source: PathHash::default(),
        kind,
    }
}

/// In another tool's site, a sealed file further down is part of a site that was copied there.
pub(super) fn is_own_site(folder: &Path) -> bool {
    folder.join(CARD_FOLDER).is_dir() && is_sealed(&read(&folder.join("index.html")))
}
