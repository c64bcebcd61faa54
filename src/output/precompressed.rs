//! The compressed copies that some servers send in place of a file, such as `index.html.gz`.

use std::io::{self, Write};

use brotli::enc::BrotliEncoderParams;
use flate2::Compression;
use flate2::write::GzEncoder;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

/// The highest quality, 11, makes a page about a seventh smaller and takes fifty times as long.
const BROTLI_QUALITY: i32 = 5;

/// How a copy is compressed.
#[derive(Clone, Copy)]
pub(super) enum Coding {
    Gzip,
    Brotli,
    Zstandard,
}

impl Coding {
    pub const ALL: [Self; 3] = [Self::Gzip, Self::Brotli, Self::Zstandard];

    /// What is added to a file's name to give that of its copy.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Gzip => "gz",
            Self::Brotli => "br",
            Self::Zstandard => "zst",
        }
    }

    /// The result depends on nothing but `bytes`.
    pub fn compress(self, mut bytes: &[u8]) -> io::Result<Vec<u8>> {
        match self {
            Self::Gzip => {
                let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
                encoder.write_all(bytes)?;
                encoder.finish()
            }
            Self::Brotli => {
                let parameters = BrotliEncoderParams {
                    quality: BROTLI_QUALITY,
                    size_hint: bytes.len(),
                    ..BrotliEncoderParams::default()
                };
                let mut compressed = Vec::new();
                brotli::BrotliCompress(&mut bytes, &mut compressed, &parameters)?;
                Ok(compressed)
            }
            Self::Zstandard => Ok(compress_to_vec(bytes, CompressionLevel::Fastest)),
        }
    }
}
