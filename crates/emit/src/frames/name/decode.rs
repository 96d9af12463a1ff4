//! Reads and checks a name frame (KIWI §7.4).

use super::{MAX_SLOTS, Name, NameFrame, Placement};
use crate::Result;
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::frame_rules;
use crate::frames::MapContext;
use crate::frames::codes::{NameSlot, TypeCode};
use crate::frames::parts::{class_directory, part, sized_record, step_over};
use crate::frames::put::is_set;

impl NameFrame {
    /// Reads a name frame apart from any image.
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
            context.check_class_count(header, 2, count, MAX_SLOTS)
        })?;
        for slot in 0..slots {
            directory.within(format_args!("class {slot}"), |directory| {
                let pointer = directory.offset();
                let start = directory.offset16("offset")?;
                let list =
                    start.map(|start| (start, part(&frame, directory, "name list", start, None)));
                let count = directory.u16("names")?;
                let Some((start, list)) = list.filter(|_| count > 0) else {
                    return Ok(());
                };
                let length = list.and_then(|mut list| {
                    for number in 0..count {
                        let place = start + list.position();
                        list.within(format_args!("name {number}"), |list| {
                            let (first_word, record) =
                                sized_record(list, 6, frame_rules::NAME_SIZE)?;
                            if let Some((name, text)) = list
                                .recover(read_name(
                                    record,
                                    first_word,
                                    NameSlot(slot as u8),
                                    context,
                                ))?
                                .flatten()
                            {
                                self.add_record(&name, text, Some(place));
                            }
                            Ok(())
                        })?;
                    }
                    Ok(list.position())
                });
                parts.add_read(&frame, start, length, pointer)
            })?;
        }
        parts.check(&frame);
        Ok(())
    }
}

/// `None` for a record that is deleted or has no known layout.
fn read_name<'a>(
    mut record: Cursor<'a>,
    first_word: u16,
    slot: NameSlot,
    context: &MapContext,
) -> Decoded<Option<(Name, &'a [u8])>> {
    let size_field = record;
    record.reserved_bits(first_word, 1 << 12);
    let attributes = record.u16("display scale flags, string type, priority")?;
    let (scales, string_type) = (
        context.scale_flags(&record, attributes),
        attributes >> 8 & 7,
    );
    record.explain(|| format!("string type {string_type}"));
    record.check(string_type != 0, frame_rules::RESERVED_CODE, || {
        "string type 0 is reserved".into()
    });
    let type_code = TypeCode(record.u16("type code")?);
    record.explain(|| type_code.name().unwrap_or_default().to_owned());
    if is_set(first_word, 15) || !matches!(string_type, 1 | 4..=6) {
        return step_over(&mut record, "deleted, or of unknown layout").map(|()| None);
    }
    let flags = record.u16(if string_type == 4 {
        "placement"
    } else {
        "anchor flags"
    })?;
    let placement = read_placement(&mut record, string_type, flags, context)?;
    let text_bytes = record.size16("text length")?;
    let known = record.position()
        + text_bytes
        + 2 * (usize::from(is_set(flags, 11)) + usize::from(is_set(attributes, 7)));
    let open_ended =
        first_word & 0x6000 != 0 || is_set(flags, 13) || (string_type == 4 && is_set(flags, 5));
    if known > record.size() || (known < record.size() && !open_ended) {
        let message = format!(
            "a text of {text_bytes} bytes makes {known}, but the record has {}",
            record.size()
        );
        return Err(size_field.fault(frame_rules::NAME_SIZE, message));
    }
    let text = record.bytes("text", text_bytes)?;
    let text = text.strip_suffix(&[0]).unwrap_or(text);
    if text_bytes > 0 {
        record.explain(|| format!("\"{}\"", text.escape_ascii()));
    }
    step_over(&mut record, "auxiliary data")?;
    let priority = Some((attributes as i8) << 2 >> 2).filter(|&priority| priority != -32);
    Ok(Some((
        Name {
            slot,
            type_code,
            scales,
            priority,
            vertical: is_set(attributes, 6),
            placement,
        },
        text,
    )))
}

fn read_placement(
    record: &mut Cursor,
    string_type: u16,
    flags: u16,
    context: &MapContext,
) -> Decoded<Placement> {
    if string_type == 4 {
        record.offset16("target offset")?;
        record.bytes("placement points", 2 * usize::from(flags & 0xF))?;
        return Ok(if flags >> 6 & 3 == 0 {
            Placement::OfRoad
        } else {
            Placement::OfShape
        });
    }
    let at = context.point(record)?;
    match string_type {
        5 => {
            let degrees = record.u16("angle")? & 0x1FF;
            record.explain(|| format!("{degrees} degrees"));
            record.check(degrees < 360, frame_rules::BEARING_RANGE, || {
                format!("a label at {degrees} degrees")
            });
            Ok(Placement::Rotated { at, degrees })
        }
        6 => record.u16("position").map(|_| Placement::Symbol(at)),
        _ => Ok(Placement::Point(at)),
    }
}
