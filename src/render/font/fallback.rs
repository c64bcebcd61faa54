//! Finds a face for characters that the listed families lack, or says what to install.

use std::sync::Arc;

use icu_properties::props::{GeneralCategory, Script};
use icu_properties::{CodePointMapData, PropertyNamesLong};

use super::family::{Entry, Family};
use super::{Font, FontSpec, Library, builtin};
use crate::render::notice::{Notice, NoticeKind};

/// The regional forms of the characters that Chinese, Japanese and Korean share.
#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub enum Han {
    Simplified,
    Traditional,
    HongKong,
    Japanese,
    Korean,
}

/// Each region's code in Noto's family names, then words in the names of its other common fonts.
const REGIONS: [(Han, &[&str]); 5] = [
    (
        Han::Simplified,
        &["sc", "cn", "gb", "yahei", "simhei", "simsun", "wenquanyi"],
    ),
    (Han::Traditional, &["tc", "tw", "jhenghei", "mingliu"]),
    (Han::HongKong, &["hk", "hc"]),
    (
        Han::Japanese,
        &["jp", "hiragino", "yu", "meiryo", "ipagothic", "ipaexgothic"],
    ),
    (Han::Korean, &["kr", "malgun", "sd", "nanumgothic"]),
];

impl Han {
    /// From the language; failing that, from the kana or hangul around the characters.
    pub fn of(lang: &str, text: &str) -> Self {
        let has = |wanted: &[&str]| {
            lang.split(['-', '_'])
                .skip(1)
                .any(|part| wanted.contains(&part))
        };
        let uses = |scripts: &[Script]| {
            !text.is_ascii() && text.chars().any(|c| scripts.contains(&script(c)))
        };
        match lang.split(['-', '_']).next() {
            Some("ja") => Self::Japanese,
            Some("ko") => Self::Korean,
            Some("zh") if has(&["hans"]) => Self::Simplified,
            Some("zh") if has(&["hk", "mo"]) => Self::HongKong,
            Some("zh") if has(&["hant", "tw"]) => Self::Traditional,
            Some("zh") => Self::Simplified,
            Some("yue") => Self::HongKong,
            _ if uses(&[Script::Hiragana, Script::Katakana]) => Self::Japanese,
            _ if uses(&[Script::Hangul]) => Self::Korean,
            _ => Self::Simplified,
        }
    }
}

fn script(character: char) -> Script {
    CodePointMapData::<Script>::new().get(character)
}

/// The regional forms wanted for `character`, if it is East Asian.
fn region(character: char, han: Han) -> Option<Han> {
    match script(character) {
        Script::Hiragana | Script::Katakana => Some(Han::Japanese),
        Script::Hangul => Some(Han::Korean),
        Script::Han | Script::Bopomofo => Some(han),
        _ => matches!(character, '\u{3000}'..='\u{33ff}' | '\u{fe30}'..='\u{fe4f}' | '\u{ff00}'..='\u{ffef}')
            .then_some(han),
    }
}

/// The Noto family made for a character, in lower case.
fn noto_family(character: char, han: Han) -> String {
    if let Some(region) = region(character, han) {
        return format!("noto sans {}", REGIONS[region as usize].1[0]);
    }
    match script(character) {
        Script::Latin | Script::Greek | Script::Cyrillic | Script::Inherited => "noto sans".into(),
        Script::Tibetan => "noto serif tibetan".into(),
        Script::Common | Script::Braille => match character {
            '\u{600}'..='\u{6ff}' => "noto sans arabic",
            '\u{900}'..='\u{97f}' => "noto sans devanagari",
            '\u{e00}'..='\u{e7f}' => "noto sans thai",
            '\u{2200}'..='\u{22ff}' | '\u{27c0}'..='\u{27ff}' | '\u{2900}'..='\u{2aff}' => {
                "noto sans math"
            }
            '\u{1d400}'..='\u{1d7ff}' => "noto sans math",
            '\u{2190}'..='\u{21ff}' | '\u{2460}'..='\u{24ff}' | '\u{1f100}'..='\u{1f1ff}' => {
                "noto sans symbols"
            }
            ..'\u{2190}' => "noto sans",
            _ => "noto sans symbols 2",
        }
        .into(),
        other => {
            let name = PropertyNamesLong::<Script>::new()
                .get(other)
                .unwrap_or_default();
            format!("noto sans {}", name.replace('_', " ").to_lowercase())
        }
    }
}

