//! Reads and checks a road frame (KIWI §7.2).

use super::{Direction, Link, Road, RoadFrame, SLOTS};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::frame_rules;
use crate::frames::codes::{RoadSlot, RoadType};
use crate::frames::parts::{Parts, part, sized_record, step_over};
use crate::frames::put::is_set;
use crate::frames::{LinkIds, LocalPoint, MapContext};
use crate::{Level, Result};

const DIRECTIONS: [Direction; 4] = [
    Direction::Both,
    Direction::Forward,
    Direction::Backward,
    Direction::Closed,
];

/// A class section's slot, and its flags for the parts that its multilinks leave out.
#[derive(Clone, Copy)]
struct Section {
    slot: RoadSlot,
    left_out: u16,
}

struct MultilinkHeader {
    road: Road,
    ids: Option<LinkIds>,
    ids_rise_by_one: bool,
    nodes: usize,
    shape_bytes: usize,
    /// Additional node information, altitude, passage regulation and street address.
    other_bytes: usize,
}

impl RoadFrame {
    /// Reads a road frame apart from any image.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let mut frame = Self::default();
        frame.read(Cursor::new(bytes), &MapContext::DETACHED)?;
        Ok(frame)
    }

    /// Replaces the contents by the frame under `frame`; no bytes make an empty frame.
    pub(crate) fn read(&mut self, frame: Cursor, context: &MapContext) -> Decoded {
        self.clear();
        self.routing_level = None;
        self.scales = Default::default();
        if frame.size() == 0 {
            return Ok(());
        }
        let mut header = frame;
        let header_bytes = header.size16("header size")?;
        header.u16("intersections")?;
        let slots = usize::from(header.u8("display classes")?);
        context.check_class_count(&header, 0, slots, SLOTS)?;
        let additional = usize::from(header.u8("additional data records")?);
        if header_bytes < 8 + 4 * (slots + additional) {
            let message = format!(
                "a header of {header_bytes} bytes cannot hold {slots} classes and {additional} additional records"
            );
            return Err(frame.fault(frame_rules::SUB_FRAME_PARTS, message));
        }
        let level = header.u16("route planning level")?;
        header.reserved_bits(level, 0x03FF);
        self.routing_level = Level::from_word(level);

        let mut parts = Parts::after_header(&frame, header_bytes);
        for slot in 0..slots {
            header.within(format_args!("class {slot}"), |header| {
                let pointer = header.offset();
                let start = header.offset16("offset")?;
                let section =
                    start.map(|start| (start, part(&frame, header, "class section", start, None)));
                let count = header.u16("multilinks")?;
                header.reserved_bits(count, 0xF000);
                header.check(
                    start.is_some() || count & 0xFFF == 0,
                    frame_rules::SUB_FRAME_PARTS,
                    || format!("a class of {} multilinks has no offset", count & 0xFFF),
                );
                let Some((start, section)) = section.filter(|_| count & 0xFFF > 0) else {
                    return Ok(());
                };
                let code = context.classes.and_then(|[roads, ..]| roads.get(slot));
                if let Some(code @ (0..=2 | 9 | 10 | 16..)) = code {
                    header.report(frame_rules::DISPLAY_CLASS, || {
                        format!("roads in display class {code}, which is reserved")
                    });
                }
                let length = section.and_then(|section| {
                    self.read_section(section, RoadSlot(slot as u8), count & 0xFFF, context)
                });
                parts.add_read(&frame, start, length, pointer)
            })?;
        }
        for _ in 0..additional {
            let pointer = header.offset();
            let (start, size) = (
                header.offset16("additional data offset")?,
                header.size16("additional data size")?,
            );
            if let Some(start) = start {
                let data = part(&frame, &header, "additional data", start, Some(size));
                parts.add_read(&frame, start, data.map(|_| size), pointer)?;
            }
        }
        parts.check(&frame);
        Ok(())
    }

    /// Returns the section's length.
    fn read_section(
        &mut self,
        mut list: Cursor,
        slot: RoadSlot,
        count: u16,
        context: &MapContext,
    ) -> Decoded<usize> {
        let flags = list.u16("display scale flags, parts left out")?;
        list.reserved_bits(flags, 0x07F0);
        self.scales[usize::from(slot.0)] = context.scale_flags(&list, flags);
        let section = Section {
            slot,
            left_out: flags & 0xF,
        };
        let mut points = std::mem::take(&mut self.pending);
        for number in 0..count {
            list.within(format_args!("multilink {number}"), |list| {
                let (first_word, record) = sized_record(list, 4, frame_rules::MULTILINK_SIZE)?;
                list.recover(self.read_multilink(record, first_word, section, context, &mut points))
            })?;
        }
        points.clear();
        self.pending = points;
        Ok(list.position())
    }

    fn read_multilink(
        &mut self,
        mut record: Cursor,
        first_word: u16,
        section: Section,
        context: &MapContext,
        points: &mut Vec<LocalPoint>,
    ) -> Decoded {
        // Which size word each of the low three flags leaves out is not known.
        if is_set(first_word, 15) || section.left_out & 7 != 0 {
            return step_over(&mut record, "deleted, or of unknown layout");
        }
        let size_field = record;
        let header = read_header(&mut record, section.slot)?;
        let connection_bytes = header.nodes * context.node_record_bytes;
        let known = record.position() + header.shape_bytes + connection_bytes + header.other_bytes;
        let open_ended = first_word & 0x7000 != 0 || section.left_out != 0;
        size_field.check(
            open_ended || known == record.size(),
            frame_rules::MULTILINK_SIZE,
            || {
                format!(
                    "the parts add up to {known} bytes, but the multilink has {}",
                    record.size()
                )
            },
        );
        let shape = record.take("shape", header.shape_bytes)?;
        self.read_shape(shape, &header, context, points)?;
        if section.left_out == 0 && connection_bytes <= record.rest().len() {
            record.bytes("node connection records", connection_bytes)?;
        }
        step_over(&mut record, "additional information")
    }

    fn read_shape(
        &mut self,
        mut shape: Cursor,
        header: &MultilinkHeader,
        context: &MapContext,
        points: &mut Vec<LocalPoint>,
    ) -> Decoded {
        let mut leaving = 0;
        points.clear();
        for node in 0..header.nodes {
            let flags = shape.u16("link flags, intermediate points")?;
            let intermediate = usize::from(flags & 0x3FF);
            shape.explain(|| {
                format!(
                    "node {node}: {:?}, {intermediate} points",
                    DIRECTIONS[usize::from(flags >> 13 & 3)]
                )
            });
            shape.check(
                intermediate == 0 || node + 1 < header.nodes,
                frame_rules::MULTILINK_NODES,
                || format!("{intermediate} intermediate points after the last node"),
            );
            let point = context.point(&mut shape)?;
            points.push(point);
            if node > 0 {
                self.push_piece(&header.link(node - 1, leaving), points, node > 1);
                points.clear();
                points.push(point);
            }
            context.steps(&mut shape, intermediate, 0, points)?;
            leaving = flags;
        }
        shape.check(shape.rest().is_empty(), frame_rules::MULTILINK_SIZE, || {
            format!(
                "{} bytes of the shape follow its last node",
                shape.rest().len()
            )
        });
        Ok(())
    }
}

