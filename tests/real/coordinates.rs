//! Every current system of the EPSG register, in every notation, against PROJ.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use kiwic_ingest::{Geometry, Resources, Settings, Source};
use serde::Deserialize;

use crate::support::{Sandbox, in_repository, python, run};

/// A line of `scripts/coordinate_reference.py`.
#[derive(Deserialize)]
struct Reference {
    code: u32,
    is_projected: bool,
    positions: Vec<Expected>,
    notations: BTreeMap<String, Written>,
}

#[derive(Deserialize)]
struct Expected {
    at: [f64; 2],
    /// PROJ knows no shift for the datum here, and applies none.
    is_guess: bool,
}

#[derive(Deserialize)]
struct Written {
    crs: String,
    coordinates: Vec<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Within10Metres,
    Within50Metres,
    FarOff,
    Refused,
    /// PROJ guesses at every point, and kiwic takes the datum's nearest shift.
    ShiftedWhereProjGuesses,
    RefusedWhereProjGuesses,
}

fn source(path: &Path, written: &Written) -> Source {
    let row = |[x, y]: &[f64; 2]| format!("POINT({x} {y})\n");
    let rows: String = written.coordinates.iter().map(row).collect();
    std::fs::write(path, format!("WKT\n{rows}")).unwrap();
    let mut source = Source::new(path);
    (source.treat_as, source.crs) = (Some("place".parse().unwrap()), Some(written.crs.clone()));
    source
}

/// The positions of each source's points, or none where it is refused.
fn positions(sources: &[Source]) -> Vec<Vec<[f64; 2]>> {
    let mut settings = Settings::default();
    settings.sources = sources.into();
    let mut found = vec![Vec::new(); sources.len()];
    let dataset = match kiwic_ingest::ingest(&settings, &Resources::default()) {
        Ok(dataset) => dataset,
        Err(_) if sources.len() == 1 => return found,
        Err(_) => {
            return sources
                .chunks(sources.len().div_ceil(2))
                .flat_map(positions)
                .collect();
        }
    };
    let notices = &dataset.statistics().notices;
    assert_eq!(notices.count("crs_ambiguous"), 0, "{notices:?}");
    for batch in dataset.feature_batches() {
        for feature in batch.unwrap().features().map(Result::unwrap) {
            let (kiwic_ingest::SourceId::Row { layer, .. }, Geometry::Point(point)) =
                (feature.source, feature.geometry)
            else {
                panic!("no row with a point");
            };
            found[layer as usize].push(dataset.grid().degrees(point));
        }
    }
    found
}

fn metres(a: [f64; 2], b: [f64; 2]) -> f64 {
    let east = (a[0] - b[0] + 180.0).rem_euclid(360.0) - 180.0;
    111_320.0 * (east * a[1].to_radians().cos()).hypot(a[1] - b[1])
}

/// With the metres that the worst point is off.
fn judge(expected: &[Expected], found: &[[f64; 2]]) -> (Outcome, f64) {
    /// No datum is further from WGS 84, so more is a fault of the projection.
    const LARGEST_SHIFT: f64 = 2500.0;
    let all_guess = expected.iter().all(|point| point.is_guess);
    if found.len() != expected.len() {
        return (
            if all_guess {
                Outcome::RefusedWhereProjGuesses
            } else {
                Outcome::Refused
            },
            0.0,
        );
    }
    let pairs = expected
        .iter()
        .zip(found)
        .filter(|(point, _)| all_guess || !point.is_guess);
    let worst = pairs
        .map(|(point, found)| metres(point.at, *found))
        .fold(0.0, f64::max);
    let outcome = match worst {
        ..=10.0 => Outcome::Within10Metres,
        ..=LARGEST_SHIFT if all_guess => Outcome::ShiftedWhereProjGuesses,
        ..=50.0 => Outcome::Within50Metres,
        _ => Outcome::FarOff,
    };
    (outcome, worst)
}

#[test]
#[ignore = "needs pyproj"]
fn every_system_lands_where_proj_puts_it_or_is_refused() {
    let script = in_repository("scripts/coordinate_reference.py");
    let lines = run(Command::new(python()).arg(script)).succeeds().stdout;
    let references: Vec<Reference> = lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert!(references.len() > 5000);
    let sandbox = Sandbox::new();
    let mut table = BTreeMap::<_, BTreeMap<Outcome, Vec<String>>>::new();
    for references in references.chunks(8) {
        let cases: Vec<_> = references
            .iter()
            .flat_map(|system| {
                system
                    .notations
                    .iter()
                    .map(move |notation| (system, notation))
            })
            .collect();
        let sources: Vec<_> = (0..)
            .zip(&cases)
            .map(|(index, (_, (_, written)))| {
                source(&sandbox.path(format!("{index}.csv")), written)
            })
            .collect();
        for ((system, (notation, _)), found) in cases.into_iter().zip(positions(&sources)) {
            let (outcome, worst) = judge(&system.positions, &found);
            let kind = if system.is_projected {
                "projected"
            } else {
                "geographic"
            };
            let row = table.entry((kind, notation.as_str())).or_default();
            row.entry(outcome)
                .or_default()
                .push(format!("{}: {worst:.0} m", system.code));
        }
    }
    for (title, row) in &table {
        let counts: Vec<_> = row
            .iter()
            .map(|(outcome, systems)| (outcome, systems.len()))
            .collect();
        println!("{title:?}: {counts:?}");
    }
    for (title, row) in &table {
        let count = |outcome| row.get(&outcome).map_or(0, Vec::len);
        let others = row.values().map(Vec::len).sum::<usize>() - count(Outcome::Within10Metres);
        assert_eq!(row.get(&Outcome::FarOff), None, "{title:?}");
        assert!(
            97 * others <= 3 * count(Outcome::Within10Metres),
            "{title:?}: {others} are not within 10 m"
        );
    }
}

#[test]
#[ignore = "needs pyproj"]
fn the_register_is_what_its_script_writes() {
    let script = in_repository("scripts/coordinate_register.py");
    run(Command::new(python()).args([&script, "--check"])).succeeds();
}
