//! From the plane of the lattice to the Earth.

use std::f64::consts::TAU;

use super::land::{Seed, Topic};
use crate::osm_output::Metres;

const EARTH_RADIUS_M: f64 = 6_371_000.0;
/// Amplitude and wavelength of the waves that bend the lattice.
const WAVES: [[f64; 2]; 2] = [[700.0, 27_000.0], [2_000.0, 110_000.0]];

/// Bends the plane, so that the lattice does not show, and lays it on the sphere by the inverse
/// stereographic projection, which keeps street corners square at any latitude.
#[derive(Debug)]
pub(super) struct Projection {
    centre: [f64; 2],
    /// Sine and cosine of the centre's latitude.
    tilt: (f64, f64),
    phases: [[f64; 2]; 2],
    /// What the bending would move the centre by.
    drift: Metres,
}

impl Projection {
    pub fn new(seed: Seed, centre: [f64; 2]) -> Self {
        let mut dice = seed.dice(Topic::Warp, [0, 0]);
        let mut projection = Self {
            centre,
            tilt: libm::sincos(centre[1].to_radians()),
            phases: [[(); 2]; 2].map(|pair| pair.map(|()| dice.f64() * TAU)),
            drift: [0.0; 2],
        };
        projection.drift = projection.bend([0.0; 2]);
        projection
    }

    /// Longitude and latitude in degrees.
    pub fn position(&self, at: Metres) -> [f64; 2] {
        let [x, y] = self.bend(at).map(|metres| metres / (2.0 * EARTH_RADIUS_M));
        let (east, north, up) = (2.0 * x, 2.0 * y, 1.0 - x * x - y * y);
        let (sin, cos) = self.tilt;
        let (outward, polar) = (up * cos - north * sin, up * sin + north * cos);
        let lon = self.centre[0] + libm::atan2(east, outward).to_degrees();
        let lat = libm::atan2(polar, (outward * outward + east * east).sqrt()).to_degrees();
        [(lon + 180.0).rem_euclid(360.0) - 180.0, lat]
    }

    /// Whether everything within `coast` keeps well away from both poles.
    pub fn clears_poles(&self, coast: &[Metres]) -> bool {
        let half_angle = (90.0 - self.centre[1].abs()).to_radians() / 2.0;
        let to_pole = 2.0 * EARTH_RADIUS_M * libm::tan(half_angle);
        let mut bent = coast.iter().map(|&at| self.bend(at));
        bent.all(|[x, y]| libm::hypot(x, y) < 0.9 * to_pole)
    }

    /// Two shears in a row, so that the plane never folds over.
    fn bend(&self, [x, y]: Metres) -> Metres {
        let shear = |along: f64, phases: [f64; 2]| -> f64 {
            let wave = |([amplitude, length], phase): ([f64; 2], f64)| {
                amplitude * libm::sin(TAU * along / length + phase)
            };
            WAVES.into_iter().zip(phases).map(wave).sum()
        };
        let x = x + shear(y, self.phases[0]);
        [
            x - self.drift[0],
            y + shear(x, self.phases[1]) - self.drift[1],
        ]
    }
}
