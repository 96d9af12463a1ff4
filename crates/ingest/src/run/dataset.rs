//! What ingest hands to the builders, in memory or through a stage file.

use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, Write};
use std::path::Path;

use crate::model::extent::Window;
use crate::model::statistics::Statistics;
use crate::work::spill::{Batch, Sorted, codec, decode};
use crate::{
    Bounds, Error, Feature, Grid, GridSettings, Listing, Network, Position, Result, RoadChain,
    SourceId,
};

/// Classified features, numbered roads and the drivable network, on one lattice.
pub struct Dataset {
    pub(crate) grid: Grid,
    pub(crate) bounds: Bounds,
    pub(crate) data_bounds: Bounds,
    /// The box round the data as it was read; a stage file does not keep it.
    pub(crate) extent: Option<Window>,
    pub(crate) layers: Vec<String>,
    pub(crate) network: Network,
    pub(crate) statistics: Statistics,
    pub(crate) features: Sorted,
    pub(crate) roads: Sorted,
    pub(crate) listings: Sorted,
}

/// Some of what goes into the search index, still packed.
pub struct ListingBatch(Batch);

impl ListingBatch {
    /// The listings.
    pub fn listings(&self) -> impl Iterator<Item = Result<Listing>> {
        self.0
            .records()
            .map(|(_, bytes)| codec::decode_compact(bytes))
    }
}

/// Some features, still packed, so that a worker thread does the decoding.
pub struct FeatureBatch<'a>(Batch, &'a Grid);

impl FeatureBatch<'_> {
    /// The features, on the lattice.
    pub fn features(&self) -> impl Iterator<Item = Result<Feature>> {
        self.0.records().map(|(_, bytes)| {
            decode::<Feature<Position>>(bytes).map(|feature| self.1.place(feature))
        })
    }

    /// This batch's share of [`Dataset::size`].
    pub fn size(&self) -> u64 {
        self.0.size() as u64
    }
}

/// Some road chains, still packed, so that a worker thread does the decoding.
pub struct RoadBatch(Batch);

impl RoadBatch {
    /// The chains, in the order of their link ids.
    pub fn chains(&self) -> impl Iterator<Item = Result<RoadChain>> {
        self.0.records().map(|(first_link, bytes)| {
            let mut chain: RoadChain = decode(bytes)?;
            chain
                .links
                .iter_mut()
                .for_each(|link| link.id.0 += first_link as u32);
            Ok(chain)
        })
    }

    /// This batch's share of [`Dataset::size`].
    pub fn size(&self) -> u64 {
        self.0.size() as u64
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

    /// The drivable network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Frees the network's memory once the regions are built, leaving it empty.
    #[doc(hidden)]
    pub fn release_network(&mut self) {
        self.network = Network::default();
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

    /// The sum of all batches' sizes, for showing progress.
    pub fn size(&self) -> u64 {
        self.features.size() + self.roads.size()
    }

    /// Writes a stage file. It is scratch: only this version of the crate reads it.
    #[doc(hidden)]
    pub fn save(&self, path: &Path) -> Result<()> {
        let failed = Error::file(path);
        let statistics =
            serde_json::to_string(&self.statistics).map_err(|cause| failed(cause.into()))?;
        let sizes = [&self.features, &self.roads, &self.listings].map(Sorted::size);
        let head = (
            &self.grid,
            self.bounds,
            self.data_bounds,
            &self.layers,
            &self.network,
            statistics,
            sizes,
        );
        let mut file = BufWriter::with_capacity(1 << 17, File::create(path).map_err(&failed)?);
        codec::write_stage_head(&head, &mut file).map_err(&failed)?;
        self.features.copy_to(&mut file, &failed)?;
        self.roads.copy_to(&mut file, &failed)?;
        self.listings.copy_to(&mut file, &failed)?;
        file.flush().map_err(&failed)
    }

    /// Opens a stage file that [`save`](Self::save) wrote.
    #[doc(hidden)]
    pub fn load(path: &Path) -> Result<Self> {
        let failed = Error::file(path);
        let mut file = BufReader::with_capacity(1 << 17, File::open(path).map_err(&failed)?);
        let head: (_, _, _, _, _, String, [u64; 3]) =
            codec::read_stage_head(&mut file).map_err(|cause| Error::in_source(path, cause))?;
        let (grid, bounds, data_bounds, layers, network, statistics, [features, roads, listings]) =
            head;
        let statistics =
            serde_json::from_str(&statistics).map_err(|cause| Error::in_source(path, cause))?;
        let start = file.stream_position().map_err(&failed)?;
        let end = file.get_ref().metadata().map_err(&failed)?.len();
        if features
            .checked_add(roads)
            .and_then(|sum| sum.checked_add(listings))
            != end.checked_sub(start)
        {
            return Err(Error::in_source(path, "the stage file is cut off"));
        }
        // Each store seeks on its own, so each needs its own handle.
        let store = |run| {
            Ok(Sorted::in_file(
                File::open(path).map_err(&failed)?,
                path.to_owned(),
                Vec::from([run]),
            ))
        };
        let (features, roads, listings) = (
            store(start..start + features)?,
            store(start + features..end - listings)?,
            store(end - listings..end)?,
        );
        Ok(Self {
            grid,
            bounds,
            data_bounds,
            extent: None,
            layers,
            network,
            statistics,
            features,
            roads,
            listings,
        })
    }
}
