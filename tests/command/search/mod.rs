//! `kiwic search`, and the index that it reads.

mod best_results;
mod disc;
mod layers;
mod openstreetmap;
mod osm_maps;
mod queries;

use serde_json::Value;

use crate::support::Sandbox;

/// Two towns, each with a High Street.
const DRAWING: &str = "
  1   3   f       5   g
A-----------B-----------C
  2   p     |   W     r
  E         D7
";
const TABLES: &str = r#"
roads = [
  { nodes = "AB", name = "High Street" },
  { nodes = "BC", name = "High Street" },
  { nodes = "BD", name = "Städtlestraße" },
]
labels = [{ at = "E", name = "Eastleigh" }, { at = "W", name = "Woolton" }]
addresses = [
  { at = "1", number = 1, street = "High Street", town = "Eastleigh", postal_code = "SO50 9DE" },
  { at = "2", number = "2a", street = "High Street", town = "Eastleigh" },
  { at = "3", number = 3, street = "High Street", town = "Eastleigh" },
  { at = "5", number = 1, street = "High Street", town = "Woolton", postal_code = "L25 7TD" },
  { at = "7", number = 7, street = "Städtlestraße" },
]
places = [
  { at = "f", category = "fuel", name = "Заправка Север" },
  { at = "g", category = "fuel" },
  { at = "p", category = "food", name = "St Mary's Café" },
  { at = "r", category = "station", name = "東京駅" },
]
"#;

fn two_towns() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.build_drawing(DRAWING, TABLES, &[]).succeeds();
    sandbox
}

impl Sandbox {
    /// The best result on the disc `out`, which there must be.
    #[track_caller]
    fn best(&self, query: &str) -> Value {
        let found = self.kiwic(["search", "out", query, "--json"]);
        assert_eq!(found.status, Some(0), "{query}: {}", found.stderr);
        found.json()["results"][0].take()
    }
}

#[track_caller]
fn assert_at(position: &Value, expected: [f64; 2]) {
    let found: [f64; 2] = serde_json::from_value(position.clone()).unwrap();
    let degrees = (found[0] - expected[0]).hypot(found[1] - expected[1]);
    assert!(degrees < 3e-5, "{found:?} is not at {expected:?}");
}
