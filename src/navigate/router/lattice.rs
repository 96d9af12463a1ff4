//! The integer lattice of an image's finest map level.

use kiwic_emit::{LevelGeometry, PARCEL_UNITS};

use super::ground::{self, Degrees};

/// Units east and north of the coverage's south-west corner.
pub(super) type Point = [i32; 2];

/// The column and row of a regular parcel.
pub(super) type Cell = [i32; 2];

pub(super) const UNITS: i32 = PARCEL_UNITS as i32;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lattice {
    origin: Degrees,
    /// Degrees of longitude and latitude in one unit.
    pub unit: [f64; 2],
    /// Columns and rows.
    pub cells: [i32; 2],
}

impl Lattice {
    /// `None` if the level has no extent, or more units than a point can count.
    pub fn of(level: &LevelGeometry) -> Option<Self> {
        let grid = level.grid();
        let countable = |cells: u32| (1..1 << 18).contains(&cells).then_some(cells as i32);
        let cells = [countable(grid.columns)?, countable(grid.rows)?];
        let size = cells.map(|cells| f64::from(cells * UNITS));
        let (origin, corner) = (level.degrees([0.0; 2]), level.degrees(size));
        let unit = [0, 1].map(|axis| (corner[axis] - origin[axis]) / size[axis]);
        unit.iter().all(|&unit| unit > 0.0).then_some(Self {
            origin,
            unit,
            cells,
        })
    }

    pub fn degrees(&self, point: Point) -> Degrees {
        self.degrees_between(point.map(f64::from))
    }

    /// The same for a place that need not be a point of the lattice.
    pub fn degrees_between(&self, [x, y]: [f64; 2]) -> Degrees {
        [
            ground::signed(self.origin[0] + x * self.unit[0]),
            self.origin[1] + y * self.unit[1],
        ]
    }

    /// The nearest point, which may lie outside the coverage.
    pub fn point(&self, [lon, lat]: Degrees) -> Point {
        let half = self.unit[0] * f64::from(self.cells[0] * UNITS) / 2.0;
        let east = half + ground::signed(lon - self.origin[0] - half);
        [east / self.unit[0], (lat - self.origin[1]) / self.unit[1]]
            .map(|units| units.round() as i32)
    }

    /// Each cell that holds a point, edges included, and the point as that cell has it: on a map
    /// round the whole world, the west edge is the east edge.
    pub fn touching(&self, point: Point) -> impl Iterator<Item = (Cell, Point)> + use<> {
        let (cells, width) = (self.cells, self.cells[0] * UNITS);
        let wraps = (self.unit[0] * f64::from(width) - 360.0).abs() < 1e-6;
        let opposite =
            (wraps && (point[0] == 0 || point[0] == width)).then(|| [width - point[0], point[1]]);
        std::iter::once(point)
            .chain(opposite)
            .flat_map(move |point| {
                let range = move |axis: usize| {
                    let first = point[axis].saturating_sub(1).div_euclid(UNITS);
                    first.max(0)..=point[axis].div_euclid(UNITS).min(cells[axis] - 1)
                };
                range(1).flat_map(move |row| range(0).map(move |column| ([column, row], point)))
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WORLD: Lattice = Lattice {
        origin: [-180.0, -90.0],
        unit: [90.0 / 4096.0; 2],
        cells: [4, 2],
    };

    #[test]
    fn a_corner_touches_four_cells_and_the_seam_both_edges() {
        let cells = |point| {
            WORLD
                .touching(point)
                .map(|(cell, _)| cell)
                .collect::<Vec<_>>()
        };
        assert_eq!(cells([5, 5]), [[0, 0]]);
        assert_eq!(cells([4096, 4096]), [[0, 0], [1, 0], [0, 1], [1, 1]]);
        assert_eq!(
            WORLD.touching([0, 9]).collect::<Vec<_>>(),
            [([0, 0], [0, 9]), ([3, 0], [16384, 9])]
        );
    }

    #[test]
    fn a_map_across_180_degrees_counts_on_into_western_longitudes() {
        let pacific = Lattice {
            origin: [179.0, 0.0],
            unit: [1.0 / 4096.0; 2],
            cells: [2, 1],
        };
        assert_eq!(pacific.point([-179.5, 0.5]), [6144, 2048]);
        assert_eq!(pacific.degrees([6144, 2048]), [-179.5, 0.5]);
        assert_eq!(pacific.point([178.0, 0.0]), [-4096, 0]);
    }
}
