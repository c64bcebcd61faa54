//! Cuts a document's bytes into tokens, as section 13.2.5 of the HTML Standard does.

use std::ops::Range;

use memchr::{memchr, memchr2, memmem};

/// Each range is of the document's bytes.
pub enum Token {
    StartTag(TagToken),
    EndTag(TagToken),
    Text(Range<usize>),
    Comment(Range<usize>),
    Doctype(Range<usize>),
}

pub struct TagToken {
    pub range: Range<usize>,
    pub name: Range<usize>,
    pub is_self_closing: bool,
}

pub struct AttributeToken {
    pub name: Range<usize>,
    /// Without its quotes.
    pub value: Range<usize>,
}

/// A script that holds `<!--` may hold a whole `<script>…</script>` too.
#[derive(Clone, Copy, PartialEq)]
enum ScriptState {
    Plain,
    InComment,
    InInnerScript,
}

pub struct Lexer<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Lexer<'a> {
    pub fn starting_at(position: usize, bytes: &'a [u8]) -> Self {
        Self { bytes, position }
    }

    /// `None` at the end of the file. A tag or a doctype that the end cuts short is dropped.
    /// `<![CDATA[…]]>` is known only in SVG and MathML, where `is_foreign`.
    pub fn token(&mut self, is_foreign: bool) -> Option<Token> {
        let start = self.position;
        match self.rest() {
            [] => None,
            [b'<', letter, ..] if letter.is_ascii_alphabetic() => self.tag(1).map(Token::StartTag),
            [b'<', b'/', letter, ..] if letter.is_ascii_alphabetic() => {
                self.tag(2).map(Token::EndTag)
            }
            [b'<', b'!', b'-', b'-', ..] => {
                self.skip_comment();
                Some(Token::Comment(start..self.position))
            }
            _ if self.is_at(b"<!doctype") => {
                let is_complete = self.skip_past(b">");
                is_complete.then_some(Token::Doctype(start..self.position))
            }
            [b'<', b'!' | b'?' | b'/', ..] => {
                let is_cdata = is_foreign && self.rest().starts_with(b"<![CDATA[");
                self.skip_past(if is_cdata { b"]]>" } else { b">" });
                Some(Token::Comment(start..self.position))
            }
            _ => {
                self.position += 1;
                self.skip_to(b'<');
                Some(Token::Text(start..self.position))
            }
        }
    }

    /// `name_offset` is the length of its `<` or `</`.
    fn tag(&mut self, name_offset: usize) -> Option<TagToken> {
        let start = self.position;
        self.position += name_offset;
        let name = self.take_until(ends_name);
        let mut attributes_end = name.end;
        while let Some(attribute) = self.attribute() {
            attributes_end = attribute.value.end;
        }
        // In `<a href=/>` the slash is the value.
        let is_self_closing =
            self.position > attributes_end && self.bytes[self.position - 1] == b'/';
        self.peek()?;
        self.position += 1;
        Some(TagToken {
            range: start..self.position,
            name,
            is_self_closing,
        })
    }

    /// The next attribute of the tag that the lexer is in. `None` at the tag's `>`.
    #[inline]
    pub fn attribute(&mut self) -> Option<AttributeToken> {
        self.take_until(|byte| !byte.is_ascii_whitespace() && byte != b'/');
        if self.peek()? == b'>' {
            return None;
        }
        // Even `=` may start a name.
        let start = self.position;
        self.position += 1;
        let name = start..self.take_until(|byte| ends_name(byte) || byte == b'=').end;
        self.skip_spaces();
        if self.peek() != Some(b'=') {
            let value = name.end..name.end;
            return Some(AttributeToken { name, value });
        }
        self.position += 1;
        self.skip_spaces();
        let value = match self.peek()? {
            quote @ (b'"' | b'\'') => self.quoted(quote)?,
            _ => self.take_until(|byte| byte.is_ascii_whitespace() || byte == b'>'),
        };
        Some(AttributeToken { name, value })
    }

    fn quoted(&mut self, quote: u8) -> Option<Range<usize>> {
        self.position += 1;
        let start = self.position;
        self.skip_to(quote);
        self.peek()?;
        self.position += 1;
        Some(start..self.position - 1)
    }

    fn skip_comment(&mut self) {
        // The opening dashes may be the closing ones too, as in `<!-->`.
        let dashes = self.position + "<!".len();
        self.position += "<!--".len();
        let text = self.position;
        while self.skip_past(b">") {
            if self.bytes[dashes..self.position].ends_with(b"-->")
                || self.bytes[text..self.position].ends_with(b"--!>")
            {
                break;
            }
        }
    }

    /// Moves to the end tag of an element whose content is not markup, such as `<style>`.
    pub fn raw_text(&mut self, name: &str) -> Range<usize> {
        let start = self.position;
        self.skip_to(b'<');
        while self.peek().is_some() && !self.is_at_tag(b"</", name) {
            self.position += 1;
            self.skip_to(b'<');
        }
        start..self.position
    }

    /// Moves to the end tag of a script, and returns where its text is.
    pub fn script(&mut self) -> Range<usize> {
        use ScriptState::{InComment, InInnerScript, Plain};

        let start = self.position;
        let mut state = Plain;
        while let Some(distance) = memchr2(b'<', b'>', self.rest()) {
            self.position += distance;
            if self.bytes[start..=self.position].ends_with(b"-->") {
                state = Plain;
            } else if self.is_at_tag(b"</", "script") {
                if state != InInnerScript {
                    return start..self.position;
                }
                state = InComment;
            } else if state == Plain && self.is_at(b"<!--") {
                state = InComment;
            } else if state == InComment && self.is_at_tag(b"<", "script") {
                state = InInnerScript;
            }
            self.position += 1;
        }
        self.skip_to_end();
        start..self.position
    }

    pub fn skip_to_end(&mut self) {
        self.position = self.bytes.len();
    }

    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }

    fn peek(&self) -> Option<u8> {
        self.bytes.get(self.position).copied()
    }

    fn is_at(&self, text: &[u8]) -> bool {
        starts_with_ignoring_case(self.rest(), text)
    }

    /// `opening` is `<` or `</`.
    fn is_at_tag(&self, opening: &[u8], name: &str) -> bool {
        self.rest().strip_prefix(opening).is_some_and(|rest| {
            starts_with_ignoring_case(rest, name.as_bytes())
                && rest.get(name.len()).is_some_and(|&byte| ends_name(byte))
        })
    }

    fn take_until(&mut self, is_end: impl Fn(u8) -> bool) -> Range<usize> {
        let start = self.position;
        let rest = self.rest();
        let length = rest.iter().position(|&byte| is_end(byte));
        self.position += length.unwrap_or(rest.len());
        start..self.position
    }

    fn skip_spaces(&mut self) {
        self.take_until(|byte| !byte.is_ascii_whitespace());
    }

    fn skip_to(&mut self, byte: u8) {
        self.position += memchr(byte, self.rest()).unwrap_or(self.rest().len());
    }

    /// Returns false if there is no such `text`, which leaves the lexer at the end.
    fn skip_past(&mut self, text: &[u8]) -> bool {
        match memmem::find(self.rest(), text) {
            Some(distance) => {
                self.position += distance + text.len();
                true
            }
            None => {
                self.skip_to_end();
                false
            }
        }
    }
}

fn ends_name(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == b'/' || byte == b'>'
}

fn starts_with_ignoring_case(bytes: &[u8], text: &[u8]) -> bool {
    let start = bytes.get(..text.len());
    start.is_some_and(|start| start.eq_ignore_ascii_case(text))
}
