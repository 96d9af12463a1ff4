//! The finished graph, as the region builder reads it.

use bincode::{Decode, Encode};

use crate::work::paged::Paged;
use crate::{Cell, Centimetres, LinkId, Milliseconds, Point, RoadTraits};

/// A junction, a road's end, or a place where its attributes change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct Node {
    /// Where it is. Several nodes may share a point: a barrier has one on each side.
    pub point: Point,
    /// It has traffic signals.
    pub signal: bool,
    /// It is a mini roundabout.
    pub roundabout: bool,
}

impl Node {
    /// The most edges that meet at one node.
    pub const MAX_EDGES: usize = 15;

    /// A node without signals.
    pub fn new(point: Point) -> Self {
        Self {
            point,
            signal: false,
            roundabout: false,
        }
    }
}

/// A road between two different nodes: one ascending run of link ids, at most about 30 km long.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct Edge {
    /// The index of the node where the first link starts.
    pub from: u32,
    /// The index of the node where the last link ends.
    pub to: u32,
    /// The id of the first link.
    pub first_link: LinkId,
    /// The number of links; at least 1.
    pub link_count: u16,
    /// The length, measured on the source's coordinates.
    pub length: Centimetres,
    /// The time that it takes, with its share of the delays at signals, gates and landings.
    pub time: Milliseconds,
    /// Degrees clockwise from north, 0 to 359, on leaving `from` and on leaving `to`.
    pub bearings: [u16; 2],
    /// Traffic signals between the two nodes.
    pub signals: u8,
    /// The road's attributes; the direction runs from `from` to `to`, the rank is after promotion.
    pub traits: RoadTraits,
    /// It is a one-way copy of another edge. It carries a restriction through several junctions,
    /// or the way back along a road whose directions differ.
    pub copy: bool,
}

impl Edge {
    /// An edge of one link, without length or bearings.
    pub fn new(from: u32, to: u32, link: LinkId, traits: RoadTraits) -> Self {
        let (length, time) = Default::default();
        Self {
            from,
            to,
            first_link: link,
            link_count: 1,
            length,
            time,
            bearings: [0; 2],
            signals: 0,
            traits,
            copy: false,
        }
    }

    /// The id of the last link.
    pub fn last_link(&self) -> LinkId {
        LinkId(self.first_link.0 + u32::from(self.link_count) - 1)
    }
}

/// An edge and the way that it is driven.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
pub struct Traversal(u32);

impl Traversal {
    /// The edge with this index, driven from `from` to `to` unless `reversed`.
    pub fn new(edge: u32, reversed: bool) -> Self {
        Self(edge << 1 | u32::from(reversed))
    }

    /// The edge's index.
    pub fn edge(self) -> u32 {
        self.0 >> 1
    }

    /// Whether it is driven from `to` to `from`.
    pub fn reversed(self) -> bool {
        self.0 & 1 == 1
    }

    /// The same edge driven the other way.
    pub fn back(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// A dense number for tables: twice the edge's index, plus one if reversed.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A forbidden move at the node where `from` ends and `to` starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
pub struct TurnBan {
    /// The way in.
    pub from: Traversal,
    /// The way out.
    pub to: Traversal,
}

/// Every road that a car may use.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct Network {
    /// The nodes; each has between one and [`Node::MAX_EDGES`] edges.
    pub nodes: Vec<Node>,
    /// The edges, in the order of their link ids, which start at 1 and have no gaps.
    pub edges: Vec<Edge>,
    /// The banned turns, sorted.
    pub bans: Vec<TurnBan>,
    /// The cell of each of the edges' links, in the order of their ids.
    pub link_cells: Vec<Cell>,
}

impl Network {
    /// The cells of an edge's links, in order.
    pub fn cells(&self, edge: &Edge) -> &[Cell] {
        &self.link_cells[edge.first_link.0 as usize - 1..][..usize::from(edge.link_count)]
    }
}

/// A [`Network`] in arrays that may lie in temporary files.
#[derive(Default)]
pub struct PagedNetwork {
    /// See [`Network::nodes`].
    pub nodes: Paged<Node>,
    /// See [`Network::edges`].
    pub edges: Paged<Edge>,
    /// See [`Network::bans`].
    pub bans: Vec<TurnBan>,
    /// See [`Network::link_cells`].
    pub link_cells: Paged<Cell>,
}

impl PagedNetwork {
    pub(crate) fn to_network(&self) -> Network {
        Network {
            nodes: self.nodes.to_vec(),
            edges: self.edges.to_vec(),
            bans: self.bans.clone(),
            link_cells: self.link_cells.to_vec(),
        }
    }
}
