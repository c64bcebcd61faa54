//! Writes an inline `<svg>` out as a document for resvg, with the page's cascade baked into it.

use std::fmt::Write;

use super::cascade::{Adjustment, Cascade};
use super::values::Context;
use super::{Style, variables};
use crate::render::css::color::Rgba;
use crate::render::css::token::{self, Css, Token, keyword};
use crate::render::dom::Node;
use crate::render::geometry::Point;

/// Whether a property is one that only SVG knows.
pub fn is_property(name: &str) -> bool {
    const PREFIXES: &[&str] = &["fill", "stroke", "stop-", "flood-", "marker"];
    const NAMES: &[&str] = &[
        "clip-rule",
        "shape-rendering",
        "text-anchor",
        "dominant-baseline",
    ];
    NAMES.contains(&name) || PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

/// Whether a property is one of SVG's that a picture inherits from the page around it.
fn is_paint(name: &str) -> bool {
    name.starts_with("fill") || name.starts_with("stroke")
}

/// General properties that resvg also understands on the elements inside a picture.
const SHARED: &[&str] = &[
    "color",
    "opacity",
    "display",
    "visibility",
    "transform",
    "transform-origin",
    "filter",
    "paint-order",
    "mix-blend-mode",
];

/// A stroke width of 1, but for tiny-skia, which would draw that as a hairline: too dark at the edge of a pattern.
const NOT_A_HAIRLINE: &str = "1.001";

fn css_color(Rgba([red, green, blue, alpha]): Rgba) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}{alpha:02x}")
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('"', "&quot;")
        .replace(|c: char| c.is_control(), " ")
}

/// An inline picture, complete but for its size, which layout decides.
pub struct InlineSvg {
    /// Everything after `<svg` and the size.
    rest: String,
}

impl InlineSvg {
    pub fn sized(&self, size: Point) -> String {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}"{}"#,
            size.x, size.y, self.rest
        )
    }

    /// The picture with `margin` around it, in which to draw what overflows.
    pub fn spilling(&self, size: Point, margin: f32) -> String {
        let (
            Point {
                x: width,
                y: height,
            },
            more,
        ) = (size, 2.0 * margin);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}"><g transform="translate({margin} {margin})"><svg width="{width}" height="{height}" overflow="visible"{}</g></svg>"#,
            width + more,
            height + more,
            self.rest
        )
    }
}

