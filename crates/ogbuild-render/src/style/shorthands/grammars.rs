//! The ways to split a shorthand's value. Each returns the values in the order of the table's row.

use super::Values;
use super::splitter::Splitter;
use crate::css::position::split_axes;
use crate::css::token::{Token, expand_sides, keyword, split};
use crate::style::values::border::split_corners;

const COMMA: Token = Token::Delim(',');
const SLASH: Token = Token::Delim('/');

/// One to four values, for the top, right, bottom and left.
pub fn sides(splitter: Splitter) -> Option<Values> {
    let sides = expand_sides(splitter.tokens)?;
    Some(sides.map(|token| vec![token]).into())
}

/// Two values, the second of which defaults to the first.
pub fn pair(splitter: Splitter) -> Option<Values> {
    let tokens = splitter.tokens;
    // An alignment can be two words, such as `safe center` or `first baseline`.
    let first_length = match tokens.first()?.ident() {
        Some("safe" | "unsafe" | "first") => 2,
        _ => 1,
    };
    let (first, rest) = tokens.split_at_checked(first_length)?;
    let second = if rest.is_empty() { first } else { rest };
    Some(vec![first.to_vec(), second.to_vec()])
}

/// Any of the parts in any order, which the specifications write as `a || b || c`.
pub fn any_order(mut splitter: Splitter) -> Option<Values> {
    while !splitter.tokens.is_empty() {
        splitter.take_any(0..splitter.part_count())?;
    }
    Some(splitter.values)
}

/// The whole value, for every part.
pub fn same(splitter: Splitter) -> Option<Values> {
    Some(vec![splitter.tokens.to_vec(); splitter.part_count()])
}

pub fn corners(splitter: Splitter) -> Option<Values> {
    split_corners(splitter.tokens).map(Values::from)
}

pub fn border_image(splitter: Splitter) -> Option<Values> {
    const SLICE: usize = 1;
    let is_none = keyword(splitter.tokens) == Some("none");
    let values = any_order(splitter)?;
    // Only a slice of 1 can be drawn, and the initial slice is 100%, so it may not be left out.
    if values[SLICE].is_empty() && !is_none {
        return None;
    }
    Some(values)
}

pub fn flex(splitter: Splitter) -> Option<Values> {
    if keyword(splitter.tokens) == Some("none") {
        let zero = vec![Token::Number(0.0)];
        return Some(vec![zero.clone(), zero, word("auto")]);
    }
    let mut values = any_order(splitter)?;
    // What is left out comes from `1 1 0%`, not from the longhands' initial values.
    let defaults = [Token::Number(1.0), Token::Number(1.0), Token::Percent(0.0)];
    fill_omitted(&mut values, &defaults.map(|token| vec![token]));
    Some(values)
}

pub fn white_space(splitter: Splitter) -> Option<Values> {
    match keyword(splitter.tokens) {
        Some("normal") => Some(Values::new()),
        Some("pre") => Some(vec![word("preserve"), word("nowrap")]),
        Some("pre-wrap") => Some(vec![word("preserve"), word("wrap")]),
        Some("pre-line") => Some(vec![word("preserve-breaks"), word("wrap")]),
        _ => any_order(splitter),
    }
}

/// `[style || caps || weight || stretch]? size [/ line-height]? family`. The parts after the family
/// cannot be set here, and are only reset.
pub fn font(mut splitter: Splitter) -> Option<Values> {
    const SIZE: usize = 4;
    const LINE_HEIGHT: usize = 5;
    const FAMILY: usize = 6;

    // `normal` could be meant for any part before the size, and is the initial value of each.
    let normal = Token::keyword("normal");
    loop {
        if splitter.skip(&normal) {
            continue;
        }
        // `font-stretch` would accept a percentage, but here one is always the size.
        let is_percentage = matches!(splitter.tokens.first()?, Token::Percent(_));
        if is_percentage || splitter.take_any(0..SIZE).is_none() {
            break;
        }
    }
    splitter.take(SIZE)?;
    if splitter.skip(&SLASH) {
        splitter.give(LINE_HEIGHT, 1)?;
    }
    if splitter.tokens.is_empty() {
        return None;
    }
    splitter.values[FAMILY] = splitter.tokens.to_vec();
    Some(splitter.values)
}

/// A comma-separated list of positions, as one list for each axis.
pub fn positions(splitter: Splitter) -> Option<Values> {
    let mut layers = Vec::new();
    for tokens in split(splitter.tokens, ',') {
        let axes = split_axes(tokens, &splitter.context.units)?;
        layers.push(vec![axes.x, axes.y]);
    }
    Some(join_layers(&layers))
}

/// The indices of the parts of `background` and `mask`, whose rows line up.
mod layer {
    pub const ORIGIN: usize = 2;
    pub const CLIP: usize = 3;
    /// In `mask`, this is the compositing operator.
    pub const COLOR: usize = 4;
    pub const POSITION: usize = 5;
    pub const SIZE: usize = 6;
    /// Only `background` has this.
    pub const ATTACHMENT: usize = 7;
}

pub fn background(splitter: Splitter) -> Option<Values> {
    let no_color = Vec::new();
    let defaults = [
        word("none"),
        word("repeat"),
        word("padding-box"),
        word("border-box"),
        no_color,
        vec![Token::Number(0.0); 2],
        word("auto"),
        word("scroll"),
    ];
    let layers = split_layers(&splitter, &defaults)?;

    // The colour is not a list. Only the bottom layer, which is the last, may have one.
    let (bottom, upper) = layers.split_last()?;
    if upper.iter().any(|values| !values[layer::COLOR].is_empty()) {
        return None;
    }
    let mut values = join_layers(&layers);
    values[layer::COLOR] = bottom[layer::COLOR].clone();
    Some(values)
}

