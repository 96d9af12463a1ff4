//! Estimates what a build must hold in memory, so that a budget too small is refused early.
//!
//! The roads and their graph stay in memory if they fit, and are paged if not. The shore, the
//! towns, the largest feature and the list of frames count too, and everything else streams. The
//! bytes for each are those of the types that hold it, checked against the resident size of builds.

use super::coverage::Coverage;
use super::index_needs::IndexNeeds;
use super::paged::Pager;
use crate::{Class, Eighths, Error, Resources, Result, RoadText, RoadTraits};

const MIB: u64 = 1 << 20;

/// The program itself.
const BASE: u64 = 23 * MIB;
/// The points of the dense squares of parcels that two threads may be tiling at once.
const POINTS_IN_WORK: u64 = 160_000;
/// What a point of the largest feature takes, with the text of its row in the wordiest format.
const FEATURE_POINT_BYTES: u64 = 200;
/// The same for a clip polygon, while its parts are united.
const CLIP_POINT_BYTES: u64 = 220;
/// What the layout pass holds for a frame of the finest level and its share of the coarser ones.
const FRAME_BYTES: u64 = 340;
/// The pieces of a frame's lines, and the frames whose pieces may be on their way at once.
const PIECES_BYTES: u64 = 900;
const FRAMES_IN_WORK: u64 = 30_000;
/// The least room for paged arrays, and one in so many of their bytes if that is more. With less,
/// a build would spend its time on fetching pages.
const LEAST_WINDOW: u64 = 192 * MIB;
const WINDOW_SHARE: u64 = 8;
/// What the regions need for an edge in all, and what of that is never paged.
const REGION_BYTES: u64 = 113;
const UNPAGED_REGION_BYTES: u64 = 20;
/// What the search index's five stores grow by under a budget that lets it run beside other stages.
const INDEX_BUFFERS: u64 = 112 * MIB;
/// One vertex in two to this power is watched, to tell how many are junctions.
const SAMPLE_BITS: u32 = 7;

/// Counts of what stays in memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Needs {
    pub vertices: u64,
    /// What joining GIS lines takes besides arrays that can be paged.
    pub joining_bytes: u64,
    /// The corners of the clip polygon.
    pub clip_points: u64,
    /// The bytes by which OpenStreetMap's nodes are found.
    index_bytes: u64,
    /// The collector has none for a disc without a search index, and so passes over its workers'.
    pub search: Option<IndexNeeds>,
    pub coverage: Coverage,
    /// Those of the finest level, as [`Self::check`] foresaw them.
    frames: u64,
    roads: u64,
    drivable_roads: u64,
    road_points: u64,
    text_bytes: u64,
    feature_points: u64,
    largest_feature: u64,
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
        let search = self.search.get_or_insert_default();
        search.add_road(text.name.best(), count);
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

    /// Counts the pages of the node table, the nodes of interpolation lines and the street relations.
    pub fn add_index(&mut self, pages: usize, interpolated: usize, streets: usize) {
        self.index_bytes += 24 * pages as u64 + 240 * (interpolated + streets) as u64;
    }

    /// Counts anything but a road.
    pub fn add_feature(&mut self, class: Class, points: u64) {
        self.feature_points += points;
        self.largest_feature = self.largest_feature.max(points);
        if class.is_shore() {
            self.shore_points += points;
        }
    }

    pub fn add(&mut self, more: &Self) {
        self.vertices += more.vertices;
        self.joining_bytes += more.joining_bytes;
        self.coverage.add(&more.coverage);
        self.roads += more.roads;
        self.drivable_roads += more.drivable_roads;
        self.road_points += more.road_points;
        self.text_bytes += more.text_bytes;
        self.feature_points += more.feature_points;
        self.largest_feature = self.largest_feature.max(more.largest_feature);
        self.shore_points += more.shore_points;
        if let (Some(own), Some(more)) = (&mut self.search, &more.search) {
            own.add(more);
        }
        self.watched.extend_from_slice(&more.watched);
    }

    /// Whether what was read so far may fit. If not, [`Self::check`] is bound to fail.
    pub fn may_fit(&self, resources: &Resources, pager: &Pager) -> bool {
        self.sizes(0).settle(resources, pager).is_ok()
    }

    /// Refuses a budget that is too small, naming one that will do. Else says whether it also has
    /// room for building the search index beside other stages.
    pub fn check(
        &mut self,
        parcel: [Eighths; 2],
        resources: &Resources,
        pager: &Pager,
    ) -> Result<bool> {
        self.frames = self.coverage.frames(parcel);
        let edges = resources.memory.map_or(0, |_| self.edges());
        let spare = self.sizes(edges).settle(resources, pager)?;
        Ok(spare >= INDEX_BUFFERS + self.search_bytes())
    }

    pub fn search_bytes(&self) -> u64 {
        self.search.as_ref().map_or(0, IndexNeeds::bytes)
    }

    pub fn tiling_bytes(&self) -> u64 {
        let in_work = POINTS_IN_WORK.min(self.road_points + self.feature_points);
        let shore = 32 * self.shore_points.saturating_sub(in_work);
        let frames = FRAME_BYTES * self.frames + PIECES_BYTES * self.frames.min(FRAMES_IN_WORK);
        (210 * in_work).max(FEATURE_POINT_BYTES * self.largest_feature) + shore + frames
    }

    /// A road has one edge less than it has ends and junctions.
    fn edges(&mut self) -> u64 {
        self.watched.sort_unstable();
        let vertices = self.watched.chunk_by(|a, b| a >> 1 == b >> 1);
        let at_nodes = vertices.filter(|uses| uses.len() > 1 || uses[0] & 1 == 1);
        let uses: usize = at_nodes.map(<[u32]>::len).sum();
        ((uses as u64) << SAMPLE_BITS).saturating_sub(self.drivable_roads)
    }

    fn sizes(&self, edges: u64) -> Sizes {
        let roads = 48 * self.roads + self.text_bytes;
        let reading = self.index_bytes + 12 * self.vertices + 16 * self.road_points + 2 * roads;
        // The allocator keeps some of the buffers that reading has freed.
        let kept = 100 * POINTS_IN_WORK.min(self.road_points);
        let numbering = 12 * self.road_points + roads + 120 * edges + kept;
        // It comes on top of what the allocator keeps of the graph.
        let indexing = self.search_bytes();
        let unpaged = (self.index_bytes + self.joining_bytes).max(UNPAGED_REGION_BYTES * edges);
        let clip = CLIP_POINT_BYTES * self.clip_points;
        Sizes {
            whole: clip + reading.max(numbering + indexing),
            paged: clip + unpaged + window(reading.max(numbering)).max(indexing),
            later: clip + self.tiling_bytes().max(indexing),
        }
    }
}

