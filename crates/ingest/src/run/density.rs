//! Where the map's data lies, so that shards can share the work evenly.

use std::collections::BTreeMap;

use bincode::{Decode, Encode};

use super::batches::{FeatureBatch, RoadBatch};
use crate::{Bounds, Grid, Point, Result};

/// The side of the squares in which bytes are summed, in units of the lattice.
const SQUARE: i32 = 4 * Grid::UNITS;

/// The features and roads of one square that reach up to one level.
#[derive(Clone, Copy, Encode, Decode)]
pub struct Weight {
    /// The middle of the square.
    pub at: Point,
    /// The coarsest map level that shows them.
    pub max_level: i8,
    /// The size of their records.
    pub bytes: u64,
}

/// The weight of each square that has data.
pub(super) fn survey<'a>(
    features: impl Iterator<Item = Result<FeatureBatch<'a>>>,
    roads: impl Iterator<Item = Result<RoadBatch>>,
) -> Result<Vec<Weight>> {
    let mut sums = BTreeMap::<_, u64>::new();
    let mut add = |bounds: Option<Bounds>, max_level: i8, bytes: usize| {
        if let Some(Bounds { min, max }) = bounds {
            let [x, y] = [min.x.midpoint(max.x), min.y.midpoint(max.y)]
                .map(|middle| middle.div_euclid(SQUARE) * SQUARE + SQUARE / 2);
            *sums.entry((Point { x, y }, max_level)).or_default() += bytes as u64;
        }
    };
    for batch in features {
        for feature in batch?.packed() {
            feature.map(|it| add(it.bounds(), it.glance.max_level, it.size()))?;
        }
    }
    for batch in roads {
        for chain in batch?.packed() {
            chain.map(|it| add(Some(it.bounds), it.glance.max_level, it.size()))?;
        }
    }
    let weights = sums.into_iter().map(|((at, max_level), bytes)| Weight {
        at,
        max_level,
        bytes,
    });
    Ok(weights.collect())
}
