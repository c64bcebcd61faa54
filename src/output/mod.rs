//! The one writer for the output folder: atomic, and never touching a file that it did not write.

mod named;
mod prune;
mod record;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use walkdir::WalkDir;
use xxhash_rust::xxh3::xxh3_128;

pub use self::named::write_named;
pub use self::prune::Keep;
pub use self::record::Kind;
use self::record::{Claim, HEADER, PathHash, Record};
use crate::lock::locked;
use crate::paths;
use crate::site::limits::Usage;
use crate::{Diagnostic, Report, input};

const RECORD: &str = ".ogbuild-record";
/// Holds the journal and half-written files while a build runs.
const WORK: &str = ".ogbuild-work";
const JOURNAL: &str = "journal";

/// Shared between threads. Dropping it without [`Output::finish`] is as safe as being killed.
pub struct Output {
    folder: PathBuf,
    earlier: Record,
    /// The files of this build.
    current: Mutex<Vec<Claim>>,
    /// Each claim is appended before its file appears, so no moment leaves a file unclaimed. `None` in a dry run.
    journal: Option<File>,
    written: AtomicUsize,
    /// What a dry run would have done.
    planned: Mutex<Vec<String>>,
    usage: Mutex<Usage>,
    /// Held for the whole build, where the platform can lock a folder.
    _lock: Option<File>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    WholeSite,
    CardsOnly,
    /// Adding to a site that another tool built.
    Postbuild,
}

pub enum WriteError {
    /// The path holds a file that someone else made or edited.
    NotOurs(Box<Diagnostic>),
    Failed(Box<Diagnostic>),
}

impl From<WriteError> for Diagnostic {
    fn from(error: WriteError) -> Self {
        let (WriteError::NotOurs(diagnostic) | WriteError::Failed(diagnostic)) = error;
        *diagnostic
    }
}

impl Output {
    /// Waits for any other build into the same folder. A dry run changes nothing on disk.
    pub fn open(folder: &Path, purpose: Purpose, dry_run: bool) -> Result<Self, Diagnostic> {
        let failed = |cause| unwritable(folder, &cause);
        if !dry_run {
            fs::create_dir_all(folder).map_err(failed)?;
        }
        let lock = File::open(folder)
            .ok()
            .filter(|folder| folder.lock().is_ok());
        let earlier = read_record(folder)?;
        match (
            purpose,
            earlier
                .claims()
                .iter()
                .any(|claim| claim.kind == Kind::Page),
        ) {
            (Purpose::WholeSite, false) => refuse_foreign_site(folder, &earlier)?,
            (Purpose::Postbuild, true) => {
                let error = Diagnostic::error(
                    "ogbuild built this site itself, so its pages have their cards",
                )
                .in_file(folder);
                return Err(error.help(
                    "leave out --site, or empty the folder before your generator writes to it",
                ));
            }
            _ => {}
        }
        let open_journal = || {
            fs::create_dir_all(folder.join(WORK))?;
            let mut journal = File::options()
                .create(true)
                .append(true)
                .open(folder.join(WORK).join(JOURNAL))?;
            // A killed build may have left half a line.
            journal.write_all(b"\n").map(|()| journal)
        };
        Ok(Self {
            folder: folder.to_owned(),
            earlier,
            current: Mutex::default(),
            journal: (!dry_run).then(open_journal).transpose().map_err(failed)?,
            written: AtomicUsize::new(0),
            planned: Mutex::default(),
            usage: Mutex::default(),
            _lock: lock,
        })
    }

    /// Call it before writing, with the paths of the pages and their cards.
    pub fn expect(&self, paths: impl Iterator<Item = String>) {
        if self.journal.is_some() && self.path(&RECORD.to_uppercase()).exists() {
            prune::clear_respelled(&self.folder, &self.earlier, paths);
        }
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.folder.join(path)
    }

