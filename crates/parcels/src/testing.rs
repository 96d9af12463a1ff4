//! Helpers of the unit tests.

use geo::Validation;
use kiwic_ingest::Point;
use proptest::test_runner::{Config, RngSeed};

use crate::shape::signed_area;

pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(810),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Asserts that a ring runs counter-clockwise and that geo finds it valid.
pub(crate) fn assert_simple(ring: &[Point]) {
    let line = ring
        .iter()
        .map(|point| (f64::from(point.x), f64::from(point.y)))
        .collect();
    assert!(signed_area(ring) > 0.0, "not counter-clockwise: {ring:?}");
    assert_eq!(
        geo::Polygon::new(line, Vec::new()).check_validation(),
        Ok(()),
        "{ring:?}"
    );
}
