//! Walks the boxes in painting order (CSS 2.1, appendix E), applying transforms, clips and effects.

use std::sync::Arc;

use super::background::Backgrounds;
use super::{
    Clip, Effect, Item, Layer, Paint, Pattern, Picture, Place, Shape, border, clip_path, text,
};
use crate::render::css::color::Rgba;
use crate::render::geometry::{Affine, Point, Rect, RoundRect, Scalar, Sides, point};
use crate::render::image::{Image, ImageError, Images};
use crate::render::layout::inline::{Paragraph, Part, Piece};
use crate::render::layout::{Content, Frame, Tree};
use crate::render::notice::{Notice, Subject};
use crate::render::style::{BlendMode, Filter, ObjectFit, Overflow, Positioning, Step, Style};

pub fn build(tree: &Tree, images: &Images, scale: f32) -> Vec<Item> {
    let place = Place {
        transform: Affine::scale(scale, scale),
        clip: None,
    };
    let (card, walker) = (
        &tree.boxes[tree.root],
        Walker {
            tree,
            images,
            card: tree.boxes[tree.root].rect,
        },
    );
    let mut items = Vec::from_iter(place.fill(card.rect, Rgba::WHITE));
    if let (Some(canvas), Some(&html)) = (tree.canvas, card.children.first()) {
        let html = &tree.boxes[html];
        let backgrounds = Backgrounds {
            images,
            card: card.rect,
            style: &tree.boxes[canvas].style,
            rect: html.rect,
            padding: html.padding,
            place: &place,
        };
        items.extend(backgrounds.canvas());
    }
    let (mut flow, mut stack) = (Flow::default(), Stack::new());
    walker.frame(
        tree.root,
        &Space {
            place,
            absolute_clip: None,
            fixed_clip: None,
        },
        &mut flow,
        &mut stack,
    );
    items.extend(flow.flatten(0, stack));
    items
}

/// Where boxes are painted. Positioned ones escape the clips between them and their containing block.
#[derive(Clone)]
struct Space {
    place: Place,
    absolute_clip: Option<Arc<Clip>>,
    fixed_clip: Option<Arc<Clip>>,
}

/// What is not positioned, by painting phase.
#[derive(Default)]
struct Flow {
    backgrounds: Vec<Item>,
    content: Vec<Item>,
    outlines: Vec<Item>,
}

/// What is positioned, with its `z-index`, in document order.
type Stack = Vec<(i32, Vec<Item>)>;

impl Flow {
    /// The first `own` backgrounds are those of the box that the others are inside.
    fn flatten(mut self, own: usize, mut stack: Stack) -> Vec<Item> {
        stack.sort_by_key(|(z, _)| *z);
        let below = stack
            .drain(..stack.partition_point(|(z, _)| *z < 0))
            .flat_map(|(_, items)| items);
        self.backgrounds.splice(own..own, below);
        self.backgrounds
            .extend(self.content.into_iter().chain(self.outlines));
        self.backgrounds
            .extend(stack.into_iter().flat_map(|(_, items)| items));
        self.backgrounds
    }
}

/// A box or a span, as far as stacking cares.
struct Group<'a> {
    style: &'a Style,
    rect: Rect,
    padding: Sides<f32>,
    is_atomic: bool,
    /// Transforms do not apply to spans.
    is_span: bool,
}

impl Group<'_> {
    fn has_effects(&self) -> bool {
        let style = self.style;
        style.opacity < 1.0
            || !style.filters.is_empty()
            || style.mask.has_image()
            || style.blend_mode != BlendMode::Normal
    }

    fn z_index(&self) -> Option<i32> {
        self.style
            .z_index
            .filter(|_| self.is_atomic || self.style.position != Positioning::Static)
    }

    fn is_stacking_context(&self) -> bool {
        let style = self.style;
        self.has_effects()
            || self.z_index().is_some()
            || style.isolated
            || style.clip_path.is_some()
            || !style.backdrop_filters.is_empty()
            || style.steps().next().is_some()
            || matches!(style.position, Positioning::Fixed | Positioning::Sticky)
    }

    fn is_lifted(&self) -> bool {
        self.style.position != Positioning::Static || self.is_stacking_context()
    }

    fn transform(&self) -> Affine {
        if self.is_span || self.style.steps().next().is_none() {
            return Affine::IDENTITY;
        }
        let origin = self.style.transform_origin.within(self.rect);
        let matrix = |step: &Step| match step {
            Step::Translate(by) => {
                Affine::translate(by.0.of(self.rect.width), by.1.of(self.rect.height))
            }
            Step::Matrix(matrix) => *matrix,
        };
        let moved = self
            .style
            .steps()
            .map(matrix)
            .fold(Affine::translate(origin.x, origin.y), Affine::after);
        moved.after(Affine::translate(-origin.x, -origin.y))
    }
}

