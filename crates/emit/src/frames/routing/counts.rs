//! The size of a route planning frame, from counts alone.

use super::RoutingFrame;
use crate::frames::FrameError;
use crate::frames::error::{sub_frame_fits, within};

pub(super) const HEADER_BYTES: usize = 110;
pub(super) const NODE_HEADER_BYTES: usize = 18;
pub(super) const COST_HEADER_BYTES: usize = 6;
pub(super) const COORDINATE_HEADER_BYTES: usize = 18;
pub(super) const ROAD_REFERENCE_BYTES: usize = 2;

/// What decides the size of a route planning frame.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct RoutingCounts {
    /// Nodes.
    pub nodes: usize,
    /// Link records: two for a link inside the region, one for a link that leaves it.
    pub link_records: usize,
    /// Those of them that belong to a boundary node, whether they leave the region or not.
    pub boundary_link_records: usize,
    /// Regulation records.
    pub regulations: usize,
    /// Cost records: one for every link with an end in the region.
    pub costs: usize,
    /// Those of them that have a travel time.
    pub timed_costs: usize,
    /// Grid cells that hold a node; [`RoutingFrame::MAX_CELLS`] is a safe guess.
    pub cells: usize,
}

impl RoutingCounts {
    /// The bytes of the whole frame, before it is padded to a logical sector.
    pub fn size(&self) -> usize {
        HEADER_BYTES
            + self.node_bytes()
            + self.link_bytes()
            + self.cost_bytes()
            + self.coordinate_bytes()
            + ROAD_REFERENCE_BYTES
    }

    /// Refuses counts that one frame cannot hold.
    pub fn check(&self) -> Result<(), FrameError> {
        within(
            "the number of nodes in a region",
            self.nodes,
            0..=RoutingFrame::MAX_NODES,
        )?;
        sub_frame_fits("link", self.link_bytes())?;
        sub_frame_fits("link cost", self.cost_bytes())
    }

    pub(super) fn node_bytes(&self) -> usize {
        NODE_HEADER_BYTES + 6 * self.nodes
    }

    pub(super) fn link_bytes(&self) -> usize {
        6 * self.link_records + 2 * (self.boundary_link_records + self.regulations)
    }

    pub(super) fn cost_bytes(&self) -> usize {
        COST_HEADER_BYTES + 14 * self.costs + 2 * self.timed_costs
    }

    pub(super) fn coordinate_bytes(&self) -> usize {
        COORDINATE_HEADER_BYTES + 6 * self.cells + 4 * self.nodes
    }
}
