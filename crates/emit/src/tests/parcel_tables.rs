//! Chapters 6 and 8.1 and the main map header, against bytes worked out from their tables.

use super::sample::{ABSENT, Disc, Sample, assert_starts_with, name_field, position};
use crate::testing::{assert_bytes, level};
use crate::*;

/// The supplement's block without adjacent records: a map frame has a header of 60 bytes, roads to
/// byte 80, basic frames to byte 120 and 152 bytes in all; a guidance frame has 38 and 72.
fn supplement(list_type: ListType) -> Sample {
    let mut sample = Sample::supplement().with_filler();
    sample.layout().adjacent_parcels = false;
    sample.layout().parcel_list_type = list_type;
    sample
}

fn lists(disc: &Disc) -> &[u8] {
    disc.bytes(disc.image().blocks(level(0)).next().unwrap())
}

fn frame(disc: &Disc, parcel: usize, pointer: fn(Parcel) -> Option<Pointer>) -> &[u8] {
    disc.bytes(
        pointer(disc.image().parcels(level(0)).unwrap()[parcel])
            .unwrap()
            .span,
    )
}

/// Two levels from 1 S, 179 E to half a degree north and two degrees east of there.
fn fiji() -> Sample {
    let mut sample = Sample::new(Grid {
        south_west: position(179.0, -1.0),
        parcel_height: Angle::from_eighths(1800),
        parcel_width: Angle::from_eighths(3600),
        parcels: Counts::new(8, 16),
        levels: vec![(level(-3), 0), (level(-1), 1)],
    });
    let (block_sets, blocks_per_set) = (Some(Counts::new(1, 2)), Some(Counts::new(2, 1)));
    sample.layout().levels.push(LevelSettings {
        level: level(-3),
        block_sets,
        blocks_per_set,
        ..LevelSettings::default()
    });
    sample.add([5, 9], Extent::Regular, false);
    sample
}

#[test]
fn header_across_180_degrees_has_negative_levels_uneven_counts_and_file_names() {
    let mut sample = fiji();
    sample.layout().block_files = true;
    sample.layout().level_expansion = false;
    let disc = sample.disc();
    let expected = format!(
        "0058 0000 0001 0000 803840 807080 4EA980 CEA980 0014 0005 0009 0002 0003
         FC01 3000 0001D4C0 FFFFFFFF FFFFFFFF FFFFFFFF FFFFFFFF 0000 0000 0307 0101 0000 0000 0037 0004
         F410 3021 00003A98 00007530 0000EA60 FFFFFFFF FFFFFFFF 0001 0100 0307 0101 0000 0000 003C 0004
         FC00 FFFFFFFF 00000000  F400 FFFFFFFF 00000000  F401 00000046 00000012
         {ABSENT} {}  00000000 0007 {}",
        name_field(""),
        name_field("B0000000.KWI")
    );
    assert_starts_with(&disc.main()[4096..], &expected);
    assert_starts_with(
        &disc.0["B0000000.KWI"],
        &format!("0000 FFFF {} 00000206", ABSENT.repeat(9)),
    );
    // The parcel lies 0.125 degrees beyond 180, so its id is a western longitude.
    assert_starts_with(
        &disc.main()[4096 + 192 + 2..],
        "804D5800 CF0BF000 0101 E000",
    );
    assert_eq!(disc.faults(), []);
    let found = disc.image().parcel_at(level(-3), -179.85, -0.65).unwrap();
    assert_eq!(found.map(|parcel| parcel.cell), Some(Cell::new(5, 9)));
}

#[test]
fn adjustment_field_pads_the_expansion_field_with_zeros() {
    let mut sample = fiji();
    sample.layout().level_adjustment = 6;
    let disc = sample.disc();
    let header = &disc.main()[4096..];
    assert_starts_with(&header[20..], "0058");
    assert_starts_with(&header[30 + 40..], "3FEF 000F 000E");
    assert_starts_with(&header[30 + 166..], "0001 0000  0000 0000 0000  F410");
    assert_eq!(disc.faults(), []);
}

#[test]
fn coverage_round_the_earth_has_edges_that_meet() {
    for (west, edges) in [(-180.0, "CF1A00 4F1A00"), (10.0, "046500 046500")] {
        let mut sample = Sample::square(4);
        (sample.grid.south_west, sample.grid.parcel_width) =
            (position(west, 0.0), Angle::QUARTER_TURN);
        sample.add([0, 3], Extent::Regular, false);
        let disc = sample.disc();
        assert_starts_with(&disc.main()[4096 + 14..], edges);
        assert!(
            disc.image()
                .parcel_at(level(0), west - 1.0, 0.01)
                .unwrap()
                .is_some()
        );
        assert_eq!(disc.faults(), []);
    }
}

