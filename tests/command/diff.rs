//! `kiwic diff`.

use serde_json::{Value, json};

use crate::support::Sandbox;
use crate::support::lakeside::Lakeside;

const STREET: &[(&str, &str)] = &[("highway", "residential")];

/// The folder of `out`, the plain map, and `new`.
fn releases(new: &Lakeside, options: &str) -> Sandbox {
    let sandbox = Lakeside::new().built();
    new.build(&sandbox, &format!("new {options}"));
    sandbox
}

fn difference(sandbox: &Sandbox) -> Value {
    sandbox.line("diff out new --json").exits(1).json()
}

fn counts(level: &Value) -> [u64; 3] {
    ["added", "removed", "changed"].map(|count| level[count].as_u64().unwrap())
}

#[test]
fn the_form_of_the_lists_and_of_the_medium_is_no_difference() {
    let sandbox = Lakeside::new().built();
    for output in [
        "disc.iso",
        "lists --set layout.parcel_list_type=100",
        "files --set layout.block_files=true --set layout.region_record_type=100",
    ] {
        Lakeside::new().build(&sandbox, output);
        let image = output.split(' ').next().unwrap();
        sandbox
            .line(&format!("diff out {image}"))
            .succeeds()
            .prints("same content");
    }
    assert_ne!(sandbox.files("out"), sandbox.files("lists"));
}

#[test]
fn a_new_street_changes_its_own_parcel_and_adds_its_length() {
    let sandbox = releases(&Lakeside::new().way(&[[-10, -9], [-10, -18]], STREET), "");
    let found = difference(&sandbox);
    let finest = &found["map_levels"][0];
    assert_eq!(counts(finest), [0, 0, 1]);
    let change = &finest["changes"][0];
    assert_eq!(
        (&change["bounds"][2], &change["bounds"][3]),
        (&json!(14.5), &json!(36.0))
    );
    assert_eq!(change["parts"][0], "roads");
    for level in [finest, &found["routing_levels"][0]] {
        let added =
            level["new"]["road_m"].as_f64().unwrap() - level["old"]["road_m"].as_f64().unwrap();
        assert!((added - 1000.0).abs() < 5.0, "{added}");
    }
    assert_eq!(counts(&found["map_levels"][1]), [0, 0, 0]);
    sandbox
        .line("diff out new")
        .exits(1)
        .prints("changed parcel 14.37500,35.91667,14.50000,36.00000: roads");
}

#[test]
fn a_wider_coverage_and_new_link_ids_do_not_change_the_parcels_that_were_there() {
    let far_road = Lakeside::new().way(
        &[[-3010, -2010], [-3005, -2010]],
        &[("highway", "motorway")],
    );
    // As the first way, it takes the first link ids.
    let sandbox = Lakeside::new().built();
    sandbox.write(
        "new.osm",
        far_road.xml().replace("<way id='7'", "<way id='0'"),
    );
    sandbox.line("build new.osm -o new").succeeds();
    let found = difference(&sandbox);
    assert_eq!(counts(&found["map_levels"][0]), [1, 0, 0]);
    assert!(found["map_levels"][0]["renumbered"].as_u64() > Some(0));
    assert!(
        found["header"]
            .as_array()
            .unwrap()
            .iter()
            .any(|change| change["field"] == "volume.coverage")
    );
    let backwards = sandbox.line("diff new out --json").exits(1).json();
    assert_eq!(counts(&backwards["map_levels"][0]), [0, 1, 0]);
}

/// What differs in the finest parcels and the lowest regions after an edit of the source.
fn parts_after(edit: impl Fn(String) -> String) -> [Value; 2] {
    let sandbox = Lakeside::new().built();
    sandbox.write("new.osm", edit(Lakeside::new().xml()));
    sandbox.line("build new.osm -o new").succeeds();
    let found = difference(&sandbox);
    ["map_levels", "routing_levels"].map(|levels| found[levels][0]["changes"][0]["parts"].clone())
}

#[test]
fn each_kind_of_edit_shows_in_its_own_part() {
    let renamed = parts_after(|xml| xml.replace("Mill Lane", "Hill Lane"));
    assert_eq!(renamed, [json!(["names", "guidance"]), Value::Null]);
    let reversed = parts_after(|xml| xml.replace("v='yes'", "v='-1'"));
    assert_eq!(reversed, [json!(["roads"]), json!(["links"])]);
    let drained = parts_after(|xml| xml.replace("v='water'", "v='wood'"));
    assert_eq!(drained, [json!(["background"]), Value::Null]);
    let ban = "<relation id='2'><member type='way' ref='4' role='from'/><member type='node' ref='11' role='via'/>\
        <member type='way' ref='3' role='to'/><tag k='type' v='restriction'/><tag k='restriction' v='no_left_turn'/></relation></osm>";
    assert_eq!(
        parts_after(|xml| xml.replace("</osm>", ban)),
        [Value::Null, json!(["turns"])]
    );
}

#[test]
fn a_header_field_is_shown_with_both_values() {
    let sandbox = releases(&Lakeside::new(), "--set volume.title=Spring");
    let found = difference(&sandbox);
    assert_eq!(found["header"].as_array().unwrap().len(), 1);
    assert_eq!(
        (&found["header"][0]["field"], &found["header"][0]["new"]),
        (&json!("volume.title"), &json!("Spring"))
    );
    assert_eq!(counts(&found["map_levels"][0]), [0, 0, 0]);
}

#[test]
fn a_makers_file_counts_and_a_note_beside_the_disc_does_not() {
    let sandbox = releases(&Lakeside::new(), "");
    sandbox.write("new/NOTES.TXT", "abc");
    sandbox.line("diff out new").succeeds();
    sandbox.write("new/LOADING.KWI", "abc");
    sandbox
        .line("diff out new")
        .exits(1)
        .prints("file.LOADING.KWI: null -> \"ba7816bf8f01cfea");
}

#[test]
fn a_broken_image_is_named() {
    let sandbox = Lakeside::new().built();
    let whole = sandbox.read("out/ALLDATA.KWI");
    for length in [100, whole.len() - 2100] {
        sandbox.write("cut/ALLDATA.KWI", &whole[..length]);
        let run = sandbox.line("diff out cut").exits(1).says("cut");
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn every_extra_file_of_two_iso_images_counts() {
    let sandbox = Sandbox::new();
    for version in ["1", "2"] {
        sandbox.write("VERSION.TXT", version);
        let options = format!("{version}.iso --set medium.extra_files=VERSION.TXT");
        Lakeside::new().build(&sandbox, &options);
    }
    sandbox
        .line("diff 1.iso 2.iso")
        .exits(1)
        .prints("file.VERSION.TXT");
}

#[test]
fn a_town_that_ranks_otherwise_in_the_search_is_a_change() {
    let sandbox = Sandbox::new();
    for population in [100, 1_000_000] {
        let town = format!(
            "<tag k='place' v='town'/><tag k='name' v='Ash'/><tag k='population' v='{population}'/>"
        );
        sandbox.write(
            "a.osm",
            format!("<osm><node id='1' lon='9' lat='45'>{town}</node></osm>"),
        );
        (sandbox.line(&format!(
            "build a.osm -o {population} --set search.enabled=true"
        )))
        .succeeds();
    }
    let found = sandbox.line("diff 100 1000000 --json").exits(1).json();
    assert_eq!(found["search"]["changed"], 1);
}
