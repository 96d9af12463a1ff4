//! The error of every command and library call, and the exit status that goes with it.

use std::io;
use std::path::{Path, PathBuf};

use kiwic_emit::media::{self, MediaError};
use kiwic_ingest::Blame;

use super::mistake::Mistake;

type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Who has to act on an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A source or an image is at fault.
    Data,
    /// The command line or the project file is wrong.
    Usage,
    /// The machine failed: a full disk, a missing permission.
    Machine,
}

impl ErrorKind {
    /// The status with which the `kiwic` command ends: 1, 2 or 3.
    pub fn exit_status(self) -> u8 {
        match self {
            Self::Data => 1,
            Self::Usage => 2,
            Self::Machine => 3,
        }
    }
}

/// Why a job was not done. Its text names the file, the place and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct Error {
    kind: ErrorKind,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot {action} {}: {cause}", path.display())]
struct FileError {
    action: &'static str,
    path: PathBuf,
    cause: io::Error,
}

impl Error {
    /// Who has to act.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, cause: impl Into<Cause>) -> Self {
        let cause = cause.into();
        Self { kind, cause }
    }

    pub(crate) fn data(cause: impl Into<Cause>) -> Self {
        Self::new(ErrorKind::Data, cause)
    }

    pub(crate) fn usage(cause: impl Into<Cause>) -> Self {
        Self::new(ErrorKind::Usage, cause)
    }

    pub(crate) fn machine(cause: impl Into<Cause>) -> Self {
        Self::new(ErrorKind::Machine, cause)
    }

    /// An input that is missing or malformed is a fault of the data; any other is the machine's.
    pub(crate) fn reading(path: &Path, cause: io::Error) -> Self {
        use io::ErrorKind::{InvalidData, IsADirectory, NotADirectory, NotFound, UnexpectedEof};
        let kind = match cause.kind() {
            NotFound | IsADirectory | NotADirectory | InvalidData | UnexpectedEof => {
                ErrorKind::Data
            }
            _ => ErrorKind::Machine,
        };
        Self::file(kind, "read", path, cause)
    }

    pub(crate) fn writing(path: &Path, cause: io::Error) -> Self {
        Self::file(ErrorKind::Machine, "write", path, cause)
    }

    /// The key that is to blame, if the error names one.
    pub(crate) fn mistake(&self) -> Option<&Mistake> {
        self.cause.downcast_ref()
    }

    fn file(kind: ErrorKind, action: &'static str, path: &Path, cause: io::Error) -> Self {
        let path = path.to_owned();
        Self::new(
            kind,
            FileError {
                action,
                path,
                cause,
            },
        )
    }
}

impl From<Mistake> for Error {
    fn from(mistake: Mistake) -> Self {
        Self::usage(mistake)
    }
}

impl From<Blame> for ErrorKind {
    fn from(blame: Blame) -> Self {
        match blame {
            Blame::Data => Self::Data,
            Blame::Settings => Self::Usage,
            Blame::Machine => Self::Machine,
        }
    }
}

impl From<kiwic_ingest::Error> for Error {
    fn from(error: kiwic_ingest::Error) -> Self {
        match error {
            kiwic_ingest::Error::Setting { key, cause } => Mistake::new(&key, cause).into(),
            error => Self::new(error.blame().into(), error),
        }
    }
}

impl From<kiwic_regions::Error> for Error {
    fn from(error: kiwic_regions::Error) -> Self {
        match error {
            kiwic_regions::Error::Ingest(error) => error.into(),
            kiwic_regions::Error::Emit(error) => error.into(),
            error => Self::data(error),
        }
    }
}

impl From<kiwic_parcels::Error> for Error {
    fn from(error: kiwic_parcels::Error) -> Self {
        match error {
            kiwic_parcels::Error::Setting { key, cause } => Mistake::new(&key, cause).into(),
            kiwic_parcels::Error::Ingest(error) => error.into(),
            kiwic_parcels::Error::Emit(error) => error.into(),
            error => Self::new(error.blame().into(), error),
        }
    }
}

impl From<kiwic_emit::Error> for Error {
    fn from(error: kiwic_emit::Error) -> Self {
        let kind = match error.kind() {
            kiwic_emit::ErrorKind::Data => ErrorKind::Data,
            kiwic_emit::ErrorKind::Settings => ErrorKind::Usage,
            kiwic_emit::ErrorKind::Machine => ErrorKind::Machine,
        };
        match error {
            kiwic_emit::Error::Setting {
                key,
                cause,
                section,
            } => Mistake::new(&key, format!("{cause} (KIWI §{section})")).into(),
            kiwic_emit::Error::Media(error) => error.into(),
            error => Self::new(kind, error),
        }
    }
}

impl From<MediaError> for Error {
    fn from(error: MediaError) -> Self {
        match (error.cause(), error) {
            (_, MediaError::Setting { key, reason }) => Mistake::new(key, reason).into(),
            (media::Cause::Data, error) => Self::data(error),
            (media::Cause::Settings, error) => Self::usage(error),
            (media::Cause::Machine, error) => Self::machine(error),
        }
    }
}
