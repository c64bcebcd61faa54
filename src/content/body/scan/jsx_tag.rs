//! Reads one tag of MDX, where Markdown and not JavaScript goes on after it.

use std::ops::Range;

use crate::data::javascript::{Dialect, script_end};

pub struct Tag<'a> {
    /// Empty for a JSX fragment, `<>`.
    pub name: &'a str,
    pub is_closing: bool,
    pub is_self_closing: bool,
    /// Those that are set by an expression are left out.
    pub attributes: Vec<Attribute<'a>>,
    /// In bytes, with both angle brackets.
    pub length: usize,
}

pub struct Attribute<'a> {
    pub name: &'a str,
    /// Counted from the start of the tag, and without quotes.
    pub value: Range<usize>,
}

impl<'a> Tag<'a> {
    /// The tag at the start of `text`.
    pub fn parse(text: &'a str) -> Option<Self> {
        let mut cursor = Cursor { text, offset: 0 };
        if !cursor.eat("<") {
            return None;
        }
        let is_closing = cursor.eat("/");
        let name = cursor.name()?;
        let is_fragment = name.is_empty() && cursor.rest().starts_with('>');
        // A colon or an at sign makes it an autolink, such as <https://example.com>.
        let is_element =
            name.starts_with(|c: char| c.is_ascii_alphabetic()) && !name.contains([':', '@']);
        if !is_fragment && !is_element {
            return None;
        }
        let attributes = cursor.attributes()?;
        let is_self_closing = cursor.eat("/");
        Some(Self {
            name,
            is_closing,
            is_self_closing,
            attributes,
            length: cursor.offset + ">".len(),
        })
    }

    pub fn has_attribute(&self, name: &str) -> bool {
        let mut attributes = self.attributes.iter();
        attributes.any(|attribute| attribute.name == name)
    }
}

/// Each method gives `None` if the tag is malformed or never ends.
struct Cursor<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Cursor<'a> {
    /// Reads up to the `>` or `/>` that ends the tag.
    fn attributes(&mut self) -> Option<Vec<Attribute<'a>>> {
        let mut attributes = Vec::new();
        loop {
            self.skip_space();
            if self.rest().starts_with('>') || self.rest().starts_with("/>") {
                return Some(attributes);
            }
            // A spread, such as {...props}.
            if self.eat("{") {
                self.skip_expression()?;
                continue;
            }
            let name = self.name().filter(|name| !name.is_empty())?;
            self.skip_space();
            if !self.eat("=") {
                let value = self.offset..self.offset;
                attributes.push(Attribute { name, value });
                continue;
            }
            self.skip_space();
            if self.eat("{") {
                self.skip_expression()?;
            } else {
                let value = self.value()?;
                attributes.push(Attribute { name, value });
            }
        }
    }

    /// It may be empty.
    fn name(&mut self) -> Option<&'a str> {
        let range = self.take_until(|c| !c.is_alphanumeric() && !"-_.:@".contains(c))?;
        Some(&self.text[range])
    }

    fn value(&mut self) -> Option<Range<usize>> {
        match self.rest().chars().next()? {
            quote @ ('"' | '\'') => {
                let start = self.offset + 1;
                let end = start + self.text[start..].find(quote)?;
                self.offset = end + 1;
                Some(start..end)
            }
            _ => self.take_until(|c| c.is_whitespace() || c == '>'),
        }
    }

    /// Skips from after an opening brace to after its closing one.
    fn skip_expression(&mut self) -> Option<()> {
        // A slip in the code must not put the tag's source on the page, so braces are then counted.
        let mut depth = 1;
        let is_last_brace = |c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth == 0
        };
        let end = script_end(self.rest(), "}", Dialect::Tsx);
        self.offset += end.or_else(|| self.rest().find(is_last_brace))? + 1;
        Some(())
    }

    fn skip_space(&mut self) {
        self.offset = self.text.len() - self.rest().trim_start().len();
    }

    fn take_until(&mut self, is_end: impl Fn(char) -> bool) -> Option<Range<usize>> {
        let start = self.offset;
        self.offset += self.rest().find(is_end)?;
        Some(start..self.offset)
    }

    fn eat(&mut self, wanted: &str) -> bool {
        let is_next = self.rest().starts_with(wanted);
        if is_next {
            self.offset += wanted.len();
        }
        is_next
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }
}
