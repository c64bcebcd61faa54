//! The marks that let a later run undo what an earlier one did to a built page.
//!
//! Each tag that ogbuild writes has a `data-ogbuild` attribute. Each tag of the author's that it
//! takes out stays where it was, percent-encoded in a comment. A checksum of each tag's value shows
//! whether the author has since edited it, and so made it their own.

use html_escape::encode_double_quoted_attribute as escape;
use percent_encoding::percent_decode;

use crate::hashed::checksum;

/// Its value, if it has one, is that of the author's tag that the marked one stands in for.
pub const MARK: &str = "data-ogbuild";
pub const SUM: &str = "data-ogbuild-sum";

const COMMENT_START: &[u8] = b"<!--ogbuild-replaced ";
const COMMENT_END: &[u8] = b"-->";
/// These could end the comment, or make a crawler that only searches the text see a tag in it.
/// All are below 0x40, so none is the second byte of a character in a legacy encoding.
const ESCAPED: &[u8] = b"%<>\"':-";

/// The marks for a tag that has `value`, as attributes that start with a space.
pub fn attributes(value: &str, authors_value: Option<&str>) -> String {
    let sum = checksum(value.as_bytes());
    match authors_value {
        Some(value) => format!(r#" {MARK}="{}" {SUM}="{sum}""#, escape(value)),
        None => format!(r#" {MARK} {SUM}="{sum}""#),
    }
}

/// A comment that holds the source of one of the author's tags.
pub fn comment_out(source: &[u8]) -> Vec<u8> {
    let mut comment = COMMENT_START.to_vec();
    for &byte in source {
        if ESCAPED.contains(&byte) {
            comment.extend_from_slice(format!("%{byte:02X}").as_bytes());
        } else {
            comment.push(byte);
        }
    }
    comment.extend_from_slice(COMMENT_END);
    comment
}

/// The source that a comment holds, if [`comment_out`] made it.
pub fn uncomment(comment: &[u8]) -> Option<Vec<u8>> {
    let encoded = comment
        .strip_prefix(COMMENT_START)?
        .strip_suffix(COMMENT_END)?;
    Some(percent_decode(encoded).collect())
}
