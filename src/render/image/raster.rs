//! Decodes and scales JPEG, PNG, WebP and GIF.

use std::cell::RefCell;
use std::error::Error;
use std::io::Cursor;

use fast_image_resize::images::{Image, ImageRef};
use fast_image_resize::{FilterType, PixelType, ResizeAlg, ResizeOptions, Resizer};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::metadata::Metadata;
use super::{ImageError, ImageFormat as Format, ImageInfo};
use crate::render::geometry::{Area, Point, Rect, point};
use crate::render::notice::Notice;
use crate::render::paint::{Pixmap, premultiply};
use crate::render::resource::Resource;

/// Larger images are refused before decoding. Each thread may hold one, at four bytes a pixel.
pub const MAX_MEGAPIXELS: u64 = 100;

const KEPT_BYTES: usize = 16 << 20;

thread_local! {
    /// Room for a decoded image and for scaling it. Fresh memory of that size costs as much as the scaling.
    static SCRATCH: RefCell<(Vec<u8>, Resizer)> = RefCell::default();
}

type Fallible<T> = Result<T, Box<dyn Error>>;

pub struct Raster {
    file: Resource,
    format: Format,
    width: u32,
    height: u32,
    metadata: Metadata,
}

impl Raster {
    /// `None` when the bytes are not a raster image.
    pub fn open(file: &Resource) -> Result<Option<Self>, ImageError> {
        let unsupported = |format| Err(ImageError::Unsupported { format });
        let format = match file.bytes() {
            [0xff, 0xd8, ..] => Format::Jpeg,
            [0x89, b'P', b'N', b'G', ..] => Format::Png,
            [b'G', b'I', b'F', b'8', ..] => Format::Gif,
            bytes => match (bytes.get(..4), bytes.get(4..12), bytes.get(8..12)) {
                (Some(b"RIFF"), _, Some(b"WEBP")) => Format::WebP,
                (_, Some(b"ftypavif" | b"ftypavis"), _) => return unsupported("an AVIF"),
                (_, Some(b"ftypheic" | b"ftypmif1"), _) => return unsupported("a HEIF"),
                (Some(b"II*\0" | b"MM\0*"), ..) => return unsupported("a TIFF"),
                (Some(b"\0\0\x01\0"), ..) => return unsupported("an ICO"),
                _ => return Ok(None),
            },
        };
        let ([width, height], metadata) =
            measure(format, file.bytes()).map_err(|error| damaged(format, &*error))?;
        match u64::from(width) * u64::from(height) {
            0 => Err(ImageError::Empty),
            pixels if pixels > MAX_MEGAPIXELS * 1_000_000 => {
                Err(ImageError::TooLarge { width, height })
            }
            _ => Ok(Some(Self {
                file: file.clone(),
                format,
                width,
                height,
                metadata,
            })),
        }
    }

    pub fn info(&self) -> ImageInfo {
        ImageInfo {
            format: self.format,
            size: [self.size().x as u32, self.size().y as u32],
        }
    }

    pub fn size(&self) -> Point {
        let [width, height] = self.metadata.turned([self.width, self.height]);
        point(width as f32, height as f32)
    }

    pub fn draw(
        &self,
        part: Rect,
        width: u32,
        height: u32,
        pixelated: bool,
    ) -> Result<Pixmap, Notice> {
        let drawn = SCRATCH.with_borrow_mut(|(samples, resizer)| {
            let scaled = self
                .decode(samples)
                .and_then(|()| self.scale(samples, resizer, part, [width, height], pixelated));
            if samples.capacity() > KEPT_BYTES {
                (*samples, *resizer) = Default::default();
            }
            scaled
        });
        drawn.map_err(|error| super::unusable(&self.file, &damaged(self.format, &*error)))
    }

