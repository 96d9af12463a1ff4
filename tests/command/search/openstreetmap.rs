//! What OpenStreetMap's addresses, boundaries and places become.

use super::assert_at;
use crate::support::Sandbox;

/// Positions are in thousandths of a degree from 9 E, 45 N.
fn node(id: u32, [east, north]: [f64; 2], tags: &str) -> String {
    let [lon, lat] = at([east, north]);
    format!(
        "<node id='{id}' lon='{lon}' lat='{lat}'>{}</node>",
        xml(tags)
    )
}

fn at([east, north]: [f64; 2]) -> [f64; 2] {
    [9.0 + east / 1000.0, 45.0 + north / 1000.0]
}

fn way(id: u32, nodes: &[u32], tags: &str) -> String {
    let nodes: String = nodes.iter().map(|id| format!("<nd ref='{id}'/>")).collect();
    format!("<way id='{id}'>{nodes}{}</way>", xml(tags))
}

fn xml(tags: &str) -> String {
    let pairs = tags.split(',').filter_map(|tag| tag.split_once('='));
    (pairs.map(|(key, value)| format!("<tag k='{key}' v='{value}'/>"))).collect()
}

/// A closed way whose nodes have the ids from its own on.
fn square(id: u32, [east, north]: [f64; 2], side: f64, tags: &str) -> String {
    let corners = [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]].into_iter();
    let nodes = corners
        .zip(id..)
        .map(|([x, y], id)| node(id, [east + x, north + y], ""));
    nodes.collect::<String>() + &way(id, &[id, id + 1, id + 2, id + 3, id], tags)
}

/// Long Lane runs east along 45 N, and Back Lane a little to the north of it.
fn built(elements: &[String], profile: &str) -> Sandbox {
    let roads = [
        node(1, [0.0, 0.0], ""),
        node(2, [10.0, 0.0], ""),
        node(3, [0.0, 0.5], ""),
        node(4, [10.0, 0.5], ""),
        way(1, &[1, 2], "highway=residential,name=Long Lane"),
        way(2, &[3, 4], "highway=residential,name=Back Lane"),
    ];
    let sandbox = Sandbox::new();
    let elements = roads.concat() + &elements.concat();
    sandbox.write("map.osm", format!("<osm version='0.6'>{elements}</osm>"));
    sandbox.write(
        "map.toml",
        format!("version = 1\nsources = ['map.osm']\n{profile}"),
    );
    (sandbox.line("build map.toml -o out --report report.json")).succeeds();
    sandbox.line("verify out").succeeds();
    sandbox
}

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
fn a_postal_code_lies_at_its_houses_and_picks_its_street_from_hundreds() {
    let town = |n: u32| {
        let (id, north) = (100 + 4 * n, 100.0 + 30.0 * f64::from(n));
        let house = format!(
            "addr:housenumber=5,addr:street=Hauptweg,addr:postcode={}",
            7000 + n
        );
        node(id, [0.0, north], &format!("place=village,name=Dorf{n}"))
            + &node(id + 1, [9.0, north], "")
            + &node(id + 2, [1.0, north + 0.1], &house)
            + &way(id, &[id, id + 1], "highway=residential,name=Hauptweg")
    };
    let sandbox = built(&Vec::from_iter((0..500).map(town)), "");
    for n in [0, 250, 499] {
        let (code, north) = (7000 + n, 100.0 + 30.0 * f64::from(n));
        for query in [format!("Hauptweg 5, {code}"), code.to_string()] {
            assert_at(&sandbox.best(&query)["position"], at([1.0, north + 0.1]));
        }
        for number in ["8", "8 bis"] {
            let street = sandbox.best(&format!("Hauptweg {number}, {code}"));
            assert_eq!(street["town"], format!("Dorf{n}"));
        }
    }
}

