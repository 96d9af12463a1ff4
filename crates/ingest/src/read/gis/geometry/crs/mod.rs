//! Reprojection to WGS 84, with the datum's shift or not at all.

mod datums;
mod notation;

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use self::datums::{Area, EVERYWHERE};
use self::notation::Definition;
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
    /// The system with the shift for each area. Empty if the coordinates are such degrees already.
    systems: Vec<(Area, Proj)>,
    wgs84: Proj,
    /// Radians in one unit, if coordinates are angles.
    angle_unit: Option<f64>,
    /// Its datum is not WGS 84 or as good as that.
    pub(crate) shifts_datum: bool,
}

pub(crate) fn is_known_code(code: &str) -> bool {
    notation::from_code(code).is_ok()
}

/// Whether a system is known to count in lengths rather than in angles.
pub(crate) fn is_projected(crs: &str) -> bool {
    Projector::new(crs, Some(&[0.0; 3])).is_ok_and(|projector| !projector.is_geographic())
}

impl Projector {
    pub(crate) fn new(crs: &str, shift: Option<&[f64]>) -> Result<Self, Unusable> {
        let build = |parameters: &str| {
            Proj::from_proj_string(parameters).map_err(|cause| {
                Unusable::Definition(format!("`{parameters}` is not supported: {cause}"))
            })
        };
        let mut definition = Definition::parse(crs).map_err(Unusable::Definition)?;
        // No grid files are at hand. `@null` is no file, and says that no shift is wanted.
        let unshifted = definition.get("nadgrids") == Some("@null");
        definition.remove("nadgrids");
        let shifts: Vec<(Area, String)> =
            match (shift, definition.get("towgs84"), definition.get("datum")) {
                (Some(shift), ..) => vec![(
                    EVERYWHERE,
                    shift
                        .iter()
                        .map(f64::to_string)
                        .collect::<Vec<_>>()
                        .join(","),
                )],
                (_, Some(shift), _) => vec![(EVERYWHERE, shift.into())],
                (.., Some("NAD27")) => datums::NAD27
                    .iter()
                    .map(|&(area, shift)| (area, shift.into()))
                    .collect(),
                _ => Vec::new(),
            };
        let named_datum = definition.get("datum").map(String::from);
        if !shifts.is_empty() {
            definition.remove("towgs84");
            if named_datum.as_deref() == Some("NAD27") {
                definition.remove("datum");
                definition.parameters += " +ellps=clrk66";
            }
        }
        let plain = build(&definition.parameters)?;
        if plain.is_geocent() || !plain.has_inverse() {
            return Err(Unusable::Definition(format!(
                "`{}` is no map projection that can be reversed",
                definition.parameters
            )));
        }
        // Every datum on the ellipsoid of WGS 84 is geocentric, but for the few that have a shift.
        let (major, minor) = plain.ellipse_parameters();
        let on_wgs84 = (major - 6_378_137.0).abs() < 1.0 && (minor - 6_356_752.3).abs() < 1.0;
        let is_nil = |shift: &str| shift.split(',').all(|number| number.parse() == Ok(0.0));
        let is_spherical_mercator = ["merc", "webmerc"].contains(&plain.projname())
            && major == 6_378_137.0
            && minor == major;
        let shifts_datum = match (shifts.first(), named_datum.as_deref()) {
            (Some((_, shift)), _) => !is_nil(shift) || !(on_wgs84 || major == minor),
            (None, Some(datum)) => !["WGS84", "NAD83"].contains(&datum),
            (None, None) if on_wgs84 || unshifted || is_spherical_mercator => false,
            (None, None) => return Err(Unusable::Datum(definition.datum)),
        };
        let angle_unit = plain
            .is_latlong()
            .then_some(definition.angle_unit.to_radians());
        let is_identity = !shifts_datum
            && plain.is_latlong()
            && definition.angle_unit == 1.0
            && plain.from_greenwich() == 0.0;
        let systems = if is_identity {
            Vec::new()
        } else if shifts_datum && !shifts.is_empty() {
            let shifted = |(area, shift): &(Area, String)| {
                Ok((
                    *area,
                    build(&format!("{} +towgs84={shift}", definition.parameters))?,
                ))
            };
            shifts.iter().map(shifted).collect::<Result<_, _>>()?
        } else {
            vec![(EVERYWHERE, plain)]
        };
        // A target without a datum turns the shift off.
        let wgs84 = build(if shifts_datum {
            "+proj=longlat +datum=WGS84"
        } else {
            "+proj=longlat +ellps=WGS84"
        })?;
        Ok(Self {
            systems,
            wgs84,
            angle_unit,
            shifts_datum,
        })
    }

    pub(crate) fn is_geographic(&self) -> bool {
        self.angle_unit.is_some()
    }

    /// Longitude and latitude, or `None` outside the projection.
    pub(crate) fn degrees(&self, coordinate: Coordinate) -> Option<Coordinate> {
        let Some(((_, general), regional)) = self.systems.split_last() else {
            return Some(coordinate);
        };
        if self.is_geographic() && !(coordinate[0].abs() <= 400.0 && coordinate[1].abs() <= 100.0)
            || !coordinate.iter().all(|axis| axis.is_finite())
        {
            return None;
        }
        let [x, y] = coordinate.map(|axis| axis * self.angle_unit.unwrap_or(1.0));
        let with = |system| {
            transform_xy(system, &self.wgs84, x, y)
                .ok()
                .map(|(lon, lat)| [lon.to_degrees(), lat.to_degrees()])
        };
        let [lon, lat] = with(general)?;
        let holds = |[west, south, east, north]: Area| {
            (west..east).contains(&lon) && (south..north).contains(&lat)
        };
        regional
            .iter()
            .find(|(area, _)| holds(*area))
            .map_or(Some([lon, lat]), |(_, system)| with(system))
    }
}
