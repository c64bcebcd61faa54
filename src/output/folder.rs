//! The output folder while a build writes to it.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use ogbuild_render::lock::locked;
use xxhash_rust::xxh3::xxh3_128;

use super::access::{Owner, copy_access};
use super::contents::{Contents, stream};
use super::edits::{self, Edit};
use super::entry::{FolderLock, Purpose, check_purpose};
use super::journal::{open_journal, save_record};
use super::ownership::{Found, Ownership, RECORD, WORK_FOLDER};
use super::precompressed::Coding;
use super::prune::{Keep, remove_with_folders};
use super::record::{Claim, Kind, PathHash, Record};
use super::sink::{Origin, Sink, WriteError};
use super::{Usage, unwritable};
use crate::diagnostic::{Diagnostic, Diagnostics, Report};
use crate::paths::{has_extension, name_within};

/// Edits that wait take memory, so with this many they are committed at once.
const MAX_WAITING_EDITS: usize = 8192;

/// Shared between threads. Dropping it without [`Output::finish`] is as safe as being killed.
pub struct Output {
    earlier: Ownership,
    purpose: Purpose,
    /// The files of this build.
    current: Mutex<Vec<Claim>>,
    /// Each claim is appended before its file appears, so that no moment leaves a file unclaimed.
    /// `None` in a dry run.
    journal: Option<File>,
    written: AtomicUsize,
    edits: Mutex<Vec<Edit>>,
    /// The files that this build has found to be the user's, whatever the record says.
    given_up: Mutex<HashSet<PathHash>>,
    /// The files that were removed early, to make room for others.
    cleared: Mutex<Vec<PathBuf>>,
    /// What a dry run would have done.
    planned: Mutex<Vec<String>>,
    /// The user's files that a dry run would have edited.
    planned_edits: Mutex<HashSet<String>>,
    usage: Mutex<Usage>,
    /// The generator's compressed copies of files.
    compressed_copies: HashSet<PathBuf>,
    /// They are reported by [`Output::finish`].
    diagnostics: Diagnostics,
    _lock: FolderLock,
}

impl Output {
    /// Takes the folder's lock, unless the caller holds it already. A dry run changes nothing on
    /// disk.
    pub fn open(
        folder: &Path,
        lock: Option<FolderLock>,
        purpose: Purpose,
        is_dry_run: bool,
    ) -> Result<Self, Diagnostic> {
        if !is_dry_run {
            fs::create_dir_all(folder).map_err(|cause| unwritable(folder, &cause))?;
        }
        let lock = lock.unwrap_or_else(|| FolderLock::acquire(folder));
        let earlier = Ownership::read(folder)?;
        check_purpose(&earlier, purpose)?;
        let journal = if is_dry_run {
            None
        } else {
            Some(open_journal(folder).map_err(|cause| unwritable(folder, &cause))?)
        };
        Ok(Self {
            earlier,
            purpose,
            current: Mutex::default(),
            journal,
            written: AtomicUsize::new(0),
            edits: Mutex::default(),
            given_up: Mutex::default(),
            cleared: Mutex::default(),
            planned: Mutex::default(),
            planned_edits: Mutex::default(),
            usage: Mutex::default(),
            compressed_copies: HashSet::new(),
            diagnostics: Diagnostics::default(),
            _lock: lock,
        })
    }

    fn is_dry_run(&self) -> bool {
        self.journal.is_none()
    }

    /// What earlier builds left here.
    pub fn earlier(&self) -> &Ownership {
        &self.earlier
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.earlier.folder.join(path)
    }

    /// Call it before writing, with the paths of the pages and their cards.
    pub fn prepare(&self, paths: impl Iterator<Item = String>) {
        let disk_ignores_case = self.path(&RECORD.to_uppercase()).exists();
        if disk_ignores_case && !self.is_dry_run() {
            self.earlier.remove_respelled(paths);
        }
    }

