//! Turns sprites into a PNG: with a palette where that loses nothing, and otherwise in bands of rows that
//! are compressed apart, so that those which cards share are compressed once.
//!
//! Every choice here follows from the sprites alone, never from what a cache holds.

mod deflate;
mod filter;
mod huffman;

use std::ops::Range;
use std::sync::Arc;

use zlib_rs::adler32::{adler32, adler32_combine};
use zlib_rs::{Deflate, DeflateFlush};

use self::deflate::Content;
use super::geometry::Area;
use super::memo::{Key, Memo, key};
use super::paint::{Indexed, Pixmap, Sprite, flatten};

/// The height of a band. Text spoils whole bands, and each block costs a code table.
const BAND: i32 = 16;
/// zlib's level for rows that cards are likely to share.
const CAREFUL: i32 = 6;

/// Deflate blocks that end on a byte and refer to nothing before them, so that they can be strung together.
struct Block {
    bytes: Vec<u8>,
    checksum: u32,
    /// The length of what was compressed.
    length: usize,
}

impl Block {
    fn quick(rows: &[u8], content: Content) -> Self {
        Self {
            bytes: deflate::compress(rows, content),
            checksum: adler32(1, rows),
            length: rows.len(),
        }
    }

    fn careful(rows: &[u8]) -> Self {
        let (mut stream, mut bytes) = (
            Deflate::new(CAREFUL, false, 15),
            vec![0; zlib_rs::compress_bound(rows.len()) + 16],
        );
        stream
            .compress(rows, &mut bytes, DeflateFlush::SyncFlush)
            .expect("there is room for the worst case");
        Self {
            bytes: bytes[..stream.total_out() as usize].to_vec(),
            checksum: adler32(1, rows),
            length: rows.len(),
        }
    }
}

pub struct Encoder {
    blocks: Memo<Block>,
    /// Bands as they are before their first text or photograph.
    grounds: Memo<Pixmap>,
}

impl Default for Encoder {
    fn default() -> Self {
        Self {
            blocks: Memo::sized(8, |block| 128 + block.bytes.len()),
            grounds: Memo::sized(16, |band| 4 * band.pixels.len()),
        }
    }
}

fn touching(sprites: &[Arc<Sprite>], area: Area) -> impl Iterator<Item = &Arc<Sprite>> + Clone {
    sprites
        .iter()
        .filter(move |sprite| !sprite.area.intersect(area).is_empty())
}

fn key_of<'a>(area: Area, sprites: impl Iterator<Item = &'a Arc<Sprite>>) -> Key {
    sprites.fold(key(&area), |before, sprite| key(&(before, sprite.key)))
}

impl Encoder {
    /// The first sprite covers `card` and is opaque.
    pub fn png(&self, sprites: &[Arc<Sprite>], card: Area) -> Vec<u8> {
        if let Some(indexed) = Indexed::paint(sprites, card) {
            let block = Block::quick(
                indexed.rows(),
                Content::Indices {
                    stride: card.width() + 1,
                },
            );
            return assemble(card, Some(&indexed.palette()), &[Arc::new(block)]);
        }
        let rows = |rows: Range<i32>| Area {
            top: rows.start,
            bottom: rows.end.min(card.bottom),
            ..card
        };
        let band = |top: i32| {
            (
                rows(top..top + BAND),
                touching(sprites, rows(top..top + BAND)).any(|sprite| sprite.is_particular),
            )
        };
        let bands: Vec<(Area, bool)> = card.rows().step_by(BAND as usize).map(band).collect();
        let block = |run: &[(Area, bool)]| {
            let area = rows(run[0].0.top..run[run.len() - 1].0.bottom);
            self.blocks.get(key_of(area, touching(sprites, area)), || {
                let mut filter = filter::Filter::new(area);
                if run[0].1 {
                    let mut pixmap = Pixmap::new(Area::default());
                    for &(band, _) in run {
                        self.paint(sprites, band, &mut pixmap);
                        filter.push(&pixmap);
                    }
                    Block::quick(&filter.finish(), Content::Differences)
                } else {
                    filter.push(&flatten(sprites, area));
                    Block::careful(&filter.finish())
                }
            })
        };
        assemble(
            card,
            None,
            &bands
                .chunk_by(|a, b| a.1 && b.1)
                .map(block)
                .collect::<Vec<_>>(),
        )
    }

    /// The same pixels as [`Self::png`] encodes.
    pub fn rgb(&self, sprites: &[Arc<Sprite>], card: Area) -> Vec<[u8; 3]> {
        let mut rgb = Vec::with_capacity(card.width() * card.height());
        let mut pixmap = Pixmap::new(Area::default());
        for top in card.rows().step_by(BAND as usize) {
            let bottom = card.bottom.min(top + BAND);
            self.paint(
                sprites,
                Area {
                    top,
                    bottom,
                    ..card
                },
                &mut pixmap,
            );
            rgb.extend(
                pixmap
                    .pixels
                    .iter()
                    .map(|&[red, green, blue, _]| [red, green, blue]),
            );
        }
        rgb
    }

    fn paint(&self, sprites: &[Arc<Sprite>], band: Area, pixmap: &mut Pixmap) {
        let first = touching(sprites, band).take_while(|sprite| !sprite.is_particular);
        let ground = self.grounds.get(key_of(band, first.clone()), || {
            flatten(&first.clone().cloned().collect::<Vec<_>>(), band)
        });
        pixmap.area = band;
        pixmap.pixels.clone_from(&ground.pixels);
        touching(sprites, band)
            .skip(first.count())
            .for_each(|sprite| sprite.draw(pixmap));
    }
}

fn assemble(card: Area, palette: Option<&[u8]>, blocks: &[Arc<Block>]) -> Vec<u8> {
    const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
    const EMPTY_LAST_BLOCK: [u8; 2] = [0x03, 0x00];
    let mut png =
        Vec::with_capacity(1024 + blocks.iter().map(|block| block.bytes.len()).sum::<usize>());
    png.extend_from_slice(b"\x89PNG\r\n\x1a\n");
    let mut chunk = |name: &[u8; 4], parts: &[&[u8]]| {
        png.extend_from_slice(
            &(parts.iter().map(|part| part.len() as u32).sum::<u32>()).to_be_bytes(),
        );
        let start = png.len();
        png.extend_from_slice(name);
        parts.iter().for_each(|part| png.extend_from_slice(part));
        png.extend_from_slice(&zlib_rs::crc32::crc32(0, &png[start..]).to_be_bytes());
    };
    let [width, height] = [card.width(), card.height()].map(|side| (side as u32).to_be_bytes());
    chunk(
        b"IHDR",
        &[
            &width,
            &height,
            &[8, if palette.is_some() { 3 } else { 2 }, 0, 0, 0],
        ],
    );
    palette
        .into_iter()
        .for_each(|palette| chunk(b"PLTE", &[palette]));
    let checksum = blocks
        .iter()
        .fold(1, |before, block| {
            adler32_combine(before, block.checksum, block.length as u64)
        })
        .to_be_bytes();
    let data = [&ZLIB_HEADER[..]]
        .into_iter()
        .chain(blocks.iter().map(|block| &block.bytes[..]));
    chunk(
        b"IDAT",
        &data
            .chain([&EMPTY_LAST_BLOCK[..], &checksum])
            .collect::<Vec<_>>(),
    );
    chunk(b"IEND", &[]);
    png
}
