//! Data that `build.rs` has compressed, and that is inflated when it is first needed.

use std::ops::Range;
use std::sync::OnceLock;

use zlib_rs::{InflateConfig, decompress_slice};

static PACKED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/packed.zlib"));

// This declares `FONTS`, and `EMOJI`, whose groups each come with their first sequence.
include!(concat!(env!("OUT_DIR"), "/packed.rs"));

pub struct Packed {
    /// Where it is in [`PACKED`].
    range: Range<usize>,
    length: usize,
    inflated: OnceLock<Vec<u8>>,
}

impl Packed {
    const fn new(range: Range<usize>, length: usize) -> Self {
        Self {
            range,
            length,
            inflated: OnceLock::new(),
        }
    }

    pub fn bytes(&self) -> &[u8] {
        self.inflated.get_or_init(|| {
            let mut bytes = vec![0; self.length];
            let _ = decompress_slice(
                &mut bytes,
                &PACKED[self.range.clone()],
                InflateConfig::default(),
            );
            bytes
        })
    }
}
