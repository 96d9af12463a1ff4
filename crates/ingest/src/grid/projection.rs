//! From positions to the lattice: the one place where a coordinate is rounded.

use crate::{Cell, Eighths, Point, Position};

const SCALE: i64 = Eighths::PER_DEGREE as i64 * Cell::UNITS as i64;

/// A grid's constants, worked out once for many positions.
#[derive(Clone, Copy)]
pub(crate) struct Projection {
    /// The longitude of the coverage's middle.
    middle: i64,
    /// On each axis, a coordinate times [`SCALE`], less the first, is divided by the second.
    axes: [[i64; 2]; 2],

    max: Point,
}

impl Projection {
    /// `axes` give the coverage's edge and a parcel's size.
    #[inline]
    pub(super) fn new(middle: i64, axes: [(Eighths, Eighths); 2], max: Point) -> Self {
        let axes = axes.map(|(edge, size)| {
            let [edge, parcel] = [edge, size].map(|it| i64::from(it.0) * Position::PER_DEGREE);
            [edge * i64::from(Cell::UNITS) - parcel / 2, parcel]
        });

        Self { middle, axes, max }
    }

    /// The nearest lattice point, on the side of 180 degrees that is closest to the coverage.
    #[inline]
    pub fn point(self, position: Position) -> Point {
        let lon = match i64::from(position.lon) {
            lon if self.middle - lon > Position::HALF_TURN => lon + Position::TURN,
            lon if lon - self.middle > Position::HALF_TURN => lon - Position::TURN,
            lon => lon,
        };
        self.point_at(lon, position.lat)
    }

    /// The same for a position of the coverage, which rounding may leave one unit outside.
    #[inline]
    pub fn inside(self, position: Position) -> Point {
        let Point { x, y } = self.point(position);
        Point {
            x: x.min(self.max.x).max(0),
            y: y.min(self.max.y).max(0),
        }
    }

    /// `lon` may be beyond 180 degrees.
    #[inline]
    pub fn point_at(self, lon: i64, lat: i32) -> Point {
        let units = |value: i64, [start, parcel]: [i64; 2]| {
            (value * SCALE - start).div_euclid(parcel) as i32
        };
        Point {
            x: units(lon, self.axes[0]),
            y: units(lat.into(), self.axes[1]),
        }
    }
}
