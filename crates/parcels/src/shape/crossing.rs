//! Finds whether rings touch or cross, through a tree of boxes round runs of edges.

use std::ops::Range;

use kiwic_ingest::{Bounds, Point};

use super::{Ring, distance, joined, step, turn};

/// How rings meet themselves or each other, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Contact {
    None,
    /// They touch, or cross by so little that rounding may be the cause.
    Touching,
    Crossing,
}

/// Rounding moves a point and an edge by 0.71 units each at most.
const ROUNDING: f64 = 1.5;
const LEAF_EDGES: usize = 4;

/// What some edges in a row have in common.
#[derive(Clone, Copy)]
struct Course {
    bounds: Bounds,
    /// A bit for each of east, west, north and south to which they all advance. With any, they
    /// cannot meet each other. A ring's last edge has none, since the next is of another ring.
    headings: u8,
}

impl Course {
    fn of(from: Point, to: Point, is_last: bool) -> Self {
        let advances = |from: i32, to: i32| u8::from(from < to) | u8::from(from > to) << 1;
        let headings = advances(from.x, to.x) | advances(from.y, to.y) << 2;
        let [start, end] = [from, to].map(|at| Bounds { min: at, max: at });
        Self {
            bounds: joined(start, end),
            headings: if is_last { 0 } else { headings },
        }
    }

    fn and(self, next: Self) -> Self {
        Self {
            bounds: joined(self.bounds, next.bounds),
            headings: self.headings & next.headings,
        }
    }
}

struct Edge {
    from: Point,
    to: Point,
    course: Course,
    /// The index of the ring's next edge.
    next: u32,
}

/// A run of edges and the index of its course. The halves of course `n` are `2n` and `2n + 1`.
#[derive(Clone)]
struct Run(usize, Range<usize>);

impl Run {
    fn halves(&self) -> Option<[Self; 2]> {
        let Self(node, Range { start, end }) = *self;
        let middle = start.midpoint(end);
        (end - start > LEAF_EDGES).then_some([
            Self(2 * node, start..middle),
            Self(2 * node + 1, middle..end),
        ])
    }
}

struct Tree {
    edges: Vec<Edge>,
    courses: Vec<Course>,
    worst: Contact,
    /// The search ends once it finds this.
    enough: Contact,
}

/// The worst contact between the edges of tidy rings, other than that of neighbours.
pub(crate) fn worst_contact(rings: &[Ring]) -> Contact {
    search(rings, Contact::Crossing)
}

/// Whether no edge of these tidy rings meets any but its neighbours.
pub(crate) fn are_apart(rings: &[Ring]) -> bool {
    search(rings, Contact::Touching) == Contact::None
}

fn search(rings: &[Ring], enough: Contact) -> Contact {
    let mut all = Vec::with_capacity(rings.iter().map(Vec::len).sum());
    for ring in rings {
        let first = all.len();
        let edge = |from, to, next: usize| Edge {
            from,
            to,
            course: Course::of(from, to, next == first),
            next: next as u32,
        };
        all.extend(
            (ring.windows(2).zip(first + 1..)).map(|(pair, next)| edge(pair[0], pair[1], next)),
        );
        all.extend(ring.last().map(|&last| edge(last, ring[0], first)));
    }
    let Some(any) = all.first() else {
        return Contact::None;
    };
    let courses = vec![any.course; 2 * all.len().div_ceil(LEAF_EDGES).next_power_of_two()];
    let root = Run(1, 0..all.len());
    let mut tree = Tree {
        edges: all,
        courses,
        worst: Contact::None,
        enough,
    };
    tree.within(&root);
    tree.worst
}

impl Tree {
    /// Searches one run and fills in its courses.
    fn within(&mut self, run: &Run) {
        if let Some([first, second]) = run.halves() {
            self.within(&first);
            self.within(&second);
            self.courses[run.0] = self.courses[first.0].and(self.courses[second.0]);
            return self.between(&first, &second);
        }
        let courses = self.edges[run.1.clone()].iter().map(|edge| edge.course);
        self.courses[run.0] = courses.fold(self.edges[run.1.start].course, Course::and);
        if self.courses[run.0].headings == 0 {
            for a in run.1.clone() {
                (a + 1..run.1.end).for_each(|b| self.compare(a, b));
            }
        }
    }

