//! Which regions each parcel's header lists.

use super::regions::PlannedRegions;
use crate::{Cell, Geometry, Level, Parcel, RegionId};

/// The regions of one routing level whose links pass through each cell of one map level.
#[derive(Debug, Default)]
pub(super) struct RegionLists {
    routing_level: Level,
    /// Sorted.
    passages: Vec<(Cell, u16)>,
}

impl RegionLists {
    /// The finest map level goes with the lowest routing level, since routes start there. Any
    /// other goes with the lowest routing level that is not below it.
    pub fn new(disc: &Geometry, index: usize, regions: &PlannedRegions) -> Self {
        let map = &disc.levels[index];
        let levels = regions.stored.iter().map(|(_, region)| region.level);
        let Some(routing_level) = levels
            .filter(|&level| index == 0 || level >= map.level)
            .min()
        else {
            return Self::default();
        };
        let ratio = disc.levels[0].grid().rows / map.grid().rows;
        let (mut passages, mut cells) = (Vec::new(), Vec::new());
        for (_, region) in regions
            .stored
            .iter()
            .filter(|(_, region)| region.level == routing_level)
        {
            cells.clear();
            cells.extend(
                region
                    .cells
                    .iter()
                    .map(|cell| Cell::new(cell.row / ratio, cell.column / ratio)),
            );
            cells.sort_unstable();
            cells.dedup();
            passages.extend(cells.iter().map(|&cell| (cell, region.number)));
        }
        passages.sort_unstable();
        Self {
            routing_level,
            passages,
        }
    }

    /// Replaces `regions` with those of a parcel, in ascending order. A part has its cell's.
    pub fn of(&self, parcel: &Parcel, regions: &mut Vec<RegionId>) {
        regions.clear();
        let [rows, columns] = parcel.extent.ranges(parcel.cell);
        for row in rows {
            let first = self
                .passages
                .partition_point(|&(cell, _)| cell < Cell::new(row, columns.start));
            let passages = self.passages[first..]
                .iter()
                .take_while(|&&(cell, _)| cell < Cell::new(row, columns.end));
            regions.extend(passages.map(|&(_, number)| RegionId {
                level: self.routing_level,
                number,
            }));
        }
        regions.sort_unstable();
        regions.dedup();
    }
}
