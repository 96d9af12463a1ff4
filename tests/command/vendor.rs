//! Vendors' GIS files, from the command line and through a project.

use crate::support::{Sandbox, in_repository};

const HIGH_STREET_WEST: &str = "-1.04461,51.78478";
const HIGH_STREET_EAST: &str = "-1.02577,51.78462";
const CHURCH_STREET_TOP: &str = "-1.03876,51.78743";
const VIADUCT_NORTH: &str = "-1.02998,51.79095";

/// The shortest drive on the disc in `out`, in hundreds of metres.
fn drive(sandbox: &Sandbox, from: &str, to: &str) -> f64 {
    let route = sandbox.kiwic([
        "route", "out", "--from", from, "--to", to, "--by", "distance", "--json",
    ]);
    (route.succeeds().json()["distance_m"].as_f64().unwrap() / 100.0).round()
}

#[test]
fn the_example_obeys_its_restriction_table_and_z_levels() {
    let sandbox = Sandbox::new();
    sandbox
        .kiwic([
            "build",
            &in_repository("examples/vendor/project.toml"),
            "-o",
            "out",
            "--strict",
        ])
        .succeeds();
    sandbox.kiwic(["verify", "out"]).succeeds();
    assert_eq!(drive(&sandbox, CHURCH_STREET_TOP, HIGH_STREET_WEST), 7.0);
    assert_eq!(drive(&sandbox, HIGH_STREET_WEST, CHURCH_STREET_TOP), 14.0);
    // By Mill Lane and North Lane; turning onto the viaduct would make it 10.
    assert_eq!(drive(&sandbox, HIGH_STREET_EAST, VIADUCT_NORTH), 13.0);
}

#[test]
fn init_guesses_a_project_that_builds_from_another_folder() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "data/roads.csv",
        std::fs::read(in_repository("examples/vendor/roads.csv")).unwrap(),
    );
    sandbox.write("work/notes", "");
    sandbox
        .kiwic([
            "init",
            "data/roads.csv",
            "--crs",
            "EPSG:27700",
            "-o",
            "work/p.toml",
        ])
        .succeeds();
    let project: toml::Value = toml::from_slice(&sandbox.read("work/p.toml")).unwrap();
    let source = &project["sources"][0];
    let texts = [
        &source["path"],
        &source["name"],
        &source["roads"]["speed_unit"],
        &source["profile"]["fields"]["speed_limit"][0],
    ];
    assert_eq!(
        texts.map(|text| text.as_str().unwrap()),
        ["../data/roads.csv", "ST_NAME", "mph", "SPEED_MPH"]
    );
    assert_eq!(source["profile"]["rules"].as_array().unwrap().len(), 4);
    sandbox
        .kiwic(["build", "work/p.toml", "-o", "out", "--strict"])
        .succeeds();
    assert_eq!(drive(&sandbox, HIGH_STREET_EAST, VIADUCT_NORTH), 13.0);
    // Mill Lane is one-way, so the way back is by Church Street.
    assert_eq!(drive(&sandbox, VIADUCT_NORTH, HIGH_STREET_EAST), 20.0);
}

#[test]
fn init_keeps_an_existing_project_and_asks_for_what_it_cannot_guess() {
    let sandbox = Sandbox::new();
    let roads = in_repository("examples/vendor/roads.csv");
    sandbox.write("p.toml", "mine");
    sandbox
        .kiwic(["init", &roads, "-o", "p.toml"])
        .exits(2)
        .says("--force");
    assert_eq!(sandbox.read("p.toml"), b"mine");
    sandbox
        .kiwic(["init", &roads])
        .succeeds()
        .prints("# REQUIRED: the coordinates are not degrees");
}

#[test]
fn odd_names_and_values_stay_text_in_the_project() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a 'b'.csv",
        "name,x,y,\"the \"\"road\"\"\nclass\",a.b\nA,1,2,\"city\n[grid]\\\",\"\"\"\"\n",
    );
    sandbox.write(
        "p.toml",
        sandbox
            .kiwic(["init", "a 'b'.csv"])
            .succeeds()
            .prints("class = \"city\"")
            .stdout,
    );
    sandbox
        .kiwic(["build", "p.toml", "-o", "out", "--strict"])
        .succeeds();
}

