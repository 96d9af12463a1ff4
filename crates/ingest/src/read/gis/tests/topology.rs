//! How centre lines join.

use super::{Folder, Map, drawn};

const WEST: [f64; 2] = [0.0, 2.0];
const EAST: [f64; 2] = [4.0, 2.0];
const SOUTH: [f64; 2] = [2.0, 0.0];
const NORTH: [f64; 2] = [2.0, 4.0];

fn roads(header: &str, rows: &[(&str, &str)], keys: &str) -> Map {
    Folder::with("a.csv", drawn(header, rows))
        .read("a.csv", &format!("as = 'road'\n[sources.roads]\n{keys}"))
}

/// The drives from the west to the east and north, and from the south to the north.
fn drives(map: &Map) -> [Option<u32>; 3] {
    [
        map.drive(WEST, EAST),
        map.drive(WEST, NORTH),
        map.drive(SOUTH, NORTH),
    ]
}

const JUNCTION: [Option<u32>; 3] = [Some(4), Some(4), Some(4)];
const BRIDGE: [Option<u32>; 3] = [Some(4), None, Some(4)];

#[test]
fn lines_join_at_a_shared_vertex_and_not_at_a_bare_crossing() {
    assert_eq!(
        drives(&roads(
            "n",
            &[("0 2, 2 2, 4 2", ""), ("2 0, 2 2, 2 4", "")],
            ""
        )),
        JUNCTION
    );
    assert_eq!(
        drives(&roads("n", &[("0 2, 4 2", ""), ("2 0, 2 4", "")], "")),
        BRIDGE
    );
}

#[test]
fn a_bridge_is_no_junction_whether_or_not_the_lines_are_cut_under_it() {
    let whole = [("0 2, 2 2, 4 2", "1"), ("2 0, 2 2, 2 4", "")];
    let cut = [
        ("0 2, 2 2", "1"),
        ("2 2, 4 2", "1.0"),
        ("2 0, 2 2", "0"),
        ("2 2, 2 4", "0"),
    ];
    for rows in [&whole[..], &cut] {
        assert_eq!(drives(&roads("z", rows, "z_level = 'z'")), BRIDGE);
    }
}

#[test]
fn bridges_join_the_road_that_they_end_on() {
    let map = roads(
        "z",
        &[("0 2, 2 2", "1"), ("0 3, 2 2", "1"), ("2 0, 2 2, 2 4", "0")],
        "z_level = 'z'",
    );
    assert_eq!(map.drive(WEST, NORTH), Some(4));
}

#[test]
fn ends_with_their_own_levels_join_only_on_the_same_one() {
    let keys = "from_z_level = 'f'\nto_z_level = 't'";
    let rows = [
        ("0 2, 2 2", "0,1"),
        ("2 2, 4 2", "1,0"),
        ("2 0, 2 2", "0,0"),
        ("2 2, 2 4", "0,0"),
    ];
    assert_eq!(drives(&roads("f,t", &rows, keys)), BRIDGE);
    assert_eq!(
        roads("f,t", &[rows[0], rows[3]], keys).drive(WEST, NORTH),
        None
    );
}

#[test]
fn node_ids_alone_decide_what_joins() {
    let rows = [
        ("0 2, 2 2", "1,5"),
        ("2.02 2, 4 2", "5.0,2"),
        ("2 0, 2 2", "3,6"),
        ("2 2, 2 4", "6,4"),
        ("9 9, 9 8", "5,7"),
    ];
    let map = roads("a,b", &rows, "from_node = 'a'\nto_node = 'b'");
    assert_eq!(drives(&map), BRIDGE);
    assert_eq!(map.samples("stray_node_id"), ["a.csv row 6"]);
}

#[test]
fn snapping_closes_gaps_and_overshoots_within_the_tolerance_only() {
    // Gaps of 2.2 m: between two ends, short of a segment, and past it.
    let rows = [
        ("0 2, 1 2", ""),
        ("1.02 2, 4 2", ""),
        ("2 4, 2 2.02", ""),
        ("3 0, 3 2.02", ""),
    ];
    let (tight, wide) = (
        roads("n", &rows, "snap = 2"),
        roads("n", &rows, "snap = 2.5"),
    );
    let all = |map: &Map| {
        [
            map.drive(WEST, EAST),
            map.drive(WEST, NORTH),
            map.drive([3.0, 0.0], NORTH),
        ]
    };
    assert_eq!((all(&tight), tight.count("end_snapped")), ([None; 3], 0));
    assert_eq!(
        (all(&wide), wide.count("end_snapped")),
        ([Some(4), Some(4), Some(5)], 3)
    );
}

