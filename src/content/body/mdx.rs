//! Reduces MDX to Markdown: imports and expressions go, and components leave their content.

use std::collections::BTreeSet;

use super::scan::{Attribute, Fences, SearchBudget, Tag};
use super::syntax::is_aside_name;
use crate::data::javascript::{Dialect, VOID_ELEMENTS, is_among, script_end};

/// A closing tag searches the open elements, so without a limit that could take quadratic time.
const MAX_OPEN_ELEMENTS: usize = 64;
const INDENTATION: [char; 2] = [' ', '\t'];
const TAB_WIDTH: usize = 4;

/// The names of the components that were lost are added to `degraded`.
pub fn strip(text: &str, degraded: &mut BTreeSet<String>) -> String {
    let mut stripper = Stripper {
        rest: text,
        out: String::with_capacity(text.len()),
        open: Vec::new(),
        budget: SearchBudget::default(),
        degraded,
    };
    let mut fences = Fences::default();
    while let Some(line) = stripper.rest.split_inclusive('\n').next() {
        if fences.is_code(line) {
            stripper.indentation(line);
            stripper.copy(line.trim_start_matches(INDENTATION).len());
        } else if stripper.is_at_statement() {
            stripper.skip_statement();
        } else {
            let indent = stripper.indentation(line);
            stripper.line(indent);
        }
    }
    stripper.out
}

/// An element whose opening tag began a line.
struct OpenElement<'a> {
    name: &'a str,
    /// The tag's indentation in the output.
    indent: usize,
    /// Its content's indentation in the source, once a line of it has been seen.
    content_indent: Option<usize>,
}

struct Stripper<'a> {
    /// What is still to be read.
    rest: &'a str,
    out: String,
    open: Vec<OpenElement<'a>>,
    budget: SearchBudget,
    degraded: &'a mut BTreeSet<String>,
}

impl<'a> Stripper<'a> {
    fn copy(&mut self, length: usize) {
        self.out.push_str(&self.rest[..length]);
        self.skip(length);
    }

    fn skip(&mut self, length: usize) {
        self.rest = &self.rest[length..];
    }

    /// Whether an `import` or an `export` is next. Those can only start a block.
    fn is_at_statement(&self) -> bool {
        let starts_block = self.out.is_empty() || self.out == "\n" || self.out.ends_with("\n\n");
        starts_block
            && ["import ", "import{", "export "]
                .iter()
                .any(|keyword| self.rest.starts_with(keyword))
    }

    fn skip_statement(&mut self) {
        loop {
            let line_break = self
                .budget
                .search(|| script_end(self.rest, "\n", Dialect::Tsx))
                .or_else(|| self.rest.find('\n'));
            self.skip(line_break.map_or(self.rest.len(), |offset| offset + 1));
            // An indented line continues the statement, and a comment is still JavaScript.
            let is_comment = self.rest.starts_with("//") || self.rest.starts_with("/*");
            if !self.rest.starts_with(INDENTATION) && !is_comment {
                return;
            }
        }
    }

    /// Writes the line's indentation less that of the elements around it, which Markdown would
    /// take for a code block. Gives the length that was written.
    fn indentation(&mut self, line: &str) -> usize {
        let text = line.trim_start_matches(INDENTATION);
        let space = &line[..line.len() - text.len()];
        let parent = match self.open.last_mut() {
            Some(parent) if !text.trim().is_empty() => parent,
            _ => {
                self.copy(space.len());
                return space.len();
            }
        };
        let width = space.len() + (TAB_WIDTH - 1) * space.matches('\t').count();
        let content_indent = *parent.content_indent.get_or_insert(width);
        let indent = parent.indent + width.saturating_sub(content_indent);
        self.skip(space.len());
        self.out.extend(std::iter::repeat_n(' ', indent));
        indent
    }

    /// Handles the rest of a line, and any further lines that a tag or an expression runs over.
    fn line(&mut self, indent: usize) {
        let line_start = self.out.len();
        let mut is_in_maths = false;
        loop {
            let special = self.rest.find(['\n', '\\', '`', '$', '<', '{']);
            self.copy(special.unwrap_or(self.rest.len()));
            let rest = self.rest;
            match rest.as_bytes() {
                [] => return,
                [b'\n', ..] => return self.copy(1),
                [b'\\', next, ..] if next.is_ascii_punctuation() => self.copy(2),
                [b'`', ..] => self.code_span(),
                [b'$', next, ..] => {
                    // Before a digit or a space, it is a currency sign.
                    is_in_maths = !is_in_maths && !next.is_ascii_digit() && *next != b' ';
                    self.copy(if *next == b'$' { 2 } else { 1 });
                }
                [b'<', next, ..] if next.is_ascii_alphabetic() || b"/>".contains(next) => {
                    let starts_line = self.out.len() == line_start;
                    match self.budget.search(|| Tag::parse(rest)) {
                        Some(tag) if starts_line => self.leading_tag(&tag, indent),
                        Some(tag) => self.tag(&tag),
                        None => self.copy(1),
                    }
                }
                [b'<', b'!', b'-', b'-', ..] => {
                    // Its braces must not be read, since they could take its end with them.
                    let end = self.budget.search(|| rest.find("-->"));
                    self.copy(end.unwrap_or(1));
                }
                // Heading ids and other generators' tags are not expressions.
                [b'{', b'#' | b'%' | b'{' | b':', ..] => self.copy(2),
                [b'{', ..] if !is_in_maths => self.expression(),
                _ => self.copy(1),
            }
        }
    }

