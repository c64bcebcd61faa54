//! The table of shorthand properties: each name, how its value is split, and the parts it sets.
//!
//! # Adding a shorthand
//!
//! Add a row to the table below, and list the name in `docs/css.md`. A part is a longhand, a
//! logical name or a smaller shorthand. Most shorthands split in one of four ways:
//!
//! | Function    | The value is                             | Example                  |
//! |-------------|------------------------------------------|--------------------------|
//! | `sides`     | one to four values, from the top         | `margin: 0 auto`         |
//! | `pair`      | one value for both parts, or one each    | `gap: 8px 16px`          |
//! | `any_order` | some of the parts, told apart by parsing | `outline: red solid 1px` |
//! | `same`      | handed whole to every part               | `border: 1px solid`      |
//!
//! Any other grammar needs a function in `grammars`. Those know their parts by position, so a new
//! part goes at the end of its row.

mod grammars;
mod splitter;

use self::splitter::Splitter;
use super::values::Context;
use crate::css::token::Token;

/// A value for each part of a shorthand, in order. An empty or missing one is the initial value.
type Values = Vec<Vec<Token>>;

pub struct Shorthand {
    pub name: &'static str,
    pub parts: &'static [&'static str],
    grammar: fn(Splitter) -> Option<Values>,
}

/// Makes `ALL` from rows of `"property" => function ["part", ...]`.
macro_rules! shorthands {
    ($($name:literal => $grammar:ident $parts:expr,)*) => {
        pub const ALL: &[Shorthand] = &[
            $(Shorthand { name: $name, parts: &$parts, grammar: grammars::$grammar }),*
        ];
    };
}

shorthands! {
    // The box model.
    "inset" => sides ["top", "right", "bottom", "left"],
    "inset-inline" => pair ["inset-inline-start", "inset-inline-end"],
    "inset-block" => pair ["top", "bottom"],
    "margin" => sides ["margin-top", "margin-right", "margin-bottom", "margin-left"],
    "margin-inline" => pair ["margin-inline-start", "margin-inline-end"],
    "margin-block" => pair ["margin-top", "margin-bottom"],
    "padding" => sides ["padding-top", "padding-right", "padding-bottom", "padding-left"],
    "padding-inline" => pair ["padding-inline-start", "padding-inline-end"],
    "padding-block" => pair ["padding-top", "padding-bottom"],
    "overflow" => pair ["overflow-x", "overflow-y"],

    // Flex and alignment.
    "flex" => flex ["flex-grow", "flex-shrink", "flex-basis"],
    "flex-flow" => any_order ["flex-direction", "flex-wrap"],
    "gap" => pair ["row-gap", "column-gap"],
    "place-items" => pair ["align-items", "justify-items"],
    "place-self" => pair ["align-self", "justify-self"],
    "place-content" => pair ["align-content", "justify-content"],

    // Grid.
    "grid" => grid ["grid-template", "grid-auto-flow", "grid-auto-rows", "grid-auto-columns"],
    "grid-template" => grid_template [
        "grid-template-rows", "grid-template-columns", "grid-template-areas",
    ],
    "grid-row" => grid_lines ["grid-row-start", "grid-row-end"],
    "grid-column" => grid_lines ["grid-column-start", "grid-column-end"],
    "grid-area" => grid_lines [
        "grid-row-start", "grid-column-start", "grid-row-end", "grid-column-end",
    ],

    // Fonts and text.
    "font" => font [
        "font-style", "font-variant-caps", "font-weight", "font-stretch", "font-size",
        "line-height", "font-family", "font-kerning", "font-variant-ligatures",
        "font-variant-numeric", "font-feature-settings", "font-variation-settings",
    ],
    "font-variant" => any_order [
        "font-variant-ligatures", "font-variant-caps", "font-variant-numeric",
    ],
    "white-space" => white_space ["white-space-collapse", "text-wrap-mode"],
    "text-wrap" => any_order ["text-wrap-mode", "text-wrap-style"],
    "text-decoration" => any_order [
        "text-decoration-line", "text-decoration-style", "text-decoration-color",
        "text-decoration-thickness",
    ],
    "-webkit-text-stroke" => any_order ["-webkit-text-stroke-width", "-webkit-text-stroke-color"],
    "list-style" => any_order ["list-style-type", "list-style-position"],

    // Backgrounds and masks.
    "background" => background [
        "background-image", "background-repeat", "background-origin", "background-clip",
        "background-color", "background-position", "background-size", "background-attachment",
    ],
    "background-position" => positions ["background-position-x", "background-position-y"],
    "mask" => mask [
        "mask-image", "mask-repeat", "mask-origin", "mask-clip", "mask-composite", "mask-position",
        "mask-size",
    ],
    "mask-position" => positions ["-webkit-mask-position-x", "-webkit-mask-position-y"],

    // Borders and outlines.
    "border" => same ["border-top", "border-right", "border-bottom", "border-left"],
    "border-inline" => same ["border-inline-start", "border-inline-end"],
    "border-block" => same ["border-top", "border-bottom"],
    "border-top" => any_order ["border-top-width", "border-top-style", "border-top-color"],
    "border-right" => any_order ["border-right-width", "border-right-style", "border-right-color"],
    "border-bottom" => any_order [
        "border-bottom-width", "border-bottom-style", "border-bottom-color",
    ],
    "border-left" => any_order ["border-left-width", "border-left-style", "border-left-color"],
    "border-width" => sides [
        "border-top-width", "border-right-width", "border-bottom-width", "border-left-width",
    ],
    "border-style" => sides [
        "border-top-style", "border-right-style", "border-bottom-style", "border-left-style",
    ],
    "border-color" => sides [
        "border-top-color", "border-right-color", "border-bottom-color", "border-left-color",
    ],
    "border-inline-width" => pair ["border-inline-start-width", "border-inline-end-width"],
    "border-inline-style" => pair ["border-inline-start-style", "border-inline-end-style"],
    "border-inline-color" => pair ["border-inline-start-color", "border-inline-end-color"],
    "border-block-width" => pair ["border-top-width", "border-bottom-width"],
    "border-block-style" => pair ["border-top-style", "border-bottom-style"],
    "border-block-color" => pair ["border-top-color", "border-bottom-color"],
    "border-radius" => corners [
        "border-top-left-radius", "border-top-right-radius", "border-bottom-right-radius",
        "border-bottom-left-radius",
    ],
    "border-image" => border_image ["border-image-source", "border-image-slice"],
    "outline" => any_order ["outline-width", "outline-style", "outline-color"],
}

pub fn find(name: &str) -> Option<&'static Shorthand> {
    ALL.iter().find(|shorthand| shorthand.name == name)
}

impl Shorthand {
    /// Splits `value` into exactly one value per part. A part may still reject its value.
    pub fn split(&self, value: &[Token], context: &Context) -> Option<Values> {
        let mut values = (self.grammar)(Splitter::new(self.parts, value, context))?;
        values.resize(self.parts.len(), Vec::new());
        Some(values)
    }
}
