//! The display list: a card as a flat sequence of plain, hashable things to paint.
//!
//! Each item carries its own transform and clip, so its pixels follow from its value alone, and what two
//! cards share can be found by hashing.

mod background;
mod border;
mod clip_path;
mod gradient;
mod shape;
mod stacking;
mod text;

use std::sync::Arc;

pub use gradient::{Geometry, Ramp};
pub use shape::{GlyphRun, Path, PlacedGlyph, Shape};
pub use stacking::build;

use super::css::color::Rgba;
use super::geometry::{Affine, Point, Rect, Scalar};
use super::image::Image;
use super::style::BlendMode;

#[derive(Clone, Hash)]
pub struct Item {
    pub kind: Kind,
    pub place: Place,
}

#[derive(Clone, Hash)]
pub enum Kind {
    /// `blur` is a standard deviation.
    Fill {
        shape: Shape,
        paint: Paint,
        blur: Scalar,
    },
    Layer(Box<Layer>),
}

/// How an item's coordinates map to the card, and which part of the card it may touch.
#[derive(Clone, Hash)]
pub struct Place {
    pub transform: Affine,
    pub clip: Option<Arc<Clip>>,
}

#[derive(Hash)]
pub struct Clip {
    pub shape: Shape,
    pub place: Place,
}

#[derive(Clone, Hash)]
pub enum Paint {
    Color(Rgba),
    Pattern(Pattern),
}

#[derive(Clone, Hash)]
pub struct Pattern {
    pub picture: Picture,
    pub tile: Rect,
    /// The distance between tiles on each axis; zero where there is only one.
    pub period: Point,
}

#[derive(Clone, Hash)]
pub enum Picture {
    Gradient(Ramp),
    Image { image: Arc<Image>, pixelated: bool },
}

/// Items that are painted apart, changed as a whole and then put on the card.
#[derive(Clone, Default, Hash)]
pub struct Layer {
    pub items: Vec<Item>,
    /// In place of items, what has already been painted within this rectangle.
    pub backdrop: Option<Rect>,
    pub effects: Vec<Effect>,
    pub mask: Option<Vec<Item>>,
    pub blend: BlendMode,
}

#[derive(Clone, Hash)]
pub enum Effect {
    Blur(Scalar),
    Matrix([[Scalar; 4]; 3]),
    Opacity(Scalar),
    Shadow {
        offset: Point,
        blur: Scalar,
        color: Rgba,
    },
}

impl Place {
    fn clipped(&self, shape: impl Into<Shape>) -> Self {
        Self {
            transform: self.transform,
            clip: Some(Arc::new(Clip {
                shape: shape.into(),
                place: self.clone(),
            })),
        }
    }

    fn unclipped(&self) -> Self {
        Self {
            transform: self.transform,
            clip: None,
        }
    }

    fn paint(&self, shape: impl Into<Shape>, paint: Paint) -> Item {
        Item {
            kind: Kind::Fill {
                shape: shape.into(),
                paint,
                blur: Scalar(0.0),
            },
            place: self.clone(),
        }
    }

    /// `None` for a colour that cannot be seen.
    fn fill(&self, shape: impl Into<Shape>, color: Rgba) -> Option<Item> {
        self.blurred(shape, color, 0.0)
    }

    fn blurred(&self, shape: impl Into<Shape>, color: Rgba, blur: f32) -> Option<Item> {
        let kind = Kind::Fill {
            shape: shape.into(),
            paint: Paint::Color(color),
            blur: Scalar(blur),
        };
        color.is_visible().then(|| Item {
            kind,
            place: self.clone(),
        })
    }

    fn layer(&self, layer: Layer) -> Item {
        Item {
            kind: Kind::Layer(Box::new(layer)),
            place: self.clone(),
        }
    }
}

impl Item {
    fn blends(&self) -> bool {
        matches!(&self.kind, Kind::Layer(layer) if layer.blend != BlendMode::Normal)
    }
}