    /// Copies a code span whole, or only its backticks if it is not closed in this paragraph.
    fn code_span(&mut self) {
        let after = self.rest.trim_start_matches('`');
        let ticks = &self.rest[..self.rest.len() - after.len()];
        let code_length = self.budget.search(|| {
            let end = after.find(ticks);
            end.filter(|&end| !after[..end].contains("\n\n"))
        });
        match code_length {
            Some(length) => self.copy(length + 2 * ticks.len()),
            None => self.copy(ticks.len()),
        }
    }

    /// A string literal leaves its text, and any other expression nothing.
    fn expression(&mut self) {
        let inside = &self.rest[1..];
        let Some(length) = self.budget.search(|| script_end(inside, "}", Dialect::Tsx)) else {
            return self.copy(1);
        };
        let code = inside[..length].trim();
        if let Some(text) = string_literal(code) {
            self.out.push_str(&html_escape::encode_text(text));
        } else if !code.starts_with("/*") {
            self.degraded.insert("{…}".to_owned());
        }
        self.skip(length + "{}".len());
    }

    /// A tag that starts its line, and so may start a block.
    fn leading_tag(&mut self, tag: &Tag<'a>, indent: usize) {
        self.tag(tag);
        let element = html_element(tag);
        // Markdown resumes inside an HTML block only after a blank line.
        let ends_line = self.rest.trim_start_matches(INDENTATION).starts_with('\n');
        if ends_line && element.is_some() {
            self.out.push('\n');
        }
        let has_content = !tag.is_closing && !tag.is_self_closing && !element.is_some_and(is_void);
        if has_content && self.open.len() < MAX_OPEN_ELEMENTS {
            self.open.push(OpenElement {
                name: tag.name,
                indent,
                content_indent: None,
            });
        }
    }

    fn tag(&mut self, tag: &Tag<'a>) {
        if is_component(tag) && !tag.name.is_empty() {
            self.degraded.insert(format!("<{}>", tag.name));
        }
        match html_element(tag) {
            Some(element) if tag.is_closing => self.out.push_str(&format!("</{element}>")),
            Some(element) => self.write_opening_tag(tag, element),
            None => {}
        }
        self.skip(tag.length);
        if tag.is_closing
            && let Some(depth) = self.open.iter().rposition(|open| open.name == tag.name)
        {
            self.open.truncate(depth);
        }
    }

    /// Writes the tag at the start of `rest` as HTML.
    fn write_opening_tag(&mut self, tag: &Tag, element: &str) {
        self.out.push_str(&format!("<{element}"));
        for Attribute { name, value } in &tag.attributes {
            let name = match *name {
                "src" | "alt" => name,
                // A component's other properties mean nothing in HTML.
                _ if is_component(tag) => continue,
                "className" => "class",
                _ => name,
            };
            let written = &self.rest[value.clone()];
            let value = written.replace('"', "&quot;").replace('\n', " ");
            self.out.push_str(&format!(" {name}=\"{value}\""));
        }
        self.out.push('>');
        // HTML ignores the slash of <div />.
        if tag.is_self_closing && !is_void(element) {
            self.out.push_str(&format!("</{element}>"));
        }
    }
}

/// JSX's rule: only a plain name that starts in lower case is an HTML element.
fn is_component(tag: &Tag) -> bool {
    !tag.name.starts_with(|c: char| c.is_ascii_lowercase()) || tag.name.contains('.')
}

/// The element that stands for a tag. Most components have none.
fn html_element<'a>(tag: &Tag<'a>) -> Option<&'a str> {
    match tag.name {
        name if !is_component(tag) => Some(name),
        "Image" | "Img" if tag.has_attribute("src") => Some("img"),
        name if is_aside_name(name) => Some("aside"),
        _ => None,
    }
}

fn is_void(element: &str) -> bool {
    is_among(element, VOID_ELEMENTS)
}

/// The text of an expression that is one string and nothing else.
fn string_literal(code: &str) -> Option<&str> {
    let quote = code
        .chars()
        .next()
        .filter(|c| matches!(c, '"' | '\'' | '`'))?;
    let text = code[1..].strip_suffix(quote);
    text.filter(|text| !text.contains(quote) && (quote != '`' || !text.contains("${")))
}
