//! Reads a built page in one pass: its tags, and the text that tells what it is about.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use html_escape::decode_html_entities as unescape;
use lol_html::errors::RewritingError;
use lol_html::html_content::{Element, TextChunk, TextType};
use lol_html::{ElementContentHandlers, HtmlRewriter, Selector, doc_text, element};

use crate::config::SELECTOR_FIELDS;
use crate::html::{Head, HeadScanner, HtmlFile, View, is_block, on_end_tag};
use crate::page::Title;

/// Each piece of text goes to every open capture, and elements that are never closed pile up.
const MAX_OPEN_CAPTURES: usize = 16;
/// Shorter paragraphs, unless they are sentences, are bylines and labels.
const MIN_PARAGRAPH_BYTES: usize = 30;
/// Elements that do not part the words on either side.
const INLINE_ELEMENTS: [&str; 16] = [
    "a", "abbr", "b", "cite", "code", "em", "i", "img", "kbd", "mark", "q", "small", "span",
    "strong", "sub", "sup",
];

#[derive(Default)]
pub struct Scan {
    pub head: Head,
    /// Where it sends the reader at once.
    pub redirect: Option<String>,
    pub lang: Option<String>,
    pub base: Option<String>,
    pub is_ignored: bool,
    pub is_included: bool,
    /// The fields that `data-og-*` attributes and the config's selectors set.
    pub overrides: Vec<Override>,
    /// The first `<h1>`, preferring one in `<main>` or `<article>`.
    pub heading: Option<Title>,
    /// The first real paragraph, with the same preference.
    pub paragraph: Option<Title>,
    /// The `datetime` of each `<time>`.
    pub times: Vec<String>,
    pub articles: usize,
    /// How many `<h1>` elements it has.
    pub headings: usize,
    /// What a URL's fragment can name.
    pub ids: HashSet<String>,
    /// The `href` of each `<a>`, with its offset.
    pub links: Vec<(String, usize)>,
    /// The words of the page, less its navigation.
    pub text: String,
    /// The offset of each line break. Only a crawler's view has them.
    line_breaks: Vec<usize>,
}

pub struct Override {
    pub field: &'static str,
    pub value: Title,
    pub set_by: SetBy,
}

#[derive(Clone, Copy, PartialEq)]
pub enum SetBy {
    Attribute,
    Selector,
}

