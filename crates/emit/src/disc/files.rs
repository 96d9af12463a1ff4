//! An image as named files with random access.

use std::collections::BTreeMap;
use std::fs::{self};
use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;

use super::error::{Context, Result, not_an_image};
use super::file::{DiscFile, MAIN_FILE, Store};
use super::iso;

/// The files of one disc. Names match without regard to case, since a mounted disc often shows
/// them in lower case.
#[derive(Clone, Debug)]
pub struct DiscFiles {
    files: BTreeMap<String, DiscFile>,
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
pub(crate) fn parent_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
