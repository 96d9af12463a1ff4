//! Real suppliers' road layers from `init` to a disc, checked against GDAL's reading of them.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::process::Command;

use serde_json::Value;

use crate::budgets::peak_kib;
use crate::support::{Sandbox, real_data, run};

/// For each name, the metres of its two-way and one-way roads, and how far the latter lead east and north.
type Totals = BTreeMap<String, [f64; 4]>;

/// Adds GeoJSON lines that have a `name`, and a `direction` as `kiwic export` writes it.
fn totals(geojson: &str) -> Totals {
    let mut totals = Totals::new();
    for feature in serde_json::from_str::<Value>(geojson).unwrap()["features"]
        .as_array()
        .unwrap()
    {
        let about = &feature["properties"];
        let name = about["name"].as_str().unwrap_or_default().trim();
        let sums = totals.entry(name.into()).or_default();
        for pair in feature["geometry"]["coordinates"]
            .as_array()
            .unwrap()
            .windows(2)
        {
            let [from, to] = [0, 1].map(|end| [0, 1].map(|axis| pair[end][axis].as_f64().unwrap()));
            let east = (to[0] - from[0]) * from[1].midpoint(to[1]).to_radians().cos() * 111_320.0;
            let north = (to[1] - from[1]) * 111_320.0;
            let more = match about["direction"].as_str().unwrap() {
                "both" => [east.hypot(north), 0.0, 0.0, 0.0],
                "forward" => [0.0, east.hypot(north), east, north],
                "backward" => [0.0, east.hypot(north), -east, -north],
                other => panic!("direction {other}"),
            };
            sums.iter_mut()
                .zip(more)
                .for_each(|(sum, more)| *sum += more);
        }
    }
    totals
}

