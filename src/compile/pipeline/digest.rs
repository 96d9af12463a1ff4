//! Files by their size and SHA-256.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use kiwic_emit::media::WrittenFile;
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::Error;
use crate::base::paths::identity;

/// A file that was read or written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct FileDigest {
    /// An input's path as the build used it; an output's name.
    pub(crate) path: String,
    /// Its size in bytes.
    pub(crate) size: u64,
    /// Its SHA-256 in lower-case hexadecimal.
    pub(crate) sha256: Option<String>,
}

impl FileDigest {
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        let mut file = BufReader::with_capacity(1 << 17, File::open(path)?);
        let (mut hasher, mut size) = (Sha256::new(), 0);
        while let chunk @ [_, ..] = file.fill_buf()? {
            hasher.update(chunk);
            let length = chunk.len();
            file.consume(length);
            size += length as u64;
        }
        Ok(Self {
            path: path.display().to_string(),
            size,
            sha256: Some(hex::encode(hasher.finalize())),
        })
    }

    /// What is no file is left out, for ingest to refuse in its own words. A file among the
    /// `known` is not read again.
    pub(crate) fn of_inputs(paths: &[PathBuf], known: &[Self]) -> Result<Vec<Self>, Error> {
        let files = paths.par_iter().filter(|path| path.is_file());
        let known =
            HashMap::<_, _>::from_iter(known.iter().map(|it| (identity(it.path.as_ref()), it)));
        let digest = |path: &PathBuf| match known.get(&identity(path)) {
            Some(&known) => Ok(Self {
                path: path.display().to_string(),
                ..known.clone()
            }),
            None => Self::of(path).map_err(|cause| Error::reading(path, cause)),
        };
        files.map(digest).collect()
    }
}

impl From<WrittenFile> for FileDigest {
    fn from(file: WrittenFile) -> Self {
        Self {
            path: file.name,
            size: file.size,
            sha256: file.sha256,
        }
    }
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_longer_than_the_buffer_has_the_hash_of_fips_180() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, vec![b'a'; 1_000_000]).unwrap();
        let digest = FileDigest::of(file.path()).unwrap();
        assert_eq!(digest.size, 1_000_000);
        assert_eq!(
            digest.sha256.unwrap(),
            "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0"
        );
    }
}