impl MultilinkHeader {
    /// Where ids do not rise by one, nothing known says which link has which: each gets the run.
    fn link(&self, number: usize, flags: u16) -> Link {
        let own_id = |ids: LinkIds| LinkIds::single(ids.first + number as u32);
        Link {
            road: self.road,
            ids: if self.ids_rise_by_one {
                self.ids.map(own_id)
            } else {
                self.ids
            },
            direction: DIRECTIONS[usize::from(flags >> 13 & 3)],
            planned: is_set(flags, 12),
            tunnel: is_set(flags, 11),
            bridge: is_set(flags, 10),
        }
    }
}

fn read_header(record: &mut Cursor, slot: RoadSlot) -> Decoded<MultilinkHeader> {
    let second_word = record.u16("street address flag, header size")?;
    record.reserved_bits(second_word, 0x7F00);
    let size_field = *record;
    let header_bytes = 2 * usize::from(second_word & 0xFF);
    let nodes = usize::from(record.u16("nodes")? & 0x7FF);
    if !(2..=RoadFrame::MAX_NODES).contains(&nodes) {
        return Err(record.fault(
            frame_rules::MULTILINK_NODES,
            format!("{nodes} nodes, allowed 2 to 511"),
        ));
    }
    let shape_bytes = part_size(record, "shape size")?;
    let mut other_bytes = part_size(record, "additional node information size")?
        + part_size(record, "altitude size")?
        + part_size(record, "passage regulation size")?;
    let attributes = record.u16("attributes")?;
    let road = Road {
        slot,
        road_type: RoadType((attributes >> 12) as u8),
        toll: is_set(attributes, 8),
        routable: is_set(attributes, 7),
        in_routing_level: is_set(attributes, 4),
    };
    record.explain(|| {
        road.road_type
            .name()
            .unwrap_or("reserved road type")
            .to_owned()
    });
    record.reserved_bits(attributes, 1 << 5);
    record.check(road.road_type.0 < 14, frame_rules::RESERVED_CODE, || {
        format!("road type {} is reserved", road.road_type.0)
    });
    let has_ids = is_set(attributes, 11);
    record.check(has_ids || !road.routable, frame_rules::LINK_ID, || {
        "a routable multilink without link ids".into()
    });
    let ids_rise_by_one = is_set(attributes, 6);
    let ids = has_ids
        .then(|| read_ids(record, ids_rise_by_one.then_some(nodes - 1)))
        .transpose()?;
    record.bytes("route number", 4 * usize::from(is_set(attributes, 9)))?;
    record.bytes("guidance offset", 2 * usize::from(is_set(attributes, 1)))?;
    if is_set(second_word, 15) {
        other_bytes += part_size(record, "street address size")?;
    }
    let Some(expansion) = header_bytes.checked_sub(record.position()) else {
        let message = format!(
            "a header of {header_bytes} bytes, but its fields take {}",
            record.position()
        );
        return Err(size_field.fault(frame_rules::MULTILINK_SIZE, message));
    };
    record.bytes("header expansion", expansion)?;
    Ok(MultilinkHeader {
        road,
        ids,
        ids_rise_by_one,
        nodes,
        shape_bytes,
        other_bytes,
    })
}

fn part_size(record: &mut Cursor, name: &'static str) -> Decoded<usize> {
    let bytes = 2 * usize::from(record.u16(name)? & 0xFFF);
    record.explain(|| format!("{bytes} bytes"));
    Ok(bytes)
}

fn read_ids(record: &mut Cursor, rising_over: Option<usize>) -> Decoded<LinkIds> {
    let first = record.u32("first link id")?;
    record.check(first & 0x3FFF_FFFF != 0, frame_rules::LINK_ID, || {
        "link id 0 is reserved".into()
    });
    let difference = record.u16("last link id minus first")?;
    if let Some(links) = rising_over {
        record.check(
            usize::from(difference) + 1 == links,
            frame_rules::LINK_ID,
            || {
                format!(
                    "{} ids that rise by one, for {links} links",
                    u32::from(difference) + 1
                )
            },
        );
    }
    Ok(LinkIds::from_stored(first, difference))
}
