//! The command's options, output and exit status.

use super::{Map, assert_near};
use crate::support::Sandbox;

/// The lane takes 1,000 m at 25 km/h, the bypass 1,200 m at far more. Y and Z lie apart.
fn town(options: &[&str]) -> Map {
    let drawing = "
A---------B
C---------D             x
Y-Z";
    let roads = r#"roads = [
        { nodes = "AB", name = "Lane" }, { nodes = "ACDB", class = "primary", name = "Bypass", speed_limit = 50 },
        { nodes = "YZ" },
    ]"#;
    Map::placed(
        "origin = [-51.2, -30.0]\nscale = 100",
        drawing,
        roads,
        options,
    )
}

#[test]
fn the_route_is_the_quickest_unless_the_shortest_is_asked_for() {
    let map = town(&[]);
    map.command(['A', 'B'], &[])
        .succeeds()
        .prints("1.2 km")
        .prints("1. Head south on Bypass");
    let shortest = map.command(['A', 'B'], &["--by", "distance"]).succeeds();
    assert_eq!(
        shortest.stdout,
        "1.0 km, 2 min\n  1. Head east on Lane (1.0 km)\n  2. Arrive at Lane\n"
    );
}

#[test]
fn json_holds_the_totals_a_geojson_line_and_steps_that_add_up() {
    let map = town(&[]);
    let route = map
        .command(['A', 'B'], &["--json", "--by", "distance"])
        .succeeds()
        .json();
    let number = |value: &serde_json::Value| value.as_f64().unwrap();
    assert_near(number(&route["distance_m"]), 1000.0, 2.0);
    assert_near(number(&route["duration_s"]), 144.0, 0.5);
    assert_eq!(route["geometry"]["type"], "LineString");
    assert_near(number(&route["geometry"]["coordinates"][0][0]), -51.2, 1e-5);
    assert_eq!(route["steps"][0]["distance_m"], route["distance_m"]);
    assert_eq!(
        (&route["steps"][0]["name"], &route["steps"][1]["maneuver"]),
        (&"Lane".into(), &"arrive".into())
    );
}

#[test]
fn without_travel_times_the_speed_is_that_of_the_road_class() {
    let seconds = |options| {
        town(options)
            .command(['C', 'D'], &["--json"])
            .succeeds()
            .json()["duration_s"]
            .as_f64()
            .unwrap()
    };
    assert!(seconds(&[]) >= 1000.0 / (50.0 / 3.6) - 0.5);
    assert_near(
        seconds(&["--set", "routing.travel_times=false"]),
        1000.0 / (65.0 / 3.6),
        0.5,
    );
}

#[test]
fn no_route_is_status_1_with_the_reason() {
    let map = town(&[]);
    let refused = map
        .command(['Y', 'A'], &["--json"])
        .exits(1)
        .says("no route: a car at the start can reach only 1 link");
    assert_eq!(refused.stdout, "");
    map.command(['A', 'x'], &[])
        .exits(1)
        .says("the destination")
        .says("more than 1000 m from any drivable road");
    map.command(['A', 'x'], &["--snap-radius", "1500"])
        .succeeds();
    map.command(['A', 'B'], &["--snap-radius", "nan"])
        .exits(2)
        .says("snap radius");
    map.sandbox
        .kiwic(["route", "out", "--from", "180,90", "--to", "0,0"])
        .exits(1)
        .says("the start 180,90");
}

#[test]
fn an_image_without_drivable_roads_has_no_route() {
    let map = Map::new("A-B", r#"roads = [{ nodes = "AB", class = "path" }]"#);
    map.command(['A', 'B'], &[])
        .exits(1)
        .says("no routing data");
}

#[test]
fn a_missing_image_is_named() {
    Sandbox::new()
        .kiwic(["route", "nowhere", "--from", "0,0", "--to", "1,1"])
        .exits(1)
        .says("nowhere");
}

#[test]
fn dataless_regions_and_levels_change_no_route() {
    let spare = town(&[
        "--set",
        "layout.spare_regions=2",
        "--set",
        "layout.empty_region_levels=2",
    ]);
    for options in [&[][..], &["--fast"]] {
        assert_eq!(
            spare.command(['A', 'D'], options).succeeds().stdout,
            town(&[]).command(['A', 'D'], options).stdout
        );
    }
}
