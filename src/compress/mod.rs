//! Gives a drawn image its format, and brings it within its budget of bytes.

mod animation;
mod palette;

use std::error::Error;
use std::io::Cursor;

use self::palette::Palette;
use crate::config::{CardFormat, Encoding};
pub use crate::render::ImageFormat as Format;

pub type Fallible<T> = Result<T, Box<dyn Error + Send + Sync>>;

/// Below this, a picture is worse than no preview on the one platform that has the lowest limit.
const LEAST_QUALITY: u8 = 20;
const FEWER_COLOURS: [usize; 5] = [256, 128, 64, 32, 16];

pub struct Encoded {
    pub bytes: Vec<u8>,
    pub format: Format,
    /// What was given up for the budget, such as "64 colours".
    pub reduced: Option<String>,
}

#[derive(PartialEq)]
pub struct Pixels {
    pub size: [u32; 2],
    pub rgb: Vec<[u8; 3]>,
}

impl Pixels {
    /// An opaque PNG, at exactly `size`: a browser's rounding can add or drop a row.
    pub fn decode(png: &[u8], size: [u32; 2]) -> Fallible<Self> {
        let mut decoder = png::Decoder::new(Cursor::new(png));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let mut samples = vec![
            0;
            reader
                .output_buffer_size()
                .ok_or("the image is too large")?
        ];
        let info = reader.next_frame(&mut samples)?;
        let (channels, mut rgb) = (
            info.color_type.samples(),
            Vec::with_capacity(size[0] as usize * size[1] as usize),
        );
        for y in 0..size[1] {
            let row = samples[y.min(info.height - 1) as usize * info.line_size..][..info.line_size]
                .chunks_exact(channels);
            let row = row
                .clone()
                .chain(row.last().into_iter().cycle())
                .take(size[0] as usize);
            rgb.extend(row.map(|pixel| {
                if channels < 3 {
                    [pixel[0]; 3]
                } else {
                    [pixel[0], pixel[1], pixel[2]]
                }
            }));
        }
        Ok(Self { size, rgb })
    }

    /// With a palette, if one of that size is given.
    fn png(&self, palette: Option<(usize, bool)>) -> Fallible<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0], self.size[1]);
        encoder.set_color(if palette.is_some() {
            png::ColorType::Indexed
        } else {
            png::ColorType::Rgb
        });
        let indices = palette.map(|(colours, dithers)| {
            let mut palette = Palette::of(std::slice::from_ref(self), colours);
            encoder.set_palette(palette.colours.as_flattened().to_vec());
            encoder.set_filter(png::Filter::NoFilter);
            encoder.set_deflate_compression(png::DeflateCompression::Level(3));
            palette.indices(self, dithers)
        });
        let mut writer = encoder.write_header()?;
        writer.write_image_data(indices.as_deref().unwrap_or(self.rgb.as_flattened()))?;
        writer.finish()?;
        Ok(bytes)
    }

    fn lossy(&self, format: Format, quality: u8) -> Fallible<Vec<u8>> {
        let (samples, [width, height], mut bytes) =
            (self.rgb.as_flattened(), self.size, Vec::new());
        if format == Format::WebP {
            let encoded = webp::Encoder::from_rgb(samples, width, height)
                .encode_simple(false, quality.into());
            return Ok(encoded.map_err(|fault| format!("{fault:?}"))?.to_vec());
        }
        let mut encoder = jpeg_encoder::Encoder::new(&mut bytes, quality);
        // Halving the colour's resolution would fringe coloured text.
        encoder.set_sampling_factor(jpeg_encoder::SamplingFactor::F_1_1);
        encoder.encode(
            samples,
            width.try_into()?,
            height.try_into()?,
            jpeg_encoder::ColorType::Rgb,
        )?;
        Ok(bytes)
    }
}

/// The first of `tries` that fits, or else the last. Each comes with what it gives up.
fn first_within(
    max_bytes: usize,
    format: Format,
    tries: impl Iterator<Item = (Option<String>, Fallible<Vec<u8>>)>,
) -> Fallible<Encoded> {
    let mut last = None;
    for (reduced, bytes) in tries {
        if last
            .insert(Encoded {
                bytes: bytes?,
                format,
                reduced,
            })
            .bytes
            .len()
            <= max_bytes
        {
            break;
        }
    }
    Ok(last.ok_or("there is no way to encode it")?)
}

/// A PNG that fits is left as it is.
pub fn from_png(png: Vec<u8>, size: [u32; 2], encoding: Encoding) -> Fallible<Encoded> {
    if encoding.format == CardFormat::Png && png.len() <= encoding.max_bytes {
        return Ok(Encoded {
            bytes: png,
            format: Format::Png,
            reduced: None,
        });
    }
    let pixels = Pixels::decode(&png, size)?;
    // Slower compression saves about a tenth, and is not worth trying for more.
    if encoding.format == CardFormat::Png && png.len() / 8 * 7 > encoding.max_bytes {
        return fewer_colours(&pixels, None, encoding.max_bytes);
    }
    still(&pixels, encoding)
}

/// `whole` is the picture with all of its colours, to try first.
fn fewer_colours(
    pixels: &Pixels,
    whole: Option<Fallible<Vec<u8>>>,
    max_bytes: usize,
) -> Fallible<Encoded> {
    let palettes = [(256, true)]
        .into_iter()
        .chain(FEWER_COLOURS.map(|colours| (colours, false)));
    let tries = palettes.map(|palette| {
        (
            Some(format!("{} colours", palette.0)),
            pixels.png(Some(palette)),
        )
    });
    first_within(
        max_bytes,
        Format::Png,
        whole.map(|bytes| (None, bytes)).into_iter().chain(tries),
    )
}

pub fn still(
    pixels: &Pixels,
    Encoding {
        format,
        quality,
        max_bytes,
    }: Encoding,
) -> Fallible<Encoded> {
    if format == CardFormat::Png {
        return fewer_colours(pixels, Some(pixels.png(None)), max_bytes);
    }
    let format = if format == CardFormat::Jpeg {
        Format::Jpeg
    } else {
        Format::WebP
    };
    let attempt = |lower: u8| {
        (
            (lower < quality).then(|| format!("quality {lower}")),
            pixels.lossy(format, lower),
        )
    };
    first_within(
        max_bytes,
        format,
        (LEAST_QUALITY.min(quality)..=quality)
            .rev()
            .step_by(5)
            .map(attempt),
    )
}

pub fn animation(frames: &[Pixels], fps: u32, max_bytes: usize) -> Fallible<Encoded> {
    let attempt = |colours: usize| {
        (
            (colours < 256).then(|| format!("{colours} colours")),
            animation::gif(frames, fps, colours),
        )
    };
    first_within(
        max_bytes,
        Format::Gif,
        FEWER_COLOURS.into_iter().map(attempt),
    )
}
