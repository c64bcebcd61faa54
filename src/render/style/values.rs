//! Reads the small values that many properties share.

use taffy::{AlignContent, AlignContentKeyword, AlignItems, AlignItemsKeyword, AlignmentSafety};

use super::{Display, Generated, ListMarker, Size};
use crate::render::css::color::{self, Rgba};
use crate::render::css::length::{Length, Position};
use crate::render::css::token::{Token, expand_sides, keyword, single, split};
use crate::render::css::units::Units;
use crate::render::notice::Subject;
use crate::render::resource::Resource;

/// What a declaration's value is computed against. Every reader gives `None` for a value it does not accept.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub units: Units<'a>,
    pub current_color: Rgba,
    pub parent_weight: f32,
    /// The file that the declaration is in, and its place.
    pub file: Option<&'a Resource>,
    pub at: &'a Subject,
}

/// `Some(None)` when the value is the keyword `word`.
pub fn unless<T>(
    word: &str,
    tokens: &[Token],
    read: impl FnOnce(&[Token]) -> Option<T>,
) -> Option<Option<T>> {
    if keyword(tokens) == Some(word) {
        Some(None)
    } else {
        read(tokens).map(Some)
    }
}

/// The meaning of a keyword, from a table.
pub fn choose<T: Clone>(tokens: &[Token], table: &[(&str, T)]) -> Option<T> {
    let word = keyword(tokens)?;
    table
        .iter()
        .find(|(name, _)| *name == word)
        .map(|(_, value)| value.clone())
}

/// A two-keyword property, as a flag.
pub fn flag(tokens: &[Token], off: &str, on: &str) -> Option<bool> {
    choose(tokens, &[(off, false), (on, true)])
}

impl Context<'_> {
    pub fn length(&self, tokens: &[Token]) -> Option<Length> {
        self.units.length(single(tokens)?)
    }

    /// A length that may not be negative.
    pub fn extent(&self, tokens: &[Token]) -> Option<Length> {
        let computed = single(tokens)?.function().is_some();
        match self.length(tokens)? {
            Length::Px(value) | Length::Percent(value) if value < 0.0 => {
                computed.then(Length::default)
            }
            length => Some(length),
        }
    }

    pub fn px(&self, tokens: &[Token]) -> Option<f32> {
        self.length(tokens)?.px()
    }

    /// A length whose percentages are of the font size.
    pub fn em_relative(&self, tokens: &[Token]) -> Option<f32> {
        Some(self.length(tokens)?.of(self.units.em))
    }

    pub fn factor(&self, tokens: &[Token]) -> Option<f32> {
        self.units
            .number(single(tokens)?)
            .filter(|value| *value >= 0.0)
    }

    pub fn integer(&self, tokens: &[Token]) -> Option<i32> {
        self.units
            .number(single(tokens)?)
            .map(|value| value.round() as i32)
    }

    pub fn count(&self, tokens: &[Token]) -> Option<u32> {
        self.integer(tokens)
            .filter(|count| *count > 0)
            .map(|count| count as u32)
    }

    pub fn opacity(&self, tokens: &[Token]) -> Option<f32> {
        self.units
            .fraction(single(tokens)?)
            .map(|value| value.clamp(0.0, 1.0))
    }

    pub fn color(&self, tokens: &[Token]) -> Option<Rgba> {
        color::parse(single(tokens)?, self.current_color, &self.units).map(Rgba::from)
    }

    /// A colour, or `None` for `currentColor`, which follows the colour of whichever element inherits it.
    pub fn live_color(&self, tokens: &[Token]) -> Option<Option<Rgba>> {
        unless("currentcolor", tokens, |tokens| self.color(tokens))
    }

    pub fn size(&self, tokens: &[Token]) -> Option<Size> {
        Some(match keyword(tokens) {
            Some("auto") => Size::Auto,
            Some("min-content") => Size::MinContent,
            Some("max-content") => Size::MaxContent,
            Some("fit-content") => Size::FitContent,
            Some("stretch" | "-webkit-fill-available") => Size::Stretch,
            _ => Size::Length(self.extent(tokens)?),
        })
    }

    pub fn line_width(&self, tokens: &[Token]) -> Option<f32> {
        choose(tokens, &[("thin", 1.0), ("medium", 3.0), ("thick", 5.0)])
            .or_else(|| self.extent(tokens)?.px())
    }

    /// Borders are whole pixels wide, and never round down to nothing.
    pub fn border_width(&self, tokens: &[Token]) -> Option<f32> {
        self.line_width(tokens).map(|width| {
            if width > 0.0 {
                width.floor().max(1.0)
            } else {
                0.0
            }
        })
    }

    pub fn radius(&self, tokens: &[Token]) -> Option<Position> {
        let (x, y) = tokens.split_at_checked(1)?;
        Some(Position(
            self.extent(x)?,
            self.extent(if y.is_empty() { x } else { y })?,
        ))
    }

    pub fn aspect_ratio(&self, tokens: &[Token]) -> Option<f32> {
        let parts: Vec<f32> = split(tokens, '/')
            .map(|part| self.factor(part))
            .collect::<Option<_>>()?;
        match parts[..] {
            [ratio] => Some(ratio),
            [width, height] => Some(width / height),
            _ => None,
        }
        .filter(|ratio| ratio.is_normal())
    }
}

