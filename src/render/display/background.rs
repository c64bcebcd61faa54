//! A box's shadows, backgrounds and masks.

use super::{Item, Layer, Paint, Pattern, Picture, Place, Ramp, Shape, border};
use crate::render::css::length::Length;
use crate::render::geometry::{Point, Rect, RoundRect, Sides, point};
use crate::render::image::{Image, Images};
use crate::render::style::{
    BlendMode, BoxEdge, ImageValue, Layers, LineStyle, Repeat, Shadow, Style, TileSize,
};

pub struct Backgrounds<'a> {
    pub images: &'a Images<'a>,
    pub card: Rect,
    pub style: &'a Style,
    /// The border box.
    pub rect: Rect,
    pub padding: Sides<f32>,
    pub place: &'a Place,
}

/// Gives the shapes of a box's text, for `background-clip: text`.
type Letters<'a> = &'a dyn Fn() -> Vec<Item>;

pub fn edge(edge: BoxEdge, style: &Style, rect: Rect, padding: Sides<f32>) -> RoundRect {
    let outer = style.rounded(rect.snapped());
    let inner = match edge {
        BoxEdge::Border | BoxEdge::Text => return outer,
        BoxEdge::Padding => outer.inset(style.border_widths()),
        BoxEdge::Content => outer.inset(style.border_widths()).inset(padding),
    };
    RoundRect {
        rect: inner.rect.snapped(),
        ..inner
    }
}

/// A layer's value in a list that repeats.
fn nth<T>(list: &[T], layer: usize) -> &T {
    &list[layer % list.len()]
}

impl Backgrounds<'_> {
    /// Everything behind a box's content, from the bottom up.
    pub fn decorate(&self, with_background: bool, letters: Letters, out: &mut Vec<Item>) {
        let style = self.style;
        if style.text.hidden {
            return;
        }
        let shadows = |inset: bool| {
            style
                .box_shadows
                .iter()
                .rev()
                .filter(move |it| it.inset == inset)
                .filter_map(|it| self.shadow(it))
        };
        out.extend(shadows(false));
        if with_background && (style.background_color.is_visible() || style.background.has_image())
        {
            out.extend(self.backgrounds(None, letters));
        }
        out.extend(shadows(true));
        let outer = self.edge(BoxEdge::Border);
        match &style.border_image {
            Some(ImageValue::Gradient(gradient)) => {
                let (tile, square) = (outer.rect, RoundRect::from(outer.rect));
                let picture =
                    Picture::Gradient(Ramp::new(gradient, point(tile.width, tile.height)));
                let ring = Shape::ring(&square, &square.inset(style.border_widths()));
                out.push(self.place.paint(
                    ring,
                    Paint::Pattern(Pattern {
                        picture,
                        tile,
                        period: Point::default(),
                    }),
                ));
            }
            _ => border::paint(&outer, &style.border, style.text.color, self.place, out),
        }
    }

    /// The root's background, which goes on past its box to cover the card.
    pub fn canvas(&self) -> Vec<Item> {
        self.backgrounds(Some(self.card), &Vec::new)
    }

    pub fn mask(&self) -> Vec<Item> {
        let layers = &self.style.mask;
        let mut items = Vec::new();
        for layer in (0..layers.images.len()).rev() {
            let image = self.image(layers, layer, self.edge(*nth(&layers.clips, layer)));
            // The bottom layer has nothing to be combined with.
            let blend = if items.is_empty() {
                BlendMode::Normal
            } else {
                *nth(&layers.blends, layer)
            };
            items.push(self.place.layer(Layer {
                items: Vec::from_iter(image),
                blend,
                ..Layer::default()
            }));
        }
        items
    }

    fn edge(&self, which: BoxEdge) -> RoundRect {
        edge(which, self.style, self.rect, self.padding)
    }

    fn backgrounds(&self, whole_card: Option<Rect>, letters: Letters) -> Vec<Item> {
        let (style, layers) = (self.style, &self.style.background);
        let covers_edge = style.border.iter().all(|it| {
            it.style == LineStyle::Solid && it.color.unwrap_or(style.text.color).is_opaque()
        });
        let area = |layer: usize| match (whole_card, *nth(&layers.clips, layer)) {
            (Some(card), _) => card.into(),
            // Stopping under the border keeps the background from tinting its antialiased curves.
            (None, BoxEdge::Border)
                if covers_edge
                    && style.border_image.is_none()
                    && !self.edge(BoxEdge::Border).is_square() =>
            {
                self.edge(BoxEdge::Border)
                    .inset(style.border_widths().map(|width| width / 2.0))
            }
            (None, clip) => self.edge(clip),
        };
        let wrap = |item: Item, layer: usize, blend: BlendMode| {
            let mask = (*nth(&layers.clips, layer) == BoxEdge::Text).then(letters);
            if mask.is_none() && blend == BlendMode::Normal {
                return item;
            }
            self.place.unclipped().layer(Layer {
                items: vec![item],
                mask,
                blend,
                ..Layer::default()
            })
        };
        let bottom = layers.images.len() - 1;
        let color = self
            .place
            .fill(area(bottom), style.background_color)
            .map(|item| wrap(item, bottom, BlendMode::Normal));
        let image = |layer| {
            Some(wrap(
                self.image(layers, layer, area(layer))?,
                layer,
                *nth(&layers.blends, layer),
            ))
        };
        let items: Vec<Item> = color
            .into_iter()
            .chain((0..=bottom).rev().filter_map(image))
            .collect();
        if items.iter().any(Item::blends) {
            vec![self.place.unclipped().layer(Layer {
                items,
                ..Layer::default()
            })]
        } else {
            items
        }
    }

    /// One layer's image, tiled over `area` (CSS Backgrounds 3, sections 2.4 to 2.9).
    fn image(&self, layers: &Layers, layer: usize, area: RoundRect) -> Option<Item> {
        let value = layers.images[layer].as_ref()?;
        let image = match value {
            ImageValue::File { url, from, at } => Some(self.images.open(url, from.as_ref(), at)?),
            ImageValue::Gradient(_) => None,
        };
        let is_fixed = *nth(&layers.fixed, layer) && self.style.steps().next().is_none();
        let origin = if is_fixed {
            self.card
        } else {
            self.edge(*nth(&layers.origins, layer)).rect
        };
        let size = tile_size(
            nth(&layers.sizes, layer),
            image.as_deref(),
            point(origin.width, origin.height),
        );
        let [across, down] = *nth(&layers.repeats, layer);
        let [x, width, period_x] = tile_axis(
            across,
            nth(&layers.xs, layer),
            origin.x,
            origin.width,
            size.x,
        );
        let [y, height, period_y] = tile_axis(
            down,
            nth(&layers.ys, layer),
            origin.y,
            origin.height,
            size.y,
        );
        let mut tile = Some(Rect::new(x, y, width, height)).filter(|tile| !tile.is_empty())?;
        let mut period = point(period_x, period_y);
        if period == Point::default() || tile.intersect(area.rect) == area.rect {
            (tile, period) = (tile.snapped(), Point::default());
        }
        let picture = match value {
            ImageValue::Gradient(gradient) => {
                Picture::Gradient(Ramp::new(gradient, point(tile.width, tile.height)))
            }
            ImageValue::File { .. } => Picture::Image {
                image: image?,
                pixelated: self.style.text.pixelated,
            },
        };
        let (across, down) = (
            if period.x > 0.0 { area.rect } else { tile },
            if period.y > 0.0 { area.rect } else { tile },
        );
        let covered = Rect::new(across.x, down.y, across.width, down.height)
            .snapped()
            .intersect(area.rect);
        let paint = Paint::Pattern(Pattern {
            picture,
            tile,
            period,
        });
        Some(if covered == area.rect {
            self.place.paint(area, paint)
        } else {
            self.place.clipped(area).paint(covered, paint)
        })
    }

    fn shadow(&self, shadow: &Shadow) -> Option<Item> {
        let (color, reach) = (
            shadow.color.unwrap_or(self.style.text.color),
            1.5 * shadow.blur + 2.0,
        );
        let edge = self.edge(if shadow.inset {
            BoxEdge::Padding
        } else {
            BoxEdge::Border
        });
        let mut cast = edge.inset(
            [if shadow.inset {
                shadow.spread
            } else {
                -shadow.spread
            }; 4],
        );
        cast.rect = cast.rect.moved(shadow.offset);
        let around = RoundRect::from(
            Rect::around([edge.rect, cast.rect].into_iter().flat_map(Rect::corners))
                .inset([-reach; 4]),
        );
        match shadow.inset {
            true => self.place.clipped(edge).blurred(
                Shape::ring(&around, &cast),
                color,
                shadow.blur / 2.0,
            ),
            false => self.place.clipped(Shape::ring(&around, &edge)).blurred(
                cast,
                color,
                shadow.blur / 2.0,
            ),
        }
    }
}

