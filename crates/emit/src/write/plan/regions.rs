//! Places the region management frame of chapter 9 and the routing frames.

use std::cmp::Reverse;

use super::Sourced;
use super::region_tree::{self, TreeLevel};
use super::routing_frames::RoutingFrames;
use super::space::{Piece, Space};
use crate::codec::file_name::Series;
use crate::codec::limits::REGION_RECORD_HEAD;
use crate::codec::units::SectorSizes;
use crate::records::directory::MOST_SLOTS;
use crate::records::region_management::{self, DUMMY_LAYOUT, RegionLevelRecord, RegionManagement};
use crate::write::store::StoredRegion;
use crate::{FileName, LayoutSettings, ListType, Pointer, RegionRecordType, Result, Span};

/// With record type 100: few enough to keep files small, enough to keep the directory small.
const REGIONS_PER_FILE: usize = 64;

#[derive(Debug)]
pub(super) struct PlannedRegions {
    /// The builder's regions: highest level first, each level by number.
    pub stored: Vec<Sourced<StoredRegion>>,
    pub tree: Vec<TreeLevel>,
    pub frames: RoutingFrames,
}

impl PlannedRegions {
    pub fn new(mut stored: Vec<Sourced<StoredRegion>>, layout: &LayoutSettings) -> Result<Self> {
        stored.sort_by_key(|(_, region)| (Reverse(region.level), region.number));
        let tree = region_tree::build(stored.iter().map(|(_, region)| region), layout)?;
        Ok(Self {
            stored,
            tree,
            frames: RoutingFrames::new(layout)?,
        })
    }

    /// Frees what only the region lists need.
    pub fn release_cells(&mut self) {
        self.stored
            .iter_mut()
            .for_each(|(_, region)| region.cells = Vec::new());
    }

    /// Returns the place of the header. A disc without regions has none, unless for its traffic conditions.
    pub fn place(&mut self, layout: &LayoutSettings, space: &mut Space) -> Result<Option<Span>> {
        if self.tree.is_empty() && layout.traffic_conditions.is_none() {
            return Ok(None);
        }
        let record_type = layout.region_record_type;
        let [level_expansion, record_expansion] = layout.load_region_expansions()?;
        let record_size = REGION_RECORD_HEAD + record_type.record_size() + record_expansion.len();
        let own_file = |wanted: bool, name| if wanted { name } else { FileName::MAIN };

        let header_size = region_management::header_size(self.tree.len(), level_expansion.len());
        let header = space.reserve(FileName::MAIN, "size of the region header", header_size)?;
        let table_size = self
            .tree
            .iter()
            .map(|(_, records)| records.len() * record_size)
            .sum();
        let table = (table_size > 0).then(|| {
            let file = own_file(layout.region_table_file, FileName::REGION_TABLE);
            space.reserve(file, "size of the region table", table_size)
        });
        let table = table
            .transpose()
            .map_err(|overflow| overflow.at("region header"))?;
        let traffic = match &layout.traffic_conditions {
            Some(traffic) => Some(space.add(
                own_file(traffic.own_file, FileName::TRAFFIC_TABLE),
                "size of the traffic condition table",
                layout.load_traffic_conditions()?,
            )?),
            None => None,
        };
        self.place_frames(record_type, space)?;

        let mut records = Vec::with_capacity(table_size);
        for record in self.tree.iter().flat_map(|(_, records)| records) {
            record.write(record_type, &record_expansion, &mut records)?;
        }
        if let Some(table) = table {
            space.fill(table, records);
        }
        let level_record = |(level, records): &TreeLevel| RegionLevelRecord {
            level: *level,
            regions: records.len() as u16,
            record_size,
            layout: if level.is_some() {
                self.frames.layout()
            } else {
                DUMMY_LAYOUT
            },
        };
        let pointer = |span| Pointer::new(span, ListType::Files, 0);
        let management = RegionManagement {
            record_type: Some(record_type),
            table: table.map(pointer),
            traffic_table: traffic.map(pointer),
            traffic_record_size: layout
                .traffic_conditions
                .as_ref()
                .map_or(0, |traffic| traffic.record_size.into()),
            levels: self.tree.iter().map(level_record).collect(),
        };
        space.fill(header, management.encode(record_type, &level_expansion)?);
        Ok(Some(header))
    }

    fn place_frames(&mut self, record_type: RegionRecordType, space: &mut Space) -> Result<()> {
        let mut file = FileName::MAIN;
        let with_data = self
            .stored
            .iter()
            .map(|(_, region)| region)
            .enumerate()
            .filter(|(_, region)| region.blob.size > 0);
        for (count, (index, region)) in with_data.enumerate() {
            if count.is_multiple_of(REGIONS_PER_FILE) {
                file =
                    space.choose_file(record_type == RegionRecordType::Files, Series::Regions)?;
            }
            let directory = self.frames.directory(region);
            let span = space.reserve(
                file,
                "size of the routing frame",
                directory.end_of(MOST_SLOTS),
            );
            let span = span.map_err(|overflow| {
                overflow.at(format!(
                    "routing level {} > region {}",
                    region.level, region.number
                ))
            })?;
            space.put(span, Piece::Region(index));
            let basic_size = SectorSizes::WRITTEN
                .pad(directory.end_of(directory.counts.basic.into()) as u64)
                as u32;
            if let Some((_, records)) = self
                .tree
                .iter_mut()
                .find(|(level, _)| *level == Some(region.level))
            {
                records[usize::from(region.number)].frame =
                    Some(Pointer::new(span, record_type.as_list_type(), basic_size));
            }
        }
        Ok(())
    }
}
