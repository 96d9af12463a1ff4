//! Every coordinate space and unit, each with its own type.

use bincode::{Decode, Encode};

/// A place on WGS 84 in ten-millionths of a degree, as sources are held until the grid is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// Longitude, east positive.
    pub lon: i32,
    /// Latitude, north positive.
    pub lat: i32,
}

impl Position {
    pub(crate) const PER_DEGREE: i64 = 10_000_000;
    pub(crate) const HALF_TURN: i64 = 180 * Self::PER_DEGREE;
    pub(crate) const TURN: i64 = 2 * Self::HALF_TURN;

    /// The position at these degrees, or `None` if they are not on Earth.
    ///
    /// Values a hair beyond the limits, which rounding leaves in many files, count as on them.
    pub fn from_degrees(lon: f64, lat: f64) -> Option<Self> {
        const SLACK: f64 = 1e-6;
        let scale = |degrees: f64, limit: f64| {
            (degrees.abs() <= limit + SLACK)
                .then(|| (degrees.clamp(-limit, limit) * Self::PER_DEGREE as f64).round() as i32)
        };
        Some(Self {
            lon: scale(lon, 180.0)?,
            lat: scale(lat, 90.0)?,
        })
    }

    /// Longitude and latitude in degrees.
    pub fn degrees(self) -> [f64; 2] {
        [self.lon, self.lat].map(|value| f64::from(value) / Self::PER_DEGREE as f64)
    }

    /// The position at a longitude that may be past 180 degrees.
    pub(crate) fn wrapped(lon: i64, lat: i32) -> Self {
        let turned = (lon + Self::HALF_TURN).rem_euclid(Self::TURN) - Self::HALF_TURN;
        Self {
            lon: if lon.abs() > Self::HALF_TURN {
                turned
            } else {
                lon
            } as i32,
            lat,
        }
    }

    /// How far east `other` lies by the shorter way round, in this type's unit.
    pub(crate) fn east_to(self, other: Self) -> i64 {
        let step = i64::from(other.lon) - i64::from(self.lon);
        if step.abs() > Self::HALF_TURN {
            step - step.signum() * Self::TURN
        } else {
            step
        }
    }
}

/// An angle in eighths of an arc second, north and east positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub struct Eighths(pub i32);

impl Eighths {
    /// Eighths of an arc second in one degree.
    pub const PER_DEGREE: i32 = 28_800;

    /// The angle in degrees.
    pub fn degrees(self) -> f64 {
        f64::from(self.0) / f64::from(Self::PER_DEGREE)
    }
}

/// A point of the finest level's lattice, counted from the coverage's south-west corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    /// Units to the east.
    pub x: i32,
    /// Units to the north.
    pub y: i32,
}

/// A box of the lattice, edges included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Bounds {
    /// South-west corner.
    pub min: Point,
    /// North-east corner.
    pub max: Point,
}

/// One regular parcel of the finest level, counted from the south-west.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
pub struct Cell {
    /// Row, from the south.
    pub row: u16,
    /// Column, from the west.
    pub column: u16,
}

impl Cell {
    /// Lattice units along each side.
    pub(crate) const UNITS: i32 = 4096;
}

/// The number of one finest-level link, shared by map, routing and guidance. The first is 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
pub struct LinkId(pub u32);

/// A length on the ground.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub struct Centimetres(pub u32);

/// A travel time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub struct Milliseconds(pub u32);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_degrees_on_earth_are_positions() {
        assert_eq!(
            Position::from_degrees(180.000_000_01, -90.0).unwrap().lon,
            1_800_000_000
        );
        assert_eq!(Position::from_degrees(180.1, 0.0), None);
        assert_eq!(Position::from_degrees(0.0, f64::NAN), None);
    }

    #[test]
    fn from_179_east_to_179_west_is_two_degrees() {
        let at = |lon| Position::from_degrees(lon, 0.0).unwrap();
        assert_eq!(at(179.0).east_to(at(-179.0)), 20_000_000);
        assert_eq!(at(-179.0).east_to(at(179.0)), -20_000_000);
    }
}
