//! The `[layout]` table and its levels.

use kiwic_emit::frames::ClassKind;
use kiwic_emit::{Counts, LevelGeometry};

use super::OldDisc;
use super::grid::{Placing, kept_levels, ratio};
use crate::compile::init::page::Page;
use crate::look::diff::form::{has_adjacent_parcels, practical_code};

/// The most parts along a side of a parcel that kiwic divides.
const MOST_PARTS: u32 = 8;
const NODE_RECORD_SIZE: u32 = 8;
/// Roads, background and names.
const BASIC_MAP_FRAMES: u8 = 3;

impl Page {
    pub(super) fn layout(&mut self, old: &OldDisc, placing: Placing) {
        self.line("\n[layout]");
        self.lists(old);
        self.frame_headers(old, placing);
        self.region_layout(old);
        let levels = kept_levels(old);
        for (index, level) in levels
            .iter()
            .enumerate()
            .filter(|_| placing != Placing::Free)
        {
            let neighbours =
                levels[index.saturating_sub(1)..levels.len().min(index + 2)].array_windows();
            let most_parts = neighbours
                .filter_map(|[finer, coarser]| ratio(finer, coarser))
                .fold(MOST_PARTS, u32::min);
            self.line("\n[[layout.levels]]");
            self.set_value("level", level.level);
            self.blocks(old, level, placing);
            self.level_record(level, most_parts);
            self.slots(level, index == 0);
            self.classes(level);
            if let Some(base_map) = old.form.frames.get(&level.level).and_then(|it| it.base_map) {
                self.set_value("base_map", base_map);
            }
        }
    }

    fn lists(&mut self, OldDisc { image, form }: &OldDisc) {
        if let Some((list_type, _)) = form.list_types.iter().max_by_key(|&(_, count)| count) {
            self.set_value("parcel_list_type", list_type);
        }
        if form.list_types.len() > 1 {
            self.differ(
                "layout.parcel_list_type",
                "the old disc mixes list types, and kiwic writes its commonest",
            );
        }
        self.set_value("block_files", image.has_block_files());
        let [adjustment, block_set, block] = form.record_growth;
        let has_classes = image
            .geometry()
            .levels()
            .iter()
            .all(|it| it.classes.is_some());
        self.set_value("level_expansion", has_classes);
        self.set_value("level_adjustment", adjustment);
        for (name, growth) in [("block_set", block_set), ("block", block)] {
            if growth > 0 {
                self.differ(
                    format_args!("layout.{name}_record_growth"),
                    format_args!(
                        "the meaning of the last {growth} bytes of these records is not known"
                    ),
                );
            }
        }
        if form.lists_empty_block_sets == Some(false) {
            self.differ(
                "layout.lists_empty_block_sets",
                "kiwic writes a record for every block set",
            );
        }
    }

    fn frame_headers(&mut self, OldDisc { form, .. }: &OldDisc, placing: Placing) {
        if let Some(has_adjacent) = has_adjacent_parcels(form) {
            self.set_value("adjacent_parcels", has_adjacent);
        }
        if let Some(mut code) = practical_code(form) {
            if let Some(area) = code.area.take_if(|_| placing != Placing::Same) {
                self.differ(
                    "layout.practical_code",
                    format_args!("area number {area} is that of the old map's country"),
                );
            }
            self.set_value("practical_code", code);
        }
        if form.frames.values().any(|it| it.has_opaque) {
            self.differ("layout.payloads", "the old parcels have sub-frames of unknown layout, which describe the old map; their slots stay empty");
        }
    }

    fn blocks(&mut self, old: &OldDisc, level: &LevelGeometry, placing: Placing) {
        let counts = [
            ("block_sets", level.block_sets),
            ("blocks_per_set", level.blocks),
            ("parcels_per_block", level.parcels),
        ];
        for (name, counts) in counts {
            match placing {
                Placing::Grown => {
                    self.differ(trait_of(level, name), "it follows from the larger grid")
                }
                _ => self.set_value(name, counts),
            }
        }
        let tables = old
            .form
            .block_tables
            .get(&level.level)
            .into_iter()
            .flatten();
        let sets: Vec<_> = tables
            .filter(|&&set| u64::from(set) < level.block_sets.total())
            .collect();
        if placing == Placing::Same && !sets.is_empty() {
            self.set_value("kept_tables", sets);
        }
    }

    fn level_record(&mut self, level: &LevelGeometry, most_parts: u32) {
        let fits = |parts: &Counts| {
            [parts.rows, parts.columns]
                .iter()
                .all(|side| side.is_power_of_two() && *side <= most_parts)
        };
        self.set_value(
            "divisions",
            level
                .divisions
                .map(|parts| parts.filter(fits).unwrap_or(Counts::new(1, 1))),
        );
        if !level.divisions.iter().flatten().all(fits) {
            self.differ(
                trait_of(level, "divisions"),
                format_args!("kiwic divides these parcels into at most {most_parts} parts a side"),
            );
        }
        if level.display_scales.is_empty() {
            self.differ(
                trait_of(level, "display_scales"),
                "the old level has none, so nothing on it would be drawn",
            );
        } else {
            self.set_value("display_scales", &level.display_scales);
        }
        if level.node_record_size != NODE_RECORD_SIZE {
            self.differ(
                trait_of(level, "node_record_size"),
                format_args!("only the first {NODE_RECORD_SIZE} bytes of a node record are known"),
            );
        }
    }

    fn slots(&mut self, level: &LevelGeometry, is_finest: bool) {
        self.set_value("map_frames", level.map_frames);
        if is_finest && level.map_frames.basic < BASIC_MAP_FRAMES {
            let lost = ["roads, background or names", "background or names", "names"];
            self.decide(format_args!(
                "with these `map_frames` the finest level has no {}",
                lost[usize::from(level.map_frames.basic)]
            ));
        }
        self.set_value("guidance_frames", level.guidance_frames);
        if is_finest && level.guidance_frames.extended == 0 {
            self.line("# Without an extended slot here, `kiwic route` has no street names and signs to give.");
        }
    }

    fn classes(&mut self, level: &LevelGeometry) {
        let Some(tables) = &level.classes else { return };
        for (kind, table) in
            ClassKind::ALL
                .iter()
                .zip([&tables.road, &tables.background, &tables.name])
        {
            let (name, missing) = (format!("classes.{}", kind.name), kind.missing_from(table));
            let longer = [&table[..], &missing].concat();
            let has_room = longer.len() <= kind.most;
            if has_room && longer != kind.usual {
                self.set_value(&name, longer);
            }
            if !missing.is_empty() {
                let remedy = if has_room {
                    "they are added at its end"
                } else {
                    "it is full, so the usual table is written"
                };
                self.differ(trait_of(level, &name), format_args!("kiwic draws in the classes {missing:?}, which the old table lacks; {remedy}"));
            }
        }
    }
}

fn trait_of(level: &LevelGeometry, name: &str) -> String {
    format!("level.{}.{name}", level.level)
}
