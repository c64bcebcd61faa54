//! Painting: each display item becomes a sprite, and sprites are composited.
//!
//! All the costly work (gradients, blurs, scaled images) goes into making sprites, which are kept by the
//! hash of their item. Compositing is row by row, so any part of a card can be painted alone.

mod blend;
mod blur;
mod contrast;
mod cost;
mod coverage;
mod glyphs;
mod indexed;
mod layer;
mod pattern;
mod pixmap;

use std::sync::Arc;

pub use cost::{MOST_COATS, is_excessive};
pub use indexed::Indexed;
use pixmap::Mask;
pub use pixmap::{Pixel, Pixmap, fade, premultiply};

use super::display::{Item, Kind, Paint, Picture, Place, Shape};
use super::geometry::Area;
use super::memo::{Key, Memo, key};
use super::notice::Notice;
use super::style::BlendMode;

/// An item, ready to be composited.
#[derive(Default)]
pub struct Sprite {
    /// Stands for its pixels.
    pub key: Key,
    /// Whether it holds text or a photograph, which other cards are unlikely to have in the same place.
    pub is_unique: bool,
    pub is_text: bool,
    pub area: Area,
    source: Source,
    /// Covers at least `area`, as does a source's pixmap.
    mask: Option<Mask>,
    blend: BlendMode,
    /// Images that turned out to be damaged.
    pub notices: Vec<Notice>,
}

enum Source {
    Color(Pixel),
    Pixels(Pixmap),
}

impl Default for Source {
    fn default() -> Self {
        Self::Color([0; 4])
    }
}

impl Sprite {
    fn bytes(&self) -> usize {
        let pixels = if let Source::Pixels(pixmap) = &self.source {
            4 * pixmap.pixels.len()
        } else {
            0
        };
        256 + pixels + self.mask.as_ref().map_or(0, |mask| mask.pixels.len())
    }
}

pub struct Painter {
    sprites: Memo<Sprite>,
    clips: Memo<Mask>,
    glyphs: Memo<Mask>,
}

impl Default for Painter {
    fn default() -> Self {
        let bytes = |mask: &Mask| 128 + mask.pixels.len();
        Self {
            sprites: Memo::sized(32, Sprite::bytes),
            clips: Memo::sized(8, bytes),
            glyphs: Memo::sized(12, bytes),
        }
    }
}

impl Painter {
    /// The part of each item that falls within `limit`.
    pub fn sprites(&self, items: &[Item], limit: Area) -> Vec<Arc<Sprite>> {
        let mut sprites: Vec<Arc<Sprite>> = Vec::with_capacity(items.len());
        for item in items {
            let reads_behind = matches!(&item.kind, Kind::Layer(layer) if layer.backdrop.is_some());
            let key = key(&(
                item,
                limit,
                reads_behind.then(|| sprites.iter().map(|it| it.key).collect::<Vec<_>>()),
            ));
            let is_text = matches!(
                item.kind,
                Kind::Fill {
                    shape: Shape::Glyphs(_),
                    ..
                }
            );
            let make = || {
                let sprite = match &item.kind {
                    Kind::Fill { shape, paint, blur } => {
                        self.fill(shape, paint, blur.0, &item.place, limit)
                    }
                    Kind::Layer(layer) => self.layer(layer, &item.place, limit, &sprites),
                };
                let shows_particular = reads_behind
                    && sprites
                        .iter()
                        .any(|it| it.is_unique && !it.area.intersect(sprite.area).is_empty());
                Sprite {
                    key,
                    is_text,
                    is_unique: is_particular(item) || shows_particular,
                    ..sprite
                }
            };
            // Text seldom repeats in the same place, and its glyphs are kept.
            let sprite = if is_text {
                Arc::new(make())
            } else {
                self.sprites.get(key, make)
            };
            sprites.push(sprite);
        }
        sprites
    }

    fn fill(&self, shape: &Shape, paint: &Paint, blur: f32, place: &Place, limit: Area) -> Sprite {
        let limit = coverage::clip_bounds(place, limit);
        let (area, mask) = self.coverage(shape, place.transform, blur, limit);
        let mut sprite = Sprite {
            area,
            mask,
            ..Sprite::default()
        };
        match paint {
            _ if area.is_empty() => return Sprite::default(),
            Paint::Color(color) => sprite.source = Source::Color(premultiply(color.0)),
            Paint::Pattern(pattern) => match pattern::draw(pattern, place.transform, area) {
                Ok(pixmap) => sprite.source = Source::Pixels(pixmap),
                Err(notice) => {
                    return Sprite {
                        notices: vec![notice],
                        ..Sprite::default()
                    };
                }
            },
        }
        self.clip(&mut sprite, place, limit);
        sprite
    }
}

fn is_particular(item: &Item) -> bool {
    match &item.kind {
        Kind::Fill {
            shape: Shape::Glyphs(_),
            ..
        } => true,
        Kind::Fill {
            paint: Paint::Pattern(pattern),
            ..
        } => {
            matches!(&pattern.picture, Picture::Image { image, .. } if image.is_raster())
        }
        Kind::Fill { .. } => false,
        Kind::Layer(layer) => layer
            .items
            .iter()
            .chain(layer.mask.iter().flatten())
            .any(is_particular),
    }
}

/// Composites sprites over nothing.
pub fn flatten<'a>(sprites: impl IntoIterator<Item = &'a Arc<Sprite>>, area: Area) -> Pixmap {
    let mut pixmap = Pixmap::new(area);
    for sprite in sprites {
        sprite.draw(&mut pixmap);
    }
    pixmap
}
