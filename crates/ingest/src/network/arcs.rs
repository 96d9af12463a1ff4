//! The graph as the searches walk it. An arc holds all that they need of its edge in eight bytes,
//! beside the other arcs of its node, since a look at the edge itself would miss the cache.

use super::Traversal;
use super::draft::Draft;
use crate::work::paged::Paged;

/// A way out of a node, whether or not it may be driven so.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub head: u32,
    /// From the lowest bit: the rank, three flags, and the cost.
    packed: u32,
}

impl Arc {
    const RANK: u32 = 0b11;
    const OUTWARD: u32 = 1 << 2;
    const INWARD: u32 = 1 << 3;
    const THROUGH: u32 = 1 << 4;
    const COST_SHIFT: u32 = 5;

    fn new(draft: &Draft, way: Traversal) -> Self {
        let edge = draft.edge(way);
        let flag = |is_set: bool, bit: u32| if is_set { bit } else { 0 };
        Self {
            head: draft.head(way),
            packed: flag(!edge.destination_only, Self::THROUGH | u32::from(edge.rank))
                | flag(draft.is_open(way), Self::OUTWARD)
                | flag(draft.is_open(way.back()), Self::INWARD)
                | (edge.time.0 / 100 + 1) << Self::COST_SHIFT,
        }
    }

    /// That of its edge, but a no through road is on the lowest level.
    pub fn rank(self) -> u8 {
        (self.packed & Self::RANK) as u8
    }

    /// Whether it may be driven away from its node, or towards it if `inward`.
    pub fn is_open(self, inward: bool) -> bool {
        self.packed & if inward { Self::INWARD } else { Self::OUTWARD } != 0
    }

    pub fn is_through(self) -> bool {
        self.packed & Self::THROUGH != 0
    }

    /// Tenths of a second, and at least one.
    pub fn cost(self) -> u32 {
        self.packed >> Self::COST_SHIFT
    }
}

/// An arc for each of a draft's [ways](Draft::ways).
pub(super) struct Arcs<'a> {
    pub draft: &'a Draft,
    pub all: Paged<Arc>,
}

impl<'a> Arcs<'a> {
    pub fn new(draft: &'a Draft) -> Self {
        let ways = draft.ways();
        let arc = |place: usize| Arc::new(draft, ways[place]);
        let all = Paged::computed(ways.len(), draft.edges.pager(), arc);
        Self { draft, all }
    }

    /// Gives both arcs of an edge another rank.
    pub fn set_rank(&mut self, edge: u32, rank: u8) {
        let draft = self.draft;
        let ends = draft.edges[edge as usize].ends.into_iter();
        for place in ends.flat_map(|node| draft.places(node)) {
            if draft.ways()[place].edge() == edge {
                let packed = &mut self.all[place].packed;
                *packed = *packed & !Arc::RANK | u32::from(rank);
            }
        }
    }
}
