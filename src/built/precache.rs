//! Finds the hashes of files in a service worker's precache manifest.
//!
//! A worker serves its own copy of a page until that page's hash changes, and some refuse a page
//! that does not match its hash. Tools write the manifest as objects, pairs or a map, in a script
//! or in JSON, so an entry is taken to be any quoted hash with the quoted URL next to it.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use sha1::Sha1;
use sha2::{Digest, Sha256, Sha384, Sha512};

use super::Document;
use crate::input::{self, MAX_RESOURCE_BYTES};

const QUOTES: [char; 3] = ['"', '\'', '`'];
/// The property names of an entry that is an object.
const KEYS: [&str; 4] = ["url", "revision", "integrity", "hash"];

/// How many strings may stand between a hash and its URL.
const MAX_STRINGS_BETWEEN: usize = 6;

/// A file's hash in a manifest.
pub struct PrecacheEntry<'a> {
    pub url: &'a str,
    /// Where the hash is, without its quotes.
    pub range: Range<usize>,
    pub algorithm: Algorithm,
}

/// The first three are written in hexadecimal, and the others as Subresource Integrity has them.
#[derive(Clone, Copy, Eq, Hash, PartialEq)]
pub enum Algorithm {
    Md5,
    Sha1,
    Sha256,
    Integrity256,
    Integrity384,
    Integrity512,
}

impl Algorithm {
    /// The one whose hashes look like `text`.
    fn of(text: &str) -> Option<Self> {
        let is_hexadecimal = text.bytes().all(|byte| byte.is_ascii_hexdigit());
        match text.len() {
            32 if is_hexadecimal => Some(Self::Md5),
            40 if is_hexadecimal => Some(Self::Sha1),
            64 if is_hexadecimal => Some(Self::Sha256),
            51 if text.starts_with("sha256-") => Some(Self::Integrity256),
            71 if text.starts_with("sha384-") => Some(Self::Integrity384),
            95 if text.starts_with("sha512-") => Some(Self::Integrity512),
            _ => None,
        }
    }

    pub fn hash(self, bytes: &[u8]) -> String {
        match self {
            Self::Md5 => hexadecimal(&*md5::compute(bytes)),
            Self::Sha1 => hexadecimal(&Sha1::digest(bytes)),
            Self::Sha256 => hexadecimal(&Sha256::digest(bytes)),
            Self::Integrity256 => integrity("sha256", &Sha256::digest(bytes)),
            Self::Integrity384 => integrity("sha384", &Sha384::digest(bytes)),
            Self::Integrity512 => integrity("sha512", &Sha512::digest(bytes)),
        }
    }
}

fn integrity(algorithm: &str, hash: &[u8]) -> String {
    format!("{algorithm}-{}", BASE64_STANDARD.encode(hash))
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Whether the file at `path` is named as service workers and their manifests are.
pub fn may_hold_precache(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path);
    let Some((stem, "js" | "mjs" | "json")) = name.rsplit_once('.') else {
        return false;
    };
    let stem = stem.to_ascii_lowercase();
    let mut words = stem.split(['-', '_', '.']);
    words.any(|word| matches!(word, "sw" | "ngsw" | "precache") || word.ends_with("worker"))
}

/// The hashes of the site's pages, as they stand and as their generator wrote them, by each
/// algorithm that its workers use. No other string in a worker is ogbuild's to replace.
pub fn page_hashes<'a>(
    folder: &Path,
    files: impl Iterator<Item = &'a str>,
    documents: impl Iterator<Item = &'a Document>,
) -> HashSet<String> {
    let read = |name: &str| input::read_bytes(&folder.join(name), MAX_RESOURCE_BYTES).ok();
    let mut algorithms = HashSet::new();
    for name in files.filter(|name| may_hold_precache(name)) {
        let bytes = read(name).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        algorithms.extend(precache_entries(&text).iter().map(|entry| entry.algorithm));
    }
    let mut hashes = HashSet::new();
    if algorithms.is_empty() {
        return hashes;
    }
    for document in documents {
        let versions = [read(&document.source.name), document.untag().ok().flatten()];
        for bytes in versions.into_iter().flatten() {
            hashes.extend(algorithms.iter().map(|algorithm| algorithm.hash(&bytes)));
        }
    }
    hashes
}

/// The entries in a script or in JSON, in order.
pub fn precache_entries(text: &str) -> Vec<PrecacheEntry<'_>> {
    let mut entries = Vec::new();
    let quotes: Vec<usize> = text.match_indices(QUOTES).map(|(at, _)| at).collect();
    // A quote in a comment would upset any count of which ones open a string, so all are tried.
    for (&open, &close) in quotes.iter().zip(quotes.iter().skip(1)) {
        let range = open + 1..close;
        let Some(algorithm) = Algorithm::of(&text[range.clone()]) else {
            continue;
        };
        let url = nearest_url(text[..open].rsplit(QUOTES))
            .or_else(|| nearest_url(text[close + 1..].split(QUOTES)));
        if let Some(url) = url {
            entries.push(PrecacheEntry {
                url,
                range,
                algorithm,
            });
        }
    }
    entries
}

/// `pieces` lead away from a hash, and are code and strings in turn. A brace ends the entry.
fn nearest_url<'a>(mut pieces: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    for _ in 0..=MAX_STRINGS_BETWEEN {
        if pieces.next()?.contains(['{', '}']) {
            break;
        }
        let string = pieces.next()?;
        if !KEYS.contains(&string) && Algorithm::of(string).is_none() {
            return Some(string);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_hash_is_paired_with_its_url_however_the_manifest_is_written() {
        for manifest in [
            r#"[{"url": "a", "revision": "MD5"}, {"url": "x"}, {"url": "b", "revision": "MD5"}]"#,
            r#"[{url:"x",revision:null},{revision:"MD5",url:"a"},{revision:"MD5",url:"b"}]"#,
            r#"{"hashTable": {"a": "SHA1", "b": "SHA1"}}"#,
            r#"[{"hash": "SRI", "url": "a"}, {"hash": "SRI", "url": "b"}]"#,
            "// Don't edit.\nvar files = [['a', 'MD5'], ['b', 'MD5']];",
        ] {
            let text = manifest
                .replace("MD5", &Algorithm::Md5.hash(b""))
                .replace("SHA1", &Algorithm::Sha1.hash(b""))
                .replace("SRI", &Algorithm::Integrity384.hash(b""));
            let entries = precache_entries(&text);
            let urls: Vec<&str> = entries.iter().map(|entry| entry.url).collect();
            assert_eq!(urls, ["a", "b"], "{manifest}");
        }
    }

    #[test]
    fn a_hash_is_known_by_its_form() {
        use Algorithm::*;
        for algorithm in [Md5, Sha1, Sha256, Integrity256, Integrity384, Integrity512] {
            let hash = algorithm.hash(b"page");
            assert_eq!(Algorithm::of(&hash).unwrap().hash(b"page"), hash);
        }
        assert_eq!(Md5.hash(b"abc"), "900150983cd24fb0d6963f7d28e17f72");
    }
}
