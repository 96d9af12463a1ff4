//! The sub-frames that no decoder reads: makers' extensions and parts of unknown layout.

use super::{Image, Region};
use crate::codec::cursor::{Cursor, Decoded};
use crate::frames::GuidanceFrame;
use crate::records::directory::{Directory, Unit};
use crate::records::guidance_header;
use crate::records::map_header::SUB_FRAME_NAMES;
use crate::records::parcel_list::List;
use crate::{FrameCounts, Parcel, Result};

/// The basic slots of a routing frame that are decoded: nodes, links, costs and coordinates.
const DECODED_ROUTING_SLOTS: [usize; 4] = [0, 1, 2, 7];

/// A sub-frame as it is stored.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct OpaqueFrame {
    /// Whether it is part of a route guidance frame.
    pub guidance: bool,
    /// Whether its slot is an extended one.
    pub extended: bool,
    /// Its slot among the basic or the extended ones.
    pub slot: usize,
    /// Its content.
    pub bytes: Vec<u8>,
}

/// The sub-frames that `is_opaque` picks by their slot and content.
fn pick(
    frame: &Cursor,
    directory: &Directory,
    guidance: bool,
    mut is_opaque: impl FnMut(usize, Cursor) -> Decoded<bool>,
) -> Decoded<Vec<OpaqueFrame>> {
    let (mut found, basic) = (Vec::new(), usize::from(directory.counts.basic));
    for slot in 0..directory.counts.total() {
        let range = directory.slot(slot);
        let sub_frame = frame.slice("sub-frame", range.start, range.len())?;
        if !range.is_empty() && is_opaque(slot, sub_frame)? {
            found.push(OpaqueFrame {
                guidance,
                extended: slot >= basic,
                slot: slot.checked_sub(basic).unwrap_or(slot),
                bytes: sub_frame.rest().to_vec(),
            });
        }
    }
    Ok(found)
}

impl Image {
    /// What [`map_frame`](Self::map_frame) and [`guidance`](Self::guidance) step over.
    pub fn opaque_parcel_frames(&self, parcel: &Parcel) -> Result<Vec<OpaqueFrame>> {
        let directory = self.map_header(parcel)?.directory;
        let decoded = SUB_FRAME_NAMES.len().min(directory.counts.basic.into());
        let map = self.decode_frame(parcel, List::Map, None, |frame, _| {
            pick(frame, &directory, false, |slot, _| Ok(slot >= decoded))
        })?;
        let guidance = self.decode_frame(parcel, List::Guidance, None, |frame, place| {
            let directory = frame.within("header", |frame| guidance_header::read(frame, place))?;
            pick(frame, &directory, true, |slot, sub_frame| {
                Ok(slot < directory.counts.basic.into()
                    || !GuidanceFrame::default().read(sub_frame)?)
            })
        })?;
        Ok(map.into_iter().chain(guidance).flatten().collect())
    }

    /// What [`routing_frame`](Self::routing_frame) steps over.
    pub fn opaque_region_frames(&self, region: &Region) -> Result<Vec<OpaqueFrame>> {
        let found = self.decode_routing(region, None, |frame, layout| {
            let header_size = { *frame }.size16("header size")?;
            let mut header = frame.slice("header", 0, header_size)?;
            header.bytes("size, region number and practical management code", 8)?;
            let counts = FrameCounts::new(layout.basic_frames as u8, layout.extended_frames as u8);
            let directory = Directory::read(&mut header, frame.size(), counts, Unit::Word, &[])?;
            pick(frame, &directory, false, |slot, _| {
                Ok(slot >= layout.basic_frames || !DECODED_ROUTING_SLOTS.contains(&slot))
            })
        })?;
        Ok(found.unwrap_or_default())
    }
}
