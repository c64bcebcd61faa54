//! Carries a data file's text through Markdown untouched, by moving its punctuation to private-use characters.
//!
//! Backslashes would not do: they escape nothing in code or in raw HTML.

use std::borrow::Cow;

/// The last 256 code points, which are for private use.
const OFFSET: u32 = 0x10_FF00;

pub fn shield(text: &str) -> String {
    let moved = |c: char| {
        char::from_u32(OFFSET + u32::from(c)).filter(|_| c.is_ascii_punctuation() || c == '\n')
    };
    text.trim()
        .chars()
        .filter(|&c| !c.is_control() || c.is_whitespace())
        .map(|c| moved(c).unwrap_or(c))
        .collect()
}

pub fn unshield(text: &str) -> Cow<'_, str> {
    restore(text, |c, out| out.push(c))
}

/// For text that is already HTML.
pub fn unshield_in_html(html: &str) -> Cow<'_, str> {
    restore(html, |c, out| {
        out.push_str(&html_escape::encode_quoted_attribute(
            c.encode_utf8(&mut [0; 4]),
        ))
    })
}

fn restore(text: &str, push: impl Fn(char, &mut String)) -> Cow<'_, str> {
    // Each of those characters starts with this byte.
    if !text.as_bytes().contains(&0xf4) {
        return text.into();
    }
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match u32::from(c)
            .checked_sub(OFFSET)
            .and_then(char::from_u32)
            .filter(char::is_ascii)
        {
            Some(original) => push(original, &mut out),
            None => out.push(c),
        }
    }
    out.into()
}