    /// Call it before editing another tool's files, with the paths of them all. Looking beside each
    /// page for its compressed copies would take three system calls.
    pub fn find_compressed_copies<'a>(&mut self, paths: impl Iterator<Item = &'a str>) {
        let extensions = Coding::ALL.map(Coding::extension);
        let copies = paths.filter(|path| has_extension(Path::new(path), &extensions));
        self.compressed_copies = copies.map(|path| self.path(path)).collect();
    }

    /// Counts a file that is deployed with the site against the host's limits.
    pub fn count(&self, path: &str, bytes: u64) {
        locked(&self.usage).add_file(path, bytes);
    }

    pub fn take_usage(&self) -> Usage {
        std::mem::take(&mut locked(&self.usage))
    }

    /// Writes a file whether or not someone else's is there, as the user asked.
    pub fn take_over(&self, path: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
        let target = self.path(path);
        if self.earlier.owns(path) || !target.exists() {
            self.write(path, bytes, Origin::SITE)?;
            return Ok(());
        }
        let origin = Origin {
            kind: Kind::Replacement,
            source: None,
        };
        let claim = claim(path, xxh3_128(bytes), origin);
        self.put(&target, Contents::Bytes(bytes), claim)
            .map_err(|cause| unwritable(&target, &cause))
    }

    /// Copies a file of any size to `path`.
    pub fn copy(&self, path: &str, file: &Path, origin: Origin) -> Result<u128, WriteError> {
        self.write_contents(path, Contents::CopyOf(file), origin)
    }

    /// Notes that the file which has just been written at `path` is also for another post.
    pub fn add_claim(&self, path: &str, hash: u128, origin: Origin) {
        if !self.has_given_up(path) {
            locked(&self.current).push(claim(path, hash, origin));
        }
    }

    pub fn has_given_up(&self, path: &str) -> bool {
        locked(&self.given_up).contains(&PathHash::of(path))
    }

    /// Forgets that ogbuild wrote the file at `path`, so that it is neither removed nor warned of.
    pub fn give_up(&self, path: &str) {
        locked(&self.given_up).insert(PathHash::of(path));
    }

    /// As [`Sink::edit`], for a file that a link in the folder leads to.
    pub fn edit_file(&self, target: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
        self.remake_compressed_copies(target, bytes)
            .and_then(|()| self.stage(target, bytes, false))
            .map_err(|cause| unwritable(target, &cause))?;
        if locked(&self.edits).len() >= MAX_WAITING_EDITS {
            self.commit_edits();
        }
        Ok(())
    }

    /// Carries out the edits so far. Call it before reading a file that may have one.
    pub fn commit_edits(&self) {
        let waiting = std::mem::take(&mut *locked(&self.edits));
        edits::commit(waiting, &self.diagnostics);
    }

    /// Whether this is a dry run, and has held back an edit to the file at `path`.
    pub fn would_edit(&self, path: &str) -> bool {
        locked(&self.planned_edits).contains(path)
    }

    /// Remakes those that the generator left beside `target`. They stay the user's.
    fn remake_compressed_copies(&self, target: &Path, bytes: &[u8]) -> io::Result<()> {
        for coding in Coding::ALL {
            let copy = target.with_added_extension(coding.extension());
            if !self.compressed_copies.contains(&copy) {
                continue;
            }
            if copy.symlink_metadata().is_ok_and(|found| found.is_file()) {
                // If the run is killed before the file itself is edited, the next redoes both.
                self.stage(&copy, &coding.compress(bytes)?, true)?;
            } else {
                let message =
                    "this compressed copy is out of date, and is a link, so it was not remade";
                let warning = Diagnostic::warning(message)
                    .help("compress the site after ogbuild has run")
                    .topic("compressed copy");
                self.diagnostics.push(warning.in_file(copy));
            }
        }
        Ok(())
    }

    /// A new file for what is to be at `target`, and its path. `None` in a dry run.
    fn temporary(&self, target: &Path) -> io::Result<Option<(File, PathBuf)>> {
        let number = self.written.fetch_add(1, Ordering::Relaxed);
        if self.is_dry_run() {
            let verb = if target.is_file() { "change" } else { "write" };
            locked(&self.planned).push(format!("Would {verb} {}", target.display()));
            return Ok(None);
        }
        // Threads that create files in one folder wait for each other, so each has its own.
        let thread = rayon::current_thread_index().unwrap_or(0);
        let path = self.path(&format!("{WORK_FOLDER}/{thread}/{number}"));
        let file = in_new_folder_if_needed(&path, || File::create(&path))?;
        Ok(Some((file, path)))
    }

    /// Writes a file of ours under a temporary name, and renames it.
    fn put(&self, target: &Path, contents: Contents, mut claim: Claim) -> io::Result<()> {
        let is_replacement = claim.kind == Kind::Replacement;
        if is_replacement && let Contents::Bytes(bytes) = contents {
            self.remake_compressed_copies(target, bytes)?;
        }
        if let Some(((mut file, temporary), mut journal)) =
            self.temporary(target)?.zip(self.journal.as_ref())
        {
            match contents {
                Contents::Bytes(bytes) => file.write_all(bytes)?,
                // It may have changed since it was hashed.
                Contents::CopyOf(source) => claim.contents = stream(source, &mut file)?,
            }
            if is_replacement {
                file.sync_all()?;
            }
            drop(file);
            journal.write_all(format!("{claim}\n").as_bytes())?;
            in_new_folder_if_needed(target, || fs::rename(&temporary, target))?;
        }
        locked(&self.current).push(claim);
        Ok(())
    }

    /// Writes the edited copy of a file of the user's, for [`Self::commit_edits`].
    fn stage(&self, target: &Path, bytes: &[u8], goes_first: bool) -> io::Result<()> {
        let Some((mut file, copy)) = self.temporary(target)? else {
            return Ok(());
        };
        file.write_all(bytes)?;
        let original = target.metadata()?;
        if copy_access(&original, &file)? == Owner::Changed {
            let warning = Diagnostic::warning("this file was edited, and could not keep its owner")
                .help("run ogbuild as the user who owns the site's files")
                .topic("owner");
            self.diagnostics.push(warning.in_file(target));
        }
        drop(file);
        locked(&self.edits).push(Edit::new(copy, target, original, goes_first));
        Ok(())
    }

    fn write_contents(
        &self,
        path: &str,
        contents: Contents,
        origin: Origin,
    ) -> Result<u128, WriteError> {
        let target = self.path(path);
        let failed = |cause| WriteError::Failed(unwritable(&target, &cause).into());
        let mut claim = claim(path, contents.hash().map_err(failed)?, origin);
        self.count(path, contents.length().map_err(failed)?);

        let is_up_to_date = match self.inspect(path, claim.path).map_err(failed)? {
            Found::Nothing => false,
            Found::Ours {
                claim: earlier,
                hash: found,
                ..
            } => {
                if earlier.kind == Kind::Replacement {
                    claim.kind = Kind::Replacement;
                }
                found == claim.contents
            }
            Found::Theirs(found) if found == claim.contents && self.earlier.is_recovered => true,
            // Someone else's file that is just what we would write stays theirs.
            Found::Theirs(found) if found == claim.contents => {
                self.give_up(path);
                return Ok(found);
            }
            Found::Theirs(_) | Found::Other => return Err(self.refuse(path)),
        };
        if is_up_to_date {
            locked(&self.current).push(claim);
        } else {
            self.put(&target, contents, claim).map_err(failed)?;
        }
        Ok(claim.contents)
    }

    /// Looks at what is at `path`, after removing our own outdated files from its way.
    fn inspect(&self, path: &str, hash: PathHash) -> io::Result<Found> {
        let look = || self.earlier.inspect(&self.path(path), hash);
        let found = look();
        // Windows reports a file in the place of a folder as it does a missing file.
        let may_be_obstructed = match found {
            Ok(Found::Ours { .. } | Found::Theirs(_)) => false,
            Ok(Found::Nothing) => cfg!(windows),
            Ok(Found::Other) | Err(_) => true,
        };
        if !may_be_obstructed {
            return found;
        }

        // The files of a new folder all meet one obstacle, so they take turns and look again.
        let mut cleared = locked(&self.cleared);
        let obstacles = self.earlier.obstacles(path);
        if obstacles.is_empty() || !obstacles.iter().all(|file| self.is_outdated(file)) {
            return look();
        }
        // A dry run leaves them to `finish`, which lists them.
        if !self.is_dry_run() {
            for file in obstacles {
                // Other threads may be writing to the folders above, so those stay even if empty.
                remove_with_folders(&file, |folder| folder.starts_with(self.path(path)))?;
                cleared.push(file);
            }
        }
        Ok(Found::Nothing)
    }

    /// Whether it is as an earlier build left it, and no part of this one.
    fn is_outdated(&self, file: &Path) -> bool {
        let path = self.earlier.path_hash(file);
        let kind = self.earlier.kind(&name_within(&self.earlier.folder, file));
        kind.is_some_and(|kind| kind != Kind::Replacement)
            && locked(&self.current).iter().all(|claim| claim.path != path)
    }

    fn refuse(&self, path: &str) -> WriteError {
        // The claim is kept, so that undoing the edit makes the file ours again.
        self.retain(path);
        let cause = if self.earlier.has_claimed(path) {
            "this file was changed after ogbuild wrote it"
        } else {
            "ogbuild did not write this file"
        };
        let error = Diagnostic::error(format!("{cause}, so it was not replaced"))
            .in_file(self.path(path))
            .help("move or delete it, and ogbuild will write its own");
        WriteError::NotOurs(error.into())
    }

    /// Removes what earlier builds wrote and this one did not, and saves the record.
    pub fn finish(mut self, keep: &Keep, report: &mut Report, diagnostics: &Diagnostics) {
        self.commit_edits();
        diagnostics.extend(std::mem::take(&mut self.diagnostics).into_vec());
        let current = Record::new(std::mem::take(&mut locked(&self.current)));
        let mut leftovers =
            self.earlier
                .leftovers(&current, &locked(&self.given_up), keep, diagnostics);
        let removable = self
            .earlier
            .removable(&mut leftovers, self.purpose, diagnostics);
        report.written = self.written.load(Ordering::Relaxed);

        if self.is_dry_run() {
            let mut planned = std::mem::take(&mut *locked(&self.planned));
            planned.extend(
                removable
                    .iter()
                    .map(|file| format!("Would remove {}", file.display())),
            );
            planned.sort();
            report.notes.append(&mut planned);
            report.removed = removable.len();
            return;
        }

        let removed = self
            .earlier
            .remove_stale(&removable, &mut leftovers, diagnostics);
        report.removed = removed + locked(&self.cleared).len();
        leftovers.kept.extend_from_slice(current.claims());
        // Windows will not remove a folder while a file in it is open.
        drop(self.journal);
        let folder = &self.earlier.folder;
        if let Err(cause) = save_record(folder, &Record::new(leftovers.kept)) {
            diagnostics.push(unwritable(&folder.join(RECORD), &cause));
        }
    }
}

