//! Splits shorthand properties into their longhands.

use super::values::{Context, corner_tokens};
use super::{Style, longhands};
use crate::render::css::token::{Token, expand_sides, keyword, split};

/// One value per part. An empty value stands for the part's initial value.
type Values = Vec<Vec<Token>>;

pub struct Shorthand {
    pub name: &'static str,
    /// Longhands, logical names or smaller shorthands, separated by spaces.
    parts: &'static str,
    split: fn(&Splitter, &[Token]) -> Option<Values>,
}

macro_rules! shorthands {
    ($($name:literal: $split:ident of $parts:literal,)*) => {
        pub const ALL: &[Shorthand] = &[$(Shorthand { name: $name, parts: $parts, split: $split }),*];
    };
}

shorthands! {
    "inset": sides of "top right bottom left",
    "inset-inline": pair of "inset-inline-start inset-inline-end",
    "inset-block": pair of "top bottom",
    "margin": sides of "margin-top margin-right margin-bottom margin-left",
    "margin-inline": pair of "margin-inline-start margin-inline-end",
    "margin-block": pair of "margin-top margin-bottom",
    "padding": sides of "padding-top padding-right padding-bottom padding-left",
    "padding-inline": pair of "padding-inline-start padding-inline-end",
    "padding-block": pair of "padding-top padding-bottom",
    "overflow": pair of "overflow-x overflow-y",
    "flex": flex of "flex-grow flex-shrink flex-basis",
    "flex-flow": any_order of "flex-direction flex-wrap",
    "gap": pair of "row-gap column-gap",
    "place-items": pair of "align-items justify-items",
    "place-self": pair of "align-self justify-self",
    "place-content": pair of "align-content justify-content",
    "grid": grid of "grid-template grid-auto-flow grid-auto-rows grid-auto-columns",
    "grid-template": grid_template of "grid-template-rows grid-template-columns grid-template-areas",
    "grid-row": grid_lines of "grid-row-start grid-row-end",
    "grid-column": grid_lines of "grid-column-start grid-column-end",
    "grid-area": grid_lines of "grid-row-start grid-column-start grid-row-end grid-column-end",
    "font": font of "font-style font-variant-caps font-weight font-stretch font-size line-height font-family \
        font-kerning font-variant-ligatures font-variant-numeric font-feature-settings font-variation-settings",
    "font-variant": any_order of "font-variant-ligatures font-variant-caps font-variant-numeric",
    "white-space": white_space of "white-space-collapse text-wrap-mode",
    "text-wrap": any_order of "text-wrap-mode text-wrap-style",
    "text-decoration": any_order of
        "text-decoration-line text-decoration-style text-decoration-color text-decoration-thickness",
    "-webkit-text-stroke": any_order of "-webkit-text-stroke-width -webkit-text-stroke-color",
    "list-style": any_order of "list-style-type list-style-position",
    "background": layers of "background-image background-repeat background-origin background-clip \
        background-color background-position background-size background-attachment",
    "background-position": positions of "background-position-x background-position-y",
    "mask": layers of "mask-image mask-repeat mask-origin mask-clip mask-composite mask-position mask-size",
    "mask-position": positions of "-webkit-mask-position-x -webkit-mask-position-y",
    "border": same of "border-top border-right border-bottom border-left",
    "border-inline": same of "border-inline-start border-inline-end",
    "border-block": same of "border-top border-bottom",
    "border-top": any_order of "border-top-width border-top-style border-top-color",
    "border-right": any_order of "border-right-width border-right-style border-right-color",
    "border-bottom": any_order of "border-bottom-width border-bottom-style border-bottom-color",
    "border-left": any_order of "border-left-width border-left-style border-left-color",
    "border-width": sides of "border-top-width border-right-width border-bottom-width border-left-width",
    "border-style": sides of "border-top-style border-right-style border-bottom-style border-left-style",
    "border-color": sides of "border-top-color border-right-color border-bottom-color border-left-color",
    "border-inline-width": pair of "border-inline-start-width border-inline-end-width",
    "border-inline-style": pair of "border-inline-start-style border-inline-end-style",
    "border-inline-color": pair of "border-inline-start-color border-inline-end-color",
    "border-block-width": pair of "border-top-width border-bottom-width",
    "border-block-style": pair of "border-top-style border-bottom-style",
    "border-block-color": pair of "border-top-color border-bottom-color",
    "border-radius": corners of
        "border-top-left-radius border-top-right-radius border-bottom-right-radius border-bottom-left-radius",
    "border-image": border_image of "border-image-source border-image-slice",
    "outline": any_order of "outline-width outline-style outline-color",
}

pub fn find(name: &str) -> Option<&'static Shorthand> {
    ALL.iter().find(|shorthand| shorthand.name == name)
}

