//! The reasons that an image cannot be used.

use super::ImageFormat;
use super::raster::MAX_MEGAPIXELS;
use super::vector::MAX_TILE_AREA;
use crate::notice::{Notice, NoticeKind, Subject};
use crate::resource::{Resource, ResourceId};

/// Each message finishes a sentence that starts with the image's name.
#[derive(Clone, Debug, thiserror::Error)]
pub enum ImageError {
    #[error("is not an image")]
    NotAnImage,
    /// An SVG, where only a raster image will do.
    #[error("is an SVG")]
    Svg,
    /// `format` has its article, as in "an AVIF".
    #[error("is {format} image, which is not supported")]
    Unsupported { format: &'static str },
    #[error("has no pixels")]
    Empty,
    #[error("is {width}x{height}, over the limit of {MAX_MEGAPIXELS} megapixels")]
    TooLarge { width: u32, height: u32 },
    #[error("has a pattern whose tile is over the limit of {MAX_TILE_AREA} times its own area")]
    PatternTooLarge,
    /// `reason` is in the decoder's words.
    #[error("is a damaged {} ({reason})", .format.name())]
    Damaged { format: ImageFormat, reason: String },
    #[error("is a damaged SVG ({reason})")]
    DamagedSvg { reason: String },
    /// Its headers can be read, but not its pixels.
    #[error("is damaged")]
    Undrawable,
}

/// An image whose pixels could not be decoded. It has no name, because it is cached with a sprite
/// that every file with the same bytes shares.
#[derive(Clone)]
pub struct DamagedImage {
    pub(super) id: ResourceId,
    pub(super) error: ImageError,
}

impl ImageError {
    /// Says that a card is drawn without `file`.
    pub(super) fn to_notice(&self, file: &Resource) -> Notice {
        let message = format!("{} {self}, so the card is drawn without it", file.name());
        let help = "save it again as JPEG, PNG, WebP, GIF or SVG";
        Notice {
            kind: Some(NoticeKind::UnusableImage(file.id())),
            ..Notice::new(Subject::Content, message, help)
        }
    }
}
