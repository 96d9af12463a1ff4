//! The ground length of one coordinate unit (KIWI §7.1.1).

use super::parcel_identity::Place;
use crate::codec::buffer::{Encoded, bits};
use crate::{LevelGeometry, PARCEL_UNITS};

const IN_METRES: u16 = 0x8000;
/// Makers differ on the figure of the Earth, and on rounding.
const TOLERANCE: f64 = 0.02;

/// Metres in one X and one Y unit of a level at a latitude, on the WGS84 ellipsoid.
pub(crate) fn metres(level: &LevelGeometry, latitude: f64) -> [f64; 2] {
    const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
    const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;
    let (sine, cosine) = latitude.to_radians().sin_cos();
    let flattening = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
    let prime_vertical = EQUATORIAL_RADIUS / flattening.sqrt();
    let radii = [
        prime_vertical * cosine.abs(),
        prime_vertical * (1.0 - ECCENTRICITY_SQUARED) / flattening,
    ];
    [0, 1].map(|axis| {
        radii[axis] * level.parcel_degrees()[axis].to_radians() / f64::from(PARCEL_UNITS)
    })
}

/// The field for a length: centimetres while they fit, else metres.
pub(crate) fn encode(metres: f64) -> Encoded<u16> {
    let field = |value: f64| {
        bits("ground length of a unit", value.round() as u64, 15).map(|value| value as u16)
    };
    field(metres * 100.0).or_else(|_| Ok(IN_METRES | field(metres)?))
}

pub(crate) fn decode(field: u16) -> f64 {
    f64::from(field & !IN_METRES) * step(field)
}

fn step(field: u16) -> f64 {
    if field & IN_METRES == 0 { 0.01 } else { 1.0 }
}

/// The true lengths at the centre of a frame.
pub(crate) fn at_centre(place: Place) -> [f64; 2] {
    let [_, south, _, north] = place.level.outline(place.cell, place.extent);
    metres(place.level, south.midpoint(north))
}

/// Whether a field holds the length along `axis` at some latitude of the frame's cells.
///
/// The commercial disc counts that latitude from the south edge of its coverage, so that is
/// accepted too.
pub(crate) fn is_plausible(place: Place, axis: usize, field: u16) -> bool {
    let cells = match place.extent {
        crate::Extent::Part { .. } => crate::Extent::Regular,
        whole => whole,
    };
    let [_, south, _, north] = place.level.outline(place.cell, cells);
    [0.0, place.level.coverage.south.degrees()]
        .into_iter()
        .any(|origin| {
            let (south, north) = (south - origin, north - origin);
            let lengths = [south, north, 0_f64.clamp(south, north)]
                .map(|latitude| metres(place.level, latitude)[axis]);
            let least =
                lengths.into_iter().fold(f64::INFINITY, f64::min) * (1.0 - TOLERANCE) - step(field);
            let most = lengths.into_iter().fold(0.0, f64::max) * (1.0 + TOLERANCE) + step(field);
            (least..=most).contains(&decode(field))
        })
}
