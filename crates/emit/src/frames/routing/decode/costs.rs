//! The table of link costs (KIWI §10.10).

use super::Decoder;
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::frame_rules;
use crate::frames::codes::RoadType;
use crate::frames::parts::step_over;
use crate::frames::put::is_set;
use crate::frames::{CostRecord, LinkIds};

impl Decoder<'_> {
    pub(super) fn read_costs(&mut self, mut table: Cursor) -> Decoded {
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

    pub(super) fn check_nodes_of_costs(&self, frame: &Cursor) {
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
}
