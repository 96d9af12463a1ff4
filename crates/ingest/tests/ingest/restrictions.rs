use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::sketch::{Sketch, ingest_files};

/// Arms 1 to 4 come from the west, east, south and north to node 22.
fn crossroads() -> Sketch {
    Sketch::grid()
        .street(1, &[21, 22])
        .street(2, &[22, 23])
        .street(3, &[12, 22])
        .street(4, &[22, 32])
}

/// Where a car from the west may go on to.
fn exits(sketch: &Sketch, settings: &str) -> Vec<i64> {
    let dataset = sketch.ingest_with(settings);
    [12, 23, 32]
        .into_iter()
        .filter(|&exit| sketch.can_drive(&dataset, &[21, 22, exit]))
        .collect()
}

fn left_turn(tags: &str) -> Sketch {
    crossroads().relation(
        1,
        "from:w1 via:n22 to:w4",
        &format!("type=restriction,{tags}"),
    )
}

#[test]
fn only_straight_on_bans_the_other_exits_whichever_way_the_from_way_runs() {
    let only = |sketch: Sketch| {
        sketch.relation(
            1,
            "from:w1 via:n22 to:w2",
            "type=restriction,restriction=only_straight_on",
        )
    };
    let reversed = Sketch::grid()
        .street(1, &[22, 21])
        .street(2, &[22, 23])
        .street(3, &[12, 22])
        .street(4, &[22, 32]);
    assert_eq!(
        [exits(&only(crossroads()), ""), exits(&only(reversed), "")],
        [[23], [23]]
    );
}

#[test]
fn a_restriction_without_its_to_way_is_dropped_and_counted() {
    let sketch = crossroads().relation(
        1,
        "from:w1 via:n22 to:w9",
        "type=restriction,restriction=only_straight_on",
    );
    assert_eq!(exits(&sketch, ""), [12, 23, 32]);
    let statistics = sketch.ingest().statistics().clone();
    assert_eq!(
        (
            statistics.restrictions,
            statistics.restrictions_applied,
            statistics.notices.count("restriction_incomplete")
        ),
        (1, 0, 1)
    );
}

#[test]
fn only_restrictions_for_cars_bind() {
    for (tags, binds) in [
        ("restriction=no_left_turn,except=bicycle", true),
        ("restriction=no_left_turn,except=psv;motorcar", false),
        ("restriction:hgv=no_left_turn", false),
        ("restriction:motorcar=no_left_turn", true),
        (
            "restriction:conditional=no_left_turn @ weight&gt;7.5",
            false,
        ),
        (
            "restriction:conditional=no_left_turn @ (Mo-Fr 07:00-09:00; Sa) AND weight&gt;7.5",
            false,
        ),
        ("restriction:conditional=no_left_turn @ (hgv)", false),
        ("restriction:conditional=no_left_turn @ trailer", false),
        ("restriction:conditional=no_left_turn @ height 4", false),
        ("restriction:conditional=no_left_turn @ Su except hgv", true),
        (
            "restriction:conditional=no_left_turn @ weightrating&lt;3",
            true,
        ),
        ("restriction:conditional=no_left_turn @ maxweight=12", false),
        ("restriction:conditional=no_left_turn (length&gt;9)", false),
    ] {
        assert_eq!(!exits(&left_turn(tags), "").contains(&32), binds, "{tags}");
        assert_eq!(
            left_turn(tags)
                .ingest()
                .statistics()
                .notices
                .count("restriction_not_for_cars"),
            u64::from(!binds)
        );
    }
}

#[test]
fn conditional_is_no_kind_of_vehicle_in_the_type_of_a_relation() {
    let tags = "type=restriction:conditional,restriction:conditional=no_left_turn @ Su";
    let sketch = crossroads().relation(1, "from:w1 via:n22 to:w4", tags);
    assert_eq!(exits(&sketch, ""), [12, 23]);
}

#[test]
fn a_timed_ban_follows_the_policy_and_is_counted() {
    let sketch = left_turn("restriction:conditional=no_left_turn @ (Mo-Fr 07:00-09:00)");
    assert_eq!(exits(&sketch, ""), [12, 23]);
    assert_eq!(
        sketch
            .ingest()
            .statistics()
            .notices
            .count("restriction_timed_always"),
        1
    );
    assert_eq!(exits(&sketch, "timed_restrictions = 'never'"), [12, 23, 32]);
    assert_eq!(
        sketch
            .ingest_with("timed_restrictions = 'never'")
            .statistics()
            .notices
            .count("restriction_timed_never"),
        1
    );
}

const STEPS: [i64; 4] = [1, 10, -1, -10];

fn in_town(node: i64) -> bool {
    (1..=3).contains(&(node / 10)) && (1..=3).contains(&(node % 10))
}

fn way_between(nodes: &[i64]) -> i64 {
    nodes[0].min(nodes[1]) * 100 + nodes[0].max(nodes[1])
}

