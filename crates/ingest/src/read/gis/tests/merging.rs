//! Tiles and neighbouring deliveries on one disc.

use super::{Folder, Map, drawn};

/// Two files of roads with the same keys.
fn merged(header: &str, tiles: [&[(&str, &str)]; 2], keys: &str) -> Map {
    let folder = Folder::with("a.csv", drawn(header, tiles[0]));
    folder.write("b.csv", drawn(header, tiles[1]));
    folder.write("t.csv", "from,to,direction\n8,3,backward\n");
    let source = |name| format!("[[sources]]\npath = '{name}.csv'\nas = 'road'\n{keys}\n");
    folder.project(&(source("a") + &source("b"))).unwrap()
}

const IDS: &str = "roads.from_node = 'a'\nroads.to_node = 'b'\n";

#[test]
fn a_link_in_both_tiles_counts_once_whichever_way_it_is_drawn() {
    let tiles: [&[_]; 2] = [
        &[("1 1, 2 1, 3 1", ",yes")],
        &[("3 1, 2 1, 1 1", "Edge,-1")],
    ];
    let map = merged("name,oneway", tiles, "");
    assert_eq!(
        (map.road_names(), map.network_steps()),
        (vec!["Edge".into()], 2)
    );
    assert_eq!(map.samples("road_repeated"), ["a.csv row 2"]);
    assert_eq!(map.drive([3.0, 1.0], [1.0, 1.0]), None);
}

#[test]
fn lines_with_one_course_both_stay_if_they_differ() {
    for (other, overlaps) in [("-1", 0), ("no", 1)] {
        let map = merged(
            "oneway",
            [&[("1 1, 3 1", "yes")], &[("1 1, 3 1", other)]],
            "",
        );
        assert_eq!(
            (map.network_steps(), map.count("roads_overlap")),
            (4, overlaps)
        );
    }
    let decks = merged(
        "z",
        [&[("1 1, 3 1", "0")], &[("1 1, 3 1", "1")]],
        "roads.from_z_level = 'z'\nroads.to_z_level = 'z'",
    );
    assert_eq!(decks.network_steps(), 4);
}

#[test]
fn the_stretch_that_two_names_share_in_tiger_counts_once() {
    let rows = [
        ("2 1, 3 1, 4 1", "S1200,Main St"),
        ("1 1, 2 1, 3 1, 4 1, 6 1", "S1200,US Hwy 1"),
    ];
    let map = Folder::with("a.csv", drawn("MTFCC,FULLNAME", &rows)).read("a.csv", "");
    assert_eq!(
        (map.network_steps(), map.drive([1.0, 1.0], [6.0, 1.0])),
        (5, Some(5))
    );
    assert_eq!(map.road_names(), ["Main St", "US Hwy 1", "US Hwy 1"]);
}

#[test]
fn a_restriction_on_a_repeated_link_binds_the_one_that_is_kept() {
    let tiles: [&[_]; 2] = [
        &[("1 1, 2 1", "1")],
        &[("2 1, 1 1", "8"), ("2 1, 3 1", "3")],
    ];
    let map = merged("id", tiles, "roads.id = 'id'\nroads.restrictions = 't.csv'");
    assert_eq!(map.count("road_repeated"), 1);
    assert_eq!(map.drive([1.0, 1.0], [3.0, 1.0]), None);
    assert_eq!(map.drive([3.0, 1.0], [1.0, 1.0]), Some(2));
}

#[test]
fn dead_ends_of_two_sources_join_where_they_touch_or_within_snap() {
    let drive = |east, keys: &str| {
        let map = merged(
            "a,b",
            [&[("1 1, 2 1", "1,2")], &[(east, "7,8")]],
            &format!("{IDS}{keys}"),
        );
        map.drive([1.0, 1.0], [3.0, 1.0])
    };
    assert_eq!(drive("2 1, 3 1", ""), Some(2));
    assert_eq!(drive("2.03 1, 3 1", ""), None);
    assert_eq!(drive("2.03 1, 3 1", "roads.snap = 5"), Some(2));
}

#[test]
fn junctions_of_two_sources_join_only_if_their_ids_are_their_own() {
    let west = [("1 2, 2 2", "1,2"), ("2 2, 3 2", "2,3")];
    let east = [("2 1, 2 2", "3,5"), ("2 2, 2 3", "5,1")];
    let outcome = |keys: &str| {
        let map = merged("a,b", [&west, &east], &format!("{IDS}{keys}"));
        (
            map.drive([1.0, 2.0], [2.0, 3.0]),
            map.count("stray_node_id"),
        )
    };
    assert_eq!(outcome(""), (None, 2));
    assert_eq!(outcome("roads.own_node_ids = true"), (Some(2), 0));
}

