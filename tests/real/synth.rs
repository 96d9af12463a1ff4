//! Generated source data as osmium reads it.

use std::process::Command;

use crate::support::{Sandbox, run};

#[test]
#[ignore = "needs real data or outside tools"]
fn osmium_finds_the_same_sorted_and_complete_data_in_pbf_and_xml() {
    let sandbox = Sandbox::new();
    let osmium = |args: &[&str]| {
        run(Command::new("osmium")
            .current_dir(sandbox.path(""))
            .args(args))
        .succeeds()
    };
    let [pbf, xml] = ["country.osm.pbf", "country.osm"].map(|name| {
        sandbox.synth(5, 20_000, name);
        osmium(&["check-refs", "-r", name]);
        osmium(&["fileinfo", "-e", "-g", "data.objects_ordered", name]).prints("yes");
        osmium(&["cat", "-f", "opl,add_metadata=false", name]).stdout
    });
    assert!(pbf.contains("highway=motorway"));
    assert!(pbf == xml);
}

#[test]
#[ignore = "needs real data or outside tools"]
fn gdal_reads_a_generated_country() {
    let sandbox = Sandbox::new();
    sandbox
        .line("synth --links 50k -o country.osm.pbf")
        .succeeds();
    let mut copy = Command::new("ogr2ogr");
    copy.arg(sandbox.path("roads.csv"))
        .arg(sandbox.path("country.osm.pbf"));
    assert_eq!(run(copy.arg("lines")).succeeds().stderr, "");
    assert!(sandbox.read("roads.csv").len() > 100_000);
}