pub fn search(
    library: &Library,
    declared: &[Family],
    spec: &FontSpec,
    cluster: &str,
    han: Han,
) -> Option<Arc<Font>> {
    let first = cluster.chars().next()?;
    let (wanted_region, noto) = (region(first, han), noto_family(first, han));
    let serif = spec
        .families
        .iter()
        .any(|name| matches!(&**name, "serif" | "ui-serif"));
    let kind = if serif { "serif" } else { "sans" };
    let region_of = |family: &Family| {
        let named = |words: &[&str]| family.name.split(' ').any(|word| words.contains(&word));
        REGIONS
            .iter()
            .find(|(_, words)| named(words))
            .map(|(region, _)| *region)
    };
    let is_foreign =
        |family: &Family| region_of(family).is_some_and(|region| Some(region) != wanted_region);
    let rank = |family: &Family| {
        let made_for_it = family.name.replace("serif", "sans") == noto
            || wanted_region.is_some() && region_of(family).is_some();
        (
            !made_for_it,
            family.name.contains("mono"),
            !family.name.contains(kind),
            !family.name.contains("sans"),
        )
    };
    let among = |families: &[Family],
                 keep: &dyn Fn(&Family) -> bool,
                 worth_opening: &dyn Fn(&Entry) -> bool| {
        let mut families: Vec<&Family> = families.iter().filter(|family| keep(family)).collect();
        families.sort_by_cached_key(|family| rank(family));
        let entries = families.into_iter().flat_map(|family| family.best(spec));
        let candidates = entries.filter(|entry| entry.admits(first) && worth_opening(entry));
        candidates
            .filter_map(|entry| library.font(&entry, spec).ok())
            .find(|font| font.has(cluster))
    };
    // Another region's forms are better than a box, but worse than any other face.
    [false, true]
        .into_iter()
        .find_map(|foreign| {
            let keep = |family: &Family| is_foreign(family) == foreign;
            among(&library.supplied, &keep, &|_| true)
                .or_else(|| {
                    among(
                        &library.built_in,
                        &|family| family.name == builtin::SANS,
                        &|_| true,
                    )
                })
                .or_else(|| among(declared, &keep, &|_| true))
                .or_else(|| among(library.packages(), &keep, &|_| true))
                .or_else(|| {
                    among(&library.system().families, &keep, &|entry| {
                        library.system().has(entry, first)
                    })
                })
        })
        .or_else(|| among(&library.built_in, &|_| true, &|_| true))
}

pub fn missing(cluster: &str, han: Han) -> Notice {
    let first = cluster.chars().next().unwrap_or_default();
    let help = match CodePointMapData::<GeneralCategory>::new().get(first) {
        GeneralCategory::PrivateUse => {
            "it is a private-use character: put its icon font in the theme's fonts/ folder".into()
        }
        GeneralCategory::Unassigned | GeneralCategory::Control => {
            "it is not a printable character: remove it".into()
        }
        _ => format!(
            "run `npm install @fontsource/{}` in the site's folder, or put a font that has it in the theme's fonts/ folder",
            noto_family(first, han).replace(' ', "-")
        ),
    };
    let message = format!(
        "no font has \"{}\" (U+{:04X}), so the card shows a box",
        cluster.escape_debug(),
        u32::from(first)
    );
    Notice {
        help: Some(help),
        ..Notice::of_kind(NoticeKind::MissingGlyph, message)
    }
}