#[test]
fn an_end_at_a_neighbour_s_bridge_joins_neither_level() {
    let west = [("1 2, 2 2", "1,2"), ("2 1, 2 2", "3,4")];
    let map = merged("a,b", [&west, &[("2 2, 3 2", "7,8")]], IDS);
    assert_eq!(
        (
            map.drive([1.0, 2.0], [3.0, 2.0]),
            map.count("ends_not_joined")
        ),
        (None, 1)
    );
}

#[test]
fn a_repeat_that_side_roads_join_is_not_dropped_for_one_with_node_ids() {
    let folder = Folder::with("a.csv", drawn("a,b", &[("1 1, 2 1, 3 1", "1,2")]));
    folder.write(
        "b.csv",
        drawn("c", &[("1 1, 2 1, 3 1", ""), ("2 1, 2 2", "")]),
    );
    let project = format!(
        "[[sources]]\npath = 'a.csv'\nas = 'road'\n{IDS}[[sources]]\npath = 'b.csv'\nas = 'road'"
    );
    assert_eq!(
        folder
            .project(&project)
            .unwrap()
            .drive([1.0, 1.0], [2.0, 2.0]),
        Some(2)
    );
}

/// `a.osm`, with a street from south to north through 2 2.
fn street_in_openstreetmap(tags: &str) -> Folder {
    let nodes = [0, 2, 4].map(|y| format!("<node id='1{y}' lon='0.002' lat='0.00{y}'/>"));
    let way =
        "<way id='1'><nd ref='10'/><nd ref='12'/><nd ref='14'/><tag k='highway' v='primary'/>";
    Folder::with(
        "a.osm",
        format!("<osm>{}{way}{tags}</way></osm>", nodes.concat()),
    )
}

/// That street, which a CSV file with these keys follows.
fn with_openstreetmap(tags: &str, lines: String, keys: &str) -> Map {
    let folder = street_in_openstreetmap(tags);
    folder.write("b.csv", lines);
    let sources = "[[sources]]\npath = 'a.osm'\n[[sources]]\npath = 'b.csv'\nas = 'road'\n";
    folder.project(&format!("{sources}{keys}")).unwrap()
}

#[test]
fn the_fields_that_a_project_names_for_a_layer_leave_openstreetmap_its_own() {
    let tags = "<tag k='oneway' v='yes'/><tag k='name' v='Corso'/>";
    let lines = drawn("DIR,ST", &[("2 4, 4 4", "no,Via")]);
    let keys = "[profile]\naccess.one_way_fields = ['DIR']\nfields.name = ['ST']";
    let map = with_openstreetmap(tags, lines, keys);
    let (south, east) = ([2.0, 0.0], [4.0, 4.0]);
    assert_eq!(
        [map.drive(south, east), map.drive(east, south)],
        [Some(6), None]
    );
    assert_eq!(map.road_names(), ["Corso", "Via"]);
}

#[test]
fn a_barrier_from_a_layer_blocks_a_road_of_openstreetmap() {
    let barriers = "[[sources]]\npath = 'c.csv'\nextends = 'osm'";
    for (point, steps, off_road) in [("0.002 0.002", None, 0), ("0.003 0.002", Some(4), 1)] {
        let folder = street_in_openstreetmap("");
        folder.write("c.csv", format!("wkt,barrier\nPOINT({point}),bollard"));
        let project = format!("[[sources]]\npath = 'a.osm'\n{barriers}");
        let map = folder.project(&project).unwrap();
        assert_eq!(map.drive([2.0, 0.0], [2.0, 4.0]), steps, "{point}");
        assert_eq!(map.count("barrier_off_road"), off_road);
    }
}

#[test]
fn lines_that_run_on_join_openstreetmap_only_on_its_level() {
    let tunnel = "<tag k='tunnel' v='yes'/>";
    let [over, beside] = [["0 2, 2 2", "2 2, 4 2"], ["0 2, 2.05 2", "2.05 2, 4 2"]];
    for (tags, lines, level, joins, snapped) in [
        ("", &over[..], "0", true, 0),
        ("", &over, "1", false, 0),
        (tunnel, &over, "0", false, 0),
        (tunnel, &beside, "0", false, 0),
        ("", &beside[..1], "0", true, 1),
        ("", &["0 2, 1.98 2", "2.02 2, 4 2"], "0", true, 2),
    ] {
        let ground = [("0 7, 1 7", "0"), ("0 8, 1 8", "0")];
        let rows = Vec::from_iter(lines.iter().map(|&line| (line, level)).chain(ground));
        let map = with_openstreetmap(
            tags,
            drawn("Z", &rows),
            "roads = { z_level = 'Z', snap = 10 }",
        );
        let outcome = (
            map.drive([0.0, 2.0], [2.0, 4.0]).is_some(),
            map.count("end_snapped"),
        );
        assert_eq!(outcome, (joins, snapped), "{tags} {rows:?}");
    }
}
