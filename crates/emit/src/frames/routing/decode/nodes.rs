//! The table of nodes, and the records that each has in the link frame (KIWI §10.6, §10.7).

use super::Decoder;
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::frame_rules;
use crate::frames::parts::{part, step_over};
use crate::frames::put::is_set;
use crate::frames::{LinkRecord, Node, Regulation, TurnCost};

impl Decoder<'_> {
    pub(super) fn read_nodes(&mut self, mut table: Cursor, links: Cursor) -> Decoded {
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
