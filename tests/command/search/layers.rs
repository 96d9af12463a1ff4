//! Addresses, number ranges and places from GIS layers.

use serde_json::json;

use super::assert_at;
use crate::support::Sandbox;

/// Builds the project that `init` drafts for some files, with a road in the first.
fn drafted(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    let roads = "WKT,name,road_class,L_F_ADD,L_T_ADD,R_F_ADD,R_T_ADD
\"LINESTRING(9 45,9.01 45)\",Oak Avenue,residential,101,119,120,102\n";
    let files = [&[("roads.csv", roads)], files].concat();
    for (name, content) in &files {
        sandbox.write(name, content);
    }
    let names = files.iter().map(|file| file.0);
    let draft = sandbox.kiwic(["init"].into_iter().chain(names)).succeeds();
    sandbox.write("map.toml", draft.stdout);
    sandbox.line("build map.toml -o out").succeeds();
    sandbox.line("verify out").succeeds();
    sandbox
}

#[test]
fn a_number_of_a_range_lies_at_its_share_of_the_centre_line() {
    let sandbox = drafted(&[]);
    // Each side has ten houses; these are the third from the west and the third from the east.
    assert_at(&sandbox.best("105 Oak Ave")["position"], [9.0025, 45.0]);
    assert_at(&sandbox.best("106 Oak Ave")["position"], [9.0075, 45.0]);
    assert_eq!(sandbox.best("121 Oak Ave")["kind"], "street");
}

#[test]
fn init_recognises_layers_of_addresses_and_of_places() {
    let sandbox = drafted(&[
        (
            "doors.csv",
            "lon,lat,HAUSNR,STRASSE,PLZ,ORT\n9.004,45.0002,7b,Oak Avenue,9490,Vaduz\n",
        ),
        (
            "stops.csv",
            "lon,lat,name,kategorie\n9.001,45.001,Agip,Tankstelle\n9.002,45.001,Adler,Hotel\n",
        ),
    ]);
    let house = sandbox.best("oak avenue 7b, 9490 vaduz");
    assert_eq!([&house["kind"], &house["town"]], ["address", "Vaduz"]);
    assert_at(&house["access"], [9.004, 45.0]);
    assert_eq!(sandbox.best("Agip")["category"], "fuel");
    assert_eq!(sandbox.best("Adler")["category"], "hotel");
}

#[test]
fn overtures_addresses_and_places_need_no_rules() {
    let point = |properties| {
        let geometry = json!({ "type": "Point", "coordinates": [9.006, 45.0003] });
        json!({ "type": "Feature", "geometry": geometry, "properties": properties }).to_string()
    };
    let address = point(json!({
        "number": "900", "street": "OAK AVE", "postcode": "80302",
        "address_levels": [{ "value": "CO" }, { "value": "Boulder" }],
    }));
    let place = point(json!({
        "names": { "primary": "Sink" }, "confidence": 0.9,
        "categories": { "primary": "pizza_restaurant" },
    }));
    let newer = |name, status, hierarchy: [&str; 3]| {
        point(json!({
            "names": { "primary": name }, "operating_status": status,
            "taxonomy": { "primary": hierarchy[2], "hierarchy": hierarchy },
        }))
    };
    let fuel = [
        "travel_and_transportation",
        "fueling_station",
        "gas_station",
    ];
    let newer = [
        newer("Tank", "open", fuel),
        newer("Tank Gone", "permanently_closed", fuel),
        newer(
            "Crumb",
            "open",
            ["food_and_drink", "casual_eatery", "bagel_shop"],
        ),
    ];
    let sandbox = drafted(&[
        ("address.geojsonl", &address),
        ("place.geojsonl", &place),
        ("newer.geojsonl", &newer.join("\n")),
    ]);
    assert_eq!(sandbox.best("tank")["category"], "fuel");
    assert_eq!(sandbox.best("crumb")["category"], "food");
    sandbox.line("search out gone").exits(1);
    assert_eq!(sandbox.best("900 Oak Avenue 80302")["town"], "Boulder");
    assert_eq!(sandbox.best("sink")["category"], "food");
}

#[test]
fn a_range_may_start_at_0_and_a_clip_keeps_just_its_houses_inside() {
    let sandbox = Sandbox::new();
    let roads = "WKT,name,left_from,left_to,right_from,right_to
\"LINESTRING(9 45,9.002 45,9.01 45)\",Oak Avenue,0,18,110,101\n";
    sandbox.write("roads.csv", roads);
    let ring = [
        [8.9, 44.9],
        [9.003, 44.9],
        [9.003, 45.1],
        [8.9, 45.1],
        [8.9, 44.9],
    ];
    let area = json!({ "type": "Polygon", "coordinates": [ring] });
    sandbox.write("west.geojson", area.to_string());
    // Each side has ten houses, a thousandth of a degree apart.
    for (clip, inside, outside) in [
        (
            "8.9,44.9,9.003,45.1",
            [(0, 9.0005), (4, 9.0025), (109, 9.0015)],
            [6, 105],
        ),
        (
            "west.geojson",
            [(0, 9.0005), (4, 9.0025), (109, 9.0015)],
            [6, 105],
        ),
        (
            "9.003,44.9,9.1,45.1",
            [(6, 9.0035), (18, 9.0095), (102, 9.0085)],
            [4, 110],
        ),
    ] {
        let build = format!("build roads.csv --as road -o out --set clip={clip}");
        sandbox.line(&build).succeeds();
        let best = |number: u32| sandbox.best(&format!("{number} Oak Avenue"));
        for (number, lon) in inside {
            assert_at(&best(number)["position"], [lon, 45.0]);
        }
        assert_eq!(outside.map(|it| best(it)["kind"].take()), ["street"; 2]);
    }
}

#[test]
fn a_supplier_s_codes_give_the_category() {
    let sandbox = drafted(&[
        (
            "pois.csv",
            "lon,lat,osm_id,code,fclass,name
            9.001,45.001,1,2101,pharmacy,Alder\n9.002,45.001,2,2511,convenience,Birch
            9.003,45.001,3,2721,museum,Cedar\n9.004,45.001,4,3102,christian_catholic,Damson
            9.005,45.001,5,5251,service,Elder\n9.006,45.001,6,2202,nightclub,Fir\n",
        ),
        (
            "pointlm.csv",
            "lon,lat,POINTID,FULLNAME,MTFCC
            9.001,45.002,1,Gean,K2543\n9.002,45.002,2,Hazel,K2193\n9.003,45.002,3,Ivy,K2184\n",
        ),
        (
            "airports.csv",
            "lon,lat,scalerank,featurecla,name\n9.001,45.003,2,Airport,Juniper\n",
        ),
    ]);
    for (name, category) in [
        ("Alder", "health"),
        ("Birch", "shop"),
        ("Cedar", "sight"),
        ("Damson", "worship"),
        ("Elder", "rest_area"),
        ("Fir", "leisure"),
        ("Gean", "education"),
        ("Hazel", "public"),
        ("Ivy", "leisure"),
        ("Juniper", "airport"),
    ] {
        assert_eq!(sandbox.best(name)["category"], category, "{name}");
    }
}
