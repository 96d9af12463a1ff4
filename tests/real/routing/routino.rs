//! Shortest distances against those of Routino, which reads the same source by its own rules.

use std::process::Command;

use kiwic::router::{Metric, Router};

use super::{build, ingest, position, quantile, request, route, seeded_pairs};
use crate::support::{Sandbox, real_data, run};

const PAIRS: usize = 200;

/// Routino weighs even its shortest routes by these, so all get the same preference.
const HIGHWAYS: &str =
    "motorway trunk primary secondary tertiary unclassified residential service ferry";
const PROPERTIES: &str = "paved multilane bridge tunnel footroute bicycleroute";

fn routino_metres(database: &str, [from, to]: [[f64; 2]; 2]) -> Option<f64> {
    let mut command = Command::new("routino-router");
    command.args([
        database,
        "--transport=motorcar",
        "--shortest",
        "--output-text-all",
        "--output-stdout",
    ]);
    command.args(
        HIGHWAYS
            .split(' ')
            .map(|highway| format!("--highway-{highway}=100")),
    );
    command.args(
        PROPERTIES
            .split(' ')
            .map(|property| format!("--property-{property}=50")),
    );
    for ([lon, lat], number) in [(from, 1), (to, 2)] {
        command.args([
            format!("--lon{number}={lon}"),
            format!("--lat{number}={lat}"),
        ]);
    }
    let answer = run(&mut command);
    let last_point = answer
        .stdout
        .lines()
        .rfind(|line| !line.starts_with('#'))
        .filter(|_| answer.status == Some(0))?;
    let total_km: f64 = last_point.split('\t').nth(6)?.trim().parse().unwrap();
    Some(1000.0 * total_km)
}

#[test]
#[ignore = "needs real data or outside tools"]
fn malta_distances_agree_with_routino() {
    let (source, sandbox) = (real_data("osm/malta.osm.pbf"), Sandbox::new());
    let database = format!("--dir={}", sandbox.path("").display());
    run(Command::new("planetsplitter").args([&database, "--prune-none", "--loggable", &source]))
        .succeeds();
    let (image, _) = build(&sandbox, &source, "out", &[]);
    let (mut router, dataset) = (Router::new(&image), ingest(&source));
    let (mut differences, mut alone) = (Vec::new(), [0; 2]);
    for pair in seeded_pairs(&dataset, PAIRS) {
        let ends = pair.map(|node| position(&dataset, node));
        match (
            route(&mut router, &request(ends, Metric::Distance)),
            routino_metres(&database, ends),
        ) {
            (Some(ours), Some(theirs)) => {
                differences.push(100.0 * (ours.distance_m / theirs - 1.0).abs())
            }
            (Some(_), None) => alone[0] += 1,
            (None, Some(_)) => alone[1] += 1,
            (None, None) => {}
        }
    }
    let [median, most] = [0.5, 0.9].map(|share| quantile(&differences, share));
    println!(
        "both find {} of {PAIRS} routes, only kiwic {}, only Routino {}",
        differences.len(),
        alone[0],
        alone[1]
    );
    println!("distances differ by {median:.2}% in the median, {most:.2}% at the 90th percentile");
    assert!(4 * differences.len() > 3 * PAIRS && median <= 2.0);
}
