//! Text with its shadows, strokes and decorations; emoji; list bullets.

use super::{GlyphRun, Item, Paint, Path, Pattern, Picture, Place, PlacedGlyph, Shape, border};
use crate::render::css::color::Rgba;
use crate::render::font::Font;
use crate::render::geometry::{Affine, Point, Rect, RoundRect, Scalar, point};
use crate::render::layout::inline::{Paragraph, Part, Piece};
use crate::render::layout::{Content, Tree};
use crate::render::style::{Decoration, DecorationStyle, ListMarker, Text};

pub fn paint(
    paragraph: &Paragraph,
    piece: &Piece,
    origin: Point,
    place: &Place,
    out: &mut Vec<Item>,
) {
    let style = &paragraph.spans[piece.span].style.text;
    match &piece.part {
        _ if style.hidden => {}
        Part::Text { .. } => {
            let marks = marks(paragraph, piece, origin);
            for shadow in style.shadows.iter().rev() {
                let transform = place
                    .transform
                    .after(Affine::translate(shadow.offset.x, shadow.offset.y));
                for mark in &marks {
                    let place = mark.place(&Place {
                        transform,
                        ..place.clone()
                    });
                    out.extend(place.blurred(
                        mark.shape.clone(),
                        shadow.color.unwrap_or(style.color),
                        shadow.blur / 2.0,
                    ));
                }
            }
            out.extend(
                marks
                    .into_iter()
                    .filter_map(|mark| mark.place(place).fill(mark.shape, mark.color)),
            );
        }
        Part::Emoji(image, rect) => {
            let (picture, tile) = (
                Picture::Image {
                    image: image.clone(),
                    pixelated: false,
                },
                rect.moved(origin).snapped(),
            );
            out.push(place.paint(
                tile,
                Paint::Pattern(Pattern {
                    picture,
                    tile,
                    period: Point::default(),
                }),
            ));
        }
        Part::Bullet(rect) => {
            let rect = rect.moved(origin).snapped();
            let disc = RoundRect::new(rect, [point(rect.width, rect.height); 4]);
            let shape = match style.marker {
                ListMarker::Square => rect.into(),
                ListMarker::Circle => Shape::ring(&disc.inset([-0.5; 4]), &disc.inset([0.5; 4])),
                _ => disc.into(),
            };
            out.extend(place.fill(shape, style.color));
        }
        Part::Box { .. } | Part::Frame(_) => {}
    }
}

/// The shapes of all the text in a box.
pub fn mask(tree: &Tree, id: usize, place: &Place) -> Vec<Item> {
    let mut items = Vec::new();
    for frame in tree.descendants(id) {
        if let Content::Text(paragraph) = &frame.content {
            items.extend(
                paragraph
                    .lines
                    .pieces
                    .iter()
                    .flat_map(|piece| silhouette(paragraph, piece, frame.rect.origin(), place)),
            );
        }
    }
    items
}

pub fn silhouette(paragraph: &Paragraph, piece: &Piece, origin: Point, place: &Place) -> Vec<Item> {
    marks(paragraph, piece, origin)
        .into_iter()
        .filter_map(|mark| mark.place(place).fill(mark.shape, Rgba::BLACK))
        .collect()
}

/// One thing that a run of text draws.
struct Mark {
    shape: Shape,
    color: Rgba,
    clip: Option<Path>,
}

impl Mark {
    fn place(&self, place: &Place) -> Place {
        self.clip
            .clone()
            .map_or_else(|| place.clone(), |clip| place.clipped(clip))
    }
}

