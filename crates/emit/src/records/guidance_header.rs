//! The route guidance distribution header (KIWI §8.1).

use super::directory::{self, Directory, Unit};
use super::parcel_identity::{Header, Place, Provenance, sized_header};
use crate::FrameCounts;
use crate::codec::buffer::{Buffer, Encoded};
use crate::codec::cursor::{Cursor, Decoded};

const FIXED_SIZE: usize = 20;

fn size(counts: FrameCounts) -> usize {
    FIXED_SIZE + directory::RECORD_SIZE * counts.total()
}

/// Lays out a frame whose slots have these sizes.
pub(crate) fn pack(counts: FrameCounts, sizes: &[u32]) -> Directory {
    Directory::pack(size(counts), counts, Unit::LongWord, sizes)
}

pub(crate) fn write(
    place: Place,
    provenance: Provenance,
    directory: &Directory,
    out: &mut Vec<u8>,
) -> Encoded {
    out.words16("header size", directory.header_size)?;
    place.write(Header::Guidance, provenance, out)?;
    directory.write(Unit::LongWord, out)
}

/// Reads the header of the frame that fills `frame`.
pub(crate) fn read(frame: &Cursor, place: Place) -> Decoded<Directory> {
    let counts = place.level.guidance_frames;
    let mut header = sized_header(frame, size(counts))?;
    place.read(&mut header, true)?;
    let directory = Directory::read(&mut header, frame.size(), counts, Unit::LongWord, &[])?;
    header.bytes("expansion field", header.rest().len())?;
    Ok(directory)
}
