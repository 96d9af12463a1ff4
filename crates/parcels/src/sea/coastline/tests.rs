//! Coasts in a box of 1000 units, with a few roads to tell the land.

use super::*;
use crate::shape::points;

const KNOWN: Bounds = Bounds {
    min: Point { x: 0, y: 0 },
    max: Point { x: 1000, y: 1000 },
};

fn coast(ways: &[&[(i32, i32)]], roads: &[(i32, i32)]) -> Coast {
    let ways = (1..)
        .zip(ways)
        .map(|(id, way)| (SourceId::Way(id), points(way)))
        .collect();
    land(ways, KNOWN, None, &Probes::new(points(roads)))
}

fn places(coast: &Coast) -> Vec<Point> {
    coast.findings.iter().map(|finding| finding.2).collect()
}

#[test]
fn ways_in_any_order_close_into_an_island() {
    let island = coast(
        &[
            &[(600, 600), (400, 600), (400, 400)],
            &[(400, 400), (600, 400), (600, 600)],
        ],
        &[],
    );
    assert_eq!(
        (
            island.dry_area(),
            island.islands_only,
            island.findings.len()
        ),
        (40_000.0, true, 0)
    );
}

#[test]
fn a_clockwise_ring_is_a_sea_inside_the_land() {
    let inland_sea = coast(
        &[&[(400, 400), (400, 600), (600, 600), (600, 400), (400, 400)]],
        &[],
    );
    assert_eq!(
        (inland_sea.dry_area(), inland_sea.islands_only),
        (960_000.0, false)
    );
}

#[test]
fn a_clockwise_islet_beside_an_island_is_turned_and_reported() {
    let island: &[_] = &[(400, 400), (600, 400), (600, 600), (400, 600), (400, 400)];
    let islet: &[_] = &[(100, 100), (100, 110), (110, 110), (110, 100), (100, 100)];
    let both = coast(&[island, islet], &[]);
    assert_eq!(
        (both.dry_area(), both.findings[0].0.name()),
        (40_100.0, "coastline_reversed")
    );
}

#[test]
fn a_gap_on_the_edge_of_the_data_is_bridged_too() {
    let square = coast(&[&[(0, 0), (900, 0), (900, 900), (0, 900), (0, 100)]], &[]);
    assert_eq!(
        (square.islands_only, places(&square)),
        (true, points(&[(0, 100)]))
    );
}

#[test]
fn a_coast_across_the_box_has_the_land_on_its_left() {
    assert_eq!(
        coast(&[&[(0, 300), (1000, 300)]], &[]).dry_area(),
        700_000.0
    );
    assert_eq!(
        coast(&[&[(990, 300), (10, 300)]], &[]).dry_area(),
        300_000.0
    );
}

#[test]
fn a_gap_is_bridged_and_reported_where_it_is() {
    let broken = coast(&[&[(0, 300), (450, 300)], &[(550, 300), (1000, 300)]], &[]);
    assert_eq!(
        (broken.dry_area(), places(&broken)),
        (700_000.0, points(&[(450, 300)]))
    );
}

#[test]
fn roads_show_that_a_cut_off_cape_is_not_an_island() {
    let cape: &[_] = &[(400, 600), (500, 300), (600, 600)];
    assert!(coast(&[cape], &[(500, 500)]).islands_only);
    let mainland = coast(&[cape], &[(500, 500), (500, 800)]);
    // The ends lead north and east: 600 by 400 units, and the cape itself.
    assert_eq!(
        (mainland.islands_only, mainland.dry_area()),
        (false, 240_000.0 + 30_000.0)
    );
}

#[test]
fn a_bay_in_the_middle_of_the_data_opens_to_the_sea_unless_roads_lie_there() {
    let bay: &[_] = &[(600, 610), (500, 300), (400, 610)];
    // The ends lead north: 200 by 390 units of sea, and the bay itself.
    let open = coast(&[bay], &[(500, 200)]);
    assert_eq!(open.dry_area(), 1_000_000.0 - 78_000.0 - 31_000.0);
    let dock = coast(&[&[(520, 610), (500, 510), (480, 610)]], &[(500, 200)]);
    assert_eq!(dock.dry_area(), 1_000_000.0 - 2000.0);
    let lagoon = coast(&[bay], &[(500, 200), (500, 800)]);
    assert_eq!(lagoon.dry_area(), 1_000_000.0 - 31_000.0);
}

#[test]
fn an_islands_sea_stops_short_of_roads_far_inland() {
    let island: &[_] = &[(100, 100), (140, 100), (140, 140), (100, 140), (100, 100)];
    let both = coast(&[island], &[(120, 120), (700, 200)]);
    assert_eq!(
        (both.dry_area(), both.islands_only),
        (1_000_000.0 - 60.0 * 60.0 + 40.0 * 40.0, false)
    );
}

#[test]
fn an_island_drawn_the_wrong_way_round_gives_no_sea() {
    let wrong = coast(
        &[&[(400, 400), (400, 600), (600, 600), (600, 400), (400, 400)]],
        &[(500, 500)],
    );
    assert_eq!(
        (wrong.dry_area(), wrong.findings[0].0.name()),
        (1_000_000.0, "coastline_floods")
    );
}
