//! Writes frames as a looping GIF, with one palette. Each frame holds only what differs from the
//! one before.

use std::ops::RangeInclusive;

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
    // A frame cannot be empty, so one that changes nothing has a single pixel.
    let bounds = changed_bounds(previous, current, width).unwrap_or_default();
    let buffer = bounds
        .rows()
        .flat_map(|y| y * width + bounds.left..=y * width + bounds.right)
        .map(|at| {
            if current[at] == previous[at] {
                transparent
            } else {
                current[at]
            }
        })
        .collect();
    gif::Frame {
        left: bounds.left as u16,
        top: bounds.top as u16,
        width: (bounds.right + 1 - bounds.left) as u16,
        height: (bounds.bottom + 1 - bounds.top) as u16,
        buffer,
        ..gif::Frame::default()
    }
}

fn changed_bounds(previous: &[u8], current: &[u8], width: usize) -> Option<Bounds> {
    (0..current.len())
        .filter(|&at| current[at] != previous[at])
        .map(|at| Bounds::of_pixel(at % width, at / width))
        .reduce(Bounds::union)
}

/// A rectangle of pixels that includes all four of its edges.
#[derive(Clone, Copy, Default)]
struct Bounds {
    left: usize,
    top: usize,
    right: usize,
    bottom: usize,
}

impl Bounds {
    fn of_pixel(x: usize, y: usize) -> Self {
        Self {
            left: x,
            top: y,
            right: x,
            bottom: y,
        }
    }

    fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    fn rows(self) -> RangeInclusive<usize> {
        self.top..=self.bottom
    }
}
