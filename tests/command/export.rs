//! `kiwic export`.

use serde_json::Value;

use crate::support::Sandbox;
use crate::support::lakeside::{Lakeside, TOWN};

fn features(sandbox: &Sandbox, options: &str) -> Vec<Value> {
    let mut collection = sandbox
        .line(&format!("export out {options}"))
        .succeeds()
        .json();
    serde_json::from_value(collection["features"].take()).unwrap()
}

fn having<'a>(features: &'a [Value], key: &str, value: &str) -> Vec<&'a Value> {
    features
        .iter()
        .filter(|feature| feature["properties"][key] == value)
        .collect()
}

fn points(coordinates: &Value) -> Vec<[f64; 2]> {
    serde_json::from_value(coordinates.clone()).unwrap()
}

/// Within one unit of the finest level.
fn is_near(found: [f64; 2], expected: [f64; 2]) -> bool {
    (found[0] - expected[0]).abs() < 8e-6 && (found[1] - expected[1]).abs() < 6e-6
}

#[test]
fn a_one_way_road_comes_back_with_its_name_and_its_way() {
    for corner in [[14.5, 36.0], [-51.0, -30.0], [180.0, -17.0]] {
        let map = Lakeside::around(corner);
        let roads = features(&map.built(), "--layers roads");
        let [lane] = having(&roads, "name", "Mill Lane")[..] else {
            panic!("{roads:?}");
        };
        let mut line = points(&lane["geometry"]["coordinates"]);
        match lane["properties"]["direction"].as_str() {
            Some("backward") => line.reverse(),
            direction => assert_eq!(direction, Some("forward")),
        }
        assert!(is_near(line[0], map.degrees([20, 9])), "{line:?}");
        assert!(
            is_near(line[line.len() - 1], map.degrees([20, 2])),
            "{line:?}"
        );
    }
}

#[test]
fn the_pieces_of_a_lake_run_counter_clockwise_and_add_up_to_its_area() {
    let areas = features(&Lakeside::new().built(), "--layers areas");
    let mut total = 0.0;
    for piece in having(&areas, "type", "lake") {
        let ring = points(&piece["geometry"]["coordinates"][0]);
        assert_eq!(ring.first(), ring.last());
        let strips = ring
            .windows(2)
            .map(|pair| (pair[0][0] - pair[1][0]) * (pair[0][1].midpoint(pair[1][1]) - 36.0));
        total += strips.sum::<f64>() * 1e6;
    }
    assert!((total - (144.0 - 9.0)).abs() < 0.2, "{total}");
}

#[test]
fn the_default_is_every_kind_but_the_graph() {
    let map = Lakeside::new();
    let all = features(&map.built(), "");
    let mut kinds: Vec<_> = all
        .iter()
        .map(|feature| feature["properties"]["kind"].as_str().unwrap())
        .collect();
    kinds.sort_unstable();
    kinds.dedup();
    assert_eq!(kinds, ["area", "line", "name", "parcel", "region", "road"]);
    let town = &having(&all, "name", TOWN)[0]["geometry"]["coordinates"];
    assert!(is_near(
        serde_json::from_value(town.clone()).unwrap(),
        map.degrees([0, 12])
    ));
}

#[test]
fn the_graph_has_each_link_once_even_between_regions() {
    let sandbox = Sandbox::new();
    Lakeside::new().build(&sandbox, "out --set routing.border_meridians=[14.505]");
    let graph = features(&sandbox, "--layers graph,regions");
    assert_eq!(having(&graph, "kind", "region").len(), 2);
    let links = having(&graph, "kind", "graph_link");
    assert!(
        links
            .iter()
            .all(|link| link["geometry"]["type"] == "LineString")
    );
    let metres: f64 = links
        .iter()
        .map(|link| link["properties"]["length_m"].as_f64().unwrap())
        .sum();
    // 40 thousandths of a degree along the 36th parallel and 25 along meridians.
    assert!(
        (metres - (40.0 * 90.15 + 25.0 * 110.96)).abs() < 15.0,
        "{metres}"
    );
}

#[test]
fn a_coarser_level_keeps_only_the_main_road() {
    let roads = features(&Lakeside::new().built(), "--layers roads --level 2");
    assert!(!roads.is_empty());
    assert_eq!(having(&roads, "type", "highway").len(), roads.len());
}

#[test]
fn a_box_selects_the_parcels_that_it_overlaps() {
    let map = Lakeside::new();
    let options = format!(
        "--layers parcels --bbox {},{}",
        map.at([1, 1]),
        map.at([2, 2])
    );
    let parcels = features(&map.built(), &options);
    assert_eq!(parcels.len(), 1);
    assert_eq!(
        points(&parcels[0]["geometry"]["coordinates"][0])[0],
        [14.5, 36.0]
    );
}

#[test]
fn a_file_holds_what_standard_output_would_and_is_named_for_it() {
    let sandbox = Lakeside::new().built();
    sandbox
        .line("export out -o map.geojson")
        .succeeds()
        .says("features of level 0");
    assert_eq!(
        sandbox.read("map.geojson"),
        sandbox.line("export out").stdout.as_bytes()
    );
    sandbox
        .line("export out -o map.shp")
        .exits(2)
        .says(".geojson");
    sandbox
        .line("export out --level -5")
        .exits(2)
        .says("no level -5");
}
