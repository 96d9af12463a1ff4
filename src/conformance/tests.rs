use std::collections::BTreeSet;
use std::sync::LazyLock;

use kiwic_emit::media::DiscFiles;
use kiwic_emit::{Extent, Fault, Image, Level, Pointer, Rule};

use super::blueprint::Blueprint;
use super::network::Network;
use super::*;
use crate::router::{Metric, Request, RouteError, Router};

static SUITE: LazyLock<Vec<Disc>> = LazyLock::new(|| Disc::all().unwrap());

fn valid_discs() -> impl Iterator<Item = &'static Disc> {
    SUITE.iter().filter(|disc| disc.entry.breaks.is_none())
}

fn disc(path: &str) -> &'static Disc {
    SUITE.iter().find(|disc| disc.entry.path == path).unwrap()
}

fn image(disc: &Disc) -> Image {
    Image::from_files(DiscFiles::from_memory(disc.files.clone())).unwrap()
}

fn faults(files: &Files) -> Vec<Fault> {
    kiwic_emit::verify(DiscFiles::from_memory(files.clone())).unwrap()
}

fn place(pointer: Pointer) -> FramePlace {
    FramePlace {
        file: pointer.span.file.to_string(),
        address: pointer.span.offset,
        size: pointer.span.size.into(),
    }
}

/// The answer of kiwic's own reader.
fn look_up(image: &Image, level: i8, position @ [longitude, latitude]: [f64; 2]) -> Lookup {
    let geometry = image.geometry().level(Level::new(level).unwrap()).unwrap();
    let location = geometry.locate(geometry.cell_at(longitude, latitude).unwrap());
    let parcel = image
        .parcel_at(geometry.level, longitude, latitude)
        .unwrap();
    let map = parcel.and_then(|parcel| parcel.map).map(place);
    let listed = parcel
        .map(|parcel| image.map_header(&parcel).unwrap().regions)
        .unwrap_or_default();
    let regions = listed.iter().map(|id| ListedRegion {
        level: id.level.number(),
        number: id.number,
        frame: place(image.region(id.level, id.number).unwrap().frame.unwrap()),
    });
    Lookup {
        level,
        position,
        block_set: location.block_set,
        block: location.block,
        parcel: location.parcel,
        part: parcel.and_then(|parcel| match parcel.extent {
            Extent::Part {
                division,
                row,
                column,
            } => Some(u32::from(row) * geometry.division(division)?.columns + u32::from(column)),
            _ => None,
        }),
        address: map.as_ref().map(|map| map.address),
        size: map.as_ref().map(|map| map.size),
        file: map.map(|map| map.file),
        guidance: parcel.and_then(|parcel| parcel.guidance).map(place),
        regions: regions.collect(),
    }
}

