//! The level management record of the main map (KIWI §6.1.1).

use crate::codec::buffer::{Buffer, Encoded, bits};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::rules;
use crate::{Bounds, ClassTables, Counts, FrameCounts, Level, LevelGeometry};

pub(super) const BASIC_SIZE: usize = 40;
const DIVISIONS_OFFSET: u64 = 30;
const BLOCK_SETS_OFFSET: u64 = 36;
const UNUSED_SCALE: u32 = u32::MAX;
const LARGEST_RATIO: u32 = 32;

/// Bytes in the record without its adjustment field.
pub(super) fn size(level: &LevelGeometry) -> usize {
    BASIC_SIZE
        + level.classes.as_ref().map_or(0, |classes| {
            2 + 2 * (classes.road.len() + classes.background.len() + classes.name.len())
        })
}

/// Writes `record_size` bytes. The level's block set records start at `block_sets`.
pub(super) fn write(
    level: &LevelGeometry,
    block_sets: usize,
    record_size: usize,
    out: &mut Vec<u8>,
) -> Encoded {
    let end = out.len() + record_size;
    out.put_u16(
        level.level.to_word()
            | (level.ratio_to_coarser.ilog2() << 4 | level.ratio_to_finer.ilog2()) as u16,
    );
    out.put_u8(level.map_frames.to_byte()?);
    out.put_u8(level.guidance_frames.to_byte()?);
    for index in 0..5 {
        out.put_u32(
            level
                .display_scales
                .get(index)
                .copied()
                .filter(|&scale| scale != 0)
                .unwrap_or(UNUSED_SCALE),
        );
    }
    let divisions = level
        .divisions
        .map(|parts| parts.unwrap_or(Counts::square(1)));
    for counts in [level.block_sets, level.blocks, level.parcels]
        .into_iter()
        .chain(divisions)
    {
        out.n8("latitudinal count less 1", counts.rows - 1)?;
        out.n8("longitudinal count less 1", counts.columns - 1)?;
    }
    out.words16("offset to the block set records", block_sets)?;
    out.words16("node record size", level.node_record_size)?;
    if let Some(ClassTables {
        road,
        background,
        name,
    }) = &level.classes
    {
        let count = |classes: &[u16], width| {
            bits("number of display classes less 1", classes.len() - 1, width)
        };
        out.put_u16((count(road, 4)? << 10 | count(background, 5)? << 5 | count(name, 5)?) as u16);
        road.iter()
            .chain(background)
            .chain(name)
            .for_each(|&code| out.put_u16(code));
    }
    out.zeros(end - out.len());
    Ok(())
}

/// A level record as found.
pub(super) struct LevelRecord {
    pub geometry: LevelGeometry,
    /// Bytes from the start of the header to the level's first block set record.
    pub block_sets: Option<usize>,
    /// The record's place in its file.
    offset: u64,
}

impl LevelRecord {
    /// Reads the record that fills `cursor`. Its level must be below `previous`.
    pub fn read(mut cursor: Cursor, coverage: Bounds, previous: Option<Level>) -> Decoded<Self> {
        let level = cursor.traced(None).within("parcel header", |ahead| {
            let message = match Level::from_word(ahead.u16("level header")?) {
                Some(level) if previous.is_none_or(|previous| level < previous) => {
                    return Ok(level);
                }
                Some(level) => format!("level {level} is not below that of the record before"),
                None => "a level record has the null level, -32".into(),
            };
            Err(ahead.fault(rules::LEVEL_ORDER, message))
        })?;
        cursor.within(format_args!("level {level}"), |cursor| {
            Self::read_fields(cursor, level, coverage)
        })
    }

    fn read_fields(cursor: &mut Cursor, level: Level, coverage: Bounds) -> Decoded<Self> {
        let offset = cursor.offset();
        let header = cursor.u16("level header")?;
        cursor.reserved_bits(header, 0x0300);
        let [ratio_to_coarser, ratio_to_finer] =
            [header >> 4, header].map(|code| 1_u32 << (code & 0xF));
        cursor.explain(|| format!("level {level}; ratio {ratio_to_coarser} to the coarser level, {ratio_to_finer} to the finer"));
        let [map_frames, guidance_frames] =
            cursor.array("frame counts")?.map(FrameCounts::from_byte);
        cursor.explain(|| {
            format!(
                "main map {} + {}, guidance {} + {}",
                map_frames.basic,
                map_frames.extended,
                guidance_frames.basic,
                guidance_frames.extended
            )
        });
        let mut display_scales = Vec::new();
        for _ in 0..5 {
            let scale = cursor.u32("display scale")?;
            cursor.explain(|| {
                if scale == UNUSED_SCALE {
                    "unused".into()
                } else {
                    format!("1:{scale}")
                }
            });
            cursor.check(scale != 0, rules::DISPLAY_SCALE, || {
                "a display scale of 0; an unused one is FFFFFFFF".into()
            });
            display_scales.push(if scale == UNUSED_SCALE { 0 } else { scale });
        }
        display_scales.truncate(
            display_scales
                .iter()
                .rposition(|&scale| scale != 0)
                .map_or(0, |last| last + 1),
        );
        let block_sets = grid_counts(cursor, "block sets", 16)?;
        let blocks = grid_counts(cursor, "blocks in a set", 256)?;
        let parcels = grid_counts(cursor, "parcels in a block", 256)?;
        let mut divisions = [None; 3];
        for (parts, name) in
            divisions
                .iter_mut()
                .zip(["division type 1", "division type 2", "division type 3"])
        {
            *parts = Some(counts(cursor, name)?).filter(|parts| parts.total() > 1);
        }
        let first_block_set = cursor.offset16("offset to the block set records")?;
        let node_record_size = cursor.size16("node record size")? as u32;
        cursor.check(node_record_size >= 8, rules::HEADER_SIZE, || {
            format!("a node record of {node_record_size} bytes, less than its fixed 8")
        });
        let classes = (!cursor.rest().is_empty())
            .then(|| expansion(cursor))
            .transpose()?;
        let geometry = LevelGeometry {
            level,
            block_sets,
            blocks,
            parcels,
            divisions,
            display_scales,
            map_frames,
            guidance_frames,
            node_record_size,
            classes,
            ratio_to_coarser,
            ratio_to_finer,
            coverage,
        };
        Ok(Self {
            geometry,
            block_sets: first_block_set,
            offset,
        })
    }

