//! Profiles picked by the fields present, and a project's own rules.

use super::{Folder, drawn};
use crate::{Blame, Class, Direction, RoadClass};

fn street(header: &str, values: &str) -> Folder {
    Folder::with("a.csv", drawn(header, &[("0 0, 1 0", values)]))
}

#[test]
fn a_built_in_profile_is_picked_by_the_fields_present() {
    let cases = [
        (
            "code,fclass,name,oneway,maxspeed",
            "5113,primary,High St,T,50",
            (RoadClass::Primary, Direction::Backward, 50),
        ),
        (
            "MTFCC,FULLNAME",
            "S1100,High St",
            (RoadClass::Motorway, Direction::Both, 110),
        ),
        (
            "CFCC,NAME",
            "A41,High St",
            (RoadClass::Residential, Direction::Both, 25),
        ),
        (
            "featurecla,type,name",
            "Road,Major Highway,High St",
            (RoadClass::Trunk, Direction::Both, 85),
        ),
        (
            "HIGHWAY,Name,one way,maxspeed",
            "tertiary,High St,yes,20 mph",
            (RoadClass::Tertiary, Direction::Forward, 32),
        ),
        (
            "highway,name,other_tags",
            r#"trunk,High St,"""oneway""=>""-1""""#,
            (RoadClass::Trunk, Direction::Backward, 85),
        ),
    ];
    for (header, values, expected) in cases {
        let road = street(header, values).read("a.csv", "").roads().remove(0);
        assert_eq!(
            (
                (road.traits.class, road.traits.direction, road.traits.speed),
                road.text.name.best()
            ),
            (expected, "High St"),
            "{header}"
        );
    }
}

#[test]
fn a_country_of_natural_earth_is_land_a_border_and_a_label() {
    let map = Folder::with(
        "a.csv",
        "WKT,continent,iso_a2,name_long\n\"POLYGON((0 0,1 0,1 1,0 0))\",Africa,XX,Atlantis",
    )
    .read("a.csv", "");
    assert_eq!(
        map.features().iter().map(|it| it.class).collect::<Vec<_>>(),
        [Class::Land, Class::CountryBoundary, Class::Country]
    );
    assert_eq!(map.names()[1..], ["", "Atlantis"]);
}

#[test]
fn mapped_fields_give_class_direction_speed_toll_and_name() {
    let keys = "name = 'LABEL'\nroads.speed_unit = 'mph'\n[sources.profile]\nfields.speed_limit = ['SPD']
        rules = [{ when.FRC = 2, class = 'secondary' }]
        adjustments = [{ when.DIR = 'TF', set.direction = 'backward' }, { when.FEE = 'Y', set.toll = true }]";
    let road = street("frc,dir,spd,fee,label", "2.0,TF,30,Y,Pike")
        .read("a.csv", keys)
        .roads()
        .remove(0);
    let traits = (
        road.traits.class,
        road.traits.direction,
        road.traits.speed,
        road.traits.toll,
    );
    assert_eq!(
        (traits, road.text.name.best()),
        (
            (RoadClass::Secondary, Direction::Backward, 48, true),
            "Pike"
        )
    );
}

#[test]
fn a_project_overrides_one_part_of_a_built_in_profile() {
    let road = street("code,fclass,oneway", "1,track,F")
        .read(
            "a.csv",
            "profile.rules = [{ when.fclass = 'track', class = 'service' }]",
        )
        .roads()
        .remove(0);
    assert_eq!(
        (road.traits.class, road.traits.direction),
        (RoadClass::Service, Direction::Forward)
    );
}

#[test]
fn a_source_that_no_rule_matches_says_how_to_go_on_even_beside_a_good_one() {
    let folder = street("kind,label", "7,Pike");
    folder.refuses(
        "a.csv",
        "",
        &["a.csv", "no rule matches", "--as", "kiwic init", "`kind`"],
    );
    folder.refuses("a.csv", "as = 'park'", &["lines: 1", "`park`"]);
    assert!(
        folder
            .project("sources = [{ path = 'a.csv', as = 'road' }, { path = 'a.csv' }]")
            .is_err()
    );
}

#[test]
fn an_unknown_field_is_a_mistake_in_the_settings_with_a_suggestion() {
    let folder = street("kind,label", "7,Pike");
    folder.refuses(
        "a.csv",
        "as = 'road'\nname = 'lable'",
        &["sources[0].name", "did you mean `label`"],
    );
    folder.refuses(
        "a.csv",
        "as = 'road'\nroads.z_level = 'height'",
        &["sources[0].roads.z_level", "`kind`"],
    );
    let error = folder
        .try_read("a.csv", "[[profile.rules]]\nwhen.knd = 7\nclass = 'local'")
        .err()
        .unwrap();
    assert!(
        error.to_string().starts_with("profile.rules[0].when.knd")
            && error.blame() == Blame::Settings,
        "{error}"
    );
}

#[test]
fn a_field_that_only_a_late_feature_has_is_known() {
    let feature = |properties| {
        format!(
            "{{\"properties\":{properties},\"geometry\":{{\"type\":\"Point\",\"coordinates\":[1,2]}}}}\n"
        )
    };
    let folder = Folder::with(
        "a.geojsonl",
        feature("{}").repeat(1500) + &feature(r#"{"label":"Last"}"#),
    );
    assert_eq!(
        folder
            .read("a.geojsonl", "as = 'place'\nname = 'label'")
            .names()
            .last()
            .unwrap(),
        "Last"
    );
}

#[test]
fn keys_that_contradict_or_lack_each_other_are_refused() {
    let folder = street("a,b", "1,2");
    folder.refuses(
        "a.csv",
        "roads.from_node = 'a'",
        &["roads.from_node", "roads.to_node"],
    );
    folder.refuses(
        "a.csv",
        "roads.restrictions = 't.csv'",
        &["roads.restrictions", "roads.id"],
    );
    folder.refuses("a.csv", "roads.snap = -1", &["roads.snap"]);
    folder.refuses(
        "a.csv",
        "as = 'road'\nextends = 'tiger'",
        &["sources[0].as"],
    );
    folder
        .write("a.osm", "<osm/>")
        .refuses("a.osm", "crs = 'EPSG:3857'", &["OpenStreetMap"]);
}

#[test]
fn f_and_t_are_directions_only_beside_b() {
    let rows = [("0 0, 1 0", "F"), ("0 1, 1 1", "T"), ("0 2, 1 2", "B")];
    let folder = Folder::with("all.csv", super::drawn("oneway", &rows));
    folder.write("two.csv", super::drawn("oneway", &rows[..2]));
    let directions = folder
        .read("all.csv", "as = 'road'")
        .roads()
        .into_iter()
        .map(|road| road.traits.direction);
    assert!(directions.eq([
        crate::Direction::Forward,
        crate::Direction::Backward,
        crate::Direction::Both
    ]));
    folder.refuses("two.csv", "as = 'road'", &["row 2", "false and true"]);
    let named = "as = 'road'\nprofile.access.one_way_fields = ['ONEWAY']";
    folder.refuses("two.csv", named, &["false and true"]);
}
