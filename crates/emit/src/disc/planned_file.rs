//! A file that is to go on a disc, and the names that it may have.

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use super::error::{MediaError, Result};
use super::file::DiscFile;
use super::sector::DEEPEST_FOLDER;

#[derive(Clone, Debug)]
pub(crate) struct PlannedFile {
    /// With its folders, such as `IDX/A.IDX`.
    pub name: String,
    pub size: u64,
    /// None for a file of the map.
    pub source: Option<Source>,
}

/// Where a file is copied from.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    Host(PathBuf),
    Disc(DiscFile),
}

impl Source {
    /// The project key that asks for the copy.
    pub fn key(&self) -> &'static str {
        match self {
            Self::Host(_) => "medium.extra_files",
            Self::Disc(_) => "carry.files",
        }
    }
}

/// The files at `paths`, and those in the folders among them.
pub(crate) fn extra_files(paths: &[PathBuf]) -> Result<Vec<PlannedFile>> {
    let mut files = Vec::new();
    for path in paths {
        add_extra(path, "", &mut files)?;
    }
    Ok(files)
}

/// `folder` is the place on the disc, with its final slash.
fn add_extra(path: &Path, folder: &str, files: &mut Vec<PlannedFile>) -> Result<()> {
    let fault = |reason: &dyn Display| bad_extra_file(format!("{}: {reason}", path.display()));
    let metadata = fs::metadata(path).map_err(|error| fault(&error))?;
    let name = path.file_name().unwrap_or_default();
    let name = name.to_string_lossy().to_ascii_uppercase();
    if metadata.is_dir() {
        if !is_folder_name(&name) {
            return Err(fault(
                &"a folder on the disc has a name of up to 8 of A-Z, 0-9 and _",
            ));
        }
        if folder.matches('/').count() >= DEEPEST_FOLDER {
            let reason = format!("a disc has at most {DEEPEST_FOLDER} levels of folders");
            return Err(fault(&reason));
        }
        let mut entries: Vec<_> = fs::read_dir(path)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            .map_err(|error| fault(&error))?;
        entries.sort();
        let folder = format!("{folder}{name}/");
        return (entries.iter()).try_for_each(|entry| add_extra(entry, &folder, files));
    }
    if !metadata.is_file() {
        return Err(fault(&"neither a file nor a folder"));
    }
    if !is_short_name(&name) {
        return Err(fault(
            &"a name on the disc has up to 8 of A-Z, 0-9 and _, a dot and up to 3 more",
        ));
    }
    files.push(PlannedFile {
        name: format!("{folder}{name}"),
        size: metadata.len(),
        source: Some(Source::Host(path.to_owned())),
    });
    Ok(())
}

pub(crate) fn bad_extra_file(reason: String) -> MediaError {
    MediaError::Setting {
        key: "medium.extra_files",
        reason,
    }
}

/// Whether ISO 9660 level 1 can hold `name` (ECMA-119 §10.1).
pub fn is_short_name(name: &str) -> bool {
    let (stem, extension) = name.split_once('.').unwrap_or((name, ""));
    (1..=8).contains(&stem.len())
        && extension.len() <= 3
        && !name.ends_with('.')
        && stem.bytes().chain(extension.bytes()).all(is_d_character)
}

/// A folder's name has no extension (ECMA-119 §7.6).
pub(crate) fn is_folder_name(name: &str) -> bool {
    !name.contains('.') && is_short_name(name)
}

/// Whether ISO 9660 level 1 can hold a file at `path`, such as `IDX/A.IDX`.
pub fn is_short_path(path: &str) -> bool {
    let mut parts = path.split('/');
    parts.next_back().is_some_and(is_short_name)
        && parts.clone().count() <= DEEPEST_FOLDER
        && parts.all(is_folder_name)
}

/// The folders that lead to a file, outermost first: `A` and `A/B` for `A/B/C`.
pub(crate) fn folders_of(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(at, _)| &path[..at])
}

/// The characters of ISO 9660 identifiers (ECMA-119 §7.4.1).
pub(crate) fn is_d_character(byte: u8) -> bool {
    matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_')
}
