//! `--report`, `--strict` and thresholds.

use serde_json::json;
use sha2::{Digest, Sha256};

use crate::support::{Sandbox, town};

fn faulty_town() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("town.osm", town::xml(town::BROKEN_WAY));
    sandbox
}

fn digest(path: &str, bytes: &[u8]) -> serde_json::Value {
    let sha256: String = Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    json!({"path": path, "size": bytes.len(), "sha256": sha256})
}

#[test]
fn the_report_has_the_checksum_of_every_input_and_output() {
    let sandbox = Sandbox::with_town();
    sandbox
        .line("build town.osm -o out --report folder.json")
        .succeeds();
    let report = sandbox.json("folder.json");
    assert_eq!(
        report["inputs"],
        json!([digest("town.osm", &sandbox.read("town.osm"))])
    );
    let outputs = report["outputs"].as_array().unwrap();
    assert_eq!(outputs.len(), 6);
    for (name, bytes) in sandbox.files("out") {
        assert!(
            outputs.contains(&digest(name.to_str().unwrap(), &bytes)),
            "{name:?}"
        );
    }
    sandbox
        .line("build town.osm -o disc.iso --report iso.json")
        .succeeds();
    assert_eq!(
        sandbox.json("iso.json")["outputs"],
        json!([digest("disc.iso", &sandbox.read("disc.iso"))])
    );
}

#[test]
fn the_report_holds_settings_counts_faults_sizes_and_times() {
    let sandbox = faulty_town();
    sandbox
        .line("build town.osm -o out --report report.json --set routing.levels=2")
        .succeeds();
    let report = sandbox.json("report.json");
    for (pointer, expected) in [
        ("/tool_version", json!(env!("CARGO_PKG_VERSION"))),
        ("/published", json!(true)),
        ("/settings/routing/levels", json!(2)),
        ("/settings/medium/size", json!("dvd-9")),
        ("/ingest/osm_nodes", json!(town::SIDE * town::SIDE + 1)),
        ("/ingest/roads", json!(town::STREETS + 1)),
        ("/faults", json!(1)),
        (
            "/ingest/notices/missing_nodes/samples/0/id",
            json!("way 900"),
        ),
        ("/grid/parcel_seconds", json!([75.0, 112.5])),
        ("/routing/levels/1/level", json!(4)),
        ("/map/levels/0/level", json!(0)),
        ("/stages/4/stage", json!("search")),
        ("/stages/5/stage", json!("emit")),
    ] {
        assert_eq!(report.pointer(pointer), Some(&expected), "{pointer}");
    }
    let schema = sandbox.line("schema report").succeeds().json();
    let keys = |object: &serde_json::Value| {
        object
            .as_object()
            .unwrap()
            .keys()
            .cloned()
            .collect::<Vec<_>>()
    };
    assert_eq!(keys(&report), keys(&schema["properties"]));
}

#[test]
fn strict_fails_on_a_fault_and_keeps_the_old_disc() {
    let sandbox = Sandbox::with_town();
    sandbox.line("build town.osm -o out --strict").succeeds();
    let old = sandbox.files("out");
    sandbox.write("town.osm", town::xml(town::BROKEN_WAY));
    sandbox
        .line("build town.osm -o out --strict")
        .exits(1)
        .says("--strict")
        .says("missing_nodes")
        .says("way 900");
    assert!(sandbox.files("out") == old);
}

