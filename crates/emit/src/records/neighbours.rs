//! Finds the frame at any place of a level, and the frames that border on a frame.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::{Cell, Counts, Extent, LevelGeometry, PARCEL_UNITS, Parcel};

const UNITS: i64 = PARCEL_UNITS as i64;
const EMPTY: u32 = u32::MAX;
/// A list's length has four bits.
const LONGEST_LIST: usize = 16;

/// One of the eight ways out of a frame.
pub(crate) struct Direction {
    pub name: &'static str,
    /// East and north: -1, 0 or 1.
    step: [i8; 2],
}

impl Direction {
    pub fn is_corner(&self) -> bool {
        !self.step.contains(&0)
    }
}

/// In the order of the adjacent parcel records.
pub(crate) const DIRECTIONS: [Direction; 8] = [
    Direction {
        name: "north",
        step: [0, 1],
    },
    Direction {
        name: "north-east",
        step: [1, 1],
    },
    Direction {
        name: "east",
        step: [1, 0],
    },
    Direction {
        name: "south-east",
        step: [1, -1],
    },
    Direction {
        name: "south",
        step: [0, -1],
    },
    Direction {
        name: "south-west",
        step: [-1, -1],
    },
    Direction {
        name: "west",
        step: [-1, 0],
    },
    Direction {
        name: "north-west",
        step: [-1, 1],
    },
];

/// For each cell of a level, the first of its parcels in a list that has the disc's order.
#[derive(Debug, Default)]
pub(crate) struct CellIndex {
    /// By their row and column. Squares without a parcel are left out.
    squares: FxHashMap<[u32; 2], Square>,
}

/// The side of the integrated parcels that thin data gets by default.
const SIDE: u32 = 4;

#[derive(Debug)]
enum Square {
    Whole(u32),
    Cells(Box<[u32; (SIDE * SIDE) as usize]>),
}

/// A cell's square, and its place there.
fn square_of(Cell { row, column }: Cell) -> ([u32; 2], usize) {
    let place = row % SIDE * SIDE + column % SIDE;
    ([row / SIDE, column / SIDE], place as usize)
}

impl CellIndex {
    /// Fails with the indices of two parcels that overlap.
    pub fn new(parcels: &[Parcel]) -> Result<Self, [usize; 2]> {
        let mut cells = Self::default();
        for (index, parcel) in parcels.iter().enumerate() {
            if let Some(previous) = parcels[..index]
                .last()
                .filter(|previous| previous.cell == parcel.cell)
            {
                match (previous.extent, parcel.extent) {
                    (
                        Extent::Part {
                            division: first, ..
                        },
                        Extent::Part { division, .. },
                    ) if first == division && previous.extent != parcel.extent => continue,
                    _ => return Err([index - 1, index]),
                }
            }
            (cells.insert(parcel, index as u32)).map_err(|other| [other as usize, index])?;
        }
        Ok(cells)
    }

    /// Fails with the parcel that has one of its cells.
    fn insert(&mut self, parcel: &Parcel, index: u32) -> Result<(), u32> {
        let (key, place) = square_of(parcel.cell);
        let is_whole = place == 0 && parcel.extent.cells() == Counts::square(SIDE);
        if is_whole && let Entry::Vacant(square) = self.squares.entry(key) {
            square.insert(Square::Whole(index));
            return Ok(());
        }
        let [rows, columns] = parcel.extent.ranges(parcel.cell);
        for cell in rows.flat_map(|row| columns.clone().map(move |it| Cell::new(row, it))) {
            let (key, place) = square_of(cell);
            let empty = || Square::Cells(Box::new([EMPTY; _]));
            match self.squares.entry(key).or_insert_with(empty) {
                Square::Whole(other) => return Err(*other),
                Square::Cells(cells) if cells[place] != EMPTY => return Err(cells[place]),
                Square::Cells(cells) => cells[place] = index,
            }
        }
        Ok(())
    }

    fn first(&self, cell: Cell) -> Option<usize> {
        let (key, place) = square_of(cell);
        let index = match self.squares.get(&key)? {
            Square::Whole(index) => *index,
            Square::Cells(cells) => cells[place],
        };
        (index != EMPTY).then_some(index as usize)
    }
}

/// The parcels of one level with their index.
#[derive(Clone, Copy)]
pub(crate) struct Surface<'a> {
    pub level: &'a LevelGeometry,
    pub parcels: &'a [Parcel],
    pub index: &'a CellIndex,
}

/// What lies at one lattice unit.
struct Probe {
    parcel: Option<usize>,
    /// The cell and its parts, if it is divided.
    divided: Option<(Cell, Counts)>,
    /// The first unit east and north of the frame, the missing part or the empty cell.
    end: [i64; 2],
}