    /// Whether the file at `path` is as an earlier build left it.
    pub fn owns(&self, path: &str) -> bool {
        let claims = self.earlier.at(PathHash::of(path));
        !claims.is_empty()
            && hash_file(&self.path(path))
                .is_ok_and(|found| claims.iter().any(|it| Some(it.contents) == found))
    }

    /// Whether an earlier build wrote to `path`.
    pub fn has_claimed(&self, path: &str) -> bool {
        !self.earlier.at(PathHash::of(path)).is_empty()
    }

    /// Keeps a file of an earlier build that this one does not write.
    pub fn retain(&self, path: &str) {
        self.claim(self.earlier.at(PathHash::of(path)).iter().copied());
    }

    /// Counts a file that is deployed with the site against the host's limits.
    pub fn count(&self, path: &str, bytes: u64) {
        locked(&self.usage).add_file(path, bytes);
    }

    pub fn usage(&self) -> Usage {
        std::mem::take(&mut locked(&self.usage))
    }

    /// Changes a file of the user's, as they asked. It stays theirs.
    pub fn edit(&self, path: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
        self.replace(&self.path(path), bytes, None)
            .map_err(|cause| unwritable(&self.path(path), &cause))
    }

    /// Writes a file whether or not someone else's is there, as the user asked.
    pub fn take_over(&self, path: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
        if self.owns(path) || !self.path(path).exists() {
            return Ok(self.write(path, bytes, Kind::Site, None).map(drop)?);
        }
        let claim = Claim {
            path: PathHash::of(path),
            contents: xxh3_128(bytes),
            source: PathHash::default(),
            kind: Kind::Site,
        };
        self.replace(&self.path(path), bytes, Some(claim))
            .map_err(|cause| unwritable(&self.path(path), &cause))?;
        self.claim([claim]);
        Ok(())
    }

    /// Claims the file at `path`, if an earlier build left it with this hash, and says whether it did.
    pub fn keep(&self, path: &str, contents: u128, kind: Kind, source: &str) -> bool {
        let claim = Claim {
            path: PathHash::of(path),
            contents,
            source: PathHash::of(source),
            kind,
        };
        let found = self
            .earlier
            .covers(claim.path, contents)
            .then(|| read_plain(&self.path(path)).ok()?)
            .flatten();
        let Some(bytes) = found.filter(|bytes| xxh3_128(bytes) == contents) else {
            return false;
        };
        self.count(path, bytes.len() as u64);
        self.claim([claim]);
        true
    }