impl Cascade<'_> {
    pub fn inline_svg(&self, node: Node, style: &Style) -> InlineSvg {
        let mut rest = String::new();
        self.write_inside(node, style, true, &mut rest);
        // Gradients and symbols are often kept in a hidden picture of their own.
        let top = std::iter::successors(Some(node), |node| node.parent())
            .last()
            .unwrap_or(node);
        let own: Vec<usize> = node.descendants().map(|node| node.id).collect();
        rest += "<defs>";
        for other in top
            .descendants()
            .filter(|other| other.is_svg() && !own.contains(&other.id))
        {
            if other
                .attribute("id")
                .is_some_and(|id| rest.contains(&format!("#{id}")))
            {
                self.write_element(other, style, &mut rest);
            }
        }
        rest += "</defs></svg>";
        InlineSvg { rest }
    }

    fn write_element(&self, node: Node, parent: &Style, out: &mut String) {
        if node.name().chars().all(|c| c.is_ascii_alphabetic()) && node.name() != "style" {
            let _ = write!(out, "<{}", node.name());
            self.write_inside(
                node,
                &self.unchecked(node, parent, Adjustment::default()),
                false,
                out,
            );
            let _ = write!(out, "</{}>", node.name());
        }
    }

    /// Writes the attributes, the end of the start tag and the children.
    fn write_inside(&self, node: Node, style: &Style, is_root: bool, out: &mut String) {
        let mut css = String::new();
        self.with_context(style, |context| {
            let mut written = Vec::new();
            for (name, value) in node.attributes() {
                let replaced = matches!(name, "style" | "xmlns" | "xlink")
                    || is_root && matches!(name, "width" | "height" | "overflow");
                if replaced
                    || written.contains(&name)
                    || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
                {
                    continue;
                }
                written.push(name);
                let is_color = matches!(name, "fill" | "stroke") || name.ends_with("color");
                let tokens =
                    token::tokenize(value).filter(|tokens| is_color || variables::is_used(tokens));
                let plain = tokens.and_then(|tokens| plain_value(&tokens, style, &context));
                let value = if name == "stroke-width" && value == "1" {
                    NOT_A_HAIRLINE
                } else {
                    value
                };
                let _ = write!(
                    out,
                    r#" {name}="{}""#,
                    escape(plain.as_deref().unwrap_or(value))
                );
            }
            if is_root {
                css.extend(
                    (!written.contains(&"stroke-width"))
                        .then(|| format!("stroke-width:{NOT_A_HAIRLINE};")),
                );
                let around: Vec<Node> =
                    std::iter::successors(node.parent(), |node| node.parent()).collect();
                for matched in around
                    .iter()
                    .rev()
                    .filter(|node| node.is_element())
                    .map(|node| self.matched(*node, None))
                {
                    let inherited = matched
                        .all()
                        .filter(|it| is_paint(&it.name) && !written.contains(&&*it.name));
                    css.extend(inherited.filter_map(|it| {
                        Some(format!(
                            "{}:{};",
                            it.name,
                            plain_value(&it.value, style, &context)?
                        ))
                    }));
                }
            }
            let matched = self.matched(node, None);
            let mut sets_font = is_root;
            for (declaration, ..) in matched.declarations() {
                let name = &*declaration.name;
                sets_font |= name.starts_with("font") || name == "letter-spacing";
                if is_property(name) || !is_root && SHARED.contains(&name) {
                    let value = plain_value(&declaration.value, style, &context);
                    css.extend(value.map(|value| format!("{name}:{value};")));
                }
            }
            if sets_font {
                let (font, slant) = (
                    &style.text.font,
                    if style.text.font.italic {
                        "italic"
                    } else {
                        "normal"
                    },
                );
                let families: Vec<String> = font
                    .families
                    .iter()
                    .map(|name| format!("'{name}'"))
                    .collect();
                let values = [
                    ("font-family", families.join(",")),
                    ("font-size", format!("{}px", font.size.0)),
                    (
                        "font-weight",
                        format!("{}", (font.weight.0 / 100.0).round() * 100.0),
                    ),
                    ("font-style", slant.into()),
                    ("letter-spacing", format!("{}px", style.text.letter_spacing)),
                ];
                let inherited = values.iter().filter(|(name, _)| !written.contains(name));
                css.extend(inherited.map(|(name, value)| format!("{name}:{value};")));
            }
            if is_root && !written.contains(&"color") {
                css += &format!("color:{}", css_color(style.text.color));
            }
        });
        let _ = write!(out, r#" style="{}">"#, escape(&css));
        for child in node.children() {
            match child.text() {
                Some(text) => *out += &escape(text),
                None if child.is_svg() => self.write_element(child, style, out),
                None => {}
            }
        }
    }
}

/// A value without the variables, math and newer colours that resvg does not read.
fn plain_value(tokens: &[Token], style: &Style, context: &Context) -> Option<String> {
    let tokens = style.variables.substitute(tokens).ok()?;
    Some(
        match (
            keyword(&tokens),
            context.color(&tokens),
            context.px(&tokens),
        ) {
            (Some("currentcolor"), ..) => "currentColor".into(),
            (_, Some(color), _) => css_color(color),
            (.., Some(px)) => px.to_string(),
            // SVG's own transform syntax has no units, and some capitals.
            _ => Css(&tokens)
                .to_string()
                .replace("deg", "")
                .replace("px", "")
                .replace("skewx", "skewX")
                .replace("skewy", "skewY"),
        },
    )
}
