//! A decoded card, and questions to ask of its pixels.

use std::fs::File;
use std::io::Cursor;
use std::path::Path;

#[derive(PartialEq)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pixels: Vec<[u8; 3]>,
}

/// The smallest rectangle around some pixels. `right` and `bottom` are outside it.
#[derive(Debug)]
pub struct Bounds {
    pub left: usize,
    pub top: usize,
    pub right: usize,
    pub bottom: usize,
}

impl Picture {
    /// PNG, JPEG or WebP.
    pub fn decode(bytes: &[u8]) -> Self {
        let (width, height, samples) = match bytes[0] {
            0xff => {
                let mut decoder = zune_jpeg::JpegDecoder::new(Cursor::new(bytes));
                let (samples, info) = (decoder.decode().unwrap(), decoder.info().unwrap());
                (info.width.into(), info.height.into(), samples)
            }
            b'R' => {
                let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes)).unwrap();
                let mut samples = vec![0; decoder.output_buffer_size().unwrap()];
                decoder.read_image(&mut samples).unwrap();
                (
                    decoder.dimensions().0 as usize,
                    decoder.dimensions().1 as usize,
                    samples,
                )
            }
            _ => return Self::decode_png(bytes),
        };
        Self {
            width,
            height,
            pixels: samples.as_chunks().0.to_vec(),
        }
    }

    /// Allows for what lossy formats do to a flat colour.
    #[track_caller]
    pub fn assert_near(&self, x: usize, y: usize, color: [u8; 3]) {
        let found = self.at(x, y);
        assert!(
            (0..3).all(|c| found[c].abs_diff(color[c]) <= 8),
            "{found:?} at {x}, {y} is not {color:?}"
        );
    }

    fn decode_png(png: &[u8]) -> Self {
        let mut decoder = png::Decoder::new(Cursor::new(png));
        decoder.set_transformations(png::Transformations::EXPAND);
        let mut reader = decoder.read_info().unwrap();
        let mut samples = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut samples).unwrap();
        assert_eq!(frame.color_type, png::ColorType::Rgb);
        Self {
            width: frame.width as usize,
            height: frame.height as usize,
            pixels: samples.as_chunks().0.to_vec(),
        }
    }

    pub fn at(&self, x: usize, y: usize) -> [u8; 3] {
        self.pixels[y * self.width + x]
    }

    pub fn count(&self, color: [u8; 3]) -> usize {
        self.pixels.iter().filter(|pixel| **pixel == color).count()
    }

    #[track_caller]
    pub fn bounds(&self, color: [u8; 3]) -> Bounds {
        let places = || {
            self.pixels
                .iter()
                .enumerate()
                .filter(|(_, pixel)| **pixel == color)
                .map(|(at, _)| at)
        };
        let (xs, ys) = (
            || places().map(|at| at % self.width),
            || places().map(|at| at / self.width),
        );
        assert!(places().next().is_some(), "no pixel is {color:?}");
        Bounds {
            left: xs().min().unwrap(),
            top: ys().min().unwrap(),
            right: xs().max().unwrap() + 1,
            bottom: ys().max().unwrap() + 1,
        }
    }

    /// White where a channel differs by more than `tolerance`, and black elsewhere.
    pub fn differences(&self, other: &Self, tolerance: u8) -> Self {
        assert_eq!((self.width, self.height), (other.width, other.height));
        let mark = |(a, b): (&[u8; 3], &[u8; 3])| {
            [255 * u8::from((0..3).any(|c| a[c].abs_diff(b[c]) > tolerance)); 3]
        };
        Self {
            pixels: self.pixels.iter().zip(&other.pixels).map(mark).collect(),
            ..*self
        }
    }

    pub fn save(&self, path: &Path) {
        let mut encoder = png::Encoder::new(
            File::create(path).unwrap(),
            self.width as u32,
            self.height as u32,
        );
        encoder.set_color(png::ColorType::Rgb);
        encoder
            .write_header()
            .unwrap()
            .write_image_data(self.pixels.as_flattened())
            .unwrap();
    }
}
