//! The table of supported properties: each name, the field that it sets and how its value is read.

use taffy::{FlexDirection, FlexWrap};

use super::text::{self, OverflowWrap};
use super::values::{self, Context, choose, flag, unless};
use super::{
    Align, Bidi, BlendMode, BoxEdge, Case, Collapse, DecorationStyle, LineStyle, ListMarker,
    ObjectFit, Overflow, Positioning, Size, Style, WordBreak, WrapStyle, background, grid,
};
use crate::render::css::length::Length;
use crate::render::css::position::{self, Axis};
use crate::render::css::token::{Token, keyword, parse_list};
use crate::render::geometry::{BOTTOM, LEFT, RIGHT, TOP};

macro_rules! longhands {
    ($s:ident, $v:ident, $c:ident; $($name:literal: $field:expr => $read:expr,)*) => {
        pub const NAMES: &[&str] = &[$($name),*];

        /// Sets a property, or leaves the style alone and gives `None` if the value is not understood.
        pub fn set($s: &mut Style, name: &str, $v: &[Token], $c: &Context) -> Option<()> {
            match name {
                _ if $v.is_empty() => return None,
                $($name => $field = $read?,)*
                _ => return None,
            }
            Some(())
        }

        /// Gives a property the value that it has in another style.
        pub fn copy(to: &mut Style, name: &str, from: &Style) {
            match name {
                $($name => {
                    let value = { let $s = from; Clone::clone(&$field) };
                    let $s = to;
                    $field = value;
                })*
                _ => {}
            }
        }
    };
}

