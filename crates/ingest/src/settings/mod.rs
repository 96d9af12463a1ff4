//! What to ingest.

pub(crate) mod source;
pub(crate) mod tables;

use std::path::{Path, PathBuf};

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
    /// Keep only what lies in the areas of this GIS file or Osmosis `.poly` file. A project file gives it as `clip`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clip_polygon: Option<PathBuf>,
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
    /// The search index.
    pub search: SearchSettings,
    /// What `cut` made of the OpenStreetMap sources for these settings; it is read in their place.
    #[doc(hidden)]
    #[serde(skip)]
    pub cutting: Option<PathBuf>,
}

/// Whether the disc has a search index.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SearchSettings {
    /// `false` leaves the index out, and with `true` a disc that has no room for it is an error. By default it is written if there is room.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub enabled: Option<bool>,
}

impl SearchSettings {
    /// Whether the index is not turned off.
    pub fn is_wanted(&self) -> bool {
        self.enabled != Some(false)
    }
}

impl Settings {
    /// Makes every path but the sources' own, which may be patterns, relative to this folder.
    pub fn resolve_paths(&mut self, folder: &Path) {
        self.clip_polygon = self.clip_polygon.take().map(|path| folder.join(path));
        for source in &mut self.sources {
            let joined = source.joins.iter_mut().map(|join| &mut join.path);
            for table in joined.chain(&mut source.roads.restrictions) {
                *table = folder.join(&table);
            }
        }
    }
}
