//! Which ferries carry cars, and those that routes avoid.

use kiwic_ingest::RoadClass;

use crate::sketch::Sketch;
use crate::tagged_road::{assert_verdicts, counted, middle, road, verdict};

#[test]
fn a_ferry_carries_cars_by_its_own_tags_then_by_those_of_its_line() {
    assert_verdicts(&[
        ("route=ferry,vehicle=yes,foot=yes", "oo"),
        ("route=ferry,ferry=secondary,bicycle=yes", "oo"),
        ("route=ferry,bicycle=yes", "cc"),
        ("route=ferry,highway=service,foot=yes", "cc"),
        ("route=ferry,motorcar=yes,disused=yes", "cc"),
        ("route=shuttle_train", "oo"),
        ("route=train,service=car_shuttle", "oo"),
        ("route=shuttle_train,motorcar=no", "cc"),
    ]);
    assert!(
        middle(&road("route=shuttle_train").ingest())[0]
            .unwrap()
            .traits
            .train
    );
    assert_eq!(
        counted(&road("route=ferry").ingest()),
        ["ferry_assumed_for_cars: way 2"]
    );
    for (own, line, role, expected) in [
        ("", "vehicle=yes", "", "oo"),
        ("", "vehicle=yes", "platform", "cc"),
        ("route=ferry", "motorcar=no", "", "cc"),
        ("route=ferry,foot=yes", "motorcar=yes", "forward", "oo"),
        ("route=ferry,motorcar=no", "motorcar=yes", "", "cc"),
        (
            "route=ferry,motor_vehicle:conditional=no @ (Nov-Mar)",
            "motorcar=yes",
            "",
            "cc",
        ),
        ("route=ferry,maxweight=1", "motorcar=yes", "", "cc"),
    ] {
        let sketch = road("").way(5, &[16, 17], "");
        let mut sketch = sketch.relation(
            9,
            &format!("{role}:w2"),
            &format!("type=route,route=ferry,{line}"),
        );
        sketch
            .elements
            .retain(|element| !element.starts_with("<way id='2'"));
        assert_eq!(
            verdict(&sketch.way(2, &[12, 13], own).ingest()),
            expected,
            "{own} in {line}"
        );
    }
}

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
