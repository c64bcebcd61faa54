//! Fits a gradient to a tile (CSS Images 3, section 3).

use crate::render::css::color::Interpolation;
use crate::render::css::gradient::{Form, Gradient, RadialSize};
use crate::render::geometry::{Point, Rect, Scalar, point};

/// A gradient with every length resolved. Points are relative to its tile.
#[derive(Clone, Hash)]
pub struct Ramp {
    pub geometry: Geometry,
    /// In rising order, as fractions of the gradient's length. One with no colour is a hint.
    pub stops: Vec<(Scalar, Option<[Scalar; 4]>)>,
    pub repeats: bool,
    pub method: Interpolation,
}

#[derive(Clone, Hash)]
pub enum Geometry {
    /// `slope` is how much the fraction grows with each pixel right and down.
    Linear {
        center: Point,
        slope: Point,
    },
    Radial {
        center: Point,
        radii: Point,
    },
    /// `from` is in turns.
    Conic {
        center: Point,
        from: Scalar,
    },
}

impl Ramp {
    pub fn new(gradient: &Gradient, size: Point) -> Self {
        let tile = Rect::new(0.0, 0.0, size.x, size.y);
        let linear = |radians: f32| {
            let (sin, cos) = radians.sin_cos();
            let length = (size.x * sin).abs() + (size.y * cos).abs();
            let tidy = |value: f32| {
                if value.abs() < 1e-6 {
                    0.0
                } else {
                    value / length
                }
            };
            (
                Geometry::Linear {
                    center: point(size.x / 2.0, size.y / 2.0),
                    slope: point(tidy(sin), tidy(-cos)),
                },
                length,
            )
        };
        let (geometry, length) = match &gradient.form {
            Form::Linear(degrees) => linear(degrees.to_radians()),
            Form::ToCorner(x, y) => linear((x * size.y).atan2(-y * size.x)),
            Form::Radial {
                size: extent,
                center,
            } => {
                let center = center.within(tile);
                let radii = radii(extent, center, size);
                let radii = point(radii.x.max(0.01), radii.y.max(0.01));
                (Geometry::Radial { center, radii }, radii.x)
            }
            Form::Conic { from, center } => (
                Geometry::Conic {
                    center: center.within(tile),
                    from: Scalar(from / 360.0),
                },
                1.0,
            ),
        };

        let last = gradient.stops.len() - 1;
        let mut placed: Vec<(usize, f32)> = Vec::new();
        for (index, stop) in gradient.stops.iter().enumerate() {
            let end = [(0, 0.0), (last, 1.0)]
                .into_iter()
                .find(|(end, _)| *end == index)
                .map(|(_, at)| at);
            if let Some(at) = stop.at.as_ref().map(|at| at.of(length) / length).or(end) {
                placed.push((
                    index,
                    placed.last().map_or(at, |(_, before)| at.max(*before)),
                ));
            }
        }
        // Stops with no place are spread evenly between their neighbours.
        let place = |index: usize| {
            let next = placed.partition_point(|(known, _)| *known < index);
            let ((from, start), (to, end)) = (placed[next.saturating_sub(1)], placed[next]);
            if to == index {
                end
            } else {
                start + (end - start) * (index - from) as f32 / (to - from) as f32
            }
        };
        let stops = gradient
            .stops
            .iter()
            .enumerate()
            .map(|(index, stop)| (Scalar(place(index)), stop.color.map(|it| it.map(Scalar))));
        Self {
            geometry,
            stops: stops.collect(),
            repeats: gradient.repeats,
            method: gradient.method,
        }
    }
}

fn radii(extent: &RadialSize, center: Point, size: Point) -> Point {
    match *extent {
        RadialSize::Radii(ref x, ref y) => point(x.of(size.x), y.of(size.y)),
        RadialSize::Extent {
            circle,
            farthest,
            corner,
        } => {
            let pick = |a: f32, b: f32| {
                if farthest {
                    a.abs().max(b.abs())
                } else {
                    a.abs().min(b.abs())
                }
            };
            let (x, y) = (
                pick(center.x, size.x - center.x),
                pick(center.y, size.y - center.y),
            );
            match (circle, corner) {
                (true, true) => point(x.hypot(y), x.hypot(y)),
                (true, false) => point(pick(x, y), pick(x, y)),
                (false, true) => point(x * 2f32.sqrt(), y * 2f32.sqrt()),
                (false, false) => point(x, y),
            }
        }
    }
}
