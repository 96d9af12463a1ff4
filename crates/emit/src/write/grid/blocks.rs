//! Groups each level's parcels into blocks and block sets.
//!
//! Small blocks keep sparse maps small and guidance lists within reach of their 16-bit offset;
//! large blocks keep the block tables within the 16-bit size of the header. Blocks therefore start
//! at 16 x 16 parcels and grow only until the header could hold a table for every block set.

use crate::codec::limits::{LARGEST_SPAN, LARGEST_WORD_SIZE};
use crate::geometry::{Counts, LevelGeometry};
use crate::records::parcel_management;
use crate::settings::LayoutSettings;
use crate::{Error, Result};

const MOST_SETS: u32 = 16;
const MOST_BLOCKS: u32 = 256;
const MOST_PARCELS: u32 = 256;
const FIRST_BLOCK_SIDE: u32 = 16;

/// Replaces the single block of each level with the project's division, or the default one.
pub(super) fn partition(levels: &mut [LevelGeometry], layout: &LayoutSettings) -> Result<()> {
    let mut free = Vec::new();
    for (index, level) in levels.iter_mut().enumerate() {
        let own = layout.level(level.level);
        let given = own.map_or([None; 3], |own| {
            [own.block_sets, own.blocks_per_set, own.parcels_per_block]
        });
        if given == [None; 3] && layout.parcels_per_block.is_none() {
            free.push(index);
        }
        let preferred = layout
            .parcels_per_block
            .unwrap_or(Counts::square(FIRST_BLOCK_SIDE));
        let grid = level.grid();
        let split = split(grid, given, preferred).ok_or_else(|| {
            let cause = format!(
                "block_sets (up to {MOST_SETS}), blocks_per_set (up to {MOST_BLOCKS}) and parcels_per_block (up to {MOST_PARCELS}) must multiply to the {grid} parcels of level {}",
                level.level
            );
            Error::setting(layout.level_key(level.level, ""), "6.1.1 (9)", cause)
        })?;
        [level.block_sets, level.blocks, level.parcels] = split;
    }
    while header_size(levels, layout, |level| level.block_sets.total()) > LARGEST_WORD_SIZE {
        // Coarser levels grow first: they have no guidance lists, and few blocks in use.
        let weight =
            |index: usize| levels[index].block_grid().total() * if index == 0 { 1 } else { 8 };
        let grown = free
            .iter()
            .filter_map(|&index| Some((index, grown(&levels[index], layout)?)));
        let Some((index, level)) = grown.max_by_key(|&(index, _)| weight(index)) else {
            break;
        };
        levels[index] = level;
    }
    check(levels, layout)
}

/// Block sets, blocks and parcels that multiply to `grid`, keeping those that are given.
fn split(grid: Counts, given: [Option<Counts>; 3], preferred: Counts) -> Option<[Counts; 3]> {
    let rows = split_axis(
        grid.rows,
        given.map(|counts| Some(counts?.rows)),
        preferred.rows,
    )?;
    let columns = split_axis(
        grid.columns,
        given.map(|counts| Some(counts?.columns)),
        preferred.columns,
    )?;
    Some([0, 1, 2].map(|tier| Counts::new(rows[tier], columns[tier])))
}

fn split_axis(
    length: u32,
    [sets, blocks, parcels]: [Option<u32>; 3],
    preferred: u32,
) -> Option<[u32; 3]> {
    let parcels = parcels.unwrap_or_else(|| {
        let least = length / (sets.unwrap_or(MOST_SETS) * blocks.unwrap_or(MOST_BLOCKS));
        let most = length / (sets.unwrap_or(1) * blocks.unwrap_or(1));
        preferred.max(least).min(most)
    });
    let rest = length.checked_div(parcels)?;
    // Many sets, because a set without data needs no table.
    let sets = sets.unwrap_or_else(|| (rest / blocks.unwrap_or(1)).min(MOST_SETS));
    let blocks = blocks.or(rest.checked_div(sets))?;
    (sets * blocks * parcels == length && blocks <= MOST_BLOCKS && parcels <= MOST_PARCELS)
        .then_some([sets, blocks, parcels])
}

/// The level with blocks of twice the side, if its lists still fit.
fn grown(level: &LevelGeometry, layout: &LayoutSettings) -> Option<LevelGeometry> {
    let doubled = Counts::new(level.parcels.rows * 2, level.parcels.columns * 2);
    let [block_sets, blocks, parcels] = split(level.grid(), [None; 3], doubled)?;
    let grown = LevelGeometry {
        block_sets,
        blocks,
        parcels,
        ..level.clone()
    };
    (parcels != level.parcels && list_problem(&grown, layout).is_none()).then_some(grown)
}

