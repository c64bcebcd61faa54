//! Turns a glyph into a path that can be painted.

use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{GlyphId, MetadataProvider};
use zeno::{Command, PathBuilder};

use super::Instance;

/// How far a synthetic italic leans for each unit of height: about 14 degrees.
const SYNTHETIC_SKEW: f32 = 0.25;

impl Instance {
    /// A glyph's outline at `size` pixels, with its origin on the baseline and y pointing down.
    pub fn outline(&self, glyph: u32, size: f32) -> Vec<Command> {
        let Some(outline) = self.face.tables().outline_glyphs().get(GlyphId::new(glyph)) else {
            return Vec::new();
        };
        let mut pen = Pen {
            path: Vec::new(),
            scale: self.pixels_per_unit(size),
            skew: if self.skew { SYNTHETIC_SKEW } else { 0.0 },
        };
        let location = LocationRef::new(self.shaper.normalized_coords());
        // A damaged glyph is drawn as far as it goes.
        let _ = outline.draw(DrawSettings::unhinted(Size::unscaled(), location), &mut pen);
        pen.path
    }
}

/// Records an outline that is drawn in font units as a path in pixels.
struct Pen {
    path: Vec<Command>,
    scale: f32,
    skew: f32,
}

impl Pen {
    fn to_pixels(&self, x: f32, y: f32) -> zeno::Point {
        zeno::Point::new((x + y * self.skew) * self.scale, -y * self.scale)
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let to = self.to_pixels(x, y);
        self.path.move_to(to);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let to = self.to_pixels(x, y);
        self.path.line_to(to);
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        let control = self.to_pixels(cx, cy);
        let to = self.to_pixels(x, y);
        self.path.quad_to(control, to);
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        let first_control = self.to_pixels(cx0, cy0);
        let second_control = self.to_pixels(cx1, cy1);
        let to = self.to_pixels(x, y);
        self.path.curve_to(first_control, second_control, to);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
