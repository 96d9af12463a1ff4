//! The region management record (KIWI §9.2.1).

use std::ops::Range;

use super::pointer::RawPointer;
use crate::codec::buffer::{Buffer, Encoded};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::rules;
use crate::codec::units::SectorSizes;
use crate::{Bounds, Pointer, RegionRecordType};

pub(crate) const PARENT_OFFSET: u64 = 12;
pub(crate) const CHILDREN_OFFSET: u64 = 14;
const NO_BOUNDS: [u8; 12] = [0xFF; 12];
const NO_REGION: u16 = u16::MAX;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct RegionRecord {
    pub bounds: Option<Bounds>,
    pub parent: Option<u16>,
    pub children: Range<u16>,
    pub frame: Option<Pointer>,
}

impl RegionRecord {
    pub fn write(
        &self,
        record_type: RegionRecordType,
        expansion: &[u8],
        out: &mut Vec<u8>,
    ) -> Encoded {
        match self.bounds {
            Some(Bounds {
                south,
                west,
                north,
                east,
            }) => [north, south, west, east]
                .into_iter()
                .try_for_each(|edge| out.angle("edge of a region", edge))?,
            None => out.put(&NO_BOUNDS),
        }
        out.put_u16(self.parent.unwrap_or(NO_REGION));
        out.put_u16(if self.children.is_empty() {
            NO_REGION
        } else {
            self.children.start
        });
        out.n16("number of children", self.children.len())?;
        Pointer::write(self.frame, record_type.as_list_type(), out)?;
        out.put(expansion);
        Ok(())
    }

    /// Reads the record that fills `cursor`. That of a maker's own type gives no frame.
    pub fn read(
        cursor: &mut Cursor,
        record_type: Option<RegionRecordType>,
        sectors: SectorSizes,
    ) -> Decoded<Self> {
        let start = cursor.offset();
        let bounds = if cursor.rest().starts_with(&NO_BOUNDS) {
            cursor.bytes("no bounds", NO_BOUNDS.len())?;
            None
        } else {
            Some(Bounds {
                north: cursor.angle("north edge")?,
                south: cursor.angle("south edge")?,
                west: cursor.angle("west edge")?,
                east: cursor.angle("east edge")?,
            })
        };
        let parent = Some(cursor.u16("parent")?).filter(|&parent| parent != NO_REGION);
        let first = cursor.u16("first child")?;
        let first_field = *cursor;
        let count = cursor.u16("number of children")?;
        let children = first
            .checked_add(count)
            .filter(|_| count > 0)
            .map_or(0..0, |end| first..end);
        first_field.check(
            children.len() == usize::from(count) && (count > 0 || first == NO_REGION),
            rules::REGION_TREE,
            || format!("{count} children from number {first}; FFFF and 0 go together"),
        );
        let frame = match record_type {
            Some(record_type) => {
                RawPointer::read(cursor, record_type.as_list_type(), sectors)?.checked(cursor)
            }
            None => None,
        };
        cursor.bytes("expansion field", cursor.rest().len())?;
        match bounds {
            None if frame.is_some() => cursor.report_at(start, rules::REGION_BOUNDS, || {
                "a region with data has no bounds".into()
            }),
            Some(bounds) if !bounds.is_on_earth() => {
                cursor.report_at(start, rules::REGION_BOUNDS, || {
                    format!("{bounds} is no box on Earth")
                })
            }
            _ => {}
        }
        Ok(Self {
            bounds,
            parent,
            children,
            frame,
        })
    }
}
