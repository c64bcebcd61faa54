//! What a photograph says about how to show it: which way up it is, and what its colours mean.

use moxcms::{ColorProfile, DataColorSpace, Layout, TransformOptions};

#[derive(Default)]
pub struct Metadata {
    /// EXIF's number for it, less one.
    turn: u32,
    profile: Option<Vec<u8>>,
}

impl Metadata {
    pub fn new(exif: Option<&[u8]>, profile: Option<Vec<u8>>) -> Self {
        let orientation = exif.and_then(|bytes| {
            let mut reader = exif::Reader::new();
            let read = reader
                .continue_on_error(true)
                .read_raw(bytes.strip_prefix(b"Exif\0\0").unwrap_or(bytes).to_vec());
            let fields = read
                .or_else(|fault| fault.distill_partial_result(drop))
                .ok()?;
            fields
                .get_field(exif::Tag::Orientation, exif::In::PRIMARY)?
                .value
                .get_uint(0)
        });
        Self {
            turn: orientation
                .filter(|number| (1..=8).contains(number))
                .map_or(0, |number| number - 1),
            profile,
        }
    }

    /// The width and height as shown, from those as stored; or the other way round.
    pub fn turned(&self, [width, height]: [u32; 2]) -> [u32; 2] {
        if self.turn < 4 {
            [width, height]
        } else {
            [height, width]
        }
    }

    /// Turns RGBA pixels of the size `stored` the right way up.
    pub fn upright(&self, pixels: &mut Vec<u8>, stored: [u32; 2]) {
        if self.turn == 0 {
            return;
        }
        let ([width, height], [across, down]) = (
            stored.map(|it| it as usize),
            self.turned(stored).map(|it| it as usize),
        );
        let source = |x: usize, y: usize| {
            let (x, y) = if self.turn < 4 { (x, y) } else { (y, x) };
            let x = if matches!(self.turn, 1 | 2 | 6 | 7) {
                width - 1 - x
            } else {
                x
            };
            let y = if matches!(self.turn, 2 | 3 | 5 | 6) {
                height - 1 - y
            } else {
                y
            };
            pixels.as_chunks::<4>().0[y * width + x]
        };
        let turned: Vec<[u8; 4]> = (0..down)
            .flat_map(|y| (0..across).map(move |x| (x, y)))
            .map(|(x, y)| source(x, y))
            .collect();
        *pixels = turned.into_flattened();
    }

    fn profile(&self, space: DataColorSpace) -> Option<ColorProfile> {
        ColorProfile::new_from_slice(self.profile.as_ref()?)
            .ok()
            .filter(|profile| profile.color_space == space)
    }

    /// Converts straight RGBA. As in a browser, a profile that cannot be used is ignored.
    pub fn convert_to_srgb(&self, pixels: &mut [u8]) {
        let is_named_srgb = self
            .profile
            .as_ref()
            .is_some_and(|bytes| bytes.windows(17).any(|it| it == b"sRGB IEC61966-2.1"));
        let profile = self.profile(DataColorSpace::Rgb).filter(|_| !is_named_srgb);
        let transform = profile.and_then(|it| {
            it.create_transform_8bit(
                Layout::Rgba,
                &ColorProfile::new_srgb(),
                Layout::Rgba,
                TransformOptions::default(),
            )
            .ok()
        });
        let Some(transform) = transform else { return };
        for run in pixels.chunks_mut(1 << 16) {
            let original = run.to_vec();
            if transform.transform(&original, run).is_err() {
                return;
            }
        }
    }

    /// RGB for amounts of cyan, magenta, yellow and black ink.
    pub fn print(&self, inks: &[u8]) -> Vec<u8> {
        let by_profile = self.profile(DataColorSpace::Cmyk).and_then(|profile| {
            let transform = profile.create_transform_8bit(
                Layout::Rgba,
                &ColorProfile::new_srgb(),
                Layout::Rgb,
                TransformOptions::default(),
            );
            let mut rgb = vec![0; inks.len() / 4 * 3];
            transform
                .and_then(|it| it.transform(inks, &mut rgb))
                .ok()
                .map(|()| rgb)
        });
        let plain = |ink: &[u8; 4]| {
            [0, 1, 2].map(|at| (u32::from(255 - ink[at]) * u32::from(255 - ink[3]) / 255) as u8)
        };
        by_profile.unwrap_or_else(|| inks.as_chunks::<4>().0.iter().flat_map(plain).collect())
    }
}
