//! Composites a sprite onto pixels (Compositing and Blending 1).

use multiversion::multiversion;

use super::pixmap::{Pixel, Pixmap, fade, quantize, straighten};
use super::{Source, Sprite};
use crate::render::style::BlendMode;

#[inline(always)]
pub fn over(source: Pixel, below: Pixel) -> Pixel {
    // No channel of a premultiplied pixel exceeds its alpha, so no sum carries into the next.
    u32::from_le_bytes(source)
        .wrapping_add(u32::from_le_bytes(fade(below, 255 - source[3])))
        .to_le_bytes()
}

impl Sprite {
    pub fn draw(&self, target: &mut Pixmap) {
        let area = self.area.intersect(target.area);
        if matches!(self.blend, BlendMode::Intersect | BlendMode::Subtract) {
            // These operators also clear what the source does not reach.
            *target = target.clone().reframed(area).reframed(target.area);
        }
        for y in area.rows() {
            let (row, mask) = (
                target.row_mut(y, area),
                self.mask.as_ref().map(|mask| mask.row(y, area)),
            );
            match (&self.source, mask) {
                (Source::Color(color), None) if color[3] == 255 => row.fill(*color),
                (Source::Color(color), mask) => tint(row, *color, mask),
                (Source::Pixels(pixmap), _) if self.blend != BlendMode::Normal => {
                    for (x, (pixel, source)) in row.iter_mut().zip(pixmap.row(y, area)).enumerate()
                    {
                        *pixel = blend(
                            self.blend,
                            fade(*source, mask.map_or(255, |mask| mask[x])),
                            *pixel,
                        );
                    }
                }
                (Source::Pixels(pixmap), mask) => cover(row, pixmap.row(y, area), mask),
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn tint(row: &mut [Pixel], color: Pixel, mask: Option<&[u8]>) {
    let Some(mask) = mask else {
        return row
            .iter_mut()
            .for_each(|pixel| *pixel = over(color, *pixel));
    };
    // Masks are mostly empty, so they are skipped a block at a time.
    let ((blocks, last), (cover_blocks, last_covers)) =
        (row.as_chunks_mut::<8>(), mask.as_chunks::<8>());
    for (pixels, covers) in blocks
        .iter_mut()
        .zip(cover_blocks)
        .filter(|(_, covers)| **covers != [0; 8])
    {
        *pixels = std::array::from_fn(|x| over(fade(color, covers[x]), pixels[x]));
    }
    last.iter_mut()
        .zip(last_covers)
        .for_each(|(pixel, cover)| *pixel = over(fade(color, *cover), *pixel));
}

#[multiversion(targets("x86_64+avx2"))]
fn cover(row: &mut [Pixel], source: &[Pixel], mask: Option<&[u8]>) {
    let pairs = row.iter_mut().zip(source);
    match mask {
        Some(mask) => pairs
            .zip(mask)
            .for_each(|((pixel, source), cover)| *pixel = over(fade(*source, *cover), *pixel)),
        None => pairs.for_each(|(pixel, source)| *pixel = over(*source, *pixel)),
    }
}

fn blend(mode: BlendMode, source: Pixel, below: Pixel) -> Pixel {
    let sum =
        |a: Pixel, b: Pixel| std::array::from_fn(|channel| a[channel].saturating_add(b[channel]));
    match mode {
        BlendMode::Plus => return sum(source, below),
        BlendMode::Intersect => return fade(source, below[3]),
        BlendMode::Subtract => return fade(source, 255 - below[3]),
        BlendMode::Exclude => {
            return sum(fade(source, 255 - below[3]), fade(below, 255 - source[3]));
        }
        _ if source[3] == 0 => return below,
        _ => {}
    }
    let ((top, top_alpha), (back, back_alpha)) = (straighten(source), straighten(below));
    let mixed = match mode {
        BlendMode::Hue => with_luminosity(with_saturation(top, saturation(back)), luminosity(back)),
        BlendMode::Saturation => {
            with_luminosity(with_saturation(back, saturation(top)), luminosity(back))
        }
        BlendMode::Color => with_luminosity(top, luminosity(back)),
        BlendMode::Luminosity => with_luminosity(back, luminosity(top)),
        _ => std::array::from_fn(|channel| separable(mode, back[channel], top[channel])),
    };
    let both = top_alpha * back_alpha;
    let color = std::array::from_fn(|c| {
        (top_alpha - both) * top[c] + (back_alpha - both) * back[c] + both * mixed[c]
    });
    quantize(color, top_alpha + back_alpha - both)
}

fn separable(mode: BlendMode, back: f32, top: f32) -> f32 {
    match mode {
        BlendMode::Multiply => back * top,
        BlendMode::Screen => back + top - back * top,
        BlendMode::Overlay => separable(BlendMode::HardLight, top, back),
        BlendMode::Darken => back.min(top),
        BlendMode::Lighten => back.max(top),
        BlendMode::ColorDodge => (back / (1.0 - top).max(1e-6)).min(1.0),
        BlendMode::ColorBurn => 1.0 - ((1.0 - back) / top.max(1e-6)).min(1.0),
        BlendMode::HardLight if top <= 0.5 => 2.0 * back * top,
        BlendMode::HardLight => separable(BlendMode::Screen, back, 2.0 * top - 1.0),
        BlendMode::SoftLight if top <= 0.5 => back - (1.0 - 2.0 * top) * back * (1.0 - back),
        BlendMode::SoftLight => {
            let lifted = if back <= 0.25 {
                ((16.0 * back - 12.0) * back + 4.0) * back
            } else {
                back.sqrt()
            };
            back + (2.0 * top - 1.0) * (lifted - back)
        }
        BlendMode::Difference => (back - top).abs(),
        BlendMode::Exclusion => back + top - 2.0 * back * top,
        _ => top,
    }
}

fn luminosity([red, green, blue]: [f32; 3]) -> f32 {
    0.3 * red + 0.59 * green + 0.11 * blue
}

fn extremes([red, green, blue]: [f32; 3]) -> (f32, f32) {
    (red.min(green).min(blue), red.max(green).max(blue))
}

fn saturation(color: [f32; 3]) -> f32 {
    extremes(color).1 - extremes(color).0
}

fn with_saturation(color: [f32; 3], wanted: f32) -> [f32; 3] {
    color.map(|channel| (channel - extremes(color).0) * wanted / saturation(color).max(1e-6))
}

fn with_luminosity(color: [f32; 3], wanted: f32) -> [f32; 3] {
    let color = color.map(|channel| channel + wanted - luminosity(color));
    let scale = match extremes(color) {
        (least, _) if least < 0.0 => wanted / (wanted - least),
        (_, most) if most > 1.0 => (1.0 - wanted) / (most - wanted),
        _ => 1.0,
    };
    color.map(|channel| wanted + (channel - wanted) * scale)
}
