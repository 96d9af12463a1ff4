//! The published bytes of the 2007 Australian disc, from the production encoder.

use sha2::{Digest, Sha256};

use super::sample::{Disc, Sample, SampleRegion, assert_starts_with, position};
use crate::records::unit_length;
use crate::testing::{assert_bytes, default_grid, level};
use crate::*;

/// The level, its block sets, blocks and parcels, and the first and last row and column of the
/// block sets in use.
type DiscLevel = (i8, [[u32; 2]; 3], [[u32; 2]; 2]);

const LEVELS: [DiscLevel; 7] = [
    (12, [[1, 1], [1, 1], [1, 1]], [[0, 0], [0, 0]]),
    (10, [[2, 4], [1, 1], [2, 1]], [[0, 1], [0, 2]]),
    (8, [[2, 4], [1, 1], [8, 4]], [[0, 1], [0, 2]]),
    (6, [[2, 4], [1, 1], [32, 16]], [[0, 1], [0, 2]]),
    (4, [[8, 8], [1, 1], [32, 32]], [[0, 4], [1, 4]]),
    (2, [[16, 16], [2, 2], [32, 32]], [[0, 8], [2, 8]]),
    (0, [[16, 16], [4, 8], [64, 32]], [[0, 8], [2, 8]]),
];

const MAKER: &str = "0F613C00 3C357D00 0000 0722";

/// The disc's settings, with one parcel in each block set that it uses.
fn australia() -> Sample {
    let mut sample = Sample::new(Grid {
        south_west: position(90.0, -50.0),
        ..default_grid(4096)
    })
    .with_filler();
    sample.layout().map_frames = Some(FrameCounts::new(3, 9));
    for (number, counts, [rows, columns]) in LEVELS {
        let [block_sets, blocks, parcels] = counts.map(Counts::from);
        sample.layout().levels.push(LevelSettings {
            level: level(number),
            block_sets: Some(block_sets),
            blocks_per_set: Some(blocks),
            parcels_per_block: Some(parcels),
            guidance_frames: (number <= 2).then_some(FrameCounts::new(2, 0)),
            ..LevelSettings::default()
        });
        for (row, column) in (rows[0]..=rows[1])
            .flat_map(|row| (columns[0]..=columns[1]).map(move |column| (row, column)))
        {
            let cell = Cell::new(
                row * blocks.rows * parcels.rows,
                column * blocks.columns * parcels.columns,
            );
            sample
                .parcels
                .push((level(number), cell, Extent::Regular, false));
        }
    }
    sample.regions.push(SampleRegion {
        level: level(2),
        number: 0,
        parent: None,
        children: 0..0,
        has_data: true,
        cells: Vec::new(),
    });
    let field = |text: &str, hex: &str| MakerField {
        id: Some(MAKER.into()),
        text: text.into(),
        hex: hex.into(),
    };
    let languages = "US English,UK English,German,French,Spanish,Italian,Dutch,Swedish,Danish,Portuguese,Norwegian,Finish,Australian English";
    sample.settings.volume = VolumeSettings {
        title: "AU ".into(),
        data_version: Some("07/12/21/01".into()),
        media_version: "V 05.07.20".into(),
        restricted_to: field("AFAU:2.64,AGAU:2.64\n", ""),
        maker: field("", "0F613C00 3C357D00 0000 0052"),
        system: field("", ""),
        languages: languages.split(',').map(String::from).collect(),
        data_sets: vec!["AFAU:2.64".into(), "AGAU:2.64".into()],
        headers: vec![
            ManagementHeader {
                file_name: Some("INDEXDAT.KWI".into()),
                ..ManagementHeader::new(3, Opaque::Hex("0000".into()))
            },
            ManagementHeader::new(30, Opaque::Hex("00".repeat(2048))),
        ],
        ..VolumeSettings::default()
    };
    sample
}

