//! A built page's bytes, and the encoding that a browser would read them in.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::Diagnostic;
use crate::input::{self, MAX_RESOURCE_BYTES};

/// In an encoding in which ASCII is itself, so that tags can be found and spliced as bytes.
pub struct HtmlFile {
    pub bytes: Vec<u8>,
    pub encoding: &'static Encoding,
    /// Whether every reader will take it for UTF-8. If not, what we add is plain ASCII.
    pub is_surely_utf8: bool,
    /// What it is on disk, when that is UTF-16.
    wide: Option<&'static Encoding>,
}

impl HtmlFile {
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let bytes = input::read_bytes(path, MAX_RESOURCE_BYTES)
            .map_err(|cause| input::unreadable(path, &cause))?;
        let refuse = |why| {
            Diagnostic::error(why)
                .in_file(path)
                .help("build the site as UTF-8, or exclude this page")
        };
        Self::new(bytes).map_err(refuse)
    }

    pub fn new(bytes: Vec<u8>) -> Result<Self, &'static str> {
        let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
        if let Some(wide) = marked
            .filter(|it| *it != UTF_8)
            .or_else(|| input::unmarked_utf16(&bytes))
        {
            let text = wide
                .decode_without_bom_handling_and_without_replacement(&bytes)
                .ok_or("this UTF-16 is damaged")?;
            return Ok(Self {
                bytes: text.into_owned().into_bytes(),
                encoding: UTF_8,
                is_surely_utf8: true,
                wide: Some(wide),
            });
        }
        let stated = marked.or_else(|| declared(&bytes));
        let encoding = stated
            .or(str::from_utf8(&bytes).is_ok().then_some(UTF_8))
            .unwrap_or_else(|| input::guess_encoding(&bytes));
        if !encoding.is_ascii_compatible() {
            return Err("this page's encoding cannot be edited safely");
        }
        Ok(Self {
            bytes,
            encoding,
            is_surely_utf8: stated == Some(UTF_8),
            wide: None,
        })
    }

    /// An edited copy of `bytes`, as it is to be saved.
    pub fn encode(&self, edited: Vec<u8>) -> Vec<u8> {
        let Some(wide) = self.wide else { return edited };
        let order = if wide == UTF_16LE {
            u16::to_le_bytes
        } else {
            u16::to_be_bytes
        };
        String::from_utf8_lossy(&edited)
            .encode_utf16()
            .flat_map(order)
            .collect()
    }
}

/// The encoding that a `<meta>` near the start names. Browsers look further than the standard's 1,024 bytes.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(8192)]).to_ascii_lowercase();
    let tags = start
        .split("<meta")
        .skip(1)
        .filter_map(|rest| rest.split('>').next());
    let encoding = tags
        .filter(|tag| !tag.contains("data-ogbuild"))
        .find_map(|tag| {
            let (before, label) = tag.split_once("charset")?;
            let label = label
                .trim_start()
                .strip_prefix('=')
                .filter(|_| !before.contains("content") || tag.contains("http-equiv"))?;
            Encoding::for_label(
                label
                    .trim_start_matches([' ', '"', '\''])
                    .split([' ', '"', '\'', ';', '/'])
                    .next()?
                    .as_bytes(),
            )
        })?;
    // A page that can say so in ASCII is not UTF-16.
    Some(if encoding == UTF_16LE || encoding == UTF_16BE {
        UTF_8
    } else {
        encoding
    })
}
