//! Joins a relation's ways into rings.

use rustc_hash::{FxHashMap, FxHashSet};

use super::element::Role;
use super::nesting::nest;
use crate::{Polygon, Position};

pub(super) struct Assembled {
    pub polygons: Vec<Polygon<Position>>,
    /// Every way was present and found a place in a ring.
    pub complete: bool,
    /// A point of a ring that is not what its role says.
    pub contradiction: Option<Position>,
}

/// Ways that follow each other, with the role that they share.
type Path = (Role, Vec<Position>);

/// Takes each way's id, role and positions; a way that is missing has none.
pub(super) fn assemble<'a>(ways: impl Iterator<Item = (i64, Role, &'a [Position])>) -> Assembled {
    let mut seen = FxHashSet::default();
    let (mut complete, mut by_role) = (true, [Vec::new(), Vec::new()]);
    for (_, role, line) in ways.filter(|way| seen.insert(way.0)) {
        let mut way = line.to_vec();
        way.dedup();
        // Only a way that is meant for a ring is missed.
        complete &= !way.is_empty() || !matches!(role, Role::Outer | Role::Inner | Role::Unstated);
        if way.len() > 1 {
            by_role[usize::from(role == Role::Inner)].push((role, way));
        }
    }
    // Where more than two ends meet, the rings that are found need not be those that were meant.
    let mut ends = Vec::from_iter(
        by_role
            .iter()
            .flatten()
            .filter(|it| it.1.first() != it.1.last())
            .flat_map(|(_, way)| [way[0], way[way.len() - 1]]),
    );
    ends.sort_unstable();
    let has_choice = ends.windows(3).any(|it| it[0] == it[2]);
    // Where rings touch, the roles tell best which way goes on. What they leave open is joined after.
    let is_closed = |(_, path): &Path| path.first() == path.last();
    let (mut rings, open): (Vec<_>, Vec<_>) =
        by_role.into_iter().flat_map(join).partition(is_closed);
    let (mixed, open): (Vec<_>, Vec<_>) = join(open).into_iter().partition(is_closed);
    complete &= open
        .iter()
        .all(|(role, _)| matches!(role, Role::Other | Role::Street | Role::House));
    let has_mixed_roles = mixed.first().map(|(_, ring)| ring[0]);
    rings.extend(mixed.into_iter().map(|(_, ring)| (Role::Unstated, ring)));
    complete &= rings.iter().all(|(_, ring)| ring.len() > 3);
    let (polygons, contradiction) = nest(rings.into_iter().flat_map(loops).collect(), complete);
    Assembled {
        polygons,
        complete,
        contradiction: contradiction.filter(|_| !has_choice).or(has_mixed_roles),
    }
}

/// Follows ways end to end, in either direction, until each path closes or ends.
fn join(mut ways: Vec<Path>) -> Vec<Path> {
    let mut ends = FxHashMap::<Position, Vec<usize>>::default();
    for (index, (_, way)) in ways.iter().enumerate() {
        if way.first() != way.last() {
            for end in [way[0], way[way.len() - 1]] {
                ends.entry(end).or_default().push(index);
            }
        }
    }
    let mut paths = Vec::new();
    for index in 0..ways.len() {
        let (role, mut path) = (ways[index].0, std::mem::take(&mut ways[index].1));
        while let Some(&end) = path.last().filter(|&end| *end != path[0])
            && let Some(next) = closest_way(&path, &ends[&end], &ways)
        {
            match &std::mem::take(&mut ways[next].1)[..] {
                [first, rest @ ..] if *first == end => path.extend(rest),
                way => path.extend(way.iter().rev().skip(1)),
            }
        }
        paths.extend((!path.is_empty()).then_some((role, path)));
    }
    paths
}

