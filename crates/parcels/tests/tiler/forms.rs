//! Integration, division, thinning, pins and shards.

use std::collections::BTreeSet;

use kiwic_emit::Extent;
use kiwic_ingest::Blame;
use kiwic_parcels::Pin;

use crate::disc::{Disc, Project, length};
use crate::source::{At, PARCEL, Source, degrees, square};

/// What the size target keeps free for a frame's header: the usual one, and room for it to grow.
const HEADER_ROOM: u32 = 106 + 256;

/// A grid of `count` by `count` streets in the first parcel.
fn town(count: i32) -> Source {
    let mut source = Source::default();
    let at = |index: i32| 60 + index * 4000 / count;
    for a in 0..count {
        source.way(
            &(0..count).map(|b| (at(a), at(b))).collect::<Vec<_>>(),
            "highway=residential",
        );
        source.way(
            &(0..count).map(|b| (at(b), at(a))).collect::<Vec<_>>(),
            "highway=residential",
        );
    }
    source
}

fn target(bytes: u32) -> Project {
    Project::with(|settings| settings.parcels.size_target = bytes)
}

fn extents(disc: &Disc, level: i8) -> Vec<Extent> {
    disc.frames(level)
        .iter()
        .map(|(parcel, _)| parcel.extent)
        .collect()
}

fn roads(disc: &Disc) -> (BTreeSet<u32>, f64) {
    let links = disc.links(0);
    (
        links
            .iter()
            .map(|(link, _)| link.ids.unwrap().first)
            .collect(),
        links.iter().map(|(_, points)| length(points)).sum(),
    )
}

fn pin(at: At, divide: Option<u8>, integrate: Option<[u8; 2]>) -> Pin {
    let mut pin = Pin::default();
    (pin.at, pin.divide, pin.integrate) = (degrees(at), divide, integrate);
    pin
}

#[test]
fn sparse_parcels_are_integrated_as_far_as_the_project_allows() {
    for (side, extent) in [
        (1, Extent::Regular),
        (
            4,
            Extent::Integrated {
                rows: 4,
                columns: 4,
            },
        ),
        (
            8,
            Extent::Integrated {
                rows: 8,
                columns: 8,
            },
        ),
    ] {
        assert_eq!(
            extents(
                &Project::with(|settings| settings.parcels.integration = side).build(&town(3)),
                0
            ),
            [extent]
        );
    }
}

#[test]
fn a_parcel_at_its_limit_stays_whole_and_one_byte_over_is_divided() {
    let source = town(20);
    let whole = Project::default().build(&source);
    let level = &whole.statistics.levels[0];
    let limit = (level.road_bytes + level.background_bytes + level.name_bytes) as u32 + HEADER_ROOM;
    assert_eq!(extents(&target(limit).build(&source), 0), [Extent::Regular]);
    for (bytes, division, parts) in [(limit - 1, 1, 4), (limit / 5, 2, 16)] {
        let divided = target(bytes).build(&source);
        let found = extents(&divided, 0);
        assert!(
            found.len() == parts
                && found.iter().all(
                    |part| matches!(part, Extent::Part { division: used, .. } if *used == division)
                )
        );
        assert!(
            divided
                .frames(0)
                .iter()
                .all(|(parcel, _)| parcel.map.unwrap().span.size <= bytes)
        );
        assert_eq!(roads(&divided), roads(&whole));
    }
}

#[test]
fn thinning_takes_the_least_important_first_and_never_a_road() {
    let mut source = town(8);
    for n in 0..120 {
        source.way(
            &square((20 + n % 12 * 80, 20 + n / 12 * 80), 30),
            "landuse=industrial",
        );
    }
    source
        .way(&square((900, 900), 50), "natural=water")
        .node((500, 500), "place=hamlet,name=Kept");
    let (whole, thinned) = (
        Project::default().build(&source),
        target(2000).build(&source),
    );
    assert_eq!(roads(&thinned), roads(&whole));
    assert_eq!(
        (thinned.water(0).area(), thinned.texts(0)),
        (2500.0, vec!["Kept".into()])
    );
    let lost = thinned.statistics.notices.count("thinned_background");
    assert!(lost > 0 && lost < 120);
    assert_eq!(thinned.statistics.levels[0].areas + lost, 121);
}

