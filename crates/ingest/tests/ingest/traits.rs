//! A road's toll, and the side on which its traffic runs.

use kiwic_ingest::Side;

use crate::sketch::{Sketch, chains};
use crate::tagged_road::{middle, road};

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
