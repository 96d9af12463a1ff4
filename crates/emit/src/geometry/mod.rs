//! The coverage of a disc and its division into levels, block sets, blocks and parcels.

mod cell;
mod ground;

use bincode::{Decode, Encode};
pub(crate) use cell::MOST_PER_SIDE;
pub use cell::{Cell, Counts, Extent, Location};
pub use ground::Ground;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::codec::buffer::{Encoded, bits};
use crate::codec::units::{Angle, Bounds, Level, PARCEL_UNITS, Position};
use crate::frames::{ClassKind, ClassSlots, LocalBox, LocalPoint};

/// How many directory records a frame's header has. Written `[basic, extended]`.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema, Encode, Decode,
)]
#[serde(from = "[u8; 2]", into = "[u8; 2]")]
pub struct FrameCounts {
    /// Slots whose content the standard defines.
    pub basic: u8,
    /// Slots whose content a maker defines.
    pub extended: u8,
}

impl FrameCounts {
    /// So many basic and extended slots, each 0 to 15.
    pub const fn new(basic: u8, extended: u8) -> Self {
        Self { basic, extended }
    }

    /// All slots. With none, the level has no such frames and no list of them.
    pub const fn total(self) -> usize {
        self.basic as usize + self.extended as usize
    }

    /// Reads the two nibbles of a byte.
    pub(crate) const fn from_byte(byte: u8) -> Self {
        Self::new(byte >> 4, byte & 0xF)
    }

    pub(crate) fn to_byte(self) -> Encoded<u8> {
        Ok((bits("number of basic frames", self.basic, 4)? << 4
            | bits("number of extended frames", self.extended, 4)?) as u8)
    }
}

impl From<[u8; 2]> for FrameCounts {
    fn from([basic, extended]: [u8; 2]) -> Self {
        Self { basic, extended }
    }
}

impl From<FrameCounts> for [u8; 2] {
    fn from(counts: FrameCounts) -> Self {
        [counts.basic, counts.extended]
    }
}

/// The class code of each display class slot (KIWI §6.1.1.1).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct ClassTables {
    /// For road frames.
    pub road: Vec<u16>,
    /// For background frames.
    pub background: Vec<u16>,
    /// For name frames.
    pub name: Vec<u16>,
}

/// The levels of a disc.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub(crate) coverage: Bounds,
    /// Finest first.
    pub(crate) levels: Vec<LevelGeometry>,
}

impl Geometry {
    /// The box that every level divides. If it goes all the way round, its east edge is 360
    /// degrees beyond its west edge.
    pub fn coverage(&self) -> Bounds {
        self.coverage
    }

    /// The levels, finest first.
    pub fn levels(&self) -> &[LevelGeometry] {
        &self.levels
    }

    /// The level of this number.
    pub fn level(&self, level: Level) -> Option<&LevelGeometry> {
        self.index_of(level).map(|index| &self.levels[index])
    }

    pub(crate) fn index_of(&self, level: Level) -> Option<usize> {
        self.levels
            .iter()
            .position(|geometry| geometry.level == level)
    }
}

/// What the level management record (KIWI §6.1.1) says of one level.
///
/// The level's *lattice* has 4096 units to a regular parcel, counted from the coverage's
/// south-west corner.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct LevelGeometry {
    /// The level's number.
    pub level: Level,
    /// Block sets in the level.
    pub block_sets: Counts,
    /// Blocks in a set.
    pub blocks: Counts,
    /// Regular parcels in a block.
    pub parcels: Counts,
    /// The parts of division types 1, 2 and 3; none where the type is unused.
    pub divisions: [Option<Counts>; 3],
    /// The denominators of display scales 1 to 5, up to the last one in use; 0 marks a gap.
    pub display_scales: Vec<u32>,
    /// Directory records of a main map frame.
    pub map_frames: FrameCounts,
    /// Directory records of a route guidance frame.
    pub guidance_frames: FrameCounts,
    /// Bytes in a road frame's node record.
    pub node_record_size: u32,
    /// The display classes, if the record has its expansion field.
    pub classes: Option<ClassTables>,
    /// Parcels along a side of a parcel of the next coarser level; 1 on the coarsest.
    pub ratio_to_coarser: u32,
    /// Parcels of the next finer level along a side of one of these; 1 on the finest.
    pub ratio_to_finer: u32,
    #[serde(skip)]
    pub(crate) coverage: Bounds,
}

