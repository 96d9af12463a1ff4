//! The `[layout]` table of a project.

use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{ClassSettings, ListType, Opaque, RegionRecordType};
use crate::frames::RoutingLayout;
use crate::{Counts, FrameCounts, Level};

/// Which of the forms that KIWI allows the management frames take.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LayoutSettings {
    /// The record of the parcel lists: 0 is address and size; 1 adds the size of the basic frames; 2 that of the roads; 100 puts each block's frames in a file of their own.
    pub parcel_list_type: ListType,
    /// Put each block's parcel lists in a file of their own.
    pub block_files: bool,
    /// Rows and columns of parcels in a block, on every level that has so many: powers of two up to 256. By default 16 by 16, and more on large grids.
    pub parcels_per_block: Option<Counts>,
    /// Rows and columns of parts for division types 1 to 3: powers of two up to 8, and up to the ratio between levels. `[1, 1]` leaves a type unused. By default 2 by 2, 4 by 4 and 8 by 8, as far as the ratio allows.
    pub divisions: Option<Vec<Counts>>,
    /// Basic and extended slots of a main map frame, each 0 to 15. Fewer than 3 basic slots drop names, then background, then roads; `[0, 0]` leaves the list out. By default `[3, 0]`.
    pub map_frames: Option<FrameCounts>,
    /// Basic and extended slots of a route guidance frame on the finest level. The first extended slot holds road names and signs; `[0, 0]` leaves the list out. By default `[2, 1]`.
    pub guidance_frames: Option<FrameCounts>,
    /// Give each level record its expansion field, which lists the display classes.
    pub level_expansion: bool,
    /// The display class tables of every level.
    pub classes: ClassSettings,
    /// Bytes in the adjustment field that follows the expansion field: an even number.
    pub level_adjustment: u16,
    /// Give each main map frame the addresses of its neighbours.
    pub adjacent_parcels: bool,
    /// The source map, as every parcel's header describes it.
    pub base_map: BaseMap,
    /// The practical management code of every parcel.
    pub practical_code: PracticalCode,
    /// Settings for single levels, which win over those above.
    pub levels: Vec<LevelSettings>,
    /// Sub-frames of your own making.
    pub payloads: Vec<Payload>,
    /// The record of the region table: 0 is address and size; 1 adds the size of the basic frames; 100 puts routing frames in files of their own.
    pub region_record_type: RegionRecordType,
    /// Basic and extended slots of a routing frame: 8 to 15, and 0 to 15. The ninth basic slot holds only an empty table.
    pub region_frames: FrameCounts,
    /// Sub-frames of your own making for the extended slots of every routing frame, from the first slot on. Each starts with a 12-byte maker id and a 4-byte data code.
    pub region_payloads: Vec<Opaque>,
    /// Put the region table in a file of its own.
    pub region_table_file: bool,
    /// An expansion field for every level record of the region header.
    pub region_level_expansion: Option<Opaque>,
    /// An expansion field for every region record.
    pub region_record_expansion: Option<Opaque>,
    /// Regions without data or children to add to the highest routing level.
    pub spare_regions: u16,
    /// Routing levels to add on top, each of one region without data. There may be 8 levels in all.
    pub empty_region_levels: u8,
    /// Add such levels as long as the roads fill fewer than so many, up to 8.
    pub fewest_region_levels: u8,
    /// The common traffic condition table.
    pub traffic_conditions: Option<TrafficConditions>,
}

impl Default for LayoutSettings {
    fn default() -> Self {
        Self {
            parcel_list_type: ListType::Plain,
            block_files: false,
            parcels_per_block: None,
            divisions: None,
            map_frames: None,
            guidance_frames: None,
            level_expansion: true,
            classes: ClassSettings::default(),
            level_adjustment: 0,
            adjacent_parcels: true,
            base_map: BaseMap::default(),
            practical_code: PracticalCode::default(),
            levels: Vec::new(),
            payloads: Vec::new(),
            region_record_type: RegionRecordType::Plain,
            region_frames: ROUTING_SLOTS,
            region_payloads: Vec::new(),
            region_table_file: false,
            region_level_expansion: None,
            region_record_expansion: None,
            spare_regions: 0,
            empty_region_levels: 0,
            fewest_region_levels: 0,
            traffic_conditions: None,
        }
    }
}

impl LayoutSettings {
    /// Makes relative paths count from `folder`, the project file's.
    pub fn resolve_paths(&mut self, folder: &Path) {
        (self.payloads.iter_mut().map(|payload| &mut payload.content))
            .chain(&mut self.region_payloads)
            .chain(&mut self.region_level_expansion)
            .chain(&mut self.region_record_expansion)
            .chain(
                self.traffic_conditions
                    .iter_mut()
                    .map(|table| &mut table.records),
            )
            .for_each(|content| content.resolve_path(folder));
    }

