//! Keeps the phrases of Japanese, Chinese and Korean whole, for `word-break: auto-phrase`.
//!
//! Unicode lets a line end between almost any two of their characters. For Japanese, Chromium keeps
//! only the places that BudouX's model takes for the end of a phrase, and so does this.

use std::ops::Range;

use budoux_phf_rs::Parser;
use icu_properties::props::Script;
use icu_segmenter::WordSegmenter;
use icu_segmenter::options::WordBreakInvariantOptions;

use crate::font::{HanRegion, script};

/// These belong to the word before them, though the Chinese models part them from it.
const CHINESE_PARTICLES: [char; 9] = ['的', '了', '吗', '嗎', '呢', '吧', '们', '們', '着'];

/// Fitted text would have to shrink a long way to keep a longer phrase on one line.
const MAX_FITTED_PHRASE_CHARS: usize = 9;
/// The least that is parted from such a phrase.
const MIN_PART_CHARS: usize = 3;

/// Where the phrases of one text start.
pub struct Phrases {
    /// Byte offsets, in order.
    starts: Vec<usize>,
}

impl Phrases {
    pub fn of(text: &str, lang: &str) -> Self {
        let starts = match HanRegion::of(lang, text) {
            _ if !text.contains(is_east_asian) => Vec::new(),
            HanRegion::Japanese => phrase_starts(&Parser::japanese_parser(), text),
            HanRegion::Simplified => chinese_starts(&Parser::simplified_chinese_parser(), text),
            HanRegion::Traditional | HanRegion::HongKong => {
                chinese_starts(&Parser::traditional_chinese_parser(), text)
            }
            // Korean has spaces between its words.
            HanRegion::Korean => Vec::new(),
        };
        Self { starts }
    }

    /// Also parts long compounds such as コンピューターサイエンス|入門講座 between their words.
    pub fn with_long_ones_parted(mut self, text: &str) -> Self {
        let ends = self.starts.iter().skip(1).copied().chain([text.len()]);
        let phrases = self.starts.iter().zip(ends).map(|(&start, end)| start..end);
        let length =
            |range: Range<usize>| text[range].chars().filter(|&c| is_east_asian(c)).count();
        let mut parts = Vec::new();
        for phrase in phrases.filter(|phrase| length(phrase.clone()) > MAX_FITTED_PHRASE_CHARS) {
            let mut last = phrase.start;
            for bounds in word_starts(&text[phrase.clone()]).windows(2) {
                let word = phrase.start + bounds[0]..phrase.start + bounds[1];
                // Hiragana, or a lone character such as 用, end the word before them.
                let is_ending = length(word.clone()) < 2
                    || text[word.start..].starts_with(|c| script(c) == Script::Hiragana);
                let shorter_part = length(last..word.start).min(length(word.start..phrase.end));
                if !is_ending && shorter_part >= MIN_PART_CHARS {
                    parts.push(word.start);
                    last = word.start;
                }
            }
        }
        self.starts.extend(parts);
        self.starts.sort_unstable();
        self
    }

    /// Whether a break between these two, the second of which is at `offset`, splits a phrase.
    pub fn is_split(&self, before: char, after: char, offset: usize) -> bool {
        if is_hangul(after) {
            return before.is_alphanumeric() || matches!(before, ')' | ']' | '”' | '’' | '」');
        }
        if is_hangul(before) {
            return after.is_alphanumeric();
        }
        // A Latin word takes its particle along, and may itself start a line.
        if is_east_asian(after) && !is_east_asian(before) {
            return before.is_alphanumeric();
        }
        is_east_asian(after) && self.starts.binary_search(&offset).is_err()
    }
}

fn phrase_starts(model: &Parser, text: &str) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut offset = 0;
    model.parse_with(text, |phrase| {
        starts.push(offset);
        offset += phrase.len();
    });
    starts
}

/// The Chinese models often cut a word in two, so a dictionary must agree with them.
fn chinese_starts(model: &Parser, text: &str) -> Vec<usize> {
    let word_starts = word_starts(text);
    let mut starts = phrase_starts(model, text);
    starts.retain(|start| {
        word_starts.binary_search(start).is_ok() && !text[*start..].starts_with(CHINESE_PARTICLES)
    });
    starts
}

fn word_starts(text: &str) -> Vec<usize> {
    let dictionary = WordSegmenter::new_dictionary(WordBreakInvariantOptions::default());
    dictionary.segment_str(text).collect()
}

/// Whether it is a Han character or kana. The mark for a long vowel belongs to no one script.
fn is_east_asian(character: char) -> bool {
    matches!(
        script(character),
        Script::Han | Script::Hiragana | Script::Katakana
    ) || character == 'ー'
}

fn is_hangul(character: char) -> bool {
    script(character) == Script::Hangul
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `text` with a bar wherever two letters may be parted.
    fn marked(text: &str, lang: &str) -> String {
        let phrases = Phrases::of(text, lang);
        let mut marked = String::new();
        for (offset, after) in text.char_indices() {
            if let Some(before) = text[..offset].chars().next_back()
                && !after.is_ascii()
                && !phrases.is_split(before, after, offset)
            {
                marked.push('|');
            }
            marked.push(after);
        }
        marked
    }

    #[test]
    fn each_language_is_parted_in_its_own_way() {
        assert_eq!(
            marked("Rustで窯の温度を記録する", "ja"),
            "Rustで|窯の|温度を|記録する"
        );
        assert_eq!(
            marked("科技爱好者周刊的发展", "zh"),
            "科技|爱好者|周刊的|发展"
        );
        assert_eq!(
            marked("개인 블로그를 Rust로", "ko"),
            "개인 |블로그를 Rust로"
        );
    }

    #[test]
    fn a_long_compound_can_be_parted_between_its_words() {
        let text = "コンピューターサイエンス入門講座";

        let phrases = Phrases::of(text, "ja").with_long_ones_parted(text);

        let rests: Vec<&str> = phrases.starts.iter().map(|&at| &text[at..]).collect();
        assert_eq!(rests, [text, "入門講座"]);
    }

    #[test]
    fn kana_are_japanese_whatever_else_the_page_is() {
        assert_eq!(marked("窯の温度を記録する", "en"), "窯の|温度を|記録する");
    }
}
