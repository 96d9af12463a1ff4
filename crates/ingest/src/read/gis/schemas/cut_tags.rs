//! Columns of OpenStreetMap tags whose names a Shapefile has cut too short to tell the tag.

use crate::read::gis::tables::selection::CUT;
use crate::read::gis::values::wording::fold;

/// Each also starts a tag for other traffic, as in `oneway:motorcycle` or `access:forestry`.
const AMBIGUOUS: [&str; 6] = [
    "onewaymot",
    "accessmot",
    "accessfor",
    "maxspeedm",
    "maxspeedb",
    "tollmotor",
];

/// GDAL numbers the later columns with one start, as in `motor_ve_1`. These starts may say where a
/// car can go.
const NUMBERED: [&str; 10] = [
    "motorve", "motorcar", "vehicle", "accessf", "accessb", "accessc", "accessm", "onewaym",
    "onewayc", "onewayv",
];

/// Whether a column may or may not hold a tag that binds cars.
pub(crate) fn is_doubtful(column: &str) -> bool {
    let is_numbered = |(start, number): (&str, &str)| {
        number.parse::<u8>().is_ok() && NUMBERED.contains(&fold(start).as_str())
    };
    column.len() == CUT
        && (AMBIGUOUS.contains(&fold(column).as_str())
            || column.rsplit_once('_').is_some_and(is_numbered))
}
