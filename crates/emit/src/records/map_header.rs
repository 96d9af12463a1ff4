//! The main map distribution header (KIWI §7.1.1).

use schemars::JsonSchema;
use serde::Serialize;

use super::directory::{self, Directory, Unit};
use super::neighbours::{DIRECTIONS, Neighbours, Side};
use super::parcel_identity::{Header, Place, Provenance, sized_header};
use super::pointer::RawPointer;
use super::unit_length;
use crate::codec::buffer::{Buffer, Encoded, bits};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::rules;
use crate::codec::units::{SectorAddress, SectorSizes};
use crate::{FrameCounts, Level, ListType, Parcel, Pointer, Span};

pub(crate) const SUB_FRAME_NAMES: [&str; 3] = ["roads", "background", "names"];
pub(crate) const REGION_LIST_OFFSET: u64 = 36;
pub(crate) const REGION_ENTRY_SIZE: usize = 4;
const ADJACENT_RECORD_SIZE: usize = 6;

/// A region of the routing graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, JsonSchema)]
pub struct RegionId {
    /// The routing level.
    pub level: Level,
    /// The region's number on it.
    pub number: u16,
}

/// What a main map frame says about itself.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct MapHeader {
    /// The regions whose links pass through the parcel.
    pub regions: Vec<RegionId>,
    /// The ground length of one X and one Y unit in metres.
    pub unit_metres: [f64; 2],
    /// The denominator of the source map's scale.
    pub base_map_scale: u32,
    /// Whether the parcel declares height information.
    pub heights: bool,
    /// The practical management code as stored.
    pub practical_code: u32,
    #[serde(skip)]
    pub(crate) directory: Directory,
    /// Read only when checking; none if the header has no such records.
    #[serde(skip)]
    pub(crate) adjacent: Option<Adjacent>,
}

/// The adjacent parcel records of a header, as found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Adjacent {
    /// The file offset of the first record.
    pub offset: u64,
    /// Every frame that is named, with its index in [`DIRECTIONS`].
    pub frames: Vec<(usize, Pointer)>,
}

/// Bytes in a header with so many regions and these neighbours.
pub(crate) fn size(counts: FrameCounts, regions: usize, neighbours: Option<&Neighbours>) -> usize {
    let adjacent = neighbours.map_or(0, |neighbours| DIRECTIONS.len() + neighbours.listed());
    REGION_LIST_OFFSET as usize
        + REGION_ENTRY_SIZE * regions
        + directory::RECORD_SIZE * counts.total()
        + ADJACENT_RECORD_SIZE * adjacent
}

/// A header that is to be written.
pub(crate) struct NewMapHeader<'a> {
    pub place: Place<'a>,
    pub provenance: Provenance,
    pub guidance: Option<Span>,
    pub regions: &'a [RegionId],
    pub directory: &'a Directory,
    pub neighbours: Option<&'a Neighbours>,
    /// The level's parcels, which `neighbours` counts in.
    pub parcels: &'a [Parcel],
}

impl NewMapHeader<'_> {
    pub fn write(&self, out: &mut Vec<u8>) -> Encoded {
        let start = out.len();
        out.words16("header size", self.directory.header_size)?;
        self.place.write(
            Header::Map {
                has_adjacent: self.neighbours.is_some(),
            },
            self.provenance,
            out,
        )?;
        for metres in unit_length::at_centre(self.place) {
            out.put_u16(unit_length::encode(metres)?);
        }
        // Geomagnetic strength and declination, whose units are unknown.
        out.zeros(4);
        Span::write(self.guidance, out)?;
        out.n16("number of regions", self.regions.len())?;
        for region in self.regions {
            out.put_u16(region.level.to_word());
            out.put_u16(region.number);
        }
        self.directory.write(Unit::Word, out)?;
        self.neighbours.map_or(Ok(()), |neighbours| {
            self.write_adjacent(neighbours, start, out)
        })
    }

    fn write_adjacent(&self, neighbours: &Neighbours, start: usize, out: &mut Vec<u8>) -> Encoded {
        let span = |index: Option<usize>| Some(self.parcels[index?].map?.span);
        let mut next_list = out.len() - start + DIRECTIONS.len() * ADJACENT_RECORD_SIZE;
        for side in neighbours.sides() {
            match side {
                Side::Single(index) => Span::write(span(index), out)?,
                Side::List { parts, entries } => {
                    out.words16("offset to a list of neighbours", next_list)?;
                    let less_one =
                        |count: usize| bits("neighbours on one side less 1", count - 1, 4);
                    out.put_u16(
                        (less_one(parts.rows as usize)? << 12
                            | less_one(parts.columns as usize)? << 8
                            | less_one(entries.len())?) as u16,
                    );
                    out.zeros(2);
                    next_list += entries.len() * ADJACENT_RECORD_SIZE;
                }
            }
        }
        for side in neighbours.sides() {
            if let Side::List { entries, .. } = side {
                entries
                    .iter()
                    .try_for_each(|&index| Span::write(span(index), out))?;
            }
        }
        Ok(())
    }
}

