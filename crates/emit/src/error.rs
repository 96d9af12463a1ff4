//! What can go wrong while writing or reading a disc.

use std::io;
use std::path::{Path, PathBuf};

use crate::Fault;
use crate::codec::overflow::Overflow;
use crate::disc::error::{Cause, MediaError};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Who can mend an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The data or the image is at fault.
    Data,
    /// A setting or an argument is at fault.
    Settings,
    /// The machine failed: disk, permissions.
    Machine,
}

impl Overflow {
    /// Names the record that holds the field.
    pub fn at(self, place: impl Into<String>) -> Error {
        Error::Unwritable {
            place: place.into(),
            cause: self.to_string(),
        }
    }
}

/// A failure to write or read a disc.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value does not fit its field.
    #[error(transparent)]
    Overflow(#[from] Overflow),
    /// The format cannot express the data.
    #[error("{place}: {cause}")]
    Unwritable {
        /// The parcel, region or record.
        place: String,
        /// What stands in the way.
        cause: String,
    },
    /// A setting asks for something that the format forbids.
    #[error("{key}: {cause} (KIWI {section})")]
    Setting {
        /// The key in the project file.
        key: String,
        /// What is wrong, with the limit.
        cause: String,
        /// The section of the specification that sets the limit.
        section: &'static str,
    },
    /// The image breaks a rule in a way that stops reading.
    #[error(transparent)]
    Malformed(#[from] Box<Fault>),
    /// A file is not what it should be: cut off, stale, of another format.
    #[error("{}: {cause}", path.display())]
    BadFile {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The files of the disc cannot be read or written.
    #[error(transparent)]
    Media(#[from] MediaError),
    /// A temporary file failed.
    #[error("cannot {action} a temporary file in {}: {source}; choose another folder with --temp-dir", folder.display())]
    Scratch {
        /// What was tried, such as "write".
        action: &'static str,
        /// The folder for temporary files.
        folder: PathBuf,
        /// The system's answer.
        source: io::Error,
    },
    /// The operating system refused.
    #[error("cannot {action} {}: {source}", path.display())]
    Io {
        /// What was tried, such as "read".
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// The system's answer.
        source: io::Error,
    },
}

impl Error {
    /// Who can mend this.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Setting { .. } => ErrorKind::Settings,
            Self::Io { .. } | Self::Scratch { .. } => ErrorKind::Machine,
            Self::Media(error) => match error.cause() {
                Cause::Data => ErrorKind::Data,
                Cause::Settings => ErrorKind::Settings,
                Cause::Machine => ErrorKind::Machine,
            },
            _ => ErrorKind::Data,
        }
    }

    /// For `map_err`: names the action and the file of a system error.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io {
            action,
            path: path.to_owned(),
            source,
        }
    }

    pub(crate) fn setting(
        key: impl Into<String>,
        section: &'static str,
        cause: impl Into<String>,
    ) -> Self {
        Self::Setting {
            key: key.into(),
            cause: cause.into(),
            section,
        }
    }
}
