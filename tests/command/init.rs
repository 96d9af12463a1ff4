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
    let access = &draft("oneway,oneway:psv", &["yes,", "None,", ",yes"]).0["profile"]["access"];
    assert_eq!(access["one_way_fields"].as_array().unwrap().len(), 1);
    assert_eq!(text(&access["one_way_values"], "None"), Some("both"));
    draft("ONEWAY,ONEWAY_DIR", &["Y,N", "Y,S"])
        .1
        .says("whether ONEWAY_DIR says otherwise");
    for odd in ["N,FT", "Y,B"] {
        let (_, outcome) = draft("ONEWAY,ONEWAY_DIR", &["Y,FT", "Y,TF", odd]);
        outcome.says("ONEWAY_DIR and ONEWAY disagree");
    }
}

#[test]
fn a_street_of_a_private_owner_is_no_through_road() {
    let (source, outcome) = draft("Ownership", &["City", "Private", "City"]);
    outcome.says("`unless` for any toll roads");
    let profile = &source["profile"];
    let [private] = &profile["adjustments"].as_array().unwrap()[..] else {
        panic!("{profile}");
    };
    assert_eq!(text(&private["when"], "Ownership"), Some("Private"));
    assert_eq!(text(&private["set"], "access"), Some("destination"));
}

#[test]
fn a_part_of_a_word_makes_no_railway_station_and_no_canal() {
    let points = "lon,lat,kind\n8,50,fire_station\n8,51,charging_station\n8,52,station\n";
    let rules = draft_of("sites.csv", points).0["profile"]["rules"].clone();
    let classes = rules.as_array().unwrap().iter().map(|it| text(it, "class"));
    assert!(classes.eq(["fuel", "landmark", "station"].map(Some)));
    assert!(
        !draft("type", &["Kanalisert veg"])
            .1
            .stdout
            .contains("\"canal\"")
    );
}

