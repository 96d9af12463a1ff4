//! Reads every kind of source into the collector.

pub(crate) mod collector;
pub(crate) mod gis;
pub(crate) mod inputs;
mod main_parts;
pub(crate) mod osm;
