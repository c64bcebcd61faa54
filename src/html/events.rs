//! Reads HTML as a stream of events, through lol_html and without building a tree.
//!
//! An end tag closes the nearest open element of its name, and all that are open inside that. No
//! start tag closes anything, so a `<p>` with no end tag lasts as long as its parent.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::{ControlFlow, Range};
use std::rc::Rc;
use std::sync::LazyLock;

use encoding_rs::{Encoding, UTF_8};
use lol_html::html_content::{self, EndTag, TextChunk, TextType};
use lol_html::{
    AsciiCompatibleEncoding, DocumentContentHandlers, ElementContentHandlers, HandlerResult,
    HtmlRewriter, Selector, Settings,
};

use super::element::{Element, Source};

static EVERY_ELEMENT: LazyLock<Selector> = LazyLock::new(|| "*".parse().expect("it is valid"));
static LINKS_AND_METADATA: LazyLock<Selector> = LazyLock::new(|| {
    let names = "a, link, math, meta, noscript, script, svg, template, textarea, title";
    names.parse().expect("it is valid")
});

#[derive(Clone, Copy)]
pub enum Scope<'a> {
    /// Each element then knows which of these selectors match it.
    Everything(&'a [&'a Selector]),
    /// Only those elements, and no text. That is several times as fast.
    LinksAndMetadata,
}

