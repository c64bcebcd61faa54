//! Finds the full-width punctuation that `text-spacing-trim` sets at half width.
//!
//! In East Asian fonts a bracket or a comma fills only half of its square. Two in a row would leave
//! a hole, so one of them gives up its blank half.

use std::ops::Range;

/// Marks that are blank on the side where the text starts.
const OPENING: &str = "〈《「『【〔〖〘〚〝（［｛｟";
/// Marks that are blank on the side where it ends.
const CLOSING: &str = "〉》」』】〕〗〙〛〞〟）］｝｠、。，．";
/// Marks that are blank on both sides. They are never trimmed, but their neighbours are.
const MIDDLE: &str = "・：；\u{3000}";
/// No opening or closing mark comes before this one in Unicode.
const FIRST_MARK: char = '、';

/// The offsets in `text`, in order, of the marks in `run` that are to be trimmed. A neighbour
/// counts even if it is outside the run.
pub fn trimmed(text: &str, run: Range<usize>) -> Vec<usize> {
    let run_text = &text[run.clone()];
    if run_text.is_ascii() {
        return Vec::new();
    }
    run_text
        .char_indices()
        .map(|(offset, character)| (run.start + offset, character))
        .filter(|&(offset, character)| is_trimmed(text, offset, character))
        .map(|(offset, _)| offset)
        .collect()
}

fn is_trimmed(text: &str, offset: usize, character: char) -> bool {
    if character < FIRST_MARK {
        false
    } else if OPENING.contains(character) {
        let previous = text[..offset].chars().next_back();
        previous.is_some_and(|previous| is_in(previous, &[OPENING, CLOSING, MIDDLE]))
    } else if CLOSING.contains(character) {
        // Before an opening mark it stays whole, because that one is trimmed instead.
        let next = text[offset..].chars().nth(1);
        next.is_some_and(|next| is_in(next, &[CLOSING, MIDDLE]))
    } else {
        false
    }
}

fn is_in(character: char, classes: &[&str]) -> bool {
    classes.iter().any(|class| class.contains(character))
}

#[cfg(test)]
mod tests {
    use super::trimmed;

    #[test]
    fn only_one_of_two_neighbouring_marks_is_trimmed() {
        let text = "文、（文）。";
        let brackets = ['（', '）'].map(|mark| text.find(mark).unwrap());
        assert_eq!(trimmed(text, 0..text.len()), brackets);
    }

    #[test]
    fn a_mark_between_letters_stays_whole() {
        let text = "「文」文";
        assert!(trimmed(text, 0..text.len()).is_empty());
    }
}
