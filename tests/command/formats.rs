//! Sources that are folders or patterns, and formats that need a program which is missing.

use crate::support::{Sandbox, run};

#[test]
fn without_gdal_the_message_names_the_format_and_the_remedy() {
    let sandbox = Sandbox::new();
    let files = [
        ("roads.gdb/a00000001.gdbtable", "", "a File Geodatabase"),
        ("roads.TAB", "!table\n!version 300\n", "a MapInfo table"),
        ("roads.mif", "Version 300\n", "a MapInfo interchange file"),
        (
            "roads.xml",
            "<a xmlns:gml='http://www.opengis.net/gml/3.2'/>",
            "GML",
        ),
        ("roads.kml", "<kml/>", "KML"),
        (
            "roads.json",
            r#"{"geometryType": "esriGeometryPolyline", "features": []}"#,
            "Esri JSON",
        ),
    ];
    for (file, content, format) in files {
        sandbox.write(file, content);
        let source = file.split('/').next().unwrap();
        run(sandbox
            .command()
            .env("PATH", "")
            .args(["build", source, "-o", "out"]))
        .exits(1)
        .says(&format!("{source}: is {format}"))
        .says(&format!("ogr2ogr -f GPKG converted.gpkg {source}"));
    }
}

#[test]
fn a_folder_is_a_source_to_init_and_build_and_the_report_lists_its_files() {
    let sandbox = Sandbox::new();
    for (name, start) in [("east", "8.02"), ("west", "8")] {
        let text = format!("WKT,highway,name\n\"LINESTRING({start} 50,8.01 50)\",primary,{name}\n");
        sandbox.write(&format!("delivery/{name}.csv"), text);
    }
    sandbox.line("init delivery -o map.toml").succeeds();
    for source in ["delivery", "map.toml"] {
        sandbox
            .line(&format!("build {source} -o out --report report.json"))
            .succeeds();
        sandbox
            .line("route out --from 8,50 --to 8.02,50")
            .succeeds()
            .prints("east");
        let report = String::from_utf8(sandbox.read("report.json")).unwrap();
        assert!(
            report.contains("delivery/east.csv") && report.contains("delivery/west.csv"),
            "{report}"
        );
    }
}
