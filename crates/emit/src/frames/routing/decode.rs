//! Reads and checks a route planning frame (KIWI chapter 10).

use super::{CostRecord, LinkRecord, Node, Regulation, RoutingFrame, TurnCost};
use crate::Result;
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::frame_rules;
use crate::frames::LinkIds;
use crate::frames::codes::RoadType;
use crate::frames::parts::{Parts, part, step_over};
use crate::frames::put::is_set;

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

    fn read_costs(&mut self, mut table: Cursor) -> Decoded {
        let header_bytes = table.size16("header size")?;
        let timed = usize::from(table.u16("records with a travel time")?);
        let count = timed + usize::from(table.u16("records without")?);
        let (stride, expected) = (
            self.layout.cost,
            header_bytes + count * self.layout.cost + 2 * timed,
        );
        if expected != table.size() || header_bytes < table.position() {
            return Err(table.fault(
                frame_rules::ROUTING_COUNTS,
                format!(
                    "{count} cost records make {expected} bytes, but the table has {}",
                    table.size()
                ),
            ));
        }
        table.bytes("expansion", header_bytes - table.position())?;
        for number in 0..count {
            let is_timed = number < timed;
            let mut record = table.take("cost record", stride + 2 * usize::from(is_timed))?;
            if record.is_checking() {
                self.places.costs.push(record.offset());
            }
            let cost = record.within(format_args!("cost {number}"), |record| {
                self.read_cost(record, is_timed)
            })?;
            self.frame.costs.push(cost);
        }
        Ok(())
    }

    fn read_cost(&self, record: &mut Cursor, timed: bool) -> Decoded<CostRecord> {
        let first = record.u32("first link id")?;
        record.check(
            self.foreign || first & 0x3FFF_FFFF != 0,
            frame_rules::LINK_ID,
            || "link id 0 is reserved".into(),
        );
        let ids = LinkIds::from_stored(first, record.u16("last link id minus first")?);
        let status = record.u16("levels, toll, signals")?;
        let kind = record.u16("directions, road type")?;
        let road_type = RoadType((kind & 0xF) as u8);
        record.explain(|| road_type.name().unwrap_or_default().to_owned());
        record.check(
            self.foreign || road_type.0 < 14,
            frame_rules::RESERVED_CODE,
            || format!("road type {} is reserved", road_type.0),
        );
        let metres = self.read_scaled(record, "length", "m")?;
        // Chapter 9 gives the record 12 bytes, which leaves no room for the node.
        let node = if self.layout.cost >= 14 {
            record.u16("node")?
        } else {
            0
        };
        let deciseconds = timed
            .then(|| self.read_scaled(record, "travel time", "x 0.1 s"))
            .transpose()?;
        step_over(record, "expansion")?;
        Ok(CostRecord {
            ids,
            levels_above: (status >> 13) as u8,
            toll: is_set(status, 10),
            bypass: is_set(status, 9),
            signals: status & 0x1FF,
            open_forward: is_set(kind, 15),
            open_backward: is_set(kind, 14),
            road_type,
            metres,
            deciseconds,
            node,
        })
    }

    fn check_nodes_of_costs(&self, frame: &Cursor) {
        for (cost, &offset) in self.frame.costs.iter().zip(&self.places.costs) {
            if !self.foreign && usize::from(cost.node) >= self.node_count {
                frame.report_at(offset, frame_rules::ROUTING_REFERENCE, || {
                    format!(
                        "a cost record names node {} of {}",
                        cost.node, self.node_count
                    )
                });
            }
        }
    }

    fn read_scaled(&self, record: &mut Cursor, name: &'static str, unit: &str) -> Decoded<u32> {
        let word = record.u16(name)?;
        self.reserved_bits(record, word, 0x8000);
        let value = u32::from(word & 0xFFF) << (2 * (word >> 12 & 7));
        record.explain(|| format!("{value} {unit}"));
        Ok(value)
    }

    fn read_nodes(&mut self, mut table: Cursor, links: Cursor) -> Decoded {
        let header_bytes = table.size16("header size")?;
        self.node_count = usize::from(table.u16("nodes")?);
        let expected = header_bytes + self.node_count * self.layout.node;
        if expected != table.size() {
            return Err(table.fault(
                frame_rules::ROUTING_COUNTS,
                format!(
                    "{} nodes make {expected} bytes, but the table has {}",
                    self.node_count,
                    table.size()
                ),
            ));
        }
        let link_records = usize::from(table.u16("link records")?);
        let link_count_field = table;
        let ranks = usize::from(table.u16("ranks")?);
        let Some(expansion) = header_bytes.checked_sub(8 + 10 * ranks) else {
            return Err(table.fault(
                frame_rules::ROUTING_COUNTS,
                format!("a header of {header_bytes} bytes cannot hold {ranks} ranks"),
            ));
        };
        let (ranks_at, mut rank_sums) = (table.offset(), [0; 3]);
        for _ in 0..ranks {
            for (sum, name) in rank_sums.iter_mut().zip([
                "nodes in rank",
                "boundary nodes in rank",
                "link records in rank",
            ]) {
                *sum += usize::from(table.u16(name)?);
            }
            table.u16("road types in rank")?;
            let level = (table.u16("highest level, travel times")? >> 1 & 7) as u8;
            self.frame.highest_level = self.frame.highest_level.max(level);
        }
        table.bytes("expansion", expansion)?;

        let (mut used, mut has_unknown_parts) = (0, false);
        for number in 0..self.node_count {
            table.within(format_args!("node {number}"), |table| {
                let mut record = table.take("node record", self.layout.node)?;
                let (block_bytes, is_longer) = self.read_node(&mut record, &links)?;
                used += block_bytes;
                has_unknown_parts |= is_longer;
                // Blocks that overlap could otherwise make a small frame fill the memory.
                if used > links.size() {
                    return Err(record.fault(
                        frame_rules::ROUTING_COUNTS,
                        format!(
                            "the nodes' records take more than the {} bytes of the link frame",
                            links.size()
                        ),
                    ));
                }
                Ok(())
            })?;
        }
        let found = [
            self.node_count,
            self.frame.nodes.iter().filter(|node| node.boundary).count(),
            self.frame.links.len(),
        ];
        link_count_field.check(
            link_records == found[2],
            frame_rules::ROUTING_COUNTS,
            || {
                format!(
                    "{link_records} link records, but the nodes have {}",
                    found[2]
                )
            },
        );
        link_count_field.check(
            used == links.size() || has_unknown_parts,
            frame_rules::ROUTING_COUNTS,
            || {
                format!(
                    "the nodes' records take {used} bytes of a link frame of {}",
                    links.size()
                )
            },
        );
        if rank_sums != found {
            table.report_at(ranks_at, frame_rules::ROUTING_COUNTS, || format!("the ranks count {rank_sums:?} nodes, boundary nodes and link records, but there are {found:?}"));
        }
        Ok(())
    }

    /// Returns the known bytes of the node's block, and whether more of unknown layout follow.
    fn read_node(&mut self, record: &mut Cursor, links: &Cursor) -> Decoded<(usize, bool)> {
        let word = record.u32("flags, link records, offset")?;
        let (boundary, link_count) = (is_set(word, 25), (word >> 21 & 0xF) as u8 + 1);
        // The code for 16 means "undetermined", with no records stored.
        let link_count = link_count % 16;
        let start = 2 * (word & 0x3_FFFF) as usize;
        record.explain(|| {
            format!(
                "{link_count} links at byte {start}{}",
                if boundary { ", boundary node" } else { "" }
            )
        });
        let mut block = part(
            links,
            record,
            "link records",
            if link_count == 0 {
                start.min(links.size())
            } else {
                start
            },
            None,
        )?;
        let [regulations, turn_costs] = record.array("regulations, between-links costs")?;
        step_over(record, "expansion")?;

        for number in 0..link_count {
            let mut link =
                block.take("link record", self.layout.link + 2 * usize::from(boundary))?;
            if link.is_checking() {
                self.places.links.push(link.offset());
            }
            let link = link.within(format_args!("link {number}"), |link| {
                self.read_link(link, boundary, link_count)
            })?;
            self.frame.links.push(link);
        }
        for _ in 0..regulations {
            let mut regulation = block.take("regulation record", self.layout.regulation)?;
            let [links, code] = regulation.array("regulation")?;
            let (entry, exit) = (links >> 4, links & 0xF);
            regulation
                .explain(|| format!("link {entry} to link {exit}, passage code {}", code & 0x7F));
            let exists = |link| link < link_count || link == Regulation::ANY_LINK;
            regulation.check(!is_set(code, 7) || (exists(entry) && exists(exit)), frame_rules::ROUTING_REFERENCE, || {
                format!("a regulation from link {entry} to link {exit}, at a node with {link_count} links")
            });
            self.frame
                .regulations
                .push(Regulation { entry, exit, code });
        }
        for _ in 0..turn_costs {
            let [links, exponents, length, time] = block
                .take("between-links cost record", self.layout.turn_cost)?
                .array("between-links cost")?;
            self.frame.turn_costs.push(TurnCost {
                entry: links >> 4,
                exit: links & 0xF,
                metres: u32::from(length) << (2 * (exponents >> 2 & 3)),
                deciseconds: (time < 0xFE).then(|| u32::from(time) << (2 * (exponents & 3))),
            });
        }
        let node = Node {
            levels_above: (word >> 27 & 7) as u8,
            on_parcel_edge: is_set(word, 20),
            signal: is_set(word, 19),
            roundabout: is_set(word, 18),
        };
        self.frame.close_node(node, boundary);
        Ok((block.position(), is_set(word, 30)))
    }

    fn read_link(
        &self,
        record: &mut Cursor,
        boundary: bool,
        link_count: u8,
    ) -> Decoded<LinkRecord> {
        let far = record.u16("far node")?;
        self.reserved_bits(record, far, 0x2000);
        let far_field = *record;
        let cost = record.u16("cost record")?;
        self.reserved_bits(record, cost, 0x8000);
        let (node, cost, costs) = (far & 0x1FFF, cost & 0x7FFF, self.frame.costs.len());
        if usize::from(cost) >= costs {
            return Err(record.fault(
                frame_rules::ROUTING_REFERENCE,
                format!("cost record {cost} of {costs}"),
            ));
        }
        let word = record.u16("direction, continuation, angle")?;
        let (backward, bearing) = (is_set(word, 13), word & 0x1FF);
        record.explain(|| {
            format!(
                "{}, {bearing} degrees",
                if backward { "backward" } else { "forward" }
            )
        });
        record.check(bearing < 360, frame_rules::BEARING_RANGE, || {
            format!("a link at {bearing} degrees")
        });
        let continuation = Some((word >> 9 & 0xF) as u8).filter(|&link| link != 15);
        record.check(
            self.foreign || continuation.is_none_or(|link| link < link_count),
            frame_rules::ROUTING_REFERENCE,
            || {
                format!(
                    "the road goes on by link {}, at a node with {link_count} links",
                    word >> 9 & 0xF
                )
            },
        );
        let region = if boundary {
            record.u16("far region")?
        } else {
            self.frame.region
        };
        if region == self.frame.region && usize::from(node) >= self.node_count {
            return Err(far_field.fault(
                frame_rules::ROUTING_REFERENCE,
                format!("a link to node {node} of {}", self.node_count),
            ));
        }
        step_over(record, "expansion")?;
        Ok(LinkRecord {
            node,
            region,
            cost,
            backward,
            continuation,
            bearing,
        })
    }
}
