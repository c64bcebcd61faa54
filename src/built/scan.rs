//! Reads a built page in one pass, with lol_html: its tags and where they are, and its telling text.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashSet;
use std::ops::Range;
use std::rc::Rc;

use html_escape::decode_html_entities as unescape;
use lol_html::html_content::{Element, TextChunk, TextType};
use lol_html::{
    AsciiCompatibleEncoding, ElementContentHandlers, HtmlRewriter, Selector, Settings, doc_text,
    doctype, element,
};

use super::file::HtmlFile;
use crate::config::FIELDS;
use crate::page::Title;

/// On every tag that ogbuild writes. Its value, if any, is that of the author's tag that it stands in for.
pub const MARK: &str = "data-ogbuild";

/// A `<meta>`, `<link>`, `<title>` or JSON-LD script.
#[derive(Clone)]
pub struct Tag {
    /// In lower case: its `name`, `property` or `rel`; or `title`, or `ld+json`.
    pub key: String,
    pub value: String,
    pub element: &'static str,
    pub attributes: Vec<(String, String)>,
    pub range: Range<usize>,
    pub is_ours: bool,
    /// For one of ours, the value that the author gave.
    pub was: Option<String>,
}

impl Tag {
    /// Its value as the site's generator wrote it.
    pub fn original(&self) -> Option<&str> {
        if self.is_ours {
            self.was.as_deref()
        } else {
            Some(self.value.trim()).filter(|value| !value.is_empty())
        }
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| value.as_str())
    }
}

