//! What ingest read, kept and skipped.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Notices;

/// What went in, what came out, and what was skipped.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "IngestStatistics")]
#[non_exhaustive]
pub struct Statistics {
    /// OpenStreetMap nodes read.
    pub osm_nodes: u64,
    /// OpenStreetMap ways read.
    pub osm_ways: u64,
    /// OpenStreetMap relations read.
    pub osm_relations: u64,
    /// Rows read from GIS layers.
    pub rows: u64,
    /// Roads and paths kept.
    pub roads: u64,
    /// Areas kept.
    pub areas: u64,
    /// Lines kept, other than roads.
    pub lines: u64,
    /// Places and points of interest kept.
    pub points: u64,
    /// Links of the finest level.
    pub links: u64,
    /// Nodes of the drivable network.
    pub network_nodes: u64,
    /// Edges of the drivable network.
    pub network_edges: u64,
    /// Length of the drivable network in metres.
    pub network_metres: u64,
    /// Edges lifted to a higher routing level to keep it connected.
    pub promoted_edges: u64,
    /// Turn restrictions in the sources.
    pub restrictions: u64,
    /// Turn restrictions applied; each of the others is counted in the notices.
    pub restrictions_applied: u64,
    /// How many small parts of the network have no road to the rest.
    #[serde(default)]
    pub island_count: u64,
    /// The largest 1000 of them, largest first.
    pub islands: Vec<Fragment>,
    /// How many places one-way roads let a car enter but not leave, or leave but not enter.
    #[serde(default)]
    pub one_way_trap_count: u64,
    /// The largest 1000 of them, largest first.
    pub one_way_traps: Vec<Fragment>,
    /// What was skipped or repaired.
    pub notices: Notices,
}

/// A small part of the network that cannot be driven both to and from the rest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Fragment {
    /// One of its roads, such as `way 4711`.
    pub id: String,
    /// Longitude and latitude of one of its nodes.
    pub position: [f64; 2],
    /// How many nodes it has.
    pub nodes: u32,
}
