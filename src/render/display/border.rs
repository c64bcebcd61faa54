//! Borders and outlines. Dashes and dots are spaced as Chromium spaces them.

use super::{Effect, Item, Layer, Path, Place, Shape};
use crate::render::css::color::Rgba;
use crate::render::geometry::{
    BOTTOM, LEFT, Point, RIGHT, Rect, RoundRect, Scalar, Sides, TOP, point,
};
use crate::render::style::{LineStyle, Stroke, Style};

/// A longer dashed line is drawn solid.
const MOST_DASHES: f32 = 20_000.0;

pub fn outline(style: &Style, rect: Rect, place: &Place, out: &mut Vec<Item>) {
    if style.outline.width > 0.0 && !style.text.hidden {
        let outer = style
            .rounded(rect.snapped())
            .inset([-style.outline_offset.trunc() - style.outline.width; 4]);
        paint(&outer, &[style.outline; 4], style.text.color, place, out);
    }
}

pub fn paint(
    outer: &RoundRect,
    strokes: &Sides<Stroke>,
    current: Rgba,
    place: &Place,
    out: &mut Vec<Item>,
) {
    let widths = strokes.map(|stroke| stroke.width);
    // Sides that look the same are painted together, so that no seam shows between them.
    let look = |side: usize| {
        let color = strokes[side].color.unwrap_or(current);
        (widths[side] > 0.0).then(|| match (strokes[side].style, side) {
            (LineStyle::Inset, TOP | LEFT) | (LineStyle::Outset, BOTTOM | RIGHT) => {
                (LineStyle::Solid, shaded(color))
            }
            (LineStyle::Inset | LineStyle::Outset, _) => (LineStyle::Solid, color),
            (style, _) => (style, color),
        })
    };
    for first in (0..4).filter(|&side| (0..side).all(|earlier| look(earlier) != look(side))) {
        let Some((style, color)) = look(first) else {
            continue;
        };
        let sides = || (0..4).filter(|&side| look(side) == look(first));
        let is_alone = (0..4).all(|side| look(side).is_none() || look(side) == look(first));
        let mut wedges = Path::default();
        sides().for_each(|side| wedges.add_polygon(wedge(outer, widths, side)));
        let place = &if is_alone {
            place.clone()
        } else {
            place.clipped(wedges)
        };
        let at = |part: f32| outer.inset(widths.map(|width| (width * part).round()));
        match style {
            LineStyle::Double if widths[first] >= 3.0 => {
                out.extend(place.fill(Shape::ring(outer, &at(1.0 / 3.0)), color));
                out.extend(place.fill(Shape::ring(&at(2.0 / 3.0), &at(1.0)), color));
            }
            LineStyle::Dashed | LineStyle::Dotted if outer.is_square() => {
                // The sides overlap at the corners, which must not come out darker.
                let (Rgba([red, green, blue, alpha]), mut items) = (color, Vec::new());
                for side in sides() {
                    let mut middle = [0.0; 4];
                    middle[side] = widths[side] / 2.0;
                    // Every side runs right or down.
                    let (corners, ends) = (
                        outer.rect.inset(middle).corners(),
                        [[0, 1], [1, 2], [3, 2], [0, 3]][side],
                    );
                    let mut line = Path::default();
                    line.add_line(ends.map(|corner| corners[corner]));
                    items.extend(place.fill(
                        broken_line(line, widths[side], style == LineStyle::Dotted),
                        Rgba([red, green, blue, 255]),
                    ));
                }
                let effects = vec![Effect::Opacity(Scalar(f32::from(alpha) / 255.0))];
                out.extend(if alpha == 255 {
                    items
                } else {
                    vec![place.unclipped().layer(Layer {
                        items,
                        effects,
                        ..Layer::default()
                    })]
                });
            }
            LineStyle::Dashed | LineStyle::Dotted => {
                let mut line = Path::default();
                line.add_box(&outer.inset(widths.map(|width| width / 2.0)));
                let shape = broken_line(line, widths[first], style == LineStyle::Dotted);
                out.extend(
                    place
                        .clipped(Shape::ring(outer, &at(1.0)))
                        .fill(shape, color),
                );
            }
            // Plain rectangles need no coverage mask.
            _ if outer.is_square()
                && place.transform.0[..4] == [1.0, 0.0, 0.0, 1.0]
                && place.transform.0[4..] == [0.0; 2] =>
            {
                let (outer, inner) = (outer.rect, outer.rect.inset(widths));
                let bars = [
                    Rect::between(outer.x, outer.y, outer.right(), inner.y),
                    Rect::between(inner.right(), inner.y, outer.right(), inner.bottom()),
                    Rect::between(outer.x, inner.bottom(), outer.right(), outer.bottom()),
                    Rect::between(outer.x, inner.y, inner.x, inner.bottom()),
                ];
                out.extend(
                    bars.into_iter()
                        .filter(|bar| !bar.is_empty())
                        .filter_map(|bar| place.fill(bar, color)),
                );
            }
            _ => out.extend(place.fill(Shape::ring(outer, &at(1.0)), color)),
        }
    }
}

