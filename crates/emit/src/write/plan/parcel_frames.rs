//! Makes a parcel's main map and guidance frames out of its sub-frames. Measuring and writing go
//! through the same [`Shape`], so they cannot disagree.

use rayon::prelude::*;

use super::level::PlannedLevel;
use super::space::{Piece, Space};
use crate::codec::buffer::{Buffer, Encoded};
use crate::codec::file_name::Series;
use crate::codec::units::SectorSizes;
use crate::records::directory::{Directory, MOST_SLOTS, Unit};
use crate::records::guidance_header;
use crate::records::map_header::{self, NewMapHeader};
use crate::records::neighbours::Neighbours;
use crate::records::parcel_identity::Place;
use crate::records::parcel_list::List;
use crate::{FrameCounts, ListType, Pointer, RegionId, Result};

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

impl PlannedLevel {
    /// Places each parcel's main map frame, and its guidance frame right behind it.
    pub fn place_frames(&mut self, level: usize, space: &mut Space) -> Result<()> {
        let measure = |shape: &mut Shape, parcel| {
            self.shape(parcel, shape);
            (
                List::BOTH.map(|list| shape.frame_sizes(list, self.list_type)),
                shape.lacks_neighbours,
            )
        };
        let measured: Vec<_> = (0..self.parcels.len())
            .into_par_iter()
            .with_min_len(256)
            .map_init(Shape::default, measure)
            .collect();
        for block in 0..self.blocks.len() {
            let file = space.choose_file(self.list_type == ListType::Files, Series::Parcels)?;
            let start = space.reserve(file, "start of a block's frames", 0)?;
            space.put(start, Piece::Frames { level, block });
            for parcel in self.blocks[block].parcels.clone() {
                let mut place = |sizes: Option<[usize; 2]>, what| {
                    let Some([size, second]) = sizes else {
                        return Ok(None);
                    };
                    let span = space
                        .reserve(file, what, size)
                        .map_err(|overflow| overflow.at(self.path(parcel)))?;
                    Result::<_>::Ok(Some(Pointer::new(span, self.list_type, second as u32)))
                };
                let [map, guidance] = measured[parcel].0;
                let pointers = (
                    place(map, "size of the main map frame")?,
                    place(guidance, "size of the guidance frame")?,
                );
                (self.parcels[parcel].map, self.parcels[parcel].guidance) = pointers;
            }
        }
        self.sizes.frames_without_neighbours =
            measured.iter().filter(|(_, lacks)| *lacks).count() as u64;
        self.count_frames();
        Ok(())
    }
}
