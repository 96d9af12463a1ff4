//! Overture's connectors and rules.

use serde_json::{Value, json};

use super::{Folder, Map, course};

fn segment(id: &str, steps: &str, connectors: &[(&str, f64)], mut properties: Value) -> String {
    if properties.get("subtype").is_none() {
        properties["subtype"] = "road".into();
        properties["class"] = "residential".into();
    }
    properties["connectors"] = connectors
        .iter()
        .map(|(id, at)| json!({ "connector_id": id, "at": at }))
        .collect();
    json!({ "id": id, "properties": properties, "geometry": { "type": "LineString", "coordinates": course(steps) } }).to_string()
}

/// A street from west to east with these properties, which one from the south crosses at a connector.
fn crossing(properties: Value) -> Map {
    let segments = [
        segment(
            "main",
            "0 2, 2 2, 3 2, 4 2",
            &[("w", 0.0), ("x", 0.5), ("e", 1.0)],
            properties,
        ),
        segment(
            "side",
            "2 0, 2 2, 2 4",
            &[("s", 0.0), ("x", 0.5), ("n", 1.0)],
            json!({}),
        ),
        segment(
            "over",
            "3 0, 3 2, 3 4",
            &[("p", 0.0), ("q", 1.0)],
            json!({}),
        ),
    ];
    Folder::with("a.geojsonl", segments.join("\n")).read("a.geojsonl", "")
}

#[test]
fn segments_join_at_connectors_and_not_at_other_shared_vertices() {
    let map =
        crossing(json!({ "names": { "primary": "Main Street" }, "routes": [{ "ref": "7" }] }));
    assert_eq!(
        [
            map.drive([0.0, 2.0], [2.0, 4.0]),
            map.drive([0.0, 2.0], [3.0, 4.0])
        ],
        [Some(4), None]
    );
    assert_eq!(
        (
            map.roads()[0].text.name.best(),
            map.roads()[0].text.number.as_str()
        ),
        ("Main Street", "7")
    );
}

#[test]
fn access_rules_bind_a_car_by_heading_mode_and_stretch() {
    let cases = [
        (
            json!([{ "access_type": "denied", "when": { "heading": "backward" } }]),
            [true, true, false],
        ),
        (
            json!([{ "access_type": "denied", "when": { "heading": "backward" } }, { "access_type": "allowed", "when": { "mode": ["car"] } }]),
            [true, true, false],
        ),
        (
            json!([{ "access_type": "denied", "when": { "mode": ["hgv", "bicycle"] } }]),
            [true; 3],
        ),
        (
            json!([{ "access_type": "denied", "when": { "vehicle": [{ "dimension": "weight" }] } }]),
            [true; 3],
        ),
        (
            json!([{ "access_type": "denied" }, { "access_type": "allowed", "when": { "using": ["at_destination"] } }]),
            [true; 3],
        ),
        (
            json!([{ "access_type": "allowed", "when": { "using": ["to_deliver"] } }]),
            [false; 3],
        ),
        (
            json!([{ "access_type": "denied", "between": [0.6, 0.7] }]),
            [true, false, true],
        ),
    ];
    for (rules, expected) in cases {
        let map = crossing(json!({ "access_restrictions": rules }));
        let drives = [
            ([0.0, 2.0], [2.0, 4.0]),
            ([0.0, 2.0], [4.0, 2.0]),
            ([2.0, 4.0], [0.0, 2.0]),
        ];
        assert_eq!(
            drives.map(|(from, to)| map.drive(from, to).is_some()),
            expected,
            "{rules}"
        );
    }
}

#[test]
fn a_speed_limit_and_a_bridge_hold_for_their_stretch_of_one_unbroken_road() {
    let map = crossing(json!({
        "speed_limits": [{ "max_speed": { "value": 20, "unit": "mph" }, "between": [0.0, 0.25] }],
        "road_flags": [{ "values": ["is_bridge"], "between": [0.875, 1.0] }],
    }));
    let mut stretches: Vec<_> = map.roads()[..3]
        .iter()
        .map(|road| (road.traits.speed, road.traits.bridge))
        .collect();
    stretches.sort_unstable();
    assert_eq!(
        (stretches, map.drive([0.0, 2.0], [4.0, 2.0])),
        (vec![(25, false), (25, true), (32, false)], Some(4))
    );
}

