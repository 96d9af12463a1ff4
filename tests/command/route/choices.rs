//! Which of two ways a driver takes, and how long that is said to be.

use super::{Map, assert_near};

/// A way straight from B to C, and one round by D and E that is five times as long.
const BYPASS: &str = "
A-B-C-F
  | |
  | |
  | |
  D-E";

fn bypass(direct: &str) -> Map {
    Map::new(
        BYPASS,
        &format!(r#"roads = [{{ nodes = "ABDECF" }}, {{ nodes = "BC", {direct} }}]"#),
    )
}

#[test]
fn a_road_for_access_only_begins_or_ends_a_trip() {
    for tags in [
        "access = 'customers'",
        "motorcar = 'private'",
        "highway = 'service', service = 'parking_aisle'",
    ] {
        let map = bypass(&format!("tags = {{ {tags} }}"));
        ["ABDECF", "FCEDBA", "BDEC"]
            .iter()
            .for_each(|path| map.prefers(path));
        map.drives(&["ABDECF"]);
        let mut request = map.request("AB");
        request.to[0] = map.at('B')[0].midpoint(map.at('C')[0]);
        let route = map.find(&request).unwrap();
        assert_near(route.distance_m, 300.0, 2.0);
        assert!(route.steps.iter().any(|step| step.destination_only));
    }
}

#[test]
fn a_street_that_lies_behind_such_a_road_is_still_reached() {
    let roads = r#"roads = [{ nodes = "AB" }, { nodes = "BC", tags = { access = "destination" } }, { nodes = "CD" }]"#;
    Map::new("A-B-C-D", roads).prefers("ABCD");
}

#[test]
fn a_short_ferry_loses_to_a_bridge_and_a_car_train_is_told() {
    bypass("class = 'ferry', car = true").prefers("ABDECF");
    let roads = r#"roads = [{ nodes = "AB" }, { nodes = "BC", class = "ferry", tags = { route = "shuttle_train" } }, { nodes = "CD" }]"#;
    let route = Map::new("A-B....C-D", roads).trip("AD").unwrap();
    assert_eq!(route.steps[1].instruction, "Take the car train");
}

#[test]
fn signals_a_lane_and_a_rough_surface_lose_to_a_longer_road() {
    let drawing = "A-B-p-q-r-s-C-F\n   D-------E";
    let map = |direct: &str, signals: &str| {
        let signals: Vec<_> = signals
            .chars()
            .map(|at| format!("{{ at = '{at}', signal = true }}"))
            .collect();
        let roads = format!(
            r#"{{ nodes = "ABDECF", class = "tertiary" }}, {{ nodes = "BpqrsC", {direct} }}"#
        );
        Map::placed(
            "origin = [9, 45]\nscale = [100, 30]",
            drawing,
            &format!("roads = [{roads}]\nnodes = [{}]", signals.join(",")),
            &[],
        )
    };
    map("class = 'tertiary'", "").prefers("ABpqrsCF");
    map("class = 'tertiary'", "pqrs").prefers("ABDECF");
    map("speed_limit = 60", "").prefers("ABDECF");
    map("class = 'tertiary', tags = { surface = 'gravel' }", "").prefers("ABDECF");
}

#[test]
fn a_motorway_is_not_left_to_cut_a_bend() {
    let roads = r#"roads = [
        { nodes = "ABCDE", class = "motorway", oneway = true, speed_limit = 100 },
        { nodes = "BD", class = "motorway", ramp = true, oneway = true, speed_limit = 100 },
    ]"#;
    Map::new("        C\nA--B---------D--E", roads).prefers("ABCDE");
}

#[test]
fn one_turn_is_better_than_a_staircase() {
    let drawing = "
P-----Z-Y
|   E-F
| C-D
A-B
S";
    let roads = r#"roads = [
        { nodes = "SAPZY" }, { nodes = "ABCDEFZ" },
        { nodes = "Bb" }, { nodes = "Cc" }, { nodes = "Dd" }, { nodes = "Ee" }, { nodes = "Ff" },
    ]"#;
    let drawing = drawing
        .replace("|   E-F", "|  eE-Ff")
        .replace("| C-D", "|cC-Dd")
        .replace("A-B", "A-Bb");
    Map::new(&drawing.replace("P-----Z", " P----Z"), roads).prefers("SAPZY");
}

