//! What each level of a drawn map shows. Cases that need exact lattice points are the tiler's own.

use serde_json::Value;

use crate::support::Sandbox;

/// Builds a drawing at 500 m a character, on levels 0 to 10.
fn built(drawing: &str, tables: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let head = "fixture = 2\norigin = [9.003, 45.003]\nscale = 500";
    sandbox.write(
        "map.toml",
        format!("{head}\ndrawing = '''\n{drawing}\n'''\n{tables}"),
    );
    sandbox
        .line("build map.toml -o out --set grid.levels=0,2,4,6,8,10")
        .succeeds();
    sandbox.line("verify out").succeeds();
    sandbox
}

/// The values of one property among a level's features, sorted.
fn values(sandbox: &Sandbox, level: i8, layer: &str, property: &str) -> Vec<String> {
    let found = sandbox
        .line(&format!("export out --level {level} --layers {layer}"))
        .succeeds()
        .json();
    let value = |feature: &Value| feature["properties"][property].to_string().replace('"', "");
    let mut values: Vec<_> = found["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(value)
        .collect();
    values.sort();
    values
}

fn kinds(mut values: Vec<String>) -> Vec<String> {
    values.dedup();
    values
}

#[test]
fn each_level_shows_the_classes_that_the_profile_gives_it() {
    let roads = "roads = [
        { nodes = 'Aa', class = 'primary' }, { nodes = 'Bb', class = 'secondary' },
        { nodes = 'Cc', class = 'tertiary' }, { nodes = 'Dd' }, { nodes = 'Ee', class = 'path' },
    ]";
    let map = built(
        "A--------a\nB--------b\nC--------c\nD--------d\nE--------e",
        roads,
    );
    let types = |level| kinds(values(&map, level, "roads", "type"));
    assert_eq!([0, 2, 4, 6].map(|level| types(level).len()), [5, 3, 2, 1]);
    assert_eq!(types(6), ["highway"]);
    let count = |property, wanted: &str| {
        values(&map, 0, "roads", property)
            .iter()
            .filter(|value| *value == wanted)
            .count()
    };
    assert_eq!(count("routable", "false"), count("type", "walkway"));
}

#[test]
fn a_motorway_that_ends_in_slip_roads_keeps_the_one_to_the_next_motorway() {
    let drawing = "
A-------B-------C
X---J
    |
    |
    |
    |
    |
    |
    |
    |
    S";
    let roads = "roads = [
        { nodes = 'ABC', class = 'motorway' }, { nodes = 'SJ', class = 'motorway' },
        { nodes = 'JB', class = 'trunk', ramp = true, oneway = true },
        { nodes = 'JX', class = 'primary', ramp = true, oneway = true },
    ]";
    let map = built(drawing, roads);
    assert_eq!(kinds(values(&map, 2, "roads", "code")), ["0", "1", "2"]);
    // At level 8's scale the slip road shrinks to a junction, which parts the through road.
    assert_eq!(values(&map, 8, "roads", "code"), ["0", "0", "0"]);
    map.line("build map.toml -o out --set grid.levels=0,2,4,6,8,10 --set parcels.tolerance=0")
        .succeeds();
    assert_eq!(kinds(values(&map, 8, "roads", "code")), ["0", "1"]);
}

#[test]
fn places_show_on_the_levels_that_suit_their_rank() {
    let places = ["town", "village", "suburb", "hamlet"];
    let labels = places.iter().zip('A'..).map(|(class, at)| {
        format!("[[labels]]\nat = '{at}'\nclass = '{class}'\nname = '{class}'\n")
    });
    let map = built(
        &["A", "B", "C", "D"].join(&" ".repeat(80)),
        &labels.collect::<String>(),
    );
    let names = |level| values(&map, level, "names", "name");
    assert_eq!([0, 2, 4, 6].map(|level| names(level).len()), [4, 3, 2, 1]);
    assert_eq!(names(6), ["town"]);
}

#[test]
fn a_capital_goes_before_its_country_until_the_level_shows_continents() {
    let labels = "labels = [
        { at = 'A', class = 'country', name = 'Country' }, { at = 'B', class = 'capital', name = 'Capital' },
    ]";
    let map = built("AB", labels);
    assert_eq!(values(&map, 8, "names", "name"), ["Capital"]);
    assert_eq!(values(&map, 10, "names", "name"), ["Country"]);
}

#[test]
fn a_town_and_its_built_up_area_are_named_once() {
    let tables = "areas = [{ nodes = 'ABCD', class = 'built_up', name = 'Rabat' }]
        labels = [{ at = 'T', name = 'Rabat' }]";
    let map = built("A B\n T\nD C", tables);
    assert_eq!(values(&map, 0, "names", "name"), ["Rabat"]);
}
