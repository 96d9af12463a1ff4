//! Reads a disc. Opening takes only the headers; lists and frames are read when asked for.

mod fields;
pub(crate) mod form;
pub(crate) mod frames;
mod opaque;
pub(crate) mod open;
pub(crate) mod parcels;
pub(crate) mod regions;
mod search;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub use frames::MapFrame;
pub use opaque::OpaqueFrame;
pub use regions::{Region, RegionLayout, RegionLevel};

use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::rules;
use crate::codec::trace::Trace;
use crate::disc::files::DiscFiles;
use crate::records::header_table;
use crate::records::parcel_management::ParcelManagement;
use crate::records::region_management::RegionManagement;
use crate::{Charset, Error, Fault, FileName, Geometry, Metadata, Pointer, Result, Span, Volume};

/// An open disc. Any number of threads may read it at once.
///
/// The reader is lenient: it fails only where it cannot go on. [`verify`](crate::verify()) finds
/// every fault.
#[derive(Debug)]
pub struct Image {
    pub(crate) files: DiscFiles,
    volume: Volume,
    metadata: Metadata,
    /// The management header table's records in use, by number.
    pub(crate) headers: BTreeMap<u8, Pointer>,
    /// Without levels if the disc has no such frame.
    pub(crate) parcel_management: ParcelManagement,
    pub(crate) region_management: Option<RegionManagement>,
    region_levels: Vec<RegionLevel>,
    routing_fault: Option<Fault>,
    /// It is being checked as another maker's disc.
    pub(crate) foreign: bool,
}

impl Image {
    /// Opens an output folder, an `ALLDATA.KWI` or an ISO image.
    pub fn open(path: &Path) -> Result<Self> {
        Self::from_files(DiscFiles::open(path)?).map_err(|error| match error {
            // A fault knows the file only by its name on the disc.
            Error::Malformed(fault) => Error::BadFile {
                path: path.to_owned(),
                cause: fault.to_string(),
            },
            other => other,
        })
    }

    /// Reads the headers of a disc's files.
    pub fn from_files(files: DiscFiles) -> Result<Self> {
        Self::read_headers(files, None)
    }

    /// What makes the routing header unreadable. Such an image has its map, but no regions.
    pub fn routing_fault(&self) -> Option<&Fault> {
        self.routing_fault.as_ref()
    }

    /// The disc's files.
    pub fn files(&self) -> &DiscFiles {
        &self.files
    }

    /// What the data volume says.
    pub fn volume(&self) -> &Volume {
        &self.volume
    }

    /// The statements of `METADATA.KWI` and `SPEC.KWI`.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// The character set of all text: ISO 8859-1 unless the metadata names another known one.
    pub fn charset(&self) -> Charset {
        self.metadata.charset().unwrap_or_default()
    }

    /// The coverage and the map levels.
    pub fn geometry(&self) -> &Geometry {
        &self.parcel_management.geometry
    }

    /// Where each record of the management header table that is in use points, by its number.
    pub fn management_headers(&self) -> impl Iterator<Item = (u8, Span)> {
        self.headers
            .iter()
            .map(|(&record, pointer)| (record, pointer.span))
    }

    /// Whether the block records name files.
    pub fn has_block_files(&self) -> bool {
        self.parcel_management.block_files
    }

    /// The name of every file that the disc's records refer to, `ALLDATA.KWI` included.
    pub fn file_names(&self) -> Result<BTreeSet<String>> {
        if let Some(fault) = self.routing_fault.clone() {
            return Err(Box::new(fault).into());
        }
        let table = self
            .files
            .main()
            .read(open::TABLE.offset, header_table::SIZE)?;
        let mut names = BTreeSet::from([FileName::MAIN]);
        names.extend(
            header_table::makers_records(&table, self.volume.sectors)
                .map(|(_, span)| span.file)
                .filter(|name| self.files.file(name.as_str()).is_some()),
        );
        let mut add = |pointers: [Option<Pointer>; 2]| {
            names.extend(
                pointers
                    .into_iter()
                    .flatten()
                    .map(|pointer| pointer.span.file),
            )
        };
        self.headers
            .values()
            .chain(
                self.parcel_management
                    .blocks
                    .iter()
                    .flat_map(BTreeMap::values),
            )
            .for_each(|&pointer| add([Some(pointer), None]));
        self.region_management
            .iter()
            .for_each(|regions| add([regions.table, regions.traffic_table]));
        for level in self.geometry().levels() {
            self.parcels(level.level)?
                .iter()
                .for_each(|parcel| add([parcel.map, parcel.guidance]));
        }
        for level in self.region_levels() {
            self.regions(level.level)?
                .iter()
                .for_each(|region| add([region.frame, None]));
        }
        let of_index = self.index_files().map(|file| file.name().to_owned());
        Ok(names
            .iter()
            .map(FileName::to_string)
            .chain(of_index)
            .collect())
    }

    /// The file of the management header with this record number.
    pub(crate) fn header_file(&self, record: u8) -> FileName {
        self.headers
            .get(&record)
            .map_or(FileName::MAIN, |pointer| pointer.span.file)
    }
}

/// A pointer, with the file that its record lies in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference {
    pub pointer: Pointer,
    pub holder: FileName,
}

impl Reference {
    /// A fault at so many bytes into the record.
    pub fn fault(&self, rule: crate::Rule, at: u64, message: String) -> Fault {
        Fault::new(
            rule,
            self.holder.as_str(),
            self.pointer.record_offset + at,
            message,
        )
    }

    /// Makes sure that the target is on the disc.
    pub fn check(&self, files: &DiscFiles) -> Decoded {
        let span = self.pointer.span;
        let fault = match files.file(span.file.as_str()) {
            Some(file) if span.end() <= file.size() => return Ok(()),
            Some(file) => self.fault(
                rules::POINTER_RANGE,
                0,
                format!("it names {span}, but that file has {}", file.size()),
            ),
            None => self.fault(
                rules::FILE_NAME,
                6,
                format!("the disc has no file {}", span.file),
            ),
        };
        Err(Box::new(fault))
    }

    /// Reads the target and runs `decode` on it. Whatever is noticed gets `path` in front.
    pub fn decode<T>(
        &self,
        files: &DiscFiles,
        trace: Option<&Trace>,
        path: impl std::fmt::Display,
        decode: impl FnOnce(&mut Cursor) -> Decoded<T>,
    ) -> Result<T> {
        self.check(files)
            .map_err(|fault| Box::new(fault.within(&path)))?;
        let span = self.pointer.span;
        let file = files.file(span.file.as_str());
        let bytes = file.map_or(Ok(Vec::new()), |file| {
            file.read(span.offset, span.size as usize)
        })?;
        Ok(Cursor::in_file(&bytes, span.file.as_str(), span.offset)
            .traced(trace)
            .within(path, decode)?)
    }
}

/// When checking, reports a malformed part and gives `None`. Any other failure is passed on.
pub(crate) fn recover<T>(trace: Option<&Trace>, result: Result<T>) -> Result<Option<T>> {
    match (result, trace) {
        (Err(Error::Malformed(fault)), Some(trace)) => {
            trace.report(*fault);
            Ok(None)
        }
        (result, _) => result.map(Some),
    }
}
