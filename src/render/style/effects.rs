//! Shadows, filters, transforms, clip paths and blend modes.

use std::slice::from_ref;
use std::sync::Arc;

use super::values::{Context, choose, corner_tokens};
use super::{BoxEdge, keywords};
use crate::render::css::color::Rgba;
use crate::render::css::length::{Length, Position};
use crate::render::css::token::{Token, expand_sides, keyword, parse_list, single, split};
use crate::render::geometry::{Affine, Point, Sides, point};

/// The largest blur, as a standard deviation in pixels. A shadow's blur radius is twice its deviation.
const MAX_BLUR: f32 = 500.0;

#[derive(Clone, Copy, Debug, Default, Hash, PartialEq)]
pub enum BlendMode {
    #[default]
    Normal,
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    ColorDodge,
    ColorBurn,
    HardLight,
    SoftLight,
    Difference,
    Exclusion,
    Hue,
    Saturation,
    Color,
    Luminosity,
    Plus,
    // The operators of `mask-composite`.
    Subtract,
    Intersect,
    Exclude,
}

impl BlendMode {
    pub fn parse(tokens: &[Token]) -> Option<Self> {
        Some(match keyword(tokens)? {
            "normal" => Self::Normal,
            "multiply" => Self::Multiply,
            "screen" => Self::Screen,
            "overlay" => Self::Overlay,
            "darken" => Self::Darken,
            "lighten" => Self::Lighten,
            "color-dodge" => Self::ColorDodge,
            "color-burn" => Self::ColorBurn,
            "hard-light" => Self::HardLight,
            "soft-light" => Self::SoftLight,
            "difference" => Self::Difference,
            "exclusion" => Self::Exclusion,
            "hue" => Self::Hue,
            "saturation" => Self::Saturation,
            "color" => Self::Color,
            "luminosity" => Self::Luminosity,
            "plus-lighter" => Self::Plus,
            _ => return None,
        })
    }

    pub fn parse_composite(tokens: &[Token]) -> Option<Self> {
        Some(match keyword(tokens)? {
            "add" | "source-over" => Self::Normal,
            "subtract" | "source-out" => Self::Subtract,
            "intersect" | "source-in" => Self::Intersect,
            "exclude" | "xor" => Self::Exclude,
            _ => return None,
        })
    }
}

/// A colour of `None` is `currentColor`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shadow {
    pub offset: Point,
    pub blur: f32,
    pub spread: f32,
    pub color: Option<Rgba>,
    pub inset: bool,
}

#[derive(Clone, Debug)]
pub enum Filter {
    Blur(f32),
    /// Rows of red, green and blue weights and an offset, on straight colour from 0 to 1.
    Matrix([[f32; 4]; 3]),
    Opacity(f32),
    DropShadow(Shadow),
}

/// One function of a transform.
#[derive(Clone, Debug)]
pub enum Step {
    Translate(Position),
    Matrix(Affine),
}

#[derive(Clone, Debug)]
pub struct ClipPath {
    pub shape: BasicShape,
    pub edge: BoxEdge,
}

#[derive(Clone, Debug)]
pub enum BasicShape {
    /// The reference box itself.
    Edge,
    Inset(Box<(Sides<Length>, [Position; 4])>),
    Circle(ShapeRadius, Position),
    Ellipse(ShapeRadius, ShapeRadius, Position),
    Polygon {
        points: Vec<Position>,
        even_odd: bool,
    },
    Path {
        data: Arc<str>,
        even_odd: bool,
    },
}

#[derive(Clone, Debug)]
pub enum ShapeRadius {
    Length(Length),
    ClosestSide,
    FarthestSide,
}

keywords!(FillRule { NonZero = "nonzero", EvenOdd = "evenodd" });

/// `none`, or what `read` gives.
fn none_or<T>(tokens: &[Token], read: impl FnOnce() -> Option<Vec<T>>) -> Option<Vec<T>> {
    if keyword(tokens) == Some("none") {
        Some(Vec::new())
    } else {
        read()
    }
}