#[test]
fn each_threshold_passes_at_its_limit_and_fails_beyond_it() {
    let sandbox = Sandbox::new();
    let fragments = "<node id='701' lon='14.302' lat='35.802'/><node id='702' lon='14.303' lat='35.802'/>
        <node id='703' lon='14.302' lat='35.803'/>
        <way id='701'><nd ref='701'/><nd ref='702'/><tag k='highway' v='residential'/></way>
        <way id='702'><nd ref='1'/><nd ref='703'/><tag k='highway' v='residential'/><tag k='oneway' v='yes'/></way>";
    sandbox.write(
        "town.osm",
        town::xml(&format!("{fragments}{}", town::BROKEN_WAY)),
    );
    sandbox.line("build town.osm -o first").succeeds();
    let size = sandbox.files("first").values().map(Vec::len).sum();
    // Twelve streets of 0.33 degrees of longitude and twelve of 0.22 of latitude, and the spur.
    let limits = [
        ("max_faults", 1, 0),
        ("max_notices.missing_nodes", 1, 0),
        ("min_roads", town::STREETS + 3, town::STREETS + 4),
        ("min_network_km", 650, 660),
        ("min_restrictions", 0, 1),
        ("max_islands", 1, 0),
        ("max_one_way_traps", 1, 0),
        ("min_size", size, size + 1),
        ("max_size", size, size - 1),
    ];
    let kept = limits
        .map(|(key, kept, _)| format!("--set thresholds.{key}={kept}"))
        .join(" ");
    sandbox
        .line(&format!("build town.osm -o kept {kept}"))
        .succeeds();

    let broken = limits
        .map(|(key, _, broken)| format!("--set thresholds.{key}={broken}"))
        .join(" ");
    let refused = sandbox
        .line(&format!(
            "build town.osm -o broken --report report.json --set search.enabled=true {broken}"
        ))
        .exits(1);
    let report = sandbox.json("report.json");
    assert!(!sandbox.path("broken").exists() && report["published"] == false);
    assert_eq!(
        report["violations"].as_array().unwrap().len(),
        limits.len(),
        "{}",
        refused.stderr
    );
    refused.says("thresholds.min_roads needs at least 28, but the build has 27");
}

#[test]
fn islands_and_traps_are_counted_beyond_those_that_are_listed() {
    let sandbox = Sandbox::new();
    let roads = (1..=1100).map(|n| {
        let (id, lat) = (10_000 * n, 35.8 + f64::from(n) / 1e4);
        let (far, trap) = (id + 1, id + 2);
        format!(
            "<node id='{id}' lon='14.1' lat='{lat}'/><node id='{far}' lon='14.101' lat='{lat}'/>
            <node id='{trap}' lon='14.29' lat='{lat}'/>
            <way id='{id}'><nd ref='{id}'/><nd ref='{far}'/><tag k='highway' v='residential'/></way>
            <way id='{trap}'><nd ref='1'/><nd ref='{trap}'/><tag k='highway' v='residential'/>
            <tag k='oneway' v='yes'/></way>"
        )
    });
    sandbox.write("town.osm", town::xml(&roads.collect::<String>()));
    let limits = "--set thresholds.max_islands=1099 --set thresholds.max_one_way_traps=1100";
    let refused = sandbox.line(&format!(
        "build town.osm -o out --report report.json {limits}"
    ));
    (refused.exits(1)).says("max_islands allows 1099, but the build has 1100");
    let ingest = sandbox.json("report.json")["ingest"].take();
    assert_eq!(
        [&ingest["island_count"], &ingest["one_way_trap_count"]],
        [1100, 1100]
    );
    assert_eq!(ingest["islands"].as_array().unwrap().len(), 1000);
}

#[test]
fn a_report_that_cannot_be_written_stops_the_build_before_it_starts() {
    let sandbox = Sandbox::with_town();
    sandbox
        .line("build town.osm -o out --report town.osm/report.json")
        .exits(3)
        .says("town.osm/report.json");
    sandbox
        .line("build town.osm -o out --report ./town.osm")
        .exits(2)
        .says("would replace");
    sandbox
        .line("build town.osm -o disc.iso --report disc.iso")
        .exits(2)
        .says("would replace");
    assert_eq!(sandbox.names("."), ["town.osm"]);
}

#[test]
fn the_report_may_go_into_the_output_folder_build_after_build() {
    let sandbox = Sandbox::with_town();
    for title in ["first", "second"] {
        sandbox
            .line(&format!(
                "build town.osm -o out --report out/report.json --set volume.title={title}"
            ))
            .succeeds();
        assert_eq!(
            sandbox.json("out/report.json")["settings"]["volume"]["title"],
            title
        );
    }
}