#[test]
fn snapping_neither_shrinks_a_short_link_nor_lifts_a_road_onto_a_bridge() {
    let map = roads(
        "z",
        &[
            ("0 2, 4 2", "1"),
            ("2 0, 2 1.99", "0"),
            ("7 7, 7.02 7", "0"),
        ],
        "snap = 5\nz_level = 'z'",
    );
    assert_eq!((map.count("end_snapped"), map.roads().len()), (0, 3));
}

#[test]
fn splitting_joins_lines_that_cross_or_touch_on_one_level() {
    let rows = [
        ("0 2, 4 2", "0"),
        ("2 0, 2 4", "0"),
        ("1 0, 1 4", "1"),
        ("3 0, 3 2", "0"),
    ];
    let map = roads("z", &rows, "split_at_crossings = true\nz_level = 'z'");
    assert_eq!(drives(&map), JUNCTION);
    assert_eq!(
        (
            map.drive(WEST, [1.0, 4.0]),
            map.drive(WEST, [3.0, 0.0]),
            map.count("crossing_split")
        ),
        (None, Some(5), 2)
    );
}

#[test]
fn roads_that_end_at_180_east_and_west_meet() {
    let text = "WKT\n\"LINESTRING(179.998 0,180 0)\"\n\"LINESTRING(-180 0,-179.998 0)\"\n";
    let network = Folder::with("a.csv", text)
        .read("a.csv", "as = 'road'")
        .0
        .network()
        .clone();
    assert_eq!(network.nodes.len(), network.edges.len() + 1);
}

#[test]
fn roads_join_across_files_and_onto_openstreetmap() {
    let osm = r#"<osm version="0.6"><node id="1" lon="0" lat="0.002"/><node id="2" lon="0.002" lat="0.002"/>
        <way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way></osm>"#;
    let folder = Folder::with("a.osm", osm);
    folder
        .write("b.csv", drawn("n", &[("2 2, 3 2", "")]))
        .write("c.csv", drawn("n", &[("3 2, 4 2", "")]));
    let map = folder.project("sources = [{ path = 'b.csv', as = 'road' }, { path = 'a.osm' }, { path = 'c.csv', as = 'road' }]");
    assert_eq!(map.unwrap().drive(WEST, EAST), Some(4));
}

/// An H whose crossbar is link 3.
fn h_with(table: &str, policy: &str) -> Map {
    let rows = [
        ("0 0, 0 1", "1"),
        ("0 1, 0 2", "2"),
        ("0 1, 1 1", "3"),
        ("1 0, 1 1", "4"),
        ("1 1, 1 2", "5"),
    ];
    let folder = Folder::with("a.csv", drawn("link", &rows));
    let source =
        "{ path = 'a.csv', as = 'road', roads = { id = 'link', restrictions = 'turns.csv' } }";
    folder
        .write("turns.csv", table)
        .project(&format!(
            "timed_restrictions = '{policy}'\nsources = [{source}]"
        ))
        .unwrap()
}

/// From each foot and head of the left side to each of the right.
fn across(map: &Map) -> [bool; 4] {
    [(0.0, 0.0), (0.0, 2.0), (2.0, 0.0), (2.0, 2.0)]
        .map(|(from, to)| map.drive([0.0, from], [1.0, to]).is_some())
}

#[test]
fn a_table_bans_exactly_the_sequences_that_it_lists() {
    let map = h_with("Turns\n\nFrom Link;VIA;to_id\n1;3;4\n2.0;3;5\n", "always");
    assert_eq!(
        (across(&map), map.0.statistics().restrictions_applied),
        ([false, true, true, false], 2)
    );
    assert_eq!(
        across(&h_with("from,to,type\n3,5,only_left_turn\n", "always")),
        [false, true, false, true]
    );
}

