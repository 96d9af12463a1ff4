//! What OpenStreetMap's tags, and a layer's rows, put on the map.

use serde_json::Value;

use crate::support::Sandbox;

/// A line, or with `is_closed` a square, whose corner is `east` hundredths of a degree from 10 E.
fn way(id: u32, east: u32, is_closed: bool, tags: &str) -> String {
    let corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)];
    let mut xml = format!("<way id='{id}'>");
    for (x, y) in &corners[..if is_closed { 5 } else { 2 }] {
        xml += &format!("<nd lon='10.{:02}' lat='50.0{y}'/>", east + x);
    }
    xml + &tagged(tags) + "</way>"
}

fn node(id: u32, east: f64, tags: &str) -> String {
    let lon = 10.0 + east / 100.0;
    format!(
        "<node id='{id}' lon='{lon}' lat='50.002'>{}</node>",
        tagged(tags)
    )
}

/// Members are written `way 1 outer`.
fn relation(members: &[&str], tags: &str) -> String {
    let mut xml = "<relation id='1'>".to_owned();
    for member in members {
        let words: Vec<_> = member.split(' ').collect();
        xml += &format!(
            "<member type='{}' ref='{}' role='{}'/>",
            words[0], words[1], words[2]
        );
    }
    xml + &tagged(tags) + "</relation>"
}

fn tagged(tags: &str) -> String {
    let pairs = tags.split(',').filter_map(|pair| pair.split_once('='));
    pairs.fold(String::new(), |xml, (key, value)| {
        xml + &format!("<tag k='{key}' v='{value}'/>")
    })
}

/// A strict build of the elements and a nameless street.
fn built(elements: &[String]) -> Sandbox {
    let (sandbox, street) = (Sandbox::new(), way(99, 0, false, "highway=residential"));
    sandbox.write(
        "map.osm",
        format!("<osm>{street}{}</osm>", elements.concat()),
    );
    sandbox
        .line("build map.osm -o out --strict --set grid.levels=0,2,4")
        .succeeds();
    sandbox
}

fn exported(sandbox: &Sandbox, options: &str) -> Vec<Value> {
    let found = sandbox
        .line(&format!("export out {options}"))
        .succeeds()
        .json();
    found["features"].as_array().unwrap().clone()
}

fn values(sandbox: &Sandbox, options: &str, property: &str) -> Vec<String> {
    let value = |feature: &Value| feature["properties"][property].as_str().unwrap().to_owned();
    let mut values: Vec<_> = exported(sandbox, options).iter().map(value).collect();
    values.sort();
    values
}

#[test]
fn only_open_water_is_drawn() {
    let shapes = |tags: &[&str]| {
        let ways = (tags.iter().zip(1..)).map(|(tags, id)| way(id, 4 * id, true, tags));
        let map = built(&ways.collect::<Vec<_>>());
        values(&map, "--layers areas,lines --level 2", "type")
    };
    let hidden = shapes(&[
        "waterway=river,tunnel=culvert",
        "waterway=river,location=underground",
        "waterway=canal,covered=yes",
        "waterway=riverbank,tunnel=yes",
        "natural=water,water=river,covered=yes",
        "natural=water,location=underground",
        "landuse=basin,basin=detention",
        "landuse=basin,intermittent=yes",
        "natural=water,water=basin,basin=infiltration",
    ]);
    assert_eq!(hidden, [""; 0]);
    for (tags, drawn) in [
        ("waterway=river,tunnel=no", "river"),
        ("landuse=basin,basin=retention", "lake"),
        ("natural=water,water=basin", "lake"),
        ("landuse=basin,basin=detention,leisure=park", "park"),
    ] {
        assert_eq!(shapes(&[tags]), [drawn], "{tags}");
    }
}

#[test]
fn a_border_is_hidden_where_its_way_runs_at_sea() {
    for (tags, lines) in [
        ("", 2),
        ("maritime=yes", 1),
        ("boundary=maritime", 1),
        ("border_type=territorial", 1),
    ] {
        let border = "type=boundary,boundary=administrative,admin_level=2";
        let border = relation(&["way 1 outer", "way 2 outer"], border);
        let map = built(&[way(1, 0, false, ""), way(2, 1, false, tags), border]);
        assert_eq!(exported(&map, "--layers lines").len(), lines, "{tags}");
    }
}

