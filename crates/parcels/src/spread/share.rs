//! Tells from a shape's box which levels of it this shard has a part in.

use kiwic_ingest::Bounds;

use super::{NEIGHBOUR_REACH, corners, groups_near};
use crate::level::Level;
use crate::shape::step;
use crate::{Shard, Tiler};

/// What one shard does with a feature or a chain.
#[derive(Clone, Copy)]
pub(super) struct Share {
    /// A bit for each level that shows it and on which it or its label may reach a group of the shard.
    levels: u64,
    /// A bit for each level on which this shard, of all, counts it if it is too small.
    counted: u64,
    /// Of all shards, this one counts its faults.
    pub(super) is_home: bool,
}

impl Share {
    /// `finest` gives the box, where that is known. A plain area is one without a name, so nothing
    /// shows of it on a level for which its box is too small.
    pub(super) fn of(
        tiler: &Tiler,
        (max_level, is_plain_area): (i8, bool),
        finest: impl FnOnce() -> Option<Bounds>,
    ) -> Self {
        let Tiler { shard, levels, .. } = tiler;
        let showing = levels.iter().take_while(|level| level.shows(max_level));
        let Some(bounds) = (*shard != Shard::WHOLE).then(finest).flatten() else {
            let (levels, is_home) = (showing.map(bit).sum(), shard.number() == 1);
            return Self {
                levels,
                counted: if is_home { levels } else { 0 },
                is_home,
            };
        };
        let is_home_on = |level: &Level| tiler.ownership.owns(level, level.group_near(bounds.min));
        let mut share = Self {
            levels: 0,
            counted: 0,
            is_home: false,
        };
        let (width, height) = step(bounds.min, bounds.max);
        for level in showing {
            if is_plain_area && !level.shows_area(width as f64 * height as f64) {
                share.counted |= if share.is_home { bit(level) } else { 0 };
            } else if is_near(tiler, level, bounds) {
                share.levels |= bit(level);
                share.counted |= if is_home_on(level) { bit(level) } else { 0 };
                share.is_home = share.counts(&levels[0]);
            }
        }
        share
    }

    pub(super) fn counts(self, level: &Level) -> bool {
        self.counted & bit(level) != 0
    }

    pub(super) fn is_empty(self) -> bool {
        self.levels == 0
    }

    pub(super) fn has(self, level: &Level) -> bool {
        self.levels & bit(level) != 0
    }
}

/// Whether a shape in this box of the finest lattice, or a label on it, may reach a group of the shard.
pub(super) fn is_near(tiler: &Tiler, level: &Level, Bounds { min, max }: Bounds) -> bool {
    // A tenth more allows for rounding to the level's lattice.
    let reach = 2.2 * NEIGHBOUR_REACH * level.smallest_scale().pixel + 1.0;
    let [min, max] = [min, max].map(|corner| level.place(corner));
    let near = groups_near(
        level,
        Bounds { min, max },
        [reach / tiler.least_aspect, reach],
    );
    let ownership = &tiler.ownership;
    ownership.may_own_some(level, near) && corners(level, near).any(|it| ownership.owns(level, it))
}

fn bit(level: &Level) -> u64 {
    1 << level.index
}
