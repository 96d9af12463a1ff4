//! Reads frames back from a frame file.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use super::index::{Blob, Index, checksum};
use crate::{Error, Result};

/// Where a frame file lies, for messages.
#[derive(Debug)]
pub(super) enum Place {
    /// Nameless, in this folder.
    Temporary(PathBuf),
    Named(PathBuf),
}

impl Place {
    pub fn failure(&self, action: &'static str, source: io::Error) -> Error {
        match self {
            Self::Temporary(folder) => Error::Scratch {
                action,
                folder: folder.clone(),
                source,
            },
            Self::Named(path) => Error::io(action, path)(source),
        }
    }
}

/// A complete file of frames, ready for a [`Plan`](crate::Plan).
#[derive(Debug)]
pub struct FrameFile {
    pub(super) file: File,
    pub(super) place: Place,
    pub(super) size: u64,
    pub(crate) index: Index,
}

impl FrameFile {
    /// Opens what a [`FrameWriter`](crate::FrameWriter) has finished.
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(Error::io("open", path))?;
        let size = file.metadata().map_err(Error::io("open", path))?.len();
        let mut frames = Self {
            file,
            place: Place::Named(path.to_owned()),
            size,
            index: Index::default(),
        };
        let mut trailer = [0; Blob::TRAILER_SIZE];
        if let Some(start) = size.checked_sub(trailer.len() as u64) {
            frames
                .file
                .read_exact_at(&mut trailer, start)
                .map_err(Error::io("read", path))?;
        }
        let blob = Blob::from_trailer(&trailer).ok_or_else(|| {
            frames.refusal("it is cut off, or not a frame file of this version of kiwic")
        })?;
        let mut bytes = Vec::new();
        frames.read(blob, &mut bytes)?;
        frames.index =
            Index::from_bytes(&bytes).ok_or_else(|| frames.refusal("its index is damaged"))?;
        Ok(frames)
    }

    /// Replaces `bytes` with a blob.
    pub(crate) fn read(&self, blob: Blob, bytes: &mut Vec<u8>) -> Result<()> {
        if blob.offset.saturating_add(blob.size.into()) <= self.size {
            bytes.resize(blob.size as usize, 0);
            self.file
                .read_exact_at(bytes, blob.offset)
                .map_err(|error| self.place.failure("read", error))?;
            if checksum(bytes) == blob.checksum {
                return Ok(());
            }
        }
        Err(self.refusal(&format!("it is damaged at byte {}", blob.offset)))
    }

    pub(crate) fn refusal(&self, cause: &str) -> Error {
        let (Place::Temporary(path) | Place::Named(path)) = &self.place;
        Error::BadFile {
            path: path.clone(),
            cause: format!("cannot use this frame file: {cause}"),
        }
    }
}
