//! Titles and descriptions as plain text on one line.

use std::ops::Range;

use icu_properties::props::{BidiClass, Script};
use icu_properties::{CodePointMapData, PropertyNamesShort};
use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;

/// The longest title or description.
pub const MAX_TEXT_CHARS: usize = 1000;
/// The length of a description taken from the text: about what a search result shows.
pub const EXCERPT_CHARS: usize = 160;

/// Plain text that remembers which stretches were set as code.
#[derive(Clone, Debug, Default, Hash)]
pub struct Title {
    text: String,
    code: Vec<Range<usize>>,
}

impl Title {
    /// Reads a frontmatter value: entities are decoded, and paired backticks mark code.
    pub fn parse(written: &str) -> Self {
        let written = clean(written);
        let mut title = Self::default();
        let mut rest = written.as_str();
        while let Some(start) = rest.find('`') {
            let inner = rest[start..].trim_start_matches('`');
            let ticks = &rest[start..rest.len() - inner.len()];
            let Some((code, after)) = inner.split_once(ticks) else {
                break;
            };
            title.push(&html_escape::decode_html_entities(&rest[..start]), false);
            title.push(&html_escape::decode_html_entities(code.trim()), true);
            rest = after;
        }
        title.push(&html_escape::decode_html_entities(rest), false);
        title.trimmed()
    }

    pub fn plain(text: &str) -> Self {
        Self {
            text: clean(text),
            code: Vec::new(),
        }
    }

    /// Appends text, turning each run of white space into one space and dropping control characters.
    pub fn push(&mut self, text: &str, is_code: bool) {
        let start = self.text.len();
        for c in text.chars() {
            let is_space = c.is_ascii_whitespace()
                || matches!(c, '\u{b}' | '\u{85}' | '\u{2028}' | '\u{2029}');
            if is_space {
                if !self.text.is_empty() && !self.text.ends_with(' ') {
                    self.text.push(' ');
                }
            } else if !c.is_control() && !matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}') {
                self.text.push(c);
            }
        }
        if is_code && start < self.text.len() {
            self.code.push(start..self.text.len());
        }
    }

    pub fn trimmed(mut self) -> Self {
        let end = self.text.trim_end().len();
        self.text.truncate(end);
        self.code.retain_mut(|range| {
            range.end = range.end.min(end);
            range.start < end
        });
        self
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text in order, each stretch with whether it is code.
    pub fn parts(&self) -> Vec<(&str, bool)> {
        let mut parts = Vec::new();
        let mut done = 0;
        for range in &self.code {
            parts.push((&self.text[done..range.start], false));
            parts.push((&self.text[range.clone()], true));
            done = range.end;
        }
        parts.push((&self.text[done..], false));
        parts.retain(|(text, _)| !text.is_empty());
        parts
    }
}

/// `text` on one line, trimmed, in NFC and without control characters.
pub fn clean(text: &str) -> String {
    let mut line = Title {
        text: String::with_capacity(text.len()),
        code: Vec::new(),
    };
    line.push(text.trim(), false);
    let text = line.trimmed().text;
    if text.is_ascii() {
        text
    } else {
        text.nfc().collect()
    }
}

/// `rtl` or `ltr`, by the first letter. On a right-to-left page any such letter is enough, since those
/// titles often open with a Latin name.
pub fn direction(text: &str, page_is_rtl: bool) -> &'static str {
    let classes = text
        .chars()
        .map(|c| CodePointMapData::<BidiClass>::new().get(c));
    let mut letters = classes.filter_map(|class| match class {
        BidiClass::LeftToRight => Some(false),
        BidiClass::RightToLeft | BidiClass::ArabicLetter => Some(true),
        _ => None,
    });
    let first = letters.next().unwrap_or(page_is_rtl);
    if first || page_is_rtl && letters.any(|is_rtl| is_rtl) {
        "rtl"
    } else {
        "ltr"
    }
}

/// The ISO 15924 code of the first script in `text` other than Latin; else `Latn`.
pub fn script(text: &str) -> &'static str {
    let mut scripts = text
        .chars()
        .map(|c| CodePointMapData::<Script>::new().get(c));
    let other = scripts.find(|script| {
        !matches!(
            *script,
            Script::Latin | Script::Common | Script::Inherited | Script::Unknown
        )
    });
    other
        .and_then(|script| PropertyNamesShort::<Script>::new().get(script))
        .unwrap_or("Latn")
}

