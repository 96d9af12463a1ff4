//! Reading fixtures. What their discs hold is tested with the whole command.

use super::*;
use crate::compile::osm_output::Member;

const HEAD: &str = "fixture = 1
origin = [10.0, 0.0]
scale = 100
drawing = '''
A--B--C
   |
   D--E
'''
";

fn parse(tables: &str) -> Fixture {
    Fixture::parse(&format!("{HEAD}{tables}")).unwrap()
}

#[track_caller]
fn assert_mistake(text: &str, place: &str, message: &str) {
    let shown = Fixture::parse(text).unwrap_err().to_string();
    assert!(
        shown.contains(&format!("fixture.toml:{place}\n")),
        "{shown}"
    );
    assert!(shown.contains(message), "{shown}");
}

#[test]
fn nodes_lie_at_their_distance_from_the_south_west_corner() {
    // A degree at the equator of WGS 84 is 111,319.49 m across and 110,574.28 m high.
    let [lon, lat] = parse("").position('C').unwrap();
    assert!((lon - 10.0 - 600.0 / 111_319.49).abs() < 1e-9);
    assert!((lat - 200.0 / 110_574.28).abs() < 1e-9);
    assert_eq!(parse("anchor = 'B'").position('B'), Some([10.0, 0.0]));
    assert_eq!(parse("").position('Z'), None);
}

#[test]
fn drawing_runs_on_across_180_degrees() {
    let fixture = Fixture::parse(&HEAD.replace("10.0", "179.999")).unwrap();
    assert!((-180.0..-179.99).contains(&fixture.position('B').unwrap()[0]));
}

#[test]
fn ban_cuts_its_roads_and_names_the_turn() {
    let roads = "roads = [{nodes = 'ABC'}, {nodes = 'BDE'}]\n";
    let map = parse(&format!(
        "{roads}bans = [{{path = 'ABD'}}, {{path = 'CBDE', only = true}}]"
    ))
    .elements;
    let ways: Vec<_> = map.ways.iter().map(|way| way.nodes.clone()).collect();
    assert_eq!(ways, [[1, 2], [2, 3], [2, 4], [4, 5]]);
    let [short, long] = &map.relations[..] else {
        panic!("two bans")
    };
    assert_eq!(
        short.members,
        [
            ("from", Member::Way(1)),
            ("via", Member::Node(2)),
            ("to", Member::Way(3))
        ]
    );
    assert_eq!(short.tags[0].1, "no_right_turn");
    assert_eq!(
        long.members,
        [
            ("from", Member::Way(2)),
            ("via", Member::Way(3)),
            ("to", Member::Way(4))
        ]
    );
    assert_eq!(long.tags[0].1, "only_u_turn");
}

#[test]
fn ban_keeps_its_turn_beside_a_remark_but_not_beside_a_value_of_its_own() {
    for (key, has_turn) in [("restriction:source", true), ("restriction:hgv", false)] {
        let bans = format!("bans = [{{path = 'ABD', tags = {{'{key}' = 'no_entry'}}}}]");
        let map = parse(&format!(
            "roads = [{{nodes = 'ABC'}}, {{nodes = 'BD'}}]\n{bans}"
        ))
        .elements;
        let tags = &map.relations[0].tags;
        assert_eq!(tags.iter().any(|tag| tag.1 == "no_right_turn"), has_turn);
    }
}

#[test]
fn island_has_the_land_on_its_left_however_it_is_listed() {
    let shore = |nodes: &str| {
        let map = parse(&format!("areas = [{{nodes = '{nodes}', class = 'land'}}]")).elements;
        map.ways[0]
            .nodes
            .iter()
            .map(|&id| map.nodes[id as usize - 1].at)
            .collect::<Vec<_>>()
    };
    let counter_clockwise = [[300.0, 0.0], [600.0, 0.0], [600.0, 200.0], [300.0, 0.0]];
    assert_eq!(shore("DEC"), counter_clockwise);
    assert_eq!(shore("DCED"), counter_clockwise);
}