#[test]
fn type_0_lists_are_placed_as_supplement_3_2_shows() {
    let expected = format!(
        "0000 0040
         0000020F 0005  00000032 0000  {ABSENT} 0000022E 0005  {} 0000022E 0005  {}
         0100 FFFF  00000217 0005  0000021F 0005  00000224 0005  00000229 0005
         00000214 0003  00000070 0000  {}
         0100 0000  0000021C 0003  {}  00000000",
        ABSENT.repeat(3),
        ABSENT.repeat(8),
        ABSENT.repeat(14),
        ABSENT.repeat(3)
    );
    assert_bytes(lists(&supplement(ListType::Plain).disc()), &expected);
}

#[test]
fn second_size_ends_with_the_basic_frames_in_type_1_and_the_roads_in_type_2() {
    for (list_type, code, second) in [
        (ListType::BasicSize, "01", "0004"),
        (ListType::RoadSize, "02", "0003"),
    ] {
        let absent = |count: usize| "FFFFFFFF 0000 0000".repeat(count);
        let [a, b1, b2, b3, b4, d] = ["12", "1A", "22", "27", "2C", "31"]
            .map(|sector| format!("000002{sector} 0005 {second}"));
        let expected = format!(
            "00{code} 0054  {a} 00000042 0000 0000 {} {d} {} {d} {}
             01{code} FFFF  {b1} {b2} {b3} {b4}
             00000217 0003 0002  00000094 0000 0000 {}
             01{code} 0000  0000021F 0003 0002 {}",
            absent(1),
            absent(3),
            absent(8),
            absent(14),
            absent(3)
        );
        assert_starts_with(lists(&supplement(list_type).disc()), &expected);
    }
}

#[test]
fn type_100_names_the_frames_file_and_for_a_divided_parcel_its_own() {
    for (block_files, own) in [(false, "ALLDATA.KWI"), (true, "B0000000.KWI")] {
        let mut sample = supplement(ListType::Files);
        sample.layout().block_files = block_files;
        let (file, own) = (name_field("P0000000.KWI"), name_field(own));
        let absent = |count: usize| format!("{ABSENT} {}", name_field("")).repeat(count);
        let [a, b1, b2, b3, b4, d] = ["00", "08", "10", "15", "1A", "1F"]
            .map(|sector| format!("000000{sector} 0005 {file}"));
        let expected = format!(
            "0064 00B8  {a} 00000092 0000 {own} {} {d} {} {d} {}
             0164 FFFF  {b1} {b2} {b3} {b4}
             00000005 0003 {file}  00000148 0000 {own} {}
             0164 0000  0000000D 0003 {file} {}",
            absent(1),
            absent(3),
            absent(8),
            absent(14),
            absent(3)
        );
        let disc = sample.disc();
        assert_starts_with(lists(&disc), &expected);
        assert_eq!(disc.0["P0000000.KWI"].len(), 0x24 * 32);
    }
}

#[test]
fn frame_counts_of_0_and_0_leave_a_list_out() {
    let mut sample = supplement(ListType::Plain);
    sample.layout().guidance_frames = Some(FrameCounts::new(0, 0));
    let disc = sample.disc();
    assert_starts_with(lists(&disc), "0000 FFFF");
    assert_eq!(
        (
            lists(&disc).len(),
            sample.plan().unwrap().sizes().levels[0].omitted_sub_frames
        ),
        (128, 2)
    );

    let mut sample = supplement(ListType::Plain);
    sample.layout().payloads.clear();
    sample.layout().map_frames = Some(FrameCounts::new(0, 0));
    let expected = format!(
        "0000 0002  0000020B 0003  00000032 0000 {}  0100 0000  0000020E 0003 {}",
        ABSENT.repeat(14),
        ABSENT.repeat(3)
    );
    assert_bytes(lists(&sample.disc()), &expected);
}

#[test]
fn fewer_basic_frames_drop_slots_from_the_tail() {
    let mut sample = supplement(ListType::Plain);
    sample.layout().map_frames = Some(FrameCounts::new(1, 1));
    let expected = format!(
        "00000018 000A  00000022 0010  {} {}",
        "AA".repeat(20),
        "EE".repeat(32)
    );
    assert_starts_with(
        &frame(&sample.disc(), 0, |parcel| parcel.map)[36..],
        &expected,
    );
    assert_eq!(
        sample.plan().unwrap().sizes().levels[0].omitted_sub_frames,
        12
    );
}

