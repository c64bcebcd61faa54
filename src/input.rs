//! Reads the user's files: bounded in size, and decoded however they were saved.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::string::FromUtf8Error;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::diagnostic::{Diagnostic, Diagnostics};

const MEGABYTE: u64 = 1024 * 1024;
/// The most a post, template or config file may hold.
const MAX_TEXT_BYTES: u64 = 10 * MEGABYTE;
/// The most a data file may hold.
const MAX_DATA_BYTES: u64 = 256 * MEGABYTE;
/// The most an image, font or stylesheet used by a card may hold.
pub const MAX_RESOURCE_BYTES: u64 = 64 * MEGABYTE;
/// The most a picture that is copied to the output may hold. Other files are not read into memory.
pub const MAX_PICTURE_BYTES: u64 = 1024 * MEGABYTE;

const BYTE_ORDER_MARK: char = '\u{feff}';
const NO_BREAK_SPACE: char = '\u{a0}';

/// Reads a regular file of at most `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    // This is asked before opening, because opening a named pipe blocks.
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() > limit {
        let message = format!("it is larger than the limit of {} MB", limit / MEGABYTE);
        return Err(io::Error::other(message));
    }
    read_known(path, metadata.len())
}

/// Reads a file whose length has been looked up, in as few system calls as can be.
pub fn read_known(path: &Path, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length as usize];
    File::open(path)?.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// A file's text with `\n` line ends and no byte-order mark.
pub fn read_text(path: &Path, warnings: &Diagnostics) -> Result<String, Diagnostic> {
    let bytes = read_bytes(path, MAX_TEXT_BYTES).map_err(|cause| unreadable(path, &cause))?;
    decode(bytes, path, warnings)
}

/// The same for a data file, which may be larger.
pub fn read_data(path: &Path, warnings: &Diagnostics) -> Result<String, Diagnostic> {
    let bytes = read_bytes(path, MAX_DATA_BYTES).map_err(|cause| unreadable(path, &cause))?;
    decode(bytes, path, warnings)
}

/// The error for a file or folder that cannot be read.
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

/// The error for something under `folder` that a walk could not enter.
pub fn walk_error(error: walkdir::Error, folder: &Path) -> Diagnostic {
    let path = error.path().unwrap_or(folder).to_owned();
    // A loop of links is walkdir's only error that is not the system's.
    let cause = error
        .into_io_error()
        .unwrap_or_else(|| io::Error::other("it links to a folder that contains it"));
    unreadable(&path, &cause)
}

/// The text of the file at `path`, with `\n` line ends and no byte-order mark.
pub fn decode(bytes: Vec<u8>, path: &Path, warnings: &Diagnostics) -> Result<String, Diagnostic> {
    let text = match utf16_encoding(&bytes) {
        Some(encoding) => decode_utf16(&bytes, encoding, path)?,
        None => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => decode_legacy(&error, path, warnings)?,
        },
    };
    if let Some(offset) = text.find('\0') {
        let error = undecodable(path, "this is not a text file: it holds a zero byte");
        return Err(error.at_line(line_at(text.as_bytes(), offset)));
    }
    if !text.contains('\r') && !text.starts_with(BYTE_ORDER_MARK) {
        return Ok(text);
    }
    // A file that was converted to Windows's line ends twice has two carriage returns in each.
    Ok(text
        .trim_start_matches(BYTE_ORDER_MARK)
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) if encoding != UTF_8 => Some(encoding),
        _ => unmarked_utf16(bytes),
    }
}

fn decode_utf16(
    bytes: &[u8],
    encoding: &'static Encoding,
    path: &Path,
) -> Result<String, Diagnostic> {
    let (text, _, had_errors) = encoding.decode(bytes);
    if had_errors {
        return Err(undecodable(path, "this looks like UTF-16, but is damaged"));
    }
    Ok(text.into_owned())
}

/// Reads what is not valid UTF-8 in the encoding that it seems to be in, with a warning.
fn decode_legacy(
    invalid: &FromUtf8Error,
    path: &Path,
    warnings: &Diagnostics,
) -> Result<String, Diagnostic> {
    let bytes = invalid.as_bytes();
    let line = line_at(bytes, invalid.utf8_error().valid_up_to());
    // Reading damaged UTF-8 as a code page would garble all that is right in it.
    if Encoding::for_bom(bytes).is_some() || is_mostly_utf8(bytes) {
        let error = undecodable(path, "this UTF-8 file has bytes in another encoding");
        return Err(error.at_line(line));
    }
    let encoding = guess_encoding(bytes);
    let message = format!("this is not UTF-8, and was read as {}", encoding.name());
    let warning = Diagnostic::warning(message)
        .in_file(path)
        .at_line(line)
        .help("save it as UTF-8, so that nothing is guessed")
        .topic("encoding");
    warnings.push(warning);
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    Ok(text.into_owned())
}

fn undecodable(path: &Path, message: &str) -> Diagnostic {
    Diagnostic::error(message)
        .in_file(path)
        .help("save it as UTF-8 text")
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

/// Whether it has at least as many valid characters beyond ASCII as it has invalid bytes.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut valid_chars = 0;
    let mut invalid_bytes = 0;
    for chunk in bytes.utf8_chunks() {
        valid_chars += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid_bytes += chunk.invalid().len();
    }
    valid_chars >= invalid_bytes
}

/// The line, counted from 1, that holds the byte at `offset`.
pub fn line_at(text: &[u8], offset: usize) -> usize {
    let before = text.iter().take(offset);
    1 + before.filter(|&&byte| byte == b'\n').count()
}

/// Gives the lines of many offsets, which must come in order, in one pass over the text.
pub struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self {
            text,
            offset: 0,
            line: 1,
        }
    }

    pub fn line_at(&mut self, offset: usize) -> usize {
        self.line += memchr::memchr_iter(b'\n', &self.text[self.offset..offset]).count();
        self.offset = offset;
        self.line
    }
}

/// Names a no-break space on the line of a syntax error, since it looks like the space that
/// belongs there.
pub fn blame_hidden_space(error: Diagnostic, text: &str) -> Diagnostic {
    let line = error
        .line
        .and_then(|line| text.lines().nth(line.checked_sub(1)?));
    if line.is_some_and(|line| line.contains(NO_BREAK_SPACE)) {
        error.help("this line holds a no-break space; type an ordinary one")
    } else {
        error
    }
}
