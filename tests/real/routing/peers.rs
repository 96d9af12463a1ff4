//! Routes against the answers that OSRM and Valhalla gave for the same trips.

use kiwic::router::{Request, Router};
use serde_json::Value;

use super::{build, quantile};
use crate::support::{Sandbox, real_data};

fn agrees_with_the_peers(name: &str) {
    let sandbox = Sandbox::new();
    let (image, _) = build(
        &sandbox,
        &real_data(&format!("osm/{name}.osm.pbf")),
        "out",
        &[],
    );
    let kept = std::fs::read(real_data(&format!("routes/{name}.json"))).unwrap();
    let kept: Value = serde_json::from_slice(&kept).unwrap();
    let trips = kept["pairs"].as_array().unwrap().iter();
    let mut router = Router::new(&image);
    let (mut ratios, mut steps, mut unrouted, mut much_slower) = ([vec![], vec![]], [0.0; 2], 0, 0);
    for trip in trips.filter(|trip| trip["osrm"].is_object() && trip["valhalla"].is_object()) {
        let [from, to] =
            ["from", "to"].map(|end| [0, 1].map(|axis| trip[end][axis].as_f64().unwrap()));
        let mut request = Request::new(from, to);
        let Ok(exact) = router.route(&request) else {
            unrouted += 1;
            continue;
        };
        request.fast = true;
        much_slower +=
            u32::from(router.route(&request).unwrap().duration_s > 1.1 * exact.duration_s);
        for (ratios, peer) in ratios.iter_mut().zip(["osrm", "valhalla"]) {
            ratios.push(exact.duration_s / trip[peer]["duration_s"].as_f64().unwrap());
        }
        steps[0] += exact.steps.len() as f64 - 2.0;
        steps[1] += trip["osrm"]["manoeuvres"].as_f64().unwrap();
    }
    let [osrm, valhalla] = ratios.each_ref().map(|ratios| quantile(ratios, 0.5));
    println!(
        "{name}: {unrouted} unrouted; durations {osrm:.2} of OSRM's and {valhalla:.2} of Valhalla's"
    );
    println!(
        "{name}: {steps:?} steps, here and in OSRM; {much_slower} fast routes are a tenth slower"
    );
    assert!(ratios[0].len() > 140 && unrouted <= 1 && much_slower <= 1);
    assert!(osrm.min(valhalla) <= 1.03 && osrm.max(valhalla) >= 0.97);
    assert!(steps[0] <= steps[1]);
}

#[test]
#[ignore = "needs real data or outside tools"]
fn malta_routes_agree_with_osrm_and_valhalla() {
    agrees_with_the_peers("malta");
}

#[test]
#[ignore = "needs real data or outside tools"]
fn portland_routes_agree_with_osrm_and_valhalla() {
    agrees_with_the_peers("portland");
}