#[test]
fn guidance_header_has_id_position_identifier_and_long_word_sizes() {
    let expected = format!(
        "0013 0F618000 3D190400 0001 4000 FF000000 0064 {ABSENT} {ABSENT} 00000014 0008 0000 DDDD"
    );
    assert_starts_with(
        frame(&supplement(ListType::Plain).disc(), 1, |parcel| {
            parcel.guidance
        }),
        &expected,
    );
}

#[test]
fn guidance_payloads_fill_basic_and_extended_slots_of_the_parcel_at_a_position() {
    let mut sample = supplement(ListType::Plain);
    for (slots, slot, content) in [
        (PayloadSlots::GuidanceBasic, 2, "1234".into()),
        (PayloadSlots::GuidanceExtended, 1, "56".repeat(16)),
    ] {
        sample.layout().payloads.push(Payload {
            at: Some([139.1, 35.03]),
            ..Payload::new(slots, slot, Opaque::Hex(content))
        });
    }
    sample.layout().practical_code = PracticalCode {
        area: Some(18),
        infrastructure_areas: [true, false],
        all_roads: true,
        suburb: Some(false),
    };
    let disc = sample.disc();
    let expected = format!(
        "0019 0F618000 3D200C00 0003 8010 12800600 0064 {ABSENT} {ABSENT} 0000001A 0001 {ABSENT} 0000001C 0004 0000 12340000 5656"
    );
    assert_starts_with(frame(&disc, 5, |parcel| parcel.guidance), &expected);
    assert_eq!(disc.image().parcels(level(0)).unwrap()[2].guidance, None);
}

#[test]
fn base_map_flag_has_the_examples_of_section_8_1() {
    for (scale, standard, heights, word) in [
        (2500, None, false, 25),
        (10_000, None, true, 0x8064),
        (2_500_000, None, false, 0x4000 + 250),
        (10_000_000, None, false, 0x4000 + 1000),
        (10_000, Some(10_000), false, 0x4001_u16),
    ] {
        let mut sample = Sample::supplement();
        sample.layout().base_map = BaseMap {
            scale,
            standard,
            heights,
        };
        let disc = sample.disc();
        assert_eq!(
            frame(&disc, 0, |parcel| parcel.guidance)[18..20],
            word.to_be_bytes()
        );
        let header = disc
            .image()
            .map_header(&disc.image().parcels(level(0)).unwrap()[0])
            .unwrap();
        assert_eq!((header.base_map_scale, header.heights), (scale, heights));
    }
}

#[test]
fn map_header_lists_the_two_parts_of_a_divided_neighbour() {
    let expected = format!(
        "003C 0F618000 3D158000 0000 E000 FF000000 0064 0046 0038 0000 0000 00000216 0003 0000
         0000003C 000A  00000046 000F  00000055 0005  0000005A 0010
         {ABSENT} {ABSENT} 0036 1101 0000 {}
         00000219 0007  0000022A 0007  AAAA",
        ABSENT.repeat(5)
    );
    assert_starts_with(
        frame(&Sample::supplement().with_filler().disc(), 0, |parcel| {
            parcel.map
        }),
        &expected,
    );
}

#[test]
fn parcel_lists_the_regions_that_pass_through_any_of_its_cells() {
    let image = Sample::supplement().with_regions().disc().image();
    let regions = |parcel: &Parcel| {
        image
            .map_header(parcel)
            .unwrap()
            .regions
            .iter()
            .map(|id| (id.level.number(), id.number))
            .collect()
    };
    let found: Vec<Vec<_>> = image
        .parcels(level(0))
        .unwrap()
        .iter()
        .map(regions)
        .collect();
    assert_eq!(
        found,
        [
            vec![(2, 0), (2, 1)],
            vec![],
            vec![],
            vec![],
            vec![],
            vec![(2, 1)]
        ]
    );
}

#[test]
fn labels_cover_every_byte_that_is_not_padding() {
    let mut sample = Sample::supplement().with_regions();
    sample.regions.retain(|region| region.has_data);
    let disc = sample.disc();
    let mut rest = disc.main().to_vec();
    for field in disc.fields() {
        let bytes = &mut rest[field.offset as usize..][..field.bytes.len()];
        assert_eq!(bytes, field.bytes, "{field:?} is labelled twice");
        bytes.fill(0);
    }
    assert_eq!(rest.iter().position(|&byte| byte != 0), None);
}
