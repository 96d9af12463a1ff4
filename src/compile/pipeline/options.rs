//! How to build, as opposed to what.

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use kiwic_emit::media::ScratchFolder;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Error;

/// Called with a stage and the fraction of it that is done: first 0, last 1, from any thread.
pub type ProgressHook = Arc<dyn Fn(Stage, f64) + Send + Sync>;

/// How a build runs. None of it changes the bytes of the disc.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// How many threads work; by default one for each core.
    pub threads: Option<NonZeroUsize>,
    /// The most memory to hold, in bytes. A budget too small for the data is refused.
    pub memory: Option<u64>,
    /// The folder for temporary files; by default the system's.
    pub temp_dir: Option<PathBuf>,
    /// Fail on any fault in the data, instead of skipping and counting it.
    pub strict: bool,
    /// Where to write the report as JSON. Only then are inputs and outputs hashed.
    pub report: Option<PathBuf>,
    /// Follows the build's progress.
    pub progress: Option<ProgressHook>,
}

impl Options {
    /// A new folder among the temporary files.
    pub(crate) fn scratch_folder(&self) -> Result<ScratchFolder, Error> {
        let folder = self.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        ScratchFolder::create(&folder).map_err(|cause| {
            Error::machine(format!("{cause}; choose another folder with --temp-dir"))
        })
    }
}

/// A step of a build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stage {
    /// Reading the sources and numbering the road network.
    Ingest,
    /// Hashing the input files.
    Checksums,
    /// Building the routing data.
    Regions,
    /// Building the map.
    Parcels,
    /// Laying out and writing the disc.
    Emit,
    /// Building the search index, which comes before `Emit`.
    Search,
    /// Cutting the sources for the editions of a release, which comes first.
    Cut,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ingest => "ingest",
            Self::Checksums => "checksums",
            Self::Regions => "regions",
            Self::Parcels => "parcels",
            Self::Emit => "emit",
            Self::Search => "search",
            Self::Cut => "cut",
        })
    }
}