/// Every walk of so many nodes through a town of three by three that uses no street twice.
fn walks(nodes: usize) -> Vec<Vec<i64>> {
    (1..nodes).fold(
        (11..=33)
            .filter(|&node| in_town(node))
            .map(|node| vec![node])
            .collect(),
        |walks, _| {
            let longer = walks.iter().flat_map(|walk| {
                STEPS.map(|step| [&walk[..], &[walk[walk.len() - 1] + step]].concat())
            });
            let is_new = |walk: &[i64]| {
                walk[..walk.len() - 1]
                    .windows(2)
                    .all(|street| way_between(street) != way_between(&walk[walk.len() - 2..]))
            };
            longer
                .filter(|walk| in_town(walk[walk.len() - 1]) && is_new(walk))
                .collect()
        },
    )
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]
    #[test]
    fn overlapping_bans_through_ways_forbid_exactly_their_sequences(
        bans in prop::collection::vec(prop::sample::select([walks(3), walks(4), walks(5)].concat()), 1..7)
    ) {
        let streets = walks(2).into_iter().filter(|street| street[0] < street[1]);
        let mut sketch = streets.fold(Sketch::grid(), |sketch, street| sketch.street(way_between(&street), &street));
        for (ban, id) in bans.iter().zip(1..) {
            let ways: Vec<_> = ban.windows(2).map(way_between).collect();
            let via: Vec<_> = ways[1..ways.len() - 1].iter().map(|way| format!("via:w{way}")).collect();
            let via = if via.is_empty() { format!("via:n{}", ban[1]) } else { via.join(" ") };
            sketch = sketch.relation(id, &format!("from:w{} {via} to:w{}", ways[0], ways[ways.len() - 1]), "type=restriction,restriction=no_u_turn");
        }
        let dataset = sketch.ingest();
        prop_assert_eq!(dataset.statistics().restrictions_applied, bans.len() as u64);
        for walk in walks(6) {
            let legal = !bans.iter().any(|ban| walk.windows(ban.len()).any(|part| part == ban));
            prop_assert_eq!(sketch.can_drive(&dataset, &walk), legal, "{:?}", walk);
        }
    }
}

#[test]
fn two_demands_from_one_road_allow_both_turns() {
    let sketch = left_turn("restriction=only_left_turn").relation(
        2,
        "from:w1 via:n22 to:w2",
        "type=restriction,restriction=only_straight_on",
    );
    assert_eq!(exits(&sketch, ""), [23, 32]);
    assert_eq!(
        sketch
            .ingest()
            .statistics()
            .notices
            .count("restrictions_combined"),
        2
    );
}

#[test]
fn a_road_that_runs_on_through_the_node_is_told_of() {
    let unsplit = Sketch::grid().street(1, &[21, 22]).street(4, &[12, 22, 32]);
    let tags = "type=restriction,restriction=no_left_turn";
    let sketches = [unsplit, crossroads()].map(|it| it.relation(1, "from:w1 via:n22 to:w4", tags));
    let counts = sketches.map(|it| {
        it.ingest()
            .statistics()
            .notices
            .count("restriction_ambiguous")
    });
    assert_eq!(counts, [1, 0]);
}

#[test]
fn a_clause_that_spares_cars_hides_no_other_and_a_ceiling_binds_cars() {
    for tags in [
        "restriction:motorcar:conditional=no_left_turn @ weight&gt;7,restriction:conditional=no_left_turn @ Su",
        "restriction:conditional=no_left_turn @ weight&lt;3.5",
        "restriction:conditional=none @ (Su); no_left_turn @ (Mo-Sa)",
        "restriction=no_right_turn_on_red,restriction:conditional=no_left_turn @ Su",
    ] {
        assert_eq!(exits(&left_turn(tags), ""), [12, 23], "{tags}");
    }
}

#[test]
fn another_file_may_withdraw_a_restriction_or_a_barrier() {
    let extract =
        left_turn("restriction=no_left_turn").node(22, Sketch::place(22), "barrier=bollard");
    let (xml, node) = (
        extract.xml(),
        "<node id='22' lon='0.002' lat='0.002' action='modify'/>",
    );
    for relation in [
        "<relation id='1' action='delete'/>",
        "<relation id='1' version='2'><tag k='type' v='was:restriction'/></relation>",
    ] {
        let edits = format!("<osm>{node}{relation}</osm>");
        let [old, new] = [("old.osm", xml.as_bytes()), ("new.osm", edits.as_bytes())];
        for files in [[old, new], [new, old]] {
            assert!(extract.can_drive(&ingest_files(&files, "").unwrap(), &[21, 22, 32]));
        }
    }
}

#[test]
fn the_turn_after_a_via_road_is_at_its_end_though_the_last_road_touches_it_earlier() {
    let crescent = |kind: &str| {
        (Sketch::grid().street(1, &[21, 22]).street(2, &[22, 23, 24]))
            .street(3, &[24, 34, 33, 23])
            .street(4, &[24, 25])
            .street(5, &[33, 43])
            .relation(
                1,
                "from:w1 via:w2 to:w3",
                &format!("type=restriction,restriction={kind}_left_turn"),
            )
    };
    for (kind, expected) in [("no", [true, false]), ("only", [false, true])] {
        let (sketch, dataset) = (crescent(kind), crescent(kind).ingest());
        let drives: [&[_]; 2] = [&[21, 22, 23, 33], &[21, 22, 23, 24, 33]];
        assert_eq!(drives.map(|it| sketch.can_drive(&dataset, it)), expected);
    }
}

#[test]
fn a_first_road_that_runs_on_past_its_via_road_is_counted_as_ambiguous() {
    for (first, count) in [(&[12, 22, 32][..], 1), (&[12, 22], 0)] {
        let sketch = (Sketch::grid().street(1, first).street(2, &[22, 23]))
            .street(3, &[23, 33])
            .street(4, &[23, 24])
            .relation(
                1,
                "from:w1 via:w2 to:w3",
                "type=restriction,restriction=no_left_turn",
            );
        let notices = sketch.ingest().statistics().notices.clone();
        assert_eq!(notices.count("restriction_ambiguous"), count);
    }
}
