//! Finds a face for characters that the listed families lack, or says which to add.

use std::sync::Arc;

use icu_properties::props::{GeneralCategory, Script};
use icu_properties::{CodePointMapData, PropertyNamesLong};

use super::family::{FaceDescriptor, Family};
use super::han::{HanRegion, script};
use super::{Font, FontSpec, Library, WantedFont, builtin};
use crate::notice::{GlyphLack, Notice, NoticeKind, Subject};

/// The best font for `cluster` in the library or among the families that the document declares.
pub fn search(
    library: &Library,
    declared: &[Family],
    spec: &FontSpec,
    cluster: &str,
    han: HanRegion,
) -> Option<Arc<Font>> {
    let first = cluster.chars().next()?;
    let wants_serif = spec
        .families
        .iter()
        .any(|name| name == "serif" || name == "ui-serif");
    let search = Search {
        library,
        declared,
        spec,
        cluster,
        first,
        region: han.for_character(first),
        noto_family: noto_family(first, han),
        style_word: if wants_serif { "serif" } else { "sans" },
    };
    let is_for_its_region = |family: &&Family| !search.is_for_another_region(family);
    let is_for_another_region = |family: &&Family| search.is_for_another_region(family);
    if let Some(font) = search.in_portable(is_for_its_region) {
        return Some(font);
    }
    if is_in_public_fonts(first) {
        library.want(WantedFont::Fallback(search.family_to_add()));
    }
    // Another region's forms are better than a missing glyph, but worse than any other face.
    search
        .in_system(is_for_its_region)
        .or_else(|| search.in_portable(is_for_another_region))
        .or_else(|| search.in_system(is_for_another_region))
        .or_else(|| search.in_families(&library.built_in))
}

fn is_in_public_fonts(character: char) -> bool {
    !matches!(
        CodePointMapData::<GeneralCategory>::new().get(character),
        GeneralCategory::PrivateUse | GeneralCategory::Unassigned | GeneralCategory::Control
    )
}

/// A search for a font that has one cluster.
struct Search<'a> {
    library: &'a Library,
    declared: &'a [Family],
    spec: &'a FontSpec,
    cluster: &'a str,
    /// The cluster's first character, which stands for it until a face is opened.
    first: char,
    /// The regional forms that are wanted, if the cluster is East Asian.
    region: Option<HanRegion>,
    noto_family: String,
    /// The word that marks a family of the same style as the listed ones.
    style_word: &'static str,
}

/// How well a family suits a cluster, going by its name. Lower is better, and earlier fields count
/// for more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_for_another_script: bool,
    is_monospace: bool,
    is_of_another_style: bool,
    is_not_sans: bool,
}

impl Search<'_> {
    /// Tries the `eligible` families that are the same on every machine. Packages come last,
    /// because they are slow to scan.
    fn in_portable(&self, eligible: impl Fn(&&Family) -> bool + Copy) -> Option<Arc<Font>> {
        let library = self.library;
        self.in_families(library.supplied.iter().filter(eligible))
            .or_else(|| self.in_families(Family::named(&library.built_in, builtin::SANS)))
            .or_else(|| self.in_families(self.declared.iter().filter(eligible)))
            .or_else(|| self.in_families(library.packages().iter().filter(eligible)))
            .or_else(|| self.beyond_declared_ranges())
    }

    /// A package may declare less than its files hold, as that of Noto Sans Math does. East Asian
    /// ones have too many files to try.
    fn beyond_declared_ranges(&self) -> Option<Arc<Font>> {
        if self.region.is_some() {
            return None;
        }
        let family = self.library.package(&self.noto_family)?;
        let faces = family.best_matches(self.spec);
        faces
            .iter()
            .find_map(|face| self.open_if_it_has_cluster(face))
    }

    /// Every East Asian family of Noto has a serif twin, which not all others do.
    fn family_to_add(&self) -> String {
        match self.region {
            Some(_) => self.noto_family.replace("sans", self.style_word),
            None => self.noto_family.clone(),
        }
    }

    fn in_families<'f>(&self, families: impl IntoIterator<Item = &'f Family>) -> Option<Arc<Font>> {
        self.candidates(families)
            .find_map(|face| self.open_if_it_has_cluster(&face))
    }

    fn in_system(&self, eligible: impl Fn(&&Family) -> bool) -> Option<Arc<Font>> {
        self.candidates(self.library.installed().iter().filter(eligible))
            .filter(|face| self.library.store_has(face, self.first))
            .find_map(|face| self.open_if_it_has_cluster(&face))
    }

    /// The faces of `families` that may have the cluster, the most suitable first.
    fn candidates<'f>(
        &self,
        families: impl IntoIterator<Item = &'f Family>,
    ) -> impl Iterator<Item = Arc<FaceDescriptor>> {
        let mut families: Vec<&Family> = families.into_iter().collect();
        families.sort_by_cached_key(|family| self.rank(&family.name));
        families
            .into_iter()
            .flat_map(|family| family.best_matches(self.spec))
            .filter(|face| face.range_includes(self.first))
    }

    /// A face that cannot be opened is passed over in silence, since the card did not ask for it.
    fn open_if_it_has_cluster(&self, face: &FaceDescriptor) -> Option<Arc<Font>> {
        let font = self.library.font(face, self.spec).ok()?;
        font.has(self.cluster).then_some(font)
    }

    fn is_for_another_region(&self, family: &Family) -> bool {
        let region = HanRegion::of_family(&family.name);
        region.is_some() && region != self.region
    }

    fn rank(&self, name: &str) -> Rank {
        let is_its_noto_family = name.replace("serif", "sans") == self.noto_family;
        let both_are_east_asian = self.region.is_some() && HanRegion::of_family(name).is_some();
        Rank {
            is_for_another_script: !is_its_noto_family && !both_are_east_asian,
            is_monospace: name.contains("mono"),
            is_of_another_style: !name.contains(self.style_word),
            is_not_sans: !name.contains("sans"),
        }
    }
}

