//! What the decoders of a parcel's sub-frames need from the level record and the parcel list.

use super::codes::ScaleFlags;
use super::{LocalBox, LocalPoint};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::frame_rules;

/// The surroundings of a road, background or name frame.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MapContext<'a> {
    /// The parcel, or the part of it, that the frame covers.
    pub parcel: LocalBox,
    /// The size of a node connection record (§6.1.1).
    pub node_record_bytes: usize,
    /// The display scales that the level declares.
    pub scales: ScaleFlags,
    /// The road, background and name class codes by slot, if the level record has them.
    pub classes: Option<[&'a [u16]; 3]>,
}

impl MapContext<'_> {
    /// For a frame that is read apart from any image.
    pub const DETACHED: Self = Self {
        parcel: LocalBox {
            min: LocalPoint::new(0, 0),
            max: LocalPoint::new(LocalPoint::MAX, LocalPoint::MAX),
        },
        node_record_bytes: 8,
        scales: ScaleFlags::first(5),
        classes: None,
    };

    /// Checks the class count that was read last against `table` of the level record.
    pub(super) fn check_class_count(
        &self,
        cursor: &Cursor,
        table: usize,
        count: usize,
        limit: usize,
    ) -> Decoded {
        if count > limit {
            return Err(cursor.fault(
                frame_rules::DISPLAY_CLASS_COUNT,
                format!("{count} display classes, limit {limit}"),
            ));
        }
        if let Some(declared) = self.classes.map(|classes| classes[table].len()) {
            cursor.check(count == declared, frame_rules::DISPLAY_CLASS_COUNT, || {
                format!("{count} display classes, but the level record declares {declared}")
            });
        }
        Ok(())
    }

    /// The scale flags of the word that was read last.
    pub(super) fn scale_flags(&self, cursor: &Cursor, word: u16) -> ScaleFlags {
        let flags = ScaleFlags::from_word(word);
        cursor.check(
            flags.word() & !self.scales.word() == 0,
            frame_rules::SCALE_FLAGS,
            || {
                format!(
                    "display scale flags {:04X}, but the level declares {:04X}",
                    flags.word(),
                    self.scales.word()
                )
            },
        );
        flags
    }

    /// Reads an X and a Y coordinate word.
    pub(super) fn point(&self, cursor: &mut Cursor) -> Decoded<LocalPoint> {
        let field = cursor.u32("x, y")?;
        let words = [(field >> 16) as u16, field as u16];
        let [x, y] = words.map(|word| (word >> 13) * 4096 + (word & 0x1FFF));
        if words.iter().any(|word| word & 0x1FFF > 4096) {
            return Err(cursor.fault(
                frame_rules::COORDINATE_RANGE,
                format!("the coordinate words {field:08X} hold a position beyond 4096"),
            ));
        }
        let point = LocalPoint::new(x, y);
        cursor.explain(|| format!("({x}, {y})"));
        cursor.check(
            self.parcel.contains(point),
            frame_rules::COORDINATE_RANGE,
            || self.outside(x.into(), y.into()),
        );
        Ok(point)
    }

    /// Reads `count` steps that lead on from the last of `points`, and appends where they go.
    pub(super) fn steps(
        &self,
        cursor: &mut Cursor,
        count: usize,
        exponent: u8,
        points: &mut Vec<LocalPoint>,
    ) -> Decoded {
        let start = points.last().copied().unwrap_or_default();
        let (mut x, mut y) = (i32::from(start.x), i32::from(start.y));
        // One fault for each run of steps is enough, and the start has had its own.
        let mut reported = !self.parcel.contains(start);
        for &[dx, dy] in cursor.bytes("steps", 2 * count)?.as_chunks().0 {
            x += i32::from(dx as i8) << exponent;
            y += i32::from(dy as i8) << exponent;
            let range = 0..=i32::from(LocalPoint::MAX);
            if !range.contains(&x) || !range.contains(&y) {
                return Err(cursor.fault(frame_rules::COORDINATE_RANGE, self.outside(x, y)));
            }
            let point = LocalPoint::new(x as u16, y as u16);
            if !reported && !self.parcel.contains(point) {
                cursor.report(frame_rules::COORDINATE_RANGE, || self.outside(x, y));
                reported = true;
            }
            points.push(point);
        }
        if count > 0 {
            cursor.explain(|| format!("{count} to ({x}, {y})"));
        }
        Ok(())
    }

    fn outside(&self, x: i32, y: i32) -> String {
        let LocalBox { min, max } = self.parcel;
        format!(
            "the point ({x}, {y}) is outside ({}, {}) to ({}, {})",
            min.x, min.y, max.x, max.y
        )
    }
}
