//! `render`, `export` and `diff` on real extracts, and GDAL's view of the export.

use std::process::Command;

use crate::support::picture::{Picture, WATER};
use crate::support::{Sandbox, real_data, run};

fn build(sandbox: &Sandbox, extract: &str, arguments: &str) {
    let source = real_data(&format!("osm/{extract}"));
    sandbox
        .kiwic(
            ["build", &source, "-o"]
                .into_iter()
                .chain(arguments.split(' ')),
        )
        .succeeds();
}

/// The one number that a query of a GeoJSON file gives.
fn ask_gdal(sandbox: &Sandbox, file: &str, query: &str) -> f64 {
    let mut command = Command::new("ogr2ogr");
    command.args([
        "-f",
        "CSV",
        "/vsistdout/",
        "-dialect",
        "sqlite",
        "-sql",
        query,
    ]);
    let table = run(command.arg(sandbox.path(file))).succeeds().stdout;
    table
        .lines()
        .nth(1)
        .unwrap()
        .trim_matches(['"', ','])
        .parse()
        .unwrap()
}

#[test]
#[ignore = "needs real data or outside tools"]
fn gdal_reads_every_feature_and_measures_the_roads_as_diff_does() {
    let sandbox = Sandbox::new();
    build(&sandbox, "monaco.osm.pbf", "out");
    sandbox
        .line("export out -o map.geojson --layers roads,areas,lines,names,parcels,regions,graph")
        .succeeds();
    let features = sandbox.json("map.geojson")["features"]
        .as_array()
        .unwrap()
        .len();
    let ask = |query| ask_gdal(&sandbox, "map.geojson", query);
    assert_eq!(
        ask("SELECT count(*) FROM map WHERE geometry IS NOT NULL"),
        features as f64
    );
    assert_eq!(ask("SELECT count(DISTINCT kind) FROM map"), 8.0);
    assert_eq!(
        ask(
            "SELECT count(*) FROM map WHERE kind IN ('area', 'parcel', 'region') AND NOT ST_IsValid(geometry)"
        ),
        0.0
    );
    let by_gdal = ask("SELECT sum(ST_Length(geometry, 1)) FROM map WHERE kind = 'road'");
    let by_diff =
        &sandbox.line("diff out out --json").succeeds().json()["map_levels"][0]["new"]["road_m"];
    assert!(
        (by_diff.as_f64().unwrap() / by_gdal - 1.0).abs() < 0.003,
        "{by_diff} {by_gdal}"
    );
}

#[test]
#[ignore = "needs real data or outside tools"]
fn malta_lies_in_the_sea_and_fills_its_picture() {
    let sandbox = Sandbox::new();
    build(&sandbox, "malta.osm.pbf", "out");
    sandbox
        .line("render out -o malta.png")
        .succeeds()
        .says("level 2");
    // The islands have 316 km² in a box of about 35 by 31 km.
    let sea = Picture::decode(&sandbox.read("malta.png")).share(WATER);
    assert!((0.65..0.8).contains(&sea), "{sea}");
}

#[test]
#[ignore = "needs real data or outside tools"]
fn liechtenstein_grew_in_eight_years_and_is_the_same_under_another_list_type() {
    let sandbox = Sandbox::new();
    build(&sandbox, "liechtenstein-2013.osm.bz2", "old");
    build(
        &sandbox,
        "liechtenstein-2013.osm.bz2",
        "old.iso --set layout.parcel_list_type=2",
    );
    build(&sandbox, "liechtenstein.osm.pbf", "new");
    sandbox.line("diff old old.iso").succeeds();
    let finest = &sandbox.line("diff old new --json").exits(1).json()["map_levels"][0];
    assert!(finest["new"]["road_m"].as_u64() > finest["old"]["road_m"].as_u64());
    assert!(finest["changed"].as_u64() > Some(10));
}
