//! Finds the fields that `data-og-*` attributes and the config's selectors set in a page.

use std::borrow::Cow;

use memchr::memmem;
use serde::{Deserialize, Serialize};

use crate::config::FieldSelector;
use crate::html::{Element, HtmlFile};
use crate::page::Field;
use crate::text::Title;

/// The name of each of our attributes has one of these, since names may be in any case.
const MARKS: [&str; 4] = ["-og-", "-OG-", "-Og-", "-oG-"];
/// Each piece of text goes to every open capture, and elements that are never closed pile up.
const MAX_OPEN_CAPTURES: usize = 16;

#[derive(Deserialize, Serialize)]
pub struct Override {
    pub field: Field,
    pub value: Title,
    pub set_by: SetBy,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Serialize)]
pub enum SetBy {
    Attribute,
    Selector,
}

#[derive(Default)]
pub struct OverrideScanner {
    pub is_ignored: bool,
    pub is_included: bool,
    /// If not, no element's attributes need be looked through.
    may_have_attributes: bool,
    /// The field that each of the config's selectors sets.
    selector_fields: Vec<Field>,
    /// The elements whose text is being gathered, each after the offset of its start tag.
    captures: Vec<(usize, Override)>,
    found: Vec<Override>,
}

impl OverrideScanner {
    pub fn new(file: &HtmlFile, selectors: &[FieldSelector]) -> Self {
        let has = |text: &&str| memmem::find(&file.bytes, text.as_bytes()).is_some();
        Self {
            may_have_attributes: MARKS.iter().any(has),
            selector_fields: selectors.iter().map(|it| it.field).collect(),
            ..Self::default()
        }
    }

    pub fn start_tag(&mut self, element: &Element) {
        if self.may_have_attributes {
            self.read_attributes(element);
        }
        for &index in element.matched {
            let value = first_attribute(element, &["content", "datetime", "src"]);
            self.set(
                element,
                self.selector_fields[index],
                SetBy::Selector,
                &value,
            );
        }
    }

    pub fn push_text(&mut self, text: &str, is_code: bool) {
        for (_, capture) in &mut self.captures {
            capture.value.push(text, is_code);
        }
    }

    /// Ends the captures of the elements that start at the offset `start` or later.
    pub fn end_tag(&mut self, start: usize) {
        if self.captures.is_empty() {
            return;
        }
        for (_, mut capture) in self.captures.extract_if(.., |(at, _)| *at >= start) {
            capture.value = capture.value.trimmed();
            if !capture.value.text().is_empty() {
                self.found.push(capture);
            }
        }
    }

    pub fn finish(mut self) -> Vec<Override> {
        self.end_tag(0);
        self.found
    }

    fn read_attributes(&mut self, element: &Element) {
        let fallback = first_attribute(element, &["datetime", "src"]);
        for (name, value) in element.attributes() {
            match name.strip_prefix("data-og-") {
                Some("ignore") => self.is_ignored = true,
                Some("include") => self.is_included = true,
                Some(name) if let Some(field) = Field::named_in_markup(name) => {
                    let value = if value.is_empty() { &fallback } else { &value };
                    self.set(element, field, SetBy::Attribute, value);
                }
                _ => {}
            }
        }
    }

    /// If `value` is blank, the element's text is the value.
    fn set(&mut self, element: &Element, field: Field, set_by: SetBy, value: &str) {
        let set = Override {
            field,
            value: Title::parse(value),
            set_by,
        };
        if !value.trim().is_empty() {
            self.found.push(set);
        } else if self.captures.len() < MAX_OPEN_CAPTURES {
            self.captures.push((element.range.start, set));
        }
    }
}

/// The first of these attributes that the element has, as it is written.
fn first_attribute<'a>(element: &Element<'a>, names: &[&str]) -> Cow<'a, str> {
    let found = names.iter().find_map(|name| element.written(name));
    found.unwrap_or_default()
}
