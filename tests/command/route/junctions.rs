//! The steps at junctions that are easy to misread.

use super::Map;
use super::guidance::instructions;

#[test]
fn each_turn_of_a_staggered_crossroads_is_told_once() {
    let drawing = "
              N


W-------------B
              A-------------E


              S";
    let roads = r#"roads = [
        { nodes = "SABN", name = "Main" }, { nodes = "AE", name = "East" }, { nodes = "BW", name = "West" },
    ]"#;
    let map = Map::placed("origin = [9.003, 45.003]\nscale = 6", drawing, roads, &[]);
    assert_eq!(
        instructions(&map, "EW")[1..],
        [
            "Turn right onto Main",
            "Turn left onto West",
            "Arrive at West"
        ]
    );
    assert_eq!(
        instructions(&map, "SW")[1..],
        ["Turn left onto West", "Arrive at West"]
    );
}

#[test]
fn a_slip_road_that_goes_straight_on_is_on_the_side_that_the_road_bends_from() {
    let roads = r#"roads = [
        { nodes = "ABC", class = "trunk", oneway = true, number = "N1" },
        { nodes = "BD", class = "trunk", ramp = true, oneway = true },
    ]"#;
    let map = Map::new("A--B\n            D\n\n    C", roads);
    assert_eq!(
        instructions(&map, "AD")[1],
        "Take the slip road on the left"
    );
}

#[test]
fn leaving_the_street_at_a_wide_fork_is_told_and_staying_on_it_is_not() {
    let roads = r#"roads = [{ nodes = "ABC", name = "Main" }, { nodes = "BD", name = "Side" }]"#;
    let map = Map::new("       D\n\nA--B\n\n      C", roads);
    assert_eq!(instructions(&map, "AD")[1], "Turn slightly left onto Side");
    let map = Map::new("      D\n\nA--B\n\n       C", roads);
    assert_eq!(instructions(&map, "AC")[1], "Arrive at Main");
}

#[test]
fn the_middle_of_three_motorways_is_neither_left_nor_right() {
    let roads = ["ABL", "BM", "BR"]
        .map(|nodes| format!("{{ nodes = '{nodes}', class = 'motorway', oneway = true }}"));
    let map = Map::new(
        "          L\nA--B------M\n          R",
        &format!("roads = [{}]", roads.join(", ")),
    );
    assert_eq!(
        ["AL", "AM", "AR"].map(|ends| instructions(&map, ends).swap_remove(1)),
        ["Keep left", "Continue", "Keep right"]
    );
}

#[test]
fn a_motorway_that_gains_a_second_number_is_not_the_exit() {
    let tables = r#"
        roads = [
            { nodes = "AB", class = "motorway", oneway = true, number = "M1" },
            { nodes = "BC", class = "motorway", oneway = true, number = "M1;M2" },
            { nodes = "BD", class = "motorway", oneway = true, number = "M9" },
        ]
        nodes = [{ at = "B", exit_number = "3" }]"#;
    let map = Map::new("             C\nA---B--------D", tables);
    assert_eq!(
        ["AC", "AD"].map(|ends| instructions(&map, ends).swap_remove(1)),
        ["Keep left onto M1 / M2", "Keep right at exit 3 onto M9"]
    );
}

#[test]
fn two_roads_from_one_node_of_a_roundabout_are_two_exits() {
    let roads = r#"roads = [
        { nodes = "SENWS", roundabout = true }, { nodes = "sS" }, { nodes = "Ea" }, { nodes = "Eb" }, { nodes = "Nn" },
    ]"#;
    let map = Map::new("  n\n  N     b\nW   E\n  S     a\n  s", roads);
    assert_eq!(
        ["sa", "sb", "sn"].map(|ends| map.route(ends).steps[1].roundabout_exit),
        [1, 2, 3].map(Some)
    );
}

#[test]
fn a_closed_road_is_an_exit_where_it_crosses_a_ring_or_meets_a_mini_roundabout() {
    let crossed = r#"roads = [
        { nodes = "SENWS", roundabout = true }, { nodes = "sS" }, { nodes = "Nn" }, { nodes = "wWEe", car = false },
    ]"#;
    let mini = r#"roads = [{ nodes = "sMn" }, { nodes = "wM" }, { nodes = "Me", car = false }]
        nodes = [{ at = "M", tags = { highway = "mini_roundabout" } }]"#;
    for (drawing, tables) in [
        ("    n\n    N\nw-W   E-e\n    S\n    s", crossed),
        ("  n\nw-M-e\n  s", mini),
    ] {
        let steps = Map::new(drawing, tables).route("sn").steps;
        assert_eq!(steps[1].roundabout_exit, Some(2), "{tables}");
    }
}

