//! What a disc holds beside its map: header records, other files and the head unit's program.

use std::collections::BTreeSet;
use std::fmt;

use kiwic_emit::{FileName, Image, Span};
use schemars::JsonSchema;
use serde::Serialize;

use super::loading::Loading;
use crate::look::other_files::OtherFiles;

#[derive(Serialize, JsonSchema)]
pub(super) struct Inventory<'a> {
    /// The name of the ISO volume; a folder has none.
    pub volume_id: Option<&'a str>,
    /// The records of the management header table that are in use.
    headers: Vec<Header>,
    /// The files that hold neither the map, the routing data nor the metadata, in order of path.
    other_files: Vec<OtherFile<'a>>,
    /// Why they cannot be listed.
    other_files_fault: Option<String>,
    /// The modules of `LOADING.KWI`, if the disc has that file.
    loading: Option<Loading>,
}

#[derive(Serialize, JsonSchema)]
struct Header {
    /// The record's number, from 1.
    record: u8,
    #[serde(flatten)]
    span: Span,
}

#[derive(Serialize, JsonSchema)]
struct OtherFile<'a> {
    /// Its path on the disc.
    name: &'a str,
    /// Its bytes.
    size: u64,
}

impl<'a> Inventory<'a> {
    pub(super) fn of(image: &'a Image, map_files: &BTreeSet<FileName>) -> kiwic_emit::Result<Self> {
        // A damaged folder must not hide the map.
        let others = OtherFiles::of(image, map_files);
        let files = others.iter().flat_map(|others| &others.files);
        let headers = image.header_records()?.into_iter();
        Ok(Self {
            volume_id: image.files().volume_id(),
            headers: headers
                .map(|(record, span)| Header { record, span })
                .collect(),
            other_files: files
                .map(|&file| OtherFile {
                    name: file.name(),
                    size: file.size(),
                })
                .collect(),
            other_files_fault: others.err().map(|fault| fault.to_string()),
            loading: image
                .files()
                .file("LOADING.KWI")
                .map(Loading::read)
                .transpose()?,
        })
    }

    pub(super) fn records(&self) -> impl Iterator<Item = u8> {
        self.headers.iter().map(|header| header.record)
    }
}

/// KIWI §5.2.
fn purpose(record: u8) -> &'static str {
    match record {
        1 => "parcels",
        2 => "regions",
        3 => "search index",
        4 => "parameters",
        5 => "traffic services",
        6 => "images",
        7 => "voice",
        8..=16 => "basic",
        17..=32 => "extended",
        _ => "the maker's",
    }
}

impl fmt::Display for Inventory<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nHeader records")?;
        for &Header { record, span } in &self.headers {
            writeln!(f, "  {record:2}  {:16}  {span}", purpose(record))?;
        }
        if let Some(fault) = &self.other_files_fault {
            writeln!(f, "\nOther files\n  unknown: {fault}")?;
        } else if !self.other_files.is_empty() {
            writeln!(f, "\nOther files")?;
        }
        for OtherFile { name, size } in &self.other_files {
            writeln!(f, "  {size:10}  {}", name.escape_debug())?;
        }
        self.loading.iter().try_for_each(|loading| loading.fmt(f))
    }
}
