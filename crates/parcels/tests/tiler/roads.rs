//! Roads on each level, and their guidance.

use std::collections::BTreeSet;

use kiwic_emit::frames::codes::RoadType;
use kiwic_emit::frames::{Direction, Guide};

use crate::disc::{Project, length};
use crate::source::{At, PARCEL, Source};

#[test]
fn a_road_has_a_node_at_each_parcel_edge_and_its_links_make_one_multilink() {
    let disc = Project::default().build(Source::default().way(
        &[(100, 100), (9100, 100)],
        "highway=residential,bridge=yes,toll=yes",
    ));
    let links = disc.links(0);
    let nodes: BTreeSet<_> = links
        .iter()
        .flat_map(|(_, points)| [points[0].0, points[points.len() - 1].0])
        .collect();
    assert_eq!(nodes, [100, PARCEL, 2 * PARCEL, 9100].into());
    assert_eq!(
        links
            .iter()
            .map(|(link, _)| link.ids.unwrap().first)
            .collect::<Vec<_>>(),
        [1, 2, 3]
    );
    assert!(
        links
            .iter()
            .all(|(link, _)| link.bridge && link.road.toll && link.road.routable)
    );
    assert_eq!(disc.statistics.levels[0].multilinks, 1);
}

#[test]
fn a_coarse_level_smooths_a_road_and_keeps_only_its_own_junctions() {
    let main: Vec<At> = (0..=100)
        .map(|n| (400 + 80 * n, 4000 + n % 2 * 4))
        .collect();
    let mut source = Source::default();
    source
        .way(&main[..=30], "highway=primary,name=West")
        .way(&main[30..], "highway=primary,name=East");
    source
        .way(&[main[20], (main[20].0, 400)], "highway=residential")
        .way(&[main[51], (main[51].0, 400)], "highway=secondary");
    let disc = Project::default().build(&source);
    let links = disc
        .links(2)
        .into_iter()
        .filter(|(link, _)| link.road.road_type == RoadType::HIGHWAY);
    let points: Vec<_> = links.flat_map(|(_, points)| points).collect();
    assert_eq!(points.len(), 4);
    assert_eq!(
        points.into_iter().collect::<BTreeSet<_>>(),
        [(100, 1000), (1120, 1001), (2100, 1000)].into()
    );
    assert_eq!(disc.statistics.levels[1].multilinks, 2);
}

#[test]
fn a_main_road_is_unbroken_and_keeps_its_direction_on_every_level() {
    let line: Vec<At> = (0..=40)
        .map(|n| (1024 + 6144 * n, 2048 + n * n * 128))
        .collect();
    let mut source = Source::default();
    line.windows(2)
        .for_each(|pair| _ = source.way(pair, "highway=motorway"));
    let disc = Project::with(|settings| settings.parcels.integration = 1).build(&source);
    for level in [0, 2, 4, 6] {
        let mut links = disc.links(level);
        links
            .iter_mut()
            .filter(|(link, _)| link.direction == Direction::Backward)
            .for_each(|(_, points)| points.reverse());
        let mut at = (line[0].0 >> level, line[0].1 >> level);
        let mut walked = 0.0;
        while let Some(index) = links
            .iter()
            .position(|(link, points)| link.direction != Direction::Both && points[0] == at)
        {
            let (_, points) = links.swap_remove(index);
            (at, walked) = (points[points.len() - 1], walked + length(&points));
        }
        assert_eq!(
            (at, links.len()),
            ((line[40].0 >> level, line[40].1 >> level), 0)
        );
        assert!((walked * f64::from(1 << level) / length(&line) - 1.0).abs() < 0.001);
    }
}

