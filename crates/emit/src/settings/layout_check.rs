//! The limits of the `[layout]` table that hold on any grid, and the loading of its opaque parts.

use super::record_types::block_form;
use super::{BaseMap, LayoutSettings, LevelSettings, Opaque, PayloadSlots, require};
use crate::codec::limits::{LARGEST_SPAN, LARGEST_WORD_SIZE, MOST_LEVELS, REGION_RECORD_HEAD};
use crate::geometry::MOST_PER_SIDE;
use crate::{Counts, Error, FrameCounts, Level, LevelGeometry, Result};

const MOST_SLOTS: u8 = 15;
/// A maker id and a data code.
const ENVELOPE_SIZE: usize = 16;
/// Nine level records with so much each still fit the 16-bit size of the region header.
const LARGEST_EXPANSION: u64 = 8192;

impl LayoutSettings {
    /// Refuses values that no grid could make right.
    pub fn check(&self) -> Result<()> {
        let general = LevelSettings {
            parcels_per_block: self.parcels_per_block,
            divisions: self.divisions.clone(),
            map_frames: self.map_frames,
            guidance_frames: self.guidance_frames,
            base_map: Some(self.base_map),
            classes: Some(self.classes.clone()),
            ..LevelSettings::default()
        };
        general.check("layout")?;
        self.check_has_class_tables(&general, "layout")?;
        for (index, own) in self.levels.iter().enumerate() {
            let table = format!("layout.levels[{index}]");
            let first = !self.levels[..index]
                .iter()
                .any(|earlier| earlier.level == own.level);
            require(first, &format!("{table}.level"), "6.1.1", || {
                format!("level {} has a table already", own.level)
            })?;
            own.check(&table)?;
            self.check_has_class_tables(own, &table)?;
            let table_size = own.blocks_per_set.map_or(0, Counts::total)
                * block_form(self.block_files).record_size() as u64;
            require(
                table_size < LARGEST_WORD_SIZE,
                &format!("{table}.blocks_per_set"),
                "6.1 (1)",
                || {
                    format!(
                        "one block table takes {table_size} bytes, but the whole header is limited to {LARGEST_WORD_SIZE}"
                    )
                },
            )?;
        }
        let adjustment = self.level_adjustment;
        let key = "layout.level_adjustment";
        require(adjustment.is_multiple_of(2), key, "6.1 (4)", || {
            format!("{adjustment} is odd, but sizes count 2-byte words")
        })?;
        require(
            adjustment == 0 || self.level_expansion,
            key,
            "6.1.1.1 (5)",
            || "must be 0 without layout.level_expansion, since it is part of that field".into(),
        )?;
        require(
            self.practical_code.area != Some(u8::MAX),
            "layout.practical_code.area",
            "7.1.1 (4)",
            || "the limit is 254; leave the key out for none".into(),
        )?;
        require(
            usize::from(self.empty_region_levels) < MOST_LEVELS,
            "layout.empty_region_levels",
            "9.1.1",
            || format!("the limit is {MOST_LEVELS} routing levels, one of which has data"),
        )?;
        require(
            usize::from(self.fewest_region_levels) <= MOST_LEVELS,
            "layout.fewest_region_levels",
            "9.1.1",
            || format!("the limit is {MOST_LEVELS} routing levels"),
        )?;
        require(
            self.spare_regions < u16::MAX,
            "layout.spare_regions",
            "9.1.1 (2)",
            || "the limit is 65535 regions a level, one of which has data".into(),
        )?;
        self.load_payloads()?;
        self.load_region_payloads()?;
        let [_, expansion] = self.load_region_expansions()?;
        let record = REGION_RECORD_HEAD + self.region_record_type.record_size() + expansion.len();
        let most = LARGEST_SPAN / record as u64;
        require(
            u64::from(self.spare_regions) < most,
            "layout.spare_regions",
            "9.1 (5)",
            || format!("the region table holds {most} records of {record} bytes"),
        )?;
        self.load_traffic_conditions().map(drop)
    }

