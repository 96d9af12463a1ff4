//! Tiles a [`Dataset`](kiwic_ingest::Dataset) into the main map and route guidance frames of a
//! KIWI disc.
//!
//! [`build`] makes two passes. The first generalises every feature for each level that shows it
//! and spills it under the key of a small square group of parcels. The second takes one group at a
//! time, places its labels, integrates or divides its parcels, and encodes them.

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod content;
mod error;
mod geometry;
mod labels;
mod level;
mod merge;
mod ownership;
mod passes;
mod pins;
mod reasons;
mod sea;
mod settings;
mod shape;
mod shard;
mod spread;
mod stacking;
mod statistics;
mod stitch;
mod style;
#[cfg(test)]
mod testing;
mod text;
mod tile;
mod tiler;

pub use error::{Error, Result};
pub use geometry::geometry;
pub use passes::build;
#[doc(hidden)]
pub use reasons::{REASONS, THINNED_PATH};
pub use settings::{Ground, ParcelSettings, Pin, Settings, TextSettings};
pub use shard::Shard;
pub use statistics::{LargeFrame, LevelStatistics, Statistics};
use tiler::Tiler;
