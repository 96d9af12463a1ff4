//! The steps that a route is told in.

use super::{Map, assert_near};

pub(super) fn instructions(map: &Map, ends: &str) -> Vec<String> {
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

#[test]
fn a_roundabout_counts_every_exit_that_the_driver_sees() {
    let drawing = "    n\n    N\nw-W   E-e\n    S  x\n    s";
    for (other, exit) in [
        (r#"nodes = "Ee", tags = { access = "private" }"#, "2nd"),
        (r#"nodes = "Ee", car = false"#, "2nd"),
        (r#"nodes = "Ee", class = "path""#, "1st"),
        (r#"nodes = "Sx", oneway = true"#, "2nd"),
    ] {
        let roads = format!(
            r#"roads = [{{ nodes = "SENWS", roundabout = true }}, {{ nodes = "sS" }}, {{ nodes = "Nn" }}, {{ {other} }}]"#
        );
        let told = instructions(&Map::new(drawing, &roads), "sn");
        assert_eq!(
            told[1],
            format!("At the roundabout, take the {exit} exit"),
            "{other}"
        );
    }
}

#[test]
fn a_mini_roundabout_is_counted_in_the_sense_that_traffic_goes_round() {
    let tables = r#"roads = [{ nodes = "SMN" }, { nodes = "WME" }]
        nodes = [{ at = "M", tags = { highway = "mini_roundabout" } }]"#;
    for (side, exit) in [("left", "3rd"), ("right", "1st")] {
        let map = Map::with_options(
            "  N\nW-M-E\n  S",
            tables,
            &["--set", &format!("driving_side={side}")],
        );
        assert_eq!(
            instructions(&map, "SE")[1],
            format!("At the roundabout, take the {exit} exit")
        );
    }
}

#[test]
fn both_branches_of_a_motorway_fork_are_told_and_only_one_is_the_exit() {
    let tables = r#"
        roads = [
            { nodes = "ABC", class = "motorway", oneway = true, number = "M1" },
            { nodes = "BD", class = "motorway", oneway = true, number = "M45" },
        ]
        nodes = [{ at = "B", exit_number = "17", tags = { name = "Crick" } }]"#;
    let map = Map::new("             C\nA---B\n             D", tables);
    assert_eq!(
        ["AC", "AD"].map(|ends| instructions(&map, ends).swap_remove(1)),
        [
            "Keep left onto M1",
            "Keep right at exit 17 (Crick) onto M45"
        ]
    );
}

#[test]
fn a_slip_road_says_where_it_leads_and_a_turn_at_its_end_has_a_side() {
    let map = |sign: &str| {
        let roads = format!(
            r#"roads = [
                {{ nodes = "ABC", class = "trunk", oneway = true }}, {{ nodes = "WDE", class = "primary", number = "N7" }},
                {{ nodes = "BD", class = "trunk", ramp = true, oneway = true, tags = {{ {sign} }} }},
            ]"#
        );
        Map::new("A--B------C\n\n\nW------D---E", &roads)
    };
    assert_eq!(
        instructions(&map(""), "AE")[1..3],
        [
            "Take the slip road on the right towards N7",
            "Turn slightly left onto N7"
        ]
    );
    for (tags, sign) in [
        (
            r#"destination = "Arlon;Liège", "destination:ref" = "E25""#,
            "E25 / Arlon / Liège",
        ),
        (
            r#"destination = "Ely", "destination:street" = "Main St", "destination:ref:to" = "I 95""#,
            "I 95 / Main St / Ely",
        ),
    ] {
        assert_eq!(
            instructions(&map(tags), "AE")[1],
            format!("Take the slip road on the right towards {sign}")
        );
    }
}

#[test]
fn a_project_that_names_the_destinations_gets_no_streets_beside_them() {
    let roads = r#"roads = [
        { nodes = "ABC", class = "trunk", oneway = true },
        { nodes = "BD", class = "trunk", ramp = true, oneway = true, tags = { destination = "Ely", "destination:street" = "Main St" } },
    ]"#;
    let own = ["--set", "profile.fields.destination=['destination']"];
    let map = Map::with_options("A--B---C\n\n      D", roads, &own);
    assert!(instructions(&map, "AD")[1].ends_with("towards Ely"));
}

#[test]
fn a_change_of_name_is_listed_but_is_no_step() {
    let roads = r#"roads = [
        { nodes = "AB", name = "North Road" }, { nodes = "BC", name = "Long Bridge" },
        { nodes = "CD", name = "South Road" }, { nodes = "Cx" },
    ]"#;
    let steps = Map::new("A-B-C-D\n    x", roads).route("AD").steps;
    assert_eq!(steps.len(), 2);
    assert_eq!(steps[0].via, ["Long Bridge", "South Road"]);
}

#[test]
fn a_plain_signpost_holds_only_along_its_road() {
    let roads = r#"roads = [
        { nodes = "ABY" }, { nodes = "DCZ" }, { nodes = "BC", name = "Mid", destination = "South" },
    ]"#;
    let map = Map::new("A-B-Y\n  |\nD-C-Z", roads);
    assert_eq!(
        ["AD", "DA"].map(|ends| instructions(&map, ends).swap_remove(1)),
        ["Turn right onto Mid towards South", "Turn left onto Mid"]
    );
}
