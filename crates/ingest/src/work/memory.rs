//! Estimates what a build must hold in memory, so that a budget too small is refused early.
//!
//! The roads, their graph and the shore stay in memory; everything else streams. The bytes
//! for each are those of the types that hold it, checked against the resident size of real builds.

use crate::{Class, Error, Resources, Result, RoadText, RoadTraits};

const MIB: u64 = 1 << 20;

/// The program itself.
const BASE: u64 = 20 * MIB;
/// The points of the dense squares of parcels that two threads may be tiling at once.
const POINTS_IN_WORK: u64 = 160_000;
/// The search index holds all houses of one street name at once, and no name has more than this.
const LARGEST_STREET: u64 = 256 * MIB;
/// One vertex in two to this power is watched, to tell how many are junctions.
const SAMPLE_BITS: u32 = 7;

/// Counts of what stays in memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Needs {
    pub vertices: u64,
    /// The bytes by which OpenStreetMap's nodes are found.
    index_bytes: u64,
    /// The packed addresses, places and boundaries.
    pub listing_bytes: u64,
    roads: u64,
    drivable_roads: u64,
    road_points: u64,
    text_bytes: u64,
    feature_points: u64,
    shore_points: u64,
    /// The hash of each watched vertex of a drivable road, its lowest bit set at the road's end.
    watched: Vec<u32>,
}

impl Needs {
    /// Counts a road. Vertices with the same key are taken to be joined.
    pub fn add_road(
        &mut self,
        count: u64,
        keys: impl Iterator<Item = i64>,
        traits: &RoadTraits,
        text: &RoadText,
    ) {
        self.roads += 1;
        self.road_points += count;
        self.text_bytes += (text.name.size() + text.number.len() + text.destination.len()) as u64;
        if !traits.drivable {
            return;
        }
        self.drivable_roads += 1;
        for (key, place) in keys.zip(1..) {
            let hash = (key as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            if hash >> (u64::BITS - SAMPLE_BITS) == 0 {
                let is_end = place == 1 || place == count;
                self.watched
                    .push((hash >> 24) as u32 & !1 | u32::from(is_end));
            }
        }
    }

    /// Counts the pages of the node table, and the nodes of address interpolation lines.
    pub fn add_index(&mut self, pages: usize, interpolated: usize) {
        self.index_bytes += 24 * pages as u64 + 160 * interpolated as u64;
    }

    /// Counts anything but a road.
    pub fn add_feature(&mut self, class: Class, points: u64) {
        self.feature_points += points;
        if matches!(class, Class::Coastline | Class::Sea | Class::Land) {
            self.shore_points += points;
        }
    }

    pub fn add(&mut self, more: &Self) {
        self.vertices += more.vertices;
        self.roads += more.roads;
        self.drivable_roads += more.drivable_roads;
        self.road_points += more.road_points;
        self.text_bytes += more.text_bytes;
        self.feature_points += more.feature_points;
        self.shore_points += more.shore_points;
        self.watched.extend_from_slice(&more.watched);
    }

    /// Whether what was read so far may fit. If not, [`Self::check`] is bound to fail.
    pub fn may_fit(&self, resources: &Resources) -> bool {
        resources
            .memory
            .is_none_or(|budget| self.bytes(0) <= budget)
    }

    /// Refuses a budget that is too small, naming one that will do.
    pub fn check(&mut self, resources: &Resources) -> Result<()> {
        let Some(budget) = resources.memory else {
            return Ok(());
        };
        let edges = self.edges();
        match self.bytes(edges) {
            needed if needed > budget => Err(Error::Memory {
                budget_mib: budget / MIB,
                needed_mib: needed.div_ceil(MIB),
            }),
            _ => Ok(()),
        }
    }

    /// A road has one edge less than it has ends and junctions.
    fn edges(&mut self) -> u64 {
        self.watched.sort_unstable();
        let vertices = self.watched.chunk_by(|a, b| a >> 1 == b >> 1);
        let at_nodes = vertices.filter(|uses| uses.len() > 1 || uses[0] & 1 == 1);
        let uses: usize = at_nodes.map(<[u32]>::len).sum();
        ((uses as u64) << SAMPLE_BITS).saturating_sub(self.drivable_roads)
    }

    fn bytes(&self, edges: u64) -> u64 {
        let roads = 48 * self.roads + self.text_bytes;
        let reading = self.index_bytes + 12 * self.vertices + 16 * self.road_points + 2 * roads;
        let in_work = POINTS_IN_WORK.min(self.road_points + self.feature_points);
        // The allocator keeps some of the buffers that reading has freed.
        let numbering = 12 * self.road_points + roads + 120 * edges + 100 * in_work;
        let tiling = 240 * in_work + 32 * self.shore_points.saturating_sub(in_work);
        // It comes on top of what the allocator keeps of the graph.
        let indexing = self.listing_bytes.min(LARGEST_STREET);
        // The spill stores and any further threads take their share on top.
        BASE + reading.max(numbering + indexing).max(tiling) * 8 / 7
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::RoadClass;

    #[test]
    fn the_edges_of_a_street_grid_are_foreseen_within_a_twentieth() {
        let (side, mut needs) = (400, Needs::default());
        // Between two junctions lies a vertex that only shapes the street.
        for line in 0..side {
            for key in [|a: i64, b: i64| a << 20 | b, |a, b| b << 20 | a] {
                let keys = (0..2 * side - 1).map(|along| key(2 * line, along));
                let traits = RoadTraits::new(RoadClass::Residential);
                needs.add_road(2 * side as u64 - 1, keys, &traits, &RoadText::default());
            }
        }
        let edges = (2 * side * (side - 1)) as u64;
        assert!(needs.edges().abs_diff(edges) < edges / 20);
    }
}
