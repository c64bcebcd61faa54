//! Finds the end of a piece of JavaScript.

/// The offset of the first of `stops` that is outside brackets, strings and comments.
pub fn script_end(text: &str, stops: &[u8]) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 0;
    let mut depth = 0usize;
    loop {
        // Each arm leaves `at` on the last byte of what it has read.
        match *bytes.get(at)? {
            byte if depth == 0 && stops.contains(&byte) => return Some(at),
            b'\\' => at += 1,
            b'{' | b'[' | b'(' => depth += 1,
            b'}' | b']' | b')' => depth = depth.saturating_sub(1),
            b'/' if bytes.get(at + 1) == Some(&b'*') => at += text[at..].find("*/")? + 1,
            // The line break is not part of the comment, and may be a stop.
            b'/' if starts_line_comment(bytes, at) => at += text[at..].find('\n')? - 1,
            // After a letter it is an apostrophe in JSX text.
            b'\'' if at > 0 && bytes[at - 1].is_ascii_alphanumeric() => {}
            quote @ (b'"' | b'\'' | b'`') => {
                at += string_length(&bytes[at + 1..], quote).unwrap_or(0);
            }
            _ => {}
        }
        at += 1;
    }
}

/// Only after white space, since the `//` of a URL in JSX text is no comment.
fn starts_line_comment(bytes: &[u8], at: usize) -> bool {
    bytes.get(at + 1) == Some(&b'/') && (at == 0 || bytes[at - 1].is_ascii_whitespace())
}

/// The length of a string from after its opening quote to after its closing one.
pub(super) fn string_length(bytes: &[u8], quote: u8) -> Option<usize> {
    let mut at = 0;
    loop {
        match *bytes.get(at)? {
            byte if byte == quote => return Some(at + 1),
            b'\n' if quote != b'`' => return None,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}
