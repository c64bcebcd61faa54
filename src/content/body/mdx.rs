//! Reduces MDX to Markdown: imports and expressions go, and components leave their content.

use std::collections::BTreeSet;

use super::is_alert;
use super::scan::{Fences, Patience, Tag, script_end};

const VOID_ELEMENTS: [&str; 8] = ["br", "col", "embed", "hr", "img", "input", "source", "wbr"];
const MAX_NESTING: usize = 64;

pub fn strip(text: &str, degraded: &mut BTreeSet<String>) -> String {
    let mut stripper = Stripper {
        rest: text,
        out: String::with_capacity(text.len()),
        open: Vec::new(),
        patience: Patience::default(),
        degraded,
    };
    let mut fences = Fences::default();
    while let Some(line) = stripper.rest.split_inclusive('\n').next() {
        let is_code = fences.is_code(line);
        if !is_code && stripper.skip_statement() {
            continue;
        }
        let indent = stripper.indent(line);
        if is_code {
            stripper.copy(line.trim_start_matches([' ', '\t']).len());
        } else {
            stripper.line(indent);
        }
    }
    stripper.out
}

/// An element whose opening tag began a line.
struct Open<'a> {
    name: &'a str,
    /// The tag's indentation in the output.
    indent: usize,
    /// Its content's indentation in the source, once a line of it has been seen.
    content_indent: Option<usize>,
}

struct Stripper<'a> {
    rest: &'a str,
    out: String,
    open: Vec<Open<'a>>,
    patience: Patience,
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

    /// Skips an `import` or `export`, which can only start a block.
    fn skip_statement(&mut self) -> bool {
        let starts_block = self.out.is_empty() || self.out == "\n" || self.out.ends_with("\n\n");
        if !starts_block
            || !["import ", "import{", "export "]
                .iter()
                .any(|word| self.rest.starts_with(word))
        {
            return false;
        }
        loop {
            let end = self
                .patience
                .attempt(|| script_end(self.rest, b"\n"))
                .or_else(|| self.rest.find('\n'));
            self.skip(end.map_or(self.rest.len(), |end| end + 1));
            // An indented line continues the statement.
            if !self.rest.starts_with([' ', '\t']) {
                return true;
            }
        }
    }

    /// Writes the line's indentation less that of the elements around it, which Markdown would take for code.
    fn indent(&mut self, line: &str) -> usize {
        let text = line.trim_start_matches([' ', '\t']);
        let space = &line[..line.len() - text.len()];
        let Some(parent) = self.open.last_mut().filter(|_| !text.trim().is_empty()) else {
            self.copy(space.len());
            return space.len();
        };
        let width = space.len() + 3 * space.matches('\t').count();
        let indent =
            parent.indent + width.saturating_sub(*parent.content_indent.get_or_insert(width));
        self.skip(space.len());
        self.out.extend(std::iter::repeat_n(' ', indent));
        indent
    }

    /// Handles the rest of a line, and any further lines that a tag or an expression runs over.
    fn line(&mut self, indent: usize) {
        let start = self.out.len();
        let mut in_maths = false;
        loop {
            self.copy(
                self.rest
                    .find(['\n', '\\', '`', '$', '<', '{'])
                    .unwrap_or(self.rest.len()),
            );
            let rest = self.rest;
            match rest.as_bytes() {
                [] => return,
                [b'\n', ..] => return self.copy(1),
                [b'\\', next, ..] if next.is_ascii_punctuation() => self.copy(2),
                [b'`', ..] => {
                    let ticks = &rest[..rest.len() - rest.trim_start_matches('`').len()];
                    let inner = self.patience.attempt(|| {
                        rest[ticks.len()..]
                            .find(ticks)
                            .filter(|&end| !rest[..ticks.len() + end].contains("\n\n"))
                    });
                    self.copy(inner.map_or(ticks.len(), |inner| inner + 2 * ticks.len()));
                }
                [b'$', next, ..] => {
                    in_maths = !in_maths && !next.is_ascii_digit() && *next != b' ';
                    self.copy(if *next == b'$' { 2 } else { 1 });
                }
                [b'<', next, ..] if next.is_ascii_alphabetic() || b"/>".contains(next) => {
                    match self.patience.attempt(|| Tag::parse(rest)) {
                        Some(tag) => self.tag(&tag, (self.out.len() == start).then_some(indent)),
                        None => self.copy(1),
                    }
                }
                // Heading ids and other generators' shortcodes are not expressions.
                [b'{', b'#' | b'%' | b'{', ..] => self.copy(2),
                [b'{', ..] if !in_maths => self.expression(),
                _ => self.copy(1),
            }
        }
    }

    fn expression(&mut self) {
        let Some(length) = self.patience.attempt(|| script_end(&self.rest[1..], b"}")) else {
            return self.copy(1);
        };
        let code = self.rest[1..=length].trim();
        let literal = ['"', '\'', '`'].iter().find_map(|&quote| {
            code.strip_prefix(quote)?
                .strip_suffix(quote)
                .filter(|text| !text.contains(quote))
        });
        if let Some(text) = literal {
            self.out.push_str(&html_escape::encode_text(text));
        } else if !code.starts_with("/*") {
            self.degraded.insert("{…}".to_owned());
        }
        self.skip(length + 2);
    }

    /// `indent` is given if the tag starts its line.
    fn tag(&mut self, tag: &Tag<'a>, indent: Option<usize>) {
        let source = self.rest;
        self.skip(tag.length);
        let is_alone =
            indent.is_some() && self.rest.trim_start_matches([' ', '\t']).starts_with('\n');
        let is_component =
            !tag.name.starts_with(|c: char| c.is_ascii_lowercase()) || tag.name.contains('.');
        let has = |wanted: &str| tag.attributes.iter().any(|(key, _)| *key == wanted);
        if is_component && !tag.name.is_empty() {
            self.degraded.insert(format!("<{}>", tag.name));
        }
        let element = match tag.name {
            "Image" | "Img" if has("src") => Some("img"),
            name if is_component => is_alert(name).then_some("aside"),
            name => Some(name),
        };
        let is_void = element.is_some_and(|name| VOID_ELEMENTS.contains(&name));
        match element {
            Some(name) if tag.is_closing => self.out.push_str(&format!("</{name}>")),
            Some(name) => {
                self.out.push_str(&format!("<{name}"));
                for (key, value) in tag
                    .attributes
                    .iter()
                    .filter(|(key, _)| !is_component || matches!(*key, "src" | "alt"))
                {
                    let key = if *key == "className" { "class" } else { key };
                    self.out.push_str(&format!(
                        " {key}=\"{}\"",
                        source[value.clone()]
                            .replace('"', "&quot;")
                            .replace('\n', " ")
                    ));
                }
                self.out.push_str(&if tag.is_self_closing && !is_void {
                    format!("></{name}>")
                } else {
                    ">".to_owned()
                });
            }
            None => {}
        }
        // Markdown resumes inside an HTML block only after a blank line.
        if is_alone && element.is_some() {
            self.out.push('\n');
        }
        if tag.is_closing {
            let depth = self.open.iter().rposition(|open| open.name == tag.name);
            self.open.truncate(depth.unwrap_or(self.open.len()));
        } else if let Some(indent) =
            indent.filter(|_| !tag.is_self_closing && !is_void && self.open.len() < MAX_NESTING)
        {
            self.open.push(Open {
                name: tag.name,
                indent,
                content_indent: None,
            });
        }
    }
}
