//! Lets the `selectors` crate walk our tree and test its elements.

use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::bloom::BloomFilter;
use selectors::matching::{ElementSelectorFlags, MatchingContext};
use selectors::{Element, OpaqueElement};

use super::PseudoElement;
use super::syntax::{Name, PseudoClass, Syntax};
use crate::dom::Node;

impl Element for Node<'_> {
    type Impl = Syntax;

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(self.identity())
    }

    fn parent_element(&self) -> Option<Self> {
        self.parent()
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.previous_element()
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.next_element()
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

    fn match_non_ts_pseudo_class(
        &self,
        pseudo_class: &PseudoClass,
        _: &mut MatchingContext<Syntax>,
    ) -> bool {
        match pseudo_class {
            PseudoClass::Link => self.is_link(),
            PseudoClass::Lang(range) => inherited_attribute(*self, "lang")
                .is_some_and(|language| is_in_language_range(&language, range)),
            PseudoClass::Dir(wanted) => {
                let direction = inherited_attribute(*self, "dir");
                direction.as_deref().unwrap_or("ltr") == wanted
            }
            PseudoClass::Interactive => false,
        }
    }

    fn is_link(&self) -> bool {
        self.name() == "a" && self.attribute("href").is_some()
    }

    fn has_id(&self, id: &Name, _: CaseSensitivity) -> bool {
        self.attribute("id") == Some(&id.0)
    }

    fn has_class(&self, name: &Name, _: CaseSensitivity) -> bool {
        let Some(classes) = self.attribute("class") else {
            return false;
        };
        classes
            .split_ascii_whitespace()
            .any(|class| class == name.0)
    }

    fn is_empty(&self) -> bool {
        self.children()
            .all(|child| !child.is_element() && child.text().is_none())
    }

    fn is_root(&self) -> bool {
        self.parent().is_none()
    }

    // The rest is for shadow trees and incremental restyling, neither of which a card has.

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn match_pseudo_element(&self, _: &PseudoElement, _: &mut MatchingContext<Syntax>) -> bool {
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

    fn add_element_unique_hashes(&self, _: &mut BloomFilter) -> bool {
        false
    }
}

/// An attribute's value on `node` or the nearest ancestor that has it, in lower case.
fn inherited_attribute(node: Node, name: &str) -> Option<String> {
    node.inclusive_ancestors()
        .find_map(|ancestor| ancestor.attribute(name))
        .map(str::to_ascii_lowercase)
}

/// Whether `:lang(range)` matches `language`: `en` takes in `en` and `en-gb`, but not `eng`.
fn is_in_language_range(language: &str, range: &str) -> bool {
    language
        .strip_prefix(range)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
}
