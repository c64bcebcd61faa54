//! The cache's files: one that holds the images, one after another, and an index.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::lock::locked;

/// Stands for the code, the built-in themes and the dependencies that this binary was made from.
const VERSION: &str = env!("OGBUILD_FINGERPRINT");

const IMAGES: &str = "ogbuild.cards";
/// It holds the version, a checksum and then the index itself.
const INDEX: &str = "ogbuild.index";
const LOCK: &str = "ogbuild.lock";
const TEMPORARY: &str = "ogbuild.new";

/// Where an image is in the file of images.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Span {
    offset: u64,
    length: u32,
}

pub struct Store {
    folder: PathBuf,
    images: Mutex<File>,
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
            images: Mutex::new(open(IMAGES)?),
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

    /// `None` unless what is there has this hash.
    pub fn read_image(&self, span: Span, hash: u128) -> Option<Vec<u8>> {
        let mut image = vec![0; span.length as usize];
        {
            let mut file = locked(&self.images);
            file.seek(SeekFrom::Start(span.offset)).ok()?;
            file.read_exact(&mut image).ok()?;
        }
        (xxh3_128(&image) == hash).then_some(image)
    }

    pub fn append_image(&self, image: &[u8]) -> io::Result<Span> {
        let mut file = locked(&self.images);
        file.write_all(image)?;
        Ok(Span {
            offset: file.stream_position()? - image.len() as u64,
            length: image.len() as u32,
        })
    }

    /// Rewrites the file with only the `live` images, if a third of it is dead, and moves their
    /// spans to match. Each comes with its hash.
    pub fn compact(&self, live: Vec<(&mut Span, u128)>) -> io::Result<()> {
        let live_bytes: u64 = live.iter().map(|(span, _)| u64::from(span.length)).sum();
        if locked(&self.images).metadata()?.len() <= live_bytes + live_bytes / 2 {
            return Ok(());
        }
        self.replace(IMAGES, |file| {
            let mut offset = 0;
            for (span, hash) in live {
                // A damaged image becomes an empty one, which no hash matches.
                let image = self.read_image(*span, hash).unwrap_or_default();
                file.write_all(&image)?;
                *span = Span {
                    offset,
                    length: image.len() as u32,
                };
                offset += image.len() as u64;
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
