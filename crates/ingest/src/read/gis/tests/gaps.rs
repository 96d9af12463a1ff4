//! What a build says of what a layer lacks, and values that only say "empty".

use super::{Folder, drawn};
use crate::Direction;

const ROAD: &str = "as = 'road'\n";

fn streets(header: &str, values: [&str; 2]) -> Folder {
    Folder::with(
        "a.csv",
        drawn(header, &[("1 1, 2 1", values[0]), ("2 1, 3 1", values[1])]),
    )
}

#[test]
fn a_one_way_value_that_is_not_understood_is_counted_and_bars_through_traffic() {
    let map = streets("name,oneway", ["A,vielleicht", "B,yes"]).read("a.csv", ROAD);
    assert_eq!(
        map.samples("one_way_unknown"),
        ["a.csv row 2: oneway=vielleicht"]
    );
    let traits = map
        .roads()
        .into_iter()
        .map(|it| (it.traits.direction, it.traits.destination_only));
    assert!(traits.eq([(Direction::Both, true), (Direction::Forward, false)]));
}

#[test]
fn a_value_that_the_project_s_own_adjustments_pass_over_stays_two_way_and_is_counted() {
    let keys =
        "as = 'road'\nprofile.adjustments = [{ when.oneway = 'X', set.direction = 'backward' }]";
    let map = streets("name,oneway", ["A,X", "B,Z"]).read("a.csv", keys);
    let traits = map
        .roads()
        .into_iter()
        .map(|it| (it.traits.direction, it.traits.destination_only));
    assert!(traits.eq([(Direction::Backward, false), (Direction::Both, false)]));
    assert_eq!(
        map.samples("direction_unmatched"),
        ["a.csv row 3: oneway=\"Z\""]
    );
}

#[test]
fn a_class_that_falls_through_the_rules_is_counted() {
    let keys = "as = 'road'\nprofile.rules = [{ when.kind = 1, class = 'primary' }]";
    let map = streets("name,kind", ["A,1", "B,6"]).read("a.csv", keys);
    assert_eq!(map.samples("class_unknown"), ["a.csv row 3: kind=\"6\""]);
}

#[test]
fn a_road_layer_without_names_or_one_ways_is_told_of() {
    let folder = streets("label,oneway", ["A,no", "B,no"]);
    let counts = |keys: &str| {
        let map = folder.read("a.csv", &format!("{ROAD}{keys}"));
        [map.count("no_names"), map.count("no_one_ways")]
    };
    assert_eq!(counts(""), [1, 1]);
    assert_eq!(counts("profile.fields.name = []"), [0, 1]);
    assert_eq!(
        counts("name = 'label'\nprofile.access.one_way_values.no = 'forward'"),
        [0, 0]
    );
}

#[test]
fn only_layers_that_show_nothing_but_names_need_them() {
    let folder = Folder::with("a.csv", "WKT\n\"POLYGON((0 0,1 0,1 1,0 0))\"");
    let count = |class| {
        folder
            .read("a.csv", &format!("as = '{class}'"))
            .count("no_names")
    };
    assert_eq!(
        ["place", "water", "boundary", "fuel"].map(count),
        [1, 0, 0, 0]
    );
}

#[test]
fn a_source_without_rows_is_a_fault_beside_a_good_one() {
    let folder = streets("name", ["A", "B"]);
    let project = "sources = [{ path = 'a.csv', as = 'road' }, { path = 'b.csv', as = 'road' }]";
    let map = folder
        .write("b.csv", "name,WKT\n")
        .project(project)
        .unwrap();
    let mut notices = map.0.statistics().notices.iter();
    assert!(
        notices.any(|(name, it)| name == "empty_source" && it.fault && it.samples[0].id == "b.csv")
    );
}

#[test]
fn null_words_and_a_source_s_placeholders_are_empty() {
    let folder = streets("name,ref,oneway", ["NULL,<Null>,\\N", "nr,NC,NC"]);
    let keys = "as = 'road'\nplaceholders = ['NR', 'NC']";
    let map = folder.read("a.csv", keys);
    assert!(
        map.roads()
            .iter()
            .all(|it| it.text.name.is_empty() && it.text.number.is_empty())
    );
    assert_eq!(map.samples("one_way_unknown"), ["a.csv row 3: oneway=NC"]);
    assert_eq!(folder.read("a.csv", ROAD).road_names(), ["", "nr"]);
}

