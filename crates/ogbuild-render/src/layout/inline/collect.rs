//! Joins inline content into one string, with white space collapsed and `text-transform` applied.
//!
//! The bidi algorithm and line breaking both look across the edges of elements, so they need the
//! paragraph's text in one piece. What is not text is put into it as a character that they will
//! treat rightly, or as none.

use std::ops::Range;
use std::sync::Arc;

use super::{Extent, Inline, ROOT_SPAN, Span, SpanId, UnitKind, text_transform};
use crate::font::Fonts;
use crate::layout::BoxId;
use crate::style::{Style, TextAlign, UnicodeBidi, WhiteSpaceCollapse};

/// Stands in the text for an atomic inline or a bullet.
const OBJECT_REPLACEMENT: char = '\u{fffc}';
const LINE_SEPARATOR: char = '\u{2028}';
const PARAGRAPH_SEPARATOR: char = '\u{2029}';
const FORM_FEED: char = '\u{c}';

pub struct Collected {
    pub text: String,
    pub spans: Vec<Span>,
    /// In order. They cover all of the text but the bidi controls that `unicode-bidi` added, which
    /// therefore never become units.
    pub segments: Vec<Segment>,
}

/// A range of the collected text that is within one span.
pub struct Segment {
    pub kind: SegmentKind,
    pub span: SpanId,
    pub range: Range<usize>,
}

pub enum SegmentKind {
    /// Text, which is yet to be cut into clusters.
    Text,
    /// Anything else, which is one unit. Its range holds one character or none.
    Unit(UnitKind),
}

/// Returns `None` if the content makes no line (CSS 2.1, section 9.4.2).
pub fn collect(content: Vec<Inline>, style: &Arc<Style>, fonts: &Fonts) -> Option<Collected> {
    // Most of what is offered is the indentation between blocks, which should cost no font look-up.
    let is_collapsed_away =
        style.text.collapse == WhiteSpaceCollapse::All && content.iter().all(is_blank);
    if content.is_empty() || is_collapsed_away {
        return None;
    }
    let mut collector = Collector {
        text: String::new(),
        spans: Vec::new(),
        segments: Vec::new(),
        fonts,
        current: ROOT_SPAN,
        drops_next_space: true,
        makes_line: false,
    };
    collector.enter_span(style.clone());
    // A block is isolated already, so of `unicode-bidi` only an override is left to apply.
    if style.bidi == UnicodeBidi::Override {
        collector.text += BidiControls::of(style).open;
    }
    // Absolutely positioned boxes alone make no line, but `text-align` still says where they go.
    let is_out_of_flow = |inline: &Inline| matches!(inline, Inline::OutOfFlow { .. });
    collector.makes_line = style.text.align != TextAlign::Start
        && content.iter().any(is_out_of_flow)
        && content.iter().all(|it| is_out_of_flow(it) || is_blank(it));
    for inline in content {
        collector.add(inline);
    }
    if !collector.makes_line {
        return None;
    }
    Some(Collected {
        text: collector.text,
        spans: collector.spans,
        segments: collector.segments,
    })
}

fn is_blank(inline: &Inline) -> bool {
    matches!(inline, Inline::Text(text) if text.trim_ascii().is_empty())
}

struct Collector<'a> {
    text: String,
    spans: Vec<Span>,
    segments: Vec<Segment>,
    fonts: &'a Fonts<'a>,
    /// The innermost span that is open.
    current: SpanId,
    /// Whether this is the start of a line, or just after a collapsible space. It carries across
    /// the edges of spans, so that `a <b> b</b>` has one space.
    drops_next_space: bool,
    /// Whether anything so far needs a line to stand on.
    makes_line: bool,
}

