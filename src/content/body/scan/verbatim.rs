//! Finds the parts of a body whose text a dialect may not change.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, LinkType, Options, Parser, Tag};

/// How the elements start and end whose text is not HTML.
const RAW_ELEMENTS: [(&str, &str); 3] = [
    ("<script", "</script"),
    ("<style", "</style"),
    ("<textarea", "</textarea"),
];
/// The same for those whose text is not prose. Diagrams are often in a `<pre>` or have a class.
const CODE_ELEMENTS: [(&str, &str); 3] = [
    ("<pre", "</pre"),
    ("<code", "</code"),
    ("<div class=\"mermaid", "</div"),
];
/// How far above an indented block the start of an admonition is looked for.
const MAX_ADMONITION_LINES: usize = 200;

/// Byte ranges, in the order of their starts. None is inside another.
pub struct Verbatim(Vec<Range<usize>>);

/// Each has all that the one before it has.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Extent {
    Code,
    Formulas,
    Markup,
}

impl Verbatim {
    /// Markdown's code, and scripts and styles.
    pub fn code(markdown: &str) -> Self {
        Self::find(markdown, Extent::Code)
    }

    /// Those, and maths, code in HTML, and the tags of inline HTML.
    pub fn code_and_formulas(markdown: &str) -> Self {
        Self::find(markdown, Extent::Formulas)
    }

    /// Those, and also where Markdown's links cannot be: in blocks of HTML and in other links.
    pub fn code_and_markup(markdown: &str) -> Self {
        Self::find(markdown, Extent::Markup)
    }

    fn find(markdown: &str, extent: Extent) -> Self {
        let has_formulas = extent >= Extent::Formulas;
        let mut options = Options::ENABLE_FOOTNOTES;
        options.set(Options::ENABLE_MATH, has_formulas);
        let mut found = Self(Vec::new());
        let mut is_in_code_element = false;
        for (event, range) in Parser::new_ext(markdown, options).into_offset_iter() {
            let is_kept = match &event {
                Event::Code(_) | Event::DisplayMath(_) | Event::InlineMath(_) => true,
                Event::InlineHtml(html) => {
                    is_in_code_element |= html.starts_with("<code");
                    is_in_code_element &= !html.starts_with("</code");
                    has_formulas
                }
                Event::Text(_) => has_formulas && is_in_code_element,
                Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => {
                    extent == Extent::Markup || !ends_in_admonition(&markdown[..range.start])
                }
                Event::Start(Tag::CodeBlock(_)) => true,
                Event::Start(Tag::Link { link_type, .. }) => {
                    extent == Extent::Markup && *link_type == LinkType::Inline
                }
                Event::Start(Tag::HtmlBlock) if extent == Extent::Markup => true,
                Event::Start(Tag::HtmlBlock) => {
                    found.add_elements(markdown, range.clone(), has_formulas);
                    false
                }
                Event::End(_) => {
                    is_in_code_element = false;
                    false
                }
                _ => false,
            };
            if is_kept {
                found.add(range);
            }
        }
        found
    }

    fn add_elements(&mut self, markdown: &str, block: Range<usize>, has_code_elements: bool) {
        let more = if has_code_elements {
            &CODE_ELEMENTS[..]
        } else {
            &[]
        };
        let mut from = block.start;
        while let Some(distance) = markdown[from..block.end].find('<') {
            let start = from + distance;
            let rest = &markdown[start..block.end];
            from = start + 1;
            if let Some((_, close)) = RAW_ELEMENTS
                .iter()
                .chain(more)
                .find(|(open, _)| rest.starts_with(open))
            {
                from = start + rest.find(close).unwrap_or(rest.len());
                self.add(start..from);
            }
        }
    }

    fn add(&mut self, range: Range<usize>) {
        if self.0.last().is_none_or(|last| last.end <= range.start) {
            self.0.push(range);
        }
    }

    pub fn holds(&self, offset: usize) -> bool {
        let next = self.0.partition_point(|range| range.end <= offset);
        self.0.get(next).is_some_and(|range| range.start <= offset)
    }
}

/// MkDocs indents the prose of an admonition or a tab, which CommonMark takes for code.
fn ends_in_admonition(text: &str) -> bool {
    let mut lines = text.lines().rev().take(MAX_ADMONITION_LINES);
    let title = lines.find(|line| !line.is_empty() && !line.starts_with([' ', '\t']));
    title.is_some_and(|line| matches!(line.get(..4), Some("!!! " | "??? " | "???+" | "=== ")))
}