#[test]
fn a_null_word_that_a_rule_looks_for_is_a_value() {
    let keys = "profile.rules = [{ when.kind = 'NULL', class = 'local' }]";
    assert_eq!(
        streets("name,kind", ["A,NULL", "B,"])
            .read("a.csv", keys)
            .road_names(),
        ["A"]
    );
}

#[test]
fn a_name_is_composed_of_the_fields_that_are_filled() {
    let folder = streets("pre,base,type", ["N,Elm,St", "NULL,Ash,"]);
    let map = folder.read("a.csv", "as = 'road'\nname = '{PRE} {BASE} {TYPE}'");
    assert_eq!(map.road_names(), ["N Elm St", "Ash"]);
    for keys in [
        "name = '{pre} {bsae}'",
        "profile.fields.number = ['{pre}{bsae}']",
    ] {
        folder.refuses(
            "a.csv",
            &format!("{ROAD}{keys}"),
            &["no field `bsae`", "did you mean `base`"],
        );
    }
}

#[test]
fn a_layer_that_lacks_a_field_which_its_neighbour_has_is_told_of() {
    let folder = Folder::with("tiles/a.csv", drawn("Z", &[("0 0, 1 0", "0")]));
    folder.write("tiles/b.csv", drawn("LEVEL", &[("1 0, 2 0", "1")]));
    let map = folder.read("tiles", "as = 'road'\nroads.z_level = 'Z'");
    assert_eq!(map.samples("road_field_missing"), ["b.csv: Z"]);
}

#[test]
fn two_names_for_one_cut_field_are_refused_unless_they_are_of_one_list() {
    let folder = Folder::with("a.csv", drawn("STREET_NAM", &[("0 0, 1 0", "Oak")]));
    let keys = "as = 'road'\nprofile.fields.name = ['STREET_NAME_EN', 'STREET_NAME']";
    assert_eq!(folder.read("a.csv", keys).road_names(), ["Oak"]);
    let folder = Folder::with(
        "a.csv",
        drawn("ELEVATION_,ELEVATIO_1", &[("0 0, 1 0", "0,1")]),
    );
    let keys =
        "as = 'road'\nroads = { from_z_level = 'ELEVATION_FROM', to_z_level = 'ELEVATION_TO' }";
    folder.refuses("a.csv", keys, &["to_z_level", "both lead to", "ELEVATIO_1"]);
}

#[test]
fn a_list_of_tags_that_is_cut_off_keeps_what_it_has_and_is_a_fault() {
    let row = ("0 0, 1 0", r#"primary,"""oneway""=>""yes"",""toll""=>""y""#);
    let map =
        Folder::with("a.csv", drawn("highway,other_tags", &[row])).read("a.csv", "extends = 'osm'");
    assert_eq!(map.samples("tag_list_damaged"), ["a.csv row 2"]);
    assert_eq!(map.drive([1.0, 0.0], [0.0, 0.0]), None);
}

#[test]
fn a_tag_s_column_that_is_cut_too_short_opens_no_one_way_and_is_counted() {
    let rows = ["primary,A,yes,no,", "primary,B,yes,,no"];
    let folder = streets("highway,name,oneway,oneway_mot,motor_ve_1", rows);
    let read = |keys| {
        let map = folder.read("a.csv", keys);
        (map.roads()[0].traits.direction, map.samples("tag_name_cut"))
    };
    let [first, second] = [
        "a.csv row 2: oneway_mot=\"no\"",
        "a.csv row 3: motor_ve_1=\"no\"",
    ];
    assert_eq!(
        read(""),
        (Direction::Forward, vec![first.into(), second.into()])
    );
    let named = "profile.access.one_way_fields = ['oneway:motorcar', 'oneway']";
    assert_eq!(read(named), (Direction::Both, vec![second.into()]));
}

#[test]
fn dots_may_stand_for_the_colons_of_a_tag() {
    let rows = ["primary,A,no", "primary,B,"];
    let map = streets("highway,name,motor_vehicle.forward", rows).read("a.csv", "");
    assert_eq!(map.roads()[0].traits.direction, Direction::Backward);
}

#[test]
fn addresses_without_numbers_are_refused_with_the_key_to_set() {
    let folder = Folder::with("a.csv", "lon,lat,street\n8,50,Oak Avenue\n");
    folder.refuses("a.csv", "as = 'address'", &["fields.house_number"]);
}