impl Collector<'_> {
    fn add(&mut self, inline: Inline) {
        match inline {
            Inline::Text(text) => self.add_text(&text),
            Inline::Open(style) => self.open(style),
            Inline::Close => self.close(),
            Inline::Break => self.add_break(),
            Inline::Atomic { id, style } => self.add_atomic(id, style),
            Inline::OutOfFlow {
                id,
                is_inline_level,
            } => self.add_out_of_flow(id, is_inline_level),
            Inline::Marker { style, text } => self.add_marker(style, text),
        }
    }

    fn open(&mut self, style: Arc<Style>) {
        let controls = BidiControls::of(&style);
        let span = self.enter_span(style);
        // Even an empty span shows if it has a border or padding.
        self.makes_line |= span.has_edges();
        self.add_unit(UnitKind::Open, None);
        self.text += controls.open;
    }

    fn close(&mut self) {
        self.text += BidiControls::of(&self.spans[self.current].style).close;
        self.add_unit(UnitKind::Close, None);
        self.leave_span();
    }

    fn add_break(&mut self) {
        self.add_unit(UnitKind::Break, Some('\n'));
        self.drops_next_space = true;
        self.makes_line = true;
    }

    /// An atomic inline gets a span of its own, so that `vertical-align` treats it like any other.
    fn add_atomic(&mut self, id: BoxId, style: Arc<Style>) {
        self.enter_span(style).is_atomic = true;
        self.add_object(UnitKind::Atomic(id));
        self.leave_span();
    }

    fn add_out_of_flow(&mut self, id: BoxId, is_inline_level: bool) {
        // A span that is the box's containing block needs a line to have a place at all.
        self.makes_line |=
            self.current != ROOT_SPAN && self.spans[self.current].style.contains_absolutes();
        let kind = UnitKind::OutOfFlow {
            id,
            is_inline_level,
        };
        self.add_unit(kind, None);
    }

    fn add_marker(&mut self, style: Arc<Style>, text: Option<String>) {
        let is_outside = !style.text.marker_inside;
        self.open(style);
        self.spans[self.current].is_outside_marker = is_outside;
        match text {
            Some(text) => self.add_text(&text),
            None => self.add_object(UnitKind::Bullet),
        }
        self.close();
        // The marker brings its own gap.
        self.drops_next_space = true;
    }

    /// Adds text, with its white space processed (CSS Text 3, section 4.1.1). The spaces at the end
    /// of a line are left for line breaking to remove.
    fn add_text(&mut self, text: &str) {
        let style = &self.spans[self.current].style.text;
        let collapse = style.collapse;
        let text = text_transform::apply(text, style, self.text.chars().next_back());
        // A preserved newline or tab is a unit of its own, so it cuts the text into segments.
        let mut start = self.text.len();
        for character in text.chars() {
            match character {
                '\n' if collapse != WhiteSpaceCollapse::All => {
                    self.end_text_segment(start);
                    self.add_break();
                    start = self.text.len();
                }
                '\t' if collapse == WhiteSpaceCollapse::Preserve => {
                    self.end_text_segment(start);
                    self.add_unit(UnitKind::Tab, Some('\t'));
                    start = self.text.len();
                }
                ' ' | '\t' | '\n' | '\r' | FORM_FEED
                    if collapse != WhiteSpaceCollapse::Preserve =>
                {
                    if !self.drops_next_space {
                        self.text.push(' ');
                    }
                    self.drops_next_space = true;
                }
                // Few fonts have a glyph for these, so they are set as spaces.
                LINE_SEPARATOR | PARAGRAPH_SEPARATOR => self.push_character(' '),
                // Any other control character would show as a box.
                _ if character.is_control() => {}
                _ => self.push_character(character),
            }
        }
        self.end_text_segment(start);
    }

    /// Adds a character that does not collapse.
    fn push_character(&mut self, character: char) {
        self.text.push(character);
        self.drops_next_space = false;
        self.makes_line = true;
    }

    /// Makes a segment of the text that was added since `start`, if there is any.
    fn end_text_segment(&mut self, start: usize) {
        if start < self.text.len() {
            self.end_segment(SegmentKind::Text, start);
        }
    }

    /// Adds something that stands among the words as a character would.
    fn add_object(&mut self, kind: UnitKind) {
        let start = self.text.len();
        self.push_character(OBJECT_REPLACEMENT);
        self.end_segment(SegmentKind::Unit(kind), start);
    }

    /// Adds a unit that is not text, with the `character` that stands for it, if any does.
    fn add_unit(&mut self, kind: UnitKind, character: Option<char>) {
        let start = self.text.len();
        self.text.extend(character);
        self.end_segment(SegmentKind::Unit(kind), start);
    }

    fn end_segment(&mut self, kind: SegmentKind, start: usize) {
        self.segments.push(Segment {
            kind,
            span: self.current,
            range: start..self.text.len(),
        });
    }

    fn enter_span(&mut self, style: Arc<Style>) -> &mut Span {
        let font = self.fonts.primary(&style.text.font);
        self.spans.push(Span {
            extent: Extent::of_text(&font, style.text.line_height()),
            style,
            font,
            parent: self.current,
            is_atomic: false,
            is_outside_marker: false,
        });
        self.current = self.spans.len() - 1;
        &mut self.spans[self.current]
    }

    fn leave_span(&mut self) {
        self.current = self.spans[self.current].parent;
    }
}

/// The characters around a span's text that tell the bidi algorithm what `unicode-bidi` asks for
/// (CSS Writing Modes 3, section 2.4.2).
struct BidiControls {
    open: &'static str,
    close: &'static str,
}

impl BidiControls {
    fn of(style: &Style) -> Self {
        let rtl = style.text.rtl;
        let open = match style.bidi {
            UnicodeBidi::Normal => "",
            // RLE and LRE.
            UnicodeBidi::Embed if rtl => "\u{202b}",
            UnicodeBidi::Embed => "\u{202a}",
            // RLI, LRI and FSI.
            UnicodeBidi::Isolate if rtl => "\u{2067}",
            UnicodeBidi::Isolate => "\u{2066}",
            UnicodeBidi::Plaintext => "\u{2068}",
            // FSI, and then RLO or LRO.
            UnicodeBidi::Override if rtl => "\u{2068}\u{202e}",
            UnicodeBidi::Override => "\u{2068}\u{202d}",
        };
        // PDF (U+202C) ends an embedding or an override, and PDI (U+2069) ends an isolate.
        let close = match style.bidi {
            UnicodeBidi::Normal => "",
            UnicodeBidi::Embed => "\u{202c}",
            UnicodeBidi::Isolate | UnicodeBidi::Plaintext => "\u{2069}",
            UnicodeBidi::Override => "\u{202c}\u{2069}",
        };
        Self { open, close }
    }
}
