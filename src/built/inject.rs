//! Adds and mends a built page's tags. Every byte outside those tags stays as it was.
//!
//! Each decision is made from the page as its generator wrote it, which the marks on our tags let us see
//! again. So a second run, or one after a change of settings, gives what a first would have.

use std::ops::Range;

use html_escape::encode_double_quoted_attribute as escape;

use super::file::HtmlFile;
use super::scan::{MARK, Scan, Tag};
use crate::html::{HeadTag, purpose};

/// The tags whose value is a URL.
pub const URL_KEYS: [&str; 7] = [
    "canonical",
    "og:url",
    "og:image",
    "og:image:url",
    "og:image:secure_url",
    "twitter:image",
    "twitter:image:src",
];

#[derive(Default)]
pub struct Plan<'a> {
    /// The tags that the page should have. The author's own come first.
    pub wanted: Vec<HeadTag>,
    /// The keys for which the wanted tag replaces the author's, along with those that describe it.
    pub replaced: Vec<&'static str>,
    /// The keys for which the wanted value is written into the author's tag.
    pub corrected: Vec<&'static str>,
    /// Makes a URL absolute. `None` leaves URLs as the author wrote them.
    pub absolute: Option<&'a dyn Fn(&str) -> String>,
}

/// The page with the plan carried out.
pub fn apply(file: &HtmlFile, scan: &Scan, plan: &Plan) -> Vec<u8> {
    let belongs_to = |key: &str, root: &str| {
        key.strip_prefix(root)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(':'))
    };
    let is_replaced = |key: &str| plan.replaced.iter().any(|root| belongs_to(key, root));
    let is_plain = |tag: &&HeadTag| !matches!(tag, HeadTag::Other(_) | HeadTag::JsonLd(..));
    let wanted = |key: &str| {
        plan.wanted
            .iter()
            .filter(is_plain)
            .find(|tag| tag.key() == key)
            .map(HeadTag::value)
    };

    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    let mut kept = Vec::new();
    for tag in &scan.tags {
        let Some(original) = tag.original().filter(|_| !is_replaced(&tag.key)) else {
            if tag.is_ours || is_replaced(&tag.key) || wanted(&tag.key).is_some() {
                edits.push((tag.range.clone(), String::new()));
            }
            continue;
        };
        kept.extend((tag.key != "ld+json").then(|| purpose(&tag.key, &tag.attributes)));
        let value = match (
            wanted(&tag.key).filter(|_| plan.corrected.contains(&&*tag.key)),
            plan.absolute,
        ) {
            (Some(value), _) => value.to_owned(),
            (None, Some(absolute)) if URL_KEYS.contains(&&*tag.key) => absolute(original),
            _ => original.to_owned(),
        };
        if tag.is_ours || value != original {
            edits.push((tag.range.clone(), rewritten(tag, &value, original)));
        }
    }

    // An image's details must follow its own tag, so they are added only with it.
    let is_missing = |tag: &&HeadTag| {
        let root = ["og:image", "twitter:image"]
            .into_iter()
            .find(|root| belongs_to(tag.key(), root));
        !kept.iter().any(|key| {
            *key == tag.purpose()
                || root.is_some_and(|root| {
                    matches!(key.strip_prefix(root), Some("" | ":url" | ":src"))
                })
        })
    };
    let marked = |tag: &HeadTag| {
        let was = scan
            .originals(tag.key())
            .next()
            .filter(|_| plan.replaced.contains(&tag.key()));
        match tag {
            // A script's text has no character references, so it is escaped as JSON.
            HeadTag::JsonLd(kind, json) if !file.is_surely_utf8 => {
                let ascii = |unit: u16| {
                    if unit < 128 {
                        char::from(unit as u8).into()
                    } else {
                        format!("\\u{unit:04x}")
                    }
                };
                HeadTag::JsonLd(kind.clone(), json.encode_utf16().map(ascii).collect())
                    .html(&mark(None))
            }
            _ => tag.html(&mark(was)),
        }
    };
    edits.push((
        scan.insert_at..scan.insert_at,
        plan.wanted.iter().filter(is_missing).map(marked).collect(),
    ));
    edits.sort_by_key(|(range, _)| (range.start, range.end));

    let (mut out, mut done) = (Vec::with_capacity(file.bytes.len() + 2048), 0);
    for (range, text) in edits {
        out.extend_from_slice(&file.bytes[done..range.start.max(done)]);
        for character in text.chars() {
            match character.is_ascii() || file.is_surely_utf8 {
                true => out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                false => out.extend_from_slice(format!("&#{};", u32::from(character)).as_bytes()),
            }
        }
        done = range.end.max(done);
    }
    out.extend_from_slice(&file.bytes[done..]);
    out
}