impl Context<'_> {
    pub fn box_shadows(&self, tokens: &[Token]) -> Option<Vec<Shadow>> {
        none_or(tokens, || {
            parse_list(tokens, |tokens| self.shadow(tokens, true))
        })
    }

    pub fn text_shadows(&self, tokens: &[Token]) -> Option<Vec<Shadow>> {
        none_or(tokens, || {
            parse_list(tokens, |tokens| self.shadow(tokens, false))
        })
    }

    fn shadow(&self, tokens: &[Token], of_box: bool) -> Option<Shadow> {
        let (mut lengths, mut color, mut inset) = (Vec::new(), None, false);
        for token in tokens {
            match self.units.px(token) {
                Some(px) => lengths.push(px),
                None if of_box && token.is("inset") => inset = true,
                None => color = self.live_color(from_ref(token))?,
            }
        }
        let nth = |index: usize| lengths.get(index).copied().unwrap_or(0.0);
        let valid = (2..=3 + usize::from(of_box)).contains(&lengths.len())
            && (0.0..=2.0 * MAX_BLUR).contains(&nth(2));
        valid.then(|| Shadow {
            offset: point(nth(0), nth(1)),
            blur: nth(2),
            spread: nth(3),
            color,
            inset,
        })
    }

    pub fn filters(&self, tokens: &[Token]) -> Option<Vec<Filter>> {
        none_or(tokens, || {
            tokens.iter().map(|token| self.filter(token)).collect()
        })
    }

    /// The matrices are those of Filter Effects 1, "Shorthands Defined in Terms of the filter Element".
    fn filter(&self, token: &Token) -> Option<Filter> {
        const IDENTITY: [[f32; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        const GRAY: [[f32; 3]; 3] = [[0.2126, 0.7152, 0.0722]; 3];
        const SEPIA: [[f32; 3]; 3] = [
            [0.393, 0.769, 0.189],
            [0.349, 0.686, 0.168],
            [0.272, 0.534, 0.131],
        ];
        const TURN: [[f32; 3]; 3] = [
            [-0.213, -0.715, 0.928],
            [0.143, 0.140, -0.283],
            [-0.787, 0.715, 0.072],
        ];
        let matrix = |terms: &[(f32, [[f32; 3]; 3])], offset: f32| {
            let cell = |row: usize, column: usize| {
                terms
                    .iter()
                    .map(|(weight, m)| weight * m[row][column])
                    .sum()
            };
            Filter::Matrix(std::array::from_fn(|row| {
                [cell(row, 0), cell(row, 1), cell(row, 2), offset]
            }))
        };
        let (name, arguments) = token.function()?;
        let amount = || match arguments {
            [] => Some(1.0),
            _ => self
                .units
                .fraction(single(arguments)?)
                .filter(|amount| *amount >= 0.0),
        };
        let part = || amount().map(|amount| amount.min(1.0));
        Some(match name {
            "blur" => Filter::Blur(
                self.px(arguments)
                    .filter(|blur| (0.0..=MAX_BLUR).contains(blur))?,
            ),
            "drop-shadow" => Filter::DropShadow(
                self.shadow(arguments, false)
                    .filter(|it| it.blur <= MAX_BLUR)?,
            ),
            "opacity" => Filter::Opacity(part()?),
            "brightness" => matrix(&[(amount()?, IDENTITY)], 0.0),
            "contrast" => matrix(&[(amount()?, IDENTITY)], 0.5 - 0.5 * amount()?),
            "invert" => matrix(&[(1.0 - 2.0 * part()?, IDENTITY)], part()?),
            "grayscale" => matrix(&[(1.0 - part()?, IDENTITY), (part()?, GRAY)], 0.0),
            "sepia" => matrix(&[(1.0 - part()?, IDENTITY), (part()?, SEPIA)], 0.0),
            "saturate" => matrix(&[(amount()?, IDENTITY), (1.0 - amount()?, GRAY)], 0.0),
            "hue-rotate" => {
                let (sin, cos) = self
                    .units
                    .degrees(single(arguments)?)?
                    .to_radians()
                    .sin_cos();
                matrix(&[(cos, IDENTITY), (1.0 - cos, GRAY), (sin, TURN)], 0.0)
            }
            _ => return None,
        })
    }

    pub fn transform(&self, tokens: &[Token]) -> Option<Vec<Step>> {
        let step = |token: &Token| {
            let (name, arguments) = token.function()?;
            self.step(
                name,
                &parse_list(arguments, |argument| single(argument).cloned())?,
            )
        };
        none_or(tokens, || tokens.iter().map(step).collect())
    }

    /// The `translate`, `rotate` or `scale` property.
    pub fn lone_step(&self, name: &str, tokens: &[Token]) -> Option<Vec<Step>> {
        none_or(tokens, || Some(vec![self.step(name, tokens)?]))
    }

    fn step(&self, name: &str, arguments: &[Token]) -> Option<Step> {
        let units = &self.units;
        let (zero, one) = (&Token::Number(0.0), &Token::Number(1.0));
        let translate = |x, y| {
            Some(Step::Translate(Position(
                units.length(x)?,
                units.length(y)?,
            )))
        };
        let scale = |x, y| {
            Some(Step::Matrix(Affine::scale(
                units.fraction(x)?,
                units.fraction(y)?,
            )))
        };
        let slope = |angle| Some(units.degrees(angle)?.to_radians().tan());
        let skew = |x, y| {
            Some(Step::Matrix(Affine([
                1.0,
                slope(y)?,
                slope(x)?,
                1.0,
                0.0,
                0.0,
            ])))
        };
        match (name, arguments) {
            ("translate" | "translatex", [x]) => translate(x, zero),
            ("translatey", [y]) => translate(zero, y),
            ("translate", [x, y]) | ("translate3d", [x, y, _]) => translate(x, y),
            ("translatez", [_]) => translate(zero, zero),
            ("scale", [both]) => scale(both, both),
            ("scale", [x, y]) | ("scale3d", [x, y, _]) => scale(x, y),
            ("scalex", [x]) => scale(x, one),
            ("scaley", [y]) => scale(one, y),
            ("rotate" | "rotatez", [angle]) => {
                Some(Step::Matrix(Affine::rotate(units.degrees(angle)?)))
            }
            ("skew" | "skewx", [x]) => skew(x, zero),
            ("skewy", [y]) => skew(zero, y),
            ("skew", [x, y]) => skew(x, y),
            ("matrix", _) => {
                let numbers: Vec<f32> = arguments
                    .iter()
                    .map(|token| units.number(token))
                    .collect::<Option<_>>()?;
                Some(Step::Matrix(Affine(numbers.try_into().ok()?)))
            }
            _ => None,
        }
    }

    pub fn clip_path(&self, tokens: &[Token]) -> Option<ClipPath> {
        let mut clip = ClipPath {
            shape: BasicShape::Edge,
            edge: BoxEdge::Border,
        };
        for token in tokens {
            match token.function() {
                Some((name, arguments)) => clip.shape = self.basic_shape(name, arguments)?,
                None => {
                    clip.edge =
                        BoxEdge::parse(from_ref(token)).filter(|edge| *edge != BoxEdge::Text)?
                }
            }
        }
        Some(clip)
    }

    fn basic_shape(&self, name: &str, arguments: &[Token]) -> Option<BasicShape> {
        let around = |word: &str| match arguments.iter().position(|token| token.is(word)) {
            Some(at) => (&arguments[..at], Some(&arguments[at + 1..])),
            None => (arguments, None),
        };
        let rule = split(arguments, ',').next().and_then(FillRule::parse);
        let (even_odd, after_rule) = (
            rule == Some(FillRule::EvenOdd),
            arguments.get(rule.map_or(0, |_| 2)..)?,
        );
        match name {
            "inset" => {
                let (sides, round) = around("round");
                let sides: Vec<Length> = sides
                    .iter()
                    .map(|side| self.units.length(side))
                    .collect::<Option<_>>()?;
                let corners = corner_tokens(round.unwrap_or(&[Token::Number(0.0)]))?;
                let radii: Vec<Position> = corners
                    .iter()
                    .map(|corner| self.radius(corner))
                    .collect::<Option<_>>()?;
                Some(BasicShape::Inset(Box::new((
                    expand_sides(&sides)?,
                    expand_sides(&radii)?,
                ))))
            }
            "circle" | "ellipse" => {
                let (radii, center) = around("at");
                let center = center.map_or(Some(Position::CENTER), |center| {
                    crate::render::css::position::parse(center, &self.units)
                })?;
                let sides = [
                    ("closest-side", ShapeRadius::ClosestSide),
                    ("farthest-side", ShapeRadius::FarthestSide),
                ];
                let radius = |index: usize| match radii.get(index).map(from_ref) {
                    None => Some(ShapeRadius::ClosestSide),
                    Some(radius) => choose(radius, &sides)
                        .or_else(|| self.extent(radius).map(ShapeRadius::Length)),
                };
                Some(match name {
                    "circle" => BasicShape::Circle(radius(0)?, center),
                    _ => BasicShape::Ellipse(radius(0)?, radius(1)?, center),
                })
            }
            "polygon" => {
                let corner = |pair: &[Token]| {
                    Some(Position(
                        self.length(pair.get(..1)?)?,
                        self.length(&pair[1..])?,
                    ))
                };
                Some(BasicShape::Polygon {
                    points: parse_list(after_rule, corner)?,
                    even_odd,
                })
            }
            "path" => match after_rule {
                [Token::Str(data)] if zeno::validate_svg(data).is_ok() => Some(BasicShape::Path {
                    data: Arc::from(&**data),
                    even_odd,
                }),
                _ => None,
            },
            _ => None,
        }
    }
}
