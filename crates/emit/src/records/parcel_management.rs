//! The parcel data management distribution header (KIWI §6.1) with its block tables (§6.2).

use std::collections::BTreeMap;

use super::level_record::{self, LevelRecord};
use super::pointer::RawPointer;
use crate::codec::buffer::{Buffer, Encoded, bits};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::rules;
use crate::codec::units::SectorSizes;
use crate::settings::record_types::block_form;
use crate::{Bounds, Geometry, Level, LevelGeometry, Pointer};

pub(crate) const FIXED_SIZE: usize = 30;
pub(crate) const BLOCK_SET_RECORD_SIZE: usize = 10;
const BLOCK_SET_COUNT_OFFSET: u64 = 28;

/// A block set number and a block number.
pub(crate) type BlockKey = (u32, u32);

/// Where each block's parcel management information lies.
#[derive(Clone, Debug)]
pub(crate) struct ParcelManagement {
    pub geometry: Geometry,
    /// The file name designation flag.
    pub block_files: bool,
    /// The blocks that exist, for each level of `geometry`.
    pub blocks: Vec<BTreeMap<BlockKey, Pointer>>,
}

/// All level records have the size of the largest, so the others get an adjustment field.
pub(crate) fn level_record_size(levels: &[LevelGeometry], adjustment: usize) -> usize {
    levels
        .iter()
        .map(level_record::size)
        .max()
        .unwrap_or(level_record::BASIC_SIZE)
        + adjustment
}

/// Bytes in the header, if each level has so many block tables.
pub(crate) fn header_size(
    levels: &[LevelGeometry],
    adjustment: usize,
    block_files: bool,
    tables: impl Fn(usize) -> u64,
) -> u64 {
    let record_size = level_record_size(levels, adjustment) as u64;
    let of_level = |(index, level): (usize, &LevelGeometry)| {
        record_size
            + level.block_sets.total() * BLOCK_SET_RECORD_SIZE as u64
            + tables(index) * level.blocks.total() * block_form(block_files).record_size() as u64
    };
    FIXED_SIZE as u64 + levels.iter().enumerate().map(of_level).sum::<u64>()
}