#[test]
fn a_turn_across_the_traffic_takes_longer_on_whichever_side_that_is() {
    let roads = r#"roads = [{ nodes = "SMN" }, { nodes = "WME" }]"#;
    for (side, sign) in [("right", 1.0), ("left", -1.0)] {
        let map = Map::with_options(
            "  N\nW-M-E\n  S",
            roads,
            &["--set", &format!("driving_side={side}")],
        );
        let [left, right] = ["SW", "SE"].map(|ends| map.trip(ends).unwrap().duration_s);
        assert_near(sign * (left - right), 2.5, 0.3);
    }
}

#[test]
fn a_banned_turn_is_made_round_the_block_and_not_in_a_dead_end() {
    let tables = r#"
        roads = [{ nodes = "SM", oneway = true }, { nodes = "MVW" }, { nodes = "Md" }, { nodes = "MNOV", oneway = true }]
        bans = [{ path = "SMV" }]"#;
    let map = Map::placed(
        "origin = [9, 45]\nscale = 20",
        "  O---N\n  |   |\nW-V---Md\n      S",
        tables,
        &[],
    );
    map.drives(&["SMdMVW"]);
    map.prefers("SMNOVW");
}

#[test]
fn no_hairpin_is_turned_onto_a_trunk_road() {
    let roads = r#"roads = [
        { nodes = "WME", class = "trunk" }, { nodes = "SM", class = "trunk", ramp = true, oneway = true },
        { nodes = "EPQE", oneway = true },
    ]"#;
    let map = Map::new("               P\nW--------M-----E-Q\n S", roads);
    map.prefers("SMEPQEMW");
}

#[test]
fn the_first_version_of_a_drawing_keeps_its_free_turns_and_its_through_roads() {
    let text = format!(
        r#"fixture = 1
        origin = [9, 45]
        scale = 100
        drawing = """{BYPASS}"""
        roads = [{{ nodes = "ABDECF", speed_limit = 72 }}, {{ nodes = "BC", speed_limit = 72, tags = {{ access = "destination" }} }}]
        nodes = [{{ at = "B", signal = true }}]
        routes = [{{ path = "ABCF" }}, {{ path = "ABD", duration_s = 30, tolerance = 0 }}]"#
    );
    let sandbox = crate::support::Sandbox::new();
    let build = |text: &str| {
        kiwic::Fixture::parse(text)
            .unwrap()
            .build(sandbox.path("out"), &[])
    };
    build(&text).unwrap();
    assert!(build(&text.replace("fixture = 1", "fixture = 2")).is_err());
}

#[test]
fn in_the_first_version_of_a_drawing_a_ban_on_lorries_spares_cars() {
    let text = format!(
        r#"fixture = 1
        origin = [9, 45]
        scale = 100
        drawing = """{BYPASS}"""
        roads = [{{ nodes = "ABDECF" }}, {{ nodes = "BC" }}]
        bans = [{{ path = "ABC", tags = {{ restriction = "", "restriction:conditional" = "no_straight_on @ weight>7" }} }}]
        routes = [{{ path = "ABCF" }}]"#
    );
    let sandbox = crate::support::Sandbox::new();
    let build = |text: &str| {
        let drawing = kiwic::Fixture::parse(text).unwrap();
        drawing.build(sandbox.path("out"), &[])
    };
    build(&text).unwrap();
    assert!(build(&text.replace("weight>7", "Su")).is_err());
}

#[test]
fn a_trip_between_two_drives_takes_the_street_rather_than_a_long_private_way() {
    let roads =
        r#"roads = [{ nodes = "BC" }, { nodes = "BAXYDC", tags = { access = "private" } }]"#;
    Map::new("X-Y\n\n\n\n\nA D\nB-C", roads).prefers("ABCD");
}

#[test]
fn a_trip_may_end_just_behind_a_destination_gate_from_either_side() {
    for street in ["BGC", "CGB"] {
        let tables = format!(
            r#"roads = [{{ nodes = "ABDECF" }}, {{ nodes = "{street}" }}]
            nodes = [{{ at = "G", tags = {{ barrier = "gate", access = "destination" }} }}]"#
        );
        let map = Map::new("A-B-p-G-q-C-F\n\n  D-------E", &tables);
        for ends in ["Aq", "Fp"] {
            assert_near(map.trip(ends).unwrap().distance_m, 800.0, 2.0);
        }
        assert_near(map.trip("AF").unwrap().distance_m, 1600.0, 2.0);
    }
}

#[test]
fn a_trip_uses_a_direction_that_is_only_for_access_on_its_own_street() {
    let roads = r#"roads = [
        { nodes = "BDEC" }, { nodes = "BC", tags = { "motor_vehicle:backward" = "destination" } },
    ]"#;
    let map = Map::new("B-p-q-C\nD-----E", roads);
    assert_near(map.trip("qp").unwrap().distance_m, 200.0, 2.0);
}
