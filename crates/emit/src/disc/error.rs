//! What can go wrong with the files of a disc.

use std::io;
use std::path::{Path, PathBuf};

/// Whose fault a [`MediaError`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The image, or the amount of data.
    Data,
    /// The command line or the project file.
    Settings,
    /// The machine: disk, permissions.
    Machine,
}

/// A failure to read or write the files of a disc.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MediaError {
    /// The operating system refused an operation.
    #[error("cannot {action} {}: {error}", path.display())]
    Io {
        /// What was tried, as a verb.
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// The system's answer.
        error: io::Error,
    },
    /// The path does not lead to the files of a disc.
    #[error("{}: {reason}", path.display())]
    NotAnImage {
        /// The path as given.
        path: PathBuf,
        /// What was found instead.
        reason: String,
    },
    /// A read reaches past the end of a file.
    #[error("{file}: {length} bytes at offset {offset} reach past the end, at {size}")]
    OutOfRange {
        /// The file's name on the disc.
        file: String,
        /// Where the read starts.
        offset: u64,
        /// How many bytes were asked for.
        length: u64,
        /// The size of the file.
        size: u64,
    },
    /// A setting holds a value that cannot be written.
    #[error("{key}: {reason}")]
    Setting {
        /// The project key or environment variable.
        key: &'static str,
        /// What is wrong with its value.
        reason: String,
    },
    /// The disc is larger than its medium.
    #[error(
        "the disc needs {needed} bytes, {} more than the medium holds (medium.size = {medium})\n\
         {breakdown}Choose a larger medium, a smaller area or fewer features.",
        needed - capacity
    )]
    MediumFull {
        /// The size of the disc with its file system.
        needed: u64,
        /// The size of the medium.
        capacity: u64,
        /// The medium as the project names it.
        medium: String,
        /// One line for each part of the disc.
        breakdown: String,
    },
    /// One file is larger than the file system or the project allows.
    #[error(
        "{name} needs {size} bytes, but one file may hold {limit} (medium.max_file_size). Move \
         frames into files of their own with layout.parcel_list_type = 100, \
         layout.region_record_type = 100 or layout.block_files = true."
    )]
    FileTooLarge {
        /// The file's name on the disc.
        name: String,
        /// Its size.
        size: u64,
        /// The largest size allowed.
        limit: u64,
    },
    /// Publishing would destroy a file that someone else made.
    #[error(
        "{} is in the way, and kiwic replaces only files that it wrote; move it away or choose \
         another output",
        path.display()
    )]
    Foreign {
        /// The file.
        path: PathBuf,
    },
    /// Another process keeps the output folder locked.
    #[error("{} is locked by another process; try again when it has finished", path.display())]
    Locked {
        /// The folder.
        path: PathBuf,
    },
    /// The file system offers no way to replace several files at once.
    #[error(
        "cannot replace the disc in {} in one step, because its file system has no links \
         ({error}); build into a new folder or an .iso file",
        path.display()
    )]
    NoLinks {
        /// The folder.
        path: PathBuf,
        /// The system's answer.
        error: io::Error,
    },
    /// The bytes written differ from the plan in name, order or size.
    #[error("the files written differ from their plan: {0}")]
    Unplanned(String),
}

impl MediaError {
    /// Whose fault this is.
    pub fn cause(&self) -> Cause {
        match self {
            Self::NotAnImage { .. }
            | Self::OutOfRange { .. }
            | Self::MediumFull { .. }
            | Self::FileTooLarge { .. }
            | Self::Unplanned(_) => Cause::Data,
            Self::Setting { .. } | Self::Foreign { .. } => Cause::Settings,
            Self::Io { .. } | Self::Locked { .. } | Self::NoLinks { .. } => Cause::Machine,
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, MediaError>;

/// Adds the operation and the path to a system error.
pub(crate) trait Context<T> {
    fn cannot(self, action: &'static str, path: &Path) -> Result<T>;
}

impl<T, E: Into<io::Error>> Context<T> for std::result::Result<T, E> {
    fn cannot(self, action: &'static str, path: &Path) -> Result<T> {
        self.map_err(|error| MediaError::Io {
            action,
            path: path.to_owned(),
            error: error.into(),
        })
    }
}

pub(crate) fn not_an_image(path: &Path, reason: impl Into<String>) -> MediaError {
    MediaError::NotAnImage {
        path: path.into(),
        reason: reason.into(),
    }
}
