//! The valid discs that are full to a limit of the format.

use kiwic_emit::Cell;
use kiwic_emit::frames::codes::{NameSlot, RoadType, ScaleFlags, TypeCode};
use kiwic_emit::frames::{
    BackgroundFrame, GuidanceFrame, Guide, Link, LinkIds, LocalPoint, MAX_SUB_FRAME_BYTES, Name,
    NameFrame, Placement, Road, RoadFrame, RoutingFrame, Shape,
};

use super::blueprint::{Blueprint, level};
use super::network::{Ban, Junction, Network, Street, Trip};
use super::tile::{Contents, LAKE};
use super::valid::{Case, case, town, two_routing_levels, with_payloads};
use crate::Error;

pub(super) fn cases() -> Vec<Case> {
    let filled = |fill| Blueprint { fill, ..town() };
    let with_network = |network| Blueprint { network, ..town() };
    let one_level = |sets, blocks, parcels| Blueprint {
        levels: vec![level(0, sets, blocks, parcels)],
        site: Cell::new(254, 254),
        ..town()
    };
    let greatest_ids = Network {
        first_id: LinkIds::MAX_ID - 9,
        ..Network::town()
    };
    vec![
        case(
            "string-types",
            "7.3 7.4",
            "Names of string types 1, 4, 5 and 6, an area that points at its name, and steps with a multiplier.",
            filled(every_placement),
        ),
        case(
            "limit-block-sets",
            "6.1.1 6.1.2",
            "16 x 16 block sets, with the town in the last.",
            one_level([16, 16], [4, 4], [4, 4]),
        ),
        case(
            "limit-blocks",
            "6.1.1 6.2",
            "256 rows of blocks in a set, with the town in the last two.",
            one_level([1, 1], [256, 4], [1, 64]),
        ),
        case(
            "limit-parcels",
            "6.1.1 6.3",
            "256 x 256 parcels in a block, with the town in the last.",
            one_level([1, 1], [1, 1], [256, 256]).with("layout.guidance_frames = [0, 0]"),
        ),
        case(
            "limit-slots",
            "6.1.1 7.1.1 8.1",
            "15 basic and 15 extended slots in main map and route guidance frames.",
            with_payloads(town())
                .with("layout.map_frames = [15, 15]\nlayout.guidance_frames = [15, 15]"),
        ),
        case(
            "limit-routing-levels",
            "9.1.1",
            "Eight routing levels.",
            two_routing_levels().with("layout.empty_region_levels = 6"),
        ),
        case(
            "limit-regions",
            "9.1.1 9.2",
            "65,535 regions on one level.",
            town().with("layout.spare_regions = 65533"),
        ),
        case(
            "limit-link-ids",
            "7.2 10.10",
            "Link ids up to 1,073,741,822.",
            with_network(greatest_ids),
        ),
        case(
            "limit-road-frame",
            "7.2",
            "A road frame of 131,068 bytes, with a multilink of 511 nodes, one of 8,190 bytes, and links of 1,023 intermediate points.",
            filled(full_roads),
        ),
        case(
            "limit-background-frame",
            "7.3",
            "A background frame of 131,068 bytes, with a unit of 4,095 records, and a ring and lines of 2,047 steps.",
            filled(full_background),
        ),
        case(
            "limit-name-frame",
            "7.4",
            "A name frame of 131,068 bytes, with records of 8,190 bytes.",
            filled(full_names),
        ),
        case(
            "limit-guidance-frame",
            "8.1.1 8.3",
            "An extended route guidance frame of 262,136 bytes.",
            filled(full_guidance),
        ),
        case(
            "limit-junction",
            "10.6 10.7",
            "A node with 15 links and 255 regulations.",
            with_network(full_junction()),
        ),
        case(
            "limit-region",
            "10.6 10.7 10.10",
            "A region of 8,191 nodes and 9,361 untimed cost records, whose link frame takes 131,068 bytes.",
            with_network(full_region()),
        ),
    ]
}

/// `count` points that run to and fro in steps of one unit, from `start` on the line `y`.
fn scribble(start: usize, count: usize, y: u16) -> impl Iterator<Item = LocalPoint> {
    (start..start + count)
        .map(move |step| LocalPoint::new(100 + (step % 2000).abs_diff(1000) as u16, y))
}

fn walkway(ids: Option<LinkIds>) -> Link {
    let road_type = RoadType::WALKWAY;
    Link {
        road: Road {
            slot: road_type.slot(),
            road_type,
            ..Road::default()
        },
        ids,
        ..Link::default()
    }
}

fn label(placement: Placement) -> Name {
    Name::new(NameSlot::SYMBOL, TypeCode::HOSPITAL, LAKE.scales, placement)
}

pub(super) fn every_placement(contents: &mut Contents) -> Result<(), Error> {
    let hidden = |slot, type_code, placement| Name {
        priority: Some(0),
        ..Name::new(slot, type_code, ScaleFlags::NONE, placement)
    };
    let along_road = Placement::Rotated {
        at: LocalPoint::new(1500, 1000),
        degrees: 90,
    };
    let names = &mut contents.names;
    names.push(
        &label(Placement::Symbol(LocalPoint::new(1800, 1200))),
        b"Infirmary",
    )?;
    names.push(
        &Name::new(NameSlot::ROAD, TypeCode::ROAD, LAKE.scales, along_road),
        b"High Street",
    )?;
    names.push(
        &hidden(NameSlot::ROAD, TypeCode::ROAD, Placement::OfRoad),
        b"Mill Lane",
    )?;
    names.push(
        &hidden(NameSlot::AREA, TypeCode::LAKE, Placement::OfShape),
        b"Square Pond",
    )?;
    let pond = Shape {
        name: names.offset_of(names.names().len() - 1),
        ..LAKE
    };
    let shore =
        [(512, 1280), (1024, 1280), (1024, 1792), (512, 1792)].map(|(x, y)| LocalPoint::new(x, y));
    Ok(contents.background.push_area(&pond, shore)?)
}

