//! Ingest as its callers see it: small OpenStreetMap files in, a dataset out.

mod access;
mod barriers;
mod ferries;
mod network;
mod osm;
mod restrictions;
mod sketch;
mod tagged_road;
mod times;
mod traits;
