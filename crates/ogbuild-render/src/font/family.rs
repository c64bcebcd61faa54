//! Families of faces that are described but not yet opened, and CSS's rules for choosing one.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use super::face::AxisRange;
use super::{FontSpec, NORMAL_STRETCH, NORMAL_WEIGHT};
use crate::memo::Key;
use crate::resource::Resource;
use crate::style::sheets::face_rules;

/// The `font-stretch` of each of OpenType's width classes, which count from 1.
const WIDTH_CLASSES: [f32; 9] = [50.0, 62.5, 75.0, 87.5, 100.0, 112.5, 125.0, 150.0, 200.0];
const MEDIUM_WEIGHT: f32 = 500.0;
/// CSS looks in one direction from the wanted weight or width before it looks in the other. This is
/// more than any gap between two values, so adding it puts a face after all that are looked at
/// sooner.
const TURN_PENALTY: f32 = 1000.0;

/// An `@font-face` rule.
pub struct FaceRule {
    /// A hash of the rule's declarations.
    pub key: Key,
    pub family: String,
    /// The range in `font-weight`. With `None`, it is left to the font.
    pub weight: Option<AxisRange>,
    /// The range in `font-stretch`.
    pub stretch: Option<AxisRange>,
    pub italic: bool,
    /// `unicode-range`. With no ranges, the face may be used for any character.
    pub unicode_ranges: Vec<RangeInclusive<u32>>,
    /// The files in `src`, in order of preference. There is at least one.
    pub urls: Vec<String>,
}

/// Where a font file is.
#[derive(Clone, Hash)]
pub enum Location {
    Memory(Resource),
    /// In the [`super::FontStore`].
    Stored(PathBuf),
    /// An index into the table of built-in faces.
    BuiltIn(usize),
}

/// What is known of a face without opening it.
#[derive(Clone)]
pub struct FaceDescriptor {
    pub(crate) location: Location,
    /// Which face it is, if the file is a collection.
    pub(crate) index: u32,
    pub(crate) weight: AxisRange,
    /// Whether an `@font-face` rule states `weight`, which a variable font must then stay within.
    pub(crate) is_weight_declared: bool,
    pub(crate) stretch: AxisRange,
    pub(crate) italic: bool,
    pub(crate) unicode_ranges: Vec<RangeInclusive<u32>>,
    /// Its family's name, if it is one of the system's.
    pub(crate) installed_as: Option<Arc<str>>,
}

/// How far a face is from a [`FontSpec`]. Lower is better, and earlier fields count for more
/// (CSS Fonts 4, "Matching font styles").
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    stretch: u32,
    has_other_slant: bool,
    weight: u32,
}

impl FaceDescriptor {
    /// The faces that a stylesheet's `@font-face` rules declare, as files in a store's `folder`.
    pub fn declared_in(css: &[u8], folder: &Path) -> impl Iterator<Item = Self> {
        face_rules(css).into_iter().map(|rule| {
            let location = Location::Stored(folder.join(&rule.urls[0]));
            Self::from_rule(rule, location)
        })
    }

    /// An installed face, once under each of its family names.
    pub fn installed(info: &fontdb::FaceInfo, path: &Path) -> impl Iterator<Item = (String, Self)> {
        Self::from_fontdb(info, Location::Stored(path.into())).map(|(name, mut face)| {
            face.installed_as = info.families.first().map(|(name, _)| name.as_str().into());
            (name, face)
        })
    }

    /// An upright face of normal weight and width, for any character.
    pub(crate) fn regular(location: Location) -> Self {
        Self {
            location,
            index: 0,
            weight: AxisRange::single(NORMAL_WEIGHT),
            is_weight_declared: false,
            stretch: AxisRange::single(NORMAL_STRETCH),
            italic: false,
            unicode_ranges: Vec::new(),
            installed_as: None,
        }
    }

    pub(crate) fn from_rule(rule: FaceRule, location: Location) -> Self {
        let regular = Self::regular(location);
        Self {
            weight: rule.weight.unwrap_or(regular.weight),
            is_weight_declared: rule.weight.is_some(),
            stretch: rule.stretch.unwrap_or(regular.stretch),
            italic: rule.italic,
            unicode_ranges: rule.unicode_ranges,
            ..regular
        }
    }

