//! Changes the case of text for `text-transform`.

use std::borrow::Cow;

use crate::style::{InheritedStyle, TextTransform};

/// `previous` is the character before `text` in its paragraph, since a word may start in one
/// element and go on in another.
pub fn apply<'a>(text: &'a str, style: &InheritedStyle, previous: Option<char>) -> Cow<'a, str> {
    // In Turkish and Azerbaijani the dotted and the dotless i are two letters, in either case.
    let is_turkic = matches!(style.font.lang.split('-').next(), Some("tr" | "az"));
    let transformed = match style.transform {
        TextTransform::None => return Cow::Borrowed(text),
        TextTransform::Upper if is_turkic => text.replace('i', "İ").to_uppercase(),
        TextTransform::Lower if is_turkic => {
            text.replace('I', "ı").replace('İ', "i").to_lowercase()
        }
        TextTransform::Upper => text.to_uppercase(),
        TextTransform::Lower => text.to_lowercase(),
        TextTransform::Capitalize => capitalize(text, previous),
    };
    Cow::Owned(transformed)
}

fn capitalize(text: &str, previous: Option<char>) -> String {
    let mut capitalized = String::new();
    let mut is_in_word = previous.is_some_and(is_word_character);
    for character in text.chars() {
        if is_in_word {
            capitalized.push(character);
        } else {
            capitalized.extend(character.to_uppercase());
        }
        is_in_word = is_word_character(character);
    }
    capitalized
}

/// An apostrophe is one, so that "don't" does not become "Don'T".
fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '\'' | '’' | '_')
}
