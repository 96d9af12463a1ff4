//! A disc with the settings and side files of the 2007 Australian disc.

use std::fmt::Write;

use sha2::{Digest, Sha256};

use super::{build_like, differences, draft, village};
use crate::support::Sandbox;

const SETTINGS: &str = r#"
version = 1
sources = ["old.osm"]
grid = { origin = [90, -50], parcels = [4096, 4096] }
parcels.background = "sea"
routing.travel_times = false
medium.volume_id = "AU_2007"
medium.extra_files = ["side/LOADING.KWI", "side/COVERAGE", "side/IDX", "side/VERSION.TXT"]

[volume]
title = "AU "
data_version = "07/12/21/01"
media_version = "V 05.07.20"
restricted_to = { id = "0F613C00 3C357D00 0000 0722", text = "AFAU:2.64,AGAU:2.64\n" }
maker = { id = "0F613C00 3C357D00 0000 0722", hex = "0F613C00 3C357D00 0000 0052" }
system.id = "0F613C00 3C357D00 0000 0722"
languages = ["US English", "UK English", "German", "French", "Spanish", "Italian", "Dutch",
  "Swedish", "Danish", "Portuguese", "Norwegian", "Finish", "Australian English"]
data_sets = ["AFAU:2.64", "AGAU:2.64"]
headers = [
  { record = 3, content.hex = "0303", file_name = "INDEXDAT.KWI" },
  { record = 19, content.hex = "1919", file_name = "HWMAP.KWI" },
  { record = 26, content.hex = "2626", file_name = "DICVCE56.KWI" },
  { record = 30, content.file = "side/languages" },
  { record = 35, content.hex = "3535", file_name = "COUNTRY.KWI" },
]

[layout]
map_frames = [3, 9]
"#;

/// The level; its block sets, blocks and parcels; the last row, and the columns, of the sets in use.
type DiscLevel = (i8, [[u32; 2]; 3], u32, [u32; 2]);

const LEVELS: [DiscLevel; 7] = [
    (12, [[1, 1], [1, 1], [1, 1]], 0, [0, 0]),
    (10, [[2, 4], [1, 1], [2, 1]], 1, [0, 2]),
    (8, [[2, 4], [1, 1], [8, 4]], 1, [0, 2]),
    (6, [[2, 4], [1, 1], [32, 16]], 1, [0, 2]),
    (4, [[8, 8], [1, 1], [32, 32]], 4, [1, 4]),
    (2, [[16, 16], [2, 2], [32, 32]], 8, [2, 8]),
    (0, [[16, 16], [4, 8], [64, 32]], 8, [2, 8]),
];

/// The table of the disc's program, with one sector of code.
fn loading() -> Vec<u8> {
    let mut bytes = vec![0; 4096];
    for (at, field) in [
        (0, &[0, 1][..]),
        (4, b"DENSO"),
        (16, &[0, 1]),
        (20, &[1]),
        (24, b"KH07"),
        (76, b"1000"),
        (334, &[0, 0, 0, 1, 0, 1]),
    ] {
        bytes[at..][..field.len()].copy_from_slice(field);
    }
    bytes
}

/// `old.iso`, with a village in Melbourne; `new.osm` has one in Sydney.
fn australia() -> Sandbox {
    let (sandbox, mut project) = (Sandbox::new(), SETTINGS.to_owned());
    for (level, [sets, blocks, parcels], last_row, [west, east]) in LEVELS {
        let in_use =
            (0..=last_row).flat_map(|row| (west..=east).map(move |column| row * sets[1] + column));
        let (in_use, guidance) = (Vec::from_iter(in_use), if level <= 2 { 2 } else { 0 });
        writeln!(project, "[[layout.levels]]\nlevel = {level}\nblock_sets = {sets:?}\nblocks_per_set = {blocks:?}
            parcels_per_block = {parcels:?}\nguidance_frames = [{guidance}, 0]\nkept_tables = {in_use:?}").unwrap();
    }
    sandbox.write("old.toml", project);
    sandbox.write("old.osm", village([144.96, -37.82], 0.01));
    sandbox.write("new.osm", village([151.2, -33.87], 0.02));
    sandbox.write("side/LOADING.KWI", loading());
    sandbox.write("side/COVERAGE/AUC.BMP", "picture");
    sandbox.write("side/IDX/OLD.IDX", "streets");
    sandbox.write("side/VERSION.TXT", "COMMENT=2007 ver.1;");
    sandbox.write("side/languages", [30; 2048]);
    sandbox.line("build old.toml -o old.iso").succeeds();
    sandbox
}

#[test]
fn build_like_it_gives_both_published_hashes_and_its_side_files() {
    let sandbox = australia();
    let (init, found) = build_like(&sandbox, "old.iso", "new.iso");
    assert_eq!(found, ["file.HWMAP.KWI", "header.19"]);
    init.says("must come from the owner's own disc");
    assert!(draft(&sandbox).contains("volume_id = \"AU_2007\""));

    sandbox.line("build new.toml -o new").succeeds();
    sandbox.line("search new Newton").succeeds();
    let main = sandbox.read("new/ALLDATA.KWI");
    assert_eq!(
        [&main[..2048], &main[6144..][..7230]].map(|bytes| hex::encode(Sha256::digest(bytes))),
        [
            "d80f4207f7f2575287b508707bfa67ae5125a4331c3547ec31e159bd02cc6d6f",
            "75d5df55412dca7319fecf7f2a3614bf244b29983acf64bfd3e70c4db5725297",
        ]
    );
    assert!(
        differences(&sandbox, "old.iso", "new")
            .iter()
            .eq(["file.HWMAP.KWI", "header.19"])
    );
    assert_eq!(main[4096..6144], [30; 2048]);
    assert_eq!(sandbox.read("new/METADATA.KWI").len(), 164);
    assert_eq!(sandbox.read("new/LOADING.KWI"), loading());
    assert_eq!(sandbox.read("new/COVERAGE/AUC.BMP"), b"picture");
    assert!(!sandbox.path("new/IDX/OLD.IDX").exists());
}

#[test]
fn inspect_lists_its_header_records_other_files_and_modules() {
    let sandbox = australia();
    let summary = sandbox.line("inspect old.iso --json").succeeds().json();
    let column = |list: &str, field: &str| {
        serde_json::Value::from_iter(
            summary[list]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it[field].clone()),
        )
    };
    assert_eq!(
        column("headers", "record"),
        serde_json::json!([1, 2, 3, 19, 26, 30, 35])
    );
    assert_eq!(
        column("other_files", "name"),
        serde_json::json!([
            "COUNTRY.KWI",
            "COVERAGE/AUC.BMP",
            "DICVCE56.KWI",
            "HWMAP.KWI",
            "IDX/OLD.IDX",
            "INDEXDAT.KWI",
            "LOADING.KWI",
            "VERSION.TXT"
        ])
    );
    assert_eq!(summary["loading"]["modules"][0]["name"], "KH07");
    sandbox
        .line("inspect old.iso")
        .succeeds()
        .prints("ISO volume      AU_2007")
        .prints("35  the maker's       32 bytes at byte 0 of COUNTRY.KWI")
        .prints(" 7  COVERAGE/AUC.BMP")
        .prints("DENSO                     program               2048  1000      KH07");
}
