//! The parcel grid: one integer lattice, and the levels that derive from it.

mod choice;
mod placement;
mod projection;
mod settings;

use bincode::{Decode, Encode};
pub(crate) use projection::Projection;
pub use settings::GridSettings;

use crate::{Bounds, Cell, Eighths, Point, Position};

const TURN: i32 = 360 * Eighths::PER_DEGREE;

/// One level of the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct GridLevel {
    /// Its number on the disc.
    pub number: i8,
    /// Its parcels and units are `2^shift` times those of the finest level.
    pub shift: u8,
    /// The number of the default grid's level with parcels of about this size, which is how
    /// rules name levels whatever the grid.
    pub scale: i8,
}

impl GridLevel {
    /// Whether it shows a feature with this coarsest level. The finest level shows everything.
    pub fn shows(&self, max_level: i8) -> bool {
        self.shift == 0 || self.scale <= max_level
    }
}

/// The coverage and its division into parcels.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct Grid {
    /// The coverage's south edge.
    pub south: Eighths,
    /// The coverage's west edge, from 180 degrees west up to 180 degrees east.
    pub west: Eighths,
    /// The height of a finest parcel.
    pub parcel_height: Eighths,
    /// The width of a finest parcel.
    pub parcel_width: Eighths,
    /// Rows of finest parcels: a power of two.
    pub rows: u32,
    /// Columns of finest parcels: a power of two.
    pub columns: u32,
    /// The levels, finest first.
    pub levels: Vec<GridLevel>,
    /// The data is too wide for the default parcel, so a larger one was chosen.
    pub enlarged: bool,
}

impl Grid {
    /// Lattice units along each side of a parcel.
    pub const UNITS: i32 = Cell::UNITS;

    /// The whole coverage.
    pub fn bounds(&self) -> Bounds {
        Bounds {
            min: Point::default(),
            max: Point {
                x: self.columns as i32 * Self::UNITS,
                y: self.rows as i32 * Self::UNITS,
            },
        }
    }

    /// Whether the coverage goes all the way round, so that its west and east edges meet.
    pub fn wraps(&self) -> bool {
        i64::from(self.columns) * i64::from(self.parcel_width.0) == i64::from(TURN)
    }

    /// The cell that holds a point. Edges belong to the cell north or east of them, if there is one.
    #[inline]
    pub fn cell(&self, point: Point) -> Cell {
        let index =
            |units: i32, count: u32| (units / Self::UNITS).clamp(0, count as i32 - 1) as u16;
        Cell {
            row: index(point.y, self.rows),
            column: index(point.x, self.columns),
        }
    }

    /// A point's longitude (-180 to 180) and latitude in degrees.
    #[inline]
    pub fn degrees(&self, point: Point) -> [f64; 2] {
        let along = |edge: Eighths, size: Eighths, units: i32| {
            edge.degrees() + size.degrees() * f64::from(units) / f64::from(Self::UNITS)
        };
        let lon = along(self.west, self.parcel_width, point.x);
        [
            if lon > 180.0 { lon - 360.0 } else { lon },
            along(self.south, self.parcel_height, point.y),
        ]
    }

    /// The lattice point nearest to a position, which may lie outside the coverage.
    pub fn point(&self, position: Position) -> Point {
        self.projection().point(position)
    }

    #[inline]
    pub(crate) fn projection(&self) -> Projection {
        let [west, east] = self.longitudes();
        let axes = [
            (self.west, self.parcel_width),
            (self.south, self.parcel_height),
        ];
        Projection::new(west.midpoint(east), axes, self.bounds().max)
    }

    /// The west and east edges in the unit of a [`Position`]; east may be beyond 180 degrees.
    fn longitudes(&self) -> [i64; 2] {
        let east =
            i64::from(self.west.0) + i64::from(self.columns) * i64::from(self.parcel_width.0);
        [self.west.0.into(), east]
            .map(|eighths| eighths * Position::PER_DEGREE / i64::from(Eighths::PER_DEGREE))
    }
}
