//! Drawn maps as sources: what their discs hold, and the routes that they expect.

use kiwic::Fixture;
use kiwic_emit::{Extent, Image};

use crate::support::drawn::fixture;
use crate::support::{Sandbox, in_repository};

const BLOCK: &str = "\
A--B--C  X
   |  |
   D--E  Y";
const ROADS: &str = "roads = [
  { nodes = 'ABC', name = 'North', class = 'primary', speed_limit = 36 },
  { nodes = 'CEDB', name = 'South', oneway = true },
  { nodes = 'XY' },
]\n";

#[test]
fn examples_build_without_a_fault_and_verify() {
    for example in ["town/town.toml", "crossroads/crossroads.toml"] {
        let sandbox = Sandbox::new();
        sandbox
            .kiwic([
                "build",
                &in_repository(&format!("examples/{example}")),
                "--strict",
                "-o",
                "out",
            ])
            .succeeds();
        sandbox.kiwic(["verify", "out"]).succeeds();
    }
}

#[test]
fn routes_that_hold_let_the_build_pass() {
    let routes = "routes = [
      { path = 'ABCED', roads = ['North', 'South'], distance_m = 1100, by = 'distance' },
      { from = 'D', to = 'A', distance_m = 520, tolerance = 0.05 },
      { from = 'A', to = 'X', exists = false },
    ]";
    Sandbox::new()
        .build_drawing(BLOCK, &format!("{ROADS}{routes}"), &[])
        .succeeds();
}

#[test]
fn each_route_that_fails_is_shown_and_the_old_disc_stays() {
    let sandbox = Sandbox::new();
    sandbox
        .build_drawing(BLOCK, ROADS, &["--set", "volume.title=Old"])
        .succeeds();
    let old = sandbox.files("out");
    let routes = "routes = [
{ path = 'ABD' },
{ from = 'A', to = 'C', exists = false },
{ from = 'A', to = 'Y' },
{ path = 'AB', roads = ['South'] },
{ path = 'BC', distance_m = 320 },
{ path = 'CB', duration_s = 5 },
]";
    let mut run = sandbox
        .build_drawing(BLOCK, &format!("{ROADS}{routes}"), &[])
        .exits(1);
    for (place, message) in [
        ("15:10", "from A to D on the disc is \"ABCED\""),
        ("16:34", "exists: it is \"ABC\""),
        ("17:1", "from A to Y on the disc does not exist"),
        ("18:24", "takes [\"North\"]"),
        ("19:29", " m, along \"BC\""),
        ("20:29", " s, along \"CB\""),
    ] {
        run = run.says(&format!("map.toml:{place}\n")).says(message);
    }
    assert!(sandbox.files("out") == old);
}

#[test]
fn an_end_that_is_on_no_road_proves_nothing() {
    let build = |route: &str| {
        let tables = format!("roads = [{{ nodes = 'AB' }}]\nroutes = [{{ {route} }}]");
        let drawing =
            format!("fixture = 2\norigin = [9, 45]\nscale = 5\ndrawing = 'A-BC'\n{tables}");
        let sandbox = Sandbox::new();
        sandbox.write("map.toml", drawing);
        sandbox.line("build map.toml -o out")
    };
    build("from = 'A', to = 'B'").succeeds();
    for route in [
        "from = 'A', to = 'C'",
        "from = 'A', to = 'C', exists = false",
    ] {
        build(route).exits(1).says("from any drivable road");
    }
}

#[test]
fn attributes_of_roads_and_nodes_decide_where_a_car_may_go() {
    let drawing = "A-B C-D E-F G-H I-J K-L M-N-O";
    let tables = "roads = [
      { nodes = 'AB', class = 'motorway' },
      { nodes = 'CD', class = 'ferry', car = false },
      { nodes = 'EF', class = 'track', car = true },
      { nodes = 'GH', class = 'path' },
      { nodes = 'IJ', roundabout = true },
      { nodes = 'KL', oneway = true, tags = { oneway = '-1' } },
      { nodes = 'MNO' },
    ]
    nodes = [{ at = 'N', barrier = true }]
    routes = [
      { path = 'BA' }, { path = 'EF' }, { path = 'IJ' }, { path = 'LK' },
      { from = 'C', to = 'D', exists = false }, { from = 'G', to = 'H', exists = false },
      { from = 'J', to = 'I', exists = false }, { from = 'M', to = 'O', exists = false },
    ]";
    Sandbox::new()
        .build_drawing(drawing, tables, &[])
        .succeeds();
}

#[test]
fn pins_divide_and_integrate_parcels_and_part_regions() {
    // A parcel is 2,460 m wide here.
    let drawing = format!("A-B{}C", "-".repeat(50));
    let tables = "roads = [{ nodes = 'ABC' }]
      parcels = [{ at = 'A', divide = 2 }, { at = 'C', integrate = [1, 2] }]
      region_borders = [{ between = 'AB' }]
      routes = [{ path = 'ABC' }]";
    let sandbox = Sandbox::new();
    sandbox.build_drawing(&drawing, tables, &[]).succeeds();
    sandbox.kiwic(["verify", "out"]).succeeds();

    let (image, map) = (
        Image::open(&sandbox.path("out")).unwrap(),
        Fixture::load(sandbox.path("map.toml")).unwrap(),
    );
    let extent = |node| {
        let [lon, lat] = map.position(node).unwrap();
        image
            .parcel_at(image.geometry().levels()[0].level, lon, lat)
            .unwrap()
            .unwrap()
            .extent
    };
    assert!(matches!(extent('A'), Extent::Part { division: 2, .. }));
    assert_eq!(
        extent('C'),
        Extent::Integrated {
            rows: 1,
            columns: 2
        }
    );
    assert_eq!(image.region_levels()[0].regions, 2);
}

#[test]
fn drawings_are_sources_of_a_project_and_keep_their_own_roads() {
    let sandbox = Sandbox::new();
    let road = |name| {
        format!(
            "roads = [{{ nodes = 'AB', name = '{name}' }}]\nroutes = [{{ path = 'AB', roads = ['{name}'] }}]"
        )
    };
    sandbox.write("maps/west.toml", fixture("A--B", &road("West")));
    sandbox.write(
        "maps/east.toml",
        fixture("A--B", &road("East")).replace("9.003", "9.1"),
    );
    sandbox.write(
        "maps/project.toml",
        "version = 1\nsources = ['west.toml', 'east.toml']",
    );
    sandbox
        .kiwic(["build", "maps/project.toml", "--strict", "-o", "out"])
        .succeeds();

    sandbox.write("maps/east.toml", fixture("A--C", &road("East")));
    sandbox
        .kiwic(["build", "maps/project.toml", "-o", "out"])
        .exits(2)
        .says("east.toml:7:22");
}

#[test]
fn pin_that_the_grid_refuses_is_shown_in_the_drawing() {
    let sandbox = Sandbox::new();
    let drawing = "fixture = 2\norigin = [9, 45]\nscale = 50\ndrawing = 'A-B'\n\
                   roads = [{ nodes = 'AB' }]\nparcels = [{ at = 'A', divide = 1, level = 7 }]\n";
    sandbox.write("map.toml", drawing);
    sandbox
        .line("build map.toml -o out")
        .exits(2)
        .says("map.toml:6:");
}
