//! The input files on a stamp, and whether they have changed since.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::compile::pipeline::FileDigest;

#[derive(Serialize, Deserialize)]
pub(super) struct Input {
    pub(super) digest: FileDigest,
    /// Saves every shard from hashing a file that nobody has touched.
    modified: Option<SystemTime>,
}

impl Input {
    pub(super) fn all(paths: &[PathBuf], known: &[FileDigest]) -> Result<Vec<Self>, Error> {
        let stamp = |digest: FileDigest| {
            let modified = Path::new(&digest.path)
                .metadata()
                .and_then(|file| file.modified());
            // JSON has no way to write a time before 1970.
            Self {
                digest,
                modified: modified.ok().filter(|&time| time >= SystemTime::UNIX_EPOCH),
            }
        };
        Ok(FileDigest::of_inputs(paths, known)?
            .into_iter()
            .map(stamp)
            .collect())
    }

    /// A file that this machine cannot see has not: only ingest needs the sources.
    pub(super) fn has_changed(&self) -> bool {
        let path = Path::new(&self.digest.path);
        let Ok(file) = path.metadata() else {
            return false;
        };
        let is_untouched = self.modified.is_some() && file.modified().ok() == self.modified;
        file.len() != self.digest.size
            || (!is_untouched && FileDigest::of(path).is_ok_and(|now| now != self.digest))
    }
}
