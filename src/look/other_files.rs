//! The files of a disc beside its map, and what each depends on.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::Path;

use kiwic_emit::media::{DiscFile, MAIN_FILE, is_short_path};
use kiwic_emit::{FileName, Form, Image};

use crate::Error;

/// The header record of the search index.
pub(crate) const INDEX_RECORD: u8 = 3;

/// The two files of statements.
pub(crate) const TEXT_FILES: [&str; 2] = ["METADATA.KWI", "SPEC.KWI"];

/// What the content of a file or a header follows from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tie {
    /// Nothing on the map, as far as is known.
    None,
    /// The countries that the map covers.
    Countries,
    /// It is part of the search index.
    Index,
    /// The map, in this way.
    Map(&'static str),
}

const FREEWAY_DIAGRAMS: Tie = Tie::Map("it holds diagrams of the old map's freeways");

impl Tie {
    /// The meanings of the records are those of §5.2 and of the commercial disc.
    pub(crate) fn of_record(record: u8) -> Self {
        match record {
            INDEX_RECORD => Self::Index,
            5 => Self::Map("it ties a traffic service to the old map's roads"),
            19 => FREEWAY_DIAGRAMS,
            30 | 35 => Self::Countries,
            _ => Self::None,
        }
    }

    pub(crate) fn of_file(name: &str, form: &Form) -> Self {
        let mut naming = form
            .headers
            .iter()
            .filter(|(_, span)| span.file.as_str() == name);
        let by_record = naming.find_map(|(&record, _)| {
            Some(Self::of_record(record)).filter(|tie| matches!(tie, Self::Index | Self::Map(_)))
        });
        by_record.unwrap_or(match name {
            _ if FileName::is_index_path(name) => Self::Index,
            _ if FileName::is_reserved_path(name) => Self::Map("kiwic gives this name to map data"),
            "HWMAP.KWI" => FREEWAY_DIAGRAMS,
            "05.CMP" => Self::Map("it is a table of the old disc's files"),
            "COUNTRY.KWI" | "COVERAGE.BIN" => Self::Countries,
            _ if name.starts_with("COVERAGE/") => Self::Countries,
            _ => Self::None,
        })
    }
}

/// A fault knows its file only by the name on the disc, so the error adds the image's path.
pub(crate) fn form_of(image: &Image, path: &Path) -> Result<Form, Error> {
    image.form().map_err(|cause| match cause {
        kiwic_emit::Error::Malformed(_) => Error::data(format!("{}: {cause}", path.display())),
        _ => cause.into(),
    })
}

/// Whatever a disc holds but its map, its routing data and its two text files.
pub(crate) struct OtherFiles<'a> {
    /// In order of path.
    pub files: Vec<&'a DiscFile>,
    /// In a folder: the names that no disc can have, and the folders of other discs.
    pub strays: Vec<String>,
}

impl<'a> OtherFiles<'a> {
    pub(crate) fn of(image: &'a Image, map_files: &BTreeSet<FileName>) -> kiwic_emit::Result<Self> {
        let (disc, strays) = (image.files(), RefCell::new(Vec::new()));
        let keeps = |name: &str, is_of_disc: bool| {
            if !is_of_disc && !disc.is_iso() {
                strays.borrow_mut().push(name.to_owned());
            }
            is_of_disc || disc.is_iso()
        };
        let mut files = disc.files_in(|folder| {
            let main = format!("{folder}{MAIN_FILE}");
            keeps(folder, is_short_path(&main) && disc.file(&main).is_none())
        })?;
        let of_map: BTreeSet<_> = (map_files.iter().map(FileName::as_str))
            .chain(TEXT_FILES)
            .collect();
        files.retain(|file| {
            !of_map.contains(file.name()) && keeps(file.name(), is_short_path(file.name()))
        });
        let strays = strays.into_inner();
        Ok(Self { files, strays })
    }
}
