//! Chooses a font for each cluster of text: the listed families first, then whichever face has it.

mod builtin;
pub mod emoji;
mod face;
mod fallback;
mod family;
mod library;
mod packages;
mod system;

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

pub use builtin::built_in_faces;
pub use face::{Font, Instance, ShapeRequest};
pub use fallback::Han;
pub use family::FaceRule;
use family::{Entry, Family};
pub use library::Library;

use super::geometry::Scalar;
use super::memo::{Key, key};
use super::notice::{Notice, Notices, Subject};
use super::resource::Resource;

/// Where faces come from, besides `@font-face` and the built-in ones.
#[derive(Default)]
pub struct FontSources {
    /// Font files, known by their family names.
    pub files: Vec<Resource>,
    /// `node_modules` folders that may hold `@fontsource` packages.
    pub packages: Vec<PathBuf>,
    /// Whether installed fonts may be used.
    pub system: bool,
}

/// An OpenType feature or axis, with its value.
pub type Feature = ([u8; 4], Scalar);

/// The font that a style asks for. Family names are in lower case.
#[derive(Clone, Debug, Hash)]
pub struct FontSpec {
    pub families: Arc<[String]>,
    pub size: Scalar,
    pub weight: Scalar,
    pub stretch: Scalar,
    pub italic: bool,
    pub variations: Vec<Feature>,
    pub fixed_optical_size: bool,
    pub no_synthesis: bool,
    pub lang: Arc<str>,
}

impl Default for FontSpec {
    fn default() -> Self {
        Self {
            families: Arc::new(["sans-serif".into()]),
            size: Scalar(16.0),
            weight: Scalar(400.0),
            stretch: Scalar(100.0),
            italic: false,
            variations: Vec::new(),
            fixed_optical_size: false,
            no_synthesis: false,
            lang: Arc::default(),
        }
    }
}

/// The faces that one [`FontSpec`] names. A family is looked up only when the ones before it fall short,
/// so that a list ending in system fonts does not cost a scan of them.
pub struct Stack {
    key: Key,
    spec: FontSpec,
    families: Vec<OnceLock<Vec<Slot>>>,
}

struct Slot {
    entry: Arc<Entry>,
    font: OnceLock<Result<Arc<Font>, Notice>>,
}

/// The fonts of one document.
pub struct Fonts<'a> {
    /// Stands for its `@font-face` rules.
    pub key: Key,
    pub library: &'a Library,
    declared: Arc<Vec<Family>>,
    notices: &'a Notices,
}

impl<'a> Fonts<'a> {
    pub fn new(
        library: &'a Library,
        rules: Vec<(FaceRule, Resource)>,
        notices: &'a Notices,
    ) -> Self {
        notices.extend(&library.notices);
        let key = rules.iter().fold(0, |before: Key, (rule, file)| {
            key(&(before, rule.key, file))
        });
        let entry = |(rule, file): (FaceRule, Resource)| {
            (rule.family.clone(), Entry::declared(rule, file.into()))
        };
        let declared = library
            .declared
            .get(key, || Family::group(rules.into_iter().map(entry)));
        Self {
            key,
            library,
            declared,
            notices,
        }
    }

    pub fn stack(&self, spec: &FontSpec) -> Arc<Stack> {
        let key = key(&(self.key, spec));
        let families = || spec.families.iter().map(|_| OnceLock::new()).collect();
        self.library.stacks.get(key, || Stack {
            key,
            spec: spec.clone(),
            families: families(),
        })
    }

    /// The font whose measurements set line heights and `ex`.
    pub fn primary(&self, spec: &FontSpec) -> Arc<Font> {
        let stack = self.stack(spec);
        let found = (0..spec.families.len()).find_map(|family| {
            let mut slots = self
                .slots(&stack, family)
                .iter()
                .filter(|slot| slot.entry.admits(' '));
            slots
                .find_map(|slot| self.font(&stack, slot))
                .map(|font| (family, font.clone()))
        });
        // Lists such as `-apple-system, "Segoe UI", Inter` expect to miss; ending on a generic is worth a word.
        let wanted = &spec.families[0];
        let settled = found.as_ref().is_none_or(|(family, _)| {
            *family > 0 && builtin::generic(&spec.families[*family]).is_some()
        });
        if settled && !wanted.starts_with('-') && self.slots(&stack, 0).is_empty() {
            self.notices.add(Notice::new(
                Subject::Source { file: None, line: 1, excerpt: wanted.clone() },
                format!("the font \"{wanted}\" was not found, so a built-in one stands in"),
                format!(
                    "put its file in the theme's fonts/ folder; for a Google font, `npm install @fontsource/{}`",
                    wanted.replace(' ', "-")
                ),
            ));
        }
        found.map_or_else(|| self.library.last_resort(spec), |(_, font)| font)
    }

    /// The first of the listed faces that has every character of `cluster`.
    pub fn listed<'s>(&self, stack: &'s Stack, cluster: &str) -> Option<&'s Arc<Font>> {
        let first = cluster.chars().next()?;
        let slots = (0..stack.families.len()).flat_map(|family| self.slots(stack, family));
        slots
            .filter(|slot| slot.entry.admits(first))
            .filter_map(|slot| self.font(stack, slot))
            .find(|font| font.has(cluster))
    }

    /// Any other face that has `cluster`.
    pub fn fallback(&self, stack: &Stack, cluster: &str, han: Han) -> Option<Arc<Font>> {
        let search = || fallback::search(self.library, &self.declared, &stack.spec, cluster, han);
        (*self
            .library
            .fallbacks
            .get(key(&(stack.key, cluster, han)), search))
        .clone()
    }

    pub fn report_missing(&self, cluster: &str, han: Han) {
        self.notices.add(fallback::missing(cluster, han));
    }

    fn slots<'s>(&self, stack: &'s Stack, family: usize) -> &'s [Slot] {
        stack.families[family].get_or_init(|| {
            let name = &stack.spec.families[family];
            let family = self
                .declared
                .iter()
                .find(|family| family.name == *name)
                .or_else(|| self.library.family(name));
            let entries = family
                .map(|family| family.best(&stack.spec))
                .unwrap_or_default();
            entries
                .into_iter()
                .map(|entry| Slot {
                    entry,
                    font: OnceLock::new(),
                })
                .collect()
        })
    }

    fn font<'s>(&self, stack: &Stack, slot: &'s Slot) -> Option<&'s Arc<Font>> {
        let font = slot
            .font
            .get_or_init(|| self.library.font(&slot.entry, &stack.spec));
        font.as_ref()
            .inspect_err(|notice| self.notices.add((*notice).clone()))
            .ok()
    }
}
