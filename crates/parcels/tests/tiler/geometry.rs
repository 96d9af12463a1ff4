//! Lines and polygons that break other map compilers.

use kiwic_emit::frames::ShapeKind;
use kiwic_emit::frames::codes::TypeCode;

use crate::disc::{Disc, Project, length};
use crate::source::{At, PARCEL, Source, reversed, square};

const LAKE: &str = "natural=water";

/// Builds without integration, so that every parcel edge cuts.
fn cut_everywhere(source: &Source) -> Disc {
    Project::with(|settings| settings.parcels.integration = 1).build(source)
}

fn lake_with_hole(shell: &[At], hole: &[At]) -> Disc {
    cut_everywhere(
        Source::default()
            .way(shell, "")
            .way(hole, "")
            .multipolygon(&["outer", "inner"], LAKE),
    )
}

/// The width of a level's unit in degrees.
fn unit_degrees(disc: &Disc, index: usize) -> [f64; 2] {
    disc.image.geometry().levels()[index]
        .parcel_degrees()
        .map(|degrees| degrees / f64::from(PARCEL))
}

#[test]
fn a_bow_tie_is_repaired_and_counted_with_its_id() {
    let disc = cut_everywhere(Source::default().way(
        &[
            (3000, 100),
            (5000, 2100),
            (5000, 100),
            (3000, 2100),
            (3000, 100),
        ],
        LAKE,
    ));
    assert_eq!(disc.water(0).area(), 2_000_000.0);
    assert_eq!(disc.noticed("invalid_polygon"), ["way 1"]);
}

#[test]
fn a_hole_that_touches_its_shell_is_repaired_and_counted_with_its_id() {
    let disc = lake_with_hole(
        &square((100, 100), 1000),
        &[(100, 600), (200, 500), (200, 700), (100, 600)],
    );
    assert_eq!(disc.water(0).area(), 990_000.0);
    assert_eq!(disc.noticed("touching_polygon"), ["relation 1"]);
}

#[test]
fn a_hole_is_empty_for_either_winding_on_every_level() {
    let (shell, hole) = (square((1024, 1024), 8192), square((2048, 2048), 1024));
    for disc in [
        lake_with_hole(&shell, &hole),
        lake_with_hole(&reversed(&shell), &reversed(&hole)),
    ] {
        for level in [0, 2, 4, 6] {
            let water = disc.water(level);
            assert_eq!(
                water.area() * 4_f64.powi(level.into()),
                8192.0 * 8192.0 - 1024.0 * 1024.0
            );
            assert!(!water.covers((2560 >> level, 2560 >> level)));
        }
    }
}

#[test]
fn a_hole_that_reaches_out_of_its_shell_does_not_flood_the_next_parcel() {
    let disc = lake_with_hole(
        &square((1000, 1000), 3000),
        &[
            (3000, 2000),
            (6000, 2000),
            (6000, 2500),
            (3000, 2500),
            (3000, 2000),
        ],
    );
    assert_eq!(disc.water(0).area(), 9_000_000.0 - 1000.0 * 500.0);
    assert_eq!(disc.frames(0).len(), 1);
}

#[test]
fn rings_of_two_ways_with_one_reversed_make_one_lake_with_one_island() {
    let (shell, hole) = (square((100, 100), 1000), square((300, 300), 200));
    let mut source = Source::default();
    source
        .way(&shell[..3], "")
        .way(&reversed(&shell[2..]), "")
        .way(&hole[..3], "")
        .way(&reversed(&hole[2..]), "");
    let water =
        cut_everywhere(source.multipolygon(&["outer", "outer", "inner", "inner"], LAKE)).water(0);
    assert_eq!((water.area(), water.covers((400, 400))), (960_000.0, false));
}

