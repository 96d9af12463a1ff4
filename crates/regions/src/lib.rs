//! Builds the region tree and the route planning frames of a KIWI disc (chapters 9 and 10).
//!
//! [`build`] derives the routing levels from a dataset's road network, cuts them into nested
//! regions by minimum cuts, and stores one encoded frame for each region.

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod capacity;
mod error;
mod frame;
mod groups;
mod level_writer;
mod levels;
mod numbering;
mod partition;
mod settings;
mod statistics;
#[cfg(test)]
mod testing;

use capacity::Capacity;
pub use error::Error;
use kiwic_emit::FrameWriter;
use kiwic_ingest::{Dataset, Resources};
use level_writer::LevelWriter;
use levels::Levels;
use numbering::Numbering;
use partition::{Borders, Tree};
pub use settings::Settings;
pub use statistics::{LevelStatistics, Statistics};

/// Region numbers have 16 bits, and the last stands for none (KIWI §9.2.1).
const MAX_REGIONS: usize = 65_535;

/// Stores the regions of all routing levels, on the threads of the current rayon pool.
///
/// The frames depend only on the dataset and the settings. Without drivable roads there are none.
pub fn build(
    dataset: &Dataset,
    settings: &Settings,
    resources: &Resources,
    writer: &mut FrameWriter,
) -> Result<Statistics, Error> {
    settings.check()?;
    let network = dataset.paged_network();
    let levels = Levels::new(&network, settings.levels);
    (resources.progress)(0.1);
    let tree = partition::partition(
        &levels,
        &Capacity::new(settings),
        &Borders::new(settings, dataset.grid()),
    );
    let (mut extents, mut statistics) = (Vec::new(), Vec::new());
    for tier in 0..levels.count {
        check_count(&tree, tier, settings)?;
        // Cutting takes about half the time, and the lowest level most of the rest.
        let progress =
            |share: f64| (resources.progress)(if tier == 0 { 0.5 + 0.4 * share } else { 0.9 });
        let level = LevelWriter::new(
            Numbering::new(&levels, &tree, tier),
            dataset.grid(),
            settings.travel_times,
        );
        let counted;
        (extents, counted) = level.write(&extents, writer, progress)?;
        statistics.push(counted);
    }
    levels.pager().check()?;
    (resources.progress)(1.0);
    Ok(Statistics::new(statistics))
}

fn check_count(
    tree: &Tree,
    tier: levels::Tier,
    settings: &Settings,
) -> Result<(), kiwic_ingest::Error> {
    let (count, size) = (tree.regions(tier).len(), settings.region_size);
    if count <= MAX_REGIONS {
        return Ok(());
    }
    Err(kiwic_ingest::Error::Setting {
        key: "routing.region_size".into(),
        cause: format!(
            "{size} bytes make {count} regions, but a level holds at most {MAX_REGIONS} (KIWI 9.2.1)"
        ),
    })
}
