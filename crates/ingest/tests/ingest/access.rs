//! Where a car may go. Expected values are those of OpenStreetMap's wiki for each tag.

use kiwic_ingest::RoadClass;

use crate::sketch::{Sketch, ingest_files};
use crate::tagged_road::{assert_verdicts, counted, middle, road, verdict};

#[test]
fn the_most_specific_tag_decides_by_mode_then_direction() {
    assert_verdicts(&[
        ("access=no,motorcar=yes", "oo"),
        ("access=yes,vehicle=no", "cc"),
        ("access=odd,motor_vehicle=yes", "oo"),
        ("motorcar=no,motorcar:backward=yes", "co"),
        ("vehicle:backward=no,motorcar:backward=permissive", "oo"),
        ("motorcar=yes,vehicle:forward=no", "oo"),
        ("motorcar:forward=no,motorcar:backward=no", "cc"),
        ("vehicle:backward=destination", "od"),
        ("access:motor_vehicle=destination", "dd"),
        ("access=no,access:motorcar=yes", "oo"),
        ("motorcar=no,access:motorcar=yes", "cc"),
    ]);
}

#[test]
fn a_closure_can_only_close() {
    assert_verdicts(&[
        ("oneway=yes,motorcar:forward=no", "cc"),
        ("oneway=-1,vehicle:backward=no", "cc"),
        ("oneway=yes,access:backward=no", "oc"),
        ("highway=motorway,motorcar:forward=no", "cc"),
        ("junction=roundabout,access:forward=no", "cc"),
        ("oneway=yes;-1", "cc"),
    ]);
}

#[test]
fn lists_have_no_order() {
    for (a, b, expected) in [
        ("forestry", "delivery", "cc"),
        ("bus", "destination", "dd"),
        ("taxi", "yes", "oo"),
        ("no", "yes", "dd"),
        ("permit", "private", "dd"),
    ] {
        assert_verdicts(&[
            (&format!("vehicle={a};{b}"), expected),
            (&format!("vehicle={b}; {a}"), expected),
        ]);
    }
}

#[test]
fn some_roads_only_begin_or_end_a_trip() {
    assert_verdicts(&[
        ("access=customers", "dd"),
        ("motorcar=Private", "dd"),
        ("access=residents", "dd"),
        ("highway=service,service=driveway", "dd"),
        ("highway=service,service=parking_aisle,access=yes", "dd"),
        ("highway=service,service=driveway,access=no", "cc"),
        ("highway=service", "oo"),
        ("highway=pedestrian,vehicle=destination", "dd"),
        ("highway=track,motorcar=private", "cc"),
        ("highway=track,access=yes", "cc"),
        ("highway=steps,motorcar=yes", "cc"),
    ]);
}

#[test]
fn roads_that_an_ordinary_car_cannot_use_are_closed() {
    assert_verdicts(&[
        ("hov=designated", "cc"),
        ("vehicle=hov", "cc"),
        ("hov:lanes=designated|designated", "cc"),
        ("hov:lanes=designated|yes", "oo"),
        ("hov=designated,hov:lanes=designated|yes", "oo"),
        ("oneway=yes,motor_vehicle:lanes=no|no", "cc"),
        ("oneway=yes,motor_vehicle:lanes=|no", "oc"),
        ("access:lanes=no|no,motor_vehicle:lanes=yes|no", "oo"),
        ("vehicle:lanes=no|no,motor_vehicle=yes", "oo"),
        (
            "hov:conditional=designated @ Mo,hov:lanes:conditional=designated|yes @ Mo",
            "oo",
        ),
        ("maxweightrating=1", "cc"),
        ("abandoned=yes", "cc"),
        ("disused=yes", "dd"),
        ("construction=yes", "dd"),
        ("smoothness=very_horrible,motorcar=yes", "cc"),
        ("4wd_only=yes", "cc"),
        ("maxwidth=150 cm", "cc"),
        ("maxheight=5 ft", "cc"),
        ("maxheight=2.1,maxwidth=2,maxweight=3.5", "oo"),
        ("maxheight=default", "oo"),
        ("maxweight=900 kg", "cc"),
        ("width=1.4", "dd"),
    ]);
}

#[test]
fn an_unknown_value_takes_the_safe_reading_and_is_counted() {
    for (tags, expected, notice) in [
        (
            "access=members",
            "dd",
            "access_unknown: way 2: access=members",
        ),
        (
            "vehicle=no,motorcar=maybe",
            "cc",
            "access_unknown: way 2: motorcar=maybe",
        ),
        ("oneway=north", "dd", "one_way_unknown: way 2: oneway=north"),
        (
            "highway=motorway,oneway=north",
            "dc",
            "one_way_unknown: way 2: oneway=north",
        ),
    ] {
        let dataset = road(tags).ingest();
        assert_eq!(
            (verdict(&dataset), counted(&dataset)),
            (expected.into(), vec![notice.into()])
        );
    }
}

