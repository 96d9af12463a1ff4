//! Writes a road frame (KIWI §7.2).

use super::connections::connection_words;
use super::{Link, Multilink, RoadFrame, SLOTS, StoredMultilink, multilink_header_bytes};
use crate::Level;
use crate::codec::buffer::Buffer;
use crate::frames::error::sub_frame_fits;
use crate::frames::put::{EMPTY_SLOT, Put, flag, in_words};
use crate::frames::{FrameError, LocalBox};

const INTERSECTIONS_NOT_GIVEN: u16 = 0xFFFF;

impl RoadFrame {
    /// Appends the frame to `out`; nothing if it is empty. Nodes on the edge of `parcel` are
    /// marked as such.
    pub fn encode(&self, parcel: LocalBox, out: &mut Vec<u8>) -> Result<(), FrameError> {
        sub_frame_fits("road", self.size())?;
        if self.is_empty() {
            return Ok(());
        }
        let slot_of = |stored: &StoredMultilink| usize::from(self.multilink(stored).road().slot.0);
        let mut ordered: Vec<_> = self
            .multilinks
            .iter()
            .map(|stored| (slot_of(stored), stored))
            .collect();
        ordered.sort_by_key(|&(slot, _)| slot);
        let sections = || ordered.chunk_by(|a, b| a.0 == b.0);

        // The size limit keeps a class below its 4095 multilinks: the smallest takes 44 bytes.
        let slots = self.slots.count(SLOTS);
        let mut directory = [EMPTY_SLOT; SLOTS];
        let mut offset = self.header_bytes();
        for section in sections() {
            directory[section[0].0] = [in_words(offset), section.len() as u16];
            offset += 2 + section
                .iter()
                .map(|(_, stored)| stored.bytes)
                .sum::<usize>();
        }
        out.reserve(self.size());
        let level = self.routing_level.map_or(Level::NONE_WORD, Level::to_word);
        out.words([
            in_words(self.header_bytes()),
            INTERSECTIONS_NOT_GIVEN,
            (slots as u16) << 8,
            level,
        ]);
        (directory.into_iter().take(slots)).for_each(|entry| out.words(entry));

        let connections = connection_words(
            ordered.iter().map(|(_, stored)| self.multilink(stored)),
            parcel,
        );
        let mut connections = connections.into_iter();
        for section in sections() {
            out.words([self.scales[section[0].0].word()]);
            for (_, stored) in section {
                let multilink = self.multilink(stored);
                put_header(out, &multilink, stored.bytes);
                put_shape(out, &multilink);
                for connection in connections.by_ref().take(stored.links.len() + 1) {
                    out.put_u32(connection);
                    // Nothing changes here, and there is no additional node information.
                    out.words([0, 0xFFFF]);
                }
            }
        }
        Ok(())
    }
}

fn put_header(out: &mut Vec<u8>, multilink: &Multilink, bytes: usize) {
    let (road, ids, nodes) = (multilink.road(), multilink.ids(), multilink.links.len() + 1);
    let header = multilink_header_bytes(ids.is_some());
    let shape = bytes - header - 8 * nodes;
    let ids_rise_by_one =
        nodes > 2 && ids.is_some_and(|ids| (ids.last - ids.first) as usize == nodes - 2);
    let attributes = u16::from(road.road_type.0) << 12
        | flag(ids.is_some(), 11)
        | flag(road.toll, 8)
        | flag(road.routable, 7)
        | flag(ids_rise_by_one, 6)
        | flag(road.in_routing_level, 4);
    out.words([
        in_words(bytes),
        in_words(header),
        nodes as u16,
        in_words(shape),
        0,
        0,
        0,
        attributes,
    ]);
    if let Some(ids) = ids {
        out.put_u32(ids.first);
        out.words([(ids.last - ids.first) as u16]);
    }
}

fn put_shape(out: &mut Vec<u8>, multilink: &Multilink) {
    let mut end = [0; 2];
    for (link, points) in multilink.links() {
        let [x, y] = points[0].words();
        out.words([link_flags(&link) | (points.len() - 2) as u16, x, y]);
        for pair in points[..points.len() - 1].windows(2) {
            let (dx, dy) = pair[0].step_to(pair[1]);
            out.extend_from_slice(&[dx as u8, dy as u8]);
        }
        end = points[points.len() - 1].words();
    }
    out.words([0, end[0], end[1]]);
}

fn link_flags(link: &Link) -> u16 {
    (link.direction as u16) << 13
        | flag(link.planned, 12)
        | flag(link.tunnel, 11)
        | flag(link.bridge, 10)
}
