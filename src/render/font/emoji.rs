//! Colour emoji, drawn from Twemoji's pictures so that no font is needed.

use icu_properties::CodePointSetData;
use icu_properties::props::EmojiPresentation;
use twemoji_assets::svg::SvgTwemojiAsset;

const AS_TEXT: char = '\u{fe0e}';
const AS_EMOJI: char = '\u{fe0f}';
const JOINER: char = '\u{200d}';

/// Whether a cluster is a picture even when a font has a plain glyph for it (Unicode TS 51, "Presentation Style").
pub fn is_preferred(cluster: &str) -> bool {
    let pictorial = |c| {
        matches!(c, AS_EMOJI | '\u{20e3}')
            || CodePointSetData::new::<EmojiPresentation>().contains(c)
    };
    !cluster.is_ascii() && !cluster.contains(AS_TEXT) && cluster.chars().any(pictorial)
}

fn picture(sequence: &str) -> Option<&'static str> {
    // Twemoji leaves the selector out of plain emoji, and keeps it in most joined sequences.
    let bare = sequence.replace([AS_EMOJI, AS_TEXT], "");
    let is_textual = |part: &str| part.chars().count() == 1 && !is_preferred(part);
    let parts = bare.split(JOINER).map(|part| {
        if is_textual(part) {
            format!("{part}{AS_EMOJI}")
        } else {
            part.into()
        }
    });
    let qualified = parts.collect::<Vec<_>>().join(&JOINER.to_string());
    [sequence, &bare, &qualified]
        .into_iter()
        .find_map(SvgTwemojiAsset::from_emoji)
        .map(|asset| **asset)
}

/// The SVG for a cluster; or one for each member of a sequence that has no picture of its own.
pub fn pictures(cluster: &str) -> Vec<&'static str> {
    let members = || {
        cluster
            .chars()
            .filter_map(|member| picture(member.encode_utf8(&mut [0; 4])))
            .collect()
    };
    picture(cluster).map_or_else(members, |whole| vec![whole])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_are_one_picture_with_or_without_their_selectors() {
        for cluster in [
            "☕",
            "☕\u{fe0f}",
            "🫷🏿",
            "🐦‍⬛",
            "🇯🇵",
            "1\u{fe0f}\u{20e3}",
            "🏳\u{fe0f}‍🌈",
            "🏳‍🌈",
            "👩🏽‍⚕\u{fe0f}",
            "👩🏽‍⚕",
        ] {
            assert!(is_preferred(cluster), "{cluster}");
            assert_eq!(pictures(cluster).len(), 1, "{cluster}");
        }
        assert_ne!(pictures("🐦‍⬛"), pictures("🐦"));
    }

    #[test]
    fn an_unknown_sequence_shows_its_members() {
        assert_eq!(pictures("🐦‍🚀"), [pictures("🐦"), pictures("🚀")].concat());
    }

    #[test]
    fn signs_that_are_usually_text_stay_text() {
        assert!(!["©", "™", "1", "☕\u{fe0e}"].into_iter().any(is_preferred));
    }
}
