//! The outlines that items fill and are clipped by.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use zeno::{Command, PathBuilder};

use crate::render::font::Instance;
use crate::render::geometry::{Point, Rect, RoundRect, Scalar, point};

#[derive(Clone, Hash)]
pub enum Shape {
    Box(RoundRect),
    Path {
        path: Path,
        even_odd: bool,
    },
    /// `dashes` are the lengths of a dash and of a gap.
    Stroke {
        path: Path,
        width: Scalar,
        dashes: Option<[Scalar; 2]>,
    },
    Glyphs(GlyphRun),
}

#[derive(Clone, Hash)]
pub struct GlyphRun {
    pub instance: Arc<Instance>,
    pub size: Scalar,
    pub glyphs: Vec<PlacedGlyph>,
    /// The width of the line along their outlines; zero to fill them.
    pub stroke: Scalar,
}

#[derive(Clone, Copy, Hash)]
pub struct PlacedGlyph {
    pub id: u32,
    /// Its origin, on the baseline.
    pub at: Point,
}

impl Shape {
    /// What is inside `outer` and outside `inner`.
    pub fn ring(outer: &RoundRect, inner: &RoundRect) -> Self {
        // The hole runs the other way round, by being drawn mirrored and mirrored back. Under the even-odd
        // rule an edge that both share would show as a faint line.
        let ([a, b, c, d], mut path) = (inner.radii, Path::default());
        path.add_box(&RoundRect {
            rect: Rect {
                x: -inner.rect.right(),
                ..inner.rect
            },
            radii: [b, a, d, c],
        });
        path.0
            .iter_mut()
            .for_each(|command| *command = command.transform(&zeno::Transform::scale(-1.0, 1.0)));
        path.add_box(outer);
        path.into()
    }
}

impl From<RoundRect> for Shape {
    fn from(rounded: RoundRect) -> Self {
        Self::Box(rounded)
    }
}

impl From<Rect> for Shape {
    fn from(rect: Rect) -> Self {
        Self::Box(rect.into())
    }
}

impl From<Path> for Shape {
    fn from(path: Path) -> Self {
        Self::Path {
            path,
            even_odd: false,
        }
    }
}

#[derive(Clone, Default)]
pub struct Path(pub Vec<Command>);

impl Path {
    pub fn add_line(&mut self, points: impl IntoIterator<Item = Point>) {
        for (index, Point { x, y }) in points.into_iter().enumerate() {
            self.0.push(if index == 0 {
                Command::MoveTo
            } else {
                Command::LineTo
            }([x, y].into()));
        }
    }

    pub fn add_polygon(&mut self, points: impl IntoIterator<Item = Point>) {
        self.add_line(points);
        self.0.close();
    }

    /// Clockwise from the left end of the top edge, which is where dashes start.
    pub fn add_box(&mut self, rounded: &RoundRect) {
        /// How far along its tangents a cubic's control points go to follow a quarter circle.
        const KAPPA: f32 = 0.552_284_8;
        if rounded.rect.is_empty() {
            return;
        }
        let corners = rounded.rect.corners();
        // The directions from each corner to where its curve starts, and to where it ends.
        let ways = [
            [(0.0, 1.0), (1.0, 0.0)],
            [(-1.0, 0.0), (0.0, 1.0)],
            [(0.0, -1.0), (-1.0, 0.0)],
            [(1.0, 0.0), (0.0, -1.0)],
        ];
        let along = |corner: usize, end: usize, part: f32| {
            let ((x, y), radius) = (ways[corner][end], rounded.radii[corner]);
            [
                corners[corner].x + x * radius.x * part,
                corners[corner].y + y * radius.y * part,
            ]
        };
        self.0.move_to(along(0, 1, 1.0));
        for corner in [1, 2, 3, 0] {
            self.0.line_to(along(corner, 0, 1.0));
            if rounded.radii[corner] != Point::default() {
                self.0.curve_to(
                    along(corner, 0, 1.0 - KAPPA),
                    along(corner, 1, 1.0 - KAPPA),
                    along(corner, 1, 1.0),
                );
            }
        }
        self.0.close();
    }

