//! `kiwic diff --form`.

use super::{build_like, build_old, differences, with_old_disc};

const PINNED: &str = "routing.levels = 1\n";

#[test]
fn another_map_and_data_version_are_no_difference_in_form() {
    let sandbox = with_old_disc("old", PINNED);
    let settings = "--set routing.levels=1 --set volume.data_version=26/01/01/07";
    sandbox
        .line(&format!("build new.osm -o new {settings}"))
        .succeeds();
    sandbox.line("diff old new").exits(1);
    sandbox.line("diff --form old new").succeeds();
}

#[test]
fn each_key_that_shapes_a_disc_shows_as_its_own_trait() {
    let sandbox = with_old_disc("base.iso", PINNED);
    sandbox.write("VERSION.TXT", "1");
    for (key, name) in [
        ("volume.system.text = 'X'", "volume.system"),
        ("volume.restricted_to.hex = '01'", "volume.restricted_to"),
        ("volume.maker.text = 'X'", "volume.maker"),
        (
            "volume.format_version = 'FORMAT VERSION KIWI01-22-00'",
            "volume.format_version",
        ),
        ("volume.title = 'X'", "volume.title"),
        ("volume.languages = ['Maltese']", "volume.metadata.LANG"),
        ("volume.metadata.ROOT = ['1']", "volume.metadata.ROOT"),
        ("volume.data_sets = ['A:1']", "volume.spec.SUPERMETA"),
        (
            "volume.headers = [{ record = 40, content.hex = '0000' }]",
            "header.40",
        ),
        ("text.charset = 'utf-8'", "volume.metadata.CHCD"),
        ("medium.volume_id = 'X'", "medium.volume_id"),
        ("medium.extra_files = ['VERSION.TXT']", "file.VERSION.TXT"),
        ("grid.origin = [14.25, 35.75]", "grid.origin"),
        ("grid.levels = [0, 2, 5]", "grid.levels"),
        ("routing.travel_times = false", "routing.travel_times"),
        ("layout.parcel_list_type = 100", "layout.parcel_list_type"),
        ("layout.block_files = true", "layout.block_files"),
        ("layout.level_adjustment = 2", "layout.level_adjustment"),
        ("layout.adjacent_parcels = false", "layout.adjacent_parcels"),
        (
            "layout.practical_code.all_roads = true",
            "layout.practical_code",
        ),
        ("layout.guidance_frames = [3, 1]", "level.0.guidance_frames"),
        (
            "layout.levels = [{ level = 2, map_frames = [3, 1] }]",
            "level.2.map_frames",
        ),
        (
            "layout.levels = [{ level = 2, divisions = [[2, 4]] }]",
            "level.2.divisions",
        ),
        (
            "layout.levels = [{ level = 2, display_scales = [7] }]",
            "level.2.display_scales",
        ),
        (
            "layout.levels = [{ level = 0, base_map.heights = true }]",
            "level.0.base_map",
        ),
        ("layout.region_record_type = 1", "layout.region_record_type"),
        (
            "layout.region_table_file = true",
            "layout.region_table_file",
        ),
        ("layout.region_frames = [8, 0]", "layout.region_frames"),
        (
            "layout.region_record_expansion.hex = '0102'",
            "layout.region_record_expansion",
        ),
        ("layout.fewest_region_levels = 3", "routing.levels"),
        (
            "layout.traffic_conditions = { records.hex = '0102', record_size = 2 }",
            "layout.traffic_conditions",
        ),
    ] {
        build_old(&sandbox, "other.iso", &format!("{PINNED}{key}"));
        assert_eq!(
            Vec::from_iter(differences(&sandbox, "base.iso", "other.iso")),
            [name]
        );
    }
    sandbox
        .line("diff --form base.iso other.iso")
        .exits(1)
        .prints("layout.traffic_conditions: none -> {");
}

#[test]
fn forms_that_kiwic_only_reads_are_found_and_listed() {
    let sandbox = with_old_disc("old", "");
    let mut main = sandbox.read("old/ALLDATA.KWI");
    // Level 4 has the first record of the parcel header, and its road classes start at byte 42.
    let record = 4096 + 30;
    for (at, bytes) in [
        (417, &[1][..]),
        (476, &[0x80]),
        (493, &[1]),
        (4000, &[7]),
        (record + 30, &[1, 15]),
        (record + 39, &[5]),
        (record + 43, &[0]),
    ] {
        main[at..][..bytes.len()].copy_from_slice(bytes);
    }
    sandbox.write("old/ALLDATA.KWI", main);
    assert_eq!(
        build_like(&sandbox, "old", "new").1,
        [
            "header.makers_part",
            "level.4.classes.road",
            "level.4.divisions",
            "level.4.node_record_size",
            "volume.inside",
            "volume.level_information",
            "volume.other_contents",
        ]
    );
}

#[test]
fn broken_routing_header_costs_only_the_form_of_the_routing() {
    let sandbox = with_old_disc("old", "layout.parcel_list_type = 2");
    let summary = sandbox.line("inspect old --json").succeeds().json();
    let mut main = sandbox.read("old/ALLDATA.KWI");
    main[summary["headers"][1]["offset"].as_u64().unwrap() as usize + 3] = 7;
    sandbox.write("old/ALLDATA.KWI", main);
    let (init, found) = build_like(&sandbox, "old", "new");
    assert_eq!(found, ["routing"]);
    init.says("record type 7");
}

#[test]
fn disc_like_an_earlier_one_of_the_same_data_has_the_same_bytes() {
    let sandbox = with_old_disc("old.iso", "layout.parcel_list_type = 100");
    sandbox.write("new.osm", sandbox.read("old.osm"));
    build_like(&sandbox, "old.iso", "new.iso");
    assert!(sandbox.read("new.iso") == sandbox.read("old.iso"));
}
