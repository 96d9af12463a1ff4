//! Finds and opens a disc's search index.

use super::Image;
use super::open::VOLUME;
use crate::codec::index_rules::INDEX_VOLUMES;
use crate::disc::file::DiscFile;
use crate::index::places::PLACES;
use crate::index::{FILES, LOOKUP_FILE, Lookup, PLACE_FILE, ROOT_FILE, STREET_FILE, root, streets};
use crate::records::{header_table, volume};
use crate::{Fault, FileName, Result};

impl Image {
    /// Whether record 3 of the header table names an index that kiwic wrote, sound or not.
    pub fn has_own_index(&self) -> bool {
        let is_signed = || self.files.file(ROOT_FILE).is_some_and(root::has_signature);
        self.header_file(header_table::SEARCH_INDEX) == FileName::INDEX
            && (self.files.file(LOOKUP_FILE).is_some() || is_signed())
    }

    /// The files of such an index.
    #[doc(hidden)]
    pub fn index_files(&self) -> impl Iterator<Item = &DiscFile> {
        let names = FILES.iter().filter(|_| self.has_own_index());
        names.filter_map(|name| self.files.file(name))
    }

    /// Opens such an index, after a look at the head of each of its files.
    #[doc(hidden)]
    pub fn lookup(&self) -> Result<Option<Lookup>> {
        // A folder that cannot be listed would pass for an empty one.
        self.files
            .files_in(|folder| LOOKUP_FILE.starts_with(folder))?;
        if !self.has_own_index() {
            return Ok(None);
        }
        self.check_index_root()?;
        if let Some(file) = self.files.file(STREET_FILE) {
            streets::read_frames(file)?;
        }
        if let Some(file) = self.files.file(PLACE_FILE) {
            PLACES.read(file, 0)?;
        }
        self.open_lookup().map(Some)
    }

    pub(crate) fn check_index_root(&self) -> Result<()> {
        if !self.volume.contents.search_index {
            let message = "the disc has a search index, but does not announce it";
            let fault = VOLUME.fault(INDEX_VOLUMES, volume::CONTENTS_OFFSET, message);
            return Err(Box::new(fault.within("data volume")).into());
        }
        root::check(
            self.index_file(ROOT_FILE)?,
            &self.files,
            self.geometry().coverage(),
        )
    }

    pub(crate) fn open_lookup(&self) -> Result<Lookup> {
        Lookup::open(self.index_file(LOOKUP_FILE)?.clone())
    }

    fn index_file(&self, name: &str) -> Result<&DiscFile> {
        self.files.file(name).ok_or_else(|| {
            let message = format!("the disc has no file {name}");
            let fault = Fault::new(INDEX_VOLUMES, ROOT_FILE, 0, message);
            crate::Error::Malformed(Box::new(fault.within("index header")))
        })
    }
}