#[test]
fn an_unknown_layer_builds_once_it_is_said_what_it_is() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "label,x,y\nAlpha,1,2\n");
    sandbox
        .kiwic(["build", "a.csv", "-o", "out"])
        .exits(1)
        .says("--as")
        .says("kiwic init");
    sandbox
        .kiwic([
            "build", "a.csv", "--as", "place", "--name", "lable", "-o", "out",
        ])
        .exits(2)
        .says("did you mean `label`");
    assert!(!sandbox.path("out/ALLDATA.KWI").exists());
    sandbox
        .kiwic([
            "build", "a.csv", "--as", "place", "--name", "label", "-o", "out",
        ])
        .succeeds();
    assert!(
        sandbox
            .read("out/ALLDATA.KWI")
            .windows(5)
            .any(|bytes| bytes == b"Alpha")
    );
}

#[test]
fn a_spreadsheet_with_a_bad_row_gives_the_clean_bytes_unless_the_build_is_strict() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "clean.csv",
        "name,lon,lat\nKöln,6.96,50.94\nBonn,7.1,50.73\n",
    );
    sandbox.write("saved.csv", "\u{feff}Towns\r\n\r\nName;Lon;Lat\r\nKöln;6,96;50,94\r\n;;\r\nUlm;?;48\r\nBonn;7,10;50,73\r\n");
    for name in ["clean", "saved"] {
        sandbox
            .kiwic(["build", &format!("{name}.csv"), "--as", "place", "-o", name])
            .succeeds();
    }
    assert!(sandbox.files("clean") == sandbox.files("saved"));
    sandbox
        .kiwic([
            "build",
            "saved.csv",
            "--as",
            "place",
            "--strict",
            "-o",
            "out",
        ])
        .exits(1)
        .says("saved.csv row 6");
}

#[test]
fn init_finds_a_class_field_by_its_values_and_gives_the_system_only_to_layers_without_one() {
    let [roads, areas] = ["roads.csv", "areas.geojson"]
        .map(|name| in_repository(&format!("examples/vendor/{name}")));
    let run = Sandbox::new()
        .kiwic(["init", &roads, &areas, "--crs", "EPSG:27700"])
        .succeeds();
    let project: toml::Value =
        toml::from_str(&run.prints(r#"when.use = "pond", class = "water""#).stdout).unwrap();
    assert_eq!(
        [0, 1].map(|source| project["sources"][source].get("crs").is_some()),
        [true, false]
    );
}

#[test]
fn keys_for_every_source_pass_over_openstreetmap_and_a_file_named_twice_counts_once() {
    let sandbox = Sandbox::with_town();
    sandbox.write(
        "lane.csv",
        "WKT\n\"LINESTRING(1615000 4287000,1615100 4287000)\"\n",
    );
    let options = "--as road --set sources.crs=EPSG:3857";
    sandbox
        .line(&format!("build town.osm lane.csv {options} -o once"))
        .succeeds();
    sandbox
        .line(&format!(
            "build town.osm lane.csv ./lane.csv {options} -o twice"
        ))
        .succeeds();
    assert_eq!(sandbox.files("once"), sandbox.files("twice"));
}

#[test]
fn the_delivery_of_several_tables_gives_the_same_drives_by_its_project_and_by_init() {
    let sandbox = Sandbox::new();
    let file = |name: &str| in_repository(&format!("examples/vendor/tables/{name}"));
    let tables = ["links.csv", "attributes.csv", "names.csv", "turns.csv"].map(file);
    let init = ["init", "--crs", "EPSG:27700", "-o", "p.toml"].map(String::from);
    sandbox
        .kiwic(init.iter().chain(&tables))
        .succeeds()
        .says("is joined by NAME_ID");
    for project in [file("project.toml"), "p.toml".into()] {
        sandbox
            .kiwic(["build", &project, "-o", "out", "--strict"])
            .succeeds();
        assert_eq!(drive(&sandbox, HIGH_STREET_WEST, CHURCH_STREET_TOP), 14.0);
        assert_eq!(drive(&sandbox, VIADUCT_NORTH, HIGH_STREET_EAST), 20.0);
        let roads = sandbox.line("export out --layers roads").succeeds();
        assert!(!roads.prints("\"Mill Lane\"").stdout.contains("\"NC\""));
    }
}

#[test]
fn clip_takes_a_polygon_that_counts_from_the_project_file() {
    let sandbox = Sandbox::new();
    sandbox.write("map/a.csv", "name,x,y\nInside,1.1,1.1\nBeyond,1.9,1.9\n");
    sandbox.write("map/half.poly", "half\n1\n1 1\n2 1\n1 2\nEND\nEND\n");
    sandbox.write(
        "map/p.toml",
        "version = 1\nsources = [{ path = 'a.csv', as = 'place' }]",
    );
    sandbox
        .line("build map/p.toml --set clip=half.poly -o out")
        .succeeds();
    let names = sandbox.line("export out").succeeds().prints("Inside");
    assert!(!names.stdout.contains("Beyond"));
}
