//! `kiwic render`.

use resvg::usvg::roxmltree::Document;

use crate::support::Sandbox;
use crate::support::lakeside::{Lakeside, TOWN};
use crate::support::picture::{LAND, Picture, WATER};
use crate::support::viewer::Viewer;

fn png(sandbox: &Sandbox, options: &str) -> Picture {
    sandbox
        .line(&format!("render out -o map.png {options}"))
        .succeeds();
    Picture::decode(&sandbox.read("map.png"))
}

fn svg(sandbox: &Sandbox, options: &str) -> String {
    sandbox
        .line(&format!("render out -o map.svg {options}"))
        .succeeds();
    String::from_utf8(sandbox.read("map.svg")).unwrap()
}

fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let texts = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap().to_owned()).collect()
}

#[test]
fn a_lake_cut_by_four_parcels_and_a_hole_has_no_seam_at_any_longitude() {
    for corner in [[14.5, 0.0], [-70.0, 0.0], [180.0, 0.0]] {
        let map = Lakeside::around(corner);
        let sandbox = map.built();
        // 21.1 pixels to a thousandth of a degree, so that no parcel edge is a pixel's edge.
        let (low, high) = (map.at([-5, -5]), map.at([5, 5]));
        let picture = png(
            &sandbox,
            &format!("--bbox {low},{high} --size 211x211 --level 0 --no-labels --no-keys"),
        );
        for (x, y) in (0..211).flat_map(|x| (0..211).map(move |y| (x, y))) {
            let outside_island = (x as f64 - 157.75).abs().max((y as f64 - 52.25).abs()) - 31.65;
            if outside_island.abs() > 2.0 {
                let expected = if outside_island > 0.0 { WATER } else { LAND };
                assert_eq!(picture.at([x, y]), expected, "{corner:?}: {x},{y}");
            }
        }
    }
}

#[test]
fn the_sea_runs_on_without_a_seam_where_the_frames_end() {
    let shore = [[-25, -15], [25, -15], [25, 15], [-25, 15], [-25, -15]];
    let map = Lakeside::new().way(&shore, &[("natural", "coastline")]);
    let sandbox = map.built();
    let (low, high) = (map.at([27, -50]), map.at([140, 50]));
    let options = format!("--bbox {low},{high} --size 301x333 --level 0 --no-keys");
    assert_eq!(png(&sandbox, &options).share(WATER), 1.0);
    let (low, high) = (map.at([-8, -10]), map.at([8, -7]));
    let inland = format!("--bbox {low},{high} --size 211x51 --level 0 --no-keys --no-labels");
    assert_eq!(png(&sandbox, &inland).share(LAND), 1.0);
}

#[test]
fn names_shields_and_the_credit_are_text_whatever_they_hold() {
    let sandbox = Lakeside::new().built();
    let texts = texts(&svg(&sandbox, "--credit </text>&"));
    for expected in ["High Street", "A7", "</text>&", "200 m"] {
        assert!(
            texts.iter().any(|text| text == expected),
            "{expected}: {texts:?}"
        );
    }
    assert!(texts.join(" ").contains(TOWN), "{texts:?}");
}

#[test]
fn a_road_name_runs_along_its_road() {
    let svg = svg(&Lakeside::new().built(), "");
    let label = |name| svg.lines().find(|line| line.contains(name)).unwrap();
    assert!(label("Lake Road").contains("rotate(-90,"));
    assert!(!label("High Street").contains("rotate"));
}

#[test]
fn a_far_ferry_does_not_widen_the_default_view() {
    let ferry = Lakeside::new().way(
        &[[20, 9], [900, 700]],
        &[("route", "ferry"), ("motorcar", "yes")],
    );
    let [plain, with_ferry] = [Lakeside::new(), ferry]
        .map(|map| map.built().line("render out -o map.svg").succeeds().stderr);
    assert_eq!(plain, with_ferry);
}

#[test]
fn the_level_follows_the_scale_unless_it_is_given() {
    let sandbox = Lakeside::new().built();
    for (options, level) in [
        ("--scale 5000", "level 0"),
        ("--scale 1:80,000", "level 2"),
        ("--scale 80000 --level 0", "level 0"),
    ] {
        sandbox
            .line(&format!("render out -o map.svg {options}"))
            .succeeds()
            .says(level);
    }
}