impl Sink for Output {
    fn write(&self, path: &str, bytes: &[u8], origin: Origin) -> Result<u128, WriteError> {
        self.write_contents(path, Contents::Bytes(bytes), origin)
    }

    fn reuse(&self, path: &str, hash: u128, origin: Origin) -> bool {
        let claim = claim(path, hash, origin);
        if self.earlier.record.find(claim.path, hash).is_none() {
            return false;
        }
        match self.earlier.inspect(&self.path(path), claim.path) {
            Ok(Found::Ours {
                hash: found,
                length,
                ..
            }) if found == hash => {
                self.count(path, length);
                locked(&self.current).push(claim);
                true
            }
            _ => false,
        }
    }

    fn retain(&self, path: &str) {
        let claims = self.earlier.record.at(PathHash::of(path));
        locked(&self.current).extend_from_slice(claims);
    }

    fn edit(&self, path: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
        if self.is_dry_run() {
            locked(&self.planned_edits).insert(path.to_owned());
        }
        self.edit_file(&self.path(path), bytes)
    }
}

/// Runs `create`, which makes `file`. Trying first saves a system call wherever the folder exists.
fn in_new_folder_if_needed<T>(file: &Path, create: impl Fn() -> io::Result<T>) -> io::Result<T> {
    create().or_else(|_| {
        fs::create_dir_all(file.parent().unwrap_or(file))?;
        create()
    })
}

