//! `manifest.json`: what each disc of the suite is, and what a reader should find in it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The index of the conformance suite.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Manifest {
    /// The version of this format: 1.
    pub version: u32,
    /// The valid discs, then the broken ones.
    pub fixtures: Vec<Entry>,
}

/// One disc of the suite.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Entry {
    /// The disc's folder, relative to the manifest, with `/` between its parts.
    pub path: String,
    /// What sets the disc apart.
    pub description: String,
    /// The sections of KIWI V1.22 that it exercises.
    pub sections: Vec<String>,
    /// The one rule that it breaks. A valid disc lacks this key.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub breaks: Option<Breach>,
    /// What a reader should find. Both lists are empty for a broken disc.
    pub expect: Expected,
}

/// Where a disc breaks a rule.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Breach {
    /// The rule's id, as `kiwic verify` names it.
    pub rule: String,
    /// The file in the disc's folder.
    pub file: String,
    /// Bytes from the start of that file to the field at fault.
    pub offset: u64,
}

/// Questions about a valid disc, with their answers.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Expected {
    /// From a position to its frames.
    pub lookups: Vec<Lookup>,
    /// From one junction to another.
    pub routes: Vec<ExpectedRoute>,
}

/// The way from a position to its parcel and regions.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Lookup {
    /// The question: a map level.
    pub level: i8,
    /// The question: longitude and latitude in degrees, never on the edge of a parcel or part.
    pub position: [f64; 2],
    /// The block set in the level, from 0.
    pub block_set: u32,
    /// The block in the set.
    pub block: u32,
    /// The parcel in the block.
    pub parcel: u32,
    /// The part, if the parcel is divided.
    pub part: Option<u32>,
    /// The file of the main map frame; null if there is no such frame.
    pub file: Option<String>,
    /// Bytes from the start of that file to the frame.
    pub address: Option<u64>,
    /// Bytes in the frame, padding included.
    pub size: Option<u64>,
    /// The route guidance frame.
    pub guidance: Option<FramePlace>,
    /// The regions that the main map frame lists, in ascending order.
    pub regions: Vec<ListedRegion>,
}

/// Where a frame lies.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct FramePlace {
    /// The file in the disc's folder.
    pub file: String,
    /// Bytes from the start of that file.
    pub address: u64,
    /// Bytes in the frame, padding included.
    pub size: u64,
}

/// A region, and its route planning frame.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ListedRegion {
    /// The routing level.
    pub level: i8,
    /// The region on that level.
    pub number: u16,
    /// Where its frame lies.
    #[serde(flatten)]
    pub frame: FramePlace,
}

/// The best legal route between two junctions, which is the same by length and by time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ExpectedRoute {
    /// The question: longitude and latitude of the start.
    pub from: [f64; 2],
    /// The question: longitude and latitude of the end.
    pub to: [f64; 2],
    /// The sum of the lengths in its cost records, in metres; null if there is no route.
    pub distance_m: Option<f64>,
    /// The sum of their travel times, in seconds; null if there is no route or they have none.
    pub duration_s: Option<f64>,
    /// The ids of the map links in driving order, negative where a link is driven backward.
    pub links: Vec<i64>,
}
