//! Flex containers, and the gaps and alignment that they share with grids.

use taffy::{
    AlignContent, AlignContentKeyword, AlignItems, AlignItemsKeyword, AlignmentSafety,
    FlexDirection, FlexWrap,
};

use super::box_model::{self, Size};
use super::keywords::Keyword;
use super::{Context, non_negative_length};
use crate::css::length::Length;
use crate::css::token::{Token, keyword};

impl Keyword for FlexDirection {
    fn from_keyword(name: &str) -> Option<Self> {
        match name {
            "row" => Some(Self::Row),
            "row-reverse" => Some(Self::RowReverse),
            "column" => Some(Self::Column),
            "column-reverse" => Some(Self::ColumnReverse),
            _ => None,
        }
    }
}

impl Keyword for FlexWrap {
    fn from_keyword(name: &str) -> Option<Self> {
        match name {
            "nowrap" => Some(Self::NoWrap),
            "wrap" => Some(Self::Wrap),
            "wrap-reverse" => Some(Self::WrapReverse),
            _ => None,
        }
    }
}

pub fn basis(value: &[Token], context: &Context) -> Option<Size> {
    match keyword(value) {
        Some("content") => Some(Size::Content),
        _ => box_model::size(value, context),
    }
}

pub fn gap(value: &[Token], context: &Context) -> Option<Length> {
    match keyword(value) {
        Some("normal") => Some(Length::ZERO),
        _ => non_negative_length(value, context),
    }
}

/// Where an item goes in its line or its grid area.
pub fn item_alignment(value: &[Token], _: &Context) -> Option<AlignItems> {
    let (safety, name) = split_safety(value)?;
    let keyword = match name {
        "normal" => AlignItemsKeyword::Normal,
        "start" | "left" => AlignItemsKeyword::Start,
        "end" | "right" => AlignItemsKeyword::End,
        "flex-start" => AlignItemsKeyword::FlexStart,
        "flex-end" => AlignItemsKeyword::FlexEnd,
        "self-start" => AlignItemsKeyword::SelfStart,
        "self-end" => AlignItemsKeyword::SelfEnd,
        "center" => AlignItemsKeyword::Center,
        "baseline" => AlignItemsKeyword::Baseline,
        "stretch" => AlignItemsKeyword::Stretch,
        _ => return None,
    };
    Some(AlignItems { keyword, safety })
}

/// How free space is shared between items, lines or tracks.
pub fn content_alignment(value: &[Token], _: &Context) -> Option<AlignContent> {
    let (safety, name) = split_safety(value)?;
    let keyword = match name {
        "normal" => AlignContentKeyword::Normal,
        "start" | "left" => AlignContentKeyword::Start,
        "end" | "right" => AlignContentKeyword::End,
        "flex-start" => AlignContentKeyword::FlexStart,
        "flex-end" => AlignContentKeyword::FlexEnd,
        "center" => AlignContentKeyword::Center,
        "stretch" => AlignContentKeyword::Stretch,
        "space-between" => AlignContentKeyword::SpaceBetween,
        "space-around" => AlignContentKeyword::SpaceAround,
        "space-evenly" => AlignContentKeyword::SpaceEvenly,
        _ => return None,
    };
    Some(AlignContent { keyword, safety })
}

/// Splits an alignment into its optional `safe` or `unsafe`, and its keyword.
fn split_safety(value: &[Token]) -> Option<(AlignmentSafety, &str)> {
    let [modifier, name] = value else {
        return Some((AlignmentSafety::Default, keyword(value)?));
    };
    let safety = match modifier.ident()? {
        "safe" => AlignmentSafety::Safe,
        "unsafe" => AlignmentSafety::Unsafe,
        // `first baseline` is the long form of `baseline`.
        "first" if name.is("baseline") => AlignmentSafety::Default,
        _ => return None,
    };
    Some((safety, name.ident()?))
}