longhands! { s, v, c;
    "display": s.display => values::display(v),
    "position": s.position => Positioning::parse(v),
    "top": s.inset[TOP] => auto_length(v, c),
    "right": s.inset[RIGHT] => auto_length(v, c),
    "bottom": s.inset[BOTTOM] => auto_length(v, c),
    "left": s.inset[LEFT] => auto_length(v, c),
    "z-index": s.z_index => unless("auto", v, |v| c.integer(v)),
    "box-sizing": s.border_box => flag(v, "content-box", "border-box"),
    "width": s.size[0] => c.size(v),
    "height": s.size[1] => c.size(v),
    "min-width": s.min_size[0] => limit("auto", v, c),
    "min-height": s.min_size[1] => limit("auto", v, c),
    "max-width": s.max_size[0] => limit("none", v, c),
    "max-height": s.max_size[1] => limit("none", v, c),
    "aspect-ratio": s.aspect_ratio => unless("auto", v, |v| c.aspect_ratio(v)),
    "margin-top": s.margin[TOP] => auto_length(v, c),
    "margin-right": s.margin[RIGHT] => auto_length(v, c),
    "margin-bottom": s.margin[BOTTOM] => auto_length(v, c),
    "margin-left": s.margin[LEFT] => auto_length(v, c),
    "padding-top": s.padding[TOP] => c.extent(v),
    "padding-right": s.padding[RIGHT] => c.extent(v),
    "padding-bottom": s.padding[BOTTOM] => c.extent(v),
    "padding-left": s.padding[LEFT] => c.extent(v),
    "overflow-x": s.overflow[0] => Overflow::parse(v),
    "overflow-y": s.overflow[1] => Overflow::parse(v),
    "visibility": s.text.hidden => choose(v, &[("visible", false), ("hidden", true), ("collapse", true)]),

    "flex-direction": s.flex_direction => choose(v, FLEX_DIRECTIONS),
    "flex-wrap": s.flex_wrap => choose(v, FLEX_WRAPS),
    "flex-grow": s.flex_grow => c.factor(v),
    "flex-shrink": s.flex_shrink => c.factor(v),
    "flex-basis": s.flex_basis => choose(v, &[("content", Size::Content)]).or_else(|| c.size(v)),
    "order": s.order => c.integer(v),
    "column-gap": s.gap[0] => gap(v, c),
    "row-gap": s.gap[1] => gap(v, c),
    "align-items": s.align_items => values::align_items(v).map(Some),
    "justify-items": s.justify_items => values::align_items(v).map(Some),
    "align-self": s.align_self => unless("auto", v, values::align_items),
    "justify-self": s.justify_self => unless("auto", v, values::align_items),
    "align-content": s.align_content => values::align_content(v).map(Some),
    "justify-content": s.justify_content => values::align_content(v).map(Some),
    "grid-template-rows": s.grid.templates[0] => c.track_list(v),
    "grid-template-columns": s.grid.templates[1] => c.track_list(v),
    "grid-template-areas": s.grid.areas => unless("none", v, grid::areas),
    "grid-auto-rows": s.grid.auto_tracks[0] => c.tracks(v),
    "grid-auto-columns": s.grid.auto_tracks[1] => c.tracks(v),
    "grid-auto-flow": s.grid.flow => grid::flow(v),
    "grid-row-start": s.grid.starts[0] => c.placement(v),
    "grid-column-start": s.grid.starts[1] => c.placement(v),
    "grid-row-end": s.grid.ends[0] => c.placement(v),
    "grid-column-end": s.grid.ends[1] => c.placement(v),

    "color": s.text.color => c.color(v),
    "font-family": s.text.font.families => text::families(v),
    "font-size": s.text.font.size => c.font_size(v),
    "font-weight": s.text.font.weight => c.font_weight(v),
    "font-style": s.text.font.italic => text::italic(v),
    "font-stretch": s.text.font.stretch => text::stretch(v),
    "font-variation-settings": s.text.font.variations => c.font_settings(v),
    "font-optical-sizing": s.text.font.fixed_optical_size => flag(v, "auto", "none"),
    "font-synthesis": s.text.font.no_synthesis => choose(v, &[("none", true)]),
    "font-kerning": s.text.features[0] => text::features(v, text::KERNING),
    "font-variant-ligatures": s.text.features[1] => text::features(v, text::LIGATURES),
    "font-variant-numeric": s.text.features[2] => text::features(v, text::NUMERIC),
    "font-feature-settings": s.text.features[3] => c.font_settings(v),
    "font-variant-caps": s.text.small_caps => flag(v, "normal", "small-caps"),
    "line-height": s.text.line_height => c.line_height(v),
    "letter-spacing": s.text.letter_spacing => c.spacing(v),
    "word-spacing": s.text.word_spacing => c.spacing(v),
    "text-indent": s.text.indent => c.length(v),
    "text-transform": s.text.case => Case::parse(v),
    "text-align": s.text.align => Align::parse(v),
    "text-align-last": s.text.align_last => unless("auto", v, Align::parse),
    "vertical-align": s.vertical_align => c.vertical_align(v),
    "direction": s.text.rtl => flag(v, "ltr", "rtl"),
    "unicode-bidi": s.bidi => Bidi::parse(v),
    "white-space-collapse": s.text.collapse => Collapse::parse(v),
    "text-wrap-mode": s.text.nowrap => flag(v, "wrap", "nowrap"),
    "text-wrap-style": s.text.wrap_style => WrapStyle::parse(v),
    "word-break": s.text.word_break => WordBreak::parse(v),
    "overflow-wrap": s.text.overflow_wrap => OverflowWrap::parse(v),
    "hyphens": s.text.no_hyphens => flag(v, "manual", "none"),
    "tab-size": s.text.tab_size => c.factor(v),
    "text-overflow": s.ellipsis => flag(v, "clip", "ellipsis"),
    "line-clamp": s.line_clamp => unless("none", v, |v| c.count(v)),
    "-webkit-line-clamp": s.webkit_line_clamp => unless("none", v, |v| c.count(v)),
    "-webkit-box-orient": s.vertical_box => flag(v, "horizontal", "vertical"),
    "-og-min-font-size": s.min_font_size => unless("none", v, |v| c.em_relative(v).filter(|size| *size >= 1.0)),
    "text-decoration-line": s.decoration.lines => text::decoration_lines(v),
    "text-decoration-style": s.decoration.style => DecorationStyle::parse(v),
    "text-decoration-color": s.decoration.color => c.live_color(v),
    "text-decoration-thickness": s.decoration.thickness => unless("auto", v, |v| c.em_relative(v)),
    "text-decoration-skip-ink": s.text.crosses_ink => flag(v, "auto", "none"),
    "text-underline-offset": s.text.underline_offset => unless("auto", v, |v| c.em_relative(v)),
    "text-underline-position": s.text.underline_under => flag(v, "auto", "under"),
    "text-shadow": s.text.shadows => c.text_shadows(v),
    "-webkit-text-fill-color": s.text.fill => c.live_color(v),
    "-webkit-text-stroke-width": s.text.stroke_width => c.line_width(v),
    "-webkit-text-stroke-color": s.text.stroke_color => c.live_color(v),
    "paint-order": s.text.stroke_first => text::stroke_first(v),
    "box-decoration-break": s.clones_decorations => flag(v, "slice", "clone"),
    "content": s.content => values::content(v, c),
    "counter-reset": s.counter_reset => values::counters(v, 0),
    "counter-increment": s.counter_increment => values::counters(v, 1),
    "list-style-type": s.text.marker => ListMarker::parse(v),
    "list-style-position": s.text.marker_inside => flag(v, "outside", "inside"),

    "background-color": s.background_color => c.color(v),
    "background-image": s.background.images => parse_list(v, |v| c.image(v)),
    "background-position-x": s.background.xs => parse_list(v, |v| position::parse_offset(v, Axis::Horizontal, &c.units)),
    "background-position-y": s.background.ys => parse_list(v, |v| position::parse_offset(v, Axis::Vertical, &c.units)),
    "background-size": s.background.sizes => parse_list(v, |v| c.tile_size(v)),
    "background-repeat": s.background.repeats => parse_list(v, background::repeat),
    "background-origin": s.background.origins => parse_list(v, box_edge),
    "background-clip": s.background.clips => parse_list(v, BoxEdge::parse),
    "background-attachment": s.background.fixed => parse_list(v, |v| choose(v, &[("scroll", false), ("local", false), ("fixed", true)])),
    "background-blend-mode": s.background.blends => parse_list(v, BlendMode::parse),
    "mask-image": s.mask.images => parse_list(v, |v| c.image(v)),
    "-webkit-mask-position-x": s.mask.xs => parse_list(v, |v| position::parse_offset(v, Axis::Horizontal, &c.units)),
    "-webkit-mask-position-y": s.mask.ys => parse_list(v, |v| position::parse_offset(v, Axis::Vertical, &c.units)),
    "mask-size": s.mask.sizes => parse_list(v, |v| c.tile_size(v)),
    "mask-repeat": s.mask.repeats => parse_list(v, background::repeat),
    "mask-origin": s.mask.origins => parse_list(v, box_edge),
    "mask-clip": s.mask.clips => parse_list(v, box_edge),
    "mask-composite": s.mask.blends => parse_list(v, BlendMode::parse_composite),
    "border-top-width": s.border[TOP].width => c.border_width(v),
    "border-right-width": s.border[RIGHT].width => c.border_width(v),
    "border-bottom-width": s.border[BOTTOM].width => c.border_width(v),
    "border-left-width": s.border[LEFT].width => c.border_width(v),
    "border-top-style": s.border[TOP].style => LineStyle::parse(v),
    "border-right-style": s.border[RIGHT].style => LineStyle::parse(v),
    "border-bottom-style": s.border[BOTTOM].style => LineStyle::parse(v),
    "border-left-style": s.border[LEFT].style => LineStyle::parse(v),
    "border-top-color": s.border[TOP].color => c.live_color(v),
    "border-right-color": s.border[RIGHT].color => c.live_color(v),
    "border-bottom-color": s.border[BOTTOM].color => c.live_color(v),
    "border-left-color": s.border[LEFT].color => c.live_color(v),
    "border-image-source": s.border_image => c.border_image(v),
    "border-image-slice": s.is_border_sliced => matches!(v, [Token::Number(1.0)]).then_some(true),
    "border-top-left-radius": s.radii[0] => c.radius(v),
    "border-top-right-radius": s.radii[1] => c.radius(v),
    "border-bottom-right-radius": s.radii[2] => c.radius(v),
    "border-bottom-left-radius": s.radii[3] => c.radius(v),
    "outline-width": s.outline.width => c.border_width(v),
    "outline-style": s.outline.style => LineStyle::parse(v),
    "outline-color": s.outline.color => c.live_color(v),
    "outline-offset": s.outline_offset => c.px(v),
    "box-shadow": s.box_shadows => c.box_shadows(v),
    "object-fit": s.object_fit => ObjectFit::parse(v),
    "object-position": s.object_position => position::parse(v, &c.units),
    "image-rendering": s.text.pixelated => flag(v, "auto", "pixelated"),

    "opacity": s.opacity => c.opacity(v),
    "transform": s.transform => c.transform(v),
    "transform-origin": s.transform_origin => position::parse(v, &c.units),
    "translate": s.translate => c.lone_step("translate", v),
    "rotate": s.rotate => c.lone_step("rotate", v),
    "scale": s.scale => c.lone_step("scale", v),
    "clip-path": s.clip_path => unless("none", v, |v| c.clip_path(v)),
    "filter": s.filters => c.filters(v),
    "backdrop-filter": s.backdrop_filters => c.filters(v),
    "mix-blend-mode": s.blend_mode => BlendMode::parse(v),
    "isolation": s.isolated => flag(v, "auto", "isolate"),
}

