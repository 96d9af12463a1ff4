//! Metres on the ground near one position, and indexes to find what lies there.

use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use super::lines::Lines;
use crate::Position;

const METRES_PER_UNIT: f64 = 111_320.0 / Position::PER_DEGREE as f64;

/// A flat map centred on a position.
#[derive(Clone, Copy)]
pub(crate) struct Plane {
    origin: Position,
    metres_per_east_unit: f64,
}

impl Plane {
    pub(crate) fn at(origin: Position) -> Self {
        Self {
            origin,
            metres_per_east_unit: METRES_PER_UNIT
                * origin.degrees()[1].to_radians().cos().max(1e-3),
        }
    }

    /// Metres east and north.
    pub(crate) fn offset(self, to: Position) -> [f64; 2] {
        [
            self.origin.east_to(to) as f64 * self.metres_per_east_unit,
            (f64::from(to.lat) - f64::from(self.origin.lat)) * METRES_PER_UNIT,
        ]
    }

    pub(crate) fn distance(self, to: Position) -> f64 {
        let [east, north] = self.offset(to);
        east.hypot(north)
    }

    /// The position on a segment that is nearest to the origin.
    pub(crate) fn foot(self, from: Position, to: Position) -> Position {
        let ([x, y], [to_x, to_y]) = (self.offset(from), self.offset(to));
        let (dx, dy) = (to_x - x, to_y - y);
        between(
            from,
            to,
            (-(x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0),
        )
    }

    /// A box that holds everything within so many metres.
    pub(crate) fn surroundings(self, metres: f64) -> AABB<[f64; 2]> {
        let ([x, y], east, north) = (
            units(self.origin),
            metres / self.metres_per_east_unit,
            metres / METRES_PER_UNIT,
        );
        AABB::from_corners([x - east, y - north], [x + east, y + north])
    }
}

/// The position this fraction of the way along a segment.
pub(crate) fn between(from: Position, to: Position, fraction: f64) -> Position {
    let part = |whole: i64| (whole as f64 * fraction).round() as i64;
    let lat = i64::from(from.lat) + part(i64::from(to.lat) - i64::from(from.lat));
    Position::wrapped(i64::from(from.lon) + part(from.east_to(to)), lat as i32)
}

pub(crate) fn units(position: Position) -> [f64; 2] {
    [position.lon, position.lat].map(f64::from)
}

/// Segments, each with the point that it starts at.
pub(crate) type Segments = RTree<GeomWithData<Line<[f64; 2]>, u32>>;

/// Indexes the segments that may join by position, but for those across 180 degrees.
pub(crate) fn segments(lines: &Lines, wanted: impl Fn(usize) -> bool) -> Segments {
    let starts = (0..lines.lines.len())
        .filter(|&line| wanted(line))
        .flat_map(|line| lines.span(line).start..lines.span(line).end - 1);
    let segment = |start: usize| {
        let [from, to] = [lines.positions[start], lines.positions[start + 1]];
        let joins = lines.joins[start..][..2]
            .iter()
            .any(|joins| joins.level().is_some());
        let is_plain = i64::from(from.lon.abs_diff(to.lon)) <= Position::HALF_TURN;
        (joins && is_plain)
            .then(|| GeomWithData::new(Line::new(units(from), units(to)), start as u32))
    };
    RTree::bulk_load(starts.filter_map(segment).collect())
}