    pub fn add_ellipse(&mut self, center: Point, radius: Point) {
        let rect = Rect::new(
            center.x - radius.x,
            center.y - radius.y,
            2.0 * radius.x,
            2.0 * radius.y,
        );
        self.add_box(&RoundRect {
            rect,
            radii: [radius; 4],
        });
    }

    /// The corners of straight lines that follow it closely, one list for each of its parts.
    pub fn flattened(&self) -> Vec<Vec<Point>> {
        const STEPS: u8 = 16;
        let mut parts: Vec<Vec<zeno::Point>> = Vec::new();
        for command in &self.0 {
            if let Command::MoveTo(to) = command {
                parts.push(vec![*to]);
            }
            let Some(part) = parts.last_mut() else {
                continue;
            };
            let from = part[part.len() - 1];
            let controls = match *command {
                Command::MoveTo(_) => continue,
                Command::LineTo(to) => vec![from, to],
                Command::Close => vec![from, part[0]],
                Command::QuadTo(control, to) => vec![from, control, to],
                Command::CurveTo(first, second, to) => vec![from, first, second, to],
            };
            let steps = if controls.len() == 2 { 1 } else { STEPS };
            part.extend((1..=steps).map(|step| {
                let (t, mut level) = (f32::from(step) / f32::from(steps), controls.clone());
                while level.len() > 1 {
                    level = level
                        .windows(2)
                        .map(|pair| pair[0] + (pair[1] - pair[0]) * t)
                        .collect();
                }
                level[0]
            }));
        }
        parts
            .into_iter()
            .map(|part| part.into_iter().map(|at| point(at.x, at.y)).collect())
            .collect()
    }

    /// Straight lines that fill the same part of `within`, and go nowhere else (Sutherland and Hodgman).
    pub fn cropped(&self, within: Rect) -> Self {
        let mut path = Self::default();
        for part in self.flattened() {
            let finite = part
                .iter()
                .filter(|at| at.x.is_finite() && at.y.is_finite());
            let mut corners: Vec<[f64; 2]> = finite.map(|at| [at.x.into(), at.y.into()]).collect();
            for (axis, edge, inward) in [
                (0, within.x, 1.0),
                (0, within.right(), -1.0),
                (1, within.y, 1.0),
                (1, within.bottom(), -1.0),
            ] {
                let depth = |at: &[f64; 2]| (at[axis] - f64::from(edge)) * inward;
                let mut kept = Vec::new();
                for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                    kept.extend((depth(from) >= 0.0).then_some(*from));
                    if (depth(from) < 0.0) != (depth(to) < 0.0) {
                        let share = depth(from) / (depth(from) - depth(to));
                        let crossing = |it: usize| {
                            if it == axis {
                                edge.into()
                            } else {
                                from[it] + (to[it] - from[it]) * share
                            }
                        };
                        kept.push([0, 1].map(crossing));
                    }
                }
                corners = kept;
            }
            if !corners.is_empty() {
                path.add_polygon(corners.into_iter().map(|[x, y]| point(x as f32, y as f32)));
            }
        }
        path
    }

    /// Its points, control points included.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        Self::points_of(&self.0)
    }

    pub fn points_of(commands: &[Command]) -> impl Iterator<Item = Point> {
        let points = commands.iter().flat_map(|command| match *command {
            Command::MoveTo(to) | Command::LineTo(to) => [Some(to), None, None],
            Command::QuadTo(control, to) => [Some(control), Some(to), None],
            Command::CurveTo(first, second, to) => [Some(first), Some(second), Some(to)],
            Command::Close => [None; 3],
        });
        points.flatten().map(|at| point(at.x, at.y))
    }
}

impl Hash for Path {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.0.len());
        self.0
            .iter()
            .for_each(|command| state.write_u8(command.verb() as u8));
        self.points().for_each(|point| point.hash(state));
    }
}
