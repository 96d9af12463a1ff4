//! Puts one level's parcels in the disc's order, and gives its lists and frames their places.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Sourced;
use super::payloads::Payloads;
use super::region_lists::RegionLists;
use super::regions::PlannedRegions;
use super::sizes::LevelSizes;
use super::space::{Piece, Space};
use crate::codec::file_name::Series;
use crate::codec::limits::LARGEST_WORD_SIZE;
use crate::geometry::MOST_PER_SIDE;
use crate::records::neighbours::{CellIndex, Surface};
use crate::records::parcel_identity::Provenance;
use crate::records::parcel_list::BlockLists;
use crate::records::parcel_management::BlockKey;
use crate::settings::record_types::block_form;
use crate::write::store::StoredParcel;
use crate::{
    Cell, Error, Extent, Geometry, LayoutSettings, LevelGeometry, ListType, Parcel, Pointer, Result,
};

#[derive(Debug)]
pub(super) struct PlannedBlock {
    pub key: BlockKey,
    /// Indices of the level's parcels.
    pub parcels: Range<usize>,
    pub has_guidance: bool,
}

#[derive(Debug)]
pub(super) struct PlannedLevel {
    pub geometry: LevelGeometry,
    /// In the disc's order. They get their pointers last.
    pub parcels: Vec<Parcel>,
    /// The content of each parcel.
    pub stored: Vec<Sourced<StoredParcel>>,
    pub index: CellIndex,
    pub blocks: Vec<PlannedBlock>,
    pub regions: RegionLists,
    pub payloads: Payloads,
    pub provenance: Provenance,
    pub list_type: ListType,
    pub adjacent_parcels: bool,
    pub sizes: LevelSizes,
}

impl PlannedLevel {
    pub fn new(
        disc: &Geometry,
        index: usize,
        mut stored: Vec<Sourced<StoredParcel>>,
        regions: &PlannedRegions,
        layout: &LayoutSettings,
    ) -> Result<Self> {
        let geometry = disc.levels[index].clone();
        stored
            .iter()
            .try_for_each(|(_, parcel)| check_place(&geometry, parcel.cell, parcel.extent))?;
        stored.sort_by_cached_key(|(_, parcel)| (geometry.locate(parcel.cell), parcel.extent));
        let parcels: Vec<_> = stored
            .iter()
            .map(|(_, parcel)| Parcel {
                level: parcel.level,
                cell: parcel.cell,
                extent: parcel.extent,
                map: None,
                guidance: None,
            })
            .collect();
        let cells = CellIndex::new(&parcels).map_err(|pair| {
            let [first, second] =
                pair.map(|index| geometry.path(parcels[index].cell, parcels[index].extent));
            Error::Unwritable {
                place: second,
                cause: format!("its frame overlaps that of {first}"),
            }
        })?;
        let surface = Surface {
            level: &geometry,
            parcels: &parcels,
            index: &cells,
        };
        let base_map = layout
            .level(geometry.level)
            .and_then(|own| own.base_map)
            .unwrap_or(layout.base_map);
        let mut level = Self {
            payloads: Payloads::load(layout, surface, index == 0)?,
            regions: RegionLists::new(disc, index, regions),
            provenance: Provenance {
                practical_code: layout.practical_code.word(),
                base_map: base_map.word("layout.base_map")?,
            },
            list_type: layout.parcel_list_type,
            adjacent_parcels: layout.adjacent_parcels && geometry.grid().total() > 1,
            sizes: LevelSizes {
                level: geometry.level,
                ..LevelSizes::default()
            },
            blocks: Vec::new(),
            index: cells,
            geometry,
            parcels,
            stored,
        };
        level.group_blocks();
        Ok(level)
    }