impl LevelGeometry {
    /// Regular parcels in the whole level.
    pub fn grid(&self) -> Counts {
        self.block_grid()
            .zip(self.parcels, |blocks, parcels| blocks * parcels)
    }

    /// The parts of a division type, if the level uses it.
    pub fn division(&self, division: u8) -> Option<Counts> {
        *self.divisions.get(usize::from(division).checked_sub(1)?)?
    }

    /// Width and height of a regular parcel in degrees.
    pub fn parcel_degrees(&self) -> [f64; 2] {
        let grid = self.grid();
        [
            self.coverage.width().degrees() / f64::from(grid.columns),
            self.coverage.height().degrees() / f64::from(grid.rows),
        ]
    }

    /// Longitude and latitude of a lattice point. Longitudes run on past 180 degrees.
    pub fn degrees(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [width, height] = self.parcel_degrees();
        let units = f64::from(PARCEL_UNITS);
        [
            self.coverage.west.degrees() + x * width / units,
            self.coverage.south.degrees() + y * height / units,
        ]
    }

    /// The lattice position of a longitude and latitude, by the shorter way round the Earth if it
    /// is outside the coverage.
    pub fn lattice(&self, longitude: f64, latitude: f64) -> [f64; 2] {
        let (coverage, grid) = (self.coverage, self.grid());
        // In eighths, so that a position on a grid line lands on it exactly.
        let eighths =
            |degrees: f64| (degrees * f64::from(Angle::PER_DEGREE) * 65_536.0).round() / 65_536.0;
        let [turn, width, height] = [Angle::FULL_TURN, coverage.width(), coverage.height()]
            .map(|angle| f64::from(angle.eighths()));
        let margin = (turn - width) / 2.0;
        let east = (eighths(longitude) - f64::from(coverage.west.eighths()) + margin)
            .rem_euclid(turn)
            - margin;
        let north = eighths(latitude) - f64::from(coverage.south.eighths());
        let units = f64::from(PARCEL_UNITS);
        [
            east * f64::from(grid.columns) * units / width,
            north * f64::from(grid.rows) * units / height,
        ]
    }

    /// The cell that holds a position. An edge belongs to the cell north or east of it, if any.
    pub fn cell_at(&self, longitude: f64, latitude: f64) -> Option<Cell> {
        let ([x, y], grid) = (self.lattice(longitude, latitude), self.grid());
        let index = |units: f64, count: u32| {
            let parcels = units / f64::from(PARCEL_UNITS);
            (0.0..=f64::from(count))
                .contains(&parcels)
                .then(|| (parcels as u32).min(count - 1))
        };
        Some(Cell::new(index(y, grid.rows)?, index(x, grid.columns)?))
    }

    /// The lattice position of a cell's south-west corner, from which its frames count.
    pub fn origin(&self, cell: Cell) -> [f64; 2] {
        [cell.column, cell.row].map(|index| f64::from(index) * f64::from(PARCEL_UNITS))
    }

    /// The coordinates that a frame may use.
    pub fn local_box(&self, extent: Extent) -> LocalBox {
        let units = |parcels: u32, parts: u32| {
            (parcels * PARCEL_UNITS / parts).min(LocalPoint::MAX.into()) as u16
        };
        let (first, cells, parts) = match extent {
            Extent::Part {
                division,
                row,
                column,
            } => (
                Cell::new(row.into(), column.into()),
                Counts::square(1),
                self.division(division),
            ),
            _ => (Cell::default(), extent.cells(), None),
        };
        let parts = parts.unwrap_or(Counts::square(1));
        let corner =
            |row, column| LocalPoint::new(units(column, parts.columns), units(row, parts.rows));
        LocalBox {
            min: corner(first.row, first.column),
            max: corner(first.row + cells.rows, first.column + cells.columns),
        }
    }

