//! The shapes of `clip-path`.

use zeno::{PathData, Transform};

use super::{Path, Shape, background};
use crate::render::geometry::{Rect, RoundRect, Sides, point};
use crate::render::style::{BasicShape, ClipPath, ShapeRadius, Style, resolve_radii};

pub fn shape(clip: &ClipPath, style: &Style, rect: Rect, padding: Sides<f32>) -> Shape {
    let edge = background::edge(clip.edge, style, rect, padding);
    let area = edge.rect;
    let radius = |radius: &ShapeRadius, whole: f32, distances: &[f32]| match radius {
        ShapeRadius::Length(length) => length.of(whole),
        ShapeRadius::ClosestSide => distances
            .iter()
            .fold(f32::MAX, |least, it| least.min(it.abs())),
        ShapeRadius::FarthestSide => distances.iter().fold(0.0, |most, it| it.abs().max(most)),
    };
    let mut path = Path::default();
    let even_odd = match &clip.shape {
        BasicShape::Edge => return edge.into(),
        BasicShape::Inset(inset) => {
            let sides = std::array::from_fn(|side| {
                inset.0[side].of(if side % 2 == 0 {
                    area.height
                } else {
                    area.width
                })
            });
            return RoundRect::new(area.inset(sides), resolve_radii(&inset.1, area)).into();
        }
        BasicShape::Circle(across, center) | BasicShape::Ellipse(across, _, center) => {
            let at = center.within(area);
            let sides = [
                at.x - area.x,
                area.right() - at.x,
                at.y - area.y,
                area.bottom() - at.y,
            ];
            let round = radius(across, area.width.hypot(area.height) / 2f32.sqrt(), &sides);
            path.add_ellipse(
                at,
                match &clip.shape {
                    BasicShape::Ellipse(_, down, _) => point(
                        radius(across, area.width, &sides[..2]),
                        radius(down, area.height, &sides[2..]),
                    ),
                    _ => point(round, round),
                },
            );
            false
        }
        BasicShape::Polygon { points, even_odd } => {
            path.add_polygon(points.iter().map(|corner| corner.within(area)));
            *even_odd
        }
        BasicShape::Path { data, even_odd } => {
            path.0.extend(
                (&**data)
                    .commands()
                    .map(|command| command.transform(&Transform::translation(area.x, area.y))),
            );
            *even_odd
        }
    };
    Shape::Path { path, even_odd }
}