    #[inline]
    fn between(&mut self, a: &Run, b: &Run) {
        let [first, second] = [a.0, b.0].map(|node| &self.courses[node]);
        let are_in_a_row = (a.1.end == b.1.start) | (b.1.end == a.1.start);
        let run_on = are_in_a_row & (first.headings & second.headings != 0);
        if (self.worst < self.enough) & !run_on & overlap(first.bounds, second.bounds) {
            self.between_near(a, b);
        }
    }

    fn between_near(&mut self, a: &Run, b: &Run) {
        let (long, short) = if a.1.len() >= b.1.len() {
            (a, b)
        } else {
            (b, a)
        };
        if let Some(halves) = long.halves() {
            return halves.iter().for_each(|half| self.between(half, short));
        }
        for edge in a.1.clone() {
            if overlap(self.edges[edge].course.bounds, self.courses[b.0].bounds) {
                b.1.clone().for_each(|other| self.compare(edge, other));
            }
        }
    }

    #[inline]
    fn compare(&mut self, first: usize, second: usize) {
        let (a, b) = (&self.edges[first], &self.edges[second]);
        let are_neighbours = (a.next as usize == second) | (b.next as usize == first);
        let run_on = are_neighbours & (a.course.headings & b.course.headings != 0);
        if !run_on & overlap(a.course.bounds, b.course.bounds) {
            self.worst = self.worst.max(contact(a, b, are_neighbours));
        }
    }
}

fn contact(a: &Edge, b: &Edge, are_neighbours: bool) -> Contact {
    if !are_neighbours {
        return straddles(a, b).min(straddles(b, a));
    }
    let (along, onward) = (step(a.from, a.to), step(b.from, b.to));
    let opposed = along.0.signum() == -onward.0.signum() && along.1.signum() == -onward.1.signum();
    match opposed && turn(a.from, a.to, b.from) == 0 && turn(a.from, a.to, b.to) == 0 {
        true => Contact::Touching,
        false => Contact::None,
    }
}

fn overlap(a: Bounds, b: Bounds) -> bool {
    (a.min.x <= b.max.x) & (b.min.x <= a.max.x) & (a.min.y <= b.max.y) & (b.min.y <= a.max.y)
}

/// How `edge` meets the endless line through `other`.
fn straddles(edge: &Edge, other: &Edge) -> Contact {
    let [from, to] = [edge.from, edge.to].map(|end| turn(other.from, other.to, end));
    if from.signum() * to.signum() > 0 {
        Contact::None
    } else if from.abs().min(to.abs()) as f64 > ROUNDING * distance(other.from, other.to) {
        Contact::Crossing
    } else {
        Contact::Touching
    }
}

#[cfg(test)]
mod tests {
    use geo::{Intersects, Line};
    use proptest::prelude::*;

    use super::super::{points, square, tidy};
    use super::*;
    use crate::shape::edges;

    #[test]
    fn a_bow_tie_crosses_and_a_hole_on_its_shell_touches() {
        assert_eq!(
            worst_contact(&[square(0, 90), square(10, 20)]),
            Contact::None
        );
        assert_eq!(
            worst_contact(&[points(&[(0, 0), (90, 90), (90, 0), (0, 90)])]),
            Contact::Crossing
        );
        assert_eq!(
            worst_contact(&[square(0, 90), points(&[(0, 40), (20, 30), (20, 50)])]),
            Contact::Touching
        );
    }

    #[test]
    fn a_flat_triangle_touches_itself() {
        assert_eq!(
            worst_contact(&[points(&[(0, 0), (9, 9), (4, 4)])]),
            Contact::Touching
        );
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn the_tree_finds_what_comparing_every_pair_finds(heights in prop::collection::vec((-3..4, 0..12), 4..40)) {
            // A zigzag over a base line is often simple, and often only just not.
            let mut ring: Ring = (0..).zip(&heights).map(|(n, &(dx, y))| Point { x: 4 * n + dx, y }).collect();
            ring.extend(points(&[(500, -9), (-400, -9)]));
            prop_assume!(tidy(&mut ring));
            let place = |point: Point| (f64::from(point.x), f64::from(point.y));
            let lines: Vec<_> = edges(&ring).map(|(a, b)| Line::new(place(a), place(b))).collect();
            let apart = (0..lines.len()).all(|a| {
                (a + 2..lines.len() - usize::from(a == 0)).all(|b| !lines[a].intersects(&lines[b]))
            });
            prop_assert_eq!(are_apart(&[ring]), apart);
        }
    }
}
