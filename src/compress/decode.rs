//! Reads a browser's screenshot into pixels.

use std::io::Cursor;

use super::Pixels;

#[derive(Debug, thiserror::Error)]
pub enum DecodeError {
    #[error(transparent)]
    Png(#[from] png::DecodingError),
    #[error("the image is too large")]
    TooLarge,
}

/// Decodes an opaque PNG to exactly `size`. A browser's rounding can add or drop a row or a column,
/// so any extra ones are cut, and the last is repeated for any that are missing.
pub fn decode_png(png: &[u8], size: [u32; 2]) -> Result<Pixels, DecodeError> {
    let mut decoder = png::Decoder::new(Cursor::new(png));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    let length = reader.output_buffer_size().ok_or(DecodeError::TooLarge)?;
    let mut samples = vec![0; length];
    let info = reader.next_frame(&mut samples)?;

    let [width, height] = size.map(|side| side as usize);
    let channels = info.color_type.samples();
    let last_row = info.height as usize - 1;
    let mut rgb = Vec::with_capacity(width * height);
    for y in 0..height {
        let row = &samples[y.min(last_row) * info.line_size..][..info.line_size];
        rgb.extend(row.chunks_exact(channels).take(width).map(to_rgb));
        let last_pixel = to_rgb(&row[row.len() - channels..]);
        rgb.resize((y + 1) * width, last_pixel);
    }
    Ok(Pixels { size, rgb })
}

/// From grey or RGB, with or without alpha.
fn to_rgb(pixel: &[u8]) -> [u8; 3] {
    match *pixel {
        [red, green, blue, ..] => [red, green, blue],
        _ => [pixel[0]; 3],
    }
}
