//! Queries as people type them.

use super::{DRAWING, TABLES, assert_at, two_towns};
use crate::support::Sandbox;
use crate::support::viewer::Viewer;

#[test]
fn a_destination_is_found_however_it_is_typed() {
    let sandbox = two_towns();
    let drawing = kiwic::Fixture::load(sandbox.path("map.toml")).unwrap();
    for (query, kind, node) in [
        ("3 High Street", "address", '3'),
        ("HIGH ST 3", "address", '3'),
        ("high street 2 A", "address", '2'),
        ("1 High Street, Woolton", "address", '5'),
        ("Eastleigh, High Street 1", "address", '1'),
        ("1 high st l25 7td", "address", '5'),
        ("1 high st SO509DE", "address", '1'),
        ("1 Hihg Street Woolton", "address", '5'),
        ("1 high street wool", "address", '5'),
        ("stadtlestrasse 7", "address", '7'),
        ("Staedtlestr. 7", "address", '7'),
        ("saint marys cafe", "place", 'p'),
        ("ЗАПРАВКА сев", "place", 'f'),
        ("zapravka sever", "place", 'f'),
        ("東京", "place", 'r'),
        ("Eastliegh", "town", 'E'),
        ("3 High Street #118", "address", '3'),
        ("1 High Street, Woolton, Merseyside, UK", "address", '5'),
        ("1 High St #4, Eastleigh HA 99999, USA", "address", '1'),
        ("1 HIGH ST WOOLTON CO", "address", '5'),
        ("Woolton, CO", "town", 'W'),
    ] {
        let best = sandbox.best(query);
        assert_eq!(best["kind"], kind, "{query}");
        assert_at(&best["position"], drawing.position(node).unwrap());
    }
}

#[test]
fn a_number_that_the_street_lacks_gives_the_street_and_an_unknown_name_nothing() {
    let sandbox = two_towns();
    let best = sandbox.best("99 High Street Woolton");
    assert_eq!([&best["kind"], &best["town"]], ["street", "Woolton"]);
    let none = sandbox.line("search out Piccadilly --json").exits(1);
    assert_eq!(none.json(), serde_json::json!({ "results": [] }));
}

#[test]
fn an_unknown_end_is_passed_over_only_after_the_town() {
    let roads = "roads = [{ nodes = 'AB', name = 'Via Roma' }, { nodes = 'BC', name = 'Via Romagna' }, { nodes = 'CD', name = 'Corso Po' }]
        labels = [{ at = 'R', name = 'Roma', class = 'town' }]";
    let sandbox = Sandbox::new();
    sandbox
        .build_drawing("A---B-C-D\n  R", roads, &[])
        .succeeds();
    assert_eq!(sandbox.best("Via Roma, Roma, Lazio")["name"], "Via Roma");
    for query in [
        "Via Roma, Milano",
        "Via Roma MI",
        "Corso Roma, Padova",
        "Roma, Via Appia 5",
        "ROMA VIA APPIA",
        "Roma, KFC",
    ] {
        sandbox.kiwic(["search", "out", query]).exits(1);
    }
}

#[test]
fn a_category_lists_its_places_from_the_nearest_on() {
    let sandbox = two_towns();
    for (near, names) in [
        ("9.0,45.0", ["Заправка Север", "Fuel"]),
        ("9.1,45.0", ["Fuel", "Заправка Север"]),
    ] {
        let found = sandbox.line(&format!("search out --category fuel --near {near} --json"));
        let found = found.succeeds().json();
        let found = found["results"].as_array().unwrap().iter();
        assert_eq!(found.map(|it| &it["name"]).collect::<Vec<_>>(), names);
    }
    sandbox.line("search out --category hotel").exits(1);
    (sandbox.line("search out --category feul").exits(2)).says("Did you mean `fuel`?");
}

