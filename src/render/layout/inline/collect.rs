//! Joins inline content into one string, with white space collapsed and `text-transform` applied.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::{Inline, Kind, Span, leaded};
use crate::render::font::Fonts;
use crate::render::geometry::{LEFT, RIGHT};
use crate::render::style::{Bidi, Case, Collapse, Style, Text};

/// Stands in the text for an inline block or image.
const OBJECT: char = '\u{fffc}';

pub struct Collected {
    pub text: String,
    pub spans: Vec<Span>,
    pub segments: Vec<Segment>,
}

pub struct Segment {
    /// `None` for text.
    pub kind: Option<Kind>,
    pub span: usize,
    pub range: Range<usize>,
}

pub fn collect(content: Vec<Inline>, style: &Arc<Style>, fonts: &Fonts) -> Option<Collected> {
    let is_blank =
        |inline: &Inline| matches!(inline, Inline::Text(text) if text.trim_ascii().is_empty());
    if content.is_empty() || style.text.collapse == Collapse::All && content.iter().all(is_blank) {
        return None;
    }
    let out = Collected {
        text: String::new(),
        spans: Vec::new(),
        segments: Vec::new(),
    };
    let mut collector = Collector {
        out,
        fonts,
        span: 0,
        after_space: true,
        makes_line: false,
    };
    collector.add_span(style.clone(), false);
    let overrides = style.bidi == Bidi::Override;
    collector.out.text += if overrides { controls(style)[0] } else { "" };
    for inline in content {
        collector.add(inline);
    }
    collector.makes_line.then_some(collector.out)
}

struct Collector<'a> {
    out: Collected,
    fonts: &'a Fonts<'a>,
    span: usize,
    /// Whether a collapsible space here would be dropped.
    after_space: bool,
    makes_line: bool,
}

impl Collector<'_> {
    fn add(&mut self, inline: Inline) {
        match inline {
            Inline::Text(text) => self.text(&text),
            Inline::Open(style) => self.open(style),
            Inline::Close => self.close(),
            Inline::Break => self.line_break(),
            Inline::Atomic(id, style) => {
                self.add_span(style, true);
                self.object(Kind::Atomic(id));
                self.span = self.out.spans[self.span].parent;
            }
            Inline::OutOfFlow { id, on_a_line } => {
                self.makes_line |=
                    self.span != 0 && self.out.spans[self.span].style.contains_absolutes();
                self.mark(Kind::OutOfFlow { id, on_a_line }, None);
            }
            Inline::Marker(style, text) => {
                let hangs = !style.text.marker_inside;
                self.open(style);
                self.out.spans[self.span].hangs = hangs;
                match text {
                    Some(text) => self.text(&text),
                    None => self.object(Kind::Bullet),
                }
                self.close();
                self.after_space = true;
            }
        }
    }

    fn add_span(&mut self, style: Arc<Style>, is_atomic: bool) {
        let font = self.fonts.primary(&style.text.font);
        let extent = leaded(&font, style.text.line_height());
        self.out.spans.push(Span {
            style,
            parent: self.span,
            font,
            is_atomic,
            hangs: false,
            extent,
        });
        self.span = self.out.spans.len() - 1;
    }

    fn mark(&mut self, kind: Kind, character: Option<char>) {
        let start = self.out.text.len();
        self.out.text.extend(character);
        self.out.segments.push(Segment {
            kind: Some(kind),
            span: self.span,
            range: start..self.out.text.len(),
        });
    }

    fn object(&mut self, kind: Kind) {
        self.mark(kind, Some(OBJECT));
        (self.after_space, self.makes_line) = (false, true);
    }

    fn line_break(&mut self) {
        self.mark(Kind::Break, Some('\n'));
        (self.after_space, self.makes_line) = (true, true);
    }

    fn open(&mut self, style: Arc<Style>) {
        let [opening, _] = controls(&style);
        self.add_span(style, false);
        let span = &self.out.spans[self.span];
        self.makes_line |= [span.edge(LEFT), span.edge(RIGHT)] != [[0.0; 2]; 2];
        self.mark(Kind::Open, None);
        self.out.text += opening;
    }

    fn close(&mut self) {
        self.out.text += controls(&self.out.spans[self.span].style)[1];
        self.mark(Kind::Close, None);
        self.span = self.out.spans[self.span].parent;
    }

    fn text(&mut self, text: &str) {
        let style = self.out.spans[self.span].style.clone();
        let mut start = self.out.text.len();
        for character in transformed(text, &style.text, self.out.text.chars().next_back()).chars() {
            let mark = match (character, style.text.collapse) {
                ('\n', Collapse::Preserve | Collapse::PreserveBreaks) => Kind::Break,
                ('\t', Collapse::Preserve) => Kind::Tab,
                (' ' | '\t' | '\n' | '\r' | '\u{c}', Collapse::All | Collapse::PreserveBreaks) => {
                    self.out.text.extend((!self.after_space).then_some(' '));
                    self.after_space = true;
                    continue;
                }
                _ if character.is_control() => continue,
                _ => {
                    self.out
                        .text
                        .push(if matches!(character, '\u{2028}' | '\u{2029}') {
                            ' '
                        } else {
                            character
                        });
                    (self.after_space, self.makes_line) = (false, true);
                    continue;
                }
            };
            self.finish_text(start);
            match mark {
                Kind::Break => self.line_break(),
                tab => self.mark(tab, Some('\t')),
            }
            start = self.out.text.len();
        }
        self.finish_text(start);
    }

    fn finish_text(&mut self, start: usize) {
        let range = start..self.out.text.len();
        self.out
            .segments
            .extend((!range.is_empty()).then_some(Segment {
                kind: None,
                span: self.span,
                range,
            }));
    }
}

/// The characters that tell the bidi algorithm what `unicode-bidi` asks for.
fn controls(style: &Style) -> [&'static str; 2] {
    match (style.bidi, style.text.rtl) {
        (Bidi::Normal, _) => ["", ""],
        (Bidi::Embed, false) => ["\u{202a}", "\u{202c}"],
        (Bidi::Embed, true) => ["\u{202b}", "\u{202c}"],
        (Bidi::Isolate, false) => ["\u{2066}", "\u{2069}"],
        (Bidi::Isolate, true) => ["\u{2067}", "\u{2069}"],
        (Bidi::Plaintext, _) => ["\u{2068}", "\u{2069}"],
        (Bidi::Override, false) => ["\u{2068}\u{202d}", "\u{202c}\u{2069}"],
        (Bidi::Override, true) => ["\u{2068}\u{202e}", "\u{202c}\u{2069}"],
    }
}

fn transformed<'a>(text: &'a str, style: &Text, mut before: Option<char>) -> Cow<'a, str> {
    let turkic = matches!(style.font.lang.split('-').next(), Some("tr" | "az"));
    match style.case {
        Case::None => text.into(),
        Case::Upper if turkic => text.replace('i', "İ").to_uppercase().into(),
        Case::Lower if turkic => text
            .replace('I', "ı")
            .replace('İ', "i")
            .to_lowercase()
            .into(),
        Case::Upper => text.to_uppercase().into(),
        Case::Lower => text.to_lowercase().into(),
        Case::Capitalize => {
            let mut out = String::new();
            for character in text.chars() {
                match before
                    .replace(character)
                    .is_some_and(|it| it.is_alphanumeric() || matches!(it, '\'' | '’' | '_'))
                {
                    true => out.push(character),
                    false => out.extend(character.to_uppercase()),
                }
            }
            out.into()
        }
    }
}
