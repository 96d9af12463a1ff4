//! Appends frames to a frame file.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use super::file::{FrameFile, Place};
use super::index::{Blob, Index, StoredFile, StoredParcel, StoredRegion, checksum};
use super::{ParcelEntry, RegionEntry};
use crate::codec::buffer::bits;
use crate::records::directory;
use crate::settings::layout::ROUTING_SLOTS;
use crate::{Charset, Error, Ground, Result};

const FLUSH_SIZE: usize = 256 << 10;

/// Takes encoded frames in any order. The order has no effect on the disc.
#[derive(Debug)]
pub struct FrameWriter {
    file: File,
    place: Place,
    /// Bytes not yet in the file.
    pending: Vec<u8>,
    flushed: u64,
    index: Index,
}

impl FrameWriter {
    /// Writes to a nameless file in `folder`, which is gone however the process ends.
    pub fn temporary(folder: &Path) -> Result<Self> {
        let place = Place::Temporary(folder.to_owned());
        let file = tempfile::tempfile_in(folder).map_err(|error| place.failure("create", error))?;
        Ok(Self::new(file, place))
    }

    /// Writes to the file at `path`, for [`FrameFile::open`] to read later.
    pub fn create(path: &Path) -> Result<Self> {
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(true)
            .open(path);
        Ok(Self::new(
            file.map_err(Error::io("create", path))?,
            Place::Named(path.to_owned()),
        ))
    }

    fn new(file: File, place: Place) -> Self {
        Self {
            file,
            place,
            pending: Vec::new(),
            flushed: 0,
            index: Index::default(),
        }
    }

    /// Adds one parcel.
    pub fn push_parcel(&mut self, entry: &ParcelEntry) -> Result<()> {
        let parts = [entry.road, entry.background, entry.name, entry.guidance];
        let blob = self.append(&parts)?;
        let sizes = parts.map(|part| part.len() as u32);
        self.index.parcels.push(StoredParcel {
            level: entry.level,
            cell: entry.cell,
            extent: entry.extent.normalized(),
            blob,
            sizes,
        });
        Ok(())
    }

    /// Adds one region.
    pub fn push_region(&mut self, entry: RegionEntry) -> Result<()> {
        let RegionEntry {
            level,
            number,
            bounds,
            parent,
            children,
            frame,
            cells,
        } = entry;
        let directory = (!frame.is_empty())
            .then(|| directory::of_routing_frame(frame, ROUTING_SLOTS))
            .transpose();
        let directory = directory.map_err(|fault| Error::Unwritable {
            place: format!("routing level {level} > region {number}"),
            cause: fault.message,
        })?;
        let blob = self.append(&[frame])?;
        self.index.regions.push(StoredRegion {
            level,
            number,
            bounds,
            parent,
            children,
            blob,
            directory: directory.unwrap_or_default(),
            cells: cells.to_vec(),
        });
        Ok(())
    }

    pub(crate) fn push_file(&mut self, file: StoredFile) {
        self.index.files.push(file);
    }

    /// Says what positions without a frame show.
    pub fn set_outside(&mut self, ground: Ground) {
        self.index.outside = Some(ground);
    }

    /// Says which character set the frames' text is in.
    pub fn set_charset(&mut self, charset: Charset) {
        self.index.charset = Some(charset.to_string());
    }

    /// Completes the file. One from [`create`](Self::create) is on the disk when this returns.
    pub fn finish(mut self) -> Result<FrameFile> {
        if let Place::Named(_) = self.place {
            let index = self
                .index
                .to_bytes()
                .map_err(|error| self.place.failure("write", std::io::Error::other(error)))?;
            let trailer = self.append(&[&index])?.to_trailer();
            self.pending.extend(trailer);
        }
        self.flush()?;
        if let Place::Named(path) = &self.place {
            self.file.sync_all().map_err(Error::io("write", path))?;
        }
        Ok(FrameFile {
            file: self.file,
            place: self.place,
            size: self.flushed,
            index: self.index,
        })
    }

    pub(crate) fn append(&mut self, parts: &[&[u8]]) -> Result<Blob> {
        if self.pending.len() >= FLUSH_SIZE {
            self.flush()?;
        }
        let start = self.pending.len();
        parts
            .iter()
            .for_each(|part| self.pending.extend_from_slice(part));
        let bytes = &self.pending[start..];
        Ok(Blob {
            offset: self.flushed + start as u64,
            size: bits("size of a stored frame", bytes.len(), 32)?,
            checksum: checksum(bytes),
        })
    }

    fn flush(&mut self) -> Result<()> {
        self.file
            .write_all(&self.pending)
            .map_err(|error| self.place.failure("write", error))?;
        self.flushed += self.pending.len() as u64;
        self.pending.clear();
        Ok(())
    }
}
