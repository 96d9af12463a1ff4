//! Real GIS files, checked against GDAL and against OpenStreetMap.

use std::path::Path;
use std::process::Command;

use kiwic_ingest::{Dataset, Geometry, Resources, Settings, Source};

use crate::support::{Sandbox, real_data, run};

/// The files whose fields say nothing of what they are.
const UNCLAIMED: [(&str, &str); 4] = [
    ("countries.fgb", "boundary"),
    ("japan_paths_zone6.shp", "road"),
    ("tokyo_stores_4crs.zip", "place"),
    ("toronto_expressways.geojson", "road"),
];

fn ogr2ogr(sandbox: &Sandbox, arguments: &[&str]) -> String {
    run(Command::new("ogr2ogr")
        .current_dir(sandbox.path(""))
        .args(arguments))
    .succeeds()
    .stdout
}

fn ingest(path: impl AsRef<Path>, class: Option<&str>, layer: Option<&str>) -> Dataset {
    let (mut settings, mut source) = (Settings::default(), Source::new(path.as_ref()));
    (source.treat_as, source.layer) = (
        class.map(|class| class.parse().unwrap()),
        layer.map(String::from),
    );
    settings.sources.push(source);
    kiwic_ingest::ingest(&settings, &Resources::default()).unwrap()
}

/// Every point of every feature, in degrees and in the order of the file.
fn vertices(dataset: &Dataset) -> Vec<[f64; 2]> {
    let mut points = Vec::new();
    for batch in dataset.feature_batches() {
        for feature in batch.unwrap().features() {
            match feature.unwrap().geometry {
                Geometry::Point(point) => points.push(point),
                Geometry::Lines(lines) => points.extend(lines.concat()),
                Geometry::Areas(areas) => points.extend(
                    areas
                        .iter()
                        .flat_map(|area| [area.shell.clone(), area.holes.concat()].concat()),
                ),
            }
        }
    }
    points
        .into_iter()
        .map(|point| dataset.grid().degrees(point))
        .collect()
}

fn gdal_vertices(sandbox: &Sandbox, path: &str) -> Vec<[f64; 2]> {
    fn gather(json: &serde_json::Value, found: &mut Vec<[f64; 2]>) {
        match json[0].as_f64().zip(json[1].as_f64()) {
            Some(position) => found.push(position.into()),
            None => json
                .as_array()
                .unwrap()
                .iter()
                .for_each(|inner| gather(inner, found)),
        }
    }
    let text = ogr2ogr(
        sandbox,
        &["-f", "GeoJSON", "-t_srs", "EPSG:4326", "/vsistdout/", path],
    );
    let (json, mut found): (serde_json::Value, _) =
        (serde_json::from_str(&text).unwrap(), Vec::new());
    json["features"]
        .as_array()
        .unwrap()
        .iter()
        .for_each(|feature| gather(&feature["geometry"]["coordinates"], &mut found));
    found
}

fn metres(a: [f64; 2], b: [f64; 2]) -> f64 {
    111_320.0 * ((a[0] - b[0]) * a[1].to_radians().cos()).hypot(a[1] - b[1])
}