    pub(crate) fn level(&self, level: Level) -> Option<&LevelSettings> {
        self.levels.iter().find(|own| own.level == level)
    }

    /// The block sets of a level that have a table even without data.
    pub(crate) fn kept_tables(&self, level: Level) -> &[u32] {
        self.level(level).map_or(&[], |own| &own.kept_tables)
    }

    /// The key that sets `field` for a level: its own if it has a table, else the general one.
    pub(crate) fn level_key(&self, level: Level, field: &str) -> String {
        let table = match self.levels.iter().position(|own| own.level == level) {
            Some(index) => format!("layout.levels[{index}]"),
            None => "layout".to_owned(),
        };
        if field.is_empty() {
            table
        } else {
            format!("{table}.{field}")
        }
    }
}

/// The layout of one level.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct LevelSettings {
    /// The level's number.
    pub level: Level,
    /// Rows and columns of block sets: powers of two up to 16.
    pub block_sets: Option<Counts>,
    /// Rows and columns of blocks in a set: powers of two up to 256.
    pub blocks_per_set: Option<Counts>,
    /// Rows and columns of parcels in a block: powers of two up to 256. The three counts multiply to the level's grid; those left out follow from the others.
    pub parcels_per_block: Option<Counts>,
    /// Rows and columns of parts for division types 1 to 3.
    pub divisions: Option<Vec<Counts>>,
    /// The denominators of 1 to 5 display scales, such as 10000 for 1:10,000. A 0 before the last leaves its place unused.
    pub display_scales: Option<Vec<u32>>,
    /// Basic and extended slots of a main map frame.
    pub map_frames: Option<FrameCounts>,
    /// Basic and extended slots of a route guidance frame.
    pub guidance_frames: Option<FrameCounts>,
    /// The level's source map.
    pub base_map: Option<BaseMap>,
    /// The level's display class tables.
    pub classes: Option<ClassSettings>,
    /// The numbers of the block sets that have a block table even without data.
    #[serde(default)]
    pub kept_tables: Vec<u32>,
}

/// The base map flag (KIWI §8.1 (6)).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BaseMap {
    /// The denominator of the source map's scale, such as 2500.
    pub scale: u32,
    /// The unit that the scale is stored in, 100 or 10000. By default 100, if the scale then fits.
    pub standard: Option<u32>,
    /// Declare that parcels have height information.
    pub heights: bool,
}

impl Default for BaseMap {
    fn default() -> Self {
        Self {
            scale: 10_000,
            standard: None,
            heights: false,
        }
    }
}

/// The practical management code (KIWI §7.1.1 (4)).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PracticalCode {
    /// The area number, 0 to 254. By default none.
    pub area: Option<u8>,
    /// Whether parcels lie in infrastructure area 1, and in area 2.
    pub infrastructure_areas: [bool; 2],
    /// Declare that every road of the area is on the map.
    pub all_roads: bool,
    /// The suburb flag. By default it is marked as not valid.
    pub suburb: Option<bool>,
}

/// The slots that take a [`Payload`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PayloadSlots {
    /// The extended slots of a main map frame.
    MapExtended,
    /// The basic slots of a route guidance frame.
    GuidanceBasic,
    /// The extended slots of a route guidance frame. Slot 0 is taken.
    GuidanceExtended,
}

/// A sub-frame that goes into parcels as it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Payload {
    /// Which slots it goes among.
    pub frame: PayloadSlots,
    /// Which of them, from 0 to 14.
    pub slot: u8,
    /// The whole sub-frame. An extended one starts with a 12-byte maker id and a 4-byte data code.
    pub content: Opaque,
    /// The level; the finest by default.
    pub level: Option<Level>,
    /// Longitude and latitude of the one parcel that gets it. By default all of the level do.
    pub at: Option<[f64; 2]>,
}

impl Payload {
    /// A payload for every parcel of the finest level.
    pub fn new(frame: PayloadSlots, slot: u8, content: Opaque) -> Self {
        Self {
            frame,
            slot,
            content,
            level: None,
            at: None,
        }
    }

    pub(crate) fn is_on(&self, level: Level, finest: bool) -> bool {
        self.level.map_or(finest, |own| own == level)
    }
}

/// The common traffic condition table (KIWI §9.1 (7)), whose records kiwic does not interpret.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TrafficConditions {
    /// The records, back to back.
    pub records: Opaque,
    /// Bytes in one record: an even number.
    pub record_size: u16,
    /// Put the table in a file of its own.
    #[serde(default)]
    pub own_file: bool,
}

impl TrafficConditions {
    /// A table in `ALLDATA.KWI`.
    pub fn new(records: Opaque, record_size: u16) -> Self {
        Self {
            records,
            record_size,
            own_file: false,
        }
    }
}

/// The slots of a routing frame as it comes from its encoder.
pub(crate) const ROUTING_SLOTS: FrameCounts = RoutingLayout::WRITTEN.counts();
