//! What a build read, made and skipped.

use std::time::Duration;

use kiwic_emit::Sizes;
use kiwic_ingest::{Dataset, Notice};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{FileDigest, Stage};
use crate::compile::project::Settings;

/// The version of the report format.
const VERSION: u32 = 1;

/// What a build read, made and skipped.
///
/// It displays as the summary that `kiwic build` prints, and serialises as the JSON of `--report`.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(description = "What a kiwic build read, made and skipped.")]
pub struct Report {
    /// The version of the report format.
    version: u32,
    /// The version of kiwic.
    tool_version: &'static str,
    /// Whether the disc replaced the output. It did not if there are violations.
    pub(super) published: bool,
    /// The thresholds that the build broke.
    pub(super) violations: Vec<Violation>,
    /// The folder or ISO image that was asked for.
    pub(super) output: String,
    /// The files written there.
    pub(super) outputs: Vec<FileDigest>,
    #[serde(flatten)]
    pub(super) content: Content,
    /// The cases of all notices that are faults of the data.
    pub(super) faults: u64,
    /// Where the disc's bytes go.
    pub(super) sizes: Sizes,
    /// The threads that did the work.
    pub(super) threads: usize,
    /// The time of each stage, in their order.
    pub(super) stages: Vec<StageTime>,
}

/// What the stages before emit know about a disc.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub(crate) struct Content {
    /// The project as it took effect, with defaults, overrides and expanded patterns.
    pub(crate) settings: Settings,
    /// Every file that was read.
    pub(crate) inputs: Vec<FileDigest>,
    /// The grid that was chosen.
    pub(crate) grid: GridFacts,
    /// What the sources held, and what was kept.
    pub(crate) ingest: kiwic_ingest::Statistics,
    /// The routing data.
    pub(crate) routing: kiwic_regions::Statistics,
    /// The map.
    pub(crate) map: kiwic_parcels::Statistics,
    /// The search index.
    pub(crate) search: crate::compile::index::Statistics,
}

/// The grid of a disc.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub(crate) struct GridFacts {
    /// West, south, east and north of the whole grid, in degrees.
    pub(super) coverage: [f64; 4],
    /// West, south, east and north of the data, in degrees.
    pub(super) data: [f64; 4],
    /// Height and width of a finest parcel in arc seconds.
    pub(super) parcel_seconds: [f64; 2],
    /// Rows and columns of finest parcels.
    pub(super) parcels: [u32; 2],
    /// The levels' numbers, finest first.
    pub(super) levels: Vec<i8>,
    /// Whether the data is too wide for the default parcel, so that a larger one was chosen.
    pub(super) enlarged: bool,
}

/// How long one stage took.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub(crate) struct StageTime {
    /// The stage.
    pub(crate) stage: Stage,
    /// Wall-clock seconds; for a stage in shards, their sum.
    pub(crate) seconds: f64,
}

impl Report {
    pub(super) fn unpublished(output: String, content: Content, sizes: Sizes) -> Self {
        let faults = content
            .notices()
            .filter(|(_, notice)| notice.fault)
            .map(|(_, notice)| notice.count)
            .sum();
        Self {
            version: VERSION,
            tool_version: env!("CARGO_PKG_VERSION"),
            published: false,
            violations: Vec::new(),
            output,
            outputs: Vec::new(),
            content,
            faults,
            sizes,
            threads: 0,
            stages: Vec::new(),
        }
    }

    /// The size of the disc's files together, without the project's extra files, in bytes.
    pub fn size(&self) -> u64 {
        self.sizes.total
    }

    /// How many faults in the data were skipped or repaired.
    pub fn faults(&self) -> u64 {
        self.faults
    }

    /// How often the notice of this name, as the summary gives it, occurred.
    pub fn count(&self, notice: &str) -> u64 {
        let named = self.content.notices().filter(|(name, _)| *name == notice);
        named.map(|(_, notice)| notice.count).sum()
    }
}

impl Content {
    pub(super) fn notices(&self) -> impl Iterator<Item = (&str, &Notice)> {
        let stages = [
            &self.ingest.notices,
            &self.map.notices,
            &self.search.notices,
        ];
        stages.into_iter().flat_map(|notices| notices.iter())
    }
}

impl GridFacts {
    pub(crate) fn of(dataset: &Dataset) -> Self {
        let grid = dataset.grid();
        let in_degrees = |bounds: kiwic_ingest::Bounds| {
            let ([west, south], [east, north]) =
                (grid.degrees(bounds.min), grid.degrees(bounds.max));
            [west, south, east, north]
        };
        Self {
            coverage: in_degrees(grid.bounds()),
            data: in_degrees(dataset.data_bounds()),
            parcel_seconds: [grid.parcel_height, grid.parcel_width]
                .map(|side| f64::from(side.0) / 8.0),
            parcels: [grid.rows, grid.columns],
            levels: grid.levels.iter().map(|level| level.number).collect(),
            enlarged: grid.enlarged,
        }
    }
}

impl StageTime {
    pub(super) fn new(stage: Stage, elapsed: Duration) -> Self {
        Self {
            stage,
            seconds: elapsed.as_micros() as f64 / 1e6,
        }
    }
}

/// A limit that a build broke.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub(super) struct Violation {
    /// The project key, or `--strict`.
    pub(super) key: String,
    /// The limit.
    pub(super) limit: f64,
    /// What the build has.
    pub(super) found: f64,
}
