//! Boxes in degrees that may cross the antimeridian.

use std::ops::Range;
use std::str::FromStr;

use kiwic_emit::{Angle, Bounds};

use crate::base::position::{LonLat, PositionError};

/// Along a great circle of the mean earth.
pub(crate) const METRES_PER_DEGREE: f64 = 111_195.0;

/// A box whose east edge is never below its west edge: one that crosses the antimeridian has a
/// longitude beyond 180 degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GeoBox {
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
}

/// The same meridian between 180 W and 180 E.
pub(crate) fn wrapped(longitude: f64) -> f64 {
    if longitude.abs() <= 180.0 {
        longitude
    } else {
        (longitude + 180.0).rem_euclid(360.0) - 180.0
    }
}

impl GeoBox {
    pub const WORLD: Self = Self::new(-180.0, -90.0, 180.0, 90.0);

    /// An `east` below `west` means that the box crosses the antimeridian.
    pub const fn new(west: f64, south: f64, east: f64, north: f64) -> Self {
        Self {
            west,
            south,
            east: if east < west { east + 360.0 } else { east },
            north,
        }
    }

    pub fn around(centre: LonLat, half_width: f64, half_height: f64) -> Self {
        Self {
            west: centre.lon - half_width,
            south: centre.lat - half_height,
            east: centre.lon + half_width,
            north: centre.lat + half_height,
        }
    }

    /// The box of positions whose longitudes do not jump at the antimeridian.
    pub fn of(positions: impl IntoIterator<Item = LonLat>) -> Option<Self> {
        let boxes = positions.into_iter().map(|at| Self::around(at, 0.0, 0.0));
        boxes.reduce(|all, one| Self {
            west: all.west.min(one.west),
            south: all.south.min(one.south),
            east: all.east.max(one.east),
            north: all.north.max(one.north),
        })
    }

    pub fn width(&self) -> f64 {
        self.east - self.west
    }

    pub fn height(&self) -> f64 {
        self.north - self.south
    }

    pub fn centre(&self) -> LonLat {
        LonLat {
            lon: self.west.midpoint(self.east),
            lat: self.south.midpoint(self.north),
        }
    }

    /// Counter-clockwise from the south-west.
    pub fn corners(&self) -> [LonLat; 4] {
        [
            (self.west, self.south),
            (self.east, self.south),
            (self.east, self.north),
            (self.west, self.north),
        ]
        .map(|(lon, lat)| LonLat { lon, lat })
    }

    /// The numbers of whole turns to the east after which this box overlaps `other`. Boxes that
    /// only touch do not overlap.
    pub fn turns_into(&self, other: &Self) -> Range<i32> {
        if self.north <= other.south || other.north <= self.south {
            return 0..0;
        }
        let first = ((other.west - self.east) / 360.0).floor() as i32 + 1;
        first..((other.east - self.west) / 360.0).ceil() as i32
    }

    /// The box grown on every side by `share` of its size.
    pub fn padded(&self, share: f64) -> Self {
        Self::around(
            self.centre(),
            self.width() * (0.5 + share),
            self.height() * (0.5 + share),
        )
    }

    /// The box, grown about its centre where a side is shorter than `degrees`.
    pub fn at_least(&self, degrees: f64) -> Self {
        Self::around(
            self.centre(),
            self.width().max(degrees) / 2.0,
            self.height().max(degrees) / 2.0,
        )
    }

    /// The part of the box that is on the earth, once.
    pub fn on_earth(&self) -> Self {
        let (west, east) = if self.width() >= 360.0 {
            (-180.0, 180.0)
        } else {
            (self.west, self.east)
        };
        Self::new(
            west,
            self.south.clamp(-90.0, 90.0),
            east,
            self.north.clamp(-90.0, 90.0),
        )
    }

    /// West, south, east and north, with the west edge between 180 W and 180 E.
    pub fn degrees(&self) -> [f64; 4] {
        let turns = ((self.west + 180.0) / 360.0).floor() * 360.0;
        [self.west - turns, self.south, self.east - turns, self.north]
    }

    /// The nearest box on the earth that the format can hold.
    pub fn bounds(&self) -> Bounds {
        let [west, south, east, north] = self.on_earth().degrees().map(Angle::from_degrees);
        Bounds {
            south,
            west,
            north,
            east: east.as_east_edge(),
        }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        !self.turns_into(other).is_empty()
    }
}

impl From<Bounds> for GeoBox {
    fn from(bounds: Bounds) -> Self {
        let [west, south, _, north] = bounds.degrees();
        Self::new(west, south, west + bounds.width().degrees(), north)
    }
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum BoxError {
    #[error("a box is WEST,SOUTH,EAST,NORTH in degrees, such as 14.4,35.8,14.6,36.0")]
    Malformed,
    #[error(transparent)]
    Corner(PositionError),
    #[error("the box is empty: south must be below north, and west must differ from east")]
    Empty,
}

impl FromStr for GeoBox {
    type Err = BoxError;

    fn from_str(text: &str) -> Result<Self, BoxError> {
        let (middle, _) = (text.match_indices(',').nth(1)).ok_or(BoxError::Malformed)?;
        let corner = |text: &str| match text.parse::<LonLat>() {
            Err(PositionError::Malformed) => Err(BoxError::Malformed),
            other => other.map_err(BoxError::Corner),
        };
        let (low, high) = (corner(&text[..middle])?, corner(&text[middle + 1..])?);
        let extent = Self::new(low.lon, low.lat, high.lon, high.lat);
        if extent.width() <= 0.0 || extent.height() <= 0.0 {
            return Err(BoxError::Empty);
        }
        Ok(extent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_east_edge_below_the_west_edge_crosses_the_antimeridian() {
        let extent: GeoBox = "179,-1,-179,1".parse().unwrap();
        assert_eq!(extent.width(), 2.0);
        assert!(extent.overlaps(&GeoBox::new(-179.5, 0.0, -170.0, 5.0)));
        assert!(!extent.overlaps(&GeoBox::new(-1.0, -1.0, 1.0, 1.0)));
    }

    #[test]
    fn a_box_round_the_world_stays_whole() {
        assert_eq!("-180,-90,180,90".parse(), Ok(GeoBox::WORLD));
        assert_eq!(GeoBox::WORLD.turns_into(&GeoBox::WORLD), 0..1);
    }

    #[test]
    fn boxes_without_area_or_four_numbers_are_refused() {
        for text in ["", "1,2,3", "1,2,3,4,5", "1,2,1,3", "1,3,2,2", "0,0,1,91"] {
            assert!(text.parse::<GeoBox>().is_err(), "{text}");
        }
    }
}
