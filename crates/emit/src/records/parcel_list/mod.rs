//! Parcel management information (KIWI §6.3): the main map and route guidance lists of one block.

mod read;

pub(crate) use read::read;
use schemars::JsonSchema;
use serde::Serialize;

use crate::codec::buffer::{Buffer, Encoded};
use crate::{Cell, Counts, Extent, FileName, FrameCounts, Level, LevelGeometry, ListType, Pointer};

/// The management type and the offset to the guidance list.
const HEAD_SIZE: usize = 4;
const NO_GUIDANCE: u16 = u16::MAX;

/// One entry of a block's lists: a regular parcel, an integrated one, or a part of a divided one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Parcel {
    /// The map level.
    pub level: Level,
    /// The regular parcel at its south-west corner; for a part, the one divided.
    pub cell: Cell,
    /// What it covers.
    pub extent: Extent,
    /// Its main map frame.
    pub map: Option<Pointer>,
    /// Its route guidance frame.
    pub guidance: Option<Pointer>,
}

/// One of the two lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum List {
    Map,
    Guidance,
}

impl List {
    pub const BOTH: [Self; 2] = [Self::Map, Self::Guidance];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Map => "main map",
            Self::Guidance => "guidance",
        }
    }

    /// How many sub-frames, from the first on, a record's second size takes in.
    pub fn slots_in_second_size(self, list_type: ListType, counts: FrameCounts) -> usize {
        match (self, list_type) {
            (Self::Map, ListType::RoadSize) => counts.basic.min(1).into(),
            _ => counts.basic.into(),
        }
    }
}

impl Parcel {
    pub(crate) fn pointer(&self, list: List) -> Option<Pointer> {
        match list {
            List::Map => self.map,
            List::Guidance => self.guidance,
        }
    }
}

/// The parcels of one block, in the order of their south-west cells, parts in their own order.
pub(crate) struct BlockLists<'a> {
    pub level: &'a LevelGeometry,
    pub list_type: ListType,
    pub parcels: &'a [Parcel],
    /// Like the commercial disc, a block without guidance frames goes without that list.
    pub has_guidance: bool,
}

impl BlockLists<'_> {
    /// Where the guidance list would start, and the size of the whole without padding.
    pub fn sizes(&self) -> (usize, usize) {
        let record = self.list_type.record_size();
        let divided = self
            .divided()
            .map(|(_, parts, _)| HEAD_SIZE + parts.total() as usize * record);
        let list = self.level.parcels.total() as usize * record + divided.sum::<usize>();
        let guidance_start = HEAD_SIZE
            + if self.level.map_frames.total() > 0 {
                list
            } else {
                0
            };
        (
            guidance_start,
            guidance_start + if self.has_guidance { list } else { 0 },
        )
    }

    /// Replaces `out` with the information, which is to lie in `file`.
    pub fn write(&self, file: FileName, out: &mut Vec<u8>) -> Encoded {
        out.clear();
        out.put_u16(u8::from(self.list_type).into());
        out.put_u16(NO_GUIDANCE);
        if self.level.map_frames.total() > 0 {
            self.write_list(List::Map, file, out)?;
        }
        if self.has_guidance {
            let start = out.len();
            out.patch_words16(2, "offset to the guidance list", start)?;
            self.write_list(List::Guidance, file, out)?;
        }
        Ok(())
    }

    /// The division type, the counts and the parts of each divided parcel.
    fn divided(&self) -> impl Iterator<Item = (u8, Counts, &[Parcel])> {
        self.parcels
            .chunk_by(|a, b| a.cell == b.cell)
            .filter_map(|parts| match parts[0].extent {
                Extent::Part { division, .. } => {
                    Some((division, self.level.division(division)?, parts))
                }
                _ => None,
            })
    }

    fn write_list(&self, list: List, file: FileName, out: &mut Vec<u8>) -> Encoded {
        let record_size = self.list_type.record_size();
        let mut record = Vec::with_capacity(record_size);
        Pointer::write(None, self.list_type, &mut record)?;
        let absent = record.clone();
        let start = out.len();
        let set = |out: &mut Vec<u8>, start: usize, number: u32, record: &[u8]| {
            out[start + number as usize * record_size..][..record_size].copy_from_slice(record)
        };
        let number = |cell| self.level.locate(cell).parcel;

        (0..self.level.parcels.total()).for_each(|_| out.put(&absent));
        for parcel in self
            .parcels
            .iter()
            .filter(|parcel| !matches!(parcel.extent, Extent::Part { .. }))
        {
            record.clear();
            Pointer::write(parcel.pointer(list), self.list_type, &mut record)?;
            let [rows, columns] = parcel.extent.ranges(parcel.cell);
            for row in rows {
                columns
                    .clone()
                    .for_each(|column| set(out, start, number(Cell::new(row, column)), &record));
            }
        }
        for (division, counts, parts) in self.divided() {
            record.clear();
            record.words32("offset to the divided information", out.len())?;
            record.zeros(2);
            if self.list_type == ListType::Files {
                FileName::write(Some(file), &mut record);
            }
            record.resize(record_size, 0);
            set(out, start, number(parts[0].cell), &record);

            out.put(&[division, self.list_type.into()]);
            out.put_u16(if list == List::Map { NO_GUIDANCE } else { 0 });
            let parts_start = out.len();
            (0..counts.total()).for_each(|_| out.put(&absent));
            for part in parts {
                if let Extent::Part { row, column, .. } = part.extent {
                    record.clear();
                    Pointer::write(part.pointer(list), self.list_type, &mut record)?;
                    set(
                        out,
                        parts_start,
                        counts.number(Cell::new(row.into(), column.into())),
                        &record,
                    );
                }
            }
        }
        Ok(())
    }
}
