//! Reads the user's files: bounded in size, and decoded however they were saved.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::Diagnostic;
use crate::diagnostic::Diagnostics;

const MEGABYTE: u64 = 1024 * 1024;
/// The most a post, template or config file may hold.
const MAX_TEXT_BYTES: u64 = 10 * MEGABYTE;
const MAX_DATA_BYTES: u64 = 256 * MEGABYTE;
/// The most an image, font or stylesheet used by a card may hold.
pub const MAX_RESOURCE_BYTES: u64 = 64 * MEGABYTE;
/// The most a file that is copied to the output may hold.
pub const MAX_COPIED_BYTES: u64 = 1024 * MEGABYTE;

pub fn read_bytes(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    // Asked before opening, because opening a named pipe blocks.
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() > limit {
        return Err(io::Error::other(format!(
            "it is larger than the limit of {} MB",
            limit / MEGABYTE
        )));
    }
    read_known(path, metadata.len())
}

/// Reads a file whose length has been looked up, in as few system calls as can be.
pub fn read_known(path: &Path, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(length as usize);
    File::open(path)?.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A file's text with `\n` line ends and no byte-order mark.
pub fn read_text(path: &Path, warnings: &Diagnostics) -> Result<String, Diagnostic> {
    let bytes = read_bytes(path, MAX_TEXT_BYTES).map_err(|cause| unreadable(path, &cause))?;
    decode(bytes, path, warnings)
}

/// The same for a data file, which may be larger.
pub fn read_data(path: &Path, warnings: &Diagnostics) -> Result<String, Diagnostic> {
    decode(
        read_bytes(path, MAX_DATA_BYTES).map_err(|cause| unreadable(path, &cause))?,
        path,
        warnings,
    )
}

pub fn unreadable(path: &Path, cause: &io::Error) -> Diagnostic {
    let help = match cause.kind() {
        io::ErrorKind::NotFound => "check the path, and where it points if it is a link",
        io::ErrorKind::PermissionDenied => "check its permissions",
        _ => "fix it, or move it out of the site",
    };
    Diagnostic::error(format!("this cannot be read: {cause}"))
        .in_file(path)
        .help(help)
}

pub fn walk_error(fault: walkdir::Error, folder: &Path) -> Diagnostic {
    let path = fault.path().unwrap_or(folder).to_owned();
    let cause = fault
        .into_io_error()
        .unwrap_or_else(|| io::Error::other("it links to a folder that contains it"));
    unreadable(&path, &cause)
}

pub fn decode(bytes: Vec<u8>, path: &Path, warnings: &Diagnostics) -> Result<String, Diagnostic> {
    let refuse = |message: &str| {
        Diagnostic::error(message)
            .in_file(path)
            .help("save it as UTF-8 text")
    };
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let text = match marked
        .filter(|&encoding| encoding != UTF_8)
        .or_else(|| unmarked_utf16(&bytes))
    {
        Some(encoding) => match encoding.decode(&bytes) {
            (_, _, true) => return Err(refuse("this looks like UTF-16, but is damaged")),
            (text, ..) => text.into_owned(),
        },
        None => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(fault) => {
                let bytes = fault.as_bytes();
                let line = line_at(bytes, fault.utf8_error().valid_up_to());
                if marked.is_some() || is_mostly_utf8(bytes) {
                    return Err(
                        refuse("this UTF-8 file has bytes in another encoding").at_line(line)
                    );
                }
                let guess = guess_encoding(bytes);
                let warning = Diagnostic::warning(format!(
                    "this is not UTF-8, and was read as {}",
                    guess.name()
                ));
                warnings.push(
                    warning
                        .in_file(path)
                        .at_line(line)
                        .help("save it as UTF-8, so that nothing is guessed")
                        .topic("encoding"),
                );
                guess.decode_without_bom_handling(bytes).0.into_owned()
            }
        },
    };
    if let Some(at) = text.find('\0') {
        return Err(refuse("this is not a text file: it holds a zero byte")
            .at_line(line_at(text.as_bytes(), at)));
    }
    if text.contains('\r') || text.starts_with('\u{feff}') {
        let text = text.trim_start_matches('\u{feff}');
        return Ok(text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n"));
    }
    Ok(text)
}

/// For text that is not UTF-8, and does not say what it is.
pub fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// UTF-16 without a mark shows as a zero in every other byte of its opening ASCII.
pub fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Reading such a file as a code page would garble all that is right in it.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut right, mut wrong) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        right += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        wrong += chunk.invalid().len();
    }
    right >= wrong
}

/// The line, counted from 1, that holds the byte at `offset`.
pub fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text
        .iter()
        .take(offset)
        .filter(|&&byte| byte == b'\n')
        .count()
}

/// Names a no-break space on the line of a syntax error, since it looks like the space that belongs there.
pub fn blame_hidden_space(error: Diagnostic, text: &str) -> Diagnostic {
    let line = error
        .line
        .and_then(|line| text.lines().nth(line.checked_sub(1)?));
    if line.is_some_and(|line| line.contains('\u{a0}')) {
        error.help("this line holds a no-break space; type an ordinary one")
    } else {
        error
    }
}
