//! What can stop the tiler.

use kiwic_emit::ErrorKind;
use kiwic_ingest::Blame;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure, naming the key or the parcel, and the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is wrong.
    #[error("{key}: {cause}")]
    Setting {
        /// The project key or option.
        key: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A parcel's content cannot be encoded, even divided and thinned out.
    #[error("{parcel}: {cause}")]
    Parcel {
        /// Its level and place.
        parcel: String,
        /// What fills it.
        cause: String,
    },
    /// The dataset or the spill store failed.
    #[error(transparent)]
    Ingest(#[from] kiwic_ingest::Error),
    /// The layout settings are wrong, or the frames cannot be stored.
    #[error(transparent)]
    Emit(#[from] kiwic_emit::Error),
}

impl Error {
    /// What has to change for the step to succeed.
    pub fn blame(&self) -> Blame {
        match self {
            Self::Setting { .. } => Blame::Settings,
            Self::Parcel { .. } => Blame::Data,
            Self::Ingest(error) => error.blame(),
            Self::Emit(error) => match error.kind() {
                ErrorKind::Data => Blame::Data,
                ErrorKind::Settings => Blame::Settings,
                ErrorKind::Machine => Blame::Machine,
            },
        }
    }

    pub(crate) fn setting(key: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Setting {
            key: key.into(),
            cause: cause.into(),
        }
    }
}
