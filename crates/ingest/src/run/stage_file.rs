//! A dataset in a file, for stages that run apart. Only this version of the crate reads it.
//!
//! The network comes last, since most stages do without it.

use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

use crate::network::PagedNetwork;
use crate::work::memory;
use crate::work::spill::{Sorted, codec};
use crate::{Dataset, Error, Resources, Result, Statistics};

const BUFFER_SIZE: usize = 1 << 17;

impl Dataset {
    /// Writes a stage file.
    #[doc(hidden)]
    pub fn save(&self, path: &Path) -> Result<()> {
        let failed = Error::file(path);
        let statistics =
            serde_json::to_string(&self.statistics).map_err(|cause| failed(cause.into()))?;
        let stores = [&self.features, &self.roads, &self.listings];
        let sizes = stores.map(Sorted::size);
        let head = (
            &self.grid,
            self.bounds,
            self.data_bounds,
            &self.layers,
            statistics,
            sizes,
            self.density()?,
            [self.search_bytes, self.tiling_bytes],
        );
        let mut file = BufWriter::with_capacity(BUFFER_SIZE, File::create(path).map_err(&failed)?);
        codec::write_stage_head(&head, &mut file).map_err(&failed)?;
        (stores.iter()).try_for_each(|store| store.copy_to(&mut file, &failed))?;
        let PagedNetwork {
            nodes,
            edges,
            bans,
            link_cells,
        } = &*self.paged_network();
        codec::write_stage_head(&(nodes, edges, bans, link_cells), &mut file).map_err(&failed)?;
        file.flush().map_err(&failed)
    }

    /// Opens a stage file that [`save`](Self::save) wrote.
    #[doc(hidden)]
    pub fn load(path: &Path) -> Result<Self> {
        Self::open(path, Some(&Resources::default()))
    }

    /// The same, but the network stays empty unless there are resources for it.
    #[doc(hidden)]
    pub fn open(path: &Path, for_network: Option<&Resources>) -> Result<Self> {
        let (failed, damaged) = (Error::file(path), |cause: String| {
            Error::in_source(path, cause)
        });
        let mut file = BufReader::with_capacity(BUFFER_SIZE, File::open(path).map_err(&failed)?);
        let head: (_, _, _, _, String, [u64; 3], Vec<_>, [u64; 2]) =
            codec::read_stage_head(&mut file).map_err(damaged)?;
        let (grid, bounds, data_bounds, layers, statistics, sizes, density, needs) = head;
        let [search_bytes, tiling_bytes] = needs;
        let statistics: Statistics =
            serde_json::from_str(&statistics).map_err(|cause| damaged(cause.to_string()))?;
        let mut end = file.stream_position().map_err(&failed)?;
        let [features, roads, listings] = sizes.map(|size| {
            let run = end..end.saturating_add(size);
            end = run.end;
            let file = file.get_ref().try_clone().map_err(&failed)?;
            Result::<_>::Ok(Sorted::in_file(file, path.to_owned(), Vec::from([run])))
        });
        if end >= file.get_ref().metadata().map_err(&failed)?.len() {
            return Err(Error::in_source(path, "the stage file is cut off"));
        }
        let mut network = PagedNetwork::default();
        if let Some(resources) = for_network {
            let pager = memory::pager_for_regions(statistics.network_edges, resources)?;
            file.seek(SeekFrom::Start(end)).map_err(&failed)?;
            (
                network.nodes,
                network.edges,
                network.bans,
                network.link_cells,
            ) = codec::read_stage_head_with(&mut file, pager).map_err(|cause| {
                damaged(format!("the stage file is cut off or altered: {cause}"))
            })?;
        }
        Ok(Self {
            grid,
            bounds,
            data_bounds,
            extent: None,
            has_room_for_index: false,
            search_bytes,
            tiling_bytes,
            density: density.into(),
            layers,
            network: network.into(),
            statistics,
            features: features?,
            roads: roads?,
            listings: listings?,
        })
    }
}
