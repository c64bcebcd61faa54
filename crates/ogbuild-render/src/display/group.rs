//! Boxes and spans, as far as painting order cares: which of them form stacking contexts.

use super::box_decoration::StyledBox;
use super::text::PlacedParagraph;
use crate::geometry::Affine;
use crate::layout::BoxId;
use crate::layout::inline::{Piece, SpanId};
use crate::style::{BlendMode, Positioning, Style, TransformFunction};

/// A box or a span, with everything inside it.
pub struct Group<'a> {
    pub target: StyledBox<'a>,
    pub kind: GroupKind<'a>,
}

pub enum GroupKind<'a> {
    Box {
        id: BoxId,
        /// Whether it is a flex or grid item, or sits on a line. Such a box is painted in one go.
        is_atomic: bool,
    },
    Span {
        text: PlacedParagraph<'a>,
        span: SpanId,
        pieces: &'a [&'a Piece],
    },
}

impl Group<'_> {
    pub fn is_span(&self) -> bool {
        matches!(self.kind, GroupKind::Span { .. })
    }

    pub fn is_atomic(&self) -> bool {
        matches!(self.kind, GroupKind::Box { is_atomic, .. } if is_atomic)
    }

    pub fn is_positioned(&self) -> bool {
        self.target.style.position != Positioning::Static
    }

    /// `None` where the property is `auto` or does not apply.
    pub fn z_index(&self) -> Option<i32> {
        if self.is_atomic() || self.is_positioned() {
            self.target.style.z_index
        } else {
            None
        }
    }

    pub fn is_stacking_context(&self) -> bool {
        self.z_index().is_some() || always_stacks(self.target.style)
    }

    /// From its own coordinates to its parent's.
    pub fn transform(&self) -> Affine {
        let StyledBox { style, rect, .. } = self.target;
        // Transforms do not apply to spans.
        if self.is_span() || !style.has_transform() {
            return Affine::IDENTITY;
        }
        let origin = style.transform_origin.within(rect);
        let mut transform = Affine::translate(origin.x, origin.y);
        for function in style.transform_functions() {
            transform = transform.after(match function {
                TransformFunction::Translate(offset) => {
                    let offset = offset.resolve(rect.size());
                    Affine::translate(offset.x, offset.y)
                }
                TransformFunction::Matrix(matrix) => *matrix,
            });
        }
        transform.after(Affine::translate(-origin.x, -origin.y))
    }
}

/// Whether a span of this style is painted as one group, after the text around it.
pub fn span_leaves_flow(style: &Style) -> bool {
    style.position != Positioning::Static || always_stacks(style)
}

/// Whether the style has effects that apply to its box's content as a whole.
pub fn needs_layer(style: &Style) -> bool {
    style.opacity < 1.0
        || !style.filters.is_empty()
        || style.mask.has_image()
        || style.blend_mode != BlendMode::Normal
}

/// Whether the style makes a stacking context, whatever its `z-index`.
fn always_stacks(style: &Style) -> bool {
    needs_layer(style)
        || style.isolated
        || style.clip_path.is_some()
        || !style.backdrop_filters.is_empty()
        || style.has_transform()
        || matches!(style.position, Positioning::Fixed | Positioning::Sticky)
}