#[derive(Default)]
pub struct Scan {
    pub tags: Vec<Tag>,
    /// Where new tags go: after `<meta charset>`, or else the start of the head.
    pub insert_at: usize,
    /// Whether it has a doctype, `<html>`, `<head>` or `<title>`.
    pub is_document: bool,
    /// Where it sends the reader at once.
    pub redirect: Option<String>,
    pub lang: Option<String>,
    pub base: Option<String>,
    pub is_ignored: bool,
    pub is_included: bool,
    /// From `data-og-*` attributes, and then from the config's selectors.
    pub overrides: [Vec<(&'static str, Title)>; 2],
    /// The first `<h1>` and real paragraph, preferring those in `<main>` or `<article>`.
    pub heading: Option<Title>,
    pub paragraph: Option<Title>,
    /// The `datetime` of each `<time>`.
    pub times: Vec<String>,
    pub articles: usize,
    pub headings: usize,
    /// What a URL's fragment can name.
    pub ids: HashSet<String>,
    /// The offset of each line break. Filled in only for an audit.
    pub breaks: Vec<usize>,
    /// The `href` of each `<a>`, with its offset.
    pub links: Vec<(String, usize)>,
    /// The words of the page, less its navigation.
    pub text: String,
}

impl Scan {
    pub fn line(&self, offset: usize) -> usize {
        1 + self.breaks.partition_point(|at| *at < offset)
    }

    pub fn originals<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a str> {
        self.tags
            .iter()
            .filter(move |tag| tag.key == key)
            .filter_map(Tag::original)
    }

    /// The first value that the author gave for any of `keys`.
    pub fn original(&self, keys: &[&'static str]) -> Option<&str> {
        keys.iter().find_map(|key| self.originals(key).next())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    /// The tag at this index.
    Tag(usize),
    Heading {
        in_main: bool,
    },
    Paragraph {
        in_main: bool,
    },
    Override(usize, &'static str),
}

/// An element whose text is being gathered.
struct Capture {
    /// Its start tag's offset.
    start: usize,
    target: Target,
    text: Title,
}

#[derive(Default)]
struct State {
    scan: Scan,
    captures: Vec<Capture>,
    /// A text node so far. It arrives in pieces, which may split an entity.
    pending: String,
    /// How many elements of each [`Zone`] are open.
    depths: [usize; 5],
    /// How good the place in `insert_at` is, and whether the heading and paragraph are from the main content.
    insert_rank: u8,
    is_main: [bool; 2],
    in_body: bool,
}

#[derive(Clone, Copy)]
enum Zone {
    Main,
    /// Around the content: navigation and the like.
    Chrome,
    /// In the content, but no place for its opening paragraph.
    Aside,
    /// Never shown as text, and no place for tags.
    Inert,
    Code,
}

type Shared = Rc<RefCell<State>>;

/// `selectors` are the config's, each with the field that it sets.
pub fn scan(file: &HtmlFile, selectors: &[(&'static str, Selector)]) -> Result<Scan, String> {
    let state = Shared::default();
    state.borrow_mut().scan.insert_at = if file.bytes.starts_with(b"\xef\xbb\xbf") {
        3
    } else {
        0
    };
    let mut settings = Settings::new()
        .with_encoding(
            AsciiCompatibleEncoding::new(file.encoding)
                .unwrap_or_else(AsciiCompatibleEncoding::utf_8),
        )
        .with_strict(false)
        .append_element_content_handler(element!("*", |element| {
            start_tag(&state, element);
            Ok(())
        }))
        .append_document_content_handler(doctype!(|doctype| {
            // One that the file's end cuts short would swallow the tags.
            let end = doctype.source_location().bytes().end;
            if file.bytes[..end].ends_with(b">") {
                state.borrow_mut().anchor(1, end);
            }
            Ok(())
        }))
        .append_document_content_handler(doc_text!(|chunk| {
            state.borrow_mut().text(chunk);
            Ok(())
        }));
    for (field, selector) in selectors {
        let handler = ElementContentHandlers::default().element(|element: &mut Element| {
            let value = ["content", "datetime", "src"]
                .iter()
                .find_map(|name| element.get_attribute(name));
            set_override(&state, element, 1, field, value);
            Ok(())
        });
        settings = settings.append_element_content_handler((Cow::Borrowed(selector), handler));
    }
    let mut rewriter = HtmlRewriter::new(settings, |_: &[u8]| {});
    rewriter
        .write(&file.bytes)
        .and_then(|()| rewriter.end())
        .map_err(|fault| fault.to_string())?;
    let mut state = state.take();
    state.finish(|_| true, file.bytes.len());
    Ok(state.scan)
}

fn on_end(
    state: &Shared,
    element: &mut Element,
    then: impl FnOnce(&mut State, usize) + 'static,
) -> bool {
    let state = state.clone();
    let handler = Box::new(move |tag: &mut lol_html::html_content::EndTag| {
        then(&mut state.borrow_mut(), tag.source_location().bytes().end);
        Ok(())
    });
    element.can_have_content() && element.on_end_tag(handler).is_ok()
}

fn capture(state: &Shared, element: &mut Element, target: Target) {
    /// Each piece of text goes to every open capture, and elements that are never closed would pile up.
    const MOST_OPEN: usize = 16;
    if state.borrow().captures.len() >= MOST_OPEN && !matches!(target, Target::Tag(_)) {
        return;
    }
    let start = element.source_location().bytes().start;
    if on_end(state, element, move |state, end| {
        state.finish(|capture| capture.start == start, end)
    }) {
        state.borrow_mut().captures.push(Capture {
            start,
            target,
            text: Title::default(),
        });
    }
}

/// With no `value`, the element's text is the value.
fn set_override(
    state: &Shared,
    element: &mut Element,
    rank: usize,
    field: &'static str,
    value: Option<String>,
) {
    match value.filter(|value| !value.trim().is_empty()) {
        Some(value) => state.borrow_mut().scan.overrides[rank].push((field, Title::parse(&value))),
        None => capture(state, element, Target::Override(rank, field)),
    }
}

fn start_tag(shared: &Shared, element: &mut Element) {
    let (name, range) = (element.tag_name(), element.source_location().bytes());
    let zone = match &*name {
        "main" | "article" => Some(Zone::Main),
        "nav" | "footer" | "aside" | "dialog" | "button" => Some(Zone::Chrome),
        "header" | "figure" | "pre" | "table" | "form" | "details" => Some(Zone::Aside),
        "svg" | "math" | "template" => Some(Zone::Inert),
        "code" => Some(Zone::Code),
        _ if element
            .get_attribute("aria-hidden")
            .is_some_and(|value| value == "true")
            && name == "a" =>
        {
            Some(Zone::Inert)
        }
        _ => None,
    };
    let target = shared.borrow_mut().open(&name, element, range);
    if let Some(target) = target {
        capture(shared, element, target);
    }
    if let Some(zone) = zone
        && on_end(shared, element, move |state, _| {
            state.depths[zone as usize] -= 1
        })
    {
        shared.borrow_mut().depths[zone as usize] += 1;
    }
    let own = element
        .attributes()
        .iter()
        .filter_map(|it| Some((it.name().strip_prefix("data-og-")?.to_owned(), it.value())));
    for (name, value) in own.collect::<Vec<_>>() {
        match (&*name, FIELDS.iter().find(|field| **field == name)) {
            ("ignore", _) => shared.borrow_mut().scan.is_ignored = true,
            ("include", _) => shared.borrow_mut().scan.is_included = true,
            (_, Some(field)) => {
                let value = Some(value).filter(|it| !it.is_empty()).or_else(|| {
                    element
                        .get_attribute("datetime")
                        .or(element.get_attribute("src"))
                });
                set_override(shared, element, 0, field, value);
            }
            _ => {}
        }
    }
}

impl State {
    fn within(&self, zone: Zone) -> bool {
        self.depths[zone as usize] > 0
    }

    fn anchor(&mut self, rank: u8, at: usize) {
        self.scan.is_document = true;
        if rank > self.insert_rank && !self.in_body {
            (self.insert_rank, self.scan.insert_at) = (rank, at);
        }
    }

    /// Notes a start tag, and says whether its text is wanted.
    fn open(&mut self, name: &str, element: &Element, range: Range<usize>) -> Option<Target> {
        const INLINE: [&str; 16] = [
            "a", "abbr", "b", "cite", "code", "em", "i", "img", "kbd", "mark", "q", "small",
            "span", "strong", "sub", "sup",
        ];
        let id = element
            .get_attribute("id")
            .into_iter()
            .chain(element.get_attribute("name").filter(|_| name == "a"));
        self.scan
            .ids
            .extend(id.map(|id| unescape(&id).into_owned()));
        if self.within(Zone::Inert) {
            return None;
        }
        self.scan.headings += usize::from(name == "h1");
        if !INLINE.contains(&name) {
            self.push_text(" ");
        }
        // lol_html does not know that these close a paragraph whose end tag was left out.
        if matches!(
            name,
            "p" | "div"
                | "ul"
                | "ol"
                | "h1"
                | "h2"
                | "h3"
                | "h4"
                | "pre"
                | "table"
                | "section"
                | "footer"
                | "blockquote"
        ) {
            self.finish(
                |capture| matches!(capture.target, Target::Paragraph { .. }),
                range.start,
            );
            self.in_body = true;
        }
        let attribute = |name: &str| {
            element
                .get_attribute(name)
                .map(|value| unescape(&value).into_owned())
        };
        let (in_main, in_content) = (self.within(Zone::Main), !self.within(Zone::Chrome));
        match name {
            "html" => {
                self.anchor(2, range.end);
                self.scan.lang = self.scan.lang.take().or_else(|| attribute("lang"));
                // Next's stub for redirect() and its error pages.
                if attribute("id").is_some_and(|id| id == "__next_error__") {
                    self.scan.is_ignored = true;
                }
            }
            "head" => self.anchor(3, range.end),
            "body" => self.in_body = true,
            "base" => self.scan.base = self.scan.base.take().or_else(|| attribute("href")),
            "meta" => self.meta(element, range),
            "link" => drop(self.add_tag(
                "link",
                attribute("rel")?,
                attribute("href")?,
                element,
                range,
            )),
            "title" => {
                self.scan.is_document = true;
                return Some(self.add_tag("title", "title".into(), String::new(), element, range));
            }
            "script"
                if attribute("type")?
                    .trim()
                    .eq_ignore_ascii_case("application/ld+json") =>
            {
                return Some(self.add_tag(
                    "script",
                    "ld+json".into(),
                    String::new(),
                    element,
                    range,
                ));
            }
            "a" => self.scan.links.push((attribute("href")?, range.start)),
            "article" => self.scan.articles += 1,
            "time" if in_content || in_main => self.scan.times.push(attribute("datetime")?),
            "h1" if in_content && (self.scan.heading.is_none() || in_main && !self.is_main[0]) => {
                return Some(Target::Heading { in_main });
            }
            "p" if in_content
                && !self.within(Zone::Aside)
                && (self.scan.paragraph.is_none() || in_main && !self.is_main[1]) =>
            {
                return Some(Target::Paragraph { in_main });
            }
            _ => {}
        }
        None
    }

    fn meta(&mut self, element: &Element, range: Range<usize>) {
        let content = unescape(&element.get_attribute("content").unwrap_or_default()).into_owned();
        let header = element
            .get_attribute("http-equiv")
            .unwrap_or_default()
            .to_ascii_lowercase();
        if element.has_attribute("charset") || header == "content-type" {
            self.anchor(4, range.end);
        } else if header == "refresh" {
            let target = content
                .split_once([';', ','])
                .map(|(_, target)| target.trim())
                .filter(|target| !target.is_empty());
            let url = target.map(|it| {
                it.get(..4)
                    .filter(|start| start.eq_ignore_ascii_case("url="))
                    .map_or(it, |_| &it[4..])
            });
            self.scan.redirect = url.map(|url| url.trim().trim_matches(['\'', '"']).to_owned());
        } else if let Some(key) = ["property", "name", "itemprop"]
            .iter()
            .find_map(|name| element.get_attribute(name))
        {
            self.add_tag("meta", key, content, element, range);
        }
    }

    fn add_tag(
        &mut self,
        name: &'static str,
        key: String,
        value: String,
        element: &Element,
        range: Range<usize>,
    ) -> Target {
        let attributes = element
            .attributes()
            .iter()
            .map(|it| (it.name(), unescape(&it.value()).into_owned()));
        let (marks, attributes): (Vec<_>, Vec<_>) = attributes.partition(|(name, _)| name == MARK);
        let (is_ours, was) = (
            !marks.is_empty(),
            marks
                .into_iter()
                .map(|(_, was)| was)
                .find(|was| !was.is_empty()),
        );
        let key = key.trim().to_ascii_lowercase();
        self.scan.tags.push(Tag {
            key,
            value,
            element: name,
            attributes,
            range,
            is_ours,
            was,
        });
        Target::Tag(self.scan.tags.len() - 1)
    }

    fn text(&mut self, chunk: &TextChunk) {
        let tag = self.captures.iter().find_map(|it| {
            if let Target::Tag(index) = it.target {
                Some(index)
            } else {
                None
            }
        });
        match (tag, chunk.text_type()) {
            (Some(index), _) => self.scan.tags[index].value += chunk.as_str(),
            (None, TextType::Data) if !self.within(Zone::Inert) => self.pending += chunk.as_str(),
            _ => {}
        }
        if chunk.last_in_text_node() && !self.pending.is_empty() {
            let pending = std::mem::take(&mut self.pending);
            self.push_text(&unescape(&pending));
        }
    }

    fn push_text(&mut self, text: &str) {
        let is_code = self.within(Zone::Code);
        self.captures
            .iter_mut()
            .for_each(|capture| capture.text.push(text, is_code));
        if !self.within(Zone::Chrome) {
            self.scan.text += text;
        }
    }

    /// Ends the captures that `is_over` picks. `end` is the offset after the end tag.
    fn finish(&mut self, is_over: impl Fn(&Capture) -> bool, end: usize) {
        /// Shorter ones are bylines and labels.
        const LEAST_PARAGRAPH_BYTES: usize = 30;
        for Capture { target, text, .. } in self.captures.extract_if(.., |capture| is_over(capture))
        {
            let text = text.trimmed();
            match target {
                Target::Tag(index) => {
                    let tag = &mut self.scan.tags[index];
                    tag.range.end = end;
                    if tag.element == "title" {
                        tag.value = unescape(&tag.value).into_owned();
                    }
                }
                _ if text.text().is_empty() => {}
                Target::Heading { in_main } => {
                    (self.scan.heading, self.is_main[0]) = (Some(text), in_main)
                }
                Target::Paragraph { in_main } => {
                    let is_sentence = text.text().ends_with(['.', '!', '?', '。']);
                    if is_sentence || text.text().len() >= LEAST_PARAGRAPH_BYTES {
                        (self.scan.paragraph, self.is_main[1]) = (Some(text), in_main);
                    }
                }
                Target::Override(rank, field) => self.scan.overrides[rank].push((field, text)),
            }
        }
    }
}
