//! Which of the destinations from OpenStreetMap a query means.

use super::assert_at;
use super::osm_maps::{at, built, house, node, square, way};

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
            node(
                14,
                [7.0, 2.0],
                "shop=beauty,name=Usha Salon,addr:street=Long Lane,addr:city=Ayr,addr:state=VT",
            ),
        ],
        "",
    );
    for (query, position) in [
        ("14 Long Lane, Ayr, VT 05753", [2.0, 0.1]),
        ("14 Long Lane, Ayr, VT 05753, US", [2.0, 0.1]),
        ("14 Long Lane, Ayr, US", [2.0, 0.1]),
        ("14 Long Lane, Ayr, Vermont", [2.0, 0.1]),
        ("16 Long Lane, Westend", [4.0, 0.1]),
        ("8262PB 16", [4.0, 0.1]),
        ("8262 PB 16", [4.0, 0.1]),
        ("18 L25 7TD", [6.0, 0.1]),
        ("Palmvale, Long Lane", [6.0, 0.1]),
        ("Palmvale, Ayr", [6.0, 0.1]),
        ("Ayr, VT", [5.0, 3.0]),
        ("Ayr, VT, USA", [5.0, 3.0]),
        ("Ayr, US", [5.0, 3.0]),
        ("Long Lane, Ayr, Usha Slon", [7.0, 2.0]),
        ("Long Lane 14 #2B, Ayr", [2.0, 0.1]),
        ("14 Long Lane #1204", [2.0, 0.1]),
        ("14 Long Lane #26-04, Ayr", [2.0, 0.1]),
        ("Long Lane #16", [4.0, 0.1]),
        ("Back Lane, Ayr, VT", [5.0, 0.5]),
    ] {
        assert_at(&sandbox.best(query)["position"], at(position));
    }
    for query in ["14 Long Lane, Ayr, TX", "8262PB 14", "Back Lane, Westend"] {
        sandbox.kiwic(["search", "out", query]).exits(1);
    }
}

#[test]
fn a_marked_number_of_two_parts_is_no_flat_and_two_capitals_after_a_town_are_its_state() {
    let house = |id, east, street: &str, number: &str| {
        node(
            id,
            [east, 0.1],
            &format!("addr:street={street},addr:housenumber={number}"),
        )
    };
    let elements = [
        house(10, 2.0, "Calle 10", "26"),
        house(11, 4.0, "Calle 26", "13-19"),
        node(12, [5.0, 3.0], "place=town,name=Ayr"),
        node(13, [6.0, 2.0], "shop=florist,name=Flora"),
    ];
    let sandbox = built(&elements, "");
    for (query, name) in [
        ("Calle 26 #59-15", "Calle 26"),
        ("Calle 26 #70-10", "Calle 26"),
        ("Calle 26 #13-19", "Calle 26 13-19"),
    ] {
        assert_eq!(sandbox.best(query)["name"], name, "{query}");
    }
    for query in ["Ayr, FL", "Ayr, FL, USA"] {
        assert_eq!(sandbox.best(query)["kind"], "town", "{query}");
    }
    assert_eq!(sandbox.best("Ayr, Fl")["name"], "Flora");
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
