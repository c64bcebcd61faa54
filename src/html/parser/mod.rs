//! Reads a document as a stream of events, without copying any of it or building a tree.
//!
//! An end tag closes the nearest open element of its name, and all that are open inside that. No
//! start tag closes anything, so a `<p>` with no end tag lasts as long as its parent.

mod element;
mod lexer;

use std::borrow::Cow;
use std::ops::Range;

use self::element::Source;
pub use self::element::{Element, unescape};
use self::lexer::{Lexer, TagToken, Token};
use super::HtmlFile;

/// An end tag that matches nothing is compared with every open element. After this many such
/// comparisons, only the innermost elements are looked at.
const MAX_FUTILE_COMPARISONS: usize = 10_000_000;
const INNERMOST_ELEMENTS: usize = 32;

pub enum Event<'a> {
    Start(Element<'a>),
    /// The end of the element whose start tag is at the offset `start`. One that can have no
    /// content ends at once, and one that is open at the end of the file never does.
    End {
        start: usize,
        tag: Range<usize>,
    },
    /// Text that the page shows, with its character references as they are written.
    Text(Cow<'a, str>),
    /// The text of a `<script>`.
    Script(Cow<'a, str>),
    /// The text of a `<style>`.
    Style(Cow<'a, str>),
    Comment(Range<usize>),
    Doctype(Range<usize>),
}

struct OpenElement<'a> {
    name: Cow<'a, str>,
    start: usize,
    /// Whether its children are SVG or MathML, where `<a/>` is closed and `<title>` holds markup.
    holds_foreign: bool,
    holds_inert: bool,
}

/// What comes before the lexer's next token.
enum Pending {
    Nothing,
    Script,
    Style,
    /// The ends of elements, until only `depth` are open.
    Ends {
        depth: usize,
        tag: Range<usize>,
    },
}

pub struct Parser<'a> {
    source: Source<'a>,
    lexer: Lexer<'a>,
    open: Vec<OpenElement<'a>>,
    pending: Pending,
    futile_comparisons: usize,
}

impl<'a> Parser<'a> {
    pub fn new(file: &'a HtmlFile) -> Self {
        Self {
            source: Source::new(file),
            lexer: Lexer::starting_at(0, &file.bytes),
            open: Vec::new(),
            pending: Pending::Nothing,
            futile_comparisons: 0,
        }
    }

    fn is_foreign(&self) -> bool {
        self.open.last().is_some_and(|parent| parent.holds_foreign)
    }

    fn is_inert(&self) -> bool {
        self.open.last().is_some_and(|parent| parent.holds_inert)
    }

    fn start(&mut self, tag: &TagToken) -> Element<'a> {
        let element = Element::new(tag, self.source, self.is_inert());
        let name = &*element.name;
        let is_foreign =
            matches!(name, "svg" | "math") || (self.is_foreign() && !leaves_foreign_content(name));
        let is_empty = if is_foreign {
            tag.is_self_closing
        } else {
            is_void(name)
        };
        if is_empty {
            self.pending = Pending::Ends {
                depth: self.open.len(),
                tag: tag.range.end..tag.range.end,
            };
        } else if !is_foreign {
            self.skip_text_of(name);
        }
        self.open.push(OpenElement {
            name: element.name.clone(),
            start: tag.range.start,
            holds_foreign: is_foreign && !may_hold_html(name),
            holds_inert: element.is_inert || is_foreign || name == "template",
        });
        element
    }

    fn skip_text_of(&mut self, name: &str) {
        match name {
            "script" => self.pending = Pending::Script,
            "style" => self.pending = Pending::Style,
            "plaintext" => self.lexer.skip_to_end(),
            "iframe" | "noembed" | "noframes" | "noscript" | "textarea" | "title" | "xmp" => {
                self.lexer.raw_text(name);
            }
            _ => {}
        }
    }

    fn end(&mut self, tag: TagToken) {
        let name = self.source.name(tag.name);
        let outermost = if self.futile_comparisons < MAX_FUTILE_COMPARISONS {
            0
        } else {
            self.open.len().saturating_sub(INNERMOST_ELEMENTS)
        };
        let candidates = &self.open[outermost..];
        match candidates.iter().rposition(|open| open.name == name) {
            Some(position) => {
                self.pending = Pending::Ends {
                    depth: outermost + position,
                    tag: tag.range,
                }
            }
            None => self.futile_comparisons += candidates.len(),
        }
    }

    fn pending_event(&mut self) -> Option<Event<'a>> {
        match &self.pending {
            Pending::Nothing => None,
            Pending::Script => {
                self.pending = Pending::Nothing;
                Some(Event::Script(self.source.text(self.lexer.script())))
            }
            Pending::Style => {
                self.pending = Pending::Nothing;
                Some(Event::Style(self.source.text(self.lexer.raw_text("style"))))
            }
            Pending::Ends { depth, tag } => {
                let tag = tag.clone();
                let start = self.open.pop()?.start;
                if self.open.len() == *depth {
                    self.pending = Pending::Nothing;
                }
                Some(Event::End { start, tag })
            }
        }
    }
}

