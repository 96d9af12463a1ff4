//! The place file (KIWI §11.A.2.8): places in the order of their keys.

use super::PLACE_FILE;
use super::frame::{self, Layout, Records, expect};
use crate::codec::buffer::{Buffer, Encoded};
use crate::codec::index_rules::SEARCH_FRAME;
use crate::disc::file::DiscFile;
use crate::{Position, Result};

pub(crate) const PLACES: Layout = Layout {
    file: PLACE_FILE,
    kind: b"SRMX",
    title: "PLACE NAME",
    fields: &[
        frame::SIZE_BEFORE,
        frame::OWN_SIZE,
        frame::AREAS,
        frame::INEXACT,
        frame::TWO_FLAG_BYTES,
        b"CTGYNORMUW\0\x01\0\0\0\0",
        frame::POSTAL_CODE,
        frame::POSITION,
        frame::NEXT_KIND,
        frame::NEXT_RECORD,
        frame::NEXT_START,
        frame::NEXT_COUNT,
        frame::KEY,
        frame::NAME,
    ],
    has_next: false,
};

/// An exact key; then the category, the position, the key and the name are there.
const FLAGS: &[u8] = &[0, 0x85, 0x01];

/// One place under one of its keys.
#[derive(Clone, Debug, Default, PartialEq, Eq, bincode::Encode, bincode::Decode)]
pub struct PlaceRecord {
    /// The number of its town; 0 for none.
    pub area: u32,
    /// The code of its category.
    pub category: u16,
    /// Where it is.
    pub position: Position,
    /// Its name, a backslash and its address, in upper-case ASCII.
    pub name: String,
}

impl PlaceRecord {
    /// The longest key, of a street too, and the longest name: together they fill a record.
    pub const LONGEST_TEXT: usize = 245;

    pub(crate) fn write(&self, key: &[u8], out: &mut Vec<u8>) -> Encoded {
        frame::put_area(out, self.area);
        out.put(FLAGS);
        out.put_u16(self.category);
        frame::put_position(out, self.position)?;
        frame::put_counted(out, "length of a place's key", key)?;
        frame::put_counted(out, "length of a place's name", self.name.as_bytes())
    }
}

/// Reads every record.
pub(crate) fn walk(file: &DiscFile) -> Result<()> {
    let mut records = Records::new(file, PLACES.read(file, 0)?, "place");
    let mut last_key = Vec::new();
    while let Some(()) = records.next(|cursor| {
        expect(cursor, SEARCH_FRAME, "number of areas", &[1])?;
        cursor.u32("area")?;
        expect(cursor, SEARCH_FRAME, "flag field", FLAGS)?;
        cursor.u16("category")?;
        frame::position(cursor)?;
        frame::ascending_key(cursor, &mut last_key)?;
        frame::counted(cursor, "name").map(drop)
    })? {}
    Ok(())
}
