//! Every real OpenStreetMap file, from source to verified disc.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::process::Command;

use kiwic_emit::Image;
use rstar::RTree;
use rstar::primitives::Line;

use crate::support::{Sandbox, real_data, run};

const METRES_PER_DEGREE: f64 = 111_320.0;
const DRIVABLE: &str = "w/highway=motorway,motorway_link,trunk,trunk_link,primary,primary_link,\
    secondary,secondary_link,tertiary,tertiary_link,unclassified,residential,living_street,service";

pub fn sources() -> Vec<String> {
    let entries = Path::new(&real_data("osm")).read_dir().unwrap();
    let mut paths: Vec<_> = entries
        .map(|entry| entry.unwrap().path().display().to_string())
        .collect();
    paths.sort();
    assert!(paths.len() >= 15, "{paths:?}");
    paths
}

/// The vertices of the drivable roads, as osmium reads them.
fn drivable_vertices(source: &str) -> Vec<[f64; 2]> {
    let listing = run(Command::new("osmium").args(["tags-filter", source, DRIVABLE, "-f", "opl"]))
        .succeeds()
        .stdout;
    let (mut positions, mut used) = (HashMap::new(), BTreeSet::new());
    for line in listing.lines() {
        let field = |letter| {
            line.split(' ')
                .find_map(|field| field.strip_prefix(letter))
                .unwrap()
        };
        if line.starts_with('n') {
            positions.insert(
                field('n'),
                ['x', 'y'].map(|axis| field(axis).parse::<f64>().unwrap()),
            );
        } else if !field('T').split(',').any(|tag| tag == "area=yes") {
            used.extend(
                field('N')
                    .split(',')
                    .map(|node| node.trim_start_matches('n')),
            );
        }
    }
    used.iter()
        .filter_map(|node| positions.get(node).copied())
        .collect()
}

/// The road segments of the finest level, in degrees with longitudes from -180 to 180.
fn road_segments(image: &Path) -> RTree<Line<[f64; 2]>> {
    let image = Image::open(image).unwrap();
    let finest = &image.geometry().levels()[0];
    let mut segments = Vec::new();
    for parcel in image.parcels(finest.level).unwrap() {
        let [x, y] = finest.origin(parcel.cell);
        let turn = if finest.degrees([x, y])[0] >= 180.0 {
            360.0
        } else {
            0.0
        };
        let (_, roads) = image.roads(&parcel).unwrap();
        for pair in roads
            .multilinks()
            .flat_map(|multilink| multilink.points().windows(2))
        {
            let [from, to] = [pair[0], pair[1]].map(|point| {
                let [lon, lat] = finest.degrees([x + f64::from(point.x), y + f64::from(point.y)]);
                [lon - turn, lat]
            });
            segments.push(Line::new(from, to));
        }
    }
    RTree::bulk_load(segments)
}

/// The road that is nearest in degrees is never nearer in metres than the truly nearest.
fn metres_to_road(roads: &RTree<Line<[f64; 2]>>, [lon, lat]: [f64; 2]) -> f64 {
    let [road_lon, road_lat] = roads
        .nearest_neighbor([lon, lat])
        .unwrap()
        .nearest_point(&[lon, lat]);
    ((road_lon - lon) * lat.to_radians().cos()).hypot(road_lat - lat) * METRES_PER_DEGREE
}

