//! Selectors: what the `selectors` crate needs to parse them and to match them against our tree.

use std::fmt;

use cssparser::{ParseError, Parser, ToCss};
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::context::{MatchingForInvalidation, NeedsSelectorFlags, QuirksMode, SelectorCaches};
use selectors::matching::{ElementSelectorFlags, MatchingContext, MatchingMode, matches_selector};
use selectors::parser::{ParseRelative, SelectorParseErrorKind};
use selectors::{OpaqueElement, SelectorImpl, SelectorList};

use crate::render::dom::Node;

#[derive(Clone)]
pub struct Selectors(SelectorList<Syntax>);

impl Selectors {
    /// `parent` is the enclosing rule's list, for nested rules.
    pub fn parse(input: &mut Parser<'_>, parent: Option<&Self>) -> Option<Self> {
        let relative = if parent.is_some() {
            ParseRelative::ForNesting
        } else {
            ParseRelative::No
        };
        let list = SelectorList::parse(&Syntax, input, relative).ok()?;
        Some(Self(match parent {
            Some(parent) => list.replace_parent_selector(&parent.0),
            None => list,
        }))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn has_pseudo_element(&self) -> bool {
        self.0
            .slice()
            .iter()
            .any(|selector| selector.has_pseudo_element())
    }

    /// The specificity of the most specific selector that matches `node`, or that pseudo-element of it.
    pub fn specificity(
        &self,
        node: Node,
        pseudo: Option<Pseudo>,
        caches: &mut SelectorCaches,
    ) -> Option<u32> {
        let mode = if pseudo.is_some() {
            MatchingMode::ForStatelessPseudoElement
        } else {
            MatchingMode::Normal
        };
        let (flags, invalidation) = (NeedsSelectorFlags::No, MatchingForInvalidation::No);
        let mut context = MatchingContext::new(
            mode,
            None,
            caches,
            QuirksMode::NoQuirks,
            flags,
            invalidation,
        );
        let candidates = self
            .0
            .slice()
            .iter()
            .filter(|selector| selector.pseudo_element().copied() == pseudo);
        let matching =
            candidates.filter(|selector| matches_selector(selector, 0, None, node, &mut context));
        matching.map(|selector| selector.specificity()).max()
    }
}

#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Pseudo {
    Before,
    After,
    Marker,
    /// One that a still picture never shows, such as `::selection`.
    Unseen,
}

#[derive(Clone, Debug, Eq, PartialEq)]
pub enum State {
    Link,
    Lang(String),
    Dir(String),
    /// One that needs a user, such as `:hover`.
    Never,
}

#[derive(Clone, Debug, Default, Eq, PartialEq)]
pub struct Name(String);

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
    type NonTSPseudoClass = State;
    type PseudoElement = Pseudo;
}

type Parsed<T> = Result<T, ParseError<SelectorParseErrorKind>>;

fn unsupported<T>() -> Parsed<T> {
    Err(ParseError::custom(
        SelectorParseErrorKind::UnsupportedPseudoClassOrElement,
    ))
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

    /// A forgiving `:is()` would drop what we do not support without a word.
    fn allow_forgiving_selectors(&self) -> bool {
        false
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> Parsed<State> {
        match &*name.to_ascii_lowercase() {
            "link" | "any-link" => Ok(State::Link),
            "hover" | "active" | "focus" | "focus-visible" | "focus-within" | "visited"
            | "target" | "disabled" => Ok(State::Never),
            _ => unsupported(),
        }
    }

    fn parse_non_ts_functional_pseudo_class(
        &self,
        name: &str,
        input: &mut Parser<'i>,
        _: bool,
    ) -> Parsed<State> {
        let argument = input.expect_ident_or_string()?.to_ascii_lowercase();
        match &*name.to_ascii_lowercase() {
            "lang" => Ok(State::Lang(argument)),
            "dir" => Ok(State::Dir(argument)),
            _ => unsupported(),
        }
    }

    fn parse_pseudo_element(&self, name: &str) -> Parsed<Pseudo> {
        match &*name.to_ascii_lowercase() {
            "before" => Ok(Pseudo::Before),
            "after" => Ok(Pseudo::After),
            "marker" => Ok(Pseudo::Marker),
            "selection" | "placeholder" | "backdrop" | "file-selector-button" => Ok(Pseudo::Unseen),
            _ => unsupported(),
        }
    }
}

impl selectors::parser::PseudoElement for Pseudo {}

impl selectors::parser::NonTSPseudoClass for State {
    fn is_active_or_hover(&self) -> bool {
        false
    }

    fn is_user_action_state(&self) -> bool {
        false
    }
}

// The crate demands these for printing selectors, which we never do.
impl ToCss for Pseudo {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        write!(out, "::{self:?}")
    }
}