#[test]
fn a_triangle_smaller_than_a_coarse_unit_is_left_out_there() {
    let disc = cut_everywhere(
        Source::default().way(&[(100, 100), (110, 100), (100, 110), (100, 100)], LAKE),
    );
    assert_eq!(disc.water(0).area(), 50.0);
    assert!(
        disc.frames(4)
            .iter()
            .all(|(_, frame)| frame.background.is_empty())
    );
    assert_eq!(disc.statistics.levels[2].small_areas, 1);
}

#[test]
fn a_ring_of_more_points_than_a_record_holds_is_split_and_keeps_its_area() {
    let mut saw: Vec<At> = (0..=3000).map(|x| (100 + x, 500 + x % 2 * 10)).collect();
    saw.extend([(3100, 100), (100, 100), (100, 500)]);
    assert_eq!(
        cut_everywhere(Source::default().way(&saw, LAKE))
            .water(0)
            .area(),
        3000.0 * 405.0
    );
}

#[test]
fn a_river_keeps_its_length_and_its_pieces_meet_at_every_edge() {
    let river = [(10, 20), (30_001, 17_777), (9000, 40_000)];
    let pieces = cut_everywhere(Source::default().way(&river, "waterway=river")).shapes(
        0,
        ShapeKind::Line,
        &[TypeCode::RIVER],
    );
    assert!((pieces.iter().map(|piece| length(piece)).sum::<f64>() - length(&river)).abs() < 3.0);
    let loose_ends = pieces
        .iter()
        .map(|piece| piece[piece.len() - 1])
        .filter(|end| pieces.iter().all(|piece| piece[0] != *end));
    assert_eq!(loose_ends.collect::<Vec<_>>(), [river[2]]);
}

#[test]
fn a_line_from_179_east_to_179_west_is_two_degrees_long() {
    let disc = Project::anywhere().build(
        Source::default().way_in_degrees(&[[179.0, 10.0], [-179.0, 10.0]], "waterway=river"),
    );
    let units: f64 = disc
        .shapes(0, ShapeKind::Line, &[TypeCode::RIVER])
        .iter()
        .map(|piece| length(piece))
        .sum();
    assert_eq!(units * unit_degrees(&disc, 0)[0], 2.0);
}

#[test]
fn the_parts_of_a_multipolygon_on_each_side_of_180_degrees_stay_put() {
    let part = |west: f64| {
        [
            [west, 0.0],
            [west + 0.25, 0.0],
            [west + 0.25, 0.25],
            [west, 0.25],
            [west, 0.0],
        ]
    };
    let mut source = Source::default();
    source
        .way_in_degrees(&part(179.5), "")
        .way_in_degrees(&part(-179.75), "")
        .multipolygon(&["outer", "outer"], LAKE);
    let disc = Project::anywhere().build(&source);
    let is_wet = |lon| {
        let [x, y] = disc.image.geometry().levels()[0].lattice(lon, 0.1);
        disc.water(0).covers((x as i32, y as i32))
    };
    assert_eq!(
        [179.6, 179.9, -179.9, -179.6].map(is_wet),
        [true, false, false, true]
    );
}

#[test]
fn a_box_round_the_world_from_pole_to_pole_stays_whole() {
    let mut project = Project::anywhere();
    project.ingest.grid.parcel_seconds = Some([180.0 * 3600.0 / 16.0, 360.0 * 3600.0 / 16.0]);
    let mut source = kiwic_ingest::Source::new("world.geojson");
    source.treat_as = Some("water".parse().unwrap());
    let world = r#"{"type": "Feature", "properties": {}, "geometry":
        {"type": "Polygon", "coordinates": [[[-180, -90], [180, -90], [180, 90], [-180, 90], [-180, -90]]]}}"#;
    let disc = project.try_build_file(source, world).unwrap();
    for (index, level) in disc.image.geometry().levels().iter().enumerate() {
        let [width, height] = unit_degrees(&disc, index);
        assert_eq!(
            disc.water(level.level.number()).area() * width * height,
            360.0 * 180.0
        );
    }
}
