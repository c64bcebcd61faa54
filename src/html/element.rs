//! An element's start tag. Its names and values are borrowed from the document where they can be.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};
use html_escape::decode_html_entities;
use lol_html::html_content::{self, Attribute};

/// A document's text, by the ranges of its bytes.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    bytes: &'a [u8],
    encoding: &'static Encoding,
    /// All of it, if it is valid UTF-8. Then no part needs decoding.
    utf8: Option<&'a str>,
}

impl<'a> Source<'a> {
    pub fn new(bytes: &'a [u8], encoding: &'static Encoding) -> Self {
        let utf8 = match UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
            Some(Cow::Borrowed(text)) if encoding == UTF_8 => Some(text),
            _ => None,
        };
        Self {
            bytes,
            encoding,
            utf8,
        }
    }

    fn text(self, range: Range<usize>) -> Cow<'a, str> {
        match self.utf8.and_then(|text| text.get(range.clone())) {
            Some(text) => text.into(),
            None => {
                self.encoding
                    .decode_without_bom_handling(&self.bytes[range])
                    .0
            }
        }
    }

    fn name(self, range: Range<usize>) -> Cow<'a, str> {
        let mut name = self.text(range);
        if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
            name.to_mut().make_ascii_lowercase();
        }
        name
    }
}

pub struct Element<'a> {
    /// In lower case.
    pub name: Cow<'a, str>,
    /// Where its start tag is.
    pub range: Range<usize>,
    /// Whether it is inside `<svg>`, `<math>` or `<template>`, and so is no part of the page's own
    /// text or tags.
    pub is_inert: bool,
    /// The index of each selector that matches it.
    pub matched: &'a [usize],
    attributes: &'a [Attribute<'a>],
    source: Source<'a>,
}

impl<'a> Element<'a> {
    pub(super) fn new(
        tag: &'a html_content::Element,
        source: Source<'a>,
        is_inert: bool,
        matched: &'a [usize],
    ) -> Self {
        let range = tag.source_location().bytes();
        let name_start = range.start + "<".len();
        let is_in_name = |byte: &&u8| !byte.is_ascii_whitespace() && !b"/>".contains(byte);
        let length = source.bytes[name_start..]
            .iter()
            .take_while(is_in_name)
            .count();
        Self {
            name: source.name(name_start..name_start + length),
            range,
            is_inert,
            matched,
            attributes: tag.attributes(),
            source,
        }
    }

    /// Each name, in lower case, with its value as it is written.
    pub fn attributes(&self) -> impl Iterator<Item = (Cow<'a, str>, Cow<'a, str>)> {
        self.ranges()
            .map(|(name, value)| (self.source.name(name), self.source.text(value)))
    }

    /// Where the value of an attribute is, without its quotes.
    pub fn value_range(&self, name: &str) -> Option<Range<usize>> {
        let is_named =
            |range: Range<usize>| self.source.bytes[range].eq_ignore_ascii_case(name.as_bytes());
        self.ranges()
            .find_map(|(name, value)| is_named(name).then_some(value))
    }

    /// The value of an attribute, as it is written.
    pub fn written(&self, name: &str) -> Option<Cow<'a, str>> {
        Some(self.source.text(self.value_range(name)?))
    }

    /// The value of an attribute, with its character references decoded.
    pub fn attribute(&self, name: &str) -> Option<String> {
        Some(unescape(&self.written(name)?).into_owned())
    }

    fn ranges(&self) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        self.attributes.iter().filter_map(|attribute| {
            let name = attribute.name_source_location()?.bytes();
            let value = attribute.value_source_location();
            Some((name, value.map_or(0..0, |value| value.bytes())))
        })
    }
}

/// `text` with its character references decoded. Most has none, which is far quicker to find out.
pub fn unescape(text: &str) -> Cow<'_, str> {
    if text.contains('&') {
        decode_html_entities(text)
    } else {
        text.into()
    }
}
