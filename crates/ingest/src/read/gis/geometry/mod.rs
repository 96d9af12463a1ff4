//! A row's shape, and the coordinate system that it is in.

pub(crate) mod crs;
pub(crate) mod figure;
pub(crate) mod rings;
pub(crate) mod wkt;