impl<'a> Iterator for Parser<'a> {
    type Item = Event<'a>;

    #[inline]
    fn next(&mut self) -> Option<Event<'a>> {
        loop {
            if let Some(event) = self.pending_event() {
                return Some(event);
            }
            match self.lexer.token(self.is_foreign())? {
                Token::StartTag(tag) => return Some(Event::Start(self.start(&tag))),
                Token::EndTag(tag) => self.end(tag),
                Token::Text(_) if self.is_inert() => {}
                Token::Text(range) => return Some(Event::Text(self.source.text(range))),
                Token::Comment(range) => return Some(Event::Comment(range)),
                Token::Doctype(range) => return Some(Event::Doctype(range)),
            }
        }
    }
}

#[rustfmt::skip]
fn is_void(name: &str) -> bool {
    matches!(
        name,
        "area" | "base" | "basefont" | "bgsound" | "br" | "col" | "embed" | "hr" | "img" | "input"
            | "keygen" | "link" | "meta" | "param" | "source" | "track" | "wbr"
    )
}

/// The elements that are HTML even inside SVG or MathML (section 13.2.6.5).
#[rustfmt::skip]
fn leaves_foreign_content(name: &str) -> bool {
    matches!(
        name,
        "b" | "big" | "blockquote" | "body" | "br" | "center" | "code" | "dd" | "div" | "dl" | "dt"
            | "em" | "embed" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "head" | "hr" | "i" | "img"
            | "li" | "listing" | "menu" | "meta" | "nobr" | "ol" | "p" | "pre" | "ruby" | "s"
            | "small" | "span" | "strike" | "strong" | "sub" | "sup" | "table" | "tt" | "u" | "ul"
            | "var"
    )
}

/// The integration points of SVG and MathML.
fn may_hold_html(name: &str) -> bool {
    matches!(
        name,
        "desc" | "foreignobject" | "title" | "mi" | "mn" | "mo" | "ms" | "mtext"
    )
}

#[cfg(test)]
mod tests {
    use lol_html::{HtmlRewriter, Settings, element};

    use super::*;

    type Found = Vec<(Range<usize>, String, Vec<(String, String)>)>;

    fn start_tags(html: &str) -> Found {
        let file = HtmlFile::from_text(html.to_owned());
        let mut found = Found::new();
        for event in Parser::new(&file) {
            if let Event::Start(element) = event {
                let attributes = element.attributes().map(|(a, b)| (a.into(), b.into()));
                let attributes = attributes.collect();
                found.push((element.range, element.name.into(), attributes));
            }
        }
        found
    }

    fn start_tags_by_lol_html(html: &str) -> Found {
        let mut found = Found::new();
        let settings = Settings::new()
            .with_strict(false)
            .append_element_content_handler(element!("*", |element| {
                let range = element.source_location().bytes();
                let attributes = element.attributes().iter();
                let attributes = attributes.map(|it| (it.name(), it.value())).collect();
                found.push((range, element.tag_name(), attributes));
                Ok(())
            }));
        let mut rewriter = HtmlRewriter::new(settings, |_: &[u8]| {});
        rewriter.write(html.as_bytes()).unwrap();
        rewriter.end().unwrap();
        found
    }

    #[test]
    fn it_finds_the_tags_that_another_parser_does() {
        let pieces: Vec<&str> = "<|</|>|/>|/|=|\"|'| |\n|a|B|é|-|!|<a|<p |<A HREF=|</a>|<br>|<!--|\
            -->|--!>|<!|<?|<!DOCTYPE|<![CDATA[|]]>|<script>|</script>|</SCRIPT |<script|<style>|\
            </style>|<title>|</title>|<noscript>|</noscript>"
            .split('|')
            .collect();
        let mut random = fastrand::Rng::with_seed(9);
        for _ in 0..20_000 {
            let html: String = (0..random.usize(..16))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            assert_eq!(start_tags(&html), start_tags_by_lol_html(&html), "{html}");
        }
    }

    #[test]
    fn svg_has_its_own_rules_and_its_text_is_not_the_pages() {
        let html = "<svg><style/><![CDATA[><i>]]><title><b>a</b></title></svg><p>b<br><i>c</p>";
        let file = HtmlFile::from_text(html.to_owned());
        let events = Parser::new(&file).map(|event| match event {
            Event::Start(element) if element.is_inert => format!("[{}", element.name),
            Event::Start(element) => format!("({}", element.name),
            Event::End { .. } => ")".to_owned(),
            Event::Text(text) => format!(" {text}"),
            _ => String::new(),
        });
        assert_eq!(
            events.collect::<String>(),
            "(svg[style)[title[b)))(p b(br)(i c))"
        );
    }
}
