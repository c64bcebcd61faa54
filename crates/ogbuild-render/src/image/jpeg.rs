//! Reads JPEG, including the CMYK files that are made for print.

use std::io::Cursor;

use zune_core::colorspace::ColorSpace;
use zune_core::options::DecoderOptions;
use zune_jpeg::JpegDecoder;

use super::ImageFormat;
use super::decode::{DecodeError, Header, expand_to_rgba};
use super::metadata::Metadata;

/// Every marker is this byte and then its kind. More of this byte may pad the space before it.
const MARKER: u8 = 0xff;
const START_OF_SCAN: u8 = 0xda;
const END_OF_IMAGE: u8 = 0xd9;

fn decoder(bytes: &[u8]) -> JpegDecoder<Cursor<&[u8]>> {
    // No JPEG is larger than this, so only our own limit on megapixels applies.
    const MAX_SIDE: usize = 1 << 16;
    let options = DecoderOptions::new_fast()
        .set_max_width(MAX_SIDE)
        .set_max_height(MAX_SIDE)
        .jpeg_set_out_colorspace(ColorSpace::RGBA);
    JpegDecoder::new_with_options(Cursor::new(bytes), options)
}

pub fn header(bytes: &[u8]) -> Result<Header, DecodeError> {
    let mut decoder = decoder(bytes);
    decoder.decode_headers()?;
    let info = decoder.info().ok_or(DecodeError::NoHeader)?;
    Ok(Header {
        format: ImageFormat::Jpeg,
        stored_size: [info.width.into(), info.height.into()],
        metadata: Metadata::new(decoder.exif().map(Vec::as_slice), decoder.icc_profile()),
    })
}

/// Replaces `rgba` with the image.
pub fn pixels(header: &Header, bytes: &[u8], rgba: &mut Vec<u8>) -> Result<(), DecodeError> {
    // The decoder would fill what is missing with grey.
    if is_truncated(bytes) {
        return Err(DecodeError::Truncated);
    }
    let mut decoder = decoder(bytes);
    decoder.decode_headers()?;
    if let Some(space @ (ColorSpace::CMYK | ColorSpace::YCCK)) = decoder.input_colorspace()
        && decoder.info().is_some_and(|info| info.components == 4)
    {
        let options = decoder.options().jpeg_set_out_colorspace(space);
        let mut samples = JpegDecoder::new_with_options(Cursor::new(bytes), options).decode()?;
        convert_to_cmyk(&mut samples, space);
        return expand_to_rgba(header, &header.metadata.cmyk_to_rgb(&samples), rgba);
    }
    if decoder.output_colorspace() != Some(ColorSpace::RGBA) {
        return expand_to_rgba(header, &decoder.decode()?, rgba);
    }
    rgba.resize(4 * header.pixel_count(), 0);
    Ok(decoder.decode_into(rgba)?)
}

fn is_truncated(bytes: &[u8]) -> bool {
    // The headers are skipped, because a thumbnail among them has an end marker of its own. Each
    // is a marker and then a length that counts itself.
    let mut at = 2;
    while let Some(&[MARKER, kind, high, low]) = bytes.get(at..at + 4)
        && !matches!(kind, START_OF_SCAN | MARKER)
    {
        at += 2 + usize::from(u16::from_be_bytes([high, low]));
    }
    let scans = bytes.get(at..).unwrap_or_default();
    let mut pairs = scans.windows(2).rev();
    !pairs.any(|pair| pair == [MARKER, END_OF_IMAGE])
}

/// Adobe's programs store inks inverted, and may store the first three as YCbCr.
fn convert_to_cmyk(samples: &mut [u8], space: ColorSpace) {
    for pixel in samples.as_chunks_mut::<4>().0 {
        *pixel = if space == ColorSpace::YCCK {
            ycck_to_cmyk(*pixel)
        } else {
            pixel.map(|inverted| 255 - inverted)
        };
    }
}

fn ycck_to_cmyk([luma, cb, cr, inverted_black]: [u8; 4]) -> [u8; 4] {
    let luma = f32::from(luma);
    let cb = f32::from(cb) - 128.0;
    let cr = f32::from(cr) - 128.0;
    // This is JFIF's conversion to RGB, whose results here are amounts of the opposite inks.
    let cyan = (luma + 1.402 * cr).round() as u8;
    let magenta = (luma - 0.344 * cb - 0.714 * cr).round() as u8;
    let yellow = (luma + 1.772 * cb).round() as u8;
    [cyan, magenta, yellow, 255 - inverted_black]
}
