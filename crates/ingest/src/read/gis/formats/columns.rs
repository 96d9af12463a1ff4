//! Geometry kept in the ordinary columns of a table: one that encodes it, or a pair of coordinates.

use super::{Options, geojson_feature};
use crate::read::gis::geometry::crs::is_projected;
use crate::read::gis::geometry::figure::{Figure, Role};
use crate::read::gis::geometry::wkt;
use crate::read::gis::tables::input::Input;
use crate::read::gis::tables::record::trim;
use crate::read::gis::tables::selection::find;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::numbers::decimal;
use crate::read::gis::values::wording::{excerpt, fold, listed, unknown_field};
use crate::{Error, Source};

const ENCODED: [&str; 9] = [
    "wkt",
    "geometry",
    "geom",
    "thegeom",
    "wktgeom",
    "geometrywkt",
    "wkbgeometry",
    "wkb",
    "geojson",
];
const EAST: [&str; 9] = [
    "longitude",
    "lon",
    "lng",
    "long",
    "x",
    "easting",
    "east",
    "xcoord",
    "pointx",
];
const NORTH: [&str; 7] = [
    "latitude", "lat", "y", "northing", "north", "ycoord", "pointy",
];

#[derive(Clone, Copy)]
pub(crate) enum GeometryColumns {
    /// WKT, WKB (also in hexadecimal) or GeoJSON.
    Encoded(usize),
    /// East and north.
    Pair(usize, usize),
    /// The table has only attributes.
    Absent,
}

impl GeometryColumns {
    pub(crate) fn is_set(source: &Source) -> bool {
        !source.geometry.is_empty()
    }

    /// The columns that the source names, or else those with a customary name. `crs` is the
    /// system that the file states.
    pub(crate) fn find(fields: &[String], source: &Source, crs: Option<&str>) -> Option<Self> {
        match source.geometry.as_slice() {
            [encoded] => return find(fields, encoded).map(Self::Encoded),
            [east, north] => return Some(Self::Pair(find(fields, east)?, find(fields, north)?)),
            _ => {}
        }
        let folded: Vec<_> = fields
            .iter()
            .map(|field| fold(field).replace('.', ""))
            .collect();
        let named = |names: &[&str]| {
            names
                .iter()
                .find_map(|name| folded.iter().position(|field| field == name))
        };
        // Such as `stop_lat` or `Latitude (deg)`, unless several columns look so.
        let worded = |names: &[&str]| {
            let has_word = |field: &String| {
                field
                    .split(|c: char| !c.is_alphanumeric())
                    .any(|word| names.contains(&fold(word).as_str()))
            };
            let mut found = (0..fields.len()).filter(|&column| has_word(&fields[column]));
            found.next().filter(|_| found.next().is_none())
        };
        let pair = |east: Option<usize>, north: Option<usize>| {
            (east? != north?).then_some(Self::Pair(east?, north?))
        };
        // A table may have both degrees and metres.
        let in_metres = || {
            let found = pair(named(&EAST[4..]), named(&NORTH[2..]))?;
            is_projected(source.crs.as_deref().or(crs)?).then_some(found)
        };
        named(&ENCODED)
            .map(Self::Encoded)
            .or_else(in_metres)
            .or_else(|| pair(named(&EAST), named(&NORTH)))
            .or_else(|| pair(worded(&EAST[..4]), worded(&NORTH[..2])))
    }

    /// Whether they are named as longitude and latitude.
    pub(crate) fn are_called_degrees(self, fields: &[String]) -> bool {
        let is_called = |column: usize, names: &[&str]| names.contains(&&*fold(&fields[column]));
        matches!(self, Self::Pair(east, north) if is_called(east, &EAST[..4]) && is_called(north, &NORTH[..2]))
    }

    /// Why a table has no geometry, if it has none.
    pub(crate) fn lack(self, input: &Input, fields: &[String], options: &Options) -> Option<Error> {
        matches!(self, Self::Absent).then(|| match options.source.geometry.iter().find(|name| find(fields, name).is_none()) {
            Some(name) => Error::setting(options.key("geometry"), unknown_field(name, &input.label().to_string_lossy(), fields)),
            None => input.fault(format!(
                "no column is named like a geometry (`WKT`, `geometry`) or like coordinates (`longitude` and `latitude`, `x` and `y`); \
                 name the one or two that hold them in the source's `geometry`. The columns are {}",
                listed(fields)
            )),
        })
    }

    pub(crate) fn columns(self) -> impl Iterator<Item = usize> {
        match self {
            Self::Encoded(column) => [column, column].into_iter().take(1),
            Self::Pair(east, north) => [east, north].into_iter().take(2),
            Self::Absent => [0, 0].into_iter().take(0),
        }
    }

    /// Reads the values of [`Self::columns`].
    pub(crate) fn read(self, cells: [&[u8]; 2], figure: &mut Figure) -> Decoded {
        match self {
            Self::Encoded(_) => return read_encoded(cells[0], figure),
            Self::Absent => return Ok(()),
            Self::Pair(..) => {}
        }
        let [east, north] = cells.map(String::from_utf8_lossy);
        if !(trim(&east).is_empty() && trim(&north).is_empty()) {
            figure.push([coordinate(&east)?, coordinate(&north)?])?;
            figure.end_part(Role::Points);
        }
        Ok(())
    }
}

fn read_encoded(bytes: &[u8], figure: &mut Figure) -> Decoded {
    if let [0 | 1, ..] | [b'G', b'P', 0, ..] = bytes {
        return figure.read_wkb(bytes);
    }
    let text = String::from_utf8_lossy(bytes);
    let text = trim(&text);
    match text.as_bytes() {
        [] => Ok(()),
        [b'{', ..] => geojson_feature::read_geometry(text, figure),
        [b'0', ..] | [b'\\', b'x', ..] => {
            let byte = |pair: &[u8]| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok();
            let binary: Option<Vec<_>> = text
                .trim_start_matches("\\x")
                .as_bytes()
                .chunks(2)
                .map(byte)
                .collect();
            figure.read_wkb(
                &binary
                    .ok_or_else(|| Flaw::bad("the geometry is neither WKT nor hexadecimal WKB"))?,
            )
        }
        _ => wkt::read(text, figure),
    }
}

fn coordinate(text: &str) -> Decoded<f64> {
    decimal(trim(text)).ok_or_else(|| Flaw::Bad(format!("{} is no coordinate", excerpt(text))))
}
