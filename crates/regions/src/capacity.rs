//! Whether a set of nodes fits one route planning frame.

use kiwic_emit::frames::{RoutingCounts, RoutingFrame};

use crate::Settings;
use crate::levels::{Levels, Tier};

/// A frame is padded to whole logical sectors of this many bytes.
pub(crate) const LOGICAL_SECTOR: usize = 32;

const NODES_BETWEEN_CHECKS: usize = 64;

/// What one frame may hold.
pub(crate) struct Capacity {
    pub bytes: u32,
    timed: bool,
}

impl Capacity {
    pub fn new(settings: &Settings) -> Self {
        Self {
            bytes: settings.region_size,
            timed: settings.travel_times,
        }
    }

    /// More nodes than this never fit, whatever their links.
    pub fn most_nodes(&self) -> u64 {
        // A node record, its coordinates, one link record and half a cost record.
        const LEAST_NODE_BYTES: u32 = 6 + 4 + 6 + 7;
        u64::from(self.bytes / LEAST_NODE_BYTES).min(RoutingFrame::MAX_NODES as u64)
    }

    /// Whether those of `nodes` that are on this level fit. `leaves` says of a node and a
    /// neighbour whether the neighbour is outside the set.
    pub fn holds(
        &self,
        levels: &Levels,
        tier: Tier,
        nodes: impl Iterator<Item = u32>,
        leaves: impl Fn(u32, u32) -> bool,
    ) -> bool {
        let mut counts = RoutingCounts::default();
        for node in nodes.filter(|&node| levels.holds(tier, node)) {
            let (mut records, mut is_boundary) = (0, false);
            for link in levels.links(tier, node) {
                let crosses = leaves(node, link.far_node);
                records += 1;
                is_boundary |= crosses;
                counts.costs += usize::from(crosses || !link.departure.reversed());
            }
            counts.nodes += 1;
            counts.link_records += records;
            counts.boundary_link_records += if is_boundary { records } else { 0 };
            counts.regulations += levels.bans(tier, node).count();
            if counts.nodes % NODES_BETWEEN_CHECKS == 0 && !self.has_room_for(counts) {
                return false;
            }
        }
        counts.nodes == 0 || self.has_room_for(counts)
    }

    fn has_room_for(&self, mut counts: RoutingCounts) -> bool {
        counts.timed_costs = if self.timed { counts.costs } else { 0 };
        counts.cells = counts.nodes.min(RoutingFrame::MAX_CELLS);
        counts.check().is_ok()
            && counts.size().next_multiple_of(LOGICAL_SECTOR) <= self.bytes as usize
    }
}
