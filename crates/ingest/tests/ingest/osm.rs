use std::io::Write;

use kiwic_ingest::{Blame, Class, Dataset, Direction, Geometry, SourceId};

use crate::sketch::{Sketch, assert_same, chains, features, ingest_files};

fn town() -> Sketch {
    Sketch::grid()
        .node(55, Sketch::place(55), "place=village,name=Zürich")
        .street(1, &[11, 12, 13, 14])
        .way(2, &[13, 23, 33], "highway=primary,name=High Street")
        .way(3, &[61, 64, 94, 91, 61], "leisure=park")
}

fn refusal(name: &str, bytes: &[u8]) -> String {
    let error = ingest_files(&[(name, bytes)], "")
        .err()
        .expect("the file is refused");
    assert_eq!(error.blame(), Blame::Data);
    assert!(error.to_string().contains(name), "{error}");
    error.to_string()
}

#[test]
fn the_order_of_the_elements_makes_no_difference() {
    let mut backwards = town();
    backwards.elements.reverse();
    assert_same(&town().ingest(), &backwards.ingest());
}

#[test]
fn overlapping_files_give_what_one_file_gives() {
    let cut = Sketch::grid()
        .street(1, &[11, 12])
        .way(3, &[61, 64, 94, 91, 61], "leisure=park")
        .xml();
    let both = ingest_files(
        &[
            ("west.osm", cut.as_bytes()),
            ("all.osm", town().xml().as_bytes()),
        ],
        "",
    );
    assert_same(&town().ingest(), &both.unwrap());
}

#[test]
fn negative_ids_of_different_files_are_different_objects() {
    let street = |lat: f64| {
        Sketch::default()
            .node(-1, [0.0, lat], "")
            .node(-2, [0.001, lat], "")
            .street(-3, &[-1, -2])
            .xml()
    };
    let dataset = ingest_files(
        &[
            ("a.osm", street(0.0).as_bytes()),
            ("b.osm", street(0.01).as_bytes()),
        ],
        "",
    )
    .unwrap();
    assert_eq!(
        (dataset.network().edges.len(), dataset.network().nodes.len()),
        (2, 4)
    );
}

