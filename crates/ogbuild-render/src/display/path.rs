//! Paths of lines and curves: building them, flattening them and cropping them.

use std::hash::{Hash, Hasher};

use zeno::{Command, PathBuilder, Transform};

use crate::geometry::{Point, Rect, RoundRect, point};

/// How far along its tangents a cubic's control points go to follow a quarter circle.
const KAPPA: f32 = 0.552_284_8;
/// How many straight lines a curve is flattened to.
const LINES_PER_CURVE: u8 = 16;

#[derive(Clone, Default)]
pub struct Path(pub Vec<Command>);

impl Path {
    /// Straight lines through `points`, as a new subpath.
    pub fn add_polyline(&mut self, points: impl IntoIterator<Item = Point>) {
        let mut points = points.into_iter();
        if let Some(first) = points.next() {
            self.0.move_to([first.x, first.y]);
        }
        for Point { x, y } in points {
            self.0.line_to([x, y]);
        }
    }

    pub fn add_polygon(&mut self, points: impl IntoIterator<Item = Point>) {
        self.add_polyline(points);
        self.0.close();
    }

    /// Clockwise from the left end of the top edge, which is where dashes start.
    pub fn add_box(&mut self, rounded: &RoundRect) {
        if rounded.rect.is_empty() {
            return;
        }
        let [top_left, top_right, bottom_right, bottom_left] = Corner::all(rounded);
        self.0.move_to(top_left.towards_end(1.0));
        for corner in [top_right, bottom_right, bottom_left, top_left] {
            self.0.line_to(corner.towards_start(1.0));
            if corner.radius != Point::default() {
                self.0.curve_to(
                    corner.towards_start(1.0 - KAPPA),
                    corner.towards_end(1.0 - KAPPA),
                    corner.towards_end(1.0),
                );
            }
        }
        self.0.close();
    }

    /// The box's mirror image, drawn clockwise and then mirrored back.
    pub fn anticlockwise_box(rounded: &RoundRect) -> Self {
        let [top_left, top_right, bottom_right, bottom_left] = rounded.radii;
        let mut path = Self::default();
        path.add_box(&RoundRect {
            rect: Rect {
                x: -rounded.rect.right(),
                ..rounded.rect
            },
            radii: [top_right, top_left, bottom_left, bottom_right],
        });
        let mirror = Transform::scale(-1.0, 1.0);
        for command in &mut path.0 {
            *command = command.transform(&mirror);
        }
        path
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

    pub fn is_closed(&self) -> bool {
        self.0.last() == Some(&Command::Close)
    }

    /// Its points, control points included.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let points = self.0.iter().flat_map(|command| match *command {
            Command::MoveTo(to) | Command::LineTo(to) => [Some(to), None, None],
            Command::QuadTo(control, to) => [Some(control), Some(to), None],
            Command::CurveTo(first, second, to) => [Some(first), Some(second), Some(to)],
            Command::Close => [None; 3],
        });
        points.flatten().map(from_zeno)
    }

    /// For each subpath, the vertices of straight lines that follow it closely.
    pub fn flattened(&self) -> Vec<Vec<Point>> {
        let mut subpaths: Vec<Vec<Point>> = Vec::new();
        for command in &self.0 {
            if let Command::MoveTo(to) = *command {
                subpaths.push(vec![from_zeno(to)]);
            } else if let Some(vertices) = subpaths.last_mut() {
                add_flattened(vertices, *command);
            }
        }
        subpaths
    }

    /// Polygons that fill the same part of `within`, and go nowhere else (Sutherland and Hodgman).
    pub fn cropped(&self, within: Rect) -> Self {
        let mut path = Self::default();
        for vertices in self.flattened() {
            // Single precision would misplace the crossings of lines that are this long.
            let mut polygon: Vec<[f64; 2]> = vertices
                .iter()
                .filter(|at| at.x.is_finite() && at.y.is_finite())
                .map(|at| [at.x.into(), at.y.into()])
                .collect();
            for half_plane in HalfPlane::around(within) {
                polygon = half_plane.crop(&polygon);
            }
            if !polygon.is_empty() {
                path.add_polygon(polygon.into_iter().map(|[x, y]| point(x as f32, y as f32)));
            }
        }
        path
    }
}

impl Hash for Path {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.0.len());
        for command in &self.0 {
            state.write_u8(command.verb() as u8);
        }
        for at in self.points() {
            at.hash(state);
        }
    }
}