fn window(paged_bytes: u64) -> u64 {
    LEAST_WINDOW.max(paged_bytes / WINDOW_SHARE)
}

/// The pager for a stage that only builds the regions of a network with so many edges.
pub(crate) fn pager_for_regions(edges: u64, resources: &Resources) -> Result<Pager> {
    let (pager, whole) = (Pager::new(resources), REGION_BYTES * edges);
    let paged = UNPAGED_REGION_BYTES * edges + window(whole);
    Sizes {
        whole,
        paged,
        later: 0,
    }
    .settle(resources, &pager)
    .map(|_| pager)
}

/// Refuses a budget that is too small for so many bytes that cannot be paged.
pub(crate) fn check_unpaged(bytes: u64, resources: &Resources) -> Result<()> {
    match (resources.memory, with_overhead(bytes)) {
        (Some(budget), needed) if budget < needed => Err(too_small(budget, needed)),
        _ => Ok(()),
    }
}

/// The spill stores and any further threads take their share on top.
fn with_overhead(bytes: u64) -> u64 {
    BASE + bytes * 6 / 5
}

fn too_small(budget: u64, needed: u64) -> Error {
    Error::Memory {
        budget_mib: budget / MIB,
        needed_mib: needed.div_ceil(MIB),
    }
}

/// What the data needs with all arrays in memory, and with the large ones in files.
struct Sizes {
    whole: u64,
    paged: u64,
    /// What later stages need either way.
    later: u64,
}

impl Sizes {
    /// Starts the pager if only that keeps the budget, and refuses a budget that nothing keeps.
    /// Returns the bytes to spare.
    fn settle(self, resources: &Resources, pager: &Pager) -> Result<u64> {
        // Paged arrays give way to the overhead, so less is set aside for it.
        let sizes = [with_overhead(self.whole), BASE + self.paged * 8 / 7];
        let [whole, paged] = sizes.map(|bytes| bytes.max(with_overhead(self.later)));
        match resources.memory.unwrap_or(u64::MAX) {
            budget if budget >= whole => Ok(budget - whole),
            budget if budget >= paged => {
                pager.start();
                Ok(budget - paged)
            }
            budget => Err(too_small(budget, whole.min(paged))),
        }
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