struct Walker<'a> {
    tree: &'a Tree,
    images: &'a Images<'a>,
    card: Rect,
}

impl Walker<'_> {
    /// Puts what `paint` makes where it belongs in the order. `paint` says how many backgrounds are the group's own.
    fn group(
        &self,
        group: &Group,
        outer: &Space,
        flow: &mut Flow,
        stack: &mut Stack,
        paint: &dyn Fn(&Space, &mut Flow, &mut Stack) -> usize,
    ) {
        let mut space = outer.clone();
        match group.style.position {
            Positioning::Absolute if !group.is_span => {
                space.place.clip = outer.absolute_clip.clone()
            }
            Positioning::Fixed if !group.is_span => space.place.clip = outer.fixed_clip.clone(),
            _ => {}
        }
        let mut own = Flow::default();
        if group.is_stacking_context() {
            stack.push((
                group.z_index().unwrap_or(0),
                self.stacking_context(group, space, paint),
            ));
        } else if group.is_lifted() {
            // Its positioned descendants come after it, in the same stack.
            let slot = stack.len();
            stack.push((0, Vec::new()));
            paint(&space, &mut own, stack);
            stack[slot].1 = own.flatten(0, Stack::new());
        } else if group.is_atomic {
            paint(&space, &mut own, stack);
            flow.content.extend(own.flatten(0, Stack::new()));
        } else {
            paint(&space, flow, stack);
        }
    }

    fn stacking_context(
        &self,
        group: &Group,
        mut space: Space,
        paint: &dyn Fn(&Space, &mut Flow, &mut Stack) -> usize,
    ) -> Vec<Item> {
        let Group {
            style,
            rect,
            padding,
            ..
        } = *group;
        space.place.transform = space.place.transform.after(group.transform());
        if !space.place.transform.0[..4]
            .iter()
            .all(|factor| factor.abs() <= MOST_STRETCH)
        {
            return Vec::new();
        }
        if let Some(clip) = &style.clip_path {
            space.place = space
                .place
                .clipped(clip_path::shape(clip, style, rect, padding));
            (space.absolute_clip, space.fixed_clip) =
                (space.place.clip.clone(), space.place.clip.clone());
        }
        // A filter spreads its input, so clipping has to come after it.
        let outer = if style.filters.is_empty() {
            space.place.unclipped()
        } else {
            space.place.clone()
        };
        let border_box = space.place.clipped(style.rounded(rect.snapped()));
        if !style.filters.is_empty() {
            space = Space {
                place: space.place.unclipped(),
                absolute_clip: None,
                fixed_clip: None,
            };
        }
        let (mut flow, mut stack) = (Flow::default(), Stack::new());
        let own = paint(&space, &mut flow, &mut stack);
        let mut items = flow.flatten(own, stack);

        let place = &space.place.unclipped();
        let mask = style.mask.has_image().then(|| {
            Backgrounds {
                images: self.images,
                card: self.card,
                style,
                rect,
                padding,
                place,
            }
            .mask()
        });
        let effects = |filters: &[Filter]| {
            let fade = (style.opacity < 1.0).then_some(Effect::Opacity(Scalar(style.opacity)));
            filters
                .iter()
                .map(|filter| effect(filter, style.text.color))
                .chain(fade)
                .collect()
        };
        let backdrop = (!style.backdrop_filters.is_empty()).then(|| {
            let (backdrop, effects) = (Some(rect.snapped()), effects(&style.backdrop_filters));
            border_box.layer(Layer {
                backdrop,
                effects,
                mask: mask.clone(),
                ..Layer::default()
            })
        });
        // Blending inside a stacking context must not see what is behind it.
        let is_root = self.tree.boxes[self.tree.root]
            .children
            .iter()
            .any(|&id| std::ptr::eq(&*self.tree.boxes[id].style, style));
        if group.has_effects() || !is_root && items.iter().any(Item::blends) {
            let layer = Layer {
                items,
                backdrop: None,
                effects: effects(&style.filters),
                mask,
                blend: style.blend_mode,
            };
            items = vec![outer.layer(layer)];
        }
        items.splice(0..0, backdrop);
        items
    }

    fn frame(&self, id: usize, space: &Space, flow: &mut Flow, stack: &mut Stack) {
        let frame = &self.tree.boxes[id];
        let Frame {
            style,
            rect,
            padding,
            is_atomic,
            ..
        } = frame;
        let group = Group {
            style,
            rect: *rect,
            padding: *padding,
            is_atomic: *is_atomic,
            is_span: false,
        };
        self.group(&group, space, flow, stack, &|space, flow, stack| {
            let backgrounds = Backgrounds {
                images: self.images,
                card: self.card,
                style,
                rect: *rect,
                padding: *padding,
                place: &space.place,
            };
            let letters = || text::mask(self.tree, id, &space.place.unclipped());
            backgrounds.decorate(
                self.tree.canvas != Some(id),
                &letters,
                &mut flow.backgrounds,
            );
            let own = flow.backgrounds.len();
            let mut inner = space.clone();
            if let Some(shape) = overflow_clip(frame) {
                inner.place = inner.place.clipped(shape);
            }
            if style.contains_absolutes() {
                inner.absolute_clip = inner.place.clip.clone();
            }
            match &frame.content {
                Content::Boxes => frame
                    .children
                    .iter()
                    .for_each(|&child| self.frame(child, &inner, flow, stack)),
                Content::Text(paragraph) => {
                    let pieces: Vec<&Piece> = paragraph.lines.pieces.iter().collect();
                    self.pieces(frame, paragraph, 0, &pieces, &inner, flow, stack);
                }
                Content::Image(image) => flow.content.extend(
                    image
                        .clone()
                        .and_then(|it| picture(it, frame, &space.place)),
                ),
                Content::Svg { picture: svg, .. } => {
                    let area = frame.content_rect().snapped();
                    let (size, spills) = (
                        point(area.width, area.height),
                        style.overflow == [Overflow::Visible; 2],
                    );
                    let source = if spills {
                        svg.spilling(size, SPILL)
                    } else {
                        svg.sized(size)
                    };
                    let image = (!area.is_empty()).then(|| self.images.vector(source.as_bytes()));
                    let report = |why: ImageError| {
                        let at = Subject::Source {
                            file: None,
                            line: 1,
                            excerpt: "<svg".into(),
                        };
                        self.images.notices.add(Notice::new(
                            at,
                            format!("an inline <svg> {why}"),
                            "check its markup",
                        ));
                    };
                    flow.content.extend(
                        image
                            .and_then(|image| image.map_err(report).ok())
                            .and_then(|image| {
                                if !spills {
                                    return picture(image, frame, &space.place);
                                }
                                let (picture, tile) = (
                                    Picture::Image {
                                        image,
                                        pixelated: false,
                                    },
                                    area.inset([-SPILL; 4]),
                                );
                                let pattern = Pattern {
                                    picture,
                                    tile,
                                    period: Point::default(),
                                };
                                (!style.text.hidden)
                                    .then(|| space.place.paint(tile, Paint::Pattern(pattern)))
                            }),
                    );
                }
            }
            border::outline(style, *rect, &space.place, &mut flow.outlines);
            own
        });
    }

    /// Paints the pieces of `span`. A span inside it that is positioned or has effects is painted as one group.
    #[expect(clippy::too_many_arguments)]
    fn pieces(
        &self,
        frame: &Frame,
        paragraph: &Paragraph,
        span: usize,
        pieces: &[&Piece],
        space: &Space,
        flow: &mut Flow,
        stack: &mut Stack,
    ) {
        let origin = frame.rect.origin();
        let group = |span: usize, rect: Rect| {
            let style = &*paragraph.spans[span].style;
            Group {
                style,
                rect,
                padding: style.padding.each_ref().map(|side| side.of(0.0)),
                is_atomic: false,
                is_span: true,
            }
        };
        let inside = |span: usize| {
            pieces
                .iter()
                .copied()
                .filter(move |piece| paragraph.lineage(piece.span).any(|it| it == span))
        };
        let mut painted = Vec::new();
        for piece in pieces {
            let between = paragraph
                .lineage(piece.span)
                .take_while(|it| *it != span)
                .filter(|it| !paragraph.spans[*it].is_atomic);
            if let Some(lifted) = between
                .filter(|it| group(*it, Rect::default()).is_lifted())
                .last()
            {
                if !painted.contains(&lifted) {
                    painted.push(lifted);
                    let own: Vec<&Piece> = inside(lifted).collect();
                    let corners = own.iter().filter_map(|it| {
                        if let Part::Box { rect, .. } = it.part {
                            Some(rect.corners())
                        } else {
                            None
                        }
                    });
                    self.group(
                        &group(lifted, Rect::around(corners.flatten()).moved(origin)),
                        space,
                        flow,
                        stack,
                        &|space, flow, stack| {
                            let space = Space {
                                absolute_clip: space.place.clip.clone(),
                                ..space.clone()
                            };
                            self.pieces(frame, paragraph, lifted, &own, &space, flow, stack);
                            0
                        },
                    );
                }
                continue;
            }
            match piece.part {
                Part::Frame(id) => self.frame(id, space, flow, stack),
                Part::Box { rect, whole } => {
                    let Group {
                        style,
                        rect: whole_rect,
                        padding,
                        ..
                    } = group(piece.span, whole.moved(origin));
                    let place = &slice(rect.moved(origin), whole_rect, &space.place);
                    let letters = || {
                        inside(piece.span)
                            .flat_map(|it| {
                                text::silhouette(paragraph, it, origin, &place.unclipped())
                            })
                            .collect()
                    };
                    Backgrounds {
                        images: self.images,
                        card: self.card,
                        style,
                        rect: whole_rect,
                        padding,
                        place,
                    }
                    .decorate(true, &letters, &mut flow.content);
                    border::outline(style, rect.moved(origin), &space.place, &mut flow.outlines);
                }
                _ => text::paint(paragraph, piece, origin, &space.place, &mut flow.content),
            }
        }
    }
}

