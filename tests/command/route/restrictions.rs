//! One-ways, barriers and turn restrictions.

use super::Map;

const H: &str = "
A   D
B---E
C   F";

/// Without a way to turn round, a banned sequence has no route at all.
const H_ROADS: &str = r#"roads = [
    { nodes = "AB", oneway = true }, { nodes = "CB", oneway = true }, { nodes = "BE" },
    { nodes = "ED", oneway = true }, { nodes = "EF", oneway = true },
]"#;

const CROSS: &str = "
  N--X
W-M--E
  S";

/// From W, the only way to N without the left turn is round the block.
const CROSS_ROADS: &str = r#"roads = [
    { nodes = "WM" }, { nodes = "ME" }, { nodes = "MN" }, { nodes = "MS", oneway = true }, { nodes = "EXN" },
]"#;

fn cross(bans: &str, options: &[&str]) -> Map {
    Map::with_options(CROSS, &format!("{CROSS_ROADS}\nbans = [{bans}]"), options)
}

#[test]
fn two_bans_through_a_crossbar_ban_exactly_those_two_sequences() {
    for border in ["", r#"region_borders = [{ between = "BE" }]"#] {
        let tables =
            format!("{H_ROADS}\nbans = [{{ path = \"ABED\" }}, {{ path = \"CBEF\" }}]\n{border}");
        for map in Map::both_ways(H, &tables) {
            map.drives(&["ABEF", "CBED", "BED", "BEF", "ABE", "CBE", "EB"]);
            assert_eq!([map.path("AD"), map.path("CF")], ["", ""]);
            assert!(border.is_empty() || map.image.region_levels()[0].regions > 1);
        }
    }
}

#[test]
fn a_route_may_end_on_a_road_that_a_ban_runs_through() {
    let drawing = "A   D\nB-m-E\nC   F";
    let map = Map::new(
        drawing,
        &format!("{H_ROADS}\nbans = [{{ path = \"ABED\" }}]"),
    );
    map.drives(&["ABm", "CBm", "mED", "mEF"]);
}

#[test]
fn only_straight_on_bans_every_other_exit() {
    for options in [&[][..], &super::TINY_REGIONS] {
        cross(r#"{ path = "WME", only = true }"#, options)
            .drives(&["WME", "WMEXN", "WMEXNMS", "NMW", "EMS"]);
    }
}

#[test]
fn the_direction_in_which_the_from_road_is_drawn_does_not_matter() {
    let roads = CROSS_ROADS.replace("\"WM\"", "\"MW\"");
    Map::new(
        CROSS,
        &format!("{roads}\nbans = [{{ path = \"WME\", only = true }}]"),
    )
    .drives(&["WMEXN", "NMW"]);
}

#[test]
fn a_ban_binds_a_car_unless_it_excepts_cars_or_names_another_vehicle() {
    let left_turn =
        |tags| cross(&format!("{{ path = \"WMN\", tags = {{ {tags} }} }}"), &[]).path("WN");
    assert_eq!(left_turn(r#"except = "bicycle""#), "WMEXN");
    assert_eq!(left_turn(r#"except = "psv;motorcar""#), "WMN");
    assert_eq!(
        left_turn(r#"restriction = "", "restriction:hgv" = "no_left_turn""#),
        "WMN"
    );
    assert_eq!(
        left_turn(r#"restriction = "", "restriction:motorcar" = "no_left_turn""#),
        "WMEXN"
    );
}

#[test]
fn a_ban_for_weekday_mornings_follows_the_projects_policy_and_is_counted() {
    let ban = r#"{ path = "WMN", tags = { restriction = "", "restriction:conditional" = "no_left_turn @ (Mo-Fr 07:00-09:00)" } }"#;
    for (policy, path) in [("always", "WMEXN"), ("never", "WMN")] {
        let map = cross(ban, &["--set", &format!("timed_restrictions={policy}")]);
        map.drives(&[path]);
        assert!(
            map.report()
                .contains(&format!("restriction_timed_{policy}")),
            "{}",
            map.report()
        );
    }
}

#[test]
fn a_roundabout_is_one_way_unless_a_tag_says_otherwise() {
    let drawing = "  N\nW   E\n  S";
    let ring = |tags| {
        Map::new(
            drawing,
            &format!(r#"roads = [{{ nodes = "SENWS", roundabout = true, tags = {{ {tags} }} }}]"#),
        )
    };
    ring("").drives(&["SE", "ENWS"]);
    ring(r#"oneway = "no""#).drives(&["SE", "ES"]);
}

#[test]
fn a_car_turns_round_at_a_dead_end_and_nowhere_else() {
    let drawing = "  N Y\nW-M-E---F\n    Z";
    let roads = r#"roads = [
        { nodes = "WM" }, { nodes = "MN", oneway = true }, { nodes = "MEF" },
        { nodes = "EY", oneway = true }, { nodes = "EZ", oneway = true },
    ]"#;
    for map in Map::both_ways(drawing, &format!("{roads}\nbans = [{{ path = \"WMN\" }}]")) {
        map.drives(&["WMEFEMN"]);
    }
    let map = Map::new(
        drawing,
        &format!("{roads}\nbans = [{{ path = \"WMN\" }}, {{ path = \"EFE\" }}]"),
    );
    assert_eq!(map.path("WN"), "");
}

#[test]
fn a_barrier_can_be_reached_from_both_sides_but_not_passed() {
    let map = Map::new(
        "A-B-C",
        "roads = [{ nodes = \"ABC\" }]\nnodes = [{ at = \"B\", barrier = true }]",
    );
    map.drives(&["AB", "BA", "BC", "CB"]);
    assert_eq!(map.path("AC"), "");
}

#[test]
fn a_car_turns_back_where_bans_leave_it_no_other_way() {
    let roads = r#"roads = [{ nodes = "AB", oneway = true }, { nodes = "BC" }, { nodes = "CD", oneway = true }, { nodes = "BN" }]
        bans = [{ path = "ABN" }, { path = "BCD" }]"#;
    assert_eq!(Map::new("   N\nA--B--C--D", roads).path("AN"), "ABCBN");
}
