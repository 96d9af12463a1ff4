//! Joins a relation's ways into rings, and gives each hole to its shell.

use geo::{Area, BoundingRect, Contains, Intersects, Translate};
use rustc_hash::{FxHashMap, FxHashSet};

use super::element::Role;
use crate::model::extent::Course;
use crate::network::Vertex;
use crate::{Polygon, Position};

pub(super) struct Assembled {
    pub polygons: Vec<Polygon<Position>>,
    /// Every way was present and found a place in a ring.
    pub complete: bool,
}

/// Takes each way's id, role and vertices; a way that is missing has no vertices.
pub(super) fn assemble<'a>(
    ways: impl Iterator<Item = (i64, Role, &'a [Vertex])>,
    position: impl Fn(Vertex) -> Position,
) -> Assembled {
    let mut seen = FxHashSet::default();
    let ways = ways
        .filter(|way| seen.insert(way.0))
        .map(|(_, role, vertices)| (role, vertices));
    let (inner, outer): (Vec<_>, Vec<_>) = ways.partition(|way| way.0 == Role::Inner);
    let mut complete = true;
    let [outer, inner] = [outer, inner].map(|ways| {
        let rings = join(&ways, &mut complete).into_iter();
        rings
            .map(|(role, vertices)| Ring::new(role, vertices.into_iter().map(&position).collect()))
            .collect::<Vec<_>>()
    });
    Assembled {
        polygons: nest(outer, inner),
        complete,
    }
}

/// Follows ways end to end, in either direction, until each path closes.
fn join(ways: &[(Role, &[Vertex])], complete: &mut bool) -> Vec<(Role, Vec<Vertex>)> {
    let mut ends = FxHashMap::<Vertex, Vec<usize>>::default();
    for (index, (_, way)) in ways
        .iter()
        .enumerate()
        .filter(|(_, (_, way))| way.first() != way.last())
    {
        [way[0], way[way.len() - 1]]
            .into_iter()
            .for_each(|end| ends.entry(end).or_default().push(index));
    }
    let (mut used, mut rings) = (vec![false; ways.len()], Vec::new());
    for (index, &(role, way)) in ways.iter().enumerate() {
        if std::mem::replace(&mut used[index], true) {
            continue;
        }
        let mut ring = way.to_vec();
        while let Some(&end) = ring.last().filter(|&end| *end != ring[0]) {
            let Some(&next) = ends[&end].iter().find(|&&next| !used[next]) else {
                break;
            };
            used[next] = true;
            match ways[next].1 {
                [first, rest @ ..] if *first == end => ring.extend(rest),
                way => ring.extend(way.iter().rev().skip(1)),
            }
        }
        if ring.len() > 3 && ring.first() == ring.last() {
            rings.push((role, ring));
        } else {
            *complete = false;
        }
    }
    rings
}

struct Ring {
    role: Role,
    positions: Vec<Position>,
    outline: geo::Polygon,
    bounds: Option<geo::Rect>,
    area: f64,
}

impl Ring {
    fn new(role: Role, positions: Vec<Position>) -> Self {
        let points = Course::of_ring(&positions)
            .positions()
            .map(|(lon, lat)| (lon as f64, f64::from(lat)));
        let outline = geo::Polygon::new(points.collect(), Vec::new());
        Self {
            role,
            bounds: outline.bounding_rect(),
            area: outline.unsigned_area(),
            outline,
            positions,
        }
    }

    fn middle(&self) -> f64 {
        self.bounds.map_or(0.0, |bounds| bounds.center().x)
    }

    /// Moves the outline by whole turns, so that rings on both sides of 180 degrees compare.
    fn move_near(&mut self, longitude: f64) {
        let turn = Position::TURN as f64;
        let east = ((longitude - self.middle()) / turn).round() * turn;
        if east != 0.0 {
            self.outline.translate_mut(east, 0.0);
            self.bounds = self.outline.bounding_rect();
        }
    }

