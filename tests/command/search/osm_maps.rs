//! Small OpenStreetMap files to search in.

use crate::support::Sandbox;

/// Positions are in thousandths of a degree from 9 E, 45 N.
pub(super) fn node(id: u32, [east, north]: [f64; 2], tags: &str) -> String {
    let [lon, lat] = at([east, north]);
    format!(
        "<node id='{id}' lon='{lon}' lat='{lat}'>{}</node>",
        xml(tags)
    )
}

pub(super) fn at([east, north]: [f64; 2]) -> [f64; 2] {
    [9.0 + east / 1000.0, 45.0 + north / 1000.0]
}

pub(super) fn way(id: u32, nodes: &[u32], tags: &str) -> String {
    let nodes: String = nodes.iter().map(|id| format!("<nd ref='{id}'/>")).collect();
    format!("<way id='{id}'>{nodes}{}</way>", xml(tags))
}

pub(super) fn xml(tags: &str) -> String {
    let pairs = tags.split(',').filter_map(|tag| tag.split_once('='));
    (pairs.map(|(key, value)| format!("<tag k='{key}' v='{value}'/>"))).collect()
}

/// A closed way whose nodes have the ids from its own on.
pub(super) fn square(id: u32, [east, north]: [f64; 2], side: f64, tags: &str) -> String {
    let corners = [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]].into_iter();
    let nodes = corners
        .zip(id..)
        .map(|([x, y], id)| node(id, [east + x, north + y], ""));
    nodes.collect::<String>() + &way(id, &[id, id + 1, id + 2, id + 3, id], tags)
}

/// Long Lane runs east along 45 N, and Back Lane a little to the north of it.
pub(super) fn built(elements: &[String], profile: &str) -> Sandbox {
    let roads = [
        node(1, [0.0, 0.0], ""),
        node(2, [10.0, 0.0], ""),
        node(3, [0.0, 0.5], ""),
        node(4, [10.0, 0.5], ""),
        way(1, &[1, 2], "highway=residential,name=Long Lane"),
        way(2, &[3, 4], "highway=residential,name=Back Lane"),
    ];
    let sandbox = Sandbox::new();
    let elements = roads.concat() + &elements.concat();
    sandbox.write("map.osm", format!("<osm version='0.6'>{elements}</osm>"));
    sandbox.write(
        "map.toml",
        format!("version = 1\nsources = ['map.osm']\n{profile}"),
    );
    (sandbox.line("build map.toml -o out --report report.json")).succeeds();
    sandbox.line("verify out").succeeds();
    sandbox
}

pub(super) fn house(id: u32, east: f64, number: &str, tags: &str) -> String {
    let tags = format!("addr:street=Long Lane,addr:housenumber={number},{tags}");
    node(id, [east, 0.1], &tags)
}