impl Shorthand {
    pub fn parts(&self) -> impl Iterator<Item = &'static str> {
        self.parts.split(' ')
    }

    pub fn split(&self, value: &[Token], context: &Context) -> Option<Values> {
        let mut values = (self.split)(
            &Splitter {
                parts: self.parts().collect(),
                context,
            },
            value,
        )?;
        values.resize(self.parts().count(), Vec::new());
        Some(values)
    }
}

struct Splitter<'a> {
    parts: Vec<&'static str>,
    context: &'a Context<'a>,
}

impl Splitter<'_> {
    fn accepts(&self, part: usize, value: &[Token]) -> bool {
        match find(self.parts[part]) {
            Some(shorthand) => shorthand.split(value, self.context).is_some(),
            None => longhands::set(&mut Style::default(), self.parts[part], value, self.context)
                .is_some(),
        }
    }

    /// How many of the leading tokens make a value of `part`. No such value is longer than four.
    fn longest(&self, part: usize, tokens: &[Token]) -> Option<usize> {
        (1..=tokens.len().min(4))
            .rev()
            .find(|&count| self.accepts(part, &tokens[..count]))
    }

    /// Moves leading tokens to the first of `parts` that is still empty and accepts them.
    fn take(
        &self,
        parts: std::ops::Range<usize>,
        tokens: &mut &[Token],
        values: &mut Values,
    ) -> Option<usize> {
        let mut open = parts.filter(|&part| values[part].is_empty());
        let (part, count) = open.find_map(|part| Some((part, self.longest(part, tokens)?)))?;
        values[part] = tokens.split_off(..count)?.to_vec();
        Some(part)
    }

    fn empty(&self) -> Values {
        vec![Vec::new(); self.parts.len()]
    }
}

fn sides(_: &Splitter, tokens: &[Token]) -> Option<Values> {
    Some(expand_sides(tokens)?.map(|token| vec![token]).into())
}

fn corners(_: &Splitter, tokens: &[Token]) -> Option<Values> {
    corner_tokens(tokens).map(Values::from)
}

fn same(splitter: &Splitter, tokens: &[Token]) -> Option<Values> {
    Some(vec![tokens.to_vec(); splitter.parts.len()])
}

fn pair(_: &Splitter, tokens: &[Token]) -> Option<Values> {
    let qualified = matches!(tokens.first()?.ident(), Some("safe" | "unsafe" | "first"));
    let (first, second) = tokens.split_at_checked(1 + usize::from(qualified))?;
    Some(vec![
        first.to_vec(),
        if second.is_empty() { first } else { second }.to_vec(),
    ])
}

fn any_order(splitter: &Splitter, mut tokens: &[Token]) -> Option<Values> {
    let mut values = splitter.empty();
    while !tokens.is_empty() {
        splitter.take(0..values.len(), &mut tokens, &mut values)?;
    }
    Some(values)
}

fn words(text: &str) -> Values {
    text.split(' ')
        .map(|word| crate::render::css::token::tokenize(word).unwrap_or_default())
        .collect()
}

fn flex(splitter: &Splitter, tokens: &[Token]) -> Option<Values> {
    if keyword(tokens) == Some("none") {
        return Some(words("0 0 auto"));
    }
    let given = any_order(splitter, tokens)?
        .into_iter()
        .zip(words("1 1 0%"));
    Some(
        given
            .map(|(value, omitted)| if value.is_empty() { omitted } else { value })
            .collect(),
    )
}

fn white_space(splitter: &Splitter, tokens: &[Token]) -> Option<Values> {
    match keyword(tokens) {
        Some("normal") => Some(Vec::new()),
        Some("pre") => Some(words("preserve nowrap")),
        Some("pre-wrap") => Some(words("preserve wrap")),
        Some("pre-line") => Some(words("preserve-breaks wrap")),
        _ => any_order(splitter, tokens),
    }
}

fn font(splitter: &Splitter, mut tokens: &[Token]) -> Option<Values> {
    let mut values = splitter.empty();
    loop {
        if tokens.first()?.is("normal") {
            tokens = &tokens[1..];
        } else if matches!(tokens[0], Token::Percent(_))
            || splitter.take(0..4, &mut tokens, &mut values).is_none()
        {
            break;
        }
    }
    splitter.take(4..5, &mut tokens, &mut values)?;
    if let [Token::Delim('/'), height, rest @ ..] = tokens {
        (values[5], tokens) = (vec![height.clone()], rest);
    }
    values[6] = tokens.to_vec();
    (!tokens.is_empty()).then_some(values)
}

/// Joins the values of several layers into one comma-separated list per part.
fn join(layers: Vec<Values>) -> Values {
    let column = |part: usize| {
        layers
            .iter()
            .map(|layer| layer[part].clone())
            .collect::<Values>()
            .join(&Token::Delim(','))
    };
    (0..layers[0].len()).map(column).collect()
}

fn positions(splitter: &Splitter, tokens: &[Token]) -> Option<Values> {
    let axes = |layer| {
        crate::render::css::position::split_axes(layer, &splitter.context.units)
            .map(|axes| vec![axes.x, axes.y])
    };
    split(tokens, ',')
        .map(axes)
        .collect::<Option<_>>()
        .map(join)
}