impl Surface<'_> {
    /// The parcel that holds a lattice point.
    pub fn parcel_at(&self, [x, y]: [f64; 2]) -> Option<usize> {
        let grid = self.level.grid();
        let unit =
            |units: f64, count: u32| (units.floor() as i64).min(i64::from(count) * UNITS - 1);
        self.probe([unit(x, grid.columns), unit(y, grid.rows)])
            .parcel
    }

    fn probe(&self, point: [i64; 2]) -> Probe {
        let grid = self.level.grid();
        let [column, row] = point.map(|units| units.div_euclid(UNITS));
        let origin = [column * UNITS, row * UNITS];
        let column = if self.level.wraps() {
            column.rem_euclid(grid.columns.into())
        } else {
            column
        };
        let inside =
            (0..grid.rows.into()).contains(&row) && (0..grid.columns.into()).contains(&column);
        let cell = Cell::new(row as u32, column as u32);
        let Some(first) = inside.then(|| self.index.first(cell)).flatten() else {
            return Probe {
                parcel: None,
                divided: None,
                end: origin.map(|edge| edge + UNITS),
            };
        };
        let parcel = &self.parcels[first];
        let Extent::Part { division, .. } = parcel.extent else {
            let [rows, columns] = parcel.extent.ranges(parcel.cell);
            let cells = [columns.end - cell.column, rows.end - cell.row];
            return Probe {
                parcel: Some(first),
                divided: None,
                end: [0, 1].map(|axis| origin[axis] + i64::from(cells[axis]) * UNITS),
            };
        };
        let parts = self.level.division(division).unwrap_or(Counts::square(1));
        let counts = [parts.columns, parts.rows].map(i64::from);
        let part = [0, 1].map(|axis| (point[axis] - origin[axis]) * counts[axis] / UNITS);
        let wanted = Extent::Part {
            division,
            row: part[1] as u8,
            column: part[0] as u8,
        };
        let candidates =
            &self.parcels[first..self.parcels.len().min(first + parts.total() as usize)];
        let found = candidates.partition_point(|other| other.cell == cell && other.extent < wanted);
        Probe {
            parcel: candidates
                .get(found)
                .filter(|other| (other.cell, other.extent) == (cell, wanted))
                .map(|_| first + found),
            divided: Some((cell, parts)),
            end: [0, 1].map(|axis| {
                origin[axis] + ((part[axis] + 1) * UNITS + counts[axis] - 1) / counts[axis]
            }),
        }
    }
}

/// What one adjacent parcel record names, as indices of the level's parcels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side<'a> {
    Single(Option<usize>),
    /// From the south or from the west, with none for each missing part or empty cell.
    List {
        parts: Counts,
        entries: &'a [Option<usize>],
    },
}

/// The frames round one frame. One value serves any number of frames in turn.
#[derive(Debug, Default)]
pub(crate) struct Neighbours {
    entries: Vec<Option<usize>>,
    /// Where each direction's entries end, and the rows and columns that its list declares.
    sides: [(usize, Option<Counts>); 8],
}

impl Neighbours {
    /// Looks round the parcel at `index`.
    pub fn find(&mut self, surface: Surface, index: usize) {
        let parcel = &surface.parcels[index];
        let local = surface.level.local_box(parcel.extent);
        let corner = |x: u16, y: u16| {
            [
                i64::from(parcel.cell.column) * UNITS + i64::from(x),
                i64::from(parcel.cell.row) * UNITS + i64::from(y),
            ]
        };
        let (min, max) = (
            corner(local.min.x, local.min.y),
            corner(local.max.x, local.max.y),
        );
        self.entries.clear();
        for (side, Direction { step, .. }) in self.sides.iter_mut().zip(DIRECTIONS) {
            let start = self.entries.len();
            let mut point = [0, 1].map(|axis| {
                if step[axis] > 0 {
                    max[axis]
                } else {
                    min[axis] + i64::from(step[axis])
                }
            });
            let along = step.iter().position(|&step| step == 0);
            let mut probe = surface.probe(point);
            let mut divided = probe.divided;
            self.entries.push(probe.parcel);
            while let Some(axis) = along.filter(|&axis| probe.end[axis] < max[axis]) {
                point[axis] = probe.end[axis];
                probe = surface.probe(point);
                divided = divided.filter(|_| divided == probe.divided);
                self.entries.push(probe.parcel);
            }
            if self.entries[start..].iter().all(Option::is_none) {
                self.entries.truncate(start);
            }
            let count = (self.entries.len() - start) as u32;
            let parts = match divided {
                _ if count == 0 => None,
                Some((cell, parts)) if cell != parcel.cell => Some(parts),
                _ if count == 1 => None,
                _ if along == Some(0) => Some(Counts::new(1, count)),
                _ => Some(Counts::new(count, 1)),
            };
            *side = (self.entries.len(), parts);
        }
    }

    /// The entries in the direction at this index of [`DIRECTIONS`].
    pub fn toward(&self, direction: usize) -> &[Option<usize>] {
        let start = direction
            .checked_sub(1)
            .map_or(0, |previous| self.sides[previous].0);
        &self.entries[start..self.sides[direction].0]
    }

    pub fn sides(&self) -> impl Iterator<Item = Side<'_>> {
        (0..DIRECTIONS.len()).map(|direction| {
            match (self.sides[direction].1, self.toward(direction)) {
                (Some(parts), entries) => Side::List { parts, entries },
                (None, entries) => Side::Single(entries.first().copied().flatten()),
            }
        })
    }

    /// Entries in all lists together.
    pub fn listed(&self) -> usize {
        self.list_lengths().sum()
    }

    /// Whether the records can hold every list.
    pub fn fit(&self) -> bool {
        self.list_lengths().all(|length| length <= LONGEST_LIST)
    }

    fn list_lengths(&self) -> impl Iterator<Item = usize> {
        self.sides().map(|side| match side {
            Side::List { entries, .. } => entries.len(),
            Side::Single(_) => 0,
        })
    }
}
