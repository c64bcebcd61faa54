//! Tells whether a visitor sees an element when the page opens.

use std::collections::HashSet;

use crate::html::Element;

/// The classes that mean this in Tailwind, Bootstrap, Bulma, WordPress and many themes.
const HIDING_CLASSES: [&str; 10] = [
    "d-none",
    "hidden",
    "hide",
    "invisible",
    "is-hidden",
    "screen-reader-text",
    "spoiler",
    "sr-only",
    "visually-hidden",
    "visuallyhidden",
];
const MAX_SELECTORS: usize = 1000;

/// The selectors such as `.note` and `#extra` that the page's own `<style>` elements hide.
#[derive(Default)]
pub struct HidingRules(HashSet<String>);

impl HidingRules {
    /// Only rules outside `@media` count, since those hold on every screen. A later rule that names
    /// the class, such as `.tab.active`, may show it again, so that takes it off the list.
    pub fn read_sheet(&mut self, css: &str) {
        let mut depth = 0;
        let mut selectors = "";
        for piece in css.split_inclusive(['{', '}']) {
            if let Some(before) = piece.strip_suffix('{') {
                depth += 1;
                selectors = before.rsplit("*/").next().unwrap_or(before);
            } else if let Some(declarations) = piece.strip_suffix('}') {
                if depth == 1 && hides(declarations) && self.0.len() < MAX_SELECTORS {
                    let simple = selectors
                        .split(',')
                        .map(str::trim)
                        .filter(|it| is_simple(it));
                    self.0.extend(simple.map(str::to_owned));
                } else if declarations.contains("display") && !hides(declarations) {
                    self.0.retain(|hidden| !selectors.contains(hidden.as_str()));
                }
                depth = (depth - 1).max(0);
                selectors = "";
            }
        }
    }

    pub fn is_unseen(&self, element: &Element) -> bool {
        // These are hidden only until a script has run, as is what React streams.
        if matches!(&*element.name, "html" | "body") {
            return false;
        }
        let mut is_open = element.name != "details";
        let mut is_hidden = false;
        for (name, value) in element.attributes() {
            match &*name {
                "open" => is_open = true,
                "hidden" | "popover" => is_hidden = true,
                "style" => is_hidden |= hides(&value),
                "class" => is_hidden |= self.has_hiding_class(&value),
                "id" if value.starts_with("S:") => return false,
                "id" => is_hidden |= self.names('#', &value),
                _ => {}
            }
        }
        is_hidden || !is_open
    }

    fn has_hiding_class(&self, classes: &str) -> bool {
        // As in `hidden md:block` and `d-none d-md-block`.
        let shows_on_wide_screens = |class: &str| {
            let mut displays = ["block", "flex", "grid", "inline", "table"].into_iter();
            (class.contains(':') || class.starts_with("d-"))
                && displays.any(|it| class.contains(it))
        };
        let mut names = classes.split_ascii_whitespace();
        names
            .clone()
            .any(|class| HIDING_CLASSES.contains(&class) || self.names('.', class))
            && !names.any(shows_on_wide_screens)
    }

    fn names(&self, sign: char, name: &str) -> bool {
        !self.0.is_empty() && self.0.contains(&format!("{sign}{name}"))
    }
}

fn hides(declarations: &str) -> bool {
    let mut pairs = declarations.split(';').filter_map(|it| it.split_once(':'));
    pairs.any(|(property, value)| {
        let value = value.split('!').next().unwrap_or(value).trim();
        let is = |name: &str, word: &str| {
            property.trim().eq_ignore_ascii_case(name) && value.eq_ignore_ascii_case(word)
        };
        is("display", "none") || is("visibility", "hidden")
    })
}

fn is_simple(selector: &str) -> bool {
    let name = selector.strip_prefix(['.', '#']);
    name.is_some_and(|name| {
        name.chars()
            .all(|c| c.is_alphanumeric() || "-_".contains(c))
    })
}
