//! An image as named files with random access.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use super::error::{Context, Result, not_an_image};
use super::file::{DiscFile, MAIN_FILE, Store};
use super::folder::Listing;
use super::iso;

/// ECMA-119 §6.8.2.1. It also bounds the depth of a damaged image's tree.
const LONGEST_PATH: usize = 255;

/// The files of one disc. Names match without regard to case, since a mounted disc often shows
/// them in lower case.
#[derive(Clone, Debug)]
pub struct DiscFiles {
    root: Listing,
    /// The name and the publisher of an ISO volume.
    labels: Option<[String; 2]>,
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
        let mut root = Listing::of_host(parent_of(path), "").unwrap_or_default();
        root.files.insert(MAIN_FILE.into(), main);
        Ok(Self { root, labels: None })
    }

    /// A disc held in memory. Without an `ALLDATA.KWI` it gets an empty one.
    pub fn from_memory(files: impl IntoIterator<Item = (String, Vec<u8>)>) -> Self {
        let mut root = Listing::default();
        for (name, bytes) in std::iter::once((MAIN_FILE.to_owned(), Vec::new())).chain(files) {
            let (name, size) = (name.to_ascii_uppercase(), bytes.len() as u64);
            root.insert("", DiscFile::whole(&name, size, Store::Memory(bytes)));
        }
        Self { root, labels: None }
    }

    /// A disc from the bytes of an ISO 9660 image.
    pub fn from_iso_bytes(bytes: Vec<u8>) -> Result<Self> {
        let name = "disc.iso";
        let image = DiscFile::whole(name, bytes.len() as u64, Store::Memory(bytes));
        Self::from_iso(&image, Path::new(name))
    }

    /// `ALLDATA.KWI`.
    pub fn main(&self) -> &DiscFile {
        &self.root.files[MAIN_FILE]
    }

    /// The file at this path, such as `SPEC.KWI` or `IDX/A.IDX`. A folder that cannot be listed
    /// has none; [`all_files`](Self::all_files) tells why.
    pub fn file(&self, name: &str) -> Option<&DiscFile> {
        self.root.files.get(name).or_else(|| {
            let path = name.to_ascii_uppercase();
            let mut parts = path.split('/');
            let name = parts.next_back()?;
            let folder = parts.try_fold(&self.root, |listing, part| {
                listing.folders.get(part)?.listing().ok()
            });
            folder?.files.get(name)
        })
    }

    /// Whether the files are those of an ISO 9660 image.
    pub fn is_iso(&self) -> bool {
        self.main().start > 0
    }

    /// The name of the ISO volume. A folder has none.
    pub fn volume_id(&self) -> Option<&str> {
        self.labels.as_ref().map(|[id, _]| id.as_str())
    }

    /// The publisher of the ISO volume. A folder has none.
    pub fn publisher(&self) -> Option<&str> {
        self.labels
            .as_ref()
            .map(|[_, publisher]| publisher.as_str())
    }

    /// Every file of the root directory, in order of name.
    pub fn files(&self) -> impl Iterator<Item = &DiscFile> {
        self.root.files.values()
    }

    /// Every file, those of sub-folders too, in order of path.
    pub fn all_files(&self) -> Result<Vec<&DiscFile>> {
        self.files_in(|_| true)
    }

    /// The files of the root, and of each folder that `is_wanted` by its path, such as `IDX/`.
    #[doc(hidden)]
    pub fn files_in(&self, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<&DiscFile>> {
        let (mut files, mut pending, mut seen) = (Vec::new(), vec![&self.root], BTreeSet::new());
        while let Some(listing) = pending.pop() {
            files.extend(listing.files.values());
            for folder in listing.folders.values() {
                if folder.prefix.len() <= LONGEST_PATH
                    && is_wanted(&folder.prefix)
                    && folder.identity().is_none_or(|it| seen.insert(it))
                {
                    pending.push(folder.listing()?);
                }
            }
        }
        files.sort_by_key(|file| file.name());
        Ok(files)
    }

    fn from_folder(folder: &Path) -> Result<Self> {
        let mut root = Listing::of_host(folder, "")?;
        let Some(Store::Closed(main)) = root.files.get(MAIN_FILE).map(|file| &*file.store) else {
            return Err(not_an_image(folder, "the folder holds no ALLDATA.KWI"));
        };
        let main = DiscFile::open(main)?;
        root.files.insert(MAIN_FILE.into(), main);
        Ok(Self { root, labels: None })
    }

    fn from_iso(image: &DiscFile, path: &Path) -> Result<Self> {
        let root = Listing::of_iso(image, &iso::root_extent(image, path)?, &path.into(), "")?;
        if !root.files.contains_key(MAIN_FILE) {
            return Err(not_an_image(path, "the disc holds no ALLDATA.KWI"));
        }
        let labels = Some(iso::labels(image, path)?);
        Ok(Self { root, labels })
    }
}

/// The folder that holds `path`; `.` for a bare name.
pub(crate) fn parent_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
