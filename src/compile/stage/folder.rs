//! The folder through which stages hand on their work.
//!
//! A data file counts only with its stamp, which is renamed into place after it and holds its checksum.
//! So whenever a stage dies, its part is either whole or refused.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use crc32fast::Hasher;
use kiwic_emit::media::ScratchFolder;
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::part::{Flaw, Part};
use crate::Error;
use crate::base::{json, result_file};
use crate::compile::pipeline::{StageTime, sha256};

const TOOL_VERSION: &str = env!("CARGO_PKG_VERSION");

pub(crate) struct WorkFolder(pub(crate) PathBuf);

/// What a data file was made from, and what its stage found out.
#[derive(Serialize, Deserialize)]
pub(super) struct Stamp<Facts> {
    /// The hash of the settings and inputs of the whole build.
    pub(super) build: String,
    pub(super) times: Vec<StageTime>,
    pub(super) facts: Facts,
}

/// A stamp's file. The fields before `content` keep their meaning in every version.
#[derive(Serialize, Deserialize)]
struct Sealed {
    kiwic: String,
    content_sha256: String,
    content: Value,
}

#[derive(Serialize, Deserialize)]
struct Content<S> {
    data: Checksum,
    stamp: S,
}

/// Every stage checks the whole dataset, so this is a sum that costs little more than the reading.
#[derive(PartialEq, Serialize, Deserialize)]
struct Checksum {
    /// The part, not the place, so that a work folder can move but its files cannot swap.
    part: String,
    size: u64,
    crc32: u32,
}

/// A data file that is being written.
pub(super) struct Draft<'a> {
    folder: &'a WorkFolder,
    part: Part,
    pub(super) path: PathBuf,
    _scratch: ScratchFolder,
}

impl WorkFolder {
    pub(super) fn data_path(&self, part: Part) -> PathBuf {
        self.0.join(format!("{}.data", part.name()))
    }

    fn stamp_path(&self, part: Part) -> PathBuf {
        self.0.join(format!("{}.stamp", part.name()))
    }

    pub(super) fn has(&self, part: Part) -> bool {
        self.stamp_path(part).exists()
    }

    /// Makes a part count as missing.
    pub(super) fn forget(&self, part: Part) -> Result<(), Error> {
        result_file::remove(&self.stamp_path(part))
    }

    pub(super) fn draft(&self, part: Part) -> Result<Draft<'_>, Error> {
        fs::create_dir_all(&self.0).map_err(|cause| Error::writing(&self.0, cause))?;
        let scratch = ScratchFolder::create(&self.0)?;
        Ok(Draft {
            folder: self,
            part,
            path: scratch.path().join(part.name()),
            _scratch: scratch,
        })
    }

    /// The stamp of a part that is whole, of this version and, if given, of that build.
    pub(super) fn open<Facts: DeserializeOwned>(
        &self,
        part: Part,
        build: Option<&str>,
    ) -> Result<Stamp<Facts>, Error> {
        let Content { data, stamp } = self.read_stamp::<Facts>(part)?;
        let path = self.data_path(part);
        if build.is_some_and(|build| build != stamp.build) {
            return Err(part.refuse(
                path,
                Flaw::Stale("ingest has since run on other sources or settings".into()),
            ));
        }
        if checksum(part, &path).map_err(|cause| unreadable(part, &path, cause))? != data {
            return Err(part.refuse(
                path,
                Flaw::Damaged("it does not have the checksum on its stamp"),
            ));
        }
        Ok(stamp)
    }

    /// What a part's stamp says, whether or not its data is whole.
    pub(super) fn facts<Facts: DeserializeOwned>(&self, part: Part) -> Result<Facts, Error> {
        Ok(self.read_stamp(part)?.stamp.facts)
    }

    /// Each number of shards that parcels were built in.
    pub(super) fn shard_counts(&self) -> Result<BTreeSet<u32>, Error> {
        let entries = fs::read_dir(&self.0).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let entries = entries.map_err(|cause| Error::reading(&self.0, cause))?;
        Ok(entries
            .iter()
            .filter_map(|entry| Some(Part::shard_of(entry.file_name().to_str()?)?.count()))
            .collect())
    }

    fn read_stamp<Facts: DeserializeOwned>(
        &self,
        part: Part,
    ) -> Result<Content<Stamp<Facts>>, Error> {
        let path = self.stamp_path(part);
        let bytes = fs::read(&path).map_err(|cause| unreadable(part, &path, cause))?;
        let refuse = |flaw| part.refuse(path.clone(), flaw);
        let sealed: Sealed =
            serde_json::from_slice(&bytes).map_err(|_| refuse(Flaw::Damaged("it is no stamp")))?;
        if sealed.kiwic != TOOL_VERSION {
            return Err(refuse(Flaw::Stale(format!(
                "kiwic {} wrote it, and this is {TOOL_VERSION}",
                sealed.kiwic
            ))));
        }
        if sealed.content_sha256 != sha256(sealed.content.to_string().as_bytes()) {
            return Err(refuse(Flaw::Damaged("it does not have its own checksum")));
        }
        serde_json::from_value(sealed.content)
            .map_err(|cause| refuse(Flaw::Stale(format!("another kiwic wrote it ({cause})"))))
    }
}

impl Draft<'_> {
    /// Puts the data file and its stamp in place, and says so.
    pub(super) fn commit(self, stamp: &Stamp<impl Serialize>) -> Result<String, Error> {
        let target = self.folder.data_path(self.part);
        let failed = |cause| Error::writing(&target, cause);
        let data = checksum(self.part, &self.path).map_err(failed)?;
        let size = crate::base::byte_size::ByteSize(data.size);
        let content = json!(Content { data, stamp });
        let sealed = Sealed {
            kiwic: TOOL_VERSION.into(),
            content_sha256: sha256(content.to_string().as_bytes()),
            content,
        };
        File::open(&self.path)
            .and_then(|file| file.sync_all())
            .map_err(failed)?;
        fs::rename(&self.path, &target).map_err(failed)?;
        result_file::write(&self.folder.stamp_path(self.part), |out| {
            json::write_json(out, &sealed)
        })?;
        Ok(format!("Wrote {}: {size}\n", target.display()))
    }
}

/// Runs on a build's threads if it is called on one, and else on the calling thread alone.
fn checksum(part: Part, path: &Path) -> io::Result<Checksum> {
    const PIECE: usize = 1 << 17;
    const PIECES_AT_ONCE: usize = 32;
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    let sum_from = |start: u64| {
        let (mut hasher, mut piece) = (Hasher::new(), vec![0; PIECE]);
        for at in (start..size).step_by(PIECE).take(PIECES_AT_ONCE) {
            piece.truncate((size - at) as usize);
            file.read_exact_at(&mut piece, at)?;
            hasher.update(&piece);
        }
        Ok(hasher)
    };
    let starts = Vec::from_iter((0..size).step_by(PIECES_AT_ONCE * PIECE));
    let sums: io::Result<Vec<_>> = match rayon::current_thread_index() {
        Some(_) => starts.into_par_iter().map(sum_from).collect(),
        None => starts.into_iter().map(sum_from).collect(),
    };
    let mut whole = Hasher::new();
    sums?.iter().for_each(|later| whole.combine(later));
    Ok(Checksum {
        part: part.name(),
        size,
        crc32: whole.finalize(),
    })
}

fn unreadable(part: Part, path: &Path, cause: io::Error) -> Error {
    match cause.kind() {
        ErrorKind::NotFound => part.refuse(path.to_owned(), Flaw::Missing),
        _ => Error::reading(path, cause),
    }
}
