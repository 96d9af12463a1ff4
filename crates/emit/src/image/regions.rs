//! Reads the region table and the routing frames.

use std::ops::Range;

use schemars::JsonSchema;
use serde::Serialize;

use super::{Image, Reference};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::rules;
use crate::codec::trace::Trace;
use crate::frames::{RoutingFrame, RoutingLayout};
use crate::records::header_table;
use crate::records::region_management::RegionLevelRecord;
use crate::records::region_record::RegionRecord;
use crate::{Bounds, Fault, Level, Pointer, RegionRecordType, Result, Span};

/// One level of the routing graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct RegionLevel {
    /// The level's number.
    pub level: Level,
    /// How many regions it has.
    pub regions: u16,
}

/// The form that a disc's region management frame takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct RegionLayout {
    /// The type of the region records; none for a maker's own or the null type.
    pub record_type: Option<RegionRecordType>,
    /// Whether a dummy record is the root of the tree.
    pub dummy_root: bool,
    /// The region table.
    pub table: Option<Span>,
    /// The common traffic condition table.
    pub traffic_table: Option<Span>,
    /// Bytes in one of its records.
    pub traffic_record_size: u32,
}

/// One region of the routing graph.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Region {
    /// The routing level.
    pub level: Level,
    /// Its number on that level.
    pub number: u16,
    /// West, south, east and north edge of its nodes in degrees, on kiwic's discs with its children's; a region without data may have none.
    #[schemars(with = "Option<[f64; 4]>")]
    pub bounds: Option<Bounds>,
    /// The region above it; none on the highest level.
    pub parent: Option<u16>,
    /// The regions below it.
    pub children: Range<u16>,
    /// Its routing frame, if it has data.
    pub frame: Option<Pointer>,
}

impl Image {
    /// The routing levels, lowest first, without the dummy level.
    pub fn region_levels(&self) -> &[RegionLevel] {
        &self.region_levels
    }

    /// The form of the region management frame, if the disc has one.
    pub fn region_layout(&self) -> Option<RegionLayout> {
        self.region_management
            .as_ref()
            .map(|management| RegionLayout {
                record_type: management.record_type,
                dummy_root: management
                    .levels
                    .first()
                    .is_some_and(|first| first.level.is_none()),
                table: management.table.map(|table| table.span),
                traffic_table: management.traffic_table.map(|table| table.span),
                traffic_record_size: management.traffic_record_size as u32,
            })
    }

    /// Every region of a level. A level that the disc lacks has none.
    pub fn regions(&self, level: Level) -> Result<Vec<Region>> {
        self.read_regions(level, 0..u16::MAX, None)
    }

    /// One region. To ask for one that the disc lacks is an error.
    pub fn region(&self, level: Level, number: u16) -> Result<Region> {
        let missing = || {
            let header = self
                .headers
                .get(&header_table::REGIONS)
                .map_or(0, |pointer| pointer.span.offset);
            let fault = Fault::new(
                rules::REGION_LIST,
                self.header_file(header_table::REGIONS).as_str(),
                header,
                "the region table has no such region",
            );
            Box::new(fault.within(region_path(Some(level), number))).into()
        };
        self.read_regions(level, number..number.saturating_add(1), None)?
            .pop()
            .ok_or_else(missing)
    }

    /// The routing frame of one of this disc's regions, if it has data.
    pub fn routing_frame(&self, region: &Region) -> Result<Option<RoutingFrame>> {
        let mut decoded = RoutingFrame::default();
        let found = self.decode_routing(region, None, |frame, layout| {
            decoded.read(*frame, layout, Some(region.number))
        })?;
        Ok(found.map(|_| decoded))
    }

    /// Runs `decode` on a region's routing frame, with what its level record declares.
    pub(crate) fn decode_routing<T>(
        &self,
        region: &Region,
        trace: Option<&Trace>,
        decode: impl FnOnce(&mut Cursor, &RoutingLayout) -> Decoded<T>,
    ) -> Result<Option<T>> {
        let (Some((_, level)), Some(reference)) = (
            self.region_level(region.level),
            self.routing_reference(region),
        ) else {
            return Ok(None);
        };
        reference
            .decode(
                &self.files,
                trace,
                region_path(level.level, region.number),
                |frame| decode(frame, &level.layout),
            )
            .map(Some)
    }

    pub(crate) fn routing_reference(&self, region: &Region) -> Option<Reference> {
        Some(Reference {
            pointer: region.frame?,
            holder: self.region_management.as_ref()?.table?.span.file,
        })
    }

    /// Those of these regions that exist.
    pub(crate) fn read_regions(
        &self,
        level: Level,
        numbers: Range<u16>,
        trace: Option<&Trace>,
    ) -> Result<Vec<Region>> {
        let Some((index, _)) = self.region_level(level) else {
            return Ok(Vec::new());
        };
        let records = self.region_records(index, numbers.clone(), trace)?;
        Ok(numbers
            .zip(records)
            .map(|(number, record)| self.to_region(level, number, record))
            .collect())
    }

    pub(crate) fn to_region(&self, level: Level, number: u16, record: RegionRecord) -> Region {
        let highest = self
            .region_levels
            .last()
            .is_some_and(|highest| highest.level == level);
        Region {
            level,
            number,
            bounds: record.bounds,
            parent: record.parent.filter(|_| !highest),
            children: record.children,
            frame: record.frame,
        }
    }

    /// Those of these records that the level record at `index` has.
    pub(crate) fn region_records(
        &self,
        index: usize,
        numbers: Range<u16>,
        trace: Option<&Trace>,
    ) -> Result<Vec<RegionRecord>> {
        let Some((management, table)) = self
            .region_management
            .as_ref()
            .and_then(|management| Some((management, management.table?)))
        else {
            return Ok(Vec::new());
        };
        let level = &management.levels[index];
        let numbers = numbers.start.min(level.regions)..numbers.end.min(level.regions);
        let offset = table.span.offset
            + management.level_start(index)
            + u64::from(numbers.start) * level.record_size as u64;
        let span = Span {
            offset,
            size: (numbers.len() * level.record_size) as u32,
            ..table.span
        };
        let part = Reference {
            pointer: Pointer { span, ..table },
            holder: self.header_file(header_table::REGIONS),
        };
        part.decode(&self.files, trace, "", |records| {
            let read = |number| {
                records.take("region record", level.record_size)?.within(
                    region_path(level.level, number),
                    |record| {
                        RegionRecord::read(record, management.record_type, self.volume.sectors)
                    },
                )
            };
            numbers.map(read).collect()
        })
    }

    fn region_level(&self, level: Level) -> Option<(usize, &RegionLevelRecord)> {
        self.region_management
            .as_ref()?
            .levels
            .iter()
            .enumerate()
            .find(|(_, record)| record.level == Some(level))
    }
}

pub(crate) fn region_path(level: Option<Level>, number: u16) -> impl std::fmt::Display {
    std::fmt::from_fn(move |f| {
        write!(
            f,
            "routing level {} > region {number}",
            level.map_or(-32, Level::number)
        )
    })
}