/// How far an inline `<svg>` with `overflow: visible` may draw outside its box.
const SPILL: f32 = 400.0;
/// A box stretched by more than this, as by `skew(90deg)`, is not drawn: its pixels could not be numbered.
const MOST_STRETCH: f32 = 1000.0;
/// Far enough to be outside any card.
const FAR: f32 = 20_000.0;

/// Cuts the unbroken box of a span down to its part on one line.
fn slice(part: Rect, whole: Rect, place: &Place) -> Place {
    let open = |gap: f32| if gap < 0.01 { -FAR } else { 0.0 };
    let cut = part.inset([
        -FAR,
        open(whole.right() - part.right()),
        -FAR,
        open(part.x - whole.x),
    ]);
    if part == whole {
        place.clone()
    } else {
        place.clipped(cut.snapped())
    }
}

fn overflow_clip(frame: &Frame) -> Option<Shape> {
    let inner = frame
        .style
        .rounded(frame.rect.snapped())
        .inset(frame.style.border_widths());
    match frame
        .style
        .overflow
        .map(|axis| frame.may_clip && axis != Overflow::Visible)
    {
        [false, false] => None,
        [true, true] => Some(inner.into()),
        [true, false] => Some(inner.rect.inset([-FAR, 0.0, -FAR, 0.0]).into()),
        [false, true] => Some(inner.rect.inset([0.0, -FAR, 0.0, -FAR]).into()),
    }
}

