//! A document's bytes, and the encoding that a browser would read them in.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::element::Element;
use super::events::{self, Event, Scope};
use super::marks::MARK;
use crate::diagnostic::Diagnostic;

/// Browsers look further for a declared encoding than the standard's 1,024 bytes.
const DECLARATION_WINDOW: usize = 8192;

/// HTML in an encoding in which ASCII is itself, so that tags can be found and spliced as bytes.
pub struct HtmlFile {
    pub bytes: Vec<u8>,
    pub encoding: &'static Encoding,
    /// Whether every reader will take it for UTF-8. If not, what we add is plain ASCII.
    pub is_surely_utf8: bool,
    /// The encoding on disk, when that is UTF-16. `bytes` is then a UTF-8 copy.
    utf16: Option<&'static Encoding>,
}

#[derive(Debug, thiserror::Error)]
pub enum EncodingError {
    #[error("this UTF-16 is damaged")]
    DamagedUtf16,
    #[error("this page's encoding cannot be edited safely")]
    NotAsciiCompatible,
}

impl HtmlFile {
    /// `bytes` are those of the file at `path`, which an error names.
    pub fn of_saved(bytes: Vec<u8>, path: &Path) -> Result<Self, Diagnostic> {
        Self::new(bytes).map_err(|error| {
            Diagnostic::error(error.to_string())
                .in_file(path)
                .help("build the site as UTF-8, or exclude this page")
        })
    }

    pub fn new(bytes: Vec<u8>) -> Result<Self, EncodingError> {
        let by_bom = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
        let utf16 = by_bom.filter(|&encoding| encoding != UTF_8);
        if let Some(encoding) = utf16 {
            let text = encoding
                .decode_without_bom_handling_and_without_replacement(&bytes)
                .ok_or(EncodingError::DamagedUtf16)?;
            return Ok(Self {
                utf16,
                ..Self::from_text(text.into_owned())
            });
        }

        let stated = by_bom.or_else(|| declared_encoding(&bytes));
        // Hosts serve a page that does not say as UTF-8.
        let encoding = stated.unwrap_or(UTF_8);
        if !encoding.is_ascii_compatible() {
            return Err(EncodingError::NotAsciiCompatible);
        }
        Ok(Self {
            bytes,
            encoding,
            is_surely_utf8: stated == Some(UTF_8),
            utf16: None,
        })
    }

    pub(super) fn from_text(text: String) -> Self {
        Self {
            bytes: text.into_bytes(),
            encoding: UTF_8,
            is_surely_utf8: true,
            utf16: None,
        }
    }

    /// Other bytes in this document's encoding.
    pub(super) fn with_bytes(&self, bytes: Vec<u8>) -> Self {
        Self { bytes, ..*self }
    }

    /// Markup as bytes that mean the same in this document, whichever encoding a reader picks.
    pub(super) fn encode_markup(&self, markup: String) -> Vec<u8> {
        if self.is_surely_utf8 {
            return markup.into_bytes();
        }
        let mut ascii = String::with_capacity(markup.len());
        for character in markup.chars() {
            if character.is_ascii() {
                ascii.push(character);
            } else {
                ascii += &format!("&#{};", u32::from(character));
            }
        }
        ascii.into_bytes()
    }

    /// Gives `visit` each of its events.
    pub fn read(&self, scope: Scope, mut visit: impl FnMut(Event)) {
        events::read(&self.bytes, self.encoding, scope, &mut |event| {
            visit(event);
            ControlFlow::Continue(())
        });
    }

    pub fn text(&self) -> Cow<'_, str> {
        self.encoding.decode_with_bom_removal(&self.bytes).0
    }

    pub(super) fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        self.encoding.decode_without_bom_handling(bytes).0
    }

    /// An edited copy of `bytes`, as it is to be saved.
    pub fn to_saved_form(&self, edited: Vec<u8>) -> Vec<u8> {
        let to_bytes = match self.utf16 {
            None => return edited,
            Some(encoding) if encoding == UTF_16LE => u16::to_le_bytes,
            Some(_) => u16::to_be_bytes,
        };
        let text = String::from_utf8_lossy(&edited);
        text.encode_utf16().flat_map(to_bytes).collect()
    }
}

/// The encoding that a `<meta>` near the start names, or else an XML declaration.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(DECLARATION_WINDOW)];
    let mut declared = None;
    events::read(start, UTF_8, Scope::LinksAndMetadata, &mut |event| {
        if let Event::Start(meta) = event
            && meta.written(MARK).is_none()
        {
            declared = charset_of(&meta).and_then(|label| Encoding::for_label(label.as_bytes()));
        }
        declared.map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
    });
    let encoding = declared.or_else(|| {
        let prolog = start
            .strip_prefix(b"<?xml")?
            .split(|&it| it == b'>')
            .next()?;
        let mut values = prolog.split(|it| b"\"'".contains(it));
        values.find_map(Encoding::for_label)
    })?;
    // A page that can say so in ASCII is not UTF-16.
    if encoding == UTF_16LE || encoding == UTF_16BE {
        return Some(UTF_8);
    }
    Some(encoding)
}

/// The name of the encoding, in lower case, if `element` declares one.
pub(super) fn charset_of(element: &Element) -> Option<String> {
    if element.name != "meta" {
        return None;
    }
    if let Some(label) = element.written("charset") {
        // In `<meta charset=utf-8/>`, the slash is a part of the value.
        return Some(label.trim_end_matches('/').to_ascii_lowercase());
    }
    if !element
        .written("http-equiv")?
        .eq_ignore_ascii_case("content-type")
    {
        return None;
    }
    let content = element
        .written("content")
        .unwrap_or_default()
        .to_ascii_lowercase();
    let (_, after) = content.split_once("charset").unwrap_or_default();
    let mut words = after.split([' ', '=', '"', '\'', ';']);
    Some(
        words
            .find(|word| !word.is_empty())
            .unwrap_or_default()
            .to_owned(),
    )
}
