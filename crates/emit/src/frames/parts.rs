//! What the frames have in common: directories of parts, and records that state their own size.

use std::ops::Range;

use crate::Rule;
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::frame_rules;

/// The byte ranges of a frame that its directory accounts for.
#[derive(Debug)]
pub(super) struct Parts {
    /// Each with the file offset of the field that points at it.
    ranges: Vec<(Range<usize>, u64)>,
    /// False once a part's length is unknown, so that what follows it is no gap.
    complete: bool,
}

impl Parts {
    pub fn after_header(frame: &Cursor, header_bytes: usize) -> Self {
        let mut parts = Self {
            ranges: Vec::new(),
            complete: true,
        };
        parts.add(frame, 0..header_bytes, frame.offset());
        parts
    }

    pub fn add(&mut self, frame: &Cursor, range: Range<usize>, pointer: u64) {
        if frame.is_checking() && !range.is_empty() {
            self.ranges.push((range, pointer));
        }
    }

    /// Adds a part whose length was found by reading it, if that succeeded.
    pub fn add_read(
        &mut self,
        frame: &Cursor,
        start: usize,
        length: Decoded<usize>,
        pointer: u64,
    ) -> Decoded {
        match frame.recover(length)? {
            Some(length) => self.add(frame, start..start + length, pointer),
            None => self.complete = false,
        }
        Ok(())
    }

    /// Reports overlaps, and bytes other than padding that belong to no part. `frame` is unread.
    pub fn check(mut self, frame: &Cursor) {
        if !frame.is_checking() {
            return;
        }
        self.ranges.sort_by_key(|(range, _)| range.start);
        self.ranges.push((frame.size()..frame.size(), 0));
        let mut end = 0;
        for (range, pointer) in self.ranges {
            if range.start < end && !range.is_empty() {
                frame.report_at(pointer, frame_rules::SUB_FRAME_PARTS, || {
                    format!(
                        "the part at byte {} overlaps the one that ends at byte {end}",
                        range.start
                    )
                });
            }
            let gap = frame.rest().get(end..range.start).unwrap_or_default();
            if self.complete && gap.iter().any(|&byte| byte != 0) {
                frame.report_at(
                    frame.offset() + end as u64,
                    frame_rules::SUB_FRAME_PARTS,
                    || format!("{} bytes at byte {end} belong to no part", gap.len()),
                );
            }
            end = end.max(range.end);
        }
    }
}

/// A cursor over the part of `frame` that `pointer` has just named, so that a fault points there.
pub(super) fn part<'a>(
    frame: &Cursor<'a>,
    pointer: &Cursor,
    name: &str,
    start: usize,
    length: Option<usize>,
) -> Decoded<Cursor<'a>> {
    let found = match length {
        Some(length) => frame.slice(name, start, length),
        None => frame.tail(name, start),
    };
    found.map_err(|fault| pointer.fault(fault.rule, fault.message))
}

/// Steps over the record whose first word holds its size in bits 11-0. Returns that word and a
/// cursor that stands behind it.
pub(super) fn sized_record<'a>(
    list: &mut Cursor<'a>,
    least: usize,
    rule: Rule,
) -> Decoded<(u16, Cursor<'a>)> {
    let mut ahead = list.traced(None);
    let size = 2 * usize::from(ahead.u16("record size")? & 0xFFF);
    if size < least {
        return Err(ahead.fault(
            rule,
            format!("a record of {size} bytes, less than its fixed {least}"),
        ));
    }
    let mut record = list
        .take("record", size)
        .map_err(|fault| ahead.fault(fault.rule, fault.message))?;
    let word = record.u16("flags, record size")?;
    record.explain(|| format!("{size} bytes"));
    Ok((word, record))
}

/// Labels the rest of a record as `name`, which has no known layout.
pub(super) fn step_over(cursor: &mut Cursor, name: &'static str) -> Decoded {
    cursor.bytes(name, cursor.rest().len()).map(drop)
}

/// The header of a background or name frame: its size, then four bytes for each class slot.
pub(super) fn class_directory<'a>(
    frame: &Cursor<'a>,
    check_count: impl FnOnce(&Cursor, usize) -> Decoded,
) -> Decoded<(Cursor<'a>, usize, Parts)> {
    let mut directory = *frame;
    let size = directory.size16("header size")?;
    if size % 4 != 2 {
        return Err(directory.fault(
            frame_rules::SUB_FRAME_PARTS,
            format!("a header of {size} bytes holds no whole number of classes"),
        ));
    }
    check_count(&directory, size / 4)?;
    Ok((directory, size / 4, Parts::after_header(frame, size)))
}
