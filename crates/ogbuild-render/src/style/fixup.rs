//! The last step in computing a style: the values that depend on other properties.

use super::cascade::Adjustment;
use super::{Decoration, Display, LineStyle, Overflow, OverflowWrap, Style};
use crate::notice::{Notice, Subject};

/// A decoration's `auto` thickness is the font size divided by this, as it is in Chromium.
const AUTO_THICKNESS_DIVISOR: f32 = 10.0;

/// Finishes a style whose declarations have all been applied.
pub fn finish(style: &mut Style, adjustment: Adjustment) {
    fix_borders(style);
    fix_overflow(style);
    fix_webkit_box(style);
    fit_text(style, adjustment);
    propagate_decorations(style);
}

fn fix_borders(style: &mut Style) {
    for stroke in style.border.iter_mut().chain([&mut style.outline]) {
        if stroke.style == LineStyle::None {
            stroke.width = 0.0;
        }
    }
    if style.border_image.is_some() && !style.is_border_sliced {
        style.border_image = None;
        style.notices.push(Notice::new(
            Subject::Content,
            "`border-image-source` is not supported without a slice of 1",
            "add `border-image-slice: 1`",
        ));
    }
}

/// A box that is a scroll container in one axis is one in both.
fn fix_overflow(style: &mut Style) {
    if style.overflow.contains(&Overflow::Hidden) {
        style.overflow = [Overflow::Hidden; 2];
    }
}

/// Replaces `display: -webkit-box` with the modern type that it acts as.
fn fix_webkit_box(style: &mut Style) {
    if style.display != Display::WebkitBox {
        return;
    }
    style.clamps_anywhere = style.line_clamp.is_none();
    // The prefixed clamp works only in a vertical box, and yields to the standard one.
    if style.vertical_box {
        style.display = Display::FlowRoot;
        style.line_clamp = style.line_clamp.or(style.webkit_line_clamp);
    } else {
        style.display = Display::Flex;
    }
}

/// Applies what layout asks for. The font size is set earlier, because `em` lengths depend on it.
fn fit_text(style: &mut Style, adjustment: Adjustment) {
    style.line_clamp = adjustment.line_clamp.or(style.line_clamp);
    if adjustment.break_words || style.min_font_size.is_some() {
        style.text.overflow_wrap = OverflowWrap::Anywhere;
    }
}

/// Adds the element's own decoration to those that its ancestors draw across its text.
fn propagate_decorations(style: &mut Style) {
    // An ancestor's decoration does not reach into these boxes.
    let is_atomic_inline = matches!(
        style.display,
        Display::InlineBlock | Display::InlineFlex | Display::InlineGrid
    );
    if is_atomic_inline || style.is_out_of_flow() {
        style.text.decorations.clear();
    }

    let own = style.decoration;
    if !own.lines.any() {
        return;
    }
    // These are resolved here so that descendants with another colour or size do not change them.
    let color = own.color.or(style.text.fill).unwrap_or(style.text.color);
    let thickness = match own.thickness {
        Some(thickness) => thickness.round(),
        None => style.text.font_size() / AUTO_THICKNESS_DIVISOR,
    };
    style.text.decorations.push(Decoration {
        color: Some(color),
        thickness: Some(thickness),
        ..own
    });
}
