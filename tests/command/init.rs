//! What `init` concludes from a layer's fields and values, and what it leaves to decide.

use toml::Value;

use crate::support::{Run, Sandbox};

/// A table of lines that follow each other eastwards from this longitude and latitude.
fn lines_at([lon, lat]: [f64; 2], header: &str, rows: &[&str]) -> String {
    let row = |(place, values): (usize, &&str)| {
        let [west, east] = [place, place + 1].map(|step| lon + step as f64 / 100.0);
        format!("{values},\"LINESTRING({west} {lat},{east} {lat})\"\n")
    };
    format!(
        "{header},WKT\n{}",
        rows.iter().enumerate().map(row).collect::<String>()
    )
}

/// The keys of the first source that `init` drafts for a file, and the run itself.
fn draft_of(file: &str, text: &str) -> (Value, Run) {
    let sandbox = Sandbox::new();
    sandbox.write(file, text);
    let run = sandbox.kiwic(["init", file]).succeeds();
    let project: Value = toml::from_str(&run.stdout).unwrap();
    (project["sources"][0].clone(), run)
}

fn draft(header: &str, rows: &[&str]) -> (Value, Run) {
    draft_of("roads.csv", &lines_at([8.0, 50.0], header, rows))
}

fn text<'a>(table: &'a Value, key: &str) -> Option<&'a str> {
    table.get(key).and_then(Value::as_str)
}

#[test]
fn directions_are_found_under_many_names_and_codes() {
    for (field, values) in [
        ("ONE_WAY_DI", ["1", "-1", "0"]),
        ("SENS", ["Direct", "Inverse", "Double"]),
        ("rijrichtng", ["H", "T", "B"]),
        ("TRAFDIR", ["FT", "TF", "TW"]),
        (
            "TRAFFICDIR",
            ["Same direction", "Opposite direction", "Both directions"],
        ),
        ("Einbahn", ["WAHR", "-1", "FALSCH"]),
        ("sentido", ["Único", "Inverso", "Doble"]),
        ("F7", ["FT", "TF", "B"]),
    ] {
        let access = &draft(field, &values).0["profile"]["access"];
        assert_eq!(access["one_way_fields"][0].as_str(), Some(field));
        let meanings = values.map(|value| text(&access["one_way_values"], value));
        assert_eq!(
            meanings,
            ["forward", "backward", "both"].map(Some),
            "{field}"
        );
    }
}

#[test]
fn a_one_way_flag_gives_way_to_the_field_that_says_which_way() {
    let access = &draft("ONEWAY,TRAVEL", &["Y,FT", "Y,TF", "N,"]).0["profile"]["access"];
    assert_eq!(access["one_way_fields"][0].as_str(), Some("TRAVEL"));
    draft("ONEWAY,ONEWAY_DIR", &["Y,N", "Y,S"])
        .1
        .says("whether ONEWAY_DIR says otherwise");
}