    /// Describes a face that fontdb found, once under each of its family names.
    pub(crate) fn from_fontdb(
        info: &fontdb::FaceInfo,
        location: Location,
    ) -> impl Iterator<Item = (String, Self)> {
        let width_class = usize::from(info.stretch.to_number());
        let descriptor = Self {
            index: info.index,
            weight: AxisRange::single(f32::from(info.weight.0)),
            stretch: AxisRange::single(WIDTH_CLASSES[width_class - 1]),
            italic: info.style != fontdb::Style::Normal,
            ..Self::regular(location)
        };
        info.families
            .iter()
            .map(move |(name, _language)| (name.to_lowercase(), descriptor.clone()))
    }

    /// Whether its `unicode-range` includes `character`.
    pub(crate) fn range_includes(&self, character: char) -> bool {
        let code = u32::from(character);
        let ranges = &self.unicode_ranges;
        ranges.is_empty() || ranges.iter().any(|range| range.contains(&code))
    }

    fn distance(&self, spec: &FontSpec) -> Distance {
        Distance {
            stretch: self.stretch_distance(spec.stretch.0),
            has_other_slant: self.italic != spec.italic,
            weight: self.weight_distance(spec.weight.0),
        }
    }

    fn stretch_distance(&self, wanted: f32) -> u32 {
        let gap = self.stretch.clamp(wanted) - wanted;
        let is_wider = gap > 0.0;
        let wider_comes_first = wanted > NORMAL_STRETCH;
        let penalty = if gap == 0.0 || is_wider == wider_comes_first {
            0.0
        } else {
            TURN_PENALTY
        };
        (gap.abs() + penalty) as u32
    }

    fn weight_distance(&self, wanted: f32) -> u32 {
        let gap = self.weight.clamp(wanted) - wanted;
        let is_heavier = gap > 0.0;
        let is_lighter = gap < 0.0;
        let turns = match wanted {
            // Lighter faces, then heavier ones.
            ..NORMAL_WEIGHT if is_heavier => 1.0,
            // Heavier faces up to medium, then lighter ones, then the rest of the heavier ones.
            NORMAL_WEIGHT..=MEDIUM_WEIGHT if is_heavier && self.weight.min > MEDIUM_WEIGHT => 2.0,
            // Above medium, too, heavier faces come before lighter ones.
            NORMAL_WEIGHT.. if is_lighter => 1.0,
            _ => 0.0,
        };
        (gap.abs() + TURN_PENALTY * turns) as u32
    }
}

type Faces = Vec<Arc<FaceDescriptor>>;

/// The faces that share a name.
pub struct Family {
    /// In lower case.
    pub name: String,
    faces: LazyLock<Faces, Box<dyn FnOnce() -> Faces + Send>>,
}

impl Family {
    /// `list_faces` runs when the family is first used.
    pub fn new(
        name: String,
        list_faces: impl FnOnce() -> Vec<FaceDescriptor> + Send + 'static,
    ) -> Self {
        Self {
            name,
            faces: LazyLock::new(Box::new(|| {
                list_faces().into_iter().map(Arc::new).collect()
            })),
        }
    }

    /// Gathers faces, each with its family's name, into families that are sorted by name.
    pub fn group(faces: impl IntoIterator<Item = (String, FaceDescriptor)>) -> Vec<Self> {
        let mut by_name: BTreeMap<String, Vec<FaceDescriptor>> = BTreeMap::new();
        for (name, face) in faces {
            by_name.entry(name).or_default().push(face);
        }
        by_name
            .into_iter()
            .map(|(name, faces)| Self::new(name, || faces))
            .collect()
    }

    pub(crate) fn named<'a>(families: &'a [Self], name: &str) -> Option<&'a Self> {
        families.iter().find(|family| family.name == name)
    }

    /// The package that a lower-case name in `font-family` stands for.
    pub fn among_packages<'a>(packages: &'a [Self], name: &str) -> Option<&'a Self> {
        // Fontsource tells its users to write "Inter Variable" for the variable package of Inter.
        let name = name.trim_end_matches(" variable").replace('-', " ");
        Self::named(packages, &name)
    }

    /// The faces that are closest to `spec`, the last declared first. There are several when a
    /// font is split into subsets by `unicode-range`.
    pub(crate) fn best_matches(&self, spec: &FontSpec) -> Faces {
        let closest = self.faces.iter().map(|face| face.distance(spec)).min();
        self.faces
            .iter()
            .rev()
            .filter(|face| Some(face.distance(spec)) == closest)
            .cloned()
            .collect()
    }
}