#[test]
fn density_enlarges_a_png_and_the_default_size_has_the_shape_of_the_box() {
    let sandbox = Lakeside::around([14.5, 60.0]).built();
    let dense = png(&sandbox, "--size 100x50 --density 3");
    assert_eq!((dense.width, dense.height), (300, 150));
    assert!(svg(&sandbox, "--bbox 14,59.5,15,60.5").contains(r#"width="800" height="1600""#));
}

#[test]
fn outlines_and_the_heat_map_are_drawn_only_on_request() {
    let sandbox = Lakeside::new().built();
    let (plain, full) = (
        svg(&sandbox, ""),
        svg(&sandbox, "--parcels --regions --heat"),
    );
    for layer in ["parcels", "regions", "heat"] {
        let opening = format!("<g id=\"{layer}\">\n<path");
        assert!(
            full.contains(&opening) && !plain.contains(&opening),
            "{layer}"
        );
    }
    assert!(texts(&full).contains(&"2/0".into()));
}

#[test]
fn a_route_is_drawn_from_its_start_to_its_end_and_framed() {
    let map = Lakeside::around([-70.0, 0.0]);
    let sandbox = map.built();
    let (from, to) = (map.at([-20, 9]), map.at([-12, 9]));
    let picture = png(
        &sandbox,
        &format!("--from {from} --to {to} --size 240x100 --no-labels"),
    );
    let along = [20, 120, 220].map(|x| picture.at([x, 50]));
    assert_eq!(
        along,
        [[0x1D, 0x9A, 0x4B], [0x1F, 0x7B, 0xF4], [0xD9, 0x30, 0x25]]
    );
}

#[test]
fn no_route_means_no_picture() {
    let map = Lakeside::new();
    let sandbox = map.built();
    let against_one_way = format!(
        "render out -o map.png --from {} --to {}",
        map.at([20, 3]),
        map.at([0, 9])
    );
    sandbox.line(&against_one_way).exits(1).says("no route");
    assert!(!sandbox.path("map.png").exists());
}

#[test]
fn a_view_beside_the_data_is_drawn_with_a_warning() {
    let sandbox = Lakeside::new().built();
    sandbox
        .line("render out -o map.svg --center -100,-90")
        .succeeds()
        .says("no parcel in this view");
}

#[test]
fn wrong_options_are_named() {
    let sandbox = Lakeside::new().built();
    for (options, cause) in [
        ("-o map.jpg", ".png or .svg"),
        ("-o map.png --level 3", "its levels are 0, 2"),
        ("-o map.png --bbox 1,2,3", "WEST,SOUTH,EAST,NORTH"),
        ("-o map.png --size 0x9", "WIDTHxHEIGHT"),
        ("-o map.png --scale nan", "a scale is a number"),
        ("-o map.png --size 9000x9000 --density 2", "pixels"),
        ("-o map.png --from 1,2", "--to"),
    ] {
        sandbox
            .line(&format!("render out {options}"))
            .exits(2)
            .says(cause);
    }
    sandbox
        .line("render lakeside.osm -o map.png")
        .exits(1)
        .says("lakeside.osm");
}

#[test]
fn the_default_picture_of_an_island_has_the_islands_shape() {
    let sandbox = Sandbox::new();
    let town = crate::support::in_repository("examples/town/town.toml");
    sandbox.kiwic(["build", &town, "-o", "out"]).succeeds();
    assert!(png(&sandbox, "").share(WATER) < 0.6);
}

#[test]
fn a_wide_map_of_minor_things_is_drawn_from_the_level_that_holds_them() {
    for (class, shapes) in [
        (
            "road",
            ["LINESTRING (8 50,9 50)", "LINESTRING (8.5 49.6,8.5 50.4)"],
        ),
        (
            "sports",
            [
                "POLYGON ((8 50,8.001 50,8 50.001,8 50))",
                "POLYGON ((9 50.4,9.001 50.4,9 50.401,9 50.4))",
            ],
        ),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(
            "layer.csv",
            format!("id,WKT\n1,\"{}\"\n2,\"{}\"\n", shapes[0], shapes[1]),
        );
        sandbox
            .line(&format!("build layer.csv --as {class} -o out"))
            .succeeds();
        sandbox
            .line("render out -o map.svg")
            .succeeds()
            .says("level 0");
        let picture = png(&sandbox, "--no-keys --size 400x400");
        let mut pixels = (0..400).flat_map(|x| (0..400).map(move |y| [x, y]));
        assert!(pixels.any(|at| picture.at(at)[0] < 0xC8), "{class}");

        let viewer = Viewer::start(&sandbox, "out");
        let map = viewer
            .get("/api/map?centre=8.5%2C50&scale=600000&size=900x700")
            .json();
        assert_eq!(map["level"], 0);
    }
}
