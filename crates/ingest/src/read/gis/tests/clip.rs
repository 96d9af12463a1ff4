//! Clipping to a box or a polygon.

use super::{Folder, drawn};
use crate::{Error, Geometry, Resources};

/// A square from 2 to 8 with a hole from 4 to 6, in steps.
const POLY: &str = "frame\r\n1\r\n 2E-3 0.002\r\n 0.008 0.002\r\n 0.008 0.008\r\n 0.002 0.008\r\nEND\r\n\
    !2\r\n0.004 0.004\r\n0.006 0.004\r\n0.006 0.006\r\n0.004 0.006\r\nEND\r\nEND\r\n";
const WKT: &str = "WKT\n\"POLYGON((0.002 0.002,0.008 0.002,0.008 0.008,0.002 0.008,0.002 0.002),\
    (0.004 0.004,0.006 0.004,0.006 0.006,0.004 0.006,0.004 0.004))\"";

fn town() -> Folder {
    let folder = Folder::with(
        "roads.csv",
        drawn(
            "name",
            &[("0 5, 10 5", "Across"), ("4.5 5.5, 5.5 5.5", "Hidden")],
        ),
    );
    folder.write(
        "places.csv",
        "name,x,y\nIn,0.003,0.003\nHole,0.005,0.005\nOut,0.009,0.003\n",
    );
    folder.write(
        "park.csv",
        "WKT\n\"POLYGON((0.003 0.0045,0.005 0.0045,0.005 0.0055,0.003 0.0055,0.003 0.0045))\"",
    );
    folder
}

fn project(clip: &str) -> String {
    format!(
        "clip_polygon = '{clip}'\nsources = [{{ path = 'roads.csv', as = 'road' }}, {{ path = 'places.csv', as = 'place' }},
         {{ path = 'park.csv', as = 'park' }}, {{ path = 'roads.csv', as = 'river' }}]"
    )
}

#[test]
fn roads_points_lines_and_areas_are_cut_to_a_polygon_with_a_hole() {
    let folder = town();
    folder.write("a.poly", POLY).write("a.csv", WKT);
    for clip in ["a.poly", "a.csv"] {
        let map = folder.project(&project(clip)).unwrap();
        assert_eq!(
            (map.network_steps(), map.drive([2.0, 5.0], [4.0, 5.0])),
            (4, Some(2))
        );
        assert_eq!(map.names(), ["In", "", "Across"]);
        assert_eq!(map.count("outside_clip"), 4);
        let east = |point: &crate::Point| (map.0.grid().degrees(*point)[0] * 1e3).round() as i32;
        let features = map.features();
        let (Geometry::Areas(park), Geometry::Lines(river)) =
            (&features[1].geometry, &features[2].geometry)
        else {
            panic!()
        };
        assert_eq!(park[0].shell.iter().map(east).max(), Some(4));
        assert!(river.concat().iter().map(east).eq([2, 4, 6, 8]));
    }
}

#[test]
fn a_polygon_file_that_is_broken_or_holds_no_area_is_refused() {
    let folder = town();
    for (name, text, words) in [
        (
            "a.poly",
            POLY.replace("END\r\nEND\r\n", "END\r\n"),
            "cut off",
        ),
        (
            "a.poly",
            POLY.replace("0.008 0.002", "0.008 north"),
            "line 4",
        ),
        ("a.csv", "x,y\n1,2\n".into(), "no area"),
    ] {
        let message = folder
            .write(name, text)
            .project(&project(name))
            .err()
            .unwrap()
            .to_string();
        assert!(
            message.contains(name) && message.contains(words),
            "{message}"
        );
    }
}

#[test]
fn roads_outside_the_clip_are_counted_and_take_nothing_of_the_budget() {
    const FAR_ROADS: u64 = 20_000;
    let mut roads = "WKT\n\"LINESTRING(0.001 0.001,0.002 0.001)\"\n".to_owned();
    roads.extend(
        (0..FAR_ROADS).map(|row| format!("\"LINESTRING(1.{row:05} 1,1.{row:05} 1.001)\"\n")),
    );
    let folder = Folder::with("roads.csv", roads);
    let resources = Resources {
        memory: Some(24 << 20),
        ..Resources::default()
    };
    let ingest = |clip: &str| {
        let text = format!("{clip}\nsources = [{{ path = 'roads.csv', as = 'road' }}]");
        folder.project_with(&text, &resources)
    };
    assert!(matches!(ingest(""), Err(Error::Memory { .. })));
    let map = ingest("clip = [0, 0, 0.01, 0.01]").unwrap();
    assert_eq!(
        (map.network_steps(), map.count("outside_clip")),
        (1, FAR_ROADS)
    );
}

#[test]
fn a_ring_inside_a_hole_is_kept() {
    let exclave = "3\n0.0048 0.0048\n0.0052 0.0048\n0.005 0.0052\nEND\nEND\n";
    let folder = town();
    folder.write(
        "a.poly",
        POLY.strip_suffix("END\r\n").unwrap().to_owned() + exclave,
    );
    assert_eq!(
        folder.project(&project("a.poly")).unwrap().names()[..2],
        ["In", "Hole"]
    );
}

#[test]
fn a_hole_stays_one_across_180_degrees_and_where_it_reaches_out_of_its_shell() {
    let square = |[west, east]: [f64; 2], [south, north]: [f64; 2]| {
        format!("({west} {south},{east} {south},{east} {north},{west} {north},{west} {south})")
    };
    let polygon = |rings: &[String]| format!("WKT\n\"POLYGON({})\"", rings.join(","));
    let shell = square([179.9, -179.9], [0.0, 0.1]);
    // In hundredths of a degree, the clip leaves 15 by 10 of the shell.
    for (hole, expected) in [
        ([-179.98, -179.94], 150.0 - 8.0),
        ([-179.92, -179.8], 150.0 - 4.0),
    ] {
        let folder = Folder::with(
            "a.csv",
            polygon(&[shell.clone(), square(hole, [0.04, 0.06])]),
        );
        folder.write(
            "clip.csv",
            polygon(&[square([179.95, -179.5], [-0.1, 0.2])]),
        );
        let project = "clip_polygon = 'clip.csv'\nsources = [{ path = 'a.csv', as = 'water' }]";
        let map = folder.project(project).unwrap();
        let Geometry::Areas(areas) = &map.features()[0].geometry else {
            panic!()
        };
        let size = |ring: &Vec<crate::Point>| {
            let degrees = ring.iter().map(|&it| map.0.grid().degrees(it));
            let ring = degrees.map(|[lon, lat]| (100.0 * lon.rem_euclid(360.0), 100.0 * lat));
            geo::Area::unsigned_area(&geo::Polygon::new(ring.collect(), Vec::new()))
        };
        let sizes = areas
            .iter()
            .map(|it| size(&it.shell) - it.holes.iter().map(size).sum::<f64>());
        assert!((sizes.sum::<f64>() - expected).abs() < 0.1, "{areas:?}");
    }
}
