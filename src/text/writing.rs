//! Tells from a text's own letters which way it runs and which East Asian language it is in.
//!
//! Many sites keep the `lang` that their theme came with, so that only settles what the letters
//! leave open.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS};
use icu_properties::props::{BidiClass, Script};
use icu_properties::{CodePointMapData, PropertyNamesShort};

/// Japanese has far more kana than one for this many Han characters. Chinese may borrow a few.
const MAX_HAN_FOR_EACH_KANA: usize = 8;
/// This many Han characters are enough to tell their forms.
const MAX_SAMPLED_HAN: usize = 40;

/// `rtl` or `ltr`, by the first letter or by most of them. On a right-to-left page any such letter
/// is enough, since those titles often open with a Latin name.
pub fn direction(text: &str, page_is_rtl: bool) -> &'static str {
    let letters = || text.chars().filter_map(is_rtl_letter);
    let starts_rtl = letters().next().unwrap_or(page_is_rtl);
    let rtl_count = letters().filter(|&is_rtl| is_rtl).count();
    if starts_rtl || (rtl_count > 0 && (page_is_rtl || 2 * rtl_count > letters().count())) {
        "rtl"
    } else {
        "ltr"
    }
}

/// `None` for a character with no strong direction, such as a digit or a space.
fn is_rtl_letter(c: char) -> Option<bool> {
    match CodePointMapData::<BidiClass>::new().get(c) {
        BidiClass::LeftToRight => Some(false),
        BidiClass::RightToLeft | BidiClass::ArabicLetter => Some(true),
        _ => None,
    }
}

/// The ISO 15924 code of the first script in `text` other than Latin; else `Latn`.
pub fn script(text: &str) -> &'static str {
    let skipped = [
        Script::Latin,
        Script::Common,
        Script::Inherited,
        Script::Unknown,
    ];
    text.chars()
        .map(|c| CodePointMapData::<Script>::new().get(c))
        .find(|script| !skipped.contains(script))
        .and_then(|script| PropertyNamesShort::<Script>::new().get(script))
        .unwrap_or("Latn")
}

/// The tag that picks the right glyphs and line breaks for `text`, on a page that says `declared`.
pub fn language_of<'a>(text: &str, declared: &'a str) -> &'a str {
    if text.is_ascii() {
        return declared;
    }
    let letters_of = |scripts: &'static [Script]| {
        let all = CodePointMapData::<Script>::new();
        text.chars().filter(move |&c| scripts.contains(&all.get(c)))
    };
    let han = letters_of(&[Script::Han]).count();
    let kana = letters_of(&[Script::Hiragana, Script::Katakana]).count();
    let hangul = letters_of(&[Script::Hangul]).count();
    if hangul > kana && 2 * hangul >= han {
        "ko"
    } else if kana > 0 && kana * MAX_HAN_FOR_EACH_KANA >= han {
        "ja"
    } else if han > 0 {
        let sample: String = letters_of(&[Script::Han]).take(MAX_SAMPLED_HAN).collect();
        language_of_han(&sample, declared)
    } else {
        declared
    }
}

/// Each region's old encoding holds just the forms that are written there.
fn language_of_han<'a>(han: &str, declared: &'a str) -> &'a str {
    let is_simplified = is_in_gb2312(han);
    let is_traditional = is_in(BIG5, han);
    let subtags: Vec<&str> = declared.split('-').collect();
    let is_right = match subtags[..] {
        ["ja", ..] => is_in(SHIFT_JIS, han),
        ["ko", ..] => is_in(EUC_KR, han),
        ["zh", "Hant" | "TW" | "HK" | "MO", ..] | ["yue", ..] => is_traditional,
        _ => false,
    };
    if is_right {
        declared
    } else if is_simplified {
        "zh-Hans"
    } else if is_traditional {
        "zh-Hant"
    } else if is_in(SHIFT_JIS, han) {
        "ja"
    } else {
        declared
    }
}

fn is_in(encoding: &'static Encoding, text: &str) -> bool {
    let (_, _, has_unmappable) = encoding.encode(text);
    !has_unmappable
}

/// GBK adds the traditional forms to GB 2312, outside the block that has the simplified ones.
fn is_in_gb2312(han: &str) -> bool {
    let (bytes, _, has_unmappable) = GBK.encode(han);
    let mut pairs = bytes.chunks(2);
    !has_unmappable && pairs.all(|pair| matches!(pair, [0xb0..=0xf7, 0xa1..=0xfe]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_letters_beat_the_declared_language() {
        for (text, declared, language) in [
            ("窯の温度", "zh-CN", "ja"),
            ("개인 블로그", "ja", "ko"),
            ("线性代数", "ja", "zh-Hans"),
            ("線性代數", "en", "zh-Hant"),
            ("線性代數", "zh-CN", "zh-Hant"),
        ] {
            assert_eq!(language_of(text, declared), language, "{text}");
        }
    }

    #[test]
    fn the_declared_language_settles_what_the_letters_leave_open() {
        for (text, declared) in [("東京大学", "ja"), ("中文", "zh-HK"), ("Café", "fr")] {
            assert_eq!(language_of(text, declared), declared);
        }
    }

    #[test]
    fn a_latin_first_word_does_not_turn_a_sentence_around() {
        assert_eq!(direction("Rust لغة برمجة سريعة", false), "rtl");
        assert_eq!(direction("The word سلام means peace", false), "ltr");
    }
}