pub enum Event<'a> {
    Start(Element<'a>),
    /// The end of the element whose start tag is at the offset `start`. One that can have no
    /// content ends at once, and one that is open at the end of the file never does.
    End {
        start: usize,
        tag: Range<usize>,
    },
    /// Text that the page shows, with its character references as they are written.
    Text(&'a str),
    /// The text of a `<script>`.
    Script(&'a str),
    /// The text of a `<style>`.
    Style(&'a str),
    Comment(Range<usize>),
    Doctype(Range<usize>),
}

/// Gives `visit` each event, until it breaks off. ASCII must be itself in `encoding`.
pub fn read(
    bytes: &[u8],
    encoding: &'static Encoding,
    scope: Scope,
    visit: &mut dyn FnMut(Event) -> ControlFlow<()>,
) {
    let (wanted, selectors) = match scope {
        Scope::Everything(selectors) => (&*EVERY_ELEMENT, selectors),
        Scope::LinksAndMetadata => (&*LINKS_AND_METADATA, &[][..]),
    };
    let reader = &RefCell::new(Reader {
        source: Source::new(bytes, encoding),
        visit,
        ends: Rc::default(),
        matched: Vec::new(),
        inert_from: None,
        is_style: false,
        text: String::new(),
    });
    let encoding = AsciiCompatibleEncoding::new(encoding);
    let mut settings = Settings::new()
        .with_encoding(encoding.unwrap_or_else(AsciiCompatibleEncoding::utf_8))
        .with_strict(false);
    // Handlers run in this order, so an element's matches are known when it is visited.
    for (index, &selector) in selectors.iter().enumerate() {
        let handlers =
            ElementContentHandlers::default().element(move |_: &mut html_content::Element| {
                reader.borrow_mut().matched.push(index);
                Ok(())
            });
        settings = settings.append_element_content_handler((Cow::Borrowed(selector), handlers));
    }
    let elements = ElementContentHandlers::default()
        .element(|element: &mut html_content::Element| reader.borrow_mut().start(element));
    let others = DocumentContentHandlers::default()
        .text(|chunk: &mut TextChunk| reader.borrow_mut().text(chunk))
        .comments(|comment: &mut html_content::Comment| {
            reader
                .borrow_mut()
                .emit(Event::Comment(comment.source_location().bytes()))
        })
        .doctype(|doctype: &mut html_content::Doctype| {
            let range = doctype.source_location().bytes();
            // Nothing can be put after one that the end of the file cuts short.
            if !bytes[range.clone()].ends_with(b">") {
                return Ok(());
            }
            reader.borrow_mut().emit(Event::Doctype(range))
        });
    settings = settings.append_element_content_handler((Cow::Borrowed(wanted), elements));
    if let Scope::Everything(_) = scope {
        settings = settings.append_document_content_handler(others);
    }

    // With no limit on memory and no strictness, the only error is that `visit` has broken off.
    let mut rewriter = HtmlRewriter::new(settings, |_: &[u8]| {});
    if rewriter.write(&without_empty_svg(bytes)).is_ok() && rewriter.end().is_ok() {
        let _ = reader.borrow_mut().emit_ends();
    }
}

/// lol_html takes what follows `<svg/>` for SVG, where a script's text would be read as tags. So it
/// is shown a void element there. Names and values still come from the real bytes.
fn without_empty_svg(bytes: &[u8]) -> Cow<'_, [u8]> {
    let mut shown = Cow::Borrowed(bytes);
    for start in memchr::memmem::find_iter(bytes, "<svg") {
        let rest = &bytes[start + 1..];
        if memchr::memchr2(b'<', b'>', rest).is_some_and(|end| rest[..=end].ends_with(b"/>")) {
            shown.to_mut()[start..][..4].copy_from_slice(b"<wbr");
        }
    }
    shown
}

/// Gives `visit` every event in a piece of HTML.
pub fn read_fragment(html: &str, mut visit: impl FnMut(Event)) {
    read(
        html.as_bytes(),
        UTF_8,
        Scope::Everything(&[]),
        &mut |event| {
            visit(event);
            ControlFlow::Continue(())
        },
    );
}

/// The offset of each element's start tag, with where its end tag is.
type Ends = RefCell<Vec<(usize, Range<usize>)>>;

struct Reader<'a> {
    source: Source<'a>,
    visit: &'a mut dyn FnMut(Event) -> ControlFlow<()>,
    /// The handler of an end tag may borrow nothing, so ends wait here for the next event.
    ends: Rc<Ends>,
    matched: Vec<usize>,
    /// The offset of the outermost open element whose content is no part of the page's text.
    inert_from: Option<usize>,
    is_style: bool,
    /// Text comes in chunks, and a character reference may lie across two.
    text: String,
}

impl Reader<'_> {
    fn start(&mut self, tag: &mut html_content::Element) -> HandlerResult {
        self.emit_ends()?;
        let matched = std::mem::take(&mut self.matched);
        let element = Element::new(tag, self.source, self.inert_from.is_some(), &matched);
        let Range { start, end } = element.range;
        self.is_style = element.name == "style";
        // After an unclosed `<svg>`, lol_html finds tags in the text of the last three.
        if matches!(
            &*element.name,
            "svg" | "math" | "template" | "script" | "noscript" | "textarea"
        ) {
            self.inert_from.get_or_insert(start);
        }
        self.emit(Event::Start(element))?;

        let Some(handlers) = tag.end_tag_handlers() else {
            self.ends.borrow_mut().push((start, end..end));
            return Ok(());
        };
        let ends = Rc::clone(&self.ends);
        handlers.push(Box::new(move |tag: &mut EndTag| {
            ends.borrow_mut()
                .push((start, tag.source_location().bytes()));
            Ok(())
        }));
        Ok(())
    }

    fn text(&mut self, chunk: &TextChunk) -> HandlerResult {
        self.text += chunk.as_str();
        if !chunk.last_in_text_node() {
            return Ok(());
        }
        self.emit_ends()?;
        let event = match chunk.text_type() {
            TextType::Data if self.inert_from.is_none() => Some(Event::Text(&self.text)),
            TextType::ScriptData => Some(Event::Script(&self.text)),
            TextType::RawText if self.is_style => Some(Event::Style(&self.text)),
            _ => None,
        };
        let flow = event.map_or(ControlFlow::Continue(()), &mut self.visit);
        self.text.clear();
        go_on(flow)
    }

    fn emit(&mut self, event: Event) -> HandlerResult {
        self.emit_ends()?;
        go_on((self.visit)(event))
    }

    fn emit_ends(&mut self) -> HandlerResult {
        for (start, tag) in self.ends.borrow_mut().drain(..) {
            self.inert_from.take_if(|from| *from == start);
            go_on((self.visit)(Event::End { start, tag }))?;
        }
        Ok(())
    }
}

fn go_on(flow: ControlFlow<()>) -> HandlerResult {
    flow.continue_value()
        .ok_or_else(|| "it was broken off".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn svg_has_its_own_rules_and_its_text_is_not_the_pages() {
        let html = "<svg><style/><![CDATA[><i>]]><title><b>a</b></title></svg><p>b<br><i>c</p>\
            <svg/><script>'<p>d'</script>";
        let mut outline = String::new();
        read_fragment(html, |event| {
            outline += &match event {
                Event::Start(element) if element.is_inert => format!("[{}", element.name),
                Event::Start(element) => format!("({}", element.name),
                Event::End { .. } => ")".to_owned(),
                Event::Text(text) => format!(" {text}"),
                _ => String::new(),
            }
        });
        assert_eq!(outline, "(svg[style)[title[b)))(p b(br)(i c))(svg)(script)");
    }
}
