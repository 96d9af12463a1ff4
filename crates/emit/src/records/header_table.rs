//! The management header table (KIWI §5.2): the second sector of `ALLDATA.KWI`.

use std::collections::BTreeMap;

use super::pointer::RawPointer;
use crate::codec::buffer::{Buffer, Encoded};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::units::SectorSizes;
use crate::{ListType, Pointer, Span};

pub(crate) const SIZE: usize = 2048;

/// The record of the parcel data management header.
pub(crate) const PARCELS: u8 = 1;
/// The record of the region data management header.
pub(crate) const REGIONS: u8 = 2;
/// The record of the search index.
pub(crate) const SEARCH_INDEX: u8 = 3;

const WRITTEN_RECORDS: u8 = 48;
/// By one reading of the standard, whatever follows these records is the maker's own.
const STANDARD_RECORDS: u8 = 33;

/// `headers` holds the records in use, by their number.
pub(crate) fn encode(headers: &BTreeMap<u8, Span>) -> Encoded<Vec<u8>> {
    let mut out = Vec::with_capacity(SIZE);
    for record in 1..=WRITTEN_RECORDS {
        Span::write_named(headers.get(&record).copied(), &mut out)?;
    }
    out.align(SIZE);
    Ok(out)
}

/// The records in use, by their number.
pub(crate) fn read(cursor: &mut Cursor, sectors: SectorSizes) -> Decoded<BTreeMap<u8, Pointer>> {
    let mut headers = BTreeMap::new();
    for record in 1..=STANDARD_RECORDS {
        let raw = cursor.within(format_args!("record {record}"), |cursor| {
            RawPointer::read(cursor, ListType::Files, sectors)
        })?;
        headers.extend(raw.if_sized().map(|pointer| (record, pointer)));
    }
    cursor.bytes("maker's part", cursor.rest().len())?;
    Ok(headers)
}

/// The records of the maker's part, read as kiwic and the commercial disc write them.
pub(crate) fn makers_records(
    table: &[u8],
    sectors: SectorSizes,
) -> impl Iterator<Item = (u8, Span)> {
    let records = (1..=WRITTEN_RECORDS).zip(table.chunks_exact(ListType::Files.record_size()));
    records
        .skip(STANDARD_RECORDS.into())
        .filter_map(move |(number, record)| {
            let raw = RawPointer::read(&mut Cursor::new(record), ListType::Files, sectors).ok()?;
            Some((number, raw.if_sized()?.span))
        })
}

/// Whether the maker's part holds anything but unused records and those that `is_understood`.
pub(crate) fn has_other_content(table: &[u8], is_understood: impl Fn(u8) -> bool) -> bool {
    let records = (1..).zip(table.chunks(ListType::Files.record_size()));
    let mut others = records
        .skip(STANDARD_RECORDS.into())
        .filter(|&(number, _)| !is_understood(number));
    others.any(|(_, bytes)| bytes.iter().any(|byte| ![0, 0xFF].contains(byte)))
}
