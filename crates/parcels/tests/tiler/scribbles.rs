//! Random sources, however tangled, give a valid disc.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::disc::{Project, length};
use crate::source::{At, Source};

const LINES: [&str; 5] = [
    "natural=coastline",
    "waterway=river,name=Brook",
    "highway=primary,name=Way,ref=1",
    "highway=motorway",
    "highway=footway",
];

/// A coordinate that often lies on or next to a parcel's edge.
fn coordinate() -> impl Strategy<Value = i32> {
    prop_oneof![
        1..20_000,
        (1..10, -1..=1).prop_map(|(half, off)| 2048 * half + off)
    ]
}

fn scribbles(count: usize) -> impl Strategy<Value = Vec<Vec<At>>> {
    prop::collection::vec(
        prop::collection::vec((coordinate(), coordinate()), 3..7),
        count,
    )
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(810), failure_persistence: None, ..Config::default() })]

    #[test]
    fn rings_are_valid_and_roads_keep_their_length(lines in scribbles(7), rings in scribbles(2), size_target in 1500_u32..6000) {
        let mut source = Source::default();
        let mut drawn = 0.0;
        for (line, tags) in lines.iter().zip(LINES.iter().cycle()) {
            source.way(line, tags);
            drawn += if tags.contains("primary") || tags.contains("motorway") { length(line) } else { 0.0 };
        }
        for (ring, tags) in rings.iter().zip(["natural=water,name=Pool", "natural=coastline"]) {
            source.way(&[&ring[..], &ring[..1]].concat(), tags);
        }
        let disc = Project::with(|settings| settings.parcels.size_target = size_target).build(&source);
        for level in [0, 2, 4, 6] {
            disc.water(level);
        }
        let links = disc.links(0);
        let stored: f64 = links.iter().filter(|(link, _)| link.road.routable).map(|(_, points)| length(points)).sum();
        prop_assert!((stored - drawn).abs() <= 0.5 * links.len() as f64, "{stored} of {drawn}");
    }
}
