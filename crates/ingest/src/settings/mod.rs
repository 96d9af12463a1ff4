//! What to ingest.

pub(crate) mod source;

use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{GridSettings, Profile, Side, Source, TimedRestrictions};

/// The part of a project that ingest reads. Each field is a top-level key of the project file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The files to compile into one disc.
    pub sources: Vec<Source>,
    /// Keep only this box: west, south, east, north in degrees. East is less than west across 180 degrees.
    pub clip: Option<[f64; 4]>,
    /// The language code whose names are preferred, such as `en`. Local names by default.
    pub language: Option<String>,
    /// What to do with turn restrictions, closures and one-ways that hold only at certain times.
    pub timed_restrictions: TimedRestrictions,
    /// The side of the road that traffic keeps. By default the roundabouts tell, or else the place.
    pub driving_side: Option<Side>,
    /// Rules that come before, and override, each source's built-in profile.
    pub profile: Profile,
    /// The parcel grid and its levels.
    pub grid: GridSettings,
}

impl Settings {
    /// Makes every path but the sources' own, which may be patterns, relative to this folder.
    pub fn resolve_paths(&mut self, folder: &Path) {
        for table in self
            .sources
            .iter_mut()
            .flat_map(|source| &mut source.roads.restrictions)
        {
            *table = folder.join(&table);
        }
    }
}
