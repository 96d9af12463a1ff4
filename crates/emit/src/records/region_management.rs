//! The region data management distribution header (KIWI §9.1).

use super::pointer::RawPointer;
use crate::codec::buffer::{Buffer, Encoded};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::limits::{MOST_LEVELS, REGION_RECORD_HEAD};
use crate::codec::rules;
use crate::codec::units::SectorSizes;
use crate::frames::RoutingLayout;
use crate::{FileName, FrameCounts, Level, ListType, Pointer, RegionRecordType, Span};

const FIXED_SIZE: usize = 50;
const LEVEL_RECORD_SIZE: usize = 16;
/// From here on, a record type is a maker's own, or 255 for null.
const FIRST_OPAQUE_TYPE: u8 = 201;

/// The dummy level has no frames to describe.
pub(crate) const DUMMY_LAYOUT: RoutingLayout = RoutingLayout {
    basic_frames: 0,
    extended_frames: 0,
    node: 0,
    link: 0,
    cost: 0,
    regulation: 0,
    turn_cost: 0,
};

impl RoutingLayout {
    pub const fn counts(&self) -> FrameCounts {
        FrameCounts::new(self.basic_frames as u8, self.extended_frames as u8)
    }
}

/// A level management record (§9.1.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RegionLevelRecord {
    /// None for the dummy level.
    pub level: Option<Level>,
    pub regions: u16,
    pub record_size: usize,
    pub layout: RoutingLayout,
}

#[derive(Clone, Debug)]
pub(crate) struct RegionManagement {
    /// None for a type of the maker's own, and for the null type.
    pub record_type: Option<RegionRecordType>,
    pub table: Option<Pointer>,
    pub traffic_table: Option<Pointer>,
    pub traffic_record_size: usize,
    /// Highest first, as stored.
    pub levels: Vec<RegionLevelRecord>,
}

/// Bytes in a header with so many level records, each with an expansion field of that size.
pub(crate) fn header_size(levels: usize, expansion: usize) -> usize {
    FIXED_SIZE + levels * (LEVEL_RECORD_SIZE + expansion)
}

impl RegionManagement {
    /// Bytes from the start of the region table to the first record of the level at `index`.
    pub fn level_start(&self, index: usize) -> u64 {
        self.levels[..index]
            .iter()
            .map(|level| u64::from(level.regions) * level.record_size as u64)
            .sum()
    }

    pub fn encode(
        &self,
        record_type: RegionRecordType,
        level_expansion: &[u8],
    ) -> Encoded<Vec<u8>> {
        let mut out = Vec::new();
        out.words16(
            "header size",
            header_size(self.levels.len(), level_expansion.len()),
        )?;
        out.put_u16(u8::from(record_type).into());
        out.put_u32(
            self.levels
                .iter()
                .map(|level| u32::from(level.regions))
                .sum(),
        );
        Span::write_named(self.table.map(|table| table.span), &mut out)?;
        // As on the commercial disc, a missing table has the address 0.
        let missing = Span {
            file: FileName::MAIN,
            offset: 0,
            size: 0,
        };
        Span::write_named(
            Some(self.traffic_table.map_or(missing, |table| table.span)),
            &mut out,
        )?;
        out.words16("traffic condition record size", self.traffic_record_size)?;
        out.n8("number of level records", self.levels.len())?;
        out.zeros(1);
        out.words16(
            "level record size",
            LEVEL_RECORD_SIZE + level_expansion.len(),
        )?;
        for RegionLevelRecord {
            level,
            regions,
            record_size,
            layout,
        } in &self.levels
        {
            let frames = layout.counts().to_byte()?;
            out.put_u16(level.map_or(Level::NONE_WORD, Level::to_word) | u16::from(frames));
            out.put_u16(*regions);
            for size in [
                *record_size,
                layout.node,
                layout.link,
                layout.cost,
                layout.regulation,
                layout.turn_cost,
            ] {
                out.words16("record size", size)?;
            }
            out.put(level_expansion);
        }
        Ok(out)
    }