#[test]
fn packing_and_encoding_make_no_difference() {
    let xml = town().xml();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(xml.as_bytes()).unwrap();
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    bzip2.write_all(xml.as_bytes()).unwrap();
    let utf16 = "\u{feff}"
        .encode_utf16()
        .chain(xml.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin1 = xml
        .replace("UTF-8", "ISO-8859-1")
        .chars()
        .map(|c| c as u8)
        .collect();
    let marked = format!("\u{feff}{}", xml.replace('\n', "\r\n")).into_bytes();
    for bytes in [
        gzip.finish().unwrap(),
        bzip2.finish().unwrap(),
        utf16,
        latin1,
        marked,
    ] {
        assert_same(
            &town().ingest(),
            &ingest_files(&[("export.xml", &bytes)], "").unwrap(),
        );
    }
}

#[test]
fn a_way_is_never_joined_across_a_missing_node() {
    let sketch = Sketch::grid().street(1, &[11, 12, 3, 14, 15]);
    let dataset = sketch.ingest();
    assert!(sketch.can_drive(&dataset, &[11, 12]) && sketch.can_drive(&dataset, &[14, 15]));
    assert_eq!(
        (
            dataset.network().edges.len(),
            dataset.statistics().notices.count("missing_nodes")
        ),
        (2, 1)
    );
}

fn holes(dataset: &Dataset) -> Vec<(SourceId, Class, usize)> {
    let holes = |geometry: &Geometry| match geometry {
        Geometry::Areas(areas) => areas.iter().map(|area| area.holes.len()).sum(),
        _ => panic!("not an area"),
    };
    features(dataset)
        .iter()
        .map(|feature| (feature.source, feature.class, holes(&feature.geometry)))
        .collect()
}

#[test]
fn a_multipolygon_takes_its_class_from_the_relation_or_else_its_outer_way() {
    let lake = |outer: &str, relation: &str| {
        let rings =
            Sketch::grid()
                .way(1, &[11, 18, 88, 81, 11], outer)
                .way(2, &[33, 36, 66, 33], "");
        holes(&rings.relation(7, "outer:w1 inner:w2", relation).ingest())
    };
    assert_eq!(
        lake("", "type=multipolygon,natural=water"),
        [(SourceId::Relation(7), Class::Water, 1)]
    );
    assert_eq!(
        lake("natural=water", "type=multipolygon"),
        [(SourceId::Relation(7), Class::Water, 1)]
    );
    assert_eq!(
        lake("natural=water", "type=multipolygon,natural=scrub"),
        [(SourceId::Way(1), Class::Water, 0)]
    );
}

#[test]
fn an_island_keeps_its_name_beside_its_border_and_its_wood() {
    for (tags, other) in [
        ("boundary=administrative,admin_level=8", Class::Boundary),
        ("landuse=forest", Class::Forest),
    ] {
        let island = Sketch::grid().way(
            1,
            &[11, 18, 88, 11],
            &format!("place=island,name=Ait,{tags}"),
        );
        let classes = features(&island.ingest()).into_iter().map(|it| it.class);
        assert!(classes.eq([Class::Island, other]), "{tags}");
    }
}

#[test]
fn a_border_goes_on_along_a_path_that_is_left_out() {
    let border = "type=boundary,boundary=administrative,admin_level=2";
    let sketch = Sketch::grid()
        .way(1, &[11, 18], "highway=path")
        .relation(7, "outer:w1", border);
    let dataset = sketch.ingest_with("profile.rules = [{ when.highway = 'path', class = 'skip' }]");
    assert_eq!((features(&dataset).len(), chains(&dataset).len()), (1, 0));
}

#[test]
fn a_language_code_may_have_any_case_and_a_country() {
    let city = Sketch::default().node(
        1,
        [0.0, 0.0],
        "place=city,name=Wien,name:it=Vienna,name:sr-Latn=Beč",
    );
    for (code, name) in [("IT", "Vienna"), ("it_CH", "Vienna"), ("sr-latn", "Beč")] {
        let dataset = city.ingest_with(&format!("language = '{code}'"));
        assert_eq!(features(&dataset)[0].name.best(), name);
    }
}

#[test]
fn an_area_that_does_not_close_is_counted_unless_its_multipolygon_is_drawn() {
    let halves =
        || (town().way(4, &[11, 18, 88], "natural=water")).way(5, &[88, 81, 11], "natural=water");
    let joined = |tags| halves().relation(7, "outer:w4 outer:w5", tags);
    let counts = [
        halves(),
        joined("type=multipolygon"),
        joined("type=multipolygon,natural=water"),
    ]
    .map(|sketch| {
        sketch
            .ingest()
            .statistics()
            .notices
            .count("area_not_closed")
    });
    assert_eq!(counts, [2, 2, 0]);
}

#[test]
fn a_multipolygon_without_one_of_its_ways_is_counted() {
    let sketch = town().way(4, &[11, 18, 88], "").relation(
        7,
        "outer:w4 outer:w5",
        "type=multipolygon,natural=water",
    );
    let dataset = sketch.ingest();
    assert_eq!(
        dataset
            .statistics()
            .notices
            .count("incomplete_multipolygon"),
        1
    );
    assert!(
        features(&dataset)
            .iter()
            .all(|feature| feature.class != Class::Water)
    );
}

#[test]
fn a_border_that_relations_share_is_drawn_once_in_its_highest_class() {
    let sketch = Sketch::grid()
        .way(1, &[11, 19], "boundary=administrative,admin_level=8")
        .relation(
            7,
            "outer:w1 outer:w2",
            "type=boundary,boundary=administrative,admin_level=2",
        )
        .relation(
            8,
            "outer:w1",
            "type=boundary,boundary=administrative,admin_level=4",
        );
    assert_eq!(
        features(&sketch.ingest())
            .iter()
            .map(|feature| feature.class)
            .collect::<Vec<_>>(),
        [Class::CountryBoundary]
    );
}

#[test]
fn tags_decide_direction_and_access() {
    use Direction::{Backward, Both, Forward};
    for (tags, direction, drivable) in [
        ("highway=primary,junction=roundabout", Forward, true),
        ("highway=primary,junction=roundabout,oneway=no", Both, true),
        ("highway=motorway", Forward, true),
        ("highway=residential,oneway=-1", Backward, true),
        ("highway=residential,oneway=true", Forward, true),
        ("highway=residential,access=no", Both, false),
        (
            "highway=residential,access=no,motorcar=destination",
            Both,
            true,
        ),
        (
            "highway=residential,access=yes,motor_vehicle=agricultural;forestry",
            Both,
            false,
        ),
        ("highway=footway", Both, false),
        ("highway=track,motor_vehicle=yes", Both, true),
        ("route=ferry,foot=yes,motorcar=yes", Both, true),
        ("route=ferry,foot=yes", Both, false),
    ] {
        let traits = chains(&Sketch::grid().way(1, &[11, 12], tags).ingest())[0].roads[0].traits;
        assert_eq!(
            (traits.direction, traits.drivable),
            (direction, drivable),
            "{tags}"
        );
    }
}

#[test]
fn the_preferred_language_comes_first_and_the_local_name_next() {
    let dataset = Sketch::default()
        .node(1, [0.0, 0.0], "place=city,name=Wien,name:it=Vienna")
        .ingest_with("language = 'it'");
    assert_eq!(
        features(&dataset)[0].name.spellings().collect::<Vec<_>>(),
        ["Vienna", "Wien"]
    );
    assert!(dataset.network().edges.is_empty());
}

#[test]
fn a_slip_road_takes_the_number_of_its_exit() {
    let sketch = Sketch::grid().node(12, Sketch::place(12), "highway=motorway_junction,ref=7a");
    let dataset = sketch
        .way(1, &[11, 12, 13], "highway=motorway")
        .way(2, &[12, 23], "highway=motorway_link")
        .ingest();
    let exits: Vec<_> = chains(&dataset)
        .into_iter()
        .flat_map(|chain| chain.roads)
        .map(|road| (road.source, road.text.exit_number))
        .collect();
    assert_eq!(
        exits,
        [
            (SourceId::Way(1), String::new()),
            (SourceId::Way(2), "7a".into())
        ]
    );
}

#[test]
fn what_is_not_a_map_is_refused_with_its_cause() {
    let xml = town().xml();
    let versions = "<osm><node id='1' version='1' lat='0' lon='0'/><node id='1' version='2' lat='0' lon='0'/></osm>";
    for (name, bytes, cause) in [
        ("a.osm", "".as_bytes(), "empty"),
        ("a.osm", &xml.as_bytes()[..xml.len() - 8], "cut off"),
        ("a.osm", &xml.as_bytes()[..xml.len() / 2], "cut off"),
        ("a.osm", b"<html></html>", "not an OpenStreetMap XML file"),
        (
            "a.osm",
            b"<osm>\n\n<node id='1' lat='x' lon='0'/></osm>",
            "line 3",
        ),
        ("a.osm", b"<osm/>", "nothing to put on the map"),
        (
            "a.osm",
            b"<osm><node id='1' lat='1' lon='1'><tag k='addr:housenumber' v='7'/></node></osm>",
            "serve only the search",
        ),
        ("a.osc", b"<osmChange/>", "change file"),
        ("a.osh", versions.as_bytes(), "history file"),
        ("a.osm.pbf", b"plain text", "not an OpenStreetMap PBF file"),
        (
            "a.osm.pbf",
            b"\0\0\0\x0d\x0a\x09OSMHeader\x18\x40\x0a",
            "block at byte 0: the file is cut off",
        ),
        (
            "a.osm.pbf",
            b"\0\0\0\x10\x0a\x09OSMHeader\x18\x80\x80\x80\x40",
            "over the limit",
        ),
        (
            "a.osm.pbf",
            b"\0\0\0\x0d\x0a\x09OSMHeader\x18\x19\x0a\x17\x22\x15HistoricalInformation",
            "history file",
        ),
    ] {
        let message = refusal(name, bytes);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_saved_dataset_loads_as_it_was_and_a_cut_one_is_refused() {
    let (dataset, folder) = (town().ingest(), tempfile::tempdir().unwrap());
    let path = folder.path().join("dataset");
    dataset.save(&path).unwrap();
    assert_same(&dataset, &Dataset::load(&path).unwrap());
    let bytes = std::fs::read(&path).unwrap();
    std::fs::write(&path, &bytes[..bytes.len() - 1]).unwrap();
    assert!(
        Dataset::load(&path)
            .err()
            .unwrap()
            .to_string()
            .contains("cut off")
    );
}

#[test]
fn the_most_specific_tag_says_which_way_a_car_may_go() {
    for (tags, open) in [
        ("oneway:motorcar=-1", [false, true]),
        ("oneway:vehicle=yes", [true, false]),
        ("oneway=yes,oneway:motor_vehicle=no", [true, true]),
        ("motorcar:forward=no", [false, true]),
        ("access:backward=no", [true, false]),
        ("access=psv;bus", [false, false]),
        ("motor_vehicle=delivery", [false, false]),
    ] {
        let sketch = Sketch::grid()
            .street(1, &[11, 12])
            .way(2, &[12, 13], &format!("highway=residential,{tags}"))
            .street(3, &[13, 14]);
        let dataset = sketch.ingest();
        let found =
            [[11, 12, 13, 14], [14, 13, 12, 11]].map(|path| sketch.can_drive(&dataset, &path));
        assert_eq!(found, open, "{tags}");
    }
}

const TWO_NODES: &str = "<node id='1' lon='9' lat='47'/><node id='2' lon='9.01' lat='47'/>";

fn street(id: i64, attributes: &str, more: &str) -> String {
    let road = "<nd ref='1'/><nd ref='2'/><tag k='highway' v='residential'/>";
    format!("<way id='{id}' version='3' {attributes}>{road}{more}</way>")
}

#[test]
fn an_editors_changes_win_over_the_extract_in_either_order() {
    let base = format!(
        "<osm>{TWO_NODES}{}{}</osm>",
        street(7, "", ""),
        street(8, "", "")
    );
    let edits = [
        street(7, "action='modify'", "<tag k='oneway' v='yes'/>"),
        street(8, "action='delete'", ""),
    ];
    let edits = format!("<osm>{TWO_NODES}{}</osm>", edits.concat());
    let mut files = [
        ("base.osm", base.as_bytes()),
        ("edits.osm", edits.as_bytes()),
    ];
    for _ in 0..2 {
        let dataset = ingest_files(&files, "").unwrap();
        let directions = dataset
            .network()
            .edges
            .iter()
            .map(|edge| edge.traits.direction);
        assert_eq!(directions.collect::<Vec<_>>(), [Direction::Forward]);
        files.reverse();
    }
}

#[test]
fn a_way_without_tags_does_not_hide_its_tagged_copy() {
    let bare = "<way id='7' version='3'><nd ref='1'/><nd ref='2'/></way>";
    let file = format!("<osm>{bare}{TWO_NODES}{}</osm>", street(7, "", ""));
    let dataset = ingest_files(&[("answer.osm", file.as_bytes())], "").unwrap();
    assert_eq!(dataset.statistics().roads, 1);
}

#[test]
fn an_answer_that_timed_out_or_lacks_its_nodes_is_refused_for_that() {
    let way = street(7, "", "");
    let timed_out =
        format!("<osm>{TWO_NODES}{way}<remark> runtime error: Query timed out </remark></osm>");
    assert!(refusal("answer.osm", timed_out.as_bytes()).contains("Query timed out"));
    assert!(
        refusal("answer.osm", format!("<osm>{way}</osm>").as_bytes())
            .contains("without their nodes")
    );
}
