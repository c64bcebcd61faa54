//! Finds a document's tags with lol_html, which gives the offset of each.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::ops::Range;
use std::rc::Rc;

use html_escape::decode_html_entities as unescape;
use lol_html::errors::RewritingError;
use lol_html::html_content::{Element, EndTag};
use lol_html::{AsciiCompatibleEncoding, HtmlRewriter, Settings, doc_comments, doctype, element};

use super::file::HtmlFile;
use super::head::{Head, Origin, Tag, View};
use super::marks::{self, MARK};
use super::tag::JSON_LD;

const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";
/// When only the head is wanted, the document is parsed in pieces of this size until the body.
const CHUNK_BYTES: usize = 512;

/// What new tags can be put after, from the worst place to the best.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Anchor {
    #[default]
    Start,
    Doctype,
    Html,
    Head,
    Charset,
}

/// Gathers a [`Head`] during a pass over a document, which may be gathering other things too.
#[derive(Clone, Default)]
pub struct HeadScanner(Rc<RefCell<State>>);

#[derive(Default)]
struct State {
    head: Head,
    anchor: Anchor,
    is_in_body: bool,
    /// How many elements are open whose `<title>` and `<meta>` are not the document's.
    inert_depth: usize,
    /// Each element whose value is its text: its place in `head.tags`, and where the text is.
    texts: Vec<(usize, Range<usize>)>,
    /// The source of each tag that is in a comment, and where the comment is.
    commented: Vec<(Vec<u8>, Range<usize>)>,
}

impl HeadScanner {
    /// Settings for a pass over `file`. The caller adds a handler that calls [`Self::start_tag`].
    pub fn settings<'a>(&'a self, file: &'a HtmlFile) -> Settings<'a, 'a> {
        let encoding = AsciiCompatibleEncoding::new(file.encoding);
        Settings::new()
            .with_encoding(encoding.unwrap_or_else(AsciiCompatibleEncoding::utf_8))
            .with_strict(false)
            .append_document_content_handler(doctype!(|doctype| {
                // A doctype that the end of the file cuts short would swallow the new tags.
                let end = doctype.source_location().bytes().end;
                if file.bytes[..end].ends_with(b">") {
                    self.0.borrow_mut().offer_anchor(Anchor::Doctype, end);
                }
                Ok(())
            }))
            .append_document_content_handler(doc_comments!(|comment| {
                let range = comment.source_location().bytes();
                if let Some(source) = marks::uncomment(&file.bytes[range.clone()]) {
                    self.0.borrow_mut().commented.push((source, range));
                }
                Ok(())
            }))
    }

    /// Whether the pass is inside `<svg>`, `<math>` or `<template>`.
    pub fn is_in_inert_element(&self) -> bool {
        self.0.borrow().inert_depth > 0
    }

    /// `name` is the element's, in lower case.
    pub fn start_tag(&self, name: &str, element: &mut Element) {
        if matches!(name, "svg" | "math" | "template") {
            return self.enter_inert(element);
        }
        if self.is_in_inert_element() {
            return;
        }
        let end = element.source_location().bytes().end;
        match name {
            "html" => self.0.borrow_mut().offer_anchor(Anchor::Html, end),
            "head" => self.0.borrow_mut().offer_anchor(Anchor::Head, end),
            "meta" => self.0.borrow_mut().meta(element),
            "link" => self.0.borrow_mut().link(element),
            "title" => {
                self.0.borrow_mut().head.is_document = true;
                self.text_element("title", "title", element);
            }
            "script" if is_json_ld(element) => self.text_element("script", JSON_LD, element),
            _ if name == "body" || is_block(name) => self.0.borrow_mut().is_in_body = true,
            _ => {}
        }
    }

    fn enter_inert(&self, element: &mut Element) {
        let state = self.0.clone();
        if on_end_tag(element, move |_| state.borrow_mut().inert_depth -= 1) {
            self.0.borrow_mut().inert_depth += 1;
        }
    }

    fn text_element(&self, name: &'static str, key: &str, element: &mut Element) {
        let mut state = self.0.borrow_mut();
        let tag_index = state.head.tags.len();
        let text_index = state.texts.len();
        state.add_tag(name, key, String::new(), element);
        // Until an end tag says otherwise, the element runs to the end of the file.
        let text_start = element.source_location().bytes().end;
        state.texts.push((tag_index, text_start..usize::MAX));
        state.head.tags[tag_index].range.end = usize::MAX;

        let state = self.0.clone();
        on_end_tag(element, move |end_tag| {
            let mut state = state.borrow_mut();
            state.texts[text_index].1.end = end_tag.start;
            state.head.tags[tag_index].range.end = end_tag.end;
        });
    }

    pub fn finish(&self, file: &HtmlFile, view: View) -> Head {
        let mut state = self.0.take();
        if state.anchor == Anchor::Start && file.bytes.starts_with(UTF8_BOM) {
            state.head.insert_at = UTF8_BOM.len();
        }
        state.read_texts(file);
        if view == View::Author {
            state.read_marks(file);
        }
        state.head
    }
}

