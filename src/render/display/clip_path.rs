//! The shapes of `clip-path` (CSS Shapes 1, "Basic Shapes").

use zeno::{PathData, Transform};

use super::box_decoration::StyledBox;
use super::{Path, Shape};
use crate::render::css::length::Length;
use crate::render::geometry::{Point, Rect, RoundRect, Sides, point};
use crate::render::style::{BasicShape, ClipPath, ShapeRadius, resolve_radii};

pub fn shape(clip: &ClipPath, target: &StyledBox) -> Shape {
    let edge = target.edge(clip.edge);
    let reference = edge.rect;
    match &clip.shape {
        BasicShape::Edge => edge.into(),
        BasicShape::Inset { offsets, radii } => {
            let rect = reference.inset(resolve_sides(offsets, reference));
            RoundRect::new(rect, resolve_radii(radii, reference)).into()
        }
        BasicShape::Circle { radius, center } => {
            let center = center.within(reference);
            // A percentage is of the root mean square of the width and the height.
            let basis = reference.width.hypot(reference.height) / 2f32.sqrt();
            let distances = distances_to_sides(center, reference);
            let radius = resolve_radius(radius, basis, distances.as_flattened());
            ellipse(center, point(radius, radius))
        }
        BasicShape::Ellipse {
            radius_x,
            radius_y,
            center,
        } => {
            let center = center.within(reference);
            let [across, down] = distances_to_sides(center, reference);
            let radius_x = resolve_radius(radius_x, reference.width, &across);
            let radius_y = resolve_radius(radius_y, reference.height, &down);
            ellipse(center, point(radius_x, radius_y))
        }
        BasicShape::Polygon { points, fill_rule } => {
            let mut path = Path::default();
            path.add_polygon(points.iter().map(|vertex| vertex.within(reference)));
            let fill_rule = *fill_rule;
            Shape::Path { path, fill_rule }
        }
        BasicShape::Path { data, fill_rule } => {
            let path = svg_path(data, reference.origin());
            let fill_rule = *fill_rule;
            Shape::Path { path, fill_rule }
        }
    }
}

fn resolve_sides([top, right, bottom, left]: &Sides<Length>, reference: Rect) -> Sides<f32> {
    [
        top.resolve(reference.height),
        right.resolve(reference.width),
        bottom.resolve(reference.height),
        left.resolve(reference.width),
    ]
}

/// To the left and the right, and then to the top and the bottom.
fn distances_to_sides(from: Point, rect: Rect) -> [[f32; 2]; 2] {
    [
        [from.x - rect.x, rect.right() - from.x].map(f32::abs),
        [from.y - rect.y, rect.bottom() - from.y].map(f32::abs),
    ]
}

fn resolve_radius(radius: &ShapeRadius, percent_basis: f32, distances: &[f32]) -> f32 {
    let distances = distances.iter().copied();
    match radius {
        ShapeRadius::Length(length) => length.resolve(percent_basis),
        ShapeRadius::ClosestSide => distances.fold(f32::MAX, f32::min),
        ShapeRadius::FarthestSide => distances.fold(0.0, f32::max),
    }
}

fn ellipse(center: Point, radius: Point) -> Shape {
    let mut path = Path::default();
    path.add_ellipse(center, radius);
    path.into()
}

fn svg_path(data: &str, origin: Point) -> Path {
    let translation = Transform::translation(origin.x, origin.y);
    let commands = data.commands();
    Path(
        commands
            .map(|command| command.transform(&translation))
            .collect(),
    )
}