#[test]
#[ignore = "needs real data or outside tools"]
fn every_file_builds_and_verifies_with_the_same_bytes_on_one_and_two_threads() {
    for source in sources() {
        let sandbox = Sandbox::new();
        sandbox
            .kiwic(["build", &source, "-o", "one", "--threads", "1"])
            .succeeds();
        sandbox
            .kiwic([
                "build",
                &source,
                "-o",
                "two",
                "--threads",
                "2",
                "--memory",
                "64M",
            ])
            .succeeds();
        assert!(sandbox.files("one") == sandbox.files("two"), "{source}");
        assert_eq!(
            sandbox.line("verify one --json").json()["faults"],
            serde_json::json!([]),
            "{source}"
        );
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn ninety_nine_percent_of_drivable_vertices_lie_within_two_metres_of_a_road() {
    for source in sources() {
        let sandbox = Sandbox::new();
        sandbox.kiwic(["build", &source, "-o", "out"]).succeeds();
        let (roads, vertices) = (
            road_segments(&sandbox.path("out")),
            drivable_vertices(&source),
        );
        let near = vertices
            .iter()
            .filter(|&&vertex| metres_to_road(&roads, vertex) <= 2.0)
            .count();
        let outcome = format!("{source}: {near} of {}", vertices.len());
        println!("{outcome}");
        assert!(near > 100 && near * 100 >= vertices.len() * 99, "{outcome}");
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn shards_of_a_country_give_the_bytes_of_a_plain_build() {
    let (sandbox, malta) = (Sandbox::new(), real_data("osm/malta.osm.pbf"));
    sandbox.kiwic(["build", &malta, "-o", "plain"]).succeeds();
    sandbox
        .kiwic(["stage", "ingest", &malta, "--work", "work"])
        .succeeds();
    sandbox.line("stage regions --work work").succeeds();
    for shard in 1..=5 {
        sandbox
            .line(&format!("stage parcels --work work --shard {shard}/5"))
            .succeeds();
    }
    sandbox.line("stage emit --work work -o staged").succeeds();
    assert!(sandbox.files("staged") == sandbox.files("plain"));
}

#[test]
#[ignore = "needs real data or outside tools"]
fn a_file_that_is_cut_off_is_refused_by_name() {
    for name in [
        "monaco.osm.pbf",
        "moscow.osm.gz",
        "liechtenstein-2013.osm.bz2",
    ] {
        let (sandbox, whole) = (
            Sandbox::new(),
            std::fs::read(real_data(&format!("osm/{name}"))).unwrap(),
        );
        sandbox.write(name, &whole[..whole.len() * 2 / 3]);
        sandbox
            .kiwic(["build", name, "-o", "out"])
            .exits(1)
            .says(name);
        assert_eq!(sandbox.names("."), [name]);
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn shards_of_a_coast_count_together_what_a_plain_build_counts() {
    let (sandbox, malta) = (Sandbox::new(), real_data("osm/malta.osm.pbf"));
    // Small groups put many edges between shards across roads, areas and the shore.
    let project = [&malta, "--set", "parcels.integration=2"];
    (sandbox.kiwic(
        ["build", "-o", "plain", "--report", "plain.json"]
            .iter()
            .chain(&project),
    ))
    .succeeds();
    (sandbox.kiwic(["stage", "ingest", "--work", "work"].iter().chain(&project))).succeeds();
    let shards = (1..=7).map(|number| format!("parcels --shard {number}/7"));
    for stage in shards.chain([
        "regions".into(),
        "emit -o staged --report staged.json".into(),
    ]) {
        (sandbox.line(&format!("stage {stage} --work work"))).succeeds();
    }
    assert!(sandbox.files("plain") == sandbox.files("staged"));
    let [plain, staged] = ["plain.json", "staged.json"].map(|name| {
        let report = std::fs::read(sandbox.path(name)).unwrap();
        let mut map = serde_json::from_slice::<serde_json::Value>(&report).unwrap()["map"].take();
        let notices = map["notices"].as_object_mut().unwrap().values_mut();
        notices.for_each(|notice| drop(notice["samples"].take()));
        map
    });
    assert_eq!(plain, staged);
}

#[test]
#[ignore = "needs real data or outside tools"]
fn every_encoding_of_one_file_gives_the_same_bytes() {
    let (sandbox, monaco) = (Sandbox::new(), real_data("osm/monaco.osm.pbf"));
    sandbox.kiwic(["build", &monaco, "-o", "plain"]).succeeds();
    for (name, command) in [
        ("lz4.osm.pbf", "cat -f pbf,pbf_compression=lz4"),
        (
            "raw.osm.pbf",
            "cat -f pbf,pbf_compression=none,pbf_dense_nodes=false",
        ),
        (
            "located.osm.pbf",
            "add-locations-to-ways --ignore-missing-nodes",
        ),
        ("text.osm.bz2", "cat"),
    ] {
        let mut osmium = Command::new("osmium");
        osmium
            .args(command.split(' '))
            .args([&monaco, "-o"])
            .arg(sandbox.path(name));
        run(&mut osmium).succeeds();
        sandbox.kiwic(["build", name, "-o", "other"]).succeeds();
        assert!(sandbox.files("plain") == sandbox.files("other"), "{name}");
    }
}