fn written(sample: &Sample) -> Disc {
    let mut sea = FrameWriter::temporary(&std::env::temp_dir()).unwrap();
    sea.set_outside(Ground::Sea);
    let mut frames = sample.frame_files(1).unwrap();
    frames.push(sea.finish().unwrap());
    let plan = Plan::new(&sample.geometry().unwrap(), &sample.settings, frames).unwrap();
    Disc(plan.to_memory().unwrap().into_iter().collect())
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

#[test]
fn data_volume_has_the_commercial_discs_hash() {
    let disc = written(&australia());
    assert_starts_with(
        &disc.main()[456..],
        "95F90000 278D0000 0F870000 BE670000 0020 0800 4000",
    );
    assert_eq!(
        sha256(&disc.main()[..2048]),
        "d80f4207f7f2575287b508707bfa67ae5125a4331c3547ec31e159bd02cc6d6f"
    );
}

#[test]
fn parcel_header_has_the_commercial_discs_hash() {
    let disc = written(&australia());
    let header = &disc.main()[6144..];
    assert_starts_with(
        header,
        "2928 0000 0000 0000 0F8700 95F900 278D00 BE6700 0055 0005 0003 0007 0259",
    );
    assert_starts_with(
        &header[30..],
        "3002 3900 02710000 04E20000 FFFFFFFF FFFFFFFF FFFFFFFF 0000 0000 0000 0101 0303 0000 0262 0004 3FEF",
    );
    assert_starts_with(
        &header[30 + 6 * 170..],
        "0020 3920 00001388 00002710 00004E20 FFFFFFFF FFFFFFFF 0F0F 0307 3F1F 0101 0303 0000 091F 0004",
    );
    for (record, bytes) in [
        (0, "3000 00000E1F 00000003"),
        (4, "2803 FFFFFFFF 00000000"),
        (91, "0802 00000E94 0000000C"),
        (347, "0002 00001188 00000060"),
    ] {
        assert_starts_with(&header[1220 + 10 * record..], bytes);
    }
    assert_eq!(
        sha256(&header[..7230]),
        "75d5df55412dca7319fecf7f2a3614bf244b29983acf64bfd3e70c4db5725297"
    );
}

#[test]
fn header_table_and_text_files_are_the_commercial_discs() {
    let disc = written(&australia());
    assert_starts_with(
        &disc.main()[2048..],
        "00000300 0293 000000000000000000000000",
    );
    assert_starts_with(&disc.main()[2048 + 18 * 29..], "00000200 0040");
    let unused = format!("FFFFFFFF 0000 {} {}", "00".repeat(12), "00".repeat(1184));
    assert_bytes(&disc.main()[2048 + 18 * 47..4096], &unused);
    assert_eq!(disc.0["SPEC.KWI"], b"SUPERMETA::=AFAU:2.64, AGAU:2.64 ;");
    let metadata = &disc.0["METADATA.KWI"];
    assert!(
        metadata.len() == 164
            && metadata.ends_with(b"Australian English ; CHCD ::=ISO 8859-1 ; COOR::=WGS84 ;")
    );
    let image = disc.image();
    assert_eq!(
        image.metadata().values("SUPERMETA"),
        ["AFAU:2.64", "AGAU:2.64"]
    );
    assert_eq!(
        (image.metadata().values("LANG").len(), image.charset()),
        (13, Charset::LATIN_1)
    );
    let first_block = image.blocks(level(12)).next().unwrap();
    assert_eq!(first_block.offset, 27_232);
}

#[test]
fn melbourne_is_in_block_set_38_block_14_parcel_286() {
    let geometry = australia().geometry().unwrap();
    let finest = &geometry.levels()[0];
    let cell = finest.cell_at(144.963_058, -37.813_629).unwrap();
    assert_eq!(
        (cell, finest.locate(cell)),
        (
            Cell::new(584, 1758),
            Location {
                block_set: 38,
                block: 14,
                parcel: 286
            }
        )
    );
    let corners = [144.9375, -37.0 - 50.0 / 60.0, 144.968_75, -37.8125];
    assert!(
        finest
            .outline(cell, Extent::Regular)
            .iter()
            .zip(corners)
            .all(|(found, corner)| (found - corner).abs() < 1e-9)
    );
}

#[test]
fn unit_lengths_are_the_commercial_discs_at_its_shifted_latitude() {
    let geometry = australia().geometry().unwrap();
    let [finest, .., coarsest] = geometry.levels() else {
        panic!()
    };
    let fields = |level, latitude| {
        unit_length::metres(level, latitude).map(|metres| unit_length::encode(metres).unwrap())
    };
    assert_eq!(fields(coarsest, 42.0 + 40.0 / 60.0), [0x8A02, 0x890A]);
    assert_eq!(
        (fields(finest, -37.82 + 50.0), fields(finest, -37.82)[0]),
        ([83, 0x0038], 67)
    );
    let melbourne = records::parcel_identity::Place {
        level: finest,
        cell: Cell::new(584, 1758),
        extent: Extent::Regular,
    };
    assert_eq!(
        [67, 75, 83].map(|field| unit_length::is_plausible(melbourne, 0, field)),
        [true, false, true]
    );
}

#[test]
fn frame_headers_have_the_commercial_discs_sizes_and_identifiers() {
    let mut sample = australia();
    sample.add([584, 1758], Extent::Regular, false).add(
        [600, 1740],
        Extent::Integrated {
            rows: 4,
            columns: 4,
        },
        false,
    );
    for (row, column) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        sample.add([610, 1750], super::sample::part(1, row, column), false);
    }
    let region = |number| SampleRegion {
        number,
        cells: Vec::from_iter((number == 368).then_some(Cell::new(584, 1758))),
        ..sample.regions[0].clone()
    };
    sample.regions = (0..369).map(region).collect();
    let disc = written(&sample);
    let image = disc.image();
    let frames = |number, cell| -> Vec<_> {
        image
            .parcels_of_cell(level(number), cell)
            .unwrap()
            .iter()
            .map(|parcel| disc.bytes(parcel.map.unwrap().span))
            .collect()
    };
    let size_and_identifier =
        |frame: &&[u8]| (2 * frame[1], u16::from_be_bytes([frame[12], frame[13]]));
    let found = |number, row, column| -> Vec<_> {
        frames(number, Cell::new(row, column))
            .iter()
            .map(size_and_identifier)
            .collect()
    };
    assert_eq!(found(0, 584, 1758), [(160, 0xE000)]);
    assert_eq!(found(0, 603, 1743), [(156, 0xA033)]);
    assert_eq!(
        found(0, 610, 1750),
        [0x6100, 0x6101, 0x6110, 0x6111].map(|identifier| (156, identifier))
    );
    assert_eq!(found(12, 0, 0), [(108, 0xC000)]);
    assert_starts_with(&frames(0, Cell::new(584, 1758))[0][34..], "0001 0800 0170");
}

