//! Reads every kind of source into the collector.

mod along;
pub(crate) mod collector;
pub(crate) mod gis;
pub(crate) mod inputs;
pub(crate) mod listings;
mod main_parts;
mod middle;
mod number_ranges;
pub(crate) mod osm;
mod varint;
