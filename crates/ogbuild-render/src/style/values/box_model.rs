//! A box's type, positioning, size and overflow.

use super::keywords::{Keyword, keywords};
use super::{Context, non_negative_length, non_negative_number, one_of};
use crate::css::length::Length;
use crate::css::token::{Token, keyword, split};

keywords! {
    pub enum Display {
        Inline = "inline",
        Block = "block",
        ListItem = "list-item",
        FlowRoot = "flow-root",
        Flex = "flex" | "-webkit-flex",
        Grid = "grid",
        WebkitBox = "-webkit-box",
        InlineBlock = "inline-block",
        InlineFlex = "inline-flex",
        InlineGrid = "inline-grid",
        Contents = "contents",
        None = "none",
    }
}

keywords! {
    /// The `position` property.
    pub enum Positioning {
        Static = "static",
        Relative = "relative",
        Sticky = "sticky",
        Absolute = "absolute",
        Fixed = "fixed",
    }
}

keywords! {
    /// Nothing scrolls in a picture, so `auto` and `scroll` are the same as `hidden`.
    pub enum Overflow {
        Visible = "visible",
        Hidden = "hidden" | "auto" | "scroll",
        Clip = "clip",
    }
}

keywords! {
    pub enum ObjectFit {
        Fill = "fill",
        Contain = "contain",
        Cover = "cover",
        None = "none",
        ScaleDown = "scale-down",
    }
}

/// A width or a height, a limit on one, or a flex basis.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Size {
    /// This is also the `none` of a maximum.
    #[default]
    Auto,
    Length(Length),
    MinContent,
    MaxContent,
    FitContent,
    Stretch,
    /// Only `flex-basis` has this.
    Content,
}

impl Size {
    pub fn length(&self) -> Option<&Length> {
        match self {
            Self::Length(length) => Some(length),
            _ => None,
        }
    }
}

/// One keyword, or an outer and an inner display type, such as `inline flex`.
pub fn display(value: &[Token], context: &Context) -> Option<Display> {
    let [outer, inner] = value else {
        return one_of(value, context);
    };
    match (outer.ident()?, inner.ident()?) {
        ("block", "flow") => Some(Display::Block),
        ("block", inner) => Display::from_keyword(inner),
        ("inline", "flow") => Some(Display::Inline),
        ("inline", "flow-root") => Some(Display::InlineBlock),
        ("inline", "flex") => Some(Display::InlineFlex),
        ("inline", "grid") => Some(Display::InlineGrid),
        _ => None,
    }
}

pub fn size(value: &[Token], context: &Context) -> Option<Size> {
    Some(match keyword(value) {
        Some("auto") => Size::Auto,
        Some("min-content") => Size::MinContent,
        Some("max-content") => Size::MaxContent,
        Some("fit-content") => Size::FitContent,
        Some("stretch" | "-webkit-fill-available") => Size::Stretch,
        _ => Size::Length(non_negative_length(value, context)?),
    })
}

pub fn min_size(value: &[Token], context: &Context) -> Option<Size> {
    size(value, context).filter(|size| *size != Size::Stretch)
}

pub fn max_size(value: &[Token], context: &Context) -> Option<Size> {
    match keyword(value) {
        Some("none") => Some(Size::Auto),
        _ => size(value, context).filter(|size| !matches!(size, Size::Auto | Size::Stretch)),
    }
}

/// A `<ratio>`, such as `16 / 9` or `1.5`, that is neither zero nor infinite.
pub fn ratio(value: &[Token], context: &Context) -> Option<f32> {
    let numbers: Vec<f32> = split(value, '/')
        .map(|number| non_negative_number(number, context))
        .collect::<Option<_>>()?;
    let ratio = match numbers[..] {
        [ratio] => ratio,
        [width, height] => width / height,
        _ => return None,
    };
    ratio.is_normal().then_some(ratio)
}

/// Whether `visibility` hides the element.
pub fn is_hidden(value: &[Token], _: &Context) -> Option<bool> {
    match keyword(value)? {
        "visible" => Some(false),
        "hidden" | "collapse" => Some(true),
        _ => None,
    }
}
