//! Every road's name is in each finest frame that the road runs through.

use std::collections::BTreeSet;

use kiwic_emit::frames::Placement;
use kiwic_emit::frames::codes::ScaleFlags;

use crate::disc::Project;
use crate::source::{PARCEL, Source, square};

#[test]
fn each_frame_names_each_of_its_streets_and_draws_only_those_with_room() {
    let mut source = Source::default();
    for row in 0..30 {
        let line = [(100, 100 + 6 * row), (2 * PARCEL + 10, 100 + 6 * row)];
        source.way(&line, &format!("highway=residential,name=Row {row}"));
    }
    let disc = Project::with(|settings| settings.parcels.integration = 1).build(&source);
    let frames = disc.frames(0);
    assert_eq!(frames.len(), 3);
    for (_, frame) in &frames {
        let [undrawn, drawn] = [true, false].map(|wanted| {
            let names = frame.names.names();
            let names = names.filter(|(name, _)| (name.placement == Placement::OfRoad) == wanted);
            names.map(|(_, text)| text).collect::<BTreeSet<_>>()
        });
        assert_eq!(undrawn.len() + drawn.len(), 30);
        assert!(undrawn.is_disjoint(&drawn) && drawn.len() < 10, "{drawn:?}");
    }
    // The commercial disc's fields: no scale flag, priority 0, and the road's type, here 6.
    let (name, _) = frames[2].1.names.names().next().unwrap();
    assert_eq!(
        (
            name.placement.string_type(),
            name.scales,
            name.priority,
            name.type_code.0
        ),
        (4, ScaleFlags::NONE, Some(0), 0x0216)
    );
}

#[test]
fn an_undrawn_name_is_spelled_in_the_discs_set_and_its_change_is_counted() {
    let mut source = Source::default();
    source.node((1000, 1000), "place=town,name=Zürich");
    source.node((9000, 1000), "place=town,name=Ærø");
    source.way(
        &[(990, 1000), (1010, 1000)],
        "highway=residential,name=Невский",
    );
    let disc = Project::default().build(&source);
    let frames = disc.frames(0);
    let mut names = frames[0].1.names.names();
    assert!(names.any(|(name, text)| name.placement == Placement::OfRoad && text == b"Nevskii"));
    assert_eq!(disc.noticed("name_transliterated"), ["Невский"]);
}

#[test]
fn a_pedestrian_square_has_its_name_and_no_cars() {
    let mut source = Source::default();
    source.way(
        &square((100, 100), 200),
        "highway=pedestrian,area=yes,access=yes,name=Corn Market",
    );
    source.way(&square((2100, 100), 200), "");
    source.multipolygon(&["outer"], "highway=pedestrian,name=Minster Yard");
    let disc = Project::default().build(&source);
    assert_eq!(disc.texts(0), ["Corn Market", "Minster Yard"]);
    assert!(disc.links(0).iter().all(|(link, _)| !link.road.routable));
}
