//! Borders and outlines.

use super::dashes::DashStyle;
use super::{Effect, Item, Layer, Path, Place, Shape};
use crate::css::color::Rgba;
use crate::geometry::{
    Affine, BOTTOM, CORNER_SIDES, LEFT, Point, RIGHT, Rect, RoundRect, Scalar, Sides, TOP, point,
};
use crate::style::{LineStyle, Stroke, Style};

const ALL_SIDES: Sides<usize> = [TOP, RIGHT, BOTTOM, LEFT];
/// A thinner `double` border has no room for two lines and a gap, and is drawn solid.
const MIN_DOUBLE_WIDTH: f32 = 3.0;

pub fn paint_outline(style: &Style, border_box: Rect, place: &Place, out: &mut Vec<Item>) {
    if style.outline.width > 0.0 && !style.text.hidden {
        let outset = style.outline_offset.trunc() + style.outline.width;
        let outer = style.border_edge(border_box.snapped()).inset([-outset; 4]);
        paint(&outer, &[style.outline; 4], style.text.color, place, out);
    }
}

/// Paints `strokes` inwards from `outer`.
pub fn paint(
    outer: &RoundRect,
    strokes: &Sides<Stroke>,
    current_color: Rgba,
    place: &Place,
    out: &mut Vec<Item>,
) {
    let border = Border {
        outer,
        widths: strokes.map(|stroke| stroke.width),
        side_styles: ALL_SIDES.map(|side| SideStyle::of(&strokes[side], side, current_color)),
    };
    // Sides that look the same are painted together, so that no seam shows between them.
    for side in ALL_SIDES {
        if let Some(side_style) = border.side_styles[side]
            && !border.side_styles[..side].contains(&Some(side_style))
        {
            border.paint_sides(side_style, border.widths[side], place, out);
        }
    }
}

/// How one side is drawn, apart from its width.
#[derive(Clone, Copy, PartialEq)]
struct SideStyle {
    line: LineStyle,
    color: Rgba,
}

impl SideStyle {
    /// `None` for a side with no width.
    fn of(stroke: &Stroke, side: usize, current_color: Rgba) -> Option<Self> {
        let mut color = stroke.color.unwrap_or(current_color);
        let is_shaded = matches!(
            (stroke.style, side),
            (LineStyle::Inset, TOP | LEFT) | (LineStyle::Outset, BOTTOM | RIGHT)
        );
        if is_shaded {
            color = darkened(color);
        }
        let line = match stroke.style {
            LineStyle::Inset | LineStyle::Outset => LineStyle::Solid,
            style => style,
        };
        (stroke.width > 0.0).then_some(Self { line, color })
    }

    fn dash_style(self) -> Option<DashStyle> {
        match self.line {
            LineStyle::Dashed => Some(DashStyle::Dashed),
            LineStyle::Dotted => Some(DashStyle::Dotted),
            _ => None,
        }
    }
}

/// The colour of the sides of an inset or outset border that face away from the light.
fn darkened(Rgba([red, green, blue, alpha]): Rgba) -> Rgba {
    // As in Chromium, the brightest channel loses a third of the full range, and the hue stays.
    let brightest = f32::from(red.max(green).max(blue).max(1)) / 255.0;
    let darken = |channel: u8| (f32::from(channel) * (brightest - 0.33) / brightest) as u8;
    Rgba([darken(red), darken(green), darken(blue), alpha])
}

struct Border<'a> {
    outer: &'a RoundRect,
    widths: Sides<f32>,
    side_styles: Sides<Option<SideStyle>>,
}

