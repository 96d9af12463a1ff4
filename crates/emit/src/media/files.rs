//! An image as named files with random access.

use std::collections::BTreeMap;
use std::fmt;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::error::{Context, MediaError, Result};
use super::{MAIN_FILE, iso};

/// The files of one disc. Names match without regard to case, since a mounted disc often shows
/// them in lower case.
#[derive(Clone, Debug)]
pub struct DiscFiles {
    files: BTreeMap<String, DiscFile>,
}

/// One file of a disc. Any number of threads may read it at once, and clones are cheap.
#[derive(Clone, Debug)]
pub struct DiscFile {
    name: Arc<str>,
    start: u64,
    size: u64,
    store: Arc<Store>,
}

enum Store {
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

impl DiscFiles {
    /// Opens an output folder, an `ALLDATA.KWI` (under any name) or an ISO 9660 image.
    pub fn open(path: &Path) -> Result<Self> {
        let metadata = match fs::metadata(path) {
            Err(e) if matches!(e.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Err(not_an_image(path, "no such file or folder"));
            }
            other => other.cannot("open", path)?,
        };
        if metadata.is_dir() {
            return Self::from_folder(path);
        }
        if !metadata.is_file() {
            return Err(not_an_image(path, "neither a file nor a folder"));
        }
        let main = DiscFile::open(path)?;
        if iso::has_extension(path) || iso::has_signature(&main) {
            return Self::from_iso(&main, path);
        }
        // A folder that cannot be listed still gives a disc of one file.
        let mut files = list_folder(parent_of(path)).unwrap_or_default();
        files.insert(MAIN_FILE.into(), main);
        Ok(Self { files })
    }

    /// A disc held in memory. Without an `ALLDATA.KWI` it gets an empty one.
    pub fn from_memory(files: impl IntoIterator<Item = (String, Vec<u8>)>) -> Self {
        let files = std::iter::once((MAIN_FILE.to_owned(), Vec::new()))
            .chain(files)
            .map(|(name, bytes)| {
                let name = name.to_ascii_uppercase();
                let file = DiscFile::whole(&name, bytes.len() as u64, Store::Memory(bytes));
                (name, file)
            });
        Self {
            files: files.collect(),
        }
    }

    /// A disc from the bytes of an ISO 9660 image.
    pub fn from_iso_bytes(bytes: Vec<u8>) -> Result<Self> {
        let name = "disc.iso";
        let image = DiscFile::whole(name, bytes.len() as u64, Store::Memory(bytes));
        Self::from_iso(&image, Path::new(name))
    }

    /// `ALLDATA.KWI`.
    pub fn main(&self) -> &DiscFile {
        &self.files[MAIN_FILE]
    }

    /// The file of this name in the root directory.
    pub fn file(&self, name: &str) -> Option<&DiscFile> {
        self.files
            .get(name)
            .or_else(|| self.files.get(&name.to_ascii_uppercase()))
    }

    /// Whether the files are those of an ISO 9660 image.
    pub fn is_iso(&self) -> bool {
        self.main().start > 0
    }

    /// Every file of the root directory, in order of name.
    pub fn files(&self) -> impl Iterator<Item = &DiscFile> {
        self.files.values()
    }

    fn from_folder(folder: &Path) -> Result<Self> {
        let mut files = list_folder(folder)?;
        let Some(Store::Closed(main)) = files.get(MAIN_FILE).map(|file| &*file.store) else {
            return Err(not_an_image(folder, "the folder holds no ALLDATA.KWI"));
        };
        let main = DiscFile::open(main)?;
        files.insert(MAIN_FILE.into(), main);
        Ok(Self { files })
    }

    fn from_iso(image: &DiscFile, path: &Path) -> Result<Self> {
        let mut files = BTreeMap::new();
        for extent in iso::root_directory(image, path)? {
            let file = DiscFile {
                name: extent.name.as_str().into(),
                start: extent.start,
                size: extent.size,
                store: Arc::clone(&image.store),
            };
            // Versions of one name are listed newest first.
            files.entry(extent.name).or_insert(file);
        }
        if !files.contains_key(MAIN_FILE) {
            return Err(not_an_image(path, "the disc holds no ALLDATA.KWI"));
        }
        Ok(Self { files })
    }
}

impl DiscFile {
    /// The name on the disc, in upper case.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The size in bytes.
    pub fn size(&self) -> u64 {
        self.size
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

    fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).cannot("open", path)?;
        let size = file.metadata().cannot("open", path)?.len();
        Ok(Self::whole(MAIN_FILE, size, Store::Open(file, path.into())))
    }

    fn whole(name: &str, size: u64, store: Store) -> Self {
        Self {
            name: name.into(),
            start: 0,
            size,
            store: Arc::new(store),
        }
    }
}

fn list_folder(folder: &Path) -> Result<BTreeMap<String, DiscFile>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).cannot("list", folder)? {
        let entry = entry.cannot("list", folder)?;
        let Ok(spelled) = entry.file_name().into_string() else {
            continue;
        };
        let name = spelled.to_ascii_uppercase();
        if name != spelled && files.contains_key(&name) {
            continue;
        }
        let path = entry.path();
        if let Some(metadata) = fs::metadata(&path).ok().filter(fs::Metadata::is_file) {
            let file = DiscFile::whole(&name, metadata.len(), Store::Closed(path));
            files.insert(name, file);
        }
    }
    Ok(files)
}

/// The folder that holds `path`; `.` for a bare name.
pub(super) fn parent_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

pub(super) fn not_an_image(path: &Path, reason: impl Into<String>) -> MediaError {
    MediaError::NotAnImage {
        path: path.into(),
        reason: reason.into(),
    }
}
