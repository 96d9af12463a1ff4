//! Ingest as its callers see it: small OpenStreetMap files in, a dataset out.

mod network;
mod osm;
mod restrictions;
mod sketch;