    /// Rings may touch, so one point inside is enough, and a few are tried.
    fn holds(&self, other: &Self) -> bool {
        let points = &other.outline.exterior().0;
        points
            .iter()
            .step_by(points.len().div_ceil(8))
            .any(|point| self.outline.contains(point))
    }
}

fn nest(mut outer: Vec<Ring>, mut inner: Vec<Ring>) -> Vec<Polygon<Position>> {
    outer.sort_by(|a, b| b.area.total_cmp(&a.area));
    let middle = outer.first().map_or(0.0, Ring::middle);
    for ring in outer.iter_mut().chain(&mut inner) {
        ring.move_near(middle);
    }
    let mut shells: Vec<Ring> = Vec::new();
    for ring in outer {
        let is_hole = ring.role == Role::Unstated
            && shell_of(&ring, &shells).is_some_and(|shell| shells[shell].holds(&ring));
        if is_hole { &mut inner } else { &mut shells }.push(ring);
    }
    let mut holes = vec![Vec::new(); shells.len()];
    for ring in inner {
        // A hole without a shell lies in a part that the extract lacks.
        if let Some(shell) = shell_of(&ring, &shells) {
            holes[shell].push(ring.positions);
        }
    }
    shells
        .into_iter()
        .zip(holes)
        .map(|(shell, holes)| Polygon {
            shell: shell.positions,
            holes,
        })
        .collect()
}

/// The smallest of the shells, which come largest first, that could hold the ring.
fn shell_of(ring: &Ring, shells: &[Ring]) -> Option<usize> {
    let near = |&index: &usize| {
        shells[index].area > ring.area
            && shells[index]
                .bounds
                .zip(ring.bounds)
                .is_some_and(|(a, b)| a.intersects(&b))
    };
    let candidates: Vec<_> = (0..shells.len()).rev().filter(near).collect();
    match candidates[..] {
        [only] => Some(only),
        _ => candidates
            .into_iter()
            .find(|&index| shells[index].holds(ring)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Vertex `xy` is at column x, row y.
    fn assembled(ways: &[(Role, &[Vertex])]) -> (Vec<(usize, usize)>, bool) {
        let position = |vertex: Vertex| Position {
            lon: vertex as i32 / 10,
            lat: vertex as i32 % 10,
        };
        let result = assemble(
            ways.iter()
                .zip(0..)
                .map(|(&(role, way), id)| (id, role, way)),
            position,
        );
        (
            result
                .polygons
                .iter()
                .map(|polygon| (polygon.shell.len(), polygon.holes.len()))
                .collect(),
            result.complete,
        )
    }

    #[test]
    fn a_lake_of_four_ways_two_of_them_reversed_has_one_island() {
        let ways: [(_, &[_]); 4] = [
            (Role::Outer, &[0, 90, 99]),
            (Role::Inner, &[22, 72, 77]),
            (Role::Outer, &[0, 9, 99]),
            (Role::Inner, &[22, 27, 77]),
        ];
        assert_eq!(assembled(&ways), (vec![(5, 1)], true));
    }

    #[test]
    fn a_pond_on_an_island_keeps_its_own_islet() {
        let ways: [(_, &[_]); 4] = [
            (Role::Inner, &[44, 54, 55, 44]),
            (Role::Outer, &[0, 90, 99, 9, 0]),
            (Role::Inner, &[11, 81, 88, 18, 11]),
            (Role::Outer, &[22, 72, 77, 57, 27, 22]),
        ];
        assert_eq!(assembled(&ways), (vec![(5, 1), (6, 1)], true));
    }

    #[test]
    fn a_missing_way_costs_only_its_own_ring() {
        let ways: [(_, &[_]); 3] = [
            (Role::Outer, &[0, 30, 33]),
            (Role::Outer, &[]),
            (Role::Outer, &[55, 95, 99, 55]),
        ];
        assert_eq!(assembled(&ways), (vec![(4, 0)], false));
    }
}
