//! Sets a face's variation axes for a style, and decides whether to synthesise bold or italic.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use harfrust::Tag;
use skrifa::instance::{LocationRef, Size};
use skrifa::raw::TableProvider;
use skrifa::{FontRef, MetadataProvider};

use super::face::{AxisRange, Face};
use super::family::FaceDescriptor;
use super::shape::PlanCache;
use super::{Feature, FontSpec};
use crate::memo::Key;

/// The values that `font-weight` may have.
const ANY_WEIGHT: AxisRange = AxisRange::new(1.0, 1000.0);
const MIN_BOLD_WEIGHT: f32 = 600.0;
/// CSS's default oblique angle of 14 degrees. The `slnt` axis counts anticlockwise.
const OBLIQUE_SLANT: f32 = -14.0;

/// What brings a face as close to a [`FontSpec`] as it goes.
#[derive(Hash)]
pub struct InstanceSettings {
    /// Where an axis comes twice, the later value wins.
    axes: Vec<Feature>,
    embolden: bool,
    skew: bool,
}

impl InstanceSettings {
    pub fn new(face: &Face, descriptor: &FaceDescriptor, spec: &FontSpec) -> Self {
        let allowed_weights = if descriptor.is_weight_declared {
            descriptor.weight
        } else {
            ANY_WEIGHT
        };
        let weight = allowed_weights.clamp(spec.weight.0);
        let needs_slant = spec.italic && !descriptor.italic;

        let mut axes = vec![
            Feature::new(b"wght", weight),
            Feature::new(b"wdth", spec.stretch.0),
        ];
        if !spec.fixed_optical_size {
            axes.push(Feature::new(b"opsz", spec.size.0));
        }
        if needs_slant {
            axes.push(Feature::new(b"slnt", OBLIQUE_SLANT));
        }
        if spec.italic {
            axes.push(Feature::on(b"ital"));
        }
        axes.extend_from_slice(&spec.variations);
        // Without the axes that it lacks, a face has one instance for all the styles that differ
        // only on those, and they share its caches.
        axes.retain(|axis| face.axis(&axis.tag).is_some());

        let actual_weight = match face.axis(b"wght") {
            Some(axis) => axis.max.min(weight),
            // A face that is bold by its own account or by its rule's is not thickened further.
            None => {
                let own_weight = face.tables().attributes().weight.value();
                descriptor.weight.max.max(own_weight)
            }
        };
        let lacks_bold = spec.weight.0 >= MIN_BOLD_WEIGHT && actual_weight < MIN_BOLD_WEIGHT;
        let has_slant_axis = axes
            .iter()
            .any(|axis| matches!(&axis.tag, b"slnt" | b"ital"));
        let lacks_italic = needs_slant && !has_slant_axis;
        Self {
            axes,
            embolden: lacks_bold && !spec.no_synthesis,
            skew: lacks_italic && !spec.no_synthesis,
        }
    }
}

/// A face at one point on its variation axes. Its measurements are in font units.
pub struct Instance {
    key: Key,
    pub face: Arc<Face>,
    /// Whether outlines are to be thickened, to stand in for a bold face.
    pub embolden: bool,
    pub has_small_caps: bool,
    /// Whether outlines are to be skewed, to stand in for an italic face.
    pub(super) skew: bool,
    pub(super) metrics: skrifa::metrics::Metrics,
    /// The advance of the digit zero.
    pub(super) zero_width: Option<f32>,
    pub(super) space_width: Option<f32>,
    pub(super) shaper: harfrust::Font,
    pub(super) plans: PlanCache,
}

impl Instance {
    /// `key` must stand for both `face` and `settings`.
    pub(super) fn new(key: Key, face: Arc<Face>, settings: InstanceSettings) -> Self {
        let axes = settings
            .axes
            .iter()
            .map(|axis| (Tag::new(&axis.tag), axis.value.0));
        let shaper = face.shaper.instance_builder().variations(axes).build();
        let location = LocationRef::new(shaper.normalized_coords());
        let tables = face.tables();
        Self {
            key,
            embolden: settings.embolden,
            has_small_caps: has_small_caps(&tables),
            skew: settings.skew,
            metrics: tables.metrics(Size::unscaled(), location),
            zero_width: advance(&tables, location, '0'),
            space_width: advance(&tables, location, ' '),
            plans: PlanCache::default(),
            shaper,
            face,
        }
    }

    /// The factor from font units to pixels, at a font size of `size`.
    pub fn pixels_per_unit(&self, size: f32) -> f32 {
        size / f32::from(self.metrics.units_per_em.max(1))
    }
}

impl Hash for Instance {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.key);
    }
}

fn advance(tables: &FontRef, location: LocationRef, character: char) -> Option<f32> {
    let glyph = tables.charmap().map(character)?;
    tables
        .glyph_metrics(Size::unscaled(), location)
        .advance_width(glyph)
}

fn has_small_caps(tables: &FontRef) -> bool {
    let Ok(features) = tables.gsub().and_then(|gsub| gsub.feature_list()) else {
        return false;
    };
    let records = features.feature_records();
    records.iter().any(|record| record.feature_tag() == "smcp")
}
