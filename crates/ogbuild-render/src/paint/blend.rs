//! Blend modes, and the operators that combine mask layers. The formulas and their names are those
//! of Compositing and Blending 1.

use super::pixmap::{Pixel, fade, quantize, straighten};
use crate::style::BlendMode;

/// Straight red, green and blue, from 0 to 1.
type Color = [f32; 3];

/// The least divisor, which stands in for zero.
const EPSILON: f32 = 1e-6;

pub fn blend(mode: BlendMode, source: Pixel, backdrop: Pixel) -> Pixel {
    let source_alpha = source[3];
    let backdrop_alpha = backdrop[3];
    match mode {
        BlendMode::Plus => add(source, backdrop),
        BlendMode::Intersect => fade(source, backdrop_alpha),
        BlendMode::Subtract => fade(source, 255 - backdrop_alpha),
        BlendMode::Exclude => add(
            fade(source, 255 - backdrop_alpha),
            fade(backdrop, 255 - source_alpha),
        ),
        _ if source_alpha == 0 => backdrop,
        _ => blend_over(mode, source, backdrop),
    }
}

fn add(a: Pixel, b: Pixel) -> Pixel {
    std::array::from_fn(|channel| a[channel].saturating_add(b[channel]))
}

/// The colours are mixed where both pixels are opaque, and each shows as it is where it is alone.
fn blend_over(mode: BlendMode, source: Pixel, backdrop: Pixel) -> Pixel {
    let (source, source_alpha) = straighten(source);
    let (backdrop, backdrop_alpha) = straighten(backdrop);
    let mixed = mix(mode, backdrop, source);
    let both = source_alpha * backdrop_alpha;
    let source_only = source_alpha - both;
    let backdrop_only = backdrop_alpha - both;
    let color = std::array::from_fn(|channel| {
        source_only * source[channel] + backdrop_only * backdrop[channel] + both * mixed[channel]
    });
    quantize(color, source_alpha + backdrop_alpha - both)
}

fn mix(mode: BlendMode, backdrop: Color, source: Color) -> Color {
    match mode {
        BlendMode::Hue => {
            let saturated = with_saturation(source, saturation(backdrop));
            with_luminosity(saturated, luminosity(backdrop))
        }
        BlendMode::Saturation => {
            let saturated = with_saturation(backdrop, saturation(source));
            with_luminosity(saturated, luminosity(backdrop))
        }
        BlendMode::Color => with_luminosity(source, luminosity(backdrop)),
        BlendMode::Luminosity => with_luminosity(backdrop, luminosity(source)),
        _ => std::array::from_fn(|channel| mix_channel(mode, backdrop[channel], source[channel])),
    }
}

/// The separable modes.
fn mix_channel(mode: BlendMode, backdrop: f32, source: f32) -> f32 {
    match mode {
        BlendMode::Multiply => backdrop * source,
        BlendMode::Screen => screen(backdrop, source),
        BlendMode::Overlay => hard_light(source, backdrop),
        BlendMode::Darken => backdrop.min(source),
        BlendMode::Lighten => backdrop.max(source),
        BlendMode::ColorDodge => (backdrop / (1.0 - source).max(EPSILON)).min(1.0),
        BlendMode::ColorBurn => 1.0 - ((1.0 - backdrop) / source.max(EPSILON)).min(1.0),
        BlendMode::HardLight => hard_light(backdrop, source),
        BlendMode::SoftLight => soft_light(backdrop, source),
        BlendMode::Difference => (backdrop - source).abs(),
        BlendMode::Exclusion => backdrop + source - 2.0 * backdrop * source,
        _ => source,
    }
}

fn screen(backdrop: f32, source: f32) -> f32 {
    backdrop + source - backdrop * source
}

fn hard_light(backdrop: f32, source: f32) -> f32 {
    if source <= 0.5 {
        2.0 * backdrop * source
    } else {
        screen(backdrop, 2.0 * source - 1.0)
    }
}

fn soft_light(backdrop: f32, source: f32) -> f32 {
    if source <= 0.5 {
        return backdrop - (1.0 - 2.0 * source) * backdrop * (1.0 - backdrop);
    }
    let lightened = if backdrop <= 0.25 {
        ((16.0 * backdrop - 12.0) * backdrop + 4.0) * backdrop
    } else {
        backdrop.sqrt()
    };
    backdrop + (2.0 * source - 1.0) * (lightened - backdrop)
}

fn min_channel([red, green, blue]: Color) -> f32 {
    red.min(green).min(blue)
}

fn max_channel([red, green, blue]: Color) -> f32 {
    red.max(green).max(blue)
}

fn luminosity([red, green, blue]: Color) -> f32 {
    0.3 * red + 0.59 * green + 0.11 * blue
}

fn saturation(color: Color) -> f32 {
    max_channel(color) - min_channel(color)
}

fn with_saturation(color: Color, target: f32) -> Color {
    let min = min_channel(color);
    let current = saturation(color).max(EPSILON);
    color.map(|channel| (channel - min) * target / current)
}

fn with_luminosity(color: Color, target: f32) -> Color {
    let current = luminosity(color);
    let shifted = color.map(|channel| channel + target - current);
    // A colour that has left the gamut is pulled towards the grey of the same luminosity.
    let min = min_channel(shifted);
    let max = max_channel(shifted);
    let scale = if min < 0.0 {
        target / (target - min)
    } else if max > 1.0 {
        (1.0 - target) / (max - target)
    } else {
        1.0
    };
    shifted.map(|channel| target + (channel - target) * scale)
}
