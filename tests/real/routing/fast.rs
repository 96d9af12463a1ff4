//! What climbing the levels saves, and what it costs.

use kiwic::router::{Metric, Request, Route, Router};

use super::{build, ingest, length, position, quantile, request, route, seeded_pairs};
use crate::support::{Sandbox, real_data};

#[test]
#[ignore = "needs real data or outside tools"]
fn fast_routes_across_anhui_read_less_and_are_hardly_longer() {
    let (source, sandbox) = (real_data("osm/china-anhui.osm.pbf"), Sandbox::new());
    let dataset = ingest(&source);
    for size in [131_072, 16_384] {
        let (image, _) = build(
            &sandbox,
            &source,
            "out",
            &["--set", &format!("routing.region_size={size}")],
        );
        let mut router = Router::new(&image);
        let regions: Vec<_> = image
            .region_levels()
            .iter()
            .map(|level| level.regions)
            .collect();
        println!("region_size {size}: {regions:?} regions, lowest level first");
        for by in [Metric::Time, Metric::Distance] {
            let measure = |route: &Route| {
                if by == Metric::Time {
                    route.duration_s
                } else {
                    route.distance_m
                }
            };
            let (mut excess, mut read) = (Vec::new(), [Vec::new(), Vec::new()]);
            for pair in seeded_pairs(&dataset, 200) {
                let mut request: Request = request(pair.map(|node| position(&dataset, node)), by);
                let exact = route(&mut router, &request);
                request.fast = true;
                let fast = route(&mut router, &request);
                assert_eq!(exact.is_some(), fast.is_some(), "{request:?}");
                if let (Some(exact), Some(fast)) = (exact, fast) {
                    // Only rounding can make a legal route seem better than the best.
                    assert!(
                        measure(&fast) >= 0.998 * measure(&exact) - 5.0,
                        "{request:?}"
                    );
                    let drawn = length(&fast.geometry.coordinates);
                    assert!(
                        (drawn - fast.distance_m).abs() <= 5.0 + drawn / 100.0,
                        "{request:?}"
                    );
                    excess.push(100.0 * (measure(&fast) / measure(&exact).max(1.0) - 1.0));
                    read[0].push(exact.regions_read as f64);
                    read[1].push(fast.regions_read as f64);
                }
            }
            let [exact, fast] = read.map(|counts| quantile(&counts, 0.5));
            let [median, most, worst] = [0.5, 0.9, 1.0].map(|share| quantile(&excess, share));
            println!(
                "  by {by:?}, {} routes: median regions read {exact} exact, {fast} fast",
                excess.len()
            );
            println!(
                "    fast is longer by {median:.1}% in the median, {most:.1}% at the 90th percentile, {worst:.1}% at most"
            );
            assert!(fast < exact && median < 2.0 && most < 15.0);
        }
    }
}
