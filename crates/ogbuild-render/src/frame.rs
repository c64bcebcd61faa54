//! A painted card, before it has a file format.

use std::sync::Arc;

use super::encode::Encoder;
use super::geometry::Area;
use super::paint::Sprite;

/// An opaque picture, row by row from the top.
#[derive(PartialEq)]
pub struct Pixels {
    /// The width and height.
    pub size: [u32; 2],
    pub rgb: Vec<[u8; 3]>,
}

/// A card as sprites that are yet to be composited. It borrows its renderer's caches.
pub struct Frame<'a> {
    /// From back to front. The first covers `area` and is opaque.
    pub(super) sprites: Vec<Arc<Sprite>>,
    pub(super) area: Area,
    pub(super) encoder: &'a Encoder,
}

impl Frame<'_> {
    /// A lossless PNG. This is much faster than encoding [`Self::to_pixels`], because the rows that
    /// cards share are compressed once.
    pub fn to_png(&self) -> Vec<u8> {
        self.encoder.png(&self.sprites, self.area)
    }

    /// The same pixels as [`Self::to_png`] holds.
    pub fn to_pixels(&self) -> Pixels {
        Pixels {
            size: self.area.size(),
            rgb: self.encoder.rgb(&self.sprites, self.area),
        }
    }
}
