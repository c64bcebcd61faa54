//! Takes the GPS position out of a picture, and leaves its pixels and other metadata as they are.
//!
//! The position is overwritten where it stands. No length or offset changes, so this works in any
//! container, and on the further pictures that phones put inside a JPEG.

use std::ops::Range;

use memchr::memmem;

/// How many bytes [`is_picture`] needs.
pub const SIGNATURE_BYTES: usize = 12;

const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const TIFF_SIGNATURES: [&[u8]; 2] = [b"II*\0", b"MM\0*"];
/// The tag whose value is the offset of the GPS directory (Exif 2.32, section 4.6.3).
const GPS_POINTER: usize = 0x8825;
const ENTRY_BYTES: usize = 12;
/// No camera writes a directory that is longer.
const MAX_ENTRIES: usize = 512;
/// The size of a value of each TIFF type.
const TYPE_BYTES: [usize; 14] = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];
/// How XMP's properties end that give a position: Exif's, and those of drones.
const XMP_NAMES: [&str; 3] = ["Latitude", "Longitude", "Altitude"];
const MAX_XMP_VALUE_BYTES: usize = 100;

/// Whether a file that starts so is of a format that cameras and phones write.
pub fn is_picture(start: &[u8]) -> bool {
    let brand = start.get(8..SIGNATURE_BYTES).unwrap_or_default();
    let starts: [&[u8]; 3] = [b"\xff\xd8\xff", PNG_SIGNATURE, b"\0\0\0\x0cJXL "];
    starts
        .iter()
        .chain(&TIFF_SIGNATURES)
        .any(|it| start.starts_with(it))
        || matches!(
            brand,
            b"WEBP" | b"avif" | b"avis" | b"heic" | b"heix" | b"mif1"
        )
}

pub fn without_position(mut bytes: Vec<u8>) -> Vec<u8> {
    if bytes.starts_with(PNG_SIGNATURE) {
        return png_without_position(&bytes);
    }
    if is_picture(&bytes) {
        erase(&mut bytes);
    }
    bytes
}

/// Each chunk has a checksum, and text may be compressed.
fn png_without_position(png: &[u8]) -> Vec<u8> {
    let mut kept = PNG_SIGNATURE.to_vec();
    let mut rest = &png[PNG_SIGNATURE.len()..];
    while let Some(length) = rest
        .first_chunk()
        .map(|it| u32::from_be_bytes(*it) as usize)
        && let Some((chunk, after)) = rest.split_at_checked(length.saturating_add(12))
    {
        rest = after;
        let body = &chunk[4..chunk.len() - 4];
        let (kind, data) = body.split_at(4);
        let is_text = matches!(kind, b"tEXt" | b"zTXt" | b"iTXt");
        let is_compressed_xmp = data
            .strip_prefix(b"XML:com.adobe.xmp\0")
            .is_some_and(|it| kind == b"zTXt" || it.starts_with(&[1]));
        // ImageMagick keeps Exif as hexadecimal text, and copies each of its tags to a chunk.
        let starts: [&[u8]; 4] = [
            b"Raw profile type exif",
            b"Raw profile type APP1",
            b"Raw profile type xmp",
            b"exif:GPS",
        ];
        if is_text && (is_compressed_xmp || starts.iter().any(|start| data.starts_with(start))) {
            continue;
        }
        let start = kept.len();
        kept.extend_from_slice(chunk);
        if is_text || kind == b"eXIf" {
            let (body, crc) = kept[start + 4..].split_at_mut(body.len());
            erase(body);
            let mut sum = flate2::Crc::new();
            sum.update(body);
            crc.copy_from_slice(&sum.sum().to_be_bytes());
        }
    }
    kept.extend_from_slice(rest);
    kept
}

fn erase(bytes: &mut [u8]) {
    for signature in TIFF_SIGNATURES {
        let starts: Vec<usize> = memmem::find_iter(bytes, signature).collect();
        for start in starts {
            let tiff = &mut bytes[start..];
            for range in position_ranges(tiff).unwrap_or_default() {
                tiff[range].fill(0);
            }
        }
    }
    for name in XMP_NAMES {
        let ends: Vec<usize> = memmem::find_iter(bytes, name)
            .map(|at| at + name.len())
            .collect();
        for end in ends {
            let rest = &mut bytes[end..];
            if let Some(value) = xmp_value(rest) {
                rest[value].fill(b' ');
            }
        }
    }
}

/// Where the GPS directory and its values are, if `tiff` starts with Exif data that has one. Zeros
/// there read as a directory with no entries.
fn position_ranges(tiff: &[u8]) -> Option<Vec<Range<usize>>> {
    let number = |at: usize, length: usize| {
        let mut digits = tiff.get(at..at.checked_add(length)?)?.to_vec();
        if tiff[0] == b'I' {
            digits.reverse();
        }
        Some(
            digits
                .iter()
                .fold(0, |sum, &digit| sum << 8 | usize::from(digit)),
        )
    };
    let entries = |directory: usize| {
        let count = number(directory, 2).filter(|&count| count <= MAX_ENTRIES)?;
        Some((0..count).map(move |index| directory + 2 + index * ENTRY_BYTES))
    };
    // Its type and count must be right too, so that pixels cannot pass for it.
    let is_pointer = |&entry: &usize| {
        number(entry, 2) == Some(GPS_POINTER)
            && matches!(number(entry + 2, 2), Some(4 | 13))
            && number(entry + 4, 4) == Some(1)
    };
    let pointer = entries(number(4, 4)?)?.find(is_pointer)?;
    let directory = number(pointer + 8, 4).filter(|&offset| offset >= 8)?;

    let mut ranges = vec![];
    let mut end = directory + 2;
    for entry in entries(directory)? {
        end = entry + ENTRY_BYTES;
        if let (Some(kind), Some(count), Some(offset)) = (
            number(entry + 2, 2),
            number(entry + 4, 4),
            number(entry + 8, 4),
        ) {
            let length = TYPE_BYTES.get(kind).unwrap_or(&0).saturating_mul(count);
            // A value of up to four bytes is in its entry. A long one is damage.
            if (5..=MAX_ENTRIES).contains(&length) {
                ranges.push(offset..offset.saturating_add(length));
            }
        }
    }
    ranges.push(directory..end);
    let within = |range: Range<usize>| range.start.min(tiff.len())..range.end.min(tiff.len());
    Some(ranges.into_iter().map(within).collect())
}

/// Where the value is in the `="51,30.2N"` or `>51,30.2N<` that `text` starts with.
fn xmp_value(text: &[u8]) -> Option<Range<usize>> {
    let (start, close) = match text {
        [b'=', quote @ (b'"' | b'\''), ..] => (2, *quote),
        [b'>', ..] => (1, b'<'),
        _ => return None,
    };
    let length =
        (text[start..].iter().take(MAX_XMP_VALUE_BYTES)).position(|&byte| byte == close)?;
    Some(start..start + length)
}
