//! Starts a build's journal, and ends it by saving the record.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::ownership::{JOURNAL, RECORD, WORK_FOLDER};
use super::record::Record;

pub fn open_journal(folder: &Path) -> io::Result<File> {
    let work = folder.join(WORK_FOLDER);
    fs::create_dir_all(&work)?;
    // A killed build leaves copies of pages, which may be read-only as their originals are.
    for entry in work.read_dir()?.flatten().filter(|it| it.path().is_dir()) {
        fs::remove_dir_all(entry.path())?;
    }
    let mut journal = File::options()
        .create(true)
        .append(true)
        .open(work.join(JOURNAL))?;
    // A killed build may have left half a line.
    journal.write_all(b"\n")?;
    Ok(journal)
}

/// Saves the record, and then removes the journal that it makes needless.
pub fn save_record(folder: &Path, record: &Record) -> io::Result<()> {
    let text = record.to_string();
    let path = folder.join(RECORD);
    let work = folder.join(WORK_FOLDER);
    if !fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
        let temporary = work.join("record");
        fs::write(&temporary, text)?;
        fs::rename(&temporary, &path)?;
    }
    fs::remove_dir_all(work)
}
