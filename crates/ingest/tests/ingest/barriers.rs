//! Which barriers let a car pass, and those that may be meant for another road.

use crate::sketch::Sketch;
use crate::tagged_road::{counted, road, verdict};

#[test]
fn a_barrier_blocks_unless_its_kind_or_its_tags_let_a_car_pass() {
    for (tags, passes, unknown) in [
        ("barrier=lift_gate", true, 0),
        ("barrier=cattle_grid", true, 0),
        ("barrier=width_restrictor,maxwidth=2.1", true, 0),
        ("barrier=width_restrictor,maxwidth=1.5", false, 0),
        ("barrier=half,railway=level_crossing", true, 0),
        ("barrier=bollard,railway=level_crossing", false, 0),
        ("barrier=rope", false, 0),
        ("barrier=moat", false, 1),
        ("barrier=gate;bollard", false, 0),
        ("barrier=bollard,access=yes", false, 0),
        ("barrier=bollard,motorcar=yes", true, 0),
        ("barrier=gate,access=private", false, 0),
        ("barrier=gate,locked=yes", false, 0),
        (
            "barrier=gate,locked:conditional=yes @ (20:00-06:00)",
            false,
            0,
        ),
        ("motor_vehicle=no", false, 0),
        ("access=no,motorcar=yes", true, 0),
        ("access=no,entrance=emergency", true, 0),
        ("motorcar=no,traffic_sign:forward=DE:251", true, 0),
        ("public_transport=stop_position,access=no,bus=yes", true, 0),
        ("barrier=height_restrictor,maxheight=1.4", false, 0),
    ] {
        // The same barrier on no road is nobody's concern.
        let sketch = road("")
            .node(13, Sketch::place(13), tags)
            .node(55, Sketch::place(55), tags);
        let dataset = sketch.ingest();
        let count = dataset.statistics().notices.count("barrier_unknown");
        assert_eq!(
            (sketch.can_drive(&dataset, &[12, 13, 14]), count),
            (passes, unknown),
            "{tags}"
        );
    }
}

#[test]
fn a_gate_for_customers_keeps_through_traffic_off_the_lesser_road() {
    let sketch =
        road("highway=service").node(12, Sketch::place(12), "barrier=gate,access=customers");
    let dataset = sketch.ingest();
    let limited = dataset
        .network()
        .edges
        .iter()
        .filter(|edge| edge.traits.destination_only);
    assert_eq!((verdict(&dataset).as_str(), limited.count()), ("dd", 1));
}

#[test]
fn a_barrier_for_one_direction_is_told_of() {
    let gate = road("highway=residential").node(
        13,
        Sketch::place(13),
        "barrier=lift_gate,motor_vehicle:backward=no",
    );
    assert_eq!(counted(&gate.ingest()), ["barrier_one_way: node 13"]);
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