/// A corner of a box, on a clockwise path around it.
#[derive(Clone, Copy)]
struct Corner {
    at: Point,
    radius: Point,
    /// The directions from the corner to where its curve starts, and to where it ends.
    to_start: Point,
    to_end: Point,
}

impl Corner {
    /// Clockwise from the top left.
    fn all(rounded: &RoundRect) -> [Self; 4] {
        const UP: Point = point(0.0, -1.0);
        const RIGHT: Point = point(1.0, 0.0);
        const DOWN: Point = point(0.0, 1.0);
        const LEFT: Point = point(-1.0, 0.0);
        let corners = rounded.rect.corners();
        let corner = |index: usize, to_start, to_end| Self {
            at: corners[index],
            radius: rounded.radii[index],
            to_start,
            to_end,
        };
        [
            corner(0, DOWN, RIGHT),
            corner(1, LEFT, DOWN),
            corner(2, UP, LEFT),
            corner(3, RIGHT, UP),
        ]
    }

    fn towards_start(self, fraction: f32) -> [f32; 2] {
        self.towards(self.to_start, fraction)
    }

    fn towards_end(self, fraction: f32) -> [f32; 2] {
        self.towards(self.to_end, fraction)
    }

    /// The point that is `fraction` of the radius away.
    fn towards(self, direction: Point, fraction: f32) -> [f32; 2] {
        [
            self.at.x + direction.x * self.radius.x * fraction,
            self.at.y + direction.y * self.radius.y * fraction,
        ]
    }
}

fn from_zeno(at: zeno::Point) -> Point {
    point(at.x, at.y)
}

/// Continues a subpath, which has at least the vertex that it starts at.
fn add_flattened(vertices: &mut Vec<Point>, command: Command) {
    let [start, from] =
        [vertices[0], vertices[vertices.len() - 1]].map(|at| zeno::Point::new(at.x, at.y));
    let steps = (1..=LINES_PER_CURVE).map(|step| f32::from(step) / f32::from(LINES_PER_CURVE));
    match command {
        Command::MoveTo(_) => {}
        Command::LineTo(to) => vertices.push(bezier([from, to], 1.0)),
        Command::Close => vertices.push(bezier([from, start], 1.0)),
        Command::QuadTo(control, to) => {
            vertices.extend(steps.map(|t| bezier([from, control, to], t)));
        }
        Command::CurveTo(first, second, to) => {
            vertices.extend(steps.map(|t| bezier([from, first, second, to], t)));
        }
    }
}

/// The point at `t` on a Bézier curve, by de Casteljau's algorithm.
fn bezier<const N: usize>(mut controls: [zeno::Point; N], t: f32) -> Point {
    for count in (1..N).rev() {
        for at in 0..count {
            controls[at] = controls[at] + (controls[at + 1] - controls[at]) * t;
        }
    }
    from_zeno(controls[0])
}

/// Everything on one side of a vertical or horizontal line.
struct HalfPlane {
    /// Which coordinate is constant along the line: 0 for x, 1 for y.
    axis: usize,
    edge: f64,
    /// 1 if the inside has the greater coordinates, and otherwise -1.
    inward: f64,
}

impl HalfPlane {
    /// The four whose intersection is `rect`.
    fn around(rect: Rect) -> [Self; 4] {
        let new = |axis, edge: f32, inward| Self {
            axis,
            edge: edge.into(),
            inward,
        };
        [
            new(0, rect.x, 1.0),
            new(0, rect.right(), -1.0),
            new(1, rect.y, 1.0),
            new(1, rect.bottom(), -1.0),
        ]
    }

    /// How far inside a point is.
    fn depth(&self, at: [f64; 2]) -> f64 {
        (at[self.axis] - self.edge) * self.inward
    }

    fn crop(&self, polygon: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let mut cropped = Vec::new();
        for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let from_depth = self.depth(from);
            let to_depth = self.depth(to);
            if from_depth >= 0.0 {
                cropped.push(from);
            }
            if (from_depth < 0.0) != (to_depth < 0.0) {
                let t = from_depth / (from_depth - to_depth);
                let along = 1 - self.axis;
                let mut crossing = [self.edge; 2];
                crossing[along] = from[along] + (to[along] - from[along]) * t;
                cropped.push(crossing);
            }
        }
        cropped
    }
}