impl ParcelManagement {
    /// `kept` gives the block sets of a level that have a table even without data.
    pub fn encode<'a>(
        &self,
        adjustment: usize,
        kept: impl Fn(Level) -> &'a [u32],
    ) -> Encoded<Vec<u8>> {
        let levels = &self.geometry.levels;
        let record_size = level_record_size(levels, adjustment);
        let form = block_form(self.block_files);
        let set_count = levels
            .iter()
            .map(|level| level.block_sets.total() as usize)
            .sum::<usize>();

        let mut out = vec![0; 4];
        out.put_u16(self.block_files.into());
        out.zeros(2);
        let Bounds {
            south,
            west,
            north,
            east,
        } = self.geometry.coverage;
        for edge in [north, south, west, east.as_east_edge()] {
            out.angle("edge of the coverage", edge)?;
        }
        for size in [record_size, BLOCK_SET_RECORD_SIZE, form.record_size()] {
            out.words16("record size", size)?;
        }
        out.n16("number of level records", levels.len())?;
        out.n16("number of block set records", set_count)?;

        let mut next_set = FIXED_SIZE + levels.len() * record_size;
        for level in levels.iter().rev() {
            level_record::write(level, next_set, record_size, &mut out)?;
            next_set += level.block_sets.total() as usize * BLOCK_SET_RECORD_SIZE;
        }
        let mut tables = Vec::new();
        for (level, blocks) in levels.iter().zip(&self.blocks).rev() {
            for set in 0..level.block_sets.total() as u32 {
                out.put_u16(level.level.to_word() | bits("block set number", set, 8)? as u16);
                if blocks.range((set, 0)..(set + 1, 0)).next().is_none()
                    && !kept(level.level).contains(&set)
                {
                    out.put_u32(u32::MAX);
                    out.put_u32(0);
                    continue;
                }
                let start = tables.len();
                for block in 0..level.blocks.total() as u32 {
                    Pointer::write(blocks.get(&(set, block)).copied(), form, &mut tables)?;
                }
                out.words32("offset to the block table", next_set + start)?;
                out.words32("size of the block table", tables.len() - start)?;
            }
        }
        out.put(&tables);
        let size = out.len();
        out.patch_words16(0, "size of the parcel data management header", size)?;
        Ok(out)
    }

    /// Reads the header that starts `frame`. There is none if it says that its size is 0.
    pub fn read(frame: Cursor, sectors: SectorSizes) -> Decoded<Option<Self>> {
        let mut cursor = frame;
        let Some(fixed) = cursor.within("parcel header", Fixed::read)? else {
            return Ok(None);
        };
        let header = frame.slice("parcel data management header", 0, fixed.size)?;
        let mut cursor = header.tail("level records", FIXED_SIZE)?;
        let mut records: Vec<LevelRecord> = Vec::new();
        for _ in 0..fixed.levels {
            let previous = records.last().map(|record| record.geometry.level);
            records.push(LevelRecord::read(
                cursor.take("level record", fixed.level_record_size)?,
                fixed.coverage,
                previous,
            )?);
        }
        records.reverse();
        let mut first_set = FIXED_SIZE + cursor.position();
        let sets = listed_sets(cursor, &fixed, &records);
        for (index, record) in records.iter().enumerate().rev() {
            let count = sets
                .iter()
                .filter(|set| set.0 == record.geometry.level)
                .count();
            cursor.with_step(format_args!("level {}", record.geometry.level), |cursor| {
                record.check_between(cursor, records.get(index + 1), records[..index].last());
                if count > 0 {
                    record.check_block_sets_at(cursor, first_set);
                }
            });
            first_set += count * fixed.block_set_record_size;
        }
        let levels: Vec<_> = records.into_iter().map(|record| record.geometry).collect();
        let mut management = Self {
            blocks: vec![BTreeMap::new(); levels.len()],
            geometry: Geometry {
                coverage: fixed.coverage,
                levels,
            },
            block_files: fixed.block_files,
        };
        let tables_start =
            FIXED_SIZE + cursor.position() + fixed.block_sets * fixed.block_set_record_size;
        let mut tables = Tables {
            header,
            fixed: &fixed,
            sectors,
            taken: BTreeMap::from([(0, tables_start)]),
        };
        management.read_block_sets(cursor, &sets, &mut tables)?;
        Ok(Some(management))
    }

    fn read_block_sets(
        &mut self,
        mut cursor: Cursor,
        sets: &[(Level, u32)],
        tables: &mut Tables,
    ) -> Decoded {
        let levels = &self.geometry.levels;
        let (declared, needed) = (tables.fixed.block_sets, sets.len());
        if declared != needed {
            let offset = tables.header.offset() + BLOCK_SET_COUNT_OFFSET;
            cursor.report_at(offset, rules::BLOCK_SET_RECORD, || {
                format!("{declared} block set records, but the levels have {needed} block sets")
            });
        }
        let mut expected = sets.iter().copied();
        for _ in 0..declared {
            let mut record = cursor.take("block set record", tables.fixed.block_set_record_size)?;
            let word = record.traced(None).u16("block set header")?;
            let (level, set, expected) = (
                Level::from_word(word),
                u32::from(word & 0xFF),
                expected.next(),
            );
            let name = level.map_or("-32".into(), |level| level.to_string());
            record.within(format_args!("level {name} > block set {set}"), |record| {
                record.u16("block set header")?;
                record.reserved_bits(word, 0x0300);
                if let Some((wanted_level, wanted_set)) = expected.filter(|&wanted| Some(wanted) != level.map(|level| (level, set))) {
                    record.report(rules::BLOCK_SET_RECORD, || format!("the record of level {wanted_level}, block set {wanted_set} belongs here"));
                }
                let index = level.and_then(|level| self.geometry.index_of(level));
                let Some(index) = index.filter(|&index| u64::from(set) < levels[index].block_sets.total()) else {
                    return Ok(());
                };
                let read = tables.read(record, &levels[index], |block, pointer| { self.blocks[index].insert((set, block), pointer); });
                record.recover(read).map(drop)
            })?;
        }
        Ok(())
    }
}

/// The block sets that should have a record, in order. By one reading of §6.1.2 that is all of
/// them; by the other, only those with a table. `cursor` stands at the first record.
fn listed_sets(cursor: Cursor, fixed: &Fixed, levels: &[LevelRecord]) -> Vec<(Level, u32)> {
    /// As many as a record can number; more in one level is a fault of its own.
    const MOST: u64 = 256;
    let all = levels
        .iter()
        .rev()
        .flat_map(|LevelRecord { geometry, .. }| {
            (0..geometry.block_sets.total().min(MOST) as u32).map(|set| (geometry.level, set))
        });
    let records = cursor
        .rest()
        .chunks_exact(fixed.block_set_record_size)
        .take(fixed.block_sets);
    let mut rest = all.clone();
    let with_table = |record: &[u8]| {
        let level = Level::from_word(u16::from_be_bytes([record[0], record[1]]))?;
        let set = (level, u32::from(record[1]));
        (record[6..BLOCK_SET_RECORD_SIZE] != [0; 4] && rest.any(|next| next == set)).then_some(set)
    };
    let sparse: Option<_> = records.map(with_table).collect();
    sparse.unwrap_or_else(|| all.collect())
}

