//! The conformance suite: small discs for testing any KIWI reader, with the expected answers.
//!
//! ```
//! use kiwic::conformance::Disc;
//!
//! let disc = Disc::build("valid/across-180")?;
//! let lookup = disc.entry().expect.lookups.iter().find(|lookup| lookup.file.is_some()).unwrap();
//! let file = disc.file(lookup.file.as_ref().unwrap()).unwrap();
//! assert!(lookup.address.unwrap() + lookup.size.unwrap() <= file.len() as u64);
//! # Ok::<(), kiwic::Error>(())
//! ```

mod assemble;
mod blueprint;
mod broken;
mod damage;
mod limits;
mod lookups;
mod manifest;
mod network;
mod regions;
#[cfg(test)]
mod tests;
mod tile;
mod valid;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use rayon::prelude::*;

pub use manifest::{
    Breach, Entry, Expected, ExpectedRoute, FramePlace, ListedRegion, Lookup, Manifest,
};

use crate::{Error, console, result_file};

const MANIFEST_FILE: &str = "manifest.json";
const MANIFEST_VERSION: u32 = 1;

/// The contents of a disc by file name.
type Files = BTreeMap<String, Vec<u8>>;

/// One disc of the suite, in memory. Its bytes are the same on every run.
#[derive(Debug, Clone)]
pub struct Disc {
    entry: Entry,
    files: Files,
}

/// A disc that is not built yet.
enum Recipe {
    Valid(Box<valid::Case>),
    Broken(damage::Damage),
}

impl Recipe {
    fn all() -> Vec<Self> {
        let valid = valid::cases()
            .into_iter()
            .map(|case| Self::Valid(Box::new(case)));
        valid
            .chain(broken::cases().into_iter().map(Self::Broken))
            .collect()
    }

    fn path(&self) -> String {
        match self {
            Self::Valid(case) => format!("valid/{}", case.name),
            Self::Broken(case) => format!("broken/{}", case.rule),
        }
    }

    fn build(&self) -> Result<Disc, Error> {
        let path = self.path();
        let built = match self {
            Self::Valid(case) => case.blueprint.assemble().map(|(files, expect)| {
                let sections = case.sections.split(' ').map(String::from).collect();
                Disc {
                    entry: Entry {
                        path: path.clone(),
                        description: case.description.clone(),
                        sections,
                        breaks: None,
                        expect,
                    },
                    files,
                }
            }),
            Self::Broken(case) => case.build(path.clone()),
        };
        built.map_err(|error| Error::new(error.kind(), format!("{path}: {error}")))
    }
}

impl Disc {
    /// Builds every disc, the valid ones first.
    pub fn all() -> Result<Vec<Self>, Error> {
        Recipe::all().par_iter().map(Recipe::build).collect()
    }

    /// Builds the disc that has this `path` in the manifest, such as `broken/ring-closed`.
    pub fn build(path: &str) -> Result<Self, Error> {
        let recipe = Recipe::all()
            .into_iter()
            .find(|recipe| recipe.path() == path);
        recipe
            .ok_or_else(|| Error::usage(format!("the conformance suite has no disc {path:?}")))?
            .build()
    }

    /// What it is, and what a reader should find in it.
    pub fn entry(&self) -> &Entry {
        &self.entry
    }

    /// The contents of one file, such as `ALLDATA.KWI`.
    pub fn file(&self, name: &str) -> Option<&[u8]> {
        self.files.get(name).map(Vec::as_slice)
    }

    /// Every file's name and contents.
    pub fn files(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.files
            .iter()
            .map(|(name, bytes)| (name.as_str(), bytes.as_slice()))
    }

    /// A file with other content in the place of one of this disc's.
    fn file_in_the_way(&self, suite: &Path) -> Option<PathBuf> {
        self.files().find_map(|(name, bytes)| {
            let path = suite.join(&self.entry.path).join(name);
            fs::read(&path)
                .is_ok_and(|found| found != bytes)
                .then_some(path)
        })
    }

    /// Writes its files into `folder`, over any of the same name.
    pub fn write(&self, folder: &Path) -> Result<(), Error> {
        fs::create_dir_all(folder).map_err(|cause| Error::writing(folder, cause))?;
        self.files().try_for_each(|(name, bytes)| {
            let path = folder.join(name);
            fs::write(&path, bytes).map_err(|cause| Error::writing(&path, cause))
        })
    }
}

/// Writes the whole suite into `folder`, over an earlier one if it is there.
///
/// `manifest.json` comes last, so a suite that has it is complete. No other file is deleted.
pub fn write_suite(folder: &Path) -> Result<Manifest, Error> {
    let path = folder.join(MANIFEST_FILE);
    let replaces = match fs::read(&path) {
        Ok(bytes) if serde_json::from_slice::<Manifest>(&bytes).is_ok() => true,
        Ok(_) => {
            return Err(Error::usage(format!(
                "{} is not the manifest of a conformance suite: choose another folder",
                path.display()
            )));
        }
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => false,
        Err(cause) => return Err(Error::writing(&path, cause)),
    };
    let discs = Disc::all()?;
    if replaces {
        fs::remove_file(&path).map_err(|cause| Error::writing(&path, cause))?;
    } else if let Some(path) = discs.iter().find_map(|disc| disc.file_in_the_way(folder)) {
        return Err(Error::usage(format!(
            "{} is not of a conformance suite: delete it, or choose another folder",
            path.display()
        )));
    }
    discs
        .iter()
        .try_for_each(|disc| disc.write(&folder.join(&disc.entry.path)))?;
    let manifest = Manifest {
        version: MANIFEST_VERSION,
        fixtures: discs.into_iter().map(|disc| disc.entry).collect(),
    };
    result_file::write(&path, |out| console::write_json(out, &manifest))?;
    Ok(manifest)
}
