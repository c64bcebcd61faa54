//! Tells the `selectors` crate which selectors we support, and the types to parse them into.

use std::fmt;

use cssparser::{ParseError, Parser, ToCss};
use precomputed_hash::PrecomputedHash;
use selectors::SelectorImpl;
use selectors::parser::{NonTSPseudoClass, SelectorParseErrorKind};

use super::PseudoElement;
use crate::memo::hash_of;

/// A pseudo-class that the crate leaves to us. It handles the tree-structural ones itself.
#[derive(Clone, Debug, Eq, PartialEq)]
pub enum PseudoClass {
    Link,
    Lang(String),
    Dir(String),
    /// One that needs a user, such as `:hover`, and so never matches.
    Interactive,
}

/// Any string in a selector: a tag, a class, an id, or an attribute's name or value.
#[derive(Clone, Debug, Default, Eq, PartialEq)]
pub struct Name(pub String);

/// Our dialect of selectors, and its parser.
#[derive(Clone, Debug)]
pub struct Syntax;

impl SelectorImpl for Syntax {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Name;
    type Identifier = Name;
    type LocalName = Name;
    type NamespaceUrl = Name;
    type NamespacePrefix = Name;
    type BorrowedNamespaceUrl = Name;
    type BorrowedLocalName = Name;
    type NonTSPseudoClass = PseudoClass;
    type PseudoElement = PseudoElement;
}

type ParseResult<T> = Result<T, ParseError<SelectorParseErrorKind>>;

fn unsupported<T>() -> ParseResult<T> {
    Err(ParseError::custom(
        SelectorParseErrorKind::UnsupportedPseudoClassOrElement,
    ))
}

/// Whether a name is one browser's own. Those select the parts and states of form controls and
/// scrollbars, which CSS resets name and cards do not have.
fn is_vendor_form_selector(name: &str) -> bool {
    let prefixes = ["-webkit-", "-moz-", "-ms-"];
    prefixes.iter().any(|prefix| name.starts_with(prefix)) && !name.ends_with("-any-link")
}

impl<'i> selectors::Parser<'i> for Syntax {
    type Impl = Self;
    type Error = SelectorParseErrorKind;

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    fn parse_parent_selector(&self) -> bool {
        true
    }

    fn parse_host(&self) -> bool {
        true
    }

    /// A forgiving `:is()` would drop unsupported selectors without a warning.
    fn allow_forgiving_selectors(&self) -> bool {
        false
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> ParseResult<PseudoClass> {
        match &*name.to_ascii_lowercase() {
            "link" | "any-link" => Ok(PseudoClass::Link),
            "hover" | "active" | "focus" | "focus-visible" | "focus-within" | "visited"
            | "target" | "disabled" => Ok(PseudoClass::Interactive),
            name if is_vendor_form_selector(name) => Ok(PseudoClass::Interactive),
            _ => unsupported(),
        }
    }

    fn parse_non_ts_functional_pseudo_class(
        &self,
        name: &str,
        input: &mut Parser<'i>,
        _after_part: bool,
    ) -> ParseResult<PseudoClass> {
        let argument = input.expect_ident_or_string()?.to_ascii_lowercase();
        match &*name.to_ascii_lowercase() {
            "lang" => Ok(PseudoClass::Lang(argument)),
            "dir" => Ok(PseudoClass::Dir(argument)),
            _ => unsupported(),
        }
    }

    fn parse_pseudo_element(&self, name: &str) -> ParseResult<PseudoElement> {
        match &*name.to_ascii_lowercase() {
            "before" => Ok(PseudoElement::Before),
            "after" => Ok(PseudoElement::After),
            "marker" => Ok(PseudoElement::Marker),
            "selection" | "placeholder" | "backdrop" | "file-selector-button" => {
                Ok(PseudoElement::Unseen)
            }
            name if is_vendor_form_selector(name) => Ok(PseudoElement::Unseen),
            _ => unsupported(),
        }
    }
}

impl selectors::parser::PseudoElement for PseudoElement {}

impl NonTSPseudoClass for PseudoClass {
    fn is_active_or_hover(&self) -> bool {
        false
    }

    fn is_user_action_state(&self) -> bool {
        false
    }
}

// The crate requires `ToCss` for printing selectors, which we never do.

impl ToCss for PseudoElement {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        write!(out, "::{self:?}")
    }
}

impl ToCss for PseudoClass {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        write!(out, ":{self:?}")
    }
}

impl ToCss for Name {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl From<&str> for Name {
    fn from(name: &str) -> Self {
        Self(name.into())
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl PrecomputedHash for Name {
    fn precomputed_hash(&self) -> u32 {
        hash_of(&self.0) as u32
    }
}
