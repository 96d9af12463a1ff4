//! Reads and checks a background frame (KIWI §7.3).

use super::{BackgroundFrame, Record, SLOTS, Shape, ShapeKind};
use crate::Result;
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::frame_rules;
use crate::frames::codes::{BackgroundSlot, TypeCode};
use crate::frames::parts::{class_directory, part, sized_record, step_over};
use crate::frames::put::is_set;
use crate::frames::{MapContext, NameOffset};

impl BackgroundFrame {
    /// Reads a background frame apart from any image.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let mut frame = Self::default();
        frame.read(Cursor::new(bytes), &MapContext::DETACHED)?;
        Ok(frame)
    }

    /// Replaces the contents by the frame under `frame`; no bytes make an empty frame.
    pub(crate) fn read(&mut self, frame: Cursor, context: &MapContext) -> Decoded {
        self.clear();
        if frame.size() == 0 {
            return Ok(());
        }
        let (mut directory, slots, mut parts) = class_directory(&frame, |header, count| {
            context.check_class_count(header, 1, count, SLOTS)
        })?;
        for slot in 0..slots {
            directory.within(format_args!("class {slot}"), |directory| {
                let pointer = directory.offset();
                let (start, size) = (directory.offset16("offset")?, directory.size16("size")?);
                let Some(start) = start.filter(|_| size > 0) else {
                    return Ok(());
                };
                let read =
                    part(&frame, directory, "element", start, Some(size)).and_then(|element| {
                        self.read_element(element, BackgroundSlot(slot as u8), context)
                    });
                parts.add_read(&frame, start, read.map(|()| size), pointer)
            })?;
        }
        parts.check(&frame);
        Ok(())
    }

    fn read_element(
        &mut self,
        mut list: Cursor,
        slot: BackgroundSlot,
        context: &MapContext,
    ) -> Decoded {
        let units = usize::from(list.u16("units")?);
        let mut headers = list.take("unit headers", 4 * units)?;
        for unit in 0..units {
            list.within(format_args!("unit {unit}"), |list| {
                let start = headers.size16("offset")?;
                headers.check(start == list.position(), frame_rules::SHAPE_SIZE, || {
                    format!(
                        "the unit is said to start at byte {start}, but starts at byte {}",
                        list.position()
                    )
                });
                let word = headers.u16("shape class, records")?;
                headers.reserved_bits(word, 1 << 12);
                headers.check(word >> 14 != 3, frame_rules::RESERVED_CODE, || {
                    "shape class 3 is reserved".into()
                });
                // Points, and records with heights, have no known layout.
                let kind = match word >> 13 {
                    0b010 => Some(ShapeKind::Line),
                    0b100 => Some(ShapeKind::Area),
                    _ => None,
                };
                (0..word & 0xFFF).try_for_each(|number| {
                    list.within(format_args!("shape {number}"), |list| {
                        let (first_word, mut record) =
                            sized_record(list, 2, frame_rules::SHAPE_SIZE)?;
                        record.reserved_bits(first_word, 1 << 12);
                        let Some(kind) = kind.filter(|_| !is_set(first_word, 15)) else {
                            return step_over(&mut record, "deleted, or of unknown layout");
                        };
                        list.recover(self.read_record(record, first_word, (slot, kind), context))
                            .map(drop)
                    })
                })
            })?;
        }
        if !list.rest().is_empty() {
            list.report_at(list.offset(), frame_rules::SHAPE_SIZE, || {
                format!("{} bytes follow the last unit", list.rest().len())
            });
        }
        Ok(())
    }

    fn read_record(
        &mut self,
        mut record: Cursor,
        first_word: u16,
        (slot, kind): (BackgroundSlot, ShapeKind),
        context: &MapContext,
    ) -> Decoded {
        let size_field = record;
        let word = record.u16("display scale flags, steps")?;
        let (scales, steps) = (
            context.scale_flags(&record, word),
            usize::from(word & 0x7FF),
        );
        let type_code = TypeCode(record.u16("type code")?);
        record.explain(|| type_code.name().unwrap_or_default().to_owned());
        let flags = record.u16("flags, multiplier")?;
        record.reserved_bits(flags, 0x01F8);
        let exponent = (flags & 7) as u8;
        record.explain(|| format!("steps x {}", 1 << exponent));

        let known =
            12 + 2 * (steps + usize::from(is_set(flags, 12)) + usize::from(is_set(flags, 11)));
        let open_ended = first_word & 0x6000 != 0 || is_set(flags, 13);
        if known > record.size() || (known < record.size() && !open_ended) {
            let message = format!(
                "{steps} steps make {known} bytes, but the record has {}",
                record.size()
            );
            return Err(size_field.fault(frame_rules::SHAPE_SIZE, message));
        }
        let (first, start) = (self.points.len(), context.point(&mut record)?);
        self.points.push(start);
        context.steps(&mut record, steps, exponent, &mut self.points)?;
        let (end, has_pen_up_marks) = (self.points[first + steps], is_set(flags, 10));
        record.check(
            kind == ShapeKind::Line || end == start || has_pen_up_marks,
            frame_rules::RING_CLOSED,
            || {
                format!(
                    "the area starts at ({}, {}) and ends at ({}, {})",
                    start.x, start.y, end.x, end.y
                )
            },
        );
        let name = is_set(flags, 12)
            .then(|| record.u16("name offset"))
            .transpose()?;
        let name = name.filter(|&words| words != u16::MAX).map(NameOffset);
        let shape = Shape {
            slot,
            type_code,
            scales,
            underground: is_set(flags, 9),
            name,
        };
        self.add_record(Record {
            shape,
            kind,
            exponent,
            points: first..self.points.len(),
        });
        step_over(&mut record, "auxiliary data")
    }
}