    fn check_has_class_tables(&self, own: &LevelSettings, table: &str) -> Result<()> {
        let is_usual = own.classes.iter().all(|own| *own == Default::default());
        require(
            self.level_expansion || is_usual,
            &format!("{table}.classes"),
            "6.1.1.1",
            || "needs layout.level_expansion, since the tables are part of that field".into(),
        )
    }

    /// Refuses divisions that are finer than `ratio`, the largest between any two levels.
    #[doc(hidden)]
    pub fn check_divisions(&self, ratio: u32) -> Result<()> {
        let own = self
            .levels
            .iter()
            .map(|own| (self.level_key(own.level, "divisions"), &own.divisions));
        own.chain([("layout.divisions".into(), &self.divisions)])
            .try_for_each(|(key, divisions)| {
                divisions_fit(&key, divisions.as_deref().unwrap_or_default(), ratio)
            })
    }

    /// Refuses keys that name a level which is not among `known`.
    #[doc(hidden)]
    pub fn check_levels(&self, known: &[i8]) -> Result<()> {
        self.levels_named().try_for_each(|(key, level)| {
            require(known.contains(&level.number()), &key, "6.1.1", || {
                let known: Vec<_> = known.iter().map(i8::to_string).collect();
                format!("the grid has no level {level}, only {}", known.join(", "))
            })
        })
    }

    /// The content of each payload.
    pub(crate) fn load_payloads(&self) -> Result<Vec<Vec<u8>>> {
        let load = |(index, payload): (usize, &super::Payload)| {
            let key = |field: &str| format!("layout.payloads[{index}].{field}");
            require(payload.slot < MOST_SLOTS, &key("slot"), "6.1.1 (5)", || {
                format!("slots run from 0 to {}", MOST_SLOTS - 1)
            })?;
            let free = (payload.frame, payload.slot) != (PayloadSlots::GuidanceExtended, 0);
            require(free, &key("slot"), "8.1 (11)", || {
                "extended slot 0 holds kiwic's road names and signs; use 1 to 14".into()
            })?;
            let on_earth = payload.at.is_none_or(|[longitude, latitude]| {
                longitude.abs() <= 180.0 && latitude.abs() <= 90.0
            });
            require(on_earth, &key("at"), "6.1 (3)", || {
                "must be a longitude and a latitude in degrees".into()
            })?;
            let (content, key) = (&payload.content, key("content"));
            match payload.frame {
                PayloadSlots::MapExtended => {
                    load_extended(content, &key, "7.1.1", LARGEST_WORD_SIZE)
                }
                PayloadSlots::GuidanceBasic => {
                    content.load(&key, "8.1.1 (2)", 2 * LARGEST_WORD_SIZE)
                }
                PayloadSlots::GuidanceExtended => {
                    load_extended(content, &key, "8.3", 2 * LARGEST_WORD_SIZE)
                }
            }
        };
        self.payloads.iter().enumerate().map(load).collect()
    }

    /// The content of each extended slot of a routing frame, as far as there is one.
    pub(crate) fn load_region_payloads(&self) -> Result<Vec<Vec<u8>>> {
        let (FrameCounts { basic, extended }, needed) =
            (self.region_frames, self.region_payloads.len());
        let fit = (8..=MOST_SLOTS).contains(&basic)
            && (needed..=MOST_SLOTS.into()).contains(&extended.into());
        require(fit, "layout.region_frames", "9.1.1 (1-1)", || {
            format!(
                "give 8 to {MOST_SLOTS} basic slots, since the eighth holds the nodes' positions, and {needed} to {MOST_SLOTS} extended ones"
            )
        })?;
        let load = |(index, content)| {
            load_extended(
                content,
                &format!("layout.region_payloads[{index}]"),
                "10.5",
                LARGEST_WORD_SIZE,
            )
        };
        self.region_payloads.iter().enumerate().map(load).collect()
    }

    /// The expansion fields of chapter 9's level record and region record.
    pub(crate) fn load_region_expansions(&self) -> Result<[Vec<u8>; 2]> {
        let load = |content: &Option<Opaque>, key, section| {
            content.as_ref().map_or(Ok(Vec::new()), |content| {
                content.load(key, section, LARGEST_EXPANSION)
            })
        };
        Ok([
            load(
                &self.region_level_expansion,
                "layout.region_level_expansion",
                "9.1.1 (9)",
            )?,
            load(
                &self.region_record_expansion,
                "layout.region_record_expansion",
                "9.2.1 (6)",
            )?,
        ])
    }

