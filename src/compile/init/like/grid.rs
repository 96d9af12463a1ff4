//! The old disc's grid, and what has to give if the new data lies outside it.

use kiwic_emit::LevelGeometry;
use kiwic_ingest::{Dataset, Grid, GridSettings};

use super::OldDisc;
use crate::Error;
use crate::compile::init::page::{Page, quoted};

/// In 1/8 seconds: the least that `grid.parcel_seconds` takes.
const SMALLEST_PARCEL: u32 = 128;
const LARGEST_RATIO: u32 = 32;

/// How much of the old grid the new disc keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Placing {
    Same,
    /// Everything but its place.
    Moved,
    /// Its parcels and levels, but there are more parcels.
    Grown,
    /// Nothing.
    Free,
}

/// The levels, finest first, but for those at a ratio that kiwic cannot write.
pub(super) fn kept_levels(old: &OldDisc) -> Vec<&LevelGeometry> {
    let mut kept: Vec<&LevelGeometry> = Vec::new();
    for level in old.image.geometry().levels() {
        if kept
            .last()
            .is_none_or(|finer| ratio(finer, level).is_some())
        {
            kept.push(level);
        }
    }
    kept
}

pub(super) fn ratio(finer: &LevelGeometry, coarser: &LevelGeometry) -> Option<u32> {
    let (finer, coarser) = (finer.grid(), coarser.grid());
    let ratio = finer.rows / coarser.rows;
    ((2..=LARGEST_RATIO).contains(&ratio) && finer.columns / coarser.columns == ratio)
        .then_some(ratio)
}

/// The old grid, as nearly as a project can state it, and whether its parcels are exact.
fn old_grid(old: &OldDisc) -> Option<(GridSettings, bool)> {
    let (coverage, levels) = (old.image.geometry().coverage(), kept_levels(old));
    let counts: [u32; 2] = levels.first()?.grid().into();
    let lengths = [coverage.height(), coverage.width()].map(|length| length.eighths() as u32);
    let sides = [0, 1].map(|axis| (lengths[axis] / counts[axis]).max(SMALLEST_PARCEL));
    let ratios = levels
        .array_windows()
        .filter_map(|[finer, coarser]| ratio(finer, coarser));
    let mut grid = GridSettings::default();
    grid.parcel_seconds = Some(sides.map(|side| f64::from(side) / 8.0));
    grid.origin = Some([coverage.west.degrees(), coverage.south.degrees()]);
    grid.parcels = Some(counts);
    grid.levels = Some(levels.iter().map(|level| level.level.number()).collect());
    grid.ratios = (levels.len() > 1).then(|| ratios.map(|ratio| ratio as u8).collect());
    Grid::foreseen(&grid)?;
    let is_exact = (0..2).all(|axis| sides[axis].checked_mul(counts[axis]) == Some(lengths[axis]));
    Some((grid, is_exact))
}

/// The grid most like `old` that holds the data.
fn place(old: &GridSettings, data: &Dataset) -> Option<(GridSettings, Placing)> {
    if data.fit(old).is_some() {
        return Some((old.clone(), Placing::Same));
    }
    // The fewest doublings of the rows and the columns.
    let [rows, columns] = old.parcels?;
    let mut doublings = (0..=32).flat_map(|sum| (0..=sum).map(move |north| [north, sum - north]));
    doublings.find_map(|[north, east]: [u32; 2]| {
        let mut grid = old.clone();
        grid.origin = None;
        grid.parcels = Some([
            rows.checked_mul(1_u32.checked_shl(north)?)?,
            columns.checked_mul(1_u32.checked_shl(east)?)?,
        ]);
        let fitted = data.fit(&grid)?;
        grid.origin = Some([fitted.west.degrees(), fitted.south.degrees()]);
        Some((
            grid,
            if north + east == 0 {
                Placing::Moved
            } else {
                Placing::Grown
            },
        ))
    })
}

impl Page {
    pub(super) fn grid(&mut self, old: &OldDisc, data: Result<&Dataset, &Error>) -> Placing {
        self.line("\n[grid]");
        let Some((was, is_exact)) = old_grid(old) else {
            return self.free_grid("the old disc has no grid that kiwic can write");
        };
        let (grid, placing) = match data.map(|data| place(&was, data)) {
            Ok(Some(placed)) => placed,
            Ok(None) => {
                return self.free_grid("the Earth has no room for enough parcels of the old size");
            }
            Err(_) => {
                let mut grid = was.clone();
                grid.origin = None;
                (grid, Placing::Moved)
            }
        };
        let keys = serde_json::json!(grid);
        for name in ["origin", "parcel_seconds", "parcels", "levels", "ratios"] {
            if !keys[name].is_null() {
                self.set_value(name, &keys[name]);
            }
        }
        if !is_exact {
            self.differ(
                "grid.parcel_seconds",
                "a parcel's side is a whole number of 1/8 seconds, and at least 16 seconds",
            );
        }
        if kept_levels(old).len() < old.image.geometry().levels().len() {
            for name in ["grid.levels", "grid.ratios"] {
                self.differ(name, "a level is left out, since its parcels are not 2 to 32 of the next finer a side");
            }
        }
        self.moves(old, (&was, &grid), data.err());
        placing
    }

    fn moves(
        &mut self,
        old: &OldDisc,
        (was, is): (&GridSettings, &GridSettings),
        unread: Option<&Error>,
    ) {
        let coverage = old.image.geometry().coverage();
        if let Some(error) = unread {
            self.differ("grid.origin", format_args!(
                "the build will place the grid round the data, since the sources cannot be read yet: {}",
                quoted(error.to_string().lines().next().unwrap_or_default())
            ));
        } else if let Some([west, south]) = is.origin.filter(|_| is.origin != was.origin) {
            self.differ("grid.origin", format_args!(
                "the data reaches outside the old coverage, {coverage}, so the south-west corner moved to {west:.6},{south:.6}"
            ));
        }
        if let Some(([rows, columns], [old_rows, old_columns])) =
            is.parcels.zip(was.parcels).filter(|(is, was)| is != was)
        {
            self.differ("grid.parcels", format_args!(
                "the data is larger than the old coverage, so {old_rows} x {old_columns} parcels grew to {rows} x {columns}"
            ));
        }
        if is != was {
            self.line("# The old values, which leave out whatever lies outside:");
            self.set_value("# origin", was.origin);
            self.set_value("# parcels", was.parcels);
        }
    }

    fn free_grid(&mut self, reason: &str) -> Placing {
        for name in ["grid", "level"] {
            self.differ(
                name,
                format_args!("{reason}, so the build fits a grid to the data"),
            );
        }
        Placing::Free
    }
}
