//! Telling whether two paths name one file.

use std::path::{Component, Path, PathBuf};

/// The one spelling of a path, whose last parts need not exist yet.
pub(crate) fn identity(path: &Path) -> PathBuf {
    let mut known = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_default().components() {
        match part {
            Component::ParentDir => drop(known.pop()),
            _ => known.push(part),
        }
        known = known.canonicalize().unwrap_or(known);
    }
    known
}