fn mark(was: Option<&str>) -> String {
    was.map_or_else(
        || format!(" {MARK}"),
        |was| format!(r#" {MARK}="{}""#, escape(was)),
    )
}

/// A `<meta>` or `<link>` with another value, and its other attributes as they were.
fn rewritten(tag: &Tag, value: &str, original: &str) -> String {
    let holder = if tag.element == "link" {
        "href"
    } else {
        "content"
    };
    let attribute = |(name, old): &(String, String)| {
        format!(
            r#" {name}="{}""#,
            escape(if name == holder { value } else { old })
        )
    };
    let missing = tag
        .attribute(holder)
        .is_none()
        .then(|| (holder.to_owned(), String::new()));
    let attributes: String = tag
        .attributes
        .iter()
        .chain(&missing)
        .map(attribute)
        .collect();
    format!(
        "<{}{attributes}{}>",
        tag.element,
        if value == original {
            String::new()
        } else {
            mark(Some(original))
        }
    )
}

/// A page with a few tags added and its image replaced, unless it is refused.
#[cfg(any(test, fuzzing))]
pub fn inject_sample(bytes: &[u8], title: &str) -> Option<Vec<u8>> {
    let file = HtmlFile::new(bytes.to_vec()).ok()?;
    let wanted = vec![
        HeadTag::Title(title.into()),
        HeadTag::Property("og:title", title.into()),
        HeadTag::Property("og:image", "https://example.org/card.png".into()),
        HeadTag::Property("og:image:width", "1200".into()),
        HeadTag::json_ld(serde_json::json!({ "name": title })),
    ];
    let plan = Plan {
        wanted,
        replaced: vec!["og:image"],
        ..Plan::default()
    };
    Some(file.encode(apply(&file, &super::scan::scan(&file, &[]).ok()?, &plan)))
}

#[cfg(test)]
mod tests {
    use super::super::scan::scan;
    use super::*;

    #[test]
    fn injection_is_idempotent_and_leaves_every_other_byte_alone() {
        const OLD_IMAGE: [&[u8]; 2] = [
            b"<meta property=og:image content=/a.png>",
            b"<META content='1' property='og:image:width'/>",
        ];
        let others: [&[u8]; 20] = [
            b"<!DOCTYPE html>",
            b"<html lang=fr>",
            b"<head>",
            b"</head>",
            b"<body>",
            b"\r\n  ",
            b"<meta charset=utf-8>",
            b"<meta http-equiv=Content-Type content='text/html; charset=shift_jis'>",
            b"<meta charset=\"windows-1252\"/>",
            b"<title>A &amp; B</title>",
            b"<meta name=og:title content=Own>",
            b"<!-- <meta property=og:image content=x> -->",
            b"<script>'<meta property=og:image content=y></head>'</script>",
            b"<svg><title>Icon</title></svg>",
            b"<template><meta property=og:image content=z></template>",
            b"<p class=a id='b'>caf\xe9",
            b"\x93\xfa\x96\x7b",
            "é😀".as_bytes(),
            b"<h1>Heading</h1>",
            b"<br/>",
        ];
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..2000 {
            let mut pieces: Vec<&[u8]> = (0..random.usize(..12))
                .map(|_| others[random.usize(..others.len())])
                .collect();
            let rest = pieces.concat();
            OLD_IMAGE
                .iter()
                .filter(|_| random.bool())
                .for_each(|old| pieces.push(old));
            let title = "“é” <b> & \"😀\"";
            let once = inject_sample(&pieces.concat(), title).unwrap();
            assert_eq!(
                inject_sample(&once, title).unwrap(),
                once,
                "{}",
                String::from_utf8_lossy(&once)
            );

            let found = scan(&HtmlFile::new(once.clone()).unwrap(), &[])
                .unwrap()
                .tags;
            let ours: Vec<&Tag> = found.iter().filter(|tag| tag.is_ours).collect();
            let (start, end) = (ours[0].range.start, ours[ours.len() - 1].range.end);
            assert_eq!(
                [&once[..start], &once[end..]].concat(),
                rest,
                "{}",
                String::from_utf8_lossy(&once)
            );
            assert_eq!(
                found
                    .iter()
                    .filter(|tag| tag.key.starts_with("og:image"))
                    .count(),
                2
            );
            assert!(
                ours.iter()
                    .filter(|tag| tag.key.ends_with("title"))
                    .all(|tag| tag.value == title)
            );
        }
    }
}
