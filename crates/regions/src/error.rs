//! What can stop the region builder.

/// A failure of one of the two crates between which this one translates.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is wrong.
    #[error(transparent)]
    Ingest(#[from] kiwic_ingest::Error),
    /// The format cannot hold the network, or the frames cannot be stored.
    #[error(transparent)]
    Emit(#[from] kiwic_emit::Error),
}
