//! The `[routing]` table, and the keys of `[layout]` that belong to chapter 9.

use kiwic_emit::{FileName, FrameCounts, Opaque, RoutingForm, TrafficConditions};
use kiwic_ingest::Dataset;

use super::OldDisc;
use crate::compile::init::page::Page;

/// The most levels that kiwic fills with roads.
const MOST_FILLED_LEVELS: usize = 4;
/// The eighth basic slot holds the nodes' positions.
const FEWEST_BASIC_FRAMES: u8 = 8;

impl Page {
    pub(super) fn routing(&mut self, OldDisc { image, form }: &OldDisc, data: Option<&Dataset>) {
        let has_roads = data.map(|data| data.statistics().network_edges > 0);
        let levels = image.region_levels();
        self.line("\n[routing]");
        if let Some(fault) = image.routing_fault() {
            self.differ(
                "routing",
                format_args!("the old routing header is unreadable: {fault}"),
            );
            return self
                .decide("make sure that `carry.files` lists no file of the old routing data");
        }
        let Some(routing) = form.routing.as_ref().filter(|_| !levels.is_empty()) else {
            if has_roads != Some(false) {
                self.differ("routing", "the old disc has no route planning data, but the roads of the new one get theirs");
            }
            return;
        };
        if has_roads == Some(false) {
            self.differ("routing", "the sources have no road that a car may drive");
        }
        self.set_value(
            "levels",
            routing.levels_with_data.clamp(1, MOST_FILLED_LEVELS),
        );
        if routing.levels_with_data > 1 {
            self.line("# kiwic cannot write the table that joins the levels (KIWI 10.8): 1 is the cautious choice.");
        }
        if !(levels.iter().zip(1..))
            .all(|(found, tier)| i32::from(found.level.number()) == 2 * tier)
        {
            self.differ(
                "routing.levels",
                "kiwic numbers its routing levels 2, 4, 6 and so on",
            );
        }
        if let Some(travel_times) = routing.travel_times {
            self.set_value("travel_times", travel_times);
        }
        if routing
            .record_sizes
            .iter()
            .any(|sizes| *sizes != RoutingForm::WRITTEN_SIZES)
        {
            self.differ("routing.record_sizes", "the old node, link or cost records have other sizes than those whose fields are known");
        }
    }

    pub(super) fn region_layout(&mut self, OldDisc { image, form }: &OldDisc) {
        let Some((layout, routing)) = image.region_layout().zip(form.routing.as_ref()) else {
            return;
        };
        match layout.record_type {
            Some(record_type) => self.set_value("region_record_type", record_type),
            None => self.differ(
                "layout.region_record_type",
                "the old region records are of the maker's own or the null type",
            ),
        }
        if let Some(table) = layout.table {
            self.set_value("region_table_file", table.file != FileName::MAIN);
        }
        self.set_value("fewest_region_levels", image.region_levels().len());
        if let Some(&counts) = routing.frames.first() {
            let written = FrameCounts::new(counts.basic.max(FEWEST_BASIC_FRAMES), counts.extended);
            self.set_value("region_frames", written);
            if routing.frames != [written] {
                self.differ("layout.region_frames", format_args!("kiwic gives every level the same slots, at least {FEWEST_BASIC_FRAMES} of them basic"));
            }
        }
        if routing.has_opaque {
            self.differ("layout.region_payloads", "the old routing frames have extended sub-frames, which describe the old roads; their slots stay empty");
        }
        for (kind, fields) in ["level", "record"].into_iter().zip(&routing.expansions) {
            let name = format!("region_{kind}_expansion");
            match &fields[..] {
                [field] if !field.is_empty() => {
                    self.set_value(&name, Opaque::Hex(hex::encode_upper(field)))
                }
                [] | [_] => {}
                _ => self.differ(
                    format_args!("layout.{name}"),
                    "the field varies from record to record, and its meaning is not known",
                ),
            }
        }
        if let Some(table) = layout.traffic_table {
            self.traffic_conditions(
                &routing.traffic_conditions,
                layout.traffic_record_size as usize,
                table.file != FileName::MAIN,
            );
        }
    }

    fn traffic_conditions(&mut self, table: &[u8], record_size: usize, own_file: bool) {
        /// A project file holds 4 MiB, and a byte takes two digits.
        const LARGEST_TABLE: usize = 1 << 20;
        let fits = (1..=table.len()).contains(&record_size) && table.len() <= LARGEST_TABLE;
        let Some(size) = u16::try_from(record_size).ok().filter(|_| fits) else {
            return self.differ(
                "layout.traffic_conditions",
                "the old table is damaged or larger than 1 MiB",
            );
        };
        let records = &table[..table.len() - table.len() % record_size];
        let mut table = TrafficConditions::new(Opaque::Hex(hex::encode_upper(records)), size);
        table.own_file = own_file;
        self.set_value("traffic_conditions", table);
    }
}
