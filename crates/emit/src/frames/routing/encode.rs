//! Writes a route planning frame (KIWI chapter 10).

use super::counts::{COST_HEADER_BYTES, HEADER_BYTES, NODE_HEADER_BYTES, ROAD_REFERENCE_BYTES};
use super::{MAX_MANTISSA, RoutingCounts, RoutingFrame, RoutingLayout};
use crate::codec::buffer::Buffer;
use crate::frames::FrameError;
use crate::frames::error::within;
use crate::frames::put::{Put, flag, in_words};

const NO_AREA: u32 = 0xFF00_0000;

impl RoutingFrame {
    /// Appends the frame to `out`, without padding.
    pub fn encode(&self, out: &mut Vec<u8>) -> Result<(), FrameError> {
        let counts = self.counts();
        counts.check()?;
        self.check_references()?;
        out.reserve(counts.size());
        self.put_header(&counts, out);
        self.put_nodes(&counts, out);
        self.put_links(out);
        self.put_costs(&counts, out);
        self.coordinates.encode(out)?;
        // No junction is merged, so the road reference table has no record.
        out.words([0]);
        Ok(())
    }

    fn check_references(&self) -> Result<(), FrameError> {
        within(
            "the highest level of a region's roads",
            self.highest_level,
            0..=7,
        )?;
        let problem =
            if self.coordinates.nodes.len() != self.nodes.len() {
                "a region's nodes and positions differ in number"
            } else if self
                .links
                .iter()
                .any(|link| usize::from(link.cost) >= self.costs.len())
            {
                "a link record names a cost record that does not exist"
            } else if self.links.iter().any(|link| {
                link.region == self.region && usize::from(link.node) >= self.nodes.len()
            }) {
                "a link record names a node that does not exist"
            } else if !self.turn_costs.is_empty()
                || (0..self.nodes.len()).any(|node| self.links(node).is_empty())
            {
                "merged junctions and nodes without links can be read but not written"
            } else {
                return Ok(());
            };
        Err(FrameError::Inconsistent(problem))
    }

    fn put_header(&self, counts: &RoutingCounts, out: &mut Vec<u8>) {
        out.words([in_words(HEADER_BYTES), self.region]);
        out.put_u32(NO_AREA);
        let basic = [
            counts.node_bytes(),
            counts.link_bytes(),
            counts.cost_bytes(),
            0,
            0,
            0,
            0,
            counts.coordinate_bytes(),
            ROAD_REFERENCE_BYTES,
        ];
        let mut offset = HEADER_BYTES;
        for bytes in basic
            .into_iter()
            .chain([0; RoutingLayout::WRITTEN.extended_frames])
        {
            out.put_u32(if bytes == 0 {
                u32::MAX
            } else {
                offset as u32 / 2
            });
            out.words([in_words(bytes)]);
            offset += bytes;
        }
        // The expansion field, as in the commercial disc's regions that have no tile.
        out.put(&[0xFF; 12]);
    }

    fn put_nodes(&self, counts: &RoutingCounts, out: &mut Vec<u8>) {
        let (nodes, links) = (counts.nodes as u16, counts.link_records as u16);
        let boundary_nodes = self.nodes.iter().filter(|node| node.boundary).count() as u16;
        let road_types = self
            .costs
            .iter()
            .fold(0, |set, cost| set | 0x8000 >> cost.road_type.0);
        let rank_flags = u16::from(self.highest_level) << 1 | u16::from(counts.timed_costs > 0);
        out.words([in_words(NODE_HEADER_BYTES), nodes, links, 1]);
        out.words([nodes, boundary_nodes, links, road_types, rank_flags]);

        let mut block_words = 0;
        for (number, stored) in self.nodes.iter().enumerate() {
            let (node, links, regulations) = (
                stored.node,
                self.links(number).len(),
                self.regulations(number).len(),
            );
            let flags = u16::from(node.levels_above) << 11
                | flag(stored.boundary, 9)
                | (links as u16 - 1) << 5
                | flag(node.on_parcel_edge, 4)
                | flag(node.signal, 3)
                | flag(node.roundabout, 2);
            out.words([flags, block_words as u16, (regulations as u16) << 8]);
            block_words += links * (3 + usize::from(stored.boundary)) + regulations;
        }
    }

    fn put_links(&self, out: &mut Vec<u8>) {
        for (number, stored) in self.nodes.iter().enumerate() {
            for link in self.links(number) {
                let continuation = u16::from(link.continuation.unwrap_or(15));
                out.words([
                    link.node,
                    link.cost,
                    flag(link.backward, 13) | continuation << 9 | link.bearing,
                ]);
                if stored.boundary {
                    out.words([link.region]);
                }
            }
            for regulation in self.regulations(number) {
                out.put(&[regulation.entry << 4 | regulation.exit, regulation.code]);
            }
        }
    }

    fn put_costs(&self, counts: &RoutingCounts, out: &mut Vec<u8>) {
        out.words([
            in_words(COST_HEADER_BYTES),
            counts.timed_costs as u16,
            (counts.costs - counts.timed_costs) as u16,
        ]);
        for cost in &self.costs {
            let status = u16::from(cost.levels_above) << 13
                | flag(cost.toll, 10)
                | flag(cost.bypass, 9)
                | cost.signals;
            let kind = flag(cost.open_forward, 15)
                | flag(cost.open_backward, 14)
                | flag(cost.open_forward && cost.open_backward, 11)
                | u16::from(cost.road_type.0);
            out.put_u32(cost.ids.first);
            out.words([
                (cost.ids.last - cost.ids.first) as u16,
                status,
                kind,
                with_exponent(cost.metres),
                cost.node,
            ]);
            if let Some(time) = cost.deciseconds {
                out.words([with_exponent(time)]);
            }
        }
    }
}

/// A value as a 12-bit count of the smallest power of 4 that holds it, rounded to nearest.
fn with_exponent(value: u32) -> u16 {
    let mut exponent = 0;
    loop {
        let unit = 1 << (2 * exponent);
        let mantissa = (value + unit / 2) / unit;
        if mantissa <= MAX_MANTISSA || exponent == 7 {
            return exponent << 12 | mantissa as u16;
        }
        exponent += 1;
    }
}
