//! The graph while it is being built: edges still point into the roads' vertices.

use std::ops::Range;

use super::{Traversal, Vertex};
use crate::work::paged::{Paged, Pager};
use crate::{Centimetres, Direction, Milliseconds};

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

    /// Must follow every change to the edges' ends.
    pub fn index(&mut self) {
        self.starts.truncate(0);
        self.starts.resize(self.nodes.len() + 1, 0);
        (self.leaving).resize(2 * self.edges.len(), Traversal::new(0, false));
        let (starts, leaving) = (&mut self.starts[..], &mut self.leaving[..]);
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
