//! The fields that main map and route guidance headers share (KIWI §8.1, items 2 to 6).

use crate::codec::buffer::{Buffer, Encoded, bits};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::rules;
use crate::{Cell, Extent, LevelGeometry, Position};

const DIVIDED: u16 = 0x4000;
const INTEGRATED: u16 = 0x8000;
const REGULAR: u16 = 0xC000;
/// The bits of the identifier that only a main map header uses.
const MAP_ONLY: u16 = 0x3F00;
const HAS_ADJACENT: u16 = 0x2000;
/// The bits that both readings of the practical management code leave reserved.
const PRACTICAL_RESERVED: u32 = 0x003F_18FF;

/// Which header the fields are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Header {
    Map { has_adjacent: bool },
    Guidance,
}

/// A frame's place, as its list entry gives it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place<'a> {
    pub level: &'a LevelGeometry,
    pub cell: Cell,
    pub extent: Extent,
}

/// The fields that a project sets, as stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Provenance {
    pub practical_code: u32,
    pub base_map: u16,
}

impl Place<'_> {
    fn in_block(&self) -> Cell {
        self.level.parcels.cell(self.level.locate(self.cell).parcel)
    }

    /// The identifier with its division type, but without the flag for adjacent records.
    fn identifier(&self) -> Encoded<u16> {
        let (flags, row, column) = match self.extent {
            Extent::Regular => (REGULAR, 0, 0),
            Extent::Integrated { rows, columns } => (INTEGRATED, rows - 1, columns - 1),
            Extent::Part {
                division,
                row,
                column,
            } => (DIVIDED | u16::from(division) << 8, row, column),
        };
        Ok(flags
            | (bits("row of a part", row, 4)? << 4 | bits("column of a part", column, 4)?) as u16)
    }

    pub fn write(&self, header: Header, provenance: Provenance, out: &mut Vec<u8>) -> Encoded {
        out.parcel_id("parcel id", self.level.corner(self.cell))?;
        let Cell { row, column } = self.in_block();
        out.n8("row in the block", row)?;
        out.n8("column in the block", column)?;
        out.put_u16(match header {
            Header::Map { has_adjacent: true } => self.identifier()? | HAS_ADJACENT,
            Header::Map {
                has_adjacent: false,
            } => self.identifier()?,
            Header::Guidance => self.identifier()? & !MAP_ONLY,
        });
        out.put_u32(provenance.practical_code);
        out.put_u16(provenance.base_map);
        Ok(())
    }

    /// Reads the fields, reporting those that disagree with this place.
    pub fn read(&self, cursor: &mut Cursor, is_guidance: bool) -> Decoded<Provenance> {
        let id = cursor.parcel_id("parcel id")?;
        let corner = self.level.corner(self.cell);
        let found = Position {
            longitude: id.longitude.as_west_edge(),
            ..id
        };
        cursor.check(found == corner, rules::PARCEL_HEADER, || {
            format!(
                "the parcel id is {},{}, but the parcel's corner is {},{}",
                id.longitude, id.latitude, corner.longitude, corner.latitude
            )
        });

        let [row, column] = cursor.array("position in the block")?.map(u32::from);
        cursor.explain(|| format!("row {row}, column {column}"));
        let listed = self.in_block();
        cursor.check(Cell::new(row, column) == listed, rules::PARCEL_HEADER, || format!("the position is row {row}, column {column}, but the list has the frame in row {}, column {}", listed.row, listed.column));

        let word = cursor.u16("divided/integrated identifier")?;
        let (reserved, unused) = if is_guidance {
            (MAP_ONLY, MAP_ONLY)
        } else {
            (0x1C00, 0x3C00)
        };
        cursor.reserved_bits(word, reserved.into());
        let found = match word & !unused {
            INTEGRATED => REGULAR,
            other => other,
        };
        let agrees = self
            .identifier()
            .is_ok_and(|expected| expected & !unused == found);
        cursor.explain(|| {
            if agrees {
                self.extent.to_string()
            } else {
                String::new()
            }
        });
        cursor.check(agrees, rules::PARCEL_HEADER, || {
            format!(
                "the identifier is {word:04X}, but by the list the parcel is {}",
                self.extent
            )
        });

        let practical_code = cursor.u32("practical management code")?;
        cursor.reserved_bits(practical_code, PRACTICAL_RESERVED);
        let base_map = cursor.u16("base map flag")?;
        let provenance = Provenance {
            practical_code,
            base_map,
        };
        cursor.explain(|| {
            format!(
                "1:{}{}",
                provenance.base_map_scale(),
                if provenance.has_heights() {
                    ", with heights"
                } else {
                    ""
                }
            )
        });
        cursor.check(
            provenance.base_map_scale() > 0,
            rules::BASE_MAP_SCALE,
            || "the base map's scale is 0".into(),
        );
        Ok(provenance)
    }
}

impl Provenance {
    pub fn base_map_scale(self) -> u32 {
        u32::from(self.base_map & 0x3FFF)
            * if self.base_map & 0x4000 == 0 {
                100
            } else {
                10_000
            }
    }

    pub fn has_heights(self) -> bool {
        self.base_map & 0x8000 != 0
    }
}

/// Reads a frame's header size and returns a cursor over that header, standing behind the size.
pub(super) fn sized_header<'a>(frame: &Cursor<'a>, least: usize) -> Decoded<Cursor<'a>> {
    let mut ahead = frame.traced(None);
    let size = ahead.size16("header size")?;
    if !(least..=frame.size()).contains(&size) {
        return Err(ahead.fault(
            rules::HEADER_SIZE,
            format!(
                "a header of {size} bytes, but its fields take {least} and its frame has {}",
                frame.size()
            ),
        ));
    }
    let mut header = frame.slice("header", 0, size)?;
    header.size16("header size")?;
    Ok(header)
}
