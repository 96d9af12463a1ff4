//! The way to a ferry, and barriers that may be meant for another road.

use kiwic_ingest::RoadClass;

use crate::access::{middle, road};
use crate::sketch::Sketch;

/// The ways of a terminal that stay closed to through traffic, and those that the build tells of.
fn terminal(ferry: &str) -> (usize, Vec<String>) {
    let customers = "highway=service,access=customers";
    let dataset = Sketch::grid()
        .street(1, &[11, 21, 31])
        .way(2, &[11, 12, 13], &format!("{customers},oneway=yes"))
        .way(3, &[13, 23, 21], &format!("{customers},oneway=yes"))
        .way(4, &[13, 14], "highway=service")
        .way(5, &[14, 24, 34, 31], customers)
        .way(6, &[14, 17], &format!("route=ferry,{ferry}"))
        .street(7, &[17, 18])
        .ingest();
    let edges = dataset.network().edges.iter();
    let notices = dataset.statistics().notices.iter();
    let opened = notices.filter(|(name, _)| *name == "ferry_approach_opened");
    let mut opened: Vec<_> = opened
        .flat_map(|it| &it.1.samples)
        .map(|it| it.id.clone())
        .collect();
    opened.sort();
    (
        edges.filter(|it| it.traits.destination_only).count(),
        opened,
    )
}

#[test]
fn the_shortest_ways_to_and_from_a_public_ferry_are_opened() {
    assert_eq!(
        terminal("motorcar=yes"),
        (1, vec!["way 2".into(), "way 3".into()])
    );
    assert_eq!(terminal("motorcar=private"), (4, vec![]));
}

#[test]
fn a_ferry_that_is_also_tagged_as_a_road_is_a_car_ferry() {
    let dataset = road("route=ferry,highway=secondary,foot=yes").ingest();
    assert_eq!(middle(&dataset)[0].unwrap().traits.class, RoadClass::Ferry);
}

#[test]
fn a_barrier_on_a_junction_or_a_main_road_is_told_of() {
    for (main, side, count) in [
        ("residential", "service", 1),
        ("primary", "footway", 1),
        ("residential", "footway", 0),
    ] {
        let sketch = Sketch::grid()
            .way(1, &[11, 12, 13], &format!("highway={main}"))
            .way(2, &[12, 22], &format!("highway={side}"))
            .node(12, Sketch::place(12), "barrier=gate,access=private");
        let dataset = sketch.ingest();
        assert!(!sketch.can_drive(&dataset, &[11, 12, 13]));
        assert_eq!(
            dataset.statistics().notices.count("barrier_cuts_road"),
            count
        );
    }
}
