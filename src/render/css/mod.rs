//! CSS syntax: stylesheets, selectors and the values that properties are made of.

pub mod color;
pub mod gradient;
pub mod length;
pub mod media;
pub mod selector;
pub mod sheet;
pub mod token;

/// The help for every notice about CSS that is invalid or not supported.
pub const UNSUPPORTED_HELP: &str = "correct or remove it; docs/css.md lists what is supported";
