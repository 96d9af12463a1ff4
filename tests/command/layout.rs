//! The `[layout]` and `[volume]` tables, from the command line to the disc.

use std::fs;

use serde_json::json;

use crate::support::{Sandbox, in_repository};

#[test]
fn every_list_and_record_type_builds_verifies_and_is_reported() {
    let sandbox = Sandbox::with_town();
    for (list, record, files) in [(1, 1, false), (2, 0, true), (100, 100, true)] {
        let layout = format!(
            "--set layout.parcel_list_type={list} --set layout.region_record_type={record} --set layout.block_files={files}"
        );
        sandbox
            .line(&format!("build town.osm -o out.iso {layout}"))
            .succeeds();
        sandbox.line("verify out.iso").succeeds();
        let summary = sandbox.line("inspect out.iso --json").succeeds().json();
        let found = json!([
            summary["list_types"],
            summary["region_layout"]["record_type"],
            summary["block_files"]
        ]);
        assert_eq!(found, json!([[list], record, files]));
    }
}

#[test]
fn forbidden_layout_is_refused_before_a_source_is_read() {
    let sandbox = Sandbox::new();
    sandbox.write("broken.osm", "no map at all");
    for (setting, says) in [
        (
            "layout.divisions=[[8,8]]",
            ["divisions", "limit of 4", "6.1.1 (18)"],
        ),
        (
            "grid.parcels=[256,256] --set layout.parcels_per_block=[256,256]",
            ["parcels_per_block", "131068", "6.3 (4)"],
        ),
        (
            "layout.parcel_list_type=3",
            ["parcel_list_type", "100", "6.3.1.1"],
        ),
        (
            "layout.parcels_per_block=[3,4]",
            ["parcels_per_block", "256", "6.1.1"],
        ),
        (
            "layout.base_map.scale=150",
            ["base_map.scale", "1638300", "8.1"],
        ),
    ] {
        let run = sandbox
            .line(&format!("build broken.osm -o out --set {setting}"))
            .exits(2);
        assert!(
            says.iter().all(|text| run.stderr.contains(text)),
            "{}",
            run.stderr
        );
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn examples_of_the_layout_page_build_and_put_their_files_on_the_disc() {
    let sandbox = Sandbox::with_town();
    sandbox.line("build town.osm -o plain").succeeds();
    let plain = kiwic_emit::Image::open(&sandbox.path("plain")).unwrap();
    let finest = &plain.geometry().levels()[0];
    let parcel = plain.parcels(finest.level).unwrap()[0];
    let [west, south, ..] = finest.outline(parcel.cell, parcel.extent);
    let (x, y) = (west + 1e-4, south + 1e-4);

    let page = fs::read_to_string(in_repository("docs/layout.md")).unwrap();
    let examples: Vec<_> = page
        .split("```toml\n")
        .skip(1)
        .filter_map(|rest| Some(rest.split_once("```")?.0))
        .collect();
    let [levels, payloads, volume] = examples[..] else {
        panic!("{examples:?}")
    };
    let grid = format!(
        "[grid]\norigin = [{}, {}]\nparcels = [4096, 4096]\n",
        x.floor() - 1.0,
        (y.floor() - 1.0).min(4.0)
    );
    let payloads = payloads.replace("14.51, 35.90", &format!("{x}, {y}"));
    let files = [
        "routing-extension.bin",
        "conditions.bin",
        "guidance.bin",
        "index.bin",
    ];
    let content = |name: &str| format!("{name:#<24}");
    files
        .iter()
        .for_each(|name| drop(sandbox.write(&format!("project/{name}"), content(name))));
    sandbox.write(
        "project/map.toml",
        format!("version = 1\nsources = ['../town.osm']\n{grid}{volume}{payloads}{levels}"),
    );

    sandbox.line("build project/map.toml -o out").succeeds();
    sandbox.line("verify out").succeeds();
    sandbox
        .line("inspect out")
        .succeeds()
        .prints("Malta 2026")
        .prints("Example Maps")
        .prints("64 x 32");
    for (name, file) in
        files
            .iter()
            .zip(["ALLDATA.KWI", "TRAFFIC.KWI", "ALLDATA.KWI", "INDEXDAT.KWI"])
    {
        assert!(
            String::from_utf8_lossy(&sandbox.read(&format!("out/{file}"))).contains(&content(name)),
            "{name}"
        );
    }
}

#[test]
fn conformance_table_names_only_tests_that_exist() {
    let folder = fs::read_dir(in_repository("crates/emit/src/tests")).unwrap();
    let tests: String = folder
        .map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap())
        .collect();
    let page = fs::read_to_string(in_repository("docs/format.md")).unwrap();
    let table = page
        .lines()
        .skip_while(|line| !line.ends_with("| Test |"))
        .skip(2)
        .take_while(|line| !line.is_empty());
    let names: Vec<_> = table
        .flat_map(|row| row.rsplit('|').nth(1).unwrap().split(','))
        .map(|name| name.trim_matches([' ', '`']))
        .collect();
    assert!(names.len() > 20);
    for name in names {
        assert!(tests.contains(&format!("fn {name}(")), "{name}");
    }
}

#[test]
fn settings_that_contradict_each_other_are_refused_before_a_source_is_opened() {
    let sandbox = Sandbox::new();
    sandbox.write("REGIONS.KWI", "x");
    for (key, settings) in [
        (
            "layout.spare_regions",
            "layout.spare_regions=60000 --set layout.region_record_type=100",
        ),
        (
            "volume.title",
            "volume.title=札幌 --set text.charset=latin1",
        ),
        ("medium.extra_files", "medium.extra_files=REGIONS.KWI"),
        (
            "layout.levels[0].level",
            "grid.levels=0,2 --set layout.levels=[{level=1}]",
        ),
    ] {
        sandbox
            .line(&format!("build absent.osm -o out --set {settings}"))
            .exits(2)
            .says(key);
    }
}
