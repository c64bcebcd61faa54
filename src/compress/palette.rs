//! Picks a few colours to stand for a picture's many.

use color_quant::NeuQuant;

use super::Pixels;

/// About as many pixels of each frame as the choice is made from, and as many steps as learning takes.
const SAMPLES: usize = 30_000;
/// Colours are matched by their top six bits.
const CELLS: usize = 1 << 18;

pub struct Palette {
    pub colours: Vec<[u8; 3]>,
    /// How many of the first colours are kept exactly. They are in order.
    exact: usize,
    /// The nearest colour to each cell that has been asked for.
    nearest: Vec<Option<u8>>,
}

/// In order, if there are at most `most`.
fn distinct(frames: &[Pixels], most: usize) -> Option<Vec<[u8; 3]>> {
    let mut all = Vec::new();
    for run in frames
        .iter()
        .flat_map(|frame| frame.rgb.chunk_by(|a, b| a == b))
    {
        if let Err(at) = all.binary_search(&run[0]) {
            all.insert(at, run[0]);
        }
        if all.len() > most {
            return None;
        }
    }
    Some(all)
}

impl Palette {
    /// Flat areas keep their exact colours, and the rest of the palette goes to the other pixels.
    pub fn of(frames: &[Pixels], most: usize) -> Self {
        let nearest = vec![None; CELLS];
        if let Some(colours) = distinct(frames, most) {
            return Self {
                exact: colours.len(),
                colours,
                nearest,
            };
        }
        let mut samples = Vec::from_iter(frames.iter().flat_map(|frame| {
            frame
                .rgb
                .iter()
                .step_by((frame.rgb.len() / SAMPLES) | 1)
                .copied()
        }));
        samples
            .sort_unstable_by_key(|&[red, green, blue]| u32::from_be_bytes([0, red, green, blue]));
        let mut flat = Vec::from_iter(
            samples
                .chunk_by(|a, b| a == b)
                .filter(|run| 500 * run.len() >= samples.len()),
        );
        flat.sort_by_key(|run| std::cmp::Reverse(run.len()));
        let mut colours = Vec::from_iter(flat.iter().take(most / 4).map(|run| run[0]));
        colours.sort_unstable();
        let exact = colours.len();
        let mut rest = Vec::from_iter(
            samples
                .iter()
                .filter(|colour| colours.binary_search(colour).is_err()),
        );
        if rest.is_empty() {
            rest.extend(&samples);
        }
        let lessons = Vec::from_iter(
            (0..SAMPLES)
                .map(|step| rest[step * rest.len() / SAMPLES])
                .flat_map(|&[red, green, blue]| [red, green, blue, 255]),
        );
        colours.extend_from_slice(
            NeuQuant::new(1, most - exact, &lessons)
                .color_map_rgb()
                .as_chunks()
                .0,
        );
        Self {
            colours,
            exact,
            nearest,
        }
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
        if let Ok(index) = self.colours[..self.exact].binary_search(&colour) {
            return index as u8;
        }
        let gap =
            |other: &[u8; 3], at: usize| u32::from(other[at].abs_diff(colour[at] & !3 | 2)).pow(2);
        let rank = |(other, index): (&[u8; 3], u32)| {
            (2 * gap(other, 0) + 4 * gap(other, 1) + gap(other, 2)) << 8 | index
        };
        let cell = colour
            .iter()
            .fold(0, |cell, value| cell << 6 | usize::from(value >> 2));
        *self.nearest[cell]
            .get_or_insert_with(|| self.colours.iter().zip(0..).map(rank).min().unwrap_or(0) as u8)
    }
}
