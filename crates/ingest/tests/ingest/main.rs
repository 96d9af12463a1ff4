//! Ingest as its callers see it: small OpenStreetMap files in, a dataset out.

mod access;
mod network;
mod osm;
mod passages;
mod restrictions;
mod sketch;
mod times;
