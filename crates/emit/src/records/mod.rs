//! The management frames of chapters 5, 6 and 9 and the headers of 7.1.1 and 8.1: each record's
//! encoder beside its decoder. A decoder reports the rules that need nothing but its own bytes.

pub(crate) mod directory;
pub(crate) mod guidance_header;
pub(crate) mod header_table;
mod level_record;
pub(crate) mod map_header;
pub(crate) mod metadata;
pub(crate) mod neighbours;
pub(crate) mod parcel_identity;
pub(crate) mod parcel_list;
pub(crate) mod parcel_management;
pub(crate) mod pointer;
pub(crate) mod region_management;
pub(crate) mod region_record;
pub(crate) mod statements;
pub(crate) mod unit_length;
pub(crate) mod volume;

use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::rules;

/// Reads the size of a record, which must have room for its `least` fixed bytes.
fn record_size(cursor: &mut Cursor, name: &'static str, least: usize) -> Decoded<usize> {
    let size = cursor.size16(name)?;
    if size < least {
        return Err(cursor.fault(
            rules::HEADER_SIZE,
            format!("{name} is {size} bytes, less than the fixed {least}"),
        ));
    }
    Ok(size)
}
