//! Drops alpha and applies PNG's row filters, which leave each byte's difference from its neighbours.

use multiversion::multiversion;

use crate::render::geometry::Area;
use crate::render::paint::{Pixel, Pixmap};

const SUB: u8 = 1;
const PAETH: u8 = 4;
/// Each row is kept after one black pixel, which the filters take to be on its left.
const MARGIN: usize = 3;

pub struct Filter {
    out: Vec<u8>,
    above: Vec<u8>,
    row: Vec<u8>,
}

impl Filter {
    pub fn new(area: Area) -> Self {
        let row = vec![0; MARGIN + 3 * area.width()];
        Self {
            out: Vec::with_capacity((1 + 3 * area.width()) * area.height()),
            above: row.clone(),
            row,
        }
    }

    /// Adds the rows below those before.
    pub fn push(&mut self, band: &Pixmap) {
        for pixels in band.pixels.chunks_exact(band.area.width()) {
            pack(pixels, &mut self.row[MARGIN..]);
            // A block's first row cannot look up. With nothing above, Paeth's guess is the same as Sub's.
            self.out.push(if self.out.is_empty() { SUB } else { PAETH });
            paeth(&self.row, &self.above, &mut self.out);
            std::mem::swap(&mut self.row, &mut self.above);
        }
    }

    pub fn finish(self) -> Vec<u8> {
        self.out
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn pack(pixels: &[Pixel], row: &mut [u8]) {
    for (to, [red, green, blue, _]) in row.as_chunks_mut().0.iter_mut().zip(pixels) {
        *to = [*red, *green, *blue];
    }
}

/// In eight-bit arithmetic throughout, so that it vectorises widely.
#[multiversion(targets("x86_64+avx2"))]
fn paeth(row: &[u8], above: &[u8], out: &mut Vec<u8>) {
    let neighbours = row.iter().zip(&above[MARGIN..]).zip(above);
    out.extend(
        row[MARGIN..]
            .iter()
            .zip(neighbours)
            .map(|(&value, ((&left, &up), &corner))| {
                let (to_left, to_up) = (up.abs_diff(corner), left.abs_diff(corner));
                let to_corner = if (up >= corner) == (left >= corner) {
                    255
                } else {
                    to_left.abs_diff(to_up)
                };
                let (nearer, distance) = if to_left <= to_up {
                    (left, to_left)
                } else {
                    (up, to_up)
                };
                value.wrapping_sub(if distance <= to_corner {
                    nearer
                } else {
                    corner
                })
            }),
    );
}
