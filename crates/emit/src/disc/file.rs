//! One file of a disc, wherever its bytes are.

use std::fmt;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::error::{Context, MediaError, Result};

/// The file that holds the data volume and every frame without a file of its own.
pub const MAIN_FILE: &str = "ALLDATA.KWI";

/// One file of a disc. Any number of threads may read it at once, and clones are cheap.
#[derive(Clone, Debug)]
pub struct DiscFile {
    pub(super) name: Arc<str>,
    pub(super) start: u64,
    pub(super) size: u64,
    pub(super) store: Arc<Store>,
}

pub(crate) enum Store {
    Open(File, PathBuf),
    /// Opened for each read: a disc may have more files than a process may keep open.
    Closed(PathBuf),
    Memory(Vec<u8>),
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Open(_, path) | Self::Closed(path) => path.fmt(f),
            Self::Memory(_) => f.write_str("memory"),
        }
    }
}

impl DiscFile {
    /// The name on the disc, in upper case, after its folders if it has any: `IDX/A.IDX`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The size in bytes.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The file of the host that holds it.
    pub(crate) fn host_path(&self) -> Option<&Path> {
        match &*self.store {
            Store::Open(_, path) | Store::Closed(path) => Some(path),
            Store::Memory(_) => None,
        }
    }

    /// Fills `buffer` from `offset`.
    pub(crate) fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.check_range(offset, buffer.len())?;
        let at = self.start + offset;
        match &*self.store {
            Store::Open(file, path) => file.read_exact_at(buffer, at).cannot("read", path),
            Store::Closed(path) => File::open(path)
                .and_then(|file| file.read_exact_at(buffer, at))
                .cannot("read", path),
            Store::Memory(bytes) => {
                buffer.copy_from_slice(&bytes[at as usize..][..buffer.len()]);
                Ok(())
            }
        }
    }

    /// Reads `length` bytes from `offset`. The range is checked before anything is allocated.
    pub fn read(&self, offset: u64, length: usize) -> Result<Vec<u8>> {
        self.check_range(offset, length)?;
        let mut bytes = vec![0; length];
        self.read_at(offset, &mut bytes)?;
        Ok(bytes)
    }

    fn check_range(&self, offset: u64, length: usize) -> Result<()> {
        match offset.checked_add(length as u64) {
            Some(end) if end <= self.size => Ok(()),
            _ => Err(MediaError::OutOfRange {
                file: self.name.to_string(),
                offset,
                length: length as u64,
                size: self.size,
            }),
        }
    }

    pub(super) fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).cannot("open", path)?;
        let size = file.metadata().cannot("open", path)?.len();
        Ok(Self::whole(MAIN_FILE, size, Store::Open(file, path.into())))
    }

    pub(super) fn whole(name: &str, size: u64, store: Store) -> Self {
        Self {
            name: name.into(),
            start: 0,
            size,
            store: Arc::new(store),
        }
    }
}