impl Border<'_> {
    /// Paints the whole border in one style, clipped to the sides that have it. `width` is that of
    /// the first of them.
    fn paint_sides(&self, side_style: SideStyle, width: f32, place: &Place, out: &mut Vec<Item>) {
        let place = &self.clip_to_sides(side_style, place);
        let is_square = self.outer.is_square();
        if let Some(dash_style) = side_style.dash_style() {
            if is_square {
                self.paint_straight_dashes(side_style, dash_style, place, out);
            } else {
                let mut middle = Path::default();
                middle.add_box(&self.outer.inset(self.widths.map(|width| width / 2.0)));
                let dashes = dash_style.along(middle, width);
                out.extend(place.clipped(self.ring()).fill(dashes, side_style.color));
            }
        } else if side_style.line == LineStyle::Double && width >= MIN_DOUBLE_WIDTH {
            let outer_line = Shape::ring(self.outer, &self.edge_at(1.0 / 3.0));
            let inner_line = Shape::ring(&self.edge_at(2.0 / 3.0), &self.edge_at(1.0));
            out.extend(place.fill(outer_line, side_style.color));
            out.extend(place.fill(inner_line, side_style.color));
        } else if is_square && place.transform == Affine::IDENTITY {
            // Rectangles on whole pixels need no coverage mask.
            for bar in self.bars().into_iter().filter(|bar| !bar.is_empty()) {
                out.extend(place.fill(bar, side_style.color));
            }
        } else {
            out.extend(place.fill(self.ring(), side_style.color));
        }
    }

    /// With square corners, each side has a line of its own, so that each corner has a dash.
    fn paint_straight_dashes(
        &self,
        side_style: SideStyle,
        dash_style: DashStyle,
        place: &Place,
        out: &mut Vec<Item>,
    ) {
        let Rgba([red, green, blue, alpha]) = side_style.color;
        let items = self.sides_with(side_style).filter_map(|side| {
            let dashes = dash_style.along(self.middle_line(side), self.widths[side]);
            place.fill(dashes, Rgba([red, green, blue, 255]))
        });
        if side_style.color.is_opaque() {
            out.extend(items);
            return;
        }
        // The lines overlap at the corners, which must not come out darker.
        out.push(place.unclipped().layer(Layer {
            items: items.collect(),
            effects: vec![Effect::Opacity(Scalar(f32::from(alpha) / 255.0))],
            ..Layer::default()
        }));
    }

    fn sides_with(&self, side_style: SideStyle) -> impl Iterator<Item = usize> {
        ALL_SIDES
            .into_iter()
            .filter(move |&side| self.side_styles[side] == Some(side_style))
    }

    fn clip_to_sides(&self, side_style: SideStyle, place: &Place) -> Place {
        if self
            .side_styles
            .iter()
            .flatten()
            .all(|other| *other == side_style)
        {
            return place.clone();
        }
        let mut wedges = Path::default();
        for side in self.sides_with(side_style) {
            wedges.add_polygon(self.wedge(side));
        }
        place.clipped(wedges)
    }

    /// The edge that is `fraction` of the way through the border, to the nearest pixel.
    fn edge_at(&self, fraction: f32) -> RoundRect {
        self.outer
            .inset(self.widths.map(|width| (width * fraction).round()))
    }

    fn ring(&self) -> Shape {
        Shape::ring(self.outer, &self.edge_at(1.0))
    }

    /// A square border as rectangles that do not overlap.
    fn bars(&self) -> Sides<Rect> {
        let outer = self.outer.rect;
        let inner = outer.inset(self.widths);
        [
            Rect::between(outer.x, outer.y, outer.right(), inner.y),
            Rect::between(inner.right(), inner.y, outer.right(), inner.bottom()),
            Rect::between(outer.x, inner.bottom(), outer.right(), outer.bottom()),
            Rect::between(outer.x, inner.y, inner.x, inner.bottom()),
        ]
    }

    /// Along the middle of one side of a square border. It runs right or down, so that opposite
    /// sides match.
    fn middle_line(&self, side: usize) -> Path {
        let mut inset = [0.0; 4];
        inset[side] = self.widths[side] / 2.0;
        let [top_left, top_right, bottom_right, bottom_left] =
            self.outer.rect.inset(inset).corners();
        let mut line = Path::default();
        line.add_polyline(match side {
            TOP => [top_left, top_right],
            RIGHT => [top_right, bottom_right],
            BOTTOM => [bottom_left, bottom_right],
            _ => [top_left, bottom_left],
        });
        line
    }

    /// The part of the box that belongs to one side, cut along the mitres.
    fn wedge(&self, side: usize) -> [Point; 4] {
        // Sides and corners are numbered alike, each side running from its corner to the next.
        let corners = self.outer.rect.corners();
        let next = (side + 1) % 4;
        [
            corners[side],
            corners[next],
            corners[next] + self.miter(next),
            corners[side] + self.miter(side),
        ]
    }

    /// The line that divides two sides, as an offset from their outer corner.
    fn miter(&self, corner: usize) -> Point {
        let (vertical, horizontal) = CORNER_SIDES[corner];
        let across = self.widths[vertical];
        let down = self.widths[horizontal];
        // At a rounded corner it goes on past the inner corner, to the chord of the inner curve.
        let radius = self.outer.inset(self.widths).radii[corner];
        let beyond = if radius == Point::default() {
            0.0
        } else {
            1.0 / (across / radius.x + down / radius.y).max(1e-3)
        };
        let x = across * (1.0 + beyond);
        let y = down * (1.0 + beyond);
        point(
            if vertical == LEFT { x } else { -x },
            if horizontal == TOP { y } else { -y },
        )
    }
}
