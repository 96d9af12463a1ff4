//! Which of two areas shows where both are.

use geo::{Contains, Polygon};
use kiwic_emit::frames::ShapeKind;
use kiwic_emit::frames::codes::TypeCode;

use crate::disc::{Disc, Project};
use crate::source::{At, PARCEL, Source, square};

/// What a reader sees that draws the records in the order of the frame.
fn on_top(disc: &Disc, level: i8, (x, y): At) -> Option<TypeCode> {
    let mut seen = None;
    for (parcel, frame) in disc.frames(level) {
        let [column, row] =
            [parcel.cell.column, parcel.cell.row].map(|index| index as i32 * PARCEL);
        let at = geo::Point::new(
            f64::from((x >> level) - column) + 0.5,
            f64::from((y >> level) - row) + 0.25,
        );
        for (shape, kind, points) in frame.background.shapes() {
            let ring = points.iter().map(|it| (f64::from(it.x), f64::from(it.y)));
            if kind == ShapeKind::Area && Polygon::new(ring.collect(), vec![]).contains(&at) {
                seen = Some(shape.type_code);
            }
        }
    }
    seen
}

#[test]
fn a_small_area_shows_inside_a_large_one_of_any_class_also_across_a_groups_edge() {
    let classes = [
        ("landuse=residential", TypeCode::BUILT_UP),
        ("landuse=forest", TypeCode::PARK),
        ("landuse=industrial", TypeCode::FACTORY),
        ("natural=water", TypeCode::LAKE),
    ];
    let edge = 4 * PARCEL;
    for (large, small) in classes
        .iter()
        .flat_map(|a| classes.iter().map(move |b| (a, b)))
    {
        let mut source = Source::default();
        source.way(&square((edge - 300, 1000), 600), small.0);
        source.way(&square((edge - 1000, 400), 2000), large.0);
        let disc = Project::default().build(&source);
        for level in [0, 2] {
            assert_eq!(
                [-600, -100, 100].map(|east| on_top(&disc, level, (edge + east, 1200))),
                [large.1, small.1, small.1].map(Some),
                "{} in {}",
                small.0,
                large.0
            );
        }
    }
}

#[test]
fn a_park_that_reaches_into_a_lake_does_not_drain_it() {
    let mut source = Source::default();
    source.way(&square((1000, 1000), 2000), "natural=water");
    source.way(&square((900, 1500), 600), "leisure=park");
    assert_eq!(Project::default().build(&source).water(0).area(), 4e6);
}

#[test]
fn an_island_is_dry_whatever_the_roles_and_a_wrong_role_is_counted() {
    for roles in [
        ["outer", "outer"],
        ["inner", "outer"],
        ["inner", "inner"],
        ["shore", "inner"],
    ] {
        let mut source = Source::default();
        source
            .way(&square((100, 100), 3000), "")
            .way(&square((600, 600), 2000), "");
        let disc = Project::default().build(source.multipolygon(&roles, "natural=water"));
        assert_eq!(disc.water(0).area(), 5e6, "{roles:?}");
        let counted = disc.source_notices.count("multipolygon_role");
        assert_eq!(counted, u64::from(roles[0] != "shore"));
    }
}