#[test]
fn guidance_gives_each_link_its_texts_and_each_parcel_its_traffic_side() {
    let mut source = Source::default();
    source.way(
        &[(100, 100), (900, 100)],
        "highway=motorway_link,oneway=yes,name=Ħal Far,ref=A 1,destination=Port,junction:ref=12",
    );
    let disc = Project::default()
        .build(source.way(&[(50_000, 100), (50_900, 100)], "highway=residential"));
    let frames = disc.frames(0);
    let [Some(guidance), Some(nameless)] =
        [0, 1].map(|index| disc.image.guidance(&frames[index].0).unwrap())
    else {
        panic!("both have guidance")
    };
    assert_eq!(
        (nameless.runs().len(), nameless.traffic_side().is_some()),
        (0, true)
    );
    let (link, _) = frames[0].1.roads.links().next().unwrap();
    let (destination, destination_backward) = if link.direction == Direction::Forward {
        ("Port", "")
    } else {
        ("", "Port")
    };
    let expected = Guide {
        name: "Ħal Far",
        route_number: "A 1",
        destination,
        destination_backward,
        exit_number: "12",
        ramp: true,
        roundabout: false,
    };
    assert_eq!(guidance.get(link.ids.unwrap().first), Some(expected));
}

#[test]
fn one_place_and_no_ways_make_a_valid_disc_without_roads() {
    let disc =
        Project::anywhere().build(Source::default().node((100, 100), "place=town,name=Alone"));
    assert_eq!(
        (disc.links(0).len(), disc.texts(0)),
        (0, vec!["Alone".into()])
    );
}

#[test]
fn a_slip_road_or_a_short_street_does_not_break_a_main_road_but_a_long_street_does() {
    for (between, units, shown) in [
        ("primary_link", 3200, 5248.0),
        ("residential", 320, 2368.0),
        ("residential", 3200, 2048.0),
    ] {
        let at = |x: i32| (1024 + x, 1024);
        let mut source = Source::default();
        source.way(&[at(0), at(1024)], "highway=primary");
        source.way(&[at(1024), at(1024 + units)], &format!("highway={between}"));
        source.way(&[at(1024 + units), at(2048 + units)], "highway=primary");
        let links = Project::default().build(&source).links(4);
        assert_eq!(
            16.0 * links.iter().map(|(_, points)| length(points)).sum::<f64>(),
            shown
        );
        assert!(
            links
                .iter()
                .all(|(link, _)| link.road.road_type == RoadType::HIGHWAY)
        );
    }
}

#[test]
fn a_long_tunnel_stays_one_where_a_parcel_edge_cuts_a_short_link_off_it() {
    let tunnel = [(PARCEL - 20, 100), (2 * PARCEL + 20, 100)];
    let disc =
        Project::default().build(Source::default().way(&tunnel, "highway=primary,tunnel=yes"));
    assert!(disc.links(4).iter().all(|(link, _)| link.tunnel) && !disc.links(4).is_empty());
}

#[test]
fn twin_carriageways_are_one_unbroken_road_where_the_scale_cannot_part_them() {
    let (west, east) = (1024, 17 * PARCEL);
    let mut source = Source::default();
    // 68 m apart: six pixels on level 2, and one and a half on level 4.
    source.way(
        &[(west, 2048), (8192, 2048), (east, 2048)],
        "highway=motorway",
    );
    source.way(
        &[(east, 2168), (8192, 2168), (west, 2168)],
        "highway=motorway",
    );
    source.way(
        &[(8192, 2048), (8192, 2168), (8192, 8000)],
        "highway=primary",
    );
    let disc = Project::with(|settings| settings.parcels.integration = 1).build(&source);
    let motorways = |level: i8| {
        let mut links = disc.links(level);
        links.retain(|(link, _)| link.road.road_type == RoadType::FREEWAY_1);
        let units: f64 = links.iter().map(|(_, points)| length(points)).sum();
        let lines = units * f64::from(1 << level) / f64::from(east - west);
        let is_two_way = links
            .iter()
            .all(|(link, _)| link.direction == Direction::Both);
        ((100.0 * lines).round() / 100.0, is_two_way)
    };
    assert_eq!(
        [2, 4, 6].map(motorways),
        [(2.0, false), (1.0, true), (1.0, true)]
    );

    let mut links = disc.links(4);
    let mut reached = BTreeSet::from([(8192 >> 4, 8000 >> 4)]);
    let ends = |points: &[At]| [points[0], points[points.len() - 1]];
    while let Some(index) =
        (links.iter()).position(|it| ends(&it.1).iter().any(|end| reached.contains(end)))
    {
        reached.extend(ends(&links.swap_remove(index).1));
    }
    assert_eq!(links, []);
}
