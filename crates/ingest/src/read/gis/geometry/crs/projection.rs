//! Undoes a map projection, to degrees from Greenwich on the system's own datum.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::definition::{Definition, Parameters};
use super::shift::Ellipsoid;
use crate::read::gis::geometry::figure::Coordinate;

pub(super) struct Projection {
    /// Degrees east of Greenwich.
    prime_meridian: f64,
    inverse: Inverse,
}

enum Inverse {
    /// With the degrees in one unit.
    Angles(f64),
    /// From the first system to the second, which is in radians.
    Library(Box<[Proj; 2]>),
}

fn build(parameters: &Parameters) -> Result<Proj, String> {
    // The library panics where an angle's minutes follow a character beyond ASCII.
    let in_ascii = |letter| match letter {
        '°' | 'º' => 'd',
        '′' => '\'',
        '″' => '"',
        _ if letter.is_ascii() => letter,
        _ => '_',
    };
    let text: String = parameters.to_string().chars().map(in_ascii).collect();
    Proj::from_proj_string(&text)
        .map_err(|cause| format!("`{parameters}` is not supported: {cause}"))
}

/// The parameters without their projection, which may otherwise change the ellipsoid.
fn unprojected(parameters: &Parameters) -> Result<Proj, String> {
    let mut plain = parameters.clone();
    plain.set("proj", "longlat");
    build(&plain)
}

pub(super) fn ellipsoid_of(parameters: &Parameters) -> Result<Ellipsoid, String> {
    let (major, minor) = unprojected(parameters)?.ellipse_parameters();
    Ok(Ellipsoid { major, minor })
}

impl Projection {
    pub(super) fn new(definition: &Definition) -> Result<Self, String> {
        let mut parameters = definition.parameters.clone();
        let plain = unprojected(&parameters)?;
        parameters.take("pm");
        let inverse = match build(&parameters)? {
            system if system.is_latlong() => Inverse::Angles(definition.angle_unit),
            system if system.is_geocent() || !system.has_inverse() => {
                return Err(format!(
                    "`{parameters}` is no map projection that can be reversed"
                ));
            }
            system => Inverse::Library(Box::new([system, unprojected(&Parameters::default())?])),
        };
        let mut prime_meridian = plain.from_greenwich().to_degrees();
        // The library heeds `lon_0` only in a projection.
        if let (Inverse::Angles(_), Some(origin)) = (&inverse, parameters.get("lon_0")) {
            let origin = Parameters::parse(&format!("+pm={origin}"));
            prime_meridian += unprojected(&origin)?.from_greenwich().to_degrees();
        }
        Ok(Self {
            prime_meridian,
            inverse,
        })
    }

    pub(super) fn is_geographic(&self) -> bool {
        matches!(self.inverse, Inverse::Angles(_))
    }

    pub(super) fn degrees(&self, [x, y]: Coordinate) -> Option<Coordinate> {
        if !(x.is_finite() && y.is_finite()) {
            return None;
        }
        let [lon, lat] = match &self.inverse {
            Inverse::Angles(unit) => [x * unit, y * unit],
            Inverse::Library(systems) => {
                let (lon, lat) = transform_xy(&systems[0], &systems[1], x, y).ok()?;
                [lon, lat].map(f64::to_degrees)
            }
        };
        Some([lon + self.prime_meridian, lat])
    }
}
