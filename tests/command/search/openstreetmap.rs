//! What OpenStreetMap's addresses, boundaries and places become.

use super::assert_at;
use super::osm_maps::{at, built, node, square, way, xml};

#[test]
fn a_house_is_tied_to_its_own_street_though_another_is_nearer() {
    let tags = "building=yes,addr:housenumber=8,addr:street=Long Lane";
    let best = built(&[square(10, [4.0, 0.3], 0.1, tags)], "").best("8 Long Lane");
    assert_at(&best["position"], at([4.05, 0.35]));
    assert_at(&best["access"], at([4.05, 0.0]));
}

#[test]
fn a_house_is_tied_to_any_step_of_a_long_link_from_up_to_a_kilometre_away() {
    let points = (0..50).map(|n| node(100 + n, [n.into(), -20.0], ""));
    let mut elements: Vec<_> = points.collect();
    let nodes: Vec<_> = (100..150).collect();
    elements.push(way(100, &nodes, "highway=residential,name=Far Lane"));
    // A thousandth of a degree is 111 m to the north.
    let houses = [
        (1, [1.5, 0.3]),
        (2, [15.5, 1.5]),
        (3, [16.5, 4.0]),
        (4, [48.5, 8.9]),
        (5, [30.5, 9.1]),
    ];
    for (number, [east, north]) in houses {
        let tags = format!("addr:housenumber={number},addr:street=Far Lane");
        elements.push(node(200 + number, [east, north - 20.0], &tags));
    }
    let sandbox = built(&elements, "");
    for (number, [east, north]) in houses {
        let north = if number == 5 { north } else { 0.0 };
        let best = sandbox.best(&format!("{number} Far Lane"));
        assert_at(&best["access"], at([east, north - 20.0]));
    }
}

#[test]
fn a_house_prefers_the_road_to_a_pavement_that_is_less_than_20_metres_nearer() {
    // The pavement is 50 m from both houses, and the road 67 m from one and 72 m from the other.
    let elements = [
        node(10, [1.0, -0.15], ""),
        node(11, [3.0, -0.15], ""),
        way(10, &[10, 11], "highway=footway,name=Long Lane"),
        node(12, [6.0, -0.2], ""),
        node(13, [8.0, -0.2], ""),
        way(11, &[12, 13], "highway=footway,name=Long Lane"),
        node(20, [2.0, -0.6], "addr:housenumber=1,addr:street=Long Lane"),
        node(21, [7.0, -0.65], "addr:housenumber=3,addr:street=Long Lane"),
    ];
    let sandbox = built(&elements, "");
    assert_at(&sandbox.best("1 Long Lane")["access"], at([2.0, 0.0]));
    assert_at(&sandbox.best("3 Long Lane")["access"], at([7.0, -0.2]));
}

#[test]
fn interpolation_lines_and_street_relations_give_addresses() {
    let members =
        "<member type='way' ref='2' role='street'/><member type='node' ref='12' role='house'/>";
    let elements = [
        node(10, [1.0, -0.1], "addr:housenumber=2,addr:street=Long Lane"),
        node(11, [5.0, -0.1], "addr:housenumber=10,addr:street=Long Lane"),
        way(10, &[10, 11], "addr:interpolation=even"),
        node(12, [7.0, 0.6], "addr:housenumber=21"),
        format!(
            "<relation id='1'>{members}{}</relation>",
            xml("type=associatedStreet")
        ),
    ];
    let sandbox = built(&elements, "");
    assert_at(&sandbox.best("8 Long Lane")["position"], at([4.0, -0.1]));
    assert_eq!(sandbox.best("7 Long Lane")["kind"], "street");
    assert_at(&sandbox.best("21 Back Lane")["position"], at([7.0, 0.6]));
}

#[test]
fn the_town_comes_from_a_boundary_else_from_the_address_else_from_the_nearest_place() {
    let elements = [
        square(
            20,
            [0.5, -1.0],
            2.0,
            "boundary=administrative,admin_level=8,name=Bounded",
        ),
        node(
            10,
            [1.0, -0.1],
            "addr:housenumber=1,addr:street=Long Lane,addr:city=Stated",
        ),
        node(
            11,
            [7.0, -0.1],
            "addr:housenumber=7,addr:street=Long Lane,addr:city=Stated",
        ),
        node(12, [7.0, 0.6], "addr:housenumber=9,addr:street=Back Lane"),
        node(13, [8.0, 3.0], "place=village,name=Nearest"),
    ];
    let sandbox = built(&elements, "");
    let towns = ["1 Long Lane", "7 Long Lane", "9 Back Lane"];
    assert_eq!(
        towns.map(|it| sandbox.best(it)["town"].take()),
        ["Bounded", "Stated", "Nearest"]
    );
}

