//! Chapter 9, against bytes worked out from its tables.

use super::sample::{ABSENT, Disc, Sample, assert_starts_with, name_field};
use crate::testing::{assert_bytes, level};
use crate::*;

const BOUNDS: &str = "0FD200 0F6180 3D1580 3D8600";
const NO_BOUNDS: &str = "FFFFFF FFFFFF FFFFFF FFFFFF";
const SIZES: &str = "0003 0003 0007 0001 0002";

/// The header lies at byte 4320. A routing frame has 7 logical sectors, 5 of them basic.
fn tree() -> Sample {
    Sample::square(4).with_regions().with_filler()
}

fn table(disc: &Disc) -> &[u8] {
    disc.bytes(disc.image().region_layout().unwrap().table.unwrap())
}

/// The five records, given the storage records of the three frames and that of no frame.
fn records([top, first, second]: [String; 3], none: &str) -> String {
    format!(
        "{NO_BOUNDS} FFFF 0000 0002 {none}
         {BOUNDS} 0000 0000 0002 {top}    {NO_BOUNDS} 0000 FFFF 0000 {none}
         {BOUNDS} 0000 FFFF 0000 {first}  {BOUNDS} 0000 FFFF 0000 {second}"
    )
}

#[test]
fn several_top_regions_get_a_dummy_root_and_a_dummy_level() {
    let disc = tree().disc();
    let none = name_field("");
    let expected = format!(
        "0031 0000 00000005  0000020B 0004 {none}  00000000 0000 {none} 0000  03 00 0008
         8000 0001 000C 0000 0000 0000 0000 0000  1096 0002 000C {SIZES}  0896 0002 000C {SIZES}"
    );
    assert_starts_with(&disc.main()[4320..], &expected);
    assert_starts_with(
        table(&disc),
        &records(
            ["0F", "16", "1D"].map(|sector| format!("000002{sector} 0007")),
            ABSENT,
        ),
    );
}

#[test]
fn one_top_region_is_the_root_itself() {
    let mut sample = tree();
    sample.regions.retain(|region| region.has_data);
    let disc = sample.disc();
    assert_starts_with(&disc.main()[4320 + 46..], "02 00 0008 1096 0001");
    assert_starts_with(table(&disc), &format!("{BOUNDS} FFFF 0000 0002"));
}

#[test]
fn record_type_1_has_the_size_up_to_the_end_of_the_basic_frames() {
    let mut sample = tree();
    sample.layout().region_record_type = RegionRecordType::BasicSize;
    let disc = sample.disc();
    assert_starts_with(&disc.main()[4320..], "0031 0001");
    assert_starts_with(
        table(&disc),
        &records(
            ["10", "17", "1E"].map(|sector| format!("000002{sector} 0007 0005")),
            "FFFFFFFF 0000 0000",
        ),
    );
}

#[test]
fn record_type_100_and_both_tables_have_files_of_their_own() {
    let mut sample = tree();
    sample.layout().region_record_type = RegionRecordType::Files;
    sample.layout().region_table_file = true;
    sample.layout().traffic_conditions = Some(TrafficConditions {
        own_file: true,
        ..TrafficConditions::new(Opaque::Hex("0102 0304 0506 0708".into()), 4)
    });
    let disc = sample.disc();
    let [regions, traffic, frames, none] =
        ["REGIONS.KWI", "TRAFFIC.KWI", "R0000000.KWI", ""].map(name_field);
    assert_starts_with(
        &disc.main()[4320..],
        &format!("0031 0064 00000005 00000000 0006 {regions} 00000000 0001 {traffic} 0002"),
    );
    assert_starts_with(
        &disc.0["REGIONS.KWI"],
        &records(
            ["00", "07", "0E"].map(|sector| format!("000000{sector} 0007 {frames}")),
            &format!("{ABSENT} {none}"),
        ),
    );
    assert_bytes(
        &disc.0["TRAFFIC.KWI"],
        &format!("0102 0304 0506 0708 {}", "00".repeat(24)),
    );
    assert_eq!(
        Vec::from_iter(disc.image().file_names().unwrap()),
        ["ALLDATA.KWI", "R0000000.KWI", "REGIONS.KWI", "TRAFFIC.KWI"]
    );
}

#[test]
fn expansion_fields_count_in_the_record_sizes() {
    let mut sample = tree();
    sample.layout().region_level_expansion = Some(Opaque::Hex("ABCD".into()));
    sample.layout().region_record_expansion = Some(Opaque::Hex("1234 5678".into()));
    let disc = sample.disc();
    assert_starts_with(&disc.main()[4320..], "0034");
    assert_starts_with(
        &disc.main()[4320 + 48..],
        "0009  8000 0001 000E 0000 0000 0000 0000 0000 ABCD  1096 0002 000E",
    );
    assert_starts_with(
        table(&disc),
        &format!("{NO_BOUNDS} FFFF 0000 0002 {ABSENT} 12345678 {BOUNDS}"),
    );
    assert_eq!(
        disc.image().region(level(2), 1).unwrap().bounds,
        Some(super::sample::region_bounds())
    );
}

#[test]
fn frame_counts_of_the_level_record_shape_each_routing_frame() {
    let mut sample = tree();
    sample.layout().region_record_type = RegionRecordType::BasicSize;
    sample.layout().region_frames = FrameCounts::new(8, 1);
    sample.layout().region_payloads = vec![Opaque::Hex("77".repeat(24))];
    let disc = sample.disc();
    assert_starts_with(&disc.main()[4320 + 66..], "1081");
    let frame = disc.image().region(level(4), 0).unwrap().frame.unwrap();
    let expected = format!(
        "0025 0000 FF000000 00000025 0010 {} 00000035 000C {} {}",
        ABSENT.repeat(7),
        "FF".repeat(12 + 32),
        "77".repeat(24)
    );
    assert_starts_with(disc.bytes(frame.span), &expected);
    assert_eq!((frame.span.size, frame.second_size), (160, Some(128)));
}

#[test]
fn empty_levels_make_up_to_eight_and_need_no_dummy() {
    let mut sample = Sample::square(4).with_regions();
    sample.layout().spare_regions = 3;
    sample.layout().empty_region_levels = 6;
    let disc = sample.disc();
    let image = disc.image();
    let levels: Vec<_> = image
        .region_levels()
        .iter()
        .map(|level| (level.level.number(), level.regions))
        .collect();
    assert_eq!(
        levels,
        [
            (2, 2),
            (4, 5),
            (6, 1),
            (8, 1),
            (10, 1),
            (12, 1),
            (14, 1),
            (16, 1)
        ]
    );
    assert!(!image.region_layout().unwrap().dummy_root);
    assert_eq!(image.region(level(6), 0).unwrap().children, 0..5);
    assert_eq!(disc.faults(), []);
    sample.layout().empty_region_levels = 7;
    assert!(
        sample
            .plan()
            .unwrap_err()
            .to_string()
            .starts_with("layout.empty_region_levels: ")
    );
}

#[test]
fn disc_without_regions_has_no_region_header() {
    let disc = Sample::supplement().disc();
    assert_starts_with(&disc.main()[416..], "8000");
    assert_starts_with(&disc.main()[2048 + 18..], ABSENT);
    assert_eq!(disc.faults(), []);
}