    /// The records of the common traffic condition table; empty if there is none.
    pub(crate) fn load_traffic_conditions(&self) -> Result<Vec<u8>> {
        let Some(table) = &self.traffic_conditions else {
            return Ok(Vec::new());
        };
        let records =
            table
                .records
                .load("layout.traffic_conditions.records", "9.1 (8)", LARGEST_SPAN)?;
        let size = usize::from(table.record_size);
        require(
            size.is_multiple_of(2) && records.len().is_multiple_of(size),
            "layout.traffic_conditions.record_size",
            "9.1 (9-1)",
            || {
                format!(
                    "{size} must be even and divide the table's {} bytes",
                    records.len()
                )
            },
        )?;
        Ok(records)
    }

    /// Every level that a key names, with that key.
    fn levels_named(&self) -> impl Iterator<Item = (String, Level)> {
        let tables = self
            .levels
            .iter()
            .enumerate()
            .map(|(index, own)| (format!("layout.levels[{index}].level"), own.level));
        let payloads = self
            .payloads
            .iter()
            .enumerate()
            .filter_map(|(index, payload)| {
                Some((format!("layout.payloads[{index}].level"), payload.level?))
            });
        tables.chain(payloads)
    }

    /// How many slots the payloads of a level take.
    pub(crate) fn slots_needed(&self, slots: PayloadSlots, level: Level, finest: bool) -> u8 {
        let payloads = self
            .payloads
            .iter()
            .filter(|payload| payload.frame == slots && payload.is_on(level, finest));
        payloads.map(|payload| payload.slot + 1).max().unwrap_or(0)
    }

    pub(crate) fn check_payload_slots(&self, level: &LevelGeometry, finest: bool) -> Result<()> {
        for (slots, declared, field) in [
            (
                PayloadSlots::MapExtended,
                level.map_frames.extended,
                "map_frames",
            ),
            (
                PayloadSlots::GuidanceBasic,
                level.guidance_frames.basic,
                "guidance_frames",
            ),
            (
                PayloadSlots::GuidanceExtended,
                level.guidance_frames.extended,
                "guidance_frames",
            ),
        ] {
            let needed = self.slots_needed(slots, level.level, finest);
            require(
                needed <= declared,
                &self.level_key(level.level, field),
                "6.1.1 (5)",
                || {
                    format!(
                        "level {} has {declared} such slots, but layout.payloads needs {needed}",
                        level.level
                    )
                },
            )?;
        }
        Ok(())
    }
}

/// Refuses a division type with more than `limit` parts a side.
pub(crate) fn divisions_fit(key: &str, divisions: &[Counts], limit: u32) -> Result<()> {
    divisions.iter().try_for_each(|parts| {
        require(parts.all(|side| side <= limit), key, "6.1.1 (18)", || format!("{parts} parts exceed the limit of {limit} a side, the ratio between neighbouring levels"))
    })
}

fn load_extended(
    content: &Opaque,
    key: &str,
    section: &'static str,
    limit: u64,
) -> Result<Vec<u8>> {
    let bytes = content.load(key, section, limit)?;
    require(bytes.len() >= ENVELOPE_SIZE, key, section, || {
        format!("an extended frame starts with {ENVELOPE_SIZE} bytes of maker id and data code")
    })?;
    Ok(bytes)
}