/// `getting-started` as "Getting started".
pub fn sentence_case(name: &str) -> String {
    let words = name.replace(['-', '_'], " ");
    let mut letters = words.trim().chars();
    letters.next().map_or(name.to_owned(), |first| {
        first.to_uppercase().chain(letters).collect()
    })
}

/// `text` as one part of a URL: lower case, with hyphens for punctuation. C, C++ and C# stay apart, and
/// a name that Windows reserves gets an underscore.
pub fn slug(text: &str) -> String {
    const MAX_BYTES: usize = 120;
    let text = clean(text)
        .to_lowercase()
        .replace("++", " plus plus ")
        .replace(['\'', '’'], "");
    let text = text
        .strip_suffix('#')
        .map(|name| format!("{name} sharp"))
        .unwrap_or(text);
    let is_kept = |c: char| {
        c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c) || c > '\u{ffff}'
    };
    let words = text
        .split(|c| !is_kept(c))
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-");
    words[..words.floor_char_boundary(MAX_BYTES)].to_owned()
        + if super::route::is_device(&words) {
            "_"
        } else {
            ""
        }
}

/// At most `limit` characters of `text`, the ellipsis included, cut between words where it has them.
pub fn shorten(text: &str, limit: usize) -> String {
    if text.chars().nth(limit).is_none() {
        return text.to_owned();
    }
    let (mut length, mut end, mut word_end) = (0, 0, None);
    for (at, grapheme) in text.grapheme_indices(true) {
        end = at;
        if grapheme == " " && length > limit * 3 / 4 {
            word_end = Some(at);
        }
        length += grapheme.chars().count();
        if length >= limit {
            break;
        }
    }
    let kept =
        text[..word_end.unwrap_or(end)].trim_end_matches([' ', ',', ';', ':', '.', '、', '，']);
    format!("{kept}…")
}

/// Words, and characters of the scripts that have no spaces.
fn count(text: &str) -> (u32, u32) {
    // A word ends where white space follows anything but white space or a bare mark. Without branches, it vectorises.
    let is_wordy = |byte: u8| {
        byte.is_ascii_alphanumeric() | (byte >= 0x80) | matches!(byte, b'.' | b',' | b')')
    };
    let bytes = text.as_bytes();
    let inner: u32 = bytes
        .iter()
        .zip(bytes.get(1..).unwrap_or_default())
        .map(|(&byte, &next)| u32::from(is_wordy(byte) & (next <= b' ')))
        .sum();
    let words = inner + u32::from(bytes.last().is_some_and(|&byte| is_wordy(byte)));
    // Kana and Han, which are written without spaces.
    let is_cjk = |c: &char| matches!(c, '\u{3040}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}' | '\u{20000}'..='\u{2ffff}');
    let characters = if text.is_ascii() {
        0
    } else {
        text.chars().filter(is_cjk).count() as u32
    };
    (words, characters)
}

pub fn word_count(text: &str) -> u32 {
    let (words, characters) = count(text);
    words + characters / 2
}

/// Its length in characters, with those of East Asia counting double, as they do in a search result.
pub fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}

/// In minutes. Markup counts for little, so a post needs no parse.
pub fn reading_time(text: &str) -> u32 {
    const WORDS_A_MINUTE: f64 = 220.0;
    const CJK_CHARACTERS_A_MINUTE: f64 = 500.0;
    let (words, characters) = count(text);
    let minutes =
        f64::from(words) / WORDS_A_MINUTE + f64::from(characters) / CJK_CHARACTERS_A_MINUTE;
    (minutes.ceil() as u32).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortened_text_fits_and_ends_between_graphemes() {
        let pieces = ["word", " ", "e\u{301}", "日本", "👩‍👩‍👧", "🇫🇷", ", "];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let text: String = (0..random.usize(..200))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let short = shorten(&text, 160);
            assert!(short.chars().count() <= 160, "{short}");
            let kept = short.trim_end_matches('…');
            assert!(text.starts_with(kept));
            assert!(
                kept == text || text.grapheme_indices(true).any(|(at, _)| at == kept.len()),
                "{short}"
            );
        }
    }
}
