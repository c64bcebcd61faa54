//! Takes the fonts and the licence out of a package's tarball, in memory.
//!
//! No path in the archive reaches the disk: a file keeps only its name, and only if that is plain.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Component, Path};

use flate2::read::GzDecoder;
use ogbuild_render::Resource;

use crate::input::MAX_RESOURCE_BYTES;
use crate::paths::has_extension;

const MAX_UNPACKED_MB: u64 = 256;
const LICENCE_NAMES: [&str; 4] = ["LICENSE", "LICENCE", "OFL", "UFL"];

#[derive(Default)]
pub struct Contents {
    pub fonts: Vec<Resource>,
    pub licences: Vec<Resource>,
}

#[derive(Debug, thiserror::Error)]
pub enum ArchiveError {
    #[error("its package is damaged: {0}")]
    Damaged(#[from] io::Error),
    #[error("its package unpacks to more than the limit of {MAX_UNPACKED_MB} MB")]
    TooLarge,
    #[error("its package has a file over the limit of {} MB", MAX_RESOURCE_BYTES >> 20)]
    FileTooLarge,
}

pub fn unpack(tarball: &[u8]) -> Result<Contents, ArchiveError> {
    let mut stream = GzDecoder::new(tarball).take(MAX_UNPACKED_MB << 20);
    let files = wanted_files(&mut stream);
    // To the archive's reader, the limit looks like the end.
    if stream.limit() == 0 {
        return Err(ArchiveError::TooLarge);
    }
    let files = files?;

    let mut contents = Contents::default();
    for (name, file) in &files {
        let has_woff2_twin = files.contains_key(&format!("{name}2"));
        if is_licence(Path::new(name)) {
            contents.licences.push(file.clone());
        } else if !has_woff2_twin {
            contents.fonts.push(file.clone());
        }
    }
    Ok(contents)
}

/// By name.
fn wanted_files(stream: impl Read) -> Result<BTreeMap<String, Resource>, ArchiveError> {
    let mut files = BTreeMap::new();
    for entry in tar::Archive::new(stream).entries()? {
        let mut entry = entry?;
        let Some(name) = wanted_name(&entry.path()?) else {
            continue;
        };
        if !entry.header().entry_type().is_file() {
            continue;
        }
        if entry.size() > MAX_RESOURCE_BYTES {
            return Err(ArchiveError::FileTooLarge);
        }
        let mut bytes = Vec::new();
        entry.read_to_end(&mut bytes)?;
        files.insert(name.clone(), Resource::new(name, bytes));
    }
    Ok(files)
}

/// The name of the file at `path`, if it is a font or a licence.
fn wanted_name(path: &Path) -> Option<String> {
    let stays_inside = path
        .components()
        .all(|part| matches!(part, Component::Normal(_)));
    let name = path.file_name()?.to_str()?;
    let is_plain = name
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
    let is_wanted = has_extension(path, &["woff2", "woff", "ttf", "otf"]) || is_licence(path);
    (stays_inside && is_plain && is_wanted && !name.starts_with('.')).then(|| name.to_owned())
}

fn is_licence(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default();
    let is_text = path.extension().is_none() || has_extension(path, &["txt", "md"]);
    is_text
        && LICENCE_NAMES
            .iter()
            .any(|name| stem.eq_ignore_ascii_case(name))
}
