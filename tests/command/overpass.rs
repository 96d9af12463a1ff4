//! Overpass's forms of one map, and OpenStreetMap files in a zip, all give the same disc.

use std::io::{Cursor, Write};

use crate::support::Sandbox;

/// A lake of two ways, and a junction with a turn ban.
const PLAIN: &str = r#"<osm>
<node id="1" lon="10" lat="50"/><node id="2" lon="10.01" lat="50"/><node id="3" lon="10.02" lat="50"/>
<node id="4" lon="10.01" lat="49.99"/>
<node id="5" lon="10" lat="50.01"/><node id="6" lon="10.01" lat="50.01"/><node id="7" lon="10.01" lat="50.02"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/><tag k="name" v="Rue Émile"/></way>
<way id="2"><nd ref="4"/><nd ref="2"/><tag k="highway" v="primary"/></way>
<way id="3"><nd ref="5"/><nd ref="6"/><nd ref="7"/></way><way id="4"><nd ref="7"/><nd ref="5"/></way>
<relation id="1"><member type="way" ref="3" role="outer"/><member type="way" ref="4" role="outer"/>
<tag k="type" v="multipolygon"/><tag k="natural" v="water"/></relation>
<relation id="2"><member type="way" ref="2" role="from"/><member type="node" ref="2" role="via"/>
<member type="way" ref="1" role="to"/><tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>
</osm>"#;

/// `out geom`. One of the lake's ways is also an element of its own.
const GEOMETRY: &str = r#"<osm generator="Overpass API">
<way id="1"><nd ref="1" lon="10" lat="50"/><nd ref="2" lon="10.01" lat="50"/><nd ref="3" lon="10.02" lat="50"/>
<tag k="highway" v="primary"/><tag k="name" v="Rue Émile"/></way>
<way id="2"><nd ref="4" lon="10.01" lat="49.99"/><nd ref="2" lon="10.01" lat="50"/><tag k="highway" v="primary"/></way>
<way id="4"><nd ref="7" lon="10.01" lat="50.02"/><nd ref="5" lon="10" lat="50.01"/></way>
<relation id="1">
<member type="way" ref="3" role="outer"><nd lon="10" lat="50.01"/><nd lon="10.01" lat="50.01"/><nd lon="10.01" lat="50.02"/></member>
<member type="way" ref="4" role="outer"><nd lon="10.01" lat="50.02"/><nd lon="10" lat="50.01"/></member>
<tag k="type" v="multipolygon"/><tag k="natural" v="water"/></relation>
<relation id="2"><member type="way" ref="2" role="from"><nd lon="10.01" lat="49.99"/><nd/></member>
<member type="node" ref="2" role="via" lon="10.01" lat="50"/><member type="way" ref="1" role="to"/>
<tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>
</osm>"#;

const JSON: &str = r#"{"version": 0.6, "osm3s": {"copyright": "ODbL"}, "elements": [
{"type": "node", "id": 4, "lon": 10.01, "lat": 49.99},
{"type": "way", "id": 2, "nodes": [4, 2], "tags": {"highway": "primary"}},
{"type": "way", "id": 1, "nodes": [1, 2, 3], "tags": {"highway": "primary", "name": "Rue \u00c9mile"},
 "geometry": [{"lon": 10, "lat": 50}, {"lon": 10.01, "lat": 50}, {"lon": 10.02, "lat": 50}]},
{"type": "relation", "id": 1, "tags": {"type": "multipolygon", "natural": "water"}, "members": [
 {"type": "way", "ref": 3, "role": "outer",
  "geometry": [{"lon": 10, "lat": 50.01}, {"lon": 10.01, "lat": 50.01}, {"lon": 10.01, "lat": 50.02}]},
 {"type": "way", "ref": 4, "role": "outer", "geometry": [{"lon": 10.01, "lat": 50.02}, {"lon": 10, "lat": 50.01}]}]},
{"type": "relation", "id": 2, "tags": {"type": "restriction", "restriction": "no_left_turn"}, "members": [
 {"type": "way", "ref": 2, "role": "from", "geometry": [{"lon": 10.01, "lat": 49.99}, null]},
 {"type": "node", "ref": 2, "role": "via"}, {"type": "way", "ref": 1, "role": "to"}]},
{"type": "count", "id": 0, "tags": {"total": 5}}
], "seconds": 2}"#;

fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn json_geometry_and_a_zip_give_the_disc_of_the_plain_file() {
    let sandbox = Sandbox::new();
    sandbox.write("plain.osm", PLAIN);
    let build = sandbox.line("build plain.osm -o plain --strict").succeeds();
    build
        .prints("2 roads, 1 area")
        .prints("1 of 1 turn restrictions applied");
    let others = [("README.txt", "ODbL"), ("__MACOSX/._map.osm", "\0")];
    for (name, bytes) in [
        ("geometry.osm", GEOMETRY.into()),
        ("answer.json", JSON.into()),
        (
            "interpreter",
            format!("\u{feff}\r\n{}", JSON.replace('\n', "\r\n")).into_bytes(),
        ),
        (
            "map.zip",
            zipped(&[others[0], others[1], ("data/map.osm", PLAIN)]),
        ),
        ("both.zip", zipped(&[("a.json", JSON), ("b.xml", GEOMETRY)])),
    ] {
        sandbox.write(name, bytes);
        sandbox
            .kiwic(["build", name, "-o", "other", "--strict"])
            .succeeds();
        assert!(sandbox.files("other") == sandbox.files("plain"), "{name}");
    }
}

#[test]
fn an_answer_that_is_incomplete_or_damaged_is_refused_with_its_line() {
    let sandbox = Sandbox::new();
    let timed_out = r#""remark": "runtime error: Query timed out""#;
    for (text, cause) in [
        (
            JSON.replace(r#""seconds": 2"#, timed_out),
            "line 14: the answer is incomplete",
        ),
        (
            JSON[..JSON.len() - 20].into(),
            "line 13: the file is cut off",
        ),
        (
            JSON.replace("49.99},\n", "\"N\"},\n"),
            "line 2: invalid type: string \"N\"",
        ),
        (
            JSON.replace("[1, 2, 3]", "[1, 2]"),
            "line 5: way 1 has 2 nodes, but a geometry of 3",
        ),
    ] {
        sandbox.write("answer.json", &text);
        sandbox
            .line("build answer.json -o out")
            .exits(1)
            .says("answer.json")
            .says(cause);
        sandbox.write("answer.zip", zipped(&[("inner.json", &text)]));
        sandbox
            .line("build answer.zip -o out")
            .exits(1)
            .says("answer.zip/inner.json")
            .says(cause);
    }
}
