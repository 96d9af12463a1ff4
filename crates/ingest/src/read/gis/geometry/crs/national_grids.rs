//! The projections of Colombia's cities, Madagascar and New Zealand, which `proj4rs` lacks.
//!
//! The first two follow IOGP Guidance Note 7-2, the third Land Information New Zealand's series.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use super::definition::Parameters;
use super::shift::Ellipsoid;
use crate::read::gis::geometry::figure::Coordinate;

pub(super) struct NationalGrid {
    method: Method,
    ellipsoid: Ellipsoid,
    /// Longitude and latitude in radians.
    origin: [f64; 2],
    /// The coordinates of the origin, in metres.
    false_origin: [f64; 2],
}

enum Method {
    ColombiaUrban { height: f64 },
    Laborde { azimuth: f64, scale: f64 },
    NewZealand,
}

impl NationalGrid {
    /// `None` if the parameters name another projection.
    pub(super) fn new(
        parameters: &Parameters,
        ellipsoid: Ellipsoid,
    ) -> Result<Option<Self>, String> {
        let number = |name: &str, usual: f64| {
            let parsed = parameters.get(name).map_or(Ok(usual), str::parse);
            parsed.map_err(|_| format!("`{name}` is no decimal number in `{parameters}`"))
        };
        let (method, [lon, lat, x, y]) = match parameters.get("proj") {
            Some("col_urban") => {
                let height = number("h_0", 0.0)?;
                (Method::ColombiaUrban { height }, [0.0; 4])
            }
            Some("labrd") => {
                let azimuth = number("azi", 0.0)?.to_radians();
                let scale = number("k_0", number("k", 1.0)?)?;
                (Method::Laborde { azimuth, scale }, [0.0; 4])
            }
            Some("nzmg") => (Method::NewZealand, [173.0, -41.0, 2_510_000.0, 6_023_150.0]),
            _ => return Ok(None),
        };
        Ok(Some(Self {
            method,
            ellipsoid,
            origin: [number("lon_0", lon)?, number("lat_0", lat)?].map(f64::to_radians),
            false_origin: [number("x_0", x)?, number("y_0", y)?],
        }))
    }

    pub(super) fn degrees(&self, [x, y]: Coordinate) -> Option<Coordinate> {
        /// In metres. The series hold only around their countries.
        const REACH: f64 = 2_000_000.0;
        let (east, north) = (x - self.false_origin[0], y - self.false_origin[1]);
        let [from_meridian, lat] = match self.method {
            _ if east.hypot(north) > REACH => return None,
            Method::ColombiaUrban { height } => self.colombia_urban(east, north, height),
            Method::Laborde { azimuth, scale } => self.laborde(east, north, azimuth, scale),
            Method::NewZealand => self.new_zealand(east, north),
        };
        Some([self.origin[0] + from_meridian, lat].map(f64::to_degrees))
    }

    fn colombia_urban(&self, east: f64, north: f64, height: f64) -> [f64; 2] {
        let (ellipsoid, origin) = (self.ellipsoid, self.origin[1]);
        let (a, e2) = (ellipsoid.major, ellipsoid.squared_eccentricity());
        let across = ellipsoid.normal_radius(origin);
        let along = across.powi(3) * (1.0 - e2) / (a * a);
        let east = east / (1.0 + height / a);
        let lat = origin + north / (along * (1.0 + height / (a * (1.0 - e2))))
            - origin.tan() / (2.0 * along * across) * east * east;
        [east / (ellipsoid.normal_radius(lat) * lat.cos()), lat]
    }

    fn laborde(&self, east: f64, north: f64, azimuth: f64, scale: f64) -> [f64; 2] {
        let (e2, origin) = (self.ellipsoid.squared_eccentricity(), self.origin[1]);
        let on_sphere = |lat: f64| (FRAC_PI_4 + lat / 2.0).tan().ln();
        let flattening_term = |lat: f64| e2.sqrt() * (e2.sqrt() * lat.sin()).atanh();
        let b = (1.0 + e2 * origin.cos().powi(4) / (1.0 - e2)).sqrt();
        let centre = (origin.sin() / b).asin();
        let radius = scale * self.ellipsoid.minor / (1.0 - e2 * origin.sin().powi(2));
        let c = on_sphere(centre) - b * (on_sphere(origin) - flattening_term(origin));

        let (sin, cos) = (2.0 * azimuth).sin_cos();
        let cubic = [[1.0, 0.0], [0.0, 0.0], [(1.0 - cos) / 12.0, sin / 12.0]];
        let [along, across] = solve(&cubic, [north / radius, east / radius]);
        let (turn, tilt) = (centre + along, 2.0 * across.exp().atan() - FRAC_PI_2);
        let lon = tilt.sin().atan2(tilt.cos() * turn.cos());
        let isometric = (on_sphere((tilt.cos() * turn.sin()).asin()) - c) / b;
        let step = |lat, _| 2.0 * (isometric + flattening_term(lat)).exp().atan() - FRAC_PI_2;
        [lon / b, (0..6).fold(origin, step)]
    }

    fn new_zealand(&self, east: f64, north: f64) -> [f64; 2] {
        const TO_GRID: [Complex; 6] = [
            [0.755_785_322_8, 0.0],
            [0.249_204_646, 0.003_371_507],
            [-0.001_541_739, 0.041_058_560],
            [-0.101_629_07, 0.017_276_09],
            [-0.266_234_89, -0.362_492_18],
            [-0.687_098_3, -1.165_196_7],
        ];
        /// From isometric latitude to 100,000 arc seconds.
        #[rustfmt::skip]
        const TO_LATITUDE: [f64; 9] = [
            1.562_701_424_3, 0.518_540_639_8, -0.033_330_98, -0.105_290_6, -0.036_859_4,
            0.007_317, 0.012_20, 0.003_94, -0.001_3,
        ];
        let a = self.ellipsoid.major;
        let [isometric, lon] = solve(&TO_GRID, [north / a, east / a]);
        let terms = TO_LATITUDE.iter().rev();
        let sum = terms.fold(0.0, |sum, term| (sum + term) * isometric);
        [lon, self.origin[1] + (sum * 1e5 / 3600.0).to_radians()]
    }
}

type Complex = [f64; 2];

/// The `z` at which `terms[0] z + terms[1] z² + ...` is `goal`, by Newton's method.
fn solve(terms: &[Complex], goal: Complex) -> Complex {
    let times = |[a, b]: Complex, [c, d]: Complex| [a * c - b * d, a * d + b * c];
    let plus = |[a, b]: Complex, [c, d]: Complex| [a + c, b + d];
    (0..8).fold(goal, |z, _| {
        let (mut value, mut slope) = ([0.0; 2], [0.0; 2]);
        for &term in terms.iter().rev().chain(&[goal.map(|part| -part)]) {
            slope = plus(times(slope, z), value);
            value = plus(times(value, z), term);
        }
        let size = slope[0].powi(2) + slope[1].powi(2);
        plus(z, times(value, [-slope[0] / size, slope[1] / size]))
    })
}
