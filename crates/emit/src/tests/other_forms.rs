//! Forms that the standard allows and kiwic never writes.

use super::damage::{Patch, find, patched, sound};
use super::sample::{Disc, Sample};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::trace::Trace;
use crate::codec::units::SectorSizes;
use crate::records::parcel_identity::Place;
use crate::records::parcel_management::ParcelManagement;
use crate::records::{guidance_header, parcel_list};
use crate::testing::{hex, level};
use crate::*;

/// What `read` makes of these bytes, in which it must find no fault.
#[track_caller]
fn sound_record<T>(bytes: &str, read: impl FnOnce(Cursor) -> Decoded<T>) -> T {
    let (bytes, trace) = (hex(bytes), Trace::default());
    let read = read(Cursor::in_file(&bytes, "ALLDATA.KWI", 0).traced(&trace)).unwrap();
    assert_eq!(trace.faults.take(), []);
    read
}

/// The sample disc with one field changed, which must still verify.
#[track_caller]
fn sound_disc(patch: Patch) -> Disc {
    let disc = sound();
    let disc = patched(&disc, &disc.fields(), patch).0;
    assert_eq!(disc.faults(), [], "{patch:?}");
    disc
}

/// A header of one level of 1 x 4 block sets, each one block of 1 x 2 parcels. Every record is two
/// bytes larger than it need be, only sets 1 and 3 have one, and their tables are in reverse order.
fn unusual_header() -> ParcelManagement {
    let bytes = "
        003B 0000 0000 0000  0F6180 0EF100 3D1580 3D8600  0018 0006 0004 0001 0002
        0000 30 21  00002710 FFFFFFFF 0000C350 FFFFFFFF FFFFFFFF  0003 0000 0001  010F 0000 0000  0027 0005
        0000 0003 0009 0007
        0001 00000037 00000004 EEEE  0003 00000033 00000004 EEEE
        00000500 0001 EEEE  00000400 0002 EEEE";
    sound_record(bytes, |cursor| {
        ParcelManagement::read(cursor, SectorSizes::WRITTEN)
    })
    .unwrap()
}

#[test]
fn a_header_may_have_larger_records_few_block_sets_and_tables_in_any_order() {
    let header = unusual_header();
    let blocks = header.blocks[0].iter();
    let blocks: Vec<_> = blocks
        .map(|(&key, it)| (key, it.span.offset, it.span.size))
        .collect();
    assert_eq!(blocks, [((1, 0), 8192, 64), ((3, 0), 10_240, 32)]);
    let empty = sound_record("0000", |cursor| {
        ParcelManagement::read(cursor, SectorSizes::WRITTEN)
    });
    assert!(empty.is_none());
}

#[test]
fn a_level_may_have_gaps_among_its_scales_16_parts_a_side_and_any_classes() {
    let level = &unusual_header().geometry.levels[0];
    assert_eq!(level.display_scales, [10_000, 0, 50_000]);
    assert_eq!(level.division(1), Some(Counts::new(2, 16)));
    assert_eq!(
        (
            level.ratio_to_coarser,
            level.ratio_to_finer,
            level.node_record_size
        ),
        (1, 1, 10)
    );
    let classes = level.classes.as_ref().unwrap();
    assert_eq!(
        [&classes.road[..], &classes.background, &classes.name],
        [[3], [9], [7]]
    );
}

#[test]
fn two_levels_may_have_the_same_grid() {
    let rest = format!("30 00 00002710 {} {}", "FF".repeat(16), "00".repeat(12));
    let bytes = format!(
        "0041 0000 0000 0000  0F6180 0EF100 3D1580 3D8600  0014 0005 0003 0002 0002
        0800 {rest} 0037 0004  0000 {rest} 003C 0004
        0800 FFFFFFFF 00000000  0000 FFFFFFFF 00000000"
    );
    let header = sound_record(&bytes, |cursor| {
        ParcelManagement::read(cursor, SectorSizes::WRITTEN)
    });
    let levels = header.unwrap().geometry.levels;
    assert_eq!(
        [levels[0].ratio_to_coarser, levels[1].ratio_to_finer],
        [1, 1]
    );
}

#[test]
fn level_information_and_the_makers_part_of_the_header_table_are_stepped_over() {
    for patch in [
        (
            "data volume",
            "level management information",
            "0001 0101 0000 0001",
        ),
        ("header table", "maker's part", "0102 0304 0506 0708"),
    ] {
        let parcels = |disc: Disc| disc.image().parcels(level(0)).unwrap();
        assert_eq!(parcels(sound_disc(patch)), parcels(sound()));
    }
}

fn frames_of_block(bytes: &str, sectors: SectorSizes) -> Vec<[Option<(String, u64, u32)>; 2]> {
    let level = &unusual_header().geometry.levels[0];
    let parcels = sound_record(bytes, |cursor| {
        parcel_list::read(cursor, level, (1, 0), sectors)
    });
    let place = |it: Pointer| (it.span.file.to_string(), it.span.offset, it.span.size);
    parcels
        .iter()
        .map(|parcel| [parcel.map, parcel.guidance].map(|it| it.map(place)))
        .collect()
}

