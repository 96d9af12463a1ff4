//! Where a route starts and ends.

use super::{Map, assert_near};

const BLOCK: &str = "
A-p-q-B
|  o  |
|     |
D-----C";

fn one_way_block() -> Map {
    Map::new(BLOCK, r#"roads = [{ nodes = "ABCDA", oneway = true }]"#)
}

#[test]
fn two_points_on_one_link_are_joined_directly_or_round_the_block() {
    let map = one_way_block();
    map.drives(&["pq", "qBCDAp"]);
    assert_near(map.route("pq").distance_m, 200.0, 2.0);
    assert_near(map.route("qp").distance_m, 1600.0, 4.0);
}

#[test]
fn a_point_beside_a_road_starts_at_the_nearest_point_on_it() {
    let route = one_way_block().route("oB");
    assert_near(route.distance_m, 300.0, 2.0);
    assert_near(route.snap_distance_m[0], 100.0, 1.0);
}

#[test]
fn a_route_to_its_own_start_has_no_length() {
    let map = one_way_block();
    for letter in ["A", "B", "p", "o"] {
        let route = map.route(letter);
        assert_eq!(
            (route.distance_m, route.duration_s, route.steps.len()),
            (0.0, 0.0, 2)
        );
        assert_eq!(route.geometry.coordinates[0], route.geometry.coordinates[1]);
    }
}

#[test]
fn a_point_on_a_junction_is_not_caught_by_the_one_way_that_leaves_it() {
    let roads = r#"roads = [{ nodes = "WM" }, { nodes = "ME", oneway = true }, { nodes = "NM", oneway = true }]"#;
    let map = Map::new("  N\nW-M-E", roads);
    // Six decimals, as people write positions, are up to this far off.
    for [east, north] in [[0.0, 0.0], [5e-7, 0.0], [0.0, 5e-7], [4e-6, 3e-6]] {
        let junction = [map.at('M')[0] + east, map.at('M')[1] + north];
        let (mut leaving, mut arriving) = (map.request("MW"), map.request("WM"));
        (leaving.from, arriving.to) = (junction, junction);
        assert_eq!(map.letters_along(&map.find(&leaving).unwrap()), "MW");
        assert_eq!(map.letters_along(&map.find(&arriving).unwrap()), "WM");
    }
}

#[test]
fn a_footpath_is_passed_over_for_the_road_beyond_it() {
    let map = Map::new(
        "A-x-B\nC---D",
        r#"roads = [{ nodes = "AB", class = "path" }, { nodes = "CD" }]"#,
    );
    assert_near(map.route("xD").snap_distance_m[0], 100.0, 1.0);
}

#[test]
fn a_link_is_followed_through_divided_and_integrated_parcels() {
    let drawing = "A----B\nx    |\nD----C";
    for pin in ["divide = 1", "divide = 2", "integrate = [2, 2]"] {
        let tables = format!(
            "roads = [{{ nodes = \"ABCD\", name = \"Ring\" }}]\nparcels = [{{ at = \"D\", {pin} }}]"
        );
        let map = Map::placed(
            "origin = [9.003, 45.003]\nscale = 700",
            drawing,
            &tables,
            &[],
        );
        map.drives(&["ABCD", "DCBA", "BC"]);
        assert_near(map.route("BD").distance_m, 4900.0, 6.0);
        assert_eq!(map.route("AD").steps.len(), 2);
    }
}

#[test]
fn a_route_passes_through_a_junction_on_180_degrees() {
    let place = "origin = [180.0, 10.0]\nanchor = \"B\"\nscale = 100";
    let map = Map::placed(
        place,
        "A--B--C",
        r#"roads = [{ nodes = "AB" }, { nodes = "BC", class = "primary" }]"#,
        &[],
    );
    map.drives(&["ABC", "CBA", "BA", "BC"]);
    assert_near(map.route("AC").distance_m, 600.0, 2.0);
}

#[test]
fn a_point_beside_a_ferry_line_starts_on_land() {
    let roads =
        r#"roads = [{ nodes = "AB" }, { nodes = "BC", class = "ferry" }, { nodes = "CD" }]"#;
    let route = Map::new("A-B......C-D\n    o", roads).route("oA");
    assert_near(route.distance_m, 200.0, 2.0);
}

/// At 10 m a character: a house `o` between a street and, nearer, another road.
fn house(other: &str) -> Map {
    let drawing = format!(
        "M{0}N\n\n\n{1}o\n\n\n\n\n\nA{0}B",
        "-".repeat(79),
        " ".repeat(70)
    );
    let roads = format!(r#"roads = [{{ nodes = "AB" }}, {other}]"#);
    Map::placed("origin = [9, 45]\nscale = 10", &drawing, &roads, &[])
}

#[test]
fn a_street_is_preferred_to_a_nearer_motorway_tunnel_or_cut_off_stub() {
    for (other, moved) in [
        (r#"{ nodes = "AMN" }"#, 30.0),
        (r#"{ nodes = "AMN", class = "motorway" }"#, 60.0),
        (r#"{ nodes = "AMN", tunnel = true }"#, 60.0),
        (r#"{ nodes = "MN" }"#, 60.0),
    ] {
        let map = house(other);
        assert_near(map.trip("Ao").unwrap().snap_distance_m[1], moved, 1.0);
        assert_near(map.trip("oA").unwrap().snap_distance_m[0], moved, 1.0);
    }
}

#[test]
fn a_position_on_a_motorway_or_asked_for_literally_stays_there() {
    let map = house(r#"{ nodes = "AMN", class = "motorway" }"#);
    assert_near(map.trip("AN").unwrap().snap_distance_m[1], 0.0, 1.0);
    let said = |options: &[&str]| map.command(['A', 'o'], options).succeeds().stdout;
    assert!(said(&[]).ends_with("the start was moved 0 m and the destination 60 m.\n"));
    assert!(said(&["--nearest"]).ends_with("the destination 30 m.\n"));
}

#[test]
fn a_barrier_across_the_way_is_not_hidden_by_moving_an_end() {
    let tables = "roads = [{ nodes = 'ABC' }]\nnodes = [{ at = 'B', barrier = true }]";
    assert!(Map::new("A-BC", tables).trip("AC").is_none());
}
