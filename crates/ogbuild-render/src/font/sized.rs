//! A font at one size, with the metrics that layout needs.

use std::sync::Arc;

use super::Instance;

// In em, for a font that does not state its own.
const DEFAULT_X_HEIGHT: f32 = 0.5;
const DEFAULT_CAP_HEIGHT: f32 = 0.7;
const DEFAULT_ZERO_WIDTH: f32 = 0.5;
const DEFAULT_SPACE_WIDTH: f32 = 0.25;

/// An instance at a size.
pub struct Font {
    pub instance: Arc<Instance>,
    pub size: f32,
    pub metrics: Metrics,
    /// Its family's name, if it is one of the system's.
    pub installed_as: Option<Arc<str>>,
}

impl Font {
    pub fn new(instance: Arc<Instance>, size: f32) -> Self {
        Self {
            metrics: Metrics::new(&instance, size),
            instance,
            size,
            installed_as: None,
        }
    }

    /// Whether it has every visible character of `cluster`.
    pub fn has(&self, cluster: &str) -> bool {
        self.instance.face.has(cluster)
    }
}

/// A font's measurements, in pixels.
#[derive(Clone, Copy)]
pub struct Metrics {
    pub ascent: f32,
    /// Positive below the baseline.
    pub descent: f32,
    pub line_gap: f32,
    pub x_height: f32,
    pub cap_height: f32,
    /// The advance of the digit zero, which is CSS's `ch`.
    pub zero_width: f32,
    pub space_width: f32,
}

impl Metrics {
    fn new(instance: &Instance, size: f32) -> Self {
        let unscaled = &instance.metrics;
        let scale = instance.pixels_per_unit(size);
        let scaled_or = |units: Option<f32>, default_em: f32| match units {
            Some(units) if units > 0.0 => units * scale,
            _ => size * default_em,
        };
        Self {
            // Chromium rounds each of these three by itself, and line heights depend on that.
            ascent: (unscaled.ascent * scale).round(),
            descent: (-unscaled.descent * scale).round(),
            line_gap: (unscaled.leading * scale).round().max(0.0),
            x_height: scaled_or(unscaled.x_height, DEFAULT_X_HEIGHT),
            cap_height: scaled_or(unscaled.cap_height, DEFAULT_CAP_HEIGHT),
            zero_width: scaled_or(instance.zero_width, DEFAULT_ZERO_WIDTH),
            space_width: scaled_or(instance.space_width, DEFAULT_SPACE_WIDTH),
        }
    }

    /// The height of a line with `line-height: normal`.
    pub fn line_spacing(&self) -> f32 {
        self.ascent + self.descent + self.line_gap
    }
}