#[test]
fn a_place_with_an_outline_is_labelled_once_and_at_its_node_if_it_has_one() {
    let outline = |tags| way(1, 0, true, tags);
    let town = "type=boundary,boundary=administrative,admin_level=8,place=town,name=Ashby";
    for (elements, longitude) in [
        (
            vec![outline("place=village,landuse=residential,name=Ashby")],
            10.005,
        ),
        (vec![outline(""), relation(&["way 1 outer"], town)], 10.005),
        (
            vec![
                outline("place=village,name=Ashby"),
                node(1, 0.1, "place=town,name=Ashby"),
            ],
            10.001,
        ),
        (
            vec![
                outline(""),
                node(1, 0.1, "place=town,name=Ashby"),
                relation(&["way 1 outer", "node 1 label"], &format!("{town} Parish")),
            ],
            10.001,
        ),
    ] {
        let [label] = &exported(&built(&elements), "--layers names")[..] else {
            panic!("not one label: {elements:?}")
        };
        assert_eq!(label["properties"]["name"], "Ashby");
        let found = label["geometry"]["coordinates"][0].as_f64().unwrap();
        assert!((found - longitude).abs() < 1e-4, "{label}");
    }
    let exclave = [outline(""), relation(&["way 1 outer", "way 2 outer"], town)];
    assert_eq!(values(&built(&exclave), "--layers names", "name"), [""; 0]);
}

#[test]
fn a_state_is_labelled_on_its_main_part_and_a_distant_namesake_too() {
    let row = |name: &str, x: f64, side: f64| {
        let (far, top) = (x + side, 10.0 + side);
        format!("{name},\"POLYGON (({x} 10,{far} 10,{far} {top},{x} {top},{x} 10))\"\n")
    };
    let rows = [
        row("Coast", 22.5, 0.01),
        row("Coast", 20.0, 2.0),
        row("Coast", 60.0, 0.5),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("states.csv", format!("name,WKT\n{}", rows.concat()));
    let build = sandbox
        .line("build states.csv --as boundary -o out")
        .succeeds();
    build.prints("1 minor_part_unlabelled");
    let labels = exported(&sandbox, "--layers names");
    let longitudes = labels
        .iter()
        .map(|it| it["geometry"]["coordinates"][0].as_f64().unwrap().round());
    let mut longitudes: Vec<_> = longitudes.collect();
    longitudes.sort_by(f64::total_cmp);
    assert_eq!(longitudes, [21.0, 60.0]);
}

#[test]
fn the_larger_population_wins_however_it_is_written() {
    let small = node(1, 0.0, "place=city,name=Small,population=80000");
    let large = node(2, 0.04, "place=city,name=Large,population=2.500.000 (2020)");
    assert_eq!(
        values(&built(&[small, large]), "--layers names --level 4", "name"),
        ["Large"]
    );
}

#[test]
fn only_a_charger_for_cars_is_a_fuel_station() {
    let chargers = [
        "name=Any",
        "name=Both,bicycle=yes,motorcar=yes",
        "name=Bike,bicycle=yes",
        "name=No,motorcar=no",
    ];
    let nodes = (chargers.iter().zip(1..))
        .map(|(tags, id)| node(id, id.into(), &format!("amenity=charging_station,{tags}")));
    assert_eq!(
        values(&built(&nodes.collect::<Vec<_>>()), "--layers names", "name"),
        ["Any", "Both"]
    );
}

#[test]
fn the_tracks_of_a_yard_are_drawn_only_at_the_largest_scale() {
    let map = built(&[
        way(1, 0, false, "railway=rail"),
        way(2, 1, false, "railway=rail,service=yard"),
    ]);
    assert_eq!(values(&map, "--layers lines", "scales"), ["1", "1,2,3"]);
}

#[test]
fn the_summary_names_the_setting_when_no_legacy_set_holds_the_names() {
    let sandbox = Sandbox::new();
    let towns = [
        node(1, 0.0, "place=town,name=पुणे"),
        node(2, 9.0, "place=town,name=Goa"),
    ];
    sandbox.write("map.osm", format!("<osm>{}</osm>", towns.concat()));
    let build = sandbox.line("build map.osm -o out").succeeds();
    build.prints("does not hold 1 of 2 names; `--set text.charset=UTF-8`");
    assert_eq!(values(&sandbox, "--layers names", "name"), ["Goa", "Pune"]);
    let build = sandbox
        .line("build map.osm -o out --set text.charset=UTF-8")
        .succeeds();
    build.prints("Text     UTF-8\n");
    assert_eq!(values(&sandbox, "--layers names", "name"), ["Goa", "पुणे"]);
}
