//! The tags that a document has, and where each is.

use std::borrow::Cow;
use std::ops::Range;

use super::structured::Structured;
use super::tag::{JSON_LD, purpose};

/// Whose eyes a document is read with. They differ once ogbuild has edited it.
#[derive(Clone, Copy, PartialEq)]
pub enum View {
    /// As its generator wrote it: the tags that ogbuild replaced count, and ogbuild's do not.
    Author,
    /// As it stands.
    Crawler,
}

/// A document's metadata. Some generators write tags in the body, and those count too.
#[derive(Default)]
pub struct Head {
    /// In the order of the document.
    pub tags: Vec<Tag>,
    /// Whether it has a doctype, `<html>`, `<head>` or `<title>`, and so is no mere fragment.
    pub is_document: bool,
    /// Where new tags go: after `<meta charset>`, or else at the start of the head.
    pub(super) insert_at: usize,
    pub(super) has_charset: bool,
}

/// A `<meta>`, `<link>`, `<title>` or JSON-LD script.
#[derive(Clone)]
pub struct Tag {
    /// In lower case: its `name`, `property`, `itemprop` or `rel`; or `title`, or `ld+json`.
    pub key: String,
    pub value: String,
    pub element: &'static str,
    pub attributes: Vec<(String, String)>,
    pub range: Range<usize>,
    pub(super) origin: Origin,
}

#[derive(Clone, PartialEq)]
pub(super) enum Origin {
    /// The author's, as it was written.
    Author,
    /// The author's, which an earlier run replaced. This is its source; `range` holds a mark.
    Replaced(Vec<u8>),
    /// Added by an earlier run.
    Ogbuild,
}

impl Head {
    /// The author's values for `key`, other than empty ones.
    pub fn values<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a str> {
        let tags = self.tags.iter().filter(move |tag| tag.key == key);
        tags.filter_map(Tag::stated_value)
    }

    /// The author's first value for the first of `keys` that has one.
    pub fn first(&self, keys: &[&'static str]) -> Option<&str> {
        keys.iter().find_map(|key| self.values(key).next())
    }

    /// What the author's JSON-LD says.
    pub fn structured(&self) -> Structured {
        Structured::parse(self.values(JSON_LD))
    }

    /// Whether an earlier run has edited the document.
    pub fn is_edited(&self) -> bool {
        self.tags.iter().any(|tag| tag.origin != Origin::Author)
    }
}

impl Tag {
    /// Its value, unless that is empty or the tag is ogbuild's.
    pub fn stated_value(&self) -> Option<&str> {
        let value = self.value.trim();
        if value.is_empty() || self.origin == Origin::Ogbuild {
            return None;
        }
        Some(value)
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        super::tag::attribute(&self.attributes, name)
    }

    /// See [`super::HeadTag::purpose`].
    pub fn purpose(&self) -> Cow<'_, str> {
        purpose(&self.key, &self.attributes)
    }

    /// Whether it has only an `itemprop`, which the crawlers of link previews do not read.
    pub fn is_microdata(&self) -> bool {
        self.element == "meta"
            && self.attribute("name").is_none()
            && self.attribute("property").is_none()
    }

    /// A `<meta>` or `<link>` with another value, and its other attributes as they were.
    /// `extra` is more attributes, starting with a space.
    pub(super) fn html_with_value(&self, value: &str, extra: &str) -> String {
        let holder = if self.element == "link" {
            "href"
        } else {
            "content"
        };
        let mut attributes = self.attributes.clone();
        match attributes.iter_mut().find(|(name, _)| name == holder) {
            Some((_, old)) => value.clone_into(old),
            None => attributes.push((holder.to_owned(), value.to_owned())),
        }
        super::tag::start_tag(self.element, &attributes, extra)
    }
}
