//! What the readers know of the settings before anything is read.

use std::path::{Path, PathBuf};

use super::gis;
use crate::model::extent::Window;
use crate::settings::Settings;
use crate::{Error, Result, Source};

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

    /// Every file that is read, once: the sources, their side files, the files of folders, and
    /// joined and restriction tables.
    pub fn input_files(&self) -> Vec<PathBuf> {
        let mut seen = std::collections::BTreeSet::new();
        let files = self.sources.iter().flat_map(|source| {
            let side_files = gis::further_files(source);
            let named = Some(source.path.clone()).filter(|path| !path.is_dir());
            named
                .into_iter()
                .chain(side_files)
                .chain(gis::network_files(source))
                .chain(table_files(source))
        });
        let clip = self
            .clip_polygon
            .iter()
            .flat_map(|path| files_of(path, &None));
        files
            .chain(clip)
            .filter(|file| seen.insert(file.clone()))
            .collect()
    }
}

/// The files of a source's joined tables and of its restriction table.
fn table_files(source: &Source) -> impl Iterator<Item = PathBuf> {
    let roads = &source.roads;
    let joined = source.joins.iter().map(|join| (&join.path, &join.layer));
    let turns = roads
        .restrictions
        .iter()
        .map(|path| (path, &roads.restriction_table.layer));
    joined
        .chain(turns)
        .flat_map(|(path, layer)| files_of(path, layer))
}

fn files_of(path: &Path, layer: &Option<String>) -> impl Iterator<Item = PathBuf> + use<> {
    let table = Source {
        layer: layer.clone(),
        ..Source::new(path)
    };
    let named = Some(path.to_owned()).filter(|path| !path.is_dir());
    named.into_iter().chain(gis::further_files(&table))
}
