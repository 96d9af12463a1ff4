//! Every address, street and place of an extract, as osmium reads it, is searched for on its disc.

use std::collections::BTreeMap;

use kiwic::search::{Hit, Kind, Query, Searcher};
use kiwic_emit::Image;
use serde_json::Value;

use crate::osmium::{STREETS, features, osmium, text};
use crate::support::{Sandbox, real_data};

const REACH_M: f64 = 30.0;

/// The features that each query may mean: namesakes are all right answers.
type Questions<'a> = BTreeMap<String, Vec<&'a Value>>;

fn questions<'a>(features: &'a [Value], query: impl Fn(&Value) -> Option<String>) -> Questions<'a> {
    let mut questions = Questions::new();
    for feature in features {
        if let Some(query) = query(feature) {
            questions.entry(query).or_default().push(feature);
        }
    }
    questions
}

fn filled(feature: &Value, key: &str) -> Option<String> {
    Some(text(feature, key).to_owned()).filter(|value| !value.is_empty())
}

/// The point, the line or the rings of a geometry.
fn lines(coordinates: &Value) -> Vec<Vec<[f64; 2]>> {
    match (&coordinates[0], &coordinates[0][0]) {
        (Value::Number(_), _) => lines(&Value::from([coordinates.clone(), coordinates.clone()])),
        (_, Value::Number(_)) => vec![serde_json::from_value(coordinates.clone()).unwrap()],
        _ => (coordinates.as_array().unwrap().iter().flat_map(lines)).collect(),
    }
}

/// Whether a position lies in a feature or within reach of it.
fn is_at(feature: &Value, [lon, lat]: [f64; 2]) -> bool {
    let metres = |at: [f64; 2]| {
        [(at[0] - lon) * lat.to_radians().cos(), at[1] - lat].map(|degrees| degrees * 111_195.0)
    };
    let lines = lines(&feature["geometry"]["coordinates"]);
    let mut is_inside = false;
    for edge in lines.iter().flat_map(|line| line.windows(2)) {
        let ([x, y], [to_x, to_y]) = (metres(edge[0]), metres(edge[1]));
        let (east, north) = (to_x - x, to_y - y);
        let share = (-(x * east + y * north) / east.hypot(north).powi(2).max(1e-9)).clamp(0.0, 1.0);
        if (x + share * east).hypot(y + share * north) <= REACH_M {
            return true;
        }
        is_inside ^= (y > 0.0) != (to_y > 0.0) && x - y / north * east > 0.0;
    }
    is_inside && feature["geometry"]["type"] == "MultiPolygon"
}

/// Swaps two letters in the middle of the longest word, and drops the capitals.
fn mistyped(query: &str) -> Option<String> {
    let words = query.split(|it: char| !it.is_alphabetic());
    let word = words.max_by_key(|word| word.chars().count())?;
    let mut letters: Vec<_> = word.chars().collect();
    let middle = Some(letters.len() / 2).filter(|&middle| middle > 2)?;
    letters.swap(middle - 1, middle);
    Some((query.replacen(word, &String::from_iter(letters), 1)).to_lowercase())
}

fn check(map: &str) {
    let (sandbox, source) = (Sandbox::new(), real_data(&format!("osm/{map}.osm.pbf")));
    sandbox
        .kiwic(["build", &source, "-o", "out.iso"])
        .succeeds();
    let image = Image::open(&sandbox.path("out.iso")).unwrap();
    let mut searcher = Searcher::new(&image).unwrap();
    osmium(&sandbox, &source, "sort -o sorted.osm.pbf");
    let read = |filter: &str, shapes: &str| {
        let filter = format!("tags-filter -t {filter} -O -o some.osm.pbf");
        osmium(&sandbox, "sorted.osm.pbf", &filter);
        let export = format!("export -f geojson --geometry-types {shapes}");
        features(&osmium(&sandbox, "some.osm.pbf", &export))
    };
    let houses = read("addr:housenumber", "point,polygon");
    let houses = questions(&houses, |house| {
        let [number, street, town] =
            ["addr:housenumber", "addr:street", "addr:city"].map(|key| filled(house, key));
        Some(format!(
            "{} {} {}",
            number?,
            street?,
            town.unwrap_or_default()
        ))
    });
    let streets = read(STREETS, "linestring");
    let streets = questions(&streets, |street| filled(street, "name"));
    let places = read("amenity shop tourism railway=station", "point,polygon");
    let places = questions(&places, |place| filled(place, "name"));
    let slips = streets.iter().step_by(5);
    let slips = slips.filter_map(|(name, ways)| Some((mistyped(name)?, ways.clone())));

    let mut failures = Vec::new();
    for (what, kind, questions, limit, least) in [
        ("addresses", Kind::Address, &houses, 1, 0.97),
        ("streets", Kind::Street, &streets, 3, 0.99),
        ("places", Kind::Place, &places, 3, 0.98),
        ("mistyped streets", Kind::Street, &slips.collect(), 3, 0.95),
    ] {
        let is_missed = |&(text, features): &(&String, &Vec<&Value>)| {
            let mut query = Query::new(text);
            query.limit = limit;
            let is_right =
                |hit: &Hit| hit.kind == kind && features.iter().any(|it| is_at(it, hit.position));
            !(searcher.search(&query)).is_ok_and(|hits| hits.iter().any(is_right))
        };
        let missed: Vec<_> = questions.iter().filter(is_missed).map(|it| it.0).collect();
        let share = 1.0 - missed.len() as f64 / questions.len() as f64;
        let outcome = format!(
            "{map}: {:.1}% of {} {what}; missed {:?}",
            100.0 * share,
            questions.len(),
            &missed[..missed.len().min(12)]
        );
        println!("{outcome}");
        failures.extend((questions.is_empty() || share < least).then_some(outcome));
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
#[ignore = "needs real data or outside tools"]
fn the_addresses_streets_and_places_of_four_extracts_are_found() {
    std::thread::scope(|scope| {
        for map in ["liechtenstein", "malta", "isle-of-man", "london-city"] {
            scope.spawn(|| check(map));
        }
    });
}
