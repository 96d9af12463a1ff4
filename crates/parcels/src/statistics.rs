//! What the tiler made, for the summary and the report.

use std::cmp::Reverse;

use kiwic_emit::Charset;
use kiwic_ingest::Notices;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Ground;

const LARGEST_KEPT: usize = 10;

/// What the map holds, and what was left out or changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "MapStatistics")]
#[non_exhaustive]
pub struct Statistics {
    /// The character set of all text.
    pub charset: Charset,
    /// The features and stretches of road that have a name to show.
    #[serde(default)]
    pub names: u64,
    /// Those whose preferred name the character set does not hold, even in its customary form.
    #[serde(default)]
    pub names_outside_charset: u64,
    /// What positions without a frame show.
    pub background: Ground,
    /// Each level, finest first.
    pub levels: Vec<LevelStatistics>,
    /// The ten largest frames, largest first.
    pub largest: Vec<LargeFrame>,
    /// What was repaired, thinned out or spelled differently.
    pub notices: Notices,
}

/// Declares the counters of a level and their sum.
macro_rules! level_statistics {
    ($($(#[$doc:meta])* $counter:ident,)*) => {
        /// The content of one level.
        #[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
        #[non_exhaustive]
        pub struct LevelStatistics {
            /// The level's number.
            pub level: i8,
            $($(#[$doc])* pub $counter: u64,)*
        }

        impl LevelStatistics {
            pub(crate) fn add(&mut self, other: &Self) {
                $(self.$counter += other.$counter;)*
            }
        }
    };
}

level_statistics! {
    /// Main map frames.
    frames,
    /// Frames that integrate several parcels.
    integrated,
    /// Parcels that are divided into several frames.
    divided,
    /// Frames with route guidance.
    guidance_frames,
    /// Bytes of road frames.
    road_bytes,
    /// Bytes of background frames.
    background_bytes,
    /// Bytes of name frames.
    name_bytes,
    /// Bytes of route guidance.
    guidance_bytes,
    /// Multilinks.
    multilinks,
    /// Nodes and intermediate points of all multilinks.
    road_vertices,
    /// Length of all roads in metres.
    road_metres,
    /// Background lines.
    lines,
    /// Background areas.
    areas,
    /// Labels.
    labels,
    /// Names of roads that have no label in their frame, stored undrawn.
    #[serde(default)]
    undrawn_road_names,
    /// Areas left out because they are too small to see on this level.
    small_areas,
    /// Labels not drawn because a more important one stands there.
    crowded_labels,
}

/// One of the largest frames.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct LargeFrame {
    /// Its level.
    pub level: i8,
    /// Longitude and latitude of its centre.
    pub position: [f64; 2],
    /// Its roads, background and names together.
    pub bytes: u64,
}

impl Statistics {
    /// Adds what a later shard of the same build made.
    pub fn merge(&mut self, later: Self) {
        for level in &later.levels {
            self.level(level.level).add(level);
        }
        later.largest.into_iter().for_each(|frame| self.rank(frame));
        self.notices.merge(later.notices);
    }

    pub(crate) fn level(&mut self, level: i8) -> &mut LevelStatistics {
        let index = self
            .levels
            .binary_search_by_key(&level, |known| known.level)
            .unwrap_or_else(|index| {
                self.levels.insert(
                    index,
                    LevelStatistics {
                        level,
                        ..LevelStatistics::default()
                    },
                );
                index
            });
        &mut self.levels[index]
    }

    /// Keeps the frame if it is among the largest. Ties go by place, so shards change nothing.
    pub(crate) fn rank(&mut self, frame: LargeFrame) {
        let order = |frame: &LargeFrame| (Reverse(frame.bytes), frame.level, frame.position);
        let index = self
            .largest
            .partition_point(|known| order(known) <= order(&frame));
        self.largest.insert(index, frame);
        self.largest.truncate(LARGEST_KEPT);
    }
}