/// From the bottom up: lines under and over, the glyphs, then the line through.
fn marks(paragraph: &Paragraph, piece: &Piece, origin: Point) -> Vec<Mark> {
    let Part::Text {
        font,
        glyphs,
        start,
        underline_drop,
        width,
    } = &piece.part
    else {
        return Vec::new();
    };
    let span = &paragraph.spans[piece.span];
    let (style, metrics) = (&span.style.text, span.font.metrics);
    let glyphs: Vec<PlacedGlyph> = glyphs
        .iter()
        .map(|glyph| PlacedGlyph {
            at: glyph.at + origin,
            ..*glyph
        })
        .collect();
    let start = *start + origin;
    let (mut marks, mut over) = (Vec::new(), Vec::new());
    for decoration in &style.decorations {
        let thickness = decoration.thickness.unwrap_or(1.0).max(1.0);
        let at = |y: f32| {
            Rect::new(
                start.x,
                (start.y + y + 0.5).floor(),
                *width,
                thickness.floor(),
            )
        };
        let gap = style
            .underline_offset
            .map_or((thickness / 2.0).ceil(), f32::round);
        let under = if style.underline_under {
            metrics.descent + style.underline_offset.unwrap_or(0.0)
        } else {
            gap
        };
        for (wanted, rect, way) in [
            (decoration.lines.under, at(under + underline_drop), 1.0),
            (
                decoration.lines.over,
                at(-metrics.ascent - thickness.floor()),
                -1.0,
            ),
        ] {
            let ink = if wanted && !style.crosses_ink {
                ink_crossing(font, &glyphs, rect)
            } else {
                Vec::new()
            };
            marks.extend(wanted.then(|| line(decoration, style, rect, way, &ink)));
        }
        over.extend(decoration.lines.through.then(|| {
            line(
                decoration,
                style,
                at(-metrics.ascent / 3.0 - thickness / 2.0),
                1.0,
                &[],
            )
        }));
    }
    let run = |glyphs, stroke: f32, color: Option<Rgba>| {
        let run = GlyphRun {
            instance: font.instance.clone(),
            size: Scalar(font.size),
            glyphs,
            stroke: Scalar(stroke),
        };
        Mark {
            shape: Shape::Glyphs(run),
            color: color.unwrap_or(style.color),
            clip: None,
        }
    };
    let stroke = (style.stroke_width > 0.0)
        .then(|| run(glyphs.clone(), style.stroke_width, style.stroke_color));
    let mut layers = [Some(run(glyphs, 0.0, style.fill)), stroke];
    if style.stroke_first {
        layers.reverse();
    }
    marks.extend(layers.into_iter().flatten().chain(over));
    marks
}

/// A decoration along `rect`, with gaps around `ink`. `way` is the direction away from the text.
fn line(decoration: &Decoration, style: &Text, rect: Rect, way: f32, ink: &[[f32; 2]]) -> Mark {
    let (thickness, middle) = (rect.height, rect.y + rect.height / 2.0);
    let mut path = Path::default();
    let shape = match decoration.style {
        DecorationStyle::Solid => rect.into(),
        DecorationStyle::Double => {
            [0.0, way * (thickness + 1.0)]
                .into_iter()
                .for_each(|by| path.add_polygon(rect.moved(point(0.0, by)).corners()));
            path.into()
        }
        DecorationStyle::Dotted | DecorationStyle::Dashed => {
            path.add_line([point(rect.x, middle), point(rect.right(), middle)]);
            border::broken_line(path, thickness, decoration.style == DecorationStyle::Dotted)
        }
        DecorationStyle::Wavy => {
            let (wavelength, swing) = (
                2.0 * (2.0 * thickness + 0.5).round() + 1.0,
                0.29 * (3.0 * thickness + 1.0),
            );
            let y = |x: f32| {
                middle
                    + way * (thickness + 1.0)
                    + swing * (x / wavelength * std::f32::consts::TAU).sin()
            };
            path.add_line(
                (0..=rect.width.min(10_000.0) as u32)
                    .map(|x| point(rect.x + x as f32, y(x as f32))),
            );
            Shape::Stroke {
                path,
                width: Scalar(thickness),
                dashes: None,
            }
        }
    };
    let clip = (!ink.is_empty()).then(|| {
        let (margin, mut from, mut clear) = (thickness.min(13.0), rect.x, Path::default());
        for [left, right] in ink.iter().copied().chain([[rect.right() + margin; 2]]) {
            clear.add_box(
                &Rect::between(
                    from,
                    rect.y - 5.0 * thickness,
                    left - margin,
                    rect.y + 5.0 * thickness,
                )
                .snapped()
                .into(),
            );
            from = from.max(right + margin);
        }
        clear
    });
    Mark {
        shape,
        color: decoration.color.unwrap_or(style.color),
        clip,
    }
}

/// From left to right, the stretches where glyphs cross `band`.
fn ink_crossing(font: &Font, glyphs: &[PlacedGlyph], band: Rect) -> Vec<[f32; 2]> {
    let (top, bottom) = (band.y + 0.5, band.bottom() - 0.5);
    let crossing = |glyph: &PlacedGlyph| {
        let mut xs = Vec::new();
        for ends in Path(font.instance.outline(glyph.id, font.size))
            .flattened()
            .iter()
            .flat_map(|part| part.windows(2))
        {
            let (from, to) = (ends[0] + glyph.at, ends[1] + glyph.at);
            xs.extend((top..=bottom).contains(&to.y).then_some(to.x));
            let crossed = [top, bottom]
                .into_iter()
                .filter(|y| (from.y < *y) != (to.y < *y));
            xs.extend(crossed.map(|y| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y)));
        }
        Some([
            xs.iter().copied().reduce(f32::min)?,
            xs.iter().copied().reduce(f32::max)?,
        ])
    };
    let mut all: Vec<[f32; 2]> = glyphs.iter().filter_map(crossing).collect();
    all.sort_by(|a, b| a[0].total_cmp(&b[0]));
    all
}