/// Asserts that each point of either set has one of the other within so many metres.
fn assert_agree(name: &str, mut ours: Vec<[f64; 2]>, mut theirs: Vec<[f64; 2]>, limit: f64) {
    [&mut ours, &mut theirs]
        .into_iter()
        .for_each(|points| points.sort_by(|a, b| a[1].total_cmp(&b[1])));
    assert!(!ours.is_empty());
    for (points, others) in [(&ours, &theirs), (&theirs, &ours)] {
        for &point in points {
            let band = others[others.partition_point(|other| other[1] < point[1] - 1e-4)..]
                .iter()
                .take_while(|other| other[1] < point[1] + 1e-4);
            let nearest = band
                .map(|&other| metres(point, other))
                .fold(f64::MAX, f64::min);
            assert!(nearest < limit, "{name}: {point:?} is {nearest} m off");
        }
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn every_gis_file_builds_and_verifies() {
    let mut built = 0;
    for entry in std::fs::read_dir(real_data("gis")).unwrap() {
        let path = entry.unwrap().path().display().to_string();
        // Digiroad's table of turns is no map by itself.
        if [".dbf", ".shx", ".prj", ".cpg", "digiroad_turns.shp"]
            .iter()
            .any(|side| path.ends_with(side))
        {
            continue;
        }
        let sandbox = Sandbox::new();
        let class = UNCLAIMED
            .iter()
            .filter(|(name, _)| path.ends_with(name))
            .flat_map(|&(_, class)| ["--as", class]);
        sandbox
            .kiwic(["build", &path, "-o", "out"].into_iter().chain(class))
            .succeeds();
        sandbox.kiwic(["verify", "out"]).succeeds();
        sandbox.kiwic(["init", &path, "-o", "p.toml"]).succeeds();
        sandbox
            .kiwic(["build", "p.toml", "-o", "drafted"])
            .succeeds();
        built += 1;
    }
    assert!(built >= 16, "only {built} files");
}

#[test]
#[ignore = "needs real data or outside tools"]
fn positions_agree_with_ogr2ogr() {
    let sandbox = Sandbox::new();
    for (name, class) in [
        ("japan_paths_zone6.shp", "river"),
        ("sabae_roads_sjis.shp", "river"),
        ("water_polygons_3857.zip", "water"),
    ] {
        let path = real_data(&format!("gis/{name}"));
        let for_gdal = if name.ends_with(".zip") {
            format!("/vsizip/{path}")
        } else {
            path.clone()
        };
        assert_agree(
            name,
            vertices(&ingest(&path, Some(class), None)),
            gdal_vertices(&sandbox, &for_gdal),
            1.0,
        );
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn national_systems_agree_with_ogr2ogr_from_an_esri_prj_and_from_an_epsg_code() {
    let plain = [
        (3067, "24.94,60.17"),
        (2154, "2.35,48.85"),
        (2263, "-73.98,40.75"),
        (3035, "13.4,52.5"),
        (32756, "151.2,-33.87"),
        (5070, "-96,39"),
        (2193, "174.8,-41.3"),
    ];
    let shifted = [
        (27700, "-0.13,51.5"),
        (29902, "-6.26,53.35"),
        (31467, "9.18,48.78"),
        (28992, "4.9,52.37"),
        (31370, "4.35,50.85"),
        (21781, "7.45,46.95"),
        (2056, "8.54,47.37"),
        (27572, "2.35,48.85"),
        (2100, "23.73,37.98"),
        (23700, "19.04,47.5"),
        (3021, "18.07,59.33"),
        (26714, "-100,40"),
        (26718, "-73.98,40.75"),
        (30169, "139.75,35.68"),
    ];
    let sandbox = Sandbox::new();
    for ((code, place), limit) in plain
        .map(|case| (case, 1.0))
        .into_iter()
        .chain(shifted.map(|case| (case, 5.0)))
    {
        sandbox.write(
            "place.csv",
            format!("WKT,name\nPOINT({}),A\n", place.replace(',', " ")),
        );
        for name in ["shp", "gpkg"].map(|extension| format!("{code}.{extension}")) {
            ogr2ogr(
                &sandbox,
                &[
                    "-s_srs",
                    "EPSG:4326",
                    "-t_srs",
                    &format!("EPSG:{code}"),
                    &name,
                    "place.csv",
                ],
            );
            assert_agree(
                &name,
                vertices(&ingest(sandbox.path(&name), Some("place"), None)),
                gdal_vertices(&sandbox, &name),
                limit,
            );
        }
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn the_four_copies_of_the_tokyo_stores_land_on_each_other_and_where_ogr2ogr_puts_them() {
    let (sandbox, path) = (Sandbox::new(), real_data("gis/tokyo_stores_4crs.zip"));
    let copies = [
        ("jgd2000", 1.0),
        ("jgd2000_9kei", 1.0),
        ("tokyo", 5.0),
        ("tokyo_9kei", 5.0),
    ]
    .map(|(copy, limit)| {
        let layer = format!("tokyo23ku-cvs_{copy}");
        let ours = vertices(&ingest(&path, Some("place"), Some(&layer)));
        assert_agree(
            copy,
            ours.clone(),
            gdal_vertices(
                &sandbox,
                &format!("/vsizip/{path}/tokyo23ku-cvs/{layer}.shp"),
            ),
            limit,
        );
        (ours, limit)
    });
    for (copy, limit) in &copies {
        let furthest = copy
            .iter()
            .zip(&copies[0].0)
            .map(|(&a, &b)| metres(a, b))
            .fold(0.0, f64::max);
        assert!(
            copy.len() == 3853 && furthest < *limit,
            "{} stores, up to {furthest} m apart",
            copy.len()
        );
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn a_layer_gives_the_same_bytes_in_every_format_that_gdal_writes() {
    let (sandbox, original) = (Sandbox::new(), real_data("gis/malta_roads.shp"));
    sandbox
        .kiwic(["build", &original, "-o", "original"])
        .succeeds();
    let copies: [&[&str]; 7] = [
        &["a.gpkg"],
        &["a.geojson"],
        &["a.geojsonl"],
        &["a.geojsons"],
        &["a.shp.zip", "-lco", "ENCODING=UTF-8", "-dim", "XYZM"],
        &[
            "a.csv",
            "-lco",
            "GEOMETRY=AS_WKT",
            "-lco",
            "SEPARATOR=SEMICOLON",
        ],
        // An index would put the rows in another order.
        &["a.fgb", "-lco", "SPATIAL_INDEX=NO"],
    ];
    for copy in copies {
        ogr2ogr(&sandbox, &[copy, &[&original]].concat());
        sandbox.kiwic(["build", copy[0], "-o", "copy"]).succeeds();
        assert!(
            sandbox.files("copy") == sandbox.files("original"),
            "{}",
            copy[0]
        );
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn distances_on_the_malta_shapefile_agree_with_those_on_openstreetmap() {
    let sandbox = Sandbox::new();
    for (source, disc) in [("gis/malta_roads.shp", "shp"), ("osm/malta.osm.pbf", "osm")] {
        sandbox
            .kiwic(["build", &real_data(source), "-o", disc])
            .succeeds();
    }
    let (dataset, mut random) = (
        ingest(real_data("gis/malta_roads.shp"), None, None),
        fastrand::Rng::with_seed(6),
    );
    let mut place = || {
        let nodes = &dataset.network().nodes;
        // The Shapefile has no ferry, so both ends lie on the main island.
        let places = std::iter::repeat_with(|| {
            dataset
                .grid()
                .degrees(nodes[random.usize(..nodes.len())].point)
        });
        places
            .filter(|&[_, lat]| lat < 35.98)
            .map(|[lon, lat]| format!("{lon},{lat}"))
            .next()
            .unwrap()
    };
    let mut differences = Vec::new();
    for _ in 0..100 {
        let (from, to) = (place(), place());
        let [shp, osm] = ["shp", "osm"].map(|disc| {
            let route = sandbox.kiwic([
                "route", disc, "--from", &from, "--to", &to, "--by", "distance", "--json",
            ]);
            (route.status == Some(0)).then(|| route.json()["distance_m"].as_f64().unwrap())
        });
        differences.extend(osm.map(|osm| shp.map_or(1.0, |shp| (shp - osm).abs() / osm)));
    }
    differences.sort_by(f64::total_cmp);
    let median = differences[differences.len() / 2];
    println!(
        "{} pairs, median difference {:.3}%",
        differences.len(),
        100.0 * median
    );
    assert!(differences.len() >= 90 && median < 0.01);
}

#[test]
#[ignore = "needs real data or outside tools"]
fn overture_boulder_is_one_network_with_its_prohibited_transitions() {
    let dataset = ingest(
        real_data("gis/overture_boulder_transportation.parquet"),
        None,
        None,
    );
    let statistics = dataset.statistics();
    assert_eq!(
        (
            statistics.rows,
            statistics.notices.count("stray_node_id"),
            statistics.notices.count("bad_row")
        ),
        (7355 + 11_657, 0, 0)
    );
    assert!(
        statistics.restrictions >= 119
            && statistics.restrictions_applied * 10 >= statistics.restrictions * 9,
        "{statistics:?}"
    );
    let apart: u64 = statistics
        .islands
        .iter()
        .map(|island| u64::from(island.nodes))
        .sum();
    assert!(
        apart * 20 < statistics.network_nodes,
        "{apart} of {} nodes",
        statistics.network_nodes
    );
}
