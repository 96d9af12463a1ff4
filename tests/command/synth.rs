//! `kiwic synth`.

use crate::support::Sandbox;

#[test]
fn disc_is_the_one_that_its_source_data_gives_in_either_format() {
    let sandbox = Sandbox::new();
    sandbox.synth(4, 400, "direct");
    for source in ["country.osm.pbf", "country.osm"] {
        sandbox.synth(4, 400, source);
        sandbox
            .kiwic(["build", source, "--strict", "-o", "out"])
            .succeeds();
        assert!(sandbox.files("out") == sandbox.files("direct"), "{source}");
    }
}

#[test]
fn country_anywhere_on_earth_is_faultless_and_can_be_crossed() {
    for (lon, lat) in [(180.0, -17.0), (0.0, 0.0), (-70.5, 84.0)] {
        let sandbox = Sandbox::new();
        let at = |east_m: f64| {
            let lon = lon + east_m / 111_000.0 / f64::to_radians(lat).cos();
            format!("{},{lat}", if lon > 180.0 { lon - 360.0 } else { lon })
        };
        sandbox
            .kiwic([
                "synth",
                "--links",
                "0.6k",
                "--at",
                &at(0.0),
                "--strict",
                "-o",
                "out",
            ])
            .succeeds();
        sandbox.kiwic(["verify", "out"]).succeeds();
        let route = sandbox
            .kiwic([
                "route",
                "out",
                "--from",
                &at(-300.0),
                "--to",
                &at(300.0),
                "--json",
            ])
            .succeeds()
            .json();
        assert!(
            (500.0..1200.0).contains(&route["distance_m"].as_f64().unwrap()),
            "{route}"
        );
    }
}

#[test]
fn wrong_requests_are_refused_and_write_nothing() {
    let sandbox = Sandbox::new();
    for (args, message) in [
        (["--links", "0", "-o", "out"], "1 to 100000000 links"),
        (["--links", "many", "-o", "out"], "10k"),
        (["--at", "0,90", "-o", "out"], "pole"),
        (["--links", "9", "-o", "map.osm.gz"], ".osm.pbf or .osm"),
        (["--set", "volume.title=x", "-o", "map.osm"], "for a disc"),
        (["--set", "volume.titel=x", "-o", "out"], "did you mean"),
    ] {
        sandbox
            .kiwic(["synth"].iter().chain(&args))
            .exits(2)
            .says(message);
    }
    assert!(sandbox.files("").is_empty());
}

#[test]
fn traffic_keeps_right_even_off_a_coast_where_it_keeps_left() {
    let sandbox = Sandbox::new();
    for (output, options) in [("own", ""), ("left", " --set driving_side=left")] {
        (sandbox.line(&format!(
            "synth --links 100 --at=-1,52 -o {output}{options}"
        )))
        .succeeds();
    }
    assert!(sandbox.files("own") != sandbox.files("left"));
}