#[test]
fn a_code_of_unknown_meaning_gives_no_rule_and_is_listed() {
    let (source, run) = draft("ONEWAY,ROAD_TYPE", &["1,000", "2,003", "3,1"]);
    let profile = &source["profile"];
    assert!(profile["rules"].as_array().unwrap().is_empty());
    assert_eq!(
        ["1", "2", "3"].map(|code| text(&profile["access"]["one_way_values"], code)),
        [Some("unknown"); 3]
    );
    run.says(r#"ONEWAY = "1", "2", "3" is not known"#)
        .says(r#"ROAD_TYPE = "000", "003", "1" is not known"#);
    let (source, run) = draft("ONEWAY", &["FT", "N"]);
    assert_eq!(
        text(&source["profile"]["access"]["one_way_values"], "N"),
        Some("unknown")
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
        fields("SPEED_LIMIT_TRUCK,MIN_SPEED,SPEED_LIM", "55,40,70").unwrap()["speed_limit"][0]
            .as_str(),
        Some("SPEED_LIM")
    );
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
            "ST_NAME,ST_NAME_FROM",
            ["Oak St,Lincoln Avenue", "Elm St,Lincoln Avenue"],
            "ST_NAME",
        ),
        (
            "PRE_DIR,ST_NAME",
            ["N,MAIN ST", "S,MAIN ST"],
            "{PRE_DIR} {ST_NAME}",
        ),
        (
            "PRE_DIR,STREET,ST_TYPE",
            ["N,N MAIN ST,ST", ",ASH AVE,AVE"],
            "STREET",
        ),
        (
            "St_PreMod,St_PreTyp,St_Name,St_PosTyp",
            [",County Road,B,", "Old,,Mill,Road"],
            "{St_PreMod} {St_PreTyp} {St_Name} {St_PosTyp}",
        ),
        (
            "STREETNAME,SUFTYPE",
            ["Oak Cv,Cv", "Fir Run,Run"],
            "STREETNAME",
        ),
        ("CROSS_ST_PREDIR,NAME", ["N,Oak St", "S,Elm St"], "NAME"),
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

/// Drafts and builds three roads in a row, and gives the sandbox and what the build printed.
fn built(header: &str, rows: [&str; 3]) -> (Sandbox, Run) {
    let sandbox = Sandbox::new();
    sandbox.write("roads.csv", lines_at([8.0, 50.0], header, &rows));
    sandbox.line("init roads.csv -o p.toml").succeeds();
    let run = sandbox.line("build p.toml -o out").succeeds();
    (sandbox, run)
}

/// Whether each of those roads can be driven westwards.
fn open_westwards(sandbox: &Sandbox) -> [bool; 3] {
    ["8.00", "8.01", "8.02"].map(|west| {
        let run = sandbox.line(&format!(
            "route out --nearest --from {west}8,50 --to {west}2,50"
        ));
        run.stdout.contains("Head west")
    })
}

#[test]
fn a_letter_that_the_draft_calls_unknown_gets_no_customary_meaning() {
    let (sandbox, run) = built("ONEWAY", ["F", "T", "F"]);
    run.prints("one_way_unknown");
    assert_eq!(open_westwards(&sandbox), [true; 3]);
}

#[test]
fn the_one_way_flag_decides_where_the_direction_is_blank() {
    let (sandbox, _) = built(
        "ONEWAY_TRUCK,ONEWAY,DIRECTION",
        ["TF,Y,", "FT,Y,-1", "FT,N,"],
    );
    assert_eq!(open_westwards(&sandbox), [false, true, true]);
}

#[test]
fn a_class_is_read_from_the_words_that_say_what_the_road_is() {
    let values = [
        ("Local with Bike Lane", Some("local")),
        ("Principal Arterial - Non-Freeway", Some("primary")),
        ("Freeway Frontage Road", Some("local")),
        ("Metro Arterial", Some("primary")),
        ("Rail Road", Some("railway")),
        ("Utility Road", None),
    ];
    let rows = values.map(|it| format!("Elm Road,{}", it.0));
    let (source, _) = draft("NAME,ROAD_CLASS", &rows.each_ref().map(String::as_str));
    let rules = source["profile"]["rules"].as_array().unwrap();
    for (value, class) in values {
        let rule = rules
            .iter()
            .find(|it| text(&it["when"], "ROAD_CLASS") == Some(value));
        assert_eq!(rule.and_then(|it| text(it, "class")), class, "{value}");
    }
}

#[test]
fn a_flag_may_say_yes_as_minus_one_and_toll_free_is_no_toll() {
    let (source, _) = draft("TOLL_FREE,CLOSED", &["Y,0", "N,-1"]);
    let expected = "list = [{ when.CLOSED = '-1', set.access = 'closed' }]";
    assert_eq!(
        source["profile"]["adjustments"],
        toml::from_str::<Value>(expected).unwrap()["list"]
    );
}

#[test]
fn a_field_that_may_change_the_roads_is_listed() {
    for (header, rows, question) in [
        (
            "CLASS,STATUS",
            ["Local,Built", "Local,Proposed"],
            "STATUS may mark roads that are not built",
        ),
        (
            "CLASS,FERRY_TYPE",
            ["Local,H", "Local,B"],
            "FERRY_TYPE may mark ferries",
        ),
        (
            "AR_AUTO,ACCESS",
            ["Y,public", "Y,private"],
            "ACCESS may close roads",
        ),
        (
            "LAYER",
            ["1", "3"],
            "lines that differ in LAYER do not join",
        ),
        ("SPEED", ["25", "99"], "SPEED = 99 is taken for a speed"),
    ] {
        draft(header, &rows).1.says(question);
    }
}

#[test]
fn points_are_what_the_whole_name_of_their_layer_says() {
    let table = "name,number,street,lon,lat\nMercy,12,Oak St,8,50\n";
    for (file, class, is_asked) in [
        ("hospitals.csv", "hospital", false),
        ("fire_stations.csv", "station", true),
        ("city_addresses.csv", "address", false),
        ("export.csv", "address", true),
        ("city_points.csv", "address", true),
    ] {
        let (source, run) = draft_of(file, table);
        assert_eq!(
            (text(&source, "as"), run.stdout.contains("DECIDE")),
            (Some(class), is_asked),
            "{file}"
        );
    }
}

#[test]
fn a_given_system_goes_only_to_the_layers_that_need_it_most() {
    let sandbox = Sandbox::new();
    sandbox.write("stated.csv", "name,X,Y,lon,lat\nMdina,446000,3971500,0,0\n");
    sandbox.write("stated.prj", "EPSG:32633");
    sandbox.write("degrees.csv", "name,lon,lat\nTown,-1.04,51.785\n");
    sandbox.write("metres.csv", "name,x,y\nTown,466000,210000\n");
    for (other, crs) in [("stated", "EPSG:4301"), ("metres", "EPSG:27700")] {
        let run = sandbox
            .line(&format!("init degrees.csv {other}.csv --crs {crs}"))
            .succeeds();
        let project: Value = toml::from_str(&run.stdout).unwrap();
        let has_it = [0, 1].map(|source| text(&project["sources"][source], "crs") == Some(crs));
        assert_eq!(has_it, [other == "stated", other == "metres"]);
    }
    sandbox
        .line("build stated.csv --as town -o out --report r.json")
        .succeeds();
    let west = sandbox.json("r.json")["grid"]["data"][0].as_f64().unwrap();
    assert!((14.39..14.41).contains(&west), "{west}");
}

#[test]
fn an_address_has_its_street_type_even_if_that_is_a_rare_one() {
    let table = "number,street_name,street_type,lon,lat\n1,COURT,CV,8,50\n1,COURT,RUN,8,51\n";
    let fields = &draft_of("addresses.csv", table).0["profile"]["fields"];
    assert_eq!(
        fields["street"][0].as_str(),
        Some("{street_name} {street_type}")
    );
}

#[test]
fn a_layer_that_only_borrows_the_codes_of_tiger_keeps_its_own_fields() {
    let header = "cfcc,name,oneway,lf_fadd,lf_toadd,rt_fadd,rt_toadd";
    let (source, _) = draft(
        header,
        &["A41,Oak Ave,FT,1,9,2,8", "A41,Elm St,TF,11,19,12,18"],
    );
    assert_eq!(text(&source, "extends"), Some("tiger"));
    let profile = &source["profile"];
    assert_eq!(
        profile["access"]["one_way_fields"][0].as_str(),
        Some("oneway")
    );
    assert_eq!(profile["fields"]["right_to"][0].as_str(), Some("rt_toadd"));
}

#[test]
fn an_address_keeps_the_suffixes_of_its_number_and_its_street() {
    let table = "lon,lat,numero,rep,ST_NAME,ST_TYPE,ST_SUFFIX\n2,48,17,BIS,ELM,RD,NE\n2,48.1,17,,OAK,RD,SE\n";
    let fields = &draft_of("addresses.csv", table).0["profile"]["fields"];
    assert_eq!(fields["house_number"][0].as_str(), Some("{numero} {rep}"));
    assert_eq!(
        fields["street"][0].as_str(),
        Some("{ST_NAME} {ST_TYPE} {ST_SUFFIX}")
    );
}
