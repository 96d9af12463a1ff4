//! How long a road takes. A step of the sketch's grid is 111.3 m.

use crate::sketch::Sketch;
use crate::tagged_road::{middle, road};

fn speeds(tags: &str) -> [u8; 2] {
    middle(&road(tags).ingest()).map(|edge| edge.map_or(0, |edge| edge.traits.speed))
}

fn total_seconds(sketch: &Sketch) -> u32 {
    let dataset = sketch.ingest();
    (dataset
        .network()
        .edges
        .iter()
        .map(|edge| edge.time.0)
        .sum::<u32>()
        + 500)
        / 1000
}

#[test]
fn a_limit_is_a_ceiling_and_no_promise() {
    let speed = |tags| speeds(tags)[0];
    assert_eq!(speed("highway=primary,maxspeed=30"), 30);
    assert!(speed("highway=residential,maxspeed=50") < speed("highway=tertiary"));
    assert!(speed("highway=track,motorcar=yes,maxspeed=100") < speed("highway=residential"));
    assert!(speed("highway=motorway_link,maxspeed=120") < speed("highway=motorway,maxspeed=80"));
    assert!(speed("highway=motorway,maxspeed=none") >= speed("highway=motorway,maxspeed=130"));
    assert!(speed("highway=secondary,surface=sand,maxspeed=80") * 3 < speed("highway=secondary"));
    assert!(speed("highway=service,service=parking_aisle") < speed("highway=service"));
}

#[test]
fn limits_are_read_by_direction_as_words_and_as_lists() {
    for (tags, expected) in [
        ("maxspeed:forward=70,maxspeed:backward=20", [70, 20]),
        ("maxspeed=60,maxspeed:backward=25 mph", [60, 40]),
        ("maxspeed=60,maxspeed:forward=20,oneway=yes", [20, 0]),
        ("maxspeed=60,maxspeed:backward=20,oneway=-1", [0, 20]),
        ("maxspeed=FR:zone30", [30; 2]),
        ("maxspeed=AT:zone:40", [40; 2]),
        ("maxspeed=GB:zone20", [32; 2]),
        ("maxspeed=RU:urban", [60; 2]),
        ("maxspeed:type=PL:urban", [50; 2]),
        ("maxspeed=70;40", [40; 2]),
        ("maxspeed=signals,source:maxspeed=30", [65; 2]),
    ] {
        assert_eq!(
            speeds(&format!("highway=primary,{tags}")),
            expected,
            "{tags}"
        );
    }
    let dataset = road("maxspeed=brisk").ingest();
    assert_eq!(dataset.statistics().notices.count("speed_limit_ignored"), 1);
}

#[test]
fn a_road_with_two_speeds_keeps_its_bans_and_allows_no_turn_on_the_spot() {
    let sketch = road("maxspeed:backward=10").street(4, &[12, 22]);
    let sketch = sketch.relation(
        9,
        "from:w2 via:n12 to:w4",
        "type=restriction,restriction=no_right_turn",
    );
    let dataset = sketch.ingest();
    let paths = [
        &[11, 12, 13, 14][..],
        &[14, 13, 12, 11],
        &[14, 13, 12, 22],
        &[11, 12, 13, 12],
    ];
    assert_eq!(
        paths.map(|path| sketch.can_drive(&dataset, path)),
        [true, true, false, false]
    );
    assert_eq!(dataset.statistics().restrictions_applied, 1);
}

#[test]
fn a_signal_costs_the_same_at_a_junction_and_between_two() {
    let signal = |sketch: Sketch| sketch.node(12, Sketch::place(12), "highway=traffic_signals");
    let whole = Sketch::grid().street(1, &[11, 12, 13]);
    let cut = Sketch::grid().street(1, &[11, 12]).street(2, &[12, 13]);
    assert_eq!(total_seconds(&whole), 32);
    assert_eq!(
        [whole, cut].map(|sketch| total_seconds(&signal(sketch))),
        [35; 2]
    );
}

#[test]
fn a_ferry_takes_its_duration_and_five_minutes_to_board() {
    let shores = || Sketch::grid().street(1, &[11, 12]).street(2, &[18, 19]);
    let by_land = total_seconds(&shores());
    let way = shores().way(3, &[12, 15, 18], "route=ferry,motorcar=yes,duration=00:40");
    let line = shores()
        .way(3, &[12, 13], "route=ferry")
        .way(4, &[13, 18], "");
    let line = line.relation(
        9,
        ":w3 :w4",
        "type=route,route=ferry,motorcar=yes,duration=PT40M",
    );
    assert_eq!(
        [way, line].map(|sketch| total_seconds(&sketch) - by_land),
        [2700; 2]
    );
    for (duration, notice) in [("ask", "duration_ignored"), ("45:00", "duration_too_long")] {
        let dataset = road(&format!("route=ferry,motorcar=yes,duration={duration}")).ingest();
        assert_eq!(dataset.statistics().notices.count(notice), 1);
    }
}

#[test]
fn a_duration_is_shared_over_all_of_its_line_whatever_is_clipped_or_shared() {
    let minutes = |sketch: &Sketch, settings: &str| {
        let dataset = sketch.ingest_with(settings);
        let times = dataset.network().edges.iter().map(|edge| edge.time.0);
        (times.sum::<u32>() + 30_000) / 60_000
    };
    let whole = Sketch::grid().way(1, &[11, 19], "route=ferry,duration=00:40");
    assert_eq!(minutes(&whole, "clip = [0, 0, 0.003, 0.01]"), 10);
    let line = "type=route,route=ferry,duration=00:40";
    let halves = |first| {
        Sketch::grid()
            .way(1, &[11, 15], first)
            .way(2, &[15, 19], "")
    };
    let with_own = halves("route=ferry,duration=00:20").relation(8, ":w1 :w2", line);
    assert_eq!(minutes(&with_own, ""), 40);
    let plain = halves("").relation(8, ":w1 :w2", line);
    assert_eq!(minutes(&plain, "clip = [0, 0, 0.003, 0.01]"), 10);
    let forked = halves("")
        .way(3, &[15, 55], "")
        .relation(8, ":w1 :w2", line);
    assert_eq!(minutes(&forked.relation(9, ":w1 :w3", line), ""), 60);
}
