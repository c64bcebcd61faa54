//! Paints a card of flat colours straight into palette indices, a quarter of the bytes of its pixels.

use std::sync::Arc;

use super::blend::over;
use super::pixmap::{Pixel, Plane, fade};
use super::{Source, Sprite};
use crate::render::geometry::Area;
use crate::render::style::BlendMode;

/// A picture larger than this many pixels is not worth trying: a logo may have few colours, but not a gradient.
const LARGEST_PICTURE: usize = 40_000;

pub struct Indexed {
    /// One column wider than the card, on the left, for PNG's filter byte of zero.
    plane: Plane<u8>,
    palette: Palette,
}

#[derive(Default)]
struct Palette(Vec<Pixel>);

impl Palette {
    /// `None` when it is full.
    fn index(&mut self, color: Pixel) -> Option<u8> {
        let place = self
            .0
            .iter()
            .position(|known| *known == color)
            .unwrap_or_else(|| {
                self.0.push(color);
                self.0.len() - 1
            });
        place.try_into().ok()
    }
}

/// The index that results from covering one index with one colour to each extent.
struct Ramp {
    under: u8,
    results: [Option<u8>; 256],
}

impl Indexed {
    /// The same pixels as compositing gives, or `None` if they take more than 256 colours.
    pub fn paint(sprites: &[Arc<Sprite>], card: Area) -> Option<Self> {
        let is_simple = |sprite: &Arc<Sprite>| match &sprite.source {
            Source::Color(_) => sprite.blend == BlendMode::Normal,
            Source::Pixels(pixmap) => {
                sprite.blend == BlendMode::Normal && pixmap.pixels.len() <= LARGEST_PICTURE
            }
        };
        if !sprites.iter().all(is_simple) {
            return None;
        }
        let mut indexed = Self {
            plane: Plane::new(Area {
                left: card.left - 1,
                ..card
            }),
            palette: Palette::default(),
        };
        sprites
            .iter()
            .try_for_each(|sprite| indexed.draw(sprite, sprite.area.intersect(card)))
            .map(|()| indexed)
    }

    fn draw(&mut self, sprite: &Sprite, area: Area) -> Option<()> {
        let (palette, mut ramps) = (&mut self.palette, Vec::new());
        for y in area.rows() {
            let (row, mask) = (
                self.plane.row_mut(y, area),
                sprite.mask.as_ref().map(|mask| mask.row(y, area)),
            );
            match (&sprite.source, mask) {
                (Source::Color(color), None) if color[3] == 255 => row.fill(palette.index(*color)?),
                (Source::Color(color), None) => row
                    .chunks_mut(64)
                    .try_for_each(|part| tint(part, &[255; 64], *color, palette, &mut ramps))?,
                (Source::Color(color), Some(mask)) => tint(row, mask, *color, palette, &mut ramps)?,
                (Source::Pixels(pixmap), _) => {
                    for (x, (index, source)) in row
                        .iter_mut()
                        .zip(pixmap.row(y, area))
                        .enumerate()
                        .filter(|(_, (_, it))| it[3] > 0)
                    {
                        let source = fade(*source, mask.map_or(255, |mask| mask[x]));
                        *index = palette.index(over(source, palette.0[usize::from(*index)]))?;
                    }
                }
            }
        }
        Some(())
    }

    /// The image's rows as PNG stores them.
    pub fn rows(&self) -> &[u8] {
        &self.plane.pixels
    }

    /// The length of each of those rows.
    pub fn stride(&self) -> usize {
        self.plane.area.width()
    }

    /// Red, green and blue for each index.
    pub fn palette(&self) -> Vec<u8> {
        self.palette
            .0
            .iter()
            .flat_map(|&[red, green, blue, _]| [red, green, blue])
            .collect()
    }
}

/// Masks are mostly empty or full, so they are taken a block at a time.
fn tint(
    row: &mut [u8],
    mask: &[u8],
    color: Pixel,
    palette: &mut Palette,
    ramps: &mut Vec<Ramp>,
) -> Option<()> {
    const BLOCK: usize = 8;
    for (indices, covers) in row
        .chunks_mut(BLOCK)
        .zip(mask.chunks(BLOCK))
        .filter(|(_, covers)| **covers != [0; BLOCK])
    {
        // Over one ground, with every result known, there is nothing to decide for each pixel.
        if let (Some(ramp), Ok(block), Ok(covers)) = (
            ramps.last(),
            <&mut [u8; BLOCK]>::try_from(&mut *indices),
            <[u8; BLOCK]>::try_from(covers),
        ) && *block == [ramp.under; BLOCK]
        {
            let results = covers.map(|cover| ramp.results[usize::from(cover)]);
            if results
                .iter()
                .fold(true, |all, result| all & result.is_some())
            {
                *block = results.map(Option::unwrap_or_default);
                continue;
            }
        }
        for (index, &cover) in indices.iter_mut().zip(covers) {
            let place = ramps
                .iter()
                .rposition(|ramp| ramp.under == *index)
                .unwrap_or_else(|| {
                    ramps.push(Ramp {
                        under: *index,
                        results: [None; 256],
                    });
                    ramps.len() - 1
                });
            let last = ramps.len() - 1;
            if place != last {
                ramps.swap(place, last);
            }
            let result = &mut ramps[last].results[usize::from(cover)];
            if result.is_none() {
                *result = palette.index(over(fade(color, cover), palette.0[usize::from(*index)]));
            }
            *index = (*result)?;
        }
    }
    Some(())
}