#[test]
fn a_timed_restriction_follows_the_policy() {
    let table = "from,to,times\n1,3,Mo-Fr 07:00-09:00\n";
    assert_eq!(
        [
            across(&h_with(table, "always"))[0],
            across(&h_with(table, "never"))[0]
        ],
        [false, true]
    );
}

#[test]
fn a_broken_restriction_is_counted_with_its_row() {
    let map = h_with("from,to,type\n1,99,\n1,4,\n1,3,perhaps\n", "always");
    let samples = [
        "restriction_incomplete",
        "restriction_disconnected",
        "restriction_row_unreadable",
    ]
    .map(|reason| map.samples(reason).concat());
    assert_eq!(
        (samples, across(&map)),
        (
            ["turns.csv row 2", "turns.csv row 3", "turns.csv row 4"].map(String::from),
            [true; 4]
        )
    );
}

#[test]
fn the_joint_between_the_parts_of_a_bridge_is_not_the_node_below() {
    let bridge = "\"MULTILINESTRING((0 0.002,0.002 0.002),(0.002 0.002,0.004 0.002))\",8,9\n";
    let below = drawn("a,b", &[("2 0, 2 2", "1,2"), ("2 2, 2 4", "2,3")]);
    let keys = "as = 'road'\nroads = { from_node = 'a', to_node = 'b' }";
    assert_eq!(
        drives(&Folder::with("a.csv", below + bridge).read("a.csv", keys)),
        BRIDGE
    );
}

#[test]
fn an_only_in_a_column_of_another_name_does_not_ban_its_move() {
    let arms = [("0 2, 2 2", "1"), ("2 2, 4 2", "2"), ("2 0, 2 2, 2 4", "3")];
    let folder = Folder::with("a.csv", drawn("id", &arms));
    let keys = "as = 'road'\nroads = { id = 'id', restrictions = 't.csv' }";
    for (kind, expected) in [
        ("only_straight_on", BRIDGE),
        ("only weekdays", [None, Some(4), Some(4)]),
    ] {
        folder.write(
            "t.csv",
            format!("from,to,vehicle_type,restriction_type\n1,2,all,{kind}\n"),
        );
        assert_eq!(drives(&folder.read("a.csv", keys)), expected);
    }
}

#[test]
fn ids_of_the_opposite_ends_are_exchanged_and_the_direction_follows_the_line() {
    // Parts of a thousandth of a degree are nearer than the reach of a node.
    for middle in ["0.5", "2"] {
        let lines = [format!("0 2, {middle} 2"), format!("{middle} 2, 4 2")];
        let rows = [
            ("0 0, 0 2", "a,b,no"),
            (&lines[0], "c,b,yes"),
            (&lines[1], "c,d,no"),
        ];
        let map = roads(
            "from,to,oneway",
            &rows,
            "from_node = 'from'\nto_node = 'to'",
        );
        assert_eq!(map.samples("node_ids_swapped"), ["a.csv row 3"]);
        assert_eq!(
            [map.drive([0.0; 2], EAST), map.drive(EAST, [0.0; 2])],
            [Some(6), None]
        );
    }
}

#[test]
fn a_dead_end_that_touches_a_node_of_another_id_is_remarked_on() {
    let rows = [("0 2, 2 2", "a,b"), ("2 2, 4 2", "c,d")];
    let map = roads("from,to", &rows, "from_node = 'from'\nto_node = 'to'");
    assert_eq!(
        (map.drive(WEST, EAST), map.count("ends_not_joined")),
        (None, 1)
    );
}

#[test]
fn a_street_of_tiger_passes_a_motorway_that_has_ramps() {
    let read = |others: &[_]| {
        let rows = [&[("0 2, 2 2, 4 2", "S1100")], others].concat();
        drives(&Folder::with("a.csv", drawn("MTFCC", &rows)).read("a.csv", ""))
    };
    let street = ("2 0, 2 2, 2 4", "S1400");
    assert_eq!(read(&[street, ("4 2, 6 0", "S1630")]), BRIDGE);
    assert_eq!(read(&[street]), JUNCTION);
    assert_eq!(
        read(&[("2 0, 2 2", "S1630"), ("2 2, 2 4", "S1630")]),
        JUNCTION
    );
}