#[test]
fn a_drawn_place_is_found_in_the_category_that_it_names() {
    let categories =
        "fuel charging parking rest_area car food hotel shop health bank toilets station
        airport sight public education worship leisure nature business building other";
    let mut drawing = "fixture = 2\norigin = [9, 45]\nscale = 50\ndrawing = 'A---B'\nroads = [{ nodes = 'AB' }]\n".to_owned();
    for (number, category) in categories.split_whitespace().enumerate() {
        drawing += &format!("[[places]]\nat = 'A'\ncategory = '{category}'\nname = 'P{number}'\n");
    }
    let sandbox = Sandbox::new();
    sandbox.write("map.toml", drawing);
    sandbox.line("build map.toml -o out").succeeds();
    for (number, category) in categories.split_whitespace().enumerate() {
        assert_eq!(sandbox.best(&format!("P{number}"))["category"], category);
    }
}

#[test]
fn a_route_runs_between_the_doors_that_two_queries_name() {
    let sandbox = two_towns();
    let route = |from, to| sandbox.kiwic(["route", "out", "--from", from, "--to", to, "--json"]);
    let found = route("3 High Street", "1 High Street, Woolton").succeeds();
    // Twelve characters of 100 m lie between them.
    assert!((found.json()["distance_m"].as_f64().unwrap() - 1200.0).abs() < 6.0);
    (route("3 High Street", "Piccadilly").exits(1)).says("--to: nothing found");
    route("9.0,45.0,1", "Woolton").exits(2);
}

#[test]
fn a_route_leads_to_a_far_town_and_not_to_a_near_street_of_its_name() {
    let sandbox = Sandbox::new();
    let tables = "labels = [{ at = 'C', name = 'Ely', class = 'village' }]
        roads = [{ nodes = 'AB', name = 'Ely' }, { nodes = 'BC', class = 'primary' }]";
    let drawing = format!("A-B{}C", "-".repeat(200));
    sandbox.build_drawing(&drawing, tables, &[]).succeeds();
    (sandbox
        .line("route out --from 9.003,45.003 --to Ely")
        .succeeds())
    .says("To: Ely (town)");
}

#[test]
fn a_query_that_is_empty_huge_or_malformed_is_refused_with_the_cause() {
    let sandbox = two_towns();
    for (arguments, cause) in [
        (&[""][..], "the query is empty"),
        (&[], "nothing to search for"),
        (&[&"x".repeat(100_000)], "100000 characters"),
        (&[&"a ".repeat(100)], "100 words"),
        (&["%*?"], "no letter or digit"),
        (&["High\u{1B}[2J"], "U+001B"),
        (&["High", "--limit", "0"], "not from 1 to 1000"),
    ] {
        let refused = sandbox.kiwic(["search", "out"].iter().chain(arguments));
        refused.exits(2).says(cause);
    }
}

#[test]
fn the_viewer_answers_as_the_command_does() {
    let sandbox = two_towns();
    let viewer = Viewer::start(&sandbox, "out");
    let served = viewer.get("/api/search?q=St%C3%A4dtlestra%C3%9Fe+7").json();
    assert_eq!(served["results"][0], sandbox.best("Städtlestraße 7"));
    assert_eq!(viewer.get("/api/search?q=").status, 400);
}

#[test]
fn a_drawing_whose_expected_search_fails_is_not_published() {
    let sandbox = Sandbox::new();
    let build = |search: &str| {
        sandbox.build_drawing(
            DRAWING,
            &format!("{TABLES}searches = [{{ {search} }}]"),
            &[],
        )
    };
    for (search, found) in [
        ("query = '3 High Street', at = '1'", "m from that node"),
        ("query = 'Woolton', kind = 'street'", "finds the town"),
        ("query = 'Woolton', exists = false", "finds the town"),
        ("query = 'Piccadilly'", "finds nothing"),
        ("category = 'feul', near = 'C', exists = false", "feul"),
    ] {
        build(search).exits(1).says(found);
        assert!(!sandbox.path("out").exists());
    }
    build("category = 'fuel', near = 'C', at = 'g', town = 'Woolton'").succeeds();
}
