//! Makes a parcel's main map and guidance frames out of its sub-frames. Measuring and writing go
//! through the same [`Shape`], so they cannot disagree.

use super::level::PlannedLevel;
use crate::buffer::{Buffer, Encoded};
use crate::neighbours::{Neighbours, Surface};
use crate::records::directory::{Directory, MOST_SLOTS, Unit};
use crate::records::guidance_header;
use crate::records::map_header::{self, NewMapHeader};
use crate::records::parcel_identity::Place;
use crate::records::parcel_list::List;
use crate::units::SectorSizes;
use crate::{Error, FrameCounts, LayoutSettings, ListType, PayloadSlots, RegionId, Result};

/// The project's payloads for one level. Of two for one slot, the later wins.
#[derive(Debug, Default)]
pub(super) struct Payloads(Vec<PlacedPayload>);

#[derive(Debug)]
struct PlacedPayload {
    list: List,
    /// Counted over the basic and the extended slots.
    slot: usize,
    /// None for all parcels.
    parcel: Option<usize>,
    bytes: Vec<u8>,
}

impl Payloads {
    pub fn load(layout: &LayoutSettings, surface: Surface, finest: bool) -> Result<Self> {
        let level = surface.level;
        layout.check_payload_slots(level, finest)?;
        let mut placed = Vec::new();
        for (index, (payload, bytes)) in layout
            .payloads
            .iter()
            .zip(layout.load_payloads()?)
            .enumerate()
        {
            if !payload.is_on(level.level, finest) {
                continue;
            }
            let find = |[longitude, latitude]: [f64; 2]| {
                let found = level
                    .cell_at(longitude, latitude)
                    .and_then(|_| surface.parcel_at(level.lattice(longitude, latitude)));
                found.ok_or_else(|| {
                    Error::setting(
                        format!("layout.payloads[{index}].at"),
                        "6.3",
                        format!(
                            "level {} has no frame at {longitude},{latitude}",
                            level.level
                        ),
                    )
                })
            };
            let (list, first_slot) = match payload.frame {
                PayloadSlots::MapExtended => (List::Map, level.map_frames.basic),
                PayloadSlots::GuidanceBasic => (List::Guidance, 0),
                PayloadSlots::GuidanceExtended => (List::Guidance, level.guidance_frames.basic),
            };
            placed.push(PlacedPayload {
                list,
                slot: usize::from(first_slot + payload.slot),
                parcel: payload.at.map(find).transpose()?,
                bytes,
            });
        }
        Ok(Self(placed))
    }
}

/// Everything about a parcel's frames that does not depend on addresses.
#[derive(Debug, Default)]
pub(super) struct Shape {
    regions: Vec<RegionId>,
    neighbours: Neighbours,
    has_neighbours: bool,
    /// More frames border on one side than an adjacent parcel record can list.
    pub lacks_neighbours: bool,
    map: Option<Directory>,
    guidance: Option<Directory>,
}

impl Shape {
    /// The size of a frame, and its second size in whole logical sectors.
    pub fn frame_sizes(&self, list: List, list_type: ListType) -> Option<[usize; 2]> {
        let directory = self.directory(list)?;
        let second = directory.end_of(list.slots_in_second_size(list_type, directory.counts));
        Some([
            directory.end_of(MOST_SLOTS),
            SectorSizes::WRITTEN.pad(second as u64) as usize,
        ])
    }

    fn directory(&self, list: List) -> Option<&Directory> {
        match list {
            List::Map => self.map.as_ref(),
            List::Guidance => self.guidance.as_ref(),
        }
    }
}

impl PlannedLevel {
    /// What fills each slot of a frame, given the road, background, name and guidance sub-frames.
    fn slots<'a, T: Copy + Default>(
        &'a self,
        parcel: usize,
        list: List,
        stored: [T; 4],
        payload: impl Fn(&'a [u8]) -> T,
    ) -> [T; MOST_SLOTS] {
        let mut slots = [T::default(); MOST_SLOTS];
        match (
            list,
            self.geometry.map_frames,
            self.geometry.guidance_frames,
        ) {
            (List::Map, FrameCounts { basic, .. }, _) => {
                let kept = usize::from(basic).min(3);
                slots[..kept].copy_from_slice(&stored[..kept]);
            }
            (
                List::Guidance,
                _,
                FrameCounts {
                    basic,
                    extended: 1..,
                },
            ) => slots[usize::from(basic)] = stored[3],
            (List::Guidance, ..) => {}
        }
        for placed in
            self.payloads.0.iter().filter(|placed| {
                placed.list == list && placed.parcel.is_none_or(|only| only == parcel)
            })
        {
            slots[placed.slot] = payload(&placed.bytes);
        }
        slots
    }

    pub fn slot_sizes(&self, parcel: usize, list: List) -> [u32; MOST_SLOTS] {
        self.slots(parcel, list, self.stored[parcel].1.sizes, |bytes| {
            bytes.len() as u32
        })
    }

    pub fn has_guidance(&self, parcel: usize) -> bool {
        self.slot_sizes(parcel, List::Guidance)
            .iter()
            .any(|&size| size > 0)
    }

    /// Makes `shape` that of a parcel.
    pub fn shape(&self, parcel: usize, shape: &mut Shape) {
        let counts = self.geometry.map_frames;
        shape.guidance = self.has_guidance(parcel).then(|| {
            guidance_header::pack(
                self.geometry.guidance_frames,
                &self.slot_sizes(parcel, List::Guidance),
            )
        });
        shape.map = (counts.total() > 0).then(|| {
            self.regions.of(&self.parcels[parcel], &mut shape.regions);
            if self.adjacent_parcels {
                shape.neighbours.find(self.surface(), parcel);
                shape.has_neighbours = shape.neighbours.fit();
                shape.lacks_neighbours = !shape.has_neighbours;
            }
            let header_size = map_header::size(
                counts,
                shape.regions.len(),
                shape.has_neighbours.then_some(&shape.neighbours),
            );
            Directory::pack(
                header_size,
                counts,
                Unit::Word,
                &self.slot_sizes(parcel, List::Map),
            )
        });
    }

    /// Replaces `out` with one of a parcel's frames. `blob` is the parcel as it was stored.
    pub fn write_frame(
        &self,
        parcel: usize,
        list: List,
        shape: &Shape,
        blob: &[u8],
        out: &mut Vec<u8>,
    ) -> Encoded {
        out.clear();
        let Some(directory) = shape.directory(list) else {
            return Ok(());
        };
        let entry = &self.parcels[parcel];
        let place = Place {
            level: &self.geometry,
            cell: entry.cell,
            extent: entry.extent,
        };
        match list {
            List::Map => NewMapHeader {
                place,
                provenance: self.provenance,
                guidance: entry.guidance.map(|pointer| pointer.span),
                regions: &shape.regions,
                directory,
                neighbours: shape.has_neighbours.then_some(&shape.neighbours),
                parcels: &self.parcels,
            }
            .write(out)?,
            List::Guidance => guidance_header::write(place, self.provenance, directory, out)?,
        }
        let mut rest = blob;
        let stored = self.stored[parcel]
            .1
            .sizes
            .map(|size| rest.split_off(..size as usize).unwrap_or_default());
        for (slot, bytes) in self
            .slots(parcel, list, stored, |bytes| bytes)
            .into_iter()
            .enumerate()
            .filter(|(_, bytes)| !bytes.is_empty())
        {
            out.zeros(directory.slot(slot).start - out.len());
            out.put(bytes);
        }
        out.align(SectorSizes::WRITTEN.logical.into());
        Ok(())
    }
}