#[test]
fn guidance_list_follows_2048_map_records() {
    let mut sample = australia();
    sample.layout().payloads.push(Payload::new(
        PayloadSlots::GuidanceBasic,
        0,
        Opaque::Hex("0000".into()),
    ));
    let disc = written(&sample);
    assert_starts_with(
        disc.bytes(disc.image().blocks(level(0)).next().unwrap()),
        "0000 1802",
    );
}

#[test]
fn region_header_has_the_commercial_discs_level_records() {
    let mut sample = Sample::square(4).with_filler();
    let counts = [(8, 1357), (6, 51), (4, 105), (2, 369)];
    for (index, (number, count)) in counts.into_iter().enumerate() {
        let below = counts.get(index + 1).map_or(0, |&(_, count)| count);
        let region = |region| SampleRegion {
            level: level(number),
            number: region,
            parent: (index > 0).then_some(0),
            children: 0..if region == 0 { below } else { 0 },
            has_data: false,
            cells: Vec::new(),
        };
        sample.regions.extend((0..count).map(region));
    }
    let disc = sample.disc();
    let (_, span) = disc.image().management_headers().nth(1).unwrap();
    let sizes = "000C 0003 0003 0007 0001 0002";
    assert_eq!(span.size, 5 * 32);
    assert_starts_with(disc.bytes(span), "0041 0000 0000075B");
    assert_starts_with(&disc.bytes(span)[26..], "00000000 0000");
    let levels = format!(
        "8000 0001 000C 0000 0000 0000 0000 0000  2096 054D {sizes} 1896 0033 {sizes} 1096 0069 {sizes} 0896 0171 {sizes}"
    );
    assert_starts_with(&disc.bytes(span)[50..], &levels);
    assert_eq!(disc.faults(), []);
}

#[test]
fn region_bounds_and_maker_ids_decode_to_their_published_positions() {
    use crate::codec::cursor::Cursor;
    let record = testing::hex("8DC34F 8DF055 32C0B5 32FD75 0000 FFFF 0000 FFFFFFFF 0000");
    let record = records::region_record::RegionRecord::read(
        &mut Cursor::new(&record),
        Some(RegionRecordType::Plain),
        codec::units::SectorSizes::WRITTEN,
    );
    assert_eq!(
        record.unwrap().bounds.unwrap().to_string(),
        "115.490729,-31.718507 to 116.030729,-31.318299"
    );
    for (id, office) in [
        (testing::hex(MAKER), "137.008785,34.997639"),
        (
            testing::hex("0F678800 3C472200 03 00 0722"),
            "137.165625,35.053611",
        ),
        (MakerId::KIWIC.0.into(), "-123.400000,-48.875000"),
    ] {
        let found = Cursor::new(&id).parcel_id("office").unwrap();
        assert_eq!(format!("{},{}", found.longitude, found.latitude), office);
    }
}