    /// West, south, east and north edge of a frame in degrees. Longitudes run on past 180.
    pub fn outline(&self, cell: Cell, extent: Extent) -> [f64; 4] {
        let ([x, y], local) = (self.origin(cell), self.local_box(extent));
        let [[west, south], [east, north]] = [local.min, local.max]
            .map(|corner| self.degrees([x + f64::from(corner.x), y + f64::from(corner.y)]));
        [west, south, east, north]
    }

    /// The block set, block and parcel numbers of a cell.
    pub fn locate(&self, cell: Cell) -> Location {
        let split = |cell: Cell, by: Counts| {
            let inner = Cell::new(cell.row % by.rows, cell.column % by.columns);
            (
                Cell::new(cell.row / by.rows, cell.column / by.columns),
                by.number(inner),
            )
        };
        let (block_cell, parcel) = split(cell, self.parcels);
        let (set_cell, block) = split(block_cell, self.blocks);
        Location {
            block_set: self.block_sets.number(set_cell),
            block,
            parcel,
        }
    }

    /// Bytes in the usual header of a main map frame: one region and eight single neighbours.
    pub fn header_size(&self) -> usize {
        36 + 4 + 6 * (self.map_frames.total() + 8)
    }

    /// Where its road, background and name frames keep each of the usual classes.
    #[doc(hidden)]
    pub fn class_slots(&self) -> [ClassSlots; 3] {
        let Some(ClassTables {
            road,
            background,
            name,
        }) = &self.classes
        else {
            return Default::default();
        };
        [0, 1, 2].map(|index| ClassKind::ALL[index].slots([road, background, name][index]))
    }

    /// The inverse of [`locate`](Self::locate).
    pub(crate) fn cell(&self, location: Location) -> Cell {
        let join = |outer: Cell, by: Counts, number: u32| {
            let inner = by.cell(number);
            Cell::new(
                outer.row * by.rows + inner.row,
                outer.column * by.columns + inner.column,
            )
        };
        let block_cell = join(
            self.block_sets.cell(location.block_set),
            self.blocks,
            location.block,
        );
        join(block_cell, self.parcels, location.parcel)
    }

    /// Blocks in the whole level.
    pub(crate) fn block_grid(&self) -> Counts {
        self.block_sets
            .zip(self.blocks, |sets, blocks| sets * blocks)
    }

    /// The south-west corner of a cell, which is its parcel id.
    pub(crate) fn corner(&self, cell: Cell) -> Position {
        let (coverage, grid) = (self.coverage, self.grid());
        let along = |edge: Angle, length: Angle, index: u32, count: u32| {
            Angle::from_eighths(
                edge.eighths()
                    + (i64::from(length.eighths()) * i64::from(index) / i64::from(count)) as i32,
            )
        };
        Position {
            latitude: along(coverage.south, coverage.height(), cell.row, grid.rows),
            longitude: along(coverage.west, coverage.width(), cell.column, grid.columns)
                .as_west_edge(),
        }
    }

    /// Whether the east edge meets the west edge.
    pub(crate) fn wraps(&self) -> bool {
        self.coverage.width() == Angle::FULL_TURN
    }

    /// The most parts along a side of a divided parcel (KIWI §6.1.1 (18)).
    pub(crate) fn division_limit(&self, most: u32) -> u32 {
        // A ratio of 1 says that there is no such neighbour.
        [self.ratio_to_coarser, self.ratio_to_finer]
            .into_iter()
            .filter(|&ratio| ratio > 1)
            .fold(most, u32::min)
    }

    /// The way to a frame, as faults and errors name it.
    pub(crate) fn path(&self, cell: Cell, extent: Extent) -> String {
        let Location {
            block_set,
            block,
            parcel,
        } = self.locate(cell);
        let mut path = format!(
            "level {} > block set {block_set} > block {block} > parcel {parcel}",
            self.level
        );
        if let Extent::Part {
            division,
            row,
            column,
        } = extent
            && let Some(parts) = self.division(division)
        {
            path += &format!(
                " > part {}",
                parts.number(Cell::new(row.into(), column.into()))
            );
        }
        path
    }
}
