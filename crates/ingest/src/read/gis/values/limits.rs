//! The most that a GIS source may ask of the reader. All lie well above real data.

/// Bytes of one row as it is stored, geometry included.
pub(crate) const ROW_BYTES: usize = 128 << 20;
/// Bytes of one attribute value that is read.
pub(crate) const FIELD_BYTES: usize = 1 << 20;
/// Fields of one layer.
pub(crate) const FIELDS: usize = 65_536;
/// Points of one feature.
pub(crate) const POINTS: usize = 8_000_000;
/// Depth of JSON, of geometry collections and of brackets in WKT.
pub(crate) const NESTING: usize = 64;
/// Bytes of a `.prj` or `.cpg` file.
pub(crate) const SIDE_FILE_BYTES: u64 = 1 << 16;

const FREE_UNPACKED_BYTES: u64 = 64 << 20;
const UNPACKED_RATIO: u64 = 300;

/// The most that a compressed file of this size may unpack to.
pub(crate) fn unpacked_bytes(packed: u64) -> u64 {
    packed
        .saturating_mul(UNPACKED_RATIO)
        .saturating_add(FREE_UNPACKED_BYTES)
}

pub(crate) fn unpacks_too_far() -> String {
    format!(
        "unpacks to more than the limit of {} MiB plus {UNPACKED_RATIO} times its size; if that is right, unpack it first",
        FREE_UNPACKED_BYTES >> 20
    )
}

pub(crate) fn sheets_too_large(room: u64) -> String {
    format!(
        "its sheets, from A1 to the last value of each, take more memory than the limit of {} MiB; delete any stray cell far from the table, or save it as .xlsx or CSV",
        room >> 20
    )
}

pub(crate) fn row_too_large() -> String {
    format!(
        "the row is larger than the limit of {} MiB",
        ROW_BYTES >> 20
    )
}

pub(crate) fn field_too_large() -> String {
    format!(
        "a value is larger than the limit of {} MiB",
        FIELD_BYTES >> 20
    )
}

pub(crate) fn too_many_fields() -> String {
    format!("has more fields than the limit of {FIELDS}")
}

pub(crate) fn too_many_points() -> String {
    format!("the feature has more points than the limit of {POINTS}; split it")
}

pub(crate) fn nested_too_deeply() -> String {
    format!("nested deeper than the limit of {NESTING} levels")
}