#[test]
fn each_ferry_line_is_a_step_and_the_turn_at_the_quay_has_a_side() {
    let roads = r#"roads = [
        { nodes = "SENWS", roundabout = true }, { nodes = "sS" },
        { nodes = "EB", class = "ferry", name = "First" }, { nodes = "BC", class = "ferry", name = "Second" },
        { nodes = "LCR", name = "Quay" },
    ]"#;
    let map = Map::new(
        "  N           L\nW   E....B....C\n  S           R\n  s",
        roads,
    );
    assert_eq!(
        instructions(&map, "sL")[2..5],
        [
            "Take the ferry line First",
            "Take the ferry line Second",
            "Turn left onto Quay"
        ]
    );
}

#[test]
fn a_slip_road_dead_ahead_with_no_road_beside_it_has_no_side() {
    for street in ["BN", "BS"] {
        let roads = format!(
            r#"roads = [{{ nodes = "AB", name = "Main" }}, {{ nodes = "{street}", name = "Side" }},
            {{ nodes = "BC", class = "trunk", ramp = true, oneway = true }}]"#
        );
        let map = Map::new("   N\nA--B--C\n   S", &roads);
        assert_eq!(instructions(&map, "AC")[1], "Continue");
    }
}

#[test]
fn a_kink_at_the_start_of_the_other_branch_does_not_change_the_side_of_a_fork() {
    // Only its first metres lie to the right of the branch that is taken.
    let drawing = format!(
        "{0}{0}L\n\n\n\n\n\n\n\n\nA{0}B{0}R\n{0}   k",
        " ".repeat(30)
    );
    let roads = r#"roads = [
        { nodes = "AB", name = "Main" }, { nodes = "BR", name = "East" },
        { nodes = "Bk", name = "North" }, { nodes = "kL", name = "North", speed_limit = 20 },
    ]"#;
    let map = Map::placed("origin = [9.003, 45.003]\nscale = 1", &drawing, roads, &[]);
    assert_eq!(instructions(&map, "AR")[1], "Keep right onto East");
}

#[test]
fn a_fork_just_before_the_edge_of_a_parcel_is_told() {
    let roads = r#"roads = [
        { nodes = "AB", oneway = true },
        { nodes = "BL", oneway = true, name = "North" }, { nodes = "BR", oneway = true, name = "East" },
    ]"#;
    // A parcel ends at 10.03125 degrees, 0.8 m after the fork.
    let place = "origin = [10.0312388, 50.01]\nanchor = 'B'\nscale = 50";
    let map = Map::placed(place, "          L\nA--B------R", roads, &[]);
    assert_eq!(instructions(&map, "AR")[1], "Keep right onto East");
}

#[test]
fn a_second_road_on_the_very_same_line_is_no_fork() {
    let roads = r#"roads = [{ nodes = "ABCD", name = "High" }, { nodes = "BC", name = "Bridge", speed_limit = 20 }]"#;
    assert_eq!(instructions(&Map::new("A--B--C--D", roads), "AD").len(), 2);
}

#[test]
fn two_exits_on_the_right_are_both_on_the_right() {
    let roads = r#"roads = [
        { nodes = "ABC", class = "motorway", oneway = true },
        { nodes = "BD", class = "motorway", ramp = true, oneway = true },
        { nodes = "BE", class = "motorway", ramp = true, oneway = true },
    ]"#;
    let map = Map::new(
        "A--B----------C\n\n\n\n              D\n\n              E",
        roads,
    );
    for ends in ["AD", "AE"] {
        assert_eq!(
            instructions(&map, ends)[1],
            "Take the slip road on the right"
        );
    }
}

#[test]
fn the_middle_of_three_roads_is_told_by_its_own_angle_where_the_through_road_swings_away() {
    let roads = r#"roads = [
        { nodes = "ABC", name = "Main" }, { nodes = "BD", name = "Middle" }, { nodes = "BE", name = "Low" },
    ]"#;
    let map = Map::new("       C\n\nA--B\n\n       D\n\n     E", roads);
    assert_eq!(
        instructions(&map, "AD")[1],
        "Turn slightly right onto Middle"
    );
}

#[test]
fn a_cross_street_is_no_through_road_for_the_two_slip_roads_beyond_it() {
    let roads = r#"roads = [
        { nodes = "AB" }, { nodes = "NBS" },
        { nodes = "BL", class = "trunk", ramp = true, oneway = true },
        { nodes = "BR", class = "trunk", ramp = true, oneway = true },
    ]"#;
    let map = Map::new("   N      L\nA--B\n   S      R", roads);
    assert_eq!(
        instructions(&map, "AL")[1],
        "Take the slip road on the left"
    );
}