#[test]
fn a_prohibited_transition_bans_one_turn_in_the_middle_of_two_segments() {
    let transition = |to: &str, mode: &str| json!({ "sequence": [{ "connector_id": "x", "segment_id": to }], "final_heading": "forward", "when": { "heading": "forward", "mode": [mode] } });
    let map = crossing(
        json!({ "prohibited_transitions": [transition("over", "car"), transition("side", "car"), transition("side", "hgv")] }),
    );
    let drives = [
        ([0.0, 2.0], [2.0, 4.0]),
        ([0.0, 2.0], [2.0, 0.0]),
        ([4.0, 2.0], [2.0, 4.0]),
    ];
    assert_eq!(
        drives.map(|(from, to)| map.drive(from, to)),
        [None, Some(4), Some(4)]
    );
    assert_eq!(
        [
            map.count("restriction_disconnected"),
            map.count("restriction_not_for_cars"),
            map.0.statistics().restrictions_applied
        ],
        [1; 3]
    );
}

#[test]
fn a_transition_from_a_closed_stretch_is_no_fault() {
    let map = crossing(json!({
        "access_restrictions": [{ "access_type": "denied", "between": [0.0, 0.6] }],
        "prohibited_transitions": [{ "sequence": [{ "connector_id": "x", "segment_id": "side" }] }],
    }));
    assert_eq!(
        [
            map.count("restriction_disconnected"),
            map.count("restriction_not_for_cars")
        ],
        [0, 1]
    );
}

#[test]
fn a_segment_means_what_the_same_road_means_in_openstreetmap() {
    let rule = |kind: &str, when: Value| json!([{ "access_type": kind, "when": when }]);
    let low = json!({ "vehicle": [{ "dimension": "height", "comparison": "greater_than", "value": 4, "unit": "ft" }] });
    for (properties, drivable, destination_only) in [
        (json!({}), true, false),
        (
            json!({ "access_restrictions": rule("allowed", json!({ "recognized": ["as_private"] })) }),
            true,
            true,
        ),
        (
            json!({ "access_restrictions": rule("allowed", json!({ "using": ["as_customer"] })) }),
            true,
            true,
        ),
        (
            json!({ "subclass_rules": [{ "value": "parking_aisle" }] }),
            true,
            true,
        ),
        (
            json!({ "access_restrictions": rule("denied", low) }),
            false,
            false,
        ),
        (
            json!({ "access_restrictions": rule("denied", json!({ "during": "Mo-Fr" })) }),
            false,
            false,
        ),
        (
            json!({ "road_flags": [{ "values": ["is_under_construction"] }] }),
            false,
            false,
        ),
        (
            json!({ "road_flags": [{ "values": ["is_abandoned"] }] }),
            false,
            false,
        ),
        (
            json!({ "subtype": "water", "access_restrictions": rule("allowed", json!({ "mode": ["foot"] })) }),
            false,
            false,
        ),
        (
            json!({ "subtype": "water", "access_restrictions": rule("allowed", json!({ "mode": ["foot", "car"] })) }),
            true,
            false,
        ),
    ] {
        let line = segment(
            "only",
            "0 2, 4 2",
            &[("w", 0.0), ("e", 1.0)],
            properties.clone(),
        );
        let traits = Folder::with("a.geojsonl", line)
            .read("a.geojsonl", "")
            .roads()[0]
            .traits;
        assert_eq!(
            (traits.drivable, traits.destination_only),
            (drivable, destination_only),
            "{properties}"
        );
    }
}

#[test]
fn a_layer_s_false_and_zero_are_no() {
    let feature = |properties: Value| json!({ "properties": properties, "geometry": { "type": "LineString", "coordinates": course("0 0, 1 0") } });
    let traits = |properties| {
        Folder::with("a.geojsonl", feature(properties).to_string())
            .read("a.geojsonl", "")
            .roads()[0]
            .traits
    };
    let plain = traits(
        json!({ "highway": "tertiary", "bridge": 0, "tunnel": false, "oneway": 0.0, "toll": false }),
    );
    assert_eq!(plain, traits(json!({ "highway": "tertiary" })));
    let special =
        traits(json!({ "highway": "tertiary", "bridge": 1, "toll": true, "motorcar": false }));
    assert!(special.bridge && special.toll && !special.drivable);
}

#[test]
fn names_by_language_may_be_an_object_or_a_list_of_pairs() {
    for common in [
        json!({ "fr": "Quai", "de": "Ufer" }),
        json!([["fr", "Quai"], ["de", "Ufer"]]),
        json!([{ "key": "fr", "value": "Quai" }, { "key": "de", "value": "Ufer" }]),
    ] {
        let names = json!({ "names": { "primary": "Kade", "common": common } });
        let folder = Folder::with(
            "a.geojsonl",
            segment("a", "0 0, 1 0", &[("w", 0.0), ("e", 1.0)], names),
        );
        let map = folder
            .project("language = 'de'\n[[sources]]\npath = 'a.geojsonl'")
            .unwrap();
        assert_eq!(map.roads()[0].text.name.best(), "Ufer", "{common}");
    }
}

