//! The management records that lead from a frame's header to its sub-frames (KIWI §8.1.1).

use std::ops::Range;

use crate::FrameCounts;
use crate::codec::buffer::{Buffer, Encoded, scaled};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::rules;

pub(crate) const RECORD_SIZE: usize = 6;
/// 15 basic and 15 extended.
pub(crate) const MOST_SLOTS: usize = 30;
pub(crate) const ROUTING_DIRECTORY_OFFSET: usize = 8;

/// The unit of a sub-frame's size, and of its alignment.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unit {
    /// `SWS`, in main map and routing frames.
    Word = 2,
    /// `LWS`, in route guidance frames.
    LongWord = 4,
}

/// Where each sub-frame lies in its frame: the basic slots, then the extended ones.
#[derive(Clone, Debug, Default, PartialEq, Eq, bincode::Encode, bincode::Decode)]
pub(crate) struct Directory {
    pub header_size: usize,
    pub counts: FrameCounts,
    /// Empty where a sub-frame is absent.
    slots: [Range<u32>; MOST_SLOTS],
}

impl Directory {
    /// Puts sub-frames of these sizes back to back behind the header.
    pub fn pack(header_size: usize, counts: FrameCounts, unit: Unit, sizes: &[u32]) -> Self {
        let mut directory = Self {
            header_size,
            counts,
            ..Self::default()
        };
        let mut end = (header_size as u32).next_multiple_of(unit as u32);
        for (slot, &size) in directory
            .slots
            .iter_mut()
            .zip(sizes)
            .filter(|(_, size)| **size > 0)
        {
            *slot = end..end.saturating_add(size.next_multiple_of(unit as u32));
            end = slot.end;
        }
        directory
    }

    /// The bytes of a slot; none if it is absent or not declared.
    pub fn slot(&self, slot: usize) -> Range<usize> {
        self.slots
            .get(slot)
            .map_or(0..0, |range| range.start as usize..range.end as usize)
    }

    /// Bytes from the start of the frame to the end of the first `slots` sub-frames.
    pub fn end_of(&self, slots: usize) -> usize {
        (0..slots)
            .map(|slot| self.slot(slot).end)
            .fold(self.header_size, usize::max)
    }

    /// Bytes in the first `slots` sub-frames alone.
    pub fn size_of(&self, slots: usize) -> usize {
        (0..slots).map(|slot| self.slot(slot).len()).sum()
    }

    pub fn write(&self, unit: Unit, out: &mut Vec<u8>) -> Encoded {
        for slot in (0..self.counts.total()).map(|slot| self.slot(slot)) {
            if slot.is_empty() {
                out.put_u32(u32::MAX);
            } else {
                out.words32("offset to a sub-frame", slot.start)?;
            }
            out.put_u16(scaled("size of a sub-frame", slot.len(), unit as u64, 0xFFFE)? as u16);
        }
        Ok(())
    }

    /// Reads the records at `header`, which spans the header of a frame of `frame_size` bytes.
    pub fn read(
        header: &mut Cursor,
        frame_size: usize,
        counts: FrameCounts,
        unit: Unit,
        basic_names: &[&str],
    ) -> Decoded<Self> {
        let mut directory = Self {
            header_size: header.size(),
            counts,
            ..Self::default()
        };
        for slot in 0..counts.total() {
            let name = SlotName {
                slot,
                counts,
                basic_names,
            };
            header.within(name, |header| {
                let start = header.offset32("offset")?;
                let pointer = *header;
                let size = usize::from(header.u16("size")?) * unit as usize;
                header.explain(|| format!("{size} bytes"));
                let found = directory.admit(&pointer, start, size, frame_size);
                directory.slots[slot] = header.recover(found)?.unwrap_or_default();
                Ok(())
            })?;
        }
        Ok(directory)
    }

    fn admit(
        &self,
        pointer: &Cursor,
        start: Option<usize>,
        size: usize,
        frame_size: usize,
    ) -> Decoded<Range<u32>> {
        let refuse = |message| Err(pointer.fault(rules::FRAME_DIRECTORY, message));
        let start = match start {
            _ if size == 0 => return Ok(0..0),
            None => return refuse(format!("a sub-frame of {size} bytes has no offset")),
            Some(start) => start,
        };
        if start < self.header_size || start.saturating_add(size) > frame_size {
            return refuse(format!(
                "{size} bytes at byte {start} are not between the header's end, {}, and the frame's, {frame_size}",
                self.header_size
            ));
        }
        let range = start as u32..(start + size) as u32;
        match self
            .slots
            .iter()
            .find(|other| other.start < range.end && range.start < other.end)
        {
            Some(other) => refuse(format!(
                "{size} bytes at byte {start} overlap the sub-frame at byte {}",
                other.start
            )),
            None => Ok(range),
        }
    }
}

/// What a path calls a slot.
pub(crate) struct SlotName<'a> {
    pub slot: usize,
    pub counts: FrameCounts,
    pub basic_names: &'a [&'a str],
}

impl std::fmt::Display for SlotName<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (
            self.slot.checked_sub(self.counts.basic.into()),
            self.basic_names.get(self.slot),
        ) {
            (Some(extended), _) => write!(f, "extended frame {extended}"),
            (None, Some(name)) => f.write_str(name),
            (None, None) => write!(f, "basic frame {}", self.slot),
        }
    }
}

/// The directory of a routing frame (§10.1) that has so many slots.
pub(crate) fn of_routing_frame(frame: &[u8], counts: FrameCounts) -> Decoded<Directory> {
    let cursor = Cursor::new(frame);
    let mut header = cursor.slice("header", 0, { cursor }.size16("header size")?)?;
    header.bytes("fixed fields", ROUTING_DIRECTORY_OFFSET)?;
    Directory::read(&mut header, frame.len(), counts, Unit::Word, &[])
}
