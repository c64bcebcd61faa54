//! Evaluates the conditions of `@media` and `@supports`.
//!
//! A card is a still screen of a known size, with a light colour scheme and no pointer. Every
//! function here returns `None` for a condition that tests something unknown.

use std::cmp::Ordering;

use super::token::{Token, keyword, parse_list};
use super::units::Units;
use crate::geometry::Point;

/// Decides one test of a condition, given the tokens inside its parentheses.
type Test<'a> = &'a dyn Fn(&[Token]) -> Option<bool>;

/// Whether any query in a comma-separated list matches.
pub fn matches(queries: &[Token], viewport: Point) -> Option<bool> {
    let results = parse_list(queries, |query| {
        condition(query, &|tokens| media_feature(tokens, viewport))
    })?;
    Some(results.contains(&true))
}

/// Evaluates `not`, `and` and `or` over media types and parenthesised tests.
pub fn condition(tokens: &[Token], test: Test) -> Option<bool> {
    let has_operator = |operator| tokens.iter().any(|token| token.is(operator));
    match tokens {
        [] => Some(true),
        [first, rest @ ..] if first.is("not") => Some(!condition(rest, test)?),
        [first, rest @ ..] if first.is("only") => condition(rest, test),
        _ if has_operator("or") => Some(operands(tokens, "or", test)?.contains(&true)),
        _ if has_operator("and") => Some(!operands(tokens, "and", test)?.contains(&false)),
        [Token::Ident(media_type)] => Some(matches!(&**media_type, "all" | "screen")),
        [token] => {
            let inner = in_parentheses(token)?;
            let first = inner.first()?;
            if first.is("not") || in_parentheses(first).is_some() {
                condition(inner, test)
            } else {
                test(inner)
            }
        }
        _ => None,
    }
}

/// Evaluates every operand, with no short circuit, so that an unknown test is always reported.
fn operands(tokens: &[Token], operator: &str, test: Test) -> Option<Vec<bool>> {
    tokens
        .split(|token| token.is(operator))
        .map(|operand| condition(operand, test))
        .collect()
}

fn in_parentheses(token: &Token) -> Option<&[Token]> {
    match token.function()? {
        ("", inner) => Some(inner),
        _ => None,
    }
}

fn media_feature(tokens: &[Token], viewport: Point) -> Option<bool> {
    match tokens {
        [Token::Ident(name), Token::Delim(':'), value @ ..] => plain_feature(name, value, viewport),
        _ => range_feature(tokens, viewport),
    }
}

/// A test such as `min-width: 400px`.
fn plain_feature(name: &str, value: &[Token], viewport: Point) -> Option<bool> {
    Some(match name {
        "prefers-color-scheme" => keyword(value)? == "light",
        "prefers-reduced-motion" | "prefers-contrast" => keyword(value)? == "no-preference",
        "hover" | "pointer" | "forced-colors" => keyword(value)? == "none",
        "orientation" => {
            let wants_landscape = keyword(value)? == "landscape";
            wants_landscape == (viewport.x > viewport.y)
        }
        _ => {
            let wanted = numeric_value(value, viewport)?;
            match name.split_once('-') {
                Some(("min", feature)) => measure(feature, viewport)? >= wanted,
                Some(("max", feature)) => measure(feature, viewport)? <= wanted,
                _ => measure(name, viewport)? == wanted,
            }
        }
    })
}

/// A test such as `400px <= width < 800px`.
fn range_feature(tokens: &[Token], viewport: Point) -> Option<bool> {
    let is_sign = |token: &Token| matches!(token, Token::Delim('<' | '>' | '='));
    // Operands and operators alternate. `<=` is two tokens, and holds if either of them does.
    let parts: Vec<&[Token]> = tokens.chunk_by(|a, b| is_sign(a) == is_sign(b)).collect();
    if parts.len() < 3 {
        return None;
    }
    let mut holds = true;
    for &[left, operator, right] in parts.array_windows().step_by(2) {
        let left = numeric_value(left, viewport)?;
        let right = numeric_value(right, viewport)?;
        let sign = match left.partial_cmp(&right)? {
            Ordering::Less => '<',
            Ordering::Equal => '=',
            Ordering::Greater => '>',
        };
        holds &= operator.contains(&Token::Delim(sign));
    }
    Some(holds)
}

/// One side of a comparison: a feature's name, a ratio, a length or a number.
fn numeric_value(tokens: &[Token], viewport: Point) -> Option<f32> {
    let units = Units::initial(viewport);
    match tokens {
        [Token::Ident(feature)] => measure(feature, viewport),
        [Token::Number(a), Token::Delim('/'), Token::Number(b)] => Some(a / b),
        [token] => units.px(token).or_else(|| units.number(token)),
        _ => None,
    }
}

/// The card's own value for a numeric feature.
fn measure(feature: &str, viewport: Point) -> Option<f32> {
    match feature {
        "width" => Some(viewport.x),
        "height" => Some(viewport.y),
        "aspect-ratio" => Some(viewport.x / viewport.y),
        _ => None,
    }
}
