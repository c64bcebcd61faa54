//! Tells from an element's own attributes whether a visitor sees it when the page opens.

use super::Element;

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

/// `by_rule` tells whether a stylesheet hides it.
pub fn is_hidden(element: &Element, by_rule: impl FnOnce() -> bool) -> bool {
    let mut is_open = element.name != "details";
    let mut is_hidden = false;
    let mut by_style = None;
    let mut has_hiding_class = false;
    let mut has_showing_class = false;
    // These are hidden only until a script has run, as is what React streams.
    let mut waits_for_script = matches!(&*element.name, "html" | "body");
    for (name, value) in element.attributes() {
        match &*name {
            "open" => is_open = true,
            "hidden" | "popover" => is_hidden = true,
            "style" => by_style = hides(&value),
            "class" => {
                for class in value.split_ascii_whitespace() {
                    has_hiding_class |= HIDING_CLASSES.contains(&class);
                    has_showing_class |= shows(class);
                }
            }
            "id" => waits_for_script |= value.starts_with("S:"),
            _ => {}
        }
    }
    is_hidden |= by_style == Some(true) || !is_open;
    is_hidden |= !has_showing_class && (has_hiding_class || (by_style.is_none() && by_rule()));
    is_hidden && !waits_for_script
}

/// Whether CSS declarations hide an element. `None` if they set neither `display` nor `visibility`.
pub fn hides(declarations: &str) -> Option<bool> {
    let mut hides = None;
    for (property, value) in declarations.split(';').filter_map(|it| it.split_once(':')) {
        let value = value.split('!').next().unwrap_or(value).trim();
        for (name, word) in [("display", "none"), ("visibility", "hidden")] {
            if property.trim().eq_ignore_ascii_case(name) {
                hides = hides.max(Some(value.eq_ignore_ascii_case(word)));
            }
        }
    }
    hides
}

/// As in `hidden md:block`, `d-none d-md-block` and `collapse show`, or it is brought in by an
/// animation.
fn shows(class: &str) -> bool {
    let (screen, display) = class.rsplit_once([':', '-']).unwrap_or_default();
    let screen = screen.trim_start_matches("d-").split([':', '-']).next();
    ["show", "wow", "reveal"].contains(&class)
        || (SCREENS.contains(&screen.unwrap_or_default()) && DISPLAYS.contains(&display))
}