impl Scan {
    /// `selectors` are the config's, each with the field that it sets.
    pub fn of(
        file: &HtmlFile,
        view: View,
        selectors: &[(&'static str, Selector)],
    ) -> Result<Self, RewritingError> {
        let scanner = Scanner::default();
        let mut settings = scanner
            .head
            .settings(file)
            .append_element_content_handler(element!("*", |element| {
                scanner.start_tag(element);
                Ok(())
            }))
            .append_document_content_handler(doc_text!(|chunk| {
                scanner.text(chunk);
                Ok(())
            }));
        for (field, selector) in selectors {
            let handlers = ElementContentHandlers::default().element(|element: &mut Element| {
                let value = first_attribute(element, &["content", "datetime", "src"]);
                scanner.set_field(element, field, SetBy::Selector, value);
                Ok(())
            });
            settings = settings.append_element_content_handler((Cow::Borrowed(selector), handlers));
        }
        let mut rewriter = HtmlRewriter::new(settings, |_: &[u8]| {});
        rewriter.write(&file.bytes)?;
        rewriter.end()?;

        let mut state = scanner.state.take();
        state.end_captures(|_| true);
        let mut scan = state.scan;
        scan.head = scanner.head.finish(file, view);
        if view == View::Crawler {
            // A crawler knows nothing of ogbuild's attributes.
            scan.is_ignored = false;
            scan.is_included = false;
            let offsets = 0..file.bytes.len();
            scan.line_breaks = offsets.filter(|&at| file.bytes[at] == b'\n').collect();
        }
        Ok(scan)
    }

    /// HTML that is not on disk, as a crawler would read it. What cannot be read has nothing in it.
    pub fn as_crawled(html: Vec<u8>) -> Self {
        let Ok(file) = HtmlFile::new(html) else {
            return Self::default();
        };
        Self::of(&file, View::Crawler, &[]).unwrap_or_default()
    }

    /// The line, counted from 1, that holds the byte at `offset`.
    pub fn line(&self, offset: usize) -> usize {
        1 + self.line_breaks.partition_point(|&at| at < offset)
    }
}

/// A kind of element that changes what the text inside it counts as.
#[derive(Clone, Copy)]
enum Zone {
    Main,
    /// Around the content: menus, footers and the like.
    Navigation,
    /// In the content, but no place for its opening paragraph.
    Aside,
    /// A link that is hidden from screen readers, such as a heading's anchor.
    Hidden,
    Code,
}

impl Zone {
    const COUNT: usize = 5;

    fn of(name: &str, element: &Element) -> Option<Self> {
        let is_hidden = || element.get_attribute("aria-hidden").as_deref() == Some("true");
        match name {
            "main" | "article" => Some(Self::Main),
            "nav" | "footer" | "aside" | "dialog" | "button" => Some(Self::Navigation),
            "header" | "figure" | "pre" | "table" | "form" | "details" => Some(Self::Aside),
            "code" => Some(Self::Code),
            "a" if is_hidden() => Some(Self::Hidden),
            _ => None,
        }
    }
}

/// What an element's text is wanted for.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    Heading { in_main: bool },
    Paragraph { in_main: bool },
    Field(&'static str, SetBy),
}

/// An element whose text is being gathered.
struct Capture {
    /// The offset of its start tag.
    start: usize,
    target: Target,
    text: Title,
}

/// lol_html's handlers for end tags must own what they use, so the state is shared.
#[derive(Default)]
struct Scanner {
    head: HeadScanner,
    state: Rc<RefCell<State>>,
}

#[derive(Default)]
struct State {
    scan: Scan,
    captures: Vec<Capture>,
    /// A text node so far. It arrives in pieces, which may split a character reference.
    pending_text: String,
    /// How many elements of each [`Zone`] are open.
    depths: [usize; Zone::COUNT],
    is_heading_in_main: bool,
    is_paragraph_in_main: bool,
}

impl Scanner {
    fn is_hidden(&self) -> bool {
        self.head.is_in_inert_element() || self.state.borrow().is_within(Zone::Hidden)
    }

    fn start_tag(&self, element: &mut Element) {
        let name = element.tag_name();
        self.state.borrow_mut().note_ids(&name, element);
        if !self.is_hidden() {
            let target = self.state.borrow_mut().open(&name, element);
            if let Some(target) = target {
                self.capture(element, target);
            }
        }
        self.head.start_tag(&name, element);
        if let Some(zone) = Zone::of(&name, element) {
            self.enter(zone, element);
        }
        self.read_own_attributes(element);
    }

    fn enter(&self, zone: Zone, element: &mut Element) {
        let state = self.state.clone();
        if on_end_tag(element, move |_| {
            state.borrow_mut().depths[zone as usize] -= 1
        }) {
            self.state.borrow_mut().depths[zone as usize] += 1;
        }
    }

    fn capture(&self, element: &mut Element, target: Target) {
        if self.state.borrow().captures.len() >= MAX_OPEN_CAPTURES {
            return;
        }
        let start = element.source_location().bytes().start;
        let state = self.state.clone();
        let end = move |_| {
            state
                .borrow_mut()
                .end_captures(|capture| capture.start == start)
        };
        if on_end_tag(element, end) {
            let text = Title::default();
            self.state.borrow_mut().captures.push(Capture {
                start,
                target,
                text,
            });
        }
    }

    /// Acts on the element's `data-og-*` attributes.
    fn read_own_attributes(&self, element: &mut Element) {
        let mut own = Vec::new();
        for attribute in element.attributes() {
            if let Some(name) = attribute.name().strip_prefix("data-og-") {
                own.push((name.to_owned(), attribute.value()));
            }
        }
        for (name, value) in own {
            if name == "ignore" {
                self.state.borrow_mut().scan.is_ignored = true;
            } else if name == "include" {
                self.state.borrow_mut().scan.is_included = true;
            } else if let Some(field) = SELECTOR_FIELDS.into_iter().find(|field| *field == name) {
                let value = if value.is_empty() {
                    first_attribute(element, &["datetime", "src"])
                } else {
                    Some(value)
                };
                self.set_field(element, field, SetBy::Attribute, value);
            }
        }
    }

    /// With no `value`, the element's text is the value.
    fn set_field(
        &self,
        element: &mut Element,
        field: &'static str,
        set_by: SetBy,
        value: Option<String>,
    ) {
        match value {
            Some(value) if !value.trim().is_empty() => {
                let value = Title::parse(&value);
                let overrides = &mut self.state.borrow_mut().scan.overrides;
                overrides.push(Override {
                    field,
                    value,
                    set_by,
                });
            }
            _ => self.capture(element, Target::Field(field, set_by)),
        }
    }

    fn text(&self, chunk: &TextChunk) {
        let is_shown = chunk.text_type() == TextType::Data && !self.is_hidden();
        let mut state = self.state.borrow_mut();
        if is_shown {
            state.pending_text += chunk.as_str();
        }
        if chunk.last_in_text_node() && !state.pending_text.is_empty() {
            let text = std::mem::take(&mut state.pending_text);
            state.push_text(&unescape(&text));
        }
    }
}

impl State {
    fn is_within(&self, zone: Zone) -> bool {
        self.depths[zone as usize] > 0
    }

    fn note_ids(&mut self, name: &str, element: &Element) {
        self.scan.ids.extend(attribute(element, "id"));
        if name == "a" {
            self.scan.ids.extend(attribute(element, "name"));
        }
    }

    /// Notes a start tag, and says what its text is wanted for.
    fn open(&mut self, name: &str, element: &Element) -> Option<Target> {
        if !INLINE_ELEMENTS.contains(&name) {
            self.push_text(" ");
        }
        // lol_html does not know that a block closes a paragraph whose end tag was left out.
        if is_block(name) {
            self.end_captures(|capture| matches!(capture.target, Target::Paragraph { .. }));
        }

        let in_main = self.is_within(Zone::Main);
        let in_content = !self.is_within(Zone::Navigation);
        match name {
            "html" => self.root(element),
            "base" if self.scan.base.is_none() => self.scan.base = attribute(element, "href"),
            "meta" => self.meta(element),
            "a" => {
                let offset = element.source_location().bytes().start;
                self.scan.links.push((attribute(element, "href")?, offset));
            }
            "article" => self.scan.articles += 1,
            "time" if in_content || in_main => {
                self.scan.times.push(attribute(element, "datetime")?)
            }
            "h1" => {
                self.scan.headings += 1;
                let is_better = in_main && !self.is_heading_in_main;
                if in_content && (self.scan.heading.is_none() || is_better) {
                    return Some(Target::Heading { in_main });
                }
            }
            "p" if in_content && !self.is_within(Zone::Aside) => {
                let is_better = in_main && !self.is_paragraph_in_main;
                if self.scan.paragraph.is_none() || is_better {
                    return Some(Target::Paragraph { in_main });
                }
            }
            _ => {}
        }
        None
    }

    fn root(&mut self, element: &Element) {
        if self.scan.lang.is_none() {
            self.scan.lang = attribute(element, "lang");
        }
        // Next gives this id to its error pages, and to its stub for `redirect()`.
        if attribute(element, "id").as_deref() == Some("__next_error__") {
            self.scan.is_ignored = true;
        }
    }

    fn meta(&mut self, element: &Element) {
        let header = element.get_attribute("http-equiv").unwrap_or_default();
        if header.eq_ignore_ascii_case("refresh") {
            let content = attribute(element, "content").unwrap_or_default();
            self.scan.redirect = refresh_target(&content).map(str::to_owned);
        }
    }

    fn push_text(&mut self, text: &str) {
        let is_code = self.is_within(Zone::Code);
        for capture in &mut self.captures {
            capture.text.push(text, is_code);
        }
        if !self.is_within(Zone::Navigation) {
            self.scan.text += text;
        }
    }

    fn end_captures(&mut self, is_over: impl Fn(&Capture) -> bool) {
        for capture in self.captures.extract_if(.., |capture| is_over(capture)) {
            let value = capture.text.trimmed();
            if value.text().is_empty() {
                continue;
            }
            match capture.target {
                Target::Heading { in_main } => {
                    self.scan.heading = Some(value);
                    self.is_heading_in_main = in_main;
                }
                Target::Paragraph { in_main } if is_prose(value.text()) => {
                    self.scan.paragraph = Some(value);
                    self.is_paragraph_in_main = in_main;
                }
                Target::Paragraph { .. } => {}
                Target::Field(field, set_by) => {
                    self.scan.overrides.push(Override {
                        field,
                        value,
                        set_by,
                    });
                }
            }
        }
    }
}

fn is_prose(text: &str) -> bool {
    text.ends_with(['.', '!', '?', '。']) || text.len() >= MIN_PARAGRAPH_BYTES
}

/// The URL in a refresh such as `0; url='/new/'`. With none, the page only reloads itself.
fn refresh_target(content: &str) -> Option<&str> {
    let (_delay, target) = content.split_once([';', ','])?;
    let target = target.trim();
    if target.is_empty() {
        return None;
    }
    let url = match target.split_at_checked("url=".len()) {
        Some((start, rest)) if start.eq_ignore_ascii_case("url=") => rest,
        _ => target,
    };
    Some(url.trim().trim_matches(['\'', '"']))
}

/// An attribute's value, with its character references decoded.
fn attribute(element: &Element, name: &str) -> Option<String> {
    Some(unescape(&element.get_attribute(name)?).into_owned())
}

/// The first of these attributes that the element has, as it is written.
fn first_attribute(element: &Element, names: &[&str]) -> Option<String> {
    names.iter().find_map(|name| element.get_attribute(name))
}
