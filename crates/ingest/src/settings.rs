//! What to ingest, and what the machine may spend on it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::extent::Window;
use crate::{Error, GridSettings, Profile, Result, Source, gis};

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
    /// What to do with turn restrictions that hold only at certain times.
    pub timed_restrictions: TimedRestrictions,
    /// Rules that come before, and override, each source's built-in profile.
    pub profile: Profile,
    /// The parcel grid and its levels.
    pub grid: GridSettings,
}

impl Settings {
    /// Refuses settings that cannot work, before anything is read.
    pub fn check(&self) -> Result<()> {
        if self.sources.is_empty() {
            return Err(Error::setting("sources", "at least one source is needed"));
        }
        if self.clip.is_some_and(|clip| {
            clip[2].abs() > 180.0
                || clip[0] == clip[2]
                || clip[1] == clip[3]
                || Window::from_degrees(clip).is_none()
        }) {
            return Err(Error::setting(
                "clip",
                "must be west, south, east and north in degrees, with south below north",
            ));
        }
        for (index, source) in self.sources.iter().enumerate() {
            gis::check_source(source, &format!("sources[{index}]"))?;
        }
        self.profile.check("profile")?;
        self.grid.check()
    }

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

    /// Every file that is read, once: the sources, their side files and restriction tables.
    pub fn input_files(&self) -> Vec<PathBuf> {
        let mut seen = std::collections::BTreeSet::new();
        let files = self.sources.iter().flat_map(|source| {
            let side_files = gis::side_files(&source.path);
            [source.path.clone()]
                .into_iter()
                .chain(side_files)
                .chain(source.roads.restrictions.clone())
        });
        files.filter(|file| seen.insert(file.clone())).collect()
    }
}

/// The disc cannot store times, so a timed restriction holds either always or never.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TimedRestrictions {
    /// Apply it at all times: no route is ever illegal.
    #[default]
    Always,
    /// Leave it out: no route is ever needlessly long.
    Never,
}

/// What a stage may use. None of it changes the result.
#[derive(Clone)]
#[non_exhaustive]
pub struct Resources {
    /// The most memory that the process should hold, in bytes; `None` lets it grow as needed.
    pub memory: Option<u64>,
    /// The folder for temporary files.
    pub temp_dir: PathBuf,
    /// Called with the fraction of the stage that is done, from 0 to 1.
    pub progress: Arc<dyn Fn(f64) + Send + Sync>,
}

impl Default for Resources {
    fn default() -> Self {
        Self {
            memory: None,
            temp_dir: std::env::temp_dir(),
            progress: Arc::new(|_| ()),
        }
    }
}

impl Resources {
    /// Longer runs gain little: merging costs only the logarithm of their number.
    const LARGEST_SPILL_BUFFER: u64 = 24 << 20;

    /// A spill store with its share of the memory budget.
    #[doc(hidden)]
    pub fn spill(&self) -> crate::spill::Spill {
        let share = self.memory.map_or(u64::MAX, |memory| memory / 32);
        crate::spill::Spill::new(
            &self.temp_dir,
            share.min(Self::LARGEST_SPILL_BUFFER) as usize,
        )
    }
}
