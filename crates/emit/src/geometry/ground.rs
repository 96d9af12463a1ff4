//! What a position without a frame shows.

use bincode::{Decode, Encode};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What lies under everything else.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema, Encode, Decode,
)]
#[serde(rename_all = "snake_case")]
pub enum Ground {
    /// Dry land.
    #[default]
    Land,
    /// Open sea.
    Sea,
}