#[test]
fn an_address_that_the_street_file_cannot_hold_is_counted_and_still_found() {
    let elements = [
        node(10, [1.0, 2.0], "addr:housenumber=4,addr:street=Lost Way"),
        node(
            11,
            [2.0, -0.1],
            "addr:housename=Rose Cottage,addr:street=Long Lane",
        ),
    ];
    let sandbox = built(&elements, "");
    assert_at(&sandbox.best("4 Lost Way")["position"], at([1.0, 2.0]));
    assert_at(
        &sandbox.best("Rose Cottage, Long Lane")["position"],
        at([2.0, -0.1]),
    );
    let notices = sandbox.json("report.json")["search"]["notices"].to_string();
    for counted in [
        "address_untied",
        "Lost Way",
        "house_number_not_numeric",
        "Rose Cottage",
    ] {
        assert!(notices.contains(counted), "{notices}");
    }
}

#[test]
fn a_projects_rules_for_places_come_before_the_built_in_ones() {
    let elements = [
        square(20, [1.0, 1.0], 0.2, "tourism=hotel,name=Grand"),
        node(10, [2.0, 1.0], "amenity=fuel,name=Quick"),
        node(11, [3.0, 1.0], "emergency=phone"),
    ];
    let profile = "profile.places = [
        { when.amenity = 'fuel', category = 'skip' },
        { when.emergency = 'phone', category = 'sos', nameless = true }]";
    let sandbox = built(&elements, profile);
    assert_eq!(sandbox.best("grand")["category"], "hotel");
    sandbox.line("search out Quick").exits(1);
    (sandbox.line("search out --category sos").succeeds()).prints("9.00300,45.00100");
}

#[test]
fn a_town_just_outside_a_clip_or_an_edition_still_names_the_streets_inside() {
    let town = node(10, [-20.0, 0.0], "place=town,name=Weston");
    let clip = "clip = [8.995, 44.99, 9.02, 45.01]";
    let sandbox = built(&[town], clip);
    assert_eq!(sandbox.best("Long Lane, Weston")["town"], "Weston");
    sandbox.line("search out Weston").exits(1);
    let editions = ["a", "b"].map(|name| format!("[[editions]]\nname = '{name}'\n{clip}\n"));
    sandbox.write(
        "all.toml",
        format!("version = 1\nsources = ['map.osm']\n{}", editions.concat()),
    );
    sandbox.line("build all.toml -o release").succeeds();
    assert!(sandbox.files("release/a") == sandbox.files("out"));
}

#[test]
fn a_street_without_junctions_is_found_in_each_town_that_it_reaches() {
    let town = |id, east, name| {
        let tags = format!("boundary=administrative,admin_level=8,name={name}");
        square(id, [east, -4.0], 8.0, &tags)
    };
    let sandbox = built(&[town(10, -0.5, "Aston"), town(20, 7.5, "Burton")], "");
    for query in ["Long Lane, Aston", "Long Lane, Burton"] {
        assert_eq!(sandbox.best(query)["name"], "Long Lane");
    }
}

#[test]
fn a_further_field_for_names_makes_a_second_language_searchable() {
    let elements = [
        way(
            3,
            &[1, 3],
            "highway=residential,name=Myllytie,name:sv=Kvarnvägen",
        ),
        node(10, [5.0, 3.0], "place=town,name=Espoo,name:sv=Esbo"),
    ];
    let sandbox = built(&elements, "profile.fields.name = ['name', 'name:sv']");
    assert_eq!(sandbox.best("Kvarnvägen, Esbo")["name"], "Myllytie");
}

#[test]
fn the_ends_of_an_interpolation_line_take_its_street() {
    let elements = [
        node(10, [1.0, 0.1], "addr:housenumber=12"),
        node(11, [3.0, 0.1], "addr:housenumber=16"),
        way(
            3,
            &[10, 11],
            "addr:interpolation=even,addr:street=Long Lane",
        ),
    ];
    let best = built(&elements, "").best("16 Long Lane");
    assert_at(&best["position"], at([3.0, 0.1]));
}
