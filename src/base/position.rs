//! Positions on the command line.

use std::fmt;
use std::str::FromStr;

/// `LON,LAT` in degrees.
///
/// An option of this type needs `allow_hyphen_values = true`, or clap takes a western longitude
/// for a flag.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LonLat {
    pub(crate) lon: f64,
    pub(crate) lat: f64,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum PositionError {
    #[error("a position is LON,LAT in degrees with decimal points, such as -122.68,45.52")]
    Malformed,
    #[error("longitude {0} is not between -180 and 180")]
    Longitude(f64),
    #[error("latitude {0} is not between -90 and 90; the longitude comes first")]
    Latitude(f64),
}

impl FromStr for LonLat {
    type Err = PositionError;

    fn from_str(text: &str) -> Result<Self, PositionError> {
        let degrees = |part: &str| part.trim().parse().map_err(|_| PositionError::Malformed);
        let (lon, lat) = text.split_once(',').ok_or(PositionError::Malformed)?;
        let (lon, lat) = (degrees(lon)?, degrees(lat)?);
        if !(-180.0..=180.0).contains(&lon) {
            return Err(PositionError::Longitude(lon));
        }
        if !(-90.0..=90.0).contains(&lat) {
            return Err(PositionError::Latitude(lat));
        }
        Ok(Self { lon, lat })
    }
}

impl fmt::Display for LonLat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.lon, self.lat)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn negative_degrees_and_spaces_are_read() {
        let (lon, lat) = (-51.2, -30.0);
        assert_eq!("-51.2, -30".parse(), Ok(LonLat { lon, lat }));
    }

    #[test]
    fn swapped_axes_are_refused_where_that_shows() {
        let swapped = "45.5,-122.6".parse::<LonLat>();
        assert_eq!(swapped, Err(PositionError::Latitude(-122.6)));
    }

    #[test]
    fn anything_but_two_finite_numbers_is_refused() {
        for text in ["", "14.5", "14,5,35,9", "nan,0", "0,inf", "181,0", "a,b"] {
            assert!(text.parse::<LonLat>().is_err(), "{text}");
        }
    }
}
