//! Writes frames as a looping GIF, with one palette. Each frame holds only what differs from the
//! one before.

use std::ops::Range;

use super::palette::{Dither, Palette};
use super::{EncodeError, Pixels};

/// There must be a frame, and all must have one size.
pub fn gif(frames: &[Pixels], fps: u32, max_colors: usize) -> Result<Vec<u8>, EncodeError> {
    // One index is left for transparency, which lets the frame before show through.
    let mut palette = Palette::new(frames, max_colors - 1);
    let transparent = palette.colors().len() as u8;
    let table = [palette.colors().as_flattened(), &[0; 3]].concat();

    let [width, height] = frames[0].size.map(|side| side as usize);
    let mut encoder = gif::Encoder::new(Vec::new(), width.try_into()?, height.try_into()?, &table)?;
    encoder.set_repeat(gif::Repeat::Infinite)?;

    let mut previous = vec![transparent; width * height];
    for (number, frame) in (0..).zip(frames) {
        let current = palette.indices(frame, Dither::None);
        encoder.write_frame(&gif::Frame {
            delay: delay(number, fps),
            dispose: gif::DisposalMethod::Keep,
            transparent: (number > 0).then_some(transparent),
            ..difference(&previous, &current, width, transparent)
        })?;
        previous = current;
    }
    Ok(encoder.into_inner()?)
}

/// In hundredths of a second. Each frame's end is rounded, so that delays add up to the whole time.
fn delay(frame: u32, fps: u32) -> u16 {
    let start_of = |frame: u32| (100 * frame + fps / 2) / fps;
    (start_of(frame + 1) - start_of(frame)) as u16
}

/// The smallest frame that turns `previous` into `current`.
fn difference(
    previous: &[u8],
    current: &[u8],
    width: usize,
    transparent: u8,
) -> gif::Frame<'static> {
    let changed = (0..current.len()).filter(|&at| current[at] != previous[at]);
    // A frame cannot be empty, so one that changes nothing has a single pixel.
    let columns = span(changed.clone().map(|at| at % width));
    let rows = span(changed.map(|at| at / width));
    let buffer = (rows.clone())
        .flat_map(|y| y * width + columns.start..y * width + columns.end)
        .map(|at| {
            if current[at] == previous[at] {
                transparent
            } else {
                current[at]
            }
        })
        .collect();
    gif::Frame {
        left: columns.start as u16,
        top: rows.start as u16,
        width: columns.len() as u16,
        height: rows.len() as u16,
        buffer,
        ..gif::Frame::default()
    }
}

/// From the least of them to the greatest, or else just zero.
fn span(numbers: impl Iterator<Item = usize> + Clone) -> Range<usize> {
    numbers.clone().min().unwrap_or(0)..numbers.max().unwrap_or(0) + 1
}
