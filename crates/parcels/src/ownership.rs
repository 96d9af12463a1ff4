//! Shares the groups of parcels out among shards.
//!
//! The groups of all levels stand in one row, along a Z curve and each before those within it. Every
//! shard takes a stretch of the row with the same weight of data. So most shapes concern one shard.

use std::collections::BTreeMap;
use std::ops::Range;

use kiwic_ingest::{Bounds, Dataset, Grid, Point, z_order};

use crate::level::Level;
use crate::{Result, Shard};

/// The work for a byte of data on the finest level, on the next, and on any coarser one.
const WORK: [u64; 3] = [4, 2, 1];

/// Which groups are one shard's. Every shard works out the same division.
pub(crate) struct Ownership(Range<u64>);

impl Ownership {
    pub(crate) fn new(shard: Shard, dataset: &Dataset, levels: &[Level]) -> Result<Self> {
        let mut work = BTreeMap::<u64, u64>::new();
        let weights = (shard != Shard::WHOLE).then(|| dataset.density());
        for weight in weights.transpose()?.into_iter().flatten() {
            for level in levels.iter().filter(|it| it.shows(weight.max_level)) {
                let factor = WORK[level.index.min(WORK.len() - 1)];
                let group = level.group_near(weight.at);
                *work.entry(place_in_row(level, group)).or_default() += weight.bytes * factor;
            }
        }
        Ok(Self::of_row(shard, &work))
    }

    /// A group goes to the shard whose share of the work holds its middle.
    fn of_row(shard: Shard, work: &BTreeMap<u64, u64>) -> Self {
        let total = u128::from(work.values().sum::<u64>());
        let start = |shards_before: u32| {
            let due = total * u128::from(shards_before) / u128::from(shard.count());
            let mut done = 0;
            let mut is_due = |work: u64| {
                done += work;
                u128::from(done - work / 2) > due
            };
            let first = work.iter().find(|&(_, &work)| is_due(work));
            first.map_or(u64::MAX, |(&place, _)| place)
        };
        let first = (shard.number() > 1).then(|| start(shard.number() - 1));
        Self(first.unwrap_or(0)..start(shard.number()))
    }

    /// Whether it has the group with this point of a level.
    #[inline]
    pub(crate) fn owns(&self, level: &Level, inside: Point) -> bool {
        self.0.contains(&place_in_row(level, inside))
    }

    /// If not, it has none of these groups: no group of a box is beyond its corners in the row.
    #[inline]
    pub(crate) fn may_own_some(&self, level: &Level, Bounds { min, max }: Bounds) -> bool {
        let (x, y) = (max.x - 1, max.y - 1);
        place_in_row(level, min) < self.0.end && self.0.start <= place_in_row(level, Point { x, y })
    }
}

#[inline]
fn place_in_row(level: &Level, Point { x, y }: Point) -> u64 {
    let [x, y] = [x, y].map(|units| units & -level.group_side);
    let Point { x, y } = level.to_finest(Point { x, y });
    let [column, row] = [x, y].map(|units| (units / Grid::UNITS) as u16);
    u64::from(z_order(column, row)) << 8 | u64::from(!(level.index as u8))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stretches(work: &[(u64, u64)]) -> [Range<u64>; 3] {
        let work = work.iter().copied().collect();
        [1, 2, 3].map(|number| Ownership::of_row(Shard::new(number, 3).unwrap(), &work).0)
    }

    #[test]
    fn shards_take_stretches_of_like_weight_that_leave_no_gap() {
        let work = [(10, 30), (20, 10), (30, 10), (40, 10), (50, 20), (60, 10)];
        assert_eq!(stretches(&work), [0..20, 20..50, 50..u64::MAX]);
    }

    #[test]
    fn without_data_the_first_shard_has_all() {
        let none = u64::MAX..u64::MAX;
        assert_eq!(stretches(&[]), [0..u64::MAX, none.clone(), none]);
    }
}
