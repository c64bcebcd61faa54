//! Fonts: which face draws each cluster of text, and the glyphs and outlines that it gives.
//!
//! The types, from the most general to the most particular:
//!
//! - The [`Library`] holds every family that a renderer can reach, and [`Fonts`] adds one
//!   document's `@font-face` rules to it.
//! - A `Family` describes its faces without opening them.
//! - A `Face` is one opened typeface in a font file.
//! - An [`Instance`] is a face at one point on its variation axes.
//! - A [`Font`] is an instance at one size.

mod builtin;
pub mod emoji;
mod face;
mod fallback;
mod family;
mod han;
mod instance;
mod library;
mod outline;
mod packed;
mod shape;
mod sized;
mod stack;
mod wanted;

use std::io;
use std::path::Path;
use std::sync::Arc;

pub use self::builtin::built_in_faces;
pub use self::face::{AxisRange, FaceSummary};
pub use self::family::{FaceDescriptor, FaceRule, Family};
pub use self::han::{HanRegion, script};
pub use self::instance::Instance;
pub use self::library::Library;
pub use self::shape::{Glyph, ShapeRequest};
pub use self::sized::Font;
pub use self::stack::{Fonts, Stack};
pub use self::wanted::{WantedFont, google_fonts_families};
use super::geometry::Scalar;
use super::resource::Resource;

/// `font-weight: normal`.
pub const NORMAL_WEIGHT: f32 = 400.0;
/// `font-stretch: normal`, as a percentage.
const NORMAL_STRETCH: f32 = 100.0;

/// Where faces come from, besides `@font-face` and the built-in ones.
#[derive(Clone, Default)]
pub struct FontSources {
    /// Font files, known by their family names.
    pub files: Vec<Resource>,
    pub store: Option<Arc<dyn FontStore>>,
}

/// Fonts that are too many to hand over, and so are asked for only when a card needs them.
///
/// A path is only the store's name for a file. Each list is asked for at most once.
pub trait FontStore: Send + Sync {
    /// The families that are the same on every machine. These are searched first.
    fn packages(&self) -> Vec<Family>;

    /// The families of this machine.
    fn installed(&self) -> Vec<Family>;

    /// Whether an installed face has a glyph for `character`. A search for a fallback may ask this
    /// of every installed face for each of a thousand characters.
    fn has(&self, path: &Path, index: u32, character: char) -> bool;

    fn read(&self, path: &Path) -> io::Result<Resource>;
}

/// A value for one OpenType feature or variation axis.
#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub struct Feature {
    pub tag: [u8; 4],
    pub value: Scalar,
}

impl Feature {
    pub const fn new(tag: &[u8; 4], value: f32) -> Self {
        Self {
            tag: *tag,
            value: Scalar(value),
        }
    }

    pub const fn on(tag: &[u8; 4]) -> Self {
        Self::new(tag, 1.0)
    }

    pub const fn off(tag: &[u8; 4]) -> Self {
        Self::new(tag, 0.0)
    }
}

/// The font that a style asks for.
#[derive(Clone, Debug, Hash)]
pub struct FontSpec {
    /// The names in `font-family`, in lower case.
    pub families: Arc<[String]>,
    pub size: Scalar,
    pub weight: Scalar,
    /// `font-stretch`, as a percentage.
    pub stretch: Scalar,
    pub italic: bool,
    /// `font-variation-settings`.
    pub variations: Vec<Feature>,
    /// `font-optical-sizing: none`.
    pub fixed_optical_size: bool,
    /// `font-synthesis: none`.
    pub no_synthesis: bool,
    /// The content's language tag, or nothing if it is unknown.
    pub lang: Arc<str>,
}

impl Default for FontSpec {
    fn default() -> Self {
        Self {
            families: Arc::new(["sans-serif".into()]),
            size: Scalar(16.0),
            weight: Scalar(NORMAL_WEIGHT),
            stretch: Scalar(NORMAL_STRETCH),
            italic: false,
            variations: Vec::new(),
            fixed_optical_size: false,
            no_synthesis: false,
            lang: Arc::default(),
        }
    }
}