/// The name, in lower case, of the Noto family that is made for a character.
fn noto_family(character: char, han: HanRegion) -> String {
    if let Some(region) = han.for_character(character) {
        return format!("noto sans {}", region.noto_code());
    }
    match script(character) {
        Script::Latin | Script::Greek | Script::Cyrillic | Script::Inherited => "noto sans".into(),
        Script::Tibetan => "noto serif tibetan".into(),
        Script::Common | Script::Braille => noto_family_by_block(character).into(),
        other => {
            let name = PropertyNamesLong::<Script>::new()
                .get(other)
                .unwrap_or_default();
            format!("noto sans {}", name.replace('_', " ").to_lowercase())
        }
    }
}

/// The Noto family for punctuation or a symbol, whose script says nothing of where it is found.
fn noto_family_by_block(character: char) -> &'static str {
    match character {
        '\u{600}'..='\u{6ff}' => "noto sans arabic",
        '\u{900}'..='\u{97f}' => "noto sans devanagari",
        '\u{e00}'..='\u{e7f}' => "noto sans thai",
        // Mathematical operators, symbols, arrows and letters.
        '\u{2100}'..='\u{214f}'
        | '\u{2200}'..='\u{22ff}'
        | '\u{27c0}'..='\u{27ff}'
        | '\u{2900}'..='\u{2aff}'
        | '\u{1d400}'..='\u{1d7ff}' => "noto sans math",
        // Arrows, and enclosed letters and digits.
        '\u{2190}'..='\u{21ff}' | '\u{2460}'..='\u{24ff}' | '\u{1f100}'..='\u{1f1ff}' => {
            "noto sans symbols"
        }
        ..'\u{2190}' => "noto sans",
        _ => "noto sans symbols 2",
    }
}

/// The notice for a cluster that no face has.
pub fn missing_glyph(library: &Library, cluster: &str, han: HanRegion) -> Notice {
    let first = cluster.chars().next().unwrap_or_default();
    let family = noto_family(first, han);
    let name = WantedFont::Fallback(family.clone()).name();
    let lack = match CodePointMapData::<GeneralCategory>::new().get(first) {
        GeneralCategory::PrivateUse => GlyphLack::PrivateUse,
        GeneralCategory::Unassigned | GeneralCategory::Control => GlyphLack::Unprintable,
        _ if library.package(&family).is_some() => GlyphLack::NotInFamily(name),
        _ => GlyphLack::NoFamily(name),
    };
    let message = format!(
        "no font has \"{}\" (U+{:04X})",
        cluster.escape_debug(),
        u32::from(first)
    );
    let kind = NoticeKind::MissingGlyph(cluster.into(), lack.into());
    Notice::of_kind(Subject::Content, kind, message)
}
