//! Reprojection to WGS 84, never without a word about a shift that is not known.
//!
//! Every notation is read into a `System`, which the register completes with its datum's shifts.

mod definition;
mod methods;
mod names;
mod notation;
mod proj_string;
mod projection;
mod projjson;
mod register;
mod shift;
mod system;
mod wkt;
mod wkt_tree;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use self::definition::Datum;
use self::projection::Projection;
use self::shift::{Ellipsoid, Shift};
use super::figure::Coordinate;

/// Why a system cannot be used.
#[derive(Debug)]
pub(crate) enum Unusable {
    /// What is wrong with its definition.
    Definition(String),
    /// The name of a datum whose shift is not known.
    Datum(String),
}

/// Turns a layer's coordinates into degrees on WGS 84.
pub(crate) struct Projector {
    projection: Projection,
    ellipsoid: Ellipsoid,
    /// The first whose area holds a point moves it.
    shifts: Vec<Shift>,
    /// Its datum is not WGS 84 or as good as that.
    pub(crate) shifts_datum: bool,
    /// It needs a shift, and nobody has given one.
    pub(crate) lacks_shift: bool,
    /// What in its definition other programs take in another sense.
    pub(crate) ambiguity: Option<String>,
    has_strayed: AtomicBool,
}

pub(crate) fn is_known_code(code: &str) -> bool {
    notation::by_code(code).is_some()
}

/// Whether a system is known to count in lengths rather than in angles.
pub(crate) fn is_projected(crs: &str) -> bool {
    Projector::new(crs, Some(&[0.0; 3])).is_ok_and(|projector| !projector.is_geographic())
}

/// Whether two texts name one system, as `EPSG:4326` and its URN do.
pub(crate) fn are_same(first: &str, second: &str) -> bool {
    first == second
        || notation::parse(first).is_ok_and(|first| Ok(first) == notation::parse(second))
}

impl Projector {
    pub(crate) fn new(crs: &str, shift: Option<&[f64]>) -> Result<Self, Unusable> {
        let definition = notation::parse(crs).map_err(Unusable::Definition)?;
        let projection = Projection::new(&definition).map_err(Unusable::Definition)?;
        let ellipsoid = definition.ellipsoid;
        let lacks_shift = shift.is_none() && definition.datum == Datum::WithoutShift;
        let shifts = match (shift, definition.datum) {
            (Some(numbers), _) => Shift::stated(numbers, ellipsoid),
            (None, Datum::Shifted(shifts)) => shifts,
            (None, Datum::WithoutShift) => Vec::new(),
            (None, Datum::Unknown(name)) => return Err(Unusable::Datum(name)),
        };
        Ok(Self {
            projection,
            ellipsoid,
            shifts_datum: !shifts.is_empty(),
            lacks_shift,
            shifts,
            ambiguity: definition.ambiguity,
            has_strayed: AtomicBool::new(false),
        })
    }

    pub(crate) fn is_geographic(&self) -> bool {
        self.projection.is_geographic()
    }

    /// Whether some point so far lay well outside every area for which the datum has a shift.
    pub(crate) fn has_strayed(&self) -> bool {
        self.has_strayed.load(Relaxed)
    }

    /// Longitude and latitude, or `None` outside the projection.
    pub(crate) fn degrees(&self, coordinate: Coordinate) -> Option<Coordinate> {
        /// In degrees. The register's areas end at coasts and borders, and maps go a little further.
        const MARGIN: f64 = 1.0;
        let local = self.projection.degrees(coordinate)?;
        if self.shifts.is_empty() {
            return Some(local);
        }
        if !(local[0].abs() <= 400.0 && local[1].abs() <= 90.0) {
            return None;
        }
        let mut nearest = (f64::INFINITY, &self.shifts[0]);
        for shift in &self.shifts {
            let distance = shift.degrees_outside(local);
            if distance < nearest.0 {
                nearest = (distance, shift);
            }
            if distance == 0.0 {
                break;
            }
        }
        if nearest.0 > MARGIN {
            self.has_strayed.store(true, Relaxed);
        }
        Some(nearest.1.apply(local, self.ellipsoid))
    }
}