#[test]
fn a_code_of_unknown_meaning_gives_no_rule_and_is_listed() {
    let (source, run) = draft("ONEWAY,ROAD_TYPE", &["1,000", "2,003", "3,1"]);
    let profile = &source["profile"];
    assert!(
        profile["rules"].as_array().unwrap().is_empty()
            && profile["access"].get("one_way_values").is_none()
    );
    run.says(r#"ONEWAY = "1", "2", "3" is not known"#)
        .says(r#"ROAD_TYPE = "000", "003", "1" is not known"#);
    let (source, run) = draft("ONEWAY", &["FT", "N"]);
    assert_eq!(
        text(&source["profile"]["access"]["one_way_values"], "N"),
        None
    );
    run.says(r#"ONEWAY = "N" is not known"#);
    draft("DIRECTION", &["N", "S"])
        .1
        .says("every road is two-way")
        .says("no field with names");
}

#[test]
fn roads_that_are_closed_to_cars_or_are_footways_carry_no_route() {
    for (field, values, status) in [
        ("AR_AUTO", ["Y", "N", "Y"], 1),
        ("kind", ["Local", "SIDEWALK", "Local"], 1),
        ("kind", ["Local", "Collector", "Local"], 0),
    ] {
        let sandbox = Sandbox::new();
        let rows = values.map(|value| format!("Elm Road,{value}"));
        let rows = rows.each_ref().map(String::as_str);
        sandbox.write(
            "a.csv",
            lines_at([8.0, 50.0], &format!("name,{field}"), &rows),
        );
        sandbox.line("init a.csv -o p.toml").succeeds();
        sandbox.line("build p.toml -o out --strict").succeeds();
        sandbox
            .line("route out --from 8,50 --to 8.03,50")
            .exits(status);
    }
}

#[test]
fn the_unit_of_speed_goes_by_place_and_values_and_is_always_shown() {
    for (place, speeds, unit) in [
        ([-82.4, 34.8], ["25", "60"], "mph"),
        ([-1.0, 52.0], ["30", "60"], "mph"),
        ([-79.4, 43.7], ["40", "60"], "kmh"),
        ([-6.3, 53.3], ["30", "60"], "kmh"),
        ([8.0, 50.0], ["25", "60"], "kmh"),
    ] {
        let (source, run) = draft_of("roads.csv", &lines_at(place, "SPEED", &speeds));
        assert_eq!(
            text(&source["roads"], "speed_unit"),
            Some(unit),
            "{place:?}"
        );
        run.says("`speed_unit`");
    }
    let fields = |header, row| draft(header, &[row]).0["profile"].get("fields").cloned();
    assert_eq!(fields("SPEED", "6"), None);
    assert_eq!(
        fields("FT_SPEED,TF_SPEED", "50,70").unwrap()["speed_limit_backward"][0].as_str(),
        Some("TF_SPEED")
    );
}

#[test]
fn lines_are_roads_only_on_evidence() {
    for (file, header, row, expected) in [
        ("MainlineRail.csv", "name", "West Line", Some("railway")),
        ("COURS_D_EAU.csv", "NOM", "la Sarthe", Some("river")),
        ("gas_pipes.csv", "name,type", "Elm Road,Main", None),
        ("export.csv", "name,type", "Seven,Major", None),
        ("export.csv", "name", "Elm Road", Some("road")),
        ("Red_River_roads.csv", "name", "Elm Road", Some("road")),
        ("Red_River.csv", "name", "Elm Road", None),
        ("Strassen.csv", "id", "1", Some("road")),
    ] {
        let (source, run) = draft_of(file, &lines_at([8.0, 50.0], header, &[row]));
        assert_eq!(text(&source, "as"), expected, "{file}");
        assert_eq!(
            run.stdout.contains("REQUIRED"),
            expected.is_none(),
            "{file}"
        );
    }
    let lake = "id,WKT\n1,\"POLYGON((0 0,1 0,1 1,0 0))\"";
    assert_eq!(text(&draft_of("PLAN_EAU.csv", lake).0, "as"), Some("water"));
    assert_eq!(text(&draft_of("shapes.csv", lake).0, "as"), None);
}

#[test]
fn the_fullest_name_is_taken_or_composed() {
    for (header, rows, expected) in [
        (
            "street,streetname",
            ["ELM,ELM ST", "ASH,ASH AVE"],
            "streetname",
        ),
        (
            "name,STRASSENNA",
            ["17,Am Hang", "18,Hauptstraße"],
            "STRASSENNA",
        ),
        (
            "PRE_DIR,NAME,ST_TYPE",
            ["N,ELM,DR", ",ASH,TRL"],
            "{PRE_DIR} {NAME} {ST_TYPE}",
        ),
        (
            "NOMBRE,TIPO_VIA",
            ["Mayor,Calle", "Sol,Paseo"],
            "{TIPO_VIA} {NOMBRE}",
        ),
    ] {
        let source = draft(header, &rows).0;
        assert_eq!(text(&source, "name"), Some(expected));
        assert!(source["profile"]["rules"].as_array().unwrap().is_empty());
    }
    let stops = draft_of(
        "stops.csv",
        "line_name,NAME_ZH,lon,lat\n二号线,北站,116,39\n",
    )
    .0;
    assert_eq!(text(&stops, "name"), Some("NAME_ZH"));
    assert_eq!(
        draft("NOM", &["Rue Haute", "NR"]).0["placeholders"][0].as_str(),
        Some("NR")
    );
}

#[test]
fn heights_are_no_z_levels_and_constants_no_node_ids() {
    let roads = |row| draft("F_ELEV,T_ELEV,FNODE,TNODE", &[row]).0["roads"].clone();
    let keys = |roads: Value| ["from_z_level", "from_node"].map(|key| roads.get(key).is_some());
    assert_eq!(keys(roads("0,1,5,6")), [true, true]);
    assert_eq!(keys(roads("31.5,33.1,0,0")), [false, false]);
}

#[test]
fn a_table_without_any_geometry_is_refused_with_its_rows() {
    let sandbox = Sandbox::new();
    sandbox.write("link.csv", "link_id,geometry\n1,\n2,\n");
    sandbox
        .line("init link.csv")
        .exits(1)
        .says("no row of 2 has a geometry");
}

#[test]
fn a_name_for_each_side_of_the_street_is_a_name() {
    let (source, _) = draft(
        "L_STNAME_C,R_STNAME_C",
        &["Highway 7,Highway 7", "Unknown,Unknown"],
    );
    assert_eq!(text(&source, "name"), Some("L_STNAME_C"));
    assert_eq!(source["placeholders"][0].as_str(), Some("Unknown"));
}

#[test]
fn malformed_rows_are_listed_with_the_first_cause() {
    let (_, run) = draft_of(
        "roads.csv",
        "name,WKT\nA,\"LINESTRING(8 50,8.1 50)\"\nB,LINESTRING(8\n",
    );
    run.says("1 row cannot be read").says("row 3: ");
}
