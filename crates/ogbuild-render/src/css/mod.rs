//! CSS syntax: stylesheets, selectors and the values that properties are made of.
//!
//! Nothing here knows which properties exist; that is for `style`. A function that parses a value
//! returns `None` when the value is invalid or not supported.

pub mod color;
pub mod gradient;
pub mod length;
mod math;
pub mod media;
pub mod position;
pub mod selector;
pub mod sheet;
pub mod token;
pub mod units;

/// The help for every notice about CSS that is invalid or not supported.
pub const UNSUPPORTED_HELP: &str = "correct or remove it; docs/css.md lists what is supported";