fn full_roads(contents: &mut Contents) -> Result<(), Error> {
    let (roads, walkway) = (&mut contents.roads, walkway(None));
    let mut chain = |y, intermediate_points: &[usize]| {
        let mut start = 0;
        for count in intermediate_points {
            roads.push_link(&walkway, scribble(start, count + 2, y))?;
            start += count + 1;
        }
        Ok::<_, Error>(roads.size())
    };
    chain(10, &[0; RoadFrame::MAX_NODES - 1])?;
    // A bare multilink takes 16 bytes, a node 14 and a point 2.
    let mut size = chain(20, &[1023, 1023, 1023, 983])?;
    for y in 30.. {
        let room = MAX_SUB_FRAME_BYTES - size;
        if room == 0 {
            break;
        }
        let points = (room - 44) / 2;
        size = chain(
            y,
            &[if points <= RoadFrame::MAX_INTERMEDIATE_POINTS {
                points
            } else {
                1000
            }],
        )?;
    }
    Ok(())
}

fn full_background(contents: &mut Contents) -> Result<(), Error> {
    let background = &mut contents.background;
    let ring = (0..1024)
        .map(|x| LocalPoint::new(x, 10))
        .chain((1..1024).rev().map(|x| LocalPoint::new(x, 20)));
    background.push_area(&LAKE, ring)?;
    background.push_line(&LAKE, scribble(0, BackgroundFrame::MAX_STEPS + 1, 0))?;
    (0..4095).try_for_each(|y| background.push_line(&LAKE, scribble(0, 2, y)))?;
    while background.size() < MAX_SUB_FRAME_BYTES {
        let steps = (MAX_SUB_FRAME_BYTES - background.size() - 12) / 2;
        background.push_line(
            &LAKE,
            scribble(
                0,
                1 + if steps <= BackgroundFrame::MAX_STEPS {
                    steps
                } else {
                    2000
                },
                30,
            ),
        )?;
    }
    Ok(())
}

fn full_names(contents: &mut Contents) -> Result<(), Error> {
    let (names, name) = (
        &mut contents.names,
        label(Placement::Symbol(LocalPoint::new(100, 100))),
    );
    while names.size() < MAX_SUB_FRAME_BYTES {
        let length = MAX_SUB_FRAME_BYTES - names.size() - 16;
        names.push(&name, &vec![b'N'; length.min(NameFrame::MAX_TEXT_BYTES)])?;
    }
    Ok(())
}

fn full_guidance(contents: &mut Contents) -> Result<(), Error> {
    const ID: u32 = 100;
    const NEARLY_FULL: usize = 262_000;
    contents
        .roads
        .push_link(&walkway(Some(LinkIds::single(ID))), scribble(0, 2, 10))?;
    let with_name = |length| {
        let mut guidance = contents.guidance.clone();
        guidance
            .push(
                ID,
                &Guide {
                    name: &"G".repeat(length),
                    ..Guide::default()
                },
            )
            .map(|()| guidance)
    };
    let mut trial = Vec::new();
    with_name(NEARLY_FULL)?.encode(&mut trial)?;
    contents.guidance = with_name(NEARLY_FULL + GuidanceFrame::MAX_BYTES - trial.len())?;
    Ok(())
}

fn street(from: usize, to: usize) -> Street {
    Street {
        ends: [from, to],
        name: "Long Road",
        one_way: false,
    }
}

/// Streets from junction 0 to 14 dead ends in the east. From the one street in the west, every
/// turn is banned, and banned again, except into the last of them.
fn full_junction() -> Network {
    let last = RoutingFrame::MAX_LINKS_AT_NODE - 1;
    let xs = [2000]
        .into_iter()
        .chain((1..=last as u32).map(|end| 2000 + 100 * end))
        .chain([1000]);
    let (west_end, west_street) = (last + 1, last);
    let turns = (0..last - 1)
        .cycle()
        .take(RoutingFrame::MAX_REGULATIONS_AT_NODE);
    Network {
        junctions: xs
            .map(|x| Junction {
                at: [x, 1000],
                region: 0,
            })
            .collect(),
        streets: (1..=last)
            .map(|end| street(0, end))
            .chain([street(west_end, 0)])
            .collect(),
        bans: turns
            .map(|exit| Ban {
                junction: 0,
                streets: [west_street, exit],
            })
            .collect(),
        trips: vec![Trip {
            ends: [west_end, last],
            streets: vec![west_street, last - 1],
        }],
        ..Network::empty()
    }
}

/// One long road to the east, whose far end is doubled. U-turn bans fill the link frame.
fn full_region() -> Network {
    let (nodes, costs) = (RoutingFrame::MAX_NODES, RoutingFrame::MAX_UNTIMED_COSTS);
    let doubled = costs - (nodes - 1);
    let bans = (MAX_SUB_FRAME_BYTES - 2 * 6 * costs) / 2;
    Network {
        junctions: (0..nodes as u32)
            .map(|node| Junction {
                at: [3 + 4 * node, 1000],
                region: 0,
            })
            .collect(),
        streets: (1..nodes)
            .chain(nodes - doubled..nodes)
            .map(|end| street(end - 1, end))
            .collect(),
        bans: (0..bans)
            .map(|ban| Ban {
                junction: 1 + ban / 2,
                streets: [ban / 2 + ban % 2; 2],
            })
            .collect(),
        trips: vec![Trip {
            ends: [1000, 1050],
            streets: (1000..1050).collect(),
        }],
        timed: false,
        ..Network::empty()
    }
}