/// The first 30 bytes.
struct Fixed {
    size: usize,
    block_files: bool,
    coverage: Bounds,
    level_record_size: usize,
    block_set_record_size: usize,
    block_record_size: usize,
    levels: usize,
    block_sets: usize,
}

impl Fixed {
    fn read(cursor: &mut Cursor) -> Decoded<Option<Self>> {
        let size = cursor.size16("header size")?;
        if size == 0 {
            return Ok(None);
        }
        let size_field = *cursor;
        cursor.reserved_bytes(2)?;
        let designation = cursor.u16("file name designation")?;
        cursor.reserved_bits(designation, 0xFFFE);
        let block_files = designation & 1 == 1;
        cursor.reserved_bytes(2)?;
        let north = cursor.angle("north edge")?;
        let coverage_field = *cursor;
        let coverage = Bounds {
            north,
            south: cursor.angle("south edge")?,
            west: cursor.angle("west edge")?,
            east: cursor.angle("east edge")?,
        };
        if !coverage.is_on_earth() || coverage.north == coverage.south {
            return Err(
                coverage_field.fault(rules::COVERAGE, format!("{coverage} is no box on Earth"))
            );
        }
        let fixed = Self {
            size,
            block_files,
            coverage: coverage.as_coverage(),
            level_record_size: super::record_size(
                cursor,
                "level record size",
                level_record::BASIC_SIZE,
            )?,
            block_set_record_size: super::record_size(
                cursor,
                "block set record size",
                BLOCK_SET_RECORD_SIZE,
            )?,
            block_record_size: super::record_size(
                cursor,
                "block record size",
                block_form(block_files).record_size(),
            )?,
            levels: cursor.u16("number of level records")?.into(),
            block_sets: cursor.u16("number of block set records")?.into(),
        };
        let least = FIXED_SIZE
            + fixed.levels * fixed.level_record_size
            + fixed.block_sets * fixed.block_set_record_size;
        if !(least..=cursor.size()).contains(&size) {
            let message = format!(
                "a header of {size} bytes, but its records take {least} and its frame has {}",
                cursor.size()
            );
            return Err(size_field.fault(rules::HEADER_SIZE, message));
        }
        Ok(Some(fixed))
    }
}

/// Reads block tables, each byte of the header at most once.
struct Tables<'a> {
    header: Cursor<'a>,
    fixed: &'a Fixed,
    sectors: SectorSizes,
    /// Start and end of the parts read so far.
    taken: BTreeMap<usize, usize>,
}

impl Tables<'_> {
    /// Reads the rest of a block set record, and the table that it names.
    fn read(
        &mut self,
        record: &mut Cursor,
        level: &LevelGeometry,
        mut found: impl FnMut(u32, Pointer),
    ) -> Decoded {
        let start = record.offset32("offset to the block table")?;
        let pointer = *record;
        let size = record.size32("size of the block table")?;
        let (count, stride) = (level.blocks.total() as u32, self.fixed.block_record_size);
        let start =
            match (start, size) {
                (None, 0) => return Ok(()),
                (None, _) | (_, 0) => {
                    return Err(pointer.fault(
                        rules::NULL_POINTER,
                        "only one of the block table's offset and size is null",
                    ));
                }
                (Some(start), _) if size == count as usize * stride => start,
                _ => return Err(record.fault(
                    rules::BLOCK_SET_RECORD,
                    format!(
                        "a table of {size} bytes, but the set has {count} blocks of {stride} bytes"
                    ),
                )),
            };
        let mut table = self
            .header
            .slice("block table", start, size)
            .map_err(|fault| pointer.fault(fault.rule, fault.message))?;
        if self
            .taken
            .range(..start + size)
            .next_back()
            .is_some_and(|(_, &end)| end > start)
        {
            return Err(pointer.fault(
                rules::OVERLAP,
                format!(
                    "the block table at byte {start} of the header overlaps another part of it"
                ),
            ));
        }
        self.taken.insert(start, start + size);
        for block in 0..count {
            table.take("block record", stride)?.within(
                format_args!("block {block}"),
                |record| {
                    if let Some(pointer) =
                        RawPointer::read(record, block_form(self.fixed.block_files), self.sectors)?
                            .checked(record)
                    {
                        found(block, pointer);
                    }
                    Ok(())
                },
            )?;
        }
        Ok(())
    }
}