    fn scale(
        &self,
        pixels: &[u8],
        resizer: &mut Resizer,
        part: Rect,
        [width, height]: [u32; 2],
        pixelated: bool,
    ) -> Fallible<Pixmap> {
        let span = |start: f32, length: f32, whole: u32| {
            let (start, whole) = (
                f64::from(start).clamp(0.0, 1.0) * f64::from(whole),
                f64::from(whole),
            );
            (start, (f64::from(length) * whole).min(whole - start))
        };
        let [columns, rows] = self.metadata.turned([self.width, self.height]);
        let ((left, across), (top, down)) = (
            span(part.x, part.width, columns),
            span(part.y, part.height, rows),
        );
        let method = if pixelated {
            ResizeAlg::Nearest
        } else {
            ResizeAlg::Convolution(FilterType::Bilinear)
        };
        let options = ResizeOptions::new()
            .resize_alg(method)
            .use_alpha(false)
            .crop(left, top, across, down);
        let mut scaled = Pixmap::new(Area::sized([width, height]));
        let mut target = Image::from_slice_u8(
            width,
            height,
            scaled.pixels.as_flattened_mut(),
            PixelType::U8x4,
        )?;
        resizer.resize(
            &ImageRef::new(columns, rows, pixels, PixelType::U8x4)?,
            &mut target,
            &options,
        )?;
        Ok(scaled)
    }

    /// Upright, premultiplied sRGB. An animation gives its first frame.
    fn decode(&self, pixels: &mut Vec<u8>) -> Fallible<()> {
        self.unpack(pixels)?;
        self.metadata.convert_to_srgb(pixels);
        if !matches!(self.format, Format::Jpeg) {
            pixels
                .as_chunks_mut()
                .0
                .iter_mut()
                .for_each(|pixel| *pixel = premultiply(*pixel));
        }
        self.metadata.upright(pixels, [self.width, self.height]);
        Ok(())
    }

    /// Straight RGBA, as it is stored.
    fn unpack(&self, pixels: &mut Vec<u8>) -> Fallible<()> {
        let bytes = self.file.bytes();
        let samples = match self.format {
            Format::Jpeg if is_cut_short(bytes) => return Err("its end is missing".into()),
            Format::Jpeg => {
                let mut decoder = jpeg(bytes);
                decoder.decode_headers()?;
                if let Some(space @ (ColorSpace::CMYK | ColorSpace::YCCK)) =
                    decoder.input_colorspace()
                    && decoder.info().is_some_and(|info| info.components == 4)
                {
                    let options = decoder.options().jpeg_set_out_colorspace(space);
                    let mut stored =
                        JpegDecoder::new_with_options(Cursor::new(bytes), options).decode()?;
                    inks(&mut stored, space);
                    self.metadata.print(&stored)
                } else if decoder.output_colorspace() == Some(ColorSpace::RGBA) {
                    pixels.resize(self.width as usize * self.height as usize * 4, 0);
                    return Ok(decoder.decode_into(pixels)?);
                } else {
                    decoder.decode()?
                }
            }
            Format::Png => {
                let mut reader = png(bytes)?;
                let mut samples = vec![0; reader.output_buffer_size().ok_or("it is too large")?];
                reader.next_frame(&mut samples)?;
                samples
            }
            Format::WebP => {
                let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes))?;
                let mut samples = vec![0; decoder.output_buffer_size().ok_or("it is too large")?];
                decoder.read_image(&mut samples)?;
                samples
            }
            Format::Gif => self.first_gif_frame()?,
        };
        let straight = |pixel: &[u8]| match *pixel {
            [gray] => [gray, gray, gray, 255],
            [gray, alpha] => [gray, gray, gray, alpha],
            [red, green, blue] => [red, green, blue, 255],
            _ => [pixel[0], pixel[1], pixel[2], pixel[3]],
        };
        let channels = Some(samples.len() / (self.width as usize * self.height as usize))
            .filter(|count| (1..=4).contains(count));
        pixels.clear();
        pixels.extend(
            samples
                .chunks_exact(channels.ok_or("it has too few pixels")?)
                .flat_map(straight),
        );
        Ok(())
    }

    fn first_gif_frame(&self) -> Fallible<Vec<u8>> {
        let mut decoder = gif(self.file.bytes())?;
        let frame = decoder.read_next_frame()?.ok_or("it has no frame")?;
        let mut screen = vec![0; self.width as usize * self.height as usize * 4];
        let rows = screen
            .chunks_exact_mut(self.width as usize * 4)
            .skip(frame.top.into());
        for (row, source) in rows.zip(
            frame
                .buffer
                .chunks_exact(usize::from(frame.width).max(1) * 4),
        ) {
            row.iter_mut()
                .skip(usize::from(frame.left) * 4)
                .zip(source)
                .for_each(|(to, from)| *to = *from);
        }
        Ok(screen)
    }
}

