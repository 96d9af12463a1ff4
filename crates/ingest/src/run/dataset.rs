//! What ingest hands to the builders.

use std::sync::{Arc, Mutex, OnceLock};

use super::batches::{FeatureBatch, ListingBatch, RoadBatch};
use super::density::{self, Weight};
use crate::model::extent::Window;
use crate::model::statistics::Statistics;
use crate::network::PagedNetwork;
use crate::work::memory;
use crate::work::parallel::lock;
use crate::work::spill::Sorted;
use crate::{Bounds, Grid, GridSettings, Network, Resources, Result, SourceId};

/// Classified features, numbered roads and the drivable network, on one lattice.
pub struct Dataset {
    pub(crate) grid: Grid,
    pub(crate) bounds: Bounds,
    pub(crate) data_bounds: Bounds,
    /// The box round the data as it was read; a stage file does not keep it.
    pub(crate) extent: Option<Window>,
    pub(crate) has_room_for_index: bool,
    /// The memory that the search index needs, and that for making and laying out the map.
    pub(crate) search_bytes: u64,
    pub(crate) tiling_bytes: u64,
    pub(crate) density: OnceLock<Vec<Weight>>,
    pub(crate) layers: Vec<String>,
    pub(crate) network: HeldNetwork,
    pub(crate) statistics: Statistics,
    pub(crate) features: Sorted,
    pub(crate) roads: Sorted,
    pub(crate) listings: Sorted,
}

/// The network as it was built, and its copy in plain vectors once somebody asks for that.
pub(crate) struct HeldNetwork(Mutex<Arc<PagedNetwork>>, OnceLock<Network>);

impl From<PagedNetwork> for HeldNetwork {
    fn from(network: PagedNetwork) -> Self {
        Self(Mutex::new(Arc::new(network)), OnceLock::new())
    }
}

impl Dataset {
    /// The lattice and its levels.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// What the map may cover: the grid, or the part of it inside the clip box.
    /// Roads stay inside; other features are to be clipped to it.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The box round the data, inside [`bounds`](Self::bounds).
    pub fn data_bounds(&self) -> Bounds {
        self.data_bounds
    }

    /// The grid that other settings give, if it holds all of the data.
    #[doc(hidden)]
    pub fn fit(&self, settings: &GridSettings) -> Option<Grid> {
        settings.check().ok()?;
        Grid::choose(settings, self.extent?).ok()
    }

    /// The drivable network. The first call copies all of it into memory, whatever the budget.
    pub fn network(&self) -> &Network {
        self.network
            .1
            .get_or_init(|| self.paged_network().to_network())
    }

    /// The drivable network where it lies, which may be in temporary files.
    #[doc(hidden)]
    pub fn paged_network(&self) -> Arc<PagedNetwork> {
        lock(&self.network.0).clone()
    }

    /// Frees the network's memory once the regions are built, leaving it empty.
    #[doc(hidden)]
    pub fn release_network(&self) {
        *lock(&self.network.0) = Arc::default();
    }

    /// Whether the memory budget allows building the search index beside other stages.
    #[doc(hidden)]
    pub fn has_room_for_index(&self) -> bool {
        self.has_room_for_index
    }

    /// Refuses a memory budget that is too small for building the search index.
    #[doc(hidden)]
    pub fn check_budget_for_index(&self, resources: &Resources) -> Result<()> {
        memory::check_unpaged(self.search_bytes, resources)
    }

    /// The same for the map.
    #[doc(hidden)]
    pub fn check_budget_for_map(&self, resources: &Resources) -> Result<()> {
        memory::check_unpaged(self.tiling_bytes, resources)
    }

    /// What was read, kept and skipped.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// A feature's origin in words, such as `way 4711` or `roads.shp row 12`.
    pub fn describe(&self, source: SourceId) -> String {
        source.describe(&self.layers)
    }

    /// Everything but the roads, in an order that only the sources' content decides.
    pub fn feature_batches(&self) -> impl Iterator<Item = Result<FeatureBatch<'_>>> + Send {
        self.features
            .parted(|_, _| true)
            .map(|batch| Ok(FeatureBatch(batch?, &self.grid)))
    }

    /// Every road and path, in the order of the link ids: the drivable ones first.
    pub fn road_batches(&self) -> impl Iterator<Item = Result<RoadBatch>> + Send {
        self.roads.batches().map(|batch| batch.map(RoadBatch))
    }

    /// What goes into the search index, in an order that only the sources' content decides.
    #[doc(hidden)]
    pub fn listing_batches(&self) -> impl Iterator<Item = Result<ListingBatch>> + Send {
        self.listings.pieces().map(|batch| batch.map(ListingBatch))
    }

    /// Where the data lies. A stage file holds that, so no shard need work it out.
    #[doc(hidden)]
    pub fn density(&self) -> Result<&[Weight]> {
        if let Some(known) = self.density.get() {
            return Ok(known);
        }
        let weights = density::survey(self.feature_batches(), self.road_batches())?;
        Ok(self.density.get_or_init(|| weights))
    }

    /// The sum of all batches' sizes, for showing progress.
    pub fn size(&self) -> u64 {
        self.features.size() + self.roads.size()
    }
}
