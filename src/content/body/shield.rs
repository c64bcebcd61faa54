//! Carries a data file's text through Markdown untouched, by moving its punctuation to private-use
//! characters.
//!
//! Backslashes would not do: they escape nothing in code or in raw HTML.

use std::borrow::Cow;

/// The first of the last 256 code points, which are for private use.
const OFFSET: u32 = 0x10_FF00;
/// The byte that each of those starts with in UTF-8.
const LEAD_BYTE: u8 = 0xF4;

pub fn shield(text: &str) -> String {
    text.trim()
        .chars()
        .filter(|&c| !c.is_control() || c.is_whitespace())
        .map(shield_char)
        .collect()
}

pub fn unshield(text: &str) -> Cow<'_, str> {
    restore(text, String::push)
}

/// For text that is already HTML.
pub fn unshield_in_html(html: &str) -> Cow<'_, str> {
    restore(html, push_escaped)
}

fn shield_char(c: char) -> char {
    if c.is_ascii_punctuation() || c == '\n' {
        char::from_u32(OFFSET + u32::from(c)).unwrap_or(c)
    } else {
        c
    }
}

/// `None` for a character that is not shielded.
fn unshield_char(c: char) -> Option<char> {
    let code = u32::from(c).checked_sub(OFFSET)?;
    char::from_u32(code).filter(char::is_ascii)
}

fn restore(text: &str, push_original: impl Fn(&mut String, char)) -> Cow<'_, str> {
    // All the text of every post passes through here, and hardly any of it is shielded.
    if !text.as_bytes().contains(&LEAD_BYTE) {
        return text.into();
    }
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match unshield_char(c) {
            Some(original) => push_original(&mut out, original),
            None => out.push(c),
        }
    }
    out.into()
}

fn push_escaped(out: &mut String, c: char) {
    let mut buffer = [0; 4];
    let text = c.encode_utf8(&mut buffer);
    out.push_str(&html_escape::encode_quoted_attribute(text));
}
