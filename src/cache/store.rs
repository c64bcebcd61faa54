//! The cache's files: one that holds images and other values, one after another, and an index.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use ogbuild_render::lock::locked;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

/// Stands for the code, the built-in themes and the dependencies that this binary was made from.
const VERSION: &str = env!("OGBUILD_FINGERPRINT");

const CONTENTS: &str = "ogbuild.cards";
/// It holds the version, a checksum and then the index itself.
const INDEX: &str = "ogbuild.index";
const LOCK: &str = "ogbuild.lock";
const TEMPORARY: &str = "ogbuild.new";

/// Where some bytes are in the file of contents, and their hash.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Span {
    offset: u64,
    length: u32,
    hash: u128,
}

pub struct Store {
    folder: PathBuf,
    contents: Mutex<File>,
    /// Builds that share a cache take turns.
    _lock: File,
}

impl Store {
    pub fn open(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let open = |name: &str| {
            let path = folder.join(name);
            File::options()
                .read(true)
                .append(true)
                .create(true)
                .open(path)
        };
        let lock = open(LOCK)?;
        lock.lock()?;
        // A folder that held something already is the user's, and must not be hidden from git.
        if folder.read_dir()?.count() == 1 {
            fs::write(folder.join(".gitignore"), "*\n")?;
        }
        Ok(Self {
            folder: folder.to_owned(),
            contents: Mutex::new(open(CONTENTS)?),
            _lock: lock,
        })
    }

    /// `None` if there is none, or it is damaged or from another version.
    pub fn read_index(&self) -> Option<Vec<u8>> {
        let bytes = fs::read(self.folder.join(INDEX)).ok()?;
        let (checksum, index) = bytes
            .strip_prefix(VERSION.as_bytes())?
            .split_first_chunk()?;
        (xxh3_128(index).to_le_bytes() == *checksum).then(|| index.to_vec())
    }

    pub fn write_index(&self, index: &[u8]) -> io::Result<()> {
        self.replace(INDEX, |file| {
            file.write_all(VERSION.as_bytes())?;
            file.write_all(&xxh3_128(index).to_le_bytes())?;
            file.write_all(index)
        })
    }

    /// `None` if what is there is damaged.
    pub fn read(&self, span: Span) -> Option<Vec<u8>> {
        let mut bytes = vec![0; span.length as usize];
        {
            let mut file = locked(&self.contents);
            file.seek(SeekFrom::Start(span.offset)).ok()?;
            file.read_exact(&mut bytes).ok()?;
        }
        (xxh3_128(&bytes) == span.hash).then_some(bytes)
    }

    pub fn append(&self, bytes: &[u8]) -> io::Result<Span> {
        let hash = xxh3_128(bytes);
        let mut file = locked(&self.contents);
        file.write_all(bytes)?;
        Ok(Span {
            offset: file.stream_position()? - bytes.len() as u64,
            length: bytes.len() as u32,
            hash,
        })
    }

    /// Rewrites the file with only the `live` spans, if a third of it is dead, and moves them to
    /// match.
    pub fn compact(&self, live: Vec<&mut Span>) -> io::Result<()> {
        let live_bytes: u64 = live.iter().map(|span| u64::from(span.length)).sum();
        if locked(&self.contents).metadata()?.len() <= live_bytes + live_bytes / 2 {
            return Ok(());
        }
        self.replace(CONTENTS, |file| {
            let mut offset = 0;
            for span in live {
                // What is damaged becomes empty, which its hash does not match.
                let bytes = self.read(*span).unwrap_or_default();
                file.write_all(&bytes)?;
                span.offset = offset;
                span.length = bytes.len() as u32;
                offset += bytes.len() as u64;
            }
            Ok(())
        })
    }

    fn replace(
        &self,
        name: &str,
        write: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> io::Result<()> {
        let temporary = self.folder.join(TEMPORARY);
        write(&mut File::create(&temporary)?)?;
        fs::rename(temporary, self.folder.join(name))
    }
}
