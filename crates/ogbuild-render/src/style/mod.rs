//! The cascade: from a document and its stylesheets to one computed [`Style`] per element.
//!
//! In the order that data flows:
//!
//! 1. `sheets` finds and parses the document's stylesheets.
//! 2. `matching` finds the declarations that apply to an element.
//! 3. `apply` resolves `variables` and `aliases`, and sets each property through two tables,
//!    `shorthands` and `longhands`. The parsers that the tables name are in `values`.
//! 4. `fixup` settles the values that depend on other properties.
//!
//! `cascade` runs the last three steps and caches the result. To support a new property, start at
//! the top of `longhands`.

mod aliases;
mod apply;
pub mod cascade;
mod computed;
mod fixup;
mod hints;
mod inherited;
mod longhands;
mod matching;
pub mod sheets;
mod shorthands;
pub mod support;
mod svg;
mod values;
mod variables;

pub use self::computed::Style;
pub use self::inherited::InheritedStyle;
pub use self::svg::InlineSvg;
pub use self::values::background::{BackgroundSize, BoxEdge, ImageValue, Layers, Repeat};
pub use self::values::blend::BlendMode;
pub use self::values::border::{LineStyle, Stroke, resolve_radii};
pub use self::values::box_model::{Display, ObjectFit, Overflow, Positioning, Size};
pub use self::values::clip_path::{BasicShape, ClipPath, ShapeRadius};
pub use self::values::content::{ContentItem, ListMarker};
pub use self::values::effects::{Filter, Shadow};
pub use self::values::grid::{Breadth, Grid, Track, TrackItem, TrackList};
pub use self::values::shape::{Anchor, ControlPoint, Segment, ShapeCommand};
pub use self::values::text::{
    Decoration, DecorationStyle, LineBreak, OverflowWrap, TextAlign, TextTransform, UnicodeBidi,
    VerticalAlign, WhiteSpaceCollapse, WordBreak, WrapStyle,
};
pub use self::values::transform::TransformFunction;