impl LevelSettings {
    fn check(&self, table: &str) -> Result<()> {
        let key = |field: &str| format!("{table}.{field}");
        let counts = |counts: Option<&Counts>, field, section, most| match counts {
            Some(counts) if !counts.are_powers_of_two_up_to(most) => Err(Error::setting(
                key(field),
                section,
                format!("{counts} is not allowed: each count must be a power of two up to {most}"),
            )),
            _ => Ok(()),
        };
        counts(self.block_sets.as_ref(), "block_sets", "6.1.1 (10)", 16)?;
        counts(
            self.blocks_per_set.as_ref(),
            "blocks_per_set",
            "6.1.1 (13)",
            256,
        )?;
        counts(
            self.parcels_per_block.as_ref(),
            "parcels_per_block",
            "6.1.1 (16)",
            256,
        )?;
        let divisions = self.divisions.as_deref().unwrap_or_default();
        require(
            divisions.len() <= 3,
            &key("divisions"),
            "6.1.1 (18)",
            || "the limit is 3 division types".into(),
        )?;
        divisions
            .iter()
            .try_for_each(|parts| counts(Some(parts), "divisions", "8.1 (3)", MOST_PER_SIDE))?;
        if let Some(scales) = &self.display_scales {
            let fit = (1..=5).contains(&scales.len())
                && scales.last() != Some(&0)
                && !scales.contains(&u32::MAX);
            require(fit, &key("display_scales"), "6.1.1 (8)", || {
                format!("give 1 to 5 denominators, each from 1 to {}", u32::MAX - 1)
            })?;
        }
        for (frames, field) in [
            (self.map_frames, "map_frames"),
            (self.guidance_frames, "guidance_frames"),
        ] {
            let FrameCounts { basic, extended } = frames.unwrap_or_default();
            require(
                basic.max(extended) <= MOST_SLOTS,
                &key(field),
                "6.1.1 (5)",
                || format!("the limit is {MOST_SLOTS} basic and {MOST_SLOTS} extended slots"),
            )?;
        }
        (self.classes.iter()).try_for_each(|classes| classes.check(&key("classes")))?;
        self.base_map
            .map_or(Ok(0), |base_map| base_map.word(&key("base_map")))
            .map(drop)
    }
}

impl BaseMap {
    /// What a stored base map flag says.
    pub(crate) fn from_word(word: u16) -> Self {
        let standard = if word & 0x4000 == 0 { 100 } else { 10_000 };
        Self {
            scale: u32::from(word & 0x3FFF) * standard,
            standard: Some(standard),
            heights: word & 0x8000 != 0,
        }
    }

    /// The base map flag as stored.
    pub(crate) fn word(self, key: &str) -> Result<u16> {
        const LARGEST_IDENTIFIER: u32 = 0x3FFF;
        let scale = self.scale;
        let standard = self
            .standard
            .unwrap_or(if scale / 100 <= LARGEST_IDENTIFIER {
                100
            } else {
                10_000
            });
        require(
            [100, 10_000].contains(&standard),
            &format!("{key}.standard"),
            "8.1 (8)",
            || format!("{standard} is neither 100 nor 10000"),
        )?;
        let fits = scale.is_multiple_of(standard)
            && (1..=LARGEST_IDENTIFIER).contains(&(scale / standard));
        require(fits, &format!("{key}.scale"), "8.1 (9)", || {
            format!(
                "{scale} is not a multiple of {standard} from {standard} to {}",
                standard * LARGEST_IDENTIFIER
            )
        })?;
        Ok(u16::from(self.heights) << 15
            | u16::from(standard == 10_000) << 14
            | (scale / standard) as u16)
    }
}

impl super::PracticalCode {
    /// What a stored practical management code says.
    pub(crate) fn from_word(word: u32) -> Self {
        let is_set = |bit: u8| word >> bit & 1 == 1;
        Self {
            area: Some((word >> 24) as u8).filter(|&area| area != u8::MAX),
            infrastructure_areas: [23, 22].map(is_set),
            all_roads: is_set(10),
            suburb: is_set(9).then(|| is_set(8)),
        }
    }

    /// The practical management code as stored.
    pub(crate) fn word(self) -> u32 {
        let [first_area, second_area] = self.infrastructure_areas;
        let flags = [
            (first_area, 23),
            (second_area, 22),
            (self.all_roads, 10),
            (self.suburb.is_some(), 9),
            (self.suburb == Some(true), 8),
        ];
        flags.into_iter().fold(
            u32::from(self.area.unwrap_or(u8::MAX)) << 24,
            |word, (set, bit)| word | u32::from(set) << bit,
        )
    }
}
