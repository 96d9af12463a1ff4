//! Where an area is labelled and found.

use geo::{Area, InteriorPoint};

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
        geo::Polygon::new(shell, area.holes.iter().map(ring).collect())
    };
    let largest = areas
        .iter()
        .map(polygon)
        .max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))?;
    let point = largest.interior_point()?;
    let position = Position::wrapped(point.x().round() as i64, point.y().round() as i32);
    let area = largest.unsigned_area() * position.degrees()[1].to_radians().cos();
    Some((position, area.sqrt() * METRES_PER_UNIT))
}