fn tile_size(size: &TileSize, image: Option<&Image>, room: Point) -> Point {
    let TileSize::Sides(width, height) = size else {
        let fitted = image.map_or(room, |image| {
            if matches!(size, TileSize::Cover) {
                image.cover(room)
            } else {
                image.contain(room)
            }
        });
        return if matches!(size, TileSize::Cover) {
            fitted
        } else {
            point(fitted.x.round(), fitted.y.round())
        };
    };
    let natural = image.map_or(room, |image| image.natural_size(room));
    match (
        width.as_ref().map(|it| it.of(room.x)),
        height.as_ref().map(|it| it.of(room.y)),
        image.and_then(|it| it.ratio),
    ) {
        (Some(width), None, Some(ratio)) => point(width, width / ratio),
        (None, Some(height), Some(ratio)) => point(height * ratio, height),
        (width, height, _) => point(width.unwrap_or(natural.x), height.unwrap_or(natural.y)),
    }
}

/// A tile's start, length and period along one axis.
fn tile_axis(repeat: Repeat, position: &Length, start: f32, room: f32, length: f32) -> [f32; 3] {
    let length = if repeat == Repeat::Round {
        room / (room / length).round().max(1.0)
    } else {
        length
    };
    let (placed, count) = (start + position.of(room - length), (room / length).floor());
    match repeat {
        Repeat::Space if count >= 2.0 => [start, length, (room - length) / (count - 1.0)],
        Repeat::Space | Repeat::Once => [placed, length, 0.0],
        Repeat::Tiled | Repeat::Round => [placed, length, length],
    }
}
