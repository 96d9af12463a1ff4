//! What takes how many bytes of a planned disc.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Level;

/// The size of a disc, part by part, in bytes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Sizes {
    /// All files together, without the project's extra ones.
    pub total: u64,
    /// The data volume, the headers and tables of chapters 5, 6 and 9, and the text files.
    pub management: u64,
    /// The map levels, finest first.
    pub levels: Vec<LevelSizes>,
    /// The routing levels, lowest first.
    pub routing: Vec<RoutingSizes>,
    /// The files of the search index.
    #[serde(default)]
    pub search: u64,
    /// The ten largest main map frames, largest first.
    pub largest_parcels: Vec<ParcelSize>,
    /// The ten largest routing frames, largest first.
    pub largest_regions: Vec<RegionSize>,
    /// The files, by name.
    pub files: Vec<FileSize>,
}

/// The bytes of one map level.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct LevelSizes {
    /// The level's number.
    pub level: Level,
    /// Blocks that have lists.
    pub blocks: u64,
    /// Main map frames.
    pub frames: u64,
    /// Lists and frames together.
    pub total: u64,
    /// The blocks' parcel lists.
    pub lists: u64,
    /// The headers and the padding of main map frames.
    pub headers: u64,
    /// Road frames.
    pub roads: u64,
    /// Background frames.
    pub background: u64,
    /// Name frames.
    pub names: u64,
    /// Extended main map frames.
    pub extended: u64,
    /// Route guidance frames.
    pub guidance: u64,
    /// Sub-frames left out because the project gives the level no slot for them.
    pub omitted_sub_frames: u64,
    /// Frames without adjacent parcel records, because over 16 frames border on one side.
    pub frames_without_neighbours: u64,
}

/// The bytes of one routing level.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RoutingSizes {
    /// The level's number.
    pub level: Level,
    /// Regions, with or without data.
    pub regions: u64,
    /// Their routing frames together.
    pub total: u64,
}

/// The size of one main map frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ParcelSize {
    /// The map level.
    pub level: Level,
    /// The way to the parcel.
    pub path: String,
    /// Longitude and latitude of its centre.
    pub centre: [f64; 2],
    /// The size of its frame.
    pub bytes: u64,
}

/// The size of one routing frame.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RegionSize {
    /// The routing level.
    pub level: Level,
    /// The region's number on it.
    pub number: u16,
    /// The size of its frame.
    pub bytes: u64,
}

/// The size of one file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct FileSize {
    /// Its name on the disc.
    pub name: String,
    /// Its size.
    pub bytes: u64,
}
