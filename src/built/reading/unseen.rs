//! Tells whether a visitor sees an element when the page opens.

use std::sync::Arc;

use super::display::{DisplayRules, Names, hides};
use crate::html::Element;

/// The classes that mean this in Tailwind, Bootstrap, Bulma, WordPress and many themes.
const HIDING_CLASSES: [&str; 11] = [
    "collapse",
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
/// The parts of the classes that show such an element again on a wide screen.
const SCREENS: [&str; 6] = ["sm", "md", "lg", "xl", "2xl", "xxl"];
const DISPLAYS: [&str; 6] = ["block", "contents", "flex", "grid", "inline", "table"];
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
        let mut is_open = element.name != "details";
        let mut is_hidden = false;
        let mut by_style = None;
        // These are hidden only until a script has run, as is what React streams.
        let mut waits_for_script = matches!(&*element.name, "html" | "body");
        for (name, value) in element.attributes() {
            match &*name {
                "open" => is_open = true,
                "hidden" | "popover" => is_hidden = true,
                "style" => by_style = hides(&value),
                "class" => {
                    names.extend(value.split_ascii_whitespace().map(|it| [".", it].concat()))
                }
                "id" if value.starts_with("S:") => waits_for_script = true,
                "id" => names.push(["#", &value].concat()),
                _ => {}
            }
        }
        let mut classes = names.iter().filter_map(|name| name.strip_prefix('.'));
        let has_hiding_class = classes.clone().any(|it| HIDING_CLASSES.contains(&it));
        let by_rule = by_style.unwrap_or_else(|| self.is_hidden_by_rule(&names));
        is_hidden |=
            by_style == Some(true) || ((has_hiding_class || by_rule) && !classes.any(shows));
        if self.open.len() < MAX_ANCESTORS {
            self.open.push(names);
            self.starts.push(element.range.start);
        }
        (is_hidden || !is_open) && !waits_for_script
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

/// As in `hidden md:block`, `d-none d-md-block` and `collapse show`, or it is brought in by an
/// animation.
fn shows(class: &str) -> bool {
    let (screen, display) = class.rsplit_once([':', '-']).unwrap_or_default();
    let screen = screen.trim_start_matches("d-").split([':', '-']).next();
    ["show", "wow", "reveal"].contains(&class)
        || (SCREENS.contains(&screen.unwrap_or_default()) && DISPLAYS.contains(&display))
}
