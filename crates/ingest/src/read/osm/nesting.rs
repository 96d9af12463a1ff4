//! Tells shells from holes by how deep each ring lies in the others, as osmium does.

use std::cell::{Cell, OnceCell};

use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, Envelope, RTree};

use super::element::Role;
use crate::model::extent::Course;
use crate::{Polygon, Position};

/// How many of a ring's points tell whether it lies in another.
const SAMPLES: usize = 16;
/// A ring with more edges that is asked more often gets an index, for the lakes that have thousands
/// of islands. Making one costs as much as some hundred scans.
const MOST_EDGES_SCANNED: usize = 2048;
const MOST_SCANS: usize = 256;

/// Whole and half units of a [`Position`], which are exact.
type Spot = [f64; 2];

struct Ring {
    role: Role,
    positions: Vec<Position>,
    /// Without a jump at 180 degrees.
    spots: Vec<Spot>,
    bounds: AABB<Spot>,
    area: f64,
    scans: Cell<usize>,
    index: OnceCell<RTree<Line<Spot>>>,
}

impl Ring {
    fn new(role: Role, positions: Vec<Position>) -> Self {
        let spots: Vec<_> = Course::of_ring(&positions)
            .positions()
            .map(|(lon, lat)| [lon as f64, f64::from(lat)])
            .collect();
        let twice_area: i128 = (spots.windows(2))
            .map(|edge| turn(spots[0], edge[0], edge[1]))
            .sum();
        Self {
            role,
            positions,
            bounds: AABB::from_points(&spots),
            area: twice_area.abs() as f64,
            spots,
            scans: Cell::new(0),
            index: OnceCell::new(),
        }
    }

    /// Moves it by whole turns, so that rings on both sides of 180 degrees compare.
    fn move_near(&mut self, longitude: f64) {
        let turn = Position::TURN as f64;
        let east = ((longitude - self.bounds.center()[0]) / turn).round() * turn;
        if east != 0.0 {
            self.spots.iter_mut().for_each(|spot| spot[0] += east);
            self.bounds = AABB::from_points(&self.spots);
        }
    }

    fn edges(&self) -> impl Iterator<Item = Line<Spot>> {
        (self.spots.windows(2)).map(|edge| Line::new(edge[0], edge[1]))
    }

    /// `None` for a spot on the ring itself.
    fn surrounds(&self, spot: Spot) -> Option<bool> {
        let count = |is_inside: bool, Line { from, to }: Line<Spot>| {
            let [low, high] = if from[1] <= to[1] {
                [from, to]
            } else {
                [to, from]
            };
            if spot[1] < low[1] || spot[1] > high[1] {
                return Some(is_inside);
            }
            match turn(low, high, spot) {
                0 if AABB::from_corners(low, high).contains_point(&spot) => None,
                side => Some(is_inside != (side > 0 && spot[1] < high[1])),
            }
        };
        self.scans.update(|scans| scans + 1);
        if self.spots.len() <= MOST_EDGES_SCANNED || self.scans.get() <= MOST_SCANS {
            return self.edges().try_fold(false, count);
        }
        let index = (self.index).get_or_init(|| RTree::bulk_load(self.edges().collect()));
        let ray = AABB::from_corners(spot, [self.bounds.upper()[0], spot[1]]);
        (index.locate_in_envelope_intersecting(ray).copied()).try_fold(false, count)
    }

    /// Rings may touch. Of two that cross, the smaller is a hole only if its role says so.
    fn holds(&self, other: &Self) -> bool {
        let edges = other.edges().step_by(other.spots.len().div_ceil(SAMPLES));
        let mut sides = edges
            .flat_map(|Line { from, to }| [from, [0, 1].map(|axis| from[axis].midpoint(to[axis]))])
            .filter_map(|spot| self.surrounds(spot));
        if other.role == Role::Inner && self.role != Role::Inner {
            return sides.any(|is_inside| is_inside);
        }
        self.bounds.contains_envelope(&other.bounds)
            && sides.next() == Some(true)
            && sides.all(|is_inside| is_inside)
    }
}

