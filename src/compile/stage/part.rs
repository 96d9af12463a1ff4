//! The parts of a work folder, and why one may be refused.

use std::path::PathBuf;

use kiwic_parcels::Shard;

use crate::Error;

/// The result of one run of a stage: a data file and its stamp.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Cutting,
    Dataset,
    Regions,
    Parcels(Shard),
    Search,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Flaw {
    #[error("is missing")]
    Missing,
    #[error("is damaged: {0}")]
    Damaged(&'static str),
    #[error("is stale: {0}")]
    Stale(String),
}

#[derive(Debug, thiserror::Error)]
#[error("{} {flaw}; run `kiwic stage {}`", path.display(), part.command())]
struct Refused {
    part: Part,
    path: PathBuf,
    flaw: Flaw,
}

impl Part {
    /// The name of its files, without extension.
    pub(super) fn name(self) -> String {
        match self {
            Self::Cutting => "cut".into(),
            Self::Dataset => "ingest".into(),
            Self::Regions => "regions".into(),
            Self::Search => "search".into(),
            Self::Parcels(shard) => format!("parcels-{}-of-{}", shard.number(), shard.count()),
        }
    }

    /// The shard whose file this is, if any.
    pub(super) fn shard_of(file_name: &str) -> Option<Shard> {
        let (stem, _) = file_name.strip_prefix("parcels-")?.split_once('.')?;
        stem.replace("-of-", "/").parse().ok()
    }

    pub(super) fn refuse(self, path: PathBuf, flaw: Flaw) -> Error {
        Error::data(Refused {
            part: self,
            path,
            flaw,
        })
    }

    /// The arguments of the stage that makes it.
    fn command(self) -> String {
        match self {
            Self::Parcels(shard) => format!("parcels --shard {shard}"),
            _ => self.name(),
        }
    }
}