#[test]
fn roads_that_cannot_fit_fail_with_the_parcel_and_the_largest_road() {
    let mut source = town(3);
    source.way(
        &(0..900)
            .map(|n| (1100 + n, 1100 + n % 2 * 9))
            .collect::<Vec<_>>(),
        "highway=residential",
    );
    let error = target(1500).try_build(&source).err().unwrap();
    assert_eq!(error.blame(), Blame::Data);
    for part in [
        "level 0 parcel in row 0, column 0, part 1,1",
        "way 7, with 900 points",
        "parcels.size_target = 1500",
    ] {
        assert!(error.to_string().contains(part), "{error}");
    }
}

#[test]
fn pins_fix_a_parcels_form_even_across_groups_and_where_it_is_empty() {
    let pins = vec![
        pin((9, 9), Some(2), None),
        pin((3 * PARCEL + 9, 9), None, Some([2, 3])),
        pin((40 * PARCEL, 9), None, Some([1, 1])),
    ];
    let mut source = town(3);
    source.way(
        &[(100, 200), (7 * PARCEL + 100, 200)],
        "highway=residential",
    );
    let disc = Project::with(|settings| settings.parcels.pins = pins).build(&source);
    let at = |column| {
        disc.frames(0)
            .into_iter()
            .filter(|(parcel, _)| parcel.cell.column == column)
            .map(|(parcel, _)| parcel.extent)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        (at(0).len(), at(3), at(40)),
        (
            16,
            vec![Extent::Integrated {
                rows: 2,
                columns: 3
            }],
            vec![Extent::Regular]
        )
    );
    assert_eq!(roads(&disc), roads(&Project::default().build(&source)));
}

#[test]
fn a_pin_that_the_grid_cannot_hold_is_refused_by_its_key() {
    let refusal = |pins| {
        Project::with(|settings| settings.parcels.pins = pins)
            .try_build(&town(2))
            .err()
            .unwrap()
            .to_string()
    };
    assert!(
        refusal(vec![pin((-900, 9), Some(1), None)])
            .starts_with("parcels.pins[0].at: lies outside")
    );
    assert!(
        refusal(vec![pin((9, 9), Some(3), None)])
            .starts_with("parcels.pins[0].divide: level 0 has no such")
    );
    assert!(
        refusal(vec![pin((15 * PARCEL + 9, 9), None, Some([1, 2]))])
            .starts_with("parcels.pins[0].integrate: reaches out of its block")
    );
    assert!(
        refusal(vec![
            pin((9, 9), None, Some([2, 2])),
            pin((5000, 9), Some(1), None)
        ])
        .starts_with("parcels.pins[1].at: overlaps")
    );
}

#[test]
fn shards_threads_and_memory_change_no_byte_and_no_count() {
    let mut source = town(10);
    source
        .way(&square((20, 20), 90_000), "natural=coastline")
        .way(
            &[(99, 99), (80_000, 70_000)],
            "highway=trunk,name=Ünter,ref=7",
        );
    source.way(
        &[
            (3000, 100),
            (45_000, 21_000),
            (45_000, 100),
            (3000, 21_000),
            (3000, 100),
        ],
        "natural=water,name=Twin",
    );
    let build = |threads, shards, memory| {
        let mut project = Project {
            shards,
            ..Project::default()
        };
        project.resources.memory = memory;
        let disc = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| project.build(&source));
        (disc.files, disc.statistics)
    };
    let plain = build(1, 1, None);
    assert!(plain == build(2, 3, None) && plain == build(32, 1, Some(1)));
}
