//! The formats that are read through GDAL, and workbooks that it writes.

use std::net::TcpListener;
use std::process::Command;

use crate::support::{Sandbox, real_data, run};

const ROADS: &str = "WKT,name,oneway
\"LINESTRING (530000 180000,530200 180000)\",Église Road,yes
\"LINESTRING (530200 180000,530200 180300)\",\"Oak, \"\"Old\"\" Lane\",no
";

fn ogr2ogr(sandbox: &Sandbox, arguments: &[&str]) {
    run(Command::new("ogr2ogr")
        .current_dir(sandbox.path(""))
        .args(arguments))
    .succeeds();
}

fn with_roads() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("roads.csv", ROADS);
    let options = "-a_srs EPSG:27700 -nlt LINESTRING -oo KEEP_GEOM_COLUMNS=NO roads.gpkg roads.csv";
    ogr2ogr(&sandbox, &options.split(' ').collect::<Vec<_>>());
    sandbox
}

/// Builds a source into `out`, and gives the name, direction and start of each road.
fn roads(sandbox: &Sandbox, source: &str, more: &[&str]) -> Vec<(String, String, [f64; 2])> {
    sandbox
        .kiwic(
            [
                &[
                    "build",
                    "--as",
                    "road",
                    "-o",
                    "out",
                    "--report",
                    "report.json",
                ],
                more,
                &["--", source],
            ]
            .concat(),
        )
        .succeeds();
    let export = sandbox.line("export out --layers roads").succeeds().json();
    let road = |feature: &serde_json::Value| {
        let text = |key: &str| feature["properties"][key].to_string();
        let start = serde_json::from_value(feature["geometry"]["coordinates"][0].clone()).unwrap();
        (text("name"), text("direction"), start)
    };
    export["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(road)
        .collect()
}

fn assert_alike(
    found: &[(String, String, [f64; 2])],
    expected: &[(String, String, [f64; 2])],
    source: &str,
) {
    assert_eq!(found.len(), expected.len(), "{source}");
    for (found, expected) in found.iter().zip(expected) {
        assert_eq!((&found.0, &found.1), (&expected.0, &expected.1), "{source}");
        // MapInfo has a shift of its own for this datum, some metres from the register's.
        let is_near = (0..2).all(|axis| (found.2[axis] - expected.2[axis]).abs() < 2e-4);
        assert!(is_near, "{source}: {found:?}");
    }
}

#[test]
#[ignore = "needs GDAL"]
fn each_format_of_gdals_gives_the_roads_of_the_geopackage_and_stays_untouched() {
    let sandbox = with_roads();
    let expected = roads(&sandbox, "roads.gpkg", &[]);
    assert!(
        expected[0].0.contains("Église") && expected[0].1 != expected[1].1,
        "{expected:?}"
    );
    let latin = ["-lco", "ENCODING=CP1252"];
    let formats: [(&str, &str, &[&str]); 7] = [
        ("gdb", "OpenFileGDB", &[]),
        ("tab", "MapInfo File", &latin),
        ("mif", "MapInfo File", &latin),
        ("gml", "GML", &[]),
        (
            "xml",
            "GML",
            &["-t_srs", "EPSG:4258", "-dsco", "XSISCHEMA=OFF"],
        ),
        ("kmz", "LIBKML", &[]),
        ("sqlite", "SQLite", &[]),
    ];
    for (extension, driver, options) in formats {
        let file = format!("{extension}/roads.{extension}");
        std::fs::create_dir(sandbox.path(extension)).unwrap();
        ogr2ogr(
            &sandbox,
            &[&["-f", driver, &file, "roads.gpkg"], options].concat(),
        );
        let before = sandbox.names(extension);
        assert_alike(&roads(&sandbox, &file, &[]), &expected, &file);
        assert!(
            String::from_utf8(sandbox.read("report.json"))
                .unwrap()
                .contains(": GDAL 3.")
        );
        assert_eq!(sandbox.names(extension), before);
        if extension != "xml" {
            let archive = format!("{extension}.zip");
            run(Command::new("python3")
                .current_dir(sandbox.path(""))
                .args(["-m", "zipfile", "-c", &archive, extension]))
            .succeeds();
            for source in [extension, &archive] {
                assert_alike(&roads(&sandbox, source, &[]), &expected, source);
            }
        }
    }
}

#[test]
#[ignore = "needs GDAL"]
fn workbooks_that_gdal_writes_are_read_without_it() {
    let sandbox = with_roads();
    let expected = roads(&sandbox, "roads.gpkg", &[]);
    for file in ["roads.xlsx", "roads.ods"] {
        ogr2ogr(&sandbox, &[file, "roads.csv"]);
        assert_alike(
            &roads(&sandbox, file, &["--set", "sources.crs=27700"]),
            &expected,
            file,
        );
        assert!(
            !String::from_utf8(sandbox.read("report.json"))
                .unwrap()
                .contains("GDAL")
        );
    }
}

#[test]
#[ignore = "needs GDAL and real data"]
fn a_real_layer_gives_the_same_disc_from_a_file_geodatabase() {
    let (sandbox, source) = (Sandbox::new(), real_data("gis/japan_paths_zone6.shp"));
    ogr2ogr(
        &sandbox,
        &[
            "-f",
            "OpenFileGDB",
            "-nlt",
            "MULTILINESTRING",
            "paths.gdb",
            &source,
        ],
    );
    let expected = roads(&sandbox, &source, &[]);
    assert!(expected.len() > 100);
    assert_alike(&roads(&sandbox, "paths.gdb", &[]), &expected, "paths.gdb");
}

#[test]
#[ignore = "needs GDAL"]
fn the_names_of_files_and_layers_stay_data() {
    let sandbox = with_roads();
    let expected = roads(&sandbox, "roads.gpkg", &[]);
    for (file, layer) in [
        ("-overwrite.sqlite", "-update"),
        ("CSV:a b;$(c).sqlite", "it's \"main\" roads"),
    ] {
        ogr2ogr(
            &sandbox,
            &[
                "-f",
                "SQLite",
                "-lco",
                "LAUNDER=NO",
                "-nln",
                layer,
                "made.sqlite",
                "roads.gpkg",
            ],
        );
        std::fs::rename(sandbox.path("made.sqlite"), sandbox.path(file)).unwrap();
        assert_alike(&roads(&sandbox, file, &[]), &expected, file);
    }
}

#[test]
#[ignore = "needs GDAL"]
fn a_file_that_is_cut_off_is_refused_with_gdals_words() {
    let sandbox = with_roads();
    ogr2ogr(&sandbox, &["roads.gml", "roads.gpkg"]);
    let whole = sandbox.read("roads.gml");
    sandbox.write("roads.gml", &whole[..whole.len() - 200]);
    sandbox
        .line("build roads.gml --as road -o out")
        .exits(1)
        .says("roads.gml")
        .says("XML pars");
}

#[test]
#[ignore = "needs GDAL"]
fn nothing_that_a_file_names_is_downloaded() {
    let (sandbox, server) = (with_roads(), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = format!("http://{}", server.local_addr().unwrap());
    let (sender, requests) = std::sync::mpsc::channel();
    std::thread::spawn(move || server.incoming().try_for_each(|_| sender.send(())));
    let schema = format!(
        "{address}/wfs?SERVICE=WFS&amp;VERSION=1.0.0&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=a:roads"
    );
    sandbox.write("a.gml", format!(
        r#"<wfs:FeatureCollection xmlns:wfs="http://www.opengis.net/wfs" xmlns:gml="http://www.opengis.net/gml" xmlns:a="urn:a"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:a {schema}">
        <gml:featureMember><a:roads><a:course><gml:LineString><gml:coordinates>8,50 8.01,50</gml:coordinates></gml:LineString></a:course>
        </a:roads></gml:featureMember></wfs:FeatureCollection>"#
    ));
    assert_eq!(roads(&sandbox, "a.gml", &[]).len(), 1);
    let layer = format!(
        "<OGRVRTLayer name='a'><SrcDataSource>/vsicurl/{address}/a.csv</SrcDataSource></OGRVRTLayer>"
    );
    sandbox.write(
        "a.vrt",
        format!("<OGRVRTDataSource>{layer}</OGRVRTDataSource>"),
    );
    sandbox
        .line("build a.vrt --as road -o other")
        .exits(1)
        .says("virtual format");
    assert_eq!(requests.try_iter().count(), 0);

    // Left to itself, GDAL does ask for the schema.
    run(Command::new("ogrinfo")
        .env("no_proxy", "*")
        .arg(sandbox.path("a.gml")))
    .succeeds();
    assert!(requests.try_iter().count() > 0);
}
