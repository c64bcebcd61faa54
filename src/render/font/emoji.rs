//! Colour emoji, drawn from Twemoji's pictures so that no font is needed.

use icu_properties::CodePointSetData;
use icu_properties::props::EmojiPresentation;
use twemoji_assets::svg::SvgTwemojiAsset;

const TEXT_SELECTOR: char = '\u{fe0e}';
const EMOJI_SELECTOR: char = '\u{fe0f}';
const ENCLOSING_KEYCAP: char = '\u{20e3}';
const ZERO_WIDTH_JOINER: &str = "\u{200d}";

/// Whether a cluster is drawn as a picture even when a font has a plain glyph for it
/// (Unicode TS 51, "Presentation Style").
pub fn is_preferred(cluster: &str) -> bool {
    !cluster.is_ascii()
        && !cluster.contains(TEXT_SELECTOR)
        && cluster.chars().any(asks_for_emoji_presentation)
}

fn asks_for_emoji_presentation(character: char) -> bool {
    matches!(character, EMOJI_SELECTOR | ENCLOSING_KEYCAP)
        || CodePointSetData::new::<EmojiPresentation>().contains(character)
}

/// The SVG for a cluster, or one for each member of a sequence that has no picture of its own.
/// There are none if the cluster is not an emoji.
pub fn pictures(cluster: &str) -> Vec<&'static str> {
    if let Some(whole) = picture(cluster) {
        return vec![whole];
    }
    cluster
        .chars()
        .filter_map(|member| picture(member.encode_utf8(&mut [0; 4])))
        .collect()
}

fn picture(sequence: &str) -> Option<&'static str> {
    // Twemoji leaves the selector out of plain emoji and keeps it in most joined sequences, while
    // authors write either form.
    let unqualified = sequence.replace([EMOJI_SELECTOR, TEXT_SELECTOR], "");
    let qualified = fully_qualified(&unqualified);
    [sequence, &unqualified, &qualified]
        .into_iter()
        .find_map(SvgTwemojiAsset::from_emoji)
        .map(|asset| **asset)
}

/// Adds the emoji selector to each member of a joined sequence that is text by default.
fn fully_qualified(sequence: &str) -> String {
    let mut members = Vec::new();
    for member in sequence.split(ZERO_WIDTH_JOINER) {
        let mut qualified = member.to_owned();
        if member.chars().count() == 1 && !is_preferred(member) {
            qualified.push(EMOJI_SELECTOR);
        }
        members.push(qualified);
    }
    members.join(ZERO_WIDTH_JOINER)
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
        for cluster in ["©", "™", "1", "☕\u{fe0e}"] {
            assert!(!is_preferred(cluster), "{cluster}");
        }
    }
}
