//! Text with its shadows and strokes; emoji; list bullets.

use super::text_decoration::DecoratedText;
use super::{GlyphRun, Item, Path, Pattern, Picture, Place, PlacedGlyph, Shape};
use crate::css::color::Rgba;
use crate::font::Font;
use crate::geometry::{Affine, Point, Rect, RoundRect, Scalar};
use crate::layout::inline::{Paragraph, Part, Piece};
use crate::layout::{BoxId, Tree};
use crate::style::{InheritedStyle, ListMarker};

/// A paragraph, and where its box is.
#[derive(Clone, Copy)]
pub struct PlacedParagraph<'a> {
    pub paragraph: &'a Paragraph,
    /// What its pieces' coordinates are relative to.
    pub origin: Point,
}

/// One thing that a run of text draws, and that casts a shadow: its glyphs, or a decoration.
pub struct Mark {
    pub shape: Shape,
    pub color: Rgba,
    pub clip: Option<Path>,
}

impl Mark {
    fn clip(&self, place: &Place) -> Place {
        match &self.clip {
            Some(clip) => place.clipped(clip.clone()),
            None => place.clone(),
        }
    }
}

/// The shapes of all the text in the box `id`, for `background-clip: text`.
pub fn mask(tree: &Tree, id: BoxId, place: &Place) -> Vec<Item> {
    let mut items = Vec::new();
    for layout_box in tree.descendants(id) {
        if let Some(paragraph) = layout_box.paragraph() {
            let origin = layout_box.rect.origin();
            let text = PlacedParagraph { paragraph, origin };
            items.extend(text.mask(&paragraph.lines.pieces, place));
        }
    }
    items
}

impl PlacedParagraph<'_> {
    /// Paints a piece that is not a box.
    pub fn paint(self, piece: &Piece, place: &Place, out: &mut Vec<Item>) {
        let style = &self.paragraph.spans[piece.span].style.text;
        if style.hidden {
            return;
        }
        match &piece.part {
            Part::Text { .. } => paint_marks(self.marks(piece), style, place, out),
            Part::Emoji(image, rect) => {
                let rect = rect.moved(self.origin).snapped();
                let pattern = Pattern::single(Picture::smooth(image.clone()), rect);
                out.push(place.pattern(rect, pattern));
            }
            Part::Bullet(rect) => {
                let shape = bullet(style, rect.moved(self.origin).snapped());
                out.extend(place.fill(shape, style.color));
            }
            Part::Fragment { .. } | Part::Box(_) => {}
        }
    }

    /// The shapes of the text among `pieces`, opaque whatever its colour.
    pub fn mask<'p>(self, pieces: impl IntoIterator<Item = &'p Piece>, place: &Place) -> Vec<Item> {
        let marks = pieces.into_iter().flat_map(|piece| self.marks(piece));
        marks
            .filter_map(|mark| mark.clip(place).fill(mark.shape, Rgba::BLACK))
            .collect()
    }

    /// From the bottom up: underlines and overlines, the glyphs, and then lines through them.
    fn marks(self, piece: &Piece) -> Vec<Mark> {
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
        let span = &self.paragraph.spans[piece.span];
        let style = &span.style.text;
        let glyphs: Vec<PlacedGlyph> = glyphs
            .iter()
            .map(|glyph| PlacedGlyph {
                id: glyph.id,
                at: glyph.at + self.origin,
            })
            .collect();
        let text = DecoratedText {
            style,
            span_font: &span.font,
            glyph_font: font,
            glyphs: &glyphs,
            start: *start + self.origin,
            width: *width,
            underline_drop: *underline_drop,
        };
        let mut marks = text.lines_behind();
        let lines_through = text.lines_through();
        add_glyphs(&mut marks, glyphs, font, style);
        marks.extend(lines_through);
        marks
    }
}

/// Adds the glyphs' fill and any stroke, as `paint-order` orders them.
fn add_glyphs(
    marks: &mut Vec<Mark>,
    glyphs: Vec<PlacedGlyph>,
    font: &Font,
    style: &InheritedStyle,
) {
    let mark = |glyphs, stroke_width, color: Option<Rgba>| Mark {
        shape: Shape::Glyphs(GlyphRun {
            instance: font.instance.clone(),
            size: Scalar(font.size),
            glyphs,
            stroke: Scalar(stroke_width),
        }),
        color: color.unwrap_or(style.color),
        clip: None,
    };
    if style.stroke_width > 0.0 {
        let stroke = mark(glyphs.clone(), style.stroke_width, style.stroke_color);
        let fill = mark(glyphs, 0.0, style.fill);
        if style.stroke_first {
            marks.extend([stroke, fill]);
        } else {
            marks.extend([fill, stroke]);
        }
    } else {
        marks.push(mark(glyphs, 0.0, style.fill));
    }
}

fn paint_marks(marks: Vec<Mark>, style: &InheritedStyle, place: &Place, out: &mut Vec<Item>) {
    // The first shadow in the list is on top.
    for shadow in style.shadows.iter().rev() {
        let offset = Affine::translate(shadow.offset.x, shadow.offset.y);
        let moved = Place {
            transform: place.transform.after(offset),
            clip: place.clip.clone(),
        };
        let color = shadow.color.unwrap_or(style.color);
        for mark in &marks {
            let shape = mark.shape.clone();
            out.extend(mark.clip(&moved).shadow(shape, color, shadow.blur));
        }
    }
    for mark in marks {
        out.extend(mark.clip(place).fill(mark.shape, mark.color));
    }
}

fn bullet(style: &InheritedStyle, rect: Rect) -> Shape {
    let disc = RoundRect::new(rect, [rect.size(); 4]);
    match style.marker {
        ListMarker::Square => rect.into(),
        ListMarker::Circle => Shape::ring(&disc.inset([-0.5; 4]), &disc.inset([0.5; 4])),
        _ => disc.into(),
    }
}
