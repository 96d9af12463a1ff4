//! `--memory` against the resident size that GNU time measures.

use std::process::Command;

use crate::support::{Sandbox, real_data, run};

pub fn peak_kib<'a>(sandbox: &Sandbox, arguments: impl IntoIterator<Item = &'a str>) -> u64 {
    let mut timed = Command::new("/usr/bin/time");
    timed.args(["-f", "%M", env!("CARGO_BIN_EXE_kiwic")]);
    let timed = run(timed.args(arguments).current_dir(sandbox.path("")));
    let stderr = timed.succeeds().stderr;
    stderr.trim().parse().expect(&stderr)
}

fn with_country(options: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    (sandbox.line(&format!("synth {options} -o country.osm.pbf"))).succeeds();
    sandbox
}

/// The MiB that a command asks for when it is refused one.
#[track_caller]
fn named_budget(sandbox: &Sandbox, command: &[&str]) -> u64 {
    let refused = sandbox.kiwic(command.iter().chain(&["--memory", "1M"]));
    let refusal = refused.exits(2).stderr;
    let budget = refusal.split_whitespace().last().unwrap();
    budget.trim_end_matches('M').parse().unwrap()
}

#[track_caller]
fn assert_named_budget_is_kept(sandbox: &Sandbox, command: &[&str]) {
    let command = [command, &["--quiet", "--threads", "2"]].concat();
    let budget_mib = named_budget(sandbox, &command);
    let budget = format!("{budget_mib}M");
    let peak_kib = peak_kib(
        sandbox,
        command.iter().copied().chain(["--memory", &budget]),
    );
    assert!(
        peak_kib <= budget_mib << 10,
        "{command:?}: {peak_kib} KiB of {budget}"
    );
}

