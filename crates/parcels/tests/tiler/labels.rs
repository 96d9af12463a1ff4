//! Which labels stand where, and in which character set.

use kiwic_emit::Charset;
use kiwic_emit::frames::Placement;
use kiwic_emit::frames::codes::{ScaleFlags, TypeCode};

use crate::disc::Project;
use crate::source::{PARCEL, Source, square};

#[test]
fn the_smaller_of_two_close_towns_gives_way_also_across_a_groups_edge() {
    for middle in [2000, 4 * PARCEL] {
        let mut source = Source::default();
        source.node(
            (middle - 100, 1000),
            "place=town,name=Smallby,population=900",
        );
        let disc = Project::default().build(source.node(
            (middle + 100, 1000),
            "place=town,name=Largeby,population=9000",
        ));
        let scales = |text| {
            disc.labels(0)
                .iter()
                .find(|label| label.0 == text)
                .unwrap()
                .1
                .scales
        };
        assert_eq!(
            [scales("Largeby"), scales("Smallby")],
            [ScaleFlags::first(3), ScaleFlags::first(1)]
        );
        assert_eq!(
            (disc.texts(2), disc.statistics.levels[1].crowded_labels),
            (vec!["Largeby".into()], 1)
        );
    }
}

#[test]
fn a_road_has_its_name_along_it_and_its_number_upright() {
    let disc = Project::default().build(Source::default().way(
        &[(1000, 1900), (1600, 1000)],
        "highway=primary,name=High Street,ref=B 7;E 9",
    ));
    let labels = disc.labels(0);
    let find = |text| labels.iter().find(|label| label.0 == text).unwrap();
    assert!(
        matches!(find("High Street"), (_, name, (1300, 1450)) if matches!(name.placement, Placement::Rotated { degrees: 135, .. }))
    );
    assert_eq!(find("B 7").1.type_code, TypeCode::ROUTE_NUMBER);
}

#[test]
fn only_a_way_for_cars_shows_its_number() {
    for (tags, count) in [
        ("highway=path", 0),
        ("route=ferry,foot=yes", 0),
        ("route=ferry,motorcar=yes", 1),
    ] {
        let (line, tags) = ([(1000, 1900), (1600, 1000)], format!("{tags},ref=27"));
        let disc = Project::default().build(Source::default().way(&line, &tags));
        assert_eq!(disc.texts(0).len(), count, "{tags}");
    }
}

#[test]
fn a_lake_is_named_on_its_water_and_a_filling_station_needs_no_name() {
    let mut source = Source::default();
    source
        .way(&square((100, 100), 3000), "")
        .way(&square((600, 600), 2000), "");
    source
        .multipolygon(&["outer", "inner"], "natural=water,name=Ring")
        .node((1600, 1600), "amenity=fuel");
    let disc = Project::default().build(&source);
    let [(fuel, symbol, _), (lake, _, at)] = &disc.labels(0)[..] else {
        panic!("two labels")
    };
    assert!(fuel.is_empty() && matches!(symbol.placement, Placement::Symbol(_)));
    assert!(lake == "Ring" && disc.water(0).covers(*at));
}

#[test]
fn the_chosen_set_is_declared_and_names_outside_it_are_counted() {
    let mut source = Source::default();
    for (x, name) in (0..).zip(["Ħamrun", "Mġarr", "Москва,name:en=Moscow"]) {
        source.node(
            (1000 + 3000 * x, 1000),
            &format!("place=hamlet,name={name}"),
        );
    }
    let disc = Project::default().build(&source);
    assert_eq!(
        (disc.image.charset().name(), disc.noticed("name_fallback")),
        ("ISO 8859-3", vec!["Москва"])
    );
    assert_eq!(disc.texts(0), ["Moscow", "Mġarr", "Ħamrun"]);

    let disc = Project::with(|settings| {
        (settings.text.charset, settings.text.upper_case) = (Some(Charset::LATIN_1), true)
    })
    .build(&source);
    assert_eq!(disc.texts(0), ["HAMRUN", "MGARR", "MOSCOW"]);
    assert_eq!(disc.statistics.notices.count("name_transliterated"), 2);
}

#[test]
fn the_finest_level_keeps_a_crowded_point_undrawn() {
    let mut source = Source::default();
    source
        .node((1000, 1000), "amenity=fuel,name=Fuel")
        .node((1010, 1000), "amenity=hospital,name=Clinic");
    let labels = Project::default().build(&source).labels(0);
    let scales: Vec<_> = labels
        .iter()
        .map(|(text, name, _)| (text.as_str(), name.scales))
        .collect();
    assert_eq!(
        scales,
        [("Clinic", ScaleFlags::first(3)), ("Fuel", ScaleFlags::NONE)]
    );
}