/// Drafts and builds a delivery, and compares its roads with what GDAL gives with these arguments.
fn assert_agrees_with_gdal(delivery: &str, file: &str, query: &str, more: &[&str]) {
    let sandbox = Sandbox::new();
    sandbox
        .kiwic(["init", &real_data(delivery), "-o", "p.toml"])
        .succeeds();
    sandbox.line("build p.toml -o out --strict").succeeds();
    sandbox.line("verify out").succeeds();
    let ours = totals(&sandbox.line("export out --layers roads").succeeds().stdout);
    let mut gdal = Command::new("ogr2ogr");
    gdal.args([
        "-f",
        "GeoJSON",
        "/vsistdout/",
        &real_data(file),
        "-t_srs",
        "EPSG:4326",
        "-explodecollections",
    ]);
    let theirs = totals(
        &run(gdal.args(["-dialect", "sqlite", "-sql", query]).args(more))
            .succeeds()
            .stdout,
    );
    assert!(
        theirs.len() > 3 && ours.keys().eq(theirs.keys()),
        "{:?}\n{:?}",
        ours.keys(),
        theirs.keys()
    );
    for (name, expected) in &theirs {
        // The lattice moves each point by up to half a metre, which lengthens a finely drawn curve.
        let limits =
            [0.02, 0.02, 0.003, 0.003].map(|share| 3.0 + share * (expected[0] + expected[1]));
        let found = ours[name];
        assert!(
            (0..4).all(|it| (found[it] - expected[it]).abs() < limits[it]),
            "{name}: {found:?}, not {expected:?}"
        );
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn toronto_keeps_its_names_and_one_ways() {
    let file = "gis/toronto_expressways.geojson";
    let layer = run(Command::new("ogrinfo").args(["-q", &real_data(file)]))
        .succeeds()
        .stdout;
    let query = format!(
        "SELECT geometry, LF_NAME AS name, CASE DIR_CODE_D WHEN 'Follow-Digitization' THEN 'forward'
         WHEN 'Against-Digitization' THEN 'backward' ELSE 'both' END AS direction FROM \"{}\"",
        layer.split_whitespace().nth(1).unwrap()
    );
    assert_agrees_with_gdal(file, file, &query, &[]);
}

#[test]
#[ignore = "needs real data or outside tools"]
fn os_open_roads_keeps_its_names() {
    let file = "gis/os_open_roads_edinburgh.geojson";
    let query = "SELECT geometry, name1 AS name, 'both' AS direction FROM Edc_Roadlink";
    assert_agrees_with_gdal(file, file, query, &[]);
}

#[test]
#[ignore = "needs real data or outside tools"]
fn bd_topo_keeps_its_names_and_one_ways() {
    let query = "SELECT geometry, coalesce(nullif(NOM_RUE_G, 'NR'), nullif(NOM_RUE_D, 'NR')) AS name,
        CASE SENS WHEN 'Direct' THEN 'forward' WHEN 'Inverse' THEN 'backward' ELSE 'both' END AS direction FROM ROUTE";
    assert_agrees_with_gdal("gis/bdtopo", "gis/bdtopo/ROUTE.shp", query, &[]);
}

#[test]
#[ignore = "needs real data or outside tools"]
fn gmns_networks_keep_their_names_and_directions() {
    let columns = "name, CASE WHEN directed = '0' THEN 'both' WHEN dir_flag = '-1' THEN 'backward' ELSE 'forward' END AS direction";
    for (folder, crs, query) in [
        ("gis/gmns_arlington", "EPSG:32619", format!("SELECT GeomFromText(geometry) AS shape, {columns} FROM link")),
        ("gis/gmns_lima", "EPSG:3735", format!(
            "WITH g AS MATERIALIZED (SELECT geometry_id AS id, geometry AS wkt FROM geometry)
             SELECT GeomFromText(wkt) AS shape, {columns} FROM link CROSS JOIN g ON id = geometry_id"
        )),
    ] {
        assert_agrees_with_gdal(folder, folder, &query, &["-s_srs", crs]);
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn digiroad_s_table_bans_its_turns_on_roads_with_its_ids() {
    let (sandbox, table) = (Sandbox::new(), real_data("gis/digiroad_turns.shp"));
    let listed = run(Command::new("ogr2ogr").args([
        "-f",
        "CSV",
        "/vsistdout/",
        &table,
        "-select",
        "LAHD_ID,KOHD_ID",
    ]));
    let listed = listed.succeeds().stdout.replace('"', "");
    let mut ids: Vec<_> = listed
        .lines()
        .skip(1)
        .flat_map(|line| line.split(','))
        .collect();
    ids.sort_unstable();
    ids.dedup();
    // The file comes without its roads. Two of its links are laid end to end, and the rest apart.
    let (from, to) = listed.lines().nth(1).unwrap().split_once(',').unwrap();
    let mut roads = "LINK_ID,name,WKT\n".to_owned();
    for (place, id) in ids.into_iter().enumerate() {
        let west = if id == from {
            0
        } else if id == to {
            1
        } else {
            3 + 2 * place
        };
        writeln!(
            roads,
            "{id},Tie,\"LINESTRING(25.{west:03} 60,25.{:03} 60)\"",
            west + 1
        )
        .unwrap();
    }
    sandbox.write("roads.csv", roads);
    sandbox
        .kiwic(["init", "roads.csv", &table, "-o", "p.toml"])
        .succeeds();
    let summary = sandbox.line("build p.toml -o out").succeeds();
    let summary = summary.stdout + &summary.stderr;
    assert!(
        summary.contains("1 of 95 turn restrictions")
            && !summary.contains("restriction_incomplete"),
        "{summary}"
    );
}

#[test]
#[ignore = "needs real data or outside tools"]
fn a_join_of_a_million_rows_keeps_to_the_memory_budget() {
    const ROWS: u64 = 1_000_000;
    const BUDGET_MIB: u64 = 64;
    let sandbox = Sandbox::new();
    let (mut links, mut table) = ("id,WKT\n".to_owned(), "id,name,kept\n".to_owned());
    for row in 0..ROWS {
        let (x, y, id) = (row % 1000, row / 1000, row * 7919 % ROWS);
        writeln!(
            links,
            "{row},\"LINESTRING(8.{x:04} 50.{y:04},8.{:04} 50.{y:04})\"",
            x + 1
        )
        .unwrap();
        writeln!(table, "{id},Street number {id},{}", id % 997).unwrap();
    }
    sandbox.write("links.csv", links);
    sandbox.write("names.csv", table);
    // The road graph stays in memory, so few rows are kept; but all are joined first.
    sandbox.write(
        "p.toml",
        "version = 1\n[[sources]]\npath = 'links.csv'\njoins = [{ path = 'names.csv', key = 'id' }]
         profile.rules = [{ when.kept = 0, class = 'local' }, { class = 'skip' }]",
    );
    let line = format!("build p.toml -o out --quiet --threads 2 --memory {BUDGET_MIB}M");
    let peak_kib = peak_kib(&sandbox, line.split(' '));
    println!("peak {peak_kib} KiB");
    assert!(peak_kib <= BUDGET_MIB << 10, "{peak_kib} KiB");
    let roads = totals(&sandbox.line("export out --layers roads").succeeds().stdout);
    let expected: Totals = (0..ROWS)
        .step_by(997)
        .map(|id| (format!("Street number {id}"), [0.0; 4]))
        .collect();
    assert!(roads.keys().eq(expected.keys()));
}