/// Of the free ways at a path's end, the one that leaves nearest to where the path came from, so
/// that rings which touch there do not cross. One that runs back along the path comes last.
fn closest_way(path: &[Position], at_end: &[usize], ways: &[Path]) -> Option<usize> {
    let &[.., before, end] = path else {
        return None;
    };
    let step = |to: Position| {
        [
            end.east_to(to) as f64,
            f64::from(to.lat) - f64::from(end.lat),
        ]
    };
    let turn = |&way: &usize| {
        let way = &ways[way].1;
        let next = if way[0] == end {
            way[1]
        } else {
            way[way.len() - 2]
        };
        let ([x, y], [u, v]) = (step(before), step(next));
        let cosine = (x * u + y * v) / ((x * x + y * y) * (u * u + v * v)).sqrt();
        if next == before { 2.0 } else { -cosine }
    };
    let free = at_end
        .iter()
        .copied()
        .filter(|&way| !ways[way].1.is_empty());
    free.min_by(|a, b| turn(a).total_cmp(&turn(b)))
}

/// Parts a ring wherever it comes back to one of its points. The role does not say which of
/// several loops is a hole.
fn loops((role, ring): Path) -> Vec<Path> {
    let (mut loops, mut path) = (Vec::new(), Vec::with_capacity(ring.len()));
    let mut places = FxHashMap::<Position, usize>::default();
    for position in ring {
        let place = *places.entry(position).or_insert(path.len());
        if place < path.len() {
            let mut closed = path.split_off(place);
            closed[1..].iter().for_each(|left| _ = places.remove(left));
            closed.push(position);
            loops.extend((closed.len() > 3).then_some((role, closed)));
        }
        path.push(position);
    }
    if loops.len() > 1 && role != Role::Inner {
        loops.iter_mut().for_each(|it| it.0 = Role::Unstated);
    }
    loops
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Vertex `xy` is at column x, row y.
    fn assembled(ways: &[(Role, &[i32])]) -> (Vec<(usize, usize)>, bool) {
        let position = |vertex: &i32| Position {
            lon: vertex / 10,
            lat: vertex % 10,
        };
        let lines: Vec<Vec<_>> = ways
            .iter()
            .map(|it| it.1.iter().map(position).collect())
            .collect();
        let parts = ways.iter().zip(&lines).zip(0..);
        let result = assemble(parts.map(|((way, line), id)| (id, way.0, &line[..])));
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
    fn a_shore_that_loops_inwards_leaves_an_island() {
        let shore: &[_] = &[0, 50, 73, 33, 50, 90, 99, 9, 0];
        assert_eq!(assembled(&[(Role::Outer, shore)]), (vec![(6, 1)], true));
    }

    #[test]
    fn ways_of_different_roles_close_one_ring() {
        let ways: [(_, &[_]); 2] = [(Role::Outer, &[0, 90, 99]), (Role::Inner, &[0, 9, 99])];
        assert_eq!(assembled(&ways), (vec![(5, 0)], true));
    }

    #[test]
    fn lakes_that_overlap_or_share_a_shore_are_no_holes_of_each_other() {
        for other in [[33, 83, 88, 33], [60, 90, 66, 60]] {
            let ways: [(_, &[_]); 2] = [(Role::Outer, &[0, 60, 66, 6, 0]), (Role::Outer, &other)];
            assert_eq!(assembled(&ways), (vec![(5, 0), (4, 0)], true));
        }
    }

    #[test]
    fn an_island_whose_lake_is_cut_off_is_not_flooded_but_its_pond_is() {
        let ways: [(_, &[_]); 3] = [
            (Role::Outer, &[]),
            (Role::Inner, &[11, 81, 88, 18, 11]),
            (Role::Outer, &[44, 54, 55, 44]),
        ];
        assert_eq!(assembled(&ways), (vec![(4, 0)], false));
    }

    #[test]
    fn two_lakes_that_touch_at_both_ends_keep_the_land_between_in_any_order() {
        let [a, b, c, d]: [(_, &[_]); 4] = [
            &[40, 4, 48][..],
            &[40, 23, 25, 48],
            &[40, 64, 48],
            &[40, 82, 86, 48],
        ]
        .map(|way: &[_]| (Role::Outer, way));
        for ways in [[a, b, c, d], [a, c, b, d], [b, d, a, c]] {
            assert_eq!(assembled(&ways), (vec![(6, 0), (6, 0)], true));
        }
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
