//! Finds whether rings touch or cross, through a tree of boxes round runs of edges.

use std::ops::Range;

use kiwic_ingest::{Bounds, Point};

use super::{Ring, distance, edges, joined, step, turn};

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

struct Edge {
    from: Point,
    to: Point,
    bounds: Bounds,
    /// The index of the ring's next edge.
    next: usize,
}

/// A run of edges and the index of its box. The halves of box `n` are `2n` and `2n + 1`.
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
    boxes: Vec<Bounds>,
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
        all.extend(edges(ring).zip(1..).map(|((from, to), next)| Edge {
            from,
            to,
            bounds: joined(
                Bounds {
                    min: from,
                    max: from,
                },
                Bounds { min: to, max: to },
            ),
            next: first + if next == ring.len() { 0 } else { next },
        }));
    }
    let Some(any) = all.first() else {
        return Contact::None;
    };
    let boxes = vec![any.bounds; 2 * all.len().div_ceil(LEAF_EDGES).next_power_of_two()];
    let root = Run(1, 0..all.len());
    let mut tree = Tree {
        edges: all,
        boxes,
        worst: Contact::None,
        enough,
    };
    tree.within(&root);
    tree.worst
}

impl Tree {
    /// Searches one run and fills in its boxes.
    fn within(&mut self, run: &Run) {
        if let Some([first, second]) = run.halves() {
            self.within(&first);
            self.within(&second);
            self.boxes[run.0] = joined(self.boxes[first.0], self.boxes[second.0]);
            return self.between(&first, &second);
        }
        self.boxes[run.0] = self.edges[run.1.start].bounds;
        for a in run.1.clone() {
            self.boxes[run.0] = joined(self.boxes[run.0], self.edges[a].bounds);
            (a + 1..run.1.end).for_each(|b| self.compare(a, b));
        }
    }

    fn between(&mut self, a: &Run, b: &Run) {
        if self.worst >= self.enough || !overlap(self.boxes[a.0], self.boxes[b.0]) {
            return;
        }
        let (long, short) = if a.1.len() >= b.1.len() {
            (a, b)
        } else {
            (b, a)
        };
        if let Some(halves) = long.halves() {
            return halves.iter().for_each(|half| self.between(half, short));
        }
        for edge in a.1.clone() {
            if overlap(self.edges[edge].bounds, self.boxes[b.0]) {
                b.1.clone().for_each(|other| self.compare(edge, other));
            }
        }
    }

    fn compare(&mut self, first: usize, second: usize) {
        let (a, b) = (&self.edges[first], &self.edges[second]);
        if a.next == second || b.next == first {
            let (along, onward) = (step(a.from, a.to), step(b.from, b.to));
            let opposed =
                along.0.signum() == -onward.0.signum() && along.1.signum() == -onward.1.signum();
            if opposed && turn(a.from, a.to, b.from) == 0 && turn(a.from, a.to, b.to) == 0 {
                self.worst = self.worst.max(Contact::Touching);
            }
        } else if overlap(a.bounds, b.bounds) {
            self.worst = self.worst.max(straddles(a, b).min(straddles(b, a)));
        }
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