impl State {
    fn offer_anchor(&mut self, anchor: Anchor, offset: usize) {
        self.head.is_document = true;
        if anchor > self.anchor && !self.is_in_body {
            self.anchor = anchor;
            self.head.insert_at = offset;
            self.head.has_charset = anchor == Anchor::Charset;
        }
    }

    fn meta(&mut self, element: &Element) {
        if is_charset_declaration(element) {
            return self.offer_anchor(Anchor::Charset, element.source_location().bytes().end);
        }
        let key = ["property", "name", "itemprop"]
            .iter()
            .find_map(|name| element.get_attribute(name));
        if let Some(key) = key {
            let content = element.get_attribute("content").unwrap_or_default();
            self.add_tag("meta", &key, unescape(&content).into_owned(), element);
        }
    }

    fn link(&mut self, element: &Element) {
        if let Some(rel) = element.get_attribute("rel")
            && let Some(href) = element.get_attribute("href")
        {
            self.add_tag(
                "link",
                &unescape(&rel),
                unescape(&href).into_owned(),
                element,
            );
        }
    }

    fn add_tag(&mut self, name: &'static str, key: &str, value: String, element: &Element) {
        let attributes = element
            .attributes()
            .iter()
            .map(|attribute| (attribute.name(), unescape(&attribute.value()).into_owned()));
        self.head.tags.push(Tag {
            key: key.trim().to_ascii_lowercase(),
            value,
            element: name,
            attributes: attributes.collect(),
            range: element.source_location().bytes(),
            origin: Origin::Author,
        });
    }

    fn read_texts(&mut self, file: &HtmlFile) {
        let length = file.bytes.len();
        for (index, range) in &self.texts {
            let tag = &mut self.head.tags[*index];
            tag.range.end = tag.range.end.min(length);
            let text = file.decode(&file.bytes[range.start..range.end.min(length)]);
            // A script's text has no character references.
            tag.value = match tag.element {
                "title" => unescape(&text).into_owned(),
                _ => text.into_owned(),
            };
        }
    }

    /// Tells ogbuild's tags from the author's, and brings back those that it replaced.
    fn read_marks(&mut self, file: &HtmlFile) {
        let replaced: Vec<Tag> = std::mem::take(&mut self.commented)
            .into_iter()
            .filter_map(|(source, range)| commented_tag(file.with_bytes(source), range))
            .collect();
        let replaced_keys: HashSet<&str> = replaced.iter().map(|tag| tag.key.as_str()).collect();

        for tag in &mut self.head.tags {
            let Some(position) = tag.attributes.iter().position(|(name, _)| name == MARK) else {
                continue;
            };
            let (_, authors_value) = tag.attributes.remove(position);
            if authors_value.is_empty() || replaced_keys.contains(tag.key.as_str()) {
                tag.origin = Origin::Ogbuild;
                continue;
            }
            // There is no comment if a minifier has removed it, or if the first release marked
            // the page. The mark's value is then all that is left of the author's tag.
            let source = tag.html_with_value(&authors_value, "");
            tag.origin = Origin::Replaced(file.encode_markup(source));
            tag.value = authors_value;
        }
        self.head.tags.extend(replaced);
        self.head.tags.sort_by_key(|tag| tag.range.start);
    }
}

