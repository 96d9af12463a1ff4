//! `kiwic route` and the routing data, on drawn maps.

mod choices;
mod guidance;
mod junctions;
mod limits;
mod output;
mod random_towns;
mod restrictions;
mod snapping;

use kiwic::Fixture;
use kiwic::router::{Metric, Request, Route, RouteError, Router};
use kiwic_emit::Image;

use crate::support::{Run, Sandbox};

/// Makes nearly every junction a region of its own.
const TINY_REGIONS: [&str; 2] = ["--set", "routing.region_size=512"];

/// A drawing at 100 m a character, built into a disc that verifies.
struct Map {
    sandbox: Sandbox,
    fixture: Fixture,
    letters: Vec<char>,
    image: Image,
}

impl Map {
    fn new(drawing: &str, tables: &str) -> Self {
        Self::with_options(drawing, tables, &[])
    }

    fn with_options(drawing: &str, tables: &str, options: &[&str]) -> Self {
        Self::placed(
            "origin = [9.003, 45.003]\nscale = 100",
            drawing,
            tables,
            options,
        )
    }

    fn placed(place: &str, drawing: &str, tables: &str, options: &[&str]) -> Self {
        let text = format!("fixture = 2\n{place}\ndrawing = '''\n{drawing}\n'''\n{tables}\n");
        let sandbox = Sandbox::new();
        sandbox.write("map.toml", &text);
        sandbox
            .kiwic(
                ["build", "map.toml", "-o", "out", "--report", "report.json"]
                    .iter()
                    .chain(options),
            )
            .succeeds();
        sandbox.kiwic(["verify", "out"]).succeeds();
        let image = Image::open(&sandbox.path("out")).unwrap();
        let letters = drawing
            .chars()
            .filter(|letter| letter.is_alphanumeric())
            .collect();
        Self {
            sandbox,
            fixture: Fixture::parse(&text).unwrap(),
            letters,
            image,
        }
    }

    /// The map as one region, and with a region border through every link that can have one.
    fn both_ways(drawing: &str, tables: &str) -> [Self; 2] {
        [
            Self::new(drawing, tables),
            Self::with_options(drawing, tables, &TINY_REGIONS),
        ]
    }

    fn at(&self, letter: char) -> [f64; 2] {
        self.fixture.position(letter).unwrap()
    }

    /// The shortest route between the first and the last of these letters.
    fn request(&self, ends: &str) -> Request {
        let [from, to] =
            [ends.chars().next(), ends.chars().last()].map(|letter| self.at(letter.unwrap()));
        let mut request = Request::new(from, to);
        (request.by, request.nearest) = (Metric::Distance, true);
        request
    }

    /// The route between two letters that the command gives by default.
    fn trip(&self, ends: &str) -> Option<Route> {
        let Request { from, to, .. } = self.request(ends);
        self.find(&Request::new(from, to))
    }

    #[track_caller]
    fn prefers(&self, path: &str) {
        assert_eq!(self.letters_along(&self.trip(path).unwrap()), path);
    }

    fn find(&self, request: &Request) -> Option<Route> {
        match Router::new(&self.image).route(request) {
            Err(RouteError::NoRoute { .. }) => None,
            found => Some(found.unwrap()),
        }
    }

    fn route(&self, ends: &str) -> Route {
        self.find(&self.request(ends)).unwrap()
    }

    /// The letters at a route's points.
    fn letters_along(&self, route: &Route) -> String {
        let is_at = |point: &[f64; 2], [lon, lat]: [f64; 2]| {
            let east = (point[0] - lon + 180.0).rem_euclid(360.0) - 180.0;
            east.abs() < 1e-5 && (point[1] - lat).abs() < 1e-5
        };
        let letter = |point| {
            self.letters
                .iter()
                .copied()
                .find(|&letter| is_at(point, self.at(letter)))
        };
        let mut letters: Vec<char> = route
            .geometry
            .coordinates
            .iter()
            .filter_map(letter)
            .collect();
        letters.dedup();
        letters.into_iter().collect()
    }

    /// The letters along the shortest route; empty if there is none.
    fn path(&self, ends: &str) -> String {
        self.find(&self.request(ends))
            .map_or_else(String::new, |route| self.letters_along(&route))
    }

    #[track_caller]
    fn drives(&self, paths: &[&str]) {
        for path in paths {
            assert_eq!(self.path(path), *path);
        }
    }

    /// Runs the command between two letters.
    fn command(&self, [from, to]: [char; 2], options: &[&str]) -> Run {
        let [from, to] = [from, to]
            .map(|letter| self.at(letter))
            .map(|[lon, lat]| format!("{lon},{lat}"));
        self.sandbox.kiwic(
            ["route", "out", "--from", &from, "--to", &to]
                .iter()
                .chain(options),
        )
    }

    fn report(&self) -> String {
        String::from_utf8(self.sandbox.read("report.json")).unwrap()
    }
}

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!(
        (found - expected).abs() <= within,
        "{found} is not {expected}"
    );
}