#[test]
fn timed_closures_and_one_ways_hold_always_or_never() {
    for (tags, always, never) in [
        (
            "vehicle:conditional=no @ (Mo-Fr 07:00-09:00; Sa 10:00-12:00)",
            "cc",
            "oo",
        ),
        (
            "vehicle=no,vehicle:conditional=yes @ (22:00-05:00)",
            "cc",
            "oo",
        ),
        (
            "motorcar:backward:conditional=no @ (weight > 7.5); destination @ Su",
            "od",
            "oo",
        ),
        ("oneway:conditional=-1 @ (Su)", "co", "oo"),
        ("oneway=reversible", "cc", "oo"),
        ("seasonal=summer", "cc", "oo"),
        ("tidal=yes", "cc", "oo"),
        (
            "hov:conditional=designated @ (Mo-Fr 06:00-09:00)",
            "cc",
            "oo",
        ),
        ("opening_hours=08:00-20:00", "dd", "oo"),
        ("ice_road=yes,oneway=yes", "cc", "oc"),
    ] {
        for (policy, expected, notice) in [
            ("always", always, "timed_access_applied"),
            ("never", never, "timed_access_ignored"),
        ] {
            let dataset = road(tags).ingest_with(&format!("timed_restrictions = '{policy}'"));
            let count = dataset.statistics().notices.count(notice);
            assert_eq!(
                (verdict(&dataset).as_str(), count),
                (expected, 1),
                "{tags} {policy}"
            );
        }
    }
    assert_verdicts(&[
        ("access:conditional=no @ (weight>3.5)", "oo"),
        ("access:conditional=no @ Su,motorcar=yes", "oo"),
        (
            "vehicle=no,vehicle:conditional=delivery @ (06:00-11:00)",
            "cc",
        ),
    ]);
}

#[test]
fn a_project_overrides_single_values_and_has_the_last_word() {
    for (profile, tags, expected) in [
        ("access.values.Private = 'closed'", "access=private", "cc"),
        ("access.values.members = 'open'", "access=members", "oo"),
        (
            "access.fields = ['taxi', 'vehicle']",
            "vehicle=no,taxi=yes",
            "oo",
        ),
        (
            "adjustments = [{ when.access = 'members', set.car = true }]",
            "access=members,oneway=yes",
            "oc",
        ),
        (
            "adjustments = [{ when.lit = 'no', set.access = 'destination' }]",
            "lit=no",
            "dd",
        ),
        (
            "defaults = [{ when.lit = 'no', set.car = false }]",
            "lit=no,motorcar:forward=yes",
            "oc",
        ),
    ] {
        let dataset = road(tags).ingest_with(&format!("[profile]\n{profile}"));
        assert_eq!(
            (verdict(&dataset).as_str(), counted(&dataset)),
            (expected, vec![]),
            "{profile}"
        );
    }
    let misplaced = "profile.adjustments = [{ set.opened_by = 'access' }]";
    let error = ingest_files(&[("a.osm", road("").xml().as_bytes())], misplaced)
        .err()
        .unwrap();
    assert!(
        error.to_string().contains("adjustments[0].set.opened_by"),
        "{error}"
    );
}

#[test]
fn a_road_that_is_no_through_road_stays_on_the_lowest_level() {
    let sketch = Sketch::grid()
        .way(1, &[11, 12], "highway=primary")
        .way(2, &[12, 13], "highway=primary,access=destination")
        .way(3, &[13, 14], "highway=primary")
        .street(4, &[12, 32, 33])
        .street(5, &[33, 13]);
    let dataset = sketch.ingest();
    let edges = &dataset.network().edges;
    let street = edges
        .iter()
        .find(|edge| edge.traits.class == RoadClass::Residential);
    assert_eq!(
        (
            middle(&dataset)[0].unwrap().traits.rank,
            street.unwrap().traits.rank
        ),
        (0, 2)
    );
}

#[test]
fn a_square_that_cars_may_use_joins_its_streets() {
    let streets = || Sketch::grid().street(1, &[21, 22]).street(2, &[33, 34]);
    let ring = [22, 23, 33, 32, 22];
    for (sketch, joins) in [
        (
            streets().way(3, &ring, "highway=living_street,area=yes"),
            true,
        ),
        (
            streets().way(3, &ring, "highway=pedestrian,area=yes,motorcar=yes"),
            true,
        ),
        (
            streets().way(3, &ring, "").relation(
                9,
                "outer:w3",
                "type=multipolygon,highway=service",
            ),
            true,
        ),
        (
            streets().way(3, &ring, "highway=pedestrian,area=yes"),
            false,
        ),
    ] {
        assert_eq!(sketch.can_drive(&sketch.ingest(), &[21, 22, 33, 34]), joins);
    }
}