pub fn mask(splitter: Splitter) -> Option<Values> {
    let defaults = [
        word("none"),
        word("repeat"),
        word("border-box"),
        word("border-box"),
        word("add"),
        vec![Token::Number(0.0); 2],
        word("auto"),
    ];
    Some(join_layers(&split_layers(&splitter, &defaults)?))
}

/// Splits each comma-separated layer. The `defaults` stand in for the parts that a layer leaves
/// out, because a longhand's list cannot have a gap.
fn split_layers(splitter: &Splitter, defaults: &[Vec<Token>]) -> Option<Vec<Values>> {
    let mut layers = Vec::new();
    for tokens in split(splitter.tokens, ',') {
        let mut values = split_layer(splitter.with_tokens(tokens))?;
        fill_omitted(&mut values, defaults);
        layers.push(values);
    }
    Some(layers)
}

fn split_layer(mut splitter: Splitter) -> Option<Values> {
    let has_attachment = splitter.part_count() > layer::ATTACHMENT;
    while !splitter.tokens.is_empty() {
        if has_attachment && splitter.accepts(layer::ATTACHMENT, &splitter.tokens[..1]) {
            splitter.give(layer::ATTACHMENT, 1)?;
            continue;
        }
        // A size can only follow a position and a slash.
        let part = splitter.take_any(0..layer::SIZE)?;
        if part == layer::POSITION && splitter.skip(&SLASH) {
            splitter.take(layer::SIZE)?;
        }
    }
    // A single box sets both the origin and the clip.
    let mut values = splitter.values;
    if values[layer::CLIP].is_empty() {
        values[layer::CLIP] = values[layer::ORIGIN].clone();
    }
    Some(values)
}

/// Turns the values of one or more layers into a comma-separated list for each part.
fn join_layers(layers: &[Values]) -> Values {
    let mut lists = Values::new();
    for part in 0..layers[0].len() {
        let items: Vec<&[Token]> = layers.iter().map(|values| &values[part][..]).collect();
        lists.push(items.join(&COMMA));
    }
    lists
}

/// Grid lines separated by slashes: all the starts, and then all the ends.
pub fn grid_lines(splitter: Splitter) -> Option<Values> {
    let count = splitter.part_count();
    let mut values: Values = split(splitter.tokens, '/').map(<[Token]>::to_vec).collect();
    if values.len() > count {
        return None;
    }
    // An omitted end repeats its start, and an omitted column start repeats the row start, but only
    // if that is a name. This is how `grid-area: header` fills the area of that name.
    for omitted in values.len()..count {
        let counterpart = &values[omitted.saturating_sub(count / 2)];
        let value = match keyword(counterpart) {
            Some(_) => counterpart.clone(),
            None => Vec::new(),
        };
        values.push(value);
    }
    Some(values)
}

/// `rows / columns`, where strings among the rows are the areas.
pub fn grid_template(splitter: Splitter) -> Option<Values> {
    if keyword(splitter.tokens) == Some("none") {
        return Some(Values::new());
    }
    let mut halves = split(splitter.tokens, '/');
    let rows_and_areas = halves.next()?;
    let columns = halves.next().unwrap_or_default();

    let mut rows = Vec::new();
    let mut areas = Vec::new();
    for (index, token) in rows_and_areas.iter().enumerate() {
        if let Token::Str(_) = token {
            areas.push(token.clone());
            // A row of areas with no size after it is `auto`.
            if let None | Some(Token::Str(_) | Token::Brackets(_)) = rows_and_areas.get(index + 1) {
                rows.push(Token::keyword("auto"));
            }
        } else {
            rows.push(token.clone());
        }
    }
    if areas.is_empty() && columns.is_empty() {
        return None;
    }
    Some(vec![rows, columns.to_vec(), areas])
}

/// A `grid-template`, or `rows / columns` where one half has `auto-flow` and so is implicit.
pub fn grid(splitter: Splitter) -> Option<Values> {
    let has_auto_flow = |tokens: &[Token]| tokens.iter().any(|token| token.is("auto-flow"));
    if !has_auto_flow(splitter.tokens) {
        return Some(vec![splitter.tokens.to_vec()]);
    }
    let mut halves = split(splitter.tokens, '/');
    let rows = halves.next()?;
    let columns = halves.next()?;
    let none = word("none");
    if has_auto_flow(rows) {
        let template = [&none, columns].join(&SLASH);
        let (flow, auto_rows) = implicit_tracks(rows, "row");
        Some(vec![template, flow, auto_rows, Vec::new()])
    } else if has_auto_flow(columns) {
        let template = [rows, &none].join(&SLASH);
        let (flow, auto_columns) = implicit_tracks(columns, "column");
        Some(vec![template, flow, Vec::new(), auto_columns])
    } else {
        None
    }
}

/// Splits `auto-flow dense 1fr` into a value for `grid-auto-flow` and the sizes of the tracks.
fn implicit_tracks(tokens: &[Token], direction: &str) -> (Vec<Token>, Vec<Token>) {
    let (mut flow, sizes): (Vec<Token>, Vec<Token>) = tokens
        .iter()
        .filter(|token| !token.is("auto-flow"))
        .cloned()
        .partition(|token| token.is("dense"));
    flow.push(Token::keyword(direction));
    (flow, sizes)
}

/// A value that is one keyword.
fn word(name: &str) -> Vec<Token> {
    vec![Token::keyword(name)]
}

fn fill_omitted(values: &mut Values, defaults: &[Vec<Token>]) {
    for (value, default) in values.iter_mut().zip(defaults) {
        if value.is_empty() {
            value.clone_from(default);
        }
    }
}
