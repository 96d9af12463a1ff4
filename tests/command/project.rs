//! The project file and `--set`.

use crate::support::{Run, Sandbox, town};

const PROJECT: &str = "version = 1\nsources = ['town.osm']\n\n[volume]\ntitle = 'Żejtun'\n";

/// Builds a project that must be refused as wrong, before there is any output.
fn refusal(project: &str) -> Run {
    let sandbox = Sandbox::with_town();
    sandbox.write("map.toml", project);
    let refused = sandbox.line("build map.toml -o out").exits(2);
    assert_eq!(sandbox.names("."), ["map.toml", "town.osm"]);
    refused
}

#[test]
fn a_key_in_the_file_and_the_same_key_set_give_the_same_bytes() {
    let sandbox = Sandbox::with_town();
    sandbox.write("map.toml", PROJECT);
    sandbox.line("build map.toml -o file").succeeds();
    sandbox
        .line("build town.osm -o set --set volume.title=Żejtun")
        .succeeds();
    sandbox
        .line("build map.toml -o overridden --set volume.title=Other")
        .succeeds();
    assert!(sandbox.files("file") == sandbox.files("set"));
    assert!(sandbox.files("file") != sandbox.files("overridden"));
}

#[test]
fn a_project_as_other_editors_save_it_gives_the_same_bytes() {
    let sandbox = Sandbox::with_town();
    sandbox.write("clean.toml", PROJECT);
    sandbox.line("build clean.toml -o clean").succeeds();
    let windows = format!("\u{feff}{}", PROJECT.replace('\n', "\r\n"));
    for bytes in [
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into_bytes(),
        PROJECT.replace('Ż', "Z\u{307}").into_bytes(),
    ] {
        sandbox.write("MAP.TOML", bytes);
        sandbox.line("build MAP.TOML -o other").succeeds();
        assert!(sandbox.files("other") == sandbox.files("clean"));
    }
}

#[test]
fn paths_and_patterns_count_from_the_project_and_added_sources_from_here() {
    let sandbox = Sandbox::with_town();
    sandbox.write("maps/data/b.osm", town::xml(""));
    sandbox.write("maps/data/a.osm", town::xml(""));
    sandbox.write("maps/LOADING.KWI", "loader");
    sandbox.write(
        "maps/map.toml",
        "version = 1\nmedium.extra_files = ['LOADING.KWI']\n[[sources]]\npath = 'data/*.osm'",
    );
    sandbox
        .line("build maps/map.toml town.osm -o out --report report.json")
        .succeeds();
    let report = sandbox.json("report.json");
    let inputs: Vec<_> = report["inputs"]
        .as_array()
        .unwrap()
        .iter()
        .map(|input| &input["path"])
        .collect();
    assert_eq!(
        inputs,
        [
            "maps/map.toml",
            "maps/data/a.osm",
            "maps/data/b.osm",
            "town.osm",
            "maps/LOADING.KWI"
        ]
    );
    assert_eq!(sandbox.read("out/LOADING.KWI"), b"loader");
}

#[test]
fn a_misspelt_key_is_shown_with_line_caret_and_suggestion() {
    let expected = "\
error: volume.titel: unknown key
 --> map.toml:5:1
  |
5 | titel = 'Żejtun'
  | ^^^^^
  |
  = help: did you mean `title`?
";
    assert_eq!(refusal(&PROJECT.replace("title", "titel")).stderr, expected);
}

#[test]
fn a_key_in_the_wrong_table_is_sent_to_its_own() {
    refusal(&format!("{PROJECT}clip = [1, 2, 3, 4]"))
        .says("map.toml:6:1")
        .says("`clip` belongs at the top");
    refusal(&format!("{PROJECT}block_files = true")).says("`block_files` belongs in `[layout]`");
}

#[test]
fn a_value_that_a_crate_refuses_is_shown_at_its_line_before_any_work() {
    for (lines, key) in [
        ("[grid]\nratios = [3]", "grid.ratios"),
        ("[routing]\nlevels = 9", "routing.levels"),
        ("[parcels]\nintegration = 3", "parcels.integration"),
        ("[layout]\nparcel_list_type = 3", "layout.parcel_list_type"),
        ("[medium]\nvolume_id = 'lower case'", "medium.volume_id"),
        (
            "[thresholds]\nmax_notices.missing_node = 1",
            "did you mean `missing_nodes`?",
        ),
    ] {
        let refused = refusal(&format!("{PROJECT}{lines}"))
            .says(key)
            .says("map.toml:7:")
            .says("^^^");
        assert!(!refused.stderr.contains("ingest: started"));
    }
}

#[test]
fn a_project_must_state_a_known_version() {
    refusal("sources = ['town.osm']").says("`version = 1`");
    refusal("version = 2\nhologram = true")
        .says("newer kiwic")
        .says("map.toml:1:1");
}

#[test]
fn a_mistake_in_set_is_not_blamed_on_the_file() {
    let sandbox = Sandbox::with_town();
    sandbox.write("map.toml", PROJECT);
    for (pair, message) in [
        ("volume.titel=x", "did you mean `title`?"),
        (
            "routing.levels=many",
            "routing.levels: found string \"many\", expected a whole number",
        ),
        (
            &format!("volume.title={}", "x".repeat(200)),
            "volume.title: the limit is 127 bytes (KIWI §5.1)",
        ),
        ("volume.title", "KEY=VALUE"),
        ("volume..title=x", "is not a key"),
    ] {
        let refused = sandbox
            .kiwic(["build", "map.toml", "-o", "out", "--set", pair])
            .exits(2)
            .says(message);
        assert!(!refused.stderr.contains("map.toml"), "{}", refused.stderr);
    }
}

#[test]
fn two_project_files_are_refused() {
    let sandbox = Sandbox::with_town();
    sandbox.write("a.toml", PROJECT);
    sandbox.write("b.toml", PROJECT);
    sandbox
        .line("build a.toml b.toml -o out")
        .exits(2)
        .says("a.toml and b.toml");
}

#[test]
fn a_missing_project_file_is_wrong_usage() {
    Sandbox::new()
        .line("build map.toml -o out")
        .exits(2)
        .says("cannot read map.toml");
}