    pub fn surface(&self) -> Surface<'_> {
        Surface {
            level: &self.geometry,
            parcels: &self.parcels,
            index: &self.index,
        }
    }

    pub fn lists(&self, block: &PlannedBlock) -> BlockLists<'_> {
        BlockLists {
            level: &self.geometry,
            list_type: self.list_type,
            parcels: &self.parcels[block.parcels.clone()],
            has_guidance: block.has_guidance,
        }
    }

    pub fn path(&self, parcel: usize) -> String {
        self.geometry
            .path(self.parcels[parcel].cell, self.parcels[parcel].extent)
    }

    /// How many block sets have a table: those with data, and those that are `kept`.
    pub fn block_tables(&self, kept: &[u32]) -> u64 {
        let sets = self.blocks.iter().map(|block| &block.key.0).chain(kept);
        sets.collect::<std::collections::BTreeSet<_>>().len() as u64
    }

    fn group_blocks(&mut self) {
        let key = |parcel: &Parcel| {
            let location = self.geometry.locate(parcel.cell);
            (location.block_set, location.block)
        };
        let mut start = 0;
        for run in self.parcels.chunk_by(|a, b| key(a) == key(b)) {
            let parcels = start..start + run.len();
            start = parcels.end;
            let has_guidance = parcels.clone().any(|parcel| self.has_guidance(parcel));
            if has_guidance || self.geometry.map_frames.total() > 0 {
                self.blocks.push(PlannedBlock {
                    key: key(&run[0]),
                    parcels,
                    has_guidance,
                });
            }
        }
    }

    /// Places each block's parcel management information. `level` is this level's index.
    pub fn place_lists(
        &mut self,
        level: usize,
        layout: &LayoutSettings,
        space: &mut Space,
    ) -> Result<BTreeMap<BlockKey, Pointer>> {
        let mut placed = BTreeMap::new();
        for block in 0..self.blocks.len() {
            let PlannedBlock {
                key, has_guidance, ..
            } = self.blocks[block];
            let place = || {
                format!(
                    "level {} > block set {} > block {}",
                    self.geometry.level, key.0, key.1
                )
            };
            let (guidance_start, size) = self.lists(&self.blocks[block]).sizes();
            if has_guidance && guidance_start as u64 > LARGEST_WORD_SIZE {
                let cause = format!(
                    "the divided parcels of {} put its guidance list at byte {guidance_start}, beyond the limit of {LARGEST_WORD_SIZE}; use smaller blocks",
                    place()
                );
                return Err(Error::setting(
                    layout.level_key(self.geometry.level, "parcels_per_block"),
                    "6.3 (4)",
                    cause,
                ));
            }
            let file = space.choose_file(layout.block_files, Series::Blocks)?;
            let span = space
                .reserve(file, "size of the parcel management information", size)
                .map_err(|overflow| overflow.at(place()))?;
            space.put(span, Piece::Lists { level, block });
            self.sizes.lists += u64::from(span.size);
            placed.insert(key, Pointer::new(span, block_form(layout.block_files), 0));
        }
        self.sizes.blocks = self.blocks.len() as u64;
        Ok(placed)
    }
}

/// Refuses a parcel that the level's lists cannot describe.
fn check_place(level: &LevelGeometry, cell: Cell, extent: Extent) -> Result<()> {
    let (grid, size) = (level.grid(), extent.cells());
    let fits_block = |start: u32, length: u32, block: u32| start % block + length <= block;
    let cause = match extent {
        _ if cell.row >= grid.rows || cell.column >= grid.columns => {
            format!("it is outside the level's {grid} parcels")
        }
        _ if !size.all(|side| (1..=MOST_PER_SIDE).contains(&side)) => format!(
            "{size} parcels cannot be integrated; the limit is {MOST_PER_SIDE} a side (KIWI 6.3.1.1)"
        ),
        _ if !fits_block(cell.row, size.rows, level.parcels.rows)
            || !fits_block(cell.column, size.columns, level.parcels.columns) =>
        {
            format!(
                "{size} integrated parcels reach out of their block of {} (KIWI 6.3.1.1)",
                level.parcels
            )
        }
        Extent::Part {
            division,
            row,
            column,
        } if level.division(division).is_none_or(|parts| {
            u32::from(row) >= parts.rows || u32::from(column) >= parts.columns
        }) =>
        {
            format!("the level has no {extent} (KIWI 6.1.1 (18))")
        }
        _ => return Ok(()),
    };
    Err(Error::Unwritable {
        place: format!(
            "level {} > row {}, column {}",
            level.level, cell.row, cell.column
        ),
        cause,
    })
}