impl MapHeader {
    /// Reads the header of the frame that fills `frame`. `guidance` is what the list has.
    pub(crate) fn read(
        frame: &Cursor,
        place: Place,
        guidance: Option<Pointer>,
        sectors: SectorSizes,
    ) -> Decoded<Self> {
        let counts = place.level.map_frames;
        let mut header = sized_header(frame, size(counts, 0, None))?;
        let provenance = place.read(&mut header, false)?;
        let mut unit_metres = [0.0; 2];
        for (axis, name) in ["ground length of an X unit", "ground length of a Y unit"]
            .into_iter()
            .enumerate()
        {
            let field = header.u16(name)?;
            unit_metres[axis] = unit_length::decode(field);
            header.explain(|| format!("{:.2} m", unit_metres[axis]));
            if header.is_checking() && !unit_length::is_plausible(place, axis, field) {
                header.report(rules::UNIT_LENGTH, || {
                    format!(
                        "the {name} is {:.2} m, but {:.2} m is right here",
                        unit_metres[axis],
                        unit_length::at_centre(place)[axis]
                    )
                });
            }
        }
        header.u16("geomagnetic strength")?;
        header.u16("geomagnetic declination")?;
        header.within("guidance frame", |header| {
            read_guidance_pointer(header, guidance, sectors)
        })?;
        let regions = read_regions(&mut header)?;
        let directory = Directory::read(
            &mut header,
            frame.size(),
            counts,
            Unit::Word,
            &SUB_FRAME_NAMES,
        )?;
        let adjacent = match header.rest().is_empty() || !header.is_checking() {
            true => None,
            false => header.recover(read_adjacent(header, sectors))?,
        };
        Ok(Self {
            regions,
            unit_metres,
            base_map_scale: provenance.base_map_scale(),
            heights: provenance.has_heights(),
            practical_code: provenance.practical_code,
            directory,
            adjacent,
        })
    }
}

fn read_guidance_pointer(
    header: &mut Cursor,
    listed: Option<Pointer>,
    sectors: SectorSizes,
) -> Decoded {
    let raw = RawPointer::read(header, ListType::Plain, sectors)?;
    // The header has no room for a file name.
    let [found, listed] = [raw.checked(header), listed]
        .map(|pointer| pointer.map(|pointer| (pointer.span.offset, pointer.span.size)));
    if found != listed {
        let show = |frame: Option<(u64, u32)>| {
            frame.map_or("none".into(), |(offset, size)| {
                format!("{size} bytes at byte {offset}")
            })
        };
        header.report_at(raw.pointer.record_offset, rules::GUIDANCE_POINTER, || {
            format!(
                "the header has {}, but the guidance list has {}",
                show(found),
                show(listed)
            )
        });
    }
    Ok(())
}

fn read_regions(header: &mut Cursor) -> Decoded<Vec<RegionId>> {
    let count = header.u16("number of regions")?.into();
    header.expect_records("region list", count, REGION_ENTRY_SIZE)?;
    let mut regions = Vec::with_capacity(count);
    for _ in 0..count {
        let entry = header.u32("region")?;
        header.reserved_bits(entry, 0x03FF_0000);
        let (level, number) = (Level::from_word((entry >> 16) as u16), entry as u16);
        let level = level
            .ok_or_else(|| header.fault(rules::REGION_LIST, "a region of the null level, -32"))?;
        header.explain(|| format!("level {level}, region {number}"));
        regions.push(RegionId { level, number });
    }
    Ok(regions)
}

/// `header` stands at the first of the eight records.
fn read_adjacent(mut header: Cursor, sectors: SectorSizes) -> Decoded<Adjacent> {
    let mut adjacent = Adjacent {
        offset: header.offset(),
        frames: Vec::new(),
    };
    for (index, direction) in DIRECTIONS.iter().enumerate() {
        header.within(format_args!("{} neighbour", direction.name), |header| {
            let raw = RawPointer::read(header, ListType::Plain, sectors)?;
            if raw.pointer.span.size > 0 || raw.address == SectorAddress::NONE {
                adjacent
                    .frames
                    .extend(raw.checked(header).map(|frame| (index, frame)));
                return Ok(());
            }
            let (start, entries) = (
                (raw.address.0 >> 16) as usize * 2,
                (raw.address.0 & 0xF) as usize + 1,
            );
            header.explain(|| format!("a list of {entries} at byte {start}"));
            let mut list =
                header.slice("list of neighbours", start, entries * ADJACENT_RECORD_SIZE)?;
            for _ in 0..entries {
                let frame = RawPointer::read(&mut list, ListType::Plain, sectors)?.checked(&list);
                adjacent.frames.extend(frame.map(|frame| (index, frame)));
            }
            Ok(())
        })?;
    }
    Ok(adjacent)
}