#[test]
fn every_valid_disc_verifies() {
    let found: Vec<_> = valid_discs()
        .flat_map(|disc| {
            faults(&disc.files)
                .into_iter()
                .map(|fault| format!("{}: {fault}", disc.entry.path))
        })
        .collect();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn the_reader_answers_every_lookup_as_expected() {
    for disc in valid_discs() {
        let (image, lookups) = (image(disc), &disc.entry.expect.lookups);
        assert!(!lookups.is_empty());
        for expected in lookups {
            assert_eq!(
                &look_up(&image, expected.level, expected.position),
                expected,
                "{}",
                disc.entry.path
            );
        }
    }
}

#[test]
fn the_router_finds_every_route_as_expected() {
    for disc in valid_discs() {
        let image = image(disc);
        let mut router = Router::new(&image);
        for (expected, by) in disc
            .entry
            .expect
            .routes
            .iter()
            .flat_map(|route| [(route, Metric::Time), (route, Metric::Distance)])
        {
            let found = router.route(&Request {
                by,
                ..Request::new(expected.from, expected.to)
            });
            let agrees = |expected: Option<f64>, found: f64| {
                expected.is_none_or(|expected| (found - expected).abs() <= 0.001 * expected)
            };
            let right = match &found {
                Ok(route) => {
                    expected.distance_m.is_some()
                        && agrees(expected.distance_m, route.distance_m)
                        && agrees(expected.duration_s, route.duration_s)
                }
                Err(error) => {
                    expected.distance_m.is_none() && matches!(error, RouteError::NoRoute { .. })
                }
            };
            assert!(
                right,
                "{}: {expected:?} by {by:?}: {:?}",
                disc.entry.path,
                found.map(|route| (route.distance_m, route.duration_s))
            );
        }
    }
}

/// Worked out from the drawing of the town: B-C, B-D, C-E and D-E each cross one parcel edge, and
/// a unit is 0.56557 m to the north, and 0.56600 m to the east at A and 0.56577 m at D.
#[test]
fn expected_routes_of_the_town_obey_the_ban_and_the_one_way_street() {
    let routes = disc("valid/town").entry.expect.routes.iter();
    assert_eq!(
        routes
            .map(|route| (route.links.as_slice(), route.distance_m))
            .collect::<Vec<_>>(),
        [
            (&[1, 2, 3][..], Some(1472.0 + 1698.0)),
            (
                &[1, 2, 3, 6, 7, -9, -8],
                Some(1472.0 + 1698.0 + 2262.0 + 1697.0)
            ),
            (&[-5, -4, -1], Some(2262.0 + 1472.0)),
            (&[-9, -8, -5, -4, 2, 3], Some(1697.0 + 2262.0 + 1698.0)),
            (&[], None),
        ]
    );
}

#[test]
fn every_broken_disc_trips_its_own_rule_at_its_offset_and_no_other_rule() {
    let mut wrong = Vec::new();
    for (disc, breach) in SUITE
        .iter()
        .filter_map(|disc| Some((disc, disc.entry.breaks.as_ref()?)))
    {
        let found = faults(&disc.files);
        let is_there = found
            .iter()
            .any(|fault| (&fault.file, fault.offset) == (&breach.file, breach.offset));
        if !is_there || found.iter().any(|fault| fault.rule.id != breach.rule) {
            wrong.push((
                breach,
                found
                    .iter()
                    .take(4)
                    .map(Fault::to_string)
                    .collect::<Vec<_>>(),
            ));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn no_rule_lacks_a_broken_disc() {
    let broken: BTreeSet<_> = SUITE
        .iter()
        .filter_map(|disc| Some(disc.entry.breaks.as_ref()?.rule.as_str()))
        .collect();
    assert_eq!(broken, Rule::all().map(|rule| rule.id).collect());
}

#[test]
fn no_two_discs_share_a_path_or_their_bytes() {
    assert_eq!(
        SUITE
            .iter()
            .map(|disc| &disc.entry.path)
            .collect::<BTreeSet<_>>()
            .len(),
        SUITE.len()
    );
    assert_eq!(
        SUITE
            .iter()
            .map(|disc| &disc.files)
            .collect::<BTreeSet<_>>()
            .len(),
        SUITE.len()
    );
}

/// Published for the commercial disc: 37.813629 S, 144.963058 E is in block set 38, block 14,
/// parcel 286, whose corner is 37 degrees 50 minutes S, 144.9375 E.
#[test]
fn expected_numbers_are_those_of_the_commercial_disc_in_melbourne() {
    let in_parcel = |lookup: &&Lookup| {
        lookup.level == 0
            && (144.9375..144.96875).contains(&lookup.position[0])
            && (-37.8334..-37.8125).contains(&lookup.position[1])
    };
    let lookup = disc("valid/commercial-grid")
        .entry
        .expect
        .lookups
        .iter()
        .find(in_parcel)
        .unwrap();
    assert_eq!(
        (lookup.block_set, lookup.block, lookup.parcel),
        (38, 14, 286)
    );
}

#[test]
fn discs_that_claim_a_limit_reach_it() {
    let first_parcel = |name: &str| {
        let image = image(disc(&format!("valid/limit-{name}-frame")));
        let parcel = image.parcels(Level::default()).unwrap()[0];
        (image.map_frame(&parcel).unwrap(), parcel)
    };
    let roads = first_parcel("road").0.roads;
    assert_eq!(roads.size(), 131_068);
    assert_eq!(
        roads
            .multilinks()
            .map(|multilink| multilink.links().len() + 1)
            .max(),
        Some(511)
    );
    assert!(roads.multilinks().any(|multilink| 16
        + 12 * (multilink.links().len() + 1)
        + 2 * multilink.points().len()
        == 8190));
    let background = first_parcel("background").0.background;
    assert_eq!(background.size(), 131_068);
    let longest: BTreeSet<_> = background
        .shapes()
        .filter(|(_, _, points)| points.len() == 2048)
        .map(|(_, kind, _)| kind)
        .collect();
    assert_eq!(longest.len(), 2);
    assert_eq!(first_parcel("name").0.names.size(), 131_068);
    assert_eq!(
        first_parcel("guidance").1.guidance.unwrap().span.size,
        (40 + 262_136_u32).next_multiple_of(32)
    );

    let frame_of = |path| {
        let image = image(disc(path));
        image
            .routing_frame(&image.region(Level::new(2).unwrap(), 0).unwrap())
            .unwrap()
            .unwrap()
    };
    let junction = frame_of("valid/limit-junction");
    assert_eq!(
        (junction.links(0).len(), junction.regulations(0).len()),
        (15, 255)
    );
    let counts = frame_of("valid/limit-region").counts();
    assert_eq!(
        (
            counts.nodes,
            counts.costs,
            6 * counts.link_records + 2 * counts.regulations
        ),
        (8191, 9361, 131_068)
    );
    assert_eq!(
        frame_of("valid/limit-link-ids")
            .costs()
            .iter()
            .map(|cost| cost.ids.last)
            .max(),
        Some(0x3FFF_FFFE)
    );
    assert_eq!(
        image(disc("valid/limit-routing-levels"))
            .region_levels()
            .len(),
        8
    );
    assert_eq!(
        image(disc("valid/limit-regions")).region_levels()[0].regions,
        65_535
    );
}

#[test]
fn broken_discs_are_valid_before_their_change() {
    for case in broken::cases() {
        assert_eq!(
            faults(&(case.sound)().assemble().unwrap().0),
            [],
            "{}",
            case.rule
        );
    }
}

/// The faults of the broken disc for `rule`, were it made from `sound`.
fn faults_of(rule: &str, sound: fn() -> Blueprint) -> Vec<String> {
    let case = broken::cases()
        .into_iter()
        .find(|case| case.rule == rule)
        .unwrap();
    let found = faults(&case.on(sound).build(String::new()).unwrap().files);
    found.into_iter().map(|fault| fault.message).collect()
}

/// `verify` holds 2^23 ids at a time.
#[test]
fn link_ids_are_compared_on_both_sides_of_a_range_of_ids() {
    fn straddling() -> Blueprint {
        Blueprint {
            network: Network {
                first_id: (1 << 23) - 2,
                ..Network::town()
            },
            ..valid::mixed()
        }
    }
    assert_eq!(faults(&straddling().assemble().unwrap().0), []);
    assert_eq!(
        faults_of("routing-link-in-map", straddling),
        ["no parcel of level 0 has link 99"]
    );
    assert_eq!(
        faults_of("parcel-lists-regions", straddling),
        ["link 8388608 is in region 0 of routing level 2, which is not listed"]
    );
}

#[test]
fn regions_of_another_maker_are_not_held_to_our_conventions() {
    fn foreign() -> Blueprint {
        Blueprint {
            network: Network {
                extended: true,
                ..Network::town()
            },
            ..valid::mixed()
        }
    }
    for rule in ["routing-link-in-map", "parcel-lists-regions", "link-twin"] {
        assert_eq!(faults_of(rule, foreign), [""; 0], "{rule}");
    }
    assert_eq!(faults_of("region-holds-nodes", foreign).len(), 1);
}

#[test]
fn link_without_its_twin_inside_a_region_is_found_at_both_ends() {
    let case = broken::cases()
        .into_iter()
        .find(|case| case.rule == "link-twin")
        .unwrap();
    let spot = damage::field("region 0 > nodes > node 0 > link 0", "far node");
    let found = faults(
        &damage::Damage { spot, ..case }
            .build(String::new())
            .unwrap()
            .files,
    );
    let found: Vec<_> = found
        .iter()
        .map(|fault| (fault.rule.id, fault.path.rsplit(" > ").next().unwrap()))
        .collect();
    assert_eq!(found, [("link-twin", "node 0"), ("link-twin", "node 1")]);
}
