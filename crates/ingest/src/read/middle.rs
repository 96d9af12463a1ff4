//! Where an area is labelled and found.

use geo::{Area, BoundingRect, CoordsIter, InteriorPoint, Intersects, LinesIter};

use crate::model::extent::Course;
use crate::{Polygon, Position};

/// A point inside the largest polygon, and the side in metres of a square of its size.
pub(super) fn middle(areas: &[Polygon<Position>]) -> Option<(Position, f64)> {
    const METRES_PER_UNIT: f64 = 111_195.0 / Position::PER_DEGREE as f64;
    let ring = |ring: &Vec<Position>| -> geo::LineString {
        let course = Course::of_ring(ring);
        (course.positions())
            .map(|(lon, lat)| (lon as f64, f64::from(lat)))
            .collect()
    };
    let polygon = |area: &Polygon<Position>| {
        let shell = ring(&area.shell);
        // A hole keeps the label off an enclave. One beyond 180 degrees is not found, and does no harm.
        let bounds = shell.bounding_rect().filter(|_| !area.holes.is_empty());
        let is_near = |hole: &geo::LineString| {
            bounds.is_some_and(|it| hole.coords().all(|at| it.intersects(at)))
        };
        geo::Polygon::new(shell, area.holes.iter().map(ring).filter(is_near).collect())
    };
    let largest = areas
        .iter()
        .map(polygon)
        .max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))?;
    let point = on_middle_row(&largest).or_else(|| largest.interior_point())?;
    let position = Position::wrapped(point.x().round() as i64, point.y().round() as i32);
    let area = largest.unsigned_area() * position.degrees()[1].to_radians().cos();
    Some((position, area.sqrt() * METRES_PER_UNIT))
}

/// The middle of the widest stretch inside a polygon, halfway up. geo's own method takes that point
/// too, and copes with any shape, but builds a graph of all edges for it.
fn on_middle_row(polygon: &geo::Polygon) -> Option<geo::Point> {
    let mut y = polygon.bounding_rect()?.center().y;
    let rows = || polygon.coords_iter().map(|corner| corner.y);
    if rows().any(|row| row == y) {
        let others = rows().filter(|&row| row != y);
        y = y.midpoint(others.min_by(|a, b| (a - y).abs().total_cmp(&(b - y).abs()))?);
    }
    let crossing = polygon
        .lines_iter()
        .filter(|it| (it.start.y < y) != (it.end.y < y));
    let mut crossings: Vec<_> = crossing
        .map(|it| it.start.x + (y - it.start.y) / it.dy() * it.dx())
        .collect();
    crossings.sort_unstable_by(f64::total_cmp);
    let stretches = crossings
        .as_chunks()
        .0
        .iter()
        .filter(|[west, east]| west < east);
    let [west, east] = stretches.min_by(|a, b| (b[1] - b[0]).total_cmp(&(a[1] - a[0])))?;
    Some(geo::Point::new(west.midpoint(*east), y))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_middle_row_gives_the_point_that_geo_finds() {
        let comb = geo::wkt!(POLYGON((0. 0., 90. 0., 90. 80., 50. 80., 50. 10., 20. 40., 20. 80., 0. 80., 0. 0.)));
        let lake = geo::wkt!(POLYGON((0. 0., 90. 5., 99. 70., 0. 60., 0. 0.), (9. 9., 70. 9., 60. 50., 9. 50., 9. 9.)));
        for polygon in [comb, lake] {
            let apart = on_middle_row(&polygon).unwrap() - polygon.interior_point().unwrap();
            assert!(apart.dot(apart) < 1e-12, "{apart:?}");
        }
    }
}
