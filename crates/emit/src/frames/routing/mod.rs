//! The route planning frame of one region (KIWI chapter 10).

mod coordinates;
mod counts;
mod decode;
mod encode;
mod records;
#[cfg(test)]
mod tests;

use coordinates::Coordinates;
pub use coordinates::NodeLattice;
pub use counts::RoutingCounts;
pub(crate) use decode::{RoutingLayout, RoutingPlaces};
pub use records::{CostRecord, LinkRecord, Node, Regulation, TurnCost};

use super::FrameError;
use super::error::within;

/// The two values above it are markers.
const MAX_MANTISSA: u32 = 0xFFD;

/// A node, and where its records end in the frame's flat lists.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct StoredNode {
    node: Node,
    boundary: bool,
    links_end: u32,
    regulations_end: u32,
    turn_costs_end: u32,
}

/// The road graph of one region. Nodes and cost records are numbered as they are pushed.
///
/// In a frame that was read, every number of a cost record, and of a node in the same region,
/// is in range.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct RoutingFrame {
    region: u16,
    /// The highest routing level that these roads reach, counted from 0 for the lowest; up to 7.
    pub highest_level: u8,
    nodes: Vec<StoredNode>,
    links: Vec<LinkRecord>,
    regulations: Vec<Regulation>,
    turn_costs: Vec<TurnCost>,
    costs: Vec<CostRecord>,
    coordinates: Coordinates,
    boundary_link_records: usize,
}

impl RoutingFrame {
    /// The most nodes in a region.
    pub const MAX_NODES: usize = 8191;
    /// The most link records at a node; the least is 1.
    pub const MAX_LINKS_AT_NODE: usize = 15;
    /// The most regulations at a node.
    pub const MAX_REGULATIONS_AT_NODE: usize = 255;
    /// The most cost records in a region, without travel times.
    pub const MAX_UNTIMED_COSTS: usize = 9361;
    /// The most cost records in a region, with travel times.
    pub const MAX_TIMED_COSTS: usize = 8191;
    /// The most grid cells that hold nodes.
    pub const MAX_CELLS: usize = 256;

    /// An empty frame for this region number.
    pub fn new(region: u16) -> Self {
        Self {
            region,
            ..Self::default()
        }
    }

    /// Starts the frame of another region in the same memory.
    pub fn clear(&mut self, region: u16) {
        self.region = region;
        self.highest_level = 0;
        self.nodes.clear();
        self.links.clear();
        self.regulations.clear();
        self.turn_costs.clear();
        self.costs.clear();
        self.coordinates.clear();
        self.boundary_link_records = 0;
    }

    /// Adds a node. It is a boundary node if one of its links leads to another region.
    pub fn push_node(
        &mut self,
        node: Node,
        links: &[LinkRecord],
        regulations: &[Regulation],
    ) -> Result<(), FrameError> {
        within("the levels above a node", node.levels_above, 0..=7)?;
        within(
            "the number of links at a node",
            links.len(),
            1..=Self::MAX_LINKS_AT_NODE,
        )?;
        within(
            "the number of regulations at a node",
            regulations.len(),
            0..=Self::MAX_REGULATIONS_AT_NODE,
        )?;
        let last_link = links.len() as u8 - 1;
        for link in links {
            within(
                "the node at the far end of a link",
                usize::from(link.node),
                0..=Self::MAX_NODES - 1,
            )?;
            within("the bearing of a link", link.bearing, 0..=359)?;
            within(
                "the continuation of a link",
                link.continuation.unwrap_or(0),
                0..=last_link,
            )?;
        }
        for link in regulations
            .iter()
            .flat_map(|regulation| [regulation.entry, regulation.exit])
        {
            if link != Regulation::ANY_LINK {
                within("a link of a regulation", link, 0..=last_link)?;
            }
        }
        self.links.extend_from_slice(links);
        self.regulations.extend_from_slice(regulations);
        self.close_node(node, links.iter().any(|link| link.region != self.region));
        Ok(())
    }

    /// Adds a cost record and returns its number. Those with a travel time must come first.
    pub fn push_cost(&mut self, cost: &CostRecord) -> Result<u16, FrameError> {
        cost.ids.check()?;
        within(
            "the number of cost records in a region",
            self.costs.len() + 1,
            1..=Self::MAX_UNTIMED_COSTS,
        )?;
        within("the levels above a link", cost.levels_above, 0..=7)?;
        within(
            "the number of signals on a link",
            cost.signals,
            0..=CostRecord::MAX_SIGNALS,
        )?;
        within("a road type", cost.road_type.0, 0..=13)?;
        within(
            "the length of a link in metres",
            cost.metres,
            0..=MAX_MANTISSA << 14,
        )?;
        within(
            "the time of a link in tenths of a second",
            cost.deciseconds.unwrap_or(0),
            0..=MAX_MANTISSA << 14,
        )?;
        if cost.deciseconds.is_some()
            && self
                .costs
                .last()
                .is_some_and(|before| before.deciseconds.is_none())
        {
            return Err(FrameError::Inconsistent(
                "a cost record with a travel time follows one without",
            ));
        }
        self.costs.push(*cost);
        Ok(self.costs.len() as u16 - 1)
    }

    /// Ends the node whose records were appended since the last one.
    fn close_node(&mut self, node: Node, boundary: bool) {
        if boundary {
            self.boundary_link_records +=
                self.links.len() - self.before(self.nodes.len()).links_end as usize;
        }
        self.nodes.push(StoredNode {
            node,
            boundary,
            links_end: self.links.len() as u32,
            regulations_end: self.regulations.len() as u32,
            turn_costs_end: self.turn_costs.len() as u32,
        });
    }

    fn before(&self, node: usize) -> StoredNode {
        node.checked_sub(1)
            .map(|node| self.nodes[node])
            .unwrap_or_default()
    }

    /// The number of the region on its level.
    pub fn region(&self) -> u16 {
        self.region
    }

    /// How many nodes there are. The methods that take a node panic from this number on.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// A node's flags.
    pub fn node(&self, node: usize) -> Node {
        self.nodes[node].node
    }

    /// Whether a node has a link into another region.
    pub fn is_boundary(&self, node: usize) -> bool {
        self.nodes[node].boundary
    }

    /// The numbers of a node's link records among all of the frame's.
    pub(crate) fn link_range(&self, node: usize) -> std::ops::Range<usize> {
        self.before(node).links_end as usize..self.nodes[node].links_end as usize
    }

    /// A node's link records.
    pub fn links(&self, node: usize) -> &[LinkRecord] {
        &self.links[self.link_range(node)]
    }

    /// A node's regulations.
    pub fn regulations(&self, node: usize) -> &[Regulation] {
        &self.regulations
            [self.before(node).regulations_end as usize..self.nodes[node].regulations_end as usize]
    }

    /// The costs of passing through a node.
    pub fn turn_costs(&self, node: usize) -> &[TurnCost] {
        &self.turn_costs
            [self.before(node).turn_costs_end as usize..self.nodes[node].turn_costs_end as usize]
    }

    /// The cost records, by number.
    pub fn costs(&self) -> &[CostRecord] {
        &self.costs
    }

    /// The counts that give the size of the frame.
    pub fn counts(&self) -> RoutingCounts {
        RoutingCounts {
            nodes: self.nodes.len(),
            link_records: self.links.len(),
            boundary_link_records: self.boundary_link_records,
            regulations: self.regulations.len(),
            costs: self.costs.len(),
            timed_costs: self
                .costs
                .partition_point(|cost| cost.deciseconds.is_some()),
            cells: self.coordinates.cells.len(),
        }
    }
}
