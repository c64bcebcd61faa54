//! Tells the files that earlier builds left in a folder from everybody else's.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;
use xxhash_rust::xxh3::xxh3_128;

use super::contents::Contents;
use super::record::{Claim, HEADER, Kind, PathHash, Record};
use super::seal;
use crate::diagnostic::Diagnostic;
use crate::input;
use crate::paths::name_within;

pub(super) const RECORD: &str = ".ogbuild-record";
/// Holds the journal and half-written files while a build runs.
pub(super) const WORK_FOLDER: &str = ".ogbuild-work";
pub(super) const JOURNAL: &str = "journal";
/// A larger file is hashed as a stream.
const MAX_READ_BYTES: u64 = 16 * 1024 * 1024;

/// A folder, and the claims of the builds that have written to it.
pub struct Ownership {
    pub(super) folder: PathBuf,
    pub(super) record: Record,
    /// Whether the record was lost, so that it has only the files that show themselves to be ours.
    pub(super) is_recovered: bool,
}

/// What is at a path in the folder.
pub(super) enum Found {
    Nothing,
    /// A file as an earlier build left it.
    Ours {
        claim: Claim,
        /// Of what it holds, with the line ends that ogbuild wrote.
        hash: u128,
        length: u64,
    },
    /// With its hash.
    Theirs(u128),
    /// A link, a folder or the like, since ogbuild writes only plain files.
    Other,
}

impl Ownership {
    /// Reads the folder's record, and the journal of any build that was cut short.
    pub fn read(folder: &Path) -> Result<Self, Diagnostic> {
        let path = folder.join(RECORD);
        let record = read_if_present(&path)?;
        let journal = read_if_present(&folder.join(WORK_FOLDER).join(JOURNAL))?;
        if record.lines().next().is_some_and(|first| first != HEADER) {
            return Err(
                Diagnostic::error("this record is damaged, or comes from a newer ogbuild")
                    .in_file(path)
                    .help("upgrade ogbuild, or build into an empty folder"),
            );
        }
        let claims = record
            .lines()
            .chain(journal.lines())
            .filter_map(Claim::parse);
        let mut claims: Vec<Claim> = claims.collect();
        let is_lost = record.is_empty() && claims.is_empty();
        if is_lost {
            claims = seal::recover(folder);
        }
        Ok(Self {
            folder: folder.to_owned(),
            is_recovered: is_lost && !claims.is_empty(),
            record: Record::new(claims),
        })
    }

    /// Whether ogbuild made the pages in `folder`. This never searches it for a lost record.
    pub fn is_own_site(folder: &Path) -> bool {
        if !folder.join(RECORD).exists() && !folder.join(WORK_FOLDER).exists() {
            return seal::is_own_site(folder);
        }
        Self::read(folder).is_ok_and(|earlier| earlier.has_pages())
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Whether an earlier build wrote to `path`, whatever is there now.
    pub fn has_claimed(&self, path: &str) -> bool {
        !self.record.at(PathHash::of(path)).is_empty()
    }

    /// The kind of the file at `path`, if it is as an earlier build left it.
    pub fn kind(&self, path: &str) -> Option<Kind> {
        Some(self.standing_claim(path)?.kind)
    }

    /// Whether the file at `path` is as an earlier build left it, and was made either for the whole
    /// site or for the page whose source has this name.
    pub fn was_made_for(&self, path: &str, source: Option<&str>) -> bool {
        self.standing_claim(path).is_some_and(|claim| {
            claim.source == PathHash::default() || Some(claim.source) == source.map(PathHash::of)
        })
    }

    fn standing_claim(&self, path: &str) -> Option<Claim> {
        if !self.has_claimed(path) {
            return None;
        }
        match self.inspect(&self.folder.join(path), PathHash::of(path)) {
            Ok(Found::Ours { claim, .. }) => Some(claim),
            _ => None,
        }
    }

    pub(super) fn inspect(&self, file: &Path, path: PathHash) -> io::Result<Found> {
        let length = match fs::symlink_metadata(file) {
            Ok(metadata) if metadata.is_file() => metadata.len(),
            Ok(_) => return Ok(Found::Other),
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(Found::Nothing),
            Err(cause) => return Err(cause),
        };
        let ours = |hash| {
            let claim = *self.record.find(path, hash)?;
            Some(Found::Ours {
                claim,
                hash,
                length,
            })
        };
        if length > MAX_READ_BYTES {
            let hash = Contents::CopyOf(file).hash()?;
            return Ok(ours(hash).unwrap_or(Found::Theirs(hash)));
        }
        let bytes = input::read_known(file, length)?;
        let hash = xxh3_128(&bytes);
        let found = match self.record.at(path).first() {
            None => None,
            // A power cut can empty a file. Nobody would do that to a page or a picture.
            Some(&claim) if length == 0 && matches!(claim.kind, Kind::Card | Kind::Page) => {
                Some(Found::Ours {
                    claim,
                    hash,
                    length,
                })
            }
            // Git changes the line ends of a site that is committed.
            Some(_) => ours(hash).or_else(|| {
                let text = str::from_utf8(&bytes).ok()?;
                ours(xxh3_128(text.replace('\r', "").as_bytes()))
            }),
        };
        Ok(found.unwrap_or(Found::Theirs(hash)))
    }

    /// Whether the file at `path` is as an earlier build left it.
    pub fn owns(&self, path: &str) -> bool {
        self.kind(path).is_some()
    }

    /// Whether ogbuild built the folder's pages itself.
    pub fn has_pages(&self) -> bool {
        let mut claims = self.record.claims().iter();
        claims.any(|claim| claim.kind == Kind::Page)
    }

    /// The first page of a site that another tool built here, if there is one.
    pub(super) fn foreign_page(&self) -> Option<PathBuf> {
        let entries = WalkDir::new(&self.folder).sort_by_file_name();
        let mut files = entries.into_iter().flatten().map(|entry| entry.into_path());
        files.find(|file| {
            file.extension()
                .is_some_and(|extension| extension == "html")
                && !self.has_claimed(&name_within(&self.folder, file))
                && is_document(file)
        })
    }
}

/// A lone fragment, such as a search engine's verification file, does not make a site.
fn is_document(file: &Path) -> bool {
    let bytes = input::read_bytes(file, input::MAX_RESOURCE_BYTES).unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
    let signs = ["<!doctype", "<html", "<head"];
    file.ends_with("index.html") || signs.iter().any(|sign| text.contains(sign))
}

fn read_if_present(path: &Path) -> Result<String, Diagnostic> {
    match fs::read(path) {
        Ok(bytes) => Ok(String::from_utf8_lossy(&bytes).into_owned()),
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(String::new()),
        Err(cause) => Err(input::unreadable(path, &cause)),
    }
}
