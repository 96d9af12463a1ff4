//! Places and sizes in a level's grid of parcels.

use std::fmt;
use std::ops::Range;

use bincode::{Decode, Encode};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most parcels along one side of an integration or a division (KIWI §6.3.1.1, §8.1 (3)).
pub(crate) const MOST_PER_SIDE: u32 = 8;

/// How many things lie along each axis. Written `[rows, columns]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(from = "[u32; 2]", into = "[u32; 2]")]
pub struct Counts {
    /// Along the meridians.
    pub rows: u32,
    /// Along the parallels.
    pub columns: u32,
}

impl Counts {
    /// So many rows and columns.
    pub const fn new(rows: u32, columns: u32) -> Self {
        Self { rows, columns }
    }

    /// Rows times columns.
    pub const fn total(self) -> u64 {
        self.rows as u64 * self.columns as u64
    }

    pub(crate) const fn square(side: u32) -> Self {
        Self::new(side, side)
    }

    /// Combines the rows with the rows and the columns with the columns.
    pub(crate) fn zip(self, other: Self, combine: impl Fn(u32, u32) -> u32) -> Self {
        Self::new(
            combine(self.rows, other.rows),
            combine(self.columns, other.columns),
        )
    }

    pub(crate) fn all(self, holds: impl Fn(u32) -> bool) -> bool {
        holds(self.rows) && holds(self.columns)
    }

    /// Whether both are one of 1, 2, 4 ... `most`, as every count of KIWI §6.1.1 must be.
    pub(crate) fn are_powers_of_two_up_to(self, most: u32) -> bool {
        self.all(|count| count.is_power_of_two() && count <= most)
    }

    /// The number of a place: rows from the south, each row from the west.
    pub(crate) const fn number(self, cell: Cell) -> u32 {
        cell.row * self.columns + cell.column
    }

    /// The inverse of [`number`](Self::number).
    pub(crate) const fn cell(self, number: u32) -> Cell {
        Cell::new(number / self.columns, number % self.columns)
    }
}

impl From<[u32; 2]> for Counts {
    fn from([rows, columns]: [u32; 2]) -> Self {
        Self { rows, columns }
    }
}

impl From<Counts> for [u32; 2] {
    fn from(counts: Counts) -> Self {
        [counts.rows, counts.columns]
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} x {}", self.rows, self.columns)
    }
}

/// A regular parcel's place in its level.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    JsonSchema,
    Encode,
    Decode,
)]
pub struct Cell {
    /// From the south, starting at 0.
    pub row: u32,
    /// From the west, starting at 0.
    pub column: u32,
}

impl Cell {
    /// The cell in this row and column.
    pub const fn new(row: u32, column: u32) -> Self {
        Self { row, column }
    }
}

/// What a frame covers, counted from the cell at its south-west corner.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    JsonSchema,
    Encode,
    Decode,
)]
#[serde(tag = "form", rename_all = "snake_case")]
pub enum Extent {
    /// That cell.
    #[default]
    Regular,
    /// A rectangle of cells inside one block.
    Integrated {
        /// Its height, 1 to 8.
        rows: u8,
        /// Its width, 1 to 8.
        columns: u8,
    },
    /// One part of that cell.
    Part {
        /// The level's division type, 1 to 3.
        division: u8,
        /// The part's row, from the south.
        row: u8,
        /// The part's column, from the west.
        column: u8,
    },
}

impl Extent {
    /// The cells that the frame touches.
    pub fn cells(self) -> Counts {
        match self {
            Self::Integrated { rows, columns } => Counts::new(rows.into(), columns.into()),
            _ => Counts::square(1),
        }
    }

    /// The rows and the columns touched by a frame whose south-west cell is `cell`.
    pub(crate) fn ranges(self, cell: Cell) -> [Range<u32>; 2] {
        let Counts { rows, columns } = self.cells();
        [
            cell.row..cell.row + rows,
            cell.column..cell.column + columns,
        ]
    }

    /// An integration of one cell is a regular parcel.
    pub(crate) fn normalized(self) -> Self {
        match self {
            Self::Integrated {
                rows: 1,
                columns: 1,
            } => Self::Regular,
            other => other,
        }
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Regular => f.write_str("regular"),
            Self::Integrated { .. } => write!(f, "integrated {}", self.cells()),
            Self::Part {
                division,
                row,
                column,
            } => {
                write!(
                    f,
                    "part at row {row}, column {column} of division type {division}"
                )
            }
        }
    }
}

/// The numbers that lead to a cell (KIWI §6.1.2, §6.2.1, §6.3.1). They sort in the disc's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, JsonSchema)]
pub struct Location {
    /// The block set in its level.
    pub block_set: u32,
    /// The block in its set.
    pub block: u32,
    /// The parcel in its block.
    pub parcel: u32,
}
