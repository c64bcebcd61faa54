//! Rectangles of pixels that know where on the card they are.

use crate::render::geometry::Area;

/// Red, green, blue and alpha, with the colours multiplied by alpha.
pub type Pixel = [u8; 4];
pub type Pixmap = Plane<Pixel>;
/// How much of each pixel a shape covers.
pub type Mask = Plane<u8>;

#[derive(Clone)]
pub struct Plane<T> {
    pub area: Area,
    pub pixels: Vec<T>,
}

impl<T: Copy + Default> Plane<T> {
    pub fn new(area: Area) -> Self {
        Self::filled(area, T::default())
    }

    pub fn filled(area: Area, value: T) -> Self {
        Self {
            area,
            pixels: vec![value; area.width() * area.height()],
        }
    }

    fn span(&self, y: i32, part: Area) -> std::ops::Range<usize> {
        let start = (y - self.area.top) as usize * self.area.width()
            + (part.left - self.area.left) as usize;
        start..start + part.width()
    }

    /// Row `y` of the card, between the sides of `part`.
    pub fn row(&self, y: i32, part: Area) -> &[T] {
        &self.pixels[self.span(y, part)]
    }

    pub fn row_mut(&mut self, y: i32, part: Area) -> &mut [T] {
        let span = self.span(y, part);
        &mut self.pixels[span]
    }

    /// Calls `each` wherever the two overlap, with `other` moved right by `x` and down by `y`.
    pub fn combine<U: Copy + Default>(
        &mut self,
        other: &Plane<U>,
        [x, y]: [i32; 2],
        each: impl Fn(&mut T, U),
    ) {
        let shared = self.area.intersect(other.area.moved([x, y]));
        for row in shared.rows() {
            let from = other.row(row - y, shared.moved([-x, -y]));
            self.row_mut(row, shared)
                .iter_mut()
                .zip(from)
                .for_each(|(to, from)| each(to, *from));
        }
    }

    /// The same picture, cropped or padded to `area`.
    pub fn reframed(self, area: Area) -> Self {
        if area == self.area {
            return self;
        }
        let mut other = Self::new(area);
        other.combine(&self, [0, 0], |to, from| *to = from);
        other
    }
}

/// `a * b / 255`, rounded.
#[inline(always)]
pub fn multiply(a: u8, b: u8) -> u8 {
    let product = u16::from(a) * u16::from(b) + 128;
    ((product + (product >> 8)) >> 8) as u8
}

/// [`multiply`] for each channel, two at a time in one word, which is a form that vectorises.
#[inline(always)]
pub fn fade(pixel: Pixel, alpha: u8) -> Pixel {
    const ALTERNATE: u32 = 0x00ff_00ff;
    let pair = |channels: u32| {
        let product = (channels & ALTERNATE) * u32::from(alpha) + 0x0080_0080;
        (product + (product >> 8 & ALTERNATE)) >> 8 & ALTERNATE
    };
    let word = u32::from_le_bytes(pixel);
    (pair(word) | pair(word >> 8) << 8).to_le_bytes()
}

#[inline(always)]
pub fn premultiply([red, green, blue, alpha]: [u8; 4]) -> Pixel {
    fade([red, green, blue, 255], alpha)
}

/// Straight colour and alpha, from 0 to 1.
pub fn straighten([red, green, blue, alpha]: Pixel) -> ([f32; 3], f32) {
    (
        [red, green, blue].map(|channel| f32::from(channel) / f32::from(alpha.max(1))),
        f32::from(alpha) / 255.0,
    )
}

/// From premultiplied values between 0 and 1.
pub fn quantize([red, green, blue]: [f32; 3], alpha: f32) -> Pixel {
    let alpha = alpha.clamp(0.0, 1.0);
    [red, green, blue, alpha].map(|channel| (channel.max(0.0).min(alpha) * 255.0 + 0.5) as u8)
}
