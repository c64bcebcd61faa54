//! The computed types of properties, and the parsers that make them from tokens.
//!
//! Every parser is a [`ValueParser`], so any of them can go in the table in `longhands`. This file
//! has the ones that many properties share, and the ways to combine them.

pub mod background;
pub mod blend;
pub mod border;
pub mod box_model;
pub mod clip_path;
pub mod content;
pub mod effects;
pub mod flex;
pub mod font;
pub mod grid;
mod keywords;
pub mod shape;
pub mod text;
pub mod transform;

pub use self::keywords::one_of;
use crate::css;
use crate::css::color::Rgba;
use crate::css::length::{Length, Position};
use crate::css::token::{Token, keyword, parse_list, single};
use crate::css::units::Units;
use crate::font::NORMAL_WEIGHT;
use crate::geometry::Point;
use crate::notice::Subject;
use crate::resource::Resource;

/// What a declaration's value is computed against.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub units: Units<'a>,
    pub current_color: Rgba,
    /// The weight that `bolder` and `lighter` are relative to.
    pub parent_weight: f32,
    /// The file that URLs are relative to, or `None` for the document.
    pub file: Option<&'a Resource>,
    /// Where the declaration is, for a later notice about an image that it names.
    pub at: &'a Subject,
}

impl Context<'_> {
    /// The context of a value that belongs to no element, as in `@supports` and `@font-face`.
    pub fn initial() -> Self {
        Self {
            units: Units::initial(Point::default()),
            current_color: Rgba::BLACK,
            parent_weight: NORMAL_WEIGHT,
            file: None,
            at: &Subject::Content,
        }
    }
}

/// A function that parses a whole value, and returns `None` if it is invalid or not supported.
pub trait ValueParser<T>: Fn(&[Token], &Context) -> Option<T> {}

impl<T, F: Fn(&[Token], &Context) -> Option<T>> ValueParser<T> for F {}

// Ways to combine parsers.

/// One of two keywords, as `false` for the first and `true` for the second.
pub fn flag(off: &'static str, on: &'static str) -> impl ValueParser<bool> {
    move |value: &[Token], _: &Context| match keyword(value)? {
        name if name == off => Some(false),
        name if name == on => Some(true),
        _ => None,
    }
}

/// `auto`, which is stored as `None`, or what `parse` accepts.
pub fn auto_or<T>(parse: impl ValueParser<T>) -> impl ValueParser<Option<T>> {
    keyword_or("auto", parse)
}

/// `none`, which is stored as `None`, or what `parse` accepts.
pub fn none_or<T>(parse: impl ValueParser<T>) -> impl ValueParser<Option<T>> {
    keyword_or("none", parse)
}

fn keyword_or<T>(name: &'static str, parse: impl ValueParser<T>) -> impl ValueParser<Option<T>> {
    move |value: &[Token], context: &Context| {
        if keyword(value) == Some(name) {
            Some(None)
        } else {
            parse(value, context).map(Some)
        }
    }
}

/// `none`, which is stored as an empty list, or what `parse` accepts.
pub fn none_as_empty<T>(parse: impl ValueParser<Vec<T>>) -> impl ValueParser<Vec<T>> {
    move |value: &[Token], context: &Context| match keyword(value) {
        Some("none") => Some(Vec::new()),
        _ => parse(value, context),
    }
}

/// What `parse` accepts, for a field that is `None` only while it is not set.
pub fn some<T>(parse: impl ValueParser<T>) -> impl ValueParser<Option<T>> {
    move |value: &[Token], context: &Context| parse(value, context).map(Some)
}

/// Items separated by commas.
pub fn list_of<T>(parse: impl ValueParser<T>) -> impl ValueParser<Vec<T>> {
    move |value: &[Token], context: &Context| parse_list(value, |item| parse(item, context))
}

/// Items separated by spaces, each of them one token.
pub fn sequence_of<T>(parse: impl ValueParser<T>) -> impl ValueParser<Vec<T>> {
    move |value: &[Token], context: &Context| {
        value.chunks(1).map(|item| parse(item, context)).collect()
    }
}

// The values that many properties share.

/// A length or a percentage.
pub fn length(value: &[Token], context: &Context) -> Option<Length> {
    context.units.length(single(value)?)
}

/// A length or a percentage that is zero or more.
pub fn non_negative_length(value: &[Token], context: &Context) -> Option<Length> {
    let is_math_function = single(value)?.function().is_some();
    match length(value, context)? {
        // A negative literal is invalid, but a negative result of `calc()` is clamped.
        Length::Px(amount) | Length::Percent(amount) if amount < 0.0 => {
            is_math_function.then_some(Length::ZERO)
        }
        length => Some(length),
    }
}

/// A length, but not a percentage, in pixels.
pub fn px(value: &[Token], context: &Context) -> Option<f32> {
    length(value, context)?.px()
}

/// A length, or a percentage of the font size, in pixels.
pub fn em_relative(value: &[Token], context: &Context) -> Option<f32> {
    Some(length(value, context)?.resolve(context.units.em))
}

pub fn number(value: &[Token], context: &Context) -> Option<f32> {
    context.units.number(single(value)?)
}

pub fn non_negative_number(value: &[Token], context: &Context) -> Option<f32> {
    number(value, context).filter(|number| *number >= 0.0)
}

/// Any number, rounded.
pub fn integer(value: &[Token], context: &Context) -> Option<i32> {
    Some(number(value, context)?.round() as i32)
}

pub fn positive_integer(value: &[Token], context: &Context) -> Option<u32> {
    let integer = u32::try_from(integer(value, context)?).ok()?;
    (integer > 0).then_some(integer)
}

/// A colour, with `currentColor` resolved at once.
pub fn color(value: &[Token], context: &Context) -> Option<Rgba> {
    css::color::parse(single(value)?, context.current_color, &context.units).map(Rgba::from)
}

/// A colour, with `currentColor` stored as `None`, so that it follows the colour of whichever
/// element inherits it.
pub fn color_or_current(value: &[Token], context: &Context) -> Option<Option<Rgba>> {
    keyword_or("currentcolor", color)(value, context)
}

/// A point in a box, such as `right 10px top`.
pub fn position(value: &[Token], context: &Context) -> Option<Position> {
    css::position::parse(value, &context.units)
}
