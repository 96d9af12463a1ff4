//! Where a car may go. Expected values are those of OpenStreetMap's wiki for each tag.

use kiwic_ingest::{Dataset, Position, RoadClass, Side};

use crate::sketch::{Sketch, chains, ingest_files};

/// The eastbound and the westbound edge between nodes 12 and 13, if open.
pub fn middle(dataset: &Dataset) -> [Option<kiwic_ingest::Edge>; 2] {
    let network = dataset.network();
    let point = |id| {
        let [lon, lat] = Sketch::place(id);
        dataset
            .grid()
            .point(Position::from_degrees(lon, lat).unwrap())
    };
    [[12, 13], [13, 12]].map(|ends| {
        network.edges.iter().copied().find(|edge| {
            let at = [edge.from, edge.to].map(|node| network.nodes[node as usize].point);
            let direction = edge.traits.direction;
            at == ends.map(point) && direction.allows(false)
                || at == [ends[1], ends[0]].map(point) && direction.allows(true)
        })
    })
}

pub fn road(tags: &str) -> Sketch {
    let has_kind = tags.contains("highway=") || tags.contains("route=");
    let kind = if has_kind { "" } else { "highway=residential," };
    Sketch::grid()
        .street(1, &[11, 12])
        .way(2, &[12, 13], &format!("{kind}{tags}"))
        .street(3, &[13, 14])
}

/// A letter for each direction: open, destination only, or closed.
fn verdict(dataset: &Dataset) -> String {
    let letter = |edge: Option<kiwic_ingest::Edge>| match edge {
        None => 'c',
        Some(edge) if edge.traits.destination_only => 'd',
        Some(_) => 'o',
    };
    middle(dataset).map(letter).iter().collect()
}

fn counted(dataset: &Dataset) -> Vec<String> {
    let notices = dataset.statistics().notices.iter();
    notices
        .map(|(name, notice)| format!("{name}: {}", notice.samples[0].id))
        .collect()
}

fn assert_verdicts(cases: &[(&str, &str)]) {
    for (tags, expected) in cases {
        let dataset = road(tags).ingest();
        assert_eq!(
            (verdict(&dataset).as_str(), counted(&dataset)),
            (*expected, vec![]),
            "{tags}"
        );
    }
}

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
fn the_toll_for_cars_wins_over_the_general_one() {
    for (tags, toll) in [
        ("toll=yes,toll:motorcar=no", false),
        ("toll=no,toll:motor_vehicle=yes", true),
        ("toll:hgv=yes", false),
        ("toll:backward=yes", true),
        ("toll:conditional=yes@(May-Oct)", true),
        ("toll=no,toll:conditional=no@Su;yes@Mo", true),
        ("toll:conditional=yes@(weight>3.5)", false),
        ("toll:conditional=yes@(weight<3.5)", true),
        ("toll:conditional=yes@(Mo-Fr);no@(weight>7.5)", true),
        ("toll:conditional=no@Su;yes@hgv", false),
        ("toll:conditional=yes@Mo,toll:motorcar=no", false),
        ("route=ferry,fee=yes", true),
    ] {
        assert_eq!(
            middle(&road(tags).ingest())[0].unwrap().traits.toll,
            toll,
            "{tags}"
        );
    }
}

#[test]
fn the_project_then_the_roundabouts_then_the_place_tell_the_side_of_the_road() {
    let side = |sketch: Sketch, settings| {
        chains(&sketch.ingest_with(settings))[0].roads[0]
            .traits
            .traffic_side
    };
    let ring = |nodes: &[i64]| Sketch::grid().way(1, nodes, "highway=primary,junction=roundabout");
    let clockwise = [22, 32, 33, 23, 22];
    assert_eq!(side(ring(&clockwise), ""), Some(Side::Left));
    assert_eq!(side(ring(&[22, 23, 33, 32, 22]), ""), Some(Side::Right));
    assert_eq!(
        side(ring(&clockwise), "driving_side = 'right'"),
        Some(Side::Right)
    );
    for ([lon, lat], expected) in [
        ([139.7, 35.7], Side::Left),
        ([129.0, 35.2], Side::Right),
        ([-0.1, 51.5], Side::Left),
        ([1.9, 50.9], Side::Right),
    ] {
        let street = Sketch::default()
            .node(1, [lon, lat], "")
            .node(2, [lon + 0.01, lat], "")
            .street(1, &[1, 2]);
        assert_eq!(side(street, ""), Some(expected), "{lon},{lat}");
    }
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
