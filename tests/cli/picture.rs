//! A decoded card, and questions to ask of its pixels.

use std::fs::File;
use std::io::Cursor;
use std::path::Path;

pub type Rgb = [u8; 3];

pub const BLACK: Rgb = [0, 0, 0];
pub const WHITE: Rgb = [255, 255, 255];
pub const RED: Rgb = [255, 0, 0];
pub const LIME: Rgb = [0, 255, 0];
pub const BLUE: Rgb = [0, 0, 255];

/// How far a lossy format may move a channel of a flat colour.
const LOSSY_TOLERANCE: u8 = 8;

#[derive(PartialEq)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<Rgb>,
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
        match bytes {
            [0xff, 0xd8, ..] => Self::decode_jpeg(bytes),
            [b'R', b'I', b'F', b'F', ..] => Self::decode_webp(bytes),
            _ => Self::decode_png(bytes),
        }
    }

    fn decode_jpeg(bytes: &[u8]) -> Self {
        let mut decoder = zune_jpeg::JpegDecoder::new(Cursor::new(bytes));
        let samples = decoder.decode().unwrap();
        let info = decoder.info().unwrap();
        Self::from_samples(info.width.into(), info.height.into(), &samples)
    }

    fn decode_webp(bytes: &[u8]) -> Self {
        let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes)).unwrap();
        let mut samples = vec![0; decoder.output_buffer_size().unwrap()];
        decoder.read_image(&mut samples).unwrap();
        let (width, height) = decoder.dimensions();
        Self::from_samples(width, height, &samples)
    }

    fn decode_png(bytes: &[u8]) -> Self {
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::EXPAND);
        let mut reader = decoder.read_info().unwrap();
        let mut samples = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut samples).unwrap();
        assert_eq!(frame.color_type, png::ColorType::Rgb);
        Self::from_samples(frame.width, frame.height, &samples)
    }

    fn from_samples(width: u32, height: u32, samples: &[u8]) -> Self {
        let (pixels, _) = samples.as_chunks();
        Self {
            width: width as usize,
            height: height as usize,
            pixels: pixels.to_vec(),
        }
    }

    pub fn at(&self, x: usize, y: usize) -> Rgb {
        self.pixels[y * self.width + x]
    }

    /// Allows for what lossy formats do to a flat colour.
    #[track_caller]
    pub fn assert_near(&self, x: usize, y: usize, color: Rgb) {
        let found = self.at(x, y);
        assert!(
            is_near(found, color, LOSSY_TOLERANCE),
            "{found:?} at {x}, {y} is not {color:?}"
        );
    }

    pub fn count(&self, color: Rgb) -> usize {
        self.pixels.iter().filter(|&&pixel| pixel == color).count()
    }

    /// Where the pixels of this colour are. There must be some.
    #[track_caller]
    pub fn bounds(&self, color: Rgb) -> Bounds {
        let mut bounds = Bounds {
            left: self.width,
            top: self.height,
            right: 0,
            bottom: 0,
        };
        for (index, &pixel) in self.pixels.iter().enumerate() {
            if pixel == color {
                let x = index % self.width;
                let y = index / self.width;
                bounds.left = bounds.left.min(x);
                bounds.top = bounds.top.min(y);
                bounds.right = bounds.right.max(x + 1);
                bounds.bottom = bounds.bottom.max(y + 1);
            }
        }
        assert!(bounds.left < bounds.right, "no pixel is {color:?}");
        bounds
    }

    /// White where a channel differs by more than `tolerance`, and black elsewhere.
    pub fn differences(&self, other: &Self, tolerance: u8) -> Self {
        assert_eq!((self.width, self.height), (other.width, other.height));
        let mut pixels = vec![BLACK; self.pixels.len()];
        for (index, pixel) in pixels.iter_mut().enumerate() {
            if !is_near(self.pixels[index], other.pixels[index], tolerance) {
                *pixel = WHITE;
            }
        }
        Self { pixels, ..*self }
    }

    /// Writes a PNG.
    pub fn save(&self, path: &Path) {
        let file = File::create(path).unwrap();
        let mut encoder = png::Encoder::new(file, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header().unwrap();
        writer.write_image_data(self.pixels.as_flattened()).unwrap();
    }
}

fn is_near(a: Rgb, b: Rgb, tolerance: u8) -> bool {
    // Tests are not optimised, and an iterator here is slow over a whole card.
    a[0].abs_diff(b[0]) <= tolerance
        && a[1].abs_diff(b[1]) <= tolerance
        && a[2].abs_diff(b[2]) <= tolerance
}
