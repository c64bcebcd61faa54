//! CSS counters, and the numerals that show their values.

use crate::dom::Node;
use crate::style::{Display, ListMarker, Style};

/// The counter that every list item increments.
pub const LIST_ITEM: &str = "list-item";

/// The counters that are in scope, the innermost last.
#[derive(Default)]
pub struct Counters(Vec<Counter>);

struct Counter {
    name: Box<str>,
    value: i32,
}

/// How many counters there were at the start of an element's content.
pub struct Scope(usize);

impl Counters {
    /// A counter lasts to the end of its element's parent, so that later siblings see it too.
    pub fn enter_scope(&self) -> Scope {
        Scope(self.0.len())
    }

    /// Ends the counters that were made since `scope` was entered.
    pub fn leave_scope(&mut self, scope: Scope) {
        self.0.truncate(scope.0);
    }

    /// Applies an element's `counter-reset`, and then its `counter-increment`.
    pub fn update(&mut self, node: Node, style: &Style) {
        let start = node
            .attribute("start")
            .and_then(|start| start.parse::<i32>().ok());
        for reset in &style.counter_reset {
            let value = match start {
                // The first item of `<ol start="5">` increments the counter before it shows it.
                Some(start) => start.saturating_sub(1),
                None => reset.value,
            };
            let name = reset.name.clone();
            self.0.push(Counter { name, value });
        }
        for increment in &style.counter_increment {
            self.increment(&increment.name, increment.value);
        }
        if style.display == Display::ListItem {
            self.increment(LIST_ITEM, 1);
        }
    }

    fn increment(&mut self, name: &str, step: i32) {
        match self.0.iter_mut().rfind(|counter| &*counter.name == name) {
            Some(counter) => counter.value = counter.value.saturating_add(step),
            None => self.0.push(Counter {
                name: name.into(),
                value: step,
            }),
        }
    }

    /// The innermost counter of that name, written in `style`. One that does not exist is zero.
    pub fn numeral(&self, name: &str, style: ListMarker) -> String {
        let counter = self.0.iter().rfind(|counter| &*counter.name == name);
        let value = counter.map_or(0, |counter| counter.value);
        match (style, value) {
            (ListMarker::LeadingZero, _) => format!("{value:02}"),
            (ListMarker::LowerAlpha, 1..=26) => char::from(b'a' + value as u8 - 1).into(),
            (ListMarker::UpperAlpha, 1..=26) => char::from(b'A' + value as u8 - 1).into(),
            _ => value.to_string(),
        }
    }
}
