//! What is asked of the router.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What the best route has least of.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema, clap::ValueEnum,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Metric {
    /// Travel time
    #[default]
    Time,
    /// Length
    Distance,
}

/// A route to find.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// The start: longitude and latitude in degrees.
    pub from: [f64; 2],
    /// The destination: longitude and latitude in degrees.
    pub to: [f64; 2],
    /// What to minimise.
    pub by: Metric,
    /// Climb to the upper routing levels on the way: fewer regions are read, and the route is
    /// legal but may not be the best.
    pub fast: bool,
    /// How far the start and the destination may be from a drivable road, in metres; at most
    /// 100,000.
    pub snap_radius_m: f64,
    /// Start and end on the very nearest road, even a motorway, a tunnel or one that is cut off.
    pub nearest: bool,
}

impl Request {
    pub(crate) const SNAP_RADIUS_M: f64 = 1000.0;
    const MAX_SNAP_RADIUS_M: f64 = 100_000.0;

    /// The exact quickest route between two positions that are within 1 km of a road.
    pub fn new(from: [f64; 2], to: [f64; 2]) -> Self {
        Self {
            from,
            to,
            by: Metric::Time,
            fast: false,
            snap_radius_m: Self::SNAP_RADIUS_M,
            nearest: false,
        }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let on_earth = |&[lon, lat]: &[f64; 2]| lon.abs() <= 180.0 && lat.abs() <= 90.0;
        if let Some([lon, lat]) = [self.from, self.to]
            .into_iter()
            .find(|position| !on_earth(position))
        {
            return Err(format!(
                "{lon},{lat} is not a longitude and latitude in degrees"
            ));
        }
        let (radius, most) = (self.snap_radius_m, Self::MAX_SNAP_RADIUS_M);
        if !(0.0..=most).contains(&radius) {
            return Err(format!(
                "a snap radius of {radius} m is not between 0 and {most} m"
            ));
        }
        Ok(())
    }
}