#[test]
fn mistakes_in_the_head_point_at_line_and_column() {
    for (old, new, place, message) in [
        ("D--E", "D--B", "7:7", "node B is drawn twice"),
        ("D--E", "é\tE", "7:5", "a tab"),
        (
            "fixture = 1",
            "fixture = 3\nnovelty = 1",
            "1:1",
            "reads versions 1 to 2",
        ),
        ("0.0]", "91]", "2:10", "[longitude, latitude]"),
        ("100", "nan", "3:9", "1 m to"),
        ("100", "1e7", "3:9", "past a pole"),
        ("100", "[5e6, 1]", "3:9", "180 degrees wide"),
        ("100", "'big'", "3:9", "metres a character"),
    ] {
        assert_mistake(&HEAD.replace(old, new), place, message);
    }
}

#[test]
fn mistakes_in_the_tables_point_at_line_and_column() {
    let oneway = "roads = [{nodes = 'ABC', oneway = true}, {nodes = 'BD'}]";
    for (tables, place, message) in [
        ("roads = [{nodes = 'A B X'}]", "9:24", "no node 'X'"),
        ("roads = [{nodes = 'ABBC'}]", "9:22", "B follows itself"),
        ("roads = [{nodes = 'A'}]", "9:19", "at least 2"),
        (
            "roads = [{nodes = 'AB', onway = true}]",
            "9:25",
            "did you mean `oneway`?",
        ),
        (
            "roads = [{nodes = 'AB', class = 'primery'}]",
            "9:33",
            "did you mean `primary`?",
        ),
        (
            "roads = [{nodes = 'AB', class = 'river'}]",
            "9:33",
            "under [[lines]]",
        ),
        (
            "roads = [{nodes = 'AB', ramp = true}]",
            "9:19",
            "a ramp needs",
        ),
        (
            "areas = [{nodes = 'ABA', class = 'park'}]",
            "9:19",
            "3 corners",
        ),
        (
            "nodes = [{at = 'A', signal = true}]",
            "9:16",
            "no road lists",
        ),
        ("labels = [{at = 'AB', name = 'x'}]", "9:17", "exactly one"),
        ("parcels = [{at = 'A', divide = 4}]", "9:32", "1, 2 and 3"),
        ("parcels = [{at = 'A'}]", "9:18", "either"),
        ("routes = [{from = 'A'}]", "9:11", "either `path`"),
        (
            "routes = [{path = 'AB', exists = false}]",
            "9:34",
            "only `from`",
        ),
        (
            &format!("{oneway}\nbans = [{{path = 'ABE'}}]"),
            "10:20",
            "no road lists E next to B",
        ),
        (
            &format!("{oneway}\nbans = [{{path = 'DBA'}}]"),
            "10:20",
            "one-way from A to B",
        ),
    ] {
        assert_mistake(&format!("{HEAD}{tables}"), place, message);
    }
}

#[test]
fn tags_of_every_class_give_that_class_back() {
    let areas = "water riverbank park forest built_up industrial airport cemetery military \
                 university hospital_site sports golf shopping";
    let lines = "coastline river stream canal railway country_boundary state_boundary boundary";
    let labels = "country state capital city town village suburb hamlet island fuel hospital \
                  station landmark";
    let mut classes = Vec::new();
    let mut tables = String::new();
    for (head, names) in [
        ("[[areas]]\nnodes = 'BCD'", areas),
        ("[[lines]]\nnodes = 'AB'", lines),
        ("[[labels]]\nat = 'A'", labels),
    ] {
        for class in names.split(' ') {
            tables += &format!("{head}\nclass = '{class}'\nname = '{class}'\n");
            classes.push(class);
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let mut settings = kiwic_ingest::Settings::default();
    settings
        .sources
        .push(kiwic_ingest::Source::new(folder.path().join("map.osm")));
    parse(&tables)
        .write_source(&settings.sources[0].path)
        .unwrap();

    let dataset = kiwic_ingest::ingest(&settings, &Default::default()).unwrap();
    for batch in dataset.feature_batches() {
        for feature in batch.unwrap().features().map(Result::unwrap) {
            // Ingest keeps no name for a border.
            let name = feature.name.best();
            let is_named = |class: &str| class == name || class.ends_with("boundary");
            classes.retain(|&class| class != feature.class.name() || !is_named(class));
        }
    }
    assert_eq!(classes, [""; 0]);
}
