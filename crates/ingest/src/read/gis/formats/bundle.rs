//! Which files of a folder or an archive are read.

use std::collections::BTreeMap;
use std::path::Path;

use super::side_files::{SideFiles, extensions_for};
use super::{NATIVE, Options, gdal, geojson, open_file};
use crate::model::row_reasons::PASSED_OVER;
use crate::read::gis::tables::input::{Input, stem_and_extension};
use crate::read::gis::tables::layer::Layer;
use crate::{Error, Result};

/// Files of one rank count only where those before it give no layer. A delivery often has its
/// layers in two formats, and tables that only explain their codes.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Rank {
    Native,
    Table,
    ThroughGdal,
    InnerArchive,
    /// Never read, but worth a word.
    OpenStreetMap,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Container {
    Folder,
    Archive,
    /// An archive inside another. Those inside it stay shut.
    InnerArchive,
}

/// A file, or a folder that is one data set.
struct Member {
    /// With `/` between its parts.
    name: String,
    rank: Option<Rank>,
    /// The places of its files in the list of names.
    files: Vec<usize>,
}

/// A member's path without its extensions, and that of its format. Both are in lower case, so that
/// side files match in any case.
type Key = (String, String);

pub(super) struct Bundle<'a> {
    label: &'a Path,
    container: Container,
    /// Several only where names differ in their case or their compression.
    members: BTreeMap<Key, Vec<Member>>,
}

/// Where the folder of a File Geodatabase ends in the path of one of its files.
fn geodatabase_end(name: &str) -> Option<usize> {
    name.to_ascii_lowercase()
        .find(".gdb/")
        .map(|start| start + 4)
}

impl<'a> Bundle<'a> {
    pub(super) fn new(label: &'a Path, container: Container, names: &[String]) -> Self {
        let mut members = BTreeMap::<Key, Vec<Member>>::new();
        for (place, name) in names.iter().enumerate() {
            let is_hidden = |part: &str| part.starts_with("._") || part == "__MACOSX";
            if name.ends_with('/') || name.split('/').any(is_hidden) {
                continue;
            }
            let name = &name[..geodatabase_end(name).unwrap_or(name.len())];
            let (stem, extension) = stem_and_extension(name.as_ref());
            let folder = &name[..name.rfind('/').map_or(0, |slash| slash + 1)];
            let rank = rank(&extension, container);
            let alike = members
                .entry((format!("{folder}{stem}").to_lowercase(), extension))
                .or_default();
            match alike.iter_mut().find(|member| member.name == name) {
                Some(member) => member.files.push(place),
                None => alike.push(Member {
                    name: name.into(),
                    rank,
                    files: vec![place],
                }),
            }
        }
        for alike in members.values_mut() {
            alike.sort_by_key(|member| member.name.len());
        }
        Self {
            label,
            container,
            members,
        }
    }

    /// The members of each rank, in turn. Where a file's name shows which the chosen layer is, only that.
    fn ranks(&self, chosen: Option<&str>) -> impl Iterator<Item = Vec<(&Key, &Member)>> {
        let chosen = chosen.map(str::to_lowercase);
        let is_chosen = |key: &Key| key.0.rsplit('/').next() == chosen.as_deref();
        let all = self.members.iter().map(|(key, alike)| (key, &alike[0]));
        let all =
            all.filter(|(_, member)| member.rank.is_some_and(|rank| rank != Rank::OpenStreetMap));
        let mut ranks = BTreeMap::<_, Vec<_>>::new();
        for (key, member) in all {
            ranks
                .entry((!is_chosen(key), member.rank))
                .or_default()
                .push((key, member));
        }
        ranks.into_values()
    }

    fn side_files(&self, (stem, extension): &Key) -> impl Iterator<Item = (&'static str, usize)> {
        let place = move |extension: &str| {
            Some(self.members.get(&(stem.clone(), extension.into()))?[0].files[0])
        };
        let extensions = extensions_for(extension, || place("shp").is_some());
        extensions
            .iter()
            .filter_map(move |&extension| Some((extension, place(extension)?)))
    }

