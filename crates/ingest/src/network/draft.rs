//! The graph while it is being built: edges still point into the roads' vertices.

use std::ops::Range;

use rayon::prelude::*;

use super::{Traversal, Vertex};
use crate::work::paged::{Change, Paged, Pager};
use crate::{Centimetres, Direction, Milliseconds};

/// The edges that one thread takes at a time.
pub(super) const EDGES_PER_JOB: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub(super) struct DraftEdge {
    pub ends: [u32; 2],
    pub road: u32,
    /// Its first and last place in the roads' list of vertices; the same for a connector.
    pub span: [u32; 2],
    pub length: Centimetres,
    pub bearings: [u16; 2],
    pub direction: Direction,
    pub rank: u8,
    pub max_level: i8,
    pub speed: u8,
    /// Only the delays along it, until it is timed.
    pub time: Milliseconds,
    pub destination_only: bool,
    pub signals: u8,
    pub copy: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct DraftNode {
    pub vertex: Vertex,
    pub signal: bool,
    pub roundabout: bool,
}

pub(super) struct Draft {
    pub nodes: Paged<DraftNode>,
    pub edges: Paged<DraftEdge>,
    /// Where each node's part of `leaving` starts.
    starts: Paged<u32>,
    leaving: Paged<Traversal>,
}

impl Draft {
    pub fn new(pager: &Pager) -> Self {
        Self {
            nodes: Paged::new(pager),
            edges: Paged::new(pager),
            starts: Paged::new(pager),
            leaving: Paged::new(pager),
        }
    }

    /// A list with one value for each node.
    pub fn for_nodes<T: Copy>(&self, value: T) -> Paged<T> {
        Paged::filled(value, self.nodes.len(), self.nodes.pager())
    }

    /// The indices of the few edges that pass a test, ascending.
    pub fn edges_where(&self, passes: impl Fn(&DraftEdge) -> bool + Sync) -> Vec<u32> {
        let jobs = self.edges.par_chunks(EDGES_PER_JOB).enumerate();
        jobs.flat_map_iter(|(job, edges)| {
            let numbered = edges.iter().zip((job * EDGES_PER_JOB) as u32..);
            numbered.filter(|it| passes(it.0)).map(|it| it.1)
        })
        .collect()
    }

    /// Must follow every change to the edges' ends.
    pub fn index(&mut self) {
        self.starts.truncate(0);
        self.starts.resize(self.nodes.len() + 1, 0);
        (self.leaving).resize(2 * self.edges.len(), Traversal::new(0, false));
        let (starts, leaving) = (&mut self.starts, &mut self.leaving);
        (self.edges.iter().flat_map(|edge| edge.ends)).for_each(|node| starts[node as usize] += 1);
        let mut total = 0;
        for start in starts.iter_mut() {
            total += *start;
            *start = total;
        }
        for (index, edge) in self.edges.iter().enumerate().rev() {
            for (node, reversed) in [(edge.ends[1], true), (edge.ends[0], false)] {
                starts[node as usize] -= 1;
                leaving[starts[node as usize] as usize] = Traversal::new(index as u32, reversed);
            }
        }
    }

    /// Takes the place of [`Self::index`] where edges were only added, between known nodes.
    pub fn index_added(&mut self) {
        let indices = self.leaving.len() as u32..2 * self.edges.len() as u32;
        let mut ways =
            Vec::from_iter(indices.map(|index| Traversal::new(index / 2, index % 2 == 1)));
        ways.sort_by_key(|&way| self.tail(way));
        let nodes = Vec::from_iter(ways.iter().map(|&way| self.tail(way)));
        let change = |(place, &node): (usize, &u32)| {
            let end = self.places(node).end;
            Change {
                old: end..end,
                new: place..place + 1,
            }
        };
        let changes = Vec::from_iter(nodes.iter().enumerate().map(change));
        self.leaving.splice(&changes, &ways);
        let next_nodes = nodes
            .iter()
            .copied()
            .skip(1)
            .chain([self.nodes.len() as u32]);
        for ((&node, next), shift) in nodes.iter().zip(next_nodes).zip(1..) {
            let starts = &mut self.starts[node as usize + 1..next as usize + 1];
            starts.iter_mut().for_each(|start| *start += shift);
        }
    }

    /// Frees what [`Self::leaving`] needs.
    pub fn drop_index(&mut self) {
        (self.starts, self.leaving) = Default::default();
    }

    /// Every edge at a node, pointing away from it, whether or not it may be driven so.
    pub fn leaving(&self, node: u32) -> &[Traversal] {
        &self.leaving[self.places(node)]
    }

    /// What [`Self::leaving`] gives for one node after the other.
    pub fn ways(&self) -> &[Traversal] {
        &self.leaving
    }

    /// Where a node's are among [`Self::ways`].
    #[inline]
    pub fn places(&self, node: u32) -> Range<usize> {
        let starts = &self.starts[node as usize..][..2];
        starts[0] as usize..starts[1] as usize
    }

    pub fn edge(&self, way: Traversal) -> &DraftEdge {
        &self.edges[way.edge() as usize]
    }

    pub fn tail(&self, way: Traversal) -> u32 {
        self.edge(way).ends[usize::from(way.reversed())]
    }

    pub fn head(&self, way: Traversal) -> u32 {
        self.tail(way.back())
    }

    pub fn is_open(&self, way: Traversal) -> bool {
        self.edge(way).direction.allows(way.reversed())
    }

    /// The edge's direction relative to this way of passing along it.
    pub fn direction(&self, way: Traversal) -> Direction {
        let direction = self.edge(way).direction;
        if way.reversed() {
            direction.reversed()
        } else {
            direction
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edge(ends: [u32; 2]) -> DraftEdge {
        DraftEdge {
            ends,
            road: 0,
            span: [0; 2],
            length: Default::default(),
            bearings: [0; 2],
            direction: Direction::Both,
            rank: 0,
            max_level: 0,
            speed: 1,
            time: Default::default(),
            destination_only: false,
            signals: 0,
            copy: false,
        }
    }

    #[test]
    fn edges_are_found_by_their_own_index_in_every_job() {
        let (mut draft, count) = (Draft::new(&Pager::default()), 3 * EDGES_PER_JOB as u32 + 5);
        draft.edges.extend((0..count).map(|it| edge([it, it + 1])));
        let found = draft.edges_where(|edge| edge.ends[0] % 7 == 3);
        assert_eq!(found, Vec::from_iter((3..count).step_by(7)));
    }

    #[test]
    fn added_edges_come_last_at_their_nodes() {
        let mut draft = Draft::new(&Pager::default());
        let node = DraftNode {
            vertex: 0,
            signal: false,
            roundabout: false,
        };
        draft.nodes.resize(4, node);
        draft.edges.extend([[0, 1], [2, 1], [2, 3]].map(edge));
        draft.index();
        draft.index_added();
        draft.edges.extend([[3, 2], [0, 3]].map(edge));
        draft.index_added();
        let leaving = |node| {
            Vec::from_iter(
                draft
                    .leaving(node)
                    .iter()
                    .map(|it| (it.edge(), it.reversed())),
            )
        };
        assert_eq!(leaving(0), [(0, false), (4, false)]);
        assert_eq!(leaving(1), [(0, true), (1, true)]);
        assert_eq!(leaving(2), [(1, false), (2, false), (3, true)]);
        assert_eq!(leaving(3), [(2, true), (3, false), (4, true)]);
    }
}
