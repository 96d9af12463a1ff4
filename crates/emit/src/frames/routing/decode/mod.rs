//! Reads and checks a route planning frame (KIWI chapter 10).

mod costs;
mod nodes;

use super::RoutingFrame;
use crate::Result;
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::frame_rules;
use crate::frames::parts::{Parts, part, step_over};

const SLOT_NAMES: [&str; 9] = [
    "nodes",
    "links",
    "link costs",
    "upper-level nodes",
    "upper-level links",
    "passage codes",
    "statistical costs",
    "node coordinates",
    "road reference",
];
const COORDINATE_SLOT: usize = 7;

/// The slots and record sizes, in bytes, that a level record declares (§9.1.1).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RoutingLayout {
    pub basic_frames: usize,
    pub extended_frames: usize,
    pub node: usize,
    pub link: usize,
    pub cost: usize,
    pub regulation: usize,
    pub turn_cost: usize,
}

impl RoutingLayout {
    /// What [`RoutingFrame::encode`] writes, and the commercial disc.
    pub const WRITTEN: Self = Self {
        basic_frames: 9,
        extended_frames: 6,
        node: 6,
        link: 6,
        cost: 14,
        regulation: 2,
        turn_cost: 4,
    };
}

/// Where a frame's records were found, as file offsets, for the rules that span frames.
#[derive(Debug, Default)]
pub(crate) struct RoutingPlaces {
    /// Filled only when checking, like `costs`.
    pub links: Vec<u64>,
    pub costs: Vec<u64>,
    pub coordinates: u64,
}

struct Decoder<'f> {
    /// Few of these fields have been compared with a commercial disc, so another maker's are let be.
    foreign: bool,
    frame: &'f mut RoutingFrame,
    layout: RoutingLayout,
    places: RoutingPlaces,
    node_count: usize,
}

impl RoutingFrame {
    /// Reads a frame that has kiwic's slots and record sizes, apart from any image.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let mut frame = Self::default();
        frame.read(Cursor::new(bytes), &RoutingLayout::WRITTEN, None)?;
        Ok(frame)
    }

    /// Replaces the contents by the frame under `frame`, which the region table calls `region`.
    pub(crate) fn read(
        &mut self,
        frame: Cursor,
        layout: &RoutingLayout,
        region: Option<u16>,
    ) -> Decoded<RoutingPlaces> {
        let mut header = frame;
        let header_bytes = header.size16("header size")?;
        let stored = header.u16("region number")?;
        let region = region.unwrap_or(stored);
        header.check(stored == region, frame_rules::ROUTING_REGION_NUMBER, || {
            format!("the frame of region {region} calls itself {stored}")
        });
        header.u32("practical management code")?;
        self.clear(region);

        let mut decoder = Decoder {
            frame: self,
            layout: *layout,
            places: RoutingPlaces::default(),
            node_count: 0,
            foreign: frame.is_foreign(),
        };
        let slots = decoder.read_directory(&frame, header, header_bytes)?;
        let mut frame = frame;
        if let Some(costs) = slots[2] {
            frame.within(SLOT_NAMES[2], |_| decoder.read_costs(costs))?;
        }
        if let Some(nodes) = slots[0] {
            let links = slots[1].map_or_else(|| frame.slice("links", 0, 0), Ok)?;
            frame.within(SLOT_NAMES[0], |_| decoder.read_nodes(nodes, links))?;
            frame.with_step(SLOT_NAMES[2], |frame| decoder.check_nodes_of_costs(frame));
        }
        if let Some(coordinates) = slots[COORDINATE_SLOT] {
            let nodes = decoder.node_count;
            decoder.places.coordinates = frame.within(SLOT_NAMES[COORDINATE_SLOT], |_| {
                decoder.frame.coordinates.read(coordinates, nodes)
            })?;
        } else if decoder.node_count > 0 && layout.basic_frames > COORDINATE_SLOT {
            let record = frame.offset() + 8 + 6 * COORDINATE_SLOT as u64;
            frame.report_at(record, frame_rules::ROUTING_COUNTS, || {
                format!("{} nodes, but no node coordinates", decoder.node_count)
            });
        }
        Ok(decoder.places)
    }
}

impl Decoder<'_> {
    /// Returns the basic sub-frames that have a decoder, and steps over the others.
    fn read_directory<'a>(
        &mut self,
        frame: &Cursor<'a>,
        mut header: Cursor,
        header_bytes: usize,
    ) -> Decoded<[Option<Cursor<'a>>; 8]> {
        let count = self.layout.basic_frames + self.layout.extended_frames;
        let Some(expansion) = header_bytes.checked_sub(8 + 6 * count) else {
            return Err(frame.fault(
                frame_rules::SUB_FRAME_PARTS,
                format!("a header of {header_bytes} bytes cannot hold {count} management records"),
            ));
        };
        let mut parts = Parts::after_header(frame, header_bytes);
        let mut slots = [None; 8];
        for slot in 0..count {
            let extended = slot >= self.layout.basic_frames;
            let name = if extended {
                "extended frame"
            } else {
                SLOT_NAMES.get(slot).copied().unwrap_or("basic frame")
            };
            header.within(name, |header| {
                let pointer = header.offset();
                let (start, size) = (header.offset32("offset")?, header.size16("size")?);
                if start.is_none() && size > 0 {
                    header.report_at(pointer, frame_rules::SUB_FRAME_PARTS, || {
                        format!("a sub-frame of {size} bytes has no offset")
                    });
                }
                let Some(start) = start.filter(|_| size > 0) else {
                    return Ok(());
                };
                let mut sub_frame = part(frame, header, name, start, Some(size))?;
                parts.add(frame, start..start + size, pointer);
                match (slot, slots.get_mut(slot)) {
                    _ if extended => drop(sub_frame.maker_id("maker id")?),
                    (0..=2 | COORDINATE_SLOT, Some(kept)) => {
                        *kept = Some(sub_frame);
                        return Ok(());
                    }
                    _ => {}
                }
                step_over(&mut sub_frame, "contents")
            })?;
        }
        header.bytes("expansion", expansion)?;
        parts.check(frame);
        Ok(slots)
    }

    fn reserved_bits(&self, cursor: &Cursor, value: u16, mask: u32) {
        cursor.reserved_bits(value, if self.foreign { 0 } else { mask });
    }
}