#[test]
fn a_short_closure_round_a_vertex_and_the_lower_of_two_limits_close_a_long_segment() {
    let wider = |value| {
        let size = json!({ "dimension": "width", "comparison": "greater_than", "value": value, "unit": "m" });
        json!({ "access_type": "denied", "when": { "vehicle": [size] } })
    };
    let closure = json!({ "access_type": "denied", "between": [0.499, 0.501] });
    for (rules, is_open) in [
        (vec![wider(3.0)], true),
        (vec![wider(1.2), wider(3.0)], false),
        (vec![closure], false),
    ] {
        let rules = json!({ "access_restrictions": rules });
        let line = segment("a", "0 2, 25 2, 50 2", &[("w", 0.0), ("e", 1.0)], rules);
        let map = Folder::with("a.geojsonl", line).read("a.geojsonl", "");
        assert_eq!(map.drive([0.0, 2.0], [50.0, 2.0]).is_some(), is_open);
    }
}

#[test]
fn a_segment_in_several_parts_keeps_its_one_way() {
    let rules = json!({ "access_restrictions": [{ "access_type": "denied", "when": { "heading": "backward" } }] });
    let mut line: Value = segment("a", "0 2, 4 2", &[("w", 0.0), ("e", 1.0)], rules)
        .parse()
        .unwrap();
    line["geometry"] = json!({ "type": "MultiLineString", "coordinates": [course("0 2, 2 2"), course("2 2, 4 2")] });
    let map = Folder::with("a.geojsonl", line.to_string()).read("a.geojsonl", "");
    let (west, east) = ([0.0, 2.0], [4.0, 2.0]);
    assert_eq!(
        [map.drive(west, east), map.drive(east, west)],
        [Some(4), None]
    );
    assert_eq!(map.count("node_id_missing"), 1);
}

#[test]
fn a_name_and_a_route_number_hold_for_their_stretch() {
    let name = |value, between: [f64; 2]| json!({ "variant": "common", "value": value, "between": between });
    let rules = json!([
        name("Mill Lane", [0.0, 0.25]),
        name("High Street", [0.25, 0.75]),
        { "variant": "common", "language": "de", "value": "Mühlweg", "between": [0.0, 0.25] },
        { "variant": "alternate", "value": "The Strip" },
    ]);
    let properties = json!({
        "names": { "primary": "High Street", "common": { "de": "Hochstraße" }, "rules": rules },
        "routes": [{ "ref": "7", "between": [0.0, 0.5] }, { "name": "Coast Road" }, { "ref": "12" }],
    });
    let ends = [("w", 0.0), ("e", 1.0)];
    let folder = Folder::with("a.geojsonl", segment("a", "0 0, 8 0", &ends, properties));
    for (language, [first, second]) in [
        ("en", ["Mill Lane", "High Street"]),
        ("de", ["Mühlweg", "Hochstraße"]),
    ] {
        let project = format!("language = '{language}'\n[[sources]]\npath = 'a.geojsonl'");
        let map = folder.project(&project).unwrap();
        let roads = map.roads();
        let texts = roads
            .iter()
            .map(|it| (it.text.name.best(), &*it.text.number));
        assert_eq!(
            Vec::from_iter(texts),
            [
                (first, "7;12"),
                (second, "7;12"),
                (second, "12"),
                ("", "12")
            ]
        );
        assert_eq!(map.drive([0.0, 0.0], [8.0, 0.0]), Some(8));
    }
}

#[test]
fn a_railway_that_is_out_of_use_is_not_drawn() {
    let disused = |between: [f64; 2]| json!({ "values": ["is_disused"], "between": between });
    for (flags, count) in [
        (json!([{ "values": ["is_bridge", "is_abandoned"] }]), 0),
        (json!([disused([0.0, 0.4]), disused([0.4, 1.0])]), 0),
        (json!([disused([0.0, 0.5]), disused([0.0, 0.5])]), 1),
        (json!([{ "values": ["is_bridge"] }]), 1),
    ] {
        let rail = json!({ "subtype": "rail", "class": "unknown", "rail_flags": flags });
        assert_eq!(crossing(rail).features().len(), count, "{flags}");
    }
}

