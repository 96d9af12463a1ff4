//! Ferries that routes avoid, and barriers that may be meant for another road.

use kiwic_ingest::RoadClass;

use crate::access::{middle, road};
use crate::sketch::Sketch;

#[test]
fn a_ferry_that_only_roads_for_access_lead_to_is_told_of() {
    for (gate, ferry, count) in [
        ("customers", "yes", 1),
        ("yes", "customers", 1),
        ("yes", "yes", 0),
    ] {
        let dataset = Sketch::grid()
            .street(1, &[11, 21, 31])
            .way(2, &[11, 13], &format!("highway=service,access={gate}"))
            .way(3, &[13, 14], "highway=service")
            .way(4, &[14, 24, 31], "highway=service,access=private")
            .way(5, &[14, 17], &format!("route=ferry,motorcar={ferry}"))
            .street(6, &[17, 18])
            .ingest();
        assert_eq!(dataset.statistics().notices.count("ferry_avoided"), count);
    }
}

#[test]
fn a_ferry_that_is_also_tagged_as_a_road_is_a_car_ferry() {
    for (tags, class) in [
        ("highway=secondary,foot=yes", RoadClass::Ferry),
        ("highway=service,duration=00:20", RoadClass::Ferry),
        ("highway=service", RoadClass::Service),
    ] {
        let dataset = road(&format!("route=ferry,{tags}")).ingest();
        assert_eq!(middle(&dataset)[0].unwrap().traits.class, class, "{tags}");
    }
}

#[test]
fn a_boarding_lane_for_customers_is_told_of_though_the_way_out_is_public() {
    for (lane, count) in [("customers", 1), ("yes", 0)] {
        let dataset = Sketch::grid()
            .street(1, &[11, 21, 31])
            .way(
                2,
                &[11, 14],
                &format!("highway=service,oneway=yes,access={lane}"),
            )
            .way(3, &[14, 24, 31], "highway=service,oneway=yes")
            .way(4, &[14, 17], "route=ferry,motorcar=yes")
            .street(5, &[17, 18])
            .ingest();
        assert_eq!(dataset.statistics().notices.count("ferry_avoided"), count);
    }
}

#[test]
fn a_one_way_ferry_needs_no_way_out_of_the_landing_that_it_leaves() {
    for (one_way, count) in [("yes", 0), ("no", 1)] {
        let dataset = Sketch::grid()
            .street(1, &[11, 21, 31])
            .way(2, &[11, 14], "highway=service,oneway=yes")
            .way(3, &[14, 24], "highway=service,access=private")
            .way(
                4,
                &[14, 17],
                &format!("route=ferry,motorcar=yes,oneway={one_way}"),
            )
            .street(5, &[17, 18])
            .ingest();
        assert_eq!(dataset.statistics().notices.count("ferry_avoided"), count);
    }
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
