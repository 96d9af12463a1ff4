//! The sub-folders of a disc, each listed when it is first asked for.
//!
//! The folder of a disc may be anyone's working directory, and a damaged directory of an ISO image
//! must not hide the map, so opening a disc lists only its root.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::error::{Context, Result, not_an_image};
use super::file::{DiscFile, Store};
use super::iso;

/// What a folder holds directly, by upper-case name.
#[derive(Clone, Debug, Default)]
pub(super) struct Listing {
    pub files: BTreeMap<String, DiscFile>,
    pub folders: BTreeMap<String, Folder>,
}

#[derive(Clone, Debug)]
pub(super) struct Folder {
    /// Its path on the disc, with a final slash.
    pub prefix: String,
    place: Place,
    listing: OnceLock<Listing>,
}

#[derive(Clone, Debug)]
enum Place {
    Host(PathBuf),
    Iso(DiscFile, iso::Extent, Arc<Path>),
    Memory,
}

impl Folder {
    fn new(prefix: &str, name: &str, place: Place) -> Self {
        Self {
            prefix: format!("{prefix}{name}/"),
            place,
            listing: OnceLock::new(),
        }
    }

    pub fn listing(&self) -> Result<&Listing> {
        if let Some(listing) = self.listing.get() {
            return Ok(listing);
        }
        let listing = match &self.place {
            Place::Host(path) => Listing::of_host(path, &self.prefix)?,
            Place::Iso(image, extent, path) => Listing::of_iso(image, extent, path, &self.prefix)?,
            Place::Memory => Listing::default(),
        };
        Ok(self.listing.get_or_init(|| listing))
    }

    /// The same for two names of one folder, which links or a damaged image can make.
    pub fn identity(&self) -> Option<(u64, u64)> {
        match &self.place {
            Place::Host(path) => fs::metadata(path).ok().map(|it| (it.dev(), it.ino())),
            Place::Iso(_, extent, _) => Some((0, extent.start)),
            Place::Memory => None,
        }
    }
}

impl Listing {
    pub fn of_host(folder: &Path, prefix: &str) -> Result<Self> {
        let mut listing = Self::default();
        for entry in fs::read_dir(folder).cannot("list", folder)? {
            let entry = entry.cannot("list", folder)?;
            let Ok(spelled) = entry.file_name().into_string() else {
                continue;
            };
            let name = spelled.to_ascii_uppercase();
            let is_taken = listing.files.contains_key(&name) || listing.folders.contains_key(&name);
            if name != spelled && is_taken {
                continue;
            }
            let path = entry.path();
            match fs::metadata(&path) {
                Ok(metadata) if metadata.is_file() => {
                    let store = Store::Closed(path);
                    let file = DiscFile::whole(&format!("{prefix}{name}"), metadata.len(), store);
                    listing.files.insert(name, file);
                }
                Ok(metadata) if metadata.is_dir() && !name.starts_with('.') => {
                    let folder = Folder::new(prefix, &name, Place::Host(path));
                    listing.folders.insert(name, folder);
                }
                _ => {}
            }
        }
        Ok(listing)
    }

    pub fn of_iso(
        image: &DiscFile,
        directory: &iso::Extent,
        path: &Arc<Path>,
        prefix: &str,
    ) -> Result<Self> {
        let mut listing = Self::default();
        for extent in iso::directory(image, directory, path)? {
            let name = extent.name.clone();
            if !prefix.is_empty() && name.contains('/') {
                let reason = format!("{prefix} holds a name with a slash, {name:?}");
                return Err(not_an_image(path, reason));
            }
            if extent.is_directory {
                let place = Place::Iso(image.clone(), extent, Arc::clone(path));
                let folder = Folder::new(prefix, &name, place);
                listing.folders.entry(name).or_insert(folder);
                continue;
            }
            let file = DiscFile {
                name: format!("{prefix}{name}").into(),
                start: extent.start,
                size: extent.size,
                store: Arc::clone(&image.store),
            };
            // Versions of one name are listed newest first.
            listing.files.entry(name).or_insert(file);
        }
        Ok(listing)
    }

    /// Adds a file that is held in memory, at its path. `prefix` is this folder's part of it.
    pub fn insert(&mut self, prefix: &str, file: DiscFile) {
        let rest = file.name[prefix.len()..].to_owned();
        let Some((name, _)) = rest.split_once('/') else {
            self.files.insert(rest, file);
            return;
        };
        let folder = (self.folders.entry(name.into()))
            .or_insert_with(|| Folder::new(prefix, name, Place::Memory));
        let mut listing = folder.listing.take().unwrap_or_default();
        listing.insert(&folder.prefix, file);
        folder.listing = listing.into();
    }
}
