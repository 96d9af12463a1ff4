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
    let sandbox = drafted(&[("address.geojsonl", &address), ("place.geojsonl", &place)]);
    assert_eq!(sandbox.best("900 Oak Avenue 80302")["town"], "Boulder");
    assert_eq!(sandbox.best("sink")["category"], "food");
}
