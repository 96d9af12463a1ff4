//! `kiwic inspect`.

use serde_json::json;

use crate::support::Sandbox;

/// The town on a grid of 32 x 32 parcels from 35 deg 45 min N, 14 E, in blocks of 8 x 16.
fn built() -> Sandbox {
    let sandbox = Sandbox::with_town();
    let grid = "--set grid.origin=[14,35.75] --set grid.parcels=[32,32]";
    let layout = "--set layout.parcels_per_block=[8,16] --set parcels.integration=1";
    sandbox
        .line(&format!("build town.osm -o out {grid} {layout}"))
        .succeeds();
    sandbox
}

#[test]
fn summary_gives_the_volume_and_each_levels_grid() {
    let sandbox = built();
    let summary = sandbox.line("inspect out --json").succeeds().json();
    assert_eq!(
        summary["volume"]["coverage"],
        json!([14.0, 35.75, 15.0, 36.0 + 25.0 / 60.0])
    );
    assert_eq!(summary["metadata"]["COOR"], json!(["WGS84"]));
    let finest = &summary["levels"][0];
    assert_eq!(
        json!([finest["block_sets"], finest["blocks"], finest["parcels"]]),
        json!([[4, 2], [1, 1], [8, 16]])
    );
    let text = sandbox.line("inspect out").succeeds();
    text.prints("FORMAT VERSION KIWI01-22-00")
        .prints("32 x 32")
        .prints("Route planning (record type 0)");
}

#[test]
fn position_leads_to_its_parcel_and_region() {
    let sandbox = built();
    // 0.511 degrees are 16.4 parcels east, and 0.191 degrees 9.2 parcels north.
    let way = sandbox
        .line("inspect out --at 14.511,35.941 --json")
        .succeeds()
        .json();
    let finest = &way["levels"][2];
    let found = json!([
        finest["level"],
        finest["cell"],
        finest["block_set"],
        finest["block"],
        finest["parcel"]
    ]);
    assert_eq!(found, json!([0, {"row": 9, "column": 16}, 3, 0, 16]));
    // The frame at that address starts with the parcel's corner: 35.9375 N, 14.5 E.
    let start = finest["entry"]["map"]["offset"].as_u64().unwrap() as usize;
    assert_eq!(
        sandbox.read("out/ALLDATA.KWI")[start + 2..start + 10],
        [0x0F, 0xCA, 0xF8, 0, 0x06, 0x5F, 0x40, 0]
    );
    let lowest = way["regions"].as_array().unwrap().last().unwrap();
    assert_eq!(json!([lowest["level"], lowest["number"]]), json!([2, 0]));
    let text = sandbox
        .line("inspect out --at 14.511,35.941 --level 0")
        .succeeds();
    text.prints("level 0 > block set 3 > block 0 > parcel 16")
        .prints("routing level 2 > region 0");
}

#[test]
fn empty_place_is_an_answer_but_one_off_the_disc_is_not() {
    let sandbox = built();
    sandbox
        .line("inspect out --at 14.99,36.4")
        .succeeds()
        .prints("no frame");
    sandbox
        .line("inspect out --at -14.5,35.9")
        .exits(1)
        .says("outside the coverage");
    sandbox
        .line("inspect out --at 14.5,35.9 --level -2")
        .exits(2)
        .says("only 0, 2, 4");
}

#[test]
fn labelled_bytes_are_those_of_the_file() {
    let sandbox = built();
    let file = sandbox.read("out/ALLDATA.KWI");
    for (options, last) in [
        ("", "region header"),
        ("--at 14.511,35.941", "routing level 2 > region 0"),
    ] {
        let dump = sandbox
            .line(&format!("inspect out --hex --json {options}"))
            .succeeds()
            .json();
        let fields = dump["fields"].as_array().unwrap();
        assert!(
            fields.last().unwrap()["path"]
                .as_str()
                .unwrap()
                .starts_with(last)
        );
        for field in fields {
            let (offset, bytes) = (
                field["offset"].as_u64().unwrap() as usize,
                field["bytes"].as_str().unwrap(),
            );
            let stored: String = file[offset..][..bytes.len() / 2]
                .iter()
                .map(|byte| format!("{byte:02X}"))
                .collect();
            assert_eq!(bytes, stored, "{field}");
        }
    }
    sandbox
        .line("inspect out --hex")
        .succeeds()
        .prints("       472  0020                           logical sector size\n");
}

#[test]
fn no_file_of_the_map_or_its_routing_is_listed_among_the_others() {
    let sandbox = Sandbox::with_town();
    let project = "version = 1\nsources = ['town.osm']\nsearch.enabled = false\n[layout]
parcel_list_type = 100\nblock_files = true\nregion_record_type = 100\nregion_table_file = true";
    sandbox.write("project.toml", project);
    sandbox.line("build project.toml -o out").succeeds();
    let names = sandbox.names("out").join(" ");
    assert!(
        ["B00", "P00", "R00", "REGIONS"]
            .iter()
            .all(|it| names.contains(it)),
        "{names}"
    );
    sandbox.write("out/P9999999.KWI", "old");
    let summary = sandbox.line("inspect out --json").succeeds().json();
    assert_eq!(
        summary["other_files"],
        serde_json::json!([{ "name": "P9999999.KWI", "size": 3 }])
    );
}
