//! Routes on real maps, checked against the sources and against other routers.

mod fast;
mod peers;
mod plain_search;
mod restrictions;
mod routino;

use kiwic::router::{Metric, Request, Route, RouteError, Router};
use kiwic_emit::Image;
use kiwic_ingest::{Dataset, Resources, Settings, Source};

use crate::support::Sandbox;

/// Builds and verifies `source` into the folder `out`, and returns the image with its report.
fn build(
    sandbox: &Sandbox,
    source: &str,
    out: &str,
    options: &[&str],
) -> (Image, serde_json::Value) {
    let args = ["build", source, "-o", out, "--report", "report.json"];
    sandbox.kiwic(args.iter().chain(options)).succeeds();
    sandbox.kiwic(["verify", out]).succeeds();
    let report = serde_json::from_slice(&sandbox.read("report.json")).unwrap();
    (Image::open(&sandbox.path(out)).unwrap(), report)
}

fn ingest(source: &str) -> Dataset {
    let mut settings = Settings::default();
    settings.sources.push(Source::new(source));
    kiwic_ingest::ingest(&settings, &Resources::default()).unwrap()
}

/// Pairs of the network's nodes, the same on every run.
fn seeded_pairs(dataset: &Dataset, count: usize) -> Vec<[u32; 2]> {
    let (mut random, nodes) = (
        fastrand::Rng::with_seed(4),
        dataset.network().nodes.len() as u32,
    );
    (0..count)
        .map(|_| [random.u32(..nodes), random.u32(..nodes)])
        .collect()
}

fn position(dataset: &Dataset, node: u32) -> [f64; 2] {
    dataset
        .grid()
        .degrees(dataset.network().nodes[node as usize].point)
}

fn request([from, to]: [[f64; 2]; 2], by: Metric) -> Request {
    let mut request = Request::new(from, to);
    (request.by, request.nearest) = (by, true);
    request
}

/// `None` if both ends are on roads but no way leads from one to the other.
fn route(router: &mut Router, request: &Request) -> Option<Route> {
    match router.route(request) {
        Ok(route) => Some(route),
        Err(RouteError::NoRoute { .. }) => None,
        Err(error) => panic!("{request:?}: {error}"),
    }
}

/// On a sphere, which is within 0.6% of the ellipsoid.
fn metres_between(from: [f64; 2], to: [f64; 2]) -> f64 {
    111_195.0 * ((to[0] - from[0]) * from[1].to_radians().cos()).hypot(to[1] - from[1])
}

fn length(line: &[[f64; 2]]) -> f64 {
    line.windows(2)
        .map(|pair| metres_between(pair[0], pair[1]))
        .sum()
}

/// The value that this share of all values does not exceed.
fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[((sorted.len() - 1) as f64 * share).round() as usize]
}

#[test]
#[ignore = "needs real data or outside tools"]
fn at_most_one_node_in_twenty_is_a_boundary_node() {
    for name in ["milan", "china-anhui"] {
        let source = crate::support::real_data(&format!("osm/{name}.osm.pbf"));
        let (image, _) = build(&Sandbox::new(), &source, "out", &[]);
        let regions = image.regions(image.region_levels()[0].level).unwrap();
        let (mut nodes, mut boundary) = (0, 0);
        for frame in regions
            .iter()
            .flat_map(|region| image.routing_frame(region).unwrap())
        {
            nodes += frame.node_count();
            boundary += (0..frame.node_count())
                .filter(|&node| frame.is_boundary(node))
                .count();
        }
        let percent = 100.0 * boundary as f64 / nodes as f64;
        println!(
            "{name}: {} regions, {nodes} nodes, {percent:.2}% boundary nodes",
            regions.len()
        );
        assert!(regions.len() > 1 && percent <= 5.0);
    }
}