    /// Reports ratios and division types that do not go with the neighbouring levels.
    pub fn check_between(&self, header: &Cursor, coarser: Option<&Self>, finer: Option<&Self>) {
        let level = &self.geometry;
        let times = |grid: Counts, ratio: u32| {
            [grid.rows, grid.columns].map(|count| u64::from(count) * u64::from(ratio))
        };
        for (side, ratio, neighbour, fine, coarse) in [
            (
                "coarser",
                level.ratio_to_coarser,
                coarser,
                Some(self),
                coarser,
            ),
            ("finer", level.ratio_to_finer, finer, finer, Some(self)),
        ] {
            let holds = match fine.zip(coarse) {
                Some((fine, coarse)) => {
                    times(fine.geometry.grid(), 1) == times(coarse.geometry.grid(), ratio)
                        && ratio <= LARGEST_RATIO
                }
                None => ratio == 1,
            };
            if !holds {
                header.report_at(self.offset, rules::LEVEL_RATIO, || {
                    let other = neighbour.map_or("there is none".into(), |other| format!("that has {}", other.geometry.grid()));
                    format!("the ratio to the {side} level is {ratio} (limit {LARGEST_RATIO}), but this level has {} parcels and {other}", level.grid())
                });
            }
        }
        // A frame's header has four bits for the row and the column of a part (§8.1 (3)).
        let limit = level.division_limit(16);
        for (index, parts) in (0..).zip(level.divisions) {
            if let Some(parts) = parts.filter(|parts| !parts.are_powers_of_two_up_to(limit)) {
                header.report_at(
                    self.offset + DIVISIONS_OFFSET + 2 * index,
                    rules::DIVISION_TYPE,
                    || {
                        format!(
                            "division type {} has {parts} parts, not powers of two up to {limit}",
                            index + 1
                        )
                    },
                );
            }
        }
    }

    /// Reports the offset to the block set records unless it is `expected`.
    pub fn check_block_sets_at(&self, header: &Cursor, expected: usize) {
        if self.block_sets != Some(expected) {
            header.report_at(self.offset + BLOCK_SETS_OFFSET, rules::BLOCK_SET_RECORD, || format!("the level's block set records start at byte {expected} of the header, not where this offset says"));
        }
    }
}

fn counts(cursor: &mut Cursor, name: &'static str) -> Decoded<Counts> {
    let counts = Counts::from(cursor.array(name)?.map(|less_one| u32::from(less_one) + 1));
    cursor.explain(|| counts.to_string());
    Ok(counts)
}

fn grid_counts(cursor: &mut Cursor, name: &'static str, most: u32) -> Decoded<Counts> {
    let counts = counts(cursor, name)?;
    cursor.check(
        counts.are_powers_of_two_up_to(most),
        rules::GRID_COUNTS,
        || format!("{counts} {name}, not powers of two up to {most}"),
    );
    Ok(counts)
}

/// The expansion field (§6.1.1.1).
fn expansion(cursor: &mut Cursor) -> Decoded<ClassTables> {
    let word = cursor.u16("display class counts")?;
    cursor.reserved_bits(word, 0xC000);
    let [road, background, name] =
        [word >> 10 & 0xF, word >> 5 & 0x1F, word & 0x1F].map(|less_one| usize::from(less_one) + 1);
    cursor.explain(|| format!("{road} road, {background} background, {name} name"));
    let mut table = |field, count: usize| {
        Decoded::Ok(
            cursor
                .bytes(field, 2 * count)?
                .as_chunks()
                .0
                .iter()
                .copied()
                .map(u16::from_be_bytes)
                .collect(),
        )
    };
    let classes = ClassTables {
        road: table("road display classes", road)?,
        background: table("background display classes", background)?,
        name: table("name display classes", name)?,
    };
    let adjustment = cursor.bytes("adjustment field", cursor.rest().len())?;
    cursor.check(
        adjustment.iter().all(|&byte| byte == 0),
        rules::RESERVED_BITS,
        || "the adjustment field is not 0".into(),
    );
    Ok(classes)
}
