//! The outlines that items fill and are clipped by.

use std::sync::Arc;

use super::Path;
use crate::font::Instance;
use crate::geometry::{FillRule, Point, Rect, RoundRect, Scalar};

#[derive(Clone, Hash)]
pub enum Shape {
    Box(RoundRect),
    Path {
        path: Path,
        fill_rule: FillRule,
    },
    Stroke {
        path: Path,
        width: Scalar,
        dashes: Option<Dashes>,
    },
    Glyphs(GlyphRun),
}

/// The lengths that alternate along a dashed stroke.
#[derive(Clone, Copy, Hash)]
pub struct Dashes {
    pub dash: Scalar,
    pub gap: Scalar,
}

/// Glyphs of one font and size.
#[derive(Clone, Hash)]
pub struct GlyphRun {
    pub instance: Arc<Instance>,
    pub size: Scalar,
    pub glyphs: Vec<PlacedGlyph>,
    /// The width of the line along their outlines; zero to fill them.
    pub stroke: Scalar,
}

#[derive(Clone, Copy, Hash)]
pub struct PlacedGlyph {
    pub id: u32,
    /// Its origin, on the baseline.
    pub at: Point,
}

impl Shape {
    /// What is inside `outer` and outside `inner`.
    pub fn ring(outer: &RoundRect, inner: &RoundRect) -> Self {
        // The hole is made by winding the other way. Under the even-odd rule, an edge that both
        // boxes share would show as a faint line.
        let mut path = Path::anticlockwise_box(inner);
        path.add_box(outer);
        path.into()
    }

    pub fn solid_stroke(path: Path, width: f32) -> Self {
        Self::Stroke {
            path,
            width: Scalar(width),
            dashes: None,
        }
    }
}

impl From<RoundRect> for Shape {
    fn from(rounded: RoundRect) -> Self {
        Self::Box(rounded)
    }
}

impl From<Rect> for Shape {
    fn from(rect: Rect) -> Self {
        Self::Box(rect.into())
    }
}

impl From<Path> for Shape {
    fn from(path: Path) -> Self {
        Self::Path {
            path,
            fill_rule: FillRule::NonZero,
        }
    }
}
