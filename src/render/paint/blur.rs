//! Gaussian blur: exact when it is narrow, and three box blurs when it is wide (Filter Effects 1, feGaussianBlur).

use bytemuck::Pod;

use super::pixmap::Plane;

/// The widest deviation, in device pixels. It bounds the margin that a blurred layer needs.
const WIDEST: f32 = 1000.0;

/// How far a blur spreads.
pub fn reach(deviation: f32) -> i32 {
    (3.0 * deviation.min(WIDEST)).ceil() as i32
}

/// What lies outside the plane counts as transparent.
pub fn blur<T: Pod + Default>(plane: &mut Plane<T>, deviation: f32) {
    let (width, height) = (plane.area.width(), plane.area.height());
    if deviation < 0.1 || plane.pixels.is_empty() {
        return;
    }
    // Blurring down columns works on whole rows at once, so the other axis is done turned on its side.
    let mut spare = vec![T::default(); plane.pixels.len()];
    for (across, down) in [(width, height), (height, width)] {
        let (from, to) = (
            bytemuck::cast_slice_mut(&mut plane.pixels),
            bytemuck::cast_slice_mut(&mut spare),
        );
        let stride = across * size_of::<T>();
        if deviation < 2.0 {
            gaussian(from, to, stride, deviation);
        } else {
            let size = (deviation.min(WIDEST) * 1.88 + 0.5) as usize;
            let (long, short) = (size / 2, (size - 1) / 2);
            average(from, to, stride, long, short);
            average(to, from, stride, short, long);
            average(from, to, stride, long, long);
        }
        transpose(&spare, &mut plane.pixels, across, down);
    }
}

fn gaussian(from: &[u8], to: &mut [u8], stride: usize, deviation: f32) {
    let radius = reach(deviation) as usize;
    let weight = |distance: usize| (-0.5 * (distance as f32 / deviation).powi(2)).exp();
    let total: f32 = (0..=2 * radius)
        .map(|tap| weight(tap.abs_diff(radius)))
        .sum();
    let mut sums = vec![0f32; stride];
    for (y, row) in to.chunks_exact_mut(stride).enumerate() {
        sums.fill(0.5);
        for (near, source) in from
            .chunks_exact(stride)
            .enumerate()
            .take(y + radius + 1)
            .skip(y.saturating_sub(radius))
        {
            let share = weight(near.abs_diff(y)) / total;
            sums.iter_mut()
                .zip(source)
                .for_each(|(sum, value)| *sum += share * f32::from(*value));
        }
        row.iter_mut()
            .zip(&sums)
            .for_each(|(value, sum)| *value = *sum as u8);
    }
}

/// Each row becomes the mean of itself, `above` rows before it and `below` after.
fn average(from: &[u8], to: &mut [u8], stride: usize, above: usize, below: usize) {
    let (rows, scale) = (from.len() / stride, (1 << 24) / (above + below + 1) as u32);
    let row = |y: usize| &from[y * stride..][..stride];
    let mut sums = vec![0u32; stride];
    for y in 0..rows + below {
        if y < rows {
            sums.iter_mut()
                .zip(row(y))
                .for_each(|(sum, value)| *sum += u32::from(*value));
        }
        let Some(middle) = y.checked_sub(below) else {
            continue;
        };
        to[middle * stride..][..stride]
            .iter_mut()
            .zip(&sums)
            .for_each(|(value, sum)| *value = ((sum * scale + (1 << 23)) >> 24) as u8);
        if let Some(leaving) = middle.checked_sub(above) {
            sums.iter_mut()
                .zip(row(leaving))
                .for_each(|(sum, value)| *sum -= u32::from(*value));
        }
    }
}

fn transpose<T: Copy>(from: &[T], to: &mut [T], width: usize, height: usize) {
    const BLOCK: usize = 16;
    for top in (0..height).step_by(BLOCK) {
        let rows = top..(top + BLOCK).min(height);
        for (x, column) in to.chunks_exact_mut(height).enumerate() {
            column[rows.clone()]
                .iter_mut()
                .zip(rows.clone())
                .for_each(|(value, y)| *value = from[y * width + x]);
        }
    }
}
