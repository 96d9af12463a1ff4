//! Vendors' GIS sources: Shapefile, GeoPackage, GeoJSON, FlatGeobuf, GeoParquet and CSV.
//!
//! Each layer is cut into chunks of stored rows on one thread, and the chunks are decoded,
//! classified and reprojected on all. Features stream on to the collector. Centre lines wait
//! until every layer is read, because a junction may lie between two files.

mod attributes;
mod built_in;
mod centre_lines;
mod check;
mod chunk;
mod code_page;
mod convert;
mod crs;
mod figure;
mod formats;
mod input;
mod layer;
mod limits;
mod numbers;
mod overture;
mod plan;
mod reader;
pub(crate) mod reasons;
mod record;
mod restriction_table;
mod rings;
mod selection;
mod survey;
#[cfg(test)]
mod tests;
mod text;
mod topology;
mod wording;

pub(crate) use check::{check_osm_source, check_source};
pub(crate) use formats::side_files;
pub(crate) use reader::read;
pub use survey::{FieldSurvey, LayerSurvey, survey};