impl ToCss for State {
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

impl precomputed_hash::PrecomputedHash for Name {
    fn precomputed_hash(&self) -> u32 {
        crate::render::memo::key(&self.0) as u32
    }
}

/// An attribute's value on `node` or the nearest ancestor that has it, in lower case.
fn inherited(node: Node, name: &str) -> Option<String> {
    let mut line = std::iter::successors(Some(node), |node| node.parent());
    line.find_map(|node| node.attribute(name))
        .map(str::to_ascii_lowercase)
}

impl selectors::Element for Node<'_> {
    type Impl = Syntax;

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(self.identity())
    }

    fn parent_element(&self) -> Option<Self> {
        self.parent()
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.sibling(false)
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.sibling(true)
    }

    fn first_element_child(&self) -> Option<Self> {
        self.elements().next()
    }

    fn is_html_element_in_html_document(&self) -> bool {
        !self.is_svg()
    }

    fn has_local_name(&self, name: &Name) -> bool {
        self.name() == name.0
    }

    fn has_namespace(&self, namespace: &Name) -> bool {
        self.qualified_name()
            .is_some_and(|name| *name.ns == namespace.0)
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.qualified_name() == other.qualified_name()
    }

    fn attr_matches(
        &self,
        _: &NamespaceConstraint<&Name>,
        name: &Name,
        test: &AttrSelectorOperation<&Name>,
    ) -> bool {
        self.attribute(&name.0)
            .is_some_and(|value| test.eval_str(value))
    }

    fn match_non_ts_pseudo_class(&self, state: &State, _: &mut MatchingContext<Syntax>) -> bool {
        match state {
            State::Link => self.is_link(),
            State::Lang(wanted) => inherited(*self, "lang").is_some_and(|lang| {
                lang.strip_prefix(wanted)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
            }),
            State::Dir(wanted) => inherited(*self, "dir").as_deref().unwrap_or("ltr") == wanted,
            State::Never => false,
        }
    }

    fn is_link(&self) -> bool {
        self.name() == "a" && self.attribute("href").is_some()
    }

    fn has_id(&self, id: &Name, _: CaseSensitivity) -> bool {
        self.attribute("id") == Some(&id.0)
    }

    fn has_class(&self, name: &Name, _: CaseSensitivity) -> bool {
        self.attribute("class").is_some_and(|classes| {
            classes
                .split_ascii_whitespace()
                .any(|class| class == name.0)
        })
    }

    fn is_empty(&self) -> bool {
        self.children()
            .all(|child| !child.is_element() && child.text().is_none())
    }

    fn is_root(&self) -> bool {
        self.parent().is_none()
    }

    // The rest is for shadow trees and incremental restyling.

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn match_pseudo_element(&self, _: &Pseudo, _: &mut MatchingContext<Syntax>) -> bool {
        false
    }

    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}

    fn is_html_slot_element(&self) -> bool {
        false
    }

    fn has_custom_state(&self, _: &Name) -> bool {
        false
    }

    fn imported_part(&self, _: &Name) -> Option<Name> {
        None
    }

    fn is_part(&self, _: &Name) -> bool {
        false
    }

    fn add_element_unique_hashes(&self, _: &mut selectors::bloom::BloomFilter) -> bool {
        false
    }
}
