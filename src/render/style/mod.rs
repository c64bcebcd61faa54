//! The cascade: from a document and its stylesheets to one computed [`Style`] per element.

mod background;
pub mod cascade;
mod effects;
mod grid;
mod logical;
mod longhands;
pub mod sheets;
mod shorthands;
mod svg;
mod text;
mod values;
mod variables;

use std::sync::Arc;

pub use background::{BoxEdge, ImageValue, Layers, Repeat, TileSize};
pub use effects::{BasicShape, BlendMode, ClipPath, Filter, Shadow, ShapeRadius, Step};
pub use grid::{Breadth, Grid, Track, TrackItem, TrackList};
pub use svg::InlineSvg;
use taffy::{AlignContent, AlignItems, BoxSizing, FlexDirection, FlexWrap};
pub use text::{
    Align, Bidi, Case, Collapse, Decoration, DecorationStyle, ListMarker, Text, VerticalAlign,
    WordBreak, WrapStyle,
};

use super::css::color::Rgba;
use super::css::length::{Length, Position};
use super::geometry::{Point, Rect, RoundRect, Sides, point};
use super::memo::Key;
use super::notice::Notice;

/// Declares an enum whose variants are CSS keywords. The first is the initial value.
macro_rules! keywords {
    ($(#[$doc:meta])* $name:ident { $first:ident = $words:pat $(, $variant:ident = $more:pat)* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, Hash, PartialEq)]
        pub enum $name {
            #[default]
            $first,
            $($variant),*
        }

        impl $name {
            pub fn parse(tokens: &[$crate::render::css::token::Token]) -> Option<Self> {
                match $crate::render::css::token::keyword(tokens)? {
                    $words => Some(Self::$first),
                    $($more => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}
use keywords;

keywords!(Display {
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
});
keywords!(Positioning {
    Static = "static",
    Relative = "relative",
    Sticky = "sticky",
    Absolute = "absolute",
    Fixed = "fixed",
});
keywords!(Overflow { Visible = "visible", Hidden = "hidden" | "auto" | "scroll", Clip = "clip" });
keywords!(LineStyle {
    None = "none" | "hidden",
    Solid = "solid",
    Dashed = "dashed",
    Dotted = "dotted",
    Double = "double",
    Inset = "inset",
    Outset = "outset",
});
keywords!(ObjectFit { Fill = "fill", Contain = "contain", Cover = "cover", None = "none", ScaleDown = "scale-down" });

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Size {
    /// Also a maximum's `none`.
    #[default]
    Auto,
    Length(Length),
    MinContent,
    MaxContent,
    FitContent,
    Stretch,
    Content,
}

impl Size {
    pub fn length(&self) -> Option<&Length> {
        if let Self::Length(length) = self {
            Some(length)
        } else {
            None
        }
    }
}

/// One side of a border, or an outline. A colour of `None` is `currentColor`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub width: f32,
    pub style: LineStyle,
    pub color: Option<Rgba>,
}

impl Default for Stroke {
    fn default() -> Self {
        Self {
            width: 3.0,
            style: LineStyle::None,
            color: None,
        }
    }
}

/// A piece of `content`.
#[derive(Clone)]
pub enum Generated {
    Text(Box<str>),
    Attribute(Box<str>),
    Image(ImageValue),
    Counter(Box<str>, ListMarker),
}

#[derive(Clone, Default)]
pub struct Style {
    /// Stands for everything that it was computed from.
    pub key: Key,
    /// What was wrong with its declarations.
    pub notices: Vec<Notice>,
    /// The inherited properties.
    pub text: Text,
    variables: variables::Variables,

    pub display: Display,
    pub position: Positioning,
    pub inset: Sides<Option<Length>>,
    pub z_index: Option<i32>,
    pub border_box: bool,
    pub size: [Size; 2],
    pub min_size: [Size; 2],
    pub max_size: [Size; 2],
    pub aspect_ratio: Option<f32>,
    pub margin: Sides<Option<Length>>,
    pub padding: Sides<Length>,
    pub overflow: [Overflow; 2],

    pub flex_direction: FlexDirection,
    pub flex_wrap: FlexWrap,
    pub flex_grow: f32,
    pub flex_shrink: f32,
    pub flex_basis: Size,
    pub order: i32,
    pub gap: [Length; 2],
    pub align_items: Option<AlignItems>,
    pub align_self: Option<AlignItems>,
    pub justify_items: Option<AlignItems>,
    pub justify_self: Option<AlignItems>,
    pub align_content: Option<AlignContent>,
    pub justify_content: Option<AlignContent>,
    pub grid: Grid,

    pub vertical_align: VerticalAlign,
    pub bidi: Bidi,
    pub ellipsis: bool,
    pub line_clamp: Option<u32>,
    webkit_line_clamp: Option<u32>,
    /// Whether the clamp is `-webkit-line-clamp`, which may cut inside a word.
    pub clamps_anywhere: bool,
    pub vertical_box: bool,
    /// `-og-min-font-size`: how far the text may shrink to fit.
    pub min_font_size: Option<f32>,
    decoration: Decoration,
    pub clones_decorations: bool,
    pub content: Option<Arc<[Generated]>>,
    pub counter_reset: Vec<(Box<str>, i32)>,
    pub counter_increment: Vec<(Box<str>, i32)>,

    pub background_color: Rgba,
    pub background: Layers,
    pub border: Sides<Stroke>,
    pub border_image: Option<ImageValue>,
    /// Whether `border-image-slice` is 1, the only value that is drawn.
    is_border_sliced: bool,
    pub radii: [Position; 4],
    pub outline: Stroke,
    pub outline_offset: f32,
    pub box_shadows: Vec<Shadow>,
    pub object_fit: ObjectFit,
    pub object_position: Position,

    pub opacity: f32,
    pub translate: Vec<Step>,
    pub rotate: Vec<Step>,
    pub scale: Vec<Step>,
    pub transform: Vec<Step>,
    pub transform_origin: Position,
    pub clip_path: Option<ClipPath>,
    pub mask: Layers,
    pub filters: Vec<Filter>,
    pub backdrop_filters: Vec<Filter>,
    pub blend_mode: BlendMode,
    pub isolated: bool,
}

impl Style {
    /// Every property at its initial value.
    pub fn initial() -> Self {
        Self {
            text: Text::initial(),
            margin: std::array::from_fn(|_| Some(Length::default())),
            flex_shrink: 1.0,
            background: Layers::new(BoxEdge::Padding),
            mask: Layers::new(BoxEdge::Border),
            object_position: Position::CENTER,
            opacity: 1.0,
            transform_origin: Position::CENTER,
            ..Self::default()
        }
    }

    /// The style of a child with no declarations of its own.
    pub fn inherit(&self) -> Self {
        Self {
            text: self.text.clone(),
            variables: self.variables.clone(),
            ..Self::initial()
        }
    }

    pub fn box_sizing(&self) -> BoxSizing {
        if self.border_box {
            BoxSizing::BorderBox
        } else {
            BoxSizing::ContentBox
        }
    }

    pub fn border_widths(&self) -> Sides<f32> {
        self.border.map(|side| side.width)
    }

    /// The border's outer edge, for a box at `rect`.
    pub fn rounded(&self, rect: Rect) -> RoundRect {
        RoundRect::new(rect, resolve_radii(&self.radii, rect))
    }

    pub fn is_out_of_flow(&self) -> bool {
        matches!(self.position, Positioning::Absolute | Positioning::Fixed)
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        [&self.translate, &self.rotate, &self.scale, &self.transform]
            .into_iter()
            .flatten()
    }

    /// Whether absolutely positioned descendants are placed against this box.
    pub fn contains_absolutes(&self) -> bool {
        self.position != Positioning::Static
            || self.steps().next().is_some()
            || !self.filters.is_empty()
            || !self.backdrop_filters.is_empty()
    }
}

pub fn resolve_radii(radii: &[Position; 4], rect: Rect) -> [Point; 4] {
    radii
        .each_ref()
        .map(|Position(x, y)| point(x.of(rect.width), y.of(rect.height)))
}
