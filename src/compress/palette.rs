//! Picks a few colours to stand for a picture's many.

use std::collections::HashMap;

use color_quant::NeuQuant;

use super::Pixels;

/// About as many pixels as the choice is made from.
const SAMPLES: usize = 200_000;

pub struct Palette {
    pub colours: Vec<[u8; 3]>,
    /// The nearest colour to each that has been asked for.
    nearest: HashMap<[u8; 3], u8>,
}

impl Palette {
    /// Flat areas keep their exact colours, and the rest of the palette goes to the other pixels.
    pub fn of(frames: &[Pixels], most: usize) -> Self {
        let mut counts: HashMap<[u8; 3], usize> = HashMap::new();
        for run in frames.iter().flat_map(|frame| frame.rgb.chunk_by(|a, b| a == b)) {
            *counts.entry(run[0]).or_default() += run.len();
        }
        let total: usize = counts.values().sum();
        let mut ranked = Vec::from_iter(counts);
        ranked.sort_unstable_by_key(|&(colour, count)| (std::cmp::Reverse(count), colour));
        let is_flat = |(_, count): &&([u8; 3], usize)| 500 * count >= total;
        let kept =
            if ranked.len() <= most { ranked.len() } else { ranked.iter().take(most / 4).take_while(is_flat).count() };
        let (flat, rest) = ranked.split_at(kept);
        let mut colours = Vec::from_iter(flat.iter().map(|(colour, _)| *colour));
        if !rest.is_empty() {
            let share = SAMPLES as f64 / rest.iter().map(|(_, count)| count).sum::<usize>() as f64;
            let copies = |&([red, green, blue], count): &([u8; 3], usize)| {
                std::iter::repeat_n([red, green, blue, 255], (count as f64 * share).ceil() as usize)
            };
            let samples = Vec::from_iter(rest.iter().flat_map(copies));
            colours
                .extend_from_slice(NeuQuant::new(2, most - kept, samples.as_flattened()).color_map_rgb().as_chunks().0);
        }
        Self { colours, nearest: HashMap::new() }
    }

    /// Dithering hides bands in skies and gradients, and costs bytes. It leaves the palette's own colours alone.
    pub fn indices(&mut self, frame: &Pixels, dithers: bool) -> Vec<u8> {
        const BAYER: [i8; 16] = [-4, 0, -3, 1, 2, -2, 3, -1, -3, 1, -4, 0, 3, -1, 2, -2];
        let (mut indices, width) = (Vec::with_capacity(frame.rgb.len()), frame.size[0] as usize);
        for run in frame.rgb.chunk_by(|a, b| a == b) {
            let index = self.index(run[0]);
            if !dithers || self.colours[usize::from(index)] == run[0] {
                indices.resize(indices.len() + run.len(), index);
                continue;
            }
            for at in indices.len()..indices.len() + run.len() {
                let nudge = BAYER[at / width % 4 * 4 + at % width % 4];
                indices.push(self.index(run[0].map(|value| value.saturating_add_signed(nudge))));
            }
        }
        indices
    }

    fn index(&mut self, colour: [u8; 3]) -> u8 {
        let gap = |other: &[u8; 3], at: usize| u32::from(other[at].abs_diff(colour[at])).pow(2);
        let distance = |other: &[u8; 3]| 2 * gap(other, 0) + 4 * gap(other, 1) + gap(other, 2);
        let search =
            || self.colours.iter().zip(0..=255).min_by_key(|(other, _)| distance(other)).map_or(0, |(_, index)| index);
        *self.nearest.entry(colour).or_insert_with(search)
    }
}
