//! Sorts a Shapefile's rings into shells and holes by where they lie, since winding is often wrong.

use std::cell::OnceCell;

use geo::indexed::IntervalTreeMultiPolygon;
use geo::{Area, Contains, Coord, LineString};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, Envelope, RTree};

use crate::model::extent::Course;
use crate::{Polygon, Position};

/// The points of a ring that stand for it.
const PROBES: usize = 9;
/// Rings with more points are indexed before they are asked what they hold.
const SMALL_RING: usize = 256;

struct Ring {
    outline: geo::Polygon,
    area: f64,
    bounds: AABB<[f64; 2]>,
    index: OnceCell<IntervalTreeMultiPolygon<f64>>,
}

impl Ring {
    fn new(positions: &[Position]) -> Self {
        let points: Vec<_> = Course::of_ring(positions)
            .positions()
            .map(|(lon, lat)| [lon as f64, f64::from(lat)])
            .collect();
        let bounds = AABB::from_points(&points);
        let outline = geo::Polygon::new(LineString::from(points), Vec::new());
        Self {
            area: outline.signed_area(),
            outline,
            bounds,
            index: OnceCell::new(),
        }
    }

    fn contains(&self, point: &Coord) -> bool {
        if self.outline.exterior().0.len() <= SMALL_RING {
            return self.outline.contains(point);
        }
        self.index
            .get_or_init(|| IntervalTreeMultiPolygon::new(&self.outline.clone().into()))
            .contains(point)
    }

    /// A ring wound the other way need only reach inside; one wound alike must lie inside.
    fn holds(&self, inner: &Self) -> bool {
        let points = &inner.outline.exterior().0;
        let probes = || {
            points
                .windows(2)
                .step_by(points.len().div_ceil(PROBES))
                .map(|edge| (edge[0] + edge[1]) / 2.0)
        };
        if (self.area < 0.0) != (inner.area < 0.0) {
            probes().any(|probe| self.contains(&probe))
        } else {
            self.bounds.contains_envelope(&inner.bounds)
                && 2 * probes().filter(|probe| self.contains(probe)).count() > probes().count()
        }
    }
}

/// The polygons of closed rings, in the order of their shells.
pub(crate) fn nest(rings: Vec<Vec<Position>>) -> Vec<Polygon<Position>> {
    let shells = if rings.len() > 1 {
        shells_of(&rings)
    } else {
        vec![0]
    };
    let mut polygons: Vec<Polygon<Position>> = vec![Polygon::default(); rings.len()];
    for (number, (ring, shell)) in rings.into_iter().zip(shells).enumerate() {
        if shell == number {
            polygons[shell].shell = ring
        } else {
            polygons[shell].holes.push(ring)
        }
    }
    polygons.retain(|polygon| !polygon.shell.is_empty());
    polygons
}

/// For each ring, the shell that it is a hole of, or itself.
fn shells_of(rings: &[Vec<Position>]) -> Vec<usize> {
    let rings: Vec<_> = rings.iter().map(|ring| Ring::new(ring)).collect();
    let mut largest_first: Vec<_> = (0..rings.len()).collect();
    largest_first.sort_by(|&a, &b| rings[b].area.abs().total_cmp(&rings[a].area.abs()));
    let boxes = largest_first
        .iter()
        .enumerate()
        .map(|(rank, &ring)| GeomWithData::new(Rectangle::from_aabb(rings[ring].bounds), rank));
    let tree = RTree::bulk_load(boxes.collect());
    let mut shells: Vec<_> = (0..rings.len()).collect();
    for (rank, &ring) in largest_first.iter().enumerate() {
        let mut larger: Vec<_> = tree
            .locate_in_envelope_intersecting(rings[ring].bounds)
            .map(|found| found.data)
            .filter(|&other| other < rank)
            .collect();
        larger.sort_unstable();
        let around = larger
            .into_iter()
            .rev()
            .map(|other| largest_first[other])
            .find(|&other| rings[other].holds(&rings[ring]));
        // What lies in a hole is an island, and so a shell again.
        shells[ring] = around
            .filter(|&other| shells[other] == other)
            .unwrap_or(ring);
    }
    shells
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(low: i32, high: i32, clockwise: bool) -> Vec<Position> {
        let mut corners = [
            (low, low),
            (high, low),
            (high, high),
            (low, high),
            (low, low),
        ];
        if clockwise {
            corners.reverse();
        }
        corners.map(|(lon, lat)| Position { lon, lat }).into()
    }

    #[test]
    fn a_lake_keeps_its_island_and_the_pond_on_it_in_any_winding_and_order() {
        for windings in 0..16 {
            let [pond, island, lake, apart] =
                [(40, 60, 1), (20, 80, 2), (0, 100, 4), (200, 210, 8)]
                    .map(|(low, high, bit)| square(low, high, windings & bit != 0));
            let nested = nest(vec![
                pond.clone(),
                island.clone(),
                lake.clone(),
                apart.clone(),
            ]);
            let plain = |shell| Polygon {
                shell,
                holes: Vec::new(),
            };
            assert_eq!(
                nested,
                [
                    plain(pond),
                    Polygon {
                        shell: lake,
                        holes: vec![island]
                    },
                    plain(apart)
                ]
            );
        }
    }

    #[test]
    fn a_hole_that_reaches_out_of_its_shell_stays_a_hole() {
        let nested = nest(vec![square(0, 100, true), square(70, 110, false)]);
        assert_eq!((nested.len(), nested[0].holes.len()), (1, 1));
    }
}
