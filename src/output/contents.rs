//! What goes into a file, and the hash of it. A large file is never held in memory.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use xxhash_rust::xxh3::{Xxh3, xxh3_128};

const CHUNK_BYTES: usize = 256 * 1024;

#[derive(Clone, Copy)]
pub(super) enum Contents<'a> {
    Bytes(&'a [u8]),
    CopyOf(&'a Path),
}

impl Contents<'_> {
    pub fn length(self) -> io::Result<u64> {
        match self {
            Self::Bytes(bytes) => Ok(bytes.len() as u64),
            Self::CopyOf(file) => Ok(file.metadata()?.len()),
        }
    }

    pub fn hash(self) -> io::Result<u128> {
        match self {
            Self::Bytes(bytes) => Ok(xxh3_128(bytes)),
            Self::CopyOf(file) => stream(file, &mut io::sink()),
        }
    }
}

/// Copies a file to `out`, and returns the hash of what it copied.
pub(super) fn stream(file: &Path, out: &mut impl Write) -> io::Result<u128> {
    let mut source = File::open(file)?;
    let mut hasher = Xxh3::new();
    let mut chunk = vec![0; CHUNK_BYTES];
    loop {
        let length = source.read(&mut chunk)?;
        if length == 0 {
            return Ok(hasher.digest128());
        }
        hasher.update(&chunk[..length]);
        out.write_all(&chunk[..length])?;
    }
}