/// The tag in a comment at `range`, provided that `source` is one tag and nothing more.
fn commented_tag(source: HtmlFile, range: Range<usize>) -> Option<Tag> {
    let tag = scan_head(&source).ok()?.tags.pop()?;
    if tag.range != (0..source.bytes.len()) {
        return None;
    }
    Some(Tag {
        range,
        origin: Origin::Replaced(source.bytes),
        ..tag
    })
}

/// Where a pass over a template's page is, going by the tags that its author wrote.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Start,
    Head,
    Body,
}

impl Place {
    fn at_start_tag(self, name: &str) -> Self {
        match (self, name) {
            (_, "body" | "main") => Self::Body,
            (Self::Start, "head") => Self::Head,
            (Self::Start, _) if is_block(name) => Self::Body,
            _ => self,
        }
    }
}

fn is_charset_declaration(element: &Element) -> bool {
    let header = element.get_attribute("http-equiv").unwrap_or_default();
    element.has_attribute("charset") || header.eq_ignore_ascii_case("content-type")
}

fn declares_other_encoding(element: &Element) -> bool {
    let label = (element.get_attribute("charset")).or_else(|| element.get_attribute("content"));
    element.tag_name() == "meta"
        && is_charset_declaration(element)
        && !label.is_some_and(|label| label.to_ascii_lowercase().contains("utf"))
}

/// The tags before the body, as a crawler sees them. The rest of the document is not parsed.
pub(super) fn scan_head(file: &HtmlFile) -> Result<Head, RewritingError> {
    let scanner = HeadScanner::default();
    let place = Rc::new(Cell::new(Place::Start));
    let settings = scanner
        .settings(file)
        .append_element_content_handler(element!("*", |element| {
            let name = element.tag_name();
            place.set(place.get().at_start_tag(&name));
            if name == "head" {
                let place = place.clone();
                on_end_tag(element, move |_| place.set(Place::Body));
            }
            // The page is written as UTF-8, so that must be declared ahead of any other claim.
            if place.get() != Place::Body && !declares_other_encoding(element) {
                scanner.start_tag(&name, element);
            }
            Ok(())
        }));
    let mut rewriter = HtmlRewriter::new(settings, |_: &[u8]| {});
    for chunk in file.bytes.chunks(CHUNK_BYTES) {
        rewriter.write(chunk)?;
        if place.get() == Place::Body {
            break;
        }
    }
    Ok(scanner.finish(file, View::Crawler))
}

/// The tags of a whole document, with nothing else gathered.
#[cfg(any(test, fuzzing))]
pub(super) fn scan_document(file: &HtmlFile, view: View) -> Result<Head, RewritingError> {
    let scanner = HeadScanner::default();
    let settings = scanner
        .settings(file)
        .append_element_content_handler(element!("*", |element| {
            scanner.start_tag(&element.tag_name(), element);
            Ok(())
        }));
    let mut rewriter = HtmlRewriter::new(settings, |_: &[u8]| {});
    rewriter.write(&file.bytes)?;
    rewriter.end()?;
    Ok(scanner.finish(file, view))
}

/// Calls `handler` with the place of the element's end tag. Returns false if it can have none.
pub fn on_end_tag(element: &mut Element, handler: impl FnOnce(Range<usize>) + 'static) -> bool {
    let handler = Box::new(move |tag: &mut EndTag| {
        handler(tag.source_location().bytes());
        Ok(())
    });
    element.can_have_content() && element.on_end_tag(handler).is_ok()
}

/// Whether it is one of the common elements that start the body.
fn is_block(name: &str) -> bool {
    const BLOCKS: [&str; 13] = [
        "blockquote",
        "div",
        "footer",
        "h1",
        "h2",
        "h3",
        "h4",
        "ol",
        "p",
        "pre",
        "section",
        "table",
        "ul",
    ];
    BLOCKS.contains(&name)
}

fn is_json_ld(script: &Element) -> bool {
    let media_type = script.get_attribute("type").unwrap_or_default();
    unescape(&media_type)
        .trim()
        .eq_ignore_ascii_case("application/ld+json")
}
