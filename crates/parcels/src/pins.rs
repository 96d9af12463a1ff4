//! Parcels whose form the project fixes.

use kiwic_emit::Counts;
use kiwic_ingest::{Bounds, Grid, GridLevel, Point, Position};

use crate::shape::cut::{Axis, Cut};
use crate::shape::holds;
use crate::{Error, Pin, Result};

/// A pin on its level's lattice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pinned {
    pub(crate) bounds: Bounds,
    /// `None` for an integrated or regular parcel.
    pub(crate) division: Option<Division>,
}

impl Pinned {
    /// The side of the smallest aligned square that holds it.
    pub(crate) fn group_side(&self) -> i32 {
        let differing =
            Axis::BOTH.map(|axis| axis.of(self.bounds.min) ^ (axis.of(self.bounds.max) - 1));
        2 << (differing[0] | differing[1]).ilog2()
    }

    pub(crate) fn overlaps(&self, other: Bounds) -> bool {
        Axis::BOTH.iter().all(|axis| {
            axis.of(self.bounds.min) < axis.of(other.max)
                && axis.of(other.min) < axis.of(self.bounds.max)
        })
    }
}

/// A cut of the box along the edge of one of its pins and through none.
pub(crate) fn cut_beside(pins: &[Pinned], bounds: Bounds) -> Option<Cut> {
    let inside = || {
        pins.iter()
            .filter(|pin| pin.overlaps(bounds))
            .map(|pin| pin.bounds)
    };
    let parts =
        |cut: Cut, Bounds { min, max }| cut.axis.of(min) < cut.at && cut.at < cut.axis.of(max);
    let corners = inside().flat_map(|pin| [pin.min, pin.max]);
    let mut cuts = corners.flat_map(|corner| {
        Axis::BOTH.map(|axis| Cut {
            axis,
            at: axis.of(corner),
        })
    });
    cuts.find(|&cut| parts(cut, bounds) && !inside().any(|pin| parts(cut, pin)))
}

/// The pins of one level, which has blocks of `block` parcels.
pub(crate) fn pins_of(
    pins: &[Pin],
    (grid, level): (&Grid, GridLevel),
    block: Counts,
    divisions: &[Division],
) -> Result<Vec<Pinned>> {
    let mut placed: Vec<Pinned> = Vec::new();
    for (index, pin) in pins.iter().enumerate() {
        let refuse = |field: &str, cause: &str| {
            Error::setting(format!("parcels.pins[{index}].{field}"), cause)
        };
        let number = pin.level.unwrap_or(grid.levels[0].number);
        if grid.levels.iter().all(|level| level.number != number) {
            let known: Vec<_> = grid.levels.iter().map(|level| level.number).collect();
            return Err(refuse(
                "level",
                &format!("the grid has no level {number}, only {known:?}"),
            ));
        }
        if number != level.number {
            continue;
        }
        let point =
            Position::from_degrees(pin.at[0], pin.at[1]).map(|position| grid.point(position));
        let point = point
            .filter(|&point| holds(grid.bounds(), point))
            .ok_or_else(|| refuse("at", "lies outside the coverage"))?;
        let cell = grid.cell(point);
        let [row, column] = [cell.row, cell.column].map(|index| u32::from(index) >> level.shift);
        let [rows, columns] = pin.integrate.unwrap_or([1, 1]).map(u32::from);
        if row % block.rows + rows > block.rows || column % block.columns + columns > block.columns
        {
            let cause = format!(
                "reaches out of its block of {} x {} parcels (KIWI §6.3.1.1)",
                block.rows, block.columns
            );
            return Err(refuse("integrate", &cause));
        }
        let division = divisions
            .iter()
            .copied()
            .find(|division| Some(division.number) == pin.divide);
        if pin.divide.is_some() && division.is_none() {
            return Err(refuse(
                "divide",
                &format!("level {number} has no such division type (KIWI §6.1.1 (18))"),
            ));
        }
        let corner = |row: u32, column: u32| Point {
            x: column as i32 * Grid::UNITS,
            y: row as i32 * Grid::UNITS,
        };
        let bounds = Bounds {
            min: corner(row, column),
            max: corner(row + rows, column + columns),
        };
        if placed.iter().any(|earlier| earlier.overlaps(bounds)) {
            return Err(refuse("at", "overlaps an earlier pin"));
        }
        placed.push(Pinned { bounds, division });
    }
    if !can_be_parted(&placed, grid.bounds()) {
        return Err(Error::setting(
            "parcels.pins",
            "pins interlock so that no straight line parts them; move one",
        ));
    }
    Ok(placed)
}

fn can_be_parted(pins: &[Pinned], bounds: Bounds) -> bool {
    match cut_beside(pins, bounds) {
        Some(cut) => cut
            .bounds(bounds)
            .into_iter()
            .all(|half| can_be_parted(pins, half)),
        None => pins.iter().filter(|pin| pin.overlaps(bounds)).count() <= 1,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Division {
    pub(crate) number: u8,
    pub(crate) parts: Counts,
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A pin from its west, south, east and north edges in parcels.
    fn pin(edges: [i32; 4]) -> Pinned {
        let [west, south, east, north] = edges.map(|edge| edge * Grid::UNITS);
        Pinned {
            bounds: Bounds {
                min: Point { x: west, y: south },
                max: Point { x: east, y: north },
            },
            division: None,
        }
    }

    #[test]
    fn a_group_grows_until_it_holds_the_pin() {
        assert_eq!(pin([5, 5, 6, 6]).group_side(), Grid::UNITS);
        assert_eq!(pin([3, 0, 5, 1]).group_side(), 8 * Grid::UNITS);
    }

    #[test]
    fn a_pinwheel_cannot_be_parted() {
        let wheel = [[0, 0, 2, 1], [2, 0, 3, 2], [1, 2, 3, 3], [0, 1, 1, 3]].map(pin);
        let all = pin([0, 0, 8, 8]).bounds;
        assert!(can_be_parted(&wheel[..3], all));
        assert!(!can_be_parted(&wheel, all));
    }
}