/// Positive if `c` lies left of the way from `a` to `b`.
fn turn(a: Spot, b: Spot, c: Spot) -> i128 {
    let halves = |to: Spot, axis: usize| i128::from((2.0 * (to[axis] - a[axis])) as i64);
    halves(b, 0) * halves(c, 1) - halves(b, 1) * halves(c, 0)
}

/// The polygons of closed rings, and a point of a ring that is not what its role says.
///
/// Unless the rings are `complete`, an inner one that lies in no other belongs to a missing shell.
pub(super) fn nest(
    rings: Vec<(Role, Vec<Position>)>,
    complete: bool,
) -> (Vec<Polygon<Position>>, Option<Position>) {
    let rings = rings.into_iter();
    let mut rings: Vec<_> = rings.map(|(role, ring)| Ring::new(role, ring)).collect();
    rings.sort_by(|a, b| b.area.total_cmp(&a.area));
    let middle = rings.first().map_or(0.0, |ring| ring.bounds.center()[0]);
    rings.iter_mut().for_each(|ring| ring.move_near(middle));
    let parents = parents(&rings);

    let (mut polygons, mut contradiction) = (Vec::<Polygon<Position>>::new(), None);
    // For each ring, its polygon if it is a shell.
    let mut shells: Vec<Option<usize>> = Vec::with_capacity(rings.len());
    for (ring, parent) in rings.into_iter().zip(parents) {
        let shell = parent.and_then(|parent| shells[parent]);
        let is_hole =
            shell.is_some() || (parent.is_none() && !complete && ring.role == Role::Inner);
        if ring.role == if is_hole { Role::Outer } else { Role::Inner } {
            contradiction.get_or_insert(ring.positions[0]);
        }
        shells.push((!is_hole).then_some(polygons.len()));
        if let Some(shell) = shell {
            polygons[shell].holes.push(ring.positions);
        } else if !is_hole {
            polygons.push(Polygon {
                shell: ring.positions,
                holes: Vec::new(),
            });
        }
    }
    (polygons, contradiction)
}

/// The smallest ring round each of the rings, which come largest first.
fn parents(rings: &[Ring]) -> Vec<Option<usize>> {
    let boxes = rings.iter().enumerate();
    let boxes = boxes.map(|(index, ring)| GeomWithData::new(Rectangle::from(ring.bounds), index));
    let boxes = RTree::bulk_load(boxes.collect());
    let parent = |(index, ring): (usize, &Ring)| {
        let near = boxes.locate_in_envelope_intersecting(ring.bounds);
        let mut larger: Vec<_> = near.map(|it| it.data).filter(|&it| it < index).collect();
        larger.sort_unstable();
        larger.into_iter().rfind(|&it| rings[it].holds(ring))
    };
    rings.iter().enumerate().map(parent).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn circle(role: Role, east: i32, radius: f64, points: u32) -> (Role, Vec<Position>) {
        let at = |index: u32| {
            let angle = std::f64::consts::TAU * f64::from(index % points) / f64::from(points);
            Position {
                lon: east + (radius * angle.cos()) as i32,
                lat: (radius * angle.sin()) as i32,
            }
        };
        (role, (0..=points).map(at).collect())
    }

    #[test]
    fn rings_alternate_between_shell_and_hole_whatever_their_roles() {
        for (role, points) in [(Role::Outer, 12), (Role::Inner, 5000), (Role::Unstated, 12)] {
            let rings = [1e6, 3e6, 2e6].map(|radius| circle(role, 0, radius, points));
            let apart = circle(role, 3_500_000, 1e5, 12);
            let (polygons, contradiction) = nest([&rings[..], &[apart]].concat(), true);
            let shapes = polygons.iter().map(|it| (it.shell[0].lon, it.holes.len()));
            assert_eq!(
                shapes.collect::<Vec<_>>(),
                [(3_000_000, 1), (1_000_000, 0), (3_600_000, 0)]
            );
            assert_eq!(contradiction.is_some(), role != Role::Unstated);
        }
    }
}
