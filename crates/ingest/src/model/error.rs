//! What can stop ingest, and whose fault it is.

use std::io;
use std::path::{Path, PathBuf};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What has to change for a failed step to succeed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blame {
    /// A source or stage file.
    Data,
    /// The project's settings or the command's options.
    Settings,
    /// Disk space, permissions and the like.
    Machine,
}

/// A failure, naming the file or key and the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file's content cannot be used.
    #[error("{}: {cause}", path.display())]
    Source {
        /// The file.
        path: PathBuf,
        /// The place in it and what is wrong there.
        cause: String,
    },
    /// The sources are readable, but what they hold together cannot be compiled.
    #[error("{0}")]
    Data(String),
    /// A setting is wrong.
    #[error("{key}: {cause}")]
    Setting {
        /// The project key, such as `grid.levels` or `sources[0].crs`.
        key: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A file cannot be opened, read or written.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The folder for temporary files is full or unusable.
    #[error("cannot keep temporary files in {}: {cause}; choose another folder with --temp-dir", folder.display())]
    Scratch {
        /// The folder.
        folder: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The memory budget cannot hold what must stay in memory.
    #[error(
        "--memory {budget_mib}M is too small for this data: it needs at least --memory {needed_mib}M"
    )]
    Memory {
        /// The budget given.
        budget_mib: u64,
        /// The smallest budget that works.
        needed_mib: u64,
    },
}

impl Error {
    /// What has to change for the step to succeed.
    pub fn blame(&self) -> Blame {
        use io::ErrorKind::{IsADirectory, NotADirectory, NotFound};
        match self {
            Self::Source { .. } | Self::Data(_) => Blame::Data,
            Self::File { cause, .. }
                if matches!(cause.kind(), NotFound | IsADirectory | NotADirectory) =>
            {
                Blame::Data
            }
            Self::Setting { .. } | Self::Memory { .. } => Blame::Settings,
            Self::File { .. } | Self::Scratch { .. } => Blame::Machine,
        }
    }

    pub(crate) fn in_source(path: &Path, cause: impl ToString) -> Self {
        Self::Source {
            path: path.to_owned(),
            cause: cause.to_string(),
        }
    }

    pub(crate) fn setting(key: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Setting {
            key: key.into(),
            cause: cause.into(),
        }
    }

    pub(crate) fn file(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::File {
            path: path.to_owned(),
            cause,
        }
    }
}
