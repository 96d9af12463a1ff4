//! What both passes share.

use kiwic_ingest::{Bounds, Dataset, Point};

use crate::level::Level;
use crate::ownership::Ownership;
use crate::{Result, Settings, Shard};

/// Nearer to a pole, labels are spaced as at this latitude.
const HIGHEST_LATITUDE: f64 = 80.0;

/// What both passes share.
pub(crate) struct Tiler<'a> {
    pub(crate) dataset: &'a Dataset,
    pub(crate) settings: &'a Settings,
    pub(crate) levels: Vec<Level>,
    pub(crate) shard: Shard,
    pub(crate) ownership: Ownership,
    /// The least [`Self::aspect`] of any point of the data.
    pub(crate) least_aspect: f64,
}

impl<'a> Tiler<'a> {
    pub(crate) fn new(
        dataset: &'a Dataset,
        settings: &'a Settings,
        levels: Vec<Level>,
        shard: Shard,
    ) -> Result<Self> {
        let mut tiler = Self {
            ownership: Ownership::new(shard, dataset, &levels)?,
            dataset,
            settings,
            levels,
            shard,
            least_aspect: 0.0,
        };
        let Bounds { min, max } = dataset.data_bounds();
        tiler.least_aspect = tiler.aspect(min).min(tiler.aspect(max));
        Ok(tiler)
    }

    /// The width of a unit on the ground over its height, at a point of the finest lattice.
    pub(crate) fn aspect(&self, point: Point) -> f64 {
        let grid = self.dataset.grid();
        let latitude = grid.degrees(point)[1].abs().min(HIGHEST_LATITUDE);
        latitude.to_radians().cos() * f64::from(grid.parcel_width.0)
            / f64::from(grid.parcel_height.0)
    }

    /// Longitude and latitude of a point of a level.
    pub(crate) fn degrees(&self, level: &Level, point: Point) -> [f64; 2] {
        self.dataset.grid().degrees(level.to_finest(point))
    }
}