/// Splits `border-radius: a b / c d` into each corner's two tokens.
pub fn corner_tokens(tokens: &[Token]) -> Option<[Vec<Token>; 4]> {
    let mut axes = split(tokens, '/').map(expand_sides);
    let x = axes.next()??;
    let y = axes.next().unwrap_or_else(|| Some(x.clone()))?;
    Some(std::array::from_fn(|corner| {
        vec![x[corner].clone(), y[corner].clone()]
    }))
}

pub fn display(tokens: &[Token]) -> Option<Display> {
    let [outside, inside] = tokens else {
        return Display::parse(tokens);
    };
    Some(match (outside.ident()?, inside.ident()?) {
        ("block", "flow") => Display::Block,
        ("block", _) => Display::parse(&tokens[1..])?,
        ("inline", "flow") => Display::Inline,
        ("inline", "flow-root") => Display::InlineBlock,
        ("inline", "flex") => Display::InlineFlex,
        ("inline", "grid") => Display::InlineGrid,
        _ => return None,
    })
}

fn alignment(tokens: &[Token]) -> Option<(&str, AlignmentSafety)> {
    match tokens {
        [word] => Some((word.ident()?, AlignmentSafety::Default)),
        [first, word] => match first.ident()? {
            "safe" => Some((word.ident()?, AlignmentSafety::Safe)),
            "unsafe" => Some((word.ident()?, AlignmentSafety::Unsafe)),
            "first" if word.is("baseline") => Some(("baseline", AlignmentSafety::Default)),
            _ => None,
        },
        _ => None,
    }
}

pub fn align_items(tokens: &[Token]) -> Option<AlignItems> {
    let (word, safety) = alignment(tokens)?;
    let keyword = match word {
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

pub fn align_content(tokens: &[Token]) -> Option<AlignContent> {
    let (word, safety) = alignment(tokens)?;
    let keyword = match word {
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

pub fn content(tokens: &[Token], context: &Context) -> Option<Option<std::sync::Arc<[Generated]>>> {
    if matches!(keyword(tokens), Some("none" | "normal")) {
        return Some(None);
    }
    let piece = |token: &Token| match token {
        Token::Str(text) => Some(Generated::Text(text.clone())),
        Token::Url(_) => context
            .image(std::slice::from_ref(token))?
            .map(Generated::Image),
        word if word.is("open-quote") => Some(Generated::Text("“".into())),
        word if word.is("close-quote") => Some(Generated::Text("”".into())),
        _ => match token.function()? {
            ("attr", [Token::Ident(name)]) => Some(Generated::Attribute(name.clone())),
            ("counter", [Token::Ident(name)]) => {
                Some(Generated::Counter(name.clone(), ListMarker::Decimal))
            }
            ("counter", [Token::Ident(name), Token::Delim(','), style @ ..]) => {
                Some(Generated::Counter(name.clone(), ListMarker::parse(style)?))
            }
            _ => None,
        },
    };
    // What follows a slash is alternative text for screen readers.
    split(tokens, '/')
        .next()?
        .iter()
        .map(piece)
        .collect::<Option<_>>()
        .map(Some)
}

/// `counter-reset` or `counter-increment`: names, each with a number or `default`.
pub fn counters(tokens: &[Token], default: i32) -> Option<Vec<(Box<str>, i32)>> {
    let entries = tokens
        .chunk_by(|_, next| next.ident().is_none())
        .filter(|entry| keyword(entry) != Some("none"));
    let entry = |entry: &[Token]| match entry {
        [Token::Ident(name)] => Some((name.clone(), default)),
        [Token::Ident(name), Token::Number(value)] => Some((name.clone(), *value as i32)),
        _ => None,
    };
    entries.map(entry).collect()
}
