//! Decides `@media` and `@supports` conditions. A card is a light, still screen of a known size.

use super::length::Units;
use super::token::{Token, keyword, split};
use crate::render::geometry::Point;

/// `None` when the query tests something that is not known.
pub fn matches(query: &[Token], viewport: Point) -> Option<bool> {
    let each = split(query, ',').map(|query| condition(query, &|tokens| feature(tokens, viewport)));
    Some(each.collect::<Option<Vec<bool>>>()?.contains(&true))
}

/// Evaluates `not`, `and` and `or` over the parenthesised tests that `test` decides.
pub fn condition(tokens: &[Token], test: &dyn Fn(&[Token]) -> Option<bool>) -> Option<bool> {
    let joined = |word: &str| -> Option<Vec<bool>> {
        tokens
            .split(|token| token.is(word))
            .map(|part| condition(part, test))
            .collect()
    };
    match tokens {
        [] => Some(true),
        [not, rest @ ..] if not.is("not") => condition(rest, test).map(|holds| !holds),
        [only, rest @ ..] if only.is("only") => condition(rest, test),
        _ if tokens.iter().any(|token| token.is("or")) => Some(joined("or")?.contains(&true)),
        _ if tokens.iter().any(|token| token.is("and")) => Some(!joined("and")?.contains(&false)),
        [Token::Ident(medium)] => Some(matches!(&**medium, "all" | "screen")),
        [Token::Function(name, inner)] if name.is_empty() => match inner.first()? {
            first
                if first.is("not") || first.function().is_some_and(|(name, _)| name.is_empty()) =>
            {
                condition(inner, test)
            }
            _ => test(inner),
        },
        _ => None,
    }
}

fn feature(tokens: &[Token], viewport: Point) -> Option<bool> {
    let units = Units {
        em: 16.0,
        rem: 16.0,
        viewport,
        font: &|_| 8.0,
    };
    let value = |tokens: &[Token]| match tokens {
        [word] if word.is("width") => Some(viewport.x),
        [word] if word.is("height") => Some(viewport.y),
        [word] if word.is("aspect-ratio") => Some(viewport.x / viewport.y),
        [Token::Number(a), Token::Delim('/'), Token::Number(b)] => Some(a / b),
        [token] => units.px(token).or_else(|| units.number(token)),
        _ => None,
    };
    if let [Token::Ident(name), Token::Delim(':'), wanted @ ..] = tokens {
        let ours = |name: &str| value(&[Token::keyword(name)]);
        return Some(match (&**name, name.split_once('-')) {
            ("prefers-color-scheme", _) => keyword(wanted)? == "light",
            ("prefers-reduced-motion" | "prefers-contrast", _) => {
                keyword(wanted)? == "no-preference"
            }
            ("orientation", _) => (keyword(wanted)? == "landscape") == (viewport.x > viewport.y),
            ("hover" | "pointer" | "forced-colors", _) => keyword(wanted)? == "none",
            (_, Some(("min", name))) => ours(name)? >= value(wanted)?,
            (_, Some(("max", name))) => ours(name)? <= value(wanted)?,
            _ => ours(name)? == value(wanted)?,
        });
    }
    // The range syntax: `400px <= width < 800px`.
    let is_sign = |token: &Token| matches!(token, Token::Delim('<' | '>' | '='));
    let parts: Vec<&[Token]> = tokens.chunk_by(|a, b| is_sign(a) == is_sign(b)).collect();
    let compare = |part: &[&[Token]]| {
        let sign =
            ['<', '=', '>'][(value(part[0])?.partial_cmp(&value(part[2])?)? as i8 + 1) as usize];
        Some(part[1].contains(&Token::Delim(sign)))
    };
    let results: Vec<bool> = parts
        .windows(3)
        .step_by(2)
        .map(compare)
        .collect::<Option<_>>()?;
    (!results.is_empty()).then(|| !results.contains(&false))
}