/// The part of the box that belongs to one side: cut along the mitres, and deep enough to hold the curves.
fn wedge(outer: &RoundRect, widths: Sides<f32>, side: usize) -> [Point; 4] {
    let (corners, inner) = (outer.rect.corners(), outer.inset(widths));
    let inside = |corner: usize| {
        let (x, y) = [(LEFT, TOP), (RIGHT, TOP), (RIGHT, BOTTOM), (LEFT, BOTTOM)][corner];
        let radius = inner.radii[corner];
        let beyond = if radius == Point::default() {
            0.0
        } else {
            1.0 / (widths[x] / radius.x + widths[y] / radius.y).max(1e-3)
        };
        let step = |side: usize| {
            widths[side]
                * (1.0 + beyond)
                * if matches!(side, LEFT | TOP) {
                    1.0
                } else {
                    -1.0
                }
        };
        corners[corner] + point(step(x), step(y))
    };
    let next = (side + 1) % 4;
    [corners[side], corners[next], inside(next), inside(side)]
}

/// Dashes or dots along `line`, with the gaps stretched so that it ends on a whole one.
pub fn broken_line(line: Path, width: f32, dotted: bool) -> Shape {
    let is_closed = line.0.last() == Some(&zeno::Command::Close);
    let corners = line.flattened().concat();
    let stretches = || {
        corners.windows(2).map(|ends| {
            (
                ends[0],
                ends[1],
                (ends[1].x - ends[0].x).hypot(ends[1].y - ends[0].y),
            )
        })
    };
    let length = stretches().map(|(.., length)| length).sum::<f32>().floor();
    let (dash, wanted) = match (dotted, width >= 3.0) {
        (true, _) => (width, width),
        (false, true) => (2.0 * width, width),
        (false, false) => (3.0 * width, 2.0 * width),
    };
    if length <= 2.0 * dash || length > MOST_DASHES * dash {
        return Shape::Stroke {
            path: line,
            width: Scalar(width),
            dashes: None,
        };
    }
    let missing_gap = f32::from(!is_closed);
    let fewest = ((length + wanted * missing_gap) / (dash + wanted)).floor();
    let [wide, narrow] =
        [fewest, fewest + 1.0].map(|count| (length - count * dash) / (count - missing_gap));
    let gap = if narrow <= 0.0 || (wide - wanted).abs() < (narrow - wanted).abs() {
        wide
    } else {
        narrow
    };
    if !dotted || width <= 3.0 {
        let gap = if dotted { wanted } else { gap };
        let mut path = Path::default();
        path.add_line(corners);
        return Shape::Stroke {
            path,
            width: Scalar(width),
            dashes: Some([Scalar(dash), Scalar(gap)]),
        };
    }
    let (mut dots, mut next) = (Path::default(), missing_gap * width / 2.0);
    let mut left = ((length + gap * missing_gap) / (dash + gap)).round() as usize;
    for (from, to, length) in stretches().filter(|(.., length)| *length > 0.0) {
        while next <= length && left > 0 {
            let center = from
                + point(
                    (to.x - from.x) * next / length,
                    (to.y - from.y) * next / length,
                );
            dots.add_ellipse(center, point(width / 2.0, width / 2.0));
            (next, left) = (next + dash + gap, left - 1);
        }
        next -= length;
    }
    dots.into()
}

/// The colour of the sides of an inset or outset border that face away from the light.
fn shaded(Rgba([red, green, blue, alpha]): Rgba) -> Rgba {
    let brightest = f32::from(red.max(green).max(blue).max(1)) / 255.0;
    let [red, green, blue] = [red, green, blue]
        .map(|channel| (f32::from(channel) * (brightest - 0.33) / brightest) as u8);
    Rgba([red, green, blue, alpha])
}
