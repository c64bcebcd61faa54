//! Picks a few colours to stand for a picture's many.

use std::cmp::Reverse;

use color_quant::NeuQuant;

use super::Pixels;

type Rgb = [u8; 3];

/// About how many pixels of each frame are sampled, and how many NeuQuant is trained on.
const SAMPLES: usize = 30_000;
/// A colour is that of a flat area if at least one sample in this many has it.
const FLAT_RARITY: usize = 500;
/// Colours are matched by the top six bits of each channel, which divide the RGB cube into cells.
const CELLS: usize = 1 << 18;
/// A 4 by 4 Bayer matrix, as amounts to add to each channel.
const BAYER: [[i8; 4]; 4] = [
    [-4, 0, -3, 1],
    [2, -2, 3, -1],
    [-3, 1, -4, 0],
    [3, -1, 2, -2],
];

#[derive(Clone, Copy, PartialEq)]
pub enum Dither {
    None,
    /// Hides bands in skies and gradients, and costs bytes.
    Ordered,
}

pub struct Palette {
    colors: Vec<Rgb>,
    /// How many of the first colours are exactly the picture's own. These are sorted.
    exact_count: usize,
    /// The index of the nearest colour to each cell that has been asked for.
    nearest: Vec<Option<u8>>,
}

impl Palette {
    /// Flat areas keep their exact colours, and the rest of the palette goes to the other pixels.
    pub fn new(frames: &[Pixels], max_colors: usize) -> Self {
        if let Some(all) = distinct_colors(frames, max_colors) {
            return Self::from_parts(all, &[]);
        }
        let samples = sorted_samples(frames);
        let flat = flat_colors(&samples, max_colors / 4);
        let mut others: Vec<Rgb> = samples
            .iter()
            .filter(|color| flat.binary_search(color).is_err())
            .copied()
            .collect();
        if others.is_empty() {
            others = samples;
        }
        let quantized = quantize(&others, max_colors - flat.len());
        Self::from_parts(flat, &quantized)
    }

    fn from_parts(exact: Vec<Rgb>, quantized: &[Rgb]) -> Self {
        let exact_count = exact.len();
        let mut colors = exact;
        colors.extend_from_slice(quantized);
        Self {
            colors,
            exact_count,
            nearest: vec![None; CELLS],
        }
    }

    pub fn colors(&self) -> &[Rgb] {
        &self.colors
    }

    /// An index for each pixel. A pixel whose colour is in the palette is never dithered.
    pub fn indices(&mut self, frame: &Pixels, dither: Dither) -> Vec<u8> {
        let width = frame.size[0] as usize;
        let mut indices = Vec::with_capacity(frame.rgb.len());
        for run in runs(&frame.rgb) {
            let color = run[0];
            let index = self.index_of(color);
            let start = indices.len();
            let end = start + run.len();
            if dither == Dither::None || self.colors[usize::from(index)] == color {
                indices.resize(end, index);
                continue;
            }
            for at in start..end {
                let offset = BAYER[at / width % 4][at % width % 4];
                let dithered = color.map(|channel| channel.saturating_add_signed(offset));
                indices.push(self.index_of(dithered));
            }
        }
        indices
    }

    fn index_of(&mut self, color: Rgb) -> u8 {
        if let Ok(index) = self.colors[..self.exact_count].binary_search(&color) {
            return index as u8;
        }
        let [red, green, blue] = color.map(|channel| usize::from(channel >> 2));
        let cell = red << 12 | green << 6 | blue;
        *self.nearest[cell].get_or_insert_with(|| {
            // Measuring from the cell's centre gives one answer, whichever of its colours is first.
            let center = color.map(|channel| channel & !3 | 2);
            nearest_index(&self.colors, center)
        })
    }
}

/// Runs of one colour.
fn runs(colors: &[Rgb]) -> impl Iterator<Item = &[Rgb]> {
    colors.chunk_by(|a, b| a == b)
}

/// All the colours in `frames`, sorted, unless there are more than `max_count`.
fn distinct_colors(frames: &[Pixels], max_count: usize) -> Option<Vec<Rgb>> {
    let mut colors = Vec::new();
    for run in frames.iter().flat_map(|frame| runs(&frame.rgb)) {
        if let Err(at) = colors.binary_search(&run[0]) {
            colors.insert(at, run[0]);
        }
        if colors.len() > max_count {
            return None;
        }
    }
    Some(colors)
}

fn sorted_samples(frames: &[Pixels]) -> Vec<Rgb> {
    let mut samples: Vec<Rgb> = Vec::new();
    for frame in frames {
        // An odd step is never zero, and seldom lines up with the width.
        let step = (frame.rgb.len() / SAMPLES) | 1;
        samples.extend(frame.rgb.iter().step_by(step));
    }
    samples.sort_unstable_by_key(|&[red, green, blue]| u32::from_be_bytes([0, red, green, blue]));
    samples
}

/// The colours of the largest flat areas, sorted. `samples` must be sorted too.
fn flat_colors(samples: &[Rgb], max_count: usize) -> Vec<Rgb> {
    let mut common: Vec<&[Rgb]> = runs(samples)
        .filter(|run| FLAT_RARITY * run.len() >= samples.len())
        .collect();
    common.sort_by_key(|run| Reverse(run.len()));
    let mut colors: Vec<Rgb> = common.iter().take(max_count).map(|run| run[0]).collect();
    colors.sort_unstable();
    colors
}

/// `count` colours that stand for `samples`.
fn quantize(samples: &[Rgb], count: usize) -> Vec<Rgb> {
    let rgba: Vec<u8> = (0..SAMPLES)
        .map(|step| samples[step * samples.len() / SAMPLES])
        .flat_map(|[red, green, blue]| [red, green, blue, 255])
        .collect();
    let sampling_step = 1;
    let color_map = NeuQuant::new(sampling_step, count, &rgba).color_map_rgb();
    color_map.as_chunks().0.to_vec()
}

/// Of colours that are equally near, the first.
fn nearest_index(colors: &[Rgb], target: Rgb) -> u8 {
    // With the index in its low byte, the least of these integers gives the answer.
    let ranks = colors
        .iter()
        .zip(0..)
        .map(|(&color, index)| distance(color, target) << 8 | index);
    ranks.min().unwrap_or(0) as u8
}

/// The squared distance, with each channel weighted roughly as the eye weighs it.
fn distance(a: Rgb, b: Rgb) -> u32 {
    let square = |channel: usize| u32::from(a[channel].abs_diff(b[channel])).pow(2);
    2 * square(0) + 4 * square(1) + square(2)
}
