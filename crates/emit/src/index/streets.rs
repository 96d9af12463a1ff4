//! The street file (KIWI §11.A.2.4): every street name, and the number ranges of its links.

use super::STREET_FILE;
use super::frame::{self, Layout, Records, expect};
use crate::codec::buffer::{Buffer, Encoded};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::index_rules::{SEARCH_FRAME, STREET_RANGES};
use crate::disc::file::DiscFile;
use crate::{Position, Result};

pub(crate) const STREETS: Layout = Layout {
    file: STREET_FILE,
    kind: b"SRMX",
    title: "STREET ADDRESS",
    fields: &[
        frame::SIZE_BEFORE,
        frame::OWN_SIZE,
        frame::INEXACT,
        frame::TWO_FLAG_BYTES,
        b"STIDNORMUL\0\x01\0\0\0\0",
        frame::NEXT_KIND,
        frame::NEXT_RECORD,
        frame::NEXT_START,
        frame::NEXT_COUNT,
        frame::KEY,
        frame::NAME,
    ],
    has_next: true,
};

pub(crate) const RANGES: Layout = Layout {
    file: STREET_FILE,
    kind: b"SRT1",
    title: "ADDRESS RANGE",
    fields: &[
        frame::SIZE_BEFORE,
        frame::OWN_SIZE,
        b"FGSANORMUB\0\x01\0\0\0\0",
        frame::AREAS,
        frame::POSITION,
        b"LKIDNORMUL\0\x01\0\0\0\0",
        b"STFGNORMUB\0\x01\0\0\0\0",
        frame::POSTAL_CODE,
        b"PRFXVRBLCHUBCMCH",
        b"STADNORMUL\0\x02\0\0\0\0",
    ],
    has_next: false,
};

/// An exact key, and all seven optional fields.
const STREET_FLAGS: &[u8] = &[0, 0x7F, 0];
/// The target is matching records, of the next frame's first search record.
const TO_RANGES: u8 = 0x51;
const CENTRE: u8 = 0x80;
/// The postal code, the prefix and the numbers are there.
const RANGE_FLAGS: u8 = 0x07;

/// The house numbers on one side of one link, or just the link.
#[derive(Clone, Debug, Default, PartialEq, Eq, bincode::Encode, bincode::Decode)]
pub struct RangeRecord {
    /// The number of its town; 0 for none.
    pub area: u32,
    /// The numbers at the link's start and end.
    pub numbers: Option<[u32; 2]>,
    /// The link's id.
    pub link: u32,
    /// A point of the link inside its map frame.
    pub position: Position,
    /// Upper-case ASCII.
    pub postal_code: String,
}

impl RangeRecord {
    /// The first record of a street is the one to centre the map on.
    pub(crate) fn write(&self, is_centre: bool, out: &mut Vec<u8>) -> Encoded {
        out.put_u8(if is_centre { CENTRE } else { 0 });
        frame::put_area(out, self.area);
        frame::put_position(out, self.position)?;
        out.put_u32(self.link);
        out.put_u8(RANGE_FLAGS);
        frame::put_counted(out, "length of a postal code", self.postal_code.as_bytes())?;
        out.put_u8(0);
        for number in self.numbers.unwrap_or([frame::ABSENT; 2]) {
            out.put_u32(number);
        }
        Ok(())
    }

    /// The link id, and where it stands in the file.
    fn read_link(cursor: &mut Cursor, is_centre: bool) -> Decoded<(u32, u64)> {
        let flag = if is_centre { CENTRE } else { 0 };
        expect(cursor, STREET_RANGES, "centre flag", &[flag])?;
        expect(cursor, SEARCH_FRAME, "number of areas", &[1])?;
        cursor.u32("area")?;
        frame::position(cursor)?;
        let offset = cursor.offset();
        let link = cursor.u32("link id")?;
        expect(cursor, SEARCH_FRAME, "flag byte", &[RANGE_FLAGS])?;
        frame::counted(cursor, "postal code")?;
        frame::counted(cursor, "prefix")?;
        cursor.array::<8>("house numbers")?;
        Ok((link, offset))
    }
}

/// `first` is the offset of the street's first range among the ranges.
pub(crate) fn write_street(
    out: &mut Vec<u8>,
    (id, key): (u32, &[u8]),
    (first, count): (u64, u32),
) -> Encoded {
    out.put(STREET_FLAGS);
    out.put_u32(id);
    out.put_u8(TO_RANGES);
    out.words32("offset of a street's ranges", first)?;
    out.put_u32(count);
    frame::put_counted(out, "length of a street's name", key)?;
    out.put_u8(0);
    Ok(())
}

/// The heads of the file's two frames.
pub(crate) fn read_frames(file: &DiscFile) -> Result<[frame::Frame; 2]> {
    let streets = STREETS.read(file, 0)?;
    Ok([
        streets,
        RANGES.read(file, streets.next.unwrap_or_default())?,
    ])
}

/// Reads every record, and gives `visit` each range's number, link id and that id's offset.
pub(crate) fn walk(file: &DiscFile, mut visit: impl FnMut(u32, u32, u64)) -> Result<()> {
    let [streets, ranges] = read_frames(file)?;
    let total = ranges.totals.count;
    let mut streets = Records::new(file, streets, "street");
    let mut ranges = Records::new(file, ranges, "range");
    let (mut last_key, mut left) = (Vec::new(), total);
    while let Some(count) = streets.next(|cursor| {
        expect(cursor, SEARCH_FRAME, "flag field", STREET_FLAGS)?;
        cursor.u32("street id")?;
        expect(cursor, SEARCH_FRAME, "kind of target", &[TO_RANGES])?;
        let first = cursor.size32("first range")? as u64;
        if first != ranges.seen.bytes {
            let message = format!(
                "its ranges start at byte {first} of all, but those before end at {}",
                ranges.seen.bytes
            );
            return Err(cursor.fault(STREET_RANGES, message));
        }
        let count = cursor.u32("number of ranges")?;
        if !(1..=left).contains(&count) {
            let message = format!("it has {count} ranges, and {left} of {total} are left");
            return Err(cursor.fault(STREET_RANGES, message));
        }
        frame::ascending_key(cursor, &mut last_key)?;
        frame::counted(cursor, "name")?;
        Ok(count)
    })? {
        left -= count;
        for place in 0..count {
            let number = ranges.seen.count;
            let read = ranges.next(|cursor| RangeRecord::read_link(cursor, place == 0))?;
            read.into_iter()
                .for_each(|(link, offset)| visit(number, link, offset));
        }
    }
    let stray = |cursor: &mut Cursor| Err(cursor.fault(STREET_RANGES, "no street has this range"));
    ranges.next::<()>(stray).map(drop)
}
