//! The content of a project file: the sum of every crate's settings.

use std::path::{Path, PathBuf};

use kiwic_emit::media::MediumSettings;
use kiwic_emit::{CarrySettings, LayoutSettings, VolumeSettings};
use kiwic_ingest::{GridSettings, Profile, Source, TimedRestrictions};
use kiwic_parcels::{ParcelSettings, TextSettings};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Thresholds;
use super::clip::Clip;
use super::edition::Edition;
use crate::Error;

/// The version of the project format.
pub(super) const VERSION: u32 = 1;

/// A kiwic project: what to compile, and into what kind of disc.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Project")]
pub(crate) struct Settings {
    /// The version of the project format: 1.
    #[schemars(range(min = 1, max = VERSION))]
    version: u32,
    /// The files to compile into one disc, each a table or just a path. A path counts from the
    /// project file, and may hold the wildcards `*`, `**`, `?` and `[a-z]`.
    #[serde(default)]
    #[schemars(with = "Vec<SourceEntry>")]
    pub(crate) sources: Vec<Source>,
    /// Keep only this box: west, south, east, north in degrees. East is less than west across
    /// 180 degrees. Or keep only what lies in the areas of this GIS file or Osmosis `.poly` file.
    pub(crate) clip: Option<Clip>,
    /// The language code whose names are preferred, such as `en`. Local names by default.
    pub(crate) language: Option<String>,
    /// What to do with turn restrictions, closures and one-ways that hold only at certain times.
    #[serde(default)]
    pub(crate) timed_restrictions: TimedRestrictions,
    /// The side of the road that traffic keeps. By default the roundabouts tell, or else the place.
    pub(crate) driving_side: Option<kiwic_ingest::Side>,
    /// Rules that come before, and override, each source's built-in profile.
    #[serde(default)]
    pub(crate) profile: Profile,
    /// The parcel grid and its levels.
    #[serde(default)]
    pub(crate) grid: GridSettings,
    /// How the road network is cut into regions.
    #[serde(default)]
    pub(crate) routing: kiwic_regions::Settings,
    /// How the map is generalised and cut into parcels.
    #[serde(default)]
    pub(crate) parcels: ParcelSettings,
    /// The search index.
    #[serde(default)]
    pub(crate) search: kiwic_ingest::SearchSettings,
    /// How names are written.
    #[serde(default)]
    pub(crate) text: TextSettings,
    /// What the disc says about itself.
    #[serde(default)]
    pub(crate) volume: VolumeSettings,
    /// Which of the forms that KIWI allows the management frames take.
    #[serde(default)]
    pub(crate) layout: LayoutSettings,
    /// The disc that the map goes on.
    #[serde(default)]
    pub(crate) medium: MediumSettings,
    /// What every build copies from an older disc.
    #[serde(default)]
    pub(crate) carry: CarrySettings,
    /// Limits that a release must keep; a build that breaks one fails and publishes nothing.
    #[serde(default)]
    pub(crate) thresholds: Thresholds,
    /// The discs of a release. Each may also have any other key of a project, which is laid over the project's own.
    #[serde(default, skip_serializing)]
    pub(super) editions: Vec<Edition>,
    /// An edition's part of the OpenStreetMap sources, which is read in their place.
    #[serde(skip)]
    pub(crate) cutting: Option<PathBuf>,
}

/// One input file.
#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "only describes what `sources::spell_out` accepts")]
enum SourceEntry {
    Path(PathBuf),
    Table(Box<Source>),
}

impl Settings {
    pub(crate) fn for_ingest(&self) -> kiwic_ingest::Settings {
        let mut part = kiwic_ingest::Settings::default();
        part.sources.clone_from(&self.sources);
        match &self.clip {
            Some(Clip::Box(edges)) => part.clip = Some(*edges),
            Some(Clip::Polygon(path)) => part.clip_polygon = Some(path.clone()),
            None => {}
        }
        part.language.clone_from(&self.language);
        part.timed_restrictions = self.timed_restrictions;
        part.driving_side = self.driving_side;
        part.profile.clone_from(&self.profile);
        part.grid.clone_from(&self.grid);
        part.search.clone_from(&self.search);
        part.cutting.clone_from(&self.cutting);
        part
    }

    pub(crate) fn for_parcels(&self) -> kiwic_parcels::Settings {
        let mut part = kiwic_parcels::Settings::default();
        part.parcels.clone_from(&self.parcels);
        part.text.clone_from(&self.text);
        part
    }

    pub(crate) fn for_emit(&self) -> kiwic_emit::Settings {
        let mut part = kiwic_emit::Settings::default();
        part.layout.clone_from(&self.layout);
        part.volume.clone_from(&self.volume);
        part.medium.clone_from(&self.medium);
        part.carry.clone_from(&self.carry);
        part
    }

    /// Refuses whatever can be known to be wrong without reading a source.
    pub(super) fn check(&self) -> Result<(), Error> {
        self.for_ingest().check()?;
        self.routing.check()?;
        self.for_parcels().check()?;
        self.for_emit().check()?;
        self.for_emit().check_carried()?;
        if let Some(charset) = self.text.charset {
            self.volume.check_text(charset)?;
        }
        if let Some(levels) = &self.grid.levels {
            self.layout.check_levels(levels)?;
        }
        if let Some(grid) = kiwic_ingest::Grid::foreseen(&self.grid) {
            kiwic_parcels::geometry(&grid, &self.layout)?;
        } else if let Some(ratio) = self.grid.largest_ratio() {
            self.layout.check_divisions(ratio.into())?;
        }
        Ok(self.thresholds.check()?)
    }

    /// Makes relative paths count from `folder`, except the sources' own, which may be patterns.
    pub(crate) fn resolve_side_paths(&mut self, folder: &Path) {
        let mut ingest = self.for_ingest();
        ingest.resolve_paths(folder);
        self.sources = ingest.sources;
        self.clip = ingest.clip_polygon.map(Clip::Polygon).or(self.clip.take());
        self.layout.resolve_paths(folder);
        self.volume.resolve_paths(folder);
        self.medium.resolve_paths(folder);
        self.carry.resolve_paths(folder);
    }

    /// Every file that a build reads, once.
    pub(crate) fn input_files(&self) -> Vec<PathBuf> {
        let mut files = self.for_ingest().input_files();
        files.extend(
            self.for_emit()
                .input_files()
                .into_iter()
                .map(Path::to_owned),
        );
        files.extend(self.medium.copied_files());
        files.extend(self.carry.input_files());
        let mut seen = std::collections::BTreeSet::new();
        files.retain(|file| seen.insert(file.clone()));
        files
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_of_every_crate_is_a_project_key_and_reaches_its_crate() {
        let text = "version = 1\nsources = [{ path = 'a' }]\nclip = [1, 2, 3, 4]\nlanguage = 'mt'
            timed_restrictions = 'never'\ndriving_side = 'left'\nprofile.speeds.primary = 7\ngrid.levels = [3]
            parcels.integration = 1\ntext.charset = 'utf-8'\nvolume.title = 'T'
            layout.block_files = true\nmedium.size = 'cd'\ncarry.headers = [4]";
        let settings: Settings = toml::from_str(text).unwrap();
        let whole = serde_json::json!(settings);
        let parts = serde_json::json!([
            settings.for_ingest(),
            settings.for_parcels(),
            settings.for_emit()
        ]);
        for part in parts.as_array().unwrap() {
            for (key, value) in part.as_object().unwrap() {
                assert_eq!(whole.get(key), Some(value), "{key}");
            }
        }
    }
}
