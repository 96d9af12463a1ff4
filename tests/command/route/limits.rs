//! What exceeds a field is split, and still driven.

use super::{Map, assert_near};

#[test]
fn every_road_of_a_junction_of_twenty_leads_to_every_other() {
    let spokes = "abcdefghijklmnopqrst";
    let drawing = format!("{}\n\n    M\n\n{}", &spokes[..10], &spokes[10..]);
    let roads: String = spokes
        .chars()
        .map(|end| format!("{{ nodes = \"M{end}\" }},"))
        .collect();
    for map in Map::both_ways(&drawing, &format!("roads = [{roads}]")) {
        for (from, to) in spokes.chars().zip(spokes.chars().rev()) {
            map.drives(&[&format!("{from}M{to}")]);
        }
    }
}

#[test]
fn a_road_of_600_km_is_as_long_on_every_level() {
    let place = "origin = [9.0, 0.0]\nscale = 100000";
    let map = Map::placed(
        place,
        "A-----B",
        r#"roads = [{ nodes = "AB", class = "motorway" }]"#,
        &[],
    );
    assert_near(map.route("AB").distance_m, 600_000.0, 1200.0);
    for level in map.image.region_levels() {
        let frame = map
            .image
            .routing_frame(&map.image.region(level.level, 0).unwrap())
            .unwrap()
            .unwrap();
        let metres: Vec<u32> = frame.costs().iter().map(|link| link.metres).collect();
        assert!(metres.iter().all(|&metres| metres <= 261_952));
        assert_near(
            metres.iter().sum::<u32>().into(),
            map.route("AB").distance_m,
            200.0,
        );
    }
}

#[test]
fn a_loop_is_driven_either_way_round() {
    for map in Map::both_ways(
        "    B-C\nS-A\n    E-D",
        r#"roads = [{ nodes = "SA" }, { nodes = "ABCDEA" }]"#,
    ) {
        map.drives(&["SABC", "SAED", "CD", "DEAS"]);
    }
}

#[test]
fn parallel_links_keep_their_own_directions_and_bans() {
    let tables = r#"
        roads = [{ nodes = "SA" }, { nodes = "AB", oneway = true }, { nodes = "ANB" }, { nodes = "BT" }]
        bans = [{ path = "SAB" }]"#;
    for map in Map::both_ways("    N\nS-A---B-T", tables) {
        map.drives(&["SANBT", "ABT", "TBNAS"]);
    }
}

#[test]
fn an_only_turn_at_a_junction_of_twenty_leaves_no_other_exit() {
    let spokes = "abcdefghijklmnopqrst";
    let drawing = format!("{}\n\n    M\n\n{}", &spokes[..10], &spokes[10..]);
    let roads: String = spokes[2..]
        .chars()
        .map(|end| format!("{{ nodes = 'M{end}' }},"))
        .collect();
    let tables = format!(
        "roads = [{{ nodes = 'aM' }}, {{ nodes = 'Mb', oneway = true }}, {roads}]
         bans = [{{ path = 'aMb', only = true }}]"
    );
    let map = Map::new(&drawing, &tables);
    map.drives(&["aMb"]);
    for end in spokes[2..].chars() {
        assert_eq!(map.find(&map.request(&format!("a{end}"))), None, "{end}");
    }
}
