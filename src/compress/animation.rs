//! Writes frames as a looping GIF, with one palette. Each frame holds only what differs from the one before.

use super::palette::Palette;
use super::{Fallible, Pixels};

/// There must be a frame, and all must have one size. One of the `colours` stands for "as before".
pub fn gif(frames: &[Pixels], fps: u32, colours: usize) -> Fallible<Vec<u8>> {
    let mut palette = Palette::of(frames, colours - 1);
    let (unchanged, [width, height]) = (
        palette.colours.len() as u8,
        frames[0].size.map(|side| side as usize),
    );
    let table = [palette.colours.as_flattened(), &[0; 3]].concat();
    let mut encoder = gif::Encoder::new(Vec::new(), width.try_into()?, height.try_into()?, &table)?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    let mut shown = vec![unchanged; width * height];
    for (number, frame) in (0..).zip(frames) {
        let indices = palette.indices(frame, false);
        let changed = (0..indices.len())
            .filter(|&at| indices[at] != shown[at])
            .map(|at| [at % width, at / width]);
        let grow = |[a, b, c, d]: [usize; 4], [e, f, g, h]: [usize; 4]| {
            [a.min(e), b.min(f), c.max(g), d.max(h)]
        };
        let [left, top, right, bottom] = changed
            .map(|[x, y]| [x, y, x, y])
            .reduce(grow)
            .unwrap_or_default();
        let inside = (top..=bottom).flat_map(|y| y * width + left..=y * width + right);
        // Delays are in hundredths of a second, and must add up to the whole time.
        let end = |number: u32| (100 * number + fps / 2) / fps;
        encoder.write_frame(&gif::Frame {
            left: left as u16,
            top: top as u16,
            width: (right + 1 - left) as u16,
            height: (bottom + 1 - top) as u16,
            delay: (end(number + 1) - end(number)) as u16,
            dispose: gif::DisposalMethod::Keep,
            transparent: (number > 0).then_some(unchanged),
            buffer: inside
                .map(|at| {
                    if indices[at] == shown[at] {
                        unchanged
                    } else {
                        indices[at]
                    }
                })
                .collect(),
            ..gif::Frame::default()
        })?;
        shown = indices;
    }
    Ok(encoder.into_inner()?)
}
