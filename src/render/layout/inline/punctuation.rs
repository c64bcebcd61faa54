//! Finds the full-width punctuation that gives up its blank half beside other punctuation (`text-spacing-trim`).

use std::ops::Range;

const OPENING: &str = "〈《「『【〔〖〘〚〝（［｛｟";
const CLOSING: &str = "〉》」』】〕〗〙〛〞〟）］｝｠、。，．";
const MIDDLE: &str = "・：；\u{3000}";

/// The offsets in `text`, in order, of the marks in `run` to be set at half width.
pub fn crowded(text: &str, run: Range<usize>) -> Vec<usize> {
    if text[run.clone()].is_ascii() {
        return Vec::new();
    }
    let is_in = |neighbour: Option<char>, sets: &[&str]| {
        neighbour.is_some_and(|it| sets.iter().any(|set| set.contains(it)))
    };
    let is_crowded = |&(at, mark): &(usize, char)| {
        OPENING.contains(mark) && is_in(text[..at].chars().next_back(), &[OPENING, CLOSING, MIDDLE])
            || CLOSING.contains(mark) && is_in(text[at..].chars().nth(1), &[CLOSING, MIDDLE])
    };
    let marks = text[run.clone()]
        .char_indices()
        .map(|(at, mark)| (run.start + at, mark));
    marks
        .filter(|(_, mark)| *mark >= '、')
        .filter(is_crowded)
        .map(|(at, _)| at)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::crowded;

    #[test]
    fn only_one_of_two_neighbouring_marks_is_halved() {
        assert_eq!(crowded("文、（文）。", 0..18), [6, 12]);
        assert_eq!(crowded("「文」文", 0..12), [0; 0]);
    }
}
