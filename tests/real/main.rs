//! Tests that need real data or outside tools. `make test-real` runs them.

#[path = "../support/mod.rs"]
mod support;

mod budgets;
mod cluster;
mod conformance;
mod coordinates;
mod deliveries;
mod formats;
mod gis;
mod layouts;
mod looking;
mod map;
mod media;
mod osm_builds;
mod osmium;
mod routing;
mod search;
mod synth;
mod viewer_page;
