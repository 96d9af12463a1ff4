//! Tells from a shape's box which levels of it this shard has a part in.

use kiwic_ingest::Bounds;

use super::{NEIGHBOUR_REACH, groups_near};
use crate::level::Level;
use crate::{Shard, Tiler};

/// What one shard does with a feature or a chain.
#[derive(Clone, Copy)]
pub(super) struct Share {
    /// A bit for each level that shows it and on which it or its label may reach a group of the shard.
    levels: u64,
    /// Of all shards, this one counts its faults.
    pub(super) is_home: bool,
}

impl Share {
    /// `finest` gives the box, where that is known.
    pub(super) fn of(
        tiler: &Tiler,
        max_level: i8,
        finest: impl FnOnce() -> Option<Bounds>,
    ) -> Self {
        let Tiler { shard, levels, .. } = tiler;
        let showing = levels.iter().take_while(|level| level.shows(max_level));
        let Some(bounds) = (*shard != Shard::WHOLE).then(finest).flatten() else {
            return Self {
                levels: showing.map(bit).sum(),
                is_home: shard.number() == 1,
            };
        };
        let first_group = levels[0].groups_round(bounds).min;
        Self {
            levels: showing
                .filter(|level| is_near(tiler, level, bounds))
                .map(bit)
                .sum(),
            is_home: shard.owns(levels[0].group_key(first_group)),
        }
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
    let mut near = groups_near(
        level,
        Bounds { min, max },
        [reach / tiler.least_aspect, reach],
    );
    near.any(|group| tiler.shard.owns(level.group_key(group)))
}

fn bit(level: &Level) -> u64 {
    1 << level.index
}
