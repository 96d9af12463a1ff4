//! Vendors' GIS sources: Shapefile, GeoPackage, GeoJSON, FlatGeobuf, GeoParquet, CSV,
//! workbooks, and what GDAL reads.
//!
//! Each layer is cut into chunks of stored rows on one thread, and the chunks are decoded,
//! classified and reprojected on all. Features stream on to the collector. Centre lines wait
//! until every layer is read, because a junction may lie between two files.

pub(crate) mod clip_file;
mod formats;
mod geometry;
mod joins;
mod opening;
mod reader;
mod roads;
mod rows;
mod schemas;
mod survey;
mod tables;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use formats::further_files;
pub use formats::has_side_file_name;
pub(crate) use reader::read;
pub(crate) use rows::check::{check_osm_source, check_source};
pub(crate) use schemas::gmns::files as network_files;
pub use survey::{FieldSurvey, LayerSurvey, survey};
