//! The region of each node on one level, and its number there.

use kiwic_ingest::paged::Paged;

use crate::levels::{Levels, Tier};
use crate::partition::{Region, Tree};

/// How a link record names a node (KIWI §10.7).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub region: u16,
    pub node: u16,
}

/// One level, cut into regions.
pub(crate) struct Numbering<'a> {
    pub levels: &'a Levels<'a>,
    pub tier: Tier,
    tree: &'a Tree,
    places: Paged<Place>,
}

impl<'a> Numbering<'a> {
    /// The level has at most 65,535 regions, and each fits a frame.
    pub fn new(levels: &'a Levels, tree: &'a Tree, tier: Tier) -> Self {
        let mut numbering = Self {
            levels,
            tier,
            tree,
            places: Paged::default(),
        };
        let mut places =
            Paged::filled(Place::default(), levels.network.nodes.len(), levels.pager());
        for (members, region) in numbering.regions().iter().zip(0..) {
            for (member, node) in numbering.nodes(members).zip(0..) {
                places[member as usize] = Place { region, node };
            }
        }
        numbering.places = places;
        numbering
    }

    pub fn regions(&self) -> &'a [Region] {
        self.tree.regions(self.tier)
    }

    /// A region's nodes, in the order of their numbers.
    pub fn nodes(&self, region: &Region) -> impl Iterator<Item = u32> {
        let within = self.tree.nodes_within(region).iter().copied();
        within.filter(|&node| self.levels.holds(self.tier, node))
    }

    pub fn place(&self, node: u32) -> Place {
        self.places[node as usize]
    }
}
