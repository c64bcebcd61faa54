//! Sizes images and inline SVG (CSS 2.1, sections 10.3.2, 10.4 and 10.6.2).

use taffy::{AvailableSpace, LayoutInput, Size};

use crate::geometry::Axis::{self, Horizontal, Vertical};
use crate::geometry::{BOTTOM, LEFT, Point, RIGHT, TOP, point};
use crate::layout::{Content, LayoutBox, border_and_padding};
use crate::style::{self, Style};

/// CSS's default object size, for an image that has no size of its own.
const DEFAULT_SIZE: Point = point(300.0, 150.0);

/// The ratio of width to height that a box keeps, if any.
pub fn aspect_ratio(layout_box: &LayoutBox) -> Option<f32> {
    let natural = match &layout_box.content {
        Content::Image(Some(image)) => image.ratio,
        Content::Svg { ratio, .. } => *ratio,
        Content::Image(None) | Content::Boxes | Content::Text(_) => None,
    };
    layout_box.style.aspect_ratio.or(natural)
}

/// The size of a replaced element's border box.
pub fn measure(layout_box: &LayoutBox, input: &LayoutInput) -> Size<f32> {
    solve(layout_box, &Constraints::new(&layout_box.style, input))
}

/// The size that it would have if its style gave it no size and no limits on `axis`.
pub fn measure_without(axis: Axis, layout_box: &LayoutBox, input: &LayoutInput) -> Size<f32> {
    let mut constraints = Constraints::new(&layout_box.style, input);
    constraints.ignored_axis = Some(axis);
    solve(layout_box, &constraints)
}

fn solve(layout_box: &LayoutBox, constraints: &Constraints) -> Size<f32> {
    let ratio = aspect_ratio(layout_box);
    let natural = constraints.natural_size(&layout_box.content, ratio);
    let width = constraints.specified(Horizontal);
    let height = constraints.specified(Vertical);

    let content_size = match (width, height, ratio) {
        (Some(width), Some(height), _) => Size { width, height },
        (Some(width), None, Some(ratio)) => Size {
            width,
            height: constraints.clamp(width / ratio, Vertical),
        },
        (None, Some(height), Some(ratio)) => Size {
            width: constraints.clamp(height * ratio, Horizontal),
            height,
        },
        // Going from width to height and back lets a limit on either side scale the other.
        (None, None, Some(ratio)) => {
            let width = constraints.clamp(natural.x, Horizontal);
            let height = constraints.clamp(width / ratio, Vertical);
            Size {
                width: constraints.clamp(height * ratio, Horizontal),
                height,
            }
        }
        (_, _, None) => Size {
            width: width.unwrap_or(constraints.clamp(natural.x, Horizontal)),
            height: height.unwrap_or(constraints.clamp(natural.y, Vertical)),
        },
    };
    content_size + constraints.edges
}

/// What a box's style and its container ask of its size. Results are sizes of the content box.
struct Constraints<'a> {
    style: &'a Style,
    input: &'a LayoutInput,
    /// The borders and padding of both sides, on each axis.
    edges: Size<f32>,
    /// The axis on which the style is not heeded.
    ignored_axis: Option<Axis>,
}

impl<'a> Constraints<'a> {
    fn new(style: &'a Style, input: &'a LayoutInput) -> Self {
        let basis = input.parent_size.width.unwrap_or(0.0);
        let edge = |side| border_and_padding(style, side, basis);
        let edges = Size {
            width: edge(LEFT) + edge(RIGHT),
            height: edge(TOP) + edge(BOTTOM),
        };
        Self {
            style,
            input,
            edges,
            ignored_axis: None,
        }
    }

    /// The size that the container or the style sets on an axis, if either does.
    fn specified(&self, axis: Axis) -> Option<f32> {
        if let Some(outer) = self.input.known_dimensions[axis] {
            return Some((outer - self.edges[axis]).max(0.0));
        }
        let size = self.resolve(&self.style.size[axis], axis)?;
        Some(self.clamp(size, axis))
    }

    /// Applies the style's limits. Where they conflict, the minimum wins.
    fn clamp(&self, size: f32, axis: Axis) -> f32 {
        let max = self.resolve(&self.style.max_size[axis], axis);
        let min = self.resolve(&self.style.min_size[axis], axis);
        size.min(max.unwrap_or(f32::MAX)).max(min.unwrap_or(0.0))
    }

    /// One of the style's sizes or limits in pixels, if it applies and is definite.
    fn resolve(&self, size: &style::Size, axis: Axis) -> Option<f32> {
        if self.ignored_axis == Some(axis) {
            return None;
        }
        let length = size.length()?;
        let pixels = match length.px() {
            Some(pixels) => pixels,
            None => length.resolve(self.percentage_basis(axis)?),
        };
        let included_edges = if self.style.border_box {
            self.edges[axis]
        } else {
            0.0
        };
        Some((pixels - included_edges).max(0.0))
    }

    fn percentage_basis(&self, axis: Axis) -> Option<f32> {
        match self.input.parent_size[axis] {
            // An image with a percentage for its width does not keep its container from shrinking.
            None if axis == Horizontal && self.is_min_content() => Some(0.0),
            basis => basis,
        }
    }

    fn is_min_content(&self) -> bool {
        self.input.available_space.width == AvailableSpace::MinContent
    }

    /// The size that the content takes when nothing sets one.
    fn natural_size(&self, content: &Content, ratio: Option<f32>) -> Point {
        match content {
            Content::Image(None) => Point::default(),
            Content::Image(Some(image)) if image.size != [None; 2] => {
                image.natural_size(DEFAULT_SIZE)
            }
            Content::Svg { size, .. } if *size != [None; 2] => {
                let [width, height] = *size;
                let from_height = height.zip(ratio).map(|(height, ratio)| height * ratio);
                let width = width.or(from_height).unwrap_or(DEFAULT_SIZE.x);
                point(width, height.unwrap_or(DEFAULT_SIZE.y))
            }
            // With a ratio but no size it fills the available width, and its height follows.
            _ if ratio.is_some() => point(self.available_width(), 0.0),
            _ => DEFAULT_SIZE,
        }
    }

    fn available_width(&self) -> f32 {
        if self.is_min_content() {
            return 0.0;
        }
        let definite = self.input.available_space.width.into_option();
        match definite.or(self.input.parent_size.width) {
            Some(outer) => (outer - self.edges.width).max(0.0),
            // In Chromium it then asks its container for no room, unless it has a percentage.
            None if self.style.size[Horizontal].length().is_some() => DEFAULT_SIZE.x,
            None => 0.0,
        }
    }
}
