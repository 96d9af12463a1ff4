//! What the build report says about the routing data.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The routing data that was built.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "RoutingStatistics")]
#[non_exhaustive]
pub struct Statistics {
    /// Each routing level, lowest first. There is none if no road is drivable.
    pub levels: Vec<LevelStatistics>,
    /// How many in a hundred of the lowest level's nodes have a link into another region.
    pub boundary_node_percent: f64,
}

/// One routing level.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "RoutingLevelStatistics")]
#[non_exhaustive]
pub struct LevelStatistics {
    /// The level's number: 2, 4, 6 or 8.
    pub level: i8,
    /// Its regions, including those that only hold other regions.
    pub regions: u64,
    /// Its nodes.
    pub nodes: u64,
    /// The nodes that have a link into another region.
    pub boundary_nodes: u64,
    /// Its links; one between two regions counts once.
    pub links: u64,
    /// Its banned turns.
    pub turn_bans: u64,
    /// The size of all its frames.
    pub bytes: u64,
    /// The size of its largest frame.
    pub largest_region_bytes: u64,
}

impl Statistics {
    pub(crate) fn new(levels: Vec<LevelStatistics>) -> Self {
        let boundary_node_percent = levels.first().map_or(0.0, |lowest| {
            (1e4 * lowest.boundary_nodes as f64 / lowest.nodes as f64).round() / 100.0
        });
        Self {
            levels,
            boundary_node_percent,
        }
    }
}
