//! Tells whether a visitor sees an element when the page opens.

use std::collections::HashSet;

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
const MAX_SELECTORS: usize = 200;
const MAX_NESTING: usize = 8;

/// What the page's own `<style>` elements hide.
#[derive(Default)]
pub struct HidingRules {
    /// Each selector as its classes and ids, with the element's own last: `[".post", ".paid"]`.
    selectors: Vec<Vec<String>>,
    /// The classes and ids of the elements so far, which stand in for an element's ancestors.
    met: HashSet<String>,
}

impl HidingRules {
    /// Only rules that hold on every screen count. A later rule that names the class, such as
    /// `.tab.active`, may show it again, so that takes it off the list.
    pub fn read_sheet(&mut self, css: &str) {
        let mut pieces = css.split("/*");
        let first = pieces.next().unwrap_or_default();
        let after_comments = pieces.map(|piece| piece.split_once("*/").unwrap_or_default().1);
        let css: String = [first].into_iter().chain(after_comments).collect();

        let mut open: Vec<&str> = Vec::new();
        for piece in css.split_inclusive(['{', '}']) {
            if let Some(before) = piece.strip_suffix('{') {
                open.push(before.rsplit(';').next().unwrap_or(before).trim());
            } else if let Some(declarations) = piece.strip_suffix('}')
                && let Some(selectors) = open.pop()
                && open.len() <= MAX_NESTING
            {
                self.read_rule(&open, selectors, declarations);
            }
        }
    }

    /// `around` has how the rules start that this one is inside.
    fn read_rule(&mut self, around: &[&str], selectors: &str, declarations: &str) {
        if hides(declarations) {
            let always = |rule: &&str| rule.starts_with("@layer") || *rule == "@media screen";
            if around.iter().all(always) {
                self.selectors
                    .extend(selectors.split(',').filter_map(names_in));
                self.selectors.truncate(MAX_SELECTORS);
            }
        } else if declarations.contains("display") && !around.contains(&"@media print") {
            let is_named = |name: &String| {
                let mut rests = selectors.split(name.as_str()).skip(1);
                rests.any(|rest| !rest.starts_with(is_name_char))
            };
            self.selectors
                .retain(|names| !names.last().is_some_and(is_named));
        }
    }

    pub fn is_unseen(&mut self, element: &Element) -> bool {
        let mut is_open = element.name != "details";
        let mut is_hidden = false;
        // These are hidden only until a script has run, as is what React streams.
        let mut waits_for_script = matches!(&*element.name, "html" | "body");
        for (name, value) in element.attributes() {
            match &*name {
                "open" => is_open = true,
                "hidden" | "popover" => is_hidden = true,
                "style" => is_hidden |= hides(&value),
                "class" => is_hidden |= self.has_hiding_class(&value),
                "id" if value.starts_with("S:") => waits_for_script = true,
                "id" => is_hidden |= self.meet('#', &value),
                _ => {}
            }
        }
        (is_hidden || !is_open) && !waits_for_script
    }

    fn has_hiding_class(&mut self, classes: &str) -> bool {
        // As in `hidden md:block`, `d-none d-md-block` and `collapse show`.
        let shows = |class: &str| {
            let (screen, display) = class.rsplit_once([':', '-']).unwrap_or_default();
            let screen = screen.trim_start_matches("d-").split([':', '-']).next();
            class == "show"
                || (SCREENS.contains(&screen.unwrap_or_default()) && DISPLAYS.contains(&display))
        };
        let mut is_hidden = false;
        for class in classes.split_ascii_whitespace() {
            is_hidden |= self.meet('.', class) || HIDING_CLASSES.contains(&class);
        }
        is_hidden && !classes.split_ascii_whitespace().any(shows)
    }

    /// Notes an element's class or id, and tells whether a rule hides that.
    fn meet(&mut self, sign: char, name: &str) -> bool {
        if self.selectors.is_empty() {
            return false;
        }
        let name = format!("{sign}{name}");
        let is_hidden = self.selectors.iter().any(|names| {
            names.split_last().is_some_and(|(own, above)| {
                *own == name && above.iter().all(|it| self.met.contains(it))
            })
        });
        self.met.insert(name);
        is_hidden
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

/// `None` unless each part of the selector has one class or id, and no more than a tag besides.
fn names_in(selector: &str) -> Option<Vec<String>> {
    let parts = selector.split([' ', '\n', '>']).filter(|it| !it.is_empty());
    let name = |part: &str| {
        let name = part.trim_start_matches(char::is_alphanumeric);
        let is_plain = name.strip_prefix(['.', '#'])?.chars().all(is_name_char);
        is_plain.then(|| name.to_owned())
    };
    parts.map(name).collect()
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || "-_".contains(c)
}