fn layers(splitter: &Splitter, tokens: &[Token]) -> Option<Values> {
    const ORIGIN: usize = 2;
    const CLIP: usize = 3;
    const EXTRA: usize = 4;
    const POSITION: usize = 5;
    const SIZE: usize = 6;
    const ATTACHMENT: usize = 7;
    let is_mask = splitter.parts[0] == "mask-image";
    let defaults = if is_mask {
        "none repeat border-box border-box add"
    } else {
        "none repeat padding-box border-box"
    };
    let mut defaults = words(defaults);
    defaults.resize(POSITION, Vec::new());
    defaults.extend([
        vec![Token::Number(0.0); 2],
        vec![Token::keyword("auto")],
        vec![Token::keyword("scroll")],
    ]);
    let layer = |mut tokens: &[Token]| {
        let mut values = splitter.empty();
        while let Some(first) = tokens.first() {
            if !is_mask && splitter.accepts(ATTACHMENT, &tokens[..1]) {
                values[ATTACHMENT] = vec![first.clone()];
                tokens = &tokens[1..];
            } else if splitter.take(0..SIZE, &mut tokens, &mut values)? == POSITION
                && let [Token::Delim('/'), rest @ ..] = tokens
            {
                tokens = rest;
                splitter.take(SIZE..SIZE + 1, &mut tokens, &mut values)?;
            }
        }
        if values[CLIP].is_empty() {
            values[CLIP] = values[ORIGIN].clone();
        }
        let filled = values.into_iter().zip(&defaults);
        Some(
            filled
                .map(|(value, default)| {
                    if value.is_empty() {
                        default.clone()
                    } else {
                        value
                    }
                })
                .collect(),
        )
    };
    let all: Vec<Values> = split(tokens, ',').map(layer).collect::<Option<_>>()?;
    let (last, upper) = all.split_last()?;
    let (color, misplaced) = (
        last[EXTRA].clone(),
        upper.iter().any(|layer| !layer[EXTRA].is_empty()),
    );
    let mut values = join(all);
    if !is_mask {
        // Only the bottom layer of a background has a colour.
        values[EXTRA] = (!misplaced).then_some(color)?;
    }
    Some(values)
}

/// Only a slice of 1 can be drawn, so it may not be left out.
fn border_image(splitter: &Splitter, tokens: &[Token]) -> Option<Values> {
    any_order(splitter, tokens)
        .filter(|values| keyword(tokens) == Some("none") || !values[1].is_empty())
}

fn grid_lines(splitter: &Splitter, tokens: &[Token]) -> Option<Values> {
    let mut values: Values = split(tokens, '/').map(<[Token]>::to_vec).collect();
    let count = splitter.parts.len();
    // A lone name stands for both ends of the area with that name.
    while values.len() < count {
        let partner = &values[values.len().saturating_sub(count / 2)];
        values.push(if keyword(partner).is_some() {
            partner.clone()
        } else {
            Vec::new()
        });
    }
    (values.len() == count).then_some(values)
}

fn grid_template(_: &Splitter, tokens: &[Token]) -> Option<Values> {
    if keyword(tokens) == Some("none") {
        return Some(Vec::new());
    }
    let mut halves = split(tokens, '/');
    let (written, columns) = (halves.next()?, halves.next().unwrap_or_default());
    let (mut rows, mut areas) = (Vec::new(), Vec::new());
    for (index, token) in written.iter().enumerate() {
        if !matches!(token, Token::Str(_)) {
            rows.push(token.clone());
            continue;
        }
        areas.push(token.clone());
        if matches!(
            written.get(index + 1),
            None | Some(Token::Str(_) | Token::Brackets(_))
        ) {
            rows.push(Token::keyword("auto"));
        }
    }
    (!areas.is_empty() || !columns.is_empty()).then(|| vec![rows, columns.to_vec(), areas])
}

fn grid(_: &Splitter, tokens: &[Token]) -> Option<Values> {
    let halves: Vec<&[Token]> = split(tokens, '/').collect();
    let Some(axis) = halves
        .iter()
        .position(|half| half.iter().any(|token| token.is("auto-flow")))
    else {
        return Some(vec![tokens.to_vec()]);
    };
    let (rest, explicit) = (
        halves[axis].iter().filter(|token| !token.is("auto-flow")),
        halves.get(axis ^ 1)?,
    );
    let (mut flow, sizes): (Vec<Token>, Vec<Token>) =
        rest.cloned().partition(|token| token.is("dense"));
    flow.push(Token::keyword(["row", "column"].get(axis)?));
    let mut template = [explicit.to_vec(), explicit.to_vec()];
    template[axis] = vec![Token::keyword("none")];
    let mut values = vec![
        template.join(&Token::Delim('/')),
        flow,
        Vec::new(),
        Vec::new(),
    ];
    values[2 + axis] = sizes;
    Some(values)
}
