//! A file that is to go on a disc, and the names that it may have.

use std::fs;
use std::path::PathBuf;

use super::error::{MediaError, Result};

#[derive(Clone, Debug)]
pub(crate) struct PlannedFile {
    pub name: String,
    pub size: u64,
    /// Where an extra file is copied from.
    pub source: Option<PathBuf>,
}

pub(crate) fn extra_files(paths: &[PathBuf]) -> Result<Vec<PlannedFile>> {
    let plan = |path: &PathBuf| {
        let fault = |reason: &str| bad_extra_file(format!("{}: {reason}", path.display()));
        let metadata = fs::metadata(path).map_err(|error| fault(&error.to_string()))?;
        if !metadata.is_file() {
            return Err(fault("not a file"));
        }
        let name = path.file_name().unwrap_or_default();
        let name = name.to_string_lossy().to_ascii_uppercase();
        if !is_short_name(&name) {
            return Err(fault(
                "a name on the disc has up to 8 of A-Z, 0-9 and _, a dot and up to 3 more",
            ));
        }
        Ok(PlannedFile {
            name,
            size: metadata.len(),
            source: Some(path.clone()),
        })
    };
    paths.iter().map(plan).collect()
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

/// The characters of ISO 9660 identifiers (ECMA-119 §7.4.1).
pub(crate) fn is_d_character(byte: u8) -> bool {
    matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_')
}
