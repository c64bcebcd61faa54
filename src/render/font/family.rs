//! Families of faces that are described but not yet opened, and CSS's rules for choosing among them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use super::FontSpec;
use crate::render::memo::Key;
use crate::render::resource::Resource;

/// An `@font-face` rule. A range of `None` is left to the font.
pub struct FaceRule {
    pub key: Key,
    pub family: String,
    pub weight: Option<[f32; 2]>,
    pub stretch: Option<[f32; 2]>,
    pub italic: bool,
    pub ranges: Vec<RangeInclusive<u32>>,
    pub urls: Vec<String>,
}

#[derive(Clone, Hash)]
pub enum Location {
    Memory(Resource),
    Disk(PathBuf),
    /// A place in the table of built-in faces.
    BuiltIn(usize),
}

impl From<Resource> for Location {
    fn from(file: Resource) -> Self {
        Self::Memory(file)
    }
}

#[derive(Clone)]
pub struct Entry {
    pub location: Location,
    /// Which face of a collection.
    pub index: u32,
    pub weight: [f32; 2],
    /// Whether a variable font is held to `weight`.
    pub weight_is_binding: bool,
    pub stretch: [f32; 2],
    pub italic: bool,
    pub ranges: Vec<RangeInclusive<u32>>,
}

impl Entry {
    pub fn new(location: Location, weight: [f32; 2], italic: bool) -> Self {
        Self {
            location,
            index: 0,
            weight,
            weight_is_binding: false,
            stretch: [100.0; 2],
            italic,
            ranges: Vec::new(),
        }
    }

    pub fn declared(rule: FaceRule, location: Location) -> Self {
        Self {
            weight_is_binding: rule.weight.is_some(),
            stretch: rule.stretch.unwrap_or([100.0; 2]),
            ranges: rule.ranges,
            ..Self::new(location, rule.weight.unwrap_or([400.0; 2]), rule.italic)
        }
    }

    /// One entry for each name that fontdb knows a face by.
    pub fn found(
        info: &fontdb::FaceInfo,
        location: Location,
    ) -> impl Iterator<Item = (String, Self)> {
        const WIDTHS: [f32; 9] = [50.0, 62.5, 75.0, 87.5, 100.0, 112.5, 125.0, 150.0, 200.0];
        let entry = Self {
            index: info.index,
            stretch: [WIDTHS[usize::from(info.stretch.to_number()) - 1]; 2],
            ..Self::new(
                location,
                [f32::from(info.weight.0); 2],
                info.style != fontdb::Style::Normal,
            )
        };
        info.families
            .iter()
            .map(move |(name, _)| (name.to_lowercase(), entry.clone()))
    }

    /// Whether its `unicode-range` includes `character`.
    pub fn admits(&self, character: char) -> bool {
        self.ranges.is_empty()
            || self
                .ranges
                .iter()
                .any(|range| range.contains(&character.into()))
    }

    /// Lower is better: width, then slant, then weight (CSS Fonts 4, "Matching font styles").
    fn distance(&self, spec: &FontSpec) -> (u32, bool, u32) {
        const WRONG_WAY: f32 = 1000.0;
        let gap = |wanted: f32, [low, high]: [f32; 2]| wanted.clamp(low, high) - wanted;
        let (wider, heavier) = (
            gap(spec.stretch.0, self.stretch),
            gap(spec.weight.0, self.weight),
        );
        let stretch = wider.abs()
            + WRONG_WAY * f32::from(wider != 0.0 && (wider > 0.0) != (spec.stretch.0 > 100.0));
        let detours = match spec.weight.0 {
            _ if heavier == 0.0 => 0.0,
            ..400.0 => f32::from(heavier > 0.0),
            400.0..=500.0 if heavier > 0.0 => 2.0 * f32::from(self.weight[0] > 500.0),
            _ => f32::from(heavier < 0.0),
        };
        (
            stretch as u32,
            self.italic != spec.italic,
            (heavier.abs() + WRONG_WAY * detours) as u32,
        )
    }
}

type Entries = Vec<Arc<Entry>>;

pub struct Family {
    pub name: String,
    entries: LazyLock<Entries, Box<dyn FnOnce() -> Entries + Send>>,
}

impl Family {
    /// `list` runs when the family is first used.
    pub fn new(name: String, list: impl FnOnce() -> Vec<Entry> + Send + 'static) -> Self {
        Self {
            name,
            entries: LazyLock::new(Box::new(|| list().into_iter().map(Arc::new).collect())),
        }
    }

    /// Gathers named entries into families, sorted by name.
    pub fn group(entries: impl Iterator<Item = (String, Entry)>) -> Vec<Self> {
        let mut by_name: BTreeMap<String, Vec<Entry>> = BTreeMap::new();
        entries.for_each(|(name, entry)| by_name.entry(name).or_default().push(entry));
        by_name
            .into_iter()
            .map(|(name, entries)| Self::new(name, || entries))
            .collect()
    }

    /// The closest faces, the last declared first. There are several when a font is split into subsets.
    pub fn best(&self, spec: &FontSpec) -> Entries {
        let least = self.entries.iter().map(|entry| entry.distance(spec)).min();
        self.entries
            .iter()
            .rev()
            .filter(|entry| Some(entry.distance(spec)) == least)
            .cloned()
            .collect()
    }
}