    /// Puts `bytes` at `path`, unless they are there already, and returns their hash.
    /// `source` names the post they were made from.
    pub fn write(
        &self,
        path: &str,
        bytes: &[u8],
        kind: Kind,
        source: Option<&str>,
    ) -> Result<u128, WriteError> {
        let claim = Claim {
            path: PathHash::of(path),
            contents: xxh3_128(bytes),
            source: source.map(PathHash::of).unwrap_or_default(),
            kind,
        };
        let target = self.path(path);
        self.count(path, bytes.len() as u64);
        let failed = |cause| WriteError::Failed(unwritable(&target, &cause).into());
        match hash_file(&target) {
            Ok(Some(found)) if self.earlier.covers(claim.path, found) => {
                if found != claim.contents {
                    self.replace(&target, bytes, Some(claim)).map_err(failed)?;
                }
            }
            // Someone else's file that is just what we would write stays theirs.
            Ok(Some(found)) if found == claim.contents => return Ok(found),
            Ok(_) => {
                return Err(WriteError::NotOurs(
                    self.refusal(&target, claim.path).into(),
                ));
            }
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                self.replace(&target, bytes, Some(claim)).map_err(failed)?
            }
            Err(cause) => return Err(failed(cause)),
        }
        self.claim([claim]);
        Ok(claim.contents)
    }

    fn claim(&self, claims: impl IntoIterator<Item = Claim>) {
        locked(&self.current).extend(claims);
    }

    /// Without a claim, the file is the user's and keeps its permissions.
    fn replace(&self, target: &Path, bytes: &[u8], claim: Option<Claim>) -> io::Result<()> {
        let number = self.written.fetch_add(1, Ordering::Relaxed);
        let Some(mut journal) = self.journal.as_ref() else {
            let verb = if target.exists() { "change" } else { "write" };
            locked(&self.planned).push(format!("Would {verb} {}", target.display()));
            return Ok(());
        };
        let temporary = self.folder.join(WORK).join(number.to_string());
        fs::write(&temporary, bytes)?;
        match claim {
            Some(claim) => journal.write_all(format!("{claim}\n").as_bytes())?,
            None => fs::set_permissions(&temporary, target.metadata()?.permissions())?,
        }
        fs::rename(&temporary, target).or_else(|_| {
            fs::create_dir_all(target.parent().unwrap_or(&self.folder))?;
            fs::rename(&temporary, target)
        })
    }

    fn refusal(&self, target: &Path, path: PathHash) -> Diagnostic {
        let earlier = self.earlier.at(path);
        // Kept, so that undoing the edit makes the file ours again.
        self.claim(earlier.iter().copied());
        let cause = if earlier.is_empty() {
            "ogbuild did not write this file"
        } else {
            "this file was changed after ogbuild wrote it"
        };
        Diagnostic::error(format!("{cause}, so it was not replaced"))
            .in_file(target)
            .help("move or delete it, and ogbuild will write its own")
    }

    /// Removes what earlier builds wrote and this one did not, and saves the record.
    pub fn finish(self, keep: &Keep, report: &mut Report) {
        let current = Record::new(std::mem::take(&mut locked(&self.current)));
        let is_dry = self.journal.is_none();
        let (mut claims, removed) = prune::prune(
            &self.folder,
            [&self.earlier, &current],
            keep,
            is_dry,
            &mut report.diagnostics,
        );
        (report.written, report.removed) = (self.written.into_inner(), removed.len());
        if is_dry {
            let mut planned = std::mem::take(&mut *locked(&self.planned));
            planned.extend(
                removed
                    .iter()
                    .map(|file| format!("Would remove {}", file.display())),
            );
            planned.sort();
            return report.notes.append(&mut planned);
        }
        claims.extend_from_slice(current.claims());
        let (text, path, work) = (
            Record::new(claims).to_string(),
            self.folder.join(RECORD),
            self.folder.join(WORK),
        );
        let is_unchanged = fs::read(&path).is_ok_and(|old| old == text.as_bytes());
        let temporary = work.join("record");
        let saved = if is_unchanged {
            Ok(())
        } else {
            fs::write(&temporary, text).and_then(|()| fs::rename(&temporary, &path))
        };
        // Windows will not remove a folder while a file in it is open.
        drop(self.journal);
        if let Err(cause) = saved.and_then(|()| fs::remove_dir_all(work)) {
            report.diagnostics.push(unwritable(&path, &cause));
        }
    }
}

/// `None` for anything but a plain file; ogbuild writes no links.
fn read_plain(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let metadata = fs::symlink_metadata(path)?;
    if !metadata.is_file() || metadata.len() > input::MAX_COPIED_BYTES {
        return Ok(None);
    }
    input::read_known(path, metadata.len()).map(Some)
}

fn hash_file(path: &Path) -> io::Result<Option<u128>> {
    Ok(read_plain(path)?.map(|bytes| xxh3_128(&bytes)))
}