#[test]
fn a_destination_is_on_the_sign_of_the_link_that_it_names_and_for_its_heading() {
    let sign = |onto: [&str; 3], labels: Value| json!({ "to_segment_id": onto[0], "to_connector_id": onto[1], "final_heading": onto[2], "labels": labels });
    let north =
        json!([{ "value": "Harbour", "type": "unknown" }, { "value": "A 7", "type": "route_ref" }]);
    let destinations = json!([
        sign(["side", "x", "forward"], north),
        sign(
            ["side", "x", "forward"],
            json!([{ "value": "Harbour" }, { "value": "Zoo" }])
        ),
        sign(["side", "n", "backward"], json!([{ "value": "Centre" }])),
        sign(["side", "s", "backward"], json!([{ "value": "Nowhere" }])),
        sign(["absent", "x", "forward"], json!([{ "value": "Beyond" }])),
    ]);
    let map = crossing(json!({ "destinations": destinations }));
    let mut signed = map.roads();
    signed.retain(|road| road.text.has_signs());
    let [road] = &signed[..] else {
        panic!("{signed:?}")
    };
    assert_eq!(
        (
            &*road.text.destination,
            road.text.destination_backward.as_deref()
        ),
        ("A 7;Harbour;Zoo", Some("Centre"))
    );
}

#[test]
fn malformed_texts_are_counted_and_cost_no_road() {
    let rule = json!({ "variant": "common", "value": "Oak Street", "between": [0.5] });
    for (properties, count) in [
        (json!({ "destinations": "Harbour" }), 1),
        (json!({ "routes": 7 }), 1),
        (
            json!({ "names": { "primary": "Main", "rules": [rule] } }),
            1,
        ),
        (json!({ "names": "The road between the lakes" }), 0),
    ] {
        let map = crossing(properties);
        assert_eq!(map.drive([0.0, 2.0], [4.0, 2.0]), Some(4));
        assert_eq!(map.count("texts_malformed"), count);
    }
}

#[test]
fn a_cut_segment_that_two_tiles_hold_counts_once() {
    let bridge = json!({ "road_flags": [{ "values": ["is_bridge"], "between": [0.25, 0.5] }] });
    let row = segment("a", "0 0, 8 0", &[("w", 0.0), ("e", 1.0)], bridge);
    let map = Folder::with("a.geojsonl", [&*row; 2].join("\n")).read("a.geojsonl", "");
    assert_eq!(map.network_steps(), 8);
}

#[test]
fn a_route_number_may_be_a_number_or_a_column_of_its_own() {
    for properties in [
        json!({ "routes": [{ "ref": 7 }] }),
        json!({ "routes.0.ref": "7" }),
    ] {
        assert_eq!(crossing(properties).roads()[0].text.number, "7");
    }
}

#[test]
fn a_road_for_car_pools_is_closed() {
    for (when, steps) in [
        (json!({ "mode": ["bus", "hov"] }), None),
        (
            json!({ "mode": ["hov"], "during": "Mo-Fr 06:00-09:00" }),
            None,
        ),
        (json!({ "mode": ["hov"], "heading": "backward" }), Some(4)),
        (json!({ "mode": ["bus"] }), Some(4)),
    ] {
        let rule = json!({ "access_type": "designated", "when": when });
        let map = crossing(json!({ "access_restrictions": [rule] }));
        assert_eq!(map.drive([0.0, 2.0], [4.0, 2.0]), steps, "{when}");
    }
}

#[test]
fn a_ban_may_leave_its_middle_segment_before_the_end() {
    let step = |segment, connector| json!({ "segment_id": segment, "connector_id": connector });
    let ban =
        json!({ "prohibited_transitions": [{ "sequence": [step("b", "j"), step("c", "m")] }] });
    let segments = [
        segment("a", "0 0, 1 0", &[("w", 0.0), ("j", 1.0)], ban),
        segment(
            "b",
            "1 0, 2 0, 3 0",
            &[("j", 0.0), ("m", 0.5), ("e", 1.0)],
            json!({}),
        ),
        segment(
            "c",
            "2 0, 2 1, 3 1, 3 0",
            &[("m", 0.0), ("k", 0.33), ("e", 1.0)],
            json!({}),
        ),
        segment("d", "2 1, 2 2", &[("k", 0.0), ("n", 1.0)], json!({})),
    ];
    let map = Folder::with("a.geojsonl", segments.join("\n")).read("a.geojsonl", "");
    assert_ne!(map.drive([0.0, 0.0], [2.0, 2.0]), Some(4));
    assert_eq!(map.drive([1.0, 0.0], [2.0, 2.0]), Some(3));
}
