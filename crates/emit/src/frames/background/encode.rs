//! Writes a background frame (KIWI §7.3).

use std::cmp::Reverse;

use super::{BackgroundFrame, MAX_UNIT_RECORDS, Record, SLOTS};
use crate::frames::FrameError;
use crate::frames::error::sub_frame_fits;
use crate::frames::put::{EMPTY_SLOT, Put, flag, in_words};

impl BackgroundFrame {
    /// Appends the frame to `out`.
    pub fn encode(&self, out: &mut Vec<u8>) -> Result<(), FrameError> {
        sub_frame_fits("background", self.size())?;
        let mut ordered: Vec<&Record> = self.records.iter().collect();
        ordered.sort_by_key(|record| (record.shape.slot, Reverse(record.kind)));
        let elements = || ordered.chunk_by(|a, b| a.shape.slot == b.shape.slot);

        let slots = self.slots.count(SLOTS);
        let mut directory = [EMPTY_SLOT; SLOTS];
        let mut offset = self.header_bytes();
        for element in elements() {
            let bytes = 2 + 4 * units(element).count() + record_bytes(element);
            directory[usize::from(element[0].shape.slot.0)] = [in_words(offset), in_words(bytes)];
            offset += bytes;
        }
        out.reserve(self.size());
        out.words([in_words(self.header_bytes())]);
        (directory.into_iter().take(slots)).for_each(|entry| out.words(entry));

        for element in elements() {
            let unit_count = units(element).count();
            out.words([unit_count as u16]);
            let mut offset = 2 + 4 * unit_count;
            for unit in units(element) {
                out.words([
                    in_words(offset),
                    (unit[0].kind as u16) << 14 | unit.len() as u16,
                ]);
                offset += record_bytes(unit);
            }
            element
                .iter()
                .for_each(|record| self.put_record(record, out));
        }
        Ok(())
    }

    fn put_record(&self, record: &Record, out: &mut Vec<u8>) {
        let (shape, points) = (&record.shape, &self.points[record.points.clone()]);
        let [x, y] = points[0].words();
        let flags = flag(shape.name.is_some(), 12)
            | flag(shape.underground, 9)
            | u16::from(record.exponent);
        let steps = shape.scales.word() | (points.len() - 1) as u16;
        out.words([
            in_words(record.bytes()),
            steps,
            shape.type_code.0,
            flags,
            x,
            y,
        ]);
        for pair in points.windows(2) {
            let (dx, dy) = pair[0].step_to(pair[1]);
            out.extend_from_slice(&[(dx >> record.exponent) as u8, (dy >> record.exponent) as u8]);
        }
        if let Some(name) = shape.name {
            out.words([name.0]);
        }
    }
}

fn units<'a>(element: &'a [&'a Record]) -> impl Iterator<Item = &'a [&'a Record]> {
    element
        .chunk_by(|a, b| a.kind == b.kind)
        .flat_map(|alike| alike.chunks(MAX_UNIT_RECORDS))
}

fn record_bytes(records: &[&Record]) -> usize {
    records.iter().map(|record| record.bytes()).sum()
}