/// An image in its box, after `object-fit` and `object-position`.
fn picture(image: Arc<Image>, frame: &Frame, place: &Place) -> Option<Item> {
    let (style, area) = (&frame.style, frame.content_rect());
    let room = point(area.width, area.height);
    let natural = image.natural_size(room);
    let size = match style.object_fit {
        ObjectFit::Fill => room,
        ObjectFit::Cover => image.cover(room),
        ObjectFit::None => natural,
        ObjectFit::ScaleDown if natural.x <= room.x && natural.y <= room.y => natural,
        ObjectFit::Contain | ObjectFit::ScaleDown => image.contain(room),
    };
    let corner =
        style
            .object_position
            .within(Rect::new(area.x, area.y, room.x - size.x, room.y - size.y));
    let tile = Rect::new(corner.x, corner.y, size.x, size.y).snapped();
    let edge = RoundRect {
        rect: area.snapped(),
        ..style
            .rounded(frame.rect)
            .inset(style.border_widths())
            .inset(frame.padding)
    };
    let pattern = Pattern {
        picture: Picture::Image {
            image,
            pixelated: style.text.pixelated,
        },
        tile,
        period: Point::default(),
    };
    let place = if edge.is_square() {
        place.clone()
    } else {
        place.clipped(edge)
    };
    (!style.text.hidden && !tile.is_empty())
        .then(|| place.paint(tile.intersect(edge.rect), Paint::Pattern(pattern)))
}

fn effect(filter: &Filter, current: Rgba) -> Effect {
    match filter {
        Filter::Blur(blur) => Effect::Blur(Scalar(*blur)),
        Filter::Matrix(rows) => Effect::Matrix(rows.map(|row| row.map(Scalar))),
        Filter::Opacity(opacity) => Effect::Opacity(Scalar(*opacity)),
        Filter::DropShadow(it) => Effect::Shadow {
            offset: it.offset,
            blur: Scalar(it.blur),
            color: it.color.unwrap_or(current),
        },
    }
}