    /// The places of the files that [`Self::open`] may read, as far as their names tell.
    pub(super) fn files_read(&self, chosen: Option<&str>) -> Vec<usize> {
        let mut places = Vec::new();
        for members in self.ranks(chosen) {
            for (key, member) in &members {
                places.extend(&member.files);
                places.extend(self.side_files(key).map(|(_, place)| place));
            }
            let is_surely_last = |(key, member): &(&Key, &Member)| {
                let has_name =
                    |chosen: &str| key.0.rsplit('/').next() == Some(&chosen.to_lowercase());
                member.rank != Some(Rank::Table) && chosen.is_none_or(has_name)
            };
            if members.iter().any(is_surely_last) {
                break;
            }
        }
        places
    }

    /// `file` gives the file at a place in the list of names.
    pub(super) fn open(
        &self,
        options: &Options,
        file: &mut dyn FnMut(usize) -> Result<Input>,
    ) -> Result<Vec<Layer>> {
        let (mut layers, mut opened) = (Vec::new(), Vec::new());
        for members in self.ranks(options.source.layer.as_deref()) {
            for (key, member) in members {
                opened.push(key);
                // A lone `.dbf` file is a layer only to those who ask for tables.
                if key.1 != "dbf" || options.accepts_tables && !self.has_shapes(key) {
                    layers.extend(self.open_member(key, member, options, file)?);
                }
            }
            if layers.iter().any(|layer| options.can_use(layer)) {
                break;
            }
        }
        if layers.is_empty() {
            return Err(self.holds_nothing());
        }
        let first = layers.iter_mut().find(|layer| options.can_use(layer));
        if let Some(first) = first.filter(|_| options.source.layer.is_none()) {
            for (key, alike) in self.members.iter().filter(|(key, _)| key.1 != "dbf") {
                let unread = alike.iter().skip(usize::from(opened.contains(&key)));
                let unread = unread.filter(|member| member.rank.is_some());
                first
                    .remarks
                    .extend(unread.map(|member| (PASSED_OVER, member.name.clone())));
            }
        }
        Ok(layers)
    }

    fn has_shapes(&self, (stem, _): &Key) -> bool {
        ["shp", "tab"]
            .iter()
            .any(|&extension| self.members.contains_key(&(stem.clone(), extension.into())))
    }

    fn open_member(
        &self,
        key: &Key,
        member: &Member,
        options: &Options,
        file: &mut dyn FnMut(usize) -> Result<Input>,
    ) -> Result<Vec<Layer>> {
        if key.1 == "gdb" {
            let label = self.label.join(member.name.trim_start_matches('/'));
            let input = match self.container {
                Container::Folder => Input::folder(&label),
                _ => Input::laid_out(
                    &label,
                    member.files.iter().map(|&place| file(place)),
                    true,
                    options.temp_dir,
                )?,
            };
            return gdal::open_geodatabase(&input, options);
        }
        let side = self
            .side_files(key)
            .map(|(extension, place)| Ok((extension, file(place)?)));
        let side = SideFiles(side.collect::<Result<_>>()?);
        open_file(file(member.files[0])?, &side, options)
    }

    fn holds_nothing(&self) -> Error {
        let container = if self.container == Container::Folder {
            "folder"
        } else {
            "archive"
        };
        let mut all = self.members.values().flatten();
        let cause = match all.find(|member| member.rank == Some(Rank::OpenStreetMap)) {
            Some(member) => format!(
                "the {container} holds only OpenStreetMap files, such as {}; name each as a source",
                member.name
            ),
            None => format!(
                "the {container} holds no {NATIVE} file, and none in a format of GDAL's that kiwic knows by name; \
                 a table with another ending, such as .txt, is read if it is unpacked and named as a source"
            ),
        };
        Error::in_source(self.label, cause)
    }
}

fn rank(extension: &str, container: Container) -> Option<Rank> {
    Some(match extension {
        "shp" | "gpkg" | "geojson" | "fgb" | "parquet" | "geoparquet" => Rank::Native,
        _ if geojson::LINE_EXTENSIONS.contains(&extension) => Rank::Native,
        "csv" | "tsv" | "json" | "xlsx" | "xlsm" | "xlsb" | "xls" | "ods" | "dbf" => Rank::Table,
        "zip" | "kmz" => match container {
            Container::Folder if extension == "zip" => Rank::Native,
            Container::Folder => Rank::ThroughGdal,
            Container::Archive => Rank::InnerArchive,
            Container::InnerArchive => return None,
        },
        "pbf" | "osm" => Rank::OpenStreetMap,
        _ if gdal::has_extension(extension) => Rank::ThroughGdal,
        _ => return None,
    })
}
