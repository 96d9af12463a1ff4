//! The standard frames of real extracts, against osmium's reading and the commercial disc.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::osm_builds::sources;
use crate::osmium::{STREETS, features, osmium, text};
use crate::support::{Sandbox, real_data};

const WATER: &str = "natural=water landuse=reservoir,basin,salt_pond waterway=riverbank,dock";

/// In square kilometres.
fn area(geometry: &Value) -> f64 {
    let polygons = match geometry["type"].as_str() {
        Some("Polygon") => Value::from([geometry["coordinates"].clone()]),
        _ => geometry["coordinates"].clone(),
    };
    let ring = |ring: &Vec<[f64; 2]>| {
        let height = |at: [f64; 2]| at[1].to_radians().sin() - ring[0][1].to_radians().sin();
        let strips = ring.windows(2).map(|edge| {
            (edge[1][0] - edge[0][0]).to_radians() * height(edge[0]).midpoint(height(edge[1]))
        });
        strips.sum::<f64>().abs() * 6371_f64.powi(2)
    };
    let polygons: Vec<Vec<Vec<[f64; 2]>>> = serde_json::from_value(polygons).unwrap();
    let polygon = |rings: &Vec<_>| ring(&rings[0]) - rings[1..].iter().map(ring).sum::<f64>();
    polygons.iter().map(polygon).sum()
}

fn is_open_water(feature: &Value) -> bool {
    let is = |key, values: &[&str]| values.contains(&text(feature, key));
    let is_basin = is("landuse", &["basin"]) || is("water", &["basin"]);
    let is_water = is("natural", &["water"])
        || is("landuse", &["reservoir", "basin", "salt_pond"])
        || is("waterway", &["riverbank", "dock"]);
    let is_hidden = !is("tunnel", &["", "no"])
        || !is("covered", &["", "no"])
        || is("location", &["underground"]);
    let is_dry =
        is("basin", &["detention", "infiltration"]) || (is_basin && is("intermittent", &["yes"]));
    is_water && !is_hidden && !is_dry
}

/// Writes `whole.osm.pbf`, without the water relations that osmium cannot assemble, and returns
/// the area of its open water.
fn complete_water(sandbox: &Sandbox, source: &str) -> f64 {
    osmium(
        sandbox,
        source,
        &format!("tags-filter {WATER} -o water.osm.pbf"),
    );
    let export = "export -f geojson --geometry-types polygon -a type,id";
    let areas = features(&osmium(sandbox, "water.osm.pbf", export));
    let assembled: BTreeSet<_> = (areas.iter())
        .filter(|area| text(area, "@type") == "relation")
        .map(|area| format!("r{}", area["properties"]["@id"]))
        .collect();
    let relations = osmium(sandbox, "water.osm.pbf", "cat -t relation -f opl");
    let ids = relations.lines().filter_map(|line| line.split(' ').next());
    let broken: Vec<_> = ids.filter(|id| !assembled.contains(*id)).collect();
    // osmium refuses an empty list.
    sandbox.write("broken.txt", broken.join("\n") + "\nr999999999");
    osmium(sandbox, source, "removeid -i broken.txt -o whole.osm.pbf");
    let open = areas.iter().filter(|area| is_open_water(area));
    open.map(|water| area(&water["geometry"])).sum()
}

#[test]
#[ignore = "needs real data or outside tools"]
fn the_finest_level_has_the_street_names_and_the_water_that_osmium_finds() {
    let mut misses = Vec::new();
    for source in sources() {
        let sandbox = Sandbox::new();
        osmium(&sandbox, &source, "sort -o sorted.osm.pbf");
        let water = complete_water(&sandbox, "sorted.osm.pbf");
        sandbox.line("build whole.osm.pbf -o out").succeeds();
        let disc = features(
            &sandbox
                .line("export out --layers names,areas")
                .succeeds()
                .stdout,
        );
        let of_kind = |kind| disc.iter().filter(move |it| text(it, "kind") == kind);
        let inland = of_kind("area").filter(|it| ["lake", "river"].contains(&text(it, "type")));
        let drawn: f64 = inland.map(|it| area(&it["geometry"])).sum();

        osmium(
            &sandbox,
            "sorted.osm.pbf",
            &format!("tags-filter -t {STREETS} -o streets.osm.pbf"),
        );
        let streets = features(&osmium(&sandbox, "streets.osm.pbf", "export -f geojson"));
        let streets = streets.iter().map(|street| text(street, "name"));
        let names: BTreeSet<_> = streets.filter(|name| !name.is_empty()).collect();
        let stored: BTreeSet<_> = of_kind("name").map(|name| text(name, "name")).collect();
        let found = names.intersection(&stored).count();

        let outcome = format!(
            "{source}: {found} of {} names, {drawn:.5} of {water:.5} km²",
            names.len()
        );
        println!("{outcome}");
        if found * 100 < names.len() * 99 || (drawn - water).abs() > 0.01 * water {
            let lost: Vec<_> = names.difference(&stored).take(9).collect();
            misses.push(format!("{outcome}, without {lost:?}"));
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
#[ignore = "needs real data or outside tools"]
fn maltas_coarse_levels_have_about_the_commercial_discs_vertices_a_kilometre() {
    let (sandbox, malta) = (Sandbox::new(), real_data("osm/malta.osm.pbf"));
    sandbox
        .kiwic(["build", &malta, "-o", "out", "--report", "report.json"])
        .succeeds();
    let report = sandbox.json("report.json");
    for (index, commercial) in [(1, 5.8), (2, 2.5), (3, 1.4)] {
        let level = &report["map"]["levels"][index];
        let count = |key: &str| level[key].as_f64().unwrap();
        let ours = 1000.0 * count("road_vertices") / count("road_metres");
        println!("level {}: {ours:.2}", level["level"]);
        assert!(ours < 1.25 * commercial, "{level}");
    }
}