fn damaged(format: Format, error: &dyn Error) -> ImageError {
    ImageError::Damaged {
        format,
        reason: error.to_string().trim().trim_matches('"').into(),
    }
}

/// The size as stored, from the headers alone.
fn measure(format: Format, bytes: &[u8]) -> Fallible<([u32; 2], Metadata)> {
    Ok(match format {
        Format::Jpeg => {
            let mut decoder = jpeg(bytes);
            decoder.decode_headers()?;
            let size = decoder
                .info()
                .map(|info| [info.width.into(), info.height.into()])
                .ok_or("it has no header")?;
            (
                size,
                Metadata::new(decoder.exif().map(Vec::as_slice), decoder.icc_profile()),
            )
        }
        Format::Png => {
            let (width, height) = png::Decoder::new(Cursor::new(bytes))
                .read_header_info()?
                .size();
            let read = |info: &png::Info| {
                Metadata::new(
                    info.exif_metadata.as_deref(),
                    info.icc_profile.as_deref().map(<[u8]>::to_vec),
                )
            };
            (
                [width, height],
                png(bytes)
                    .map(|reader| read(reader.info()))
                    .unwrap_or_default(),
            )
        }
        Format::WebP => {
            let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes))?;
            decoder.set_memory_limit(KEPT_BYTES);
            let exif = decoder.exif_metadata().ok().flatten();
            (
                decoder.dimensions().into(),
                Metadata::new(exif.as_deref(), decoder.icc_profile().ok().flatten()),
            )
        }
        Format::Gif => (
            gif(bytes).map(|decoder| [decoder.width().into(), decoder.height().into()])?,
            Metadata::default(),
        ),
    })
}

/// The decoder would fill what is missing with grey. A thumbnail's own end mark comes before the picture's headers.
fn is_cut_short(jpeg: &[u8]) -> bool {
    let mut at = 2;
    while let Some(&[0xff, kind, high, low]) = jpeg.get(at..at + 4)
        && !matches!(kind, 0xda | 0xff)
    {
        at += 2 + usize::from(u16::from_be_bytes([high, low]));
    }
    !jpeg
        .get(at..)
        .unwrap_or_default()
        .windows(2)
        .rev()
        .any(|pair| pair == [0xff, 0xd9])
}

/// Adobe's programs store inks inverted, and may store the first three as YCbCr.
fn inks(stored: &mut [u8], space: ColorSpace) {
    for pixel in stored.as_chunks_mut::<4>().0 {
        let [luma, blue, red] = [
            f32::from(pixel[0]),
            f32::from(pixel[1]) - 128.0,
            f32::from(pixel[2]) - 128.0,
        ];
        let [c, m, y] = [
            luma + 1.402 * red,
            luma - 0.344 * blue - 0.714 * red,
            luma + 1.772 * blue,
        ]
        .map(|it| it.round() as u8);
        *pixel = if space == ColorSpace::YCCK {
            [c, m, y, 255 - pixel[3]]
        } else {
            pixel.map(|value| 255 - value)
        };
    }
}

fn jpeg(bytes: &[u8]) -> JpegDecoder<Cursor<&[u8]>> {
    let options = DecoderOptions::new_fast()
        .set_max_width(1 << 16)
        .set_max_height(1 << 16);
    JpegDecoder::new_with_options(
        Cursor::new(bytes),
        options.jpeg_set_out_colorspace(ColorSpace::RGBA),
    )
}

fn png(bytes: &[u8]) -> Fallible<png::Reader<Cursor<&[u8]>>> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    Ok(decoder.read_info()?)
}

fn gif(bytes: &[u8]) -> Fallible<gif::Decoder<&[u8]>> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    Ok(options.read_info(bytes)?)
}
