//! The steps that a route is told in.

use super::{Map, assert_near};

fn instructions(map: &Map, ends: &str) -> Vec<String> {
    map.route(ends)
        .steps
        .into_iter()
        .map(|step| step.instruction)
        .collect()
}

#[test]
fn a_drive_through_town_names_each_street_and_its_length() {
    let drawing = "
  Y  D---E
  |  |
A-B--C--Z";
    let roads = r#"roads = [
        { nodes = "ABCZ", name = "Triq il-Ħamrun" }, { nodes = "BY" },
        { nodes = "CD", name = "Church Lane" }, { nodes = "DE", name = "Mill Road", number = "B12" },
    ]"#;
    let map = Map::new(drawing, roads);
    assert_eq!(
        instructions(&map, "AE"),
        [
            "Head east on Triq il-Ħamrun",
            "Turn left onto Church Lane",
            "Turn right onto Mill Road (B12)",
            "Arrive at Mill Road (B12)"
        ]
    );
    for (step, metres) in map.route("AE").steps.iter().zip([500.0, 200.0, 400.0, 0.0]) {
        assert_near(step.distance_m, metres, 2.0);
    }
}

#[test]
fn a_roundabout_counts_the_exits_that_may_be_taken() {
    let drawing = "
    n
    N
w-W   E-e
    S
    s";
    for (east, exit) in [(r#""Ee""#, "3rd"), (r#""eE", oneway = true"#, "2nd")] {
        let roads = format!(
            r#"roads = [
                {{ nodes = "SENWS", roundabout = true }}, {{ nodes = "sS", name = "South Street" }},
                {{ nodes = {east} }}, {{ nodes = "Nn" }}, {{ nodes = "Ww", name = "West Street" }},
            ]"#
        );
        let told = instructions(&Map::new(drawing, &roads), "sw");
        assert_eq!(
            told[1..3],
            [
                format!("At the roundabout, take the {exit} exit onto West Street"),
                "Arrive at West Street".into()
            ]
        );
    }
}

#[test]
fn a_motorway_exit_gives_its_number_and_its_signpost() {
    let tables = r#"
        roads = [
            { nodes = "ABC", class = "motorway", oneway = true, number = "A1", toll = true },
            { nodes = "BD", class = "motorway", ramp = true, oneway = true, destination = "Lodi" },
            { nodes = "DE", class = "primary", name = "Via Emilia" },
        ]
        nodes = [{ at = "B", exit_number = "12" }]"#;
    let map = Map::new("A----B------C\n          D----E", tables);
    assert_eq!(
        instructions(&map, "AE")[..3],
        [
            "Head east on A1",
            "Take exit 12 on the right towards Lodi",
            "Merge onto Via Emilia"
        ]
    );
    assert_eq!(
        map.route("AE")
            .steps
            .iter()
            .map(|step| step.toll)
            .collect::<Vec<_>>(),
        [true, false, false, false]
    );
}

#[test]
fn a_ferry_is_a_step_of_its_own() {
    let roads = r#"roads = [{ nodes = "AB" }, { nodes = "BC", class = "ferry", name = "Gozo Channel" }, { nodes = "CD" }]"#;
    let told = instructions(&Map::new("A-B......C-D", roads), "AD");
    assert_eq!(
        told,
        [
            "Head east",
            "Take the ferry line Gozo Channel",
            "Continue",
            "Arrive"
        ]
    );
}

#[test]
fn each_direction_of_a_road_has_its_own_signpost() {
    let roads = r#"roads = [
        { nodes = "AB" }, { nodes = "DC" }, { nodes = "BY" }, { nodes = "CZ" },
        { nodes = "CB", name = "Mid", tags = { "destination:forward" = "North", "destination:backward" = "South" } },
    ]"#;
    let map = Map::new("A-B-Y\n  |\nD-C-Z", roads);
    assert_eq!(
        instructions(&map, "AD")[1],
        "Turn right onto Mid towards South"
    );
    assert_eq!(
        instructions(&map, "DA")[1],
        "Turn left onto Mid towards North"
    );
}