#[test]
fn each_block_has_its_own_list_type_and_may_leave_a_gap_before_its_guidance() {
    let main = |offset, size| Some(("ALLDATA.KWI".into(), offset, size));
    let read = |bytes: &str| frames_of_block(bytes, SectorSizes::WRITTEN);
    let gap = "0000 000A  00000600 0002 FFFFFFFF 0000  00000000  00000602 0001 FFFFFFFF 0000";
    assert_eq!(read(gap), [[main(12_288, 64), main(12_352, 32)]]);
    let second_sizes = "0002 FFFF  FFFFFFFF 0000 0000  00000600 0002 0001";
    assert_eq!(read(second_sizes), [[main(12_288, 64), None]]);
    let unnamed = format!(
        "0064 FFFF  00000600 0002 {0}  FFFFFFFF 0000 {0}",
        "00".repeat(12)
    );
    assert_eq!(read(&unnamed), [[main(12_288, 64), None]]);
}

#[test]
fn a_parcel_may_be_divided_into_2_by_16() {
    let absent = "FFFFFFFF 0000".repeat(31);
    let bytes = format!("0000 FFFF  00000008 0000 FFFFFFFF 0000  0100 FFFF {absent} 00000600 0002");
    let level = &unusual_header().geometry.levels[0];
    let parcels = sound_record(&bytes, |cursor| {
        parcel_list::read(cursor, level, (1, 0), SectorSizes::WRITTEN)
    });
    assert_eq!(
        parcels[0].extent,
        Extent::Part {
            division: 1,
            row: 1,
            column: 15
        }
    );
}

#[test]
fn the_null_type_is_legal_and_holds_nothing() {
    assert!(frames_of_block("00FF FFFF", SectorSizes::WRITTEN).is_empty());
    for code in ["00C9", "00FE", "00FF"] {
        let disc = sound_disc(("region header", "region record type", code));
        assert_eq!(disc.image().region(level(2), 1).unwrap().frame, None);
        let verdict = verify_as(disc.files(), None).unwrap();
        assert!(
            verdict
                .not_applied
                .iter()
                .any(|it| it.rule.id == "link-twin")
        );
    }
}

#[test]
fn logical_sectors_may_have_256_bytes() {
    let mut volume = sound().main()[..2048].to_vec();
    volume[472..474].copy_from_slice(&[1, 0]);
    let sectors = Volume::read(&mut Cursor::new(&volume), Charset::LATIN_1)
        .unwrap()
        .sectors;
    let frames = frames_of_block("0000 FFFF  00000603 0002 FFFFFFFF 0000", sectors);
    assert_eq!(
        frames[0][0],
        Some(("ALLDATA.KWI".into(), 6 * 2048 + 3 * 256, 512))
    );
}

#[test]
fn a_guidance_header_may_be_longer_and_hold_any_sub_frame() {
    let level = &unusual_header().geometry.levels[0];
    let place = Place {
        level,
        cell: Cell::default(),
        extent: Extent::Regular,
    };
    let bytes = "
        0016 0EF10000 3D158000 0000 C000 FF000000 0064
        00000016 0001 FFFFFFFF 0000 FFFFFFFF 0000  EEEEEEEEEEEE  01020304";
    let directory = sound_record(bytes, |cursor| guidance_header::read(&cursor, place));
    assert_eq!(directory.slot(0), 44..48);
}

#[test]
fn text_files_may_state_any_key_or_be_missing() {
    let mut disc = sound();
    disc.0
        .insert("METADATA.KWI".into(), b"DMHT ::= main_map, voice ;".into());
    assert_eq!(
        disc.image().metadata().values("DMHT"),
        ["main_map", "voice"]
    );
    assert_eq!(disc.faults(), []);
    disc.0.retain(|name, _| name == "ALLDATA.KWI");
    assert_eq!(
        (disc.faults(), disc.image().metadata().statements().count()),
        (vec![], 0)
    );
}

#[test]
fn the_first_two_headers_may_have_files_of_their_own() {
    let (usual, mut moved) = (sound(), sound());
    for (record, span) in usual.image().management_headers() {
        let name = format!("HEADER{record}.KWI");
        let at = find(
            &usual.fields(),
            &format!("header table > record {record}"),
            "address",
        )
        .offset;
        moved.patch("ALLDATA.KWI", at, &[0; 4]);
        moved.patch("ALLDATA.KWI", at + 6, name.as_bytes());
        moved.patch("ALLDATA.KWI", span.offset, &vec![0xEE; span.size as usize]);
        moved.0.insert(name, usual.bytes(span).to_vec());
    }
    assert_eq!(moved.faults(), []);
    let content = |image: Image| {
        (
            image.parcels(level(0)).unwrap(),
            image.regions(level(2)).unwrap(),
        )
    };
    assert_eq!(content(moved.image()), content(usual.image()));
}

#[test]
fn a_missing_traffic_table_may_have_any_address() {
    let disc = sound_disc(("traffic condition table", "address", "00123400"));
    assert_eq!(disc.image().region_layout().unwrap().traffic_table, None);
}

#[test]
fn traffic_conditions_are_kept_on_a_disc_without_roads() {
    let mut sample = Sample::supplement();
    sample.layout().traffic_conditions =
        Some(TrafficConditions::new(Opaque::Hex("ABCD".into()), 2));
    let disc = sample.disc();
    let table = disc.image().region_layout().unwrap().traffic_table.unwrap();
    assert_eq!(
        (disc.faults(), &disc.bytes(table)[..2]),
        (vec![], &[0xAB, 0xCD][..])
    );
}
