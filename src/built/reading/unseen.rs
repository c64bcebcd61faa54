//! Tells whether a visitor sees an element when the page opens.

use std::sync::Arc;

use super::display::{DisplayRules, Names};
use crate::html::Element;
use crate::html::visibility::is_hidden;

const MAX_SHEETS: usize = 64;
/// Of the elements around another, only so many are matched against selectors.
const MAX_ANCESTORS: usize = 64;

/// A page's stylesheets so far, and the elements that are open.
#[derive(Default)]
pub struct Visibility {
    sheets: Vec<Arc<DisplayRules>>,
    open: Vec<Names>,
    /// The offset of each one's start tag.
    starts: Vec<usize>,
}

impl Visibility {
    pub fn add_sheet(&mut self, rules: Arc<DisplayRules>) {
        if self.sheets.len() < MAX_SHEETS {
            self.sheets.push(rules);
        }
    }

    /// Notes that `element` starts, and tells whether it is unseen.
    pub fn start_tag(&mut self, element: &Element) -> bool {
        let mut names = vec![element.name.to_string()];
        let classes = element.written("class").unwrap_or_default();
        names.extend(
            classes
                .split_ascii_whitespace()
                .map(|it| [".", it].concat()),
        );
        names.extend(element.written("id").map(|id| ["#", &id].concat()));
        let is_hidden = is_hidden(element, || self.is_hidden_by_rule(&names));
        if self.open.len() < MAX_ANCESTORS {
            self.open.push(names);
            self.starts.push(element.range.start);
        }
        is_hidden
    }

    /// `start` is the offset of the element's start tag.
    pub fn end_tag(&mut self, start: usize) {
        let depth = self.starts.partition_point(|open| *open < start);
        self.open.truncate(depth);
        self.starts.truncate(depth);
    }

    fn is_hidden_by_rule(&self, names: &Names) -> bool {
        let mut rules = Vec::new();
        for (place, sheet) in self.sheets.iter().enumerate() {
            let matching = sheet.matching(names, &self.open).into_iter();
            rules.extend(matching.map(|rule| (rule.specificity, place, rule.order, rule.hides)));
        }
        rules.iter().max().is_some_and(|(.., hides)| *hides)
    }
}
