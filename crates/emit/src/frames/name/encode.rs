//! Writes a name frame (KIWI §7.4).

use super::{MAX_SLOTS, NameFrame, Placement, Record, SLOTS};
use crate::frames::FrameError;
use crate::frames::error::{sub_frame_fits, within};
use crate::frames::put::{EMPTY_SLOT, Put, flag, in_words};

// The values of the commercial disc.
const ROTATED: u16 = 0x1600;
const CENTRED_ABOVE: u16 = 0x8000;
const ALONG_ROAD: u16 = 0x0201;
const IN_AREA: u16 = 0x0B41;
const NO_TARGET: u16 = 0xFFFF;

impl NameFrame {
    /// Appends the frame to `out`; nothing if it is empty.
    pub fn encode(&self, out: &mut Vec<u8>) -> Result<(), FrameError> {
        sub_frame_fits("name", self.size())?;
        if self.is_empty() {
            return Ok(());
        }
        let mut ordered: Vec<&Record> = self.records.iter().collect();
        ordered.sort_by_key(|record| record.name.slot);

        let slots = self.slots.count(SLOTS);
        let mut directory = [EMPTY_SLOT; MAX_SLOTS];
        let mut offset = self.header_bytes();
        for list in ordered.chunk_by(|a, b| a.name.slot == b.name.slot) {
            let slot = usize::from(list[0].name.slot.0);
            within("a name class slot", slot, 0..=slots - 1)?;
            directory[slot] = [in_words(offset), list.len() as u16];
            offset += self.list_bytes[slot];
        }
        out.reserve(self.size());
        out.words([in_words(self.header_bytes())]);
        (directory.into_iter().take(slots)).for_each(|entry| out.words(entry));
        ordered
            .into_iter()
            .for_each(|record| self.put_record(record, out));
        Ok(())
    }

    fn put_record(&self, record: &Record, out: &mut Vec<u8>) {
        let (name, text) = (&record.name, &self.text[record.text.clone()]);
        let attributes = name.scales.word()
            | u16::from(name.placement.string_type()) << 8
            | flag(name.vertical, 6)
            | name.priority.unwrap_or(-32) as u16 & 0x3F;
        out.words([in_words(record.bytes()), attributes, name.type_code.0]);
        let [x, y] = name.placement.position().unwrap_or_default().words();
        match name.placement {
            Placement::Point(_) => out.words([0, x, y]),
            Placement::OfRoad => out.words([ALONG_ROAD, NO_TARGET, 0]),
            Placement::OfShape => out.words([IN_AREA, NO_TARGET, 0]),
            Placement::Rotated { degrees, .. } => out.words([0, x, y, ROTATED | degrees]),
            Placement::Symbol(_) => out.words([0, x, y, CENTRED_ABOVE]),
        }
        out.words([text.len().div_ceil(2) as u16]);
        out.extend_from_slice(text);
        if text.len() % 2 == 1 {
            out.push(0);
        }
        if name.placement == Placement::OfShape {
            // The auxiliary word that `IN_AREA` announces.
            out.words([0]);
        }
    }
}
