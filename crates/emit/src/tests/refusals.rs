//! What the format forbids is refused by key, limit and section, or by parcel and region.

use super::sample::{Sample, part};
use crate::testing::{default_grid, level};
use crate::*;

type Change = fn(&mut Sample);

fn own(sample: &mut Sample) -> &mut LevelSettings {
    sample.layout().levels.push(LevelSettings::default());
    sample.layout().levels.last_mut().unwrap()
}

fn counts(rows: u32, columns: u32) -> Option<Counts> {
    Some(Counts::new(rows, columns))
}

fn payload(sample: &mut Sample, slots: PayloadSlots, slot: u8, bytes: usize) {
    sample
        .layout()
        .payloads
        .push(Payload::new(slots, slot, Opaque::Hex("00".repeat(bytes))));
}

/// Each change must be refused with a message that has the key, the limit and the section.
fn assert_refused(cases: &[(Change, [&str; 3])], attempt: impl Fn(&Sample) -> Result<()>) {
    for (change, [key, limit, section]) in cases {
        let mut sample = Sample::new(default_grid(1024));
        attempt(&sample).unwrap();
        change(&mut sample);
        let error = attempt(&sample).expect_err(key);
        let message = error.to_string();
        assert!(
            message.starts_with(&format!("{key}: "))
                && message.contains(limit)
                && message.contains(&format!("(KIWI {section}")),
            "{message}"
        );
        assert_eq!(error.kind(), ErrorKind::Settings);
    }
}

#[test]
fn settings_that_no_grid_allows_are_refused_without_a_grid() {
    let cases: &[(Change, _)] = &[
        (
            |s| own(s).blocks_per_set = counts(256, 128),
            ["layout.levels[0].blocks_per_set", "131068", "6.1 (1)"],
        ),
        (
            |s| s.layout().region_frames = FrameCounts::new(7, 0),
            ["layout.region_frames", "8 to 15", "9.1.1"],
        ),
        (
            |s| own(s).block_sets = counts(32, 1),
            ["layout.levels[0].block_sets", "16", "6.1.1 (10)"],
        ),
        (
            |s| own(s).blocks_per_set = counts(3, 1),
            ["layout.levels[0].blocks_per_set", "power of two", "6.1.1"],
        ),
        (
            |s| s.layout().parcels_per_block = counts(0, 512),
            ["layout.parcels_per_block", "256", "6.1.1"],
        ),
        (
            |s| s.layout().divisions = Some(vec![Counts::new(16, 1)]),
            ["layout.divisions", "8", "8.1 (3)"],
        ),
        (
            |s| s.layout().divisions = Some(vec![Counts::new(2, 2); 4]),
            ["layout.divisions", "3", "6.1.1 (18)"],
        ),
        (
            |s| own(s).display_scales = Some(vec![1; 6]),
            ["layout.levels[0].display_scales", "1 to 5", "6.1.1 (8)"],
        ),
        (
            |s| s.layout().levels = vec![LevelSettings::default(); 2],
            ["layout.levels[1].level", "already", "6.1.1"],
        ),
        (
            |s| s.layout().map_frames = Some(FrameCounts::new(3, 16)),
            ["layout.map_frames", "15", "6.1.1 (5)"],
        ),
        (
            |s| s.layout().level_adjustment = 3,
            ["layout.level_adjustment", "odd", "6.1 (4)"],
        ),
        (
            |s| s.layout().base_map.scale = 2550,
            ["layout.base_map.scale", "1638300", "8.1 (9)"],
        ),
        (
            |s| s.layout().base_map.scale = 163_840_000,
            ["layout.base_map.scale", "163830000", "8.1 (9)"],
        ),
        (
            |s| s.layout().empty_region_levels = 8,
            ["layout.empty_region_levels", "8", "9.1.1"],
        ),
        (
            |s| payload(s, PayloadSlots::GuidanceExtended, 0, 16),
            ["layout.payloads[0].slot", "1 to 14", "8.1"],
        ),
        (
            |s| payload(s, PayloadSlots::MapExtended, 0, 14),
            ["layout.payloads[0].content", "16", "7.1.1"],
        ),
        (
            |s| payload(s, PayloadSlots::MapExtended, 0, 131_070),
            ["layout.payloads[0].content", "131068", "7.1.1"],
        ),
        (
            |s| s.layout().region_record_expansion = Some(Opaque::File("missing.bin".into())),
            ["layout.region_record_expansion", "missing.bin", "9.2.1"],
        ),
        (
            |s| {
                s.layout().traffic_conditions =
                    Some(TrafficConditions::new(Opaque::Hex("0000".into()), 0))
            },
            ["layout.traffic_conditions.record_size", "2 bytes", "9.1"],
        ),
        (
            |s| s.settings.volume.media_version = "v".repeat(33),
            ["volume.media_version", "32", "5.1"],
        ),
        (
            |s| s.settings.volume.system.text = "x".repeat(21),
            ["volume.system.text", "20", "5.1"],
        ),
        (
            |s| s.settings.volume.maker.id = Some("0F61".into()),
            ["volume.maker.id", "12", "5.1"],
        ),
        (
            |s| s.settings.volume.languages = vec!["a;b".into()],
            ["volume.languages", ";", "2"],
        ),
        (
            |s| {
                s.settings.volume.headers =
                    vec![ManagementHeader::new(2, Opaque::Hex("0000".into()))]
            },
            ["volume.headers[0].record", "3 to 48", "5.2"],
        ),
    ];
    assert_refused(cases, |sample| sample.settings.check());
}