/// Bytes in the parcel data management header with so many tables on each level.
fn header_size(
    levels: &[LevelGeometry],
    layout: &LayoutSettings,
    tables: impl Fn(&LevelGeometry) -> u64,
) -> u64 {
    parcel_management::header_size(
        levels,
        layout.level_adjustment.into(),
        layout.block_files,
        |index| tables(&levels[index]),
    )
}

/// Why even an undivided block of this level could not be written, with the section.
fn list_problem(level: &LevelGeometry, layout: &LayoutSettings) -> Option<(&'static str, String)> {
    let list = level.parcels.total() * layout.parcel_list_type.record_size() as u64;
    let [map, guidance] = [level.map_frames, level.guidance_frames]
        .map(|frames| if frames.total() > 0 { list } else { 0 });
    let block = format!(
        "a block of {} parcels with list type {}",
        level.parcels, layout.parcel_list_type
    );
    if guidance > 0 && 4 + map > LARGEST_WORD_SIZE {
        return Some((
            "6.3 (4)",
            format!(
                "{block} puts the guidance list at byte {}, beyond the limit of {LARGEST_WORD_SIZE}",
                4 + map
            ),
        ));
    }
    let size = 4 + map + guidance;
    (size > LARGEST_SPAN).then(|| {
        (
            "6.2.1.1 (2)",
            format!("{block} takes {size} bytes, beyond the limit of {LARGEST_SPAN}"),
        )
    })
}

fn check(levels: &[LevelGeometry], layout: &LayoutSettings) -> Result<()> {
    for level in levels {
        let sets = level.block_sets.total();
        if let Some(set) =
            (layout.kept_tables(level.level).iter()).find(|&&set| u64::from(set) >= sets)
        {
            let key = layout.level_key(level.level, "kept_tables");
            let cause = format!(
                "level {} has no block set {set}, only 0 to {}",
                level.level,
                sets - 1
            );
            return Err(Error::setting(key, "6.1.2", cause));
        }
        if let Some((section, cause)) = list_problem(level, layout) {
            return Err(Error::setting(
                layout.level_key(level.level, "parcels_per_block"),
                section,
                cause,
            ));
        }
    }
    let least = header_size(levels, layout, |_| 1);
    match levels.iter().max_by_key(|level| level.blocks.total()) {
        Some(level) if least > LARGEST_WORD_SIZE => {
            let key = if header_size(levels, layout, |_| 0) > LARGEST_WORD_SIZE {
                "layout.level_adjustment".into()
            } else {
                layout.level_key(level.level, "parcels_per_block")
            };
            let cause = format!(
                "with one block table a level ({} blocks on level {}) the header takes {least} bytes, beyond the limit of {LARGEST_WORD_SIZE}",
                level.blocks, level.level
            );
            Err(Error::setting(key, "6.1 (1)", cause))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Geometry;
    use crate::settings::ListType;
    use crate::testing::default_grid;

    #[test]
    fn default_blocks_are_square_and_leave_room_for_a_full_disc() {
        for list_type in [
            ListType::Plain,
            ListType::BasicSize,
            ListType::RoadSize,
            ListType::Files,
        ] {
            let layout = LayoutSettings {
                parcel_list_type: list_type,
                ..LayoutSettings::default()
            };
            for side in (4..=13).map(|power| 1 << power) {
                let levels = Geometry::resolve(&default_grid(side), &layout)
                    .unwrap()
                    .levels;
                assert!(
                    header_size(&levels, &layout, |level| level.block_sets.total()) <= 131_068,
                    "{side}"
                );
                for level in &levels {
                    assert_eq!(level.parcels.rows, level.parcels.columns);
                    assert!(level.parcels.rows >= level.grid().rows.min(8));
                }
                assert!(4 + levels[0].parcels.total() * list_type.record_size() as u64 <= 131_068);
            }
        }
    }

    #[test]
    fn given_counts_are_kept_and_the_rest_follow() {
        assert_eq!(
            split_axis(4096, [None, None, Some(64)], 16),
            Some([16, 4, 64])
        );
        assert_eq!(
            split_axis(64, [Some(2), Some(8), None], 16),
            Some([2, 8, 4])
        );
        assert_eq!(split_axis(64, [None, Some(4), None], 16), Some([1, 4, 16]));
        assert_eq!(
            split_axis(8192, [Some(1), None, None], 16),
            Some([1, 256, 32])
        );
        assert_eq!(split_axis(64, [Some(2), Some(2), Some(2)], 16), None);
        assert_eq!(split_axis(4, [Some(8), None, None], 16), None);
    }
}
