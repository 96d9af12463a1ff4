//! The name frame (KIWI §7.4).

mod decode;
mod encode;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::codes::{NAME_CLASSES, NameSlot, ScaleFlags, TypeCode};
use super::error::within;
use super::{ClassSlots, FrameError, LocalPoint};

const SLOTS: usize = NAME_CLASSES.len();
/// The format allows twice the classes that are written.
const MAX_SLOTS: usize = 32;

/// Where a record lies in its name frame, in words.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NameOffset(pub(super) u16);

/// Where and how a text is shown: the record's string type.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Placement {
    /// String type 1: a label at a point.
    Point(LocalPoint),
    /// String type 4: the name of a road, with no position of its own.
    OfRoad,
    /// String type 4: the name of a background shape, which points at it.
    OfShape,
    /// String type 5: a label along a road.
    Rotated {
        /// The middle of the label.
        at: LocalPoint,
        /// The way the text runs, 0 to 359 clockwise from north: 90 runs east.
        degrees: u16,
    },
    /// String type 6: a symbol with a label centred above it.
    Symbol(LocalPoint),
}

impl Placement {
    /// The anchor, if the text has one.
    pub fn position(self) -> Option<LocalPoint> {
        match self {
            Self::Point(at) | Self::Rotated { at, .. } | Self::Symbol(at) => Some(at),
            Self::OfRoad | Self::OfShape => None,
        }
    }

    /// The number that the format gives this placement.
    pub fn string_type(self) -> u8 {
        match self {
            Self::Point(_) => 1,
            Self::OfRoad | Self::OfShape => 4,
            Self::Rotated { .. } => 5,
            Self::Symbol(_) => 6,
        }
    }

    /// A record's bytes besides its text.
    fn fixed_bytes(self) -> usize {
        match self {
            Self::Point(_) | Self::OfRoad => 14,
            Self::OfShape | Self::Rotated { .. } | Self::Symbol(_) => 16,
        }
    }
}

/// The attributes of a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name {
    /// The display class.
    pub slot: NameSlot,
    /// What it names.
    pub type_code: TypeCode,
    /// When it is drawn.
    pub scales: ScaleFlags,
    /// -31 to 31. The commercial disc gives labels none.
    pub priority: Option<i8>,
    /// Written from top to bottom.
    pub vertical: bool,
    /// Where it is shown.
    pub placement: Placement,
}

impl Name {
    /// A horizontal name without a priority.
    pub fn new(
        slot: NameSlot,
        type_code: TypeCode,
        scales: ScaleFlags,
        placement: Placement,
    ) -> Self {
        Self {
            slot,
            type_code,
            scales,
            priority: None,
            vertical: false,
            placement,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Record {
    name: Name,
    text: Range<usize>,
    /// Bytes from the start of its slot's list.
    place_in_list: usize,
    /// Bytes from the start of the frame that it was read from.
    read_at: Option<usize>,
}

impl Record {
    fn bytes(&self) -> usize {
        self.name.placement.fixed_bytes() + self.text.len().next_multiple_of(2)
    }
}

/// The names of one parcel. Their text is in the disc's [`Charset`](crate::Charset).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct NameFrame {
    records: Vec<Record>,
    text: Vec<u8>,
    list_bytes: [usize; MAX_SLOTS],
    slots: ClassSlots,
}

impl NameFrame {
    /// The longest text that every kind of record holds.
    pub const MAX_TEXT_BYTES: usize = super::MAX_RECORD_BYTES - 16;
    /// The longest text on the commercial disc. One public reader fails from 127 bytes on.
    pub const USUAL_TEXT_BYTES: usize = 88;

    /// Removes the names and keeps the memory.
    pub fn clear(&mut self) {
        self.records.clear();
        self.text.clear();
        self.list_bytes = Default::default();
    }

    /// Makes the frame one for a level with another class table. It must be empty.
    #[doc(hidden)]
    pub fn set_class_slots(&mut self, slots: ClassSlots) {
        self.slots = slots;
    }

    fn header_bytes(&self) -> usize {
        2 + 4 * self.slots.count(SLOTS)
    }

    /// Whether there is no name.
    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// The bytes that [`Self::encode`] gives; 0 for an empty frame, which is left out.
    pub fn size(&self) -> usize {
        if self.is_empty() {
            0
        } else {
            self.header_bytes() + self.list_bytes.iter().sum::<usize>()
        }
    }

    /// Every name with its text, in the order in which they were pushed or read.
    pub fn names(&self) -> impl ExactSizeIterator<Item = (Name, &[u8])> {
        self.records
            .iter()
            .map(|record| (record.name, &self.text[record.text.clone()]))
    }

    /// Adds a name whose `text` is already in the disc's character set.
    pub fn push(&mut self, name: &Name, text: &[u8]) -> Result<(), FrameError> {
        within("a name class slot", name.slot.0, 0..=SLOTS as u8 - 1)?;
        within("a name's priority", name.priority.unwrap_or(0), -31..=31)?;
        within("the length of a name", text.len(), 0..=Self::MAX_TEXT_BYTES)?;
        name.placement
            .position()
            .map(LocalPoint::checked)
            .transpose()?;
        if let Placement::Rotated { degrees, .. } = name.placement {
            within("the angle of a label", degrees, 0..=359)?;
        }
        if text.last() == Some(&0) {
            return Err(FrameError::Inconsistent(
                "a name ends in a zero byte, which reads as padding",
            ));
        }
        let slot = NameSlot(self.slots.place(name.slot.0)?);
        self.add_record(&Name { slot, ..*name }, text, None);
        Ok(())
    }

    fn add_record(&mut self, name: &Name, text: &[u8], read_at: Option<usize>) {
        let list_bytes = &mut self.list_bytes[usize::from(name.slot.0)];
        let record = Record {
            name: *name,
            text: self.text.len()..self.text.len() + text.len(),
            place_in_list: *list_bytes,
            read_at,
        };
        self.text.extend_from_slice(text);
        *list_bytes += record.bytes();
        self.records.push(record);
    }

    /// What a [`Shape`](super::Shape) stores to point at name number `index`. Pushing a name into
    /// an earlier slot moves it, so push all names first. `None` if the frame is too large.
    pub fn offset_of(&self, index: usize) -> Option<NameOffset> {
        let record = self.records.get(index)?;
        let earlier_lists = &self.list_bytes[..usize::from(record.name.slot.0)];
        let written_at =
            || self.header_bytes() + earlier_lists.iter().sum::<usize>() + record.place_in_list;
        u16::try_from(record.read_at.unwrap_or_else(written_at) / 2)
            .ok()
            .map(NameOffset)
    }

    /// The name that a shape points at.
    pub fn name_at(&self, offset: NameOffset) -> Option<(Name, &[u8])> {
        let index = (0..self.records.len()).find(|&index| self.offset_of(index) == Some(offset))?;
        self.names().nth(index)
    }
}
