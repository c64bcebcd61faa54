//! Fills an area with a gradient or an image, tiled and transformed.

use color::{AlphaColor, DynamicColor, Srgb};

use super::pixmap::{Pixel, Pixmap, quantize};
use crate::render::css::color::Interpolation;
use crate::render::display::{Geometry, Pattern, Picture, Ramp};
use crate::render::geometry::{Affine, Area, Point, Rect, Scalar, point};
use crate::render::image::Sampling;
use crate::render::notice::Notice;

/// The longest side of an image that is scaled whole before being tiled or turned.
const LONGEST_TILE: f32 = 4096.0;
/// The colours worked out along a gradient. More than a card is wide, so that hard stops fall where they should.
const SHADES: usize = 4096;

pub fn draw(pattern: &Pattern, transform: Affine, area: Area) -> Result<Pixmap, Notice> {
    let Pattern {
        picture,
        tile,
        period,
    } = pattern;
    let (image, sampling) = match picture {
        Picture::Gradient(ramp) => {
            let shades = Shades::new(ramp);
            return Ok(sample(pattern, transform, area, |at| {
                shades.at(fraction(&ramp.geometry, at))
            }));
        }
        Picture::Image {
            image,
            pixelated: true,
        } => (image, Sampling::Pixelated),
        Picture::Image { image, .. } => (image, Sampling::Smooth),
    };
    if transform.is_upright() && *period == Point::default() {
        let whole = Area::covering(transform.bounds(*tile)).union(area).rect();
        let shown = area.rect().moved(point(-whole.x, -whole.y));
        let part = Affine::scale(1.0 / whole.width, 1.0 / whole.height).bounds(shown);
        return Ok(Pixmap {
            area,
            ..image.draw(part, area.size(), sampling)?
        });
    }
    let zoom = transform.zoom();
    let [width, height] = [tile.width * zoom.x, tile.height * zoom.y]
        .map(|side| side.round().clamp(1.0, LONGEST_TILE));
    let scaled = image.draw(
        Rect::new(0.0, 0.0, 1.0, 1.0),
        [width as u32, height as u32],
        sampling,
    )?;
    Ok(sample(pattern, transform, area, |at| {
        bilinear(
            &scaled,
            at.x * width / tile.width,
            at.y * height / tile.height,
        )
    }))
}

/// Asks `color` for the centre of each pixel, as a point in the tile.
fn sample(
    pattern: &Pattern,
    transform: Affine,
    area: Area,
    color: impl Fn(Point) -> Pixel,
) -> Pixmap {
    let Pattern { tile, period, .. } = *pattern;
    let mut pixmap = Pixmap::new(area);
    let Some(inverse) = transform.after(Affine::translate(tile.x, tile.y)).inverse() else {
        return pixmap;
    };
    // `None` in the gaps between spaced tiles.
    let wrap = |value: f32, period: f32, length: f32| {
        if period > 0.0 {
            Some(value.rem_euclid(period)).filter(|it| *it <= length)
        } else {
            Some(value)
        }
    };
    for y in area.rows() {
        for (x, pixel) in (area.left..).zip(pixmap.row_mut(y, area)) {
            let at = inverse.apply(point(x as f32 + 0.5, y as f32 + 0.5));
            if let (Some(x), Some(y)) = (
                wrap(at.x, period.x, tile.width),
                wrap(at.y, period.y, tile.height),
            ) {
                *pixel = color(point(x, y));
            }
        }
    }
    pixmap
}

fn bilinear(image: &Pixmap, x: f32, y: f32) -> Pixel {
    let neighbours = |at: f32, count: usize| {
        let at = (at - 0.5).clamp(0.0, (count - 1) as f32);
        (
            at as usize,
            (at as usize + 1).min(count - 1),
            at - (at as usize) as f32,
        )
    };
    let width = image.area.width();
    let ((left, right, across), (top, bottom, down)) =
        (neighbours(x, width), neighbours(y, image.area.height()));
    std::array::from_fn(|channel| {
        let value = |x: usize, y: usize| f32::from(image.pixels[y * width + x][channel]);
        let row = |y: usize| value(left, y) * (1.0 - across) + value(right, y) * across;
        (row(top) * (1.0 - down) + row(bottom) * down + 0.5) as u8
    })
}

/// How far along a gradient a point is.
fn fraction(geometry: &Geometry, at: Point) -> f32 {
    match geometry {
        Geometry::Linear { center, slope } => {
            0.5 + (at.x - center.x) * slope.x + (at.y - center.y) * slope.y
        }
        Geometry::Radial { center, radii } => {
            let (x, y) = ((at.x - center.x) / radii.x, (at.y - center.y) / radii.y);
            (x * x + y * y).sqrt()
        }
        Geometry::Conic { center, from } => {
            ((at.x - center.x).atan2(center.y - at.y) / std::f32::consts::TAU - from.0)
                .rem_euclid(1.0)
        }
    }
}

struct Shades {
    /// The colour before the first stop, those between the stops, and the colour after the last.
    colors: Vec<Pixel>,
    start: f32,
    length: f32,
    repeats: bool,
}

impl Shades {
    fn new(ramp: &Ramp) -> Self {
        let (start, end) = (ramp.stops[0].0.0, ramp.stops[ramp.stops.len() - 1].0.0);
        let length = (end - start).max(1e-6);
        let dynamic = |color: [Scalar; 4]| {
            DynamicColor::from_alpha_color(AlphaColor::<Srgb>::new(color.map(|it| it.0)))
        };
        let pixel = |color: DynamicColor| {
            let [red, green, blue, alpha] = color.to_alpha_color::<Srgb>().components;
            quantize([red, green, blue].map(|channel| channel * alpha), alpha)
        };
        let solid: Vec<(usize, f32, DynamicColor)> = ramp
            .stops
            .iter()
            .enumerate()
            .filter_map(|(index, (at, color))| Some((index, at.0, dynamic((*color)?))))
            .collect();
        let mut colors = vec![pixel(solid[0].2)];
        for (&(index, from, first), &(next, to, second)) in solid.iter().zip(&solid[1..]) {
            let Interpolation { space, hue } = ramp.method;
            let between = first.interpolate(second, space, hue);
            let hint = (next > index + 1)
                .then(|| ((ramp.stops[index + 1].0.0 - from) / (to - from)).clamp(1e-4, 0.9999));
            let exponent = hint.map(|hint| 0.5f32.ln() / hint.ln());
            let places = (colors.len() - 1..SHADES)
                .map(|shade| start + (shade as f32 + 0.5) / SHADES as f32 * length);
            let parts = places
                .take_while(|at| *at < to)
                .map(|at| ((at - from) / (to - from)).max(0.0));
            colors.extend(parts.map(|part| {
                pixel(between.eval(exponent.map_or(part, |exponent| part.powf(exponent))))
            }));
        }
        colors.resize(SHADES + 2, pixel(solid[solid.len() - 1].2));
        Self {
            colors,
            start,
            length,
            repeats: ramp.repeats,
        }
    }

    fn at(&self, fraction: f32) -> Pixel {
        let part = (fraction - self.start) / self.length;
        let part = if self.repeats {
            part - part.floor()
        } else {
            part
        };
        self.colors[((part * SHADES as f32 + 1.0) as usize).min(SHADES + 1)]
    }
}