#[test]
fn layouts_that_this_grid_forbids_are_refused_without_a_frame() {
    let cases: &[(Change, _)] = &[
        (
            |s| own(s).level = level(1),
            ["layout.levels[0].level", "0, 2, 4", "6.1.1"],
        ),
        (
            |s| s.layout().divisions = Some(vec![Counts::new(8, 2)]),
            ["layout.divisions", "limit of 4", "6.1.1 (18)"],
        ),
        (
            |s| s.layout().parcels_per_block = counts(256, 128),
            ["layout.parcels_per_block", "131068", "6.3 (4)"],
        ),
        (
            |s| {
                s.layout().level_adjustment = 6000;
                *own(s) = LevelSettings {
                    block_sets: counts(1, 1),
                    blocks_per_set: counts(128, 128),
                    ..LevelSettings::default()
                }
            },
            ["layout.levels[0].parcels_per_block", "131068", "6.1 (1)"],
        ),
        (
            |s| {
                *own(s) = LevelSettings {
                    block_sets: counts(1, 1),
                    blocks_per_set: counts(1, 1),
                    ..LevelSettings::default()
                }
            },
            ["layout.levels[0]", "1024 x 1024", "6.1.1"],
        ),
        (
            |s| s.layout().level_adjustment = 60_000,
            ["layout.level_adjustment", "131068", "6.1 (1)"],
        ),
        (
            |s| s.grid.levels = vec![(level(0), 0), (level(1), 6)],
            ["grid.levels", "32", "6.1.1 (3)"],
        ),
        (
            |s| s.grid.parcel_height = Angle::from_degrees(1.0),
            ["grid", "poles", "6.1 (3)"],
        ),
        (
            |s| {
                payload(s, PayloadSlots::MapExtended, 2, 16);
                s.layout().map_frames = Some(FrameCounts::new(3, 2));
            },
            ["layout.map_frames", "needs 3", "6.1.1 (5)"],
        ),
    ];
    assert_refused(cases, |sample| sample.geometry().map(drop));
}

#[test]
fn limits_that_only_the_data_reaches_still_name_a_key() {
    let cases: &[(Change, _)] = &[
        (
            |s| s.settings.volume.title = "東京".into(),
            ["volume.title", "ISO 8859-1", "5.1"],
        ),
        (
            |s| {
                s.layout().parcels_per_block = counts(4, 4);
                s.parcels.extend((0..256).map(|set| {
                    (
                        level(0),
                        Cell::new(set / 16 * 64, set % 16 * 64),
                        Extent::Regular,
                        false,
                    )
                }));
            },
            ["layout.parcels_per_block", "131068", "6.1 (1)"],
        ),
        (
            |s| {
                s.layout().parcels_per_block = counts(128, 128);
                s.parcels.extend((0..330).map(|cell| {
                    (
                        level(0),
                        Cell::new(cell / 128, cell % 128),
                        part(2, 0, 0),
                        true,
                    )
                }));
            },
            ["layout.parcels_per_block", "131068", "6.3 (4)"],
        ),
    ];
    assert_refused(cases, |sample| sample.plan().map(drop));
}

#[test]
fn frames_that_the_tables_cannot_describe_are_refused_by_place() {
    let cases: &[(Change, &str)] = &[
        (
            |s| _ = s.add([1, 3], Extent::Regular, false),
            "parcel 7: its frame overlaps that of level 0 > block set 0 > block 0 > parcel 3",
        ),
        (|s| _ = s.add([0, 1], part(2, 3, 3), false), "overlaps"),
        (
            |s| {
                _ = s.add(
                    [3, 3],
                    Extent::Integrated {
                        rows: 2,
                        columns: 1,
                    },
                    false,
                )
            },
            "row 3, column 3: 2 x 1 integrated parcels reach out of their block",
        ),
        (
            |s| _ = s.add([4, 0], Extent::Regular, false),
            "outside the level",
        ),
        (
            |s| _ = s.add([2, 2], part(1, 2, 0), false),
            "has no part at row 2",
        ),
        (
            |s| s.regions[1].parent = Some(1),
            "routing level 2 > region 0: its parent",
        ),
        (
            |s| s.regions[0].children = 0..3,
            "routing level 2 > region 2: it is named as a child",
        ),
        (
            |s| s.regions[3].number = 5,
            "region 5: the regions of a level must be numbered",
        ),
    ];
    for (change, expected) in cases {
        let mut sample = Sample::supplement().with_regions().with_filler();
        change(&mut sample);
        let error = sample.plan().unwrap_err();
        assert!(
            error.to_string().contains(expected) && error.kind() == ErrorKind::Data,
            "{error}"
        );
    }
}