#[test]
fn a_typed_town_beats_nearness_and_a_typed_state_chooses_among_namesakes() {
    let town = |id, north, name: &str| {
        let house = format!("addr:housenumber=5,addr:street=Ring,addr:city={name}");
        node(id, [0.0, north], &format!("place=town,name={name}"))
            + &node(id + 1, [9.0, north], "")
            + &node(id + 2, [5.0, north], &house)
            + &way(id, &[id, id + 1], "highway=residential,name=Ring")
    };
    let elements = [
        town(10, 400.0, "Hallein"),
        town(20, 800.0, "Salzburg"),
        town(30, 100.0, "Villach"),
        node(40, [20.0, 400.0], "place=state,name=Salzburg"),
        node(41, [20.0, 50.0], "place=state,name=Kärnten"),
    ];
    let sandbox = built(&elements, "");
    let near_hallein = |query| {
        sandbox
            .kiwic(["search", "out", query, "--near", "9,45.4", "--json"])
            .json()
    };
    assert_eq!(
        near_hallein("Ring 5, Salzburg")["results"][0]["town"],
        "Salzburg"
    );
    assert_eq!(sandbox.best("Ring 5, Kärnten")["town"], "Villach");
}

#[test]
fn a_place_is_found_by_the_kind_that_gave_its_category_and_in_customary_letters() {
    let elements = [
        node(
            10,
            [1.0, 1.0],
            "shop=supermarket,amenity=post_office,name=Coop",
        ),
        node(11, [2.0, 1.0], "amenity=fast_food,name=Большая Полянка Юг"),
    ];
    let sandbox = built(&elements, "");
    let shop = sandbox.best("Coop");
    assert_eq!(
        [&shop["category"], &shop["subcategory"]],
        ["shop", "supermarket"]
    );
    for query in ["fast food", "Bolshaya Polyanka Yug"] {
        assert_at(&sandbox.best(query)["position"], at([2.0, 1.0]));
    }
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
fn any_part_of_an_address_may_be_typed_and_a_wrong_one_finds_nothing() {
    let house =
        |id, east, tags: &str| node(id, [east, 0.1], &format!("addr:street=Long Lane,{tags}"));
    let sandbox = built(
        &[
            house(
                10,
                2.0,
                "addr:housenumber=14,addr:city=Ayr,addr:state=VT,addr:postcode=05753",
            ),
            house(
                11,
                4.0,
                "addr:housenumber=16,addr:suburb=Westend,addr:postcode=8262PB",
            ),
            house(
                12,
                6.0,
                "addr:housenumber=18,addr:housename=Palmvale,addr:postcode=L25 7TD",
            ),
            node(13, [5.0, 3.0], "place=town,name=Ayr"),
        ],
        "",
    );
    for (query, position) in [
        ("14 Long Lane, Ayr, VT 05753", [2.0, 0.1]),
        ("16 Long Lane, Westend", [4.0, 0.1]),
        ("8262PB 16", [4.0, 0.1]),
        ("8262 PB 16", [4.0, 0.1]),
        ("18 L25 7TD", [6.0, 0.1]),
        ("Palmvale, Long Lane", [6.0, 0.1]),
        ("Palmvale, Ayr", [6.0, 0.1]),
        ("Ayr, VT", [5.0, 3.0]),
        ("Back Lane, Ayr, VT", [5.0, 0.5]),
    ] {
        assert_at(&sandbox.best(query)["position"], at(position));
    }
    for query in ["14 Long Lane, Ayr, TX", "8262PB 14", "Back Lane, Westend"] {
        sandbox.kiwic(["search", "out", query]).exits(1);
    }
}

#[test]
fn a_hamlet_comes_before_a_house_of_its_name_and_its_tenants() {
    let address = "addr:street=Long Lane,addr:housenumber=2,addr:housename=Forum";
    let elements = [
        node(10, [1.0, 0.1], &format!("amenity=cafe,name=Bean,{address}")),
        node(12, [3.0, 0.1], address),
        node(11, [8.0, 2.0], "place=hamlet,name=Forum"),
    ];
    assert_at(
        &built(&elements, "").best("Forum")["position"],
        at([8.0, 2.0]),
    );
}

#[test]
fn an_island_is_a_destination_and_may_still_end_a_query() {
    let sandbox = built(&[node(10, [5.0, 3.0], "place=island,name=Thoddoo")], "");
    assert_at(&sandbox.best("Thoddoo")["position"], at([5.0, 3.0]));
    assert_eq!(sandbox.best("Long Lane, Thoddoo")["name"], "Long Lane");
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

fn house(id: u32, east: f64, number: &str, tags: &str) -> String {
    let tags = format!("addr:street=Long Lane,addr:housenumber={number},{tags}");
    node(id, [east, 0.1], &tags)
}

#[test]
fn a_house_is_found_with_a_flat_an_initial_or_a_postal_code_that_nothing_contradicts() {
    let elements = [
        house(10, 1.0, "1", ""),
        house(11, 2.0, "3", "addr:postcode=21224"),
        house(12, 3.0, "13", "addr:postcode=1300"),
        house(13, 4.0, "5А", ""),
        house(14, 5.0, "7 с2", ""),
        node(
            16,
            [400.0, 0.0],
            "addr:street=Pier 1 7,addr:housenumber=1,addr:postcode=IM9 1BB",
        ),
        house(17, 7.0, "Unit 6", "addr:postcode=NP19 4PT"),
        house(18, 8.0, "2400", ""),
        node(15, [6.0, 0.1], "tourism=hotel,name=A&amp;R b&amp;b"),
    ];
    let sandbox = built(&elements, "");
    for (query, east) in [
        ("Long Lane 1-3", 1.0),
        ("Long Lane 1/3", 1.0),
        ("1 Long Lane NP20 4DE", 1.0),
        ("Long Lane 1, 9497", 1.0),
        ("3 Long Lane 21224-1111", 2.0),
        ("Flat 3, 13 Long Lane", 3.0),
        ("13 Long Lane Apt B", 3.0),
        ("L. Lane n. 13", 3.0),
        ("Unit 6 NP19 4PT", 7.0),
        ("Long Lane 2400 Apt 3", 8.0),
        ("Long Lane, д. 5 А", 4.0),
        ("Long Lane 7 стр. 2", 5.0),
    ] {
        let best = sandbox.best(query);
        assert_eq!(best["kind"], "address", "{query}");
        assert_at(&best["position"], at([east, 0.1]));
    }
    assert_eq!(sandbox.best("A&R b&b")["kind"], "place");
    assert_at(&sandbox.best("21224 3")["position"], at([2.0, 0.1]));
    for query in ["3 Long Lane 21231", "Flat 3, 26 Long Lane", "17 Long Ln"] {
        assert_eq!(sandbox.best(query)["kind"], "street", "{query}");
    }
    // That postal code is in use 30 km away.
    for query in [
        "1 Long Lane IM9 1BB",
        "IM9 9ZX",
        "L Lane",
        "hotel 1300",
        "Long NP20 4DE",
    ] {
        sandbox.kiwic(["search", "out", query]).exits(1);
    }
}

#[test]
fn the_typed_town_s_street_comes_before_a_house_across_its_boundary() {
    let town = |id, east, name: &str| {
        let tags = format!("boundary=administrative,admin_level=8,name={name}");
        let label = format!("place=village,name={name}");
        square(id, [east, -5.0], 14.0, &tags) + &node(id + 4, [east + 7.0, 3.0], &label)
    };
    for other in ["Ayr", "Triesen"] {
        let elements = [
            town(20, -1.0, "Triesenberg"),
            town(30, 13.0, other),
            house(10, 9.0, "33", ""),
            node(11, [14.0, 2.0], ""),
            node(12, [20.0, 2.0], ""),
            way(3, &[11, 12], "highway=residential,name=Long Lane"),
        ];
        let best = built(&elements, "").best(&format!("Long Lane 33, {other}"));
        assert_eq!([&best["kind"], &best["town"]], ["street", other]);
    }
}

#[test]
fn a_japanese_house_is_found_by_its_area_and_block() {
    let in_block = |id, east, tags: &str| {
        node(
            id,
            [east, 0.1],
            &format!("addr:city=東京,addr:neighbourhood=2丁目,{tags}"),
        )
    };
    let elements = [
        in_block(
            10,
            1.0,
            "addr:quarter=西新宿,addr:block_number=8,addr:housenumber=1",
        ),
        in_block(
            11,
            2.0,
            "addr:quarter=西新宿,addr:block_number=1,addr:housenumber=8",
        ),
        in_block(
            12,
            3.0,
            "addr:quarter=代々木,addr:block_number=8,addr:housenumber=1",
        ),
        in_block(13, 4.0, "addr:quarter=代々木,addr:block_number=9"),
    ];
    let sandbox = built(&elements, "");
    for (query, east) in [
        ("西新宿2丁目8-1", 1.0),
        ("東京西新宿2丁目1番8号", 2.0),
        ("代々木2丁目8-1", 3.0),
        ("代々木2丁目9番地", 4.0),
    ] {
        assert_at(&sandbox.best(query)["position"], at([east, 0.1]));
    }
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