fn claim(path: &str, contents: u128, origin: Origin) -> Claim {
    Claim {
        path: PathHash::of(path),
        contents,
        source: origin.source.map(PathHash::of).unwrap_or_default(),
        kind: origin.kind,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAGE: Origin = Origin {
        kind: Kind::Page,
        source: None,
    };

    fn open(folder: &Path) -> Output {
        Output::open(folder, None, Purpose::WholeSite, false).unwrap()
    }

    #[test]
    fn a_path_that_changes_case_is_cleared_first_where_the_disk_ignores_case() {
        let temporary = tempfile::tempdir().unwrap();
        let folder = temporary.path();
        let output = open(folder);
        for path in ["Old/a", "same"] {
            output.write(path, b"ours", PAGE).unwrap();
        }
        output.finish(
            &Keep::default(),
            &mut Report::default(),
            &Diagnostics::default(),
        );
        for name in ["Theirs", &RECORD.to_uppercase()] {
            File::options()
                .create(true)
                .append(true)
                .open(folder.join(name))
                .unwrap();
        }

        open(folder).prepare(["old/a", "same", "theirs"].map(String::from).into_iter());
        let exists = ["Old", "same", "Theirs"].map(|path| folder.join(path).exists());
        assert_eq!(exists, [false, true, true]);
    }

    #[test]
    fn files_of_unfinished_builds_stay_ours() {
        let temporary = tempfile::tempdir().unwrap();
        let folder = temporary.path();
        for text in ["first", "second"] {
            let output = open(folder);
            output.write("a/index.html", text.as_bytes(), PAGE).unwrap();
            output.journal.as_ref().unwrap().write_all(b"0123").unwrap();
        }

        let mut report = Report::default();
        let diagnostics = Diagnostics::default();
        open(folder).finish(&Keep::default(), &mut report, &diagnostics);
        assert_eq!(report.removed, 1);
        assert_eq!(diagnostics.into_vec(), []);
        let entries = folder.read_dir().unwrap();
        let names: Vec<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
        assert_eq!(names, [RECORD]);
    }
}
