//! Finds where code fences, JavaScript expressions and tags end, without parsing them.

use std::ops::Range;

/// Follows fenced code blocks from line to line.
#[derive(Default)]
pub struct Fences {
    open: Option<(char, usize)>,
}

impl Fences {
    /// Whether `line` is a fence or lies between two. Display maths counts as code.
    pub fn is_code(&mut self, line: &str) -> bool {
        let mut text = line.trim_start_matches([' ', '\t', '>']);
        if self.open.is_none() {
            text = text.trim_start_matches(|c: char| c.is_ascii_digit() || "-*+.) ".contains(c));
        }
        let Some(mark) = text.chars().next().filter(|c| "`~$".contains(*c)) else {
            return self.open.is_some();
        };
        let after = text.trim_start_matches(mark);
        let length = text.len() - after.len();
        match self.open {
            Some((open, least)) if mark == open && length >= least && after.trim().is_empty() => {
                self.open = None
            }
            Some(_) => {}
            None if mark == '$' && length == 2 && after.trim().is_empty() => {
                self.open = Some((mark, length))
            }
            None if mark != '$' && length >= 3 && !after.contains('`') => {
                self.open = Some((mark, length))
            }
            None => return false,
        }
        true
    }
}

/// The offset of the first of `stops` in JavaScript that is outside brackets, strings and comments.
pub fn script_end(text: &str, stops: &[u8]) -> Option<usize> {
    let bytes = text.as_bytes();
    let (mut at, mut depth) = (0, 0usize);
    loop {
        match *bytes.get(at)? {
            byte if depth == 0 && stops.contains(&byte) => return Some(at),
            b'\\' => at += 1,
            b'{' | b'[' | b'(' => depth += 1,
            b'}' | b']' | b')' => depth = depth.saturating_sub(1),
            b'/' if bytes.get(at + 1) == Some(&b'*') => at += text[at..].find("*/")? + 1,
            b'/' if bytes.get(at + 1) == Some(&b'/')
                && (at == 0 || bytes[at - 1].is_ascii_whitespace()) =>
            {
                at += text[at..].find('\n')? - 1
            }
            // After a letter it is an apostrophe in JSX text.
            b'\'' if at > 0 && bytes[at - 1].is_ascii_alphanumeric() => {}
            quote @ (b'"' | b'\'' | b'`') => {
                at += string_length(&bytes[at + 1..], quote).unwrap_or(0)
            }
            _ => {}
        }
        at += 1;
    }
}

fn string_length(bytes: &[u8], quote: u8) -> Option<usize> {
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

/// An HTML or JSX tag.
pub struct Tag<'a> {
    pub name: &'a str,
    pub is_closing: bool,
    pub is_self_closing: bool,
    /// Each attribute's name and the place of its value. Those set by an expression are left out.
    pub attributes: Vec<(&'a str, Range<usize>)>,
    pub length: usize,
}

impl<'a> Tag<'a> {
    /// The tag at the start of `text`.
    pub fn parse(text: &'a str) -> Option<Self> {
        let word_end = |at: usize| {
            let is_end = |c: char| !c.is_alphanumeric() && !"-_.:@".contains(c);
            text[at..].find(is_end).map(|length| at + length)
        };
        let skip_space = |at: usize| text.len() - text[at..].trim_start().len();
        let is_closing = text.strip_prefix('<')?.starts_with('/');
        let start = 1 + usize::from(is_closing);
        let mut at = word_end(start)?;
        let name = &text[start..at];
        let is_fragment = name.is_empty() && text[at..].starts_with('>');
        if !is_fragment
            && (!name.starts_with(|c: char| c.is_ascii_alphabetic()) || name.contains([':', '@']))
        {
            return None;
        }
        let mut attributes = Vec::new();
        loop {
            at = skip_space(at);
            let rest = &text[at..];
            if rest.starts_with('>') || rest.starts_with("/>") {
                let is_self_closing = rest.starts_with('/');
                return Some(Self {
                    name,
                    is_closing,
                    is_self_closing,
                    attributes,
                    length: at + 1 + usize::from(is_self_closing),
                });
            } else if let Some(spread) = rest.strip_prefix('{') {
                at += script_end(spread, b"}")? + 2;
                continue;
            }
            let key = &text[at..word_end(at).filter(|&end| end > at)?];
            at = skip_space(at + key.len());
            if !text[at..].starts_with('=') {
                attributes.push((key, at..at));
                continue;
            }
            at = skip_space(at + 1);
            match text[at..].chars().next()? {
                '{' => at += script_end(&text[at + 1..], b"}")? + 2,
                quote @ ('"' | '\'') => {
                    let end = at + 1 + text[at + 1..].find(quote)?;
                    attributes.push((key, at + 1..end));
                    at = end + 1;
                }
                _ => {
                    let end = at + text[at..].find(|c: char| c.is_whitespace() || c == '>')?;
                    attributes.push((key, at..end));
                    at = end;
                }
            }
        }
    }
}

/// Gives up on searches after many have failed. Each failure may have read to the end of the
/// post, so a file full of unclosed openers would otherwise take quadratic time.
#[derive(Default)]
pub struct Patience {
    failures: usize,
}

impl Patience {
    pub fn attempt<T>(&mut self, search: impl FnOnce() -> Option<T>) -> Option<T> {
        let found = if self.failures < 200 { search() } else { None };
        self.failures += usize::from(found.is_none());
        found
    }

    /// A search that succeeded only far away is as costly, if what it read will be read again.
    pub fn note_distance(&mut self, bytes: usize) {
        self.failures += usize::from(bytes > 4096);
    }
}
