//! Finds parcels in the blocks' lists.

use std::ops::RangeInclusive;

use super::{Image, Reference};
use crate::codec::rules;
use crate::codec::trace::Trace;
use crate::records::header_table;
use crate::records::parcel_list::{self, List};
use crate::records::parcel_management::BlockKey;
use crate::{
    Bounds, Cell, FileName, Level, LevelGeometry, Location, PARCEL_UNITS, Parcel, Result, Span,
};

impl Image {
    /// Every parcel of a level in the disc's order: an integrated one once, a divided one by its
    /// parts. A level that the disc lacks has none.
    pub fn parcels(&self, level: Level) -> Result<Vec<Parcel>> {
        self.parcels_where(level, |_, _| true)
    }

    /// The parcels of a level that touch a box.
    pub fn parcels_in(&self, level: Level, bounds: &Bounds) -> Result<Vec<Parcel>> {
        let (west, south) = (bounds.west.degrees(), bounds.south.degrees());
        let (east, north) = (west + bounds.width().degrees(), bounds.north.degrees());
        self.parcels_where(level, |longitudes, latitudes| {
            let meets =
                |turn: &f64| *longitudes.start() <= east + turn && west + turn <= *longitudes.end();
            *latitudes.start() <= north
                && south <= *latitudes.end()
                && [0.0, 360.0, -360.0].iter().any(meets)
        })
    }

    /// The parcel that holds a position. An edge belongs to the parcel north or east of it.
    pub fn parcel_at(&self, level: Level, longitude: f64, latitude: f64) -> Result<Option<Parcel>> {
        let Some((geometry, cell)) = self
            .geometry()
            .level(level)
            .and_then(|geometry| Some((geometry, geometry.cell_at(longitude, latitude)?)))
        else {
            return Ok(None);
        };
        let ([x, y], last) = (
            geometry.lattice(longitude, latitude),
            geometry
                .origin(cell)
                .map(|edge| edge + f64::from(PARCEL_UNITS - 1)),
        );
        let holds = |parcel: &Parcel| {
            let ([west, south], local) = (
                geometry.origin(parcel.cell),
                geometry.local_box(parcel.extent),
            );
            (f64::from(local.min.x)..f64::from(local.max.x)).contains(&(x.min(last[0]) - west))
                && (f64::from(local.min.y)..f64::from(local.max.y))
                    .contains(&(y.min(last[1]) - south))
        };
        Ok(self.parcels_of_cell(level, cell)?.into_iter().find(holds))
    }

    /// The parcels that cover a cell: none, one, or the parts of a divided one.
    pub fn parcels_of_cell(&self, level: Level, cell: Cell) -> Result<Vec<Parcel>> {
        let Some((index, key)) = self.block_of(level, cell) else {
            return Ok(Vec::new());
        };
        let mut parcels = self.read_block(index, key, None)?;
        parcels.retain(|parcel| {
            let [rows, columns] = parcel.extent.ranges(parcel.cell);
            rows.contains(&cell.row) && columns.contains(&cell.column)
        });
        Ok(parcels)
    }

    /// Where the parcel management information of each of a level's blocks lies.
    pub fn blocks(&self, level: Level) -> impl Iterator<Item = Span> {
        let blocks = self
            .geometry()
            .index_of(level)
            .map(|index| &self.parcel_management.blocks[index]);
        blocks
            .into_iter()
            .flatten()
            .map(|(_, pointer)| pointer.span)
    }

    /// Where the parcel management information of a cell's block lies, if the block exists.
    pub fn block_at(&self, level: Level, cell: Cell) -> Option<Span> {
        let (index, key) = self.block_of(level, cell)?;
        Some(self.block_reference(index, key)?.pointer.span)
    }

    /// `wanted` is given the longitudes and latitudes of each block, then of each of its parcels.
    fn parcels_where(
        &self,
        level: Level,
        wanted: impl Fn(RangeInclusive<f64>, RangeInclusive<f64>) -> bool,
    ) -> Result<Vec<Parcel>> {
        let Some(index) = self.geometry().index_of(level) else {
            return Ok(Vec::new());
        };
        let geometry = &self.geometry().levels[index];
        let wanted = |[west, south, east, north]: [f64; 4]| wanted(west..=east, south..=north);
        // Blocks that share their bytes could otherwise make a small file yield without end.
        let mut unread: u64 = self.files.files().map(|file| file.size()).sum();
        let mut parcels = Vec::new();
        for (&key, &pointer) in self.parcel_management.blocks[index]
            .iter()
            .filter(|(key, _)| wanted(block_outline(geometry, **key)))
        {
            let found = self.read_block(index, key, None)?;
            parcels.extend(
                found
                    .into_iter()
                    .filter(|parcel| wanted(geometry.outline(parcel.cell, parcel.extent))),
            );
            unread = unread
                .checked_sub(pointer.span.size.into())
                .ok_or_else(|| {
                    let block = Reference {
                        pointer,
                        holder: self.header_file(header_table::PARCELS),
                    };
                    Box::new(
                        block
                            .fault(
                                rules::OVERLAP,
                                0,
                                "the level's blocks together are larger than the disc".into(),
                            )
                            .within(block_path(level, key)),
                    )
                })?;
        }
        Ok(parcels)
    }

    /// The index of a level, and the block of a cell that lies in it.
    pub(crate) fn block_of(&self, level: Level, cell: Cell) -> Option<(usize, BlockKey)> {
        let index = self.geometry().index_of(level)?;
        let geometry = &self.geometry().levels[index];
        let grid = geometry.grid();
        let location =
            (cell.row < grid.rows && cell.column < grid.columns).then(|| geometry.locate(cell))?;
        Some((index, (location.block_set, location.block)))
    }

    pub(crate) fn block_reference(&self, index: usize, key: BlockKey) -> Option<Reference> {
        let pointer = *self.parcel_management.blocks[index].get(&key)?;
        Some(Reference {
            pointer,
            holder: self.header_file(header_table::PARCELS),
        })
    }

    pub(crate) fn read_block(
        &self,
        index: usize,
        key: BlockKey,
        trace: Option<&Trace>,
    ) -> Result<Vec<Parcel>> {
        let level = &self.geometry().levels[index];
        self.block_reference(index, key)
            .map_or(Ok(Vec::new()), |block| {
                block.decode(&self.files, trace, block_path(level.level, key), |cursor| {
                    parcel_list::read(*cursor, level, key, self.volume.sectors)
                })
            })
    }

    /// One of a parcel's pointers, with the file of its list.
    pub(crate) fn frame_reference(&self, parcel: &Parcel, list: List) -> Option<Reference> {
        let holder = self
            .block_at(parcel.level, parcel.cell)
            .map_or(FileName::MAIN, |block| block.file);
        parcel
            .pointer(list)
            .map(|pointer| Reference { pointer, holder })
    }
}

pub(crate) fn block_path(level: Level, (block_set, block): BlockKey) -> impl std::fmt::Display {
    std::fmt::from_fn(move |f| write!(f, "level {level} > block set {block_set} > block {block}"))
}

fn block_outline(level: &LevelGeometry, (block_set, block): BlockKey) -> [f64; 4] {
    let first = level.cell(Location {
        block_set,
        block,
        parcel: 0,
    });
    let beyond = Cell::new(
        first.row + level.parcels.rows,
        first.column + level.parcels.columns,
    );
    let [[west, south], [east, north]] =
        [first, beyond].map(|cell| level.degrees(level.origin(cell)));
    [west, south, east, north]
}