fn read_record(folder: &Path) -> Result<Record, Diagnostic> {
    let read = |path: &Path| match fs::read(path) {
        Ok(bytes) => Ok(String::from_utf8_lossy(&bytes).into_owned()),
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(String::new()),
        Err(cause) => Err(input::unreadable(path, &cause)),
    };
    let path = folder.join(RECORD);
    let (record, journal) = (read(&path)?, read(&folder.join(WORK).join(JOURNAL))?);
    if record.lines().next().is_some_and(|first| first != HEADER) {
        let error = Diagnostic::error("this record is damaged, or comes from a newer ogbuild")
            .in_file(path);
        return Err(error.help("upgrade ogbuild, or build into an empty folder"));
    }
    Ok(Record::new(
        record
            .lines()
            .chain(journal.lines())
            .filter_map(Claim::parse)
            .collect(),
    ))
}

/// A lone fragment, such as a search engine's verification file, is not a site.
fn refuse_foreign_site(folder: &Path, earlier: &Record) -> Result<(), Diagnostic> {
    let is_document = |path: &Path| {
        let text = String::from_utf8_lossy(
            &input::read_bytes(path, input::MAX_RESOURCE_BYTES).unwrap_or_default(),
        )
        .to_ascii_lowercase();
        path.ends_with("index.html")
            || ["<!doctype", "<html", "<head"]
                .iter()
                .any(|mark| text.contains(mark))
    };
    let mut files = WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .flatten()
        .map(walkdir::DirEntry::into_path);
    let is_html = |path: &Path| {
        path.extension()
            .is_some_and(|extension| extension == "html")
    };
    let Some(page) = files.find(|path| {
        is_html(path) && earlier.at(hash_within(folder, path)).is_empty() && is_document(path)
    }) else {
        return Ok(());
    };
    let folder = folder.display();
    Err(Diagnostic::error(format!("{folder} holds HTML that ogbuild did not write, so nothing was built")).in_file(page).help(format!(
        "for a site that another tool builds, use `--site {folder}` or `--cards-only`; otherwise choose another folder with --out"
    )))
}

fn hash_within(folder: &Path, file: &Path) -> PathHash {
    PathHash::of(&paths::slashed(file.strip_prefix(folder).unwrap_or(file)))
}

pub fn unwritable(path: &Path, cause: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("this cannot be written: {cause}"))
        .in_file(path)
        .help("check permissions and free space, and that no file stands where a folder is needed")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_that_changes_case_is_cleared_first_where_the_disk_ignores_case() {
        let folder = tempfile::tempdir().unwrap();
        let output = Output::open(folder.path(), Purpose::WholeSite, false).unwrap();
        assert!(
            ["Old/a", "same"]
                .iter()
                .all(|path| output.write(path, b"ours", Kind::Page, None).is_ok())
        );
        output.finish(&Keep::default(), &mut Report::default());
        for name in ["Theirs", &RECORD.to_uppercase()] {
            File::options()
                .create(true)
                .append(true)
                .open(folder.path().join(name))
                .unwrap();
        }
        Output::open(folder.path(), Purpose::WholeSite, false)
            .unwrap()
            .expect(["old/a", "same", "theirs"].map(String::from).into_iter());
        assert_eq!(
            ["Old", "same", "Theirs"].map(|path| folder.path().join(path).exists()),
            [false, true, true]
        );
    }

    #[test]
    fn files_of_unfinished_builds_stay_ours() {
        let folder = tempfile::tempdir().unwrap();
        for text in ["first", "second"] {
            let output = Output::open(folder.path(), Purpose::WholeSite, false).unwrap();
            assert!(
                output
                    .write("a/index.html", text.as_bytes(), Kind::Page, None)
                    .is_ok()
            );
            output.journal.as_ref().unwrap().write_all(b"0123").unwrap();
        }
        let mut report = Report::default();
        Output::open(folder.path(), Purpose::WholeSite, false)
            .unwrap()
            .finish(&Keep::default(), &mut report);
        assert_eq!((report.removed, report.diagnostics), (1, Vec::new()));
        assert_eq!(
            folder
                .path()
                .read_dir()
                .unwrap()
                .map(|entry| entry.unwrap().file_name())
                .collect::<Vec<_>>(),
            [RECORD]
        );
    }
}
