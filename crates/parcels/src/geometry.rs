//! Carries ingest's grid over to the disc.

use kiwic_emit::{Angle, Counts, Geometry, LayoutSettings, Level, Position};
use kiwic_ingest::{Grid, GridLevel};

use crate::{Error, Result};

/// The disc's block sets, blocks, division types and display scales for this grid.
pub fn geometry(grid: &Grid, layout: &LayoutSettings) -> Result<Geometry> {
    let levels = grid
        .levels
        .iter()
        .map(|level| Ok((disc_level(level)?, level.shift)))
        .collect::<Result<_>>()?;
    let grid = kiwic_emit::Grid {
        south_west: Position {
            latitude: Angle::from_eighths(grid.south.0),
            longitude: Angle::from_eighths(grid.west.0),
        },
        parcel_height: Angle::from_eighths(grid.parcel_height.0),
        parcel_width: Angle::from_eighths(grid.parcel_width.0),
        parcels: Counts {
            rows: grid.rows,
            columns: grid.columns,
        },
        levels,
    };
    Ok(Geometry::resolve(&grid, layout)?)
}

pub(crate) fn disc_level(level: &GridLevel) -> Result<Level> {
    Level::new(level.number).ok_or_else(|| {
        Error::setting(
            "grid.levels",
            "level numbers run from -31 to 31 (KIWI §6.1.1 (2))",
        )
    })
}