#[test]
#[ignore = "needs real data or outside tools"]
fn the_budget_that_a_refusal_names_is_kept() {
    let sandbox = with_country("--links 500k");
    for source in [
        real_data("osm/milan.osm.pbf"),
        real_data("gis/malta_roads.shp"),
        "country.osm.pbf".into(),
    ] {
        assert_named_budget_is_kept(&sandbox, &["build", &source, "-o", "out"]);
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn a_clip_of_a_large_source_keeps_a_budget_that_the_whole_is_refused() {
    let sandbox = with_country("--links 1M --at 10,45");
    let build = "build country.osm.pbf --quiet --threads 2 --memory 48M";
    (sandbox.line(&format!("{build} -o whole")).exits(2)).says("needs at least");
    // Named twice, the file's nodes are out of order and every element is there twice.
    std::fs::copy(
        sandbox.path("country.osm.pbf"),
        sandbox.path("copy.osm.pbf"),
    )
    .unwrap();
    for more in ["-o once", "-o twice copy.osm.pbf"] {
        let line = format!("{build} --set clip=9.9,44.9,10.1,45.1 {more}");
        let peak_kib = peak_kib(&sandbox, line.split(' '));
        assert!(peak_kib <= 48 << 10, "{more}: {peak_kib} KiB");
    }
    assert!(sandbox.files("once") == sandbox.files("twice"));
}

#[test]
#[ignore = "needs real data or outside tools"]
fn a_road_graph_larger_than_the_budget_is_paged_and_gives_the_same_bytes() {
    let sandbox = with_country("--links 2500k");
    let build = "build country.osm.pbf --quiet --threads 2 --set search.enabled=false";
    let line = format!("{build} -o none");
    let budget_mib = named_budget(&sandbox, &Vec::from_iter(line.split(' ')));
    let (budget, budget_kib) = (format!("{budget_mib}M"), budget_mib << 10);
    let [free, paged] = ["-o free".into(), format!("-o paged --memory {budget}")]
        .map(|more: String| peak_kib(&sandbox, format!("{build} {more}").split(' ')));
    println!("{free} KiB without a budget, and {paged} KiB under {budget}");
    assert!(paged <= budget_kib && budget_kib < free);
    assert!(sandbox.files("free") == sandbox.files("paged"));
}

/// One road, and so many nodes with these tags.
fn scattered(count: u32, tags: impl Fn(u32) -> [(&'static str, String); 2]) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let nodes = (3..count + 3).map(|id| {
        let [lon, lat] = [10.0, 50.0].map(|least| least + 0.3 * random.f64());
        let tags = tags(id).map(|(key, value)| format!("<tag k='{key}' v='{value}'/>"));
        format!(
            "<node id='{id}' lon='{lon:.7}' lat='{lat:.7}'>{}</node>\n",
            tags.concat()
        )
    });
    format!(
        "<osm version='0.6'><node id='1' lon='10' lat='50'/><node id='2' lon='10.01' lat='50'/>{}\
         <way id='1'><nd ref='1'/><nd ref='2'/><tag k='highway' v='primary'/></way></osm>",
        String::from_iter(nodes)
    )
}

#[test]
#[ignore = "needs real data or outside tools"]
fn the_named_budget_covers_one_long_street_many_towns_and_one_huge_polygon() {
    let sandbox = Sandbox::new();
    let house = |n: u32| {
        [
            ("addr:street", "Main".into()),
            ("addr:housenumber", n.to_string()),
        ]
    };
    sandbox.write("houses.osm", scattered(200_000, house));
    let town = |n: u32| [("place", "village".into()), ("name", format!("T{n}"))];
    sandbox.write("towns.osm", scattered(100_000, town));
    let ring = Vec::from_iter((0..=600_000).map(|step| {
        let (north, east) = (f64::from(step % 600_000) / 6e5 * std::f64::consts::TAU).sin_cos();
        [10.0 + 0.3 * east, 50.0 + 0.3 * north]
    }));
    let lake = serde_json::json!({"type": "Polygon", "coordinates": [ring]});
    sandbox.write("lake.geojson", lake.to_string());
    sandbox.write("few.osm", scattered(9, town));
    (sandbox.line("stage ingest houses.osm --work work")).succeeds();
    for line in [
        "build houses.osm -o out",
        "stage search --work work",
        "build towns.osm -o out",
        "build lake.geojson --as water -o out",
        "build few.osm --set clip=lake.geojson -o out",
    ] {
        assert_named_budget_is_kept(&sandbox, &Vec::from_iter(line.split(' ')));
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn the_named_budget_covers_little_data_that_fills_many_frames() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    let rows = (0..100_000).map(|_| format!("{},{}\n", 170.0 * random.f64(), 70.0 * random.f64()));
    sandbox.write("pumps.csv", format!("lon,lat\n{}", String::from_iter(rows)));
    let ring = [[0, 0], [50, 0], [50, 40], [0, 40], [0, 0]];
    let forest = serde_json::json!({"type": "Polygon", "coordinates": [ring]});
    sandbox.write("forest.geojson", forest.to_string());
    (sandbox.line("stage ingest forest.geojson --as forest --work work")).succeeds();
    for line in [
        "build pumps.csv --as fuel -o out",
        "build forest.geojson --as forest -o out",
        "stage parcels --work work",
    ] {
        assert_named_budget_is_kept(&sandbox, &Vec::from_iter(line.split(' ')));
    }
}

#[test]
#[ignore = "needs real data or outside tools"]
fn the_cut_of_many_editions_that_overlap_keeps_a_small_budget() {
    let (sandbox, malta) = (Sandbox::new(), real_data("osm/malta.osm.pbf"));
    let editions =
        (0..100).map(|n| format!("[[editions]]\nname = 'e{n}'\nclip = [14, 35, 15, 37]\n"));
    let editions = String::from_iter(editions);
    sandbox.write(
        "map.toml",
        format!("version = 1\nsources = [{malta:?}]\n{editions}"),
    );
    let line = "stage cut map.toml --work work --quiet --threads 2 --memory 64M";
    let peak_kib = peak_kib(&sandbox, line.split(' '));
    assert!(peak_kib <= 64 << 10, "{peak_kib} KiB");
    assert!(sandbox.read("work/e0/cut.data") == sandbox.read("work/e99/cut.data"));
}