    /// Reads the header that starts `cursor`. There is none if it says that its size is 0.
    pub fn read(cursor: &mut Cursor, sectors: SectorSizes) -> Decoded<Option<Self>> {
        let size = cursor.size16("header size")?;
        if size == 0 {
            return Ok(None);
        }
        let size_field = *cursor;
        let record_type = read_record_type(cursor)?;
        let total = cursor.u32("number of region records")?;
        let total_field = *cursor;
        let table = cursor.within("region table", |cursor| {
            Ok(RawPointer::read(cursor, ListType::Files, sectors)?.if_sized())
        })?;
        let traffic_table = cursor.within("traffic condition table", |cursor| {
            Ok(RawPointer::read(cursor, ListType::Files, sectors)?.if_sized())
        })?;
        let traffic_record_size = cursor.size16("traffic condition record size")?;
        if let Some(table) = traffic_table {
            cursor.check(
                (1..=table.span.size as usize).contains(&traffic_record_size),
                rules::HEADER_SIZE,
                || {
                    format!(
                        "traffic condition records of {traffic_record_size} bytes in a table of {}",
                        table.span.size
                    )
                },
            );
        }
        let count = usize::from(cursor.u8("number of level records")?);
        let count_field = *cursor;
        cursor.reserved_bytes(1)?;
        let stride = super::record_size(cursor, "level record size", LEVEL_RECORD_SIZE)?;
        let least = FIXED_SIZE + count * stride;
        size_field.check(
            (least..=cursor.size()).contains(&size),
            rules::HEADER_SIZE,
            || {
                format!(
                    "a header of {size} bytes, but its records take {least} and its frame has {}",
                    cursor.size()
                )
            },
        );

        let mut management = Self {
            record_type,
            table,
            traffic_table,
            traffic_record_size,
            levels: Vec::new(),
        };
        for index in 0..count {
            let mut record = cursor.take("level record", stride)?;
            let level = record.within(format_args!("level record {index}"), |record| {
                management.read_level(record)
            })?;
            management.levels.push(level);
        }
        let real = management
            .levels
            .iter()
            .filter(|record| record.level.is_some())
            .count();
        count_field.check(real <= MOST_LEVELS, rules::REGION_HEADER, || {
            format!("{real} routing levels, limit {MOST_LEVELS}")
        });
        let sum: u32 = management
            .levels
            .iter()
            .map(|level| u32::from(level.regions))
            .sum();
        total_field.check(total == sum, rules::REGION_HEADER, || {
            format!("{total} region records in all, but the levels have {sum}")
        });
        let (needed, room) = (
            management.level_start(count),
            table.map_or(0, |table| table.span.size),
        );
        if needed > room.into() {
            return Err(total_field.fault(
                rules::REGION_HEADER,
                format!("the levels' region records take {needed} bytes, but the table has {room}"),
            ));
        }
        Ok(Some(management))
    }

    /// Reads the level record that follows those read so far.
    fn read_level(&self, record: &mut Cursor) -> Decoded<RegionLevelRecord> {
        let code = record.u16("level code")?;
        record.reserved_bits(code, 0x0300);
        let level = Level::from_word(code);
        let (basic_frames, extended_frames) =
            (usize::from(code >> 4 & 0xF), usize::from(code & 0xF));
        record.explain(|| {
            level.map_or("dummy".into(), |level| {
                format!("level {level}; {basic_frames} basic and {extended_frames} extended frames")
            })
        });
        let in_order = match (self.levels.last().map(|previous| previous.level), level) {
            (None, _) | (Some(None), Some(_)) => true,
            (Some(previous), level) => level.is_some() && level < previous,
        };
        if !in_order {
            return Err(record.fault(
                rules::REGION_HEADER,
                "level records must descend, with the dummy level only in the first",
            ));
        }
        let regions = record.u16("number of regions")?;
        let storage = self.record_type.map_or(0, RegionRecordType::record_size);
        let least = if regions == 0 {
            0
        } else {
            REGION_RECORD_HEAD + storage
        };
        let record_size = super::record_size(record, "region record size", least)?;
        let has_frames = level.is_some() && basic_frames > 0;
        let mut size =
            |name, least| super::record_size(record, name, if has_frames { least } else { 0 });
        let layout = RoutingLayout {
            basic_frames,
            extended_frames,
            node: size("node record size", 6)?,
            link: size("link record size", 6)?,
            cost: size("link cost record size", 12)?,
            regulation: size("restriction record size", 2)?,
            turn_cost: size("between-links cost record size", 4)?,
        };
        record.bytes("expansion field", record.rest().len())?;
        Ok(RegionLevelRecord {
            level,
            regions,
            record_size,
            layout,
        })
    }
}

fn read_record_type(cursor: &mut Cursor) -> Decoded<Option<RegionRecordType>> {
    let word = cursor.u16("region record type")?;
    cursor.reserved_bits(word, 0xFF00);
    let code = word as u8;
    match RegionRecordType::try_from(code) {
        Ok(record_type) => Ok(Some(record_type)),
        Err(_) if code >= FIRST_OPAQUE_TYPE => Ok(None),
        Err(_) => Err(cursor.fault(
            rules::REGION_HEADER,
            format!("record type {code} is not 0, 1, 100, a maker's (201 to 254) or null (255)"),
        )),
    }
}
