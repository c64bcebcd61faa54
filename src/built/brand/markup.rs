//! What an element's tag, role and names say that it is.

use ogbuild_render::{StyledElement, StyledPage};

use crate::built::element::name_words;

const HEADER_WORDS: [&str; 8] = [
    "header",
    "nav",
    "navbar",
    "masthead",
    "banner",
    "topbar",
    "hero",
    "jumbotron",
];

/// The runs of letters and digits in a text, in lower case. `navBar` is two words.
pub fn words(text: &str) -> Vec<String> {
    name_words(text).map(str::to_lowercase).collect()
}

pub fn has_word(text: &str, wanted: &[&str]) -> bool {
    name_words(text).any(|word| wanted.iter().any(|other| word.eq_ignore_ascii_case(other)))
}

/// Whether its tag, role, id or classes have one of these words. The classes of the root and the
/// body describe the whole page, as `has-navbar` does, so they do not count.
pub fn is_named(element: &StyledElement, wanted: &[&str]) -> bool {
    if matches!(&*element.name, "html" | "body") {
        return false;
    }
    let names = ["role", "id", "class"].map(|name| element.attribute(name));
    has_word(&element.name, wanted) || names.iter().any(|name| has_word(name, wanted))
}

/// Whether it, or an element around it, has one of these words in its names.
pub fn is_within(page: &StyledPage, element: &StyledElement, wanted: &[&str]) -> bool {
    (page.inclusive_ancestors(element)).any(|outer| is_named(outer, wanted))
}

pub fn is_inside_tag(page: &StyledPage, element: &StyledElement, tags: &[&str]) -> bool {
    (page.inclusive_ancestors(element)).any(|outer| tags.contains(&&*outer.name))
}

pub fn is_header(element: &StyledElement) -> bool {
    is_named(element, &HEADER_WORDS)
}

/// Whether it is in the site's header, rather than in that of a post.
pub fn is_in_header(page: &StyledPage, element: &StyledElement) -> bool {
    is_within(page, element, &HEADER_WORDS) && !is_inside_tag(page, element, &["article"])
}