const FLEX_DIRECTIONS: &[(&str, FlexDirection)] = &[
    ("row", FlexDirection::Row),
    ("row-reverse", FlexDirection::RowReverse),
    ("column", FlexDirection::Column),
    ("column-reverse", FlexDirection::ColumnReverse),
];
const FLEX_WRAPS: &[(&str, FlexWrap)] = &[
    ("nowrap", FlexWrap::NoWrap),
    ("wrap", FlexWrap::Wrap),
    ("wrap-reverse", FlexWrap::WrapReverse),
];

fn auto_length(tokens: &[Token], context: &Context) -> Option<Option<Length>> {
    unless("auto", tokens, |tokens| context.length(tokens))
}

fn limit(unlimited: &str, tokens: &[Token], context: &Context) -> Option<Size> {
    choose(tokens, &[(unlimited, Size::Auto)]).or_else(|| {
        context
            .size(tokens)
            .filter(|size| !matches!(size, Size::Auto | Size::Stretch))
    })
}

fn gap(tokens: &[Token], context: &Context) -> Option<Length> {
    choose(tokens, &[("normal", Length::default())]).or_else(|| context.extent(tokens))
}

fn box_edge(tokens: &[Token]) -> Option<BoxEdge> {
    BoxEdge::parse(tokens).filter(|edge| *edge != BoxEdge::Text)
}

/// Whether a declaration changes nothing in a still picture, so that ignoring it deserves no warning.
pub fn is_inert(name: &str, value: &[Token]) -> bool {
    const ALWAYS: &[&str] = &[
        "cursor",
        "pointer-events",
        "user-select",
        "touch-action",
        "resize",
        "will-change",
        "text-rendering",
        "font-smoothing",
        "font-display",
        "text-size-adjust",
        "tap-highlight-color",
        "print-color-adjust",
        "backface-visibility",
        "caret-color",
    ];
    const PREFIXES: &[&str] = &["transition", "scroll", "overscroll", "-moz-", "-ms-", "-o-"];
    const AT_REST: &[(&str, &str)] = &[
        ("float", "none"),
        ("clear", "none"),
        ("clear", "both"),
        ("animation", "none"),
        ("writing-mode", "horizontal-tb"),
        ("mask-mode", "alpha"),
        ("line-break", "auto"),
        ("color-scheme", "light"),
    ];
    let name = name.trim_start_matches("-webkit-");
    ALWAYS.contains(&name)
        || PREFIXES.iter().any(|prefix| name.starts_with(prefix))
        || keyword(value).is_some_and(|word| AT_REST.contains(&(name, word)))
}
