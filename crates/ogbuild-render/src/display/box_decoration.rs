//! What is painted behind a box's content: its shadows, its background and its border.

use super::background::TextMask;
use super::{Item, Pattern, Picture, Place, Ramp, Shape, border};
use crate::geometry::{Rect, RoundRect, Sides};
use crate::image::Images;
use crate::style::{BoxEdge, ImageValue, Shadow, Style};

/// A box, or the unbroken box of a span, with what decides its edges.
#[derive(Clone, Copy)]
pub struct StyledBox<'a> {
    pub style: &'a Style,
    /// The border box.
    pub rect: Rect,
    pub padding: Sides<f32>,
}

impl StyledBox<'_> {
    /// One of its edges, snapped to pixels.
    pub fn edge(&self, edge: BoxEdge) -> RoundRect {
        let outer = self.style.border_edge(self.rect.snapped());
        let inner = match edge {
            BoxEdge::Border | BoxEdge::Text => return outer,
            BoxEdge::Padding => outer.inset(self.style.border_widths()),
            BoxEdge::Content => outer.inset(self.style.border_widths()).inset(self.padding),
        };
        RoundRect {
            rect: inner.rect.snapped(),
            ..inner
        }
    }
}

/// Where a box's background is painted.
pub enum Background<'a> {
    Own(TextMask<'a>),
    /// The root's or the body's background is painted over the whole card instead.
    OnCanvas,
}

/// Makes the items that decorate one box.
pub struct Decorator<'a> {
    pub images: &'a Images<'a>,
    pub card: Rect,
    pub target: StyledBox<'a>,
    pub place: &'a Place,
}

impl Decorator<'_> {
    /// Everything behind the box's content, from the bottom up.
    pub fn paint(&self, background: Background, out: &mut Vec<Item>) {
        let style = self.target.style;
        if style.text.hidden {
            return;
        }
        // The first shadow in the list is on top.
        let shadows = style.box_shadows.iter().rev();
        for shadow in shadows.clone().filter(|shadow| !shadow.inset) {
            out.extend(self.outer_shadow(shadow));
        }
        if style.has_background()
            && let Background::Own(text_mask) = background
        {
            out.extend(self.background(text_mask));
        }
        for shadow in shadows.filter(|shadow| shadow.inset) {
            out.extend(self.inset_shadow(shadow));
        }
        self.paint_border(out);
    }

    fn paint_border(&self, out: &mut Vec<Item>) {
        let style = self.target.style;
        let outer = self.target.edge(BoxEdge::Border);
        let Some(ImageValue::Gradient(gradient)) = &style.border_image else {
            border::paint(&outer, &style.border, style.text.color, self.place, out);
            return;
        };
        // `border-radius` does not apply to a border image.
        let square = RoundRect::from(outer.rect);
        let ring = Shape::ring(&square, &square.inset(style.border_widths()));
        let picture = Picture::Gradient(Ramp::new(gradient, outer.rect.size()));
        let pattern = Pattern::single(picture, outer.rect);
        out.push(self.place.pattern(ring, pattern));
    }

    /// It is clipped to outside the box, so it does not show through a translucent background.
    fn outer_shadow(&self, shadow: &Shadow) -> Option<Item> {
        let edge = self.target.edge(BoxEdge::Border);
        let cast = moved_and_inset(&edge, shadow, -shadow.spread);
        let outside = Shape::ring(&surroundings(&edge, &cast, shadow), &edge);
        let color = shadow.color.unwrap_or(self.target.style.text.color);
        self.place.clipped(outside).shadow(cast, color, shadow.blur)
    }

    /// It is the shadow of everything around the box, seen through the box.
    fn inset_shadow(&self, shadow: &Shadow) -> Option<Item> {
        let edge = self.target.edge(BoxEdge::Padding);
        let hole = moved_and_inset(&edge, shadow, shadow.spread);
        let cast = Shape::ring(&surroundings(&edge, &hole, shadow), &hole);
        let color = shadow.color.unwrap_or(self.target.style.text.color);
        self.place.clipped(edge).shadow(cast, color, shadow.blur)
    }
}

fn moved_and_inset(edge: &RoundRect, shadow: &Shadow, inset: f32) -> RoundRect {
    let mut moved = edge.inset([inset; 4]);
    moved.rect = moved.rect.moved(shadow.offset);
    moved
}

/// A rectangle around a box and its shadow's edge, beyond the reach of the shadow's blur.
fn surroundings(edge: &RoundRect, shadow_edge: &RoundRect, shadow: &Shadow) -> RoundRect {
    // That is three standard deviations, and a little for rounding.
    let margin = 1.5 * shadow.blur + 2.0;
    let corners = [edge.rect, shadow_edge.rect].map(Rect::corners);
    Rect::around(corners.into_iter().flatten())
        .grown(margin)
        .into()
}
