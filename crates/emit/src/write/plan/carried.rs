//! What a new disc takes from an older one.

use std::collections::BTreeMap;
use std::path::Path;

use super::space::Space;
use crate::disc::error::MediaError;
use crate::disc::file::DiscFile;
use crate::disc::planned_file::{extra_files, is_short_path};
use crate::records::header_table;
use crate::{Error, FileName, Image, Result, Settings, Span};

/// The parts that `[carry]` names, found on the old disc.
#[derive(Debug, Default)]
pub(super) struct Carried {
    pub files: Vec<DiscFile>,
    /// `METADATA.KWI` and `SPEC.KWI` as they were.
    pub texts: [Vec<u8>; 2],
    /// The header records that point into `files`.
    in_files: Vec<(u8, Span)>,
    /// The headers that lay in `ALLDATA.KWI`, in their order there.
    in_main: Vec<(u8, Vec<u8>)>,
}

fn refusal(key: &'static str, reason: impl ToString) -> Error {
    let reason = reason.to_string();
    MediaError::Setting { key, reason }.into()
}

impl Settings {
    /// Refuses, before any work, what `[carry]` names and the old disc cannot give.
    #[doc(hidden)]
    pub fn check_carried(&self) -> Result<()> {
        Carried::load(self).map(drop)
    }
}

impl Carried {
    pub fn load(settings: &Settings) -> Result<Self> {
        let carry = &settings.carry;
        let Some(path) = &carry.from else {
            return match carry.files.is_empty() && carry.headers.is_empty() {
                true => Ok(Self::default()),
                false => Err(refusal("carry", "name the old disc with `from`")),
            };
        };
        let old = Image::open(path).map_err(|error| refusal("carry.from", error))?;
        let mut carried = Self {
            texts: old.text_files()?,
            ..Self::default()
        };
        carried.find_files(&old, path, settings)?;
        carried.find_headers(&old, path, settings)?;
        Ok(carried)
    }

    fn find_files(&mut self, old: &Image, path: &Path, settings: &Settings) -> Result<()> {
        let extra = extra_files(&settings.medium.extra_files)?;
        let own = settings.volume.headers.iter();
        let mut taken: Vec<_> = own.filter_map(|header| header.file_name.clone()).collect();
        taken.extend(extra.into_iter().map(|file| file.name));
        for name in &settings.carry.files {
            let name = name.to_ascii_uppercase();
            let refuse = |cause: &str| refusal("carry.files", format!("{name:?} {cause}"));
            if !is_short_path(&name) {
                return Err(refuse("is not a path of 8.3 names, such as DN/CLUSTER.DAT"));
            }
            if FileName::is_reserved_path(&name) {
                return Err(refuse("is a name that kiwic uses itself"));
            }
            if FileName::is_index_path(&name) {
                return Err(refuse("is part of the old map's search index"));
            }
            if taken.contains(&name) {
                return Err(refuse("is on the new disc already"));
            }
            let missing = || refuse(&format!("is not on {}", path.display()));
            self.files
                .push(old.files().file(&name).ok_or_else(missing)?.clone());
            taken.push(name);
        }
        Ok(())
    }

    fn find_headers(&mut self, old: &Image, path: &Path, settings: &Settings) -> Result<()> {
        let (found, mut wanted) = (old.header_records()?, Vec::new());
        let own = settings.volume.headers.iter();
        let mut taken: Vec<_> = own.map(|header| header.record).collect();
        for &record in &settings.carry.headers {
            let refuse = |cause: &str| refusal("carry.headers", format!("record {record} {cause}"));
            if (1..=header_table::SEARCH_INDEX).contains(&record) {
                return Err(refuse("belongs to the old map"));
            }
            if taken.contains(&record) {
                return Err(refuse("is given twice, here or in volume.headers"));
            }
            let missing = || refuse(&format!("is not in use on {}", path.display()));
            let span = *found.get(&record).ok_or_else(missing)?;
            let is_carried = |file: &DiscFile| file.name() == span.file.as_str();
            if span.file != FileName::MAIN && !self.files.iter().any(is_carried) {
                return Err(refuse(&format!(
                    "names {}, which carry.files lacks",
                    span.file
                )));
            }
            taken.push(record);
            wanted.push((span, record));
        }
        wanted.sort();
        for (span, record) in wanted {
            if span.file == FileName::MAIN {
                let bytes = old.files().main().read(span.offset, span.size as usize);
                let bytes = bytes.map_err(|error| refusal("carry.headers", error))?;
                self.in_main.push((record, bytes));
            } else {
                self.in_files.push((record, span));
            }
        }
        Ok(())
    }

    /// Places the headers of `ALLDATA.KWI`, and tells where every record points.
    pub fn place_headers(&self, space: &mut Space) -> Result<BTreeMap<u8, Span>> {
        let mut headers: BTreeMap<_, _> = self.in_files.iter().copied().collect();
        for (record, bytes) in &self.in_main {
            let what = "size of a management header";
            headers.insert(*record, space.add(FileName::MAIN, what, bytes.clone())?);
        }
        Ok(headers)
    }
}
